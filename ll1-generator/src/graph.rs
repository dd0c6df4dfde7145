//! Algorithms on graphs given as lists of successors. None recurses, since users size the graphs.

use crate::ids::Id;

/// A node on the path of a depth-first search.
struct Visit {
    node: usize,
    next_edge: usize,
    number: usize,
}

/// The strongly connected components, each after all that it can reach (Tarjan), in linear time.
pub fn components<N: Id>(edges: &[Vec<N>]) -> Vec<Vec<N>> {
    const DONE: usize = usize::MAX;
    // For each node, the least number that it is known to reach; 0 before its visit.
    let mut low: Vec<usize> = vec![0; edges.len()];
    let mut count = 0;
    let mut open: Vec<N> = Vec::new();
    let mut found: Vec<Vec<N>> = Vec::new();
    for root in 0..edges.len() {
        let mut path: Vec<Visit> = Vec::new();
        let mut next = (low[root] == 0).then_some(root);
        loop {
            if let Some(node) = next.take() {
                count += 1;
                low[node] = count;
                open.push(N::new(node));
                path.push(Visit {
                    node,
                    next_edge: 0,
                    number: count,
                });
            }
            let Some(Visit {
                node,
                next_edge,
                number,
            }) = path.last_mut()
            else {
                break;
            };
            match edges[*node].get(*next_edge) {
                Some(target) if low[target.index()] == 0 => next = Some(target.index()),
                Some(target) => {
                    low[*node] = low[*node].min(low[target.index()]);
                    *next_edge += 1;
                }
                None => {
                    if low[*node] == *number {
                        let start = open
                            .iter()
                            .rposition(|member| member.index() == *node)
                            .unwrap_or(0);
                        let mut component = open.split_off(start);
                        component
                            .iter()
                            .for_each(|member| low[member.index()] = DONE);
                        component.sort_unstable();
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

/// The components that hold a cycle.
pub fn cycles<N: Id>(edges: &[Vec<N>]) -> Vec<Vec<N>> {
    let mut found = components(edges);
    found.retain(|members| members.len() > 1 || edges[members[0].index()].contains(&members[0]));
    found
}

/// For each node, whether a root leads to it.
pub fn reachable<N: Id>(edges: &[Vec<N>], roots: impl IntoIterator<Item = N>) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    let mut work: Vec<N> = roots.into_iter().collect();
    while let Some(node) = work.pop() {
        if !std::mem::replace(&mut seen[node.index()], true) {
            work.extend_from_slice(&edges[node.index()]);
        }
    }
    seen
}

pub fn reversed<N: Id>(edges: &[Vec<N>]) -> Vec<Vec<N>> {
    let mut sources = vec![Vec::new(); edges.len()];
    for (source, targets) in edges.iter().enumerate() {
        targets
            .iter()
            .for_each(|target| sources[target.index()].push(N::new(source)));
    }
    sources
}

/// A shortest way of at least one edge from `start` to a goal, with both ends.
pub fn shortest_path<N: Id>(
    edges: &[Vec<N>],
    start: N,
    is_goal: impl Fn(N) -> bool,
) -> Option<Vec<N>> {
    let mut came_from: Vec<Option<N>> = vec![None; edges.len()];
    let mut queue = std::collections::VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &target in &edges[node.index()] {
            if is_goal(target) {
                let back = std::iter::successors(Some(node), |node| came_from[node.index()]);
                let mut path: Vec<N> = [target].into_iter().chain(back).collect();
                path.reverse();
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
