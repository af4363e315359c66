//! Material libraries.

use clipless::{Alpha, Color, Material, Shading, Wrap};

use crate::folder::*;

fn look(statements: &str) -> Material {
    let folder = Folder::of_seeds();
    folder.write("my map.png", seed("tile.png"));
    folder.write("Map #3.png", seed("tile.png"));
    material(&clean(folder.square(statements))).clone()
}

#[test]
fn colours_and_highlights_are_read() {
    let glaze = look("Kd 0.1 0.2 0.3\nKs 0.5\nNs 64\nKe 1 2 3\nillum 2");
    assert_eq!(glaze.color, Color::linear(0.1, 0.2, 0.3));
    assert_eq!((glaze.specular, glaze.specular_color), (1.0, Color::linear(0.5, 0.5, 0.5)));
    assert_eq!((glaze.shading, glaze.shininess), (Shading::Phong, 64.0));
    assert_eq!(glaze.emissive, Color::linear(1.0, 2.0, 3.0));
    assert!(glaze.double_sided && glaze.alpha == Alpha::Opaque);
}

#[test]
fn each_way_to_say_no_highlight_is_matte() {
    for statements in ["Kd 1 1 1", "Ks 0 0 0\nNs 50", "Ks 1 1 1\nNs 0", "Ks 1 1 1\nillum 1"] {
        assert_eq!(look(statements).shading, Shading::Lambert, "{statements}");
    }
}

#[test]
fn physical_parameters_choose_pbr() {
    let metal = look("Pr 0.25\nPm 1\nPc 0.5\nNi 1.25");
    assert_eq!(metal.shading, Shading::Pbr);
    assert_eq!(
        [metal.roughness, metal.metallic, metal.clearcoat, metal.ior],
        [0.25, 1.0, 0.5, 1.25]
    );
    let mapped = look("map_Pr tile.png");
    assert_eq!([mapped.roughness, mapped.metallic], [1.0, 0.0]);
    assert!(mapped.metallic_roughness_map.is_some());
}

#[test]
fn d_overrules_tr_in_either_order() {
    for (statements, opacity) in [
        ("d 0.25", 0.25),
        ("d -halo 0.25", 0.25),
        ("Tr 0.25", 0.75),
        ("d 0.25\nTr 0.5", 0.25),
        ("Tr 0.5\nd 0.25", 0.25),
        ("Tr 1", 1.0),
    ] {
        let glass = look(statements);
        assert_eq!((glass.color.a, glass.alpha == Alpha::Blend), (opacity, opacity < 1.0));
    }
    warned(Folder::new().square("d 0"), &["invisible"]);
}

#[test]
fn options_stand_on_either_side_of_a_name_with_spaces() {
    for statement in [
        "map_Kd -o 0 -7 0 -s 1 10 1 -clamp on my map.png",
        "MAP_KD -blendu off -o 0 -7 \"my map.png\" -s 1 10 -clamp on # a remark",
        "map_Kd -mm 0 1 -s 1 10 -o 0 -7 -clamp on Map #3.png",
    ] {
        let map = look(statement).texture.unwrap();
        assert_eq!(map.transform.rows()[..2], [[1.0, 0.0, 0.0, 0.0], [0.0, 10.0, 0.0, -7.0]]);
        assert_eq!(map.wrap, [Wrap::Clamp; 2]);
    }
}

#[test]
fn black_under_a_map_does_not_hide_it() {
    let mapped = look("Kd 0 0 0\nmap_Kd tile.png\nKe 0 0 0\nmap_Ke tile.png");
    assert_eq!([mapped.color, mapped.emissive], [Color::WHITE; 2]);
    assert_eq!(look("Kd 0.5 0.5 0.5\nmap_Kd tile.png").color, Color::linear(0.5, 0.5, 0.5));
}

#[test]
fn several_libraries_and_names_with_spaces_are_found() {
    let folder = Folder::new();
    folder.write("one.mtl", "newmtl Material #1\nKd 0.25 0 0\n  newmtl Material #2 \nKd 0.5 0 0");
    folder.write("two words.mtl", "newmtl Dark  Red\nKd 0.75 0 0");
    folder.write("three.mtl", "newmtl last\nKd 1 0 0");
    let faces = ["Material #1", "Material #2", "dark red", "last # remark"];
    let faces = String::from_iter(faces.map(|name| format!("usemtl {name}\nf 1 2 3\n")));
    for libraries in ["one.mtl two words.mtl", "one.mtl two\\ words.mtl"] {
        let text = format!("mtllib {libraries}\n{SQUARE}{faces}mtllib three.mtl");
        let scene = clean(folder.load("model.obj", text));
        let reds = scene.objects[0].parts.iter().map(|part| part.material.color.r);
        assert!(reds.eq([0.25, 0.5, 0.75, 1.0]));
    }
}

#[test]
fn a_renamed_library_is_found_by_the_models_name() {
    let folder = Folder::new();
    folder.write("new.mtl", "newmtl red\nKd 1 0 0");
    let loaded = folder.load("new.obj", format!("mtllib old.mtl\n{SQUARE}usemtl red\nf 1 2 3"));
    assert_eq!(material(&warned(loaded, &["old.mtl"])).color, Color::linear(1.0, 0.0, 0.0));
}

#[test]
fn what_is_missing_or_damaged_is_a_warning_and_the_model_still_loads() {
    let model = |library| format!("{library}\n{SQUARE}usemtl red\nf 1 2 3");
    warned(load("model.obj", model("mtllib gone.mtl")), &["model.obj:1:1"]);
    warned(load("model.obj", model("")), &["no library has a material named \"red\""]);
    let folder = Folder::new();
    folder.write("bad.png", "not a picture");
    let loaded = folder.square("Kd 1 x 1\nmap_Kd gone.png\nmap_Ke bad.png\nNs 9");
    let scene = warned(loaded, &["bad.png", "look.mtl:2:6", "look.mtl:3:1"]);
    assert!(material(&scene).texture.is_none() && material(&scene).shininess == 9.0);
}
