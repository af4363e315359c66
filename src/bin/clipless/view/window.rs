//! The window's own thread, which only passes events on and shows what comes back.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use clipless::{Error, ErrorKind, Image, Result};
use minifb::{ScaleMode, WindowOptions};

use super::input::{Action, HELP, Input};
use super::messages::{Command, Event, Update};
use super::screen::Screen;
use super::text;
use super::title::Title;

/// minifb cannot wait for input, so it is asked this often: while in use, and when left alone.
const BUSY_PAUSE: Duration = Duration::from_millis(5);
const IDLE_PAUSE: Duration = Duration::from_millis(25);
const IDLE_AFTER: Duration = Duration::from_millis(500);
/// Nor does it tell when a part of the window was uncovered, so the pixels are sent again this
/// often for each million of them: soon if the user is at work, and in any case.
const BUSY_REPAINT: Duration = Duration::from_millis(200);
const IDLE_REPAINT: Duration = Duration::from_secs(1);
const NOTICE_SHOWING: Duration = Duration::from_secs(2);
/// The most pixels along a side, which is more than any display has.
const LONGEST_SIDE: u32 = 16_384;

/// Fails early where there can be no window, rather than after a long load.
pub fn check_for_display() -> Result<()> {
    let needs_x11 = cfg!(all(unix, not(target_os = "macos")));
    if needs_x11 && std::env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
        return Err(no_display("DISPLAY is not set"));
    }
    Ok(())
}

fn no_display(cause: &str) -> Error {
    let message = format!("no display for a window ({cause}); `clipless render` draws to a file");
    Error::new(ErrorKind::Unsupported, message)
}

pub fn lost_session() -> Error {
    Error::new(ErrorKind::Invalid, "clipless failed on this input, which is a bug")
}

pub struct Window {
    window: minifb::Window,
    input: Input,
    screen: Screen,
    title: Title,
    picture: Image,
    fault: Option<String>,
    notice: Option<(String, Instant)>,
    shows_help: bool,
    /// Whether the screen is behind the four fields above.
    is_stale: bool,
    painted_at: Instant,
}

impl Window {
    /// For a picture of this size.
    pub fn open(name: String, size: [u32; 2], scale: u32) -> Result<Self> {
        if size.iter().any(|side| side * scale > LONGEST_SIDE) {
            let message = format!("the limit on a window's side is {LONGEST_SIDE} pixels");
            return Err(Error::new(ErrorKind::Limit, message).with_help("lower --size or --scale"));
        }
        let [width, height] = size.map(|side| (side * scale) as usize);
        let options =
            WindowOptions { resize: true, scale_mode: ScaleMode::UpperLeft, ..Default::default() };
        let mut window =
            minifb::Window::new(&name, width, height, options).map_err(|error| match error {
                minifb::Error::WindowCreate(cause) => no_display(&cause),
                other => no_display(&other.to_string()),
            })?;
        // The waiting is done here, where a new picture can cut it short.
        window.set_target_fps(0);
        Ok(Self {
            input: Input::new(&mut window, scale),
            window,
            screen: Screen::new([width, height], scale as usize),
            title: Title::new(name),
            picture: Image::default(),
            fault: None,
            notice: None,
            shows_help: false,
            is_stale: true,
            painted_at: Instant::now(),
        })
    }

    /// Runs until the user quits, and tells whether they ever asked for a picture or a camera.
    pub fn run(mut self, events: &Sender<Event>, updates: Receiver<Update>) -> Result<bool> {
        let send = |event| events.send(event).map_err(|_| lost_session());
        let mut has_asked_for_output = false;
        while self.window.is_open() {
            self.receive(&updates)?;
            self.present()?;
            self.resize().map_or(Ok(()), send)?;
            for action in self.input.look(&mut self.window) {
                match action {
                    Action::Quit => return Ok(has_asked_for_output),
                    Action::SwitchHelp => {
                        (self.shows_help, self.is_stale) = (!self.shows_help, true)
                    }
                    Action::Send(event) => {
                        has_asked_for_output |= matches!(
                            event,
                            Event::Command(Command::SavePicture | Command::PrintCamera)
                        );
                        send(event)?;
                    }
                }
            }
        }
        Ok(has_asked_for_output)
    }

    fn is_idle(&self) -> bool {
        self.input.stirred_at.elapsed() > IDLE_AFTER
    }

    /// Takes every update that is waiting, after a short wait for the first.
    fn receive(&mut self, updates: &Receiver<Update>) -> Result<()> {
        let first = match updates.recv_timeout(if self.is_idle() { IDLE_PAUSE } else { BUSY_PAUSE })
        {
            Err(RecvTimeoutError::Disconnected) => return Err(lost_session()),
            first => first.ok(),
        };
        let mut latest = None;
        for update in first.into_iter().chain(updates.try_iter()) {
            self.is_stale |= !matches!(update, Update::Status(_));
            match update {
                Update::Picture(picture) => latest = Some(picture),
                Update::Status(status) => self.title.status = status,
                Update::Fault(fault) => self.fault = fault,
                Update::Notice(notice) => self.notice = Some((notice, Instant::now())),
            }
        }
        if let Some(picture) = latest {
            self.picture = picture;
            self.title.count_picture();
        }
        self.is_stale |= self.notice.take_if(|(_, came)| came.elapsed() > NOTICE_SHOWING).is_some();
        Ok(())
    }

    /// Brings the window up to date, which also makes minifb read the mouse and the keys.
    fn present(&mut self) -> Result<()> {
        if let Some(title) = self.title.change() {
            self.window.set_title(title);
        }
        let millions = (self.screen.pixels.len() as f64 / 1e6).max(1.0);
        let repaint = if self.is_idle() { IDLE_REPAINT } else { BUSY_REPAINT }.mul_f64(millions);
        if std::mem::take(&mut self.is_stale) {
            self.compose();
        } else if self.painted_at.elapsed() < repaint {
            self.window.update();
            return Ok(());
        }
        self.painted_at = Instant::now();
        let Screen { pixels, size: [width, height], .. } = &self.screen;
        let painted = self.window.update_with_buffer(pixels, *width, *height);
        painted
            .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot paint the window: {cause}")))
    }

    fn compose(&mut self) {
        self.screen.show(&self.picture);
        let panels = [
            (self.fault.as_deref(), text::ALARM),
            (self.notice.as_ref().map(|(notice, _)| notice.as_str()), text::PLAIN),
            (self.shows_help.then_some(HELP), text::PLAIN),
        ];
        let mut top = 0;
        for (words, color) in panels {
            top = words.map_or(top, |words| text::panel(&mut self.screen, words, color, top));
        }
    }

    /// Follows the window's size. Until a picture of that size comes, the last one is stretched.
    fn resize(&mut self) -> Option<Event> {
        let size: [usize; 2] = self.window.get_size().into();
        // A minimised window may have no pixels at all.
        if size == self.screen.size || size.contains(&0) {
            return None;
        }
        (self.screen, self.is_stale) = (Screen::new(size, self.screen.scale), true);
        Some(Event::Resize(self.screen.picture_size()))
    }
}
