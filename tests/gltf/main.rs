//! glTF, tested with small files that are made on the spot.

mod accessors;
mod animation;
mod broken;
mod cameras;
mod compression;
mod containers;
mod deformation;
mod lights;
mod materials;
mod model;
mod nearly_valid;
mod nodes;
mod pictures;
mod pointers;
mod shading;
