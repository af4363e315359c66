//! The pixels depend on the scene alone, whatever its numbers.

use clipless::{Image, Projection, Renderer, Scene, Shape, SimdPath};

use crate::stage::*;

fn still_life(lamp: [f64; 4]) -> Scene {
    let mut scene = stage(LAMP, [2.0, 2.0, 4.0]);
    scene.image.size = [136, 40];
    scene.lights[0].intensity = 6.0;
    scene.lights[0].position = lamp;
    scene.lights.extend(stage(SUN, [1.0; 3]).lights);
    scene.lights[1].intensity = 0.4;
    scene.objects.push(shape(Shape::Torus { segments: 12, tube: 0.4 }, [1.0; 3], [0.0, 0.4, 0.0]));
    scene.objects.push(shape(Shape::Cube, [0.3, 1.0, 0.3], [0.0; 3]));
    scene
}

#[test]
fn a_light_at_another_scale_or_sign_gives_the_same_picture() {
    let expected = render(&still_life(LAMP));
    assert!(expected != unshadowed(&still_life(LAMP)));
    for factor in [2.0, -1.0, -0.125] {
        assert!(render(&still_life(LAMP.map(|value| value * factor))) == expected);
    }
}

#[test]
fn paths_threads_and_bands_change_no_pixel() {
    let mut scene = still_life(LAMP);
    scene.image.ground = true;
    let expected = render(&scene);
    for (simd, threads) in SimdPath::available().into_iter().zip([1, 5, 2, 3]) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let frame = pool.install(|| Renderer::with_simd(simd).frame(&scene)).unwrap();
        for rows in [13..40, 0..13] {
            let mut band = Image::default();
            pool.install(|| frame.draw(rows.clone(), &mut band).unwrap());
            let first = (rows.start * scene.image.size[0]) as usize;
            assert!(expected.pixels()[first..].starts_with(band.pixels()), "{simd}, {rows:?}");
        }
    }
}

#[test]
fn extreme_scenes_draw_without_a_panic() {
    for scale in [1e-200, 1e-30, 1e25, 1e200] {
        for light in [SUN, [0.0, 0.0, 0.0, 1.0], [scale, scale, 0.0, 1.0]] {
            let mut scene = stage(light, [2.0, 2.0, 4.0]);
            (scene.image.size, scene.lights[0].intensity) = ([8, 8], 1.0);
            scene.image.ground = light == SUN;
            scene.objects.push(shape(Shape::Cube, [scale, 1.0, scale], [0.0; 3]));
            scene.objects.push(quad([[f32::NAN; 3], [1.0; 3], [0.0; 3], [f32::MAX; 3]]));
            if light[0] == 0.0 {
                scene.camera.projection = Projection::Clip;
            }
            assert_eq!(render(&scene).size(), [8, 8]);
        }
    }
}
