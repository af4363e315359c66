//! Polygons to triangles.
//!
//! A reader first cuts every polygon as a fan, which needs no positions. Once it has them, the
//! fans that fold over are cut again in place. So `n` corners always make `n - 2` triangles.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec3};

use super::{counted, sweep};
use crate::error::{Error, Result};
use crate::limits;

/// The most corners that ear clipping is tried on, since its time can grow as their cube.
const MOST_EARS: usize = 256;

/// Triangles, some of which are the fans of larger polygons.
pub(in crate::formats) struct Fans<C> {
    pub triangles: Vec<[C; 3]>,
    polygons: Vec<Range<u32>>,
}

impl<C> Default for Fans<C> {
    fn default() -> Self {
        Self { triangles: Vec::new(), polygons: Vec::new() }
    }
}

impl<C: Copy> Fans<C> {
    /// Adds a polygon. One with under three corners adds nothing.
    #[inline]
    pub fn push(&mut self, corners: &[C]) -> Result<()> {
        match *corners {
            [] | [_] | [_, _] => {}
            [a, b, c] => self.triangles.push([a, b, c]),
            [hub, ref rim @ ..] => {
                limits::POLYGON_CORNERS.check(corners.len() as u64)?;
                let start = self.triangles.len() as u32;
                self.triangles.extend(rim.windows(2).map(|edge| [hub, edge[0], edge[1]]));
                self.polygons.push(start..self.triangles.len() as u32);
            }
        }
        Ok(())
    }

    /// Cuts the concave polygons properly. Gives the number that were too tangled for that.
    pub fn mend(&mut self, position: impl Fn(C) -> [f32; 3]) -> usize {
        let point = |corner| Vec3::from(position(corner)).as_dvec3();
        let mut tangled = 0;
        for polygon in self.polygons.drain(..) {
            let fan = &mut self.triangles[polygon.start as usize..polygon.end as usize];
            let fan = finite_part(fan, |corner| point(corner).is_finite());
            let area = |&[a, b, c]: &[C; 3]| (point(b) - point(a)).cross(point(c) - point(a));
            let normal: DVec3 = fan.iter().map(area).sum();
            let has_plane = normal.is_finite() && normal != DVec3::ZERO;
            if has_plane && fan.iter().any(|triangle| area(triangle).dot(normal) <= 0.0) {
                tangled +=
                    usize::from(recut(fan, |corner| flatten(point(corner), normal)).is_none());
            }
        }
        tangled
    }
}

/// Cuts a polygon whose rim is the first ring, and whose holes are the others. It gives `None` if
/// they cross, or have no plane.
pub(in crate::formats) fn with_holes<C: Copy>(
    rings: &[Vec<C>],
    position: impl Fn(C) -> [f64; 3],
) -> Option<Vec<[C; 3]>> {
    let (point, rim) = (|corner| DVec3::from(position(corner)), rings.first()?);
    let hub = point(*rim.first()?);
    let normal: DVec3 =
        rim.windows(2).map(|it| (point(it[0]) - hub).cross(point(it[1]) - hub)).sum();
    let (mut corners, mut neighbours) = (Vec::new(), Vec::new());
    for ring in rings.iter().filter(|ring| ring.len() >= 3) {
        let (start, count) = (corners.len() as u32, ring.len() as u32);
        neighbours
            .extend((0..count).map(|at| [at + count - 1, at + 1].map(|it| start + it % count)));
        corners.extend_from_slice(ring);
    }
    if normal.try_normalize().is_none() || !corners.iter().all(|&it| point(it).is_finite()) {
        return None;
    }
    let points = Vec::from_iter(corners.iter().map(|&corner| flatten(point(corner), normal)));
    let triangles = sweep::triangulate_rings(&points, |at| neighbours[at as usize])?;
    Some(triangles.into_iter().map(|it| it.map(|at| corners[at as usize])).collect())
}

/// The warning for polygons that [`Fans::mend`] had to leave, if there were any.
pub(in crate::formats) fn tangle_warning(count: usize) -> Option<Error> {
    let polygons = counted(count, "polygon crosses itself", "polygons cross themselves");
    (count > 0).then(|| Error::invalid(format!("{polygons}, and may be filled wrongly")))
}

/// Drops the axis nearest to `normal`, which rounds nothing. The polygon comes out counter-clockwise.
fn flatten(point: DVec3, normal: DVec3) -> [f64; 2] {
    let axis = normal.abs().max_position();
    let (u, v) = (point[(axis + 1) % 3] + 0.0, point[(axis + 2) % 3] + 0.0);
    if normal[axis] > 0.0 { [u, v] } else { [v, u] }
}

fn corners<C: Copy>(fan: &[[C; 3]]) -> impl Iterator<Item = C> {
    [fan[0][0], fan[0][1]].into_iter().chain(fan.iter().map(|triangle| triangle[2]))
}

/// Rearranges a fan so that it starts with a fan of its finite corners, which is returned. Each
/// other corner gets one degenerate triangle after those, so that the count stays the same.
fn finite_part<C: Copy>(fan: &mut [[C; 3]], is_finite: impl Fn(C) -> bool) -> &mut [[C; 3]] {
    if corners(fan).all(&is_finite) {
        return fan;
    }
    let (kept, lost): (Vec<C>, Vec<C>) = corners(fan).partition(|&corner| is_finite(corner));
    let edges = kept.windows(2).skip(1);
    let triangles =
        edges.map(|edge| [kept[0], edge[0], edge[1]]).chain(lost.iter().map(|&corner| [corner; 3]));
    fan.iter_mut().zip(triangles).for_each(|(old, new)| *old = new);
    &mut fan[..kept.len().saturating_sub(2)]
}

fn recut<C: Copy>(fan: &mut [[C; 3]], point: impl Fn(C) -> [f64; 2]) -> Option<()> {
    let corners: Vec<C> = corners(fan).collect();
    let points: Vec<[f64; 2]> = corners.iter().map(|&corner| point(corner)).collect();
    let swept = sweep::triangulate(&points).filter(|triangles| triangles.len() <= fan.len());
    let mut triangles = swept.or_else(|| clip_ears(&points))?;
    // A corner that is repeated needs no triangle, so its place is kept by one with no area.
    triangles.resize(fan.len(), [0; 3]);
    for (old, new) in fan.iter_mut().zip(triangles) {
        *old = new.map(|corner| corners[corner as usize]);
    }
    Some(())
}

/// Fills a polygon that crosses itself as well as ear clipping can. Rounding, or flattening a warped
/// polygon, can make a sound one cross itself.
fn clip_ears(points: &[[f64; 2]]) -> Option<Vec<[u32; 3]>> {
    if points.len() > MOST_EARS {
        return None;
    }
    let mut corners: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(points.iter().copied(), &[], &mut corners);
    let counter_clockwise = |&[a, b, c]: &[u32; 3]| {
        let [p, q, r] = [a, b, c].map(|corner| DVec2::from(points[corner as usize]));
        if (q - p).perp_dot(r - p) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    Some(corners.as_chunks().0.iter().map(counter_clockwise).collect())
}
