//! What must never change a pixel: the SIMD path, the threads, culling and banding.

use std::array::from_fn;
use std::sync::Arc;

use fastrand::Rng;

use super::draws::DrawList;
use super::{Buffers, Renderer};
use crate::color::Color;
use crate::raster::Draw;
use crate::scene::{
    Alpha, Background, Camera, Filter, Light, Map, Material, Object, Samples, Scene, Shading,
    Shape, Transform,
};
use crate::simd::SimdPath;
use crate::texture::Texture;
use crate::tiles::Image;

const SEEDS: std::ops::Range<u64> = 0..8;

fn material(rng: &mut Rng) -> Arc<Material> {
    let mut color = || Color::from([rng.f32(), rng.f32(), rng.f32(), rng.f32()]);
    let checker = Texture::checker(Color::WHITE, color()).unwrap();
    let filter = [Filter::Nearest, Filter::Trilinear, Filter::Anisotropic][rng.usize(0..3)];
    let map = Map { filter, transform: Transform::scale([3.0; 3]), ..checker.into() };
    Arc::new(Material {
        shading: [Shading::Unlit, Shading::Lambert, Shading::Phong, Shading::Pbr][rng.usize(0..4)],
        color: Color::from([rng.f32(), rng.f32(), rng.f32(), 0.8]),
        texture: rng.bool().then_some(map),
        alpha: [Alpha::Opaque, Alpha::Opaque, Alpha::Mask(0.5), Alpha::Blend][rng.usize(0..4)],
        double_sided: rng.bool(),
        transmission: rng.f32() * 2.0 - 0.5,
        thickness: (rng.f32() - 0.3).max(0.0),
        dispersion: (rng.f32() - 0.5) * 20.0,
        roughness: (rng.f32() - 0.3).max(0.0),
        ..Material::default()
    })
}

/// Shapes that cross, hide and coincide with each other, around and behind the camera.
fn jumble(seed: u64) -> Scene {
    let rng = &mut Rng::with_seed(seed);
    let shapes = [
        Shape::Cube,
        Shape::Plane,
        Shape::Sphere { segments: 24 },
        Shape::Torus { segments: 64, tube: 0.3 },
    ];
    let meshes = shapes.map(|shape| shape.mesh().unwrap());
    let mut scene =
        Scene { camera: Camera::look_at([0.3, 1.0, 5.0], [0.0; 3]), ..Scene::default() };
    scene.image.samples =
        [Samples::One, Samples::Four, Samples::Eight, Samples::Sixteen][seed as usize % 4];
    scene.image.size = [[157, 131], [83, 67], [70, 41], [43, 37]][seed as usize % 4];
    scene.image.background =
        if rng.bool() { Background::Transparent } else { scene.image.background };
    scene.camera.far = rng.bool().then_some(9.0);
    scene.lights = vec![Light::new([1.0, 2.0, 1.0, 0.0]), Light::new([0.0, 1.0, 3.0, 1.0])];
    for _ in 0..24 {
        let mut vector = |reach: f64| from_fn::<_, 3, _>(|_| (rng.f64() * 2.0 - 1.0) * reach);
        let turn =
            Transform::scale(vector(1.5)).then(Transform::rotate(vector(1.0), 70.0).unwrap());
        let transform = turn.then(Transform::translate(vector(4.0)));
        let mesh = &meshes[rng.usize(0..4)];
        for _ in 0..if rng.u8(0..5) == 0 { 2 } else { 1 } {
            scene.objects.push(Object { transform, ..Object::new(mesh.clone(), material(rng)) });
        }
    }
    let ball = &meshes[2];
    for (width, normals) in [(1.5, &[][..]), (7.0, ball.normals())] {
        let lines: Vec<_> = ball.triangles().iter().step_by(40).map(|&[a, b, _]| [a, b]).collect();
        let strokes = crate::Mesh::builder(ball.positions()).normals(normals).uvs(ball.uvs());
        let strokes = strokes.lines(lines).points(Vec::from_iter((0..300).step_by(3)));
        let transform = Transform::scale([1.0 + 5.0 * rng.f64(); 3]);
        let material = Material { width, ..Material::clone(&material(rng)) };
        scene.objects.push(Object { transform, ..Object::new(strokes.build().unwrap(), material) });
    }
    let below = Transform::translate([0.0, -2.0, 0.0]);
    scene.objects.push(Object {
        transform: below,
        ..Object::new(Shape::Ground.mesh().unwrap(), material(rng))
    });
    scene
}

fn fastest() -> Renderer {
    Renderer::with_simd(SimdPath::available()[0])
}

/// The picture, and the bits of each pass.
fn everything(renderer: &Renderer, scene: &Scene) -> (Image, Vec<u32>) {
    let frame = renderer.frame(scene).unwrap();
    let passes = frame.passes(0..u32::MAX).unwrap();
    let floats =
        passes.depth.iter().chain(passes.normals.as_flattened()).map(|value| value.to_bits());
    let ids = passes.ids.iter().chain(&passes.triangle_ids).map(|&id| id as u32);
    assert!(passes.ids.iter().any(|&id| id != passes.ids[0]), "the scene shows nothing");
    (frame.image().unwrap(), floats.chain(ids).collect())
}

#[test]
fn the_simd_path_changes_no_pixel() {
    for seed in SEEDS {
        let (scene, paths) = (jumble(seed), SimdPath::available());
        let expected = everything(&fastest(), &scene);
        for &path in &paths[1..] {
            assert!(
                everything(&Renderer::with_simd(path), &scene) == expected,
                "seed {seed} on {path}"
            );
        }
    }
}

#[test]
fn the_number_of_threads_changes_no_pixel() {
    let pools = [1, 2, 7]
        .map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for seed in SEEDS {
        let [one, two, seven] =
            pools.each_ref().map(|pool| pool.install(|| everything(&fastest(), &jumble(seed))));
        assert!(one == two && one == seven, "seed {seed}");
    }
}

#[test]
fn culling_changes_no_pixel() {
    for seed in 0..2 * SEEDS.end {
        let scene = jumble(seed);
        let frame = fastest().frame(&scene).unwrap();
        let expected = frame.image().unwrap();
        let mut pixels = vec![[0; 4]; expected.pixels().len()];
        let draws = DrawList::with(&frame.pose, |instance, transform, faces, range| {
            Some(Draw::unculled(instance.primitives(), transform, faces, range))
        });
        frame.paint(
            &draws,
            &frame.lighting,
            0..u32::MAX,
            Buffers { color: Some(&mut pixels), ..Buffers::default() },
        );
        assert!(pixels == expected.pixels(), "seed {seed}");
    }
}

#[test]
fn banding_changes_no_pixel() {
    for seed in SEEDS {
        let scene = jumble(seed);
        let (frame, mut band) = (fastest().frame(&scene).unwrap(), Image::default());
        let (mut pixels, mut depths) = (Vec::new(), Vec::new());
        for rows in [0..1, 1..1, 1..35, 35..129, 129..999] {
            frame.draw(rows.clone(), &mut band).unwrap();
            pixels.extend_from_slice(band.pixels());
            depths.extend(frame.passes(rows).unwrap().depth);
        }
        assert!(
            pixels == frame.image().unwrap().pixels()
                && depths == frame.passes(0..999).unwrap().depth,
            "seed {seed}"
        );
    }
}

#[test]
fn drawing_every_buffer_at_once_gives_what_each_has_alone() {
    for seed in SEEDS {
        let mut scene = jumble(seed);
        scene.image.ground = true;
        let frame = fastest().frame(&scene).unwrap();
        let (image, alone) = (frame.image().unwrap(), frame.passes(0..u32::MAX).unwrap());
        let (mut pixels, mut passes) = (vec![[7; 4]; image.pixels().len()], alone.clone());
        passes.depth.fill(7.0);
        passes.normals.fill([7.0; 3]);
        passes.ids.fill(7);
        passes.triangle_ids.fill(7);
        let buffers = Buffers { color: Some(&mut pixels), ..passes.buffers() };
        frame.draw_into(0..u32::MAX, buffers).unwrap();
        assert!(pixels == image.pixels() && passes == alone, "seed {seed}");
        assert!(frame.draw_into(0..1, passes.buffers()).is_err());
    }
}

/// These tests' limit on a tile's hits is low, so this many layers take several rounds.
#[test]
fn blending_in_rounds_gives_each_pixel_every_layer_in_order() {
    const LAYERS: usize = 150;
    for (samples, size) in [(Samples::One, [40, 33]), (Samples::Four, [17, 16])] {
        let rng = &mut Rng::with_seed(1);
        let mut scene = Scene::default();
        (scene.image.samples, scene.image.size) = (samples, size);
        scene.image.background = Background::Color(Color::BLACK);
        scene.camera = Camera::look_at([0.0, 0.0, 5.0], [0.0; 3]);
        let mut layers = Vec::new();
        for _ in 0..LAYERS {
            // Some are at the same depth, where the earlier is in front.
            let (z, red) = (-f32::from(rng.u8(0..100)) / 50.0, rng.f32());
            let corners = vec![[-20.0, -9.0, z], [20.0, -9.0, z], [0.0, 30.0, z]];
            let mesh = crate::Mesh::builder(corners).triangles(vec![[0, 1, 2]]).build().unwrap();
            let (shading, color) = (Shading::Unlit, Color::from([red, 1.0, 0.0, 0.02]));
            let material = Material { shading, color, alpha: Alpha::Blend, ..Material::default() };
            scene.objects.push(Object::new(mesh, material));
            layers.push((z, red));
        }
        layers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let over = |behind: [f64; 2], &(_, red): &(f32, f32)| {
            [0.02 * f64::from(red) + 0.98 * behind[0], 0.02 + 0.98 * behind[1]]
        };
        let light = layers.iter().rev().fold([0.0; 2], over);
        let [red, green] =
            light.map(|light| (crate::color::srgb_from_linear(light) * 255.0).round() as u8);
        let image = fastest().render(&scene).unwrap();
        assert!(image.pixels().iter().all(|&pixel| pixel == [red, green, 0, 255]), "{samples:?}");
    }
}
