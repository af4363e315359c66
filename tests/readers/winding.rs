//! Doubled faces, mixed winding, and normals that oppose the winding.

use std::f64::consts::TAU;

use clipless::{Mesh, Passes, Renderer, Scene, Shading};

use crate::folder::*;

/// The corners of a polygon, counted from 1.
type Face = Vec<usize>;

/// A ring with a twist, so that none of its quads is flat: `v` and `vn` lines, and outward faces.
fn ring(around: usize, across: usize) -> (String, Vec<Face>) {
    let (mut text, mut faces) = (String::new(), Vec::new());
    for (i, j) in (0..around).flat_map(|i| (0..across).map(move |j| (i, j))) {
        let u = TAU * i as f64 / around as f64;
        let v = TAU * j as f64 / across as f64 + 0.3 * libm::sin(2.0 * u);
        let [x, y, z] = [libm::cos(u) * libm::cos(v), libm::sin(u) * libm::cos(v), libm::sin(v)];
        let (px, py) = (2.0 * libm::cos(u) + x, 2.0 * libm::sin(u) + y);
        text += &format!("v {px:.4} {py:.4} {z:.4}\nvn {x:.4} {y:.4} {z:.4}\n");
        let corner = |(di, dj)| (i + di) % around * across + (j + dj) % across + 1;
        faces.push([(0, 0), (1, 0), (1, 1), (0, 1)].map(corner).to_vec());
    }
    (text, faces)
}

fn triangulated(quads: &[Face]) -> Vec<Face> {
    quads.iter().flat_map(|q| [vec![q[0], q[1], q[2]], vec![q[0], q[2], q[3]]]).collect()
}

/// A reversed quad starts at another corner, so it is cut along its other diagonal.
fn reversed(faces: &[Face]) -> Vec<Face> {
    faces.iter().map(|face| face.iter().rev().copied().collect()).collect()
}

/// Reverses a random half of the faces.
fn mixed(faces: &[Face]) -> Vec<Face> {
    let mut rng = fastrand::Rng::with_seed(5);
    let pairs = faces.iter().cloned().zip(reversed(faces));
    pairs.map(|(face, reversed)| if rng.bool() { face } else { reversed }).collect()
}

fn written(faces: &[Face], corner: impl Fn(usize) -> String) -> String {
    let line = |face: &Face| Vec::from_iter(face.iter().map(|&vertex| corner(vertex))).join(" ");
    faces.iter().map(|face| format!("f {}\n", line(face))).collect()
}

fn plain(faces: &[Face]) -> String {
    written(faces, |vertex| vertex.to_string())
}

fn with_normals(faces: &[Face]) -> String {
    written(faces, |vertex| format!("{vertex}//{vertex}"))
}

fn model(text: String) -> Scene {
    let folder = Folder::new();
    folder.write("a.mtl", "newmtl out\nKd 1 0 0\nnewmtl in\nKd 0 1 0\n");
    let mut scene = clean(folder.load("a.obj", text));
    scene.image.size = [48, 48];
    scene
}

fn passes(scene: &Scene) -> Passes {
    Renderer::new().unwrap().frame(scene).unwrap().passes(0..scene.image.size[1]).unwrap()
}

/// The number of pixels at which two models' normals differ.
fn differences(a: &Scene, b: &Scene) -> usize {
    let (a, b) = (passes(a), passes(b));
    assert!(a.ids.iter().filter(|&&id| id >= 0).count() > 400);
    let differs = |(a, b): &(&[f32; 3], [f32; 3])| (0..3).any(|i| (a[i] - b[i]).abs() > 1e-3);
    a.normals.iter().zip(b.normals).filter(differs).count()
}

#[test]
fn mixed_and_doubled_faces_get_the_normals_of_a_clean_mesh() {
    let (vertices, quads) = ring(20, 12);
    let faces = triangulated(&quads);
    let doubled = [reversed(&faces), faces.clone()].concat();
    let half_doubled = [faces.clone(), reversed(&faces[..faces.len() / 2])].concat();
    for smoothing in ["", "s 1\n"] {
        let model = |faces: &[Face]| model(format!("{vertices}{smoothing}{}", plain(faces)));
        let single = model(&faces);
        for faulty in [&mixed(&faces), &doubled, &half_doubled] {
            assert_eq!(differences(&single, &model(faulty)), 0, "{smoothing}");
        }
    }
}

#[test]
fn a_builder_gives_a_reversed_triangle_the_smooth_normals_of_its_own_front() {
    let roof = [[0.0, 1.0, 0.0], [0.0, 1.0, 1.0], [4.0, 0.0, 0.0], [-4.0, 0.0, 0.0]];
    let roof = Mesh::builder(roof).triangles([[0, 1, 2], [0, 1, 3]]).generate_normals(40.0);
    let normals = corner_normals(&roof.build().unwrap());
    assert_near(normals[0], [0.0, 1.0, 0.0]);
    assert_near(normals[3], [0.0, -1.0, 0.0]);
}

#[test]
fn normals_that_oppose_the_winding_light_the_side_that_is_seen() {
    let (vertices, quads) = ring(20, 12);
    let faces = triangulated(&quads);
    let control = model(vertices.clone() + &with_normals(&faces));
    for faulty in [reversed(&faces), mixed(&faces), [reversed(&faces), faces].concat()] {
        assert_eq!(differences(&control, &model(vertices.clone() + &with_normals(&faulty))), 0);
    }
    let properties = format!("{},float nx,float ny,float nz", crate::ply::XYZ);
    let vertices = ["vertex", &properties, "0 0 0 0 0 -1,2 0 0 0 0 -1,0 2 0 0 0 -1"];
    for loaded in crate::ply::in_each_format(&[vertices, ["face", crate::ply::INDICES, "3 0 1 2"]])
    {
        assert_eq!(passes(&head_on(&clean(loaded), 1)).normals, [[0.0, 0.0, 1.0]]);
    }
}

/// How many pixels show the material `out`, and how many `in`.
fn sides_seen(mut scene: Scene) -> [usize; 2] {
    for part in scene.objects.iter_mut().flat_map(|object| &mut object.parts) {
        std::sync::Arc::make_mut(&mut part.material).shading = Shading::Unlit;
    }
    let image = Renderer::new().unwrap().render(&scene).unwrap();
    [0, 1].map(|channel| image.pixels().iter().filter(|pixel| pixel[channel] > 200).count())
}

#[test]
fn of_two_coincident_faces_the_one_that_faces_the_camera_shows() {
    // The larger ring is past the size up to which a mesh is searched in full.
    for (around, across) in [(20, 12), (120, 60)] {
        let (vertices, quads) = ring(around, across);
        for faces in [triangulated(&quads), quads] {
            let copies =
                written(&reversed(&faces), |vertex| (vertex + around * across).to_string());
            for back in [plain(&reversed(&faces)), copies] {
                let front = plain(&faces);
                let text = format!("{vertices}{vertices}usemtl in\n{back}usemtl out\n{front}");
                let [outside, inside] = sides_seen(model(text));
                assert!(outside > 400 && inside == 0, "{outside} and {inside}");
            }
        }
    }
}

#[test]
fn one_doubled_sign_in_a_large_model_is_found_and_shows_each_side() {
    let (vertices, quads) = ring(120, 80);
    let sign = "v -9 -9 2\nv 9 -9 2\nv 9 9 2\nv -9 9 2\nusemtl in\nf -1 -2 -3 -4\n\
        usemtl out\nf -4 -3 -2 -1\nusemtl None\nf 1 2 82\n";
    let mut scene = model(format!("{vertices}{}{sign}", plain(&quads)));
    assert!(matches!(sides_seen(scene.clone()), [(400..), 0]));
    scene.camera = clipless::Camera::look_at([6.0, 6.0, -1.0], [6.0, 6.0, 2.0]);
    assert_eq!(sides_seen(scene), [0, 48 * 48]);
}

#[test]
fn doubled_faces_keep_their_triangle_ids_and_single_ones_both_sides() {
    // Triangles 0 and 2 are twins. Triangle 1 has none, and faces away.
    let scene = clean(load("a.obj", format!("{SQUARE}f 4 2 1\nf 4 3 2\nf 1 2 4\n")));
    let ids = passes(&head_on(&scene, 2)).triangle_ids;
    assert_eq!([ids[2], ids[1]], [2, 1]);
}

#[test]
fn a_face_that_is_only_partly_backed_keeps_both_sides() {
    let scene = clean(load("a.obj", format!("{SQUARE}v 0.2 0.2 0\nf 4 2 1\nf 1 2 5\nf 1 5 4\n")));
    assert!(scene.objects[0].parts.iter().all(|part| part.material.double_sided));
}
