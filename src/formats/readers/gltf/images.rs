//! The images that a scene's materials use, each decoded once, in parallel.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use rayon::prelude::*;

use super::file::File;
use super::json::{self, Listed, Whole};
use super::uri::{Uri, decode_data};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::images::{self, ImageFile};
use crate::texture::{Encoding, Texture};

/// How a material interprets an image's channels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Color,
    Data,
}

/// Where an image's bytes are. Many entries of `images` may share one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Origin<'a> {
    View(Whole),
    Data(&'a str),
    File(PathBuf),
}

/// One image file to decode, and every use of it.
struct ImageJob<'a> {
    /// The first entry of `images` that refers to it.
    image: Whole,
    /// Its path as the glTF file gives it, if it is a separate file.
    path: Option<PathBuf>,
    bytes: Cow<'a, [u8]>,
    uses: Vec<(Whole, Role)>,
}

impl ImageJob<'_> {
    fn blame(&self, error: Error) -> Error {
        match &self.path {
            Some(path) => error.in_file(path),
            None => error.at(json::Image::place(self.image)),
        }
    }

    /// The roles that the image has. Each needs a texture of its own.
    fn roles(&self) -> BTreeSet<Role> {
        self.uses.iter().map(|&(_, role)| role).collect()
    }
}

/// Image files that have been read, but not decoded.
pub struct Images<'a>(Vec<ImageJob<'a>>);

impl<'a> Images<'a> {
    /// Reads the images that `uses` names. One that is missing is left out with a warning.
    pub fn find(file: &'a File, uses: BTreeSet<(Whole, Role)>) -> Result<Self> {
        jobs(file, uses).map(Self)
    }

    pub fn texels(&self) -> Result<u64> {
        images::total_area(self.0.iter().map(|job| {
            let picture = ImageFile::open(&job.bytes).map_err(|error| job.blame(error))?;
            Ok(picture.area * job.roles().len() as u64)
        }))
    }

    /// The texture for each use. An image that is damaged is left out with a warning.
    pub fn decode(mut self, file: &File) -> BTreeMap<(Whole, Role), Texture> {
        // The largest images go first, so that the threads finish together. `par_bridge` hands a
        // thread one at a time. With `par_iter`, a thread that waits inside one could start another.
        self.0.sort_by_key(|job| Reverse(job.bytes.len()));
        let textures = self.0.into_iter().par_bridge().flat_map_iter(|job| {
            let warn = |fault| file.warn(job.blame(fault));
            textures(&job, warn).map_err(warn).unwrap_or_default()
        });
        textures.collect()
    }
}

fn jobs<'a>(file: &'a File, uses: BTreeSet<(Whole, Role)>) -> Result<Vec<ImageJob<'a>>> {
    let mut jobs = BTreeMap::<Origin, ImageJob>::new();
    for (image, role) in uses {
        let added = file.json.images.read(image, |entry| {
            let (origin, path) = locate(file, entry)?;
            if let Some(job) = jobs.get_mut(&origin) {
                job.uses.push((image, role));
                return Ok(());
            }
            let bytes = match &origin {
                Origin::View(view) => file.view(*view)?.into(),
                Origin::Data(data) => decode_data(data)?.into(),
                Origin::File(real) => file.sources.read(path.as_ref().unwrap_or(real))?.into(),
            };
            jobs.insert(origin, ImageJob { image, path, bytes, uses: vec![(image, role)] });
            Ok(())
        });
        match added {
            Err(missing) if missing.kind() == ErrorKind::Io => file.warn(missing),
            other => other?,
        }
    }
    Ok(jobs.into_values().collect())
}

fn locate<'a>(file: &File, image: &'a json::Image) -> Result<(Origin<'a>, Option<PathBuf>)> {
    match (image.buffer_view, image.uri.as_deref().map(Uri::parse)) {
        (Some(view), _) => Ok((Origin::View(view), None)),
        (None, Some(Uri::Data(data))) => Ok((Origin::Data(data), None)),
        (None, Some(Uri::File(name))) => {
            let path = file.sources.resolve(file.path, &name)?;
            Ok((Origin::File(file.sources.identity(&path)), Some(path)))
        }
        (None, None) => Err(Error::invalid("the image has neither a `uri` nor a `bufferView`")),
    }
}

fn textures(job: &ImageJob, warn: impl FnOnce(Error)) -> Result<Vec<((Whole, Role), Texture)>> {
    let roles = job.roles();
    // The last role takes the pixels themselves, so an image with only one is never copied.
    let copies = std::iter::repeat_n(ImageFile::open(&job.bytes)?.decode(warn)?, roles.len());
    let textures = roles.into_iter().zip(copies).map(|(role, pixels)| {
        let texture = match role {
            Role::Color => images::texture(pixels, Encoding::Srgb),
            Role::Data => images::texture(pixels, Encoding::Linear),
        };
        Ok((role, texture?))
    });
    let textures = textures.collect::<Result<BTreeMap<_, _>>>()?;
    Ok(job.uses.iter().map(|&(image, role)| ((image, role), textures[&role].clone())).collect())
}
