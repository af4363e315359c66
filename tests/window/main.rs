//! `clipless view`, driven as a user would: on a real X server, with real clicks and keys.
//!
//! Without Xvfb, xdotool and setxkbmap these tests pass unrun, unless `CLIPLESS_REQUIRE_XVFB` is set.

#![cfg(all(feature = "window", target_os = "linux"))]

mod desktop;
mod displays;
mod editing;
mod keyboards;
mod moving;
mod showing;
mod starting;
mod stills;
mod viewer;
