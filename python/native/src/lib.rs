//! The native module of the Python package `kecss`. `_native.pyi` describes its functions.

mod augment;
mod unweighted;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use kecss_batch::batch::BatchError;
use pyo3::create_exception;
use pyo3::exceptions::{PyBlockingIOError, PyException, PyValueError};
use pyo3::prelude::*;

use augment::{Ends, Offer, Refusal};

create_exception!(kecss, Error, PyException, "A network could not be read or solved.");
create_exception!(kecss, OptionError, PyValueError, "An option or a path is not valid.");

/// Only touched pages count, and branch and cut can go deep.
const STACK_SIZE: usize = 16 << 20;
const POLL: Duration = Duration::from_millis(50);
/// How long work gets to wind down after Ctrl-C. Reading a huge file cannot be cancelled.
const GRACE: Duration = Duration::from_millis(1500);

/// Runs `work` without the GIL. It has a thread of its own, since only this one can see Ctrl-C.
fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Arc<AtomicBool>) -> T + Send + 'static,
) -> PyResult<T> {
    let (cancel, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let flag = Arc::clone(&cancel);
    std::thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(move || sender.send(work(flag)).ok())?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(value) => return Ok(value),
                Err(RecvTimeoutError::Timeout) => {}
                Err(_) => return Err(Error::new_err("internal error; please report this input")),
            }
            if let Err(interrupt) = Python::attach(|py| py.check_signals()) {
                cancel.store(true, Ordering::Relaxed);
                receiver.recv_timeout(GRACE).ok();
                return Err(interrupt);
            }
        }
    })
}

#[pyfunction]
fn augmentation(
    py: Python<'_>,
    nodes: u32,
    built: Vec<Ends>,
    offered: Option<(Vec<u32>, Vec<u32>, Vec<f64>)>,
    k: i64,
    partial: bool,
) -> PyResult<Option<Vec<Ends>>> {
    let offers = offered.map(|(sources, targets, costs)| {
        let ends = sources.into_iter().zip(targets);
        ends.zip(costs).map(|(ends, cost)| Offer { ends, cost }).collect()
    });
    let work = move |cancel| augment::augment(nodes, &built, offers, k, partial, cancel);
    interruptibly(py, work)?.map_err(|refusal| match refusal {
        Refusal::Input(cause) => PyValueError::new_err(cause),
        Refusal::Solver(cause) => Error::new_err(cause),
    })
}

#[pyfunction]
fn call(
    py: Python<'_>,
    task: String,
    paths: Vec<PathBuf>,
    options: Vec<(String, OsString)>,
) -> PyResult<String> {
    let work = move |cancel| kecss_batch::cli::call(&task, paths, &options, cancel);
    interruptibly(py, work)?.map_err(|error| match error {
        BatchError::Io(cause) => cause.into(),
        BatchError::Locked(_) => PyBlockingIOError::new_err(error.to_string()),
        _ => OptionError::new_err(error.to_string()),
    })
}

#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| kecss_batch::cli::main(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add("OptionError", module.py().get_type::<OptionError>())?;
    module.add_function(wrap_pyfunction!(augmentation, module)?)?;
    module.add_function(wrap_pyfunction!(call, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
