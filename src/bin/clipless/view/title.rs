//! The title bar.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// The title changes no more often than this, so that its figures can be read.
const SHORTEST_SHOWING: Duration = Duration::from_millis(250);
/// The frame rate is shown from this many pictures a second. A single change makes only two: a
/// draft, and the finished picture.
const MOTION: usize = 5;

pub struct Title {
    pub name: String,
    pub status: String,
    /// When each picture of the last second came.
    pictures: VecDeque<Instant>,
    shown: String,
    made_at: Instant,
}

impl Title {
    pub fn new(name: String) -> Self {
        let (status, shown) = ("drawing".into(), String::new());
        Self { name, status, pictures: VecDeque::new(), shown, made_at: Instant::now() }
    }

    pub fn count_picture(&mut self) {
        self.pictures.push_back(Instant::now());
    }

    /// The text, if it is time to change it.
    pub fn change(&mut self) -> Option<&str> {
        if self.made_at.elapsed() < SHORTEST_SHOWING {
            return None;
        }
        self.made_at = Instant::now();
        self.pictures.retain(|came| came.elapsed() < Duration::from_secs(1));
        let last = match self.pictures.len() {
            rate @ MOTION.. => format!("{rate} fps"),
            _ => "H for keys".into(),
        };
        let text = format!("{} | {} | {last}", self.name, self.status);
        (std::mem::replace(&mut self.shown, text) != self.shown).then_some(&self.shown)
    }
}
