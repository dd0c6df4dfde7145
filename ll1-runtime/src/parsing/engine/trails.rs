//! The choices that each thread has made, so that the winner's can be made again with actions.
//!
//! A trail runs from the start of a thread's frame, and holds the trails of the calls that have returned.
//! Where two threads meet, both trails are kept. Only on the winner's way is the earlier of the two picked.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use ll1_format::{Op, TokenId};

#[derive(Clone, Copy)]
pub enum Choice {
    Fork(Op),
    /// Among the rival candidates of the token at an offset, or at an index for tokens that are known.
    Candidate {
        position: usize,
        token: TokenId,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Trail(u32);

impl Trail {
    pub const EMPTY: Trail = Trail(0);
}

#[derive(Clone, Copy)]
enum Last {
    /// The lower rank is preferred.
    Choice(u16, Choice),
    Call(Trail),
    /// The node is the same as `before`, unless this other way is earlier.
    Or(Option<Trail>),
}

#[derive(Clone, Copy)]
struct Node {
    before: Trail,
    last: Last,
    /// Once it is resolved: the trail that it stands for, in which no `Or` is left.
    resolved: Option<Trail>,
    length: u32,
    /// A shorter trail, at such distances that any is reached in logarithmic time (Myers).
    jump: Trail,
}

#[derive(Default)]
pub(super) struct Trails {
    nodes: Vec<Node>,
    work: Vec<Trail>,
}

impl Trails {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.add(Trail::EMPTY, Last::Or(None));
        self.nodes[0].resolved = Some(Trail::EMPTY);
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.nodes.truncate(length);
    }

    fn node(&self, trail: Trail) -> &Node {
        &self.nodes[trail.0 as usize]
    }

    fn add(&mut self, before: Trail, last: Last) -> Trail {
        self.nodes.push(Node {
            before,
            last,
            resolved: None,
            length: 0,
            jump: Trail::EMPTY,
        });
        Trail(self.nodes.len() as u32 - 1)
    }

    pub fn choose(&mut self, before: Trail, rank: u16, choice: Choice) -> Trail {
        self.add(before, Last::Choice(rank, choice))
    }

    pub fn call(&mut self, before: Trail, inner: Trail) -> Trail {
        self.add(before, Last::Call(inner))
    }

    /// The same as `trail`, until another is joined to it.
    pub fn joinable(&mut self, trail: Trail) -> Trail {
        self.add(trail, Last::Or(None))
    }

    pub fn join(&mut self, joinable: Trail, other: Trail) {
        let Last::Or(known) = self.node(joinable).last else {
            return;
        };
        let others = known.map_or(other, |known| self.add(known, Last::Or(Some(other))));
        self.nodes[joinable.0 as usize].last = Last::Or(Some(others));
    }

    /// Puts the choices of `trail` at the front of `choices`.
    pub fn write_before(&mut self, trail: Trail, choices: &mut VecDeque<Choice>) {
        let mut next = Some(self.resolve(trail));
        while let Some(trail) = next.take().or_else(|| self.work.pop()) {
            let Node { before, last, .. } = *self.node(trail);
            match last {
                Last::Choice(_, choice) => {
                    choices.push_front(choice);
                    next = Some(before);
                }
                Last::Call(inner) => {
                    self.work.push(before);
                    next = Some(inner);
                }
                Last::Or(_) => {}
            }
        }
    }

    /// Picks the earlier way wherever `trail` has two, the innermost first.
    fn resolve(&mut self, trail: Trail) -> Trail {
        self.work.push(trail);
        while let Some(&top) = self.work.last() {
            let Node {
                before,
                last,
                resolved,
                ..
            } = *self.node(top);
            let other = match last {
                Last::Call(inner) | Last::Or(Some(inner)) => inner,
                _ => Trail::EMPTY,
            };
            match (
                resolved,
                self.node(before).resolved,
                self.node(other).resolved,
            ) {
                (Some(_), ..) => drop(self.work.pop()),
                (_, None, _) => self.work.push(before),
                (_, _, None) => self.work.push(other),
                (_, Some(before), Some(other)) => {
                    let resolved = match last {
                        Last::Or(Some(_)) if self.is_earlier(other, before) => other,
                        Last::Or(_) => before,
                        Last::Call(_) if other == Trail::EMPTY => before,
                        Last::Call(_) => self.link(top, before, Last::Call(other)),
                        Last::Choice(..) => self.link(top, before, last),
                    };
                    self.nodes[top.0 as usize].resolved = Some(resolved);
                }
            }
        }
        self.node(trail).resolved.unwrap_or(Trail::EMPTY)
    }

    fn link(&mut self, trail: Trail, before: Trail, last: Last) -> Trail {
        let parent = self.node(before);
        let (far, further) = (self.node(parent.jump), self.node(parent.jump).jump);
        let jump = if parent.length - far.length == far.length - self.node(further).length {
            further
        } else {
            before
        };
        self.nodes[trail.0 as usize] = Node {
            before,
            last,
            resolved: None,
            length: parent.length + 1,
            jump,
        };
        trail
    }

    fn shortened(&self, mut trail: Trail, length: u32) -> Trail {
        while self.node(trail).length > length {
            let Node { before, jump, .. } = *self.node(trail);
            trail = if self.node(jump).length >= length {
                jump
            } else {
                before
            };
        }
        trail
    }

    /// Whether `a` has the lower rank where two resolved trails from the same place first differ.
    fn is_earlier(&self, mut a: Trail, mut b: Trail) -> bool {
        loop {
            let length = self.node(a).length.min(self.node(b).length);
            (a, b) = (self.shortened(a, length), self.shortened(b, length));
            while self.node(a).before != self.node(b).before {
                let (x, y) = (self.node(a), self.node(b));
                (a, b) = if x.jump == y.jump {
                    (x.before, y.before)
                } else {
                    (x.jump, y.jump)
                };
            }
            match (self.node(a).last, self.node(b).last) {
                (Last::Call(x), Last::Call(y)) if a != b => (a, b) = (x, y),
                (Last::Choice(x, _), Last::Choice(y, _)) => return x < y,
                _ => return false,
            }
        }
    }
}
