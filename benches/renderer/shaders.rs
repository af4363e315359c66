//! The same textured, lit model through the same two shaders, here and in the euc crate.
//!
//! Each frame clears colour and depth, draws, and ends as 8-bit sRGB.

use std::array::from_fn;

use clipless::pipeline::{Framebuffer, Pipeline};
use clipless::{Result, Texture};
use criterion::Criterion;
use euc::Target;
use euc::buffer::Buffer2d;
use glam::Vec3;

use crate::scenes::{SIZE, sphere, texture};

#[derive(Clone, Copy)]
struct Vertex {
    position: Vec3,
    normal: Vec3,
    uv: [f32; 2],
}

struct Shaders {
    texture: Texture,
    /// euc leaves encoding to the shader, and a table is the quickest way to do it there.
    srgb: [u8; 4096],
}

impl Shaders {
    fn vertex(&self, &Vertex { position, normal, uv }: &Vertex) -> ([f32; 4], [f32; 5]) {
        let distance = 3.2 - position.z;
        let clip = [position.x * 2.75 * 9.0 / 16.0, position.y * 2.75, distance - 0.2, distance];
        (clip, [normal.x, normal.y, normal.z, uv[0], uv[1]])
    }

    /// The texture is bilinear, since euc has no derivatives to choose a mipmap by.
    fn fragment(&self, [x, y, z, u, v]: [f32; 5]) -> [f32; 4] {
        let (normal, light) = (Vec3::new(x, y, z).normalize(), Vec3::new(0.36, 0.48, 0.8));
        let gloss = (0..5)
            .fold(normal.dot((light + Vec3::Z).normalize()).max(0.0), |power, _| power * power);
        let [r, g, b, _] = self.texture.sample([u, v], [0.0; 2], [0.0; 2]);
        let color = Vec3::new(r, g, b) * (0.1 + normal.dot(light).max(0.0)) + 0.3 * gloss;
        [color.x, color.y, color.z, 1.0]
    }
}

#[derive(Clone)]
struct Attributes([f32; 5]);

impl euc::Interpolate for Attributes {
    fn lerp2(a: Self, b: Self, x: f32, y: f32) -> Self {
        Self(from_fn(|i| a.0[i] * x + b.0[i] * y))
    }

    fn lerp3(a: Self, b: Self, c: Self, x: f32, y: f32, z: f32) -> Self {
        Self(from_fn(|i| a.0[i] * x + b.0[i] * y + c.0[i] * z))
    }
}

impl euc::Pipeline for Shaders {
    type Vertex = Vertex;
    type VsOut = Attributes;
    type Pixel = [u8; 4];

    fn vert(&self, vertex: &Vertex) -> ([f32; 4], Attributes) {
        let (position, attributes) = self.vertex(vertex);
        (position, Attributes(attributes))
    }

    fn frag(&self, attributes: &Attributes) -> [u8; 4] {
        self.fragment(attributes.0)
            .map(|light| self.srgb[((light * 4095.0 + 0.5) as usize).min(4095)])
    }
}

pub fn run(criterion: &mut Criterion) -> Result<()> {
    let mesh = sphere(264)?;
    let vertex = |i: usize| Vertex {
        position: mesh.positions()[i].into(),
        normal: mesh.normals()[i].into(),
        uv: mesh.uvs()[i],
    };
    let vertices: Vec<_> = (0..mesh.positions().len()).map(vertex).collect();
    let code = |light: f64| {
        if light <= 0.0031308 { 12.92 * light } else { 1.055 * libm::pow(light, 1.0 / 2.4) - 0.055 }
    };
    let shaders = Shaders {
        texture: texture(false)?,
        srgb: from_fn(|i| (255.0 * code(i as f64 / 4095.0) + 0.5) as u8),
    };

    let pipeline = Pipeline::new(
        |vertex| shaders.vertex(vertex),
        |fragment| Some(shaders.fragment(fragment.attributes)),
    );
    let mut framebuffer = Framebuffer::new(SIZE)?;
    let mut ours = || {
        framebuffer.clear([0.0, 0.0, 0.0, 1.0]);
        pipeline
            .draw(&mut framebuffer, &vertices, mesh.triangles())
            .and_then(|()| framebuffer.image())
    };

    let soup: Vec<_> =
        mesh.triangles().as_flattened().iter().map(|&index| vertices[index as usize]).collect();
    let size = SIZE.map(|side| side as usize);
    let (mut color, mut depth) = (Buffer2d::new(size, [0; 4]), Buffer2d::new(size, 1.0));
    let mut theirs = |color: &mut Buffer2d<[u8; 4]>| {
        color.clear([0, 0, 0, 255]);
        depth.clear(1.0);
        euc::Pipeline::draw::<euc::rasterizer::Triangles<'_, _>, _>(
            &shaders,
            &soup,
            color,
            Some(&mut depth),
        );
    };

    theirs(&mut color);
    let image = ours()?;
    let is_close = |(a, b): &(&[u8; 4], &[u8; 4])| (0..4).all(|i| a[i].abs_diff(b[i]) <= 2);
    let close = image.pixels().iter().zip(color.as_ref()).filter(is_close).count();
    assert!(close * 100 > image.pixels().len() * 99, "the two draw different pictures");

    let mut group = criterion.benchmark_group("shaders");
    group.bench_function("clipless", |bencher| bencher.iter(&mut ours));
    group.bench_function("euc", |bencher| bencher.iter(|| theirs(&mut color)));
    Ok(())
}
