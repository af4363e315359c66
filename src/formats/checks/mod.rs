//! What is checked in a model of any format: its size, its vertices, and its likely mistakes.

pub(super) mod lints;
pub(super) mod non_finite;
pub(super) mod size;
