//! How much quality a moving picture can afford.

use std::time::Duration;

use clipless::Samples;

/// The seconds that a draft should take. It is under a thirtieth, to leave a margin for slow ones.
const AIM: f64 = 0.026;
/// Quality rises only if the better draft would take at most this share of [`AIM`]. Without the
/// gap, it would flicker between two steps.
const RISE: f64 = 0.8;
/// The seconds assumed for a unit of [`Quality::work`] until a draft is timed. It suits a heavy scene.
const FIRST_GUESS: f64 = 30e-9;
/// Each step down in resolution has this many halvings of the picture's side.
const HALVINGS_A_STEP: f64 = 0.25;
/// How many steps down in resolution there are. The last has a sixteenth of the side: below that,
/// the time goes to triangles and not to pixels.
const STEPS: u8 = 16;
/// If even the lowest quality is too slow, a draft may take this share longer to be sharper.
const SURCHARGE: f64 = 0.25;

/// The largest picture that a window opens with, unless `--size` asks for more.
const LARGEST_UNASKED: [u32; 2] = [1920, 1200];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    pub size: [u32; 2],
    pub samples: Samples,
    pub supersample: u32,
    /// Whether there are the shadows of `--shadows`, or of an environment.
    pub shadows: bool,
}

impl Quality {
    /// The cost of a picture, counted in pixels of one sample. Each further sample adds only half
    /// as much, since a pixel's samples share their shading.
    fn work(self) -> f64 {
        let [width, height] = self.size.map(|side| f64::from(side) * f64::from(self.supersample));
        width * height * (1.0 + f64::from(self.samples as u32)) / 2.0
    }

    pub fn lowest(self) -> Self {
        self.ladder().last().unwrap_or(self)
    }

    /// This quality and those below it: no shadows, then less supersampling, then fewer samples,
    /// then fewer pixels.
    fn ladder(self) -> impl Iterator<Item = Self> {
        let plain = Self { shadows: false, ..self };
        let factors =
            (1..=self.supersample).rev().map(move |supersample| Self { supersample, ..plain });
        let fewer = [Samples::Eight, Samples::Four, Samples::One].into_iter();
        let fewer = fewer.filter(move |&samples| (samples as u32) < self.samples as u32);
        let smaller = (1..=STEPS).map(move |step| Self {
            size: scaled(self.size, libm::exp2(-f64::from(step) * HALVINGS_A_STEP)),
            samples: Samples::One,
            supersample: 1,
            shadows: false,
        });
        (self.shadows.then_some(self).into_iter().chain(factors))
            .chain(fewer.map(move |samples| Self { samples, supersample: 1, ..plain }))
            .chain(smaller)
    }
}

/// A size times a factor, with at least one pixel each way.
pub fn scaled(size: [u32; 2], factor: f64) -> [u32; 2] {
    size.map(|side| ((f64::from(side) * factor).round() as u32).max(1))
}

/// Shrinks a size that is too large for a screen, and keeps its aspect ratio.
pub fn fit_on_screen(size: [u32; 2]) -> [u32; 2] {
    let [across, down] = [0, 1].map(|i| f64::from(LARGEST_UNASKED[i]) / f64::from(size[i]));
    scaled(size, across.min(down).min(1.0))
}

/// Learns from each draft how good the next can be.
///
/// It assumes that time is proportional to work. Part of a frame's time is fixed, so each correction
/// falls short and the next continues it, which settles without overshooting.
#[derive(Default)]
pub struct Governor {
    seconds_for_work: Option<f64>,
    /// How long the last picture with shadows took. Their cost does not follow the work.
    seconds_with_shadows: Option<f64>,
    last_work: f64,
    /// A draft with less work than this would hardly be quicker.
    least_work: f64,
}

impl Governor {
    /// The best quality up to `full` that should be drawn in time, or else the lowest.
    pub fn choose(&self, full: Quality) -> Quality {
        let is_affordable = |quality: &Quality| {
            let aim = if quality.work() > self.last_work { AIM * RISE } else { AIM };
            self.seconds(*quality) <= aim || quality.work() <= self.least_work
        };
        full.ladder().find(is_affordable).unwrap_or_else(|| full.lowest())
    }

    /// Learns from a draft's time. A slow draft raises the estimate in full, and a quick one lowers
    /// it only half way.
    pub fn observe(&mut self, quality: Quality, time: Duration) {
        if quality.shadows {
            self.seconds_with_shadows = Some(time.as_secs_f64());
            return;
        }
        let latest = time.as_secs_f64() / quality.work();
        let earlier = self.seconds_for_work.unwrap_or(latest);
        self.seconds_for_work = Some(latest.max((latest * earlier).sqrt()));
        self.last_work = quality.work();
    }

    /// Learns from the times of one view at `full` and at its lowest quality. If even that is too
    /// slow, the time goes to triangles, and a blurred picture would buy nothing.
    pub fn compare(&mut self, full: Quality, full_time: Duration, lowest_time: Duration) {
        if full.shadows {
            self.observe(full, full_time);
        }
        let [fixed, pixels] =
            [lowest_time, full_time.saturating_sub(lowest_time)].map(|time| time.as_secs_f64());
        let share = if fixed > AIM / RISE { SURCHARGE * fixed / pixels } else { 0.0 };
        self.least_work = full.work() * share;
    }

    /// How many rows at this quality take about as long as a draft.
    pub fn rows_in_time(&self, quality: Quality) -> u32 {
        (f64::from(quality.size[1]) * (AIM / self.seconds(quality)).min(1.0)) as u32
    }

    fn seconds(&self, quality: Quality) -> f64 {
        if quality.shadows {
            return self.seconds_with_shadows.unwrap_or(f64::INFINITY);
        }
        quality.work() * self.seconds_for_work.unwrap_or(FIRST_GUESS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FULL: Quality =
        Quality { size: [1280, 720], samples: Samples::Eight, supersample: 1, shadows: false };

    /// Simulates thirty drafts that take `fixed` seconds, plus `each` for a unit of work. Returns
    /// the last ten, with their seconds.
    fn settle(governor: &mut Governor, fixed: f64, each: f64) -> Vec<(Quality, f64)> {
        let mut draft = |_| {
            let quality = governor.choose(FULL);
            let seconds = fixed + each * quality.work();
            governor.observe(quality, Duration::from_secs_f64(seconds));
            (quality, seconds)
        };
        (0..30).map(&mut draft).collect::<Vec<_>>().split_off(20)
    }

    #[test]
    fn drafts_settle_on_one_quality_that_makes_thirty_a_second() {
        for (fixed, each) in [(0.0, 10e-9), (0.0, 3e-6), (0.01, 50e-9), (0.022, 100e-9)] {
            let drafts = settle(&mut Governor::default(), fixed, each);
            assert!(drafts.iter().all(|draft| *draft == drafts[0]), "{drafts:?}");
            assert!((AIM / 3.0..1.0 / 30.0).contains(&drafts[0].1), "{drafts:?}");
        }
    }

    #[test]
    fn samples_go_before_pixels_and_both_come_back() {
        let mut governor = Governor::default();
        let mut settled = |each| settle(&mut governor, 0.0, each)[0].0;
        assert_eq!(settled(1e-9), FULL);
        assert_eq!(settled(8e-9), Quality { samples: Samples::Four, ..FULL });
        assert_eq!(settled(20e-9), Quality { samples: Samples::One, ..FULL });
        assert_eq!(settled(100e-9), Quality { size: [640, 360], samples: Samples::One, ..FULL });
        assert_eq!(settled(1.0), Quality { size: [80, 45], samples: Samples::One, ..FULL });
        assert_eq!(settled(1e-9), FULL);
    }

    #[test]
    fn pixels_are_kept_where_giving_them_up_would_not_help() {
        let settled = |fixed: f64| {
            let (mut governor, each) = (Governor::default(), 100e-9);
            let time = |quality: Quality| Duration::from_secs_f64(fixed + each * quality.work());
            governor.compare(FULL, time(FULL), time(FULL.lowest()));
            settle(&mut governor, fixed, each)[0].0.size
        };
        assert_eq!([settled(0.1), settled(0.028)], [[640, 360], [80, 45]]);
    }

    #[test]
    fn supersampling_goes_before_samples() {
        let steps = Quality { supersample: 3, ..FULL }.ladder();
        let steps: Vec<_> = steps.map(|step| (step.supersample, step.samples as u32)).collect();
        assert_eq!(steps[..5], [(3, 8), (2, 8), (1, 8), (1, 4), (1, 1)]);
    }

    #[test]
    fn only_a_picture_too_large_for_a_screen_is_shrunk() {
        assert_eq!(fit_on_screen([1920, 1080]), [1920, 1080]);
        assert_eq!(fit_on_screen([7680, 4320]), [1920, 1080]);
        assert_eq!(fit_on_screen([1, 65_536]), [1, 1200]);
    }

    #[test]
    fn drafts_have_shadows_only_once_they_are_known_to_be_quick() {
        let (mut governor, full) = (Governor::default(), Quality { shadows: true, ..FULL });
        settle(&mut governor, 0.0, 1e-9);
        assert_eq!(governor.choose(full), FULL);
        governor.compare(full, Duration::from_millis(10), Duration::from_millis(1));
        assert_eq!(governor.choose(full), full);
        governor.observe(full, Duration::from_millis(90));
        assert_eq!(governor.choose(full), FULL);
    }

    #[test]
    fn no_draft_is_empty() {
        assert!(Quality { size: [1, 3], ..FULL }.ladder().all(|step| !step.size.contains(&0)));
    }
}
