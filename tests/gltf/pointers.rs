//! KHR_node_visibility, and KHR_animation_pointer against files that have the same values at rest.

use clipless::{Background, Camera, Image, Projection, Renderer, Samples, Scene};
use serde_json::{Value, json};

use crate::model::*;

const VISIBLE: &str = "extensions/KHR_node_visibility/visible";
const LIGHT: &str = "/extensions/KHR_lights_punctual/lights/0";

/// Adds a channel to the first animation, with a keyframe each second.
fn point<T: Component>(model: &mut Model, pointer: &str, interpolation: &str, keys: &[Vec<T>]) {
    let times = Vec::from_iter((0..keys.len()).map(|key| key as f32));
    let (input, output) = (model.scalars(&times), model.scalars(&keys.concat()));
    model.json["accessors"][output]["count"] = json!(keys.len());
    model.json["accessors"][output]["type"] =
        json!(["SCALAR", "VEC2", "VEC3", "VEC4"][keys[0].len() - 1]);
    model.json["extensionsUsed"] = json!(["KHR_animation_pointer", "KHR_node_visibility"]);
    model.json["extensionsRequired"] = model.json["extensionsUsed"].clone();
    if model.json["animations"].is_null() {
        model.push("animations", json!({ "channels": [], "samplers": [] }));
    }
    let animation = &mut model.json["animations"][0];
    let samplers = animation["samplers"].as_array_mut().unwrap();
    samplers.push(json!({ "input": input, "output": output, "interpolation": interpolation }));
    let extensions = json!({ "KHR_animation_pointer": { "pointer": pointer } });
    let target = json!({ "path": "pointer", "extensions": extensions });
    let channel = json!({ "sampler": samplers.len() - 1, "target": target });
    animation["channels"].as_array_mut().unwrap().push(channel);
}

/// Sets the value at a JSON pointer, and makes the objects on the way to it.
fn set(model: &mut Model, pointer: &str, value: Value) {
    let place = pointer.split('/').skip(1).fold(&mut model.json, |json, step| match step.parse() {
        Ok::<usize, _>(index) => &mut json[index],
        _ => &mut json[step],
    });
    *place = value;
}

/// A square that recedes, under a spot and before a camera, with a material that has every map.
fn stage() -> Model {
    let corners = [[-1.0, -1.0, 0.5], [1.0, -1.0, 0.5], [1.0, 1.0, -0.5], [-1.0, 1.0, -0.5]];
    let mut model = Model::new::<f32>(&corners);
    model.indices(&[0_u8, 1, 2, 0, 2, 3]);
    model.attribute("TEXCOORD_0", &[[0.0_f32, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]);
    let texels =
        [[250, 90, 240, 255], [60, 200, 160, 90], [130, 250, 250, 200], [200, 40, 200, 140]];
    let map = json!({ "index": model.texture(&png(2, &texels)) });
    model.material(json!({
        "alphaMode": "MASK", "alphaCutoff": 0.125,
        "emissiveFactor": [0.125, 0.125, 0.125], "emissiveTexture": map,
        "normalTexture": map, "occlusionTexture": map,
        "pbrMetallicRoughness": {
            "baseColorTexture": map, "metallicRoughnessTexture": map, "metallicFactor": 0.25,
        },
        "extensions": {
            "KHR_materials_clearcoat": {
                "clearcoatFactor": 1, "clearcoatRoughnessFactor": 1, "clearcoatTexture": map,
                "clearcoatRoughnessTexture": map, "clearcoatNormalTexture": map,
            },
            "KHR_materials_specular": { "specularTexture": map, "specularColorTexture": map },
        },
    }));
    let lens = json!({ "yfov": 0.75, "znear": 0.5, "zfar": 9 });
    model.push("cameras", json!({ "type": "perspective", "perspective": lens }));
    let spot = json!({ "type": "spot", "intensity": 16, "spot": { "outerConeAngle": 0.625 } });
    model.json["extensions"] = json!({ "KHR_lights_punctual": { "lights": [spot] } });
    let light = json!({ "KHR_lights_punctual": { "light": 0 } });
    model.push("nodes", json!({ "camera": 0, "translation": [0, 0, 3], "extensions": light }));
    model.json["scenes"][0]["nodes"] = json!([0, 1]);
    model
}

/// The scene from its own camera, under a white sky. An exposure keeps its light from being measured.
fn staged(model: &Model, time: Option<f64>) -> Scene {
    let loaded = model.load_with(|options| options.exposure = Some(0.0)).unwrap();
    assert!(loaded.warnings.is_empty(), "{:?}", loaded.warnings);
    let mut scene = loaded.scene;
    scene.select_camera("0").unwrap();
    let mut sky = clipless::Environment::default();
    sky.intensity = 0.25;
    (scene.environment, scene.time) = (Some(sky), time);
    (scene.image.size, scene.image.samples) = ([8, 8], Samples::One);
    scene.image.background = Background::Transparent;
    scene
}

fn picture(model: &Model, time: Option<f64>) -> Image {
    Renderer::new().unwrap().render(&staged(model, time)).unwrap()
}

/// Checks that half way from 0 to twice `value`, the picture is that of a file with `value` itself.
#[track_caller]
fn assert_follows(model: &Model, pointer: &str, value: &[f32]) {
    let (mut animated, mut still) = (model.clone(), model.clone());
    let keys = [0.0, 2.0].map(|share| Vec::from_iter(value.iter().map(|number| share * number)));
    point(&mut animated, pointer, "LINEAR", &keys);
    set(&mut still, pointer, if let [one] = value { json!(one) } else { json!(value) });
    let (expected, rest) = (picture(&still, None), picture(model, None));
    assert!(expected != rest, "{pointer} makes no difference");
    assert!(picture(&animated, Some(0.5)) == expected, "{pointer} is not followed");
    assert!(picture(&animated, None) == rest, "{pointer} acts at rest");
    assert_eq!(staged(&animated, None).duration(), 1.0, "{pointer}");
}

#[test]
fn each_factor_of_a_material_is_followed() {
    let factors: &[(&str, &[f32])] = &[
        ("alphaCutoff", &[0.625]),
        ("emissiveFactor", &[0.5, 0.25, 0.0]),
        ("normalTexture/scale", &[0.25]),
        ("occlusionTexture/strength", &[0.25]),
        ("pbrMetallicRoughness/baseColorFactor", &[0.5, 0.25, 1.0, 0.1875]),
        ("pbrMetallicRoughness/metallicFactor", &[0.75]),
        ("pbrMetallicRoughness/roughnessFactor", &[0.25]),
        ("extensions/KHR_materials_clearcoat/clearcoatFactor", &[0.25]),
        ("extensions/KHR_materials_clearcoat/clearcoatRoughnessFactor", &[0.25]),
        ("extensions/KHR_materials_clearcoat/clearcoatNormalTexture/scale", &[0.25]),
        ("extensions/KHR_materials_emissive_strength/emissiveStrength", &[3.0]),
        ("extensions/KHR_materials_ior/ior", &[2.5]),
        ("extensions/KHR_materials_specular/specularFactor", &[0.25]),
        ("extensions/KHR_materials_specular/specularColorFactor", &[0.0, 4.0, 0.25]),
    ];
    for (name, value) in factors {
        assert_follows(&stage(), &format!("/materials/0/{name}"), value);
    }
}

#[test]
fn each_factor_and_texture_of_the_other_layers_is_followed() {
    let map = json!({ "index": 0 });
    // Each layer is tried alone. A property's animated value is a quarter of its value at rest.
    let layers = json!({
        "anisotropy": { "anisotropyStrength": 1, "anisotropyRotation": 2, "anisotropyTexture": map },
        "diffuse_transmission": {
            "diffuseTransmissionFactor": 1, "diffuseTransmissionColorFactor": [1, 0.5, 1],
            "diffuseTransmissionTexture": map, "diffuseTransmissionColorTexture": map,
        },
        "iridescence": {
            "iridescenceFactor": 1, "iridescenceIor": 5, "iridescenceTexture": map,
            "iridescenceThicknessMinimum": 256, "iridescenceThicknessMaximum": 512,
            "iridescenceThicknessTexture": map,
        },
        "sheen": {
            "sheenColorFactor": [1, 0.5, 1], "sheenRoughnessFactor": 1,
            "sheenColorTexture": map, "sheenRoughnessTexture": map,
        },
        "transmission": { "transmissionFactor": 1, "transmissionTexture": map },
        "volume": {
            "thicknessFactor": 2, "thicknessTexture": map,
            "attenuationColor": [1, 0.5, 0.25], "attenuationDistance": 2,
        },
    });
    for (layer, properties) in layers.as_object().unwrap() {
        let (mut model, place) =
            (stage(), format!("/materials/0/extensions/KHR_materials_{layer}"));
        set(&mut model, "/materials/0/pbrMetallicRoughness/roughnessFactor", json!(0.5));
        if layer == "volume" {
            // It shows only through a surface that lets light pass.
            let place = "/materials/0/extensions/KHR_materials_diffuse_transmission";
            set(&mut model, place, json!({ "diffuseTransmissionFactor": 1 }));
        }
        set(&mut model, &place, properties.clone());
        for (name, rest) in properties.as_object().unwrap() {
            if name.ends_with("Texture") {
                let pointer = format!("{place}/{name}/extensions/KHR_texture_transform/offset");
                assert_follows(&model, &pointer, &[0.5, 0.375]);
                continue;
            }
            let rest = rest.as_array().map_or(std::slice::from_ref(rest), Vec::as_slice);
            let value = Vec::from_iter(rest.iter().map(|one| one.as_f64().unwrap() as f32 / 4.0));
            assert_follows(&model, &format!("{place}/{name}"), &value);
        }
    }
}

/// The pointers to every texture of the material at `place`.
fn textures(json: &Value, place: &str) -> Vec<String> {
    let members = json.pointer(place).and_then(Value::as_object).into_iter().flatten();
    let within = |(name, _): (&String, _)| match format!("{place}/{name}") {
        texture if name.ends_with("Texture") => vec![texture],
        other => textures(json, &other),
    };
    members.flat_map(within).collect()
}

#[test]
fn each_texture_moves_and_keeps_the_parts_of_its_transform_that_are_still() {
    let parts: [(&str, &[f32]); 3] =
        [("offset", &[0.5, 0.375]), ("rotation", &[1.5]), ("scale", &[2.0, 0.5])];
    let textures = textures(&stage().json, "/materials/0");
    assert!(textures.len() >= 10);
    for (texture, (part, value)) in textures.iter().zip(parts.iter().cycle()) {
        let (mut model, place) = (stage(), format!("{texture}/extensions/KHR_texture_transform"));
        set(&mut model, &place, json!({ "offset": [0.25, 0], "rotation": 0.25, "scale": [1, 2] }));
        assert_follows(&model, &format!("{place}/{part}"), value);
    }
}

#[test]
fn a_factor_that_rests_at_zero_still_has_its_maps() {
    let coat = "extensions/KHR_materials_clearcoat/clearcoatFactor";
    for (name, rest, value) in
        [("emissiveFactor", json!([0, 0, 0]), &[0.5; 3][..]), (coat, json!(0), &[0.75])]
    {
        let (mut model, pointer) = (stage(), format!("/materials/0/{name}"));
        set(&mut model, &pointer, rest);
        assert_follows(&model, &pointer, value);
    }
}

#[test]
fn nodes_lights_and_lenses_are_followed() {
    let properties: [(String, &[f32]); 10] = [
        ("/nodes/0/translation".into(), &[0.5, 0.25, 0.0]),
        ("/nodes/0/scale".into(), &[0.5, 0.75, 1.0]),
        (format!("{LIGHT}/color"), &[1.0, 0.25, 0.5]),
        (format!("{LIGHT}/intensity"), &[4.0]),
        (format!("{LIGHT}/range"), &[3.5]),
        (format!("{LIGHT}/spot/innerConeAngle"), &[0.5]),
        (format!("{LIGHT}/spot/outerConeAngle"), &[0.25]),
        ("/cameras/0/perspective/yfov".into(), &[1.25]),
        ("/cameras/0/perspective/znear".into(), &[3.0]),
        ("/cameras/0/perspective/zfar".into(), &[3.0]),
    ];
    properties.iter().for_each(|(pointer, value)| assert_follows(&stage(), pointer, value));
    let mut parallel = stage();
    let lens = json!({ "xmag": 1, "ymag": 1, "znear": 0.5, "zfar": 9 });
    parallel.json["cameras"][0] = json!({ "type": "orthographic", "orthographic": lens });
    assert_follows(&parallel, "/cameras/0/orthographic/ymag", &[1.5]);
}

#[test]
fn a_lens_that_the_caller_chose_wins_over_the_animation() {
    let mut model = stage();
    point(&mut model, "/cameras/0/perspective/yfov", "STEP", &[vec![1.0_f32]]);
    let mut scene = staged(&model, Some(0.0));
    let lens = |scene: &Scene| scene.world_camera().unwrap().projection;
    assert_eq!(lens(&scene), Projection::Perspective { fov: 1.0_f64.to_degrees() });
    scene.camera.projection = Camera::default().projection;
    assert_eq!(lens(&scene), Camera::default().projection);
}

#[test]
fn lights_that_were_dimmed_stay_dimmed_as_they_change() {
    let (mut model, pointer) = (stage(), format!("{LIGHT}/intensity"));
    set(&mut model, &pointer, json!(4096));
    point(&mut model, &pointer, "STEP", &[vec![4096.0_f32]]);
    let mut loaded = model.load_with(|_| ()).unwrap();
    assert!(loaded.warnings[0].to_string().contains("dimmed"));
    (loaded.scene.image.size, loaded.scene.environment) = ([8, 8], None);
    let rest = Renderer::new().unwrap().render(&loaded.scene).unwrap();
    loaded.scene.time = Some(0.0);
    assert!(Renderer::new().unwrap().render(&loaded.scene).unwrap() == rest);
}

#[test]
fn a_rotation_and_a_single_weight_are_followed() {
    let mut model = Model::point([1.0, 0.0, 0.0]);
    let targets = [[[1.0_f32, 0.0, 0.0]], [[0.0, 0.0, 1.0]]];
    let targets = targets.map(|target| json!({ "POSITION": model.accessor(&target) }));
    model.primitive()["targets"] = json!(targets);
    model.json["nodes"][0]["weights"] = json!([2, 0]);
    point(&mut model, "/nodes/0/weights/1", "LINEAR", &[vec![0.0_f32], vec![8.0]]);
    point(&mut model, "/nodes/0/rotation", "LINEAR", &[0.0, 120.0].map(|to| about_z(to).to_vec()));
    assert_close(model.point_at(0.75), [0.0, 3.0, 6.0]);
}

#[test]
fn a_hidden_node_hides_its_descendants_and_keeps_the_ids_of_the_rest() {
    let mut model = Model::triangle();
    model.json["nodes"] =
        json!([{ "children": [1] }, { "mesh": 0, "translation": [5, 0, 0] }, { "mesh": 0 }]);
    model.json["scenes"][0]["nodes"] = json!([0, 2]);
    set(&mut model, &format!("/nodes/0/{VISIBLE}"), json!(false));
    set(&mut model, &format!("/nodes/1/{VISIBLE}"), json!(true));
    point(&mut model, &format!("/nodes/0/{VISIBLE}"), "STEP", &[vec![0_u8], vec![7], vec![0]]);
    let mut scene = model.scene();
    scene.image.size = [8, 8];
    let ids = Renderer::new().unwrap().frame(&scene).unwrap().passes(0..8).unwrap().ids;
    assert!(ids.contains(&1) && !ids.contains(&0));
    let reaches = [None, Some(0.99), Some(1.0), Some(2.0)].map(|time| {
        scene.time = time;
        scene.bounds().unwrap().unwrap()[1][0]
    });
    assert_eq!((reaches, scene.duration()), ([1.0, 1.0, 6.0, 1.0], 2.0));
}

#[test]
fn a_hidden_node_puts_out_its_light_but_its_camera_still_sees() {
    let (mut hidden, mut dark) = (stage(), stage());
    set(&mut hidden, &format!("/nodes/1/{VISIBLE}"), json!(false));
    set(&mut dark, &format!("{LIGHT}/intensity"), json!(0));
    assert!(picture(&hidden, None) == picture(&dark, None));
    assert!(picture(&hidden, None) != picture(&stage(), None));
}

#[test]
fn a_hidden_mesh_does_not_take_the_morph_of_the_one_after_it() {
    let mut model = Model::point([0.0; 3]);
    let target = model.accessor(&[[1.0_f32, 0.0, 0.0]]);
    model.primitive()["targets"] = json!([{ "POSITION": target }]);
    model.json["nodes"] = json!([{ "mesh": 0, "weights": [2] }, { "mesh": 0, "weights": [3] }]);
    model.json["scenes"][0]["nodes"] = json!([0, 1]);
    set(&mut model, &format!("/nodes/0/{VISIBLE}"), json!(false));
    assert_eq!(model.point_at(0.0), [3.0, 0.0, 0.0]);
}

#[test]
fn a_pointer_that_cannot_be_followed_is_a_warning_and_the_rest_plays() {
    for (pointer, cause) in [
        ("/nodes/0/extras/wobble", "not a property"),
        ("/nodes/0/weights/0", "not a property"),
        ("/samplers/0/wrapS", "not a property"),
        ("nonsense", "not a property"),
        ("/materials/3/alphaCutoff", "materials[3] is out of range"),
        ("/nodes/0/scale", "3 components"),
    ] {
        let mut model = Model::point([0.0; 3]);
        point(&mut model, pointer, "STEP", &[vec![1.0_f32]]);
        point(&mut model, "/nodes/0/translation", "STEP", &[vec![5.0_f32, 0.0, 0.0]]);
        let mut loaded = model.load_with(|_| ()).unwrap();
        let [warning] = &loaded.warnings[..] else { panic!("{:?}", loaded.warnings) };
        let warning = warning.to_string();
        assert!(warning.contains(pointer) && warning.contains(cause), "{warning}");
        assert_eq!(point_at(&mut loaded.scene, 0.0), [5.0, 0.0, 0.0]);
    }
}
