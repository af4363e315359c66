//! Which of an archive's files is the model.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::unpack::has_extension;
use crate::error::{Error, ErrorKind};
use crate::formats::detect::{self, foreign};
use crate::formats::files::zip::ZipEntry;
use crate::formats::format::InputFormat;
use crate::formats::readers::xml::{self, XmlFile};
use crate::formats::sources::Sources;

/// A download often has one model in several formats. Those that keep most of its look come first,
/// and any that is not listed comes last.
const PREFERRED: [&str; 10] =
    ["glb", "gltf", "obj", "fbx", "dae", "zae", "kmz", "3mf", "ply", "stl"];
/// How many of the models that are left out the warning names.
const MOST_NAMED: usize = 5;

/// The models, the likeliest first: those outside any inner archive, then by format, then by size.
pub(super) fn candidates(archive: &Path, files: &BTreeMap<PathBuf, ZipEntry>) -> Vec<PathBuf> {
    let ranked = files.iter().filter_map(|(path, entry)| {
        let extension = detect::inner_extension(path);
        let mut models = InputFormat::recognised().filter(|format| format.is_model());
        let format = models.find(|format| format.extensions().contains(&&*extension))?;
        let inner = path.strip_prefix(archive).ok()?.iter();
        let depth = inner.filter(|step| has_extension(Path::new(step), "zip")).count();
        let rank = PREFERRED.iter().position(|&it| it == extension).unwrap_or(usize::MAX);
        Some((format.reader().is_err(), depth, rank, Reverse(entry.length), path))
    });
    let mut ranked = Vec::from_iter(ranked);
    ranked.sort();
    ranked.into_iter().map(|(.., path)| path.clone()).collect()
}

/// The files that may name the model: a ZAE archive's manifest, and a KMZ archive's first KML file.
pub(super) fn manifests(files: &BTreeMap<PathBuf, ZipEntry>) -> Vec<PathBuf> {
    let manifest = files.keys().find(|path| path.ends_with("manifest.xml"));
    let kml = files.keys().filter(|path| has_extension(path, "kml"));
    manifest.into_iter().chain(kml.min_by_key(|path| path.iter().count())).cloned().collect()
}

/// The model that a manifest names. One that cannot be read names none.
fn named_in(manifest: &Path, sources: &Sources) -> Option<PathBuf> {
    let file = XmlFile::read(manifest, sources, &[]).ok()?;
    let link = match file.root().name() {
        "dae_root" => file.root(),
        _ => file.root().find("dae_root").or_else(|| file.root().find("Model")?.find("href"))?,
    };
    xml::resolve(sources, manifest, link.text().split('#').next()?).ok()
}

/// Picks one of `candidates`, which is not empty. If `wanted` names one, it is picked and `wanted`
/// is cleared; otherwise that is left for the model's own reader.
pub(super) fn choose(
    archive: &Path,
    candidates: &[PathBuf],
    manifests: &[PathBuf],
    sources: &Sources,
    wanted: &mut Option<String>,
) -> PathBuf {
    let is_wanted = |path: &&PathBuf| wanted.as_ref().is_some_and(|name| path.ends_with(name));
    if let Some(path) = candidates.iter().find(is_wanted) {
        *wanted = None;
        return path.clone();
    }
    let mut named = manifests.iter().filter_map(|manifest| named_in(manifest, sources));
    let chosen = named.find_map(|named| candidates.iter().find(|&path| *path == named));
    let chosen = chosen.unwrap_or(&candidates[0]);
    let others = candidates.iter().filter(|&path| path != chosen);
    let mut names = Vec::from_iter(others.take(MOST_NAMED).map(|path| quoted(archive, path)));
    if candidates.len() > MOST_NAMED + 1 {
        names.push(format!("{} more", candidates.len() - 1 - MOST_NAMED));
    }
    if !names.is_empty() {
        let (count, chosen, names) = (candidates.len(), quoted(archive, chosen), names.join(", "));
        let message = format!("the archive holds {count} models: {chosen} is drawn, not {names}");
        let help = "choose one by its name, with `--scene` or a scene file's `scene`";
        sources.warn(Error::invalid(message).with_help(help).in_file(archive));
    }
    chosen.clone()
}

/// The error for an archive with no model, which names one in a foreign format if there is any.
pub(super) fn no_model(archive: &Path, files: &[PathBuf]) -> Error {
    let foreign = files
        .iter()
        .find_map(|path| Some(foreign::model_error(&detect::inner_extension(path))?.in_file(path)));
    // An archive with any other name may be in a foreign format itself, which its caller will say.
    foreign.filter(|_| has_extension(archive, "zip")).unwrap_or_else(|| {
        let models = InputFormat::model_extensions();
        Error::new(ErrorKind::Unsupported, "the archive holds no model")
            .with_help(format!("clipless reads models as {models}"))
    })
}

fn quoted(archive: &Path, path: &Path) -> String {
    format!("\"{}\"", path.strip_prefix(archive).unwrap_or(path).display())
}
