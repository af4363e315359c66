//! `clipless view`: the live preview window.
//!
//! Three threads pass messages, so that neither a slow load nor a slow frame holds up the window:
//!
//! ```text
//! window  -- keys, drags, sizes -->  session  <-- each new load --  watch
//!         <-- pictures, titles  --
//! ```

mod camera_frame;
mod controls;
mod draw;
mod input;
mod messages;
mod platform;
mod playback;
mod printout;
mod quality;
mod screen;
mod session;
mod snapshot;
mod source;
mod stage;
mod text;
mod title;
mod watch;
mod window;

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};

use clap::{Args, ValueHint};
use clipless::{Renderer, Result};

use self::messages::Event;
use self::platform::{NativeWindow, Platform};
use self::session::Session;
use self::source::{Loader, no_thread};
use self::stage::Stage;
use self::window::Window;
use crate::flags::SceneFlags;
use crate::status::ExitStatus;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  clipless view bunny.obj
  clipless view scene.toml --size 960x540 --scale 2

In the window, H lists the keys. Saving any file of the scene redraws it.";

/// The largest picture that a window opens with, unless `--size` asks for more.
const LARGEST_UNASKED: [u32; 2] = [1920, 1200];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ViewCommand {
    /// A scene file or a model
    #[arg(value_hint = ValueHint::FilePath)]
    input: PathBuf,

    /// Show each pixel as N by N, for a dense display
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=8))]
    scale: u32,

    #[command(flatten)]
    scene: SceneFlags,
}

impl ViewCommand {
    pub fn run(self) -> Result<ExitStatus> {
        let Self { input, scale, scene: flags } = self;
        let (renderer, flags) = (Renderer::new()?, Arc::new(flags));
        NativeWindow::check_for_display()?;
        let mut loader = Loader::new(&input, flags.clone(), renderer.clone())?;
        let source = loader.load()?;
        let size = flags.size().unwrap_or_else(|| fit_on_screen(source.staged.image.size));
        let name = terminal::printable(&input.file_name().unwrap_or_default().to_string_lossy());
        let window = Window::open(name, size, scale)?;

        let (events, inbox) = mpsc::channel();
        // The channel is bounded, or an animation would pile up pictures while the system blocks
        // the window's thread, as Windows does during a move.
        let (outbox, updates) = mpsc::sync_channel(4);
        let session = Session::new(input, renderer, Stage::new(flags, source, size), inbox, outbox);
        let session = spawn("session", move || session.run())?;
        let loads = events.clone();
        spawn("watch", move || loader.follow(|load| loads.send(Event::Loaded(load)).is_ok()))?;

        let has_asked_for_output = window.run(&events, updates)?;
        // The session may be part-way through a slow frame. It is waited for only if it may still
        // have a picture to save or a camera to print.
        if has_asked_for_output && events.send(Event::Quit).is_ok() {
            session.join().map_err(|_| window::lost_session())?;
        }
        Ok(ExitStatus::Done)
    }
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    thread::Builder::new().name(name.into()).spawn(work).map_err(no_thread)
}

/// Shrinks a size that is too large for a screen, and keeps its aspect ratio.
fn fit_on_screen(size: [u32; 2]) -> [u32; 2] {
    let [across, down] = [0, 1].map(|i| f64::from(LARGEST_UNASKED[i]) / f64::from(size[i]));
    quality::scaled(size, across.min(down).min(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_picture_too_large_for_a_screen_is_shrunk() {
        assert_eq!(fit_on_screen([1920, 1080]), [1920, 1080]);
        assert_eq!(fit_on_screen([7680, 4320]), [1920, 1080]);
        assert_eq!(fit_on_screen([1, 65_536]), [1, 1200]);
    }
}
