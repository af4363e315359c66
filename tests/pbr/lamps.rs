//! Surfaces under punctual lights.

use std::f64::consts::PI;

use clipless::{Color, Light, Shading};
use glam::DVec3;

use crate::reference::{Lobe, direction, schlick};
use crate::rig::{
    TOLERANCE, assert_grey, assert_within, ball, geometries, measure, pbr, plate, render,
    under_lamp, uniform, with,
};

#[test]
fn metals_non_metals_and_mixtures_follow_the_model() {
    for (light, view) in geometries() {
        for roughness in [0.3, 0.6, 1.0] {
            let non_metal = Lobe { roughness, f0: 0.04, f90: 1.0 }.under_lamp(0.25, light, view);
            let metal = Lobe { roughness, f0: 0.25, f90: 1.0 }.under_lamp(0.0, light, view);
            for share in [0.0, 0.4, 1.0] {
                let scene = under_lamp(pbr(0.25, share as f32, roughness as f32), light, view);
                assert_grey(&scene, non_metal + (metal - non_metal) * share);
            }
        }
    }
}

#[test]
fn the_sharpest_highlight_has_its_true_height() {
    let (light, view) = geometries()[0];
    let height = PI * Lobe { roughness: 0.06, f0: 1.0, f90: 1.0 }.reflected(light, view);
    for roughness in [0.0, 0.06] {
        assert_grey(&under_lamp(pbr(1.0, 1.0, roughness), light, view), height);
    }
}

#[test]
fn a_matte_surface_is_about_as_bright_as_a_lambert_one() {
    let (light, view) = geometries()[2];
    assert_within(0.03, &under_lamp(pbr(0.6, 0.0, 1.0), light, view), DVec3::splat(0.6 * light.y));
    let no_gloss = with(pbr(0.6, 0.0, 0.3), |m| m.specular = 0.0);
    assert_grey(&under_lamp(no_gloss, light, view), 0.6 * light.y);
}

#[test]
fn lamps_fade_with_distance_and_add_to_the_environment() {
    let ((light, view), material) = (geometries()[1], pbr(1.0, 1.0, 0.5));
    let mut scene = plate(material, view);
    scene.lights.extend([2.0, 4.0].map(|distance| Light::new((light * distance).extend(1.0))));
    scene.environment = uniform(0.25);
    let at_one = Lobe { roughness: 0.5, f0: 1.0, f90: 1.0 }.under_lamp(0.0, light, view);
    assert_grey(&scene, at_one / 4.0 + at_one / 16.0 + 0.25);
}

#[test]
fn a_lamp_behind_the_surface_gives_nothing() {
    let coated = with(pbr(1.0, 0.5, 0.8), |m| (m.clearcoat, m.clearcoat_roughness) = (1.0, 0.8));
    let scene = under_lamp(coated, direction(100.0, 180.0), direction(60.0, 0.0));
    assert_eq!(measure(&scene, 1e-3), DVec3::ZERO);
}

#[test]
fn specular_scales_the_lobe_and_its_colour_tints_only_the_head_on_part() {
    let material = with(pbr(0.0, 0.0, 0.4), |m| {
        (m.specular, m.specular_color) = (0.5, Color::linear(0.2, 3.0, 100.0));
    });
    for (light, view) in geometries() {
        // The product with 0.04 is limited to 1 before `specular` scales it.
        let lobes = [0.008, 0.12, 1.0].map(|f0| Lobe { roughness: 0.4, f0: 0.5 * f0, f90: 0.5 });
        let expected = lobes.map(|lobe| lobe.under_lamp(0.0, light, view));
        assert_within(TOLERANCE, &under_lamp(material.clone(), light, view), expected.into());
    }
}

#[test]
fn specular_glossiness_gives_the_reflectance_outright() {
    let material = with(pbr(0.5, 1.0, 0.45), |m| {
        (m.shading, m.specular_color) = (Shading::SpecularGlossiness, Color::linear(0.3, 0.3, 0.3));
    });
    for (light, view) in geometries() {
        let expected = Lobe { roughness: 0.45, f0: 0.3, f90: 1.0 }.under_lamp(0.5, light, view);
        assert_grey(&under_lamp(material.clone(), light, view), expected);
    }
}

#[test]
fn a_clearcoat_lies_over_the_base_and_its_emission() {
    let material = with(pbr(0.3, 0.0, 0.7), |m| {
        (m.clearcoat, m.clearcoat_roughness, m.emissive) = (0.8, 0.3, Color::WHITE);
    });
    for (light, view) in geometries().into_iter().chain([(DVec3::Y, direction(85.0, 0.0))]) {
        let beneath =
            Lobe { roughness: 0.7, f0: 0.04, f90: 1.0 }.under_lamp(0.3, light, view) + 1.0;
        let coat = PI * Lobe { roughness: 0.3, f0: 1.0, f90: 1.0 }.reflected(light, view);
        let expected = beneath + (coat - beneath) * 0.8 * schlick(0.04, 1.0, view.y);
        assert_grey(&under_lamp(material.clone(), light, view), expected);
    }
}

#[test]
fn numbers_out_of_range_draw_as_the_nearest_in_range() {
    let draw = |[low, high]: [f32; 2]| {
        let mut scene = ball(with(pbr(0.5, high, low), |m| {
            (m.specular, m.clearcoat, m.clearcoat_roughness) = (high, high, high);
            (m.sheen_color, m.sheen_roughness) = (Color::linear(high, low, high), low);
            (m.iridescence, m.iridescence_ior, m.anisotropy) = (high, low, high);
        }));
        scene.lights.push(Light::new([1.0, 1.0, 1.0, 0.0]));
        scene.environment = uniform(0.2);
        render(&scene)
    };
    assert_eq!(draw([f32::MIN, f32::MAX]).pixels(), draw([0.0, 1.0]).pixels());
}
