//! The order in which the deducer takes up its work.

use std::collections::{BTreeMap, VecDeque};

use super::chart::{Draft, ItemId};
use super::delegate::Paused;

pub enum Task {
    /// Lemma tables: tag a clause and act on it.
    Admit(Draft),
    /// Earley deduction: draw the consequences of a clause that is in the state.
    Combine(ItemId),
    /// Get more solutions for an item's selected literal from the machine.
    More(Box<Paused>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Fifo,
    Lifo,
    Smallest,
    /// Depth first, in clause order, as Prolog and Johnson & Dörre's Figure 3 have it. If it is
    /// `fair`, the oldest task gets a turn now and then, so that an endless branch starves none.
    ChildrenFirst {
        fair: bool,
    },
}

const FAIR_TURN: u64 = 1 << 10;

pub struct Agenda {
    order: Order,
    queue: VecDeque<Task>,
    /// Under `Smallest`, by size and then by age.
    by_size: BTreeMap<(usize, u64), Task>,
    /// How many tasks at the back of the queue have been added since the last was taken.
    children: usize,
    clock: u64,
}

impl Agenda {
    pub fn new(order: Order) -> Agenda {
        Agenda { order, queue: VecDeque::new(), by_size: BTreeMap::new(), children: 0, clock: 0 }
    }

    pub fn push(&mut self, task: Task, size: usize) {
        if self.order == Order::Smallest {
            self.clock += 1;
            self.by_size.insert((size, self.clock), task);
        } else if self.order == Order::Lifo && matches!(task, Task::More(..)) {
            // Else a literal with endless solutions would never let any of them be used.
            self.queue.push_front(task);
        } else {
            self.queue.push_back(task);
            self.children += 1;
        }
    }

    pub fn pop(&mut self) -> Option<Task> {
        let children = std::mem::take(&mut self.children);
        match self.order {
            Order::Fifo => self.queue.pop_front(),
            Order::Lifo => self.queue.pop_back(),
            Order::Smallest => self.by_size.pop_first().map(|(_, task)| task),
            Order::ChildrenFirst { fair } => {
                let end = self.queue.len();
                (0..children / 2)
                    .for_each(|child| self.queue.swap(end - children + child, end - 1 - child));
                self.clock += 1;
                if fair && self.clock.is_multiple_of(FAIR_TURN) {
                    self.queue.pop_front()
                } else {
                    self.queue.pop_back()
                }
            }
        }
    }
}
