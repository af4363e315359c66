//! The front door: any supported file to a scene.

use std::path::{Path, PathBuf};

use super::sources::Sources;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::scene::Scene;

/// Loads a scene file, or a model with a camera that frames it.
pub fn load(path: impl AsRef<Path>) -> Result<Loaded> {
    LoadOptions::default().load(path)
}

/// A scene, and what was learned in loading it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// Ready to draw.
    pub scene: Scene,
    /// The faults that were worked around.
    pub warnings: Vec<Warning>,
    /// Every file that was read or looked for.
    pub files: Vec<PathBuf>,
}

/// Choices for [`LoadOptions::load`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Confines every file that the input refers to within this folder, symbolic links included.
    pub root: Option<PathBuf>,
    /// Which of a model's axes points up. By default z for STL, and y for the rest.
    pub model_up: Option<UpAxis>,
    /// A Radiance or EXR panorama that replaces the input's environment.
    pub environment: Option<PathBuf>,
    /// The name or index of the glTF scene to load.
    pub scene: Option<String>,
    /// The name or index of the glTF animation to play.
    pub animation: Option<String>,
    /// The name or index of the glTF material variant to use.
    pub variant: Option<String>,
}

/// The axis of a model that points up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum UpAxis {
    X,
    Y,
    Z,
    NegativeX,
    NegativeY,
    NegativeZ,
}

impl LoadOptions {
    /// Loads a scene file, or a model with a camera that frames it.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        let path = path.as_ref();
        Sources::default().read(path)?;
        Err(Error::new(ErrorKind::Unsupported, "the format is not known").in_file(path))
    }
}
