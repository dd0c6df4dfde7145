//! Solves constraints of the form "this set includes that set", of which FIRST and FOLLOW are made.
//!
//! The constraints are the edges of a graph. The nodes of a strongly connected component all end
//! up with the same set, and a component is visited after all those that it leads to. So one union
//! for each node and each edge is enough.

use super::TokenSet;
use crate::graph;
use crate::ids::Id;

/// Adds to the set of each node the sets of all the nodes that it leads to by `edges`.
pub fn propagate<N: Id>(sets: &mut [TokenSet], edges: &[Vec<N>]) {
    for members in graph::components(edges) {
        let mut union = sets[members[0].index()].clone();
        for member in &members {
            union.add(&sets[member.index()]);
            for target in &edges[member.index()] {
                union.add(&sets[target.index()]);
            }
        }
        for member in &members {
            sets[member.index()].clone_from(&union);
        }
    }
}
