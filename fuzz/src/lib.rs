//! What the fuzz targets share: a load from memory through the public API, and a tiny drawing.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use clipless::{LoadOptions, Renderer, Result, Scene};

/// Not a whole number of blocks, so that the picture's edges are tried too.
const SIZE: [u32; 2] = [9, 7];
/// A few bytes can ask for millions of triangles, and drawing them would pass for a hang.
const MOST_TRIANGLES: u64 = 50_000;

/// Has every seed as a companion, so that an input's references to other files lead somewhere.
static OPTIONS: LazyLock<LoadOptions> = LazyLock::new(|| {
    // With one thread, an input always takes the same path.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let mut options = LoadOptions::default();
    let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/readers/seeds");
    for seed in seeds.read_dir().unwrap().flatten() {
        options.companions.insert(seed.file_name().into(), fs::read(seed.path()).unwrap().into());
    }
    options
});

/// Takes `bytes` as the file `name`, then loads and draws `input`, which is that file or a seed
/// that refers to it. Any answer will do but a panic or a hang.
pub fn load(name: &str, bytes: &[u8], input: &str) {
    let mut options = OPTIONS.clone();
    options.companions.insert(name.into(), bytes.into());
    let messages = match options.load_bytes(input, &*options.companions[Path::new(input)]) {
        Ok(loaded) => {
            let fault = draw(loaded.scene).err().map(|error| error.to_string());
            loaded.warnings.iter().map(ToString::to_string).chain(fault).collect()
        }
        Err(error) => vec![error.to_string()],
    };
    assert!(!messages.concat().contains(|code: char| code.is_control() && code != '\n'));
}

/// Draws the picture and its passes, halfway through any animation.
fn draw(mut scene: Scene) -> Result<()> {
    (scene.time, scene.image.size) = (Some(scene.duration() / 2.0), SIZE);
    scene.bounds()?;
    if scene.triangle_count() <= MOST_TRIANGLES {
        let frame = Renderer::new()?.frame(&scene)?;
        frame.image()?;
        frame.passes(0..SIZE[1])?;
    }
    Ok(())
}
