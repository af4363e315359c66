//! Lights in lux and candela are dimmed if, and only if, they would burn a lone model out.

use std::f32::consts::PI;

use clipless::{Loaded, Renderer};
use serde_json::json;

use crate::model::*;
use crate::pictures::square;

/// A blue square, with a light of this kind six units in front of it.
fn lit(kind: &str, intensity: f32) -> Model {
    let blue = json!({ "baseColorFactor": [0.1, 0.2, 0.8, 1], "metallicFactor": 0 });
    let mut model = square(json!({ "pbrMetallicRoughness": blue }));
    let light = json!({ "KHR_lights_punctual": { "light": 0 } });
    model.push("nodes", json!({ "translation": [0, 0, 6], "extensions": light }));
    model.json["scenes"][0]["nodes"] = json!([0, 1]);
    model.json["extensions"]["KHR_lights_punctual"]["lights"] =
        json!([{ "type": kind, "intensity": intensity }]);
    model
}

#[test]
fn blenders_sun_and_lamps_are_dimmed_until_a_blue_surface_is_blue() {
    for (kind, intensity) in
        [("directional", 683.0), ("directional", 1e5), ("point", 54351.4), ("spot", 54351.4)]
    {
        let Loaded { mut scene, warnings, .. } = lit(kind, intensity).load_with(|_| ()).unwrap();
        assert!(warnings[0].message().contains("dimmed"), "{kind}");
        scene.image.size = [8, 8];
        let [red, _, blue, _] =
            Renderer::new().unwrap().render(&scene).unwrap().pixel(4, 4).unwrap();
        assert!(red < 130 && blue > 200, "{kind}: {red}, {blue}");
    }
}

#[test]
fn moderate_lights_keep_their_units_even_on_a_surface_that_glows() {
    for (kind, intensity) in [("directional", 10.0), ("point", 300.0)] {
        let mut model = lit(kind, intensity);
        model.json["materials"][0]["emissiveFactor"] = json!([1, 1, 1]);
        model.json["materials"][0]["extensions"]["KHR_materials_emissive_strength"] =
            json!({ "emissiveStrength": 500 });
        assert_eq!(model.scene().lights[0].intensity, intensity / PI);
    }
}

#[test]
fn an_explicit_exposure_or_a_scene_file_keeps_the_true_units() {
    let model = lit("directional", 683.0);
    let exposed = model.load_with(|options| options.exposure = Some(0.0));
    let files: [(&str, &[u8]); 2] =
        [("a.toml", b"[[object]]\nfile = 'a.glb'\n"), ("a.glb", &model.glb())];
    for loaded in [exposed.unwrap(), load_files(&files, |_| ()).unwrap()] {
        assert!(loaded.warnings.is_empty(), "{:?}", loaded.warnings);
        assert_eq!(loaded.scene.lights[0].intensity, 683.0 / PI);
    }
}
