//! Shadows, held against rays that are traced here; and the contact shadow on the ground.

mod casters;
mod clean;
mod edges;
mod environment;
mod ground;
mod sameness;
mod stage;
