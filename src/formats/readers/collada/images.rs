//! The images that effects name, whether they are files or lie in the document.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::index::DaeIndex;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::readers::gltf::uri::{Uri, decode_data};
use crate::formats::readers::meshes::maps::{self, Recipe};
use crate::formats::readers::xml::{self, XmlElement};
use crate::formats::sources::Sources;
use crate::texture::Texture;

pub(super) struct DaeImages<'a, 's> {
    sources: &'s Sources,
    /// The path of each `<image>` that has been looked for, unless it is missing.
    found: BTreeMap<XmlElement<'a>, Option<PathBuf>>,
    /// Each image that lies in the document, under a path made from the document's.
    embedded: BTreeMap<PathBuf, Vec<u8>>,
}

impl<'a, 's> DaeImages<'a, 's> {
    pub fn new(sources: &'s Sources) -> Self {
        Self { sources, found: BTreeMap::new(), embedded: BTreeMap::new() }
    }

    /// A missing image gives `None` and a warning; a forbidden one is an error.
    pub fn path(&mut self, image: XmlElement<'a>, index: &DaeIndex) -> Result<Option<PathBuf>> {
        if !self.found.contains_key(&image) {
            index.spend(image)?;
            let path = match self.look_for(image) {
                Err(missing) if missing.kind() == ErrorKind::Io => {
                    image.warn(missing.message());
                    None
                }
                found => Some(found.map_err(|error| image.blame(error))?),
            };
            self.found.insert(image, path);
        }
        Ok(self.found[&image].clone())
    }

    fn look_for(&mut self, image: XmlElement) -> Result<PathBuf> {
        let name = image.find("init_from").map(XmlElement::text).unwrap_or_default();
        let bytes = match (image.find("hex").or_else(|| image.child("data")), Uri::parse(&name)) {
            (Some(digits), _) => from_hex(&digits.text())?,
            (None, Uri::Data(data)) => decode_data(data)?,
            (None, Uri::File(_)) => return xml::resolve(self.sources, &image.file.path, &name),
        };
        let path = image.file.path.join(format!("embedded image {}", self.embedded.len()));
        self.embedded.insert(path.clone(), bytes);
        Ok(path)
    }

    /// Makes textures from the images that [`Self::path`] gave.
    pub fn load(self, recipes: BTreeSet<Recipe>) -> Result<BTreeMap<Recipe, Texture>> {
        let embedded = |path: &Path| self.embedded.get(path).cloned();
        let read = |path: &Path| embedded(path).map_or_else(|| self.sources.read(path), Ok);
        maps::load_from(recipes, self.sources, &read)
    }
}

fn from_hex(text: &str) -> Result<Vec<u8>> {
    let digits =
        text.split_ascii_whitespace().flat_map(str::chars).map(|it| Some(it.to_digit(16)? as u8));
    let digits: Option<Vec<u8>> = digits.collect();
    let digits = digits.ok_or_else(|| Error::invalid("the image's data is not hexadecimal"))?;
    Ok(digits.as_chunks().0.iter().map(|[high, low]| high << 4 | low).collect())
}
