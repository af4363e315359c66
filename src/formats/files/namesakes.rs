//! Finding a file anywhere in an archive by its name alone.
//!
//! Download sites move a model to `source/` and its images to `textures/`, and leave the model's
//! references as they were. Some also turn spaces into underscores, and `.jpg` into `.jpeg`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::listing::fold;
use super::{code_pages, text};

/// The sorted paths of the files of each name.
#[derive(Default)]
pub(super) struct Namesakes(BTreeMap<String, Vec<PathBuf>>);

impl Namesakes {
    /// `paths` must be sorted.
    pub fn new<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Self {
        let mut index = Self::default();
        for path in paths {
            let name = path.file_name().unwrap_or_default();
            let mut readings = vec![text::decode(name.as_encoded_bytes()).into_owned()];
            if name.to_str().is_none() {
                readings.extend(code_pages::readings(name.as_encoded_bytes()));
            }
            readings.iter().for_each(|it| index.0.entry(key(it)).or_default().push(path.clone()));
        }
        index
    }

    /// Of the files with the last name in `reference`, the one that is nearest to `folder`.
    pub fn nearest(&self, folder: &Path, reference: &str) -> Option<&PathBuf> {
        let named = |reference: &str| self.0.get(&key(reference.rsplit(['/', '\\']).next()?));
        let respelt = || code_pages::spellings(reference).iter().find_map(|it| named(it));
        let paths = named(reference).or_else(respelt)?;
        // In sorted order, the path that shares most with the folder is one of its neighbours.
        let place = paths.partition_point(|path| path.as_path() < folder);
        let shared = |path: &&PathBuf| path.iter().zip(folder).take_while(|(a, b)| a == b).count();
        paths.iter().skip(place.saturating_sub(1)).take(2).max_by_key(shared)
    }
}

fn key(name: &str) -> String {
    fold(name).replace(' ', "_").replace(".jpeg", ".jpg")
}
