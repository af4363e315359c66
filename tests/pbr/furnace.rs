//! In a uniform environment a surface shows its albedo, and one that absorbs nothing vanishes.

use clipless::{Background, Color, Material, Shading};
use glam::DVec3;

use crate::reference::{self, Lobe, direction};
use crate::rig::{assert_grey, ball, painted, pbr, plate, render, uniform, with};

fn absorbing_nothing(roughness: f32) -> [Material; 9] {
    let white = || pbr(1.0, 0.0, roughness);
    [
        white(),
        pbr(1.0, 0.5, roughness),
        pbr(1.0, 1.0, roughness),
        with(white(), |m| m.ior = 2.4),
        with(white(), |m| m.specular = 0.3),
        with(white(), |m| m.specular = 0.0),
        with(white(), |m| (m.clearcoat, m.clearcoat_roughness) = (1.0, 1.0 - roughness)),
        with(white(), |m| {
            (m.shading, m.specular_color) =
                (Shading::SpecularGlossiness, Color::linear(0.5, 0.5, 0.5));
        }),
        with(white(), |m| m.shading = Shading::Lambert),
    ]
}

#[test]
fn a_white_ball_vanishes_into_a_white_environment_at_every_roughness() {
    // At a half, a gain of light would show as well as a loss.
    for environment in [uniform(0.5), painted(4, |_| DVec3::splat(0.5))] {
        for material in (0..=10).flat_map(|tenths| absorbing_nothing(tenths as f32 / 10.0)) {
            let mut scene = ball(material.clone());
            (scene.environment, scene.image.background) =
                (environment.clone(), Background::Environment);
            for &code in render(&scene).pixels().iter().flat_map(|pixel| &pixel[..3]) {
                let share = reference::linear(code) / 0.5;
                assert!((share - 1.0).abs() < 0.01, "{share} of the light from {material:?}");
            }
        }
    }
}

#[test]
fn what_absorbs_shows_the_integral_of_its_lobe() {
    for roughness in [0.3, 0.5, 0.77, 1.0] {
        for view in [5.0, 45.0, 75.0].map(|angle| direction(angle, 20.0)) {
            for (color, metallic, f0) in [(0.0, 0.0, 0.04), (0.4, 1.0, 0.4)] {
                let mut scene = plate(pbr(color, metallic, roughness as f32), view);
                scene.environment = uniform(1.0);
                assert_grey(&scene, Lobe { roughness, f0, f90: 1.0 }.albedo(view).iter().sum());
            }
        }
    }
}

#[test]
fn a_smooth_black_surface_reflects_as_its_index_of_refraction_says() {
    for (ior, f0) in [(1.5, 0.04), (2.0, 1.0 / 9.0), (3.0, 0.25), (0.0, 1.0)] {
        for view in [5.0, 60.0, 80.0].map(|angle| direction(angle, 0.0)) {
            let mut scene = plate(with(pbr(0.0, 0.0, 0.0), |m| m.ior = ior), view);
            scene.environment = uniform(1.0);
            assert_grey(&scene, reference::schlick(f0, 1.0, view.y));
        }
    }
}
