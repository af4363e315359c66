//! From a place in the image to the ray that it sees.

use crate::raster::Viewport;
use crate::scene::View;
use crate::simd::{F32, Simd, V3, unroll};

#[derive(Clone, Copy, Debug)]
pub struct Lens {
    pub viewport: Viewport,
    /// Times `(x/w, y/w, 1)`, the direction back along the ray.
    viewer_from_screen: [[f32; 3]; 3],
}

impl Lens {
    pub fn new(view: &View, size: [u32; 2]) -> Self {
        // A ray lies in the planes `x - sx w = 0` and `y - sy w = 0`, so it is along the cross
        // product of their normals, which is linear in `(sx, sy)`.
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| view.clip_from_local.row(row).truncate());
        let middle = x.cross(y);
        let scale = middle.dot(z - w).signum() / middle.length();
        let columns = [y.cross(w), w.cross(x), middle].map(|column| (column * scale).as_vec3());
        Self {
            viewport: Viewport::new(size),
            viewer_from_screen: [0, 1, 2].map(|row| columns.map(|column| column[row])),
        }
    }

    /// The unit direction in the world from what is seen at `screen` to the viewer.
    #[inline(always)]
    pub fn towards_viewer<S: Simd>(&self, [x, y]: [F32<S>; 2]) -> V3<S> {
        let rows = &self.viewer_from_screen;
        V3(unroll!(i in 3 => x.mul_add(rows[i][0], y.mul_add(rows[i][1], rows[i][2])))).normalize()
    }
}
