//! What each property of a material becomes, and which images are decoded.

use clipless::{Alpha, Color, Coordinates, ErrorKind, Filter, Map, Material, Shading, Wrap};
use image::ImageFormat;
use serde_json::{Value, json};

use crate::model::*;

/// A triangle with two sets of UVs and ten textures. Texture `i` is `i + 1` pixels wide.
fn textured(material: Value) -> Model {
    let mut model = Model::triangle();
    model.attribute("TEXCOORD_0", &[[0.0_f32; 2]; 3]);
    model.attribute("TEXCOORD_1", &[[0.0_f32; 2]; 3]);
    for width in 1..=10 {
        model.texture(&png(width, &vec![[255; 4]; width as usize]));
    }
    model.material(material);
    model
}

fn convert(material: Value) -> Material {
    (*textured(material).part().material).clone()
}

/// Which of the textures of [`textured`] a map shows.
fn shown(map: &Option<Map>) -> Option<u32> {
    map.as_ref().map(|map| map.texture.size()[0] - 1)
}

fn with_base_texture(info: Value) -> Model {
    textured(json!({ "pbrMetallicRoughness": { "baseColorTexture": info } }))
}

#[test]
fn the_default_material_is_rough_white_metal() {
    for m in [(*Model::triangle().part().material).clone(), convert(json!({}))] {
        assert_eq!(
            (m.shading, m.color, m.metallic, m.roughness),
            (Shading::Pbr, Color::WHITE, 1.0, 1.0)
        );
        assert_eq!((m.alpha, m.double_sided, m.emissive), (Alpha::Opaque, false, Color::BLACK));
        assert_eq!(
            (m.ior, m.specular, m.specular_color, m.clearcoat),
            (1.5, 1.0, Color::WHITE, 0.0)
        );
    }
}

#[test]
fn each_core_property_reaches_its_field() {
    let m = convert(json!({
        "pbrMetallicRoughness": {
            "baseColorFactor": [0.1, 0.2, 0.3, 0.4], "baseColorTexture": { "index": 0 },
            "metallicFactor": 0.5, "roughnessFactor": 0.6, "metallicRoughnessTexture": { "index": 1 },
        },
        "normalTexture": { "index": 2, "scale": 0.7 },
        "occlusionTexture": { "index": 3, "strength": 0.8, "texCoord": 1 },
        "emissiveTexture": { "index": 4 }, "emissiveFactor": [1, 0.5, 0],
        "alphaMode": "BLEND", "doubleSided": true,
    }));
    assert_eq!((m.color, m.emissive), ([0.1, 0.2, 0.3, 0.4].into(), [1.0, 0.5, 0.0].into()));
    assert_eq!(
        [m.metallic, m.roughness, m.normal_scale, m.occlusion_strength],
        [0.5, 0.6, 0.7, 0.8]
    );
    let maps =
        [&m.texture, &m.metallic_roughness_map, &m.normal_map, &m.occlusion_map, &m.emissive_map];
    assert_eq!(maps.map(shown), [0, 1, 2, 3, 4].map(Some));
    assert_eq!(m.occlusion_map.unwrap().coordinates, Coordinates::Uv(1));
    assert_eq!((m.alpha, m.double_sided), (Alpha::Blend, true));
    assert_eq!(convert(json!({ "alphaMode": "MASK" })).alpha, Alpha::Mask(0.5));
    assert_eq!(convert(json!({ "alphaMode": "MASK", "alphaCutoff": 0.2 })).alpha, Alpha::Mask(0.2));
}

#[test]
fn each_property_of_an_extension_reaches_its_field() {
    let m = convert(json!({ "emissiveFactor": [1, 0.5, 0], "extensions": {
        "KHR_materials_emissive_strength": { "emissiveStrength": 8 },
        "KHR_materials_ior": { "ior": 2.4 },
        "KHR_materials_specular": {
            "specularFactor": 0.1, "specularTexture": { "index": 0 },
            "specularColorFactor": [2, 3, 4], "specularColorTexture": { "index": 1 },
        },
        "KHR_materials_clearcoat": {
            "clearcoatFactor": 0.2, "clearcoatTexture": { "index": 2 },
            "clearcoatRoughnessFactor": 0.3, "clearcoatRoughnessTexture": { "index": 3 },
            "clearcoatNormalTexture": { "index": 4, "scale": 0.4 },
        },
    }}));
    assert_eq!((m.emissive, m.specular_color), ([8.0, 4.0, 0.0].into(), [2.0, 3.0, 4.0].into()));
    let numbers = [m.ior, m.specular, m.clearcoat, m.clearcoat_roughness, m.clearcoat_normal_scale];
    assert_eq!(numbers, [2.4, 0.1, 0.2, 0.3, 0.4]);
    let maps = [
        &m.specular_map,
        &m.specular_color_map,
        &m.clearcoat_map,
        &m.clearcoat_roughness_map,
        &m.clearcoat_normal_map,
    ];
    assert_eq!(maps.map(shown), [0, 1, 2, 3, 4].map(Some));
}

#[test]
fn specular_glossiness_wins_over_its_fallback() {
    let m = convert(json!({
        "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } },
        "extensions": { "KHR_materials_pbrSpecularGlossiness": {
            "diffuseFactor": [0.1, 0.2, 0.3, 0.4], "diffuseTexture": { "index": 1 },
            "specularFactor": [0.5, 0.6, 0.7], "glossinessFactor": 0.75,
            "specularGlossinessTexture": { "index": 2 },
        }},
    }));
    assert_eq!((m.shading, m.roughness), (Shading::SpecularGlossiness, 0.25));
    assert_eq!((m.color, m.specular_color), ([0.1, 0.2, 0.3, 0.4].into(), [0.5, 0.6, 0.7].into()));
    assert_eq!([&m.texture, &m.specular_color_map].map(shown), [Some(1), Some(2)]);
}

#[test]
fn an_unlit_material_has_only_its_base_colour() {
    let m = convert(json!({
        "pbrMetallicRoughness": { "baseColorTexture": { "index": 3 } },
        "emissiveFactor": [1, 1, 1], "normalTexture": { "index": 0 },
        "extensions": { "KHR_materials_unlit": {} },
    }));
    assert_eq!((m.shading, m.emissive), (Shading::Unlit, Color::BLACK));
    assert_eq!([&m.texture, &m.normal_map].map(shown), [Some(3), None]);
}

#[test]
fn layers_bring_their_factors_and_textures_with_no_warning() {
    let texture = |index: u32| json!({ "index": index });
    let extensions = json!({
        "KHR_materials_sheen": {
            "sheenColorFactor": [0.1, 0.2, 0.3], "sheenColorTexture": texture(0),
            "sheenRoughnessFactor": 0.4, "sheenRoughnessTexture": texture(1),
        },
        "KHR_materials_iridescence": {
            "iridescenceFactor": 0.5, "iridescenceTexture": texture(2), "iridescenceIor": 1.8,
            "iridescenceThicknessMinimum": 50, "iridescenceThicknessMaximum": 600,
            "iridescenceThicknessTexture": texture(3),
        },
        "KHR_materials_anisotropy": {
            "anisotropyStrength": 0.6, "anisotropyRotation": std::f64::consts::PI,
            "anisotropyTexture": texture(4),
        },
        "KHR_materials_diffuse_transmission": {
            "diffuseTransmissionFactor": 0.7, "diffuseTransmissionTexture": texture(5),
            "diffuseTransmissionColorFactor": [0.3, 0.2, 0.1],
            "diffuseTransmissionColorTexture": texture(6),
        },
    });
    let mut model = textured(json!({ "extensions": extensions }));
    model.json["extensionsRequired"] = extensions.as_object().unwrap().keys().cloned().collect();
    assert!(model.warnings().is_empty());
    let m = model.part().material;
    assert_eq!((m.sheen_color, m.sheen_roughness), (Color::linear(0.1, 0.2, 0.3), 0.4));
    assert_eq!((m.iridescence, m.iridescence_ior), (0.5, 1.8));
    assert_eq!((m.iridescence_thickness_min, m.iridescence_thickness), (50.0, 600.0));
    assert_eq!((m.anisotropy, m.anisotropy_rotation), (0.6, 180.0));
    assert_eq!(m.diffuse_transmission, 0.7);
    assert_eq!(m.diffuse_transmission_color, Color::linear(0.3, 0.2, 0.1));
    let maps = [
        &m.sheen_color_map,
        &m.sheen_roughness_map,
        &m.iridescence_map,
        &m.iridescence_thickness_map,
        &m.anisotropy_map,
        &m.diffuse_transmission_map,
        &m.diffuse_transmission_color_map,
    ];
    assert_eq!(maps.map(shown), [0, 1, 2, 3, 4, 5, 6].map(Some));
}

#[test]
fn another_material_extension_gets_one_warning_however_often_it_is_used() {
    let fur = json!({ "extensions": { "EXT_materials_fur": { "length": 1 } } });
    let mut model = textured(fur.clone());
    let first = model.primitive().clone();
    model.material(fur);
    model.json["meshes"][0]["primitives"] = json!([first, model.primitive()]);
    assert!(matches!(&model.warnings()[..], [only] if only.contains("EXT_materials_fur")));
}

#[test]
fn glass_brings_its_volume_and_absorbs_nothing_without_a_distance() {
    let mut extensions = json!({
        "KHR_materials_transmission": { "transmissionFactor": 0.9, "transmissionTexture": { "index": 1 } },
        "KHR_materials_volume": {
            "thicknessFactor": 2, "thicknessTexture": { "index": 2 }, "attenuationColor": [1, 0, 0],
        },
        "KHR_materials_dispersion": { "dispersion": 0.3 },
    });
    let material = |extensions: &Value| json!({ "pbrMetallicRoughness": { "metallicFactor": 0 }, "extensions": extensions });
    assert!(textured(material(&extensions)).warnings().is_empty());
    let m = convert(material(&extensions));
    assert_eq!(
        (m.alpha, m.transmission, m.thickness, m.dispersion),
        (Alpha::Opaque, 0.9, 2.0, 0.3)
    );
    assert_eq!([&m.transmission_map, &m.thickness_map].map(shown), [Some(1), Some(2)]);
    assert_eq!(m.attenuation_color, Color::WHITE);
    extensions["KHR_materials_volume"]["attenuationDistance"] = json!(5);
    let m = convert(material(&extensions));
    assert_eq!((m.attenuation_color, m.attenuation_distance), (Color::linear(1.0, 0.0, 0.0), 5.0));
}

#[test]
fn a_variant_swaps_the_materials_that_it_maps() {
    let mut model = textured(json!({ "pbrMetallicRoughness": { "roughnessFactor": 0.25 } }));
    model.push("materials", json!({ "pbrMetallicRoughness": { "roughnessFactor": 0.75 } }));
    model.json["extensions"]["KHR_materials_variants"]["variants"] =
        json!([{ "name": "new" }, { "name": "worn" }]);
    model.primitive()["extensions"]["KHR_materials_variants"]["mappings"] =
        json!([{ "material": 1, "variants": [1] }]);
    assert_eq!(model.part().material.roughness, 0.25);
    let choose = |name: &str| model.load_with(|options| options.variant = Some(name.into()));
    for (name, roughness) in [("new", 0.25), ("worn", 0.75), ("1", 0.75)] {
        assert_eq!(first_part(&choose(name).unwrap().scene).material.roughness, roughness);
    }
    assert_error(&choose("old").unwrap_err(), ErrorKind::Invalid, &["0 \"new\", 1 \"worn\""]);
}

#[test]
fn samplers_set_the_wrapping_and_the_filter() {
    let map = |sampler: Value| {
        let mut model = with_base_texture(json!({ "index": 0 }));
        model.json["textures"][0]["sampler"] = json!(model.push("samplers", sampler));
        model.part().material.texture.clone().unwrap()
    };
    assert_eq!(map(json!({})).wrap, [Wrap::Repeat; 2]);
    assert_eq!(map(json!({ "wrapS": 33071, "wrapT": 33648 })).wrap, [Wrap::Clamp, Wrap::Mirror]);
    assert_eq!(map(json!({})).filter, Filter::Trilinear);
    assert_eq!(map(json!({ "magFilter": 9728 })).filter, Filter::Pixelated);
    assert_eq!(map(json!({ "magFilter": 9728, "minFilter": 9728 })).filter, Filter::Nearest);
    assert_eq!(map(json!({ "minFilter": 9729 })).filter, Filter::Bilinear);
    assert_eq!(map(json!({ "magFilter": 9729, "minFilter": 9986 })).filter, Filter::Trilinear);
}

#[test]
fn a_texture_transform_scales_then_turns_then_offsets() {
    let quarter = std::f64::consts::FRAC_PI_2;
    let transform =
        json!({ "offset": [0.25, 1], "rotation": quarter, "scale": [0.5, 2], "texCoord": 1 });
    let model = with_base_texture(
        json!({ "index": 0, "extensions": { "KHR_texture_transform": transform } }),
    );
    let map = model.part().material.texture.clone().unwrap();
    assert_eq!(map.coordinates, Coordinates::Uv(1));
    // (u, v) lands at (0.25 + 2v, 1 - 0.5u) from the top, which is 0.5u from the bottom.
    assert_close(map.transform.rows()[0], [0.0, 2.0, 0.0, 0.25]);
    assert_close(map.transform.rows()[1], [0.5, 0.0, 0.0, 0.0]);
}

#[test]
fn images_may_be_png_jpeg_or_webp_in_a_view_a_data_uri_or_a_file() {
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP] {
        let image = image_file(format, 20, &[[9, 99, 199, 255]; 20]);
        let mut model = with_base_texture(json!({ "index": 0 }));
        let view = model.view(&image);
        for entry in [
            json!({ "bufferView": view }),
            json!({ "uri": data_uri(&image) }),
            json!({ "uri": "my%20map" }),
        ] {
            let source = json!({ "source": model.push("images", entry) });
            match format {
                ImageFormat::WebP => {
                    model.json["textures"][0]["extensions"]["EXT_texture_webp"] = source
                }
                _ => model.json["textures"][0] = source,
            }
            let loaded =
                load_files(&[("a.glb", &model.glb()), ("my map", &image)], |_| ()).unwrap();
            assert_eq!(shown(&first_part(&loaded.scene).material.texture), Some(19));
        }
    }
}

#[test]
fn a_missing_or_damaged_image_is_a_warning_but_only_if_it_is_used() {
    let mut model = with_base_texture(json!({ "index": 0 }));
    for (entry, words) in [
        (json!({ "uri": "gone.png" }), "gone.png"),
        (json!({ "uri": data_uri(&png(1, &[[0; 4]])[..40]) }), "truncated"),
    ] {
        model.json["images"][1] = entry.clone();
        assert_eq!(shown(&model.part().material.texture), Some(0));
        let mut model = model.clone();
        model.json["images"][0] = entry;
        assert!(matches!(&model.warnings()[..], [only] if only.contains(words)), "{words}");
    }
}

#[test]
fn a_texture_whose_uvs_are_missing_gets_a_warning() {
    let model = with_base_texture(json!({ "index": 0, "texCoord": 2 }));
    assert!(matches!(&model.warnings()[..], [only] if only.contains("UV set 2")));
}

#[test]
fn a_ktx2_image_is_used_unless_the_texture_has_an_ordinary_one_too() {
    let mut model = Model::triangle();
    model.attribute("TEXCOORD_0", &[[0.0_f32; 2]; 3]);
    let texture = model.texture(&png(1, &[[255; 4]]));
    let view = model.view(include_bytes!("../readers/images/etc1s.ktx2"));
    let image = model.push("images", json!({ "bufferView": view, "mimeType": "image/ktx2" }));
    model.json["textures"][0]["extensions"] = json!({ "KHR_texture_basisu": { "source": image } });
    model.material(json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": texture } } }));
    let size = |model: &Model| model.part().material.texture.as_ref().unwrap().texture.size();
    assert_eq!(size(&model), [1, 1]);

    model.json["textures"][0]["source"].take();
    model.json["extensionsRequired"] = json!(["KHR_texture_basisu"]);
    if cfg!(feature = "ktx2") {
        assert_eq!(size(&model), [18, 13]);
    } else {
        model.assert_refused(clipless::ErrorKind::Unsupported, &["the `ktx2` feature"]);
    }
}
