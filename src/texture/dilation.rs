//! Dilation (alpha bleeding), for surfaces that a texture's alpha cuts out or blends.
//!
//! Paint programs mostly leave black under a transparent pixel, and filtering would draw that into
//! the visible ones as a dark fringe. So each such texel is given the colour of the visible ones
//! around it. Other surfaces ignore alpha or use it as data, and keep the texture as it is.

use super::mipmaps::Mipmaps;
use super::texel::{Texel, TexelFormat, Translucent};
use crate::error::Result;
use crate::memory;
use crate::simd::unroll;

/// `None` if no texel is wholly transparent.
pub fn dilated(mipmaps: &Mipmaps) -> Result<Option<Mipmaps>> {
    let [width, height] = mipmaps.size().map(|side| side as usize);
    let row =
        |y| mipmaps.row::<Translucent>(0, y).chunks(Translucent::WORDS).map(Translucent::read);
    let texels =
        (0..height).rev().flat_map(row).map(|texel| unroll!(i in 4 => texel.amounts()[i] as u16));
    if mipmaps.format != TexelFormat::Translucent || texels.clone().all(|texel| texel[3] != 0) {
        return Ok(None);
    }
    let mut filled = memory::zeroed(width * height)?;
    filled.iter_mut().zip(texels).for_each(|(own, texel)| *own = texel);
    fill(&mut filled, width)?;
    let pack = |texel: &[u16; 4]| Translucent::pack(unroll!(i in 4 => texel[i].into()));
    Mipmaps::new([width as u32, height as u32], &filled, pack).map(Some)
}

/// Fills a picture from one of half its size, which has first been filled in the same way.
fn fill(texels: &mut [[u16; 4]], width: usize) -> Result<()> {
    if texels.len() == 1 {
        return Ok(());
    }
    let half_width = width.div_ceil(2);
    let mut half = memory::zeroed(half_width * (texels.len() / width).div_ceil(2))?;
    for (rows, means) in texels.chunks(2 * width).zip(half.chunks_mut(half_width)) {
        let pairs = rows[..width].chunks(2).zip(rows[rows.len() - width..].chunks(2));
        for (mean, (above, below)) in means.iter_mut().zip(pairs) {
            *mean = visible_mean(above.iter().chain(below));
        }
    }
    fill(&mut half, half_width)?;
    for (y, row) in texels.chunks_mut(width).enumerate() {
        for (x, texel) in row.iter_mut().enumerate().filter(|(_, texel)| texel[3] == 0) {
            texel[..3].copy_from_slice(&half[y / 2 * half_width + x / 2][..3]);
        }
    }
    Ok(())
}

/// The mean colour of up to four texels, weighted by alpha, with an alpha of 0 only if all have.
fn visible_mean<'a>(texels: impl Iterator<Item = &'a [u16; 4]>) -> [u16; 4] {
    let (mut sums, mut weight) = ([0; 3], 0);
    for texel in texels {
        sums = unroll!(i in 3 => sums[i] + u64::from(texel[i]) * u64::from(texel[3]));
        weight += u64::from(texel[3]);
    }
    let [r, g, b] = unroll!(i in 3 => sums[i].checked_div(weight).unwrap_or(0) as u16);
    [r, g, b, weight.div_ceil(4) as u16]
}
