//! COLLADA's materials, textures and transparency.

use clipless::{Alpha, ErrorKind, LoadOptions};

use crate::collada::{VERTEX, document, geometry, source, square};
use crate::folder::*;

const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

/// A material and its effect, which share an id as some exporters' do.
fn effect(id: &str, parameters: &str, properties: &str) -> String {
    format!(
        "<library_effects><effect id='{id}'><profile_COMMON>{parameters}<technique><phong>{properties}\
         </phong></technique></profile_COMMON></effect></library_effects>\
         <material id='{id}'><instance_effect url='#{id}'/></material>"
    )
}

fn red_and_blue() -> String {
    let blue = "<newparam sid='c'><float4>0 0 1 1</float4></newparam>";
    effect("red", "", "<diffuse><color>1 0 0 1</color></diffuse>")
        + &effect("blue", blue, "<diffuse><param ref='c'/></diffuse>")
}

/// An instance that binds each symbol to a material.
fn instance(geometry: &str, bindings: &[(&str, &str)]) -> String {
    let bind = |(symbol, id): &(&str, &str)| {
        format!(
            "<instance_material symbol='{symbol}' target='#{id}'>\
             <bind_vertex_input semantic='UV' input_set='4'/></instance_material>"
        )
    };
    format!(
        "<instance_geometry url='#{geometry}'><bind_material><technique_common>{}\
         </technique_common></bind_material></instance_geometry>",
        String::from_iter(bindings.iter().map(bind))
    )
}

fn faces(symbol: &str, corners: &str) -> String {
    format!("<polygons material='{symbol}'>{VERTEX}<p>{corners}</p></polygons>")
}

#[test]
fn each_instance_binds_its_own_materials_to_a_mesh() {
    let libraries = red_and_blue() + &geometry("g", &(faces("a", "0 1 2") + &faces("b", "0 2 3")));
    let bindings = [[("a", "red"), ("b", "blue")], [("a", "blue"), ("b", "red")]];
    let nodes = bindings.map(|it| format!("<node>{}</node>", instance("g", &it))).concat();
    let mut scene = clean(load("a.dae", document(&libraries, &nodes)));
    assert_eq!([3, 0].map(|at| colors(&scene, 2)[at]), [RED, BLUE]);
    scene.objects[1].parts.clear();
    assert_eq!([3, 0].map(|at| colors(&scene, 2)[at]), [BLUE, RED]);
}

#[test]
fn of_twin_faces_the_one_that_faces_the_camera_shows() {
    let (back, front) = (faces("a", "1 0 3 2"), faces("b", "0 1 2 3"));
    let bindings = [("a", "blue"), ("b", "red")];
    for (meshes, instances) in [
        (geometry("g", &format!("{back}{front}")), instance("g", &bindings)),
        (
            geometry("g", &back) + &geometry("h", &front),
            instance("g", &bindings) + &instance("h", &bindings),
        ),
    ] {
        let text = document(&(red_and_blue() + &meshes), &format!("<node>{instances}</node>"));
        assert_eq!(colors(&clean(load("a.dae", text)), 4), [RED; 16]);
    }
}

/// The square with an image whose `contents` are given, on the second of two sets of coordinates.
fn textured(contents: &str, parameters: &str, name: &str) -> String {
    let inputs = "<input semantic='TEXCOORD' source='#t' offset='1' set='1'/>\
        <input semantic='TEXCOORD' source='#t' offset='0' set='4'/>";
    let uvs = source("t", "ST", "0 0 1 0 1 1 0 1");
    let mesh = geometry(
        "g",
        &format!("{uvs}<trifans material='s'>{VERTEX}{inputs}<p>0 0 1 0 2 0 3 0</p></trifans>"),
    );
    let diffuse = format!("<diffuse><texture texture='{name}' texcoord='UV'/></diffuse>");
    let libraries =
        format!("<image id='i'>{contents}</image>{}{mesh}", effect("m", parameters, &diffuse));
    document(&libraries, &instance("g", &[("s", "m")]))
}

#[test]
fn a_texture_is_found_however_it_is_named_and_lies_on_the_set_that_is_bound() {
    let (folder, image) = (Folder::new(), [tga_header(1, 2), vec![255, 0, 0, 0, 0, 255]].concat());
    folder.write("a b.tga", &image);
    folder.write("c%41.tga", &image);
    let hex = String::from_iter(image.iter().map(|byte| format!("{byte:02X} ")));
    let surface = "<newparam sid='u'><surface><init_from>i</init_from></surface></newparam>\
        <newparam sid='s'><sampler2D><source>u</source></sampler2D></newparam>";
    let direct = "<newparam sid='s'><sampler2D><instance_image url='#i'/></sampler2D></newparam>";
    for (contents, parameters, name) in [
        ("<init_from>file:///C:/maps/a%20b.tga</init_from>", surface, "s"),
        ("<init_from><ref>./a b.tga</ref></init_from>", direct, "s"),
        ("<init_from>c%41.tga</init_from>", "", "i"),
        (&format!("<init_from><hex>{hex}</hex></init_from>"), direct, "s"),
    ] {
        let scene = clean(folder.load("a.dae", textured(contents, parameters, name)));
        assert_eq!(colors(&scene, 2), [RED, RED, BLUE, BLUE], "{contents}");
    }
}

#[test]
fn an_image_outside_the_root_is_refused_and_a_missing_one_is_a_warning() {
    let (folder, mut options) = (Folder::of_seeds(), LoadOptions::default());
    let text = |name| textured(&format!("<init_from>{name}</init_from>"), "", "i");
    options.root = Some(folder.path("upload"));
    let load = |name| options.load(folder.write("upload/a.dae", text(name)));
    refused(load("../tile.png"), ErrorKind::Invalid, "outside the root");
    refused(load("%2e%2e/tile.png"), ErrorKind::Invalid, "outside the root");
    warned(load("gone.png"), &["cannot find"]);
}

/// The opacity of the first of some effects, each given as a mode, a colour and a transparency.
fn opacity(effects: &[(&str, &str, &str)], warnings: &[&str]) -> f32 {
    let written = effects.iter().enumerate().map(|(at, (mode, color, factor))| {
        let mode = if mode.is_empty() { String::new() } else { format!("opaque='{mode}'") };
        let properties = format!(
            "<transparent {mode}><color>{color}</color></transparent>\
             <transparency><float>{factor}</float></transparency>"
        );
        effect(&format!("m{at}"), "", &properties)
    });
    let text = document(&(String::from_iter(written) + &square()), &instance("g", &[("s", "m0")]));
    let scene = warned(load("a.dae", text), warnings);
    assert_eq!(material(&scene).alpha == Alpha::Blend, material(&scene).color.a < 1.0);
    material(&scene).color.a
}

#[test]
fn transparency_follows_the_specification_unless_the_file_has_it_backwards() {
    let (solid, backwards) = (("A_ONE", "0 0 0 1", "1"), ("", "1 1 1 1", "0"));
    for (effects, expected) in [
        (&[solid][..], 1.0),
        (&[("A_ONE", "1 1 1 .5", ".5")], 0.25),
        (&[("A_ZERO", "1 1 1 .5", ".5")], 0.75),
        (&[("RGB_ZERO", ".25 .25 .25 1", "1")], 0.75),
        (&[("RGB_ZERO", "0 0 0 1", "1")], 1.0),
        (&[("RGB_ONE", ".25 .25 .25 1", "1")], 0.25),
        (&[("RGB_ZERO", "1 1 1 1", "1")], 1.0),
        (&[backwards], 1.0),
        (&[("", "1 1 1 1", ".25"), backwards], 0.75),
        (&[("", "1 1 1 1", ".25"), solid], 0.25),
    ] {
        assert_near([opacity(effects, &[])], [expected]);
    }
    assert_eq!(opacity(&[("A_ONE", "1 1 1 0", "1"), solid], &["invisible"]), 0.0);
}
