//! The contact shadow on the invisible ground.

use clipless::{Background, Camera, Color, Image, Renderer, Scene, Shape, Side};

use crate::stage::*;

/// A shape that stands at y = 3, on a transparent background, in a plan of its surroundings.
fn standing(model: Shape) -> Scene {
    let mut scene = plan(SUN, 9.0);
    (scene.image.background, scene.image.ground) = (Background::Transparent, true);
    scene.lights[0].shadows = false;
    scene.objects = vec![shape(model, [0.75; 3], [0.0, 3.75, 0.0])];
    scene
}

fn without_ground(scene: &Scene) -> Scene {
    let mut scene = scene.clone();
    scene.image.ground = false;
    scene
}

fn alphas_from_the_middle(image: &Image) -> Vec<u8> {
    (SIDE / 2..SIDE).map(|x| image.pixel(x, SIDE / 2).unwrap()[3]).collect()
}

#[test]
fn it_is_black_darkest_at_the_contact_and_fades_to_nothing() {
    let mut scene = standing(Shape::Sphere { segments: 32 });
    // Only the ground is left in sight.
    scene.camera.near = Some(6.998);
    let image = render(&scene);
    let alphas = &alphas_from_the_middle(&image)[2..];
    assert!(alphas[0] > 200 && alphas[alphas.len() - 8] == 0, "{alphas:?}");
    assert!(
        alphas.windows(2).all(|pair| pair[0] >= pair[1] && pair[0] - pair[1] < 24),
        "{alphas:?}"
    );
    assert!(image.pixels().iter().all(|pixel| pixel[3] == 255 || pixel[..3] == [0; 3]));
}

#[test]
fn it_lies_under_the_parts_that_are_low() {
    let mut scene = standing(Shape::Cube);
    scene.objects =
        [[-0.8, 3.3, 0.5], [0.8, 4.5, -0.5]].map(|at| shape(Shape::Cube, [0.3; 3], at)).into();
    let image = render(&scene);
    // Just to the right of each cube, at 24 pixels a unit.
    let [low, high] = [(36, 60), (75, 36)].map(|(x, y)| image.pixel(x, y).unwrap()[3]);
    assert!(low > 100 && high < 30, "{low} and {high}");
}

#[test]
fn it_does_not_show_from_below() {
    let mut scene = standing(Shape::Cube);
    scene.camera = Camera::look_at([3.0, 1.0, 4.0], [0.0, 3.0, 0.0]);
    assert!(render(&scene) == render(&without_ground(&scene)));
}

#[test]
fn the_default_framing_does_not_cut_it_off() {
    let mut scene = standing(Shape::Cube);
    scene.camera = Camera::default();
    scene.fit_camera(Side::ThreeQuarter).unwrap();
    let image = render(&scene);
    let border = (0..SIDE).flat_map(|at| [(at, SIDE - 1), (0, at), (SIDE - 1, at)]);
    assert!(border.map(|(x, y)| image.pixel(x, y).unwrap()[3]).all(|alpha| alpha <= 6));
    assert!(image.pixels().iter().filter(|pixel| (20..255).contains(&pixel[3])).count() > 200);
}

#[test]
fn it_leaves_the_model_its_bounds_and_its_passes_alone() {
    let mut scene = standing(Shape::Cube);
    scene.image.wireframe = Some(Color::WHITE);
    let bare = without_ground(&scene);
    assert_eq!(scene.bounds().unwrap(), bare.bounds().unwrap());
    let passes = |scene| Renderer::new().unwrap().frame(scene).unwrap().passes(0..SIDE).unwrap();
    assert_eq!(passes(&scene).ids, passes(&bare).ids);
    assert_eq!(passes(&scene).depth, passes(&bare).depth);
    for (with, without) in render(&scene).pixels().iter().zip(render(&bare).pixels()) {
        assert!(if without[3] == 255 { with == without } else { with[..3] == [0; 3] });
    }
}

#[test]
fn it_darkens_a_floor_of_the_scenes_own_only_around_the_model() {
    let mut scene = standing(Shape::Cube);
    scene.objects.push(shape(Shape::Plane, [50.0; 3], [0.0, 3.0, 0.0]));
    let shade = |scene: &Scene, x| render(scene).pixel(x, SIDE / 2).unwrap()[0];
    let bare = without_ground(&scene);
    assert!(shade(&scene, 67) + 30 < shade(&bare, 67));
    assert_eq!(shade(&scene, 95), shade(&bare, 95));
}

#[test]
fn a_scene_with_nothing_to_stand_on_it_has_none() {
    for objects in [vec![], vec![shape(Shape::Ground, [1.0; 3], [0.0; 3])]] {
        let mut scene = standing(Shape::Cube);
        scene.objects = objects;
        assert!(render(&scene) == render(&without_ground(&scene)));
    }
}
