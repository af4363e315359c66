//! OBJ geometry.

use std::f32::consts::FRAC_1_SQRT_2;
use std::fmt::Write;

use clipless::{ErrorKind, Loaded, Result, Shading};

use crate::folder::*;

fn square(statements: &str) -> Result<Loaded> {
    load("model.obj", format!("{SQUARE}{statements}"))
}

/// Two faces that meet at a right angle along the y axis.
const FOLD: &str = "v 0 0 0\nv 0 1 0\nv -1 0 0\nv 0 0 -1\n";

#[test]
fn a_negative_index_counts_back_from_the_latest_vertex_all_through_a_large_file() {
    let (mut text, mut expected) = (String::new(), Vec::new());
    for block in 0..12_000 {
        let x = f64::from(block);
        let corners = "f -3/-1/-1 -2/-1/-1 \\\n -1/-1/-1";
        writeln!(text, "v {x} 0 0\nv {x} 1 0\nv {x} 0 1\nvt {x} 0\nvn 1 0 0\n{corners}").unwrap();
        expected.push([[x, 0.0, 0.0], [x, 1.0, 0.0], [x, 0.0, 1.0]]);
    }
    let scene = clean(load("blocks.obj", &text));
    assert_eq!(triangles(&scene), expected);
    let mesh = &scene.objects[0].parts[0].mesh;
    assert!(mesh.positions().iter().zip(mesh.uvs()).all(|(position, uv)| position[0] == uv[0]));
    let error = refused(load("blocks.obj", text + "v 1 x 1\n"), ErrorKind::Invalid, "\"x\"");
    assert_eq!(error.line(), Some(7 * 12_000 + 1));
}

#[test]
fn a_face_may_come_before_its_vertices() {
    assert_eq!(clean(load("early.obj", format!("f 1 2 3\n{SQUARE}"))).triangle_count(), 1);
}

#[test]
fn a_backslash_continues_a_statement_but_not_a_comment() {
    let scene = clean(square("# from C:\\models\\\nf 1 \\\r\n2\\ \n3 4 # done\n"));
    assert_eq!(triangles(&scene), triangles(&clean(square("f 1 2 3 4"))));
}

#[test]
fn corners_may_mix_their_forms() {
    let scene = clean(square("vt 0.25 0.75\nvn 0 3 0\nvn 0 0 0\nf 1/1 2//1 3 4/1/2\n"));
    let (up, out) = ([0.0, 1.0, 0.0], [0.0, 0.0, 1.0]);
    assert_eq!(normals(&scene), [out, up, out, out, out, out]);
    let uvs = scene.objects[0].parts[0].mesh.uvs();
    assert_eq!(uvs, [[0.25, 0.75], [0.0; 2], [0.0; 2], [0.25, 0.75]]);
}

#[test]
fn a_vertex_has_the_attributes_of_each_corner_that_uses_it() {
    let scene = clean(square("vn 1 0 0\nvn 0 1 0\nf 1//1 2//1 3//1\nf 1//2 3//2 4//2\n"));
    assert_eq!(normals(&scene), [[[1.0, 0.0, 0.0]; 3], [[0.0, 1.0, 0.0]; 3]].concat());
}

#[test]
fn smoothing_groups_overrule_the_crease_angle() {
    let first_normal = |first: &str, second: &str| {
        normals(&clean(load("fold.obj", format!("{FOLD}{first}\nf 1 2 3\n{second}\nf 2 1 4\n"))))[0]
    };
    assert_near(first_normal("s 1", ""), [FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2]);
    assert_near(first_normal("s 1", "g other"), [FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2]);
    for (first, second) in [("", ""), ("s 1", "s 2"), ("s off", ""), ("s 0", "")] {
        assert_near(first_normal(first, second), [0.0, 0.0, 1.0]);
    }
    let gentle = |group| format!("{SQUARE}v 2 0 0.1\n{group}\nf 1 2 3\nf 3 2 5\n");
    assert_eq!(normals(&clean(load("flat.obj", gentle("s off"))))[1], [0.0, 0.0, 1.0]);
    assert!(normals(&clean(load("smooth.obj", gentle(""))))[1][0] < -0.01);
}

#[test]
fn a_fourth_coordinate_does_not_move_a_vertex() {
    let scene = clean(load("weights.obj", "v 0 0 0 2\nv 1 0 0 0.5\nv 1 1 0 0\nf 1 2 3"));
    assert_eq!(triangles(&scene), triangles(&clean(square("f 1 2 3"))));
}

#[test]
fn vertex_colours_are_srgb_from_0_to_1_or_to_255() {
    for color in ["1 0.4 0.2", "255 102 51", "1 0.4 0.2 1"] {
        let text = SQUARE.replace('\n', &format!(" {color}\n")) + "f 1 2 3 4";
        assert_eq!(colors(&clean(load("paint.obj", text)), 1), [[255, 102, 51, 255]]);
    }
    let scene = clean(square("v 5 5 5 1 0 0\nf 1 2 3 4"));
    assert_eq!(colors(&scene, 1), [[255; 4]], "a vertex with no colour is white");
}

#[test]
fn lines_and_points_are_drawn_beside_faces() {
    let scene =
        clean(square("v 0 0.51 0\nv 1 0.51 0\nv 0.21 0.79 0\nl 5 6\np 7\nv 1 0.2 0\nf 1 2 8"));
    assert_eq!(scene.triangle_count(), 1);
    let picture = colors(&scene, 50);
    let alpha = |x: usize, y: usize| picture[50 * y + x][3];
    assert_eq!([alpha(25, 24), alpha(10, 10), alpha(45, 47), alpha(40, 10)], [255, 255, 255, 0]);
}

#[test]
fn vertices_alone_are_a_point_cloud() {
    let scene = warned(square(""), &["drawn as points"]);
    assert_eq!(scene.bounds().unwrap(), Some([[0.0; 3], [1.0, 1.0, 0.0]]));
}

#[test]
fn each_group_is_one_object_however_often_it_is_opened() {
    let scene = clean(square(
        "f 1 2 3\no box\nf 1 2 3\ng a b\nf 1 2 3\ng empty\ng lid\nf 1 2 3\ng a b\nf 1 3 4\n",
    ));
    assert_eq!(names(&scene), ["model", "box", "a b", "lid"]);
    assert_eq!(scene.objects[2].parts[0].mesh.triangles().len(), 2);
}

/// Triangles that take turns between a red and a green material. Each one's x is its index.
fn stripes(count: usize) -> clipless::Scene {
    let folder = Folder::new();
    folder.write("two.mtl", "newmtl 0\nKd 1 0 0\nnewmtl 1\nKd 0 1 0\n");
    let face = |x| format!("v {x} 0 0\nv {x}.9 0 0\nv {x} 9 0\nusemtl {}\nf -3 -2 -1\n", x % 2);
    clean(
        folder.load(
            "two.obj",
            "mtllib two.mtl\n".to_owned() + &String::from_iter((0..count).map(face)),
        ),
    )
}

#[test]
fn each_run_of_a_material_is_a_part_and_triangles_keep_their_order() {
    let scene = stripes(5);
    let reds: Vec<f32> = scene.objects[0].parts.iter().map(|part| part.material.color.r).collect();
    assert_eq!(reds, [1.0, 0.0, 1.0, 0.0, 1.0]);
    assert!(triangles(&scene).iter().map(|triangle| triangle[0][0]).eq((0..5).map(f64::from)));
}

#[test]
fn a_material_for_every_face_makes_no_more_parts_than_materials() {
    let scene = stripes(10_000);
    assert_eq!((scene.objects[0].parts.len(), scene.triangle_count()), (2, 10_000));
    let mut scene = head_on(&scene, 1);
    for x in [0, 1, 4321, 9998] {
        (scene.camera.eye[0], scene.camera.target[0]) = (f64::from(x) + 0.2, f64::from(x) + 0.2);
        let passes =
            clipless::Renderer::new().unwrap().frame(&scene).unwrap().passes(0..1).unwrap();
        assert_eq!(passes.triangle_ids, [x], "triangles keep the numbers of their input order");
    }
}

#[test]
fn a_model_with_no_material_is_double_sided_clay() {
    let scene = clean(square("f 1 2 3"));
    assert!(material(&scene).double_sided && material(&scene).shading == Shading::Phong);
}

#[test]
fn survey_coordinates_keep_their_millimetres_and_others_keep_their_bits() {
    let expected = [
        [500_000.001, 5_400_000.002, 3.0],
        [500_010.003, 5_400_000.0, 3.0],
        [500_000.0, 5_400_010.007, 4.0],
    ];
    let vertices = String::from_iter(expected.map(|[x, y, z]| format!("v {x} {y} {z}\n")));
    let found = triangles(&clean(load("survey.obj", vertices.repeat(5) + "v 0 0 0\nf 1 2 3")));
    let mut pairs = found[0].as_flattened().iter().zip(expected.as_flattened());
    assert!(pairs.all(|(found, expected)| (found - expected).abs() < 1e-5), "{found:?}");

    let scene = clean(load("near.obj", "v 100.1 0 0\nv 101 0 0\nv 100 1 0\nf 1 2 3"));
    assert_eq!(scene.objects[0].parts[0].mesh.positions()[0], [100.1, 0.0, 0.0]);
}

#[test]
fn a_vertex_that_is_not_finite_costs_only_its_own_triangles() {
    let loaded = square("v nan 0 0\nv 1 1.#INF 0\nf 1 2 3 4\nf 1 2 5\nf 1 2 6\nf 3 5 6");
    let scene = warned(loaded, &["2 vertices are not finite; 3 triangles left out"]);
    assert_eq!(normals(&scene)[..6], [[0.0, 0.0, 1.0]; 6]);
    assert_eq!(scene.bounds().unwrap(), Some([[0.0; 3], [1.0, 1.0, 0.0]]));
    refused(square("v nan 0 0\nf 1 2 5"), ErrorKind::Invalid, "not finite");
}

#[test]
fn what_is_left_out_has_a_warning() {
    let loaded = square("f 1/1 2/2 3/3\nf 1 2\nsurf 0 1 0 1 1 2 3 4\nzz 1\nzz 2\n");
    warned(loaded, &["file has none", "under 3 corners", "free-form", "\"zz\""]);
}

#[test]
fn an_index_out_of_range_is_an_error_on_its_line() {
    for (face, phrase) in [
        ("f 1 2 5", "vertex 5 is out of range: the file has 4 vertices"),
        ("f 0 1 2", "counts from 1"),
        ("f 1 2 -5", "vertex -5"),
        ("f 1/2 2/1 3/1", "texture coordinate 2"),
        ("l 1 4294967298", "out of range"),
        ("p 99999999999999999999999999", "out of range"),
        ("f 1 2 3.5", "\"3.5\""),
    ] {
        let error = refused(square(&format!("vt 0 0\n{face}\n")), ErrorKind::Invalid, phrase);
        assert_eq!(error.line(), Some(6));
    }
}

#[test]
fn a_file_that_stops_inside_a_statement_is_truncated() {
    for end in ["v 1 2", "v 1 2 3e", "f 1 2", "f 1 2 -", "vn"] {
        refused(square(&format!("f 1 2 3\n{end}")), ErrorKind::Truncated, "truncated");
    }
}

#[test]
fn a_file_with_nothing_to_draw_is_an_error() {
    refused(load("empty.obj", "# nothing\ng a\n"), ErrorKind::Invalid, "no faces");
    refused(load("empty.obj", ""), ErrorKind::Truncated, "empty");
    refused(load("code.obj", b"\x64\x86\x05\0\0\0\x01"), ErrorKind::Invalid, "binary data");
}
