//! Files as people really have them, and files that are broken.

mod chart;
mod code_pages;
mod colors;
mod damage;
mod exporters;
mod folder;
mod foreign;
mod image_files;
mod lapses;
mod limits;
mod memory;
mod mtl;
mod normals;
mod obj;
mod ply;
mod polygons;
mod references;
mod slips;
mod spellings;
mod stl;
mod textures;
mod winding;
