//! One zlib stream from pieces that were compressed apart, and so in parallel (RFC 1950, 1951).

use zlib_rs::adler32::{adler32, adler32_combine};
use zlib_rs::{Deflate, DeflateConfig, DeflateFlush, Strategy};

/// Deflate blocks that end on a byte, refer to nothing before them, and are not the last.
pub(super) struct Piece {
    blocks: Vec<u8>,
    checksum: u32,
    /// Before compression.
    length: u64,
}

impl Piece {
    /// Looks only for runs of one byte, which is most of what a filtered picture repeats.
    pub fn new(bytes: &[u8]) -> Self {
        let config =
            DeflateConfig { window_bits: -15, strategy: Strategy::Rle, ..DeflateConfig::new(1) };
        let mut deflate = Deflate::new_with_config(config);
        let mut blocks = vec![0; zlib_rs::compress_bound(bytes.len()) + 16];
        deflate.compress(bytes, &mut blocks, DeflateFlush::SyncFlush).expect("there is room");
        let blocks = blocks[..deflate.total_out() as usize].to_vec();
        Self { blocks, checksum: adler32(1, bytes), length: bytes.len() as u64 }
    }
}

/// Joins pieces, in order.
#[derive(Debug, Default)]
pub(super) struct Stream {
    /// Of everything so far, once there is something.
    checksum: Option<u32>,
}

impl Stream {
    /// Deflate with a 32 KiB window, by the fastest method.
    const HEADER: [u8; 2] = [0x78, 0x01];
    /// The last block, in the fixed code and empty.
    const END: [u8; 2] = [0x03, 0x00];

    /// The next bytes of the stream.
    pub fn join(&mut self, piece: Piece, is_last: bool) -> Vec<u8> {
        let mut bytes = piece.blocks;
        let checksum = match self.checksum {
            Some(before) => adler32_combine(before, piece.checksum, piece.length),
            None => {
                bytes.splice(..0, Self::HEADER);
                piece.checksum
            }
        };
        self.checksum = (!is_last).then_some(checksum);
        if is_last {
            bytes.extend(Self::END.into_iter().chain(checksum.to_be_bytes()));
        }
        bytes
    }
}
