//! COLLADA's geometry, nodes and XML.

use clipless::{ErrorKind, LoadOptions, Projection};

use crate::folder::*;

pub const VERTEX: &str = "<input semantic='VERTEX' source='#v' offset='0'/>";
pub const DRAWN: &str = "<node><instance_geometry url='#g'/></node>";

pub fn source(id: &str, names: &str, numbers: &str) -> String {
    let params = String::from_iter(names.chars().map(|name| format!("<param name='{name}'/>")));
    format!(
        "<source id='{id}'><float_array>{numbers}</float_array><technique_common>\
         <accessor stride='{}'>{params}</accessor></technique_common></source>",
        names.len()
    )
}

/// A geometry over the unit square's corners, and then those of a square of half its side inside it.
pub fn geometry(id: &str, primitives: &str) -> String {
    let corners = "0 0 0 1 0 0 1 1 0 0 1 0 .25 .25 0 .75 .25 0 .75 .75 0 .25 .75 0";
    format!(
        "<library_geometries><geometry id='{id}'><mesh>{}<vertices id='v'>\
         <input semantic='POSITION' source='#p'/></vertices>\n{primitives}</mesh></geometry>\
         </library_geometries>",
        source("p", "XYZ", corners)
    )
}

pub fn square() -> String {
    geometry("g", &format!("<trifans material='s'>{VERTEX}<p>0 1 2 3</p></trifans>"))
}

pub fn document(libraries: &str, nodes: &str) -> String {
    format!(
        "<COLLADA>{libraries}<library_visual_scenes><visual_scene id='w'>{nodes}</visual_scene>\
         </library_visual_scenes><scene><instance_visual_scene url='#w'/></scene></COLLADA>"
    )
}

#[test]
fn every_kind_of_primitive_covers_its_area_and_faces_forward() {
    for (kind, lists, count, area) in [
        ("triangles", "<p>0 1 2 0 2 3</p>", 2, 1.0),
        ("polylist", "<vcount>5 3</vcount><p>0 1 2 4 3 3 4 2</p>", 4, 1.0),
        ("polygons", "<p>0 1 2</p><p>0 2 3</p>", 2, 1.0),
        ("polygons", "<ph><p>0 1 2 3</p><h>4 5 6 7</h></ph>", 8, 0.75),
        ("tristrips", "<p>0 1 3 2</p>", 2, 1.0),
        ("trifans", "<p>0 1 2 3</p>", 2, 1.0),
    ] {
        let mesh = geometry("g", &format!("<{kind}>{VERTEX}{lists}</{kind}>"));
        let found = triangles(&clean(load("a.dae", document(&mesh, DRAWN))));
        let signed =
            |[a, b, c]: &Triangle| (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        assert!(found.iter().all(|triangle| signed(triangle) >= 0.0), "{lists}");
        assert_eq!((found.len(), found.iter().map(signed).sum()), (count, 2.0 * area), "{lists}");
    }
    for (kind, list, top) in [("lines", "0 1 4 5", 0.25), ("linestrips", "0 1 2", 1.0)] {
        let mesh = geometry("g", &format!("<{kind}>{VERTEX}<p>{list}</p></{kind}>"));
        assert_bounds(&clean(load("a.dae", document(&mesh, DRAWN))), [[0.0; 3], [1.0, top, 0.0]]);
    }
}

#[test]
fn each_input_has_its_own_index_and_an_accessor_picks_its_numbers() {
    let sources = source("n", "AXYZ", "9 0 .6 .8 9 .6 0 .8").replace(" name='A'", "");
    let inputs =
        "<input semantic='NORMAL' source='#n' offset='2'/><input semantic='X' offset='1'/>";
    let mesh = format!("{sources}<triangles>{VERTEX}{inputs}<p>0 7 1 1 7 0 2 7 1</p></triangles>");
    let scene = clean(load("a.dae", document(&geometry("g", &mesh), DRAWN)));
    assert_eq!(normals(&scene), [[0.6, 0.0, 0.8], [0.0, 0.6, 0.8], [0.6, 0.0, 0.8]]);
}

#[test]
fn the_file_s_axis_and_unit_apply_unless_the_caller_names_an_axis() {
    let text = |axis| {
        let asset = format!("<asset><unit meter='0,5'/><up_axis> {axis} </up_axis></asset>");
        document(&(asset + &square()), DRAWN)
    };
    assert_bounds(&clean(load("a.dae", text("Y_UP"))), [[0.0; 3], [0.5, 0.5, 0.0]]);
    assert_bounds(&clean(load("a.dae", text("Z_UP"))), [[0.0, 0.0, -0.5], [0.5, 0.0, 0.0]]);
    assert_bounds(&clean(load("a.dae", text("X_UP"))), [[-0.5, 0.0, 0.0], [0.0, 0.5, 0.0]]);
    let mut options = LoadOptions::default();
    options.model_up = Some(clipless::UpAxis::Y);
    assert_bounds(&clean(options.load_bytes("a", text("Z_UP"))), [[0.0; 3], [0.5, 0.5, 0.0]]);
}

#[test]
fn the_last_step_of_a_transform_acts_first() {
    for (steps, bounds) in [
        ("<translate>5 0 0</translate><scale>2 3 1</scale>", [[5.0, 0.0, 0.0], [7.0, 3.0, 0.0]]),
        (
            "<rotate>0 0 1 90</rotate><translate>5 0 0</translate>",
            [[-1.0, 5.0, 0.0], [0.0, 6.0, 0.0]],
        ),
        ("<matrix>1 0 0 4 0 1 0 5 0 0 1 6 0 0 0 1</matrix>", [[4.0, 5.0, 6.0], [5.0, 6.0, 6.0]]),
        ("<lookat>2 0 0 0 0 0 0 1 0</lookat>", [[2.0, 0.0, -1.0], [2.0, 1.0, 0.0]]),
        ("<skew>45 0 1 0 1 0 0</skew>", [[0.0; 3], [2.0, 1.0, 0.0]]),
    ] {
        let library = format!(
            "{}<library_nodes>{}</library_nodes>",
            square(),
            DRAWN.replace("<node", "<node id='n'")
        );
        let node = format!("<node>{steps}<instance_node url='#n'/></node>");
        let scene = clean(load("a.dae", document(&library, &node.repeat(3))));
        assert_bounds(&scene, bounds);
        assert_eq!(scene.triangle_count(), 6);
    }
}

#[test]
fn a_skin_is_posed_by_its_joints_and_not_by_its_node() {
    let inverse_binds = "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1  1 0 0 0 0 1 0 -1 0 0 1 0 0 0 0 1";
    let skin = format!(
        "<controller id='c'><skin source='#g'>\
         <bind_shape_matrix>2 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>\
         <source id='j'><Name_array>hip knee</Name_array></source>\
         <source id='b'><float_array>{inverse_binds}</float_array></source>{}\
         <joints><input semantic='JOINT' source='#j'/><input semantic='INV_BIND_MATRIX' source='#b'/></joints>\
         <vertex_weights><input semantic='JOINT' offset='0'/><input semantic='WEIGHT' source='#k' offset='1'/>\
         <vcount>1 1 2 2</vcount><v>0 0 0 0 0 1 1 1 0 1 1 1</v></vertex_weights></skin></controller>",
        source("k", "W", "1 .5")
    );
    let nodes = "<node id='r' sid='hip'><translate>0 0 3</translate><node sid='knee'>\
        <translate>0 5 0</translate></node></node><node><translate>9 0 0</translate>\
        <instance_controller url='#c'><skeleton>#r</skeleton></instance_controller></node>";
    // The top corners are half the hip's, which leaves them at 1, and half the knee's, at 5.
    let text = document(&(square() + &skin), nodes);
    assert_bounds(&clean(load("a.dae", &text)), [[0.0, 0.0, 3.0], [2.0, 3.0, 3.0]]);
    let unbound = warned(load("a.dae", text.replace("sid='knee'", "")), &["joints"]);
    assert_bounds(&unbound, [[9.0, 0.0, 0.0], [11.0, 1.0, 0.0]]);
}

#[test]
fn cameras_are_kept_and_whatever_is_left_out_has_a_warning() {
    let libraries = "<camera id='c'><optics><perspective><xfov>90</xfov><aspect_ratio>1</aspect_ratio>\
        </perspective></optics></camera><library_animations><channel/></library_animations>";
    let nodes = "\n<node name='eye'><instance_camera url='#c'/></node>\n<node><instance_light/></node>\n\
        <node><instance_node url='b.dae#n'/>\n<instance_geometry url='#gone'/></node>";
    let text = document(&(square() + libraries), &format!("{DRAWN}{nodes}"));
    let scene = warned(load("a.dae", text), &["animation", "lights", "another file", "\"#gone\""]);
    let Projection::Perspective { fov } = scene.cameras[0].projection else { panic!("not a lens") };
    assert!(scene.cameras[0].name == "eye" && (fov - 90.0).abs() < 1e-9);
}

#[test]
fn text_loads_in_any_common_encoding() {
    let text = |label: &str| {
        let node = DRAWN.replace("<node", "<node name='椅子&#x21;&lt;>&'");
        let mesh = square().replace("0 1 2 3", "0 1 <!-- 9 --> <![CDATA[2]]> 3");
        format!("<?xml version='1.0' encoding='{label}'?>{}", document(&mesh, &node))
    };
    let utf16 = format!("\u{feff}{}", text("UTF-16"));
    for bytes in [
        format!("\u{feff}{}", text("windows-1252")).into_bytes(),
        utf16.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        utf16.encode_utf16().skip(1).flat_map(u16::to_le_bytes).collect(),
        encoding_rs::SHIFT_JIS.encode(&text("Shift_JIS")).0.into_owned(),
    ] {
        let scene = clean(load("a", bytes));
        assert_eq!((names(&scene), scene.triangle_count()), (vec!["椅子!<>&"], 2));
    }
}

#[test]
fn entities_are_never_expanded() {
    let folder = Folder::new();
    let outside = folder.write("name.txt", "from outside");
    let types = format!(
        "<!DOCTYPE COLLADA [<!ENTITY a SYSTEM '{}'><!ENTITY b '&a;>&a;'>]>",
        outside.display()
    );
    let text = types + &document(&square(), &DRAWN.replace("<node", "<node name='&b;'"));
    assert_eq!(names(&warned(folder.load("a.dae", text), &["not expanded"])), ["&b;"]);
}

#[test]
fn an_error_gives_the_place_and_the_cause() {
    for (from, to, phrase) in [
        ("0 1 2 3", "0 1 2 8", "no vertex 8"),
        ("0 1 2 3", "0 1\n 2 x", "a.dae:3:4"),
        ("source='#p'", "source='#q'", "no source \"#q\""),
        ("url='#g'", "url='#h'", "\"#h\" does not exist"),
        ("<node>", "<node><matrix>1 2</matrix>", "16 finite numbers"),
        ("<node>", "<node id='n'><instance_node url='#n'/>", "contains itself"),
    ] {
        refused(
            load("a.dae", document(&square(), DRAWN).replace(from, to)),
            ErrorKind::Invalid,
            phrase,
        );
    }
}

#[test]
fn nesting_instancing_and_rereading_are_limited() {
    let nested =
        |depth| document(&square(), &("<node>".repeat(depth) + DRAWN + &"</node>".repeat(depth)));
    clean(load("a.dae", nested(1000)));
    refused(load("a.dae", nested(100_000)), ErrorKind::Limit, "nesting of XML");
    let level = |at| {
        format!(
            "<node id='{at}'>{}</node>",
            format!("<instance_node url='#{}'/>", at + 1).repeat(9)
        )
    };
    let levels = String::from_iter((0..30).map(level)) + &DRAWN.replace("<node", "<node id='30'");
    refused(load("a.dae", document(&square(), &levels)), ErrorKind::Limit, "objects in a scene");
    let large = square().replace("<mesh>", &format!("<mesh>{}", " ".repeat(1 << 20)));
    let morph = |at| format!("<controller id='c{at}'><morph source='#g'/></controller>");
    let nodes = String::from_iter((0..40).map(|at| format!("<instance_controller url='#c{at}'/>")));
    let text = document(&(large + &String::from_iter((0..40).map(morph))), &nodes);
    refused(load("a.dae", text), ErrorKind::Limit, "references");
}
