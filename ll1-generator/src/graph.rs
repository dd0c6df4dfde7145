//! Algorithms on directed graphs.
//!
//! A graph is given as `edges`, where `edges[n]` lists the successors of the node `n`. Each
//! algorithm takes about linear time, and none recurses, since users decide how large a graph is.

use crate::ids::Id;
use std::collections::VecDeque;

/// The strongly connected components. Each is sorted, and comes after all that it can reach.
///
/// For the edges 0 → 1, 1 → 2 and 2 → 1 they are `[1, 2]` and then `[0]`.
pub fn components<N: Id>(edges: &[Vec<N>]) -> Vec<Vec<N>> {
    let mut search = ComponentSearch {
        edges,
        low_links: vec![UNVISITED; edges.len()],
        visited_count: 0,
        path: Vec::new(),
        unassigned: Vec::new(),
        components: Vec::new(),
    };
    for root in 0..edges.len() {
        if search.low_links[root] == UNVISITED {
            search.search_from(root);
        }
    }
    search.components
}

/// The low link of a node that the search has not reached.
const UNVISITED: usize = 0;
/// The low link of a node whose component is complete. It can lower no other node's low link.
const ASSIGNED: usize = usize::MAX;

/// The state of Tarjan's algorithm, with an explicit stack in place of recursion.
///
/// A depth-first search numbers the nodes from 1 as it reaches them. A node's low link is the least
/// number that it is known to reach. If that is still its own number when the search leaves it, the
/// node forms a component with all unassigned nodes that were reached after it.
struct ComponentSearch<'a, N> {
    edges: &'a [Vec<N>],
    low_links: Vec<usize>,
    visited_count: usize,
    /// The nodes from the root to the current node.
    path: Vec<Visit>,
    /// The visited nodes that are in no component yet, in the order in which they were reached.
    unassigned: Vec<N>,
    components: Vec<Vec<N>>,
}

/// A node on the path of the depth-first search.
struct Visit {
    node: usize,
    /// The number that the node got when it was reached.
    number: usize,
    /// The index of the first of its edges that has not been dealt with.
    next_edge: usize,
}

impl<N: Id> ComponentSearch<'_, N> {
    fn search_from(&mut self, root: usize) {
        self.enter(root);
        while let Some(visit) = self.path.last_mut() {
            let node = visit.node;
            let Some(target) = self.edges[node].get(visit.next_edge) else {
                if self.low_links[node] == visit.number {
                    self.complete_component(node);
                }
                self.path.pop();
                continue;
            };
            let target = target.index();
            if self.low_links[target] == UNVISITED {
                // The search comes back to this edge when it has left the target.
                self.enter(target);
            } else {
                self.low_links[node] = self.low_links[node].min(self.low_links[target]);
                visit.next_edge += 1;
            }
        }
    }

    fn enter(&mut self, node: usize) {
        self.visited_count += 1;
        self.low_links[node] = self.visited_count;
        self.unassigned.push(N::new(node));
        self.path.push(Visit {
            node,
            number: self.visited_count,
            next_edge: 0,
        });
    }

    /// Makes a component of `first` and the unassigned nodes that were reached after it.
    fn complete_component(&mut self, first: usize) {
        let mut component = Vec::new();
        while let Some(member) = self.unassigned.pop() {
            self.low_links[member.index()] = ASSIGNED;
            component.push(member);
            if member.index() == first {
                break;
            }
        }
        component.sort_unstable();
        self.components.push(component);
    }
}

/// The components that hold a cycle: those with several nodes, or with an edge from a node to
/// itself.
pub fn cycles<N: Id>(edges: &[Vec<N>]) -> Vec<Vec<N>> {
    let mut cyclic = components(edges);
    cyclic.retain(|members| match members[..] {
        [only] => edges[only.index()].contains(&only),
        _ => true,
    });
    cyclic
}

/// For each node, whether it is one of `roots` or a path leads to it from one of them.
pub fn reachable<N: Id>(edges: &[Vec<N>], roots: impl IntoIterator<Item = N>) -> Vec<bool> {
    let mut is_reached = vec![false; edges.len()];
    let mut pending: Vec<N> = roots.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !is_reached[node.index()] {
            is_reached[node.index()] = true;
            pending.extend_from_slice(&edges[node.index()]);
        }
    }
    is_reached
}

/// The graph with every edge turned around.
pub fn reversed<N: Id>(edges: &[Vec<N>]) -> Vec<Vec<N>> {
    let mut predecessors = vec![Vec::new(); edges.len()];
    for (source, targets) in edges.iter().enumerate() {
        for target in targets {
            predecessors[target.index()].push(N::new(source));
        }
    }
    predecessors
}

/// The nodes of a shortest path from `start` to a goal, including both ends.
///
/// The path has at least one edge. So if `start` is the only goal, this finds a shortest cycle.
pub fn shortest_path<N: Id>(
    edges: &[Vec<N>],
    start: N,
    is_goal: impl Fn(N) -> bool,
) -> Option<Vec<N>> {
    let mut came_from: Vec<Option<N>> = vec![None; edges.len()];
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &target in &edges[node.index()] {
            if is_goal(target) {
                let mut path = path_to(node, &came_from);
                path.push(target);
                return Some(path);
            }
            if came_from[target.index()].is_none() && target != start {
                came_from[target.index()] = Some(node);
                queue.push_back(target);
            }
        }
    }
    None
}

/// The path by which a breadth-first search got from its start to `end`.
fn path_to<N: Id>(end: N, came_from: &[Option<N>]) -> Vec<N> {
    let mut path = vec![end];
    let mut node = end;
    while let Some(previous) = came_from[node.index()] {
        path.push(previous);
        node = previous;
    }
    path.reverse();
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_those_that_they_reach() {
        let edges: [Vec<usize>; 5] = [vec![1], vec![2], vec![1, 3], vec![], vec![4, 0]];
        assert_eq!(components(&edges), [vec![3], vec![1, 2], vec![0], vec![4]]);
        assert_eq!(cycles(&edges), [vec![1, 2], vec![4]]);
        assert_eq!(
            shortest_path(&edges, 1, |node| node == 1),
            Some(vec![1, 2, 1])
        );
        assert_eq!(
            reachable(&reversed(&edges), [0]),
            [true, false, false, false, true]
        );
    }
}
