//! What the options mean for one deduction, once every `auto` is settled.

use super::agenda::Order;
use crate::machine::Machine;
use crate::program::{Abstraction, Agenda, Blocking, Shortcut, Strategy, Tabling};

pub struct Plan {
    pub strategy: Strategy,
    /// SLD resolution has none.
    pub blocking: Option<Blocking>,
    /// Whether only solutions block their repeats.
    pub solutions_only: bool,
    pub order: Order,
    /// Whether the machine may finish a clause that can reach no table. `memo_first` has nothing
    /// to choose there, and a count takes every derivation, in whatever order.
    pub hands_over: bool,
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
        let options = &m.options;
        let hands_over = m.mode.counting
            && !as_published
            && m.shortcuts.has(Shortcut::HandOver)
            && !m.rules.any()
            && strategy == Strategy::Lemma
            && options.control.as_deref() == Some("memo_first")
            && matches!(options.select.as_deref(), None | Some("leftmost"))
            && options.agenda.unwrap_or_default() == Agenda::Auto
            && matches!(options.tabling, None | Some(Tabling::Auto | Tabling::Eager));
        let may_fold =
            m.shortcuts.has(Shortcut::Sharing) && !m.asks_rules() && order != Order::Smallest;
        Plan { strategy, blocking, solutions_only, order, hands_over, may_fold }
    }
}

impl Machine {
    /// Whether the options in force ask for more than the machine's own way of working.
    pub fn needs_deducer(&mut self) -> bool {
        self.catch_up();
        let options = &self.options;
        let subsumes = options.strategy == Some(Strategy::Earley)
            || options.blocking == Some(Blocking::Subsumption);
        subsumes && !self.mode.counting
            || options.agenda.is_some_and(|agenda| agenda != Agenda::Auto)
            || self.asks_rules()
    }

    /// Whether literals run from left to right, and calls lose nothing but what is declared.
    pub fn has_default_rules(&mut self) -> bool {
        self.catch_up();
        !self.asks_rules() && !matches!(self.options.abstraction, Some(Abstraction::Depth(_)))
    }

    fn asks_rules(&self) -> bool {
        let is_special =
            |rule: &Option<String>| rule.as_ref().is_some_and(|name| name != "leftmost");
        is_special(&self.options.select)
            || is_special(&self.options.control)
            || matches!(self.options.abstraction, Some(Abstraction::Rule(_)))
            || self.rules.any()
    }
}
