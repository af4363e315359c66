//! Unpacking a gzip file (RFC 1952), which is one or more members end to end.

use zlib_rs::{Inflate, InflateFlush, Status};

use crate::error::{Error, Result};
use crate::formats::files::Expansion;
use crate::formats::readers::meshes::truncated;
use crate::limits;

/// How many bytes are unpacked between two looks at the limits.
const STEP: usize = 1 << 20;
/// Asks for a window of 2^15 bytes, and for gzip's header and checksum in place of zlib's.
const GZIP_WINDOW_BITS: u8 = 16 + 15;

pub(in crate::formats) fn is_gzip(start: &[u8]) -> bool {
    start.starts_with(b"\x1f\x8b\x08")
}

/// The size in a member's trailer may be false, and wraps at 4 GiB. So the stream is watched as it
/// unpacks, and is refused as soon as any stretch of it expands too far.
pub(super) fn unpack(
    packed: &[u8],
    total: &mut Expansion,
    warn: impl Fn(Error),
) -> Result<Vec<u8>> {
    total.enter(packed.len())?;
    let (mut bytes, mut read, mut written, mut excess) = (Vec::new(), 0, 0, 0_u64);
    let mut member = Inflate::new(true, GZIP_WINDOW_BITS);
    loop {
        bytes.resize(written + STEP, 0);
        let before = (member.total_in(), member.total_out());
        let status =
            member.decompress(&packed[read..], &mut bytes[written..], InflateFlush::NoFlush);
        let (taken, made) = (member.total_in() - before.0, member.total_out() - before.1);
        (read, written) = (read + taken as usize, written + made as usize);
        excess = (excess + made).saturating_sub(limits::EXPANSION_RATIO * taken);
        limits::GZIP_EXCESS.check(excess).and_then(|()| total.add_bytes(made))?;
        let here = |error: Error| error.at(format!("byte {read}"));
        match status {
            Ok(Status::Ok) => {}
            Ok(Status::StreamEnd) if is_gzip(&packed[read..]) => {
                member = Inflate::new(true, GZIP_WINDOW_BITS);
            }
            Ok(Status::StreamEnd) => {
                if packed[read..].iter().any(|&byte| byte != 0) {
                    warn(here(Error::invalid("what follows the gzip stream is left out")));
                }
                bytes.truncate(written);
                return Ok(bytes);
            }
            Ok(Status::BufError) => return Err(here(truncated("the gzip stream has no end"))),
            Err(cause) => {
                let cause = member.error_message().unwrap_or(cause.as_str());
                return Err(here(Error::invalid(format!("the gzip stream is damaged: {cause}"))));
            }
        }
    }
}
