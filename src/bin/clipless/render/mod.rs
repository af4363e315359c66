//! `clipless render`: inputs to pictures and passes.

mod batch;
mod guard;
mod job;
mod motion;
mod outputs;
mod progress;
mod record;
mod template;
mod transforms;
mod view_job;
mod views;

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use clipless::{Error, ErrorKind, Renderer, Result};

use self::guard::Guard;
use self::job::RunPlan;
use self::motion::MotionFlags;
use self::outputs::OutputFlags;
use self::record::{InputStatus, Record};
use self::views::ViewFlags;
use crate::flags::{SceneFlags, stdin};
use crate::status::ExitStatus;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  clipless render bunny.obj                     Writes bunny.png
  clipless render part.stl --view top --background transparent -o top.png
  clipless render scene.toml --depth depth.npy --ids ids.npy --json
  clipless render helmet.glb --size 512 --quality 80 -o thumb.jpg
  clipless render helmet.glb --turntable 72 -o spin.gif
  clipless render fox.glb --animation Run --frames all -o 'run/{frame}.png'
  clipless render chair.obj --views 24 -o 'set/{view}.png' --transforms set/transforms.json
  clipless render models/*.glb --view front,left -o 'thumbs/{name}-{view}.png'";

fn inputs_help() -> String {
    let models = clipless::InputFormat::all().filter(|format| format.is_model());
    let mut names = Vec::from_iter(models.map(|format| format.name()));
    names.sort_by_key(|name| name.to_lowercase());
    format!("Scene files, or models: {}; - is standard input", names.join(", "))
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Render {
    #[arg(help = inputs_help())]
    #[arg(value_name = "INPUT", required_unless_present = "list", value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,

    /// Take more inputs from this file, one a line; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    list: Option<PathBuf>,

    #[command(flatten)]
    output: OutputFlags,

    /// Print a line for each input: its files, objects and camera matrices
    #[arg(long, help_heading = "Output")]
    json: bool,

    #[command(flatten)]
    scene: SceneFlags,

    #[command(flatten)]
    views: ViewFlags,

    #[command(flatten)]
    motion: MotionFlags,
}

impl Render {
    pub fn run(self) -> Result<ExitStatus> {
        let inputs = self.all_inputs()?;
        let plan = self.plan(&inputs)?;
        let mut tally = Tally::default();
        let bar = terminal::progress_bar(inputs.len() as u64 * progress::STEPS);
        batch::for_each(
            &inputs,
            |input| job::run(&plan, input, &bar),
            |input, record| {
                let record = record.unwrap_or_else(|| job::lost(&plan, input));
                tally.count(&record);
                if self.json { terminal::print_json(&record) } else { Ok(()) }
            },
        )?;
        drop(bar);
        Ok(tally.conclude())
    }

    fn all_inputs(&self) -> Result<Vec<PathBuf>> {
        let mut inputs = self.inputs.clone();
        if let Some(list) = &self.list {
            if stdin::is_named_by(list) && inputs.iter().any(|input| stdin::is_named_by(input)) {
                return Err(terminal::invalid(
                    "standard input cannot be both the list and a model",
                ));
            }
            inputs.extend(read_list(list).map_err(|cause| {
                Error::new(ErrorKind::Io, format!("cannot read the list: {cause}")).in_file(list)
            })?);
        }
        if inputs.is_empty() {
            terminal::warning("the list is empty, so there is nothing to draw");
        }
        Ok(inputs)
    }

    /// Refuses whatever can be refused before any work.
    fn plan(&self, inputs: &[PathBuf]) -> Result<RunPlan<'_>> {
        let renderer = Renderer::new()?;
        let views = self.views.resolve(&self.scene)?;
        let outputs =
            self.output.resolve(views.is_numbered || views.names.len() > 1, self.motion.moves())?;
        let frames = self.motion.known_frames().unwrap_or(0..1);
        let paths = |input| outputs.paths(input, &views.names, frames.clone());
        let planned =
            || inputs.iter().flat_map(|input| paths(input).map(move |path| (&**input, path)));
        guard::check_distinct(planned(), self.json)?;

        let guard = Guard::default();
        guard.protect(inputs.iter().chain(&self.list).chain(&self.views.cameras));
        // One input's output may be another's texture, which only loading them all can tell. That
        // doubles the loading, so it is done only if a file from some other program is at stake.
        if inputs.len() > 1 && planned().any(|(_, path)| guard::is_foreign(&path)) {
            let survey = |input: &Path| drop(guard.protect_sources(self.scene.load_unaimed(input)));
            batch::for_each(inputs, survey, |_, _| Ok(()))?;
        }
        Ok(RunPlan {
            scene: &self.scene,
            motion: &self.motion,
            json: self.json,
            views,
            outputs,
            guard,
            renderer,
            inputs: inputs.len(),
        })
    }
}

/// The paths in a list, which are relative to the current folder, as `find` writes them.
fn read_list(list: &Path) -> io::Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    if stdin::is_named_by(list) {
        io::stdin().read_to_end(&mut bytes)?;
    } else {
        bytes = std::fs::read(list)?;
    }
    // Windows PowerShell redirects to UTF-16, with a byte-order mark.
    if let Some((encoding, length)) = encoding_rs::Encoding::for_bom(&bytes) {
        bytes = encoding.decode_without_bom_handling(&bytes[length..]).0.into_owned().into();
    }
    let separators: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let lines = bytes.split(|byte| separators.contains(byte));
    Ok(lines.filter(|line| !line.trim_ascii().is_empty()).map(path_from_bytes).collect())
}

#[cfg(unix)]
fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// How the inputs fared.
#[derive(Default)]
struct Tally {
    inputs: usize,
    failed: usize,
    skipped: usize,
    files: usize,
    last_file: String,
}

impl Tally {
    fn count(&mut self, record: &Record) {
        self.inputs += 1;
        self.failed += usize::from(record.status == InputStatus::Failed);
        self.skipped += usize::from(record.status == InputStatus::Skipped);
        self.files += record.written.len();
        if let Some(file) = record.written.last() {
            self.last_file.clone_from(file);
        }
    }

    fn conclude(self) -> ExitStatus {
        let Self { inputs, failed, skipped, files, last_file } = self;
        if io::stderr().is_terminal() {
            match files {
                0 => {}
                1 => terminal::note(format_args!("wrote {}", terminal::printable(&last_file))),
                _ => terminal::note(format_args!("wrote {files} files")),
            }
            if skipped > 0 {
                terminal::note(format_args!("skipped {skipped} of {inputs}: the outputs exist"));
            }
        }
        if failed > 0 && inputs > 1 {
            terminal::error(format_args!("{failed} of {inputs} inputs failed"));
        }
        if failed > 0 { ExitStatus::Failed } else { ExitStatus::Done }
    }
}
