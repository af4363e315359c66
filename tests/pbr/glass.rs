//! How much light glass lets through, and what becomes of it in the picture.

use std::f64::consts::PI;

use clipless::{Alpha, Background, Color, Material, Scene, Tonemap, Transform};
use glam::DVec3;

use crate::reference::{Lobe, code, direction, linear, schlick};
use crate::rig::{
    TOLERANCE, assert_grey, assert_within, glass, pbr, plate, render, sheet, under_lamp, uniform,
    unlit, with,
};

const TINT: DVec3 = DVec3::new(0.9, 0.5, 0.2);

fn color(rgb: DVec3) -> Color {
    rgb.as_vec3().to_array().into()
}

fn tinted() -> Material {
    with(glass(), |m| m.color = color(TINT))
}

/// A black surface that gives off this much light.
fn glowing(light: f32) -> Material {
    with(pbr(0.0, 0.0, 1.0), |m| {
        (m.specular, m.emissive) = (0.0, Color::linear(light, light, light))
    })
}

/// A plate in the dark, with `behind` just under it.
fn over(behind: Material, material: Material, view: DVec3) -> Scene {
    let mut scene = plate(material, view);
    scene.objects.push(sheet(behind, [0.0, -0.1, 0.0]));
    scene.environment = uniform(0.0);
    scene
}

#[test]
fn what_is_not_reflected_comes_through_in_the_base_colour_however_bright_it_is() {
    for view in [5.0, 50.0, 75.0].map(|angle| direction(angle, 0.0)) {
        let material = with(tinted(), |m| (m.transmission, m.metallic) = (0.8, 0.25));
        let expected = TINT * 30.0 * 0.8 * 0.75 * (1.0 - schlick(0.04, 1.0, view.y));
        assert_within(TOLERANCE, &over(glowing(30.0), material, view), expected);
    }
}

#[test]
fn a_solid_absorbs_by_its_thickness_in_the_world() {
    for (thickness, scale) in [(0.0, 1.0), (0.5, 1.0), (0.5, 3.0), (2.0, 0.5)] {
        let material = with(glass(), |m| {
            (m.thickness, m.attenuation_color, m.attenuation_distance) =
                (thickness, color(TINT), 0.8);
        });
        let mut scene = over(glowing(1.0), material, direction(0.1, 0.0));
        scene.objects[0].transform = Transform::scale([1.0, scale, 1.0]);
        let left = TINT.map(|share| libm::pow(share, f64::from(thickness) * scale / 0.8));
        assert_within(TOLERANCE, &scene, left * 0.96);
    }
}

#[test]
fn glass_shows_through_glass() {
    for alpha in [Alpha::Opaque, Alpha::Mask(0.5), Alpha::Blend] {
        let pane = with(tinted(), |m| m.alpha = alpha);
        let mut scene = over(glowing(2.0), pane.clone(), direction(5.0, 0.0));
        scene.objects.push(sheet(pane, [0.0, -0.05, 0.0]));
        assert_within(TOLERANCE, &scene, TINT * TINT * 2.0 * 0.96 * 0.96);
    }
}

#[test]
fn a_blended_surface_counts_once_on_either_side_of_glass() {
    for (height, expected) in [(0.05, TINT * 0.96 * 0.25 + 0.1), (-0.05, TINT * 0.96 * 0.35)] {
        let mut scene = over(glowing(0.5), tinted(), direction(5.0, 0.0));
        let veil = with(glowing(0.2), |m| (m.alpha, m.color.a) = (Alpha::Blend, 0.5));
        scene.objects.push(sheet(veil, [0.0, height, 0.0]));
        let found = render(&scene).pixels()[0].map(linear);
        assert!((DVec3::from_slice(&found) - expected).abs().max_element() < 0.005, "{found:?}");
    }
}

#[test]
fn what_is_never_tone_mapped_is_not_so_through_glass() {
    let grey = Color::linear(0.5, 0.5, 0.5);
    let mut scenes = [(); 2].map(|()| over(unlit(grey), tinted(), direction(5.0, 0.0)));
    scenes[1].objects.pop();
    scenes[1].image.background = Background::Color(grey);
    for mut scene in scenes {
        (scene.image.tonemap, scene.image.exposure) = (Tonemap::Aces, 3.0);
        let pixel = render(&scene).pixels()[0];
        for (found, expected) in pixel.into_iter().zip((TINT * 0.5 * 0.96).to_array()) {
            assert!((f64::from(found) - code(expected)).abs() < 1.0, "{pixel:?}");
        }
    }
}

#[test]
fn over_a_transparent_background_it_composites_as_if_drawn_over_white() {
    for (material, clear) in [(glass(), 0.96), (tinted(), 0.96 * TINT.z)] {
        let mut scene = plate(material, direction(5.0, 0.0));
        (scene.environment, scene.image.background) = (uniform(0.5), Background::Transparent);
        let pixel = render(&scene).pixels()[0];
        let alpha = f64::from(pixel[3]) / 255.0;
        assert!((1.0 - alpha - clear).abs() < 0.005, "{pixel:?}");
        scene.image.background = Background::Color(Color::WHITE);
        for (own, over_white) in pixel.into_iter().zip(render(&scene).pixels()[0]).take(3) {
            assert!((linear(own) * alpha + 1.0 - alpha - linear(over_white)).abs() < 0.01);
        }
    }
}

#[test]
fn a_highlight_is_opaque_over_a_transparent_background() {
    let mut scene = under_lamp(glass(), direction(30.0, 180.0), direction(30.0, 0.0));
    scene.image.background = Background::Transparent;
    assert_eq!(render(&scene).pixels()[0], [255; 4]);
}

#[test]
fn a_lamp_behind_rough_glass_glows_as_its_mirror_image_would_be_reflected() {
    let (light, view) = (direction(140.0, 170.0), direction(30.0, 0.0));
    let gloss = Lobe { roughness: 0.5, f0: 0.04, f90: 1.0 };
    let lobe = Lobe { f0: 1.0, ..gloss }.reflected(light.with_y(-light.y), view);
    let scene = under_lamp(with(glass(), |m| m.roughness = 0.5), light, view);
    assert_grey(&scene, PI * lobe * (1.0 - gloss.albedo(view).iter().sum::<f64>()));
}
