//! Several frames from one viewpoint: a turntable, or a stretch of the animation.

use std::ops::Range;

use clap::Args;
use clipless::{Camera, Projection, Result, Scene};

use crate::flags::values;
use crate::terminal::invalid;

/// More than an hour at the usual rate.
const MOST_FRAMES: u32 = 100_000;
/// Framing samples an animation at no more times than this. The margin that it leaves round the
/// model allows for the motion between them.
const MOST_MOMENTS: u32 = 1024;

#[derive(Args)]
#[command(
    next_help_heading = "Motion (numbered files if OUT has {frame}, otherwise one looping .png, .webp or .gif)"
)]
pub struct MotionFlags {
    /// Take the camera once round its target, in N frames
    #[arg(long, value_name = "N", conflicts_with = "frames")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_FRAMES)))]
    turntable: Option<u32>,

    /// Play the animation from --time on: N frames, FIRST-LAST counted from 0, or all
    #[arg(long, value_name = "RANGE", value_parser = parse_frames)]
    frames: Option<Frames>,

    /// Frames a second
    #[arg(long, value_name = "N", default_value_t = 24.0, value_parser = values::number_in(0.001..=1000.0))]
    pub fps: f64,
}

#[derive(Clone)]
enum Frames {
    All,
    Numbered(Range<u32>),
}

fn parse_frames(text: &str) -> Result<Frames, String> {
    let number = |text: &str| text.parse::<u32>().ok();
    let range = match text.split_once('-') {
        _ if text == "all" => return Ok(Frames::All),
        Some((first, last)) => number(first).zip(number(last)).map(|(a, b)| a..b.saturating_add(1)),
        None => number(text).map(|count| 0..count),
    };
    match range.filter(|range| !range.is_empty()) {
        Some(range) if range.len() <= MOST_FRAMES as usize => Ok(Frames::Numbered(range)),
        Some(_) => Err(format!("the limit on frames is {MOST_FRAMES}")),
        None => Err("expected a count such as 48, a range such as 24-47, or all".into()),
    }
}

/// What changes from frame to frame.
pub enum FrameMotion {
    Still,
    Turntable { start: Box<Camera>, frames: u32 },
    Animation { start: f64, fps: f64 },
}

impl MotionFlags {
    pub fn moves(&self) -> bool {
        self.turntable.is_some() || self.frames.is_some()
    }

    /// The frames to draw, unless they depend on the input.
    pub fn known_frames(&self) -> Option<Range<u32>> {
        match &self.frames {
            Some(Frames::All) => None,
            Some(Frames::Numbered(range)) => Some(range.clone()),
            None => Some(0..self.turntable.unwrap_or(1)),
        }
    }

    /// The frames to draw of a scene whose time is that of frame 0.
    pub fn frames(&self, scene: &Scene) -> Result<Range<u32>> {
        match (self.known_frames(), self.frames_to_the_end(scene)) {
            (Some(frames), _) => Ok(frames),
            (None, count @ ..=MOST_FRAMES) => Ok(0..count),
            (None, count) => {
                let message =
                    format!("the limit on frames is {MOST_FRAMES}, and this needs {count}");
                Err(invalid(message).with_help("give --frames a range, or lower --fps"))
            }
        }
    }

    pub fn plays(&self) -> bool {
        self.frames.is_some()
    }

    /// How many frames the animation has left. Its last moment is not one, since in a loop that
    /// repeats the first.
    fn frames_to_the_end(&self, scene: &Scene) -> u32 {
        // Keyframe times are `f32`, so an end that falls on a frame may be stored just past it.
        let end = scene.duration() * (1.0 - f64::from(f32::EPSILON));
        (((end - scene.time.unwrap_or(0.0)) * self.fps).ceil() as u32).max(1)
    }

    /// Readies an aimed scene. If it `frames_itself`, the camera backs off to hold every frame.
    pub fn start(&self, scene: &mut Scene, frames_itself: bool) -> Result<FrameMotion> {
        if let Some(frames) = self.turntable {
            if scene.camera.projection == Projection::Clip {
                return Err(invalid("a scene in clip coordinates has no camera to turn"));
            }
            if frames_itself {
                scene.refit_camera_over(&[], true)?;
            }
            return Ok(FrameMotion::Turntable { start: Box::new(scene.camera.clone()), frames });
        }
        if !self.plays() {
            return Ok(FrameMotion::Still);
        }
        if frames_itself {
            scene.refit_camera_over(&self.moments(scene), false)?;
        }
        Ok(FrameMotion::Animation { start: scene.time.unwrap_or(0.0), fps: self.fps })
    }

    /// The times at which a framed camera must hold the scene, if it plays. They span the whole
    /// animation, not just the frames that were asked for, so that ranges from separate runs join up.
    pub fn moments(&self, scene: &Scene) -> Vec<f64> {
        if !self.plays() {
            return Vec::new();
        }
        let (start, steps) = (scene.time.unwrap_or(0.0), self.frames_to_the_end(scene));
        let step = (f64::from(steps) / f64::from(MOST_MOMENTS)).max(1.0) / self.fps;
        (0..=steps.min(MOST_MOMENTS)).map(|index| start + f64::from(index) * step).collect()
    }
}

impl FrameMotion {
    pub fn go_to(&self, frame: u32, scene: &mut Scene) -> Result<()> {
        let frame = f64::from(frame);
        match self {
            Self::Still => {}
            Self::Turntable { start, frames } => {
                scene.camera = start.turned(360.0 * frame / f64::from(*frames))?;
            }
            Self::Animation { start, fps } => scene.time = Some(start + frame / fps),
        }
        Ok(())
    }
}
