//! The window's own thread, which only passes events on and shows what comes back.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use clipless::{Error, ErrorKind, Image, Result};

use super::input::{Action, HELP, Input};
use super::messages::{Event, KeyCommand, Update};
use super::platform::{NativeWindow, Platform, WindowEvent};
use super::screen::Screen;
use super::text;
use super::title::Title;

/// The thread waits for pictures, and polls for input this often: while in use, and when left alone.
const BUSY_PAUSE: Duration = Duration::from_millis(5);
const IDLE_PAUSE: Duration = Duration::from_millis(25);
const IDLE_AFTER: Duration = Duration::from_millis(500);
const NOTICE_SHOWING: Duration = Duration::from_secs(2);
/// The most pixels along a side, which is more than any display has.
const LONGEST_SIDE: u32 = 16_384;

pub fn lost_session() -> Error {
    Error::new(ErrorKind::Invalid, "clipless failed on this input, which is a bug")
}

pub struct Window {
    window: NativeWindow,
    input: Input,
    screen: Screen,
    title: Title,
    picture: Image,
    fault: Option<String>,
    notice: Option<(String, Instant)>,
    shows_help: bool,
    /// Whether any of the four fields above has changed since the screen was composed.
    is_stale: bool,
    /// Whether the window has lost pixels that the screen still has.
    is_exposed: bool,
}

impl Window {
    /// Opens a window for a picture of `size`, each pixel of which is shown as `scale` by `scale`.
    pub fn open(name: String, size: [u32; 2], scale: u32) -> Result<Self> {
        if size.iter().any(|side| side * scale > LONGEST_SIDE) {
            let message = format!("the limit on a window's side is {LONGEST_SIDE} pixels");
            return Err(Error::new(ErrorKind::Limit, message).with_help("lower --size or --scale"));
        }
        let size = size.map(|side| (side * scale) as usize);
        Ok(Self {
            window: NativeWindow::open(&name, size)?,
            input: Input::new(scale),
            screen: Screen::new(size, scale as usize),
            title: Title::new(name),
            picture: Image::default(),
            fault: None,
            notice: None,
            shows_help: false,
            is_stale: true,
            is_exposed: false,
        })
    }

    /// Runs until the user quits, and tells whether they ever asked for a picture or a camera.
    pub fn run(mut self, events: &Sender<Event>, updates: Receiver<Update>) -> Result<bool> {
        let send = |event| events.send(event).map_err(|_| lost_session());
        let mut has_asked_for_output = false;
        loop {
            self.receive(&updates)?;
            self.present()?;
            let happened = self.window.poll()?;
            self.is_exposed |= happened.contains(&WindowEvent::Exposed);
            self.resize(&happened).map_or(Ok(()), send)?;
            for action in self.input.actions(&happened) {
                match action {
                    Action::Quit => return Ok(has_asked_for_output),
                    Action::SwitchHelp => {
                        (self.shows_help, self.is_stale) = (!self.shows_help, true)
                    }
                    Action::Send(event) => {
                        has_asked_for_output |= matches!(
                            event,
                            Event::Command(KeyCommand::SavePicture | KeyCommand::PrintCamera)
                        );
                        send(event)?;
                    }
                }
            }
        }
    }

    /// Takes every update that is waiting, after a short wait for the first.
    fn receive(&mut self, updates: &Receiver<Update>) -> Result<()> {
        let is_idle = self.input.used_at.elapsed() > IDLE_AFTER;
        let first = match updates.recv_timeout(if is_idle { IDLE_PAUSE } else { BUSY_PAUSE }) {
            Err(RecvTimeoutError::Disconnected) => return Err(lost_session()),
            first => first.ok(),
        };
        let mut latest = None;
        for update in first.into_iter().chain(updates.try_iter()) {
            self.is_stale |= !matches!(update, Update::Name(_) | Update::Status(_));
            match update {
                Update::Picture(picture) => latest = Some(picture),
                Update::Name(name) => self.title.name = name,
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

    /// Brings the window's title and pixels up to date.
    fn present(&mut self) -> Result<()> {
        if let Some(title) = self.title.change() {
            self.window.set_title(title)?;
        }
        let is_stale = std::mem::take(&mut self.is_stale);
        if is_stale {
            self.compose();
        }
        if std::mem::take(&mut self.is_exposed) || is_stale {
            self.window.paint(&self.screen)?;
        }
        Ok(())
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
    fn resize(&mut self, happened: &[WindowEvent]) -> Option<Event> {
        let size = happened.iter().rev().find_map(|event| match event {
            WindowEvent::Resized(size) => Some(*size),
            _ => None,
        })?;
        // A minimised window may have no pixels at all.
        if size == self.screen.size || size.contains(&0) {
            return None;
        }
        (self.screen, self.is_stale) = (Screen::new(size, self.screen.scale), true);
        Some(Event::Resize(self.screen.picture_size()))
    }
}
