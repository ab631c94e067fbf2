//! Counting derivations on the forest, without listing them.

use std::fmt;

use num_bigint::BigUint;

use super::{Forest, NodeId};

/// An exact number of derivations. It prints as a decimal, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(Option<Natural>);

impl Count {
    /// Whether there is no derivation at all.
    pub fn is_zero(&self) -> bool {
        self.0 == Some(Natural::Small(0))
    }

    /// Whether some derivation can contain itself.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Some(Natural::Small(count)) => count.fmt(f),
            Some(Natural::Large(count)) => count.fmt(f),
            None => f.pad("infinite"),
        }
    }
}

/// Most counts fit a word, and those need no allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Natural {
    Small(u64),
    Large(BigUint),
}

impl Natural {
    fn times(self, other: &Natural) -> Natural {
        match (self, other) {
            (Natural::Small(1), _) => other.clone(),
            (Natural::Small(a), &Natural::Small(b)) => a
                .checked_mul(b)
                .map_or_else(|| Natural::Large(BigUint::from(a) * b), Natural::Small),
            (Natural::Small(a), Natural::Large(b)) => Natural::Large(b * a),
            (Natural::Large(a), Natural::Small(b)) => Natural::Large(a * b),
            (Natural::Large(a), Natural::Large(b)) => Natural::Large(a * b),
        }
    }

    fn plus(self, other: Natural) -> Natural {
        match (self, other) {
            (Natural::Small(a), Natural::Small(b)) => a
                .checked_add(b)
                .map_or_else(|| Natural::Large(BigUint::from(a) + b), Natural::Small),
            (Natural::Small(a), Natural::Large(b)) | (Natural::Large(b), Natural::Small(a)) => {
                Natural::Large(b + a)
            }
            (Natural::Large(a), Natural::Large(b)) => Natural::Large(a + b),
        }
    }
}

#[derive(Clone)]
enum State {
    Unvisited,
    /// Its premises are being counted. To meet it again is to have found a cycle.
    Open,
    Counted(Natural),
}

impl Forest {
    /// The number of derivations of `root`. `check` is called now and then, and may stop the count.
    pub fn count<E>(
        &self,
        root: NodeId,
        mut check: impl FnMut() -> Result<(), E>,
    ) -> Result<Count, E> {
        const CHECK_INTERVAL: u32 = 64;
        let mut states = vec![State::Unvisited; self.newest.len()];
        let mut todo = vec![(root, false)];
        let mut total = Natural::Small(0);
        while let Some((node, premises_counted)) = todo.pop() {
            if premises_counted {
                let product = |premises: &[NodeId]| {
                    premises.iter().fold(Natural::Small(1), |product, premise| {
                        match &states[premise.0 as usize] {
                            State::Counted(count) => product.times(count),
                            _ => unreachable!("premises are counted first"),
                        }
                    })
                };
                total = self.derivations(node).map(product).fold(Natural::Small(0), Natural::plus);
                states[node.0 as usize] = State::Counted(total.clone());
                if node.0 % CHECK_INTERVAL == 0 {
                    check()?;
                }
            } else if let State::Unvisited = states[node.0 as usize] {
                states[node.0 as usize] = State::Open;
                todo.push((node, true));
                for &premise in self.derivations(node).flatten() {
                    match states[premise.0 as usize] {
                        State::Unvisited => todo.push((premise, false)),
                        State::Open => return Ok(Count(None)),
                        State::Counted(_) => {}
                    }
                }
            }
        }
        Ok(Count(Some(total)))
    }
}
