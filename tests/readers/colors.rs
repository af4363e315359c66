//! Whatever colour a file holds is drawn or has a warning, and none is invented.

use clipless::{Color, Image, Loaded, Renderer, Result, Scene, Tonemap};

use crate::folder::*;
use crate::ply::{CORNERS, FACES, INDICES, VERTICES, XYZ, in_each_format};
use crate::stl::binary;

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const ORANGE: [u8; 4] = [255, 102, 51, 255];
const MESHLAB: &[u8] = b"COLOR=\x7f\x7f\x7f MATERIAL=\x7f\x7f\x7f \x7f\x7f\x7f \x7f\x7f\x7f";

fn clay() -> [u8; 4] {
    colors(&clean(load("a.obj", format!("{SQUARE}f 1 2 3 4"))), 1)[0]
}

/// The lower left and upper right halves of the unit square.
fn halves(scene: &Scene) -> [[u8; 4]; 2] {
    let picture = colors(scene, 2);
    [picture[2], picture[1]]
}

/// The unit square as PLY in each format, with more properties on every vertex.
fn painted(properties: &str, values: &str) -> [Result<Loaded>; 3] {
    let records = CORNERS.map(|[x, y, z]| format!("{x} {y} {z} {values}")).join(",");
    in_each_format(&[["vertex", &format!("{XYZ},{properties}"), &records], FACES])
}

/// A folder with `half.png`, which is black on the left and white on the right.
fn with_half() -> Folder {
    let (folder, row) = (Folder::new(), [[[0, 0, 0, 255]; 8], [[255; 4]; 8]].concat());
    Image::new([16, 1], row).unwrap().save(folder.path("half.png")).unwrap();
    folder
}

fn lit(scene: &Scene, side: u32) -> Vec<[u8; 4]> {
    Renderer::new().unwrap().render(&head_on(scene, side)).unwrap().pixels().to_vec()
}

#[test]
fn dark_tones_in_the_default_light_are_as_with_no_tone_curve() {
    for color in ["40 40 40", "70 50 35"] {
        let [loaded, ..] = painted("uchar red,uchar green,uchar blue", color);
        let mut scene = clean(loaded);
        scene.image.size = [16, 16];
        scene.fit_camera(clipless::Side::Front).unwrap();
        let draw =
            |scene: &Scene| Renderer::new().unwrap().render(scene).unwrap().pixels().to_vec();
        let by_default = draw(&scene);
        scene.image.tonemap = Tonemap::None;
        assert_eq!(by_default, draw(&scene));
        assert!(by_default[8 * 16 + 8][2] > 25);
    }
}

#[test]
fn meshlab_flags_its_coloured_stl_facets_and_has_red_lowest() {
    let halves = |attributes| halves(&clean(load("a.stl", binary(MESHLAB, 2, attributes))));
    assert_eq!(halves([0x801f, 0x83e0]), [RED, GREEN]);
    assert_eq!(halves([0x801f, 0]), [RED, clay()]);
    assert_eq!(halves([0x801f; 2]), [RED; 2]);
}

#[test]
fn an_uncoloured_stl_part_is_clay_whatever_its_spare_bytes_hold() {
    let fusion = b"STLB ATF 9.3.0.1241 COLOR=\xa0\xa0\xa0\xff";
    for header in [&b"solid part"[..], MESHLAB, fusion, b"COLOR=\0\0\0\xff", b"COLOR=    "] {
        for bits in [0, 1, 0x2020, 0x5294, 0x7fff, 0x8000, 0x8001, 0xcccc, 0xcdcd, 0xf00d, 0xffff] {
            let scene = clean(load("a.stl", binary(header, 2, [bits; 2])));
            assert_eq!(halves(&scene), [clay(); 2], "{header:?} {bits:x}");
        }
    }
}

#[test]
fn an_stl_part_of_one_chosen_colour_keeps_it() {
    let color =
        |header: &[u8], bits| halves(&clean(load("a.stl", binary(header, 2, [bits; 2]))))[0];
    assert_eq!(color(b"", 0xfc00), RED);
    assert_eq!(color(b"COLOR=\xff\0\0\xff", 0x2020), RED);
    assert_eq!(color(b"COLOR=\x28\x28\x28\xff", 0x8000), [40, 40, 40, 255]);
}

#[test]
fn stl_bytes_that_vary_in_no_convention_and_text_colours_have_a_warning() {
    let numbered = warned(load("a.stl", binary(b"", 2, [1, 2])), &["no convention"]);
    assert_eq!(halves(&numbered), [clay(); 2]);
    let text = String::from_utf8(seed("text.stl")).unwrap().replacen('\n', "\ncolor 1 0 0\n", 1);
    warned(load("a.stl", text), &["colours in a text STL file"]);
}

#[test]
fn a_ply_colour_is_read_under_each_name_and_packing() {
    let as_float = f64::from(f32::from_bits(0x00ff_6633)).to_string();
    let splat = [1.0, 0.4, 0.2].map(|value: f64| ((value - 0.5) / 0.28209).to_string()).join(" ");
    for (properties, values, warnings) in [
        ("uchar diffuse_red,uchar diffuse_green,uchar diffuse_blue", "255 102 51", &[][..]),
        ("float color_r,float color_g,float color_b", "1 0.4 0.2", &[]),
        ("float scalar_Red,float scalar_Green,float scalar_Blue", "255 102 51", &[]),
        ("float red,float green,float blue", "260 102 51", &[]),
        ("float red,float green,float blue", "3 0.4 0.2", &[]),
        ("uint red,uint green,uint blue", "4294967295 1717986918 858993459", &[]),
        ("uint rgb", "16737843", &[]),
        ("uint rgba", "4294927923", &[]),
        ("int rgba", "-39373", &[]),
        ("float rgb", &as_float, &[]),
        ("float f_dc_0,float f_dc_1,float f_dc_2", &splat, &["splats are drawn as points"]),
    ] {
        for loaded in painted(properties, values) {
            assert_eq!(colors(&warned(loaded, warnings), 1), [ORANGE], "{properties}");
        }
    }
}

#[test]
fn a_packed_float_keeps_its_bits_even_as_a_nan() {
    let header = "ply\nformat binary_little_endian 1.0\nelement vertex 1\nproperty float x\n\
        property float y\nproperty float z\nproperty float rgb\nend_header\n";
    let record = [0.5_f32.to_bits(), 0.5_f32.to_bits(), 0, 0xff90_2010].map(u32::to_le_bytes);
    let scene = clean(load("a.ply", [header.as_bytes(), &record.concat()].concat()));
    assert_eq!(colors(&scene, 1), [[0x90, 0x20, 0x10, 255]]);
}

#[test]
fn ply_materials_colour_the_faces_that_name_them() {
    let properties = "uchar ambient_red,uchar ambient_green,uchar ambient_blue,\
        uchar diffuse_red,uchar diffuse_green,uchar diffuse_blue";
    let materials = ["material", properties, "9 9 9 0 255 0,9 9 9 255 0 0"];
    let named = format!("{INDICES},int material_index");
    let load = |records| in_each_format(&[VERTICES, ["face", &named, records], materials]);
    for loaded in load("3 0 1 3 1,3 1 2 3 0") {
        assert_eq!(halves(&clean(loaded)), [RED, GREEN]);
    }
    for loaded in load("3 0 1 3 1,3 1 2 3 2") {
        assert_eq!(halves(&warned(loaded, &["no material 2"])), [RED, clay()]);
    }
    for loaded in in_each_format(&[VERTICES, FACES, materials]) {
        warned(loaded, &["materials give no colour"]);
    }
}

#[test]
fn a_ply_colour_that_is_not_drawn_has_a_warning() {
    for loaded in painted("list uchar float color", "3 1 0 0") {
        assert_eq!(colors(&warned(loaded, &["\"color\""]), 1), [clay()]);
    }
    let scanned = format!("{XYZ},float intensity");
    for loaded in in_each_format(&[["vertex", &scanned, "0 0 0 0.1,1 1 0 0.9"]]) {
        warned(loaded, &["\"intensity\""]);
    }
    for loaded in painted("float intensity,bool selected", "0.5 1") {
        assert_eq!(colors(&clean(loaded), 1), [clay()]);
    }
}

#[test]
fn ply_edges_and_strips_have_their_own_colours_beside_plain_faces() {
    let rgb = "uchar red,uchar green,uchar blue";
    let vertices = ["vertex", XYZ, "0 0 0,1 0 0,1 1 0,0 1 0,0 0.5 1,1 0.5 1"];
    let edges = ["edge", &format!("int vertex1,int vertex2,{rgb}"), "4 5 255 0 0"];
    for loaded in in_each_format(&[vertices, FACES, edges]) {
        let picture = colors(&clean(loaded), 5);
        assert_eq!([picture[2], picture[12]], [clay(), RED]);
    }
    let strips = ["tristrips", &format!("{INDICES},{rgb}"), "3 0 1 3 255 0 0,3 1 2 3 0 255 0"];
    for loaded in in_each_format(&[VERTICES, strips]) {
        assert_eq!(halves(&clean(loaded)), [RED, GREEN]);
    }
}

#[test]
fn a_ply_texture_may_be_named_after_the_model() {
    let folder = Folder::new();
    Image::new([1, 1], vec![RED]).unwrap().save(folder.path("scan_A.png")).unwrap();
    let vertices = ["vertex", &format!("{XYZ},float s,float t"), "0 0 0 0 0,2 0 0 1 0,0 2 0 0 1"];
    let elements = [vertices, ["face", INDICES, "3 0 1 2"]];
    let bytes = crate::ply::file("ascii", "comment TextureFile <this>_A.png\n", "\n", &elements);
    assert_eq!(colors(&clean(folder.load("scan.ply", bytes)), 1), [RED]);
}

#[test]
fn obj_numbers_that_are_not_drawn_as_colours_have_a_warning() {
    let square = |after: &str| SQUARE.replace('\n', &format!(" {after}\n")) + "f 1 2 3 4\n";
    assert_eq!(colors(&warned(load("a.obj", square("0 0 -1")), &["not a colour"]), 1), [clay()]);
    assert_eq!(colors(&warned(load("a.obj", square("1 0 0 0.5")), &["fourth number"]), 1), [RED]);
    warned(load("a.obj", square("") + "#MRGB ffff0000"), &["1 colour for 4 vertices"]);
    let unpainted = square("") + "#MRGB " + &"f".repeat(32);
    assert_eq!(colors(&clean(load("a.obj", unpainted)), 1), [clay()]);
    warned(Folder::new().square("Ka 1 0 0"), &["only an ambient colour"]);
}

#[test]
fn a_missing_glow_map_gives_no_glow() {
    let scene = warned(Folder::new().square("Ke 1 1 1\nmap_Ke gone.png"), &["gone.png"]);
    assert_eq!(material(&scene).emissive, Color::BLACK);
}

#[test]
fn roughness_and_metal_maps_each_keep_their_own_options() {
    let folder = with_half();
    Image::new([1, 1], vec![[255; 4]]).unwrap().save(folder.path("white.png")).unwrap();
    let draw = |statements: &str| lit(&clean(folder.square(statements)), 2);
    let shifted = draw("Pr 1\nmap_Pm -o 0.5 0 half.png");
    assert_eq!(draw("map_Pr white.png\nmap_Pm -o 0.5 0 half.png"), shifted);
    assert_eq!([shifted[0], shifted[1]], [draw("Pr 1\nPm 1")[0], draw("Pr 1\nPm 0")[1]]);
    assert_eq!(draw("map_Pr -o 0.5 0 white.png\nmap_Pm half.png"), draw("Pr 1\nmap_Pm half.png"));
}

#[test]
fn obj_lines_and_points_keep_their_uvs() {
    let folder = with_half();
    folder.write("a.mtl", "newmtl m\nmap_Kd half.png");
    let start =
        "mtllib a.mtl\nusemtl m\nv 0 0.5 0\nv 1 0.5 0\nv 0.5 0.9 0\nvt 0 0\nvt 1 0\nvt 0.75 0";
    let picture = colors(&clean(folder.load("a.obj", format!("{start}\nl 1/1 2/2\np 3/3"))), 5);
    assert_eq!([picture[11], picture[13], picture[2]], [[0, 0, 0, 255], [255; 4], [255; 4]]);
}

#[test]
fn a_sparse_cloud_alone_has_wide_points_and_others_keep_the_usual_width() {
    let covered = |scene: Scene| colors(&scene, 320).iter().filter(|pixel| pixel[3] > 0).count();
    let cloud = |copies| "v 0.501 0.501 0\n".to_owned() + &"p 1\n".repeat(copies);
    assert_eq!(covered(clean(load("sparse.obj", cloud(50)))), 4 * 4);
    let usual = covered(clean(load("dense.obj", cloud(40_000))));
    assert!(usual <= 2 * 2);
    let folder = Folder::new();
    folder.write("sparse.obj", cloud(50));
    assert_eq!(covered(clean(folder.load("a.toml", "[[object]]\nfile = \"sparse.obj\""))), usual);
}
