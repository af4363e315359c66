//! The built-in lighting.

use clipless::{Camera, Environment, Light};
use glam::DVec3;

use crate::rig::{ball, difference, pbr, render};

#[test]
fn a_scene_with_no_lighting_gets_the_studio_and_nothing_more() {
    let mut scene = ball(pbr(0.6, 0.5, 0.3));
    let unlisted = render(&scene);
    scene.environment = Some(Environment::studio());
    assert_eq!(render(&scene).pixels(), unlisted.pixels());
}

#[test]
fn a_scene_that_lists_a_light_gets_no_studio() {
    let mut scene = ball(pbr(0.6, 0.5, 0.3));
    scene.lights.push(Light::new([0.0, 0.0, -1.0, 0.0]));
    assert_eq!(render(&scene).pixel(20, 20), Some([0, 0, 0, 255]));
}

#[test]
fn the_studio_follows_the_camera() {
    let mut scene = ball(pbr(0.6, 1.0, 0.4));
    let front = render(&scene);
    // A quarter turn takes the ball's mesh onto itself.
    scene.camera = Camera::look_at(DVec3::X * 3.3, [0.0; 3]);
    assert!(difference(&render(&scene), &front) <= 1);

    let mut fixed = Environment::studio();
    fixed.follows_camera = false;
    scene.environment = Some(fixed);
    assert!(difference(&render(&scene), &front) > 50);
}
