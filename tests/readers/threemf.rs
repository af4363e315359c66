//! 3MF packages.

use clipless::{Alpha, Color, ErrorKind, Loaded, Result, Scene, Shading};

use crate::damage;
use crate::folder::*;
use crate::zip_writer::zip;

/// A mesh of the square that is a metre wide in x and z, with these attributes on its triangles.
fn square([first, second]: [&str; 2]) -> String {
    let corners = [[0, 0], [1000, 0], [1000, 1000], [0, 1000]];
    let vertices = corners.map(|[x, z]| format!("<vertex x='{x}' y=\"0\" z = \"{z}\"/>")).concat();
    format!(
        "<mesh><vertices>{vertices}</vertices><triangles>\n<triangle v1='0' v2='1' v3='2' {first}/>\n\
         <triangle v1='0' v2='2' v3='3' {second}></triangle></triangles></mesh>"
    )
}

fn model(resources: &str, items: &str) -> String {
    format!("<model><resources>{resources}</resources><build>{items}</build></model>")
}

fn package(model: impl AsRef<[u8]>, others: &[(&str, &[u8])]) -> Result<Loaded> {
    load("a.3mf", zip(&[&[("3D/3dmodel.model", model.as_ref())], others].concat()))
}

/// One square, after these property groups.
fn painted(groups: &str, object: &str, triangles: [&str; 2]) -> String {
    let object = format!("<object id='99' {object}>{}</object>", square(triangles));
    model(&format!("{groups}{object}"), "<item objectid='99'/>")
}

/// The colours of the square's lower right and upper left triangles.
fn halves(scene: &Scene) -> [[u8; 4]; 2] {
    let pixels = colors_in_world(scene, 2);
    [pixels[3], pixels[0]]
}

#[test]
fn units_become_metres_and_z_is_up_alone_and_in_a_scene_file() {
    let folder = Folder::new();
    for (unit, side) in [("", 1.0), ("unit='inch'", 25.4), ("unit='micron'", 1e-3)] {
        let text = painted("", "", ["", ""]).replace("<model", &format!("<model {unit}"));
        let alone = clean(folder.load("a.3mf", zip(&[("3D/3dmodel.model", text)])));
        assert_bounds(&alone, [[0.0; 3], [side, side, 0.0]]);
        let object =
            |more| clean(folder.load("a.toml", format!("[[object]]\nfile='a.3mf'\n{more}")));
        assert_bounds(&object(""), [[0.0; 3], [side, side, 0.0]]);
        assert_bounds(&object("model_up='z'"), [[0.0; 3], [side, side, 0.0]]);
        assert_bounds(&object("model_up='y'"), [[0.0; 3], [side, 0.0, side]]);
    }
}

#[test]
fn a_component_is_placed_by_its_own_transform_and_then_by_its_item() {
    let part = model(&format!("<object id='1' name='a &amp; b'>{}</object>", square(["", ""])), "");
    let root = model(
        "<object id='1'><components><component p:path='/3D/Objects/a%20b.model' objectid='1' \
         transform='0 1 0 -1 0 0 0 0 1 0 0 5000'/></components></object>",
        "<item objectid='1' transform='1 0 0 0 2 0 0 0 1 7000 0 0'/>",
    );
    let rels = b"<Relationships><Relationship Type='a/3dmodel' Target='/b.xml'/></Relationships>";
    let files = [
        ("_rels/.rels", &rels[..]),
        ("b.xml", root.as_bytes()),
        ("3D/Objects/a b.model", part.as_bytes()),
    ];
    let scene = clean(load("a.3mf", zip(&files)));
    assert_bounds(&scene, [[7.0, 5.0, -2.0], [7.0, 6.0, 0.0]]);
    assert_eq!(names(&scene), ["a & b"]);
}

#[test]
fn a_triangle_has_its_own_property_or_else_its_object_s() {
    let groups = "<basematerials id='1'><base displaycolor='#FF0000'/><base displaycolor='#0000FF'/>\
        </basematerials><m:colorgroup id='2'><m:color color='#20406000'/></m:colorgroup>\
        <m:compositematerials id='3' matid='1' matindices='0 1'><m:composite values='2 2'/>\
        </m:compositematerials><m:colorgroup id='4'><m:color color='#00FF0080'/></m:colorgroup>\
        <m:multiproperties id='5' pids='1 4'><m:multi pindices='0'/></m:multiproperties>";
    // Half of linear white is 188 in sRGB, and 127/255 of it is 187.
    for (triangle, expected) in [
        ("p1='0'", [255, 0, 0, 255]),
        ("pid='2' p1='0'", [32, 64, 96, 255]),
        ("pid='3' p1='0'", [188, 0, 188, 255]),
        ("pid='5' p1='0'", [187, 188, 0, 255]),
    ] {
        let scene = clean(package(painted(groups, "pid='1' pindex='1'", [triangle, ""]), &[]));
        assert_eq!(halves(&scene), [expected, [0, 0, 255, 255]], "{triangle}");
    }
    warned(package(painted(groups, "", ["pid='1' p1='2'", ""]), &[]), &["does not exist"]);
}

#[test]
fn a_base_material_may_be_translucent_or_metal() {
    let groups = "<basematerials id='1' displaypropertiesid='2'><base displaycolor='#FF000033'/>\
        </basematerials><m:pbmetallicdisplayproperties id='2'>\
        <m:pbmetallic metallicness='1' roughness='0.25'/></m:pbmetallicdisplayproperties>";
    let scene = clean(package(painted(groups, "pid='1' pindex='0'", ["", ""]), &[]));
    let found = material(&scene);
    assert_eq!((found.alpha, found.color.a), (Alpha::Blend, 0.2));
    assert_eq!((found.shading, found.metallic, found.roughness), (Shading::Pbr, 1.0, 0.25));
}

#[test]
fn a_texture_is_upright_and_its_alpha_shows_the_layer_under_it() {
    // From the bottom up: a clear green row, and an opaque red one.
    let mut image = [tga_header(1, 2), vec![0, 255, 0, 0, 0, 0, 255, 255]].concat();
    image[16..18].copy_from_slice(&[32, 8]);
    let groups = "<basematerials id='1'><base displaycolor='#0000FF'/></basematerials>\
        <m:texture2d id='2' path='/3D/t.tga' filter='nearest'/><m:texture2dgroup id='3' texid='2'>\
        <m:tex2coord u='0' v='0'/><m:tex2coord u='0' v='1'/></m:texture2dgroup>\
        <m:multiproperties id='4' pids='1 3'><m:multi pindices='0 0'/><m:multi pindices='0 1'/>\
        </m:multiproperties>";
    let text =
        |id| painted(groups, &format!("pid='{id}'"), ["p1='0' p3='1'", "p1='0' p2='1' p3='1'"]);
    for (id, bottom) in [(3, [0, 255, 0, 255]), (4, [0, 0, 255, 255])] {
        let scene = clean(package(text(id), &[("3D/t.tga", &image)]));
        assert_eq!(halves(&scene), [bottom, [255, 0, 0, 255]]);
    }
    warned(package(text(3), &[]), &["cannot find"]);
}

#[test]
fn a_bambu_project_has_its_filaments_and_paint_but_not_its_modifiers() {
    let part = model(&format!("<object id='1'>{}</object>", square(["paint_color='0C'", ""])), "");
    let components = "<component p:path='/3D/o.model' objectid='1'/>".repeat(2);
    let root = format!("<object id='2'><components>{components}</components></object>");
    let settings = "<config><object id='2'><metadata key='extruder' value='2'/>\
        <part id='1' subtype='negative_part'/><part id='1' subtype='normal_part'>\
        <metadata key='name' value='lid'/></part></object></config>";
    let others = [
        ("3D/o.model", part.as_bytes()),
        ("Metadata/model_settings.config", settings.as_bytes()),
        (
            "Metadata/project_settings.config",
            br##"{"filament_colour":["#FF0000","#00FF00","#0000FF"]}"##,
        ),
    ];
    let scene = warned(package(model(&root, "<item objectid='2'/>"), &others), &["negative parts"]);
    assert_eq!((scene.triangle_count(), names(&scene)), (2, vec!["lid"]));
    assert_eq!(halves(&scene), [[0, 0, 255, 255], [0, 255, 0, 255]]);
}

#[test]
fn a_prusa_project_has_its_filaments_but_not_its_modifiers() {
    let settings = "<config><object id='99'><volume firstid='0' lastid='0'>\
        <metadata key='volume_type' value='SupportBlocker'/></volume><volume firstid='1' lastid='1'>\
        <metadata key='extruder' value='2'/></volume></object></config>";
    let colors = b"; extruder_colour = \"\";#102030\n; filament_colour = #FF0000;#00FF00\n";
    let others = [
        ("Metadata/Slic3r_PE_model.config", settings.as_bytes()),
        ("Metadata/Slic3r_PE.config", colors),
    ];
    let scene = warned(package(painted("", "", ["", ""]), &others), &["modifiers"]);
    assert_eq!((scene.triangle_count(), material(&scene).color), (1, Color::srgb(16, 32, 48)));
}

#[test]
fn a_long_list_keeps_its_order_and_an_error_in_it_has_its_line() {
    let vertex = |at: u32| format!("<vertex x=\"{at}\" y=\"{}\" z=\"0\"/>\n", at % 2);
    let vertices = String::from_iter((0..20_000).map(vertex));
    let mesh = "<triangles><triangle v1='0' v2='9999' v3='19998'/></triangles></mesh></object>";
    for comment in ["", "<!-- <vertex x='1' y='1' z='1'/></vertices> -->"] {
        let object = format!("<object id='1'><mesh><vertices>{comment}{vertices}</vertices>{mesh}");
        let text = model(&object, "<item objectid='1'/>");
        let expected = [[0.0; 3], [9999.0, 1.0, 0.0], [19998.0, 0.0, 0.0]];
        assert_eq!(triangles(&clean(package(&text, &[]))), [expected]);
        let error =
            refused(package(text.replace("15000", "1x"), &[]), ErrorKind::Invalid, "\"1x\"");
        assert_eq!(error.line(), Some(15_001));
    }
}

#[test]
fn an_error_gives_the_part_and_the_cause() {
    let sound = painted("", "", ["", ""]);
    for (from, to, kind, phrase) in [
        ("v3='3'", "v3='4'", ErrorKind::Invalid, "3dmodel.model:3:1"),
        ("v3='3'", "", ErrorKind::Invalid, "lacks the attribute `v3`"),
        ("objectid='99'", "objectid='5'", ErrorKind::Invalid, "no object with the id 5"),
        ("objectid='99'", "objectid='99' p:path='/b.model'", ErrorKind::Invalid, "cannot find"),
        ("objectid='99'", "objectid='99' transform='1 2'", ErrorKind::Invalid, "12 finite"),
        ("<model", "<model unit='cubit'", ErrorKind::Invalid, "not a unit"),
        ("</mesh>", "", ErrorKind::Invalid, "expected </mesh>"),
        ("</model>", "", ErrorKind::Truncated, "<model> has no end"),
        ("<item objectid='99'/>", "", ErrorKind::Invalid, "no faces"),
    ] {
        refused(package(sound.replace(from, to), &[]), kind, phrase);
    }
    let required = "<model xmlns:s='a/slice/2015' requiredextensions='s'";
    warned(package(sound.replace("<model", required), &[]), &["a/slice/2015"]);
}

#[test]
fn components_may_neither_loop_nor_multiply_past_the_limit() {
    let level = |id: u32| {
        let components = format!("<component objectid='{}'/>", id - 1).repeat(2);
        format!("<object id='{id}'><components>{components}</components></object>")
    };
    let levels = String::from_iter((1..80).map(level));
    let tower = |base: &str| {
        model(&format!("<object id='0'>{base}</object>{levels}"), "<item objectid='79'/>")
    };
    refused(package(tower(&square(["", ""])), &[]), ErrorKind::Limit, "objects in a scene");
    let back = "<components><component objectid='79'/></components>";
    refused(package(tower(back), &[]), ErrorKind::Invalid, "contains itself");
}

#[test]
fn no_mutation_of_a_model_part_makes_loading_or_drawing_panic() {
    let (mut rng, image, mut drawn) = (fastrand::Rng::with_seed(1), seed("tile.png"), 0);
    for _ in 0..400 {
        let mut part = seed("tents.model");
        damage::mutate(&mut part, &mut rng);
        if let Ok(loaded) = package(part, &[("tile.png", &image)])
            && drawn < 15
        {
            drawn += usize::from(damage::draw(loaded.scene).is_ok());
        }
    }
    assert!(drawn > 0);
}
