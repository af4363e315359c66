//! Where a path really leads.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// [`fs::canonicalize`], for a path whose last parts may not exist yet or may be dangling links.
pub fn real_place(path: &Path) -> PathBuf {
    /// The most symbolic links to follow, which is Linux's own limit.
    const MOST_LINKS: u32 = 40;
    fn follow(mut place: PathBuf, path: &Path, links_left: &mut u32) -> PathBuf {
        for component in path.components() {
            let next = place.join(component);
            match (component, fs::read_link(&next)) {
                (Component::CurDir, _) => {}
                (Component::ParentDir, _) => drop(place.pop()),
                (_, Ok(target)) if *links_left > 0 => {
                    *links_left -= 1;
                    place = follow(place, &target, links_left);
                }
                _ => place = next,
            }
        }
        place
    }
    fs::canonicalize(path).unwrap_or_else(|_| {
        follow(fs::canonicalize(".").unwrap_or_default(), path, &mut { MOST_LINKS })
    })
}
