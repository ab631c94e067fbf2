//! What a name means in a module.
//!
//! A name is looked up in the module itself (its definitions, then its imports), in `user`, in
//! `system`, and last in the libraries that load on demand. Libraries skip `user`, so a
//! program's own `append/3` overrides the library's without disturbing it. So do the
//! parsers that come with earlog: see [`Outlook`].

use super::operators::Operator;
use super::{Definition, Meta, Nature, PredId, Predicate, Program, is_control};
use crate::term::{Atom, Formal, Functor, Terms};

#[derive(Default)]
pub(super) struct Module {
    pub exports: Vec<Functor>,
    pub operators: Vec<Operator>,
    pub is_library: bool,
    outlook: Outlook,
    /// For a unit of tests, the module that it stands in.
    outer: Option<Atom>,
}

/// Which of `user`'s predicates a module sees without saying `user:`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Outlook {
    #[default]
    All,
    /// All but the nonterminals that are named like a built-in or a library predicate.
    BuiltInsFirst,
    Nothing,
}

impl Program {
    pub fn is_library(&self, module: Atom) -> bool {
        module == Atom::SYSTEM || self.modules.get(&module).is_some_and(|module| module.is_library)
    }

    /// Hides `user` from a module, so that no name in a grammar changes what it does.
    pub fn seal(&mut self, module: Atom) {
        self.set_outlook(module, Outlook::Nothing);
    }

    /// Keeps a grammar's categories from taking the place of the built-ins that a module calls.
    pub fn prefer_built_ins(&mut self, module: Atom) {
        self.set_outlook(module, Outlook::BuiltInsFirst);
    }

    /// Lets `module` see what `outer` does, private predicates included.
    pub fn nest(&mut self, module: Atom, outer: Atom) {
        let is_cycle = outer == module || self.modules_around(outer).any(|it| it == module);
        self.modules.entry(module).or_default().outer = (!is_cycle).then_some(outer);
        self.holds_young_terms = true;
    }

    /// The modules that `module` is nested in, innermost first.
    pub fn modules_around(&self, module: Atom) -> impl Iterator<Item = Atom> {
        let outer = |module: &Atom| self.modules.get(module)?.outer;
        std::iter::successors(outer(&module), outer)
    }

    fn set_outlook(&mut self, module: Atom, outlook: Outlook) {
        self.modules.entry(module).or_default().outlook = outlook;
        self.changed();
    }

    fn outlook(&self, module: Atom) -> Outlook {
        if self.is_library(module) {
            return Outlook::Nothing;
        }
        self.modules.get(&module).map_or(Outlook::All, |module| module.outlook)
    }

    /// The defined predicate that `functor` means in `module`, among those already loaded.
    pub fn lookup(&self, module: Atom, functor: Functor) -> Option<PredId> {
        let defined_in = |module| {
            self.names.get(&(module, functor)).copied().filter(|&pred| self[pred].is_defined())
        };
        let in_user = || {
            (module != Atom::USER && self.outlook(module) != Outlook::Nothing)
                .then(|| defined_in(Atom::USER))?
        };
        let in_outer = || self.modules_around(module).find_map(defined_in);
        defined_in(module).or_else(in_outer).or_else(in_user).or_else(|| defined_in(Atom::SYSTEM))
    }

    /// The predicate that a call in `module` runs. It may turn out to be undefined.
    pub fn resolve(&mut self, terms: &mut Terms, module: Atom, functor: Functor) -> PredId {
        if module != Atom::USER
            && !self.modules.contains_key(&module)
            && let Some(pred) = self.in_library_called(terms, module, functor)
        {
            return pred;
        }
        let known = self.lookup(module, functor).or_else(|| self.autoload(terms, functor));
        let is_category =
            |pred: PredId| self[pred].has_grammar_rules && self[pred].module != module;
        if known.is_some_and(is_category)
            && self.outlook(module) == Outlook::BuiltInsFirst
            && let Some(pred) =
                self.lookup(Atom::SYSTEM, functor).or_else(|| self.autoload(terms, functor))
        {
            return pred;
        }
        known.unwrap_or_else(|| self.entry(module, functor))
    }

    /// A predicate of the engine or of `library/system.pl`.
    pub fn system(&mut self, terms: &mut Terms, name: &str, arity: usize) -> PredId {
        let functor = Functor::new(terms.symbols.intern(name), arity);
        self.entry(Atom::SYSTEM, functor)
    }

    /// A predicate that the engine calls and a library defines.
    pub fn resolve_name(&mut self, terms: &mut Terms, name: &str, arity: usize) -> PredId {
        let functor = Functor::new(terms.symbols.intern(name), arity);
        self.resolve(terms, Atom::SYSTEM, functor)
    }

    /// `module`'s own predicate, for adding clauses or declarations. It replaces an import.
    pub fn define(
        &mut self,
        terms: &mut Terms,
        module: Atom,
        functor: Functor,
    ) -> Result<PredId, Formal> {
        let built_in = self.names.get(&(Atom::SYSTEM, functor)).map(|&pred| &self[pred]);
        let is_reserved = is_control(functor)
            || built_in
                .is_some_and(|pred| pred.protected || module == Atom::SYSTEM && !pred.multifile);
        let is_checked = !self.libraries.loading;
        let pred = (!(is_reserved && is_checked)).then(|| self.own(module, functor));
        pred.filter(|&pred| !(self[pred].protected && is_checked)).ok_or_else(|| {
            let indicator = terms.indicator(functor);
            terms.permission_error("modify", "static_procedure", indicator)
        })
    }

    /// As [`Program::define`], for a format whose names have nothing to do with Prolog's.
    pub fn own(&mut self, module: Atom, functor: Functor) -> PredId {
        match self.names.get(&(module, functor)) {
            Some(&pred) if self[pred].module == module => pred,
            _ => self.create(module, functor),
        }
    }

    pub fn define_builtin(&mut self, functor: Functor, number: usize, nature: Nature) {
        let pred = self.entry(Atom::SYSTEM, functor);
        self[pred].definition = Definition::Builtin(number, nature);
    }

    fn entry(&mut self, module: Atom, functor: Functor) -> PredId {
        self.names.get(&(module, functor)).copied().unwrap_or_else(|| self.create(module, functor))
    }

    /// A predicate of a library `module` that no name reaches.
    pub(super) fn create_unnamed(&mut self, module: Atom, functor: Functor) -> PredId {
        self.modules.entry(module).or_default().is_library = true;
        self.predicates.push(Predicate::new(module, functor));
        PredId(self.predicates.len() as u32 - 1)
    }

    /// Makes room for so many more predicates.
    pub fn reserve(&mut self, count: usize) {
        self.predicates.reserve(count);
        self.names.reserve(count);
    }

    fn create(&mut self, module: Atom, functor: Functor) -> PredId {
        let pred = PredId(self.predicates.len() as u32);
        self.predicates.push(Predicate::new(module, functor));
        self.names.insert((module, functor), pred);
        self.holds_young_terms = true;
        pred
    }

    pub fn exports(&self, module: Atom) -> &[Functor] {
        self.modules.get(&module).map_or(&[], |module| &module.exports)
    }

    pub fn exported_operators(&self, module: Atom) -> &[Operator] {
        self.modules.get(&module).map_or(&[], |module| &module.operators)
    }

    pub fn export(&mut self, module: Atom, functors: impl IntoIterator<Item = Functor>) {
        self.modules.entry(module).or_default().exports.extend(functors);
        self.holds_young_terms = true;
    }

    pub fn export_operators_of(&mut self, module: Atom, other: Atom) {
        let operators = self.exported_operators(other).to_vec();
        self.modules.entry(module).or_default().operators.extend(operators);
    }

    /// Makes `from`'s predicate `functor` known in `into` as `name`, unless `into` defines that.
    pub fn import(
        &mut self,
        terms: &mut Terms,
        from: Atom,
        functor: Functor,
        into: Atom,
        name: Atom,
    ) {
        let alias = (into, Functor::new(name, functor.arity()));
        let taken = |&own: &PredId| self[own].module == into && self[own].is_defined();
        if self.names.get(&alias).is_some_and(taken) {
            return;
        }
        // Other systems divide their libraries differently, so any library will do.
        let pred = if self.is_library(from) && !self.exports(from).contains(&functor) {
            self.resolve(terms, Atom::SYSTEM, functor)
        } else {
            self.entry(from, functor)
        };
        if self.names.insert(alias, pred) != Some(pred) {
            self.changed();
        }
    }

    /// The arguments of a call from `caller` that must be qualified with it, so that `callee`
    /// finds their predicates. Libraries pass goals on as they are, and a goal that reaches
    /// them unqualified is `user`'s.
    pub fn arguments_to_qualify(&self, caller: Atom, callee: PredId) -> Vec<usize> {
        let Some(meta) = &self[callee].meta else { return Vec::new() };
        if self.is_library(caller) || caller == Atom::USER && self.is_library(self[callee].module) {
            return Vec::new();
        }
        (0..meta.len()).filter(|&index| meta[index] != Meta::Plain).collect()
    }
}
