//! `clipless._native`: handles to the library's types, for the Python package to build on.
//!
//! The package in `../clipless/` checks and converts every argument, so arrays arrive contiguous
//! and of the right type. `../clipless/_native.pyi` lists what is here.

mod convert;
mod data_set;
mod draw;
mod image;
mod material;
mod mesh;
mod pool;
mod raster;
mod scene;
mod view;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::data_set::{load_transforms, transforms_json};
    #[pymodule_export]
    use crate::draw::draw;
    #[pymodule_export]
    use crate::image::{check_golden, encode_png, flatten, linear_from_srgb, save_image};
    #[pymodule_export]
    use crate::material::{Map, Material, Panorama};
    #[pymodule_export]
    use crate::mesh::Mesh;
    #[pymodule_export]
    use crate::pool::{set_threads, threads};
    #[pymodule_export]
    use crate::raster::{interpolate, rasterize};
    #[pymodule_export]
    use crate::scene::Scene;

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python chose the name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
