//! One number that changes with time: keys joined by steps, lines or cubic Bézier segments.

use crate::error::{Error, Result};
use crate::formats::readers::fbx::syntax::{FbxFile, FbxRecord, FbxValue};

/// The share of a segment's time that a Bézier handle spans, unless the key says otherwise.
const THIRD: f64 = 1.0 / 3.0;

// The bits of `KeyAttrFlags`.
const CONSTANT: u32 = 0x2;
const CUBIC: u32 = 0x8;
const TAKES_NEXT: u32 = 0x100;
const GIVEN_SLOPES: u32 = 0x400;
const WEIGHTED: [u32; 2] = [0x100_0000, 0x200_0000];

/// How a curve gets from one key to the next.
#[derive(Clone, Copy)]
enum CurveSegment {
    /// It holds the first key's value, or jumps at once to the next one's.
    Step {
        takes_next: bool,
    },
    Line,
    /// The slope and the span of the handle at each end. Slopes that are not given are automatic.
    Cubic {
        slopes: Option<[f64; 2]>,
        spans: [f64; 2],
    },
}

struct CurveKey {
    /// In seconds.
    time: f64,
    value: f64,
    next: CurveSegment,
}

/// At least one key. All are finite, and their times never decrease.
pub(super) struct FbxCurve(Vec<CurveKey>);

impl FbxCurve {
    pub fn constant(value: f64) -> Option<Self> {
        value
            .is_finite()
            .then(|| Self(vec![CurveKey { time: 0.0, value, next: CurveSegment::Line }]))
    }

    /// The curve in an `AnimationCurve`, or before FBX 7 in a `Channel`, if it has any keys.
    pub fn read(file: &FbxFile, record: &FbxRecord, ticks_a_second: f64) -> Result<Option<Self>> {
        let mut keys = match record.child("Key") {
            Some(list) => listed_keys(&list.values),
            None => packed_keys(file, record)?,
        };
        keys.iter_mut().for_each(|key| key.time /= ticks_a_second);
        let is_finite = keys.iter().all(|key| (key.time + key.value).is_finite());
        if !is_finite || !keys.is_sorted_by_key(|key| key.time) {
            let error = Error::invalid("a curve's keys are out of order, or not finite");
            return Err(file.locate(error.with_help("`--animation none` draws it still"), record));
        }
        Ok((!keys.is_empty()).then_some(Self(keys)))
    }

    pub fn varies(&self) -> bool {
        self.0.iter().any(|key| key.value != self.0[0].value)
    }

    /// The time of each key, and whether the curve jumps there.
    pub fn corners(&self) -> impl Iterator<Item = (f64, bool)> {
        let is_step = |key: &CurveKey| matches!(key.next, CurveSegment::Step { .. });
        let later = self.0.windows(2).map(move |pair| (pair[1].time, is_step(&pair[0])));
        [(self.0[0].time, false)].into_iter().chain(later)
    }

    /// The value at `time` seconds after `start`. It holds its first and last values for ever.
    pub fn at(&self, start: f64, time: f32) -> f64 {
        // Rounding as the sampled times were makes a sample at a key land on it.
        let passed = self.0.partition_point(|key| (key.time - start) as f32 <= time);
        let from = &self.0[passed.saturating_sub(1)];
        let Some(to) = self.0.get(passed).filter(|_| passed > 0) else { return from.value };
        let length = to.time - from.time;
        let share = ((start + f64::from(time) - from.time) / length).clamp(0.0, 1.0);
        match from.next {
            CurveSegment::Step { takes_next }
                if takes_next && (from.time - start) as f32 != time =>
            {
                to.value
            }
            CurveSegment::Step { .. } => from.value,
            CurveSegment::Line => from.value + (to.value - from.value) * share,
            CurveSegment::Cubic { slopes, spans } => {
                let slopes =
                    slopes.unwrap_or_else(|| [passed - 1, passed].map(|key| self.slope(key)));
                let [leaving, arriving] = [0, 1].map(|end| slopes[end] * spans[end] * length);
                let values = [from.value, from.value + leaving, to.value - arriving, to.value];
                bezier(values, parameter_at(share, spans))
            }
        }
    }

    /// The automatic slope at a key: from its one neighbour to its other, but never so steep that
    /// the curve overshoots either, and flat at the ends.
    fn slope(&self, key: usize) -> f64 {
        let Some([before, here, after]) = self.0.get(key.wrapping_sub(1)..key + 2) else {
            return 0.0;
        };
        let between = |a: &CurveKey, b: &CurveKey| (b.value - a.value) / (b.time - a.time);
        let (arriving, leaving) = (between(before, here), between(here, after));
        let steepest = arriving.abs().min(leaving.abs()) / THIRD;
        if arriving * leaving > 0.0 {
            between(before, after).max(-steepest).min(steepest)
        } else {
            0.0
        }
    }
}

fn bezier([a, b, c, d]: [f64; 4], t: f64) -> f64 {
    let s = 1.0 - t;
    s * s * (a * s + 3.0 * b * t) + t * t * (3.0 * c * s + d * t)
}

/// The parameter at which a segment with these handles has used `share` of its time.
fn parameter_at(share: f64, spans: [f64; 2]) -> f64 {
    if spans == [THIRD; 2] {
        return share;
    }
    let halve = |t: f64, bit: u32| {
        let later = t + 1.0 / f64::from(2_u32 << bit);
        if bezier([0.0, spans[0], 1.0 - spans[1], 1.0], later) <= share { later } else { t }
    };
    (0..f32::MANTISSA_DIGITS).fold(0.0, halve)
}

/// FBX 7 has an array for each field. A run of keys shares its flags and four numbers: two slopes,
/// and both spans in ten-thousandths, packed into the bits of the third.
fn packed_keys(file: &FbxFile, record: &FbxRecord) -> Result<Vec<CurveKey>> {
    let numbers = |name| file.numbers::<f64>(record, name);
    // Text files write those four as their bits.
    let are_bits = file.text.is_some() && file.version >= 7200;
    let float = |n: f64| if are_bits { f32::from_bits(n as i64 as u32) } else { n as f32 };
    let data = Vec::from_iter(numbers("KeyAttrDataFloat")?.into_iter().map(float));
    let segment = |(flags, &[leaving, arriving, spans, _]): (f64, &[f32; 4])| {
        let has = |bit: u32| flags as i64 as u32 & bit != 0;
        let span = |end: usize| f64::from((spans.to_bits() >> (16 * end)) as u16) / 10_000.0;
        let spans = [0, 1].map(|end| if has(WEIGHTED[end]) { span(end).min(1.0) } else { THIRD });
        let slopes = has(GIVEN_SLOPES).then_some([leaving, arriving].map(f64::from));
        match (has(CONSTANT), has(CUBIC)) {
            (true, _) => CurveSegment::Step { takes_next: has(TAKES_NEXT) },
            (_, true) => CurveSegment::Cubic { slopes, spans },
            _ => CurveSegment::Line,
        }
    };
    let runs = numbers("KeyAttrFlags")?.into_iter().zip(data.as_chunks().0).map(segment);
    let runs = runs.zip(numbers("KeyAttrRefCount")?);
    let segments = runs.flat_map(|(segment, count)| std::iter::repeat_n(segment, count as usize));
    let keys = numbers("KeyTime")?.into_iter().zip(numbers("KeyValueFloat")?);
    let keys = keys.zip(segments.chain(std::iter::repeat(CurveSegment::Line)));
    Ok(keys.map(|((time, value), next)| CurveKey { time, value, next }).collect())
}

/// Older files have one list. Each key is a time, a value and a capital letter for its segment,
/// which small letters and more numbers may then describe.
fn listed_keys(list: &[FbxValue]) -> Vec<CurveKey> {
    let key = |at: usize| {
        let letter = |next: usize| list.get(at + next)?.letter();
        let pair = |next: usize| {
            Some([list.get(at + next)?.number()?, list.get(at + next + 1)?.number()?])
        };
        let next = match (letter(2)?, letter(3)) {
            (b'L', _) => CurveSegment::Line,
            (b'C', mode) => CurveSegment::Step { takes_next: mode == Some(b'n') },
            (b'U', Some(b's' | b'b')) => {
                let spans = pair(7).filter(|_| letter(6) == Some(b'a')).unwrap_or([THIRD; 2]);
                CurveSegment::Cubic { slopes: pair(4), spans }
            }
            (b'U', _) => CurveSegment::Cubic { slopes: None, spans: [THIRD; 2] },
            _ => return None,
        };
        pair(0).map(|[time, value]| CurveKey { time, value, next })
    };
    (0..list.len()).filter_map(key).collect()
}
