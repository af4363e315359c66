//! Radiance and EXR panoramas.

use std::path::Path;

use super::picture::Picture;
use super::sources::Sources;
use crate::error::Result;
use crate::scene::Panorama;

impl Sources {
    /// The equirectangular panorama in an image file.
    pub fn panorama(&self, path: &Path) -> Result<Panorama> {
        self.decode_panorama(&self.read(path)?).map_err(|error| error.in_file(path))
    }

    fn decode_panorama(&self, bytes: &[u8]) -> Result<Panorama> {
        let picture = Picture::open(bytes)?;
        self.spend_texels(picture.area)?;
        let image = picture.decode()?.into_rgb32f();
        Panorama::new([image.width(), image.height()], image.as_chunks().0.to_vec())
    }
}
