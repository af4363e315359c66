use clipless::{Color, Light, Material, Object, Renderer, Scene, Shape, Spot, Transform};

use crate::{assert_near, scene};

const CAR: &str = "
    [[object]]
    name = 'seat'
    parent = 'car'
    shape = 'cube'
    transform = [{ translate = [0, 1, 2] }]
    [[object]]
    name = 'car'
    transform = [{ rotate = { axis = [0, 1, 0], degrees = 90 } }, { translate = [10, 0, 0] }]
";

#[test]
fn a_child_moves_with_a_parent_that_comes_later() {
    assert_eq!(scene(CAR).bounds().unwrap(), Some([[11.0, 0.0, -1.0], [13.0, 2.0, 1.0]]));
}

#[test]
fn a_camera_rides_in_its_parent() {
    let text = format!("{CAR}[camera]\nparent = 'seat'\neye = [0, 1, 0]\ntarget = [0, 1, 1]");
    let camera = scene(&text).world_camera().unwrap();
    assert_eq!((camera.eye, camera.target), ([12.0, 2.0, 0.0, 1.0], [13.0, 2.0, 0.0]));
}

#[test]
fn a_copy_brings_all_that_its_original_carries() {
    let scene = scene(&format!("{CAR}[[object]]\ncopy = 'car'\ntransform = [{{ scale = 2 }}]"));
    assert_eq!(scene.triangle_count(), 24);
    assert_eq!(scene.bounds().unwrap(), Some([[11.0, 0.0, -2.0], [26.0, 4.0, 2.0]]));
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    const LINKS: usize = 50_000;
    let mut scene = Scene::default();
    for index in 1..=LINKS {
        let mut link = Object::default();
        link.parent = (index < LINKS).then_some(index);
        link.transform = Transform::translate([1.0, 0.0, 0.0]);
        scene.objects.push(link);
    }
    let end = scene.world_transforms().unwrap()[0].point([0.0; 3]).unwrap();
    assert_near(end, [LINKS as f64, 0.0, 0.0], 0.0);
}

#[test]
fn a_grafted_model_keeps_its_own_hierarchy() {
    let mut garage = scene("[[object]]\ntransform = [{ translate = [0, 100, 0] }]");
    garage.graft(&scene(&format!("{CAR}[[light]]\nparent = 'car'\nposition = [0, 1, 0]")), Some(0));
    assert_eq!(garage.bounds().unwrap(), Some([[11.0, 100.0, -1.0], [13.0, 102.0, 1.0]]));
    assert_eq!(garage.objects[garage.lights[0].parent.unwrap()].name, "car");
}

#[test]
fn a_scene_built_by_hand_is_checked_before_it_is_drawn() {
    fn paint(scene: &mut Scene, change: fn(&mut Material)) {
        change(std::sync::Arc::make_mut(&mut scene.objects[0].parts[0].material));
    }
    type Fault = fn(&mut Scene);
    let faults: [(Fault, &str); 13] = [
        (|scene| scene.objects[0].parent = Some(0), "its own ancestor"),
        (|scene| scene.objects[0].parent = Some(7), "does not exist"),
        (|scene| scene.lights[0].parent = Some(7), "does not exist"),
        (|scene| scene.objects[0].transform = Transform::scale([f64::NAN; 3]), "not finite"),
        (|scene| scene.image.size = [0, 4], "no pixels"),
        (|scene| scene.image.size = [4, 1 << 20], "limit"),
        (|scene| scene.image.exposure = f32::NAN, "exposure"),
        (|scene| scene.time = Some(f64::NAN), "time"),
        (|scene| scene.lights[0].position = [0.0; 4], "nowhere"),
        (|scene| scene.lights[0].intensity = -1.0, "intensity"),
        (|scene| scene.lights[0].spot = Some(Spot::new([1.0; 3], 9.0, 8.0)), "inner"),
        (
            |scene| paint(scene, |material| material.color = Color::linear(f32::NAN, 0.0, 0.0)),
            "color",
        ),
        (|scene| paint(scene, |material| material.width = f32::INFINITY), "width"),
    ];
    let mut sound = Scene::default();
    sound.objects.push(Object::new(Shape::Cube.mesh().unwrap(), Material::default()));
    sound.lights.push(Light::new([1.0; 4]));
    let renderer = Renderer::new().unwrap();
    assert!(renderer.frame(&sound).is_ok());
    for (fault, cause) in faults {
        let mut scene = sound.clone();
        fault(&mut scene);
        let error = renderer.frame(&scene).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}
