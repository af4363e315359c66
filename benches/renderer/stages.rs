//! Each stage of the way from a mesh to a file, as nearly alone as the public API allows.

use clipless::{Encoding, Material, Mesh, Object, Pixels, Renderer, Result, Shading, Texture};
use criterion::{BatchSize, Criterion};

use crate::frames::draw;
use crate::scenes::{self, TEXTURE_SIDE, backdrop, material, scene, sphere, texture};

pub fn run(criterion: &mut Criterion) -> Result<()> {
    let (mut group, renderer) = (criterion.benchmark_group("stage"), Renderer::new()?);

    let (dense, noise) = (sphere(1000)?, scenes::noise());
    let fresh = || {
        let mesh = Mesh::builder(dense.positions()).triangles(dense.triangles()).build();
        scene(mesh.map(|mesh| Object::new(mesh, Material::default())))
    };
    group.bench_function("cluster 1M triangles", |bencher| {
        bencher.iter_batched_ref(
            fresh,
            |scene| renderer.frame(scene).is_ok(),
            BatchSize::PerIteration,
        );
    });
    let moved =
        || scene(dense.to_builder().build().map(|mesh| Object::new(mesh, Material::default())));
    group.bench_function("refit 1M triangles", |bencher| {
        bencher.iter_batched_ref(
            moved,
            |scene| renderer.frame(scene).is_ok(),
            BatchSize::PerIteration,
        );
    });
    group.bench_function("mipmap 1M texels", |bencher| {
        bencher.iter(|| Texture::new([TEXTURE_SIDE; 2], Pixels::Rgba8(&noise), Encoding::Srgb));
    });
    let crowd = scenes::crowd()?;
    group.bench_function("pose 10k objects", |bencher| {
        bencher.iter(|| renderer.frame(&crowd).is_ok())
    });

    draw(&mut group, "clear", &scene([]))?;
    draw(
        &mut group,
        "cover 1M triangles",
        &scene([Object::new(dense.clone(), material(Shading::Unlit, None))]),
    )?;
    for shading in [Shading::Unlit, Shading::Lambert, Shading::Phong, Shading::Pbr] {
        draw(
            &mut group,
            &format!("shade {shading:?}"),
            &scene([backdrop(material(shading, None), 0.0)?]),
        )?;
    }
    draw(
        &mut group,
        "sample a texture",
        &scene([backdrop(material(Shading::Unlit, Some(texture(false)?)), -1.0)?]),
    )?;

    let model = scene([Object::new(sphere(264)?, material(Shading::Phong, None))]);
    let frame = renderer.frame(&model)?;
    group.bench_function("passes", |bencher| bencher.iter(|| frame.passes(0..u32::MAX)));
    let image = frame.image().expect("there is memory for a picture");
    group.bench_function("encode a PNG", |bencher| {
        bencher.iter(|| image.write_png(std::io::sink()))
    });
    Ok(())
}
