//! The habits of real exporters that would otherwise be misread without a word.

use clipless::{Alpha, ErrorKind};

use crate::folder::*;

const RED: [u8; 4] = [255, 0, 0, 255];

/// The unit square as text PLY. Each part gives more properties, and their values for every record.
fn ply(header: &str, vertex: (&str, &str), face: (&str, &str)) -> String {
    let properties = |list: &str| {
        String::from_iter(list.split_terminator(", ").map(|one| format!("property {one}\n")))
    };
    let vertices = ["0 0 0", "1 0 0", "1 1 0", "0 1 0"].map(|at| format!("{at} {}\n", vertex.1));
    format!(
        "ply\nformat ascii 1.0\n{header}\nelement vertex 4\n{}{}element face 1\n{}{}end_header\n\
         {}4 0 1 2 3 {}\n",
        properties("float x, float y, float z"),
        properties(vertex.0),
        properties("list uchar int vertex_indices"),
        properties(face.0),
        vertices.concat(),
        face.1
    )
}

const NONE: (&str, &str) = ("", "");
const RGB: &str = "uchar red, uchar green, uchar blue";

/// A folder with `red.png`.
fn with_red() -> Folder {
    let folder = Folder::new();
    clipless::Image::new([1, 1], vec![RED]).unwrap().save(folder.path("red.png")).unwrap();
    folder
}

#[test]
fn a_ply_alpha_has_a_scale_of_its_own() {
    let cases = [("float", "1.0"), ("float", "255"), ("uchar", "1"), ("ushort", "255")];
    for (kind, alpha) in cases {
        let vertex = (&*format!("{RGB}, {kind} alpha"), &*format!("255 0 0 {alpha}"));
        assert_eq!(colors(&clean(load("a.ply", ply("", vertex, NONE))), 1), [RED], "{vertex:?}");
    }
    let half = ply("", (&format!("{RGB}, float alpha"), "255 0 0 0.5"), NONE);
    assert_eq!(colors(&clean(load("a.ply", half)), 1), [[255, 0, 0, 128]]);
}

#[test]
fn ply_colours_may_be_signed_bytes_and_other_properties_anything() {
    let vertex = ("char red, char green, char blue, int flags", "-1 0 0 4294967295");
    assert_eq!(colors(&clean(load("a.ply", ply("", vertex, NONE))), 1), [RED]);
}

#[test]
fn painted_ply_faces_or_vertices_win_over_the_others_in_grey() {
    for [vertex, face] in [["192 192 192", "255 0 0"], ["255 0 0", "255 255 255"]] {
        assert_eq!(colors(&clean(load("a.ply", ply("", (RGB, vertex), (RGB, face)))), 1), [RED]);
    }
}

#[test]
fn ply_elements_and_the_end_of_the_header_may_be_spelt_otherwise() {
    let file =
        ply("", NONE, NONE).replace("face 1", "Polygons 1").replace("vertex 4", "vertices 4");
    assert_eq!(clean(load("a.ply", file)).triangle_count(), 2);
    let custom = ply("element polygon 0\nproperty int sides", NONE, NONE);
    assert_eq!(clean(load("a.ply", custom)).triangle_count(), 2);
    let header = "ply\nformat binary_big_endian 1.0\nelement vertex 1\nproperty uchar x\n\
        property uchar y\nproperty uchar z\nEND_HEADER\n\x01\x02\x03";
    assert_eq!(clean(load("a.ply", header)).bounds().unwrap(), Some([[1.0, 2.0, 3.0]; 2]));
}

#[test]
fn ply_faces_with_no_uvs_leave_the_vertices_theirs_and_with_too_few_have_a_warning() {
    let (folder, texture) = (with_red(), "comment TextureFile red.png");
    let load = |face| folder.load("a.ply", ply(texture, ("float s, float t", "0.25 0.5"), face));
    let scene = clean(load(("list uchar float texcoord", "0")));
    assert_eq!(scene.objects[0].parts[0].mesh.uvs(), [[0.25, 0.5]; 4]);
    warned(load(("list uchar float texcoord", "2 0 0")), &["1 face has too few UVs"]);
    let one_bare = ply(texture, NONE, ("list uchar float texcoord", "0\n3 0 1 2 6 0 0 1 0 1 1"));
    warned(folder.load("a.ply", one_bare.replace("face 1", "face 2")), &["1 face has too few UVs"]);
    warned(load(("int texnumber", "5")), &["texture 5"]);
}

#[test]
fn a_texture_takes_the_place_of_vertex_colours() {
    let folder = with_red();
    let vertex = (&*format!("{RGB}, float s, float t"), "192 192 192 0 0");
    let file = ply("comment TextureFile red.png", vertex, NONE);
    assert_eq!(colors(&clean(folder.load("a.ply", file)), 1), [RED]);
    folder.write("a.mtl", "newmtl a\nmap_Kd red.png");
    let vertices = SQUARE.replace('\n', " 0 0 0\n");
    let file = format!("mtllib a.mtl\nusemtl a\n{vertices}vt 0 0\nf 1/1 2/1 3/1 4/1");
    assert_eq!(colors(&clean(folder.load("a.obj", file)), 1), [RED]);
}

#[test]
fn an_image_is_found_however_its_name_was_written_down() {
    let folder = with_red();
    let red = std::fs::read(folder.path("red.png")).unwrap();
    for (stored, written) in [
        ("cafe\u{301}.png", "caf\u{e9}.png"),
        ("my map.png", "my%20map.png"),
        ("Map #4.png", "C:\\v1.2\\Map #4.png"),
        ("#5.png", "#5.png"),
        ("Map #6.jpe", "Map #6.jpe"),
        ("red.png", "-clamp red.png"),
        ("red.png", "red.png # not blue.png"),
    ] {
        folder.write(stored, &red);
        let scene = clean(folder.square(&format!("map_Kd {written}")));
        assert_eq!(colors(&scene, 1), [RED], "{written}");
    }
}

#[test]
fn an_image_that_is_named_in_many_ways_is_read_once() {
    let folder = with_red();
    folder.write("maps/empty", "");
    let loaded = folder.square("map_Kd red.png\nmap_Ke .\\maps\\..\\red.png").unwrap();
    assert_eq!(loaded.files.iter().filter(|file| file.ends_with("red.png")).count(), 1);
}

#[test]
fn a_placeholder_for_an_image_is_a_warning() {
    for name in [".", "\"\"", "Textures\\"] {
        let scene = warned(Folder::new().square(&format!("map_Kd {name}")), &["names no file"]);
        assert_eq!(scene.triangle_count(), 2);
    }
}

#[test]
fn a_texture_with_no_alpha_anywhere_is_opaque() {
    let folder = Folder::new();
    let padded = clipless::Image::new([1, 1], vec![[255, 0, 0, 0]]).unwrap();
    padded.save(folder.path("a.png")).unwrap();
    assert_eq!(material(&clean(folder.square("map_Kd a.png"))).alpha, Alpha::Opaque);
    let meant = clean(folder.square("map_Kd a.png\nmap_d a.png"));
    assert_eq!(material(&meant).alpha, Alpha::Blend);
}

#[test]
fn a_jpeg_too_short_for_its_size_is_truncated() {
    let mut jpeg = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(8, 8).write_to(&mut jpeg, image::ImageFormat::Jpeg).unwrap();
    let mut jpeg = jpeg.into_inner();
    let frame = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    jpeg[frame + 5..frame + 9].copy_from_slice(&[32, 0, 32, 0]);
    let folder = Folder::new();
    folder.write("a.jpg", jpeg);
    warned(folder.square("map_Kd a.jpg"), &["truncated"]);
}

#[test]
fn a_name_that_ends_in_a_backslash_does_not_swallow_the_next_line() {
    let scene = clean(load("a.obj", format!("{SQUARE}g C:\\parts\\\nf 1 2 3\nf 1 3\\\n4")));
    assert_eq!((names(&scene), scene.triangle_count()), (vec!["C:\\parts\\"], 2));
}

#[test]
fn any_line_of_numbers_may_be_continued_with_no_space() {
    let scene = clean(load("a.obj", format!("{SQUARE}v 2\\\n0e+00\\\n0\nF 1 5\\\n3")));
    assert_eq!(triangles(&scene)[0][1], [2.0, 0.0, 0.0]);
    assert_eq!(material(&clean(Folder::new().square("Kd 1 0\\\n1"))).color.b, 1.0);
}

#[test]
fn obj_indices_may_be_written_as_floats() {
    assert_eq!(clean(load("a.obj", format!("{SQUARE}f 1.0 2.00 3."))).triangle_count(), 1);
    refused(load("a.obj", format!("{SQUARE}f 1 2.5 3\n")), ErrorKind::Invalid, "\"2.5\"");
}

#[test]
fn a_comma_that_may_part_thousands_is_named() {
    refused(load("a.obj", "v 1,000 999.5 0\n"), ErrorKind::Invalid, "\"1,000\"");
    let scene = clean(load("a.obj", "v 1,000 999,5 0\np 1"));
    assert_eq!(scene.bounds().unwrap(), Some([[1.0, 999.5, 0.0]; 2]));
}

#[test]
fn an_obj_file_that_was_cut_short_is_told_so_where_that_shows() {
    refused(load("a.obj", format!("{SQUARE}f 1 2 3 \\\n")), ErrorKind::Truncated, "continued");
    warned(load("a.obj", format!("{SQUARE}f 1 2 3\n{}", "\0".repeat(300))), &["300 zero bytes"]);
}

#[test]
fn a_corner_that_is_not_finite_leaves_the_rest_of_a_concave_polygon_right() {
    // A U of area 5, with one more corner on its bottom edge.
    let corners = ["0 2", "0 0", "nan 0", "3 0", "3 2", "2 2", "2 1", "1 1", "1 2"];
    let vertices = corners.map(|at| format!("v {at} 0\n")).concat();
    let scene = warned(load("a.obj", vertices + "f 1 2 3 4 5 6 7 8 9"), &["1 triangle left out"]);
    let area = |[a, b, c]: Triangle| {
        ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).abs() / 2.0
    };
    let areas = triangles(&scene).into_iter().map(area).filter(|area| area.is_finite());
    assert_eq!(areas.sum::<f64>(), 5.0);
}

#[test]
fn a_survey_keeps_its_detail_among_strays_or_has_a_warning() {
    let corners = [[0.0, 0.0], [0.01, 0.0], [0.0, 0.01], [0.01, 0.01]];
    let patch = |east: f64| {
        let vertices = corners.map(|[x, y]| format!("v {} {y} 0\n", east + x)).concat();
        vertices + "f -4 -3 -2\n"
    };
    let site = 5_412_345.67;
    let scene = clean(load("a.obj", "v 0 0 0\n".repeat(20) + "v 1 1 1\n" + &patch(site)));
    assert!((triangles(&scene)[0][1][0] - (site + 0.01)).abs() < 1e-6);
    warned(load("a.obj", patch(site).repeat(2) + &patch(1.0)), &["loses detail"]);
    // The far end of a beam 100 m long and 50 mm wide, in millimetres, has detail enough.
    let end = |x: f64| format!("v {x} 0.1 0\nv {x} 50.1 0\nv {x} 0.1 50\nf -3 -2 -1\n");
    clean(load("a.obj", end(0.1).repeat(2) + &end(100_000.1)));
}

#[test]
fn a_text_stl_may_have_control_codes_in_its_name() {
    let facet = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop";
    let file = format!("solid part\0\0\0\n{facet}\nendfacet\nendsolid\n\x1a\r\n");
    assert_eq!(clean(load("a.stl", file)).triangle_count(), 1);
}

#[test]
fn the_word_color_in_an_stl_header_is_not_always_a_colour() {
    let facet = [0.0_f32, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let color = |start: &[u8]| {
        let mut file = start.to_vec();
        file.resize(80, 0);
        file.extend(
            [&1_u32.to_le_bytes()[..], &facet.map(f32::to_le_bytes).concat(), &[0; 2]].concat(),
        );
        material(&clean(load("a.stl", file))).color
    };
    assert_eq!([color(b"COLOR="), color(b"COLOR=red ")], [color(b""); 2]);
    assert_ne!(color(b"COLOR=\xff\0\0\xff"), color(b""));
}

#[test]
fn what_came_in_place_of_a_model_is_named() {
    let page = "\n<!DOCTYPE html><title>Not found</title>";
    refused(load("a.glb", page), ErrorKind::Invalid, "a web page");
    refused(load("a.stl", b"PK\x03\x04\x14\0"), ErrorKind::Truncated, "the archive's directory");
    refused(load("a.gltf", "{\"scene\": NaN}"), ErrorKind::Invalid, "JSON is not valid");
    let windows = "[[object]]\nfile = \"models\\new\\red.obj\"";
    refused(load("a.toml", windows), ErrorKind::Io, "forward slashes");
}
