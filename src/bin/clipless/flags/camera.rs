//! The flags that place the camera.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clipless::{Camera, Loaded, Projection, Result, Scene, Side};

use super::values;

#[derive(Args, Debug)]
#[command(next_help_heading = "Camera")]
pub struct CameraFlags {
    /// Frame the scene from this side; `render` takes several, with commas between
    #[arg(long, value_name = "SIDE", value_delimiter = ',', value_parser = side())]
    #[arg(conflicts_with_all = ["camera", "eye", "target"])]
    view: Vec<Side>,

    /// Use one of the input's cameras, by name or index; `render` takes this more than once
    #[arg(long, value_name = "NAME")]
    camera: Vec<String>,

    /// Where the camera is
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    eye: Option<[f64; 3]>,

    /// The point that it looks at
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    target: Option<[f64; 3]>,

    /// The direction that points up the picture
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    up: Option<[f64; 3]>,

    /// The vertical field of view
    #[arg(long, value_name = "DEGREES", value_parser = values::fov)]
    fov: Option<f64>,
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
    /// At least one.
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
        is_fitted && self.eye.is_none() && self.target.is_none()
    }

    /// Moves the camera from where the input had it to `viewpoint`, and applies the other flags.
    pub fn aim(&self, loaded: &mut Loaded, viewpoint: &Viewpoint) -> Result<()> {
        let refits =
            self.frames_itself(loaded, viewpoint) && (self.fov.is_some() || self.up.is_some());
        let scene = &mut loaded.scene;
        match viewpoint {
            Viewpoint::Default => {}
            Viewpoint::Side(side) => scene.fit_camera(*side)?,
            Viewpoint::Camera(name) => scene.select_camera(name)?,
        }
        if let Some(fov) = self.fov {
            scene.camera.projection = Projection::Perspective { fov };
        }
        self.place(scene)?;
        if refits { scene.refit_camera() } else { Ok(()) }
    }

    fn place(&self, scene: &mut Scene) -> Result<()> {
        if [self.eye, self.target, self.up].iter().all(Option::is_none) {
            return Ok(());
        }
        // The flags are in the world, whatever carries the camera.
        let mut camera = scene.world_camera()?;
        if camera.projection == Projection::Clip {
            camera.projection = Camera::default().projection;
        }
        camera.eye = self.eye.map_or(camera.eye, |[x, y, z]| [x, y, z, 1.0]);
        camera.target = self.target.unwrap_or(camera.target);
        camera.up = self.up.unwrap_or(camera.up);
        scene.camera = camera;
        Ok(())
    }
}
