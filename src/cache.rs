//! For what is built once from a mesh or a picture, and kept with it.

use std::sync::OnceLock;

/// `get_or_init` for a parallel `build`, which could deadlock there: a thread that waits for its
/// tasks takes on others, and one of those may ask for the same cell. Here, both build.
pub fn get_or_build<T>(cell: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let built = build();
        cell.get_or_init(|| built)
    })
}

/// Each thing once, however often it is named, in no set order.
pub fn distinct<'a, T>(things: impl Iterator<Item = &'a T>) -> Vec<&'a T> {
    let mut things: Vec<_> = things.collect();
    things.sort_unstable_by_key(|&thing| std::ptr::from_ref(thing));
    things.dedup_by_key(|thing| std::ptr::from_ref(*thing));
    things
}
