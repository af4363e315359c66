//! What a caller can choose about a load.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::color::Color;
use crate::scene::{LightRig, Transform};

/// Choices for [`LoadOptions::load`] and [`LoadOptions::load_bytes`]. Each overrides what a scene
/// file says.
///
/// ```
/// let mut options = clipless::LoadOptions::default();
/// options.animation = Some("Curl".into());
/// assert!(options.load("scenes/gltf/skin.gltf")?.scene.duration() > 0.0);
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Confines every file that the input refers to within this folder, symbolic links included.
    /// [`Self::load_bytes`] looks for such files on disk only if this is set.
    pub root: Option<PathBuf>,
    /// The files in memory that the input of [`Self::load_bytes`] may refer to, such as MTL
    /// libraries, buffers and textures, by their paths. [`Self::load`] does not use them.
    pub companions: BTreeMap<PathBuf, Arc<[u8]>>,
    /// Which of a model's axes points up. By default the one that the file or its format declares,
    /// or z for an STL file or a scan that is loaded alone, and otherwise y.
    pub model_up: Option<UpAxis>,
    /// Moves and scales each model so that its box at rest is centred on the origin, with a longest
    /// side of 1.
    pub unit_box: bool,
    /// The path on disk of a Radiance or EXR panorama that replaces the input's environment.
    pub environment: Option<PathBuf>,
    /// The picture's exposure, in stops. Giving one, even 0, keeps a lone model's lights in their
    /// true units. Without one they are dimmed, with a warning, if they would burn it out.
    pub exposure: Option<f32>,
    /// Replaces the input's light, as [`Scene::relight`](crate::Scene::relight) does. A chosen
    /// [`Self::environment`] then replaces the rig's.
    pub light: Option<LightRig>,
    /// The colour of the surfaces that the input gives none: no base colour, texture or vertex
    /// colours.
    pub color: Option<Color>,
    /// The width of every point, in pixels. It sets the `width` of the materials that draw points.
    pub point_size: Option<f32>,
    /// The name or index of the glTF scene to load, or the name of a model in a ZIP archive.
    pub scene: Option<String>,
    /// The name or index of the glTF or FBX animation to play, or `all` or `none`.
    pub animation: Option<String>,
    /// The name or index of the glTF material variant to use.
    pub variant: Option<String>,
}

/// The names that [`LoadOptions`] can choose from in a glTF or FBX file, in its order. An item whose
/// name is empty is chosen by its index.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choices {
    /// For [`LoadOptions::scene`].
    pub scenes: Vec<String>,
    /// For [`LoadOptions::animation`].
    pub animations: Vec<String>,
    /// For [`LoadOptions::variant`].
    pub variants: Vec<String>,
}

/// The axis of a model that points up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpAxis {
    /// +x.
    X,
    /// +y.
    Y,
    /// +z.
    Z,
    /// -x.
    NegativeX,
    /// -y.
    NegativeY,
    /// -z.
    NegativeZ,
}

impl UpAxis {
    /// Each axis with the name that flags and scene files know it by, such as `-z`.
    pub const NAMES: &[(&str, Self)] = &[
        ("x", Self::X),
        ("y", Self::Y),
        ("z", Self::Z),
        ("-x", Self::NegativeX),
        ("-y", Self::NegativeY),
        ("-z", Self::NegativeZ),
    ];

    /// The turn that takes this axis to +y. It is exact, being all zeros and ones.
    pub(super) fn world_from_model(self) -> Transform {
        let rows = match self {
            Self::X => [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
            Self::Y => [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
            Self::Z => [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
            Self::NegativeX => [[0, 1, 0], [-1, 0, 0], [0, 0, 1]],
            Self::NegativeY => [[-1, 0, 0], [0, -1, 0], [0, 0, 1]],
            Self::NegativeZ => [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
        };
        let [x, y, z] = rows.map(|[x, y, z]| [x, y, z, 0].map(f64::from));
        Transform::from_rows([x, y, z, [0.0, 0.0, 0.0, 1.0]])
    }
}
