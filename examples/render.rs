//! Loads a scene or a model, saves its picture, and reads a pass.
//!
//! `cargo run --example render -- INPUT OUTPUT.png`

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, input, output] = Vec::from_iter(std::env::args())
        .try_into()
        .map_err(|_| "usage: render INPUT OUTPUT.png")?;
    let scene = clipless::load(input)?.scene;
    let frame = clipless::Renderer::new()?.frame(&scene)?;
    frame.image()?.save(output)?;

    let [width, height] = frame.size();
    let middle_row = frame.passes(height / 2..height / 2 + 1)?;
    println!("the middle of the picture is {} away", middle_row.depth[width as usize / 2]);
    Ok(())
}
