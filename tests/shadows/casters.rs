//! What casts a shadow, and what does not.

use clipless::{
    Alpha, Color, Filter, Map, Material, Mesh, Object, Shading, Shape, Texture, Transform,
};

use crate::stage::*;

/// The area of the shadow that the sun casts of something out of the camera's sight.
fn area(object: Object) -> f64 {
    let mut scene = plan(SUN, 0.5);
    scene.objects.push(object);
    shadow_in_plan(&scene).0
}

#[test]
fn a_single_sided_surface_blocks_light_from_either_side() {
    for degrees in [0.0, 180.0] {
        let mut object = awning(Material::default());
        object.transform =
            Transform::rotate([1.0, 0.0, 0.0], degrees).unwrap().then(object.transform);
        assert!((area(object) - 1.0).abs() < 0.02);
    }
}

#[test]
fn a_caster_far_outside_the_view_counts() {
    let object = shape(Shape::Plane, [0.5; 3], [-500.0, 1000.0, -250.0]);
    assert!((area(object) - 1.0).abs() < 0.02);
}

#[test]
fn a_cut_out_casts_its_shape() {
    let mut map =
        Map::from(Texture::checker(Color::WHITE, Color::from([1.0, 1.0, 1.0, 0.0])).unwrap());
    map.filter = Filter::Nearest;
    let mut material = Material::default();
    (material.texture, material.alpha) = (Some(map), Alpha::Mask(0.5));
    let mut scene = plan(SUN, 0.5);
    scene.objects.push(awning(material));
    let shares = shares(&scene);
    // The shadow's middle is at pixel (60, 54), and the texture's v runs up the picture.
    let at = |x: usize, y: usize| shares[y * SIDE as usize + x];
    assert_eq!([at(54, 60), at(66, 48), at(54, 48), at(66, 60)], [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_blended_surface_casts_a_shadow_if_it_is_half_opaque() {
    for (opacity, expected) in [(0.4, 0.0), (0.6, 1.0)] {
        let mut material = Material::default();
        (material.color.a, material.alpha) = (opacity, Alpha::Blend);
        assert!((area(awning(material)) - expected).abs() < 0.02);
    }
}

#[test]
fn strokes_decals_and_the_sky_cast_nothing() {
    let mut decal = awning(Material::default());
    decal.decal = true;
    let mut thick = Material::default();
    thick.width = 8.0;
    let line = Mesh::builder([[-1.0, 1.0, 0.0], [1.0, 1.0, 0.0]]).lines([[0, 1]]).build().unwrap();
    let sky = shape(Shape::Sky { colors: vec![Color::WHITE] }, [1.0; 3], [0.0; 3]);
    for object in [decal, Object::new(line, thick), sky] {
        assert_eq!(area(object), 0.0);
    }
}

#[test]
fn the_infinite_ground_hides_a_light_that_is_under_it() {
    for light in [[0.2, -1.0, 1.0, 0.0], [0.0, -3.0, 5.0, 1.0]] {
        let mut scene = stage(light, [0.0, 1.0, 6.0]);
        scene.objects.push(shape(Shape::Cube, [0.5; 3], [0.0, 1.0, 0.0]));
        let shares = shares(&scene);
        // The background is the same either way.
        assert!(shares.iter().all(|&share| share == 0.0 || share == 1.0 || share.is_nan()));
        assert_eq!(shares[(30 * SIDE + SIDE / 2) as usize], 0.0);
    }
}

#[test]
fn every_lit_material_takes_shadows() {
    for shading in [Shading::Lambert, Shading::Phong, Shading::Pbr] {
        let (mut scene, mut floor) = (plan(SUN, 0.5), Material::default());
        floor.shading = shading;
        scene.lights[0].intensity = 0.4;
        scene.objects[0].parts[0].material = floor.into();
        scene.objects.push(awning(Material::default()));
        assert!((shadow_in_plan(&scene).0 - 1.0).abs() < 0.02, "{shading:?}");
    }
}

#[test]
fn the_pictures_setting_turns_on_every_lights_shadows() {
    let mut scene = plan(SUN, 0.5);
    scene.objects.push(awning(Material::default()));
    let expected = render(&scene);
    (scene.lights[0].shadows, scene.image.shadows) = (false, true);
    assert!(render(&scene) == expected);
}

#[test]
fn glass_casts_a_shadow_only_where_it_stops_half_of_the_light() {
    let mut half = Map::from(Texture::checker(Color::WHITE, Color::BLACK).unwrap());
    half.filter = Filter::Nearest;
    for (transmission, metallic, map, expected) in [
        (1.0, 0.0, None, 0.0),
        (0.4, 0.0, None, 1.0),
        (1.0, 0.6, None, 1.0),
        (1.0, 0.0, Some(half), 0.5),
    ] {
        let mut glass = Material::default();
        (glass.shading, glass.metallic) = (Shading::Pbr, metallic);
        (glass.transmission, glass.transmission_map) = (transmission, map);
        assert!((area(awning(glass)) - expected).abs() < 0.02);
    }
}
