//! Finding the scenes and their goldens.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use super::model::is_model;
use crate::error::{Error, Result};

/// A folder of scene files or of models, and a folder of their goldens.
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

/// A scene file or a model, and its golden. Either may be missing.
#[derive(Clone, Debug)]
pub struct Case {
    pub(super) name: String,
    pub(super) scene: PathBuf,
    pub(super) golden: PathBuf,
    /// Where a model's record is, or would be. A scene file has none.
    pub(super) record: Option<PathBuf>,
}

impl Suite {
    /// Lists every `*.toml` under `scenes` and every `*.png` under `golden`, at any depth: `NAME.toml`
    /// is drawn as `NAME.png`. Files and folders whose names start with a dot are left out, and so
    /// are the goldens of [models](Self::find_models). `golden` need not exist yet.
    ///
    /// # Errors
    ///
    /// If a folder cannot be read, there is no scene at all, or `scenes` lies within `golden`.
    pub fn find(scenes: impl AsRef<Path>, golden: impl AsRef<Path>) -> Result<Self> {
        let (scenes, golden) = (scenes.as_ref(), golden.as_ref());
        let is_scene =
            |file: &Path| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"));
        let help = "a scene is a .toml file; `clipless test --models` tests models";
        let scene_files = subjects(scenes, "scenes", is_scene, help)?;
        let golden_files = golden_files(golden, scenes, "png")?;

        let mut cases = BTreeMap::new();
        for file in scene_files {
            let case = Case::new(&file, scenes, golden);
            if let Some(twin) = cases.insert(file.with_extension(""), case) {
                let error = Error::invalid(format!("two scenes are named \"{}\"", twin.name));
                return Err(error.in_file(twin.scene).with_help("rename one of them"));
            }
        }
        let is_sheet = |file: &Path| {
            is_model(&file.with_extension("")) && golden.join(file.with_extension("json")).exists()
        };
        for file in golden_files.into_iter().filter(|file| !is_sheet(file)) {
            let case = Case::new(&file.with_extension("toml"), scenes, golden);
            cases.entry(file.with_extension("")).or_insert(case);
        }
        Ok(Self(cases.into_values().collect()))
    }

    /// As [`find`](Self::find), for every file under `models` with the extension of a model.
    ///
    /// The goldens of `chair.glb` are `chair.glb.png`, a sheet of pictures from each side and of
    /// each variant, scene and animation, and `chair.glb.json`, a record of its bounds, counts,
    /// materials, animations and warnings.
    ///
    /// # Errors
    ///
    /// If a folder cannot be read, there is no model at all, or `models` lies within `golden`.
    pub fn find_models(models: impl AsRef<Path>, golden: impl AsRef<Path>) -> Result<Self> {
        let (models, golden) = (models.as_ref(), golden.as_ref());
        let help = "a model is known by its extension, such as .glb, .obj or .stl";
        let mut files = BTreeSet::from_iter(subjects(models, "models", is_model, help)?);
        let records = golden_files(golden, models, "json")?;
        files.extend(records.iter().map(|file| file.with_extension("")).filter(|it| is_model(it)));
        Ok(Self(files.iter().map(|file| Case::of_model(file, models, golden)).collect()))
    }

    /// One case for each scene or model and for each golden that has none, in the order of their names.
    pub fn cases(&self) -> &[Case] {
        &self.0
    }
}

impl Case {
    fn new(scene_file: &Path, scenes: &Path, golden: &Path) -> Self {
        Self {
            name: name_of(&scene_file.with_extension("")),
            scene: scenes.join(scene_file),
            golden: golden.join(scene_file.with_extension("png")),
            record: None,
        }
    }

    /// A model keeps its extension, since one is often there in several formats.
    fn of_model(file: &Path, models: &Path, golden: &Path) -> Self {
        let beside = |extension: &str| {
            let mut path = golden.join(file).into_os_string();
            path.push(extension);
            PathBuf::from(path)
        };
        Self {
            name: name_of(file),
            scene: models.join(file),
            golden: beside(".png"),
            record: Some(beside(".json")),
        }
    }

    /// The golden, and a model's record.
    pub(super) fn approved_files(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&*self.golden).chain(self.record.as_deref())
    }

    /// The path within its folder, with `/` between the parts. Only a model's has its extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where the scene file or the model is, or would be.
    pub fn scene(&self) -> &Path {
        &self.scene
    }

    /// Where the golden is, or would be.
    pub fn golden(&self) -> &Path {
        &self.golden
    }
}

fn name_of(path: &Path) -> String {
    path.iter().map(OsStr::to_string_lossy).collect::<Vec<_>>().join("/")
}

/// The files that are to be tested, which messages call `what`. `help` says what they look like.
fn subjects(
    folder: &Path,
    what: &str,
    is_wanted: fn(&Path) -> bool,
    help: &str,
) -> Result<Vec<PathBuf>> {
    if folder.is_file() {
        let error = Error::invalid(format!("the {what} must be a folder")).in_file(folder);
        return Err(
            error.with_help(format!("name the folder, and pick {what} in it with a filter"))
        );
    }
    let files = files_under(folder, is_wanted)?;
    if files.is_empty() {
        return Err(Error::invalid(format!("there are no {what}")).in_file(folder).with_help(help));
    }
    Ok(files)
}

fn golden_files(golden: &Path, scenes: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    if !golden.exists() {
        return Ok(Vec::new());
    }
    // The scenes' textures would be taken for goldens, and be overwritten or deleted.
    if resolved(scenes)?.starts_with(resolved(golden)?) {
        let error = Error::invalid("the scenes lie in the folder of goldens").in_file(golden);
        return Err(error.with_help("give the goldens a folder of their own"));
    }
    files_under(golden, |file| file.extension().is_some_and(|it| it == extension))
}

fn resolved(folder: &Path) -> Result<PathBuf> {
    folder.canonicalize().map_err(|cause| Error::folder_io("read", folder, &cause))
}

/// The paths, from `root`, of the files under it that are wanted.
fn files_under(root: &Path, is_wanted: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    walk(root, Path::new(""), &[], &mut files)?;
    files.retain(|file| is_wanted(file));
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
