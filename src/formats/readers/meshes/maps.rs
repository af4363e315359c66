//! The images that OBJ and PLY models name, made into the textures that materials take.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use glam::Vec3;
use image::{DynamicImage, GrayImage, Rgb, RgbImage};

use crate::error::{Error, ErrorKind, Result};
use crate::formats::images::{self, ImageFile};
use crate::formats::sources::Sources;
use crate::parallel;
use crate::texture::{Encoding, Texture};

/// How high white stands above black in a bump map, as a share of the map's width. MTL does not
/// say; at this height mortar and grain show, and noise does not take over.
const BUMP_HEIGHT: f32 = 0.01;

/// How to make a texture.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::formats) enum Recipe {
    Color(PathBuf),
    /// A colour whose alpha is known to be meant, even if it is 0 everywhere.
    Cutout(PathBuf),
    Normals(PathBuf),
    /// Normals made from heights. Blender and others put normal maps here too, which are kept.
    Bump(ImageChannel),
    Opacity(ImageChannel),
    /// An opacity from an image in which white is clear.
    Transparency(ImageChannel),
    /// Roughness in green and metalness in blue, as glTF has them.
    RoughnessAndMetal([Option<ImageChannel>; 2]),
}

/// One number for each pixel of an image.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::formats) struct ImageChannel {
    pub path: PathBuf,
    /// Red, green, blue or alpha. Otherwise it is brightness, or for opacity alpha if there is any.
    pub index: Option<usize>,
}

/// A way to make one texture from some image files.
pub(in crate::formats) trait TextureRecipe: Clone + Ord + Send + Sync {
    fn paths(&self) -> Vec<&Path>;

    fn make(&self, decode: impl Fn(&Path) -> Result<DynamicImage>) -> Result<Texture>;
}

impl TextureRecipe for Recipe {
    fn paths(&self) -> Vec<&Path> {
        match self {
            Self::Color(path) | Self::Cutout(path) | Self::Normals(path) => vec![path],
            Self::Bump(channel) | Self::Opacity(channel) | Self::Transparency(channel) => {
                vec![&channel.path]
            }
            Self::RoughnessAndMetal(pair) => pair.iter().flatten().map(|c| &*c.path).collect(),
        }
    }

    fn make(&self, decode: impl Fn(&Path) -> Result<DynamicImage>) -> Result<Texture> {
        let plane = |channel: &ImageChannel| Ok(plane(&decode(&channel.path)?, channel.index));
        let data = match self {
            Self::Color(path) => {
                return images::texture(images::without_padding(decode(path)?), Encoding::Srgb);
            }
            Self::Cutout(path) => return images::texture(decode(path)?, Encoding::Srgb),
            Self::Normals(path) => decode(path)?,
            Self::Bump(channel) => normals(decode(&channel.path)?, channel.index),
            Self::Opacity(channel) => opacity(&decode(&channel.path)?, channel.index).into(),
            Self::Transparency(channel) => {
                let mut plane = plane(channel)?;
                plane.iter_mut().for_each(|level| *level = !*level);
                plane.into()
            }
            Self::RoughnessAndMetal(pair) => {
                let [roughness, metal] = pair.each_ref().map(|c| c.as_ref().map(plane).transpose());
                pack([roughness?, metal?]).into()
            }
        };
        images::texture(data, Encoding::Linear)
    }
}

/// Finds a file that a model names. A missing one gives `None` and a warning; a forbidden one is an
/// error.
pub(in crate::formats) fn find(
    sources: &Sources,
    from: &Path,
    name: &str,
    locate: impl FnOnce(Error) -> Error,
) -> Result<Option<PathBuf>> {
    match sources.resolve(from, name.trim_matches('"')).map_err(locate) {
        Err(missing) if missing.kind() == ErrorKind::Io => {
            sources.warn(missing.in_file(from));
            Ok(None)
        }
        found => found.map(Some).map_err(|error| error.in_file(from)),
    }
}

/// The pixels that [`load`] would decode.
pub(super) fn texels(recipes: &BTreeSet<Recipe>, sources: &Sources) -> Result<u64> {
    sources.texels_in(recipes.iter().flat_map(Recipe::paths))
}

/// Makes the textures in parallel. One that cannot be made is left out, with a warning.
pub(in crate::formats) fn load<R: TextureRecipe>(
    recipes: BTreeSet<R>,
    sources: &Sources,
) -> Result<BTreeMap<R, Texture>> {
    load_from(recipes, sources, &|path| sources.read(path))
}

/// As [`load`], with `read` to give each image's bytes, since a model may hold them itself.
pub(in crate::formats) fn load_from<R: TextureRecipe>(
    recipes: BTreeSet<R>,
    sources: &Sources,
    read: &dyn Fn(&Path) -> Result<Vec<u8>>,
) -> Result<BTreeMap<R, Texture>> {
    let mut files = BTreeMap::new();
    for path in recipes.iter().flat_map(R::paths) {
        files.entry(path).or_insert_with(|| read(path));
    }
    let open = |path: &Path| ImageFile::open_file(path, &files[path]);
    let areas = recipes.iter().flat_map(R::paths).map(|path| images::area(&open(path)));
    sources.spend_texels(images::total_area(areas)?)?;
    let decode = |path: &Path| {
        let image = open(path)?.decode(|fault| sources.warn(fault.in_file(path)));
        image.map_err(|error| error.in_file(path))
    };
    let make = |recipe: &R| {
        let texture = recipe.make(decode).map_err(|fault| sources.warn(fault)).ok()?;
        Some((recipe.clone(), texture))
    };
    Ok(parallel::map(&recipes, make).into_iter().flatten().collect())
}

fn plane(image: &DynamicImage, index: Option<usize>) -> GrayImage {
    let rgba = image.to_rgba8();
    GrayImage::from_fn(image.width(), image.height(), |x, y| {
        let pixel = rgba[(x, y)].0.map(u16::from);
        [level(pixel, index) as u8].into()
    })
}

/// One channel of a pixel, or its brightness by the weights of Rec. 709, in whole numbers.
fn level(pixel: [u16; 4], index: Option<usize>) -> u16 {
    let [r, g, b, _] = pixel.map(u32::from);
    index.map_or(((54 * r + 183 * g + 19 * b + 128) / 256) as u16, |index| pixel[index])
}

fn opacity(image: &DynamicImage, index: Option<usize>) -> GrayImage {
    let alpha = (index.is_none() && image.color().has_alpha()).then(|| plane(image, Some(3)));
    alpha.filter(|alpha| alpha.iter().any(|&a| a < 255)).unwrap_or_else(|| plane(image, index))
}

/// Two planes in green and blue, at the larger one's size. A missing one is 1.
fn pack(planes: [Option<GrayImage>; 2]) -> RgbImage {
    let largest = planes.iter().flatten().max_by_key(|plane| plane.len());
    let (width, height) = largest.map_or((1, 1), GrayImage::dimensions);
    RgbImage::from_fn(width, height, |x, y| {
        let at =
            |plane: &GrayImage| plane[(x * plane.width() / width, y * plane.height() / height)];
        let [green, blue] = planes.each_ref().map(|plane| plane.as_ref().map_or(255, |p| at(p)[0]));
        Rgb([255, green, blue])
    })
}

/// The normals of the surface whose heights are in `image`, which repeats at its edges.
fn normals(image: DynamicImage, index: Option<usize>) -> DynamicImage {
    if index.is_none() && is_normal_map(&image) {
        return image;
    }
    let (width, height) = (image.width() as usize, image.height() as usize);
    let heights: Vec<u16> = image.into_rgba16().pixels().map(|p| level(p.0, index)).collect();
    let at = |x: usize, y: usize| f32::from(heights[y % height * width + x % width]);
    // Each difference spans two pixels.
    let scale = BUMP_HEIGHT * width as f32 / (2.0 * f32::from(u16::MAX));
    let mut normals = RgbImage::new(width as u32, height as u32);
    parallel::for_each_chunk(&mut normals, 3 * width, &|y, row| {
        for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
            // The normal is (-dh/du, -dh/dv, 1), and v runs against the rows.
            let across = at(x + width - 1, y) - at(x + 1, y);
            let up = at(x, y + 1) - at(x, y + height - 1);
            let normal = Vec3::new(across * scale, up * scale, 1.0).normalize();
            *pixel = normal.to_array().map(|part| (part * 127.5 + 128.0) as u8);
        }
    });
    normals.into()
}

/// Whether most of a grid of pixels are vectors of about unit length that point outwards.
fn is_normal_map(image: &DynamicImage) -> bool {
    use image::GenericImageView;
    const SIDE: u32 = 16;
    let is_normal = |cell: &u32| {
        let (x, y) = (cell % SIDE * image.width() / SIDE, cell / SIDE * image.height() / SIDE);
        let [r, g, b, _] = image.get_pixel(x, y).0;
        let vector = Vec3::new(r.into(), g.into(), b.into()) / 127.5 - 1.0;
        let is_grey = r.abs_diff(b) < 8 && g.abs_diff(b) < 8;
        !is_grey && vector.z > 0.0 && (0.6..1.4).contains(&vector.length_squared())
    };
    (0..SIDE * SIDE).filter(is_normal).count() as u32 > SIDE * SIDE / 2
}
