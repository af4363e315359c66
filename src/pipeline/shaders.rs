//! A vertex function and a fragment function, run over a mesh.

use std::fmt;

use rayon::prelude::*;

use super::batch::{Batch, Shaded};
use super::fragment;
use super::geometry::Geometry;
use super::merge::Merge;
use super::{Blend, Cull, Depth, Fragment, Framebuffer};
use crate::error::Result;
use crate::simd::unroll;

/// Vertices for one task.
const TASK: usize = 1 << 10;

/// Two shaders that pass `N` attributes between them, and the settings to draw with.
///
/// The [module](super) has an example.
pub struct Pipeline<V, F, const N: usize> {
    vertex: V,
    fragment: F,
    cull: Cull,
    depth: Depth,
    blend: Blend,
}

impl<V, F, const N: usize> Pipeline<V, F, N>
where
    F: Fn(Fragment<'_, N>) -> Option<[f32; 4]> + Sync,
    V: Sync,
{
    /// A pipeline that culls back faces, tests and writes depth, and does not blend.
    ///
    /// `vertex` turns one of your vertices into a clip-space position and attributes. `fragment`
    /// returns linear RGBA, or `None` to discard the pixel. Both run on many threads, in no set
    /// order, and `fragment` is mostly skipped where its answer cannot show.
    pub fn new<Vertex>(vertex: V, fragment: F) -> Self
    where
        V: Fn(&Vertex) -> ([f32; 4], [f32; N]),
    {
        let (cull, depth, blend) = Default::default();
        Self { vertex, fragment, cull, depth, blend }
    }

    /// Sets which triangles are left out.
    #[must_use]
    pub fn cull(self, cull: Cull) -> Self {
        Self { cull, ..self }
    }

    /// Sets how the depth buffer is used.
    #[must_use]
    pub fn depth(self, depth: Depth) -> Self {
        Self { depth, ..self }
    }

    /// Sets how colours join what is there.
    #[must_use]
    pub fn blend(self, blend: Blend) -> Self {
        Self { blend, ..self }
    }

    /// Draws triangles in parallel tiles, with the result of drawing them one by one.
    ///
    /// A triangle with a position that is not finite is left out.
    ///
    /// # Errors
    ///
    /// If an index is out of range. Nothing is drawn then.
    pub fn draw<Vertex: Sync>(
        &self,
        framebuffer: &mut Framebuffer,
        vertices: &[Vertex],
        triangles: &[[u32; 3]],
    ) -> Result<()>
    where
        V: Fn(&Vertex) -> ([f32; 4], [f32; N]),
    {
        let shade_vertex = |vertex| {
            let ([x, y, z, w], attributes) = (self.vertex)(vertex);
            (([x, y, z], w), attributes)
        };
        let ((xyz, w), attributes): ((Vec<_>, Vec<_>), Vec<_>) =
            vertices.par_iter().with_min_len(TASK).map(shade_vertex).unzip();
        let geometry = Geometry::new(&xyz, &w, triangles, self.cull)?;
        let corners =
            |triangle: usize| unroll!(i in 3 => &attributes[triangles[triangle][i] as usize]);
        let shade =
            |batch: &Batch, out: &mut Shaded| fragment::shade(batch, corners, &self.fragment, out);
        Merge { geometry, depth: self.depth, blend: self.blend, shade: &shade }.draw(framebuffer);
        Ok(())
    }
}

impl<V, F, const N: usize> fmt::Debug for Pipeline<V, F, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pipeline({:?}, {:?}, {:?})", self.cull, self.depth, self.blend)
    }
}
