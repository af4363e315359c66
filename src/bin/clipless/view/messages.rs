//! What the threads tell each other.

use clipless::{Image, Result, Side};

use super::menu::MenuStep;
use super::source::Source;

/// A message to the session. Lengths are in the picture's pixels, to the right and down.
pub enum Event {
    Resize([u32; 2]),
    Drag([f64; 2]),
    Pan([f64; 2]),
    /// The wheel turned by this many notches, away from the user.
    Scroll(f64),
    /// Fly for this many seconds to the right, up and ahead.
    Fly([f64; 3]),
    Command(KeyCommand),
    Loaded(Result<Box<Source>>),
    Quit,
}

/// What a key asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeyCommand {
    Reset,
    LookFrom(Side),
    NextCamera,
    SwitchProjection,
    SwitchFlying,
    NextMode,
    PreviousMode,
    PlayOrPause,
    /// Step the animation by this many frames.
    Step(i32),
    Choose(MenuStep),
    SavePicture,
    PrintCamera,
}

/// A message to the window.
pub enum Update {
    /// A draft may have fewer pixels than the window.
    Picture(Image),
    /// The input's name and the picture's figures, for the title bar.
    Name(String),
    Status(String),
    /// An error or a warning, shown over the picture until `None` clears it.
    Fault(Option<String>),
    /// A line that is shown over the picture for a moment.
    Notice(String),
}
