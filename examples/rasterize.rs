//! The bare rasterizer: prints a triangle that has one corner behind the eye, shaded by its `w`.
//!
//! `cargo run --example rasterize`

use clipless::pipeline::{Cull, Sample, rasterize};

fn main() -> clipless::Result<()> {
    let positions: [[f32; 4]; 3] =
        [[0.0, -1.0, 0.0, -1.0], [4.0, 5.0, 0.0, 9.0], [-3.0, 1.0, 0.0, 5.0]];
    let pixels = rasterize([64, 20], &positions, &[[0, 1, 2]], Cull::None)?;

    let digit =
        |pixel: &Option<Sample>| pixel.and_then(|sample| char::from_digit(sample.w as u32, 10));
    for row in pixels.chunks(64) {
        println!("{}", row.iter().map(|pixel| digit(pixel).unwrap_or('.')).collect::<String>());
    }
    Ok(())
}
