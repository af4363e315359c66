//! Neighbouring smooth edges under a cone of normals, which rules out most of them as silhouettes
//! without their being read.

use glam::{DVec3, DVec4};

use super::Hinge;

/// How many edges a bundle has.
const EDGES: usize = 64;

pub(crate) struct Bundle {
    pub hinges: Box<[Hinge]>,
    /// Every edge starts within `radius` of `centre`.
    centre: DVec3,
    radius: f64,
    /// Both unit normals of each edge, turned to the same side, are within `spread` of `axis`.
    axis: DVec3,
    spread: f64,
}

impl Bundle {
    /// Edges that follow one another in a file are mostly neighbours, so they are not sorted.
    pub(super) fn all(hinges: &[Hinge], positions: &[[f32; 3]]) -> Vec<Self> {
        hinges.chunks(EDGES).map(|hinges| Self::new(hinges, positions)).collect()
    }

    fn new(hinges: &[Hinge], positions: &[[f32; 3]]) -> Self {
        let measure = |hinge: &Hinge| {
            let [a, b, first, second] = hinge.points(positions);
            (a, [(b - a).cross(first - a).normalize(), (second - a).cross(b - a).normalize()])
        };
        let (centre, [axis, _]) = measure(&hinges[hinges.len() / 2]);
        let (mut radius, mut least_cosine) = (0.0_f64, 1.0_f64);
        for (start, [first, second]) in hinges.iter().map(measure) {
            let cosine = first.dot(axis);
            least_cosine = least_cosine.min(cosine.abs()).min(second.dot(axis) * cosine.signum());
            radius = radius.max(start.distance_squared(centre));
        }
        let spread = (2.0 - 2.0 * least_cosine).sqrt();
        Self { hinges: hinges.into(), centre, radius: radius.sqrt(), axis, spread }
    }

    /// With `v` from the centre to a homogeneous eye, a face's `normal . v` is within
    /// `spread |v| + radius |w|` of `axis . v`. A silhouette needs that to change its sign.
    #[inline]
    pub fn may_have_silhouette(&self, eye: DVec4) -> bool {
        let towards_eye = eye.truncate() - self.centre * eye.w;
        self.axis.dot(towards_eye).abs()
            <= self.spread * towards_eye.length() + self.radius * eye.w.abs()
    }
}
