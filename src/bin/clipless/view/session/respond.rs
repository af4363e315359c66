//! What each event does.

use std::thread::JoinHandle;
use std::time::Instant;

use clipless::{Pass, Result};

use super::Session;
use crate::terminal::{self, invalid, printable};
use crate::view::controls::{CameraRig, NOTCHES_TO_DOUBLE};
use crate::view::draw::Mode;
use crate::view::menu::MenuStep;
use crate::view::messages::{Event, KeyCommand, Update};
use crate::view::source::Source;
use crate::view::typed::quoted;
use crate::view::window::lost_session;
use crate::view::{snapshot, spawn};

/// How many times faster or slower than usual the wheel can make flight.
const SPEED_RANGE: f64 = 4096.0;

impl Session {
    /// If the event cannot be carried out, the window says why.
    pub(super) fn respond(&mut self, event: Event) {
        if let Err(error) = self.carry_out(event) {
            self.send(Update::Notice(error.to_string()));
        }
    }

    fn carry_out(&mut self, event: Event) -> Result<()> {
        let (size, speed) = (self.stage.size, self.speed);
        match event {
            Event::Resize(size) => self.stage.size = size,
            Event::Drag(pixels) if self.is_flying => self.steer(|rig| rig.look(pixels))?,
            Event::Drag(pixels) => self.steer(|rig| rig.orbit(pixels))?,
            Event::Pan(pixels) => self.steer(|rig| rig.pan(pixels, size))?,
            Event::Scroll(notches) if self.is_flying => self.change_speed(notches),
            Event::Scroll(notches) => self.steer(|rig| rig.zoom(notches))?,
            Event::Fly(seconds) => self.steer(|rig| rig.fly(seconds.map(|way| way * speed)))?,
            Event::Command(command) => return self.obey(command),
            Event::Loaded(Ok(source)) => self.replace(*source),
            Event::Loaded(Err(error)) => {
                self.load_fault = Some(format!("error: {error}"));
                self.send_fault();
                return Ok(());
            }
            Event::Quit => {}
        }
        self.redraw();
        Ok(())
    }

    fn obey(&mut self, command: KeyCommand) -> Result<()> {
        match command {
            KeyCommand::Reset => self.stage.reset(),
            KeyCommand::LookFrom(side) => self.stage.look_from(side)?,
            KeyCommand::NextCamera => {
                let name = self.stage.next_camera()?;
                self.send(Update::Notice(format!("camera {}", printable(&name))));
            }
            KeyCommand::SwitchProjection => self.steer(CameraRig::switch_projection)?,
            KeyCommand::SwitchFlying => return self.switch_flying(),
            KeyCommand::NextMode => self.change_mode(1),
            KeyCommand::PreviousMode => self.change_mode(Mode::ALL.len() - 1),
            KeyCommand::PlayOrPause if self.stage.playback.is_playing() => {
                self.stage.playback.pause()
            }
            KeyCommand::PlayOrPause => {
                let (time, _) = self.animation()?;
                self.stage.playback.play(time, Instant::now());
            }
            KeyCommand::Step(frames) => {
                let (time, duration) = self.animation()?;
                self.stage.playback.step(time, frames, duration);
            }
            KeyCommand::Choose(step) => return self.choose(step),
            KeyCommand::SavePicture => return self.save_picture(),
            KeyCommand::PrintCamera => return self.print_camera(),
        }
        self.redraw();
        Ok(())
    }

    /// The picture changes when the load comes back.
    fn choose(&mut self, step: MenuStep) -> Result<()> {
        let notice = self.menu.step(step, self.stage.source.staged.image.exposure)?;
        self.send(Update::Notice(printable(&notice)));
        self.requests.send(self.menu.request()).map_err(|_| lost_session())
    }

    fn steer(&mut self, control: impl FnOnce(&CameraRig) -> Option<CameraRig>) -> Result<()> {
        self.stage.steer(&self.renderer, control)
    }

    fn switch_flying(&mut self) -> Result<()> {
        self.is_flying = !self.is_flying;
        self.send_status();
        if !self.is_flying && self.stage.is_moved() {
            // The old pivot may be far behind after a flight, so a new one is found.
            self.stage.take_control(&self.renderer)?;
        }
        Ok(())
    }

    fn change_speed(&mut self, notches: f64) {
        let speed = self.speed * libm::exp2(notches / NOTCHES_TO_DOUBLE);
        self.speed = speed.clamp(SPEED_RANGE.recip(), SPEED_RANGE);
        self.send(Update::Notice(format!("speed {:.2}%", self.speed * 100.0)));
    }

    fn change_mode(&mut self, steps: usize) {
        let index = Mode::ALL.iter().position(|mode| *mode == self.stage.mode).unwrap_or(0);
        self.stage.mode = Mode::ALL[(index + steps) % Mode::ALL.len()];
    }

    /// The animation's present time and its duration, in seconds.
    fn animation(&self) -> Result<(f64, f64)> {
        match self.stage.source.staged.duration() {
            0.0 => Err(invalid("there is no animation to play")),
            duration => Ok((self.stage.time().unwrap_or(0.0), duration)),
        }
    }

    fn replace(&mut self, source: Source) {
        self.send(Update::Name(source.request.name()));
        self.load_fault.clone_from(&source.new_warning);
        self.send_fault();
        if self.stage.replace(source, &self.renderer) {
            self.send(Update::Notice("the file has a new camera: R goes to it".into()));
        }
    }

    fn print_camera(&mut self) -> Result<()> {
        let still = self.stage.still()?;
        let (table, flags) = (still.world_camera()?.to_toml(), self.stage.flags_for(&still)?);
        terminal::print(format!("{table}\n{flags}\n"))?;
        self.send(Update::Notice("printed the camera".into()));
        Ok(())
    }

    /// Draws the view again at full quality, on a thread of its own so that the camera stays free.
    fn save_picture(&mut self) -> Result<()> {
        let (scene, pass) = (self.stage.still()?, self.stage.mode.pass);
        let (renderer, input) = (self.renderer.clone(), self.stage.source.request.input.clone());
        let command = format!(
            "clipless render {} {}",
            quoted(input.as_os_str()),
            self.stage.flags_for(&scene)?
        );
        let (updates, earlier) = (self.updates.clone(), self.saving.take());
        self.saving = Some(spawn("save", move || {
            earlier.map(JoinHandle::join);
            let saved = renderer.frame(&scene).and_then(|it| snapshot::save(&it, pass, &input));
            let saved = saved.map(|path| format!("saved {}", printable(&path.to_string_lossy())));
            let note = |saved: &String| {
                terminal::note(saved);
                if pass == Pass::Color {
                    terminal::note(printable(&command));
                }
            };
            let notice = saved.inspect(note).unwrap_or_else(|error| {
                terminal::error(&error);
                format!("error: {error}")
            });
            // If the window has closed, the notice on the terminal is enough.
            let _ = updates.send(Update::Notice(notice));
        })?);
        Ok(())
    }
}
