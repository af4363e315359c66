//! Writing ZIP archives and gzip streams. The 3MF fuzz target uses this too.

use zlib_rs::crc32::crc32;
use zlib_rs::{DeflateConfig, compress_bound, compress_slice};

fn compress(bytes: &[u8], window_bits: i32) -> Vec<u8> {
    let mut room = vec![0; compress_bound(bytes.len()) + 32];
    compress_slice(&mut room, bytes, DeflateConfig { window_bits, ..Default::default() }).0.to_vec()
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    compress(bytes.as_ref(), 16 + 15)
}

/// An archive of these names and contents, each deflated.
pub fn zip<N: AsRef<[u8]>, C: AsRef<[u8]>>(files: &[(N, C)]) -> Vec<u8> {
    let (mut archive, mut directory) = (Vec::new(), Vec::new());
    for (name, bytes) in files.iter().map(|(name, bytes)| (name.as_ref(), bytes.as_ref())) {
        let packed = compress(bytes, -15);
        let [a, b, c, d] =
            [crc32(0, bytes), packed.len() as u32, bytes.len() as u32, name.len() as u32]
                .map(u32::to_le_bytes);
        let common = [&[20, 0, 0, 0, 8, 0, 0, 0, 0, 0][..], &a, &b, &c, &d].concat();
        let offset = (archive.len() as u32).to_le_bytes();
        directory.extend([b"PK\x01\x02\x14\0", &common[..], &[0; 10], &offset, name].concat());
        archive.extend([b"PK\x03\x04", &common[..], name, &packed].concat());
    }
    let count = (files.len() as u16).to_le_bytes();
    let [size, offset] = [directory.len(), archive.len()].map(|it| (it as u32).to_le_bytes());
    [&archive[..], &directory, b"PK\x05\x06\0\0\0\0", &count, &count, &size, &offset, &[0; 2]]
        .concat()
}
