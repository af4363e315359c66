//! One input, from loading it to its last file.

use std::collections::BTreeSet;
use std::path::Path;

use clipless::{Background, Renderer, Result, Scene};
use indicatif::ProgressBar;

use super::batch;
use super::guard::{Guard, is_foreign};
use super::motion::MotionFlags;
use super::outputs::Outputs;
use super::progress::Progress;
use super::record::{InputStatus, Record};
use super::view_job::{ViewJob, ViewOutcome};
use super::views::{AimedView, Views};
use crate::flags::SceneFlags;
use crate::terminal;

/// A picture with more pixels than this keeps the cores busy by itself, and several at once could
/// fill the memory.
const LARGE_PIXELS: u64 = 1 << 22;

/// What every input of a run shares.
pub struct RunPlan<'a> {
    pub scene: &'a SceneFlags,
    pub motion: &'a MotionFlags,
    pub json: bool,
    pub views: Views,
    pub outputs: Outputs,
    pub guard: Guard,
    pub renderer: Renderer,
    pub inputs: usize,
}

/// Draws everything that the plan asks of `input`. Faults are printed, and noted in the record.
pub fn run(plan: &RunPlan, input: &Path, bar: &ProgressBar) -> Record {
    bar.set_message(terminal::printable(&input.to_string_lossy()));
    let progress = Progress::new(bar);
    let mut job =
        InputJob { plan, input, record: Record::new(input, plan.renderer.simd()), progress };
    match job.run() {
        Ok(()) if job.record.written.is_empty() => job.record.status = InputStatus::Skipped,
        Ok(()) => {}
        Err(error) => job.record.fail(&error.in_file(input)),
    }
    job.progress.finish();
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

impl InputJob<'_> {
    fn run(&mut self) -> Result<()> {
        let RunPlan { views, outputs, guard, .. } = self.plan;
        let input = self.input;
        // An output that exists counts as done only if clipless wrote it. A file from another
        // program may be the model's own texture, which only loading the model can tell.
        let unsettled = |frames| {
            let paths = outputs.paths(input, &views.names, frames);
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

        let views = views.aim(&mut loaded, self.plan.scene, self.plan.motion)?;
        let rows: u64 = views.iter().map(|view| u64::from(view.size[1])).sum();
        self.progress.rows = rows * (frames.len() * outputs.each.len()) as u64;
        let (plan, time, progress) = (self.plan, loaded.scene.time, &self.progress);
        let job = ViewJob { plan, input, frames, time, progress };
        let outcomes = draw_views(&job, &mut loaded.scene, &views);
        self.conclude(outcomes)?;
        if self.plan.json {
            self.record.name_objects(&loaded.scene);
        }
        if self.plan.inputs == 1 {
            // The process is about to end, which frees a large scene much faster.
            std::mem::forget(loaded);
        }
        Ok(())
    }

    /// Records what became of each view, and writes their cameras if all went well.
    fn conclude(&mut self, outcomes: Vec<ViewOutcome>) -> Result<()> {
        let (mut posed, mut error, mut said) = (Vec::new(), None, BTreeSet::new());
        for outcome in outcomes {
            self.record.written.extend(outcome.written);
            self.record.images.extend(outcome.shots);
            posed.extend(outcome.posed);
            error = error.or(outcome.error);
            if !self.plan.views.is_numbered {
                said.clear();
            }
            // Hundreds of frames or numbered views may have one fault, which is told once.
            let is_new = |warning: &&clipless::Warning| said.insert(warning.message().to_owned());
            outcome.warnings.iter().filter(is_new).for_each(|warning| self.record.warn(warning));
        }
        error.map_or(Ok(()), Err)?;
        let outputs = &self.plan.outputs;
        if let Some(transforms) = &outputs.transforms
            && outputs.wants(&transforms.path(self.input))
        {
            let path = transforms.write(self.input, posed)?;
            self.record.written.push(path.to_string_lossy().into_owned());
        }
        Ok(())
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
}

/// The outcomes of the views in their order. After one fails, no more are begun.
///
/// A small picture has too few tiles for every core, and posing it and writing its files are serial.
/// So several views are under way at once, each with its own copy of the scene's list of objects.
fn draw_views(job: &ViewJob, scene: &mut Scene, views: &[AimedView]) -> Vec<ViewOutcome> {
    // The first view is drawn alone, since it builds the clusters and mipmaps that the rest share.
    let mut outcomes = vec![job.draw(scene, &views[0])];
    if outcomes[0].error.is_none() {
        let [width, height] = views[0].size.map(u64::from);
        let cores = rayon::current_num_threads().div_ceil(job.plan.inputs);
        let workers = if width * height > LARGE_PIXELS { 1 } else { cores };
        let draw = |scene: &mut Scene, view: &AimedView| job.draw(scene, view);
        let has_failed = |outcome: &ViewOutcome| outcome.error.is_some();
        outcomes.extend(batch::in_pool(&views[1..], workers, scene, draw, has_failed));
    }
    outcomes
}
