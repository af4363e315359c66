//! The outcomes of a run, for people (HTML) and for CI systems (JUnit XML and JSON).

mod entries;
mod html;
mod junit;
mod markup;
mod panels;

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

pub use self::entries::Report;
use crate::error::{Error, Result};
use crate::formats::{OutputFile, write_error};

impl Report {
    /// Writes `index.html`, `junit.xml` and `report.json` into a folder, which is made if need be.
    /// The page needs no other file; its path is returned.
    ///
    /// # Errors
    ///
    /// If a file cannot be written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf> {
        let folder = folder.as_ref();
        std::fs::create_dir_all(folder)
            .map_err(|cause| Error::folder_io("make", folder, &cause))?;
        let save = |name: &str, text: &dyn Display| {
            let path = folder.join(name);
            let write = |file: &mut OutputFile| {
                file.write_all(format!("{text}\n").as_bytes()).map_err(write_error)
            };
            OutputFile::fill(&path, write).map(|()| path)
        };
        save("junit.xml", &junit::Junit(self))?;
        save("report.json", &format_args!("{:#}", self.json()))?;
        save("index.html", &html::HtmlPage(self))
    }
}
