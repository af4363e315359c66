//! The flags that place the camera.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clipless::{Camera, Fit, Loaded, Projection, Result, Scene, Side};

use super::projection::{self, ProjectionFlag};
use super::values::{self, DepthLimit};
use crate::terminal::invalid;

const FITS: &[(&str, Fit)] = &[("all", Fit::All), ("bulk", Fit::Bulk)];

#[derive(Args, Debug)]
#[command(next_help_heading = "Camera")]
pub struct CameraFlags {
    /// Frame the scene from three-quarter, front, back, left, right, top
    /// or bottom; `render` takes several, with commas between
    #[arg(verbatim_doc_comment, hide_possible_values = true)]
    #[arg(long, value_name = "SIDE", value_delimiter = ',', value_parser = side())]
    #[arg(conflicts_with_all = ["camera", "eye", "target"])]
    view: Vec<Side>,

    /// What framing takes in: all, or the bulk without stray far points [default: all]
    #[arg(long, value_name = "PART", value_parser = values::choice(FITS), hide_possible_values = true)]
    #[arg(conflicts_with_all = ["camera", "eye", "target"])]
    fit: Option<Fit>,

    /// One of the input's cameras, by name or index; `render` takes it repeatedly
    #[arg(long, value_name = "NAME")]
    camera: Vec<String>,

    /// Where the camera is; a fourth number of 0 puts it infinitely far
    /// that way, and needs --projection planar:HEIGHT or orthographic:HEIGHT
    #[arg(verbatim_doc_comment)]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::position)]
    eye: Option<[f64; 4]>,

    /// The point that it looks at
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    target: Option<[f64; 3]>,

    /// The direction that points up the picture
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    up: Option<[f64; 3]>,

    /// The vertical field of view
    #[arg(long, value_name = "DEGREES", value_parser = values::fov)]
    fov: Option<f64>,

    /// Another projection: orthographic[:HEIGHT], or planar, pinhole or matrix with their numbers
    #[arg(long, value_name = "KIND:NUMBERS", conflicts_with = "fov")]
    #[arg(value_parser = projection::parse)]
    projection: Option<ProjectionFlag>,

    /// Hide what is nearer than this; `none` hides nothing
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = values::limit)]
    near: Option<DepthLimit>,

    /// Hide what is farther than this; `none` hides nothing
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = values::limit)]
    far: Option<DepthLimit>,
}

fn side() -> impl TypedValueParser<Value = Side> {
    PossibleValuesParser::new(Side::ALL.iter().map(|side| side.name())).try_map(|name| name.parse())
}

/// One of the places that an input is drawn from.
#[derive(Clone, Debug)]
pub enum Viewpoint {
    /// The camera that the input was loaded with.
    Default,
    Side(Side),
    Camera(String),
}

impl Viewpoint {
    /// What `{view}` stands for.
    pub fn name(&self) -> &str {
        match self {
            Self::Default => "default",
            Self::Side(side) => side.name(),
            Self::Camera(name) => name,
        }
    }
}

impl CameraFlags {
    /// The viewpoints that the flags name. There is always at least one.
    pub fn viewpoints(&self) -> Vec<Viewpoint> {
        let sides = self.view.iter().copied().map(Viewpoint::Side);
        let all: Vec<_> = sides.chain(self.camera.iter().cloned().map(Viewpoint::Camera)).collect();
        if all.is_empty() { vec![Viewpoint::Default] } else { all }
    }

    /// Whether the camera's distance is left to clipless, rather than to the input or a flag.
    pub fn frames_itself(&self, loaded: &Loaded, viewpoint: &Viewpoint) -> bool {
        let is_fitted = match viewpoint {
            Viewpoint::Default => loaded.framed,
            Viewpoint::Side(_) => true,
            Viewpoint::Camera(_) => false,
        };
        let is_given = matches!(self.projection, Some(ProjectionFlag::Given(_)));
        is_fitted && self.eye.is_none() && self.target.is_none() && !is_given
    }

    /// Moves the camera from where the input had it to `viewpoint`, and applies the other flags.
    pub fn aim(&self, loaded: &mut Loaded, viewpoint: &Viewpoint) -> Result<()> {
        let frames_itself = self.frames_itself(loaded, viewpoint);
        let lens = match self.projection {
            Some(ProjectionFlag::Given(projection)) => Some(projection),
            Some(ProjectionFlag::Fitted) if frames_itself => {
                Some(Projection::Orthographic { height: 1.0 })
            }
            Some(ProjectionFlag::Fitted) => {
                let error =
                    invalid("the camera is placed already, so `orthographic` needs a height");
                return Err(
                    error.with_help("write orthographic:HEIGHT, or frame the scene with --view")
                );
            }
            None => self.fov.map(|fov| Projection::Perspective { fov }),
        };
        if self.fit.is_some() && !frames_itself {
            let error = invalid("the camera is placed already, so `--fit` has nothing to do");
            return Err(error.with_help("frame the scene with --view"));
        }
        let refits = frames_itself && (lens.is_some() || self.up.is_some() || self.fit.is_some());
        let scene = &mut loaded.scene;
        scene.camera.fit = self.fit.unwrap_or(scene.camera.fit);
        match viewpoint {
            Viewpoint::Default => {}
            Viewpoint::Side(side) => scene.fit_camera(*side)?,
            Viewpoint::Camera(name) => scene.select_camera(name)?,
        }
        let camera = &mut scene.camera;
        camera.projection = lens.unwrap_or(camera.projection);
        camera.near = self.near.map_or(camera.near, |DepthLimit(near)| near);
        camera.far = self.far.map_or(camera.far, |DepthLimit(far)| far);
        self.place(scene)?;
        if refits { scene.refit_camera() } else { Ok(()) }
    }

    fn place(&self, scene: &mut Scene) -> Result<()> {
        if self.eye.is_none() && self.target.is_none() && self.up.is_none() {
            return Ok(());
        }
        // The flags are in the world, whatever carries the camera.
        let mut camera = scene.world_camera()?;
        if camera.projection == Projection::Clip {
            camera.projection = Camera::default().projection;
        }
        camera.eye = self.eye.unwrap_or(camera.eye);
        camera.target = self.target.unwrap_or(camera.target);
        camera.up = self.up.unwrap_or(camera.up);
        scene.camera = camera;
        Ok(())
    }
}
