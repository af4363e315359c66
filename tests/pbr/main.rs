//! glTF's materials, environments and tone mapping, against values worked out in `reference`.

mod anisotropy;
mod files;
mod furnace;
mod glass;
mod iridescence;
mod lamps;
mod maps;
mod panoramas;
mod reference;
mod refraction;
mod rig;
mod sheen;
mod studio;
mod tonemap;
mod translucency;
