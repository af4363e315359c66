//! Depth, normals and ids, at the centre of each pixel.

use glam::DVec4;

use super::draws::{BinnedDraws, DrawItem};
use super::tile::groups::Groups;
use super::tile::stamps::{Patch, StampLayout};
use super::tile::visible::{Blended, SpanShader, Visible};
use crate::error::Result;
use crate::memory;
use crate::raster::{Pattern, rule};
use crate::scene::View;
use crate::shade::Output;
use crate::simd::Simd;
use crate::tiles::{Band, Target, Work};

/// The nearest surface at each pixel's centre, transparent ones included, row by row from the top.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Passes {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// The distance along the view axis in scene units, infinite at infinity, and 0 where there is
    /// nothing. With [`Projection::Clip`](crate::Projection::Clip) it is `w`. From an eye at
    /// infinity it counts from the target, so it can be 0 or less on a surface: `ids` tells.
    pub depth: Vec<f32>,
    /// The unit normal in the world, or zeros.
    pub normals: Vec<[f32; 3]>,
    /// The index of the object among those that have parts, or -1.
    pub ids: Vec<i32>,
    /// The index of the triangle in its object, in input order, or -1.
    pub triangle_ids: Vec<i32>,
}

#[derive(Clone, Copy)]
struct Pixel {
    depth: f32,
    normal: [f32; 3],
    id: i32,
    triangle: i32,
}

pub fn draw(band: &Band, view: BinnedDraws<'_>, camera: &View) -> Result<Passes> {
    let size = band.size();
    let nothing = Pixel { depth: 0.0, normal: [0.0; 3], id: -1, triangle: -1 };
    let mut pixels = memory::collect(std::iter::repeat_n(nothing, memory::area(size)))?;
    band.draw(&mut pixels, &PassRecorder { view, camera });
    Ok(Passes {
        size,
        depth: memory::collect(pixels.iter().map(|pixel| pixel.depth))?,
        normals: memory::collect(pixels.iter().map(|pixel| pixel.normal))?,
        ids: memory::collect(pixels.iter().map(|pixel| pixel.id))?,
        triangle_ids: memory::collect(pixels.iter().map(|pixel| pixel.triangle))?,
    })
}

struct PassRecorder<'a> {
    view: BinnedDraws<'a>,
    camera: &'a View,
}

impl Work for PassRecorder<'_> {
    type Pixel = Pixel;

    fn fill<'a, S: Simd>(
        &self,
        pattern: &'static Pattern,
        targets: impl Iterator<Item = Target<'a, Pixel>>,
    ) {
        let (mut visible, layout) = (Visible::new(pattern), StampLayout::new(pattern));
        let (mut shading, mut groups) = (SpanShader::<S>::default(), Groups::<S>::default());
        for mut target in targets {
            let tile = target.tile;
            visible.find(&tile, &self.view, Blended::Solid, &mut shading);
            for patch in Patch::all(&tile) {
                groups.find(patch, &layout, &visible.nearest);
                for mut pieces in groups.iter() {
                    let item = self.view.draws[pieces[0].draw()];
                    while !pieces.is_empty() {
                        groups.pack(patch, &layout, &mut pieces, &mut shading.fragments);
                        shading.run(Output::Normal, item, self.view.lighting);
                        self.record(item, &shading, &mut target);
                    }
                }
            }
        }
    }
}

impl PassRecorder<'_> {
    fn record<S: Simd>(
        &self,
        item: &DrawItem<'_>,
        shading: &SpanShader<S>,
        target: &mut Target<'_, Pixel>,
    ) {
        let (instance, tile) = (item.surface.instance, target.tile);
        let (mesh, local_from_model) =
            (instance.mesh.data(), self.camera.local_from(&instance.world_from_model));
        for index in 0..shading.fragments.count() {
            let (triangle, position) = shading.fragments.get(index);
            let [x, y] =
                [0, 1].map(|axis| (position[axis] as u32 / 16 - tile.origin[axis]) as usize);
            let Some(pixel) = target.row(y).get_mut(x) else { continue };
            let corners = mesh.triangles[triangle].map(|vertex| mesh.position(vertex as usize));
            let clip = corners
                .map(|corner| item.raster.transform.apply_one(corner))
                .map(|[x, y, _, w]| [x, y, w]);
            let (weights, w) =
                rule::interpolate(&clip, rule::ray(position.map(f64::from), tile.image));
            let depth = match self.camera.distance {
                Some([ahead, weight]) => {
                    let local =
                        |i: usize| local_from_model * DVec4::from(corners[i].map(f64::from));
                    let point: DVec4 = (0..3).map(|i| local(i) * weights[i]).sum();
                    // Next to the eye this sum can cancel. `w` is the same distance, and cannot.
                    let has_cancelled = self.camera.eye.w != 0.0 && ahead.dot(point) < w / 2.0;
                    (if has_cancelled { w } else { ahead.dot(point) } / weight.dot(point).abs())
                        as f32
                }
                None => (w as f32).max(f32::from_bits(1)),
            };
            let [x, y, z, _] = shading.colors.get(index);
            let triangle = if instance.stroke {
                -1
            } else {
                let own = instance.mesh.data().triangle_ids.get(triangle).copied();
                own.unwrap_or(instance.first_triangle.saturating_add(triangle as u32)) as i32
            };
            // Adding zero turns -0 into 0.
            *pixel = Pixel {
                depth,
                normal: [x + 0.0, y + 0.0, z + 0.0],
                id: instance.id as i32,
                triangle,
            };
        }
    }
}
