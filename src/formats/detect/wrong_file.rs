//! What a failed download or checkout leaves under a file's name, in place of the file.

use crate::error::{Error, Result};

/// How each begins, what it is, and what to do about it.
const WRONG_FILES: [(&[u8], &str, &str); 5] = [
    (b"version https://git-lfs", "a Git LFS pointer", "run `git lfs pull`"),
    (b"PK\x03\x04", "a ZIP archive", "unpack it"),
    (b"\x1f\x8b\x08", "a gzip archive", "unpack it"),
    (b"<!doctype html", "a web page", "download the file again"),
    (b"<html", "a web page", "download the file again"),
];

/// Fails if `bytes` are one of those. Call it only once no format has claimed them by a signature.
pub(in crate::formats) fn refuse(bytes: &[u8]) -> Result<()> {
    let bytes = bytes.trim_ascii_start();
    let starts =
        |mark: &[u8]| bytes.get(..mark.len()).is_some_and(|at| at.eq_ignore_ascii_case(mark));
    WRONG_FILES.iter().find(|(mark, ..)| starts(mark)).map_or(Ok(()), |&(_, what, help)| {
        Err(Error::invalid(format!("this is {what}, not the file that it is named for"))
            .with_help(help))
    })
}
