//! glTF's materials, environments and tone mapping, against values worked out in `reference`.

mod files;
mod furnace;
mod lamps;
mod maps;
mod panoramas;
mod reference;
mod rig;
mod studio;
mod tonemap;
