//! Many inputs or views on all cores, in memory that does not grow with their number.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use clipless::Result;
use rayon::prelude::*;

/// A model this large keeps the cores busy by itself, and several at once could fill the memory.
const LARGE_BYTES: u64 = 32 << 20;

/// Does `work` on every input, and hands each result to `take` in the order of the inputs.
///
/// A result is `None` if the work panicked. An error from `take` stops the batch.
pub fn for_each<T: Send>(
    inputs: &[PathBuf],
    work: impl Fn(&Path) -> T + Sync,
    mut take: impl FnMut(&Path, Option<T>) -> Result<()>,
) -> Result<()> {
    // The scope moves the work onto a thread of rayon's pool. From outside the pool, each of its
    // parallel steps would have to wake a thread first.
    let work = |input: &Path| catch_unwind(AssertUnwindSafe(|| rayon::scope(|_| work(input)))).ok();
    let is_small = |input: &Path| !input.metadata().is_ok_and(|file| file.len() >= LARGE_BYTES);
    for group in inputs.chunk_by(|a, b| is_small(a) && is_small(b)) {
        match group {
            [input] => take(input, work(input))?,
            _ => side_by_side(group, &work, &mut take)?,
        }
    }
    Ok(())
}

/// Keeps one input under way for each core, which fills the gaps in the others' parallel work.
///
/// The inputs are fed in by plain threads. With a parallel iterator, a core that waited inside one
/// input would start another, and that one a third, with all their scenes in memory.
fn side_by_side<T: Send>(
    inputs: &[PathBuf],
    work: &(impl Fn(&Path) -> T + Sync),
    take: &mut impl FnMut(&Path, T) -> Result<()>,
) -> Result<()> {
    let next = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        // With no room in the channel, a slow reader of the results holds the work back.
        let (sender, results) = mpsc::sync_channel(0);
        for sender in vec![sender; rayon::current_num_threads().min(inputs.len())] {
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    if index >= inputs.len() || sender.send((index, work(&inputs[index]))).is_err()
                    {
                        break;
                    }
                }
            });
        }
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                take(&inputs[due], result)?;
                due += 1;
            }
        }
        Ok(())
    })
}

/// The results of `work` on `items`, in their order, from up to `workers` tasks in rayon's pool. Each
/// task has a copy of `state`. Once a result `is_last`, no more items are begun.
pub fn in_pool<I: Sync, S: Clone + Sync, T: Send>(
    items: &[I],
    workers: usize,
    state: &S,
    work: impl Fn(&mut S, &I) -> T + Sync,
    is_last: impl Fn(&T) -> bool + Sync,
) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let take_turns = |_| {
        let (mut state, mut results) = (state.clone(), Vec::new());
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return results };
            let result = work(&mut state, item);
            if is_last(&result) {
                next.store(items.len(), Ordering::Relaxed);
            }
            results.push((index, result));
        }
    };
    let tasks = (0..workers.min(items.len())).into_par_iter().with_max_len(1);
    tasks.flat_map_iter(take_turns).collect::<BTreeMap<_, _>>().into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbered(count: usize) -> Vec<PathBuf> {
        (0..count).map(|index| index.to_string().into()).collect()
    }

    #[test]
    fn results_keep_their_order_past_a_panic() {
        let mut results = Vec::new();
        let work = |input: &Path| assert_ne!(input, Path::new("7"));
        let take = |input: &Path, result: Option<()>| {
            results.push((input.to_owned(), result.is_some()));
            Ok(())
        };
        for_each(&numbered(50), work, take).unwrap();
        let expected: Vec<_> =
            numbered(50).into_iter().zip((0..).map(|index| index != 7)).collect();
        assert_eq!(results, expected);
    }

    #[test]
    fn no_more_inputs_are_under_way_than_there_are_threads() {
        let (under_way, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |_: &Path| {
            most.fetch_max(under_way.fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
            (0..64).into_par_iter().for_each(|_| _ = rayon::yield_now());
            under_way.fetch_sub(1, Ordering::SeqCst);
        };
        for_each(&numbered(500), work, |_, _| Ok(())).unwrap();
        assert!(most.into_inner() <= rayon::current_num_threads());
    }
}
