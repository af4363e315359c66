//! Generated normals.

use std::f64::consts::TAU;

use clipless::{Mesh, MeshBuilder, Shape};

use crate::folder::*;

/// A prism around the y axis, with a lid. Each triangle has vertices of its own.
fn prism(sides: u32, scale: f32) -> MeshBuilder {
    let rim = |side: u32, y: f32| {
        let angle = TAU * f64::from(side % sides) / f64::from(sides);
        [libm::sin(angle) as f32, y, libm::cos(angle) as f32].map(|x| x * scale)
    };
    let corners = (0..sides).flat_map(|side| {
        let [a, b, c, d] = [rim(side, 0.0), rim(side + 1, 0.0), rim(side + 1, 5.0), rim(side, 5.0)];
        [a, b, c, a, c, d, d, c, [0.0, 5.0 * scale, 0.0]]
    });
    let triangles = (0..3 * sides).map(|triangle| [0, 1, 2].map(|corner| 3 * triangle + corner));
    Mesh::builder(Vec::from_iter(corners)).triangles(Vec::from_iter(triangles))
}

#[test]
fn a_cylinder_is_round_and_its_lid_is_flat_at_any_scale() {
    for scale in [1.0, 1e-30, 1e30] {
        let mesh = prism(24, scale).generate_normals(40.0).build().unwrap();
        assert_eq!(mesh.normals().len(), 9 * 24);
        for (corner, normal) in corner_normals(&mesh).into_iter().enumerate() {
            let [x, _, z] = mesh.positions()[corner].map(|x| x / scale);
            assert_near(normal, if corner % 9 < 6 { [x, 0.0, z] } else { [0.0, 1.0, 0.0] });
        }
    }
}

#[test]
fn an_edge_is_sharp_just_where_it_is_past_the_crease_angle() {
    let first = |degrees| prism(8, 1.0).generate_normals(degrees).build().unwrap().normals()[0];
    assert_near(first(46.0), [0.0, 0.0, 1.0]);
    assert_near(first(44.0), [libm::sin(TAU / 16.0) as f32, 0.0, libm::cos(TAU / 16.0) as f32]);
}

#[test]
fn copies_keep_their_attributes_and_triangles_their_order() {
    let mut rng = fastrand::Rng::with_seed(3);
    let positions = Vec::from_iter((0..9000).map(|_| [(); 3].map(|()| f32::from(rng.u8(..30)))));
    let triangles = Vec::from_iter((0..20_000).map(|_| [(); 3].map(|()| rng.u32(..9000))));
    let uvs = Vec::from_iter((0..9000).map(|vertex| [vertex as f32, 0.0]));
    let builder = Mesh::builder(positions.clone()).uvs(uvs).triangles(triangles.clone());
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| builder.clone().generate_normals(40.0).build().unwrap())
    };
    let (mesh, again) = (on(1), on(4));
    assert!(mesh.normals() == again.normals() && mesh.triangles() == again.triangles());
    for (&old, &new) in triangles.as_flattened().iter().zip(mesh.triangles().as_flattened()) {
        assert_eq!(mesh.positions()[new as usize], positions[old as usize]);
        assert_eq!(mesh.uvs()[new as usize][0], old as f32);
        assert_near([mesh.normals()[new as usize].iter().map(|x| x * x).sum()], [1.0]);
    }
}

#[test]
fn a_smooth_mesh_gains_no_vertices() {
    let sphere = Shape::Sphere { segments: 48 }.mesh().unwrap();
    let builder = Mesh::builder(sphere.positions()).triangles(sphere.triangles());
    let mesh = builder.generate_normals(40.0).build().unwrap();
    assert_eq!(mesh.positions().len(), sphere.positions().len());
    for (found, exact) in corner_normals(&mesh).iter().zip(corner_normals(&sphere)) {
        assert!(found.iter().zip(exact).map(|(a, b)| a * b).sum::<f32>() > 0.999);
    }
}

#[test]
fn a_floor_that_reaches_infinity_faces_up() {
    let corners = [[3.0, -2.0, 1.0, 1.0], [1.0, 0.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0]];
    let floor = Mesh::homogeneous(corners).triangles([[0, 1, 2]]).generate_normals(40.0);
    assert_eq!(floor.build().unwrap().normals(), [[0.0, 1.0, 0.0]; 3]);
}

#[test]
fn a_bad_index_is_left_for_build_to_report() {
    let builder = Mesh::builder([[0.0; 3]]).triangles([[0, 0, 1]]).generate_normals(f64::NAN);
    assert!(builder.build().unwrap_err().message().contains("vertex 1"));
}
