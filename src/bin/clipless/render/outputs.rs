//! Which files a run writes.

use std::ops::Range;
use std::path::{Path, PathBuf, is_separator};

use clap::{Args, ValueHint};
use clipless::{OutputFormat, Pass, Result};

use super::template::{Names, Template};
use super::transforms::TransformsOutput;
use crate::sink;
use crate::terminal::{self, invalid};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// A .png, .jpg, .webp or .gif file, a FOLDER/, or - for standard output [default: {name}.png]
    /// {name} is the input's stem, {view} the view, {frame} the frame's number
    #[arg(short, long, verbatim_doc_comment, value_name = "OUT", value_hint = ValueHint::AnyPath)]
    output: Option<PathBuf>,

    /// The quality of a JPEG, from 1 to 100 [default: 90]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: Option<u8>,

    /// Also write the distance along the view axis, as .npy, .exr or .png
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    depth: Option<PathBuf>,

    /// Make that .png 16-bit, holding the depth times N: 1000 turns metres into millimetres
    #[arg(long, value_name = "N", requires = "depth", value_parser = clap::value_parser!(u32).range(1..))]
    depth_scale: Option<u32>,

    /// Also write the normals, in the world
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    normals: Option<PathBuf>,

    /// Also write the normals, in the camera's space
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    camera_normals: Option<PathBuf>,

    /// Also write the surfaces' own colours, with no light, as .png or .npy
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    base_color: Option<PathBuf>,

    /// Also write the index of the object at each pixel
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    ids: Option<PathBuf>,

    /// Also write the index of the triangle at each pixel
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    triangle_ids: Option<PathBuf>,

    /// Also write the cameras, as nerfstudio's transforms.json
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    transforms: Option<PathBuf>,

    /// Leave alone any output that exists, so that a stopped run can go on
    #[arg(long)]
    skip_existing: bool,
}

/// The outputs of a run. The picture is the first.
pub struct Outputs {
    pub each: Vec<PassOutput>,
    pub transforms: Option<TransformsOutput>,
    pub depth_scale: Option<u32>,
    skip_existing: bool,
}

/// One pass, and the files that it goes to.
pub struct PassOutput {
    pub pass: Pass,
    /// The name of the pass in the JSON.
    pub key: &'static str,
    pub format: OutputFormat,
    pub template: Template,
    /// Whether all the frames go to one file.
    pub is_animated: bool,
}

impl OutputFlags {
    pub fn resolve(&self, has_several_views: bool, moves: bool) -> Result<Outputs> {
        let usual_name = if has_several_views { "{name}-{view}.png" } else { "{name}.png" };
        let picture = match &self.output {
            None => usual_name.into(),
            Some(path) if is_folder(path) => path.join(usual_name),
            Some(path) => path.clone(),
        };
        let each = [
            (Pass::Color, "color", Some(picture)),
            (Pass::Depth, "depth", self.depth.clone()),
            (Pass::Normals, "normals", self.normals.clone()),
            (Pass::CameraNormals, "camera_normals", self.camera_normals.clone()),
            (Pass::BaseColor, "base_color", self.base_color.clone()),
            (Pass::Ids, "ids", self.ids.clone()),
            (Pass::TriangleIds, "triangle_ids", self.triangle_ids.clone()),
        ];
        let each = each
            .into_iter()
            .filter_map(|(pass, key, path)| Some(PassOutput::new(pass, key, path?, moves)));
        let mut each = each.collect::<Result<Vec<_>>>()?;
        self.set_quality(&mut each);
        self.set_depth_scale(&mut each)?;
        let Self { depth_scale, skip_existing, .. } = *self;
        let transforms = self.transforms.as_deref();
        let transforms = transforms.map(|path| TransformsOutput::new(path, &each[0], depth_scale));
        Ok(Outputs { transforms: transforms.transpose()?, each, depth_scale, skip_existing })
    }

    fn set_depth_scale(&self, outputs: &mut [PassOutput]) -> Result<()> {
        let Some(scale) = self.depth_scale else { return Ok(()) };
        let is_depth_png = |output: &&mut PassOutput| {
            (output.pass, output.format) == (Pass::Depth, OutputFormat::Png)
        };
        let depth = outputs.iter_mut().find(is_depth_png).ok_or_else(|| {
            invalid("--depth-scale is for a .png")
                .with_help(".npy and .exr hold the depths as they are")
        })?;
        depth.format = OutputFormat::DepthPng { scale };
        Ok(())
    }

    fn set_quality(&self, outputs: &mut [PassOutput]) {
        let Some(quality) = self.quality else { return };
        if !outputs.iter().any(PassOutput::is_jpeg) {
            terminal::warning("--quality has no effect, because no output is a JPEG");
        }
        for output in outputs.iter_mut().filter(|output| output.is_jpeg()) {
            output.format = OutputFormat::Jpeg { quality };
        }
    }
}

fn is_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(is_separator) || (!sink::is_stdout(path) && path.is_dir())
}

impl PassOutput {
    fn new(pass: Pass, key: &'static str, path: PathBuf, moves: bool) -> Result<Self> {
        sink::check_not_terminal(&path)?;
        let format = OutputFormat::of(&path)?;
        let template = Template::new(path.clone())?;
        let is_animated = moves && !template.has("frame");
        let refuse = |message, help| Err(invalid(message).in_file(&path).with_help(help));
        match (pass, format) {
            (Pass::Color, OutputFormat::Png | OutputFormat::WebP | OutputFormat::Gif) => {}
            (Pass::Color, OutputFormat::Jpeg { .. }) if is_animated => {
                return refuse(
                    "a JPEG cannot be animated",
                    "put {frame} in its name, or use .png, .webp or .gif",
                );
            }
            (Pass::Color, OutputFormat::Exr) => {
                return refuse(
                    "the picture cannot be written as .exr",
                    "use .png; .exr is for passes",
                );
            }
            (Pass::BaseColor, OutputFormat::Exr) => {
                return refuse("the base colour cannot be written as .exr", "use .png or .npy");
            }
            _ if path.extension().is_none() => {
                return refuse("the name gives no format", "end it in .npy, .exr or .png");
            }
            _ if is_animated => {
                return refuse("this needs a file for each frame", "put {frame} in its name");
            }
            _ => {}
        }
        Ok(Self { pass, key, format, template, is_animated })
    }

    pub fn is_jpeg(&self) -> bool {
        matches!(self.format, OutputFormat::Jpeg { .. })
    }
}

impl Outputs {
    /// Every file of one input.
    pub fn paths<'a>(
        &'a self,
        input: &'a Path,
        views: &'a [String],
        frames: Range<u32>,
    ) -> impl Iterator<Item = PathBuf> {
        let pairs =
            views.iter().flat_map(|view| self.each.iter().map(move |output| (view, output)));
        let images = pairs.flat_map(move |(view, output)| {
            let frames = frames.clone().take(if output.is_animated { 1 } else { usize::MAX });
            frames.map(move |frame| output.template.fill(Names { input, view, frame }))
        });
        images.chain(self.transforms.iter().map(|transforms| transforms.path(input)))
    }

    /// Whether `path` is to be written, rather than skipped.
    pub fn wants(&self, path: &Path) -> bool {
        !(self.skip_existing && !sink::is_stdout(path) && path.is_file())
    }
}
