//! One input, from loading it to its last file.

use std::ops::Range;
use std::path::Path;

use clipless::{AnimatedImage, Background, Destination, Frame, Loaded, Renderer, Result};
use indicatif::ProgressBar;

use super::guard::{Guard, is_foreign};
use super::motion::MotionFlags;
use super::outputs::{Outputs, PassOutput};
use super::record::{InputStatus, Record, Shot};
use super::template::Names;
use crate::flags::{SceneFlags, Viewpoint};
use crate::sink::Sink;
use crate::terminal;

/// How far one input moves the progress bar. All count the same, as their work is not known ahead.
pub const STEPS: u64 = 1 << 24;

/// What every input of a run shares.
pub struct RunPlan<'a> {
    pub scene: &'a SceneFlags,
    pub motion: &'a MotionFlags,
    pub json: bool,
    pub viewpoints: Vec<Viewpoint>,
    pub outputs: Outputs,
    pub guard: Guard,
    pub renderer: Renderer,
    pub has_one_input: bool,
}

/// Draws everything that the plan asks of `input`. Faults are printed, and noted in the record.
pub fn run(plan: &RunPlan, input: &Path, bar: &ProgressBar) -> Record {
    bar.set_message(terminal::printable(&input.to_string_lossy()));
    let progress = Progress { bar, rows: 1, rows_done: 0, steps_done: 0 };
    let mut job =
        InputJob { plan, input, record: Record::new(input, plan.renderer.simd()), progress };
    match job.run() {
        Ok(()) if job.record.written.is_empty() => job.record.status = InputStatus::Skipped,
        Ok(()) => {}
        Err(error) => job.record.fail(&error.in_file(input)),
    }
    bar.inc(STEPS - job.progress.steps_done);
    job.record
}

/// The record of an input whose job panicked, which must not cost the rest of a batch.
pub fn lost(plan: &RunPlan, input: &Path) -> Record {
    let mut record = Record::new(input, plan.renderer.simd());
    record.fail(&terminal::invalid("clipless failed on this input, which is a bug").in_file(input));
    record
}

struct InputJob<'a> {
    plan: &'a RunPlan<'a>,
    input: &'a Path,
    record: Record,
    progress: Progress<'a>,
}

impl<'a> InputJob<'a> {
    fn run(&mut self) -> Result<()> {
        let RunPlan { viewpoints, outputs, guard, .. } = self.plan;
        let input = self.input;
        // An output that exists counts as done only if clipless wrote it. A file from another
        // program may be the model's own texture, which only loading the model can tell.
        let unsettled = |frames| {
            let paths = outputs.paths(input, viewpoints, frames);
            paths.filter(|path| outputs.wants(path) || is_foreign(path))
        };
        if self.plan.motion.known_frames().is_some_and(|frames| unsettled(frames).next().is_none())
        {
            return Ok(());
        }
        let mut loaded = guard.protect_sources(self.plan.scene.load_unaimed(input))?;
        loaded.warnings.iter().for_each(|warning| self.record.warn(warning));
        if self.plan.motion.plays() && loaded.scene.duration() == 0.0 {
            self.record.warn(&terminal::invalid("there is no animation to play").in_file(input));
        }
        self.warn_of_lost_transparency(loaded.scene.image.background);
        let frames = self.plan.motion.frames(&loaded.scene)?;
        unsettled(frames.clone()).try_for_each(|path| guard.check(&path))?;

        let pictures = viewpoints.len() * frames.len() * outputs.each.len();
        self.progress.rows = pictures as u64 * u64::from(loaded.scene.image.size[1]);
        let (camera, time) = (loaded.scene.camera.clone(), loaded.scene.time);
        for viewpoint in viewpoints {
            self.draw_view(&mut loaded, viewpoint, frames.clone())?;
            (loaded.scene.camera, loaded.scene.time) = (camera.clone(), time);
        }
        if self.plan.json {
            self.record.name_objects(&loaded.scene);
        }
        if self.plan.has_one_input {
            // The process is about to end, which frees a large scene much faster.
            std::mem::forget(loaded);
        }
        Ok(())
    }

    fn draw_view(
        &mut self,
        loaded: &mut Loaded,
        viewpoint: &Viewpoint,
        frames: Range<u32>,
    ) -> Result<()> {
        let RunPlan { outputs, renderer, .. } = self.plan;
        let names = Names { input: self.input, view: viewpoint.name(), frame: frames.start };
        self.plan.scene.camera.aim(loaded, viewpoint)?;
        let frames_itself = self.plan.scene.camera.frames_itself(loaded, viewpoint);
        let motion = self.plan.motion.start(&mut loaded.scene, frames_itself)?;
        let picture = &outputs.each[0];
        let mut film = if picture.is_animated { self.open(picture, names)? } else { None };
        let film_path = picture.template.fill(names);
        let in_film = |error: clipless::Error| error.in_file(&film_path);
        let start = |film| {
            AnimatedImage::new(film, picture.format, frames.len() as u32, self.plan.motion.fps)
        };
        let mut animation = film.as_mut().map(start).transpose()?;

        // A fault is reported only if every frame has one: a turntable may pass behind a plane.
        let mut fault = None;
        for number in frames {
            let names = Names { frame: number, ..names };
            let stills = self.open_stills(names)?;
            if stills.is_empty() && animation.is_none() {
                continue;
            }
            motion.go_to(number, &mut loaded.scene)?;
            let frame = renderer.frame(&loaded.scene)?;
            if let Some(animation) = &mut animation {
                animation.add(&frame, |rows| self.progress.advance(rows)).map_err(in_film)?;
            }
            self.write_stills(&frame, stills)?;
            if fault.as_ref().is_none_or(Option::is_some) {
                fault = Some(frame.diagnose());
            }
            if self.plan.json {
                self.record.images.push(Shot::new(&loaded.scene, names, outputs)?);
            }
        }
        animation.map_or(Ok(()), AnimatedImage::finish).map_err(in_film)?;
        film.map_or(Ok(()), |film| self.finish(film))?;
        if let Some(Some(fault)) = fault {
            self.record.warn(&fault.in_file(self.input));
        }
        Ok(())
    }

    /// Opens all of a frame's files before any is drawn, so that a bad name costs no work.
    fn open_stills(&self, names: Names) -> Result<Vec<(&'a PassOutput, Sink)>> {
        let mut stills = Vec::new();
        for output in self.plan.outputs.each.iter().filter(|output| !output.is_animated) {
            stills.extend(self.open(output, names)?.map(|sink| (output, sink)));
        }
        Ok(stills)
    }

    /// `None` if the file is to be skipped.
    fn open(&self, output: &PassOutput, names: Names) -> Result<Option<Sink>> {
        let path = output.template.fill(names);
        // A name with placeholders may call for many folders, so they are made. In a plain name, a
        // missing folder is more likely a typing mistake.
        let makes_folders = output.template.has_any();
        self.plan.outputs.wants(&path).then(|| Sink::open(path, makes_folders)).transpose()
    }

    /// No file takes its name until all are written, so a picture and its passes always match.
    fn write_stills(&mut self, frame: &Frame, mut stills: Vec<(&PassOutput, Sink)>) -> Result<()> {
        let paths: Vec<_> = stills.iter().map(|(_, sink)| sink.path.clone()).collect();
        let destinations = stills.iter_mut().zip(&paths).map(|((output, sink), path)| {
            Destination::new(output.pass, output.format, sink).named(path)
        });
        let files = paths.len() as u32;
        frame.write_all(destinations.collect(), |rows| self.progress.advance(rows * files))?;
        stills.into_iter().try_for_each(|(_, sink)| self.finish(sink))
    }

    fn warn_of_lost_transparency(&mut self, background: Background) {
        let is_clear = match background {
            Background::Color(color) => color.a < 1.0,
            other => other == Background::Transparent,
        };
        if is_clear && self.plan.outputs.each[0].is_jpeg() {
            let warning =
                terminal::invalid("JPEG has no transparency, so the picture is laid over white")
                    .in_file(self.input)
                    .with_help("give --background a solid colour, or write a .png or .webp");
            self.record.warn(&warning);
        }
    }

    fn finish(&mut self, sink: Sink) -> Result<()> {
        self.record.written.push(sink.finish()?.to_string_lossy().into_owned());
        Ok(())
    }
}

/// One input's share of the progress bar.
struct Progress<'a> {
    bar: &'a ProgressBar,
    /// The rows in all of the input's pictures and passes.
    rows: u64,
    rows_done: u64,
    steps_done: u64,
}

impl Progress<'_> {
    fn advance(&mut self, rows: u32) {
        self.rows_done += u64::from(rows);
        let steps = (u128::from(self.rows_done) * u128::from(STEPS) / u128::from(self.rows)) as u64;
        self.bar.inc(steps - self.steps_done);
        self.steps_done = steps;
    }
}
