//! Your own shaders: a lit torus, cut into rings whose stripes are antialiased by derivatives.
//!
//! `cargo run --example shaders -- OUTPUT.png`

use clipless::Shape;
use clipless::pipeline::{Cull, Framebuffer, Pipeline};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let output = std::env::args().nth(1).ok_or("usage: shaders OUTPUT.png")?;
    let torus = Shape::Torus { segments: 96, tube: 0.4 }.mesh()?;
    let vertices: Vec<usize> = (0..torus.positions().len()).collect();
    let tilt = |[x, y, z]: [f32; 3]| [x, 0.8 * y - 0.6 * z, 0.6 * y + 0.8 * z];

    let pipeline = Pipeline::new(
        |&vertex: &usize| {
            let ([x, y, z], [nx, ny, nz]) =
                (tilt(torus.positions()[vertex]), tilt(torus.normals()[vertex]));
            let ([u, v], distance) = (torus.uvs()[vertex], 4.0 - z);
            // With z = w - 0.2, everything from 0.1 away to infinity is between -w and w.
            (
                [2.4 * x, 3.2 * (y + 0.15), distance - 0.2, distance],
                [nx, ny, nz, 14.0 * u, 12.0 * v],
            )
        },
        |fragment| {
            let [nx, ny, nz, ring, stripe] = fragment.attributes;
            if ring.fract() > 0.7 {
                return None;
            }
            let blur = fragment.dx()[4].abs() + fragment.dy()[4].abs();
            let paint = (((stripe.fract() - 0.5).abs() - 0.25) / blur + 0.5).clamp(0.0, 1.0);
            let side = if fragment.is_front() { 1.0 } else { -0.4 };
            let light = 0.08 + (side * (0.7 * ny + 0.6 * nz - 0.4 * nx)).max(0.0);
            Some([0.9 * light, (0.25 + 0.6 * paint) * light, (0.05 + 0.7 * paint) * light, 1.0])
        },
    );

    let mut framebuffer = Framebuffer::new([640, 480])?;
    framebuffer.clear([0.015, 0.018, 0.022, 1.0]);
    pipeline.cull(Cull::None).draw(&mut framebuffer, &vertices, torus.triangles())?;
    Ok(framebuffer.image()?.save(output)?)
}
