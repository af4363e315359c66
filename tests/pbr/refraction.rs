//! Where things appear through glass, and how sharply.

use clipless::{Background, Color, Image, Material, Projection, Scene, Transform};
use glam::DVec3;

use crate::reference::{direction, linear};
use crate::rig::{difference, glass, plate, render, sheet, uniform, unlit, with};

const SIDE: u32 = 48;
/// The height of the view, in the world.
const VIEW: f64 = 0.5;
const ANGLE: f64 = 50.0;

/// A plate that fills the view, over the edge of a white sheet. The edge runs across the picture.
fn edge_under(material: Material) -> Scene {
    let mut scene = plate(material, direction(ANGLE, 0.0));
    (scene.image.size, scene.image.background) = ([4, SIDE], Background::Color(Color::BLACK));
    scene.camera.projection = Projection::Orthographic { height: VIEW };
    scene.objects.push(sheet(unlit(Color::WHITE), [-1.0, -0.01, 0.0]));
    scene.environment = uniform(0.0);
    scene
}

/// One channel's light down a column, as shares of that at the top.
fn profile(image: &Image, channel: usize) -> Vec<f64> {
    let light = |y: u32| linear(image.pixel(2, y).unwrap()[channel]);
    (0..SIDE).map(|y| light(y) / light(0)).collect()
}

/// How far the edge is from the top of the view, in the world, for each primary.
fn edge(scene: &Scene) -> DVec3 {
    let image = render(scene);
    DVec3::from([0, 1, 2].map(|i| profile(&image, i).iter().sum::<f64>())) * VIEW / f64::from(SIDE)
}

/// How far aside a ray has gone after `length` inside, by Snell's law.
fn aside(ior: f64, length: f64) -> f64 {
    length * libm::sin(ANGLE.to_radians() - libm::asin(libm::sin(ANGLE.to_radians()) / ior))
}

#[test]
fn a_solid_moves_what_is_behind_it_as_snells_law_says_for_each_colour() {
    let unmoved = edge(&edge_under(glass()));
    for (ior, dispersion) in [(1.0, 0.0), (1.33, 0.0), (1.5, 16.0)] {
        let solid = with(glass(), |m| {
            (m.ior, m.thickness, m.dispersion) = (ior as f32, 0.3, dispersion as f32);
        });
        // Red and blue differ by `(ior - 1)` over the Abbe number.
        let iors = DVec3::new(-0.5, 0.0, 0.5) * (ior - 1.0) / (20.0 / dispersion) + ior;
        let moved = unmoved - edge(&edge_under(solid));
        let error = moved - iors.map(|ior| aside(ior, 0.3));
        assert!(error.abs().max_element() < 0.002, "{moved} at an index of {ior}");
    }
}

#[test]
fn a_thin_wall_that_reflects_nothing_changes_nothing() {
    let mut scene = edge_under(with(glass(), |m| m.specular = 0.0));
    (scene.image.size, scene.image.samples) = ([150, 70], clipless::Samples::Four);
    scene.camera.projection = Projection::Perspective { fov: 60.0 };
    // Both are off centre, and the sheet's whole outline is seen through the glass.
    for (object, (size, y)) in scene.objects.iter_mut().zip([(0.7, 0.0), (0.3, -0.01)]) {
        object.transform = Transform::scale([size; 3]).then(Transform::translate([0.0, y, -1.5]));
    }
    let through = render(&scene);
    assert!(through.pixels().contains(&[255; 4]));
    scene.objects.remove(0);
    assert!(difference(&through, &render(&scene)) <= 1);
}

#[test]
fn roughness_blurs_by_its_square_at_any_size_and_moves_nothing() {
    let spread = |roughness: f32, ior: f32| {
        let scene = edge_under(with(glass(), |m| (m.roughness, m.ior) = (roughness, ior)));
        let error = edge(&scene) - edge(&edge_under(glass()));
        assert!(error.abs().max_element() < 0.003);
        // For a Gaussian blur this is its deviation over the root of pi.
        profile(&render(&scene), 0).iter().map(|share| share * (1.0 - share)).sum::<f64>()
    };
    let (sharp, half, whole) = (spread(0.0, 1.5), spread(0.707, 1.5), spread(1.0, 1.5));
    let deviation = whole * std::f64::consts::PI.sqrt() / f64::from(SIDE);
    assert!((0.035..0.055).contains(&deviation), "{deviation}");
    assert!(sharp < 0.3 && (1.7..2.3).contains(&(whole / half)), "{sharp} {half} {whole}");
    assert!(spread(1.0, 1.0) < 0.3);
}

#[test]
fn what_is_in_front_of_glass_does_not_show_in_it() {
    let mut scene = edge_under(with(glass(), |m| (m.roughness, m.thickness) = (0.8, 0.3)));
    scene.objects[1] = sheet(unlit(Color::WHITE), [1.0, 0.01, 0.0]);
    assert!(render(&scene).pixels().iter().all(|pixel| matches!(pixel[0], 0 | 255)));
}
