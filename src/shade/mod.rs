//! The colour of a surface at the places where it is seen.
//!
//! Shading runs as a series of short stages, each over a span of up to 256 fragments of one draw.
//! Stages keep the code in pieces that can be read alone, and settle a material's choices once a
//! span. They are also faster than one long kernel, whose chain of dependent steps would be too
//! long for the CPU to overlap one register of fragments with the next.
//!
//! ```text
//! strokes       the triangles of lines and points
//! interpolate   which point of which triangle each fragment is
//! coordinates   where that is in a texture, and how fast it changes
//! maps          what the texture holds there
//! normals       which way the surface faces
//! lights        what arrives from each light
//! shadow        how much of it is blocked on the way
//! environment   what arrives from all around, and how much of that is blocked
//! phong, pbr    how much of it is reflected
//! tonemap       what a display can show of it
//! wireframe     the triangle's edges, over that
//! ```

mod backdrop;
mod coordinates;
mod environment;
mod interpolate;
mod lens;
mod lighting;
mod lights;
mod maps;
mod matte;
mod normals;
mod output;
mod pbr;
mod phong;
mod shader;
mod shadow;
mod strokes;
mod surface;
mod tonemap;
mod wireframe;

pub(crate) use backdrop::Backdrop;
pub(crate) use environment::{Beam, BeamMap, BeamShadow, BeamShadows};
pub(crate) use lighting::Lighting;
pub(crate) use output::Output;
pub(crate) use pbr::Scenery;
pub(crate) use shader::Shader;
pub(crate) use shadow::{DrawDepths, PAGE, PageView, Shadows};
pub(crate) use surface::Surface;
