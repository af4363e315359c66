//! The directory of a ZIP archive and the bytes of its entries, after PKWARE's APPNOTE.
//!
//! The `zip` crate is mostly a writer and other codecs, which cost build time. Here each size is also
//! counted against the limits as the directory is read, and each name keeps its own bytes.

use std::sync::Arc;

use zlib_rs::crc32::crc32;
use zlib_rs::{Inflate, InflateFlush, Status};

use super::{Expansion, little_endian};
use crate::error::{Error, ErrorKind, Result};

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const CENTRAL_HEADER: &[u8] = b"PK\x01\x02";
const END_RECORD: &[u8] = b"PK\x05\x06";
const ZIP64_END_RECORD: &[u8] = b"PK\x06\x06";
const STORED: u64 = 0;
const DEFLATED: u64 = 8;

/// Whether a file starts as an archive does. An empty one has only its end record.
pub(in crate::formats) fn is_zip(start: &[u8]) -> bool {
    start.starts_with(LOCAL_HEADER) || start.starts_with(END_RECORD)
}

/// A regular file in an archive.
#[derive(Clone)]
pub(in crate::formats) struct ZipEntry {
    archive: Arc<Vec<u8>>,
    /// In UTF-8 or in some legacy code page.
    pub name: Vec<u8>,
    /// Once unpacked. No more than this is ever inflated, so the limits can rely on it.
    pub length: u64,
    packed_length: u64,
    /// The offset of its local header.
    offset: u64,
    method: u64,
    is_encrypted: bool,
    checksum: u32,
}

/// The `count` bytes at `offset`.
fn slice(bytes: &[u8], offset: u64, count: u64) -> Option<&[u8]> {
    bytes.get(usize::try_from(offset).ok()?..)?.get(..usize::try_from(count).ok()?)
}

/// The little-endian number of `width` bytes at `offset`.
fn field(bytes: &[u8], offset: u64, width: u64) -> Option<u64> {
    slice(bytes, offset, width).map(little_endian)
}

/// The bytes from `offset` on, if they start with `signature`.
fn record<'a>(bytes: &'a [u8], offset: u64, signature: &[u8]) -> Option<&'a [u8]> {
    bytes.get(usize::try_from(offset).ok()?..).filter(|record| record.starts_with(signature))
}

fn damaged(what: &str, offset: u64) -> Error {
    Error::invalid(format!("the archive is damaged: {what}")).at(format!("byte {offset}"))
}

/// Lists an archive's regular files, and counts what they would unpack to.
pub(in crate::formats) fn entries(bytes: Vec<u8>, total: &mut Expansion) -> Result<Vec<ZipEntry>> {
    if !b"PK".starts_with(&bytes[..bytes.len().min(2)]) {
        return Err(Error::invalid("this is not a ZIP archive, as a file of its name should be"));
    }
    let (archive, mut entries) = (Arc::new(bytes), Vec::new());
    let (count, mut offset) = directory(&archive).ok_or_else(|| {
        let message = "the file is truncated: the archive's directory is missing";
        Error::new(ErrorKind::Truncated, message).at(format!("byte {}", archive.len()))
    })?;
    total.add_entries(count)?;
    for _ in 0..count {
        let (entry, length) = ZipEntry::parse(&archive, offset)
            .ok_or_else(|| damaged("its directory lacks an entry", offset))?;
        total.add_bytes(entry.as_ref().map_or(0, |entry| entry.length))?;
        entries.extend(entry);
        offset += length;
    }
    Ok(entries)
}

/// The number of entries in the central directory, and its offset.
fn directory(bytes: &[u8]) -> Option<(u64, u64)> {
    // A comment of up to 65,535 bytes may follow the end record.
    let tail = bytes.len().saturating_sub(22 + 0xffff);
    memchr::memmem::rfind_iter(&bytes[tail..], END_RECORD).find_map(|found| {
        let end = (tail + found) as u64;
        let locator = end.checked_sub(20).and_then(|at| record(bytes, at, b"PK\x06\x07"));
        let zip64 = locator.and_then(|it| record(bytes, field(it, 8, 8)?, ZIP64_END_RECORD));
        let (count, offset) = match zip64 {
            Some(record) => (field(record, 32, 8)?, field(record, 48, 8)?),
            None => (field(bytes, end + 10, 2)?, field(bytes, end + 16, 4)?),
        };
        slice(bytes, end, 22)?;
        // The signature may also occur in the comment, or in an archive stored inside this one.
        (offset == end || record(bytes, offset, CENTRAL_HEADER).is_some())
            .then_some((count, offset))
    })
}

/// The data of the extra field with this `id`.
fn extra_field(mut extra: &[u8], id: u64) -> Option<&[u8]> {
    loop {
        let data = slice(extra, 4, field(extra, 2, 2)?)?;
        if field(extra, 0, 2)? == id {
            return Some(data);
        }
        extra = &extra[4 + data.len()..];
    }
}

impl ZipEntry {
    /// The entry of the central header at `offset`, unless it is a folder or a symbolic link, and
    /// the header's length.
    fn parse(archive: &Arc<Vec<u8>>, offset: u64) -> Option<(Option<Self>, u64)> {
        let header = record(archive, offset, CENTRAL_HEADER)?;
        let [name, extra, comment] = [28, 30, 32].map(|at| field(header, at, 2));
        let (header_length, extra) =
            (46 + name? + extra? + comment?, slice(header, 46 + name?, extra?)?);
        let name = slice(header, 46, name?)?;
        // ZIP64's extra field has eight bytes for each of these that is all ones, in this order.
        let mut wide = extra_field(extra, 0x0001).unwrap_or_default().chunks(8);
        let [length, packed_length, offset] = [24, 20, 42].map(|at| match field(header, at, 4)? {
            0xffff_ffff => field(wide.next()?, 0, 8),
            narrow => Some(narrow),
        });
        // Info-ZIP's field has the name in UTF-8, after the checksum of the name that it replaces.
        let is_current = |data: &&[u8]| field(data, 1, 4) == Some(crc32(0, name).into());
        let name = extra_field(extra, 0x7075).filter(is_current).map_or(name, |data| &data[5..]);
        let is_link = field(header, 40, 2)? & 0o170_000 == 0o120_000;
        let entry = Self {
            archive: Arc::clone(archive),
            name: name.to_vec(),
            length: length?,
            packed_length: packed_length?,
            offset: offset?,
            method: field(header, 10, 2)?,
            is_encrypted: field(header, 8, 2)? & 1 != 0,
            checksum: field(header, 16, 4)? as u32,
        };
        let is_folder = name.ends_with(b"/") || name.ends_with(b"\\") && entry.length == 0;
        Some(((!is_link && !is_folder).then_some(entry), header_length))
    }

    fn packed(&self) -> Option<&[u8]> {
        let header = record(&self.archive, self.offset, LOCAL_HEADER)?;
        slice(header, 30 + field(header, 26, 2)? + field(header, 28, 2)?, self.packed_length)
    }

    /// Fills `bytes` with the start of the file. If that is all of it, its checksum is verified.
    pub fn fill(&self, bytes: &mut [u8]) -> Result<()> {
        self.check_support()?;
        let damaged = |what| damaged(what, self.offset);
        let packed = self.packed().ok_or_else(|| damaged("this file's data is missing"))?;
        let is_filled = match self.method {
            STORED => packed.get(..bytes.len()).map(|start| bytes.copy_from_slice(start)),
            _ => inflate(packed, bytes),
        };
        is_filled.ok_or_else(|| damaged("this file does not unpack to its stated size"))?;
        if bytes.len() as u64 == self.length && crc32(0, bytes) != self.checksum {
            return Err(damaged("this file's checksum is wrong"));
        }
        Ok(())
    }

    pub fn whole(&self) -> Result<Vec<u8>> {
        let mut bytes = crate::memory::zeroed(usize::try_from(self.length).unwrap_or(usize::MAX))?;
        self.fill(&mut bytes).map(|()| bytes)
    }

    fn check_support(&self) -> Result<()> {
        let how = match self.method {
            _ if self.is_encrypted => "protected by a password".to_owned(),
            STORED | DEFLATED => return Ok(()),
            9 => "compressed with Deflate64".to_owned(),
            12 => "compressed with bzip2".to_owned(),
            14 => "compressed with LZMA".to_owned(),
            93 => "compressed with Zstandard".to_owned(),
            method => format!("compressed with method {method}"),
        };
        Err(Error::new(ErrorKind::Unsupported, format!("this file of the archive is {how}"))
            .with_help("unpack the archive, and load the model inside"))
    }
}

/// Inflates until `bytes` is full. It gives `None` if the stream is damaged or too short.
fn inflate(packed: &[u8], bytes: &mut [u8]) -> Option<()> {
    let mut stream = Inflate::new(false, 15);
    while (stream.total_out() as usize) < bytes.len() {
        let (read, written) = (stream.total_in() as usize, stream.total_out() as usize);
        let status =
            stream.decompress(&packed[read..], &mut bytes[written..], InflateFlush::NoFlush);
        if status.ok()? != Status::Ok {
            break;
        }
    }
    (stream.total_out() as usize == bytes.len()).then_some(())
}
