//! `clipless view`: the live preview window.
//!
//! Three threads pass messages, so that neither a slow load nor a slow frame holds up the window:
//!
//! ```text
//! window  -- keys, drags, sizes -->  session  -- another input or flag -->  watch
//!         <-- pictures, titles  --            <-- each new load         --
//! ```

mod camera_frame;
mod controls;
mod draw;
mod input;
mod menu;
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
mod typed;
mod watch;
mod window;

use std::path::PathBuf;
use std::sync::mpsc;
use std::thread::{self, JoinHandle};

use clap::{Args, ValueHint};
use clipless::{Renderer, Result};

use self::menu::Menu;
use self::messages::Event;
use self::platform::{NativeWindow, Platform};
use self::session::Session;
use self::source::{Loader, no_thread};
use self::stage::Stage;
use self::typed::TypedFlags;
use self::window::Window;
use crate::status::ExitStatus;

const EXAMPLES: &str = "\
Examples:
  clipless view bunny.obj
  clipless view *.glb --look product --size 7680x4320
  clipless view scene.toml --size 960x540 --scale 2

In the window, H lists the keys. Saving any file of the scene redraws it.";

/// A `--size` beyond this is taken to be meant for saved pictures, and not for a screen.
const LARGEST_ASKED: [u32; 2] = [3840, 2400];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ViewCommand {
    /// Scene files or models; the keys [ and ] step through them
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,

    /// Show each pixel as N by N, for a dense display
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=8))]
    scale: u32,

    #[command(flatten)]
    flags: TypedFlags,
}

impl ViewCommand {
    pub fn run(self) -> Result<ExitStatus> {
        let Self { inputs, scale, flags } = self;
        let (renderer, menu) = (Renderer::new()?, Menu::new(inputs, flags));
        NativeWindow::check_for_display()?;
        let mut loader = Loader::new(menu.request(), renderer.clone())?;
        let source = loader.load()?;
        let fits =
            |size: &[u32; 2]| scale > 1 || (0..2).all(|axis| size[axis] <= LARGEST_ASKED[axis]);
        let size = source.flags.size().filter(fits);
        let size = size.unwrap_or_else(|| quality::fit_on_screen(source.staged.image.size));
        let window = Window::open(source.request.name(), size, scale)?;

        let (events, inbox) = mpsc::channel();
        // The channel is bounded, or an animation would pile up pictures while the system blocks
        // the window's thread, as Windows does during a move.
        let (outbox, updates) = mpsc::sync_channel(4);
        let (requests, wanted) = mpsc::channel();
        let stage = Stage::new(source, size);
        let session = Session::new((menu, requests), renderer, stage, inbox, outbox);
        let session = spawn("session", move || session.run())?;
        let loads = events.clone();
        spawn("watch", move || {
            loader.follow(wanted, |load| drop(loads.send(Event::Loaded(load))))
        })?;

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
