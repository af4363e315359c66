//! What a shadow needs to know of the surface that it falls on, whatever the light.

use glam::DVec3;

use crate::scene::{Alpha, PartId, View};
use crate::shade::Surface;
use crate::shade::interpolate::SurfacePoint;
use crate::shade::lens::Lens;
use crate::shade::normals::{flat, sign, to_world};
use crate::simd::{F32, Mask, Simd, V3, unroll};

/// How far from its triangle's plane a point can seem, as a share of the triangle's coordinates:
/// about four roundings in placing the fragment, and as many in drawing the triangle on a page.
const ROUNDING: f32 = 4.0 * f32::EPSILON;
/// A flat surface that is this many pixels across repays having pages of its own.
const WIDE: f32 = 1024.0;
/// A point is not moved back onto its ray by more than this many times its rounding error. A longer
/// step means that the ray runs along the surface.
const LONGEST_STEP: f32 = 1024.0;

/// The filter widens once the cosine to the viewer is under `SLANTED` and a triangle is over `LONG`
/// pixels, by at most `MOST_STRETCH`. It widens both ways, so more would look blurred.
const SLANTED: f32 = 0.6;
const LONG: f32 = 32.0;
const MOST_STRETCH: f32 = 1.75;

/// The rows of the camera's matrix that give x, y and w.
pub struct ViewRays {
    rows: [[f32; 4]; 3],
    /// Times `w`, the width of a pixel in the world.
    pixel: f32,
    lens: Lens,
}

impl ViewRays {
    pub fn new(view: &View, size: [u32; 2]) -> Self {
        let rows = [0, 1, 3].map(|row| view.clip_from_local.row(row));
        let [across, down] = [0, 1].map(|i| rows[i].truncate().length() * f64::from(size[i]));
        Self {
            rows: rows.map(|row| row.to_array().map(|entry| entry as f32)),
            pixel: (2.0 / across.max(down)) as f32,
            lens: Lens::new(view, size),
        }
    }

    /// How much to widen the filter on a triangle that is `length` pixels long. Seen at a slant, it
    /// would be under a pixel deep, and a shadow's edge would alias. Small triangles are left
    /// alone, or the rim of every fine mesh would need a second level drawn.
    #[inline(always)]
    fn stretch<S: Simd>(&self, point: &SurfacePoint<S>, normal: V3<S>, length: F32<S>) -> F32<S> {
        let cosine = normal.dot(self.lens.towards_viewer(point.screen)).abs();
        (SLANTED / cosine).min(length * (1.0 / LONG)).clamp(1.0, MOST_STRETCH)
    }

    /// The step within the surface that puts a point on the ray through `screen`, which is where
    /// the planes `x = screen.x w` and `y = screen.y w` meet.
    #[inline(always)]
    fn step_to_ray<S: Simd>(&self, at: V3<S>, normal: V3<S>, screen: [F32<S>; 2]) -> V3<S> {
        let (rows, one) = (&self.rows, F32::splat(1.0));
        let [a, b] = unroll!(axis in 2 => {
            V3(unroll!(i in 3 => screen[axis].mul_add(-rows[2][i], rows[axis][i])))
        });
        let w = at.dot4(one, &rows[2]);
        let misses = unroll!(axis in 2 => screen[axis].mul_add(w, -at.dot4(one, &rows[axis])));
        let (along_a, along_b) = (b.cross(normal), normal.cross(a));
        along_a.mul_add(misses[0], along_b * misses[1]) * (1.0 / a.dot(along_a))
    }
}

/// A flat surface, such as a floor. It cannot shadow itself, so a wide one reads pages that leave
/// it out. Most of those are empty, and cost nothing.
#[derive(Clone, Copy)]
pub struct FlatSurface {
    pub part: PartId,
    /// Across its narrower way, in the world.
    width: f32,
}

impl FlatSurface {
    pub fn of(surface: &Surface<'_>) -> Option<Self> {
        let instance = surface.instance;
        let [centre, reach] = instance.mesh.clusters().extent();
        let is_level = |axis: usize| reach[axis] == 0.0 && centre[axis] * reach[3] == 0.0;
        let across = (0..3).find(|&axis| is_level(axis)).filter(|_| !instance.is_stroke())?;
        let sides = [1, 2].map(|step| (across + step) % 3).map(|axis| {
            let unit = DVec3::from_slice(&instance.world_from_model.col(axis).to_array());
            2.0 * reach[axis] * unit.length() as f32
        });
        let is_endless = reach[3] >= centre[3];
        let width = if is_endless { f32::INFINITY } else { sides[0].min(sides[1]) };
        Some(Self { part: instance.part(), width })
    }
}

/// Sixteen points that may be in shadow. Normals have unit length, and are on the side that is seen.
#[derive(Clone, Copy, Default)]
pub struct Receiver<S: Simd> {
    pub position: V3<S>,
    /// The width of a pixel there, or somewhat more on a slant.
    pub pixel: F32<S>,
    /// How far rounding can put the point under its own triangle.
    pub rounding: F32<S>,
    /// Where the surface is a wide [`FlatSurface`].
    pub is_wide: Mask<S>,
    /// Where the triangle is [`LONG`], and is sure to be drawn on pages that do not leave it out.
    pub is_long_caster: Mask<S>,
    /// The triangle's own normal.
    pub facet: V3<S>,
    pub curve: Curve<S>,
}

/// The smooth surface that a triangle's vertex normals stand for.
#[derive(Clone, Copy, Default)]
pub struct Curve<S: Simd> {
    pub normal: V3<S>,
    /// From the triangle up to that surface.
    pub bulge: V3<S>,
    /// The farthest that a corner's normal is from the triangle's.
    pub bend: F32<S>,
}

pub fn find<S: Simd>(
    camera: &ViewRays,
    surface: &Surface<'_>,
    flat_surface: Option<FlatSurface>,
    points: &[SurfacePoint<S>],
    positions: &[V3<S>],
    receivers: &mut [Receiver<S>],
) {
    let width = flat_surface.map_or(0.0, |flat_surface| flat_surface.width);
    let instance = surface.instance;
    let is_solid = surface.material.alpha != Alpha::Blend && !surface.material.is_glass();
    let casts = is_solid && !instance.decal && !instance.is_stroke();
    let is_curved = flat_surface.is_none() && !surface.mesh.normals.is_empty();
    S::vectorize(
        #[inline(always)]
        move || {
            for ((point, &position), receiver) in points.iter().zip(positions).zip(receivers) {
                let corners = corners(surface, point);
                let facet = outwards(surface, point, flat(surface, point));
                let pixel = position.dot4(F32::splat(1.0), &camera.rows[2]).abs() * camera.pixel;
                let [a, b, c] = unroll!(i in 3 => size(corners[i]));
                let rounding = a.max(b).max(c) * ROUNDING;
                let curve = match is_curved {
                    true => Curve::new(surface, point, corners, position, facet),
                    false => Curve { normal: facet, bulge: V3::from(0.0), bend: F32::splat(0.0) },
                };
                let is_wide = (pixel * WIDE).lt(width);
                let length = size(corners[1] - corners[0]).max(size(corners[2] - corners[0]));
                let length = is_wide.select(F32::splat(f32::INFINITY), length / pixel);
                let pixel = pixel * camera.stretch(point, curve.normal, length);
                let is_long_caster = length.gt(LONG) & Mask::splat(casts);
                *receiver =
                    Receiver { position, pixel, rounding, is_wide, is_long_caster, facet, curve };

                // On a vast triangle, rounding scatters the points by enough to fray a shadow.
                let is_scattered = rounding.gt(pixel * 0.25);
                if is_scattered.any() {
                    let step = camera.step_to_ray(position, facet, point.screen);
                    let is_short = is_scattered & size(step).lt(rounding * LONGEST_STEP);
                    receiver.position = (position + step).or_else(is_short, position);
                }
            }
        },
    );
}

impl<S: Simd> Curve<S> {
    /// The bulge is Hanika's ("Hacking the Shadow Terminator", 2021): move the point onto each
    /// corner's tangent plane that it is under, and take the weighted mean.
    #[inline(always)]
    fn new(
        surface: &Surface<'_>,
        point: &SurfacePoint<S>,
        corners: [V3<S>; 3],
        position: V3<S>,
        facet: V3<S>,
    ) -> Self {
        let [x, y, z, _] = point.corners.fetch(&surface.mesh.normals);
        let [second, third] = unroll!(i in 2 => point.barycentrics[i].value);
        let (mut normal, mut bulge, mut bend) = (V3::from(0.0), V3::from(0.0), F32::splat(0.0));
        for (i, barycentric) in [1.0 - second - third, second, third].into_iter().enumerate() {
            let own = outwards(surface, point, V3([x[i], y[i], z[i]]));
            normal = own.mul_add(barycentric, normal);
            bulge = own.mul_add((corners[i] - position).dot(own).max(0.0) * barycentric, bulge);
            bend = (own - facet).dot(own - facet).max(bend);
        }
        if surface.is_homogeneous() || surface.is_projective || surface.instance.is_stroke() {
            bulge = V3::from(0.0);
        }
        Self { normal: normal.normalize(), bulge, bend: bend.sqrt() }
    }
}

/// The triangle's corners in the view's local space, not divided by their `q`.
#[inline(always)]
fn corners<S: Simd>(surface: &Surface<'_>, point: &SurfacePoint<S>) -> [V3<S>; 3] {
    let (positions, qs) = point.corners.positions(surface);
    unroll!(i in 3 => {
        let shifted = surface.transform.shift(positions[i], qs[i]);
        V3(unroll!(row in 3 => shifted.dot4(qs[i], &surface.local_from_shifted[row])))
    })
}

#[inline(always)]
fn outwards<S: Simd>(surface: &Surface<'_>, point: &SurfacePoint<S>, normal: V3<S>) -> V3<S> {
    to_world(surface, point, normal).normalize() * sign(point.is_back)
}

/// The largest component, which is within a factor of two of the length and cannot overflow.
#[inline(always)]
pub fn size<S: Simd>(V3([x, y, z]): V3<S>) -> F32<S> {
    x.abs().max(y.abs()).max(z.abs())
}
