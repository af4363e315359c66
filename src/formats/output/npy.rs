//! NumPy's array files, version 1.0. The whole format is one line of header, so it needs no crate.

use std::io::{self, Write};

use super::pass::PassArray;

/// Starts an array of this kind. Its values follow, row by row.
pub(super) fn write_header(
    out: &mut impl Write,
    [width, height]: [u32; 2],
    kind: PassArray<'_>,
) -> io::Result<()> {
    const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
    /// Where the values start: a multiple of 64, with room for any shape.
    const START: usize = 128;
    const LENGTH: usize = START - MAGIC.len() - size_of::<u16>();
    let (kind, channels) = match kind {
        PassArray::Color(_) => ("|u1", ", 4"),
        PassArray::Distance(_) => ("<f4", ""),
        PassArray::Direction(_) => ("<f4", ", 3"),
        PassArray::Index(_) => ("<i4", ""),
    };
    let shape = format!("({height}, {width}{channels})");
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': {shape}}}");
    out.write_all(MAGIC)?;
    out.write_all(&(LENGTH as u16).to_le_bytes())?;
    writeln!(out, "{header:0$}", LENGTH - 1)
}

pub(super) fn write_values(out: &mut impl Write, array: PassArray<'_>) -> io::Result<()> {
    if cfg!(target_endian = "little") || matches!(array, PassArray::Color(_)) {
        return out.write_all(array.bytes());
    }
    let words = array.bytes().as_chunks().0;
    words.iter().try_for_each(|&word| out.write_all(&u32::from_ne_bytes(word).to_le_bytes()))
}
