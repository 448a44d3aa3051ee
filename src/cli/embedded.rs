//! The command's work for a caller that has its options by name, and no terminal: the Python package.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::json;

use super::options::{Layer, Task};
use super::{Prepared, prepare};
use crate::batch::BatchError;
use crate::settings::declared::Declared;

/// The options that such a caller has.
pub fn options(task: Task) -> impl Iterator<Item = &'static Declared> {
    task.options().filter(|it| !matches!(&*it.name, "json" | "quiet" | "verbose" | "files-from"))
}

/// Does `solve`, `report` or `verify`, and gives the summary or the checks as JSON.
pub fn call(
    task: &str,
    paths: Vec<PathBuf>,
    given: &[(String, OsString)],
    cancel: Arc<AtomicBool>,
) -> Result<String, BatchError> {
    let (task, mut flags) = (Task::named(Some(task)), Layer::default());
    for (name, value) in given {
        let option = options(task).find(|option| option.name == name.replace('_', "-"));
        let option = option.ok_or_else(|| format!("there is no option `{name}`"));
        option.and_then(|option| flags.add(option, value)).map_err(BatchError::Usage)?;
    }
    let Prepared { run, batch, .. } = prepare(task, paths, flags)?;
    let batch = batch.cancel_on(cancel);
    let summary = match task {
        Task::Solve => batch.run()?,
        Task::Report => batch.report()?,
        Task::Verify => {
            let checks = batch
                .verify()?
                .into_iter()
                .map(|it| json!({"name": it.name, "faults": it.faults, "unchecked": it.unchecked}));
            return Ok(json!(Vec::from_iter(checks)).to_string());
        }
    };
    run.metrics.map(|path| summary.save_metrics(path.as_ref())).transpose()?;
    let mut text = Vec::new();
    summary.write_json(&mut text).map_err(BatchError::Io)?;
    String::from_utf8(text).map_err(|error| BatchError::Io(io::Error::other(error)))
}
