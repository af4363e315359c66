//! What the fuzz targets share: a scratch folder, and a load through the public API.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// Holds a copy of every seed, so that an input's references to other files lead somewhere.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    // With one thread, an input always takes the same path.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let folder = std::env::temp_dir().join(format!("clipless-fuzz-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/readers/seeds");
    for seed in seeds.read_dir().unwrap().flatten() {
        fs::copy(seed.path(), folder.join(seed.file_name())).unwrap();
    }
    folder
});

/// Writes `bytes` as the file `name`, and loads `input`. Any answer will do but a panic or a hang.
pub fn load(name: &str, bytes: &[u8], input: &str) {
    fs::write(FOLDER.join(name), bytes).unwrap();
    let mut options = clipless::LoadOptions::default();
    options.root = Some(FOLDER.clone());
    let messages = match options.load(FOLDER.join(input)) {
        Ok(mut loaded) => {
            loaded.scene.time = Some(loaded.scene.duration() / 2.0);
            let fault = loaded.scene.bounds().err().map(|error| error.to_string());
            loaded.warnings.iter().map(ToString::to_string).chain(fault).collect()
        }
        Err(error) => vec![error.to_string()],
    };
    assert!(!messages.concat().contains(|code: char| code.is_control() && code != '\n'));
}
