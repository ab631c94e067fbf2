//! What the options mean for one deduction, once every `auto` is settled.

use super::agenda::Order;
use super::rules::Hooks;
use crate::machine::Machine;
use crate::program::{Abstraction, Agenda, Blocking, Shortcut, Strategy};

pub struct Plan {
    pub strategy: Strategy,
    /// `None` under SLD resolution, which blocks nothing.
    pub blocking: Option<Blocking>,
    /// Whether only solutions block their repeats.
    pub solutions_only: bool,
    pub order: Order,
    /// Whether long clauses may be folded, since no rule and no agenda looks at a whole body.
    pub may_fold: bool,
}

impl Plan {
    pub fn new(m: &Machine, traced: bool) -> Plan {
        // A count is taken on lemma tables, under variant blocking.
        let strategy = match m.options.strategy.unwrap_or_default() {
            Strategy::Earley if m.mode.counting => Strategy::Lemma,
            strategy => strategy,
        };
        let asked = m.options.blocking.unwrap_or_default();
        let blocking = match (asked, strategy) {
            (_, Strategy::Sld) => None,
            _ if m.mode.counting => Some(Blocking::Variant),
            (Blocking::Auto, Strategy::Earley) => Some(Blocking::Subsumption),
            (Blocking::Auto, _) => Some(Blocking::Variant),
            (blocking, _) => Some(blocking),
        };
        // Figure 2 keeps every item. Blocking a repeated one is a shortcut, unless it is asked for.
        let as_published =
            strategy == Strategy::Lemma && (traced || !m.shortcuts.has(Shortcut::Blocking));
        let order = match (m.options.agenda.unwrap_or_default(), strategy) {
            (Agenda::Lifo, _) => Order::Lifo,
            (Agenda::Smallest, _) => Order::Smallest,
            (Agenda::Auto, Strategy::Sld) => Order::ChildrenFirst { fair: false },
            (Agenda::Auto, Strategy::Lemma) if traced => Order::ChildrenFirst { fair: true },
            _ => Order::Fifo,
        };
        let solutions_only = as_published && asked == Blocking::Auto;
        let may_fold =
            m.shortcuts.has(Shortcut::Sharing) && !asks_rules(m) && order != Order::Smallest;
        Plan { strategy, blocking, solutions_only, order, may_fold }
    }
}

/// Whether the options in force ask for more than the machine's own way of working.
pub fn is_needed(m: &mut Machine) -> bool {
    m.catch_up();
    let options = &m.options;
    let subsumes = options.strategy == Some(Strategy::Earley)
        || options.blocking == Some(Blocking::Subsumption);
    subsumes && !m.mode.counting
        || options.agenda.is_some_and(|agenda| agenda != Agenda::Auto)
        || asks_rules(m)
}

/// Whether literals run from left to right, and calls lose nothing but what is declared.
pub fn has_default_rules(m: &mut Machine) -> bool {
    m.catch_up();
    !asks_rules(m) && !matches!(m.options.abstraction, Some(Abstraction::Depth(_)))
}

/// Whether only the selection rule may be other than the default.
pub fn has_default_control(m: &mut Machine) -> bool {
    m.catch_up();
    let is_hooked = |hooks: &Hooks| hooks.control.is_some() || hooks.abstraction.is_some();
    matches!(m.options.control.as_deref(), None | Some("leftmost"))
        && matches!(m.options.abstraction, None | Some(Abstraction::Auto | Abstraction::None))
        && !m.parts.get().is_some_and(is_hooked)
}

/// Whether a rule may choose a nonterminal before its input is known. `memo_first` never does.
pub fn chooses_literals(m: &mut Machine) -> bool {
    m.catch_up();
    let is_hooked = |hooks: &Hooks| hooks.selection.is_some() || hooks.control.is_some();
    !matches!(m.options.select.as_deref(), None | Some("leftmost"))
        || !matches!(m.options.control.as_deref(), None | Some("leftmost" | "memo_first"))
        || m.parts.get().is_some_and(is_hooked)
}

fn asks_rules(m: &Machine) -> bool {
    let is_special = |rule: &Option<String>| rule.as_ref().is_some_and(|name| name != "leftmost");
    is_special(&m.options.select)
        || is_special(&m.options.control)
        || matches!(m.options.abstraction, Some(Abstraction::Rule(_)))
        || m.parts.get().is_some_and(Hooks::any)
}
