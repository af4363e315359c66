//! The title bar.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Any faster and the figures cannot be read, while each change costs the window manager a redraw.
const SHORTEST_SHOWING: Duration = Duration::from_millis(250);
/// This many pictures in a second are motion. A change on its own makes two.
const MOTION: usize = 5;

pub struct Title {
    name: String,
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
