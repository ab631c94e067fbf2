//! NLTK's feature grammars. A category becomes a nonterminal with one argument:
//!
//! ```text
//! S[SEM=<?np(?vp)>] -> NP[NUM=?n, SEM=?np] VP[NUM=?n, SEM=?vp]
//!
//! 'S'(S[SEM=M]) --> 'NP'(NP[NUM=N, SEM=F]), 'VP'(VP[NUM=N, SEM=A]), {'$evaluate'(<F(A)>, M)}.
//! ```
//!
//! Each nonterminal is tabled, under a key that keeps only its position. So a constituent is
//! found once, from the bottom up, and has the label that NLTK gives it.

mod build;
mod layout;
mod read;
mod rivals;

use std::sync::Arc;

use build::Builder;
use layout::{Layouts, Place, Survey};
use read::{Kind, Structure};
use rustc_hash::FxHashSet;

use super::evaluate::Endless;
use super::logic::Role;
use super::productions::{self, Symbol, Weights};
use super::scanner::{Fault, Scanner, diagnose_all};
use super::{Start, cfg, endless};
use crate::program::{Clause, Keep, Origin, PredId, Program, Restrictor, TableSpec};
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{Atom, Cell, Functor, Terms};

type Rule<'a> = productions::Rule<'a, Structure>;

/// The one nonterminal of a grammar in which some category has no name.
pub const ANY_CATEGORY: &str = "*category*";

/// What is kept of a feature grammar, besides its clauses.
#[derive(Clone)]
pub struct FeatureGrammar {
    layouts: Layouts,
    pub words: FxHashSet<Cell>,
    /// Stored.
    pub start: Cell,
}

impl FeatureGrammar {
    /// Adds the rules of some files that `program` holds, which together decide the layouts.
    pub fn load(
        program: &mut Program,
        terms: &mut Terms,
        files: &[usize],
    ) -> Result<FeatureGrammar, Vec<Diagnostic>> {
        let sources: Vec<Arc<Source>> =
            files.iter().map(|&file| program.source(file).clone()).collect();
        let mut grammars = Vec::new();
        for source in &sources {
            let category = |scanner: &mut Scanner| read::category(scanner, &mut terms.symbols);
            let grammar = productions::read(&source.text, Weights::Absent, category);
            grammars.push(grammar.map_err(|faults| diagnose_all(faults, source))?);
        }
        let rules: Vec<&Rule> = grammars.iter().flat_map(|grammar| &grammar.rules).collect();
        let origins = grammars.iter().zip(files).flat_map(|(grammar, &source)| {
            let origin = move |rule: &Rule| Origin {
                source,
                span: Span::new(rule.span.start, rule.span.end),
            };
            grammar.rules.iter().map(origin)
        });
        let declared = grammars.iter().find_map(|grammar| grammar.declared_start.as_ref());

        let mut survey = Survey::default();
        rules.iter().for_each(|rule| survey.add_rule(&rule.head, rule.daughters()));
        declared.iter().for_each(|start| survey.add_rule(start, [].into_iter()));
        let layouts = survey.layouts(terms);
        let mut grammar = FeatureGrammar { layouts, words: FxHashSet::default(), start: Cell::NIL };

        let binds_late = rules.iter().any(|rule| leaves_operand_open(rule));
        let mut clauses = Vec::with_capacity(rules.len());
        for ((rule, rivals), origin) in rules.iter().zip(rivals::rivals(&rules)).zip(origins) {
            let rivals: Vec<&Rule> = rivals.into_iter().map(|number| rules[number]).collect();
            let [head, body] = terms
                .tentatively(|terms| grammar.translate(terms, rule, &rivals, binds_late))
                .map_err(|Endless| vec![endless().at(program.place(origin))])?;
            clauses.push(Clause { head, body, module: Atom::USER, origin: Some(origin) });
        }
        let (start, role) =
            declared.map_or((&rules[0].head, Role::Value), |start| (start, Role::Pattern));
        let symbol = Builder::new(terms, &grammar.layouts).category(start, role);
        let symbol = [symbol.map_err(|Endless| vec![endless()])?];
        let name = grammar.name(terms, start);
        let symbol = terms.compound(name, &symbol);
        grammar.start = terms.store(symbol).expect("it was built with no cycle");

        program.remove_clauses_from(files);
        grammar.declare(program, terms, start);
        for (rule, clause) in rules.iter().zip(clauses) {
            for symbol in &rule.body {
                match symbol {
                    Symbol::Word(word) => drop(grammar.words.insert(terms.atom(word))),
                    Symbol::Category(daughter) => drop(grammar.declare(program, terms, daughter)),
                }
            }
            let pred = grammar.declare(program, terms, &rule.head);
            program.add_static(pred, clause);
        }
        Ok(grammar)
    }

    fn name(&self, terms: &mut Terms, category: &Structure) -> Atom {
        match category.kind {
            Kind::Name(name) if !self.layouts.is_mixed(Place::TOP) => name,
            _ => terms.symbols.intern(ANY_CATEGORY),
        }
    }

    fn declare(&self, program: &mut Program, terms: &mut Terms, category: &Structure) -> PredId {
        let pred = cfg::nonterminal(program, Functor::new(self.name(terms, category), 3));
        let position_alone =
            || [Keep::NOTHING, Keep::ALL, Keep::NOTHING].map(Restrictor::Depth).into();
        program[pred].table.get_or_insert_with(TableSpec::default);
        program[pred].abstraction.get_or_insert_with(position_alone);
        pred
    }

    /// The stored head and body of a rule's clause.
    fn translate(
        &self,
        terms: &mut Terms,
        rule: &Rule,
        rivals: &[&Rule],
        binds_late: bool,
    ) -> Result<[Cell; 2], Endless> {
        let instance = self.instantiate(terms, rule, binds_late)?;
        let first = terms.new_var();
        let (mut goals, mut found, mut here) = (Vec::new(), Vec::new(), first);
        let mut patterns = instance.daughters.iter();
        for symbol in &rule.body {
            let next = terms.new_var();
            match symbol {
                Symbol::Word(word) => {
                    let word = terms.atom(word);
                    let list = terms.list_with_tail(&[word], next);
                    // Words before the first daughter go in the head, where they index the clause.
                    if goals.is_empty() {
                        terms.heap.bind(here, list);
                    } else {
                        goals.push(terms.compound(Atom::EQUALS, &[here, list]));
                    }
                }
                Symbol::Category(category) => {
                    let (name, &pattern) =
                        (self.name(terms, category), patterns.next().expect("one for each"));
                    // A rival must be shown the daughter as it was before this rule added to it.
                    let daughter = if rivals.is_empty() { pattern } else { terms.new_var() };
                    goals.push(terms.compound(name, &[daughter, here, next]));
                    if !rivals.is_empty() {
                        goals.push(terms.build("copy_term", &[daughter, pattern]));
                        found.push(daughter);
                    }
                }
            }
            here = next;
        }
        goals.extend(&instance.evaluations);
        let mut mother = instance.mother;
        if !rivals.is_empty() {
            for rival in rivals {
                let rival = self.instantiate(terms, rival, binds_late)?;
                goals.push(instance.differs_from(terms, &rival, &found));
            }
            mother = terms.new_var();
            goals.push(terms.compound(Atom::EQUALS, &[mother, instance.mother]));
        }
        let name = self.name(terms, &rule.head);
        let mut clause = [terms.compound(name, &[mother, first, here]), terms.conjunction(&goals)];
        terms.store_all(&mut clause, &mut Vec::new()).expect("it was built with no cycle");
        Ok(clause)
    }

    fn instantiate(
        &self,
        terms: &mut Terms,
        rule: &Rule,
        binds_late: bool,
    ) -> Result<Instance, Endless> {
        let mut builder = Builder::new(terms, &self.layouts);
        let mut mother = builder.category(&rule.head, Role::Value)?;
        let daughters = rule.daughters().map(|daughter| builder.category(daughter, Role::Pattern));
        let daughters: Vec<Cell> = daughters.collect::<Result<_, _>>()?;
        let mut computed = builder.computed;
        if binds_late && !daughters.is_empty() {
            // Any value that is passed up may hold something that this rule has just bound.
            computed.drain(..).for_each(|[written, value]| terms.heap.bind(value, written));
            computed.push([mother, terms.new_var()]);
            mother = computed[0][1];
        }
        let evaluations = computed.iter().map(|args| terms.build("$evaluate", args)).collect();
        Ok(Instance { mother, daughters, evaluations })
    }

    /// The start symbol that `text` describes.
    pub fn read_start(&self, terms: &mut Terms, text: &str) -> Result<Start, Fault> {
        let scanner = &mut Scanner::new(text, 0..text.len());
        let category = read::category(scanner, &mut terms.symbols)?;
        scanner.expect_end()?;
        let mut builder = Builder::new(terms, &self.layouts);
        let structure = builder
            .category(&category, Role::Pattern)
            .map_err(|Endless| Fault::new(0..text.len(), endless().message(), None))?;
        let mut named = Vec::new();
        category.each_variable(false, &mut |name, _| {
            let text = builder.terms.name(name).strip_prefix('?');
            let variable = text.map(str::to_owned).zip(builder.variables.get(&name).copied());
            let is_new = variable.as_ref().is_some_and(|variable| !named.contains(variable));
            named.extend(variable.filter(|_| is_new));
        });
        let unknown = builder.unknown;
        let warning = |&name: &Atom| {
            let message = format!(
                "the grammar never gives `{}` a value there, so anything has it",
                terms.name(name)
            );
            Diagnostic::warning(format!("in the start symbol: {message}"))
        };
        let warnings = unknown.iter().map(warning).collect();
        let name = self.name(terms, &category);
        let symbol = terms.compound(name, &[structure]);
        let shown = FeatureGrammar::shown(terms, symbol).into_iter().chain(named).collect();
        Ok(Start { symbol, shown, warnings })
    }

    /// An answer shows the start symbol's structure, if it can have any features.
    pub fn shown(terms: &Terms, symbol: Cell) -> Option<(String, Cell)> {
        let (functor, &[structure]) = terms.as_compound(symbol)? else { return None };
        let (kind, mut features) = terms.as_structure(structure)?;
        let name = terms.name(kind.as_atom().unwrap_or(functor.name()));
        features.next().map(|_| (name.to_owned(), structure))
    }
}

/// A rule's categories as working terms, and the goals that finish its mother.
struct Instance {
    mother: Cell,
    daughters: Vec<Cell>,
    evaluations: Vec<Cell>,
}

impl Instance {
    /// The goal that fails if `rival` makes the same of the daughters that were `found`.
    fn differs_from(&self, terms: &mut Terms, rival: &Instance, found: &[Cell]) -> Cell {
        let [found, own, wanted] =
            [found, &self.daughters, &rival.daughters].map(|it| terms.list(it));
        let trees =
            [[self.mother, own], [rival.mother, wanted]].map(|it| terms.compound(Atom::MINUS, &it));
        let (applies, is_same) =
            (terms.build("copy_term", &[found, wanted]), terms.build("=@=", &trees));
        let repeats = terms.conjunction(&[&[applies], &rival.evaluations[..], &[is_same]].concat());
        terms.compound(Atom::NOT, &[repeats])
    }
}

/// Whether a value that the rule works out may keep a variable for a later rule to bind, as
/// `VP[SUBJ=?s, SEM=<walk(?s)>]` does.
fn leaves_operand_open(rule: &Rule) -> bool {
    let (mut operands, mut passed_up) = (Vec::new(), Vec::new());
    rule.head.each_variable(false, &mut |name, is_operand| {
        if is_operand { &mut operands } else { &mut passed_up }.push(name)
    });
    operands.iter().any(|operand| passed_up.contains(operand))
}
