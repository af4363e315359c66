//! The moment of the animation: playing in a loop, paused, or stepping.

use std::time::Instant;

/// Steps land on the frames that `render --frames` draws by default.
const STEPS_A_SECOND: f64 = 24.0;

#[derive(Default)]
pub struct Playback {
    /// The animation's time in seconds. With `None`, the scene keeps the time it was loaded with.
    pub time: Option<f64>,
    /// While playing, when `time` was last brought up to date.
    playing_at: Option<Instant>,
}

impl Playback {
    pub fn is_playing(&self) -> bool {
        self.playing_at.is_some()
    }

    pub fn play(&mut self, from: f64, now: Instant) {
        (self.time, self.playing_at) = (Some(from), Some(now));
    }

    /// Stays at the moment that was last drawn.
    pub fn pause(&mut self) {
        self.playing_at = None;
    }

    /// Follows the clock, so that slow frames skip rather than slow the animation.
    pub fn advance(&mut self, now: Instant, duration: f64) {
        match (self.time, self.playing_at) {
            (Some(time), Some(then)) if duration > 0.0 => {
                self.play((time + (now - then).as_secs_f64()).rem_euclid(duration), now);
            }
            _ => self.pause(),
        }
    }

    /// Steps by `frames` from the frame nearest to the time `from`, wrapping at either end, and pauses.
    pub fn step(&mut self, from: f64, frames: i32, duration: f64) {
        // Keyframe times are `f32`, so an end that falls on a frame may be stored just past it.
        let count = (duration * (1.0 - f64::from(f32::EPSILON)) * STEPS_A_SECOND).ceil().max(1.0);
        let frame = ((from * STEPS_A_SECOND).round() + f64::from(frames)).rem_euclid(count);
        // The remainder of a negative multiple is -0.
        *self = Self { time: Some(frame.abs() / STEPS_A_SECOND), playing_at: None };
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn playing_follows_the_clock_in_a_loop_until_paused() {
        let (mut playback, start) = (Playback::default(), Instant::now());
        playback.play(0.5, start);
        playback.advance(start + Duration::from_millis(1750), 2.0);
        assert_eq!(playback.time, Some(0.25));
        playback.pause();
        playback.advance(start + Duration::from_secs(3), 2.0);
        assert_eq!(playback.time, Some(0.25));
    }

    #[test]
    fn steps_land_on_frames_and_go_round() {
        let step = |from, frames| {
            let mut playback = Playback::default();
            playback.step(from, frames, 2.0);
            playback.time.unwrap() * 24.0
        };
        assert_eq!([step(0.51, 1), step(0.0, -1), step(47.0 / 24.0, 1)], [13.0, 47.0, 0.0]);
    }
}
