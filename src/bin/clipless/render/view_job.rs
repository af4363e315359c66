//! One view of one input: the files of each of its frames.

use std::ops::Range;
use std::path::Path;

use clipless::{AnimatedImage, Destination, Error, Frame, PosedImage, Result, Scene, Warning};

use super::job::RunPlan;
use super::outputs::PassOutput;
use super::progress::Progress;
use super::record::Shot;
use super::template::Names;
use super::views::AimedView;
use crate::sink::Sink;

/// What every view of one input shares.
pub struct ViewJob<'a> {
    pub plan: &'a RunPlan<'a>,
    pub input: &'a Path,
    pub frames: Range<u32>,
    /// The scene's time at frame 0.
    pub time: Option<f64>,
    pub progress: &'a Progress<'a>,
}

/// What became of one view.
#[derive(Default)]
pub struct ViewOutcome {
    pub written: Vec<String>,
    /// The frames that were drawn, for `--json`.
    pub shots: Vec<Shot>,
    /// Every frame, even one that was skipped, for `--transforms`.
    pub posed: Vec<PosedImage>,
    pub warnings: Vec<Warning>,
    pub error: Option<Error>,
}

impl<'a> ViewJob<'a> {
    pub fn draw(&self, scene: &mut Scene, view: &AimedView) -> ViewOutcome {
        (scene.camera, scene.image.size, scene.time) = (view.camera.clone(), view.size, self.time);
        let mut outcome = ViewOutcome::default();
        outcome.error = self.draw_frames(scene, view, &mut outcome).err();
        outcome
    }

    fn draw_frames(
        &self,
        scene: &mut Scene,
        view: &AimedView,
        outcome: &mut ViewOutcome,
    ) -> Result<()> {
        let RunPlan { outputs, renderer, .. } = self.plan;
        let names = Names { input: self.input, view: view.name, frame: self.frames.start };
        let motion = self.plan.motion.start(scene, view.frames_itself)?;
        let picture = &outputs.each[0];
        let mut film = if picture.is_animated { self.open(picture, names)? } else { None };
        let film_path = picture.template.fill(names);
        let in_film = |error: Error| error.in_file(&film_path);
        let start = |film| {
            AnimatedImage::new(film, picture.format, self.frames.len() as u32, self.plan.motion.fps)
        };
        let mut animation = film.as_mut().map(start).transpose()?;

        // A fault is reported only if every frame has one: a turntable may pass behind a plane.
        let mut fault = None;
        for number in self.frames.clone() {
            let names = Names { frame: number, ..names };
            motion.go_to(number, scene)?;
            if let Some(transforms) = &outputs.transforms {
                outcome.posed.push(transforms.posed_image(scene, names, &outputs.each)?);
            }
            let stills = self.open_stills(names)?;
            if stills.is_empty() && animation.is_none() {
                continue;
            }
            let frame = renderer.frame(scene)?;
            if let Some(animation) = &mut animation {
                animation.add(&frame, |rows| self.progress.advance(rows)).map_err(in_film)?;
            }
            self.write_stills(&frame, stills, outcome)?;
            if fault.as_ref().is_none_or(Option::is_some) {
                fault = Some(frame.diagnose());
            }
            if self.plan.json {
                outcome.shots.push(Shot::new(scene, names, outputs)?);
            }
        }
        animation.map_or(Ok(()), AnimatedImage::finish).map_err(in_film)?;
        film.map_or(Ok(()), |film| outcome.finish(film))?;
        outcome.warnings.extend(fault.flatten().map(|fault| fault.in_file(self.input)));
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
    fn write_stills(
        &self,
        frame: &Frame,
        mut stills: Vec<(&PassOutput, Sink)>,
        outcome: &mut ViewOutcome,
    ) -> Result<()> {
        let paths: Vec<_> = stills.iter().map(|(_, sink)| sink.path.clone()).collect();
        let destinations = stills.iter_mut().zip(&paths).map(|((output, sink), path)| {
            Destination::new(output.pass, output.format, sink).named(path)
        });
        let advance = |rows| self.progress.advance(rows * paths.len() as u32);
        outcome.warnings.extend(frame.write_all(destinations.collect(), advance)?);
        stills.into_iter().try_for_each(|(_, sink)| outcome.finish(sink))
    }
}

impl ViewOutcome {
    fn finish(&mut self, sink: Sink) -> Result<()> {
        self.written.push(sink.finish()?.to_string_lossy().into_owned());
        Ok(())
    }
}
