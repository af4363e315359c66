//! A light's pyramid of shadow maps, and where in it a point lies.
//!
//! A sun has one endless map, across its rays. A lamp has the six faces of a cube, on each of which
//! a point is at `(x/w, y/w)` with a depth of `1/w`. At every level a texel's side is a power of
//! two. Pages overlap, also past a face's edge, so a filter never needs two and there are no seams.

use std::f32::consts::SQRT_2;

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};

use super::address::{PAGE, PageAddress, PageView};
use super::receiver::{Receiver, size};
use super::window::WINDOW;
use crate::simd::{F32, I32, Mask, Simd, V3, unroll};

/// The filter's radius in pixels. In texels it is between a quarter and a half of [`WINDOW`], and
/// so follows the pixel with no jump from one level to the next.
const RADIUS: f32 = 2.5;
/// The texels along each side of a page that only its neighbour's points lie in.
const APRON: usize = WINDOW / 2 + 1;
const STRIDE: f32 = (PAGE - 2 * APRON) as f32;
/// The smallest pixel, as a share of a point's coordinates. It leaves `f32` six bits for the place
/// within a texel.
const FINEST: f32 = 1.0 / (1 << 18) as f32;
/// The filter's largest radius on a lamp's face, which runs from -1 to 1.
const BROADEST: f32 = 1.0 / 16.0;
/// How far above the receiver a blocker must be, in pixels. The four bits that a depth can lose to
/// rounding are this much of the [`FINEST`] pixel.
const CLEARANCE: f32 = 0.25;
/// The cosine at which light is taken to graze. The receiver's plane is followed up to this slope.
const GRAZING: f32 = 1.0 / 16.0;
/// Normals that differ by less than this, the step of one stored in a byte, are the same.
const FLAT: f32 = 1.0 / 127.0;
/// A normal map can turn a surface towards a light that is behind it. That light fades out by the
/// time that the cosine is this far below zero.
const TWILIGHT: f32 = 1.0 / 8.0;
/// BlockSamples this near to a lamp, as a share of its coordinates, do not block it. Otherwise rounding
/// would decide which side of a ceiling is lit by a lamp that lies in it.
const TOUCHING: f64 = 1.0 / (1 << 14) as f64;
/// The maps are turned askew. An edge along their rows would show stairs too long for any filter,
/// and scenes are full of edges along the world's axes.
const ASKEW: DQuat = DQuat::from_xyzw(0.26, 0.17, 0.21, 0.93);

/// A light that casts shadows, in the view's local space.
pub struct ShadowLight {
    /// To the light's own space. A sun is along its z, and a lamp is at its origin.
    rows: [DVec4; 3],
    narrow_rows: [[f32; 4]; 3],
    is_lamp: bool,
}

/// Sixteen places to look in a light's pyramid. Lengths and depths are in texels, unless they say.
pub struct Lookup<S: Simd> {
    /// The level and the place of an [`PageAddress`].
    pub page: [I32<S>; 2],
    /// From the page's corner.
    pub at: [F32<S>; 2],
    pub radius: F32<S>,
    /// The point's depth as pages hold it, and what turns a difference of those into texels.
    pub depth: F32<S>,
    pub per_depth: F32<S>,
    /// How much nearer the receiver's plane comes with each texel across and down.
    pub slopes: [F32<S>; 2],
    /// How much nearer a surface is for each texel that it is above that plane.
    pub per_height: F32<S>,
    /// How much nearer than the plane a blocker must be.
    pub bias: F32<S>,
    /// Where the receiver's triangle stands for no curve.
    pub is_flat: Mask<S>,
    /// Where the page shows the receiver itself, as a long, flat triangle.
    pub is_on_page: Mask<S>,
    /// 1 where the surface faces the light, and 0 where it faces well away.
    pub facing: F32<S>,
}

impl<S: Simd> Lookup<S> {
    /// A level is packed as the texel's biased exponent, this flag, and three bits of face.
    const LEAVES_OUT: i32 = 8;

    pub fn leaves_out_receiver(level: i32) -> bool {
        level & Self::LEAVES_OUT != 0
    }
}

impl ShadowLight {
    /// `position` has a `w` of 1, or else of 0 and unit length.
    pub fn new(position: DVec4, origin: DVec3) -> Self {
        let (is_lamp, xyz) = (position.w != 0.0, position.truncate());
        let DMat3 { x_axis, y_axis, z_axis } = DMat3::from_quat(ASKEW.normalize());
        let rows = if is_lamp {
            [x_axis, y_axis, z_axis].map(|axis| axis.extend(axis.dot(origin - xyz)))
        } else {
            // Upright edges, the commonest, then run at a slope of about 2 to 5.
            let level = xyz.cross(DVec3::Y).try_normalize().unwrap_or(DVec3::X);
            let x = (level * 0.93 + xyz.cross(level) * 0.37).normalize();
            [x, xyz.cross(x), xyz].map(|axis| axis.extend(0.0))
        };
        let narrow_rows = rows.map(|row| row.to_array().map(|entry| entry as f32));
        Self { rows, narrow_rows, is_lamp }
    }

    /// What the page at an address shows.
    pub fn view(&self, PageAddress { level, place, left_out, .. }: PageAddress) -> PageView {
        let ([x, y, z, w], nearest) = if self.is_lamp {
            let (axis, sign) = (level as usize >> 1 & 3, if level & 1 == 0 { 1.0 } else { -1.0 });
            let [ahead, x, y] = [0, 1, 2].map(|step| self.rows[(axis + step) % 3]);
            let distance = DVec3::from(self.rows.map(|row| row.w)).length();
            ([x, y, DVec4::W, ahead * sign], 1.0 / (distance * TOUCHING))
        } else {
            ([self.rows[0], self.rows[1], self.rows[2], DVec4::W], f64::INFINITY)
        };
        let texel = f64::from(f32::from_bits((level as u32 >> 4) << 23));
        let [x, y] = [(x, place as i16), (y, (place >> 16) as i16)].map(|(row, page)| {
            let middle = (f64::from(page) + 0.5) * f64::from(STRIDE);
            (row / texel - w * middle) / (PAGE / 2) as f64
        });
        let clip_from_local = DMat4::from_cols(x, -y, z, w).transpose();
        PageView { clip_from_local, nearest, left_out }
    }

    /// Where to look for what blocks the light that comes to `receiver` from `direction`.
    #[inline(always)]
    pub fn lookup<S: Simd>(&self, receiver: &Receiver<S>, direction: V3<S>) -> Lookup<S> {
        let (rows, one, zero) = (&self.narrow_rows, F32::splat(1.0), F32::splat(0.0));
        let offset = rows[0][3].abs().max(rows[1][3].abs()).max(rows[2][3].abs());
        let pixel = receiver.pixel.max((size(receiver.position) + offset) * FINEST);
        let Footing { position, normal, cosine, clearance } =
            Footing::new(receiver, direction, pixel);
        let mut point = V3(unroll!(i in 3 => position.dot4(one, &rows[i])));
        let mut normal = V3(unroll!(i in 3 => normal.dot4(zero, &rows[i])));
        let (mut face, mut radius) = (I32::splat(0), pixel * RADIUS);
        // For a lamp: `w`, its inverse, and the cosine between the ray and the face's axis.
        let (mut w, mut over_w, mut depth, mut aim) = (one, one, point.0[2], one);
        if self.is_lamp {
            (face, [point, normal]) = turn_to_face(point, normal);
            w = point.0[2].abs().max(f32::MIN_POSITIVE);
            over_w = 1.0 / w;
            (depth, aim) = (over_w, w * point.inverse_length());
            radius = (radius * over_w).min(BROADEST);
        }

        let radius = radius.clamp(1e-30, 1e30);
        let exponent = ((radius * (2.0 / WINDOW as f32)).to_bits() >> 23) + 1;
        let per_texel = ((254 - exponent) << 23).to_float_bits();
        let texels = unroll!(axis in 2 => point.0[axis] * over_w * per_texel);
        let page =
            unroll!(axis in 2 => (texels[axis] * (1.0 / STRIDE)).floor().clamp(-32767.0, 32767.0));
        let level = exponent << 4 | receiver.is_wide.select(face | Lookup::<S>::LEAVES_OUT, face);
        let per_height = aim / cosine.max(GRAZING);
        let is_flat = receiver.curve.bend.lt(FLAT);
        Lookup {
            page: [level, page[1].to_int() << 16 | page[0].to_int() & 0xffff],
            at: unroll!(axis in 2 => page[axis].mul_add(-STRIDE, texels[axis]).clamp(0.0, STRIDE) + APRON as f32),
            radius: radius * per_texel,
            depth,
            per_depth: w * per_texel,
            slopes: unroll!(axis in 2 => -normal.0[axis] * per_height),
            per_height,
            bias: clearance * over_w * per_texel * per_height,
            is_flat,
            is_on_page: is_flat & receiver.is_long_caster & !receiver.is_wide,
            facing: cosine.mul_add(1.0 / TWILIGHT, 1.0).clamp(0.0, 1.0),
        }
    }
}

/// The face of the cube that a point is on, and the point and its normal with that axis last.
#[inline(always)]
fn turn_to_face<S: Simd>(point: V3<S>, normal: V3<S>) -> (I32<S>, [V3<S>; 2]) {
    let [is_x, is_y] = unroll!(axis in 2 => point.0[axis].abs().eq(size(point)));
    let turned = unroll!(i in 2 => {
        let V3([x, y, z]) = [point, normal][i];
        V3([y, z, x]).or_else(is_x, V3([z, x, y]).or_else(is_y, V3([x, y, z])))
    });
    let face = is_x.select(I32::splat(0), is_y.select(I32::splat(2), 4));
    (turned[0].0[2].lt(0.0).select(face | 1, face), turned)
}

/// The plane that stands for the receiver under one light. Only what is above it can block.
///
/// All of a convex mesh is under the plane of each of its triangles, so it cannot shadow itself
/// however wide the filter is. No bias has to grow with the slope, and shadows stay attached.
struct Footing<S: Simd> {
    position: V3<S>,
    normal: V3<S>,
    /// Between the normal and the light.
    cosine: F32<S>,
    /// How far above the plane a blocker must be, in the world.
    clearance: F32<S>,
}

impl<S: Simd> Footing<S> {
    #[inline(always)]
    fn new(receiver: &Receiver<S>, direction: V3<S>, pixel: F32<S>) -> Self {
        let (Receiver { facet, curve, .. }, radius) = (receiver, pixel * RADIUS);
        // A triangle turns from the light before its smooth normals do, which would cut facets out
        // of the terminator. There the point moves up to the smooth surface, and takes its plane.
        let (flat, smooth) = (facet.dot(direction), curve.normal.dot(direction));
        let is_smooth = flat.lt(GRAZING) & smooth.gt(flat);
        let (normal, cosine) =
            (curve.normal.or_else(is_smooth, *facet), is_smooth.select(smooth, flat));
        let rise = (2.0 - (smooth - GRAZING) / curve.bend).clamp(0.0, 1.0);

        // A plane that is steeper than can be followed gains `r (tan - 1/GRAZING)` in depth over
        // the distance `r` to a corner of the window. A step of `h` along the normal gains
        // `h / cos`, which makes up for it.
        let step = cosine.mul_add(-1.0 / GRAZING, 1.0).clamp(0.0, 1.0) * (radius * SQRT_2);

        // Where the two normals differ, the next triangle may rise by that much over the radius.
        let tilt = size(curve.normal - *facet);
        let rounding = receiver.is_wide.select(F32::splat(0.0), receiver.rounding);
        Self {
            position: normal.mul_add(step, curve.bulge.mul_add(rise, receiver.position)),
            normal,
            cosine,
            clearance: tilt.mul_add(radius, pixel.mul_add(CLEARANCE, rounding)),
        }
    }
}
