//! What lanes of floats and of integers have in common.

/// Defines `$name<S>`, sixteen of `$scalar`, with its loads, stores and permutes.
macro_rules! lane_type {
    ($(#[$doc:meta])* $name:ident of $scalar:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<S: Simd>(pub(super) S::Reg);

        impl<S: Simd> $name<S> {
            #[inline(always)]
            pub fn splat(value: $scalar) -> Self {
                Self(S::splat(bytemuck::must_cast(value)))
            }

            #[inline(always)]
            pub fn load(values: &[$scalar; LANES]) -> Self {
                Self(S::load(bytemuck::must_cast_ref(values)))
            }

            /// The sixteen values from `values[start]` on.
            #[inline(always)]
            pub fn load_at(values: &[$scalar], start: usize) -> Self {
                Self::load(&values[start..start + LANES].as_chunks().0[0])
            }

            #[inline(always)]
            pub fn lanes(self) -> Lanes<$scalar> {
                Lanes(bytemuck::must_cast(S::words(self.0)))
            }

            /// Overwrites the sixteen values from `values[start]` on.
            #[inline(always)]
            pub fn store_at(self, values: &mut [$scalar], start: usize) {
                values[start..start + LANES].as_chunks_mut().0[0] = self.lanes().0;
            }

            /// Overwrites the chosen lanes. Reading them back soon after is slow.
            #[inline(always)]
            pub fn store_where(self, chosen: Mask<S>, values: &mut Lanes<$scalar>) {
                S::store_where(chosen.0, self.0, bytemuck::must_cast_mut(&mut values.0));
            }

            /// The same, for lanes that may be read back at once.
            #[inline(always)]
            pub fn blend_into(self, chosen: Mask<S>, values: &mut Lanes<$scalar>) {
                let held = Self(S::load_to_blend(bytemuck::must_cast_ref(&values.0)));
                *values = chosen.select(self, held).lanes();
            }

            /// `table[index % 16]` for each lane.
            #[inline(always)]
            pub fn lookup_16(table: &Lanes<$scalar>, index: I32<S>) -> Self {
                Self(S::lookup_16(bytemuck::must_cast_ref(&table.0), index.0))
            }

            /// `table[index % 64]` for each lane.
            #[inline(always)]
            pub fn lookup_64(table: &[Lanes<$scalar>; 4], index: I32<S>) -> Self {
                Self(S::lookup_64(bytemuck::must_cast_ref(table), index.0))
            }

            /// The four values from `data[index]` on, for each lane; zeros past the end. Those
            /// that the caller ignores cost little.
            #[inline(always)]
            pub fn gather(data: &[$scalar], index: I32<S>) -> [Self; 4] {
                Self::gather_rows(data.as_chunks::<1>().0, &index.lanes())
            }

            /// The same from `rows[index]` on. It is quickest if `index` was stored a while ago.
            #[inline(always)]
            pub fn gather_rows<const N: usize>(rows: &[[$scalar; N]], index: &[i32; LANES]) -> [Self; 4] {
                let data = bytemuck::must_cast_slice(rows.as_flattened());
                let [[a, b, c, d]] = S::gather::<N, 1>(data, bytemuck::must_cast_ref(index), 0);
                [Self(a), Self(b), Self(c), Self(d)]
            }

            /// Moves the lanes chosen by `bits` to the front, in order. The rest hold anything.
            #[inline(always)]
            pub fn compress(self, bits: u16) -> Self {
                Self(S::compress(bits, self.0))
            }

            /// Moves the front lanes to those chosen by `bits`, in order. The rest are zero.
            #[inline(always)]
            pub fn expand(self, bits: u16) -> Self {
                Self(S::expand(bits, self.0))
            }

            /// The even lanes of `self` then `other`, and their odd lanes.
            #[inline(always)]
            pub fn unzip(self, other: Self) -> [Self; 2] {
                let [even, odd] = S::unzip(self.0, other.0);
                [Self(even), Self(odd)]
            }

            /// Limits each lane to a range. NaN becomes `low`.
            #[inline(always)]
            pub fn clamp(self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
                self.max(low).min(high)
            }

            #[inline(always)]
            pub fn gt(self, other: impl Into<Self>) -> Mask<S> {
                other.into().lt(self)
            }
        }

        impl<S: Simd> From<$scalar> for $name<S> {
            #[inline(always)]
            fn from(value: $scalar) -> Self {
                Self::splat(value)
            }
        }

        impl<S: Simd> Default for $name<S> {
            #[inline(always)]
            fn default() -> Self {
                Self(S::splat(0))
            }
        }

        impl<S: Simd> super::mask::Register<S> for $name<S> {
            #[inline(always)]
            fn register(self) -> S::Reg {
                self.0
            }

            #[inline(always)]
            fn from_register(register: S::Reg) -> Self {
                Self(register)
            }
        }
    };
}

/// Defines operators whose other side is lanes or a plain number.
macro_rules! operators {
    ($name:ident of $scalar:ty: $($trait:ident $method:ident $operation:ident),*) => {$(
        impl<S: Simd, T: Into<Self>> std::ops::$trait<T> for $name<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self(S::$operation(self.0, other.into().0))
            }
        }

        impl<S: Simd> std::ops::$trait<$name<S>> for $scalar {
            type Output = $name<S>;

            #[inline(always)]
            fn $method(self, other: $name<S>) -> $name<S> {
                $name(S::$operation($name::<S>::splat(self).0, other.0))
            }
        }
    )*};
}

/// Defines methods of two operands, of which the second may be a plain number.
macro_rules! methods {
    ($($(#[$doc:meta])* $method:ident -> $output:ident = $operation:ident),*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $method(self, other: impl Into<Self>) -> $output<S> {
            $output(S::$operation(self.0, other.into().0))
        }
    )*};
}

pub(super) use {lane_type, methods, operators};
