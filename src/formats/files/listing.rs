//! The names in one folder, indexed so that one that is spelt a little differently is found.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;

use unicode_normalization::UnicodeNormalization;

use super::{code_pages, text};

/// The names in one folder, by the text that may stand for them.
#[derive(Default)]
pub(super) struct Listing {
    /// Names that are not UTF-8, read as a model's text is. This comes before `folded`, where the
    /// bytes of two ideographs can pass for one Latin letter in two cases.
    same_bytes: BTreeMap<String, OsString>,
    /// Every name, by its [`fold`].
    folded: BTreeMap<String, OsString>,
    /// Names that are not UTF-8, by the [`fold`] of their reading in each code page.
    legacy: BTreeMap<String, BTreeSet<OsString>>,
}

impl Listing {
    pub fn new(mut names: Vec<OsString>) -> Self {
        // Two names may differ only in case, and the system lists them in any order.
        names.sort();
        let mut listing = Self::default();
        for name in names {
            let text = text::decode(name.as_encoded_bytes()).into_owned();
            listing.folded.insert(fold(&text), name.clone());
            if name.to_str().is_none() {
                for reading in code_pages::readings(name.as_encoded_bytes()) {
                    listing.legacy.entry(fold(&reading)).or_default().insert(name.clone());
                }
                listing.same_bytes.insert(text, name);
            }
        }
        listing
    }

    /// A reading in a code page counts only if it fits one name alone.
    pub fn get(&self, name: &str, any_code_page: bool) -> Option<&OsString> {
        let folded = fold(name);
        let legacy = self.legacy.get(&folded).filter(|names| any_code_page && names.len() == 1);
        self.same_bytes.get(name).or(self.folded.get(&folded)).or_else(|| legacy?.first())
    }
}

/// Normalises what changes between systems: the case of letters, whether accents are characters of
/// their own as on macOS, and `%20` for a space.
pub(super) fn fold(name: &str) -> String {
    name.replace("%20", " ").to_lowercase().nfc().collect()
}
