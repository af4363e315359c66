//! The views that each input is drawn from.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use clipless::{Camera, DataSet, ImageSettings, Loaded, Projection, Result};

use super::motion::MotionFlags;
use crate::flags::{SceneFlags, Viewpoint};
use crate::terminal;

#[derive(Args)]
#[command(next_help_heading = "Many views (numbered by {view} in OUT)")]
pub struct ViewFlags {
    /// Draw from N framed cameras all round the model; with --elevation, in a ring
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    #[arg(conflicts_with_all = ["view", "camera", "eye", "target", "up", "turntable"])]
    views: Option<u32>,

    /// Draw from each camera in a transforms.json
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["views", "view", "camera", "eye", "target", "up"])]
    #[arg(conflicts_with_all = ["azimuth", "elevation", "zoom", "fit"])]
    pub cameras: Option<PathBuf>,
}

/// The views of a run.
pub struct Views {
    /// What `{view}` stands for in each.
    pub names: Vec<String>,
    /// Whether they are numbers.
    pub is_numbered: bool,
    /// With `None`, the cameras are spread around each input.
    viewpoints: Option<Vec<Viewpoint>>,
}

/// One view of one input.
pub struct AimedView<'a> {
    pub name: &'a str,
    pub camera: Camera,
    pub size: [u32; 2],
    /// Whether the camera is yet to back off, to hold all the frames of a motion.
    pub frames_itself: bool,
}

impl ViewFlags {
    pub fn resolve(&self, flags: &SceneFlags) -> Result<Views> {
        if let Some(count) = self.views {
            let names = (0..count as usize).map(numbered).collect();
            return Ok(Views { names, is_numbered: true, viewpoints: None });
        }
        let viewpoints = match &self.cameras {
            None => flags.camera.viewpoints(),
            Some(path) => {
                let set =
                    DataSet::load(path, flags.size().unwrap_or(ImageSettings::default().size))?;
                set.warnings.iter().for_each(terminal::warning);
                let given = set.images.iter().enumerate().map(|(index, image)| {
                    let mut camera = image.camera();
                    camera.name = numbered(index);
                    Viewpoint::Given(camera.into())
                });
                given.collect()
            }
        };
        let names = viewpoints.iter().map(|viewpoint| viewpoint.name().to_owned()).collect();
        Ok(Views { names, is_numbered: self.cameras.is_some(), viewpoints: Some(viewpoints) })
    }
}

fn numbered(index: usize) -> String {
    format!("{index:04}")
}

impl Views {
    /// Places the camera of every view, so that a fault in any is found before a file is written.
    pub fn aim(
        &self,
        loaded: &mut Loaded,
        flags: &SceneFlags,
        motion: &MotionFlags,
    ) -> Result<Vec<AimedView<'_>>> {
        let (own_camera, own_size) = (loaded.scene.camera.clone(), loaded.scene.image.size);
        let Some(viewpoints) = &self.viewpoints else {
            let times = motion.moments(&loaded.scene);
            let cameras =
                flags.camera.around(&mut loaded.scene, self.names.len() as u32, &times)?;
            let views = self.names.iter().zip(cameras);
            return Ok(views
                .map(|(name, camera)| AimedView {
                    name,
                    camera,
                    size: own_size,
                    frames_itself: false,
                })
                .collect());
        };
        let aimed = self.names.iter().zip(viewpoints).map(|(name, viewpoint)| {
            flags.camera.aim(loaded, viewpoint)?;
            Ok(AimedView {
                name,
                camera: std::mem::replace(&mut loaded.scene.camera, own_camera.clone()),
                size: flags.size().or(calibrated_size(viewpoint)).unwrap_or(own_size),
                frames_itself: flags.camera.frames_itself(loaded, viewpoint),
            })
        });
        aimed.collect()
    }
}

/// The size of picture that a camera from a file was calibrated for.
fn calibrated_size(viewpoint: &Viewpoint) -> Option<[u32; 2]> {
    let Viewpoint::Given(camera) = viewpoint else { return None };
    let Projection::Pinhole { size, .. } = camera.projection else { return None };
    Some(size)
}
