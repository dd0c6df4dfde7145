//! Packs the sparse rows of all decisions into one table, by row displacement.

use crate::grammar::TokenId;
use ll1_format::Address;

/// How many of the last bases are tried for a row before it goes to the end.
const TRIES: usize = 64;

/// Where a decision goes on one token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub token: TokenId,
    pub target: Address,
}

/// Lays the rows over one another, and gives the base of each. No two have the same, so a cell's
/// token tells whose it is.
pub fn overlay(rows: &[Vec<Cell>]) -> (Vec<Option<Cell>>, Vec<usize>) {
    let mut cells: Vec<Option<Cell>> = Vec::new();
    let mut bases: Vec<usize> = Vec::new();
    let mut is_base: Vec<bool> = Vec::new();
    for row in rows {
        let lowest = row.iter().map(|cell| cell.token.0).min().unwrap_or(0);
        let fits = |base: &usize| {
            is_base.get(*base) != Some(&true)
                && row
                    .iter()
                    .all(|cell| cells.get(base + cell.token.0).is_none_or(Option::is_none))
        };
        let base = (cells.len().saturating_sub(lowest + TRIES)..)
            .find(fits)
            .unwrap_or_default();
        for &cell in row {
            cells.resize(cells.len().max(base + cell.token.0 + 1), None);
            cells[base + cell.token.0] = Some(cell);
        }
        is_base.resize(is_base.len().max(base + 1), false);
        is_base[base] = true;
        bases.push(base);
    }
    (cells, bases)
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
            let own = (0..5).filter_map(|token| {
                (*cells.get(base + token)?).filter(|cell| cell.token.0 == token)
            });
            assert_eq!(own.collect::<Vec<_>>(), *row);
        }
    }
}
