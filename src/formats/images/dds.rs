//! The largest mipmap of the first surface in a DirectDraw Surface file.
//!
//! `bcdec_rs` expands the compressed blocks. The header is read here, because the `image` crate
//! takes only BC1 to BC3, at multiples of four pixels, and drops the alpha of BC1.

use image::DynamicImage;

use super::convert::BitDepth;
use super::{truncated, undecodable};
use crate::error::{Error, ErrorKind, Result};

/// Flags of the header's pixel format.
const HAS_ALPHA: u32 = 0x1 | 0x2;
const HAS_CODE: u32 = 0x4;
const IS_RGB: u32 = 0x40;
const IS_GREY: u32 = 0x2_0000;
const IS_ALPHA_ALONE: u32 = 0x2;

/// How pixels are stored.
#[derive(Clone, Copy)]
enum DdsStorage {
    /// Blocks of 4x4 in one of the block compressions, BC1 to BC7.
    Blocks { number: u8, is_signed: bool },
    /// Little-endian integers of so many bytes, with a mask for each of red, green, blue and alpha.
    Masked(usize, [u32; 4]),
}

pub(super) fn size(bytes: &[u8]) -> Result<[u32; 2]> {
    Ok([word(bytes, 4)?, word(bytes, 3)?])
}

pub(super) fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    let (size, (storage, start)) = (size(bytes)?, storage(bytes)?);
    let [width, height] = size.map(|side| side as usize);
    let data = |length| bytes.get(start..start + length).ok_or_else(truncated);
    match storage {
        DdsStorage::Masked(step, masks) => {
            let data = data(width * height * step)?;
            let bits = masks.map(u32::count_ones).into_iter().fold(0, u32::max);
            BitDepth::holding(bits)
                .image(size, |x, y| unmask(&data[(y * width + x) * step..][..step], masks))
        }
        DdsStorage::Blocks { number, is_signed } => {
            let step = if matches!(number, 1 | 4) { 8 } else { 16 };
            let row_bytes = width.div_ceil(4) * step;
            let data = data(row_bytes * height.div_ceil(4))?;
            let depth = if number == 6 { BitDepth::Float } else { BitDepth::Eight };
            let mut blocks = Vec::new();
            depth.image(size, |x, y| {
                if x == 0 && y % 4 == 0 {
                    let row = data[y / 4 * row_bytes..][..row_bytes].chunks(step);
                    blocks = row.map(|block| expand(block, number, is_signed)).collect();
                }
                blocks[x / 4][y % 4 * 4 + x % 4]
            })
        }
    }
}

/// The 32-bit word at `index`, counted from the start of the file.
fn word(bytes: &[u8], index: usize) -> Result<u32> {
    bytes.as_chunks().0.get(index).copied().map(u32::from_le_bytes).ok_or_else(truncated)
}

/// How the pixels are stored, and the byte at which they start.
fn storage(bytes: &[u8]) -> Result<(DdsStorage, usize)> {
    let (flags, code, bits) = (word(bytes, 20)?, word(bytes, 21)?.to_le_bytes(), word(bytes, 22)?);
    let blocks = |number| DdsStorage::Blocks { number, is_signed: code[3] == b'S' };
    let storage = match &code {
        _ if flags & HAS_CODE == 0 => {
            let [red, green, blue] = [word(bytes, 23)?, word(bytes, 24)?, word(bytes, 25)?];
            let alpha = if flags & HAS_ALPHA == 0 { 0 } else { word(bytes, 26)? };
            if flags & (IS_RGB | IS_GREY | IS_ALPHA_ALONE) == 0 || !matches!(bits, 8 | 16 | 24 | 32)
            {
                return Err(unsupported(format_args!("of {bits} bits with the flags {flags:#x}")));
            }
            let masks = match (flags & IS_GREY != 0, bits) {
                (false, _) => [red, green, blue, alpha],
                // Pillow writes masks for grey that lie outside the pixel.
                (true, 8) if red > 0xff => [0xff, 0xff, 0xff, 0],
                (true, 16) if alpha > 0xffff => [0xff, 0xff, 0xff, 0xff00],
                (true, _) => [red, red, red, alpha],
            };
            DdsStorage::Masked(bits as usize / 8, masks)
        }
        b"DX10" => return Ok((dxgi_storage(word(bytes, 32)?)?, 148)),
        b"DXT1" => blocks(1),
        b"DXT3" => blocks(2),
        b"DXT5" => blocks(3),
        b"ATI1" | b"BC4U" | b"BC4S" => blocks(4),
        b"ATI2" | b"BC5U" | b"BC5S" => blocks(5),
        _ => return Err(unsupported(format_args!("\"{}\"", code.escape_ascii()))),
    };
    Ok((storage, 128))
}

/// Direct3D 10 numbers its formats. Most come in threes: typeless, unsigned, and sRGB or signed.
fn dxgi_storage(format: u32) -> Result<DdsStorage> {
    let blocks = |number| DdsStorage::Blocks { number, is_signed: matches!(format, 81 | 84 | 96) };
    Ok(match format {
        23 | 24 => DdsStorage::Masked(4, [0x3ff, 0x3ff << 10, 0x3ff << 20, 3 << 30]),
        27..=29 => DdsStorage::Masked(4, [0xff, 0xff << 8, 0xff << 16, 0xff << 24]),
        60 | 61 => DdsStorage::Masked(1, [0xff, 0xff, 0xff, 0]),
        70..=84 => blocks((format - 70) as u8 / 3 + 1),
        87 | 90 | 91 => DdsStorage::Masked(4, [0xff << 16, 0xff << 8, 0xff, 0xff << 24]),
        88 | 92 | 93 => DdsStorage::Masked(4, [0xff << 16, 0xff << 8, 0xff, 0]),
        94..=96 => blocks(6),
        97..=99 => blocks(7),
        _ => return Err(unsupported(format_args!("DXGI {format}"))),
    })
}

fn unsupported(format: std::fmt::Arguments) -> Error {
    undecodable(ErrorKind::Unsupported, format_args!("the DDS format {format} is not supported"))
}

/// A colour with no mask is 0, and an alpha with none is 1.
fn unmask(pixel: &[u8], masks: [u32; 4]) -> [f32; 4] {
    let bits = pixel.iter().rfold(0, |bits, &byte| bits << 8 | u32::from(byte));
    std::array::from_fn(|channel| match masks[channel] {
        0 => f32::from(channel == 3),
        mask => (bits & mask) as f32 / mask as f32,
    })
}

/// The sixteen pixels of a block, row by row.
fn expand(block: &[u8], number: u8, is_signed: bool) -> [[f32; 4]; 16] {
    let mut floats = [0.0; 48];
    let unit = |value: f32| if is_signed { value * 0.5 + 0.5 } else { value };
    match number {
        4 => {
            bcdec_rs::bc4_float(block, &mut floats, 4, is_signed);
            std::array::from_fn(|at| [unit(floats[at]), unit(floats[at]), unit(floats[at]), 1.0])
        }
        // BC5 is made for normal maps. It keeps x and y, and z follows from the unit length.
        5 => {
            bcdec_rs::bc5_float(block, &mut floats, 8, is_signed);
            std::array::from_fn(|at| {
                let [red, green] = [unit(floats[2 * at]), unit(floats[2 * at + 1])];
                let [x, y] = [red - 0.5, green - 0.5];
                [red, green, 0.5 + (0.25 - x * x - y * y).max(0.0).sqrt(), 1.0]
            })
        }
        6 => {
            bcdec_rs::bc6h_float(block, &mut floats, 12, is_signed);
            std::array::from_fn(|at| [floats[3 * at], floats[3 * at + 1], floats[3 * at + 2], 1.0])
        }
        _ => {
            let expand = match number {
                1 => bcdec_rs::bc1,
                2 => bcdec_rs::bc2,
                3 => bcdec_rs::bc3,
                _ => bcdec_rs::bc7,
            };
            let mut pixels = [[0; 4]; 16];
            expand(block, pixels.as_flattened_mut(), 16);
            pixels.map(|pixel| pixel.map(|level| f32::from(level) / 255.0))
        }
    }
}
