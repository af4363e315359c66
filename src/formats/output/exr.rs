//! Passes as OpenEXR, a band of rows at a time.

use std::io::{self, BufWriter, Write};

use exr::block::writer::ChunksWriter;
use exr::block::{BlockIndex, UncompressedBlock};
use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::BlockDescription;
use exr::meta::attribute::{ChannelDescription, LineOrder, SampleType};
use exr::meta::header::Header;
use rayon::prelude::*;

use super::pass::PassArray;
use super::spool::Spool;
use crate::render::Passes;

/// The rows that [`Compression::ZIP16`] packs together.
const BLOCK_ROWS: usize = 16;

/// Every band but the last must have a multiple of 16 rows.
pub(super) fn write(
    out: &mut impl Write,
    size: [u32; 2],
    field: PassArray,
    bands: impl Iterator<Item = io::Result<Passes>>,
) -> io::Result<()> {
    // The file starts with a table of its blocks, which is known only at the end, and `out` may be
    // a pipe that cannot go back to fill it in.
    let mut spool = Spool::default();
    let headers = [header(size, field)].into_iter().collect();
    exr::block::write(BufWriter::new(&mut spool.file), headers, true, |meta, writer| {
        let mut done = 0;
        for band in bands {
            let block_words = BLOCK_ROWS * size[0] as usize * channel_names(field).len();
            let chunks: Vec<_> = (field.words(&band?).par_chunks(block_words).enumerate())
                .map(|(index, words)| block(done + index, size[0] as usize, field, words))
                .map(|block| block.compress_to_chunk(&meta.headers))
                .collect();
            for chunk in chunks {
                writer.write_chunk(done, chunk?)?;
                done += 1;
            }
        }
        Ok(())
    })
    .map_err(io::Error::other)?;
    io::copy(&mut spool.into_reader()?, out).map(drop)
}

/// The format demands alphabetical order, which is the reverse of a normal's x, y and z.
/// `Y` and `RGB` are the names that every viewer shows.
fn channel_names(field: PassArray) -> &'static [&'static str] {
    match field {
        PassArray::Direction => &["B", "G", "R"],
        PassArray::Distance | PassArray::Index(_) => &["Y"],
    }
}

fn header([width, height]: [u32; 2], field: PassArray) -> Header {
    let channel = |&name: &&str| ChannelDescription::new(name, SampleType::F32, true);
    let channels = channel_names(field).iter().map(channel).collect();
    let mut header = Header::new("pass".into(), (width as usize, height as usize), channels)
        .with_encoding(Compression::ZIP16, BlockDescription::ScanLines, LineOrder::Increasing);
    header.own_attributes.layer_name = None;
    header.own_attributes.software_name = Some(super::SOFTWARE.into());
    header
}

/// A block holds each row as one channel after another.
fn block(index: usize, width: usize, field: PassArray, words: &[u32]) -> UncompressedBlock {
    // The format's only integers are unsigned, and few programs read them, so indices are floats.
    let value = |&word: &u32| match field {
        PassArray::Index(_) => word.cast_signed() as f32,
        PassArray::Distance | PassArray::Direction => f32::from_bits(word),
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
