//! The propagators of `all_different/1`, `all_distinct/1` and `circuit/1`.
//!
//! Their arguments are the variables. Each posts those before it, and adds its own reasoning.

use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::Domain;
use super::int::Int::{self, Small};
use super::network::{Failure, Network, Step, require};
use super::propagator::{Kind, Propagator};
use super::variable::{Event, Var};
use crate::program::components;
use crate::term::Cell;

/// `all_different/1` only takes the value of a fixed variable from the others.
pub fn post_different(net: &mut Network, vars: &[Var]) -> Step {
    let open = distinct_open(net, vars)?;
    let taken = Domain::of_values(vars.iter().filter_map(|var| var.value(net.terms)));
    require(taken.size() == Small((vars.len() - open.len()) as i64))?;
    if open.len() > 1 {
        start(net, Kind::Different, Event::Value, &open);
    }
    let left = taken.complement();
    open.iter().filter(|_| !taken.is_empty()).try_for_each(|&var| net.restrict(var, &left))
}

pub fn post_distinct(net: &mut Network, vars: &[Var]) -> Step {
    post_different(net, vars)?;
    let open = distinct_open(net, vars)?;
    if open.len() > 2 {
        start(net, Kind::Distinct, Event::Domain, &open);
    }
    Ok(())
}

pub fn post_circuit(net: &mut Network, vars: &[Var]) -> Step {
    for (node, &var) in (1..).zip(vars) {
        net.clip(var, 1, vars.len() as i64)?;
        if vars.len() > 1 {
            net.remove(var, node)?;
        }
    }
    post_distinct(net, vars)?;
    start(net, Kind::Circuit, Event::Domain, vars);
    Ok(())
}

/// The variables that are not fixed. Fails if one of them is there twice.
fn distinct_open(net: &Network, vars: &[Var]) -> Step<Vec<Var>> {
    let open: Vec<Var> = vars.iter().copied().filter(|it| !it.is_fixed(&net.terms.heap)).collect();
    require(open.iter().collect::<FxHashSet<_>>().len() == open.len()).map(|()| open)
}

fn start(net: &mut Network, kind: Kind, event: Event, vars: &[Var]) {
    let args: Vec<Cell> = vars.iter().map(|var| var.cell()).collect();
    net.start(kind, &args, event, vars.iter().copied());
}

/// One of the variables of an `all_different/1` has been `fixed`.
#[inline]
pub fn take_value(net: &mut Network, propagator: Propagator, fixed: Var) -> Step {
    let (small, length) =
        (fixed.small_value(&net.terms.heap), propagator.args(&net.terms.heap).len());
    net.terms.work += length as u64;
    for index in 0..length {
        let var = propagator.var(&net.terms.heap, index);
        match small {
            _ if var == fixed => {}
            Some(value) => net.remove(var, value)?,
            None => net.exclude(var, &fixed.bounds(net.terms).0)?,
        }
    }
    Ok(())
}

/// Leaves only the values that are part of some solution (Régin 1994).
///
/// It first gives each variable a value of its own, its *match*. `X` can take the match of `Y` if
/// `Y` can move on in its turn: along a chain that ends at a value that nobody has, or round a
/// cycle that comes back to `X`.
pub fn run_distinct(net: &mut Network, propagator: Propagator) -> Step {
    let mut vars = propagator.vars(&net.terms.heap, 0);
    vars.retain(|var| !var.is_fixed(&net.terms.heap));
    if vars.len() <= 2 {
        return net.kill(propagator);
    }
    // A variable with a value for each of the others and one more can always move. So only the
    // rest are matched, and a huge domain costs nothing.
    let count = Small(vars.len() as i64);
    let (tight, loose): (Vec<Var>, Vec<Var>) =
        vars.iter().partition(|it| it.size(net.terms) < count);
    let (mut values, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut number = |value: Int| {
        *numbers.entry(value).or_insert_with_key(|value| {
            values.push(value.clone());
            values.len() - 1
        })
    };
    let options: Vec<Vec<usize>> =
        tight.iter().map(|var| var.domain(net.terms).values().map(&mut number).collect()).collect();
    net.terms.work += options.iter().map(Vec::len).sum::<usize>() as u64;
    let owners = matching(&options, values.len()).ok_or(Failure)?;

    // One more node stands for the values that nobody has. Whoever reaches it can move, and since
    // it leads to every variable, those are just the variables in its component.
    let free = tight.len();
    let owner = |value: usize| owners[value].unwrap_or(free);
    let mut graph: Vec<Vec<usize>> =
        options.iter().map(|values| values.iter().map(|&it| owner(it)).collect()).collect();
    graph.push((0..free).collect());
    let mut component = vec![0; free + 1];
    for (number, members) in components(&graph).iter().enumerate() {
        members.iter().for_each(|&member| component[member] = number);
    }
    for (node, (&var, options)) in tight.iter().zip(&options).enumerate() {
        for &value in options.iter().filter(|&&it| component[owner(it)] != component[node]) {
            net.exclude(var, &values[value])?;
        }
    }
    for value in (0..values.len()).filter(|&it| component[owner(it)] != component[free]) {
        loose.iter().try_for_each(|&var| net.exclude(var, &values[value]))?;
    }
    Ok(())
}

/// Gives each variable one of its `options`, and returns the owner of each value.
fn matching(options: &[Vec<usize>], values: usize) -> Option<Vec<Option<usize>>> {
    let (mut owners, mut matches) = (vec![None; values], vec![None; options.len()]);
    // For each value: the search that last reached it, and the variable from which it did.
    let (mut reached, mut queue) = (vec![(usize::MAX, 0); values], Vec::new());
    for start in 0..options.len() {
        queue.clear();
        queue.push(start);
        let (mut visited, mut free) = (0, None);
        while free.is_none() {
            let var = *queue.get(visited)?;
            visited += 1;
            for &value in &options[var] {
                if reached[value].0 != start {
                    reached[value] = (start, var);
                    let Some(owner) = owners[value] else {
                        free = Some(value);
                        break;
                    };
                    queue.push(owner);
                }
            }
        }
        // Each variable on the way takes the value that it reached, and frees its own.
        while let Some(value) = free {
            let var = reached[value].1;
            owners[value] = Some(var);
            free = matches[var].replace(value);
        }
    }
    Some(owners)
}

/// Variable `n` is the successor of node `n`. Every node must still be able to reach every other.
pub fn run_circuit(net: &mut Network, propagator: Propagator) -> Step {
    let successors = |var: &Var| -> Vec<usize> {
        var.domain(net.terms).values().filter_map(|it| Some(it.small()? as usize - 1)).collect()
    };
    let graph: Vec<_> = propagator.vars(&net.terms.heap, 0).iter().map(successors).collect();
    net.terms.work += graph.iter().map(Vec::len).sum::<usize>() as u64;
    require(components(&graph).len() <= 1)
}
