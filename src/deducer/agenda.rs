//! The order in which the deducer takes up its work.

use std::collections::{BTreeMap, VecDeque};

use super::chart::{Draft, ItemId};
use super::turns::Turns;
use crate::machine::PausedQuery;

pub enum Job {
    /// Lemma tables: tag a clause and act on it.
    Admit(Draft),
    /// Earley deduction: draw the consequences of a clause that is in the state.
    Combine(ItemId),
    /// Get more solutions for an item's selected literal from the machine.
    More(Box<Unfinished>),
}

/// A step of the machine, whose literal may have more solutions.
pub struct Unfinished {
    pub item: ItemId,
    /// The turns of the item's other literals, and the places of those that the step uses up.
    pub turns: Turns,
    pub taken: Vec<usize>,
    pub query: PausedQuery,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Fifo,
    Lifo,
    Smallest,
    /// Depth first, in clause order, as Prolog and Johnson & Dörre's Figure 3 have it. If it is
    /// `fair`, the oldest job gets a turn now and then, so that an endless branch starves none.
    ChildrenFirst {
        fair: bool,
    },
}

const FAIR_TURN: u64 = 1 << 10;

/// A job's place in the queue, which it keeps from its arrival. The least goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    rank: i64,
    /// How many jobs arrived before it.
    pub arrival: usize,
}

pub struct Agenda {
    order: Order,
    queue: BTreeMap<Turn, Job>,
    /// The queue under `Fifo`, until a stepper watches. Only a stepper takes a job out of turn.
    plain: VecDeque<Job>,
    arrived: usize,
    taken: u64,
    /// The jobs that have arrived and not been reported, if a stepper is watching.
    pub news: Option<Vec<Turn>>,
}

impl Agenda {
    pub fn new(order: Order) -> Agenda {
        let (queue, plain) = Default::default();
        Agenda { order, queue, plain, arrived: 0, taken: 0, news: None }
    }

    pub fn push(&mut self, job: Job, size: usize) {
        let arrival = self.arrived;
        let rank = match self.order {
            Order::Fifo if self.news.is_none() => return self.plain.push_back(job),
            Order::Fifo => 0,
            // Asking for more solutions goes last, or a literal with endless ones would be asked for ever.
            Order::Lifo if matches!(job, Job::More(..)) => 1,
            Order::Lifo => -(arrival as i64),
            Order::Smallest => size.try_into().unwrap_or(i64::MAX),
            Order::ChildrenFirst { .. } => -(self.taken as i64),
        };
        self.arrived += 1;
        self.queue.insert(Turn { rank, arrival }, job);
        if let Some(news) = &mut self.news {
            news.push(Turn { rank, arrival });
        }
    }

    /// Whose turn it is.
    pub fn next(&self) -> Option<Turn> {
        if !self.plain.is_empty() {
            return Some(Turn { rank: 0, arrival: self.taken as usize });
        }
        let is_fair = self.order == Order::ChildrenFirst { fair: true };
        let entry = if is_fair && (self.taken + 1).is_multiple_of(FAIR_TURN) {
            self.queue.last_key_value()
        } else {
            self.queue.first_key_value()
        };
        entry.map(|(&turn, _)| turn)
    }

    pub fn take(&mut self, turn: Turn) -> Option<Job> {
        self.taken += 1;
        self.plain.pop_front().or_else(|| self.queue.remove(&turn))
    }

    pub fn get(&self, turn: Turn) -> Option<&Job> {
        self.queue.get(&turn)
    }

    /// Starts reporting each job's arrival to a stepper, beginning with those that are waiting.
    pub fn watch(&mut self) {
        self.news = Some(self.queue.keys().copied().collect());
        std::mem::take(&mut self.plain).into_iter().for_each(|job| self.push(job, 0));
    }
}
