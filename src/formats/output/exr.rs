//! Passes as OpenEXR, a band of rows at a time.

use std::io::{self, BufWriter, Write};

use exr::block::chunk::Chunk;
use exr::block::writer::ChunksWriter;
use exr::block::{BlockIndex, UncompressedBlock};
use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::attribute::{ChannelDescription, LineOrder, SampleType};
use exr::meta::header::Header;
use exr::meta::{BlockDescription, Headers};

use super::pass::PassArray;
use super::spool::Spool;
use crate::parallel;

/// The rows that [`Compression::ZIP16`] packs together.
const BLOCK_ROWS: usize = 16;

/// Takes the rows of a pass from the top. The pass is not a colour.
///
/// The file starts with a table of its blocks, which is known only at the end, and its destination
/// may be a pipe that cannot go back to fill that in. So the compressed blocks wait in a spool.
pub(super) struct ExrEncoder {
    headers: Headers,
    width: usize,
    spool: Spool,
    blocks: usize,
}

impl ExrEncoder {
    pub fn new(size: [u32; 2], field: PassArray<'_>) -> Self {
        let headers = [header(size, field)].into_iter().collect();
        Self { headers, width: size[0] as usize, spool: Spool::default(), blocks: 0 }
    }

    /// Every band but the last must have a multiple of 16 rows.
    pub fn write_rows(&mut self, field: PassArray<'_>) -> io::Result<()> {
        let (words, width) = (field.bytes().as_chunks().0, self.width);
        let blocks = words.chunks(BLOCK_ROWS * width * channel_names(field).len());
        let chunks = parallel::map(blocks.enumerate(), |(index, words)| {
            block(self.blocks + index, width, field, words).compress_to_chunk(&self.headers)
        });
        self.blocks += chunks.len();
        let write = |chunk: exr::error::Result<Chunk>| chunk?.write(&mut self.spool.file, 1);
        chunks.into_iter().try_for_each(write).map_err(io::Error::other)
    }

    pub fn finish(self, out: &mut impl Write) -> io::Result<()> {
        let (mut chunks, mut whole) = (self.spool.into_reader()?, Spool::default());
        exr::block::write(BufWriter::new(&mut whole.file), self.headers, true, |meta, writer| {
            let mut copy = |index| writer.write_chunk(index, Chunk::read(&mut chunks, &meta)?);
            (0..self.blocks).try_for_each(&mut copy)
        })
        .map_err(io::Error::other)?;
        io::copy(&mut whole.into_reader()?, out).map(drop)
    }
}

/// The format demands alphabetical order, which is the reverse of a normal's x, y and z.
/// `Y` and `RGB` are the names that every viewer shows.
fn channel_names(field: PassArray<'_>) -> &'static [&'static str] {
    match field {
        PassArray::Direction(_) => &["B", "G", "R"],
        _ => &["Y"],
    }
}

fn header([width, height]: [u32; 2], field: PassArray<'_>) -> Header {
    let channel = |&name: &&str| ChannelDescription::new(name, SampleType::F32, true);
    let channels = channel_names(field).iter().map(channel).collect();
    let mut header = Header::new("pass".into(), (width as usize, height as usize), channels)
        .with_encoding(Compression::ZIP16, BlockDescription::ScanLines, LineOrder::Increasing);
    header.own_attributes.layer_name = None;
    header.own_attributes.software_name = Some(super::SOFTWARE.into());
    header
}

/// A block holds each row as one channel after another.
fn block(index: usize, width: usize, field: PassArray<'_>, words: &[[u8; 4]]) -> UncompressedBlock {
    // The format's only integers are unsigned, and few programs read them, so indices are floats.
    let value = |&word: &[u8; 4]| match field {
        PassArray::Index(_) => i32::from_ne_bytes(word) as f32,
        _ => f32::from_ne_bytes(word),
    };
    let channels = channel_names(field).len();
    let mut data = Vec::with_capacity(size_of_val(words));
    for row in words.chunks(width * channels) {
        for channel in (0..channels).rev() {
            let values = row[channel..].iter().step_by(channels).map(value);
            data.extend(values.flat_map(f32::to_ne_bytes));
        }
    }
    let index = BlockIndex {
        layer: 0,
        pixel_position: Vec2(0, index * BLOCK_ROWS),
        pixel_size: Vec2(width, words.len() / (width * channels)),
        level: Vec2(0, 0),
    };
    UncompressedBlock { index, data }
}
