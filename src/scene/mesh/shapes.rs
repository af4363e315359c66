//! The built-in shapes. The finite ones are centred on the origin, with y as their axis.

use glam::{DVec2, DVec3};

use crate::color::Color;
use crate::error::{Error, Result};
use crate::ranges;
use crate::scene::transform::vector::sin_cos;
use crate::scene::{Mesh, MeshBuilder};

/// The most segments around a shape, which gives a sphere 16 million triangles.
pub(crate) const MOST_SEGMENTS: u32 = 4096;

/// A shape that needs no file. Each has normals and texture coordinates, but for the sky.
///
/// ```
/// let ball = clipless::Shape::Sphere { segments: 64 }.mesh()?;
/// assert!(ball.positions().contains(&[0.0, 1.0, 0.0]));
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// From -1 to 1 along each axis. Each face shows the whole texture.
    Cube,
    /// Of radius 1. The texture goes round once, with its seam at the back.
    Sphere {
        /// The number of sides around the axis, from 3 to 4,096.
        segments: u32,
    },
    /// Of radius 1, from y = -1 to 1, with both ends closed.
    Cylinder {
        /// The number of sides around the axis, from 3 to 4,096.
        segments: u32,
    },
    /// With a closed base of radius 1 at y = -1, and its tip at y = 1.
    Cone {
        /// The number of sides around the axis, from 3 to 4,096.
        segments: u32,
    },
    /// A tube around the circle of radius 1 in the plane y = 0.
    Torus {
        /// The number of sides around the axis, from 3 to 4,096.
        segments: u32,
        /// The radius of the tube.
        tube: f64,
    },
    /// The square from -1 to 1 in the plane y = 0, facing up.
    Plane,
    /// The whole plane y = 0, facing up, in four triangles. Its texture coordinates are `(x, -z)`.
    Ground,
    /// The sphere at infinity, seen from inside. Give it an unlit material.
    Sky {
        /// Vertex colours, evenly spaced from the horizon to the zenith. The first also fills the
        /// lower half.
        colors: Vec<Color>,
    },
}

impl Shape {
    /// Builds the shape.
    ///
    /// # Errors
    ///
    /// If one of its numbers is out of range.
    pub fn mesh(&self) -> Result<Mesh> {
        match *self {
            Self::Cube => faces(&CUBE, 1.0),
            Self::Sphere { segments } => Lathe::new(segments)?.sweep(&meridian(segments)).0,
            Self::Cylinder { segments } => frustum(Lathe::new(segments)?, 1.0),
            Self::Cone { segments } => frustum(Lathe::new(segments)?, 0.0),
            Self::Torus { segments, tube } => torus(Lathe::new(segments)?, tube)?,
            Self::Plane => faces(&[[DVec3::X, DVec3::NEG_Z]], 0.0),
            Self::Ground => ground(),
            Self::Sky { ref colors } => sky(colors)?,
        }
        .build()
    }
}

/// The directions of increasing u and v on each face.
const CUBE: [[DVec3; 2]; 6] = [
    [DVec3::X, DVec3::Y],
    [DVec3::NEG_Z, DVec3::Y],
    [DVec3::NEG_X, DVec3::Y],
    [DVec3::Z, DVec3::Y],
    [DVec3::X, DVec3::NEG_Z],
    [DVec3::X, DVec3::Z],
];

/// Squares of side 2, each `offset` from the origin along its normal.
fn faces(axes: &[[DVec3; 2]], offset: f64) -> MeshBuilder {
    let mut mesh = MeshBuilder::default().uvs([]);
    for &[across, up] in axes {
        let (normal, first) = (across.cross(up), mesh.positions.len() as u32);
        for uv in [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y] {
            let position = normal * offset + across * (2.0 * uv.x - 1.0) + up * (2.0 * uv.y - 1.0);
            add_vertex(&mut mesh, position, normal, uv);
        }
        mesh.triangles.extend([[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|at| first + at)));
    }
    mesh
}

fn add_vertex(mesh: &mut MeshBuilder, position: DVec3, normal: DVec3, uv: DVec2) {
    mesh.positions.push(position.as_vec3().into());
    mesh.normals.push(normal.as_vec3().into());
    mesh.uvs[0].push(uv.as_vec2().into());
}

/// A fan from the origin to four points at infinity, whose texture coordinates are rates.
fn ground() -> MeshBuilder {
    let uvs = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
    let ws = [1.0, 0.0, 0.0, 0.0, 0.0];
    Mesh::homogeneous(uvs.into_iter().zip(ws).map(|([u, v], w)| [u, 0.0, -v, w]))
        .normals([[0.0, 1.0, 0.0]; 5])
        .uvs(uvs)
        .triangles([[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1]])
}

/// A point of an outline, as (radius, height), that a [`Lathe`] sweeps into a ring.
#[derive(Clone, Copy)]
struct Ring {
    at: DVec2,
    normal: DVec2,
    v: f64,
}

/// Builds surfaces of revolution about y, with that many segments around.
struct Lathe(MeshBuilder, u32);

impl Lathe {
    fn new(segments: u32) -> Result<Self> {
        ranges::number("segments", segments as f32, 3.0..=MOST_SEGMENTS as f32)?;
        Ok(Self(MeshBuilder::default().uvs([]), segments))
    }

    /// Adds the surface of an outline that runs upwards on its outside.
    fn sweep(self, outline: &[Ring]) -> Self {
        self.sweep_with(outline, |_, uv| uv)
    }

    /// Adds a disc of radius 1 at a height of 1 or -1, with the texture laid flat on it.
    fn cap(self, height: f64) -> Self {
        let radii = if height < 0.0 { [0.0, 1.0] } else { [1.0, 0.0] };
        let normal = DVec2::Y * height;
        let outline = radii.map(|radius| Ring { at: DVec2::new(radius, height), normal, v: 0.0 });
        self.sweep_with(&outline, |at, _| (DVec2::new(at.x, -at.z * height) + 1.0) / 2.0)
    }

    fn sweep_with(self, outline: &[Ring], uv: impl Fn(DVec3, DVec2) -> DVec2) -> Self {
        let Self(mut mesh, segments) = self;
        let first = mesh.positions.len() as u32;
        for ring in outline {
            for column in 0..=segments {
                // The seam's two columns must agree to the bit, or a sample could slip between.
                let (sin, cos) =
                    sin_cos(360.0 * f64::from(column % segments) / f64::from(segments));
                let turn = |flat: DVec2| DVec3::new(-sin * flat.x, flat.y, -cos * flat.x);
                let around = DVec2::new(f64::from(column) / f64::from(segments), ring.v);
                add_vertex(&mut mesh, turn(ring.at), turn(ring.normal), uv(turn(ring.at), around));
            }
        }
        for (row, rings) in (0..).zip(outline.windows(2)) {
            for low in (0..segments).map(|column| first + row * (segments + 1) + column) {
                let high = low + segments + 1;
                // A ring on the axis is a single point, where half the triangles would have no area.
                mesh.triangles.extend((rings[0].at.x != 0.0).then_some([low, low + 1, high + 1]));
                mesh.triangles.extend((rings[1].at.x != 0.0).then_some([low, high + 1, high]));
            }
        }
        Self(mesh, segments)
    }
}

/// An arc of the unit circle in `steps` pieces, between two angles above the horizontal.
fn arc(steps: u32, from: f64, to: f64) -> impl Iterator<Item = Ring> {
    (0..=steps).map(move |step| {
        let v = f64::from(step) / f64::from(steps);
        let (sin, cos) = sin_cos(from + (to - from) * v);
        Ring { at: DVec2::new(cos, sin), normal: DVec2::new(cos, sin), v }
    })
}

fn meridian(segments: u32) -> Vec<Ring> {
    arc(segments.div_ceil(2), -90.0, 90.0).collect()
}

/// A cylinder, or with a `top` radius of 0 a cone.
fn frustum(lathe: Lathe, top: f64) -> MeshBuilder {
    let (base, tip) = (DVec2::new(1.0, -1.0), DVec2::new(top, 1.0));
    let normal = (base - tip).perp().normalize();
    // Each of a cone's triangles has one normal at the tip, which would show as facets. Rings that
    // halve the way there keep those triangles tiny.
    let halvings = if top == 0.0 { 8 } else { 1 };
    let heights = (0..halvings).map(|ring| 1.0 - 1.0 / f64::from(1 << ring)).chain([1.0]);
    let outline: Vec<_> = heights.map(|v| Ring { at: base.lerp(tip, v), normal, v }).collect();
    let open = lathe.sweep(&outline).cap(-1.0);
    if top == 0.0 { open.0 } else { open.cap(1.0).0 }
}

fn torus(lathe: Lathe, tube: f64) -> Result<MeshBuilder> {
    if !(tube > 0.0 && tube <= 1.0) {
        return Err(Error::invalid(format!("`tube` is {tube}; it must be above 0 and at most 1")));
    }
    let circle = arc(lathe.1.div_ceil(2).max(3), -180.0, 180.0);
    let outline: Vec<_> =
        circle.map(|ring| Ring { at: DVec2::X + ring.at * tube, ..ring }).collect();
    Ok(lathe.sweep(&outline).0)
}

fn sky(colors: &[Color]) -> Result<MeshBuilder> {
    const SEGMENTS: u32 = 64;
    const LEAST_RINGS: u32 = 16;
    if !(1..=MOST_SEGMENTS as usize).contains(&colors.len()) {
        return Err(Error::invalid(format!("a sky needs from 1 to {MOST_SEGMENTS} `colors`")));
    }
    colors.iter().try_for_each(|&color| color.validate("colors"))?;
    let spans = colors.len() - 1;
    let upper = arc(LEAST_RINGS.next_multiple_of(spans.max(1) as u32), 0.0, 90.0);
    let outline: Vec<_> = arc(1, -90.0, 0.0).take(1).chain(upper).collect();
    let MeshBuilder { positions, uvs, triangles, .. } = Lathe::new(SEGMENTS)?.sweep(&outline).0;
    let color = |&[_, v]: &[f32; 2]| {
        let along = v * spans as f32;
        let below = along as usize;
        let [low, high] = [below, spans.min(below + 1)].map(|at| <[f32; 4]>::from(colors[at]));
        std::array::from_fn(|channel| low[channel] + (high[channel] - low[channel]) * along.fract())
    };
    Ok(Mesh::homogeneous(positions.into_iter().map(|[x, y, z]| [x, y, z, 0.0]))
        .colors(uvs[0].iter().map(color).collect::<Vec<_>>())
        .triangles(triangles.into_iter().map(|[a, b, c]| [a, c, b]).collect::<Vec<_>>()))
}
