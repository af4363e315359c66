//! What an image file says besides its pixels.

use std::io::Cursor;

use image::ImageFormat;
use image::codecs::webp::WebPDecoder;

use super::{ImageFile, panics};

impl ImageFile<'_> {
    /// The program that wrote the file, if it is a PNG that says.
    pub fn software(&self) -> Option<String> {
        let header = panics::contain(|| Ok(self.png_header())).ok()??;
        let mut texts = header.info().uncompressed_latin1_text.iter();
        texts.find(|chunk| chunk.keyword == "Software").map(|chunk| chunk.text.clone())
    }

    /// Whether more frames follow the one that is decoded.
    pub fn is_animated(&self) -> bool {
        let is_animated = || match self.format? {
            ImageFormat::Png => Some(self.png_header()?.info().animation_control?.num_frames > 1),
            ImageFormat::WebP => {
                Some(WebPDecoder::new(Cursor::new(self.bytes)).ok()?.has_animation())
            }
            ImageFormat::Gif => {
                let mut frames = gif::Decoder::new(self.bytes).ok()?;
                Some((0..2).all(|_| matches!(frames.next_frame_info(), Ok(Some(_)))))
            }
            _ => None,
        };
        matches!(panics::contain(|| Ok(is_animated())), Ok(Some(true)))
    }

    fn png_header(&self) -> Option<png::Reader<Cursor<&[u8]>>> {
        png::Decoder::new(Cursor::new(self.bytes)).read_info().ok()
    }
}
