//! The bytes behind buffer views: each read, decoded or decompressed only once.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::container::truncated;
use super::json::{BufferView, Root, Whole};
use super::meshopt;
use super::uri::{Uri, decode_data};
use crate::error::{Error, Result};
use crate::formats::sources::Sources;

type Bytes = Result<Vec<u8>>;

/// A glTF file, with the buffers and other files that it refers to.
pub struct File<'a> {
    pub path: &'a Path,
    pub sources: &'a Sources,
    pub json: &'a Root,
    binary: Option<&'a [u8]>,
    /// One for each buffer, used if it has a URI. Buffers that name one file share its bytes.
    buffers: Vec<Arc<OnceLock<Bytes>>>,
    /// One for each buffer view, used if it is compressed.
    views: Vec<OnceLock<Bytes>>,
}

impl<'a> File<'a> {
    /// Reads the buffers that are files. One that fails is an error only if it is needed.
    pub fn new(
        path: &'a Path,
        sources: &'a Sources,
        json: &'a Root,
        binary: Option<&'a [u8]>,
    ) -> Self {
        let views = &json.buffer_views.0;
        // This leaves out the uncompressed fallbacks for readers that lack meshopt.
        let source = |view: &BufferView| {
            view.extensions.meshopt.as_ref().map_or(view.buffer, |packed| packed.buffer)
        };
        let used: BTreeSet<_> = views.iter().map(source).collect();
        let mut files = BTreeMap::new();
        let buffers = json.buffers.0.iter().enumerate().map(|(index, buffer)| {
            let uri = buffer.uri.as_deref().filter(|_| used.contains(&Whole(index)));
            let Some(Uri::File(name)) = uri.map(Uri::parse) else { return Arc::default() };
            match sources.resolve(path, &name) {
                Ok(file) => {
                    let read = || Arc::new(sources.read(&file).into());
                    Arc::clone(files.entry(sources.identity(&file)).or_insert_with(read))
                }
                Err(error) => Arc::new(Err(error).into()),
            }
        });
        let views = views.iter().map(|_| OnceLock::new()).collect();
        Self { path, sources, json, binary, buffers: buffers.collect(), views }
    }

    pub fn warn(&self, fault: Error) {
        self.sources.warn(fault.in_file(self.path));
    }

    /// The bytes of a buffer view: exactly as many as its `byteLength`.
    pub fn view(&self, index: Whole) -> Result<&[u8]> {
        self.json.buffer_views.read(index, |view| match &view.extensions.meshopt {
            Some(packed) => force(&self.views[index.0], || {
                let bytes = self.range(packed.buffer, packed.byte_offset, packed.byte_length)?;
                meshopt::decompress(packed, bytes, view.byte_length.0)
            }),
            None => self.range(view.buffer, view.byte_offset, view.byte_length),
        })
    }

    fn range(&self, buffer: Whole, Whole(start): Whole, Whole(length): Whole) -> Result<&[u8]> {
        let (bytes, end) = (self.buffer(buffer)?, start.saturating_add(length));
        bytes.get(start..end).ok_or_else(|| {
            let size = bytes.len();
            Error::invalid(format!("the view ends at byte {end}, but its buffer has only {size}"))
        })
    }

    fn buffer(&self, index: Whole) -> Result<&[u8]> {
        self.json.buffers.read(index, |buffer| {
            let bytes = match (&buffer.uri, self.binary) {
                (Some(uri), _) => force(&self.buffers[index.0], || match Uri::parse(uri) {
                    Uri::Data(data) => decode_data(data),
                    Uri::File(_) => unreachable!("`new` has read each file that a view uses"),
                })?,
                (None, Some(binary)) if index.0 == 0 => binary,
                (None, _) => return Err(Error::invalid("the buffer has no `uri`, and so no data")),
            };
            bytes.get(..buffer.byte_length.0).ok_or_else(|| {
                let what = match buffer.uri.as_deref().map(Uri::parse) {
                    Some(Uri::File(name)) => format!("\"{name}\""),
                    _ => "the buffer".to_owned(),
                };
                truncated(&what, bytes.len(), buffer.byte_length.0)
            })
        })
    }
}

fn force(lazy: &OnceLock<Bytes>, make: impl FnOnce() -> Bytes) -> Result<&[u8]> {
    lazy.get_or_init(make).as_deref().map_err(Error::clone)
}
