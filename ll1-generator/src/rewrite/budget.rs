//! Limits how much the rewrites may write, since substitution can grow a grammar exponentially.

use super::Obstacle;

/// Counts the symbols that are written against two limits: one for the current rewrite, and one
/// for all rewrites together.
pub struct Budget {
    total: usize,
    left_in_total: usize,
    left_for_rewrite: usize,
}

impl Budget {
    /// A budget of `total` symbols. Nothing can be spent before [`Budget::begin_rewrite`].
    pub fn new(total: usize) -> Self {
        Budget {
            total,
            left_in_total: total,
            left_for_rewrite: 0,
        }
    }

    /// Begins a rewrite that may write `limit` symbols.
    pub fn begin_rewrite(&mut self, limit: usize) {
        self.left_for_rewrite = limit;
    }

    /// Pays for writing `symbols` symbols. One more is charged, so that an empty production is not
    /// free.
    pub fn spend(&mut self, symbols: usize) -> Result<(), Obstacle> {
        let cost = symbols + 1;
        if cost > self.left_for_rewrite {
            return Err(Obstacle::Growth);
        }
        self.left_for_rewrite -= cost;
        if cost > self.left_in_total {
            return Err(Obstacle::Growth);
        }
        self.left_in_total -= cost;
        Ok(())
    }

    /// What all rewrites have spent so far, including those that then gave up.
    pub fn spent(&self) -> usize {
        self.total - self.left_in_total
    }
}
