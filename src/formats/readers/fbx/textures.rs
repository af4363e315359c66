//! The images that texture elements stand for, inside the file or beside it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::document::{FbxDocument, FbxElement, string};
use super::syntax::{FbxRecord, FbxValue};
use super::{geometry, placement};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::maps;
use crate::scene::{Coordinates, Map, Transform};
use crate::texture::{Texture, Wrap};

/// How many layered textures and shader nodes are followed on the way to an image.
const LONGEST_CHAIN: usize = 8;

/// Finds each texture's image once.
pub(super) struct FbxImages<'a> {
    document: &'a FbxDocument<'a>,
    /// The `Content` record of each embedded image, by the name of the file that it came from.
    contents: BTreeMap<&'a [u8], &'a FbxRecord<'a>>,
    /// Those in use, by the path that messages call them: the model's, and then their own name.
    embedded: BTreeMap<PathBuf, &'a FbxRecord<'a>>,
    /// By the index of a texture element.
    found: BTreeMap<usize, Option<FbxImage<'a>>>,
}

/// A texture element that has an image, and the path of that.
pub(super) type FbxImage<'a> = (&'a FbxElement<'a>, PathBuf);

/// The names of an element's image file, the relative one first.
fn file_names<'a>(element: &FbxElement<'a>) -> impl Iterator<Item = &'a [u8]> + Clone + use<'a> {
    let names =
        ["RelativeFilename", "FileName", "Filename"].map(|name| element.record.bytes_of(name));
    names.into_iter().filter(|name| !name.is_empty())
}

fn content<'a>(video: &FbxElement<'a>) -> Option<&'a FbxRecord<'a>> {
    video.record.child("Content").filter(|content| !content.bytes(0).is_empty())
}

impl<'a> FbxImages<'a> {
    pub fn new(document: &'a FbxDocument<'a>) -> Self {
        // An image that several textures use is embedded for only one of them.
        let videos = document.all("Video").filter_map(|video| Some((video, content(video)?)));
        let named =
            videos.flat_map(|(video, content)| file_names(video).map(move |name| (name, content)));
        Self {
            document,
            contents: named.collect(),
            embedded: BTreeMap::new(),
            found: BTreeMap::new(),
        }
    }

    /// The image of a texture. One that is missing gives `None` and a warning.
    pub fn find(&mut self, texture: &'a FbxElement<'a>) -> Result<Option<FbxImage<'a>>> {
        self.follow(texture, LONGEST_CHAIN)
    }

    fn follow(
        &mut self,
        texture: &'a FbxElement<'a>,
        steps: usize,
    ) -> Result<Option<FbxImage<'a>>> {
        if let Some(found) = self.found.get(&texture.index) {
            return Ok(found.clone());
        }
        let document = self.document;
        let inputs =
            document.drivers(texture).map(|(_, input)| input).filter(|i| i.class() == "Texture");
        let mut inputs = document.attached(texture, "Texture").chain(inputs);
        let found = match inputs.next().filter(|_| steps > 0) {
            Some(input) => self.follow(input, steps - 1)?,
            None => self.own_image(texture)?.map(|path| (texture, path)),
        };
        if inputs.next().is_some() {
            document.warn(Error::invalid(
                "of textures that are layered or mixed, only the first is drawn",
            ));
        }
        self.found.insert(texture.index, found.clone());
        Ok(found)
    }

    fn own_image(&mut self, texture: &'a FbxElement<'a>) -> Result<Option<PathBuf>> {
        let FbxDocument { path, sources, .. } = *self.document;
        let video = self.document.attached(texture, "Video").next();
        let names = file_names(texture).chain(video.into_iter().flat_map(file_names));
        let namesake = || names.clone().find_map(|name| self.contents.get(name).copied());
        if let Some(content) = video.and_then(content).or_else(namesake) {
            let name = names.clone().next().map(string).unwrap_or_default();
            let name = name.rsplit(['/', '\\']).next().unwrap_or_default();
            let path = path.join(format!("{name} (embedded at byte {})", content.offset));
            self.embedded.insert(path.clone(), content);
            return Ok(Some(path));
        }
        let names = Vec::from_iter(names.map(string));
        let Some(name) =
            names.iter().find(|name| sources.resolve(path, name).is_ok()).or(names.first())
        else {
            self.document.warn(Error::invalid("a texture that has no image is left out"));
            return Ok(None);
        };
        maps::find(sources, path, name, |error| error)
    }

    /// The bytes of an image that was found.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let Some(content) = self.embedded.get(path) else {
            return self.document.sources.read(path);
        };
        let pieces = content.values.iter().filter_map(FbxValue::bytes);
        if self.document.file.text.is_none() {
            return Ok(Vec::from_iter(pieces).concat());
        }
        let mut bytes = Vec::new();
        for piece in pieces {
            let bad = |cause| {
                Error::invalid(format!("the image's base64 is damaged: {cause}")).in_file(path)
            };
            STANDARD.decode_vec(piece, &mut bytes).map_err(bad)?;
        }
        Ok(bytes)
    }
}

/// An image as the texture `element` lays it on a surface. `geometry` is given if it has several
/// sets of UVs.
pub(super) fn map(texture: Texture, element: &FbxElement, geometry: Option<&FbxElement>) -> Map {
    let wanted = element.properties.text("UVSet");
    let is_wanted = |set: &FbxRecord| set.bytes_of("Name") == wanted;
    let set = geometry.and_then(|geometry| geometry::uv_sets(geometry.record).position(is_wanted));
    let wrap = |name| {
        if element.properties.number(name) == Some(1.0) { Wrap::Clamp } else { Wrap::Repeat }
    };
    Map {
        coordinates: Coordinates::Uv(set.unwrap_or(0)),
        transform: Transform(placement::matrix_of(element, ["Scaling", "Rotation", "Translation"])),
        wrap: ["WrapModeU", "WrapModeV"].map(wrap),
        ..texture.into()
    }
}
