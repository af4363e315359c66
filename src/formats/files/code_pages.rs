//! File names that were written in a legacy code page, which nothing in a file identifies.
//!
//! A name is too short to guess its code page from, so every common one is tried, and the files
//! that exist decide.

use std::collections::BTreeSet;

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS, WINDOWS_874, WINDOWS_1250, WINDOWS_1251,
    WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256, WINDOWS_1257,
};

/// Those of Windows, and the DOS one in which Russian Windows names the entries of a ZIP archive.
const CODE_PAGES: [&Encoding; 14] = [
    WINDOWS_1250,
    WINDOWS_1251,
    WINDOWS_1252,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_874,
    IBM866,
    SHIFT_JIS,
    GBK,
    BIG5,
    EUC_KR,
];

/// The upper half of code page 850, in which Western Windows names the entries of a ZIP archive. It
/// has the letters of code page 437 in the same places. `encoding_rs` has neither.
const DOS_LATIN: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

fn dos_latin(byte: u8) -> char {
    byte.checked_sub(128).and_then(|high| DOS_LATIN.chars().nth(high.into())).unwrap_or(byte.into())
}

/// The text that `bytes` are in each code page in which they are valid.
pub(super) fn readings(bytes: &[u8]) -> impl Iterator<Item = String> {
    let read =
        |page: &'static Encoding| page.decode_without_bom_handling_and_without_replacement(bytes);
    let latin = bytes.iter().copied().map(dos_latin).collect();
    CODE_PAGES.into_iter().filter_map(read).map(String::from).chain([latin])
}

/// Every name that `name` may stand for, itself included. It has been through `text::decode`.
pub(super) fn spellings(name: &str) -> BTreeSet<String> {
    let encode = |page: &'static Encoding| match page.encode(name) {
        (bytes, _, false) => Some(bytes.into_owned()),
        _ => None,
    };
    let mut spellings = BTreeSet::from([name.to_owned()]);
    // A line that was not UTF-8 was read as Windows-1252, which loses no byte and can be undone.
    spellings.extend(encode(WINDOWS_1252).iter().flat_map(|bytes| readings(bytes)));
    // A short legacy name can be valid UTF-8 by chance, either in the text or on disk.
    spellings.extend(readings(name.as_bytes()));
    let encoded = CODE_PAGES.into_iter().filter_map(encode);
    spellings.extend(encoded.filter_map(|bytes| String::from_utf8(bytes).ok()));
    spellings
}
