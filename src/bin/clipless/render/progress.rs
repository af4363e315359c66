//! One input's share of the progress bar.

use std::sync::atomic::{AtomicU64, Ordering};

use indicatif::ProgressBar;

/// How far one input moves the bar. All count the same, as their work is not known ahead.
pub const STEPS: u64 = 1 << 24;

pub struct Progress<'a> {
    bar: &'a ProgressBar,
    /// The rows in all of the input's pictures and passes.
    pub rows: u64,
    rows_done: AtomicU64,
}

impl<'a> Progress<'a> {
    pub fn new(bar: &'a ProgressBar) -> Self {
        Self { bar, rows: 1, rows_done: 0.into() }
    }

    pub fn advance(&self, rows: u32) {
        let before = self.rows_done.fetch_add(rows.into(), Ordering::Relaxed);
        self.bar.inc(self.steps(before + u64::from(rows)) - self.steps(before));
    }

    /// Makes up for the rows that were skipped, or never reached.
    pub fn finish(self) {
        self.bar.inc(STEPS - self.steps(self.rows_done.load(Ordering::Relaxed)));
    }

    fn steps(&self, rows: u64) -> u64 {
        (u128::from(rows) * u128::from(STEPS) / u128::from(self.rows)) as u64
    }
}
