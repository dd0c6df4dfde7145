//! Moves each DEDENT of a tree in front of the trivia before it.
//!
//! The scanner knows that a block has ended only when it meets the next line's first token. So it
//! gives the DEDENT there, after any comments and empty lines. Those belong to what follows, and not
//! to the block. Since a DEDENT is empty, moving it changes no text:
//!
//! ```text
//! scanned:  b NEWLINE "# about c" "\n" DEDENT c
//! tree:     b NEWLINE DEDENT "# about c" "\n" c
//! ```

use super::branches::Branches;
use super::labels::Labels;
use alloc::vec::Vec;
use core::ops::Range;
use ll1_format::TokenId;
use ll1_runtime::scanning::{Leaf, Role};

/// Some DEDENTs in a row, and the trivia that they move over.
struct Move {
    dedents: Range<usize>,
    trivia_count: usize,
}

/// Moves the leaves that are the token `dedent`, and corrects all that refers to them.
pub(super) fn move_dedents(
    dedent: TokenId,
    leaves: &mut [Leaf],
    branches: &mut Branches,
    labels: &mut Labels,
) {
    let moves = find_moves(dedent, leaves);
    if moves.is_empty() {
        return;
    }
    // No branch starts or ends with trivia, and no trivia has a label.
    let new_index = |index: u32| {
        let old = index as usize;
        if leaves.get(old).is_none_or(|leaf| leaf.token != dedent) {
            return index;
        }
        match moves.get(moves.partition_point(|earlier| earlier.dedents.end <= old)) {
            Some(found) if found.dedents.contains(&old) => index - found.trivia_count as u32,
            _ => index,
        }
    };
    branches.renumber_leaves(new_index);
    labels.renumber_leaves(new_index);

    for Move {
        dedents,
        trivia_count,
    } in moves
    {
        let affected = &mut leaves[dedents.start - trivia_count..dedents.end];
        let start = affected[0].start;
        affected.rotate_left(trivia_count);
        for leaf in &mut affected[..dedents.len()] {
            leaf.start = start;
        }
    }
}

fn find_moves(dedent: TokenId, leaves: &[Leaf]) -> Vec<Move> {
    let is_dedent = |leaf: &Leaf| leaf.token == dedent && leaf.is_significant();
    let mut moves = Vec::new();
    let mut from = 0;
    while let Some(distance) = leaves[from..].iter().position(is_dedent) {
        let start = from + distance;
        let dedents = leaves[start..].iter().take_while(|leaf| is_dedent(leaf));
        let end = start + dedents.count();
        let before = leaves[from..start].iter().rev();
        let trivia_count = before.take_while(|leaf| leaf.role == Role::Skipped).count();
        if trivia_count > 0 {
            moves.push(Move {
                dedents: start..end,
                trivia_count,
            });
        }
        from = end;
    }
    moves
}
