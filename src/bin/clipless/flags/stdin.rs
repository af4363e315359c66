//! A model from standard input, which the input `-` stands for.

use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::sync::OnceLock;

use clipless::{Error, ErrorKind, LoadOptions, Loaded, Result};

/// What messages and the names of outputs call it.
pub const NAME: &str = "stdin";
/// One more than the limit on a file's size, so that the library refuses a stream with no end.
const MOST_BYTES: u64 = (1 << 33) + 1;

pub fn is_named_by(input: &Path) -> bool {
    input.as_os_str() == "-"
}

/// The content tells the format. The bytes are kept, since a run may load an input again.
pub fn load(options: &LoadOptions) -> Result<Loaded> {
    static BYTES: OnceLock<Result<Vec<u8>>> = OnceLock::new();
    options.load_bytes(NAME, BYTES.get_or_init(read).clone()?)
}

fn read() -> Result<Vec<u8>> {
    if io::stdin().is_terminal() {
        return Err(Error::new(ErrorKind::Invalid, "`-` is standard input, which is a terminal")
            .with_help("pipe a model in, as in `cat part.stl | clipless render -`"));
    }
    let mut bytes = Vec::new();
    io::stdin().take(MOST_BYTES).read_to_end(&mut bytes).map_err(|cause| {
        Error::new(ErrorKind::Io, format!("cannot read standard input: {cause}"))
    })?;
    Ok(bytes)
}
