//! OFF, and Draco's own files.

use clipless::ErrorKind;

use crate::folder::*;

const CORNERS: &str = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";

#[test]
fn every_spelling_of_the_header_gives_the_same_square() {
    let expected = triangles(&clean(load("a.obj", format!("{SQUARE}f 1 2 3 4"))));
    for header in
        ["OFF\n4 1 4", "OFF4 1 0", "OFF 4 1 0", "# a\nOFF # b\n\n4 1", "4 1 0", "nOFF\n3\n4 1 0"]
    {
        let scene = clean(load("a.off", format!("{header}\n{CORNERS}4 0 1 2 3\n")));
        assert_eq!(triangles(&scene), expected, "{header}");
    }
    let doubled = "4OFF\n4 1 0\n0 0 0 2\n2 0 0 2\n2 2 0 2\n0 2 0 2\n4 0 1 2 3";
    assert_eq!(triangles(&clean(load("unnamed", doubled))), expected);
}

#[test]
fn colours_of_faces_and_vertices_are_srgb_in_either_range() {
    for red in ["255 51 0", "1.0 0.2 0.0", "255 51 0 255"] {
        let faces = format!("OFF\n4 2 0\n{CORNERS}3 0 2 3\n3 0 1 2 {red}\n");
        let pixels = colors(&clean(load("a.off", faces)), 2);
        let clay = colors(&clean(load("a.obj", format!("{SQUARE}f 1 2 3 4"))), 2);
        assert_eq!([pixels[0], pixels[3]], [clay[0], [255, 51, 0, 255]]);

        let vertices = CORNERS.replace('\n', &format!(" 0 0.6 0.8 {red} 0.5 0.25\n"));
        let scene = clean(load("a.off", format!("STCNOFF\n4 1 0\n{vertices}4 0 1 2 3")));
        assert_eq!(colors(&scene, 1), [[255, 51, 0, 255]]);
        assert_near(normals(&scene)[0], [0.0, 0.6, 0.8]);
        assert_eq!(scene.objects[0].parts[0].mesh.uvs()[0], [0.5, 0.25]);
    }
}

#[test]
fn a_file_of_many_pieces_keeps_its_order() {
    const COUNT: usize = 20_000;
    let vertices =
        String::from_iter((0..COUNT).map(|at| format!("{at}.000 {}.000 0.000\n", at % 2)));
    let faces = String::from_iter((2..COUNT).map(|at| format!("3 {} {} {at}\n", at - 2, at - 1)));
    let scene = clean(load("a.off", format!("OFF\n{COUNT} {} 0\n{vertices}{faces}", COUNT - 2)));
    let firsts = triangles(&scene).into_iter().map(|triangle| triangle[0][0] as usize);
    assert!(firsts.eq(0..COUNT - 2));
}

#[test]
fn faults_in_off_have_a_place_and_a_cause() {
    let file = |face: &str| load("a.off", format!("OFF\n4 1 0\n{CORNERS}{face}\n"));
    assert_eq!(refused(file("3 0 1 4"), ErrorKind::Invalid, "vertex 4").line(), Some(7));
    assert_eq!(refused(file("4 0 1 2"), ErrorKind::Invalid, "the line ends").line(), Some(7));
    refused(file(""), ErrorKind::Truncated, "1 faces");
    refused(load("a.off", "OFF\n999999999999 1 0\n0 0 0\n"), ErrorKind::Truncated, "lines");
    warned(file("3 0 1 2 7"), &["colour map"]);
    warned(file("3 0 1 2\n3 0 2 3"), &["more lines"]);
}

#[test]
fn a_draco_mesh_keeps_its_shape_and_colour_under_any_name() {
    let scene = clean(load("unnamed", seed("square.drc")));
    assert_eq!(scene.triangle_count(), 2);
    assert_eq!(colors(&scene, 4), [[200, 100, 50, 255]; 16]);
    refused(load("a.drc", &seed("square.drc")[..40]), ErrorKind::Invalid, "truncated");
}

#[test]
fn a_draco_cloud_that_declares_too_many_points_is_refused() {
    let mut bytes = seed("cloud.drc");
    bytes[11..15].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    refused(load("a.drc", bytes), ErrorKind::Limit, "limit");
}
