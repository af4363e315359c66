use clipless::{Material, Mesh, Object, Renderer, Shape};
use glam::{DVec3, Vec3};

use crate::{FROM_ABOVE, assert_near, below, centres, passes, picture, scene, with_camera};

/// Holds a transformed sphere's normals against the gradient of the quadric that it becomes.
#[track_caller]
fn assert_normals(steps: &str, gradient: impl Fn(DVec3) -> DVec3) {
    let sphere = format!("[[object]]\nshape = 'sphere'\nsegments = 256\ntransform = [{steps}]");
    let passes = passes(&(with_camera(FROM_ABOVE) + &sphere));
    assert!(passes.ids.iter().filter(|&&id| id == 0).count() > 1000);
    for (index, [x, z]) in centres().map(below).enumerate().filter(|&(at, _)| passes.ids[at] == 0) {
        let point = DVec3::new(x, 5.0 - f64::from(passes.depth[index]), z);
        assert_near(passes.normals[index].map(f64::from), gradient(point).normalize().into(), 2e-3);
    }
}

#[test]
fn a_stretched_sphere_has_the_ellipsoids_normals() {
    for radii in [[8.0, 2.0, 4.0], [-8.0, 2.0, 4.0]] {
        let squares = DVec3::from(radii) * DVec3::from(radii);
        assert_normals(&format!("{{ scale = {radii:?} }}"), |point| point / squares);
    }
}

#[test]
fn a_sheared_sphere_has_its_quadrics_normals() {
    // (x - y)^2 + y^2 + z^2 = 9
    let steps = "{ scale = 3 }, { matrix = [[1, 1, 0], [0, 1, 0], [0, 0, 1]] }";
    assert_normals(steps, |p| DVec3::new(p.x - p.y, 2.0 * p.y - p.x, p.z));
}

#[test]
fn a_sphere_under_a_projective_matrix_has_its_quadrics_normals() {
    // x^2 + y^2 + z^2 = 9 (1 - x/6)^2
    let steps =
        "{ scale = 3 }, { matrix = [[6, 0, 0, 0], [0, 6, 0, 0], [0, 0, 6, 0], [1, 0, 0, 6]] }";
    assert_normals(steps, |p| DVec3::new(0.75 * p.x + 1.5, p.y, p.z));
}

#[test]
fn a_mirrored_mesh_equals_the_mesh_with_mirrored_vertices_and_reversed_winding() {
    let cone = Shape::Cone { segments: 7 }.mesh().unwrap();
    let mirror =
        |vectors: &[[f32; 3]]| vectors.iter().map(|&[x, y, z]| [x, y, -z]).collect::<Vec<_>>();
    let reversed: Vec<_> = cone.triangles().iter().map(|&[a, b, c]| [a, c, b]).collect();
    let mesh = Mesh::builder(mirror(cone.positions())).normals(mirror(cone.normals()));
    let stage = with_camera("eye = [2, 1, 3]");
    let mut by_hand = scene(&stage);
    by_hand
        .objects
        .push(Object::new(mesh.triangles(reversed).build().unwrap(), Material::default()));
    let by_hand = Renderer::new().unwrap().render(&by_hand).unwrap();
    let object = "[[object]]\nshape = 'cone'\nsegments = 7\n";
    let by_step = picture(&format!("{stage}{object}transform = [{{ reflect = [0, 0, 1, 0] }}]"));
    assert_eq!(by_step, by_hand);
    assert_ne!(by_step, picture(&format!("{stage}{object}")));
}

#[test]
fn a_flattened_sphere_is_a_lit_disc_however_it_is_turned() {
    for degrees in (0..360).step_by(23) {
        let turn = format!("{{ rotate = {{ axis = [1, 2, 3], degrees = {degrees} }} }}");
        let flatten = "{ scale = 4 }, { scale = { factor = 0, axis = [0, 4, 3] } }";
        let object = format!("[[object]]\nshape = 'sphere'\ntransform = [{turn}, {flatten}]");
        let passes = passes(&(with_camera(FROM_ABOVE) + &object));
        for (index, [x, z]) in centres().map(below).enumerate() {
            if x * x + z * z / 0.64 < 15.0 {
                assert_near(
                    Vec3::from(passes.normals[index]).as_dvec3().into(),
                    [0.0, 0.8, 0.6],
                    1e-3,
                );
            }
        }
        assert!(passes.normals.as_flattened().iter().chain(&passes.depth).all(|n| n.is_finite()));
    }
}

/// The ground, and the flat shadow on it of a square at some height.
fn shadow(camera: &str, height: f64, from: &str) -> Vec<i32> {
    let objects = format!(
        "[[object]]\nshape = 'ground'\n[[object]]\nshape = 'plane'\nmaterial.double_sided = true
        transform = [{{ translate = [0, {height}, 0] }}, {{ project = {{ plane = [0, 1, 0, 0], from = {from} }} }}]"
    );
    passes(&(with_camera(camera) + &objects)).ids
}

#[test]
fn a_flat_shadow_has_its_computed_outline() {
    for (from, middle, half_side) in [("[1, 3, 0]", -2.0, 3.0), ("[1, 2, 0, 0]", -1.0, 1.0)] {
        for ([x, z], id) in centres().map(below).zip(shadow(FROM_ABOVE, 2.0, from)) {
            assert_eq!(id == 1, (x - middle).abs().max(z.abs()) < half_side, "{from} at {x}, {z}");
        }
    }
    assert!(!shadow(FROM_ABOVE, 4.0, "[1, 3, 0]").contains(&1));
}

#[test]
fn a_flat_shadow_never_flickers_against_its_plane() {
    // Just under the lamp, the square's shadow is wider than all that these cameras see.
    let cameras = [
        "eye = [3, 4, 5]",
        "eye = [0.3, 0.01, 0.7]\nfov = 1",
        "eye = [90, 50, 20]",
        "eye = [3, 1, 2, 0]\nheight = 9",
    ];
    for camera in cameras {
        assert!(shadow(camera, 2.9999, "[0, 3, 0]").iter().all(|&id| id == 1), "{camera}");
    }
}
