//! The vertices that the rasterizer is given.

/// A mesh's homogeneous positions.
#[derive(Clone, Copy)]
pub struct Positions<'a> {
    pub xyz: &'a [[f32; 3]],
    /// Empty if each is 1.
    pub w: &'a [f32],
}

impl Positions<'_> {
    #[inline]
    pub fn get(&self, vertex: u32) -> [f32; 4] {
        let [x, y, z] = self.xyz[vertex as usize];
        [x, y, z, self.w.get(vertex as usize).copied().unwrap_or(1.0)]
    }
}
