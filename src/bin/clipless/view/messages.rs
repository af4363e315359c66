//! What the threads tell each other.

use clipless::{Image, Result, Side};

use super::source::Source;

/// To the session. Lengths are in the picture's pixels, to the right and down.
pub enum Event {
    Resize([u32; 2]),
    Drag([f64; 2]),
    Pan([f64; 2]),
    /// In notches of the wheel, away from the user.
    Scroll(f64),
    /// To the right, up and ahead, in seconds of flight.
    Fly([f64; 3]),
    Command(Command),
    Loaded(Result<Box<Source>>),
    Quit,
}

/// What a key asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Reset,
    LookFrom(Side),
    NextCamera,
    SwitchProjection,
    SwitchFlying,
    NextMode,
    PreviousMode,
    PlayOrPause,
    /// By this many frames.
    Step(i32),
    SavePicture,
    PrintCamera,
}

/// To the window.
pub enum Update {
    /// A draft may have fewer pixels than the window.
    Picture(Image),
    Status(String),
    /// Shown over the picture until it is taken back with `None`.
    Fault(Option<String>),
    /// Shown for a moment.
    Notice(String),
}
