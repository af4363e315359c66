//! The flags that several subcommands share, and how they turn an input into a scene.

mod camera;
mod projection;
pub mod stdin;
pub mod values;

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use clipless::{
    Background, Color, Filter, ImageSettings, LightRig, LoadOptions, Loaded, Look, Result, Samples,
    Tonemap, UpAxis,
};

pub use self::camera::{CameraFlags, Viewpoint};
use self::values::{Ink, choice};
use crate::terminal;

const SAMPLES: &[(&str, Samples)] =
    &[("1", Samples::One), ("4", Samples::Four), ("8", Samples::Eight), ("16", Samples::Sixteen)];
const FILTERS: &[(&str, Filter)] = &[
    ("nearest", Filter::Nearest),
    ("pixelated", Filter::Pixelated),
    ("bilinear", Filter::Bilinear),
    ("trilinear", Filter::Trilinear),
    ("anisotropic", Filter::Anisotropic),
];
const SWITCH: &[(&str, bool)] = &[("on", true), ("off", false)];
const TONEMAPS: &[(&str, Tonemap)] = &[
    ("none", Tonemap::None),
    ("neutral", Tonemap::Neutral),
    ("aces", Tonemap::Aces),
    ("auto", Tonemap::Auto),
];
pub const LOOKS: &[(&str, Look)] = &[("product", Look::Product), ("technical", Look::Technical)];
pub const LIGHTS: &[(&str, LightRig)] = &[
    ("studio", LightRig::Studio),
    ("fixed", LightRig::Fixed),
    ("uniform", LightRig::Uniform),
    ("own", LightRig::Own),
];

// Everything that decides a picture. Each flag overrides what the input says.
#[derive(Args, Debug)]
pub struct SceneFlags {
    #[command(flatten)]
    image: ImageFlags,
    #[command(flatten)]
    pub camera: CameraFlags,
    #[command(flatten)]
    input: InputFlags,
}

impl SceneFlags {
    /// The scene, ready to draw from the one viewpoint that the flags name. Prints its warnings.
    pub fn load(&self, input: &Path) -> Result<Loaded> {
        let viewpoint = self.viewpoint()?;
        let mut loaded = self.load_unaimed(input)?;
        loaded.warnings.iter().for_each(terminal::warning);
        self.camera.aim(&mut loaded, &viewpoint).map_err(|error| error.in_file(input))?;
        Ok(loaded)
    }

    /// The one viewpoint that the flags name.
    pub fn viewpoint(&self) -> Result<Viewpoint> {
        match &self.camera.viewpoints()[..] {
            [viewpoint] => Ok(viewpoint.clone()),
            _ => Err(terminal::invalid("only `render` takes several views or cameras")),
        }
    }

    /// The value of `--size`.
    pub fn size(&self) -> Option<[u32; 2]> {
        self.image.size
    }

    /// The scene with every flag applied but the camera's.
    pub fn load_unaimed(&self, input: &Path) -> Result<Loaded> {
        self.adjust(self.read(input)?, self.size()).map_err(|error| error.in_file(input))
    }

    /// The scene with only the flags applied that choose what is read.
    pub fn read(&self, input: &Path) -> Result<Loaded> {
        let mut options = LoadOptions::default();
        options.environment.clone_from(&self.image.environment);
        options.exposure = self.image.exposure.map(|stops| stops as f32);
        (options.color, options.light) = (self.image.color, self.image.light);
        self.input.load(input, options)
    }

    /// Applies the picture's flags to what was [`read`](Self::read), with `size` for `--size`.
    pub fn adjust(&self, mut loaded: Loaded, size: Option<[u32; 2]>) -> Result<Loaded> {
        let scene = &mut loaded.scene;
        let shape = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
        let framed_shape = shape(scene.image.size);
        scene.image.size = size.unwrap_or(scene.image.size);
        self.image.apply(&mut scene.image);
        // Framing reads every vertex, so it is done again only if it would come out differently.
        if loaded.framed && (shape(scene.image.size) != framed_shape || self.input.time.is_some()) {
            scene.refit_camera()?;
        }
        Ok(loaded)
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Picture")]
struct ImageFlags {
    /// Width and height in pixels [default: the scene's, or 1024x1024]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<[u32; 2]>,

    /// A set of the flags below, which override it: product or technical
    #[arg(long, value_name = "LOOK", value_parser = choice(LOOKS), hide_possible_values = true)]
    look: Option<Look>,

    /// Samples in each pixel, for antialiasing: 1, 4, 8 or 16 [default: 4]
    #[arg(hide_possible_values = true)]
    #[arg(long, value_name = "N", value_parser = choice(SAMPLES))]
    samples: Option<Samples>,

    /// Draw N times as wide and tall, and reduce: for thumbnails [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=64))]
    supersample: Option<u32>,

    /// Filter every texture so: nearest, pixelated, bilinear, trilinear or anisotropic
    #[arg(hide_possible_values = true)]
    #[arg(long, value_name = "FILTER", value_parser = choice(FILTERS))]
    filter: Option<Filter>,

    /// '#rrggbb', white, black, transparent or environment
    #[arg(long, value_name = "COLOR", value_parser = values::background)]
    background: Option<Background>,

    /// The colour of surfaces that the file gives none
    #[arg(long, value_name = "COLOR", value_parser = values::color)]
    color: Option<Color>,

    /// The only light: the studio, that fixed in the world, uniform white, or the input's own
    #[arg(long, value_name = "studio|fixed|uniform|own", conflicts_with = "environment")]
    #[arg(value_parser = choice(LIGHTS), hide_possible_values = true)]
    light: Option<LightRig>,

    /// Light the scene with this .hdr or .exr panorama
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    environment: Option<PathBuf>,

    /// How bright light is brought into range: auto, none, neutral or aces
    #[arg(hide_possible_values = true)]
    #[arg(long, value_name = "CURVE", value_parser = choice(TONEMAPS))]
    tonemap: Option<Tonemap>,

    /// Brighten or darken: each stop doubles the light; a model's lights keep their true units
    #[arg(long, value_name = "STOPS", allow_hyphen_values = true)]
    #[arg(value_parser = values::number_in(-64.0..=64.0))]
    exposure: Option<f64>,

    /// Draw the triangles' edges, in black unless given a colour
    #[arg(long, value_name = "COLOR", value_parser = values::color)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "black")]
    wireframe: Option<Color>,

    /// Draw silhouettes, creases and borders, in black unless given a colour
    #[arg(long, value_name = "COLOR|off", value_parser = values::ink)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "black")]
    lines: Option<Ink>,

    /// Shade every surface as matte, with no highlight or reflection
    #[arg(long, value_name = "off", value_parser = choice(SWITCH), hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    matte: Option<bool>,

    /// Let the passes look through surfaces that are less opaque than this, such as 0.5
    #[arg(long, value_name = "ALPHA", value_parser = values::number_in(0.0..=1.0))]
    min_opacity: Option<f64>,

    /// Add a soft shadow under the model, on an invisible ground
    #[arg(long, value_name = "off", value_parser = choice(SWITCH), hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    ground: Option<bool>,

    /// Make every light and the environment cast shadows
    #[arg(long, value_name = "off", value_parser = choice(SWITCH), hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    shadows: Option<bool>,
}

impl ImageFlags {
    fn apply(&self, image: &mut ImageSettings) {
        self.look.into_iter().for_each(|look| image.set_look(look));
        image.samples = self.samples.unwrap_or(image.samples);
        image.supersample = self.supersample.unwrap_or(image.supersample);
        image.filter = self.filter.or(image.filter);
        image.background = self.background.unwrap_or(image.background);
        image.min_opacity = self.min_opacity.map_or(image.min_opacity, |alpha| alpha as f32);
        image.tonemap = self.tonemap.unwrap_or(image.tonemap);
        image.exposure = self.exposure.map_or(image.exposure, |stops| stops as f32);
        image.wireframe = self.wireframe.or(image.wireframe);
        image.lines = self.lines.map_or(image.lines, |Ink(color)| color);
        image.matte = self.matte.unwrap_or(image.matte);
        image.ground = self.ground.unwrap_or(image.ground);
        image.shadows = self.shadows.unwrap_or(image.shadows);
    }
}

// What is read from the input, and at which moment.
#[derive(Args, Debug)]
#[command(next_help_heading = "Input")]
pub struct InputFlags {
    /// Which is up: x, y, z, -x, -y or -z [default: the file's own; z for an STL or a scan alone; y]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, ignore_case = true)]
    #[arg(value_parser = choice(UpAxis::NAMES), hide_possible_values = true)]
    model_up: Option<UpAxis>,

    /// Centre the model on the origin, and scale its longest side to 1
    #[arg(long)]
    unit_box: bool,

    /// The width of every point, in pixels [default: the scene's, or to suit the cloud]
    #[arg(long, value_name = "PIXELS", value_parser = values::number_in(0.0..=1024.0))]
    point_size: Option<f64>,

    /// The glTF scene, by name or index, or the model in a ZIP archive
    #[arg(long, value_name = "NAME")]
    scene: Option<String>,

    /// The glTF material variant, by name or index
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,

    /// The glTF or FBX animation, by name or index
    #[arg(long, value_name = "NAME")]
    animation: Option<String>,

    /// The moment to draw [default: at rest; 0 with --animation or --frames]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = values::number)]
    time: Option<f64>,

    /// Refuse any reference that leads out of this folder, as for uploads
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    root: Option<PathBuf>,
}

impl InputFlags {
    /// Reads `input`, with these flags added to `options`.
    pub fn load(&self, input: &Path, mut options: LoadOptions) -> Result<Loaded> {
        options.model_up = self.model_up;
        options.unit_box = self.unit_box;
        options.point_size = self.point_size.map(|size| size as f32);
        options.scene.clone_from(&self.scene);
        options.variant.clone_from(&self.variant);
        options.animation.clone_from(&self.animation);
        options.root.clone_from(&self.root);
        let mut loaded =
            if stdin::is_named_by(input) { stdin::load(&options) } else { options.load(input) }?;
        loaded.scene.time = self.time.or(loaded.scene.time);
        Ok(loaded)
    }
}
