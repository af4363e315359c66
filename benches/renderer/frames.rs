//! Whole frames, from a loaded scene to 8-bit pixels.

use clipless::{Alpha, Image, Material, Mesh, Object, Renderer, Result, Samples, Scene, Shading};
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion};

use crate::scenes::{self, backdrop, material, scene, sphere, texture};

pub fn run(criterion: &mut Criterion) -> Result<()> {
    let mut group = criterion.benchmark_group("frame");
    let ball = |segments, shading| {
        Ok::<_, clipless::Error>(scene([Object::new(sphere(segments)?, material(shading, None))]))
    };
    draw(&mut group, "2M triangles", &ball(1414, Shading::Lambert)?)?;
    let mut model = ball(264, Shading::Phong)?;
    for samples in [Samples::One, Samples::Four, Samples::Sixteen] {
        model.image.samples = samples;
        draw(&mut group, &format!("70k triangles, {} samples", samples as u32), &model)?;
    }
    let mut crowd = scenes::crowd()?;
    draw(&mut group, "10k objects", &crowd)?;
    crowd.lights[0].shadows = true;
    draw(&mut group, "10k objects, with shadows", &crowd)?;

    let dense = sphere(1414)?;
    let vertices = dense.positions().len() as u32;
    let strokes = |mesh| scene([Object::new(mesh, Material::default())]);
    let cloud = Mesh::builder(dense.positions()).points(Vec::from_iter(0..vertices));
    draw(&mut group, "1M points", &strokes(cloud.build()?))?;
    let edges: Vec<_> = dense.triangles().iter().step_by(2).map(|&[a, b, _]| [a, b]).collect();
    draw(&mut group, "1M lines", &strokes(Mesh::builder(dense.positions()).lines(edges).build()?))?;
    for (name, alpha) in [("8 blended layers", Alpha::Blend), ("8 masked layers", Alpha::Mask(0.5))]
    {
        let mut haze = material(Shading::Unlit, Some(texture(true)?));
        haze.alpha = alpha;
        let layers = (0..8).map(|layer| backdrop(haze.clone(), 0.1 * f64::from(layer)));
        draw(&mut group, name, &scene(layers.collect::<Result<Vec<_>>>()?))?;
    }
    Ok(())
}

pub fn draw(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, scene: &Scene) -> Result<()> {
    let (renderer, mut image) = (Renderer::new()?, Image::default());
    renderer.frame(scene)?;
    group.bench_function(name, |bencher| {
        bencher
            .iter(|| renderer.frame(scene).and_then(|frame| frame.draw(0..u32::MAX, &mut image)));
    });
    Ok(())
}
