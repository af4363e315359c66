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

    /// Frame the scene from this far round: 0 is the front, 90 the right
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = values::number)]
    #[arg(conflicts_with_all = ["view", "camera", "eye", "target"])]
    azimuth: Option<f64>,

    /// Frame the scene from this high: 90 is the top, -90 the bottom
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    #[arg(value_parser = values::number_in(-90.0..=90.0))]
    #[arg(conflicts_with_all = ["view", "camera", "eye", "target"])]
    elevation: Option<f64>,

    /// Frame the scene this many times as large [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = values::number_in(0.001..=1000.0))]
    #[arg(conflicts_with_all = ["camera", "eye", "target"])]
    zoom: Option<f64>,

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
    /// An azimuth and an elevation.
    Angles(f64, f64),
    /// One of the input's cameras.
    Camera(String),
    /// A camera from another file.
    Given(Box<Camera>),
}

impl Viewpoint {
    /// What `{view}` stands for.
    pub fn name(&self) -> &str {
        match self {
            Self::Default | Self::Angles(..) => "default",
            Self::Side(side) => side.name(),
            Self::Camera(name) => name,
            Self::Given(camera) => &camera.name,
        }
    }
}

impl CameraFlags {
    /// The viewpoints that the flags name. There is always at least one.
    pub fn viewpoints(&self) -> Vec<Viewpoint> {
        if self.azimuth.is_some() || self.elevation.is_some() {
            return vec![Viewpoint::Angles(
                self.azimuth.unwrap_or(0.0),
                self.elevation.unwrap_or(0.0),
            )];
        }
        let sides = self.view.iter().copied().map(Viewpoint::Side);
        let all: Vec<_> = sides.chain(self.camera.iter().cloned().map(Viewpoint::Camera)).collect();
        if all.is_empty() { vec![Viewpoint::Default] } else { all }
    }

    /// Whether the camera's distance is left to clipless, rather than to the input or a flag.
    pub fn frames_itself(&self, loaded: &Loaded, viewpoint: &Viewpoint) -> bool {
        let is_fitted = match viewpoint {
            Viewpoint::Default => loaded.framed,
            Viewpoint::Side(_) | Viewpoint::Angles(..) => true,
            Viewpoint::Camera(_) | Viewpoint::Given(_) => false,
        };
        let is_given = matches!(self.projection, Some(ProjectionFlag::Given(_)));
        is_fitted && self.eye.is_none() && self.target.is_none() && !is_given
    }

    /// Moves the camera from where the input had it to `viewpoint`, and applies the other flags.
    pub fn aim(&self, loaded: &mut Loaded, viewpoint: &Viewpoint) -> Result<()> {
        let frames_itself = self.frames_itself(loaded, viewpoint);
        let lens = self.lens(frames_itself)?;
        let framing = self.fit.map(|_| "--fit").or(self.zoom.map(|_| "--zoom"));
        if let (Some(flag), false) = (framing, frames_itself) {
            let error =
                invalid(format!("the camera is placed already, so `{flag}` has nothing to do"));
            return Err(error.with_help("frame the scene with --view"));
        }
        let refits = frames_itself && (lens.is_some() || self.up.is_some() || framing.is_some());
        let scene = &mut loaded.scene;
        self.set_framing(&mut scene.camera);
        match viewpoint {
            Viewpoint::Default => {}
            Viewpoint::Side(side) => scene.fit_camera(*side)?,
            Viewpoint::Angles(azimuth, elevation) => scene.fit_camera_from(*azimuth, *elevation)?,
            Viewpoint::Camera(name) => scene.select_camera(name)?,
            Viewpoint::Given(camera) => scene.camera.clone_from(camera),
        }
        scene.camera.projection = lens.unwrap_or(scene.camera.projection);
        self.limit_depth(&mut scene.camera);
        self.place(scene)?;
        if refits { scene.refit_camera() } else { Ok(()) }
    }

    /// `count` cameras that frame the scene from all around at each of `times`, as the flags say.
    pub fn around(&self, scene: &mut Scene, count: u32, times: &[f64]) -> Result<Vec<Camera>> {
        self.set_framing(&mut scene.camera);
        scene.camera.projection = self.lens(true)?.unwrap_or(scene.camera.projection);
        let azimuth = self.azimuth.unwrap_or(0.0);
        let mut cameras = scene.cameras_around(count, azimuth, self.elevation, times)?;
        for camera in &mut cameras {
            if let Some(ProjectionFlag::Given(projection)) = self.projection {
                camera.projection = projection;
            }
            self.limit_depth(camera);
        }
        Ok(cameras)
    }

    /// The projection that the flags ask for, if any.
    fn lens(&self, frames_itself: bool) -> Result<Option<Projection>> {
        match self.projection {
            Some(ProjectionFlag::Given(projection)) => Ok(Some(projection)),
            Some(ProjectionFlag::Fitted) if frames_itself => {
                Ok(Some(Projection::Orthographic { height: 1.0 }))
            }
            Some(ProjectionFlag::Fitted) => {
                Err(invalid("the camera is placed already, so `orthographic` needs a height")
                    .with_help("write orthographic:HEIGHT, or frame the scene with --view"))
            }
            None => Ok(self.fov.map(|fov| Projection::Perspective { fov })),
        }
    }

    fn set_framing(&self, camera: &mut Camera) {
        camera.fit = self.fit.unwrap_or(camera.fit);
        camera.zoom = self.zoom.unwrap_or(camera.zoom);
    }

    fn limit_depth(&self, camera: &mut Camera) {
        camera.near = self.near.map_or(camera.near, |DepthLimit(near)| near);
        camera.far = self.far.map_or(camera.far, |DepthLimit(far)| far);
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
