//! Finds the calls through which a shortest sentence reaches a given nonterminal, if need be with
//! a given token right after that nonterminal.
//!
//! Dijkstra's algorithm runs from the nonterminal up through its callers until it reaches a root. A
//! call costs the shortest text before it plus the shortest text after it. Each nonterminal is two
//! nodes of the graph: one where the token has yet to be placed, and one where it has been placed.
//! Each call in the grammar adds at most three queue entries.
//!
//! Take `s = a "x" | "(" b "y"; b = a;` and the nonterminal `a`. Its shortest context is the call
//! in `a "x"`. If `"y"` has to follow, the search goes up through `b`, where nothing comes after
//! `a`, and places the token in `"(" b "y"`.

use super::search::{Search, StartingWith};
use crate::collections::Queue;
use crate::grammar::NonterminalId;
use crate::sets::Position;
use crate::sets::shortest::sum;

/// The way from a root of the grammar to a nonterminal.
pub struct Context {
    /// The calls that lead to the nonterminal, the innermost first.
    pub calls: Vec<Position>,
    /// If a token has to follow, the index of the call after which the token comes. For the end of
    /// the input, which comes after the root, this is `calls.len()`.
    pub followed_call: Option<usize>,
}

/// A node of the graph that is searched.
#[derive(Clone, Copy)]
struct Node {
    nonterminal: NonterminalId,
    /// Whether the token has yet to be placed after the nonterminal.
    needs_token: bool,
}

impl Node {
    /// Numbers the nodes from 0, two for each nonterminal.
    fn index(self) -> usize {
        2 * self.nonterminal.0 + usize::from(self.needs_token)
    }
}

/// How the search came to a node: from `callee`, through a `call` in the node's nonterminal.
#[derive(Clone, Copy)]
struct Edge {
    callee: Node,
    call: Position,
}

/// An entry of the queue.
struct Arrival {
    node: Node,
    /// `None` for the node at which the search begins.
    edge: Option<Edge>,
}

impl Search<'_> {
    /// Finds the context of `target` in a shortest sentence. With a `follower`, only sentences
    /// count in which the follower's token comes right after `target`.
    pub fn context(
        &self,
        target: NonterminalId,
        follower: Option<&StartingWith<'_>>,
    ) -> Option<Context> {
        let token_is_end = follower.is_some_and(|follower| follower.token == self.roots.end);
        let node_count = 2 * self.bnf.len();
        let mut is_settled = vec![false; node_count];
        let mut came_by: Vec<Option<Edge>> = vec![None; node_count];
        let mut queue = Queue::new();
        let node = Node {
            nonterminal: target,
            needs_token: follower.is_some(),
        };
        queue.push(0, Arrival { node, edge: None });

        while let Some((length, Arrival { node, edge })) = queue.pop() {
            if is_settled[node.index()] {
                continue;
            }
            is_settled[node.index()] = true;
            came_by[node.index()] = edge;
            // Only the end of the input can follow a root.
            if (!node.needs_token || token_is_end) && self.is_root(node.nonterminal) {
                return Some(trace_back(node, &came_by));
            }
            self.enqueue_callers(node, length, follower, &mut queue);
        }
        None
    }

    /// Whether a derivation can begin at `id`. A rule that no start symbol uses is a root of its
    /// own.
    fn is_root(&self, id: NonterminalId) -> bool {
        if self.sets.is_used[id] {
            self.roots.starts.contains(&id)
        } else {
            self.roots.unused.contains(&id)
        }
    }

    /// Adds the callers of `callee` to the queue. The context found so far has `length` tokens.
    fn enqueue_callers(
        &self,
        callee: Node,
        length: usize,
        follower: Option<&StartingWith<'_>>,
        queue: &mut Queue<Arrival>,
    ) {
        for &call in &self.uses[callee.nonterminal] {
            let length = sum(length, self.shortest.length(self.before(call)));
            let after = self.after(call);
            let arrival_at = |node: Node| Arrival {
                node,
                edge: Some(Edge { callee, call }),
            };
            let satisfied = Node {
                nonterminal: call.nonterminal,
                needs_token: false,
            };
            match follower {
                Some(follower) if callee.needs_token => {
                    // Either the symbols after the call start with the token…
                    if let Some(lead) = follower.lead(after) {
                        queue.push(sum(length, lead.length), arrival_at(satisfied));
                    }
                    // …or they match nothing, and the token has to follow the caller.
                    if self.sets.firsts.is_nullable(after) {
                        let waiting = Node {
                            nonterminal: call.nonterminal,
                            needs_token: true,
                        };
                        queue.push(length, arrival_at(waiting));
                    }
                }
                _ => {
                    let length = sum(length, self.shortest.length(after));
                    queue.push(length, arrival_at(satisfied));
                }
            }
        }
    }
}

/// Follows the edges from `root` back to the node at which the search began.
fn trace_back(root: Node, came_by: &[Option<Edge>]) -> Context {
    let mut edges = Vec::new();
    let mut node = root;
    while let Some(edge) = came_by[node.index()] {
        edges.push(edge);
        node = edge.callee;
    }
    edges.reverse();
    let followed_call = if root.needs_token {
        Some(edges.len())
    } else {
        edges.iter().rposition(|edge| edge.callee.needs_token)
    };
    Context {
        calls: edges.iter().map(|edge| edge.call).collect(),
        followed_call,
    }
}
