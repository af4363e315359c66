//! The front door: any supported file to a scene.

use std::path::{Path, PathBuf};

use super::checks::lints;
use super::detect::Format;
use super::options::{Choices, LoadOptions, UpAxis};
use super::sources::Sources;
use super::{model, panorama, scene_file};
use crate::error::{Error, Result, Warning};
use crate::scene::{Environment, Object, Panorama, Scene, Side, Tonemap};
use crate::texture::{Encoding, Texture};

/// Loads a scene file, or a model with a camera that frames it.
///
/// ```
/// let loaded = clipless::load("scenes/gltf/skin.gltf")?;
/// loaded.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
/// assert!(loaded.scene.triangle_count() > 0);
/// # Ok::<(), clipless::Error>(())
/// ```
///
/// # Errors
///
/// As for [`LoadOptions::load`].
pub fn load(path: impl AsRef<Path>) -> Result<Loaded> {
    LoadOptions::default().load(path)
}

impl Texture {
    /// Reads a PNG, JPEG, WebP, TGA or BMP file, at the depth that it has.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or decoded, or is past the limits on a texture.
    pub fn load(path: impl AsRef<Path>, encoding: Encoding) -> Result<Self> {
        Sources::default().texture(path.as_ref(), encoding)
    }
}

impl Panorama {
    /// Reads a Radiance or EXR file, or an sRGB one in a texture's format.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or decoded, or is past the limits on a texture.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Sources::default().panorama(path.as_ref())
    }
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
    /// Whether the input left the camera to be fitted. If so, call [`Scene::refit_camera`] after
    /// changing the image's size, the field of view or the time.
    pub framed: bool,
    /// What else could be loaded from the input, if it is a glTF file.
    pub choices: Choices,
}

impl LoadOptions {
    /// Loads a scene file, or a model with a camera that frames it.
    ///
    /// # Errors
    ///
    /// If a file is missing, damaged, or past a limit. [`Error::files`] lists those involved.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        let path = path.as_ref();
        let sources = Sources::new(self.root.as_deref())?;
        let loaded = self.read_all(path, &sources);
        let (files, warnings) = sources.finish();
        match loaded {
            Ok(loaded) => Ok(Loaded { warnings, files, ..loaded }),
            Err(error) => Err(error.in_file(path).with_files(files)),
        }
    }

    /// [`Self::read_input`], with the chosen environment.
    fn read_all(&self, path: &Path, sources: &Sources) -> Result<Loaded> {
        let Some(environment) = &self.environment else { return self.read_input(path, sources) };
        let bytes = sources.open_chosen(environment)?.whole()?;
        let picture = sources.admit_panorama(&bytes, environment)?;
        let (input, panorama) = rayon::join(
            || self.read_input(path, sources),
            || panorama::decode(&picture, environment),
        );
        let mut loaded = input?;
        loaded.scene.environment =
            Some(Environment { panorama: Some(panorama?), ..Default::default() });
        Ok(loaded)
    }

    /// All but the files and the warnings, which `sources` has.
    fn read_input(&self, path: &Path, sources: &Sources) -> Result<Loaded> {
        let file = sources.open_chosen(path)?;
        // Only a PLY file can be past the limits on a mesh and say so before its gigabytes of data.
        if Format::of(path, &file.start()?).is_ok_and(|format| format == Format::Ply) {
            model::estimate(&file, sources, self)?;
        }
        let ((scene, framed), choices) = Format::read(path, file.whole()?, |format, bytes| {
            if format == Format::SceneFile {
                return Ok((scene_file::read(path, &bytes, sources, self)?, Choices::default()));
            }
            let has_choice =
                self.scene.is_some() || self.animation.is_some() || self.variant.is_some();
            if has_choice && format != Format::Gltf {
                let message = "only glTF has scenes, animations and variants to choose from";
                sources.warn(Error::invalid(message).in_file(path));
            }
            let (model, choices) = model::read(format, path, bytes, sources, self)?;
            Ok(((self.stage(model, format)?, true), choices))
        })?;
        lints::find(&scene).for_each(|lint| sources.warn(lint.in_file(path)));
        Ok(Loaded { scene, framed, choices, warnings: Vec::new(), files: Vec::new() })
    }

    /// Makes a scene of a model alone.
    fn stage(&self, mut scene: Scene, format: Format) -> Result<Scene> {
        let usual_up = if format == Format::Stl { UpAxis::Z } else { UpAxis::Y };
        let up = self.model_up.unwrap_or(usual_up);
        if up != UpAxis::Y {
            // A parent turns animated objects, lights and cameras too.
            let model = std::mem::take(&mut scene);
            scene.objects.push(Object { transform: up.world_from_model(), ..Object::default() });
            scene.graft(&model, Some(0));
        }
        if !scene.lights.is_empty() {
            // glTF viewers add a model's lights to an environment. By those alone, metal is black.
            scene.environment = Some(Environment::studio());
        }
        // The two curves are the same on glTF's materials.
        scene.image.tonemap = if format == Format::Gltf { Tonemap::Neutral } else { Tonemap::Auto };
        scene.fit_camera(Side::ThreeQuarter)?;
        Ok(scene)
    }
}
