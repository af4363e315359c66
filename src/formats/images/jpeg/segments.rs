//! A JPEG file as a list of marker segments (T.81, B.1).

pub(super) const HUFFMAN_TABLES: u8 = 0xc4;
pub(super) const END_OF_IMAGE: u8 = 0xd9;
pub(super) const START_OF_SCAN: u8 = 0xda;
pub(super) const QUANTIZATION_TABLES: u8 = 0xdb;
pub(super) const RESTART_INTERVAL: u8 = 0xdd;

/// A marker and what follows it.
pub(super) struct Segment<'a> {
    pub marker: u8,
    /// The parameters, without their length.
    pub body: &'a [u8],
    /// The bytes from there to the next segment. For a scan, they are its entropy-coded data.
    pub data: &'a [u8],
}

/// The segments up to the end marker, or as many as are whole. Comments and the application
/// segments that say nothing of colour are left out.
pub(super) fn split(bytes: &[u8]) -> Vec<Segment<'_>> {
    let mut segments = Vec::new();
    let mut rest = &bytes[next_marker(bytes)..];
    while let [_, marker, after @ ..] = rest {
        let marker = *marker;
        if marker == END_OF_IMAGE {
            segments.push(Segment { marker, body: &[], data: &[] });
            break;
        }
        let Some(length) = after.first_chunk().map(|&bytes| u16::from_be_bytes(bytes)) else {
            break;
        };
        let Some((body, after)) = after.split_at_checked(length.max(2).into()) else { break };
        let data;
        (data, rest) = after.split_at(next_marker(after));
        if matches!(marker, 0xc0..=0xe0 | 0xee) {
            segments.push(Segment { marker, body: &body[2..], data });
        }
    }
    segments
}

/// Where the next segment starts. A 0xff byte starts none if it is data (a zero follows), padding
/// (another 0xff follows), or a marker with no parameters, such as a restart.
fn next_marker(bytes: &[u8]) -> usize {
    let starts = |&at: &usize| matches!(bytes.get(at + 1), Some(0xc0..=0xcf | 0xd9..=0xfe));
    memchr::memchr_iter(0xff, bytes).find(starts).unwrap_or(bytes.len())
}
