//! Finding the scenes and their goldens.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// A folder of scene files and a folder of their goldens: `NAME.toml` is drawn as `NAME.png`.
///
/// ```no_run
/// use clipless::{Renderer, golden::Suite};
///
/// let renderer = Renderer::new()?;
/// for case in Suite::find("scenes", "golden")?.cases() {
///     println!("{}: {}", case.name(), case.check(&renderer).status());
/// }
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Suite(Vec<Case>);

/// A scene file and its golden. Either may be missing.
#[derive(Clone, Debug)]
pub struct Case {
    pub(super) name: String,
    pub(super) scene: PathBuf,
    pub(super) golden: PathBuf,
}

impl Suite {
    /// Lists every `*.toml` under `scenes` and every `*.png` under `golden`, at any depth. Files and
    /// folders whose names start with a dot are left out. `golden` need not exist yet.
    ///
    /// # Errors
    ///
    /// If a folder cannot be read, there is no scene at all, or `scenes` lies within `golden`.
    pub fn find(scenes: impl AsRef<Path>, golden: impl AsRef<Path>) -> Result<Self> {
        let (scenes, golden) = (scenes.as_ref(), golden.as_ref());
        let scene_files = scene_files(scenes)?;
        let golden_files = golden_files(golden, scenes)?;

        let mut cases = BTreeMap::new();
        for file in scene_files {
            let case = Case::new(&file, scenes, golden);
            if let Some(twin) = cases.insert(file.with_extension(""), case) {
                let error = Error::invalid(format!("two scenes are named \"{}\"", twin.name));
                return Err(error.in_file(twin.scene).with_help("rename one of them"));
            }
        }
        for file in golden_files {
            let case = Case::new(&file.with_extension("toml"), scenes, golden);
            cases.entry(file.with_extension("")).or_insert(case);
        }
        Ok(Self(cases.into_values().collect()))
    }

    /// One case for each scene and for each golden that has no scene, in the order of their names.
    pub fn cases(&self) -> &[Case] {
        &self.0
    }
}

impl Case {
    fn new(scene_file: &Path, scenes: &Path, golden: &Path) -> Self {
        let stem = scene_file.with_extension("");
        let parts: Vec<_> = stem.iter().map(OsStr::to_string_lossy).collect();
        Self {
            name: parts.join("/"),
            scene: scenes.join(scene_file),
            golden: golden.join(scene_file.with_extension("png")),
        }
    }

    /// The scene's path within its folder, with `/` between the parts and no extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where the scene file is, or would be.
    pub fn scene(&self) -> &Path {
        &self.scene
    }

    /// Where the golden is, or would be.
    pub fn golden(&self) -> &Path {
        &self.golden
    }
}

fn scene_files(scenes: &Path) -> Result<Vec<PathBuf>> {
    if scenes.is_file() {
        let error = Error::invalid("the scenes must be a folder").in_file(scenes);
        return Err(error.with_help("name the folder, and pick scenes in it with a filter"));
    }
    let files = files_under(scenes, |extension| extension.eq_ignore_ascii_case("toml"))?;
    if files.is_empty() {
        let help =
            "a scene is a .toml file; to test a model, name it in one as an [[object]]'s `file`";
        return Err(Error::invalid("there are no scenes").in_file(scenes).with_help(help));
    }
    Ok(files)
}

fn golden_files(golden: &Path, scenes: &Path) -> Result<Vec<PathBuf>> {
    if !golden.exists() {
        return Ok(Vec::new());
    }
    // The scenes' textures would be taken for goldens, and be overwritten or deleted.
    if resolved(scenes)?.starts_with(resolved(golden)?) {
        let error = Error::invalid("the scenes lie in the folder of goldens").in_file(golden);
        return Err(error.with_help("give the goldens a folder of their own"));
    }
    files_under(golden, |extension| extension == "png")
}

fn resolved(folder: &Path) -> Result<PathBuf> {
    folder.canonicalize().map_err(|cause| Error::folder_io("read", folder, &cause))
}

/// The paths, from `root`, of the files under it that have a wanted extension.
fn files_under(root: &Path, is_wanted: fn(&OsStr) -> bool) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    walk(root, Path::new(""), &[], &mut files)?;
    files.retain(|file| file.extension().is_some_and(is_wanted));
    Ok(files)
}

/// Follows symbolic links, except one that leads back into a folder that it is in.
fn walk(folder: &Path, prefix: &Path, above: &[&Path], files: &mut Vec<PathBuf>) -> Result<()> {
    let place = resolved(folder)?;
    if above.contains(&place.as_path()) {
        return Ok(());
    }
    let above = [above, &[&place]].concat();
    let unreadable = |cause| Error::folder_io("read", folder, &cause);
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let name = entry.map_err(unreadable)?.file_name();
        let path = folder.join(&name);
        match name.as_encoded_bytes() {
            [b'.', ..] => {}
            _ if path.is_dir() => walk(&path, &prefix.join(name), &above, files)?,
            _ => files.push(prefix.join(name)),
        }
    }
    Ok(())
}
