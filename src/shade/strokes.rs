//! Shading lines and points, whose triangles exist only while they are needed.

use super::Surface;
use crate::raster::StrokeTriangle;
use crate::scene::MeshBuilder;
use crate::simd::prefetch;
use crate::tiles::Fragments;

/// Makes `mesh` the triangles of just those strokes that the fragments see, and points the
/// fragments at them. They can then be shaded as any others.
pub fn rebuild(surface: &Surface<'_>, fragments: &mut Fragments, mesh: &mut MeshBuilder) {
    let (source, Some(stroking)) = (&*surface.instance.mesh, &surface.instance.stroking) else {
        return;
    };
    mesh.clear();
    for &mut triangle in fragments.triangles_mut() {
        let vertex = source.strokes().ends(StrokeTriangle(triangle).stroke())[0] as usize;
        prefetch(source.positions().as_ptr().wrapping_add(vertex));
        prefetch(source.normals().as_ptr().wrapping_add(vertex));
        prefetch(source.colors().as_ptr().wrapping_add(vertex));
    }
    // The strokes met lately, each with its first triangle in `mesh`.
    let mut recent = [(usize::MAX, 0); 61];
    for index in fragments.triangles_mut() {
        let triangle = StrokeTriangle(*index);
        let slot = triangle.stroke() % recent.len();
        if recent[slot].0 != triangle.stroke() {
            recent[slot] = (triangle.stroke(), mesh.triangles.len());
            stroking.append(source, triangle.stroke(), mesh);
        }
        *index = (recent[slot].1 + triangle.place()) as i32;
    }
}
