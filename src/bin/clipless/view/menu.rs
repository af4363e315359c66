//! The models and the flags that the keys step through.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clipless::Result;

use super::source::Request;
use super::typed::{TypedFlags, quoted};
use crate::flags::{LIGHTS, LOOKS};
use crate::terminal::invalid;

const BACKGROUNDS: [&str; 4] = ["white", "black", "transparent", "environment"];
/// One press changes the exposure by this many stops.
const EXPOSURE_STEP: f64 = 0.5;

/// A change to what is shown, which a key asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MenuStep {
    Look,
    Light,
    Environment,
    Background,
    /// Brighter by this many presses.
    Exposure(i8),
    /// On by this many inputs, round and round.
    Input(isize),
}

pub struct Menu {
    inputs: Vec<PathBuf>,
    index: usize,
    /// The flags of the command line, whose own values stay among the choices.
    first: TypedFlags,
    flags: TypedFlags,
}

impl Menu {
    /// There must be at least one input.
    pub fn new(inputs: Vec<PathBuf>, flags: TypedFlags) -> Self {
        Self { inputs, index: 0, first: flags.clone(), flags }
    }

    pub fn request(&self) -> Request {
        Request { input: self.inputs[self.index].clone(), flags: self.flags.clone() }
    }

    /// Takes a step, and says what it chose. `exposure` is the shown scene's.
    pub fn step(&mut self, step: MenuStep, exposure: f32) -> Result<String> {
        Ok(match step {
            MenuStep::Look => self.cycle("look", LOOKS.iter().map(|(name, _)| name.into())),
            MenuStep::Background => self.cycle("background", BACKGROUNDS.map(Into::into)),
            MenuStep::Light => {
                self.flags.set("environment", None);
                self.cycle("light", LIGHTS.iter().map(|(name, _)| name.into()))
            }
            MenuStep::Environment => {
                let panoramas = self.panoramas()?;
                self.flags.set("light", None);
                self.cycle("environment", panoramas)
            }
            MenuStep::Exposure(presses) => {
                let typed = self.flags.get("exposure").and_then(|it| it.to_str()?.parse().ok());
                let stops =
                    typed.unwrap_or(f64::from(exposure)) + EXPOSURE_STEP * f64::from(presses);
                self.choose("exposure", Some(stops.clamp(-64.0, 64.0).to_string().into()))
            }
            MenuStep::Input(_) if self.inputs.len() == 1 => {
                return Err(invalid("there is one input: give `view` several to step through"));
            }
            MenuStep::Input(steps) => {
                let count = self.inputs.len();
                self.index = (self.index + count).wrapping_add_signed(steps) % count;
                format!("{} of {count}: {}", self.index + 1, self.inputs[self.index].display())
            }
        })
    }

    /// Gives a flag its next value, and after the last, none.
    fn cycle(&mut self, name: &str, values: impl IntoIterator<Item = OsString>) -> String {
        let mut values = Vec::from_iter(values);
        if let Some(own) = self.first.get(name).filter(|own| !values.iter().any(|it| it == own)) {
            values.insert(0, own.to_owned());
        }
        let current = values.iter().position(|value| Some(&**value) == self.flags.get(name));
        self.choose(name, values.get(current.map_or(0, |index| index + 1)).cloned())
    }

    fn choose(&mut self, name: &str, value: Option<OsString>) -> String {
        let notice =
            value.as_ref().map_or(format!("no --{name}"), |it| format!("--{name} {}", quoted(it)));
        self.flags.set(name, value);
        notice
    }

    /// Those beside the one that `--environment` named, or else in the current folder.
    fn panoramas(&self) -> Result<Vec<OsString>> {
        let folder = self.first.get("environment").and_then(|file| Path::new(file).parent());
        let folder = folder.unwrap_or(Path::new(""));
        let is_panorama = |path: &PathBuf| {
            let extension = path.extension().unwrap_or_default();
            extension.eq_ignore_ascii_case("hdr") || extension.eq_ignore_ascii_case("exr")
        };
        let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
        let paths = entries.map(|entry| folder.join(entry.file_name())).filter(is_panorama);
        let mut paths = Vec::from_iter(paths.map(OsString::from));
        paths.sort();
        if paths.is_empty() && self.first.get("environment").is_none() {
            return Err(invalid("this folder has no .hdr or .exr: name one with --environment"));
        }
        Ok(paths)
    }
}
