//! Reading a texture one pixel at a time, for callers' own shaders. The renderer's filter, which
//! does the same sixteen at a time, is in `filter`.

use super::Texture;
use super::mipmaps::Mipmaps;
use super::texel::{Data, Opaque, Radiant, Texel, TexelFormat, Translucent};
use crate::simd::unroll;

impl Texture {
    /// The linear RGBA at `uv`, repeating and filtered trilinearly. `v` runs up from the bottom row.
    ///
    /// `dx` and `dy` are how much `uv` changes to the next pixel across and down, and choose the
    /// mipmap. With zeros, the full-size image is filtered bilinearly.
    ///
    /// ```
    /// use clipless::{Encoding, Pixels, Texture};
    ///
    /// let ramp = Texture::new([2, 1], Pixels::Rgb8(&[0, 0, 0, 255, 0, 0]), Encoding::Linear)?;
    /// assert_eq!(ramp.sample([0.5, 0.5], [0.0; 2], [0.0; 2]), [0.5, 0.0, 0.0, 1.0]);
    /// # Ok::<(), clipless::Error>(())
    /// ```
    pub fn sample(
        &self,
        uv: impl Into<[f32; 2]>,
        dx: impl Into<[f32; 2]>,
        dy: impl Into<[f32; 2]>,
    ) -> [f32; 4] {
        self.sample_arrays(uv.into(), [dx.into(), dy.into()])
    }

    fn sample_arrays(&self, uv: [f32; 2], steps: [[f32; 2]; 2]) -> [f32; 4] {
        let mipmaps = self.mipmaps();
        match mipmaps.format {
            TexelFormat::Opaque => mipmaps.sample::<Opaque>(uv, steps),
            TexelFormat::Data => mipmaps.sample::<Data>(uv, steps),
            TexelFormat::Radiant => mipmaps.sample::<Radiant>(uv, steps),
            TexelFormat::Translucent => mipmaps.sample::<Translucent>(uv, steps),
        }
    }
}

impl Mipmaps {
    #[inline(always)]
    fn sample<T: Texel>(&self, uv: [f32; 2], steps: [[f32; 2]; 2]) -> [f32; 4] {
        let [across, down] = unroll!(axis in 2 => {
            let [s, t] = unroll!(i in 2 => steps[axis][i] * self.size()[i]);
            s * s + t * t
        });
        let (uv, squared) = (unroll!(i in 2 => repeat(uv[i])), across.max(down));
        if squared > 1.0 {
            self.trilinear::<T>(uv, libm::log2f(squared) / 2.0)
        } else {
            self.bilinear::<T>(0, uv)
        }
    }

    #[inline(never)]
    fn trilinear<T: Texel>(&self, uv: [f32; 2], level: f32) -> [f32; 4] {
        let level = level.min((self.levels - 1) as f32);
        let (finer, blend) = (level as usize, level - level as u32 as f32);
        let color = self.bilinear::<T>(finer, uv);
        if blend == 0.0 { color } else { lerp(color, self.bilinear::<T>(finer + 1, uv), blend) }
    }

    #[inline(always)]
    fn bilinear<T: Texel>(&self, level: usize, [u, v]: [f32; 2]) -> [f32; 4] {
        let (x, y) = (u * self.widths[level] + 0.5, v * self.heights[level] + 0.5);
        let (column, row, stride) = (x as i32, y as i32, self.stride as i32);
        let first = self.starts[level] + row * stride + column * T::WORDS as i32;
        let [below, above] = unroll!(i in 2 => {
            let words = &self.words[(first + i as i32 * stride) as usize..][..4];
            lerp(T::read(words).color(), T::read(&words[T::WORDS..]).color(), x - column as f32)
        });
        lerp(below, above, y - row as f32)
    }
}

/// Brings a coordinate into 0 to 1. Without SSE4.1, `floor` would be a call.
#[inline]
fn repeat(coordinate: f32) -> f32 {
    if (0.0..1.0).contains(&coordinate) {
        return coordinate;
    }
    let fraction = coordinate - coordinate as i64 as f32;
    (if fraction < 0.0 { fraction + 1.0 } else { fraction }).clamp(0.0, 1.0)
}

#[inline]
fn lerp(from: [f32; 4], to: [f32; 4], t: f32) -> [f32; 4] {
    unroll!(i in 4 => from[i] + (to[i] - from[i]) * t)
}
