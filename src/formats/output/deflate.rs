//! One zlib stream from pieces that were compressed apart, and so in parallel (RFC 1950, 1951).
//!
//! A filtered picture is runs of zeros with small numbers between them, so this looks for nothing
//! else and fits a prefix code to each piece. zlib's run-length mode makes much the same files but
//! takes 2.4 times as long, and `fdeflate` cannot end a piece without ending the stream.

use std::ops::Range;

use zlib_rs::adler32::{adler32, adler32_combine};

use super::huffman::{self, BitWriter, Bits};

/// Zeros are looked for in groups of this many. A shorter run takes less room as literal bytes.
const GROUP: usize = 16;
/// The 256 bytes, the end of a block, and the lengths of a repeat.
const SYMBOLS: usize = 286;
const END_OF_BLOCK: usize = 256;
const REPEATS: Range<usize> = 3..259;
/// The bits in the longest code. The format allows 15, but four codes must fit in a 56-bit write.
const LONGEST_CODE: u32 = 14;

/// Deflate blocks that end on a byte, refer to nothing before them, and are not the last.
pub(super) struct DeflatePiece {
    blocks: Vec<u8>,
    checksum: u32,
    /// The number of bytes before compression.
    length: u64,
}

impl DeflatePiece {
    /// There must be at least one byte.
    pub fn new(bytes: &[u8]) -> Self {
        let spans = spans(bytes);
        let code = huffman::code(count_symbols(&spans), LONGEST_CODE);
        let mut out = BitWriter::with_capacity(bytes.len() / 4);
        write_header(&mut out, &code);
        let mut out = spans.iter().fold(out, |out, span| span.write(out, &code));
        // An empty stored block, which is three zero bits and a length, brings the end to a byte.
        out.write(code[END_OF_BLOCK].then(Bits::new(0, 3)));
        let mut blocks = out.finish();
        blocks.extend([0, 0, 0xff, 0xff]);
        Self { blocks, checksum: adler32(1, bytes), length: bytes.len() as u64 }
    }
}

/// Bytes that are coded one by one, and then repeats of the last of them.
struct LiteralSpan<'a> {
    literals: &'a [u8],
    repeats: usize,
}

fn spans(bytes: &[u8]) -> Vec<LiteralSpan<'_>> {
    let (mut spans, mut done, mut at) = (Vec::new(), 0, 0);
    let is_zero = |group: &[u8; GROUP]| *group == [0; GROUP];
    for groups in bytes.as_chunks().0.chunk_by(|a, b| is_zero(a) == is_zero(b)) {
        let length = groups.len() * GROUP;
        if is_zero(&groups[0]) {
            spans.push(LiteralSpan { literals: &bytes[done..=at], repeats: length - 1 });
            done = at + length;
        }
        at += length;
    }
    spans.push(LiteralSpan { literals: &bytes[done..], repeats: 0 });
    spans
}

impl LiteralSpan<'_> {
    /// The repeats, as symbols with their extra bits.
    fn runs(&self) -> impl Iterator<Item = (usize, Bits)> {
        let mut left = self.repeats;
        std::iter::from_fn(move || {
            let length = match left {
                0 => return None,
                _ if REPEATS.contains(&left) => left,
                _ => (left - REPEATS.start).min(REPEATS.end - 1),
            };
            left -= length;
            Some(length_symbol(length))
        })
    }

    /// The writer is passed by value, which lets it stay in registers.
    fn write(&self, mut out: BitWriter, code: &[Bits; SYMBOLS]) -> BitWriter {
        const ONE_BYTE_BACK: Bits = Bits::new(0, 1);
        let of = |byte: u8| code[usize::from(byte)];
        let (fours, rest) = self.literals.as_chunks();
        for &[a, b, c, d] in fours {
            out.write(of(a).then(of(b)).then(of(c).then(of(d))));
        }
        for &byte in rest {
            out.write(of(byte));
        }
        for (symbol, extra) in self.runs() {
            out.write(code[symbol].then(extra).then(ONE_BYTE_BACK));
        }
        out
    }
}

/// Lengths are coded like floats: a symbol for the exponent and two more bits, and then the rest.
fn length_symbol(length: usize) -> (usize, Bits) {
    if length == REPEATS.end - 1 {
        return (SYMBOLS - 1, Bits::default());
    }
    let excess = length - REPEATS.start;
    let extra = (excess | 4).ilog2() - 2;
    let symbol = END_OF_BLOCK + 1 + 4 * extra as usize + (excess >> extra);
    (symbol, Bits::new(excess % (1 << extra), extra))
}

fn count_symbols(spans: &[LiteralSpan]) -> [u32; SYMBOLS] {
    // Neighbouring bytes are often equal. With a single table of counts, each increment would have
    // to wait for the one before it to be stored.
    let mut tables = [[0; SYMBOLS]; 4];
    tables[0][END_OF_BLOCK] = 1;
    for span in spans {
        let (fours, rest) = span.literals.as_chunks::<4>();
        for four in fours {
            tables.iter_mut().zip(four).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
        }
        rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
        span.runs().for_each(|(symbol, _)| tables[0][symbol] += 1);
    }
    std::array::from_fn(|symbol| tables.iter().map(|table| table[symbol]).sum())
}

/// Starts a block with a dynamic Huffman code. The code is sent as the length of each symbol, and
/// those lengths are themselves Huffman coded (RFC 1951, section 3.2.7).
fn write_header(out: &mut BitWriter, code: &[Bits; SYMBOLS]) {
    const NOT_LAST_AND_DYNAMIC: Bits = Bits::new(0b100, 3);
    const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    /// Only the first distance is used, but some readers insist on a complete code.
    const DISTANCES: [usize; 2] = [1, 1];
    let lengths = || code.iter().map(|bits| bits.length as usize).chain(DISTANCES);
    let mut counts = [0; ORDER.len()];
    lengths().for_each(|length| counts[length] += 1);
    let length_code = huffman::code(counts, 7);

    out.write(NOT_LAST_AND_DYNAMIC);
    out.write(Bits::new(SYMBOLS - 257, 5));
    out.write(Bits::new(DISTANCES.len() - 1, 5));
    out.write(Bits::new(ORDER.len() - 4, 4));
    ORDER.iter().for_each(|&length| out.write(Bits::new(length_code[length].length as usize, 3)));
    lengths().for_each(|length| out.write(length_code[length]));
}

/// Joins pieces, in order.
#[derive(Debug, Default)]
pub(super) struct ZlibStream {
    /// The Adler-32 of the pieces so far. It is `None` until the stream has begun.
    checksum: Option<u32>,
}

impl ZlibStream {
    /// Deflate with a 32 KiB window, by the fastest method.
    const HEADER: [u8; 2] = [0x78, 0x01];
    /// The last block, in the fixed code and empty.
    const END: [u8; 2] = [0x03, 0x00];

    /// The bytes that `piece` adds to the stream, with zlib's header or trailer if either is due.
    pub fn join(&mut self, piece: DeflatePiece, is_last: bool) -> Vec<u8> {
        let mut bytes = piece.blocks;
        let checksum = match self.checksum {
            Some(before) => adler32_combine(before, piece.checksum, piece.length),
            None => {
                bytes.splice(..0, Self::HEADER);
                piece.checksum
            }
        };
        self.checksum = (!is_last).then_some(checksum);
        if is_last {
            bytes.extend(Self::END.into_iter().chain(checksum.to_be_bytes()));
        }
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks the pieces against zlib's own reader, and returns their size.
    fn round_trip(pieces: &[&[u8]]) -> usize {
        let mut stream = ZlibStream::default();
        let joined = pieces
            .iter()
            .zip(1..)
            .map(|(bytes, count)| stream.join(DeflatePiece::new(bytes), count == pieces.len()));
        let (packed, original) = (joined.collect::<Vec<_>>().concat(), pieces.concat());
        let mut room = vec![0; original.len() + 1];
        let (unpacked, status) = zlib_rs::decompress_slice(&mut room, &packed, Default::default());
        assert!(status == zlib_rs::ReturnCode::Ok && *unpacked == original);
        packed.len()
    }

    #[test]
    fn runs_of_every_length_come_back() {
        // Enough groups to leave every remainder after the longest repeats.
        for zeros in (0..40).chain((3..300).map(|groups| groups * GROUP)) {
            let bytes = [vec![0; zeros], vec![7]].concat();
            round_trip(&[&bytes, &bytes[..zeros.max(1)]]);
        }
    }

    #[test]
    fn symbols_too_rare_for_the_longest_code_come_back() {
        let bytes: Vec<u8> = (1..20).flat_map(|byte| vec![byte; 1 << byte]).collect();
        // Halving frequencies have an entropy of two bits.
        assert!(round_trip(&[&bytes]) < bytes.len() * 21 / 80);
    }

    #[test]
    fn noise_hardly_grows_and_zeros_all_but_vanish() {
        let mut noise = vec![0; 100_000];
        fastrand::Rng::with_seed(1).fill(&mut noise);
        assert!(round_trip(&[&noise]) < 100_400);
        assert!(round_trip(&[&vec![0; 100_000]]) < 200);
    }
}
