//! Lossless WebP, still or animated (RFC 9649).
//!
//! The `image` crate compresses each frame. It writes no animations, so the container is made here.

use std::io::{self, Seek, Write};

use image::{ExtendedColorType, codecs};

use super::encoder::Timing;
use super::spool::Spool;
use crate::error::Result;
use crate::memory;

/// Flags of the `VP8X` chunk.
const IS_ANIMATED: u8 = 0x02;
const HAS_XMP: u8 = 0x04;
const HAS_ALPHA: u8 = 0x10;

#[derive(Debug)]
pub(super) struct WebPEncoder<W> {
    out: W,
    size: [u32; 2],
    timing: Option<Timing>,
    /// The frame that is being filled, and how many of its pixels have come.
    frame: Vec<[u8; 4]>,
    filled: usize,
    frames_done: u32,
    has_alpha: bool,
    /// The finished frames wait here, because the file starts with its length.
    chunks: Spool,
}

impl<W: Write> WebPEncoder<W> {
    pub fn new(out: W, size: [u32; 2], timing: Option<Timing>) -> Result<Self> {
        let (frame, chunks) = (memory::zeroed(memory::area(size))?, Spool::default());
        Ok(Self { out, size, timing, frame, filled: 0, frames_done: 0, has_alpha: false, chunks })
    }

    pub fn write_rows(&mut self, pixels: &[[u8; 4]]) -> io::Result<()> {
        self.frame[self.filled..][..pixels.len()].copy_from_slice(pixels);
        self.filled = (self.filled + pixels.len()) % self.frame.len();
        if self.filled == 0 { self.end_frame() } else { Ok(()) }
    }

    fn end_frame(&mut self) -> io::Result<()> {
        /// The frame replaces what was there, where it would otherwise be blended over it.
        const REPLACES: u8 = 0x02;
        self.has_alpha |= self.frame.iter().any(|&[.., alpha]| alpha < u8::MAX);
        let mut file = Vec::new();
        codecs::webp::WebPEncoder::new_lossless(&mut file)
            .encode(self.frame.as_flattened(), self.size[0], self.size[1], ExtendedColorType::Rgba8)
            .map_err(io::Error::other)?;
        let image_chunk = &file[b"RIFFsizeWEBP".len()..];
        let Some(timing) = self.timing else { return self.chunks.file.write_all(image_chunk) };
        let (corner, milliseconds) = ([0; 6], timing.ticks(self.frames_done, 1000.0).to_le_bytes());
        self.frames_done += 1;
        let fields = [&corner, &self.extent()[..], &milliseconds[..3], &[REPLACES], image_chunk];
        self.chunks.file.write_all(&chunk(b"ANMF", &fields))
    }

    pub fn finish(mut self) -> io::Result<W> {
        let flag = |flag, is_set| if is_set { flag } else { 0 };
        let flags =
            HAS_XMP | flag(HAS_ALPHA, self.has_alpha) | flag(IS_ANIMATED, self.timing.is_some());
        let mut head =
            [&b"WEBP"[..], &chunk(b"VP8X", &[&[flags, 0, 0, 0], &self.extent()])].concat();
        if self.timing.is_some() {
            let (clear_background, for_ever) = ([0; 4], [0; 2]);
            head.extend(chunk(b"ANIM", &[&clear_background, &for_ever]));
        }
        self.chunks.file.write_all(&chunk(b"XMP ", &[xmp().as_bytes()]))?;
        let length = u32::try_from(head.len() as u64 + self.chunks.file.stream_position()?)
            .map_err(|_| io::Error::other("a WebP file cannot be larger than 4 GiB"))?;
        self.out.write_all(&[b"RIFF", &length.to_le_bytes(), &head[..]].concat())?;
        io::copy(&mut self.chunks.into_reader()?, &mut self.out)?;
        Ok(self.out)
    }

    /// The width and height, each less one, in 24 bits.
    fn extent(&self) -> Vec<u8> {
        self.size.iter().flat_map(|side| (side - 1).to_le_bytes().into_iter().take(3)).collect()
    }
}

/// A RIFF chunk, which is padded to an even length.
fn chunk(name: &[u8; 4], fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    [name, &(body.len() as u32).to_le_bytes(), &body[..], &[0][..body.len() % 2]].concat()
}

/// WebP has no comments, so metadata names the program.
fn xmp() -> String {
    format!(
        "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\
        <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\
        <rdf:Description rdf:about=\"\" xmlns:xmp=\"http://ns.adobe.com/xap/1.0/\" \
        xmp:CreatorTool=\"{}\"/></rdf:RDF></x:xmpmeta>",
        super::SOFTWARE
    )
}
