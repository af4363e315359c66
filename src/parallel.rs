//! Parallel loops that cost little to compile.
//!
//! rayon's scheduler is generic, so each `par_iter` or `join` compiles a copy of it, and a generic
//! function compiles one for every caller. These share one copy, and pay a dynamic call for each
//! task instead. They suit tasks of microseconds or more, and their results keep their order.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// The fewest items that are worth a task of their own, when each takes a few nanoseconds.
pub const GRAIN: usize = 1 << 13;

/// The result of `work` on each item, with a task for each.
pub fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    // Only one task ever locks a slot.
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    run_all(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = item.take().map(&work);
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        results.extend(slot.into_inner().unwrap_or_else(PoisonError::into_inner).1);
    }
    results
}

/// As [`map`], for work that may fail. Of several errors it gives the first item's, so the answer
/// does not depend on the threads.
pub fn try_map<T: Send, U: Send, E: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<U, E> + Sync,
) -> Result<Vec<U>, E> {
    let mut values = Vec::new();
    for result in map(items, work) {
        values.push(result?);
    }
    Ok(values)
}

/// The result of `work` on each run of [`GRAIN`] indices below `count`.
pub fn map_ranges<U: Send>(count: usize, work: impl Fn(Range<usize>) -> U + Sync) -> Vec<U> {
    map(0..count.div_ceil(GRAIN), |task| work(task * GRAIN..count.min((task + 1) * GRAIN)))
}

/// Calls `change` on each value with its index, for work of a few nanoseconds a value.
pub fn update<T: Send>(values: &mut [T], change: impl Fn(usize, &mut T) + Sync) {
    for_each_chunk(values, GRAIN, &|task, values| {
        (task * GRAIN..).zip(values).for_each(|(index, value)| change(index, value));
    });
}

/// The `value` of each index below `count`, for work of a few nanoseconds a value.
pub fn tabulate<T: Clone + Default + Send>(
    count: usize,
    value: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let mut values = vec![T::default(); count];
    update(&mut values, |index, slot| *slot = value(index));
    values
}

/// Calls `work` on each run of `length` values, with the run's number.
pub fn for_each_chunk<T: Send>(
    values: &mut [T],
    length: usize,
    work: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    map(values.chunks_mut(length).enumerate(), |(number, values)| work(number, values));
}

/// The results of two tasks that may run side by side.
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut a, mut b) = (None, None);
    run_both(Box::new(|| a = Some(first())), Box::new(|| b = Some(second())));
    a.zip(b).expect("both tasks have run")
}

fn run_all(count: usize, task: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(task);
}

fn run_both(first: Box<dyn FnOnce() + Send + '_>, second: Box<dyn FnOnce() + Send + '_>) {
    rayon::join(first, second);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_index_is_visited_once_and_results_keep_their_order() {
        for count in [0, 1, GRAIN, 2 * GRAIN + 1] {
            assert!(tabulate(count, |index| index).into_iter().eq(0..count));
            assert!(map_ranges(count, |range| range).into_iter().flatten().eq(0..count));
        }
        assert_eq!(map(["a", "bb", ""], str::len), [1, 2, 0]);
        assert_eq!(try_map(0..99, |n| if n < 7 { Ok(n) } else { Err(n) }), Err(7));
        assert_eq!(join(|| 1, || "two"), (1, "two"));
    }
}
