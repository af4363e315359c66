//! How a backend wraps its instructions as safe functions.

/// Defines functions whose bodies only touch registers and their arguments.
macro_rules! operations {
    (fn $($rest:tt)*) => { operations! { #[inline(always)] fn $($rest)* } };
    (#[$inlining:meta] $(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty $body:block)*) => {$(
        #[$inlining]
        #[allow(unused_unsafe, reason = "some bodies only call others")]
        fn $name($($argument: $type),*) -> $output {
            // SAFETY: a backend is only named once its instructions have been detected, and every
            // bit pattern is valid in each type of register.
            unsafe { $body }
        }
    )*};
}
pub(super) use operations;
