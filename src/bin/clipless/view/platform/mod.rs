//! The operating system's side of the window: it shows pixels, and reports the mouse and the keys.
//!
//! X11 is spoken directly, since minifb there crashes without an input method, assumes 8 bits a
//! channel, and loses a drag that begins and ends between two polls. Windows and macOS use minifb.

// The tests on x86-64 Linux compile this too, so that CI checks it.
#[cfg(any(windows, target_os = "macos", all(test, target_os = "linux", target_arch = "x86_64")))]
#[cfg_attr(test, allow(dead_code))]
mod minifb;
#[cfg(not(any(windows, target_os = "macos")))]
mod x11;

use clipless::{Error, ErrorKind, Result};

#[cfg(any(windows, target_os = "macos"))]
pub use self::minifb::MinifbWindow as NativeWindow;
#[cfg(not(any(windows, target_os = "macos")))]
pub use self::x11::X11Window as NativeWindow;
use super::screen::Screen;

/// A window, as one kind of system provides it.
pub trait Platform: Sized {
    /// Fails if there can be no window, so that nobody waits for a long load to learn that.
    fn check_for_display() -> Result<()> {
        Ok(())
    }

    fn open(title: &str, size: [usize; 2]) -> Result<Self>;

    fn set_title(&mut self, title: &str) -> Result<()>;

    /// Copies the screen's pixels to the window's top left corner.
    fn paint(&mut self, screen: &Screen) -> Result<()>;

    /// Everything that has happened since the last call, in order. It does not wait for more.
    fn poll(&mut self) -> Result<Vec<WindowEvent>>;
}

/// Something that happened to the window. Lengths are in its pixels, to the right and down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WindowEvent {
    /// The pointer is now at `position`, and these buttons were down on its way there.
    Pointer {
        position: [f64; 2],
        buttons: Buttons,
    },
    /// The wheel turned by this many notches, away from the user.
    Wheel(f64),
    /// A key went down, or repeats. `code` tells the keyboard's keys apart in any layout.
    KeyDown {
        code: u32,
        symbol: KeySymbol,
    },
    KeyUp {
        code: u32,
    },
    /// Whether Shift is down for the events that follow.
    Shift(bool),
    FocusLost,
    Resized([usize; 2]),
    /// Some of the window may have lost its pixels, and must be painted again.
    Exposed,
    Closed,
}

/// Which of the mouse's buttons are down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Buttons {
    pub left: bool,
    pub middle_or_right: bool,
}

/// What a key means in the keyboard's layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeySymbol {
    /// The character that it types. If that is not ASCII, as in a Cyrillic layout, the key stands
    /// for a Latin one: that of the user's other layout, or of a US keyboard.
    Ascii(char),
    Escape,
    F1,
    Other,
}

fn no_display(cause: impl std::fmt::Display) -> Error {
    let message = format!("no display for a window ({cause}); `clipless render` draws to a file");
    Error::new(ErrorKind::Unsupported, message)
}

fn lost_window(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("lost the window: {cause}"))
}
