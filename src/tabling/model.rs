//! The well-founded model of a ground program.
//!
//! Two steps alternate until neither helps: simplify the rules by what is known, and make the
//! unfounded atoms false. An atom is **founded** if it could still be derived, were every open
//! negation to succeed. Each remembers the rule that founds it, so a round looks only at the
//! atoms that have lost theirs.

/// True, false, or `None` for undefined.
pub type Truth = Option<bool>;

#[derive(Clone, Copy)]
pub enum Condition {
    /// The atom must have this value.
    On(usize, bool),
    Known(Truth),
}

pub struct GroundProgram {
    rules: Vec<Rule>,
    atoms: Vec<GroundAtom>,
    /// Values that have yet to be passed on to the rules.
    decided: Vec<(usize, bool)>,
    /// The atoms that have lost their foundation since the last round.
    suspects: Vec<usize>,
}

struct Rule {
    head: usize,
    positive: Vec<usize>,
    /// How many of its conditions are not yet known to hold.
    open: usize,
    /// During a round, how many of its positive conditions are not yet founded.
    unfounded: usize,
    refuted: bool,
}

#[derive(Clone, Default)]
struct GroundAtom {
    value: Truth,
    rules: Vec<usize>,
    /// The rules with a condition on it, and the value that each wants.
    uses: Vec<(usize, bool)>,
    foundation: Option<usize>,
}

impl GroundAtom {
    fn is_suspect(&self) -> bool {
        self.value.is_none() && self.foundation.is_none()
    }

    fn positive_uses(&self) -> Vec<usize> {
        self.uses.iter().filter_map(|&(rule, wanted)| wanted.then_some(rule)).collect()
    }
}

impl GroundProgram {
    pub fn new(atoms: usize) -> GroundProgram {
        GroundProgram {
            rules: Vec::new(),
            atoms: vec![GroundAtom::default(); atoms],
            decided: Vec::new(),
            suspects: (0..atoms).collect(),
        }
    }

    pub fn add_rule(&mut self, head: usize, body: &[Condition]) {
        if body.iter().any(|condition| matches!(condition, Condition::Known(Some(false)))) {
            return;
        }
        let mut rule = Rule { head, positive: Vec::new(), open: 0, unfounded: 0, refuted: false };
        for &condition in body {
            rule.open += usize::from(!matches!(condition, Condition::Known(Some(_))));
            if let Condition::On(atom, wanted) = condition {
                self.atoms[atom].uses.push((self.rules.len(), wanted));
                rule.positive.extend(wanted.then_some(atom));
            }
        }
        self.decided.extend((rule.open == 0).then_some((head, true)));
        self.atoms[head].rules.push(self.rules.len());
        self.rules.push(rule);
    }

    pub fn well_founded_model(mut self) -> Vec<Truth> {
        while !self.suspects.is_empty() || !self.decided.is_empty() {
            self.simplify();
            let suspects = self.spread_suspicion();
            self.find_foundations(&suspects);
            let unfounded = suspects.into_iter().filter(|&atom| self.atoms[atom].is_suspect());
            self.decided.extend(unfounded.map(|atom| (atom, false)));
        }
        self.atoms.iter().map(|atom| atom.value).collect()
    }

    fn simplify(&mut self) {
        while let Some((atom, value)) = self.decided.pop() {
            self.atoms[atom].value = Some(value);
            for (number, wanted) in std::mem::take(&mut self.atoms[atom].uses) {
                let rule = &mut self.rules[number];
                if wanted == value {
                    rule.open -= 1;
                    self.decided.extend((rule.open == 0).then_some((rule.head, true)));
                } else {
                    rule.refuted = true;
                    self.undermine(number);
                }
            }
        }
    }

    /// Notes that a rule can no longer be counted on to found its head.
    fn undermine(&mut self, rule: usize) {
        let head = self.rules[rule].head;
        if self.atoms[head].foundation.take_if(|foundation| *foundation == rule).is_some() {
            self.suspects.push(head);
        }
    }

    /// The suspects that are still undecided, and all the atoms that rest on them.
    fn spread_suspicion(&mut self) -> Vec<usize> {
        let mut all = Vec::new();
        while let Some(atom) = self.suspects.pop() {
            if self.atoms[atom].value.is_none() {
                all.push(atom);
                self.atoms[atom].positive_uses().into_iter().for_each(|rule| self.undermine(rule));
            }
        }
        all
    }

    fn find_foundations(&mut self, suspects: &[usize]) {
        let mut ready = Vec::new();
        for &number in suspects.iter().flat_map(|&atom| &self.atoms[atom].rules) {
            let rule = &mut self.rules[number];
            rule.unfounded =
                rule.positive.iter().filter(|&&atom| self.atoms[atom].is_suspect()).count();
            ready.extend((rule.unfounded == 0).then_some(number));
        }
        while let Some(number) = ready.pop() {
            let Rule { head, refuted, .. } = self.rules[number];
            if refuted || !self.atoms[head].is_suspect() {
                continue;
            }
            self.atoms[head].foundation = Some(number);
            for user in self.atoms[head].positive_uses() {
                let rule = &mut self.rules[user];
                if self.atoms[rule.head].is_suspect() {
                    rule.unfounded -= 1;
                    ready.extend((rule.unfounded == 0).then_some(user));
                }
            }
        }
    }
}
