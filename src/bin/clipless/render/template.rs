//! Output names with `{name}`, `{view}` and `{frame}` in them.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use clipless::Result;

use crate::flags::stdin;
use crate::terminal;

const PLACEHOLDERS: [&str; 3] = ["name", "view", "frame"];

/// What the placeholders stand for in one picture.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub input: &'a Path,
    pub view: &'a str,
    pub frame: u32,
}

/// A path whose placeholders are all known ones.
#[derive(Debug)]
pub struct Template(PathBuf);

impl Template {
    pub fn new(path: PathBuf) -> Result<Self> {
        let text = path.to_string_lossy();
        match placeholders(&text).find(|(_, word)| !PLACEHOLDERS.contains(word)) {
            Some((_, word)) => Err(terminal::invalid(format!("{{{word}}} stands for nothing"))
                .in_file(&path)
                .with_help("an output's name may have {name}, {view} and {frame}")),
            None => Ok(Self(path.clone())),
        }
    }

    pub fn has(&self, placeholder: &str) -> bool {
        placeholders(&self.0.to_string_lossy()).any(|(_, word)| word == placeholder)
    }

    pub fn has_any(&self) -> bool {
        PLACEHOLDERS.iter().any(|placeholder| self.has(placeholder))
    }

    /// The path for one picture. No name can add a folder to it, or lead out of one.
    pub fn fill(&self, names: Names) -> PathBuf {
        if !self.has_any() {
            return self.0.clone();
        }
        let fill = |component: Component| match component.as_os_str().to_str() {
            Some(text) if placeholders(text).next().is_some() => fill_component(text, names),
            _ => component.as_os_str().to_owned(),
        };
        self.0.components().map(fill).collect()
    }
}

/// Each `{word}` of small letters, and where its brace opens.
fn placeholders(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.match_indices('{').filter_map(|(start, _)| {
        let (word, _) = text[start + 1..].split_once('}')?;
        let is_word = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase());
        is_word.then_some((start, word))
    })
}

fn fill_component(text: &str, names: Names) -> OsString {
    let (mut filled, mut done) = (OsString::new(), 0);
    for (start, word) in placeholders(text) {
        filled.push(&text[done..start]);
        filled.push(match word {
            "name" => harmless(stem(names.input)),
            "view" => harmless(names.view.as_ref()),
            _ => format!("{:04}", names.frame).into(),
        });
        done = start + word.len() + "{}".len();
    }
    filled.push(&text[done..]);
    // The stem of `...obj` would otherwise be the parent folder, and that of `-.obj` standard output.
    if matches!(filled.to_str(), Some("" | "." | ".." | "-")) { "_".into() } else { filled }
}

/// An input's name without its extension, and without any `.gz` after that.
fn stem(input: &Path) -> &OsStr {
    let stem = input.file_stem().unwrap_or_default();
    match input.extension() {
        _ if stdin::is_named_by(input) => OsStr::new(stdin::NAME),
        Some(it) if it.eq_ignore_ascii_case("gz") => Path::new(stem).file_stem().unwrap_or(stem),
        _ => stem,
    }
}

/// `name`, with no character that ends a folder's name or commands a terminal.
fn harmless(name: &OsStr) -> OsString {
    let harms = |character: char| {
        matches!(character, '/' | '\\')
            || (cfg!(windows) && character == ':')
            || terminal::commands_terminal(character)
    };
    let text = name.to_string_lossy();
    if text.contains(harms) { text.replace(harms, "_").into() } else { name.to_owned() }
}
