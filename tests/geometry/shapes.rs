use std::collections::BTreeMap;
use std::f64::consts::PI;

use clipless::{Mesh, Shape};
use glam::{DVec3, Vec2, Vec3};

/// The closed shapes, and the volume of each.
const SOLIDS: [(Shape, f64); 5] = [
    (Shape::Cube, 8.0),
    (Shape::Sphere { segments: 127 }, 4.0 / 3.0 * PI),
    (Shape::Cylinder { segments: 128 }, 2.0 * PI),
    (Shape::Cone { segments: 128 }, 2.0 / 3.0 * PI),
    (Shape::Torus { segments: 128, tube: 0.5 }, PI * PI / 2.0),
];

fn corners(values: &[[f32; 3]], triangle: [u32; 3]) -> [DVec3; 3] {
    triangle.map(|vertex| Vec3::from(values[vertex as usize]).as_dvec3())
}

fn volume(mesh: &Mesh) -> f64 {
    let triangles = mesh.triangles().iter().map(|&triangle| corners(mesh.positions(), triangle));
    triangles.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

#[test]
fn solids_enclose_their_volume() {
    for (shape, expected) in SOLIDS {
        let ratio = volume(&shape.mesh().unwrap()) / expected;
        assert!((0.997..1.000_001).contains(&ratio), "{shape:?}: {ratio}");
    }
}

#[test]
fn solids_are_watertight_to_the_bit() {
    for (shape, _) in SOLIDS {
        let mesh = shape.mesh().unwrap();
        let place = |vertex: u32| mesh.positions()[vertex as usize].map(|n| (n + 0.0).to_bits());
        let mut edges = BTreeMap::new();
        for &[a, b, c] in mesh.triangles() {
            for [from, to] in [[a, b], [b, c], [c, a]].map(|edge| edge.map(place)) {
                *edges.entry([from, to]).or_insert(0) += 1;
                *edges.entry([to, from]).or_insert(0) -= 1;
            }
        }
        assert!(edges.values().all(|&surplus| surplus == 0), "{shape:?}");
    }
}

#[test]
fn normals_and_textures_face_the_way_that_triangles_do() {
    for shape in SOLIDS.map(|(shape, _)| shape).into_iter().chain([Shape::Plane]) {
        let mesh = shape.mesh().unwrap();
        for &triangle in mesh.triangles() {
            let [a, b, c] = corners(mesh.positions(), triangle);
            let face = (b - a).cross(c - a).normalize();
            let normals = corners(mesh.normals(), triangle);
            assert!(
                normals.iter().all(|normal| (normal.dot(face) - 1.0).abs() < 0.003),
                "{shape:?}"
            );
            let [a, b, c] = triangle.map(|vertex| Vec2::from(mesh.uvs()[vertex as usize]));
            assert!((b - a).perp_dot(c - a) > 0.0, "{shape:?} mirrors its texture");
        }
    }
}

#[test]
fn bad_numbers_are_errors() {
    let shapes = [
        Shape::Sphere { segments: 2 },
        Shape::Cone { segments: u32::MAX },
        Shape::Torus { segments: 8, tube: f64::NAN },
        Shape::Sky { colors: Vec::new() },
    ];
    assert!(shapes.iter().all(|shape| shape.mesh().is_err()));
}
