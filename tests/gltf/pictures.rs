//! What only a picture shows: which way up textures lie, which way faces and normals point.

use std::sync::Arc;

use clipless::{
    Background, Camera, Color, Image, Projection, Renderer, Samples, Scene, Shading, SimdPath,
    Tonemap,
};
use serde_json::{Value, json};

use crate::deformation::arm;
use crate::model::*;

const SIDE: u32 = 8;
pub const BLACK: [u8; 4] = [0, 0, 0, 255];
pub const WHITE: [u8; 4] = [255; 4];
pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];

/// Counter-clockwise from the top left, in the middles of pixels 1 and 6.
const CORNERS: [[f32; 3]; 4] =
    [[-2.5, 2.5, 0.0], [-2.5, -2.5, 0.0], [2.5, -2.5, 0.0], [2.5, 2.5, 0.0]];

/// A square that faces the camera, with the whole of a texture upright on it.
pub fn square(material: Value) -> Model {
    let mut model = Model::new(&CORNERS);
    model.attribute("TEXCOORD_0", &[[0.0_f32, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]]);
    model.primitive()["mode"] = json!(6);
    model.material(material);
    model
}

pub fn unlit() -> Value {
    json!({ "extensions": { "KHR_materials_unlit": {} } })
}

/// The model from +z at one unit a pixel, on black. Lit materials turn matte, whose values are
/// easily worked out.
pub fn stage(model: &Model) -> Scene {
    let mut scene = model.load_with(|_| ()).unwrap().scene;
    scene.environment = None;
    scene.camera = Camera::look_at([0.0, 0.0, 20.0], [0.0; 3]);
    scene.camera.projection = Projection::Orthographic { height: SIDE.into() };
    (scene.image.size, scene.image.samples) = ([SIDE; 2], Samples::One);
    (scene.image.background, scene.image.tonemap) =
        (Background::Color(Color::BLACK), Tonemap::None);
    for part in scene.objects.iter_mut().flat_map(|object| &mut object.parts) {
        if part.material.shading == Shading::Pbr {
            Arc::make_mut(&mut part.material).shading = Shading::Lambert;
        }
    }
    scene
}

pub fn draw(model: &Model) -> Image {
    Renderer::new().unwrap().render(&stage(model)).unwrap()
}

/// A pixel from each quarter of the square, row by row.
pub fn quarters(model: &Model) -> [[u8; 4]; 4] {
    let image = draw(model);
    [(2, 2), (5, 2), (2, 5), (5, 5)].map(|(x, y)| image.pixel(x, y).unwrap())
}

/// The sRGB code of an amount of light.
fn code(light: f64) -> f64 {
    255.0 * (1.055 * libm::pow(light, 1.0 / 2.4) - 0.055)
}

#[track_caller]
pub fn assert_shows(pixel: [u8; 4], light: f64) {
    assert_within([f64::from(pixel[0])], [code(light)], 1.0);
}

/// Shows `pixels`, two by two, with no filtering.
pub fn nearest(model: &mut Model, pixels: [[u8; 4]; 4]) -> Value {
    let texture = model.texture(&png(2, &pixels));
    model.json["textures"][texture]["sampler"] =
        json!(model.push("samplers", json!({ "magFilter": 9728 })));
    json!({ "index": texture })
}

#[test]
fn v_runs_down_from_the_top_of_the_image_and_a_morph_target_can_move_it() {
    let mut model = square(unlit());
    model.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] =
        nearest(&mut model, [RED, GREEN, BLUE, WHITE]);
    assert_eq!(quarters(&model), [RED, GREEN, BLUE, WHITE]);
    model.primitive()["targets"] = json!([{ "TEXCOORD_0": model.accessor(&[[0.0_f32, 1.0]; 4]) }]);
    model.json["meshes"][0]["weights"] = json!([0.5]);
    assert_eq!(quarters(&model), [BLUE, WHITE, RED, GREEN]);
}

#[test]
fn hard_edged_texels_still_blend_when_they_are_smaller_than_pixels() {
    let mut model = square(unlit());
    let mut checks = nearest(&mut model, [BLACK, WHITE, WHITE, BLACK]);
    checks["extensions"]["KHR_texture_transform"]["scale"] = json!([31, 31]);
    model.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = checks;
    quarters(&model).into_iter().for_each(|pixel| assert_shows(pixel, 0.5));
}

#[test]
fn one_image_can_be_both_colour_and_data() {
    let mut model = square(json!({}));
    let grey = nearest(&mut model, [[128, 128, 128, 255]; 4]);
    model.json["materials"][0] =
        json!({ "pbrMetallicRoughness": { "baseColorTexture": grey }, "occlusionTexture": grey });
    let mut scene = stage(&model);
    scene.environment = Some(Default::default());
    let image = Renderer::new().unwrap().render(&scene).unwrap();
    assert_shows(image.pixel(4, 4).unwrap(), 0.21586 * 128.0 / 255.0);
}

#[test]
fn vertex_colours_are_linear_and_opaque_unless_they_have_an_alpha() {
    let mut model = square(unlit());
    model.json["materials"][0]["alphaMode"] = json!("BLEND");
    model.attribute("COLOR_0", &[[51_u8; 3]; 4])["normalized"] = json!(true);
    assert_shows(quarters(&model)[0], 0.2);
    model.attribute("COLOR_0", &[[0.2_f32, 0.2, 0.2, 0.5]; 4]);
    assert_shows(quarters(&model)[0], 0.1);
    model.primitive()["targets"] = json!([{ "COLOR_0": model.accessor(&[[2.0_f32; 3]; 4]) }]);
    model.json["meshes"][0]["weights"] = json!([1]);
    assert_shows(quarters(&model)[0], 0.5);
}

#[test]
fn points_lines_loops_and_strips_join_the_right_corners() {
    // A corner, and then the middles of the left, bottom, right and top sides.
    let probes = [(1, 1), (1, 4), (4, 6), (6, 4), (4, 1)];
    let expected = ["#....", "?#.#.", "?####", "?###."];
    for (mode, expected) in expected.into_iter().enumerate() {
        let mut model = square(json!({}));
        model.primitive()["mode"] = json!(mode);
        let image = draw(&model);
        for ((x, y), mark) in
            probes.into_iter().zip(expected.chars()).filter(|&(_, mark)| mark != '?')
        {
            assert_eq!(image.pixel(x, y) != Some(BLACK), mark == '#', "mode {mode} at {x}, {y}");
        }
    }
}

#[test]
fn transmission_leaves_coverage_to_the_alpha_mode() {
    for (mode, alpha, covered) in
        [("OPAQUE", 0.0, 1.0), ("MASK", 0.6, 1.0), ("MASK", 0.4, 0.0), ("BLEND", 0.4, 0.4)]
    {
        let model = square(json!({
            "alphaMode": mode,
            "pbrMetallicRoughness": { "baseColorFactor": [1, 0, 0, alpha], "metallicFactor": 0 },
            "extensions": { "KHR_materials_transmission": { "transmissionFactor": 0.1 } },
        }));
        let mut scene = stage(&model);
        scene.objects = model.load_with(|_| ()).unwrap().scene.objects;
        scene.image.background = Background::Transparent;
        let pixel = Renderer::new().unwrap().render(&scene).unwrap().pixel(4, 4).unwrap();
        assert_eq!(f64::from(pixel[3]), covered * 255.0);
    }
}

/// The square under a sun of pi lux, which is so many degrees above the camera.
fn sunlit(degrees: f64) -> Model {
    let mut model = square(json!({}));
    let [_, _, sin, cos] = about_z(-degrees);
    let light = json!({ "KHR_lights_punctual": { "light": 0 } });
    model.push("nodes", json!({ "rotation": [sin, 0, 0, cos], "extensions": light }));
    model.json["scenes"][0]["nodes"] = json!([0, 1]);
    let sun = json!({ "type": "directional", "intensity": std::f64::consts::PI });
    model.json["extensions"]["KHR_lights_punctual"]["lights"] = json!([sun]);
    model
}

#[test]
fn pi_lux_at_sixty_degrees_shows_white_as_a_half() {
    assert_shows(quarters(&sunlit(60.0))[0], 0.5);
}

const TILT: [u8; 3] = [128, 191, 238];

/// As [`sunlit`] from 60 degrees up, with a map that tilts the normal 30 degrees up the image.
pub fn tilted() -> Model {
    let mut model = sunlit(60.0);
    model.json["materials"][0]["normalTexture"] =
        nearest(&mut model, [[TILT[0], TILT[1], TILT[2], 255]; 4]);
    model
}

/// What [`tilted`] shows if this axis of the map points up the picture.
pub fn tilted_light(axis: usize) -> f64 {
    let [x, y, z] = TILT.map(|byte| f64::from(byte) / 127.5 - 1.0);
    ([x, y][axis] * 0.75_f64.sqrt() + z * 0.5) / (x * x + y * y + z * z).sqrt()
}

#[test]
fn green_in_a_normal_map_is_up_whether_tangents_are_given_generated_or_flat() {
    let mut model = tilted();
    assert_shows(quarters(&model)[0], tilted_light(1));
    model.attribute("NORMAL", &[[0.0_f32, 0.0, 1.0]; 4]);
    assert_shows(quarters(&model)[0], tilted_light(1));
    model.attribute("TANGENT", &[[1.0_f32, 0.0, 0.0, 1.0]; 4]);
    assert_shows(quarters(&model)[0], tilted_light(1));
    // Tangents that are given are believed: these turn the tilt to the left.
    model.attribute("TANGENT", &[[0.0_f32, 1.0, 0.0, 1.0]; 4]);
    assert_shows(quarters(&model)[0], tilted_light(0));
}

#[test]
fn generated_tangents_turn_with_a_morph() {
    let mut model = tilted();
    model.attribute("NORMAL", &[[0.0_f32, 0.0, 1.0]; 4]);
    let quarter_turn = model.accessor(&CORNERS.map(|[x, y, _]| [-y - x, x - y, 0.0]));
    model.primitive()["targets"] = json!([{ "POSITION": quarter_turn }]);
    model.json["meshes"][0]["weights"] = json!([1]);
    assert_shows(quarters(&model)[0], tilted_light(0));
}

/// The square, bound to the elbow of an [`arm`], with normals that lean towards +x.
fn skinned() -> Model {
    let mut model = arm(square(json!({})), [0.0, 1.0]);
    model.attribute("JOINTS_0", &[[1_u8; 4]; 4]);
    model.attribute("WEIGHTS_0", &[[1.0_f32, 0.0, 0.0, 0.0]; 4]);
    model.attribute("NORMAL", &[[0.6_f32, 0.0, 0.8]; 4]);
    model
}

fn normal_in_the_middle(model: &Model, time: f64) -> [f32; 3] {
    let (mut scene, renderer) = (stage(model), Renderer::new().unwrap());
    scene.time = Some(time);
    renderer.frame(&scene).unwrap().passes(4..5).unwrap().normals[4]
}

#[test]
fn normals_are_morphed_and_then_stay_perpendicular_under_a_skin() {
    let mut model = skinned();
    assert_within(normal_in_the_middle(&model, 1.0), [0.0, 0.6, 0.8], 1e-6);
    // The normal becomes (1.6, 0, 0.6), and stretching x by 2 halves its x.
    model.primitive()["targets"] =
        json!([{ "NORMAL": model.accessor(&[[1.0_f32, 0.0, -0.2]; 4]) }]);
    model.json["meshes"][0]["weights"] = json!([1]);
    model.json["nodes"][2]["scale"] = json!([2, 1, 1]);
    assert_within(normal_in_the_middle(&model, 0.0), [0.8, 0.0, 0.6], 1e-6);
}

#[test]
fn a_mirrored_model_keeps_its_front_skinned_or_not() {
    let mut model = skinned();
    model.push("nodes", json!({ "children": [0, 1], "scale": [-1, 1, 1] }));
    model.json["scenes"][0]["nodes"] = json!([3]);
    assert_within(normal_in_the_middle(&model, 0.0), [-0.6, 0.0, 0.8], 1e-6);
    model.json["nodes"][0]["skin"].take();
    assert_within(normal_in_the_middle(&model, 0.0), [-0.6, 0.0, 0.8], 1e-6);
}

#[test]
fn a_skinned_and_mapped_model_is_the_same_on_every_path_and_thread_count() {
    let mut model = skinned();
    model.json["materials"][0]["normalTexture"] =
        nearest(&mut model, [[90, 191, 238, 255], BLUE, WHITE, RED]);
    let picture = |path: SimdPath, threads: usize| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut scene = model.scene();
            (scene.time, scene.image.size) = (Some(0.3), [64, 64]);
            Renderer::with_simd(path).render(&scene).unwrap()
        })
    };
    let paths = SimdPath::available();
    let expected = picture(paths[0], 1);
    assert_ne!(expected.pixel(32, 32), expected.pixel(0, 0));
    for path in paths {
        assert!(picture(path, 3) == expected, "{path}");
    }
}
