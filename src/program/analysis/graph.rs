//! Strongly connected components (Tarjan 1972), with an explicit stack.
//!
//! A depth-first search puts each node on the stack `open` as it enters it, and notes the lowest place
//! on that stack that the node can reach. If on leaving a node that is its own place, nothing above it
//! leads further down. It and the nodes above it are then one component, and come off together.

/// The components of the graph in which node `n` has the edges `successors[n]`.
/// Each comes after all those that it can reach.
pub fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNVISITED: usize = 0;
    const ASSIGNED: usize = usize::MAX;
    // For a node on `open`: the lowest place there, from 1, that it is known to reach.
    let mut low = vec![UNVISITED; successors.len()];
    let (mut found, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..successors.len() {
        let mut entering = (low[root] == UNVISITED).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                low[node] = open.len();
                path.push((node, open.len(), successors[node].iter()));
            }
            let Some((node, place, edges)) = path.last_mut() else { break };
            let (node, place) = (*node, *place);
            match edges.next() {
                Some(&next) if low[next] == UNVISITED => entering = Some(next),
                Some(&next) => low[node] = low[node].min(low[next]),
                None => {
                    path.pop();
                    if low[node] == place {
                        let component = open.split_off(place - 1);
                        component.iter().for_each(|&member| low[member] = ASSIGNED);
                        found.push(component);
                    } else if let Some(&(parent, ..)) = path.last() {
                        low[parent] = low[parent].min(low[node]);
                    }
                }
            }
        }
    }
    found
}

/// Whether each node lies on a cycle.
pub fn on_cycles(successors: &[Vec<usize>]) -> Vec<bool> {
    let mut cyclic: Vec<bool> =
        successors.iter().enumerate().map(|(node, next)| next.contains(&node)).collect();
    for component in components(successors).into_iter().filter(|component| component.len() > 1) {
        component.into_iter().for_each(|node| cyclic[node] = true);
    }
    cyclic
}

/// Which of `count` nodes can be derived by `rules`, each a head and the nodes that it needs.
pub fn derivable(count: usize, rules: &[(usize, Vec<usize>)]) -> Vec<bool> {
    let mut missing: Vec<usize> = rules.iter().map(|(_, body)| body.len()).collect();
    let mut users = vec![Vec::new(); count];
    for (number, (_, body)) in rules.iter().enumerate() {
        body.iter().for_each(|&node| users[node].push(number));
    }
    let mut derived = vec![false; count];
    let mut ready: Vec<usize> = (0..rules.len()).filter(|&rule| missing[rule] == 0).collect();
    while let Some(head) = ready.pop().map(|rule| rules[rule].0) {
        derived[head] = true;
        for user in std::mem::take(&mut users[head]) {
            missing[user] -= 1;
            ready.extend((missing[user] == 0).then_some(user));
        }
    }
    derived
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn callees_come_first() {
        let graph = [vec![1], vec![2, 3], vec![1], vec![3], vec![0]];
        assert_eq!(components(&graph), [vec![3], vec![1, 2], vec![0], vec![4]]);
        assert_eq!(on_cycles(&graph), [false, true, true, true, false]);
    }
}
