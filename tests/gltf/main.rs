//! glTF, tested with small files that are made on the spot.

mod accessors;
mod animation;
mod broken;
mod compression;
mod containers;
mod deformation;
mod materials;
mod model;
mod nodes;
mod pictures;
