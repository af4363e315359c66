//! Choosing an instruction set at run time.

use std::fmt;
use std::str::FromStr;

#[cfg(target_arch = "aarch64")]
use super::neon::Neon;
#[cfg(not(target_arch = "x86_64"))]
use super::scalar::Scalar;
use super::{Simd, with_default_float_mode};
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512, sse2::Sse2 as Scalar};
use crate::error::{Error, ErrorKind, Result};

/// Work that can be compiled for any instruction set.
pub(crate) trait Kernel {
    type Output;

    fn run<S: Simd>(self) -> Self::Output;
}

/// A set of vector instructions that this CPU has. Every path gives the same pixels.
///
/// It displays as, and parses from, `avx512`, `avx2`, `neon` or `scalar`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SimdPath(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Avx512,
    Avx2,
    Neon,
    Scalar,
}

impl Instructions {
    const FASTEST_FIRST: [Self; 4] = [Self::Avx512, Self::Avx2, Self::Neon, Self::Scalar];

    fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Scalar => "scalar",
        }
    }

    /// The only way to a `SimdPath`, on which the safety of every backend rests.
    fn detect(self) -> Option<SimdPath> {
        let is_available = match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Avx512::is_available(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Avx2::is_available(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => Neon::is_available(),
            other => other == Self::Scalar,
        };
        is_available.then_some(SimdPath(self))
    }
}

impl SimdPath {
    /// The paths that this CPU has, fastest first.
    pub fn available() -> Vec<Self> {
        Instructions::FASTEST_FIRST.into_iter().filter_map(Instructions::detect).collect()
    }

    /// The path that `CLIPLESS_SIMD` names, or else the fastest.
    pub(crate) fn from_environment() -> Result<Self> {
        match std::env::var_os("CLIPLESS_SIMD").filter(|name| !name.is_empty()) {
            Some(name) => {
                name.to_string_lossy().parse().map_err(|error: Error| error.at("CLIPLESS_SIMD"))
            }
            None => Ok(Self::available()[0]),
        }
    }

    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        with_default_float_mode(|| match self.0 {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => kernel.run::<Avx512>(),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => kernel.run::<Avx2>(),
            #[cfg(target_arch = "aarch64")]
            Instructions::Neon => kernel.run::<Neon>(),
            _ => kernel.run::<Scalar>(),
        })
    }
}

impl fmt::Display for SimdPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

impl FromStr for SimdPath {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Instructions::FASTEST_FIRST.into_iter().find(|known| known.name() == name);
        known.and_then(Instructions::detect).ok_or_else(|| {
            let error = match known {
                Some(_) => {
                    Error::new(ErrorKind::Unsupported, format!("this CPU lacks the {name} path"))
                }
                None => Error::invalid(format!("there is no SIMD path named \"{name}\"")),
            };
            let choices: Vec<_> = Self::available().iter().map(|path| path.0.name()).collect();
            error.with_help(format!("this CPU has: {}", choices.join(", ")))
        })
    }
}
