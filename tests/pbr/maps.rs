//! Each map multiplies its own value, by the channel that glTF names.

use clipless::{Color, Encoding, Map, Material, Pixels, Shading, Texture};
use glam::DVec3;

use crate::reference::direction;
use crate::rig::{assert_grey, ball, difference, measure, pbr, render, under_lamp, uniform, with};

fn map(rgba: [u8; 4]) -> Option<Map> {
    Some(Texture::new([1, 1], Pixels::Rgba8(&rgba), Encoding::Linear).unwrap().into())
}

/// Red, green, blue and alpha are 0.8, 0.4, 0.6 and 0.2.
fn channels() -> Option<Map> {
    map([204, 102, 153, 51])
}

#[track_caller]
fn assert_same(plain: Material, mapped: fn(&mut Material), by_hand: fn(&mut Material)) {
    let draw = |change: fn(&mut Material)| render(&ball(with(plain.clone(), change)));
    assert!(difference(&draw(mapped), &draw(by_hand)) <= 1);
    assert!(difference(&draw(mapped), &draw(|_| ())) > 8, "the map must matter");
}

#[test]
fn green_is_roughness_and_blue_is_metal() {
    assert_same(
        pbr(0.5, 0.9, 0.8),
        |m| m.metallic_roughness_map = channels(),
        |m| (m.roughness, m.metallic) = (0.8 * 0.4, 0.9 * 0.6),
    );
}

#[test]
fn alpha_is_specular_and_rgb_is_its_colour() {
    assert_same(pbr(0.0, 0.0, 0.3), |m| m.specular_map = channels(), |m| m.specular = 0.2);
    assert_same(
        pbr(0.0, 0.0, 0.3),
        |m| m.specular_color_map = channels(),
        |m| m.specular_color = Color::linear(0.8, 0.4, 0.6),
    );
}

#[test]
fn rgb_is_the_colour_of_sheen_and_alpha_is_its_roughness() {
    let velvet =
        with(pbr(0.0, 0.0, 1.0), |m| (m.sheen_color, m.sheen_roughness) = (Color::WHITE, 1.0));
    assert_same(
        velvet.clone(),
        |m| m.sheen_color_map = channels(),
        |m| m.sheen_color = Color::linear(0.8, 0.4, 0.6),
    );
    assert_same(velvet, |m| m.sheen_roughness_map = channels(), |m| m.sheen_roughness = 0.2);
}

#[test]
fn red_is_iridescence_and_green_is_its_thickness() {
    let oily = with(pbr(0.0, 0.0, 0.3), |m| (m.iridescence, m.iridescence_ior) = (1.0, 2.5));
    assert_same(oily.clone(), |m| m.iridescence_map = channels(), |m| m.iridescence = 0.8);
    assert_same(
        oily,
        |m| m.iridescence_thickness_map = channels(),
        |m| m.iridescence_thickness = 100.0 + 300.0 * 0.4,
    );
}

#[test]
fn red_and_green_are_the_direction_of_anisotropy_and_blue_is_its_strength() {
    assert_same(
        with(pbr(0.5, 1.0, 0.3), |m| (m.anisotropy, m.anisotropy_rotation) = (1.0, 50.0)),
        |m| m.anisotropy_map = channels(),
        |m| {
            m.anisotropy = 0.6;
            m.anisotropy_rotation += libm::atan2f(-0.2, 0.6).to_degrees();
        },
    );
}

#[test]
fn alpha_is_diffuse_transmission_and_rgb_is_its_colour() {
    let leaf = with(pbr(0.0, 0.0, 0.5), |m| m.diffuse_transmission = 1.0);
    assert_same(
        leaf.clone(),
        |m| m.diffuse_transmission_map = channels(),
        |m| m.diffuse_transmission = 0.2,
    );
    assert_same(
        leaf,
        |m| m.diffuse_transmission_color_map = channels(),
        |m| m.diffuse_transmission_color = Color::linear(0.8, 0.4, 0.6),
    );
}

#[test]
fn red_is_transmission_and_green_is_thickness() {
    let solid = with(pbr(1.0, 0.0, 0.2), |m| {
        (m.transmission, m.thickness, m.attenuation_color) =
            (1.0, 2.0, Color::linear(0.1, 0.5, 0.9));
    });
    assert_same(solid.clone(), |m| m.transmission_map = channels(), |m| m.transmission = 0.8);
    assert_same(solid, |m| m.thickness_map = channels(), |m| m.thickness = 2.0 * 0.4);
}

#[test]
fn alpha_is_glossiness() {
    assert_same(
        with(pbr(0.2, 0.0, 0.1), |m| m.shading = Shading::SpecularGlossiness),
        |m| m.specular_color_map = channels(),
        |m| (m.specular_color, m.roughness) = (Color::linear(0.8, 0.4, 0.6), 1.0 - 0.9 * 0.2),
    );
}

#[test]
fn red_is_clearcoat_and_green_is_its_roughness() {
    assert_same(
        with(pbr(0.0, 0.0, 1.0), |m| (m.clearcoat, m.clearcoat_roughness) = (1.0, 0.5)),
        |m| (m.clearcoat_map, m.clearcoat_roughness_map) = (channels(), channels()),
        |m| (m.clearcoat, m.clearcoat_roughness) = (0.8, 0.5 * 0.4),
    );
}

#[test]
fn the_base_and_the_coat_each_have_their_own_normals() {
    let light = |material, change: fn(&mut Material)| {
        let scene =
            under_lamp(with(material, change), direction(30.0, 180.0), direction(30.0, 0.0));
        measure(&scene, 1.0).x
    };
    let tilt_base: fn(&mut Material) = |m| m.normal_map = map([200, 128, 230, 255]);
    let tilt_coat: fn(&mut Material) = |m| m.clearcoat_normal_map = map([200, 128, 230, 255]);
    let coat_alone = with(pbr(0.0, 0.0, 1.0), |m| {
        (m.specular, m.clearcoat, m.clearcoat_roughness) = (0.0, 1.0, 0.35);
    });
    let base_alone = with(pbr(0.0, 0.0, 0.35), |m| m.clearcoat = 1e-9);
    for (material, own, other) in
        [(coat_alone, tilt_coat, tilt_base), (base_alone, tilt_base, tilt_coat)]
    {
        let highlight = light(material.clone(), |_| ());
        assert_eq!(light(material.clone(), other), highlight);
        assert!(light(material, own) < highlight / 10.0);
    }
}

#[test]
fn occlusion_dims_the_environment_and_no_lamp() {
    let material = with(pbr(1.0, 0.0, 0.5), |m| {
        (m.specular, m.occlusion_map, m.occlusion_strength) = (0.0, map([51, 0, 0, 255]), 0.5);
    });
    let mut scene = under_lamp(material, DVec3::Y, direction(20.0, 0.0));
    scene.environment = uniform(2.0);
    assert_grey(&scene, 1.0 + 2.0 * 0.6);
}

#[test]
fn maps_that_share_a_texture_keep_their_own_filters_and_places() {
    let stripes = || {
        let bytes = [255, 40, 255, 60, 255, 0];
        Map::from(Texture::new([2, 1], Pixels::Rgb8(&bytes), Encoding::Linear).unwrap())
    };
    let changes: [fn(&mut Map); 4] = [
        |_| (),
        |map| map.filter = clipless::Filter::Nearest,
        |map| map.wrap = [clipless::Wrap::Clamp; 2],
        |map| map.transform = clipless::Transform::scale([3.0; 3]),
    ];
    for change in changes {
        let draw = |first: Map, mut second: Map| {
            change(&mut second);
            render(&ball(with(pbr(0.8, 1.0, 1.0), |m| {
                (m.occlusion_map, m.metallic_roughness_map) = (Some(first), Some(second));
            })))
        };
        let shared = stripes();
        assert_eq!(draw(shared.clone(), shared).pixels(), draw(stripes(), stripes()).pixels());
    }
}
