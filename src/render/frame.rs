//! The renderer, and a scene that it has made ready.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::diagnosis::census::Census;
use super::draws::DrawList;
use super::ground::Ground;
use super::shadow::{BEAMS, BeamCache};
use super::tile::Painting;
use super::{Buffers, Passes, refraction, shadow, supersample};
use crate::error::Result;
use crate::raster::Pattern;
use crate::scene::{Background, FeatureLines, ImageSettings, Mesh, Pose, Samples, Scene};
use crate::shade::Lighting;
use crate::simd::{SimdPath, with_default_float_mode};
use crate::texture::Texture;
use crate::tiles::{Band, Image, share_out};

/// Draws scenes, on the threads of the current rayon pool.
///
/// What depends on a mesh or a texture alone is built once and kept with it, so drawing a scene
/// again from another camera is much quicker than the first time. A renderer and its clones also
/// keep the last shadows that an environment cast, with the meshes that cast them, until those move.
///
/// ```
/// use clipless::{Material, Object, Renderer, Scene, Shape};
///
/// let mut scene = Scene::default();
/// scene.image.size = [64, 48];
/// scene.objects.push(Object::new(Shape::Cube.mesh()?, Material::default()));
/// let image = Renderer::new()?.render(&scene)?;
/// assert_ne!(image.pixel(32, 24), image.pixel(0, 0));
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone)]
pub struct Renderer {
    simd: SimdPath,
    beam_cache: Arc<BeamCache>,
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").field("simd", &self.simd).finish()
    }
}

impl Renderer {
    /// A renderer on the fastest path, or on the one that `CLIPLESS_SIMD` names.
    ///
    /// # Errors
    ///
    /// If `CLIPLESS_SIMD` names a path that this CPU lacks.
    pub fn new() -> Result<Self> {
        SimdPath::from_environment().map(Self::with_simd)
    }

    /// A renderer on a given path.
    pub fn with_simd(simd: SimdPath) -> Self {
        Self { simd, beam_cache: Arc::default() }
    }

    /// The path in use.
    pub fn simd(&self) -> SimdPath {
        self.simd
    }

    /// Draws a whole picture.
    ///
    /// # Errors
    ///
    /// As for [`Renderer::frame`] and [`Frame::image`].
    pub fn render(&self, scene: &Scene) -> Result<Image> {
        self.frame(scene)?.image()
    }

    /// Checks and poses a scene. After this, only a lack of memory can stop it being drawn.
    ///
    /// # Errors
    ///
    /// If a number is out of its range, the camera has no view, the parents form a cycle, or there
    /// is not enough memory for a texture or for what lies behind glass.
    pub fn frame<'a>(&self, scene: &'a Scene) -> Result<Frame<'a>> {
        with_default_float_mode(|| self.prepare(scene))
    }

    fn prepare<'a>(&self, scene: &'a Scene) -> Result<Frame<'a>> {
        let mut pose = scene.pose()?;
        pose.add_strokes(scene.image.size);
        Mesh::prepare(pose.instances.iter().map(|instance| &*instance.mesh));
        let cut_outs = pose.instances.iter().filter_map(|instance| instance.material.cut_out());
        Texture::prepare_dilated(cut_outs.map(|map| &map.texture))?;
        let mut lighting = Lighting::new(scene, &pose);
        lighting.prepare(self.simd, &pose);
        let beams = lighting.beams(scene, BEAMS);
        lighting.beam_shadows =
            beams.and_then(|beams| self.beam_cache.shadows(self.simd, &pose, &beams));
        if lighting.beam_shadows.is_some() || pose.lights.iter().any(|light| light.shadows) {
            lighting.shadows = Some(shadow::shadows(self.simd, &pose, lighting.size()));
        }
        let ground = if scene.image.ground { Ground::new(self.simd, &pose)? } else { None };
        let lines = scene.image.lines.map(|ink| FeatureLines::new(&pose, ink, scene.image.size));
        if !scene.image.matte {
            let (surfaces, background) = ((&pose, ground.as_ref()), scene.image.background);
            refraction::draw_scenery(self.simd, surfaces, background, &mut lighting)?;
        }
        Ok(Frame {
            simd: self.simd,
            scene,
            image: &scene.image,
            pose,
            lighting,
            ground,
            lines: lines.transpose()?,
            has_surface: false.into(),
            census: Census::default(),
        })
    }
}

/// A scene that is ready to draw, whole or in bands of rows. Banding changes no pixel.
pub struct Frame<'a> {
    pub(super) simd: SimdPath,
    pub(super) scene: &'a Scene,
    image: &'a ImageSettings,
    pub(super) pose: Pose<'a>,
    pub(super) lighting: Lighting,
    ground: Option<Ground>,
    lines: Option<FeatureLines>,
    has_surface: AtomicBool,
    pub(super) census: Census,
}

impl Frame<'_> {
    /// Bands waste no work if they start at a multiple of this many rows.
    pub const BAND_ROWS: u32 = 128;

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.image.size
    }

    /// The whole picture, at four bytes a pixel. [`Frame::save`] needs memory for one band only.
    ///
    /// # Errors
    ///
    /// If there is not enough memory for the pixels.
    pub fn image(&self) -> Result<Image> {
        let mut image = Image::default();
        self.draw(0..self.size()[1], &mut image)?;
        Ok(image)
    }

    /// Makes `image` these rows of the picture, reusing its memory. Rows past the end are left out.
    ///
    /// # Errors
    ///
    /// If there is not enough memory for the pixels.
    pub fn draw(&self, rows: Range<u32>, image: &mut Image) -> Result<()> {
        let pixels = image.resize(self.band(Pattern::CENTRE, &rows).size())?;
        self.draw_into(rows, Buffers { color: Some(pixels), ..Buffers::default() })
    }

    /// Draws these rows straight into the caller's memory. Rows past the end are left out.
    ///
    /// The scene is rasterized once for all of the passes, and at one sample a pixel for the colour
    /// too.
    ///
    /// ```
    /// use clipless::{Buffers, Material, Object, Renderer, Scene, Shape};
    ///
    /// let mut scene = Scene::default();
    /// scene.image.size = [64, 48];
    /// scene.objects.push(Object::new(Shape::Cube.mesh()?, Material::default()));
    /// let (mut color, mut ids) = (vec![[0; 4]; 64 * 48], vec![0; 64 * 48]);
    /// let mut buffers = Buffers::default();
    /// buffers.color = Some(&mut color);
    /// buffers.ids = Some(&mut ids);
    /// Renderer::new()?.frame(&scene)?.draw_into(0..48, buffers)?;
    /// assert_eq!((ids[0], ids[24 * 64 + 32]), (-1, 0));
    /// # Ok::<(), clipless::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a buffer does not have one value for each pixel of those rows. Nothing is drawn then.
    /// With supersampling, also if there is not enough memory for a strip of the large picture.
    pub fn draw_into(&self, rows: Range<u32>, buffers: Buffers<'_>) -> Result<()> {
        buffers.check(self.band(Pattern::CENTRE, &rows).size())?;
        buffers.with_camera_normals(self.pose.view.axes, |buffers| self.fill(rows, buffers))
    }

    fn fill(&self, rows: Range<u32>, mut buffers: Buffers<'_>) -> Result<()> {
        let (first_row, mut color) = (rows.start, buffers.color.take());
        // From inside the pool, each parallel step starts without waking a thread.
        rayon::scope(|_| {
            let ground = self.ground.as_ref().map(Ground::instance);
            let lines = self.lines.as_ref().map(|it| it.instance(&self.pose.view, self.size()));
            let draws = |size| {
                let mut draws = DrawList::new(&self.pose, size);
                if let Some(ground) = &ground {
                    draws.push(ground, &self.pose.view, size);
                }
                draws
            };
            let (color, factor) = (color.as_deref_mut(), self.image.supersample);
            if factor == 1 && lines.is_none() {
                self.paint(&draws(self.size()), &self.lighting, rows, Buffers { color, ..buffers });
                return Ok(());
            }
            if buffers.has_passes() {
                let lighting = Lighting::for_passes(self.scene, &self.pose);
                self.paint(&draws(self.size()), &lighting, rows.clone(), buffers);
            }
            let Some(color) = color else { return Ok(()) };
            let mut draws = draws(self.lighting.size());
            lines.iter().for_each(|lines| draws.push(lines, &self.pose.view, self.lighting.size()));
            let paint = |rows, color: &mut [[u8; 4]]| {
                let buffers = Buffers { color: Some(color), ..Buffers::default() };
                self.paint(&draws, &self.lighting, rows, buffers);
            };
            if factor == 1 {
                paint(rows, color);
                return Ok(());
            }
            supersample::reduce(color, (self.size()[0], first_row), factor, paint)
        })?;
        self.census.add(self.image, first_row, color.as_deref().unwrap_or_default());
        Ok(())
    }

    /// Draws rows of a picture of the size that `draws` and `lighting` were made for.
    pub(super) fn paint(
        &self,
        draws: &DrawList<'_>,
        lighting: &Lighting,
        rows: Range<u32>,
        mut buffers: Buffers<'_>,
    ) {
        let paint = |pattern, buffers: Buffers<'_>| {
            if buffers.is_empty() {
                return;
            }
            let band = Band::new(pattern, lighting.size(), rows.clone());
            let painting = Painting {
                draws: draws.binned(&band, lighting),
                camera: &self.pose.view,
                pattern,
                background: self.image.background,
                is_opaque: self.is_opaque(),
                has_passes: buffers.has_passes(),
                min_opacity: self.image.min_opacity,
                has_surface: &self.has_surface,
            };
            share_out(self.simd, buffers.split(&band), &painting);
        };
        // The passes are taken at each pixel's centre, where no sample of these patterns lies.
        let mut paint_color_apart =
            |pattern| paint(pattern, Buffers { color: buffers.color.take(), ..Buffers::default() });
        match self.image.samples {
            Samples::One => {}
            Samples::Four => paint_color_apart(Pattern::FOUR),
            Samples::Eight => paint_color_apart(Pattern::EIGHT),
            Samples::Sixteen => paint_color_apart(Pattern::SIXTEEN),
        }
        paint(Pattern::CENTRE, buffers);
    }

    fn band(&self, pattern: &'static Pattern, rows: &Range<u32>) -> Band {
        Band::new(pattern, self.size(), rows.clone())
    }

    /// Whether the colour that has been drawn of this frame so far is all background. It errs
    /// towards `false`: a surface just outside those rows, or just outside the picture, may count.
    pub fn is_blank(&self) -> bool {
        !self.has_surface.load(Ordering::Relaxed)
    }

    /// Whether every pixel is sure to have an alpha of 255.
    pub(crate) fn is_opaque(&self) -> bool {
        match self.image.background {
            Background::Color(color) => color.a == 1.0,
            Background::Transparent => false,
            Background::Environment => true,
        }
    }

    /// The depth, normals and ids of these rows, at 24 bytes a pixel. Rows past the end are left out.
    ///
    /// # Errors
    ///
    /// If there is not enough memory for the pixels.
    pub fn passes(&self, rows: Range<u32>) -> Result<Passes> {
        let mut passes = Passes::zeroed(self.band(Pattern::CENTRE, &rows).size())?;
        self.draw_into(rows, passes.buffers())?;
        Ok(passes)
    }
}

impl fmt::Debug for Frame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Frame({}x{})", self.size()[0], self.size()[1])
    }
}
