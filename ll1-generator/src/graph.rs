//! Algorithms on graphs given as lists of successors. None recurses, since users size the graphs.

/// The strongly connected components, each after all that it can reach (Tarjan), in linear time.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    let (mut low, mut count) = (vec![0; edges.len()], 0);
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for root in 0..edges.len() {
        // A node, its next edge, and its number.
        let mut path: Vec<(usize, usize, usize)> = Vec::new();
        let mut next = (low[root] == 0).then_some(root);
        loop {
            if let Some(node) = next.take() {
                count += 1;
                low[node] = count;
                open.push(node);
                path.push((node, 0, count));
            }
            let Some((node, edge, number)) = path.last_mut() else { break };
            match edges[*node].get(*edge) {
                Some(&target) if low[target] == 0 => next = Some(target),
                Some(&target) => {
                    low[*node] = low[*node].min(low[target]);
                    *edge += 1;
                }
                None => {
                    if low[*node] == *number {
                        let start = open.iter().rposition(|member| member == node).unwrap_or(0);
                        let mut component = open.split_off(start);
                        component.iter().for_each(|&member| low[member] = DONE);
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
pub fn cycles(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut found = components(edges);
    found.retain(|members| members.len() > 1 || edges[members[0]].contains(&members[0]));
    found
}

/// For each node, whether a root leads to it.
pub fn reachable(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    let mut work: Vec<usize> = roots.into_iter().collect();
    while let Some(node) = work.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            work.extend_from_slice(&edges[node]);
        }
    }
    seen
}

pub fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut sources = vec![Vec::new(); edges.len()];
    for (source, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&target| sources[target].push(source));
    }
    sources
}

/// A shortest way of at least one edge from `start` to a goal, with both ends.
pub fn shortest_path(
    edges: &[Vec<usize>],
    start: usize,
    is_goal: impl Fn(usize) -> bool,
) -> Option<Vec<usize>> {
    let mut came_from = vec![usize::MAX; edges.len()];
    let (mut queue, mut done) = (vec![start], 0);
    while let Some(&node) = queue.get(done) {
        done += 1;
        for &target in &edges[node] {
            if is_goal(target) {
                let back =
                    std::iter::successors(Some(node), |&node| (node != start).then(|| came_from[node]));
                let mut path: Vec<usize> = [target].into_iter().chain(back).collect();
                path.reverse();
                return Some(path);
            }
            if came_from[target] == usize::MAX && target != start {
                came_from[target] = node;
                queue.push(target);
            }
        }
    }
    None
}
