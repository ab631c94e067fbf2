//! Feature structures in Prolog text, for `library(features)`.
//!
//! After `:- features(np, [case, num])`, the term `np([num=sg])` is read as a feature structure.
//! As a goal it is the nonterminal `np//1` with that structure, as in an `.fcfg` file.

use rustc_hash::FxHashMap;

use crate::term::{Atom, Cell, Formal, Functor, Terms};

/// The declared types, each with its features in the order of its layout.
#[derive(Clone, Default)]
pub struct Sorts(FxHashMap<Atom, (Functor, Vec<Atom>)>);

enum Task {
    /// With whether it stands where a goal does.
    Rewrite(Cell, bool),
    Build(Functor, bool),
}

impl Sorts {
    pub fn declare(&mut self, terms: &mut Terms, name: Cell, features: Cell) -> Result<(), Formal> {
        let (kind, mut names) = (terms.expect_atom(name)?, Vec::new());
        for feature in terms.expect_list(features)? {
            names.push(terms.expect_atom(feature)?);
            if terms.name(names[names.len() - 1]).contains([',', '*']) {
                return Err(terms.domain_error("feature_name", feature));
            }
        }
        names.sort_unstable_by_key(|&feature| terms.name(feature));
        names.dedup();
        let layout = terms.layout(&names);
        if self.0.entry(kind).or_insert((layout, names)).0 != layout {
            return Err(terms.permission_error("redefine", "feature_type", name));
        }
        Ok(())
    }

    /// A working clause or goal, with a feature structure for each description of one.
    #[inline]
    pub fn expand(&self, terms: &mut Terms, term: Cell) -> Result<Cell, Formal> {
        if self.0.is_empty() { Ok(term) } else { self.rewrite(terms, term) }
    }

    fn rewrite(&self, terms: &mut Terms, root: Cell) -> Result<Cell, Formal> {
        if terms.is_cyclic(root) {
            return Err(terms.cyclic_error());
        }
        let (mut todo, mut done) = (vec![Task::Rewrite(root, true)], Vec::new());
        while let Some(task) = todo.pop() {
            match task {
                Task::Rewrite(term, is_goal) => {
                    let Some((functor, args)) = terms.as_compound(term) else {
                        done.push(term);
                        continue;
                    };
                    todo.push(Task::Build(functor, is_goal));
                    let goals = leading_goals(terms.name(functor.name()), is_goal);
                    todo.extend(
                        args.iter()
                            .enumerate()
                            .rev()
                            .map(|(place, &arg)| Task::Rewrite(arg, place < goals)),
                    );
                }
                Task::Build(functor, is_goal) => {
                    let mut args = done.split_off(done.len() - functor.arity());
                    let described =
                        args.first().map(|&list| self.structure(terms, functor.name(), list));
                    done.push(match described.transpose()?.flatten() {
                        Some(structure) if args.len() == 1 && !is_goal => structure,
                        Some(structure) => {
                            args[0] = structure;
                            terms.heap.new_node(functor, &args)
                        }
                        None => terms.heap.new_node(functor, &args),
                    });
                }
            }
        }
        Ok(done[0])
    }

    /// The structure of type `kind` that `list` describes, if it is a list of features.
    fn structure(&self, terms: &mut Terms, kind: Atom, list: Cell) -> Result<Option<Cell>, Formal> {
        let Some((layout, features)) = self.0.get(&kind) else { return Ok(None) };
        let (items, Cell::NIL) = terms.list_items(list) else { return Ok(None) };
        let pairs: Option<Vec<_>> = items.into_iter().map(|item| pair(terms, item)).collect();
        let Some(pairs) = pairs else { return Ok(None) };
        let mut values = vec![None; features.len()];
        for (name, value) in pairs {
            let culprit = terms.compound(Atom::COLON, &[kind.into(), name.into()]);
            let Some(place) = features.iter().position(|&feature| feature == name) else {
                return Err(terms.existence_error("feature", culprit));
            };
            if values[place].replace(value).is_some() {
                return Err(terms.permission_error("repeat", "feature", culprit));
            }
        }
        let values = values.into_iter().map(|value| value.unwrap_or_else(|| terms.new_var()));
        let args: Vec<Cell> = [kind.into()].into_iter().chain(values).collect();
        Ok(Some(terms.heap.new_node(*layout, &args)))
    }
}

/// `Name = Value`, `+Name` or `-Name`.
fn pair(terms: &mut Terms, item: Cell) -> Option<(Atom, Cell)> {
    let (functor, args) = terms.as_compound(item)?;
    let name = terms.as_atom(*args.first()?)?;
    match (functor.name(), args) {
        (Atom::EQUALS, &[_, value]) => Some((name, value)),
        (sign @ (Atom::PLUS | Atom::MINUS), [_]) => Some((name, terms.boolean(sign == Atom::PLUS))),
        _ => None,
    }
}

/// How many of a term's first arguments are goals or nonterminals.
fn leading_goals(name: &str, is_goal: bool) -> usize {
    match name {
        "phrase" | "start_symbol" => 1,
        ":-" | "?-" | "-->" | "," | ";" | "|" | "->" | "*->" | "\\+" | "{}" | ":" if is_goal => 2,
        _ => 0,
    }
}
