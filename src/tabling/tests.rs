//! The scheduler, driven with no machine, on random graphs of dependencies.
//!
//! The client here is tiny. Node n's table has the solution n, and all the solutions of the nodes
//! that it calls. Some calls collect, as `findall/3` does, and so must pull. The model is plain
//! reachability: two nodes are in one SCC if each reaches the other.

use std::collections::{BTreeSet, VecDeque};

use fastrand::Rng;

use super::{
    Consumer, Demand, Ending, Grace, Key, Pull, Reply, Source, Status, TableId, Tabling, Task, Use,
};
use crate::program::PredId;
use crate::term::Cell;

#[derive(Clone, Copy, Debug)]
struct Call {
    callee: usize,
    collects: bool,
}

/// The calls of each node, in order.
type Graph = Vec<Vec<Call>>;

fn reachable(graph: &Graph, from: usize) -> BTreeSet<usize> {
    let (mut found, mut todo) = (BTreeSet::new(), vec![from]);
    while let Some(node) = todo.pop() {
        if found.insert(node) {
            todo.extend(graph[node].iter().map(|call| call.callee));
        }
    }
    found
}

/// Whether some node that `from` reaches collects from its own SCC.
fn is_unstratified(graph: &Graph, from: usize) -> bool {
    reachable(graph, from).into_iter().any(|node| {
        graph[node]
            .iter()
            .any(|call| call.collects && reachable(graph, call.callee).contains(&node))
    })
}

#[derive(Debug, PartialEq)]
struct Unstratified;

/// The calls that a table's task has yet to make.
struct Unfinished(TableId, VecDeque<Call>);

struct Client<'a> {
    graph: &'a Graph,
    tabling: Tabling,
    now: u64,
    /// How long a pull may take. A short one has tasks paused, and tables parked.
    slice: u64,
    grace: u64,
    /// How often each node has been resolved, and each solution returned to a caller.
    generated: Vec<usize>,
    returned: usize,
}

impl Client<'_> {
    fn table(&mut self, node: usize, caller: Option<TableId>) -> TableId {
        let (pred, tables) = (PredId(node as u32), &mut self.tabling.tables);
        let known = tables.find(pred, &[]);
        known.unwrap_or_else(|| tables.create(pred, Key::new(), 1, Source::Program, caller))
    }

    fn node(&self, table: TableId) -> usize {
        self.tabling.tables[table].pred.0 as usize
    }

    fn solutions(&self, table: TableId) -> BTreeSet<usize> {
        let solutions = &self.tabling.tables[table].solutions;
        solutions.rows().map(|row| solutions.row(row)[0].address()).collect()
    }

    fn add(&mut self, table: TableId, value: Cell) {
        assert!(!self.tabling.tables[table].is_complete(), "a complete table gained a solution");
        if self.tabling.tables[table].solutions.insert(&[value]).is_some() {
            self.tabling.wake_consumers(table, self.now);
        }
    }

    fn read(&mut self, table: TableId, rows: std::ops::Range<u32>, caller: Option<TableId>) {
        for row in rows {
            let value = self.tabling.tables[table].solutions.row(row)[0];
            if let Some(caller) = caller {
                self.returned += 1;
                self.add(caller, value);
            }
        }
    }

    fn call(
        &mut self,
        table: TableId,
        caller: Option<TableId>,
        usage: Use,
    ) -> Result<(), Unstratified> {
        let (mut next, mut ending) = (0, None);
        loop {
            match self.tabling.reply(
                Demand { table, next, ending: ending.take(), caller },
                self.now,
                |_| usage,
            ) {
                Reply::Read(rows) => {
                    self.read(table, rows, caller);
                    return Ok(());
                }
                Reply::Stream(rows) => {
                    next = rows.end;
                    self.read(table, rows, caller);
                }
                Reply::Pull(purpose) => {
                    let (deadline, most_extension) = (self.now + self.slice, self.slice);
                    ending = Some(self.pull(Pull {
                        table,
                        caller,
                        purpose,
                        deadline,
                        most_extension,
                        grace: Grace::new(self.now, self.grace),
                    })?);
                }
                Reply::Suspend | Reply::SuspendAnyway => {
                    self.tabling.suspend(Consumer {
                        owner: caller.expect("a query is never stored"),
                        table,
                        frame: Cell::NIL,
                        residue: Cell::NIL,
                        cursor: next,
                        node: None,
                        delay_list: Vec::new(),
                        since: self.now,
                    });
                    return Ok(());
                }
                Reply::Unstratified { .. } => return Err(Unstratified),
            }
        }
    }

    fn pull(&mut self, pull: Pull) -> Result<Ending, Unstratified> {
        let mut first = self.tabling.start_pull(pull);
        loop {
            let task = first.take().map_or_else(|| self.tabling.next_task(self.now, |_| false), Ok);
            self.now += 1;
            match task {
                Ok(Task::Generate(table)) => {
                    let node = self.node(table);
                    self.generated[node] += 1;
                    self.add(table, Cell::count(node));
                    self.work_on(Unfinished(table, self.graph[node].iter().copied().collect()))?;
                }
                Ok(Task::Resume(id)) => {
                    let Consumer { owner, table, cursor, .. } = self.tabling.resume(id);
                    self.read(
                        table,
                        cursor..self.tabling.tables[table].solutions.len(),
                        Some(owner),
                    );
                }
                Ok(Task::Continue(task)) => self.work_on(*task.downcast().unwrap())?,
                Err(ending) => {
                    assert_eq!(
                        ending == Ending::Complete,
                        self.tabling.tables[pull.table].is_complete()
                    );
                    self.check_completion();
                    return Ok(ending);
                }
            }
        }
    }

    fn work_on(&mut self, Unfinished(table, mut calls): Unfinished) -> Result<(), Unstratified> {
        while let Some(call) = calls.pop_front() {
            let callee = self.table(call.callee, Some(table));
            self.call(callee, Some(table), if call.collects { Use::Aggregate } else { Use::All })?;
            self.now += 1;
            if !calls.is_empty() && self.tabling.is_overdue(self.now) {
                self.tabling.pause(table, Box::new(Unfinished(table, calls)), self.now);
                break;
            }
        }
        Ok(())
    }

    /// A complete table has all its solutions, and so has all that it reaches. It follows that the
    /// tables of an SCC are completed together.
    fn check_completion(&self) {
        let complete = || self.tabling.tables.all().filter(|(_, table)| table.is_complete());
        let nodes: BTreeSet<usize> = complete().map(|(id, _)| self.node(id)).collect();
        for (id, _) in complete() {
            let expected = reachable(self.graph, self.node(id));
            assert_eq!(self.solutions(id), expected, "{:?}", self.graph);
            assert!(expected.is_subset(&nodes), "{:?}", self.graph);
        }
    }
}

fn random_graph(rng: &mut Rng) -> Graph {
    let (size, collecting) = (rng.usize(1..14), rng.choice([0, 1, 4]).unwrap());
    // Calls that mostly lead forwards make many small SCCs, where others make one large one.
    let backwards = rng.choice([0, 1, 3, 10]).unwrap();
    let calls = |node: usize| {
        let call = |_| {
            let first = if rng.u8(0..10) < backwards { 0 } else { node + 1 };
            let callee = (first < size).then(|| rng.usize(first..size))?;
            Some(Call { callee, collects: rng.u8(0..10) < collecting })
        };
        (0..node % 2 + 2).filter_map(call).collect()
    };
    (0..size).map(calls).collect()
}

#[test]
fn tables_complete_with_their_sccs_and_each_consumer_has_each_solution_once() {
    let (mut stratified, mut unstratified) = (0, 0);
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let graph = &random_graph(&mut rng);
        let (slice, generated) = (rng.choice([1, 3, 10, 1000]).unwrap(), vec![0; graph.len()]);
        let (tabling, grace) = (Tabling::default(), rng.choice([0, 0, 4]).unwrap());
        let mut client = Client { graph, tabling, now: 0, slice, grace, generated, returned: 0 };
        let mut asked = BTreeSet::new();
        for node in [rng.usize(..graph.len()), 0] {
            let table = client.table(node, None);
            if client.call(table, None, Use::Query) == Err(Unstratified) {
                assert!(is_unstratified(graph, node), "seed {seed}: {graph:?}");
                unstratified += 1;
                break;
            }
            assert!(!is_unstratified(graph, node), "seed {seed}: {graph:?}");
            assert_eq!(
                (client.tabling.tables[table].status, client.tabling.depth()),
                (Status::Complete, 0)
            );

            asked.extend(reachable(graph, node));
            let once: Vec<usize> = (0..graph.len()).map(|it| asked.contains(&it).into()).collect();
            assert_eq!(client.generated, once, "seed {seed}: {graph:?}");
            let calls = asked.iter().flat_map(|&node| &graph[node]);
            let returns: usize = calls.map(|call| reachable(graph, call.callee).len()).sum();
            assert_eq!(client.returned, returns, "seed {seed}: {graph:?}");
            stratified += 1;
        }
    }
    assert!(stratified > 1000 && unstratified > 100, "{stratified}, {unstratified}");
}
