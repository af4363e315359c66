//! Undoing a host's changes to how the CPU rounds.
//!
//! Audio engines, machine-learning libraries and anything linked with `-ffast-math` set a thread to
//! flush tiny numbers to zero, and new threads inherit that. The rasterizer's error bounds, and the
//! sameness of its pixels, assume IEEE 754's defaults.

/// Gives the calling thread IEEE 754's default arithmetic, with no flushing to zero.
///
/// Tiles are always drawn in that mode. In a host that changes it, a pool whose threads start with
/// this call loads and poses scenes in it too:
///
/// ```
/// let pool = rayon::ThreadPoolBuilder::new().start_handler(|_| clipless::reset_float_mode());
/// let scene = pool.build()?.install(|| clipless::load("scenes/gltf/skin.gltf"))?.scene;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn reset_float_mode() {
    control::set(control::get() & !control::MODE);
}

/// Runs `work` in the default mode, and then gives the thread back its own.
pub fn with_default_float_mode<R>(work: impl FnOnce() -> R) -> R {
    struct Restore(control::Word);

    impl Drop for Restore {
        fn drop(&mut self) {
            control::set(self.0);
        }
    }

    /// A call, which arithmetic cannot be moved out of as it could be moved past an instruction.
    #[inline(never)]
    fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    let own = control::get();
    let _restore = (own & control::MODE != 0).then(|| {
        reset_float_mode();
        Restore(own)
    });
    apart(work)
}

#[cfg(target_arch = "x86_64")]
mod control {
    use std::arch::asm;

    pub type Word = u32;
    /// MXCSR's flush-to-zero, denormals-are-zero and rounding bits.
    pub const MODE: Word = FLUSH | 1 << 6 | 3 << 13;
    pub const FLUSH: Word = 1 << 15;

    pub fn get() -> Word {
        let mut word = 0;
        // SAFETY: every x86-64 has this instruction, which writes the four bytes of `word`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack)) };
        word
    }

    pub fn set(word: Word) {
        // SAFETY: the value is Rust's own default mode, or the one that the thread came with.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod control {
    use std::arch::asm;

    pub type Word = u64;
    /// FPCR's flush-to-zero and rounding bits.
    pub const MODE: Word = FLUSH | 3 << 22;
    pub const FLUSH: Word = 1 << 24;

    pub fn get() -> Word {
        let word;
        // SAFETY: any program may read this register.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nostack)) };
        word
    }

    pub fn set(word: Word) {
        // SAFETY: the value is Rust's own default mode, or the one that the thread came with.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
    }
}

/// Other CPUs are left as they are.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod control {
    pub type Word = u8;
    pub const MODE: Word = 1;

    pub fn get() -> Word {
        0
    }

    pub fn set(_: Word) {}
}

#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests {
    use std::hint::black_box;

    use super::*;
    use crate::simd::{Kernel, Simd, SimdPath};

    fn keeps_tiny_numbers() -> bool {
        black_box(black_box(f32::MIN_POSITIVE) / 2.0).to_bits() != 0
    }

    struct Underflow;

    impl Kernel for Underflow {
        type Output = bool;

        fn run<S: Simd>(self) -> bool {
            keeps_tiny_numbers()
        }
    }

    #[test]
    fn a_kernel_never_flushes_to_zero_and_leaves_the_hosts_mode_alone() {
        control::set(control::get() | control::FLUSH);
        assert!(!keeps_tiny_numbers());
        assert!(SimdPath::available().into_iter().all(|path| path.run(Underflow)));
        assert!(!keeps_tiny_numbers());
        reset_float_mode();
        assert!(keeps_tiny_numbers());
    }
}
