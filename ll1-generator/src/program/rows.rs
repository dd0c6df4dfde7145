//! Packs the sparse rows of all decisions into one table, by row displacement.
//!
//! Each row gets a *base*, and its cell for a token lies at the base plus the token's number. Rows may
//! overlap wherever only one of them has a cell. So a row with the tokens 0 and 4 at base 0 leaves room
//! for a row with the tokens 0 and 1 at base 1. A cell holds its token, and no two rows have the same
//! base, so a lookup can tell whether the cell that it finds is its own.

use crate::grammar::TokenId;
use ll1_format::Address;

/// The search for a row's base starts this many cells before the end of the table. That keeps the
/// time linear in the number of rows.
const SEARCHED_CELLS: usize = 64;

/// Where a decision goes on one token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub token: TokenId,
    pub target: Address,
}

/// Lays the rows over one another. Returns the table, and the base of each row.
pub fn overlay(rows: &[Vec<Cell>]) -> (Vec<Option<Cell>>, Vec<usize>) {
    let mut table = Table::default();
    let bases = rows.iter().map(|row| table.add(row)).collect();
    (table.cells, bases)
}

#[derive(Default)]
struct Table {
    cells: Vec<Option<Cell>>,
    /// For each index, whether some row has it as its base.
    is_base: Vec<bool>,
}

impl Table {
    /// Puts `row` in the first place near the end that has room for it, and returns its base.
    fn add(&mut self, row: &[Cell]) -> usize {
        let lowest_token = row.iter().map(|cell| cell.token.0).min().unwrap_or(0);
        let mut base = self
            .cells
            .len()
            .saturating_sub(lowest_token + SEARCHED_CELLS);
        while !self.has_room(row, base) {
            base += 1;
        }
        for &cell in row {
            set_growing(&mut self.cells, base + cell.token.0, Some(cell));
        }
        set_growing(&mut self.is_base, base, true);
        base
    }

    fn has_room(&self, row: &[Cell], base: usize) -> bool {
        let is_free = |cell: &Cell| !matches!(self.cells.get(base + cell.token.0), Some(Some(_)));
        self.is_base.get(base) != Some(&true) && row.iter().all(is_free)
    }
}

/// Sets an item of `list`, which is first made long enough.
fn set_growing<T: Default>(list: &mut Vec<T>, index: usize, item: T) {
    if list.len() <= index {
        list.resize_with(index + 1, T::default);
    }
    list[index] = item;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_share_room_and_keep_their_own_cells() {
        let row = |tokens: &[usize], target| {
            tokens
                .iter()
                .map(|&token| Cell {
                    token: TokenId(token),
                    target: Address(target),
                })
                .collect()
        };
        let rows: [Vec<Cell>; 3] = [row(&[0, 4], 1), row(&[0, 1], 2), row(&[1], 3)];
        let (cells, bases) = overlay(&rows);
        assert_eq!(cells.len(), 5);
        for (row, base) in rows.iter().zip(bases) {
            let found = (0..5).filter_map(|token| {
                (*cells.get(base + token)?).filter(|cell| cell.token.0 == token)
            });
            assert_eq!(found.collect::<Vec<_>>(), *row);
        }
    }
}
