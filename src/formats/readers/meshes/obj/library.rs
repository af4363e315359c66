//! Finding the MTL libraries of an OBJ file, and the materials that it names in them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::material::MtlPlan;
use super::mtl::{Definition, MtlFile};
use super::outline::{Name, Outline};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::assemble::clay;
use crate::formats::readers::meshes::maps::{self, Recipe};
use crate::formats::readers::meshes::words::{Locator, quote};
use crate::formats::sources::Sources;
use crate::scene::Material;

/// The MTL files of the OBJ file at `path`.
pub(super) struct Libraries<'a> {
    path: &'a Path,
    locator: Locator<'a>,
    sources: &'a Sources,
    found: Vec<MtlFile>,
    /// Whether every library that the file names was found.
    is_complete: bool,
}

impl<'a> Libraries<'a> {
    pub fn read(
        outline: &Outline,
        path: &'a Path,
        text: &'a str,
        sources: &'a Sources,
    ) -> Result<Self> {
        let locator = Locator::new(text);
        let (paths, is_complete) = find_libraries(outline, path, &locator, sources)?;
        let found = paths.into_iter().filter_map(|path| MtlFile::read(path, sources)).collect();
        Ok(Self { path, locator, sources, found, is_complete })
    }

    /// The pixels that [`Self::materials`] would decode.
    pub fn texels(&self, outline: &Outline) -> Result<u64> {
        maps::texels(&recipes(&self.plans(outline)?), self.sources)
    }

    /// The material for each that `outline` uses. `colored` is whether the vertices have colours.
    pub fn materials(self, outline: &Outline, colored: bool) -> Result<Vec<Arc<Material>>> {
        let plans = self.plans(outline)?;
        let textures = maps::load(recipes(&plans), self.sources)?;
        let plain = Arc::new(clay(colored));
        let build = |plan: MtlPlan| Arc::new(plan.build(&textures, colored));
        Ok(plans.into_iter().map(|plan| plan.map_or_else(|| plain.clone(), build)).collect())
    }

    fn plans(&self, outline: &Outline) -> Result<Vec<Option<MtlPlan<'_>>>> {
        let (index, sources) = (Index::new(&self.found), self.sources);
        let plan = |used: &Option<Name>| {
            let Some((name, offset)) = *used else { return Ok(None) };
            let found = index.get(name);
            // A missing library has had its warning. Blender writes these names for "no material".
            if found.is_none() && self.is_complete && !matches!(name, "(null)" | "None") {
                let message = format!("no library has a material named {}", quote(name));
                sources
                    .warn(self.locator.locate(Error::invalid(message), offset).in_file(self.path));
            }
            found
                .map(|(library, definition)| MtlPlan::new(library, definition, sources))
                .transpose()
        };
        outline.materials.iter().map(plan).collect()
    }
}

fn recipes(plans: &[Option<MtlPlan>]) -> BTreeSet<Recipe> {
    plans.iter().flatten().flat_map(|plan| plan.recipes.iter().flatten().cloned()).collect()
}

/// The libraries that the file names, and whether all were found.
fn find_libraries(
    outline: &Outline,
    path: &Path,
    locator: &Locator,
    sources: &Sources,
) -> Result<(Vec<PathBuf>, bool)> {
    let (mut paths, mut seen, mut is_complete) = (Vec::new(), BTreeSet::new(), true);
    for &(line, offset) in outline.libraries.iter().filter(|(line, _)| !line.is_empty()) {
        let is_one_name = sources.resolve(path, line).is_ok();
        let names = if is_one_name { vec![line] } else { library_names(line) };
        for name in names.into_iter().filter(|&name| seen.insert(name)) {
            let found = maps::find(sources, path, name, |error| locator.locate(error, offset))?;
            is_complete &= found.is_some();
            paths.extend(found);
        }
    }
    // A model and its library are often renamed together, with the old name left inside.
    if paths.is_empty() && outline.materials.iter().any(Option::is_some) {
        let own = path.with_extension("mtl");
        paths.extend(sources.resolve(path, &own.file_name().unwrap_or_default().to_string_lossy()));
    }
    let mut files = BTreeSet::new();
    paths.retain(|path| files.insert(sources.identity(path)));
    Ok((paths, is_complete))
}

/// The names on a `mtllib` line. Spaces both separate names and occur in them, so a name runs up
/// to a word that ends in `.mtl`.
fn library_names(line: &str) -> Vec<&str> {
    let (mut names, mut start, mut end) = (Vec::new(), 0, 0);
    for word in line.split_inclusive([' ', '\t']) {
        end += word.len();
        if word.trim_end().trim_end_matches('"').to_ascii_lowercase().ends_with(".mtl") {
            names.push(line[start..end].trim());
            start = end;
        }
    }
    names.extend(
        Some(line[start..].trim()).filter(|rest| !rest.is_empty() && !rest.starts_with('#')),
    );
    names
}

/// Materials by name. The first library to define one wins.
struct Index<'a> {
    exact: BTreeMap<&'a str, (&'a MtlFile, &'a Definition)>,
    loose: BTreeMap<String, (&'a MtlFile, &'a Definition)>,
}

impl<'a> Index<'a> {
    fn new(libraries: &'a [MtlFile]) -> Self {
        let all = libraries.iter().flat_map(|l| l.definitions.iter().map(move |d| (l, d))).rev();
        Self {
            exact: all.clone().map(|entry| (entry.1.name.as_str(), entry)).collect(),
            loose: all.map(|entry| (loosen(&entry.1.name), entry)).collect(),
        }
    }

    fn get(&self, name: &str) -> Option<(&'a MtlFile, &'a Definition)> {
        self.exact.get(name).or_else(|| self.loose.get(&loosen(name))).copied()
    }
}

/// A name without its case, its spacing, its quotes or a comment after it.
fn loosen(name: &str) -> String {
    let words = name.split_whitespace().take_while(|&word| word != "#");
    words.collect::<Vec<_>>().join("_").trim_matches('"').to_lowercase()
}
