//! Loading a file of any supported format as a scene, from a path or from memory.

use std::path::{Path, PathBuf};

use super::checks::lints;
use super::files::{Disk, Memory};
use super::format::{InputFormat, ReaderOutput};
use super::options::{Choices, LoadOptions, UpAxis};
use super::readers::clouds;
use super::readers::meshes::cloud;
use super::sources::Sources;
use super::{detect, model, paint};
use crate::error::{Error, Result, Warning};
use crate::parallel;
use crate::render::dim_lights;
use crate::scene::{Environment, Object, Panorama, Scene, Side};
use crate::texture::{Encoding, Texture};
use crate::{limits, ranges};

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
    /// Reads a PNG, JPEG, WebP, TGA, BMP, TIFF, GIF, DDS or KTX2 file. A 16-bit file is accepted, but
    /// a texture stores only 10 bits a channel if it is opaque, and otherwise 15 bits of linear light.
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
    /// Every file that was read or looked for. Those in memory are listed too, except the input.
    pub files: Vec<PathBuf>,
    /// Whether the input left the camera to be fitted. If so, call [`Scene::refit_camera`] after
    /// changing the image's size, the field of view or the time.
    pub framed: bool,
    /// What else could be loaded from the input, if it is a glTF or FBX file.
    pub choices: Choices,
}

impl LoadOptions {
    /// Loads a scene file, or a model with a camera that frames it.
    ///
    /// # Errors
    ///
    /// If a file is missing, damaged, or past a limit. [`Error::files`] lists those involved.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        let (path, disk) = (path.as_ref(), Disk::new(self.root.as_deref())?);
        self.load_from(path, Sources::new(disk.clone()), &disk, |sources| {
            let file = sources.open_chosen(&disk, path)?;
            if model::format_of(&file)?.checks_header_first {
                model::estimate(&file, sources, self)?;
            }
            file.whole()
        })
    }

    /// Loads a scene file or a model from memory, as [`Self::load`] would from a file called
    /// `name`.
    ///
    /// `name` appears in messages, its extension helps to tell the format, and the input's
    /// references are relative to it. They are looked for among [`Self::companions`], and then on
    /// disk only if there is a [`Self::root`], which is the folder that all the names start from.
    ///
    /// ```
    /// let obj = "mtllib paint.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    /// let mut options = clipless::LoadOptions::default();
    /// options.companions.insert("paint.mtl".into(), b"newmtl red\nKd 1 0 0\n"[..].into());
    /// let loaded = options.load_bytes("triangle.obj", obj)?;
    /// assert!(loaded.warnings.is_empty() && loaded.scene.triangle_count() == 1);
    /// # Ok::<(), clipless::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Self::load`].
    pub fn load_bytes(&self, name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Result<Loaded> {
        let (name, bytes, disk) = (name.as_ref(), bytes.into(), Disk::new(self.root.as_deref())?);
        let folder = self.root.as_deref().unwrap_or(Path::new(""));
        let mut path = folder.join(name);
        if name.file_name().is_none() {
            path.push("input");
        }
        let store = Memory::new(&self.companions, folder, self.root.as_ref().map(|_| disk.clone()));
        self.load_from(&path, Sources::new(store), &disk, |_| {
            limits::FILE_BYTES.check(bytes.len() as u64).map(|()| bytes)
        })
    }

    /// Loads the input whose bytes `fetch` gives, and the chosen environment from `disk`.
    fn load_from(
        &self,
        path: &Path,
        sources: Sources,
        disk: &Disk,
        fetch: impl FnOnce(&Sources) -> Result<Vec<u8>> + Send,
    ) -> Result<Loaded> {
        let input = || self.read_input(path, fetch(&sources)?, &sources);
        let output = self.with_environment(input, &sources, disk);
        let (files, warnings) = sources.finish();
        match output {
            Ok(ReaderOutput { scene, choices, framed, .. }) => {
                Ok(Loaded { scene, warnings, files, framed, choices })
            }
            Err(error) => Err(error.in_file(path).with_files(files)),
        }
    }

    /// Decodes the chosen environment, if there is one, while `input` runs, and puts it in the
    /// scene.
    fn with_environment(
        &self,
        input: impl FnOnce() -> Result<ReaderOutput> + Send,
        sources: &Sources,
        disk: &Disk,
    ) -> Result<ReaderOutput> {
        let Some(environment) = &self.environment else { return input() };
        let bytes = sources.open_chosen(disk, environment)?.whole()?;
        let picture = sources.admit_panorama(&bytes, environment)?;
        let (input, panorama) =
            parallel::join(input, || sources.decode_panorama(&picture, environment));
        let mut output = input?;
        output.scene.environment =
            Some(Environment { panorama: Some(panorama?), ..Default::default() });
        Ok(output)
    }

    fn read_input(&self, path: &Path, bytes: Vec<u8>, sources: &Sources) -> Result<ReaderOutput> {
        let output = detect::read_as_detected(path, bytes, |format, bytes| {
            let mut output = format.reader()?(path, bytes, sources, self)?;
            let format = output.inner.unwrap_or(format);
            let has_scene = self.scene.is_some() && !output.is_chosen;
            let has_choice = has_scene || self.animation.is_some() || self.variant.is_some();
            if has_choice && !format.has_choices {
                let message = "only glTF has scenes and variants to choose from, and only glTF and FBX animations";
                sources.warn(Error::invalid(message).in_file(path));
            }
            if format.is_model() {
                output.scene = self.stage_as(output.scene, format, output.up)?;
                if self.exposure.is_none()
                    && let Some(warning) = dim_lights(&mut output.scene)?
                {
                    sources.warn(warning.in_file(path));
                }
            }
            self.size_points(&mut output.scene)?;
            let image = &mut output.scene.image;
            image.exposure = self.exposure.unwrap_or(image.exposure);
            Ok(output)
        })?;
        lints::find(&output.scene).for_each(|lint| sources.warn(lint.in_file(path)));
        Ok(output)
    }

    /// Sets up a model that was made in memory as one from a file is: turned upright by
    /// [`Self::model_up`], and given [`Self::point_size`], [`Self::color`], [`Self::light`], a model's
    /// tone map and a camera that frames it.
    ///
    /// ```
    /// use clipless::{LoadOptions, Material, Object, Scene, Shape, Tonemap};
    ///
    /// let mut model = Scene::default();
    /// model.objects.push(Object::new(Shape::Cube.mesh()?, Material::clay(false)));
    /// assert_eq!(LoadOptions::default().stage(model)?.image.tonemap, Tonemap::Auto);
    /// # Ok::<(), clipless::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Scene::fit_camera`].
    pub fn stage(&self, model: Scene) -> Result<Scene> {
        let mut scene = self.stage_as(model, &InputFormat::DEFAULT, None)?;
        self.size_points(&mut scene).map(|()| scene)
    }

    fn size_points(&self, scene: &mut Scene) -> Result<()> {
        if let Some(size) = self.point_size {
            ranges::number("point_size", size, ranges::NOT_NEGATIVE)?;
            clouds::set_point_size(scene, size);
        }
        Ok(())
    }

    /// Turns a lone model upright, and gives it an environment, a tone map and a camera.
    fn stage_as(
        &self,
        mut scene: Scene,
        format: &InputFormat,
        up: Option<UpAxis>,
    ) -> Result<Scene> {
        let up = self.model_up.or(up).unwrap_or(format.up);
        if up != UpAxis::Y {
            // The turn goes on a new parent, so that animated objects, lights and cameras follow
            // it.
            let model = std::mem::take(&mut scene);
            scene.objects.push(Object { transform: up.world_from_model(), ..Object::default() });
            scene.graft(&model, Some(0));
        }
        if self.unit_box {
            scene.scale_to_unit_box()?;
        }
        if !scene.lights.is_empty() {
            // glTF viewers add a model's lights to an environment: lit by them alone, metal is
            // black.
            scene.environment = Some(Environment::studio());
        }
        if format.widens_points {
            cloud::widen_points(&mut scene);
        }
        self.restyle(&mut scene)?;
        scene.image.tonemap = format.tonemap;
        scene.fit_camera(Side::ThreeQuarter)?;
        Ok(scene)
    }

    /// Applies the chosen colour and light.
    pub(super) fn restyle(&self, scene: &mut Scene) -> Result<()> {
        self.light.into_iter().for_each(|rig| scene.relight(rig));
        self.color.map_or(Ok(()), |color| paint::paint(scene, color))
    }
}
