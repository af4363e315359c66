//! The colour of a surface at the places where it is seen.
//!
//! Shading runs as a series of short stages, each over a span of up to 256 fragments of one draw.
//! Stages keep the code in pieces that can be read alone, and settle a material's choices once a
//! span. They are also faster than one long kernel, whose chain of dependent steps would be too
//! long for the CPU to overlap one register of fragments with the next.
//!
//! ```text
//! locate       which point of which triangle each fragment is
//! coordinates  where that is in a texture, and how fast it changes
//! sample       what the texture holds there
//! normals      which way the surface faces
//! lights       what arrives from each light
//! shadow       how much of it is blocked on the way
//! surroundings what arrives from the environment
//! phong, pbr   how much of it is reflected
//! finish       tone mapping, and the wireframe
//! ```

mod backdrop;
mod coordinates;
mod edges;
mod finish;
mod fragments;
mod lens;
mod lighting;
mod lights;
mod locate;
mod maps;
mod normals;
mod pbr;
mod phong;
mod sample;
mod shader;
mod shadow;
mod surface;
mod surroundings;
mod varying;
mod viewport;

pub(crate) use backdrop::Backdrop;
pub(crate) use edges::Edges;
pub(crate) use fragments::{Colors, Column, Fragments};
pub(crate) use lighting::Lighting;
pub(crate) use shader::{Output, Shader};
pub(crate) use shadow::{DrawDepths, PAGE, PageView, Shadows};
pub(crate) use surface::Surface;
pub(crate) use viewport::Viewport;

/// The registers of fragments that a stage handles at a time. What a stage reads then fits in L1.
const SPAN: usize = 16;

/// Linear red, green, blue and alpha.
pub(crate) type Rgba<S> = [crate::simd::F32<S>; 4];
