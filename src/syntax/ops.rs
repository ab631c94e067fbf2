//! The operator table.
//!
//! Invariant: a name has at most one prefix, one infix and one postfix definition.

use rustc_hash::FxHashMap;

use crate::term::{Atom, Symbols};

/// The operators in force.
#[derive(Clone, Debug, Default)]
pub struct Ops {
    table: FxHashMap<Atom, Roles>,
}

/// An operator's shape. `f` is the operator, `x` an operand of lower priority, and `y` an
/// operand of lower or equal priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpKind {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
    Xf,
    Yf,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Op {
    pub priority: u16,
    pub kind: OpKind,
}

/// The definitions of one name.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Roles {
    pub prefix: Option<Op>,
    pub infix: Option<Op>,
    pub postfix: Option<Op>,
}

pub(super) const MAX_PRIORITY: u16 = 1200;

const STANDARD: &[(u16, OpKind, &str)] = &[
    (1200, OpKind::Xfx, ":- --> =>"),
    (1200, OpKind::Fx, ":- ?-"),
    (1150, OpKind::Fx, "discontiguous dynamic initialization meta_predicate module_transparent"),
    (1150, OpKind::Fx, "multifile public table thread_initialization thread_local volatile"),
    (1105, OpKind::Xfy, "|"),
    (1100, OpKind::Xfy, ";"),
    (1050, OpKind::Xfy, "-> *->"),
    (1000, OpKind::Xfy, ","),
    (900, OpKind::Fy, r"\+"),
    (800, OpKind::Xfx, ":="),
    (700, OpKind::Xfx, r"= \= == \== =@= \=@= @< @> @=< @>= =.. >:< :< as"),
    (700, OpKind::Xfx, r"is =:= =\= < > =< >="),
    (600, OpKind::Xfy, ":"),
    (500, OpKind::Yfx, r"+ - /\ \/"),
    (400, OpKind::Yfx, "* / // << >> div mod rdiv rem xor"),
    (200, OpKind::Xfx, "**"),
    (200, OpKind::Xfy, "^"),
    (200, OpKind::Fy, r"+ - \"),
    (1, OpKind::Fx, "$"),
];

impl Ops {
    pub(super) fn standard(symbols: &mut Symbols) -> Ops {
        let mut ops = Ops::default();
        for &(priority, kind, names) in STANDARD {
            for name in names.split(' ') {
                ops.add(priority, kind, symbols.intern(name));
            }
        }
        ops
    }

    /// Defines an operator, as `op/3` does. Priority 0 removes it.
    pub fn add(&mut self, priority: u16, kind: OpKind, name: Atom) {
        let roles = self.table.entry(name).or_default();
        let role = match kind {
            OpKind::Fy | OpKind::Fx => &mut roles.prefix,
            OpKind::Xfx | OpKind::Xfy | OpKind::Yfx => &mut roles.infix,
            OpKind::Xf | OpKind::Yf => &mut roles.postfix,
        };
        *role = (priority > 0).then_some(Op { priority: priority.min(MAX_PRIORITY), kind });
    }

    /// Every definition, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = (u16, OpKind, Atom)> {
        self.table
            .iter()
            .flat_map(|(&name, roles)| roles.iter().map(move |op| (op.priority, op.kind, name)))
    }

    #[inline]
    pub(super) fn roles(&self, name: Atom) -> Roles {
        self.table.get(&name).copied().unwrap_or_default()
    }
}

impl Roles {
    pub fn iter(self) -> impl Iterator<Item = Op> {
        [self.prefix, self.infix, self.postfix].into_iter().flatten()
    }

    pub fn is_operator(self) -> bool {
        self.iter().next().is_some()
    }
}

impl Op {
    /// The highest priority that the left operand may have.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpKind::Yfx | OpKind::Yf))
    }

    /// The highest priority that the right operand may have.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpKind::Xfy | OpKind::Fy))
    }

    pub fn is_prefix(self) -> bool {
        matches!(self.kind, OpKind::Fy | OpKind::Fx)
    }
}

impl OpKind {
    pub fn from_name(name: &str) -> Option<OpKind> {
        use OpKind::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};
        [Xfx, Xfy, Yfx, Fy, Fx, Xf, Yf].into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            OpKind::Xfx => "xfx",
            OpKind::Xfy => "xfy",
            OpKind::Yfx => "yfx",
            OpKind::Fy => "fy",
            OpKind::Fx => "fx",
            OpKind::Xf => "xf",
            OpKind::Yf => "yf",
        }
    }
}
