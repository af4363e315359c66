//! `clipless info`: what an input holds.

use std::fmt::{self, Display, Formatter};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use clipless::{Loaded, Result, Scene};
use serde::Serialize;

use crate::flags::InputFlags;
use crate::status::ExitStatus;
use crate::terminal;
use crate::terminal::printable;

/// The most items of a list that are printed as text. JSON has them all.
const MOST_LISTED: usize = 50;

const EXAMPLES: &str = "\
Examples:
  clipless info helmet.glb
  clipless info fox.glb --animation Run --time 0.5 --json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Info {
    /// A scene file or a model; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    input: PathBuf,

    /// Print the facts as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    flags: InputFlags,
}

#[derive(Serialize)]
struct Facts<'a> {
    triangles: u64,
    bounds: Option<[[f64; 3]; 2]>,
    size: [u32; 2],
    duration: f64,
    lights: usize,
    cameras: Vec<&'a str>,
    scenes: &'a [String],
    animations: &'a [String],
    variants: &'a [String],
    objects: Vec<ObjectFacts<'a>>,
    files: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct ObjectFacts<'a> {
    name: &'a str,
    /// Its value in the id pass. A group has none.
    id: Option<usize>,
    parent: Option<usize>,
    triangles: usize,
    transform_kind: String,
    /// The kind of its own transform and its parents' together.
    world_transform_kind: String,
}

impl Info {
    pub fn run(self) -> Result<ExitStatus> {
        let loaded = self.flags.load(&self.input, clipless::LoadOptions::default())?;
        loaded.warnings.iter().for_each(terminal::warning);
        let facts = Facts::of(&loaded).map_err(|error| error.in_file(&self.input))?;
        if self.json { terminal::print_json(&facts) } else { terminal::print(facts) }?;
        Ok(ExitStatus::Done)
    }
}

impl<'a> Facts<'a> {
    fn of(Loaded { scene, files, warnings, choices, .. }: &'a Loaded) -> Result<Self> {
        let found = files.iter().map(PathBuf::as_path).filter(|path| path.exists());
        Ok(Self {
            triangles: scene.triangle_count(),
            bounds: scene.bounds()?,
            size: scene.image.size,
            duration: scene.duration(),
            lights: scene.lights.len(),
            cameras: scene.cameras.iter().map(|camera| &*camera.name).collect(),
            scenes: &choices.scenes,
            animations: &choices.animations,
            variants: &choices.variants,
            objects: object_facts(scene)?,
            files: found.map(Path::to_string_lossy).map(String::from).collect(),
            warnings: warnings.iter().map(ToString::to_string).collect(),
        })
    }
}

fn object_facts(scene: &Scene) -> Result<Vec<ObjectFacts<'_>>> {
    let mut ids = 0..;
    let facts =
        scene.objects.iter().zip(scene.world_transforms()?).map(|(object, world)| ObjectFacts {
            name: &object.name,
            id: if object.parts.is_empty() { None } else { ids.next() },
            parent: object.parent,
            triangles: object.parts.iter().map(|part| part.mesh.triangles().len()).sum(),
            transform_kind: object.transform.kind().to_string(),
            world_transform_kind: world.kind().to_string(),
        });
    Ok(facts.collect())
}

impl Display for Facts<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "triangles  {}", self.triangles)?;
        match self.bounds {
            Some([low, high]) => {
                write!(f, "\nbounds     {} to {}", Vector(low), Vector(high))?;
                write!(f, "\nextent     {}", Vector([0, 1, 2].map(|axis| high[axis] - low[axis])))?;
            }
            None => write!(f, "\nbounds     none")?,
        }
        write!(f, "\nsize       {}x{}\nlights     {}", self.size[0], self.size[1], self.lights)?;
        if self.duration > 0.0 {
            write!(f, "\nduration   {} s", Rounded(self.duration))?;
        }
        write_names(f, "cameras", &self.cameras)?;
        if self.scenes.len() > 1 {
            write_names(f, "scenes", self.scenes)?;
        }
        write_names(f, "animations", self.animations)?;
        write_names(f, "variants", self.variants)?;
        write_list(f, "files", self.files.iter().map(|file| printable(file)))?;
        // A skeleton has scores of groups, which in one list would crowd out what is drawn.
        let (drawn, groups): (Vec<_>, Vec<_>) =
            self.objects.iter().partition(|object| object.id.is_some());
        write_list(
            f,
            "objects",
            drawn.iter().enumerate().map(|(id, object)| format!("{id}: {object}")),
        )?;
        write_list(f, "groups", groups.iter())
    }
}

/// Lists names with their indices, since a flag takes either.
fn write_names(f: &mut Formatter<'_>, title: &str, names: &[impl AsRef<str>]) -> fmt::Result {
    let names = names.iter().map(|name| shown(name.as_ref())).enumerate();
    write_list(f, title, names.map(|(index, name)| format!("{index}: {name}")))
}

fn write_list(
    f: &mut Formatter<'_>,
    title: &str,
    items: impl ExactSizeIterator<Item: Display>,
) -> fmt::Result {
    let rest = items.len().saturating_sub(MOST_LISTED);
    for (index, item) in items.take(MOST_LISTED).enumerate() {
        write!(f, "\n{:11}{item}", if index == 0 { title } else { "" })?;
    }
    if rest > 0 { write!(f, "\n{:11}and {rest} more, which --json lists", "") } else { Ok(()) }
}

fn shown(name: &str) -> String {
    if name.is_empty() { "(unnamed)".into() } else { printable(name) }
}

impl Display for ObjectFacts<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}, ", shown(self.name))?;
        if self.id.is_some() {
            write!(
                f,
                "{} triangle{}, ",
                self.triangles,
                if self.triangles == 1 { "" } else { "s" }
            )?;
        }
        f.write_str(&self.transform_kind)?;
        if self.world_transform_kind != self.transform_kind {
            write!(f, " ({} in the world)", self.world_transform_kind)?;
        }
        Ok(())
    }
}

/// Displays as `--eye` and `--target` take it.
struct Vector([f64; 3]);

impl Display for Vector {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.0.map(Rounded);
        write!(f, "{x},{y},{z}")
    }
}

/// Displays with the seven digits that an `f32` holds, or to thousandths if those are more, as a
/// survey's coordinates need.
struct Rounded(f64);

impl Display for Rounded {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let text = match self.0.abs() {
            1e4..1e12 => format!("{:.3}", self.0),
            _ => format!("{:.6e}", self.0),
        };
        let rounded = text.parse().unwrap_or(self.0);
        match rounded.abs() {
            0.0 | 1e-5..1e12 => write!(f, "{rounded}"),
            _ => write!(f, "{rounded:e}"),
        }
    }
}
