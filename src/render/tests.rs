//! What must never change a pixel: the SIMD path, the threads, culling and banding.

use std::array::from_fn;
use std::sync::Arc;

use fastrand::Rng;

use super::Renderer;
use super::draws::DrawList;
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
        let (frame, mut image) = (fastest().frame(&scene).unwrap(), Image::default());
        let draws = DrawList::with(&frame.pose, |instance, transform, faces, range| {
            Some(Draw::unculled(instance.mesh.clusters(), transform, faces, range))
        });
        frame.paint(&draws, 0..u32::MAX, &mut image).unwrap();
        assert!(image == frame.image().unwrap(), "seed {seed}");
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
