//! One component of a JPEG: first its coefficients, and then its samples (T.81, A.3 and H.1).

use std::f64::consts::PI;

use super::blocks::{Coefficients, Selection};
use super::frame::{FrameComponent, FrameHeader, Process};
use crate::error::Result;
use crate::memory;

pub(super) struct ComponentPlane {
    /// Row by row, padded to whole MCUs. After [`Self::finish`], and all along in a lossless file,
    /// each holds 8x8 samples in place of coefficients.
    blocks: Vec<Coefficients>,
    blocks_across: usize,
    is_lossless: bool,
    precision: u32,
    /// The quantization table that was in force at its first scan.
    steps: Option<[u16; 64]>,
    /// For each coefficient, the lowest bit that a scan has held so far.
    lowest_bits: [Option<u8>; 64],
}

impl ComponentPlane {
    pub fn new(frame: &FrameHeader, component: &FrameComponent) -> Result<Self> {
        let samples =
            |axis: usize| frame.mcus()[axis] * component.sampling[axis] * frame.unit_side();
        let [blocks_across, blocks_down] = [0, 1].map(|axis| samples(axis).div_ceil(8));
        Ok(Self {
            blocks: memory::zeroed(blocks_across * blocks_down)?,
            blocks_across,
            is_lossless: frame.process == Process::Lossless,
            precision: frame.precision,
            steps: None,
            lowest_bits: [None; 64],
        })
    }

    /// Fails unless the scan carries on from the earlier ones. No bit can then be sent twice,
    /// which bounds the work that a file of many short scans can ask for.
    pub fn begin_scan(&mut self, selection: Selection, steps: Option<[u16; 64]>) -> Option<()> {
        let bits = &mut self.lowest_bits[selection.first..=selection.last];
        let expected = selection.refines.then_some(selection.shift + 1);
        let follows = bits.iter().all(|&bit| bit == expected);
        bits.fill(Some(selection.shift));
        self.steps = self.steps.or(steps);
        (follows && (self.is_lossless || self.steps.is_some())).then_some(())
    }

    /// Whether any scan has held this component.
    pub fn is_begun(&self) -> bool {
        self.lowest_bits[0].is_some()
    }

    /// Whether the scans have left nothing of it to send.
    pub fn is_complete(&self) -> bool {
        self.lowest_bits == [Some(0); 64] || (self.is_lossless && self.is_begun())
    }

    pub fn block(&mut self, [x, y]: [usize; 2]) -> &mut Coefficients {
        &mut self.blocks[y * self.blocks_across + x]
    }

    pub fn sample(&self, x: usize, y: usize) -> u16 {
        self.blocks[y / 8 * self.blocks_across + x / 8][y % 8 * 8 + x % 8].cast_unsigned()
    }

    /// Sets a sample of a lossless file. Prediction starts afresh in the row `top`.
    pub fn add_to_prediction(
        &mut self,
        [x, y]: [usize; 2],
        predictor: u8,
        top: usize,
        difference: i32,
    ) {
        let at = |x, y| i32::from(self.sample(x, y));
        let prediction = match (x, y == top) {
            (0, true) => 1 << (self.precision - 1) >> self.dropped_bits(),
            (_, true) => at(x - 1, y),
            (0, false) => at(x, y - 1),
            _ => {
                let (left, up, corner) = (at(x - 1, y), at(x, y - 1), at(x - 1, y - 1));
                match predictor {
                    1 => left,
                    2 => up,
                    3 => corner,
                    4 => left + up - corner,
                    5 => left + ((up - corner) >> 1),
                    6 => up + ((left - corner) >> 1),
                    _ => (left + up) >> 1,
                }
            }
        };
        self.block([x / 8, y / 8])[y % 8 * 8 + x % 8] = (prediction + difference) as i16;
    }

    /// The low bits of each sample that a lossless file leaves out.
    fn dropped_bits(&self) -> u8 {
        self.lowest_bits[0].unwrap_or(0)
    }

    /// Makes samples of what the scans held.
    pub fn finish(&mut self) {
        match self.steps {
            Some(steps) if !self.is_lossless => {
                let transform = InverseDct::new(steps, self.precision);
                self.blocks.iter_mut().for_each(|block| *block = transform.apply(block));
            }
            _ => {
                let shift = self.dropped_bits();
                self.blocks.as_flattened_mut().iter_mut().for_each(|sample| *sample <<= shift);
            }
        }
    }
}

/// A block is the sum of 64 patterns of cosines, each weighted by its coefficient. Most
/// coefficients are zero, so adding up just the others is nearly as quick as a factored transform.
struct InverseDct {
    /// In zigzag order, and scaled by the quantization steps.
    patterns: Vec<[f32; 64]>,
    /// The level of a block whose coefficients are all zero.
    middle: f32,
}

impl InverseDct {
    fn new(steps: [u16; 64], precision: u32) -> Self {
        // The zigzag takes each diagonal in turn, downwards on the odd ones and upwards on the even.
        let mut zigzag: [_; 64] = std::array::from_fn(|at| (at % 8, at / 8));
        zigzag.sort_by_key(|&(u, v)| (u + v, if (u + v) % 2 == 1 { v } else { u }));
        let wave = |frequency: usize, at: usize| match frequency {
            0 => 0.125_f64.sqrt(),
            _ => 0.5 * libm::cos(((2 * at + 1) * frequency) as f64 * PI / 16.0),
        };
        let waves: [[f64; 8]; 8] = std::array::from_fn(|u| std::array::from_fn(|at| wave(u, at)));
        let pattern = |((u, v), step): ((usize, usize), u16)| {
            std::array::from_fn(|at| (f64::from(step) * waves[u][at % 8] * waves[v][at / 8]) as f32)
        };
        let patterns = zigzag.into_iter().zip(steps).map(pattern).collect();
        Self { patterns, middle: (1 << (precision - 1)) as f32 }
    }

    fn apply(&self, coefficients: &Coefficients) -> [i16; 64] {
        let mut sums = [self.middle + 0.5; 64];
        for (&weight, pattern) in coefficients.iter().zip(&self.patterns) {
            if weight != 0 {
                sums.iter_mut()
                    .zip(pattern)
                    .for_each(|(sum, level)| *sum += f32::from(weight) * level);
            }
        }
        sums.map(|sum| sum.clamp(0.0, 2.0 * self.middle - 1.0) as i16)
    }
}
