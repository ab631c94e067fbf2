//! Scripts: programs that take arguments, and have a goal of their own to run.

use super::Engine;
use crate::builtins::Arguments;
use crate::load::Loader;

impl Engine {
    /// Sets the flag `argv`, which is what `main/0` passes to `main/1`. `script` is the name that a
    /// message on its usage shows.
    ///
    /// ```
    /// let mut engine = earlog::Engine::new();
    /// engine.set_arguments("greet", ["kim", "-n"]);
    /// let answer = engine.query("current_prolog_flag(argv, A)")?.next().unwrap()?;
    /// assert_eq!(answer.to_string(), "A = [kim,'-n']");
    /// # Ok::<(), earlog::Error>(())
    /// ```
    pub fn set_arguments(&mut self, script: &str, words: impl IntoIterator<Item: Into<String>>) {
        let words = words.into_iter().map(Into::into).collect();
        *self.machine.parts.get_mut() = Arguments { script: Some(script.to_owned()), words };
    }

    /// The goal of `:- initialization(Goal, main).`, for [`Engine::query`]. Loading never runs it.
    pub fn main_goal(&self) -> Option<String> {
        Loader::of(&self.machine).main.clone()
    }

    /// Whether the files have run a goal as they loaded, besides declaring and loading things.
    pub fn has_run_goals(&self) -> bool {
        Loader::of(&self.machine).has_run_goals
    }
}
