//! The threads that all of the library's work runs on.
//!
//! rayon's global pool is never used, because its threads do not survive `fork` and it cannot be
//! made again. Nor is the caller's thread, whose host may have set it to flush floats to zero.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::convert::exception;

struct Pool {
    /// How many threads were asked for. Zero leaves the choice to rayon.
    count: usize,
    /// The threads, and the id of the process in which they run.
    started: Option<(Arc<ThreadPool>, u32)>,
}

/// It is locked only with the GIL held, as `os.fork` is called, so no child finds it locked.
static POOL: Mutex<Pool> = Mutex::new(Pool { count: 0, started: None });

fn with_pool<R>(_: Python<'_>, work: impl FnOnce(&mut Pool) -> R) -> R {
    let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    // Dropping a parent's pool would take locks that its threads may have held at the fork.
    std::mem::forget(pool.started.take_if(|(_, process)| *process != std::process::id()));
    work(&mut pool)
}

fn current(py: Python<'_>) -> PyResult<Arc<ThreadPool>> {
    with_pool(py, |pool| {
        if let Some((threads, _)) = &pool.started {
            return Ok(threads.clone());
        }
        let threads = ThreadPoolBuilder::new()
            .num_threads(pool.count)
            .start_handler(|_| clipless::reset_float_mode())
            .build()
            .map_err(|cause| PyOSError::new_err(format!("cannot start the threads: {cause}")))?;
        Ok(pool.started.insert((Arc::new(threads), std::process::id())).0.clone())
    })
}

/// Runs `work` in the pool, with the GIL released.
pub fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> clipless::Result<T> + Send,
) -> PyResult<T> {
    let threads = current(py)?;
    py.detach(|| threads.install(work)).map_err(exception)
}

#[pyfunction]
pub fn threads(py: Python<'_>) -> PyResult<usize> {
    Ok(current(py)?.current_num_threads())
}

#[pyfunction]
pub fn set_threads(py: Python<'_>, count: usize) {
    with_pool(py, |pool| *pool = Pool { count, started: None });
}
