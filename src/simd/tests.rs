//! Every path against plain Rust, one lane at a time.

use std::array::from_fn;

use fastrand::Rng;

use super::*;

/// Defines a test whose body runs on each path, with `S` naming it.
macro_rules! on_every_path {
    ($(fn $name:ident($rng:ident) $body:block)*) => {$(
        #[test]
        fn $name() {
            struct OnPath;
            impl Kernel for OnPath {
                type Output = ();
                fn run<S: Simd>(self) {
                    let $rng = &mut Rng::with_seed(1);
                    (0..2000).for_each(|_| $body);
                }
            }
            SimdPath::available().into_iter().for_each(|path| path.run(OnPath));
            OnPath.run::<scalar::Scalar>();
        }
    )*};
}

fn awkward_floats(rng: &mut Rng) -> [f32; LANES] {
    from_fn(|_| match rng.u8(0..5) {
        0 => [0.0, -0.0, 1.0, f32::INFINITY, f32::NAN, f32::MAX, 1e-45][rng.usize(0..7)],
        1 => f32::from_bits(rng.u32(..)),
        2 => f32::from_bits(rng.u32(..1 << 24)),
        _ => rng.f32() * 8.0 - 4.0,
    })
}

#[track_caller]
fn assert_floats<S: Simd>(found: F32<S>, expected: impl Fn(usize) -> f32) {
    for (lane, found) in found.lanes().into_iter().enumerate() {
        let expected = expected(lane);
        let same = found.to_bits() == expected.to_bits() || (found.is_nan() && expected.is_nan());
        assert!(same, "{found:e} is not {expected:e} on {}", std::any::type_name::<S>());
    }
}

#[track_caller]
fn assert_ints<S: Simd>(found: I32<S>, expected: impl Fn(usize) -> i32) {
    assert_eq!(found.lanes().0, from_fn(expected), "on {}", std::any::type_name::<S>());
}

fn bits(lane_is_set: impl Fn(usize) -> bool) -> u16 {
    (0..LANES).map(|lane| u16::from(lane_is_set(lane)) << lane).sum()
}

on_every_path! {
    fn float_operations_are_ieee_754s(rng) {
        let [a, b, c] = from_fn(|_| awkward_floats(rng));
        let [x, y, z] = [&a, &b, &c].map(F32::<S>::load);
        assert_floats(x + y, |i| a[i] + b[i]);
        assert_floats(x - y, |i| a[i] - b[i]);
        assert_floats(x * y, |i| a[i] * b[i]);
        assert_floats(x / y, |i| a[i] / b[i]);
        assert_floats(x.mul_add(y, z), |i| a[i].mul_add(b[i], c[i]));
        assert_floats(x.mul_add(y, -(x * y)), |i| a[i].mul_add(b[i], -(a[i] * b[i])));
        assert_floats(x.sqrt(), |i| a[i].sqrt());
        assert_floats(x.floor(), |i| a[i].floor());
        assert_floats(x.min(y), |i| if a[i] < b[i] { a[i] } else { b[i] });
        assert_floats(x.max(y), |i| if a[i] > b[i] { a[i] } else { b[i] });
        assert_eq!(x.lt(y).bits(), bits(|i| a[i] < b[i]));
        assert_eq!(x.ge(y).bits(), bits(|i| a[i] >= b[i]));
        assert_eq!(x.eq(y).bits(), bits(|i| a[i] == b[i]));
        assert_ints(x.clamp(-9.0, 9.0).to_int(), |i| if a[i].is_nan() { -9 } else { (a[i] as i32).clamp(-9, 9) });
    }

    fn a_fused_step_rounds_once(rng) {
        // The product falls short of half a unit of `c` by less than an f64 sum can hold.
        let c = f32::from_bits(1.0_f32.to_bits() + rng.u32(..1 << 22));
        let [a, b] = [1.0 + f32::EPSILON, (1.0 - f32::EPSILON) * f32::EPSILON / 2.0];
        assert_floats(F32::<S>::splat(a).mul_add(b, c), |_| c);
        assert_floats(F32::<S>::splat(-a).mul_add(b, -c), |_| -c);
    }

    fn a_fused_step_rounds_once_when_its_result_is_subnormal(rng) {
        let c = f32::from_bits(rng.u32(1 << 12..1 << 23));
        let [a, b] = [1.0 + f32::EPSILON, 1.0 - f32::EPSILON].map(|near_one| near_one * f32::from_bits(52 << 23));
        assert_floats(F32::<S>::splat(a).mul_add(b, c), |_| c);
    }

    fn integer_operations_wrap(rng) {
        let [a, b]: [[i32; LANES]; 2] = from_fn(|_| from_fn(|_| rng.i32(..) >> rng.u32(0..32)));
        let ([x, y], count) = ([&a, &b].map(I32::<S>::load), rng.u32(0..32));
        assert_ints(x + y, |i| a[i].wrapping_add(b[i]));
        assert_ints(x - y, |i| a[i].wrapping_sub(b[i]));
        assert_ints(x * y, |i| a[i].wrapping_mul(b[i]));
        assert_ints((x & y) ^ (x | 5), |i| (a[i] & b[i]) ^ (a[i] | 5));
        assert_ints(x.min(y) - x.max(y), |i| a[i].min(b[i]).wrapping_sub(a[i].max(b[i])));
        assert_ints(x << count, |i| a[i] << count);
        assert_ints(x >> count, |i| a[i] >> count);
        assert_ints(x.shr_unsigned(count), |i| (a[i] as u32 >> count) as i32);
        assert_floats(x.to_float(), |i| a[i] as f32);
        assert_eq!((x.lt(y) | x.eq(y)).bits(), bits(|i| a[i] <= b[i]));
        assert_eq!((!x.lt(y) & x.lt(0)).bits(), bits(|i| a[i] >= b[i] && a[i] < 0));
    }

    fn permutes_move_the_right_lanes(rng) {
        let table: [Lanes<i32>; 4] = from_fn(|_| Lanes(from_fn(|_| rng.i32(..))));
        let flat: &[i32] = bytemuck::cast_slice(&table);
        let [x, y] = [0, 1].map(|row| I32::<S>::load(&table[row]));
        let chosen = [rng.u16(..), rng.u16(..) | 0xff, rng.u16(..) & 0xff00][rng.usize(0..3)];
        let lanes: Vec<usize> = set_bits(chosen).collect();
        assert_ints(I32::lookup_16(&table[2], x), |i| table[2][flat[i] as usize % 16]);
        assert_ints(I32::lookup_64(&table, x), |i| flat[flat[i] as usize % 64]);
        assert_ints(Mask::from_bits(chosen).select(x, y), |i| flat[if lanes.contains(&i) { i } else { i + 16 }]);
        assert!(lanes.iter().zip(x.compress(chosen).lanes().0).all(|(&lane, found)| found == flat[lane]));
        assert_ints(x.expand(chosen), |i| lanes.binary_search(&i).map_or(0, |rank| flat[rank]));
        let mut stored = y.lanes();
        x.store_where(Mask::from_bits(chosen), &mut stored);
        assert_ints(Mask::from_bits(chosen).select(x, y), |i| stored[i]);
        for (odd, found) in x.unzip(y).into_iter().enumerate() {
            assert_ints(found, |i| flat[2 * i + odd]);
        }
    }

    fn a_table_gives_back_what_was_set_in_either_layout(rng) {
        let values: [[[f32; LANES]; 4]; 4] = from_fn(|_| from_fn(|_| from_fn(|_| rng.f32())));
        let (index, permutes, mut table) = (from_fn(|_| rng.i32(..)), rng.bool(), Table64::default());
        (0..4).for_each(|group| table.set_as(permutes, group, values[group].each_ref().map(F32::<S>::load)));
        for (number, found) in table.look_up_as(permutes, I32::<S>::load(&index)).into_iter().enumerate() {
            assert_floats(found, |i| values[index[i] as usize % 64 / 16][number][index[i] as usize % 16]);
        }
    }

    fn a_gather_never_reads_outside_its_slice(rng) {
        let memory: [i32; 48] = from_fn(|_| rng.i32(1..));
        let data = &memory[4..rng.usize(4..44)];
        let range = if rng.bool() { -2..data.len() as i32 + 1 } else { 0..(data.len() as i32 - 3).max(1) };
        let starts = from_fn(|_| rng.i32(range.clone()));
        for (offset, found) in I32::gather(data, I32::<S>::load(&starts)).into_iter().enumerate() {
            assert_ints(found, |i| data.get(starts[i] as u32 as usize + offset).copied().unwrap_or(0));
        }
        let pitch = rng.usize(0..4);
        for (offset, found) in I32::<S>::gather_two_rows(data, &starts, pitch)[1].into_iter().enumerate() {
            assert_ints(found, |i| data.get(starts[i] as u32 as usize + pitch + offset).copied().unwrap_or(0));
        }
        let (rows, starts) = (data.as_chunks::<3>().0, starts.map(|start| start / 3));
        for (offset, found) in I32::<S>::gather_rows(rows, &starts).into_iter().enumerate() {
            assert_ints(found, |i| rows.as_flattened().get(3 * starts[i] as usize + offset).copied().unwrap_or(0));
        }
    }

    fn the_fits_keep_their_stated_errors(rng) {
        let x = rng.f32().max(1e-6);
        let found = |value: F32<S>| f64::from(value.lanes()[0]);
        let (lanes, x) = (F32::splat(x), f64::from(x));
        assert!((found(maths::log2(lanes)) / libm::log2(x) - 1.0).abs() < 1e-5);
        assert!((found(maths::exp2(lanes * -32.0)) / libm::exp2(x * -32.0) - 1.0).abs() < 4e-6);
        let cosine = libm::cos((x * 8.0 - 4.0) * std::f64::consts::TAU);
        assert!((found(maths::cos_turns(lanes * 8.0 - 4.0)) - cosine).abs() < 2e-4);
        let code = 255.0 * if x <= 0.0031308 { 12.92 * x } else { 1.055 * libm::pow(x, 1.0 / 2.4) - 0.055 };
        assert!((found(maths::srgb_codes(lanes.into()).0[1]) - code).abs() < 0.012);
    }
}
