//! FBX. The seeds hold a strip, 2 by 4 metres, whose top bends 90 degrees about (0, 2) in a second
//! while a blend shape widens its foot by 2 each way.

use clipless::{ErrorKind, LoadOptions, Loaded, Result, Scene};

use crate::folder::*;

const SECOND: i64 = 46_186_158_000;
const POLYGON: &str =
    "Vertices: *12 { a: 0,0,0,1,0,0,1,1,0,0,1,0 }\nPolygonVertexIndex: *4 { a: 0,1,2,-4 }";

/// `Properties70`, from settings such as `Lcl Scaling=1,2,3` with semicolons between.
fn properties(settings: &str) -> String {
    let pairs = settings.split(';').filter_map(|setting| setting.split_once('='));
    let lines = pairs.map(|(name, value)| format!("P: \"{name}\", \"\", \"\", \"\", {value}\n"));
    format!("Properties70: {{\n{}}}", String::from_iter(lines))
}

/// A file in metres whose node 1 shows geometry 2, the unit square. Each link is `source>target`,
/// perhaps with `>property`.
fn file(node: &str, layers: &str, others: &str, links: &str) -> String {
    let link = |link: &str| match Vec::from_iter(link.split('>'))[..] {
        [source, target, property] => format!("C: \"OP\", {source}, {target}, \"{property}\"\n"),
        _ => format!("C: \"OO\", {}\n", link.replace('>', ", ")),
    };
    let links = String::from_iter(links.split_terminator(';').chain(["2>1"]).map(link));
    let (units, node) = (properties("UnitScaleFactor=100"), properties(node));
    format!(
        "GlobalSettings: {{ {units} }}\nObjects: {{\nModel: 1, \"Model::tile\", \"Mesh\" {{ {node} }}\n\
         Geometry: 2, \"\", \"Mesh\" {{\n{POLYGON}\n{layers} }}\n{others} }}\nConnections: {{\n{links}}}\n"
    )
}

fn element(class: &str, id: u32, body: &str) -> String {
    format!("{class}: {id}, \"{class}::{id}\", \"\" {{ {body} }}\n")
}

fn played(text: impl Into<Vec<u8>>, animation: &str) -> Result<Loaded> {
    let mut options = LoadOptions::default();
    options.animation = Some(animation.into());
    options.load_bytes("a.fbx", text)
}

#[track_caller]
fn assert_bounds(scene: &Scene, time: Option<f64>, expected: [[f32; 3]; 2]) {
    let mut scene = scene.clone();
    scene.time = time;
    for (found, expected) in scene.bounds().unwrap().unwrap().into_iter().zip(expected) {
        assert_near(found.map(|coordinate| coordinate as f32), expected);
    }
}

#[test]
fn skins_blend_shapes_and_embedded_textures_are_the_same_in_text_and_binary() {
    for name in ["text.fbx", "binary.fbx"] {
        let loaded = load("unnamed", seed(name)).unwrap();
        assert_eq!(loaded.choices.animations, ["bend"]);
        let scene = clean(Ok(loaded));
        assert_eq!((names(&scene), scene.duration()), (vec!["arm"], 1.0));
        assert_bounds(&scene, None, [[-1.0, 0.0, 0.0], [1.0, 4.0, 0.0]]);
        assert_bounds(&scene, Some(1.0), [[-3.0, 0.0, 0.0], [3.0, 3.0, 0.0]]);
        let reach = 3.0 * 0.5_f32.sqrt();
        assert_bounds(&scene, Some(0.5), [[-reach, 0.0, 0.0], [2.0, 2.0 + reach, 0.0]]);
        assert_eq!(colors(&scene, 3)[4], [255, 255, 0, 255]);
        assert_eq!(clean(played(seed(name), "none")).duration(), 0.0);
        refused(played(seed(name), "wave"), ErrorKind::Invalid, "0 \"bend\"");
    }
}

#[test]
fn a_dual_quaternion_skin_turns_a_shared_vertex_without_shrinking_it() {
    let bones = element("Model", 3, "") + &element("Model", 4, &properties("Lcl Rotation=0,0,90"));
    let cluster =
        |id| format!("Deformer: {id}, \"\", \"Cluster\" {{ Indexes: 0,1,2,3 Weights: 1,1,1,1 }}\n");
    for (kind, side) in [("Linear", 0.5), ("DualQuaternion", 0.5_f32.sqrt())] {
        let skin = format!("Deformer: 5, \"\", \"Skin\" {{ SkinningType: \"{kind}\" }}\n");
        let others = [bones.clone(), skin, cluster(6), cluster(7)].concat();
        let scene = clean(load("a.fbx", file("", "", &others, "5>2;6>5;7>5;3>6;4>7")));
        assert_bounds(&scene, None, [[-side, 0.0, 0.0], [side, 2.0 * side, 0.0]]);
    }
}

#[test]
fn pivots_offsets_and_rotation_orders_place_a_node() {
    for (node, expected) in [
        ("Lcl Rotation=0,0,90;RotationPivot=1,0,0", [[0.0, -1.0, 0.0], [1.0, 0.0, 0.0]]),
        (
            "Lcl Scaling=3,1,1;ScalingPivot=1,0,0;ScalingOffset=0,0,5",
            [[-2.0, 0.0, 5.0], [1.0, 1.0, 5.0]],
        ),
        ("Lcl Rotation=90,0,90", [[0.0, 0.0, 0.0], [0.0, 1.0, 1.0]]),
        ("Lcl Rotation=90,0,90;RotationOrder=5", [[-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]),
        ("PreRotation=90,0,0;PostRotation=0,0,90", [[0.0, 0.0, -1.0], [1.0, 0.0, 0.0]]),
        ("PreRotation=90,0,0;RotationActive=0", [[0.0, 0.0, 0.0], [1.0, 1.0, 0.0]]),
        ("GeometricTranslation=1,0,0;Lcl Scaling=2,2,2", [[2.0, 0.0, 0.0], [4.0, 2.0, 0.0]]),
    ] {
        assert_bounds(&clean(load("a.fbx", file(node, "", "", ""))), None, expected);
    }
}

#[test]
fn each_kind_of_inheritance_takes_its_share_of_the_parents_scale() {
    let parent = element("Model", 3, &properties("Lcl Scaling=2,3,1;GeometricTranslation=9,9,9"));
    for (kind, [width, height]) in [(0, [3.0, 2.0]), (1, [2.0, 3.0]), (2, [1.0, 1.0])] {
        let node = format!("InheritType={kind};Lcl Rotation=0,0,90;Lcl Translation=1,0,0");
        let scene = clean(load("a.fbx", file(&node, "", &parent, "1>3")));
        assert_bounds(&scene, None, [[2.0 - width, 0.0, 0.0], [2.0, height, 0.0]]);
    }
}

#[test]
fn axes_and_units_become_metres_with_y_up() {
    let inches = properties("UnitScaleFactor=2.54;UpAxis=2;FrontAxis=1;FrontAxisSign=-1");
    let text = file("", "", "", "").replace(&properties("UnitScaleFactor=100"), &inches);
    assert_bounds(&clean(load("a.fbx", &text)), None, [[0.0, 0.0, -0.0254], [0.0254, 0.0, 0.0]]);
    let mut options = LoadOptions::default();
    options.model_up = Some(clipless::UpAxis::Y);
    assert_bounds(
        &clean(options.load_bytes("a.fbx", text)),
        None,
        [[0.0; 3], [0.0254, 0.0254, 0.0]],
    );
}

#[test]
fn instances_share_a_mesh_and_have_their_own_materials() {
    let paint = |id, color| element("Material", id, &properties(&format!("DiffuseColor={color}")));
    let others = [element("Model", 3, ""), paint(4, "1,0,0"), paint(5, "0,0,1")].concat();
    let layer = "LayerElementMaterial: 0 { MappingInformationType: \"ByPolygon\" Materials: 1 }";
    let scene = clean(load("a.fbx", file("", layer, &others, "2>3;4>1;5>1;5>3;4>3")));
    let [first, second] = [1, 2].map(|index| &scene.objects[index].parts[0]);
    assert_eq!([first.material.color.b, second.material.color.r], [1.0; 2]);
    assert!(std::ptr::eq(first.mesh.positions(), second.mesh.positions()));
}

#[test]
fn vertex_colours_are_looked_up_through_their_indices() {
    let layer = "LayerElementColor: 0 { MappingInformationType: \"ByPolygonVertex\"\n\
        ReferenceInformationType: \"IndexToDirect\" Colors: 0,1,0,1, 1,0.2,0,1 ColorIndex: 1,1,1,1 }";
    assert_eq!(colors(&clean(load("a.fbx", file("", layer, "", ""))), 1), [[255, 51, 0, 255]]);
}

#[test]
fn an_outside_texture_is_found_beside_the_file_but_not_outside_the_root() {
    let uvs = "LayerElementUV: 0 { MappingInformationType: \"ByVertice\" UV: 0,0,1,0,1,1,0,1 }";
    let folder = Folder::of_seeds();
    let with_image = |name: &str| {
        let others =
            element("Material", 3, "") + &element("Texture", 4, &format!("FileName: \"{name}\""));
        folder.write("inner/a.fbx", file("", uvs, &others, "3>1;4>3>DiffuseColor"))
    };
    assert!(material(&clean(clipless::load(with_image("..\\tile.png")))).texture.is_some());
    warned(clipless::load(with_image("gone.png")), &["cannot find the file \"gone.png\""]);
    let mut options = LoadOptions::default();
    options.root = Some(folder.path("inner"));
    refused(options.load(with_image("..\\tile.png")), ErrorKind::Invalid, "outside the root");
}

/// The square, moving along x from 0 to 8 between the file's seconds 1 and 3.
fn sliding(flags: u32, slope: f32) -> String {
    let keys = format!(
        "KeyTime: {SECOND},{} KeyValueFloat: 0,8 KeyAttrFlags: {flags}\n\
         KeyAttrDataFloat: {},0,0,0 KeyAttrRefCount: 2",
        3 * SECOND,
        slope.to_bits()
    );
    let parts = [(3, "AnimationStack"), (4, "AnimationLayer"), (5, "AnimationCurveNode")];
    let others = parts.map(|(id, class)| element(class, id, "")).concat();
    file(
        "",
        "",
        &(others + &element("AnimationCurve", 6, &keys)),
        "4>3;5>4;5>1>Lcl Translation;6>5>d|X",
    )
}

#[test]
fn steps_lines_and_cubics_are_sampled_from_the_start_of_the_take() {
    // Halfway, a Hermite segment is at its mean value plus an eighth of the span times the slope.
    for (flags, slope, time, x) in
        [(2, 0.0, 1.999, 0.0), (2, 0.0, 2.0, 8.0), (4, 0.0, 0.5, 2.0), (0x408, 4.0, 1.0, 5.0)]
    {
        let mut scene = clean(played(sliding(flags, slope), "0"));
        scene.time = Some(time);
        let found = scene.bounds().unwrap().unwrap()[0][0];
        assert!((found - x).abs() < 0.005, "{flags}: {found}");
    }
}

#[test]
fn version_6_has_names_for_ids_and_lists_for_keys() {
    let text = format!(
        "Objects: {{ Model: \"Model::tile\", \"Mesh\" {{\n\
         Properties60: {{ Property: \"Lcl Scaling\", \"\", \"A\",100,100,100 }}\n\
         Vertices: 0,0,0,1,0,0\n,1,1,0 PolygonVertexIndex: 0,1,-3 }} }}\n\
         Takes: {{ Take: \"rise\" {{ Model: \"Model::tile\" {{ Channel: \"Transform\" {{\n\
         Channel: \"T\" {{ Channel: \"Y\" {{ Key: 0,0,L,{SECOND},200,U,s,0,0,n }} }} }} }} }} }}"
    );
    assert_bounds(&clean(played(text, "rise")), Some(0.5), [[0.0, 1.0, 0.0], [1.0, 2.0, 0.0]]);
}

#[test]
fn faults_in_fbx_have_a_place_and_what_is_left_out_has_a_warning() {
    let square = file("", "", "", "");
    let broken = |from, to| load("a.fbx", square.replace(from, to));
    assert_eq!(refused(broken("2,-4", "2,-9"), ErrorKind::Invalid, "vertex 8").line(), Some(9));
    assert_eq!(refused(broken("1,1,0", "1,x,0"), ErrorKind::Invalid, "\"x\"").line(), Some(8));
    refused(
        load("a.fbx", file("", "", &element("Model", 3, ""), "1>3;3>1")),
        ErrorKind::Invalid,
        "cycle",
    );
    warned(load("a.fbx", file("", "", "Model: 3, \"\", \"Light\" {}", "")), &["left out: 1 light"]);
    warned(load("a.fbx", file("", &"LayerElementUV: 0 {}".repeat(5), "", "")), &["first 4 sets"]);
}

#[test]
fn nesting_expansion_and_sampling_are_limited() {
    refused(load("a.fbx", "A: {".repeat(100_000)), ErrorKind::Limit, "nesting");
    let mut bomb = seed("binary.fbx");
    let array = bomb.windows(9).position(|bytes| bytes == b"Verticesd").unwrap() + 9;
    bomb[array..array + 4].copy_from_slice(&u32::MAX.to_le_bytes());
    refused(load("a.fbx", bomb.clone()), ErrorKind::Limit, "after decompression");
    bomb[array..array + 4].copy_from_slice(&(1_u32 << 25).to_le_bytes());
    refused(load("a.fbx", bomb), ErrorKind::Limit, "a file of this size expands to");

    let (ids, long) = (
        10..20_000,
        sliding(4, 0.0).replace(&(3 * SECOND).to_string(), &(99 * SECOND).to_string()),
    );
    let nodes = String::from_iter(ids.clone().map(|id| element("Model", id, "")));
    let links = String::from_iter(ids.map(|id| format!("C: \"OP\", 5, {id}, \"Lcl Rotation\"\n")));
    let crowd = format!("{long}Objects: {{ {nodes} }} Connections: {{ {links} }}");
    refused(load("a.fbx", crowd), ErrorKind::Limit, "keyframes");
}
