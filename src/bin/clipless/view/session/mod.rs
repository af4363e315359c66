//! The thread that owns the scene: it takes in events, and draws.
//!
//! Any change gets a quick draft. Once nothing has changed for a moment, the picture is drawn at
//! full quality, and given up if another event comes first.

mod respond;

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use clipless::{Image, Pass, Renderer, Result, Samples};

use super::draw::draw;
use super::menu::Menu;
use super::messages::{Event, Update};
use super::quality::{Governor, Quality};
use super::source::Request;
use super::stage::Stage;

/// Drafts start no closer together than this, since most displays show only 60 a second.
const SHORTEST_FRAME: Duration = Duration::from_micros(16_667);
/// A pause this long counts as rest. It outlasts the gaps between the notches of a wheel.
const REST: Duration = Duration::from_millis(100);

/// Which picture to draw next: a quick draft, or the view at full quality.
#[derive(Clone, Copy, PartialEq)]
enum NextPicture {
    Draft,
    Finish,
}

pub struct Session {
    menu: Menu,
    /// Asks for the load of what the menu has chosen.
    requests: Sender<Request>,
    renderer: Renderer,
    stage: Stage,
    events: Receiver<Event>,
    updates: SyncSender<Update>,
    /// The event that cut a picture short.
    interruption: Option<Event>,
    /// What to draw next, and when to start.
    job: Option<(NextPicture, Instant)>,
    last_draft: Instant,
    governor: Governor,
    /// How long the picture in the window took to draw, and its quality.
    shown: Option<(Duration, Quality)>,
    /// What is wrong with the files, and what went wrong in drawing.
    load_fault: Option<String>,
    draw_fault: Option<String>,
    is_flying: bool,
    /// The speed of flight, as a multiple of the usual one.
    speed: f64,
    /// The thread that saves the latest picture, which first waits for the one before.
    saving: Option<JoinHandle<()>>,
}

impl Session {
    pub fn new(
        (menu, requests): (Menu, Sender<Request>),
        renderer: Renderer,
        stage: Stage,
        events: Receiver<Event>,
        updates: SyncSender<Update>,
    ) -> Self {
        let now = Instant::now();
        Self {
            menu,
            requests,
            renderer,
            stage,
            events,
            updates,
            interruption: None,
            job: Some((NextPicture::Draft, now)),
            last_draft: now,
            governor: Governor::default(),
            shown: None,
            load_fault: None,
            draw_fault: None,
            is_flying: false,
            speed: 1.0,
            saving: None,
        }
    }

    pub fn run(mut self) {
        loop {
            match self.next_event() {
                Some(Event::Quit) => break,
                Some(event) => self.respond(event),
                None => self.work(),
            }
        }
        self.saving.map(JoinHandle::join);
    }

    /// The next event, or `None` when it is time to draw. Events that are waiting go first, so
    /// that a burst of them costs only one picture.
    fn next_event(&mut self) -> Option<Event> {
        self.interruption.take().or_else(|| {
            let wait =
                self.job.map_or(Duration::MAX, |(_, due)| due.duration_since(Instant::now()));
            match self.events.recv_timeout(wait) {
                Ok(event) => Some(event),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => Some(Event::Quit),
            }
        })
    }

    fn redraw(&mut self) {
        self.job = Some((NextPicture::Draft, self.last_draft + SHORTEST_FRAME));
    }

    fn work(&mut self) {
        let Some((job, _)) = self.job.take() else { return };
        let painted = if job == NextPicture::Draft { self.draft() } else { self.finish() };
        let fault = painted.err().map(|error| format!("error: {error}"));
        if std::mem::replace(&mut self.draw_fault, fault) != self.draw_fault {
            self.send_fault();
        }
        if self.stage.playback.is_playing() {
            self.redraw();
        }
    }

    fn draft(&mut self) -> Result<()> {
        self.last_draft = Instant::now();
        self.stage.playback.advance(self.last_draft, self.stage.source.staged.duration());
        let full = self.full_quality();
        let quality = self.governor.choose(full);
        if let Some((image, time)) = self.paint(quality, u32::MAX)? {
            self.governor.observe(quality, time);
            self.show(image, time, quality);
        }
        self.job = (quality != full).then(|| (NextPicture::Finish, Instant::now() + REST));
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        let full = self.full_quality();
        let Some((image, time)) = self.paint(full, self.governor.rows_in_time(full))? else {
            self.job = Some((NextPicture::Finish, Instant::now() + REST));
            return Ok(());
        };
        self.show(image, time, full);
        // This picture is only timed, to learn how much of a frame's cost is fixed at any quality.
        if let Some((_, least_time)) = self.paint(full.lowest(), u32::MAX)? {
            self.governor.compare(full, time, least_time);
        }
        Ok(())
    }

    fn full_quality(&self) -> Quality {
        let Stage { source, size, mode, .. } = &self.stage;
        let is_sampled = mode.pass == Pass::Color;
        let image = &source.staged.image;
        let (samples, supersample) =
            if is_sampled { (image.samples, image.supersample) } else { (Samples::One, 1) };
        let environment = source.staged.environment.as_ref();
        let shadows = is_sampled && (image.shadows || environment.is_some_and(|it| it.shadows));
        Quality { size: *size, samples, supersample, shadows }
    }

    /// Draws the picture in bands of `rows`, and times it. An event between two bands cancels it.
    fn paint(&mut self, quality: Quality, rows: u32) -> Result<Option<(Image, Duration)>> {
        let pass = self.stage.mode.pass;
        let scene = self.stage.scene()?;
        (scene.image.size, scene.image.samples) = (quality.size, quality.samples);
        scene.image.supersample = quality.supersample;
        if !quality.shadows {
            scene.image.shadows = false;
            scene.environment.iter_mut().for_each(|environment| environment.shadows = false);
        }
        let start = Instant::now();
        let image = draw(&self.renderer.frame(scene)?, pass, rows, || {
            self.interruption = self.events.try_recv().ok();
            self.interruption.is_none()
        })?;
        Ok(image.map(|image| (image, start.elapsed())))
    }

    fn show(&mut self, image: Image, time: Duration, quality: Quality) {
        self.shown = Some((time, quality));
        self.send(Update::Picture(image));
        self.send_status();
    }

    fn send_fault(&self) {
        self.send(Update::Fault(self.load_fault.clone().or_else(|| self.draw_fault.clone())));
    }

    fn send_status(&self) {
        let Some((time, Quality { size: [width, height], samples, supersample, .. })) = self.shown
        else {
            return;
        };
        let Stage { source, mode, .. } = &self.stage;
        let mut parts = vec![
            format!("{:.1} ms", time.as_secs_f64() * 1000.0),
            format!("{} triangles", grouped(source.staged.triangle_count())),
            self.renderer.simd().to_string(),
            format!("{width}x{height}x{}", samples as u32 * supersample * supersample),
            mode.name.to_owned(),
        ];
        parts.extend(self.stage.time().map(|time| format!("{time:.2} s")));
        parts.extend(self.is_flying.then(|| "flying".to_owned()));
        self.send(Update::Status(parts.join(" | ")));
    }

    fn send(&self, update: Update) {
        // Sending fails only once the window has closed, and then the session is about to end.
        let _ = self.updates.send(update);
    }
}

/// Writes a number with commas between its thousands.
fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
