//! The tone curves against their published definitions.

use clipless::{Color, Material, Shading, Tonemap};
use glam::{DMat3, DVec3};

use crate::reference::{code, direction};
use crate::rig::{pbr, plate, render, uniform, with};

/// The Khronos PBR Neutral specification, in its own symbols.
fn neutral(c: DVec3) -> DVec3 {
    let (f90, x) = (0.04, c.min_element());
    compressed(c - if x <= 2.0 * f90 { x - x * x / (4.0 * f90) } else { f90 })
}

/// The rest of that curve, once the reflection is taken off.
fn compressed(c: DVec3) -> DVec3 {
    let (k_s, k_d, p) = (0.8 - 0.04, 0.15, c.max_element());
    let p_n = 1.0 - (1.0 - k_s) * (1.0 - k_s) / (p + 1.0 - 2.0 * k_s);
    let g = 1.0 / (k_d * (p - p_n) + 1.0);
    if p <= k_s { c } else { c * p_n / p * g + p_n * (1.0 - g) }
}

/// Stephen Hill's fit. The matrices are by columns.
fn aces(c: DVec3) -> DVec3 {
    let input = [0.59719, 0.076, 0.0284, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777];
    let output =
        [1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602];
    let v = DMat3::from_cols_array(&input) * (c / 0.6);
    let fitted = (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081);
    DMat3::from_cols_array(&output) * fitted
}

#[track_caller]
fn assert_shows(material: Material, (tonemap, exposure): (Tonemap, f32), expected: DVec3) {
    let mut scene = plate(material, direction(1.0, 0.0));
    (scene.image.tonemap, scene.image.exposure) = (tonemap, exposure);
    scene.environment = uniform(1.0);
    let found = render(&scene).pixels()[0];
    for (found, expected) in found.into_iter().zip(expected.to_array().map(code)) {
        assert!((f64::from(found) - expected).abs() < 0.55, "found {found}, not {expected}");
    }
}

type Curve = fn(DVec3) -> DVec3;

#[test]
fn each_curve_follows_its_definition_from_black_to_far_past_white() {
    let mut random = fastrand::Rng::with_seed(6);
    let curves: [(_, Curve); 4] = [
        (Tonemap::None, |c| c),
        (Tonemap::Neutral, neutral),
        (Tonemap::Aces, aces),
        (Tonemap::Auto, compressed),
    ];
    for (tonemap, curve) in curves {
        for stops in (-8..8).cycle().take(96) {
            let color = [(); 3].map(|()| random.f32());
            let light = DVec3::from(color.map(f64::from)) * libm::exp2(f64::from(stops));
            let matte = with(Material::default(), |m| m.color = color.into());
            assert_shows(matte, (tonemap, stops as f32), curve(light));
        }
    }
}

#[test]
fn neutral_and_auto_show_a_glossy_surface_in_white_light_nearly_in_its_base_colour() {
    let glossy = with(pbr(0.0, 0.0, 0.0), |m| m.color = Color::linear(0.7, 0.3, 0.1));
    // It takes off the 4% that is reflected, but cannot put back the 4% that never got in.
    for tonemap in [Tonemap::Neutral, Tonemap::Auto] {
        assert_shows(glossy.clone(), (tonemap, 0.0), DVec3::new(0.7, 0.3, 0.1) * 0.96);
    }
}

#[test]
fn an_unlit_surface_keeps_its_colour() {
    let unlit = with(pbr(0.5, 0.0, 0.0), |m| m.shading = Shading::Unlit);
    assert_shows(unlit, (Tonemap::Aces, 2.0), DVec3::splat(0.5));
}
