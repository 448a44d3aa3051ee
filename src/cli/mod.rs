//! From arguments to a batch, and from its end to an exit status. Only this module prints.

mod embedded;
mod exit;
#[cfg(feature = "cli")]
mod full;
mod options;
#[cfg(any(test, not(feature = "cli")))]
#[cfg_attr(feature = "cli", expect(dead_code, reason = "only its parser is tested"))]
mod plain;
#[cfg(test)]
mod python_types;
#[cfg(unix)]
mod supervise;
mod table;
mod terminal;

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use crate::spelling::keep_flags;
pub use embedded::call;

use crate::batch::{Batch, BatchError};
use crate::formats::Formats;
use exit::Exit;
#[cfg(feature = "cli")]
use full::{Progress, Signals, load_config, parse, width};
use options::{Asked, Layer, Run, Task};
#[cfg(not(feature = "cli"))]
use plain::{Progress, Signals, load_config, parse, width};
use terminal::Terminal;

const DEFAULT_OUT: &str = "kecss-out";

/// Runs the command with these arguments, which lack its own name, and gives its exit status.
pub fn main(arguments: Vec<OsString>) -> u8 {
    keep_flags();
    // A panic's message may quote a file, so it is made safe for the terminal like any other.
    std::panic::set_hook(Box::new(|panic| terminal::complain("bug", &panic.to_string())));
    let exit = run(arguments).unwrap_or_else(|error| {
        terminal::complain("error", &error.to_string());
        Exit::from(&error)
    });
    exit.code()
}

fn run(arguments: Vec<OsString>) -> Result<Exit, BatchError> {
    let (task, Prepared { run, out, mut batch }) =
        match parse(arguments).map_err(BatchError::Usage)? {
            Asked::Print(text) => return print(|out| out.write_all(&text)).map(|()| Exit::Success),
            Asked::Work(task, paths, flags) => (task, prepare(task, paths, flags)?),
        };
    let list = run.files_from.as_ref().map(|list| read_list(list.as_ref())).transpose()?;
    #[cfg(unix)]
    {
        if task == Task::Solve && supervise::is_needed() {
            let input = list.as_deref().filter(|_| run.files_from == Some("-".into()));
            let status = supervise::supervise(&batch.journal(), input);
            return status.map(Exit::OfChild).map_err(BatchError::Io);
        }
        batch.restarted = supervise::is_restarted();
    }
    let signals = Signals::install().map_err(BatchError::Io)?;
    let terminal = Arc::new(Terminal::new(&run));
    let observer = Arc::clone(&terminal);
    let batch = (batch.input_list(paths_in(&list.unwrap_or_default())))
        .cancel_on(signals.cancel.clone())
        .observe(move |event| observer.observe(event));

    let summary = match task {
        Task::Solve => batch.run()?,
        Task::Report => batch.report()?,
        Task::Verify => {
            let checks = batch.verify()?;
            if let Some(exit) = signals.exit() {
                return Ok(exit);
            }
            print(|stdout| terminal.close_checks(stdout, &checks))?;
            let is_sound = checks.iter().all(|check| check.faults.is_empty());
            return Ok(if is_sound { Exit::Success } else { Exit::Failure });
        }
    };
    let metrics = run.metrics.as_ref().map(|path| summary.save_metrics(path.as_ref()));
    terminal.print_remarks();
    print(|stdout| match run.json {
        true => summary.write_json(stdout),
        false => terminal.close(stdout, summary.totals(), &next_step(&run, &out)),
    })?;
    metrics.transpose()?;
    Ok(signals.exit().unwrap_or(summary.totals().into()))
}

/// A batch as the options describe it, with those of them that are left to its caller.
struct Prepared {
    run: Run,
    out: PathBuf,
    batch: Batch,
}

fn prepare(task: Task, mut paths: Vec<PathBuf>, flags: Layer) -> Result<Prepared, BatchError> {
    let config = Layer::resolve::<Run>([&flags]).config.map(|path| load_config(path.as_ref()));
    let config = config.transpose().map_err(BatchError::Usage)?.unwrap_or_default();
    let run: Run = Layer::resolve([&config.top, &flags]);
    let out = match (task, paths.len()) {
        (Task::Solve, 0) if run.files_from.is_none() => {
            return Err(BatchError::Usage("name a file or a folder to solve".into()));
        }
        (Task::Solve, _) => run.out.as_deref().unwrap_or(DEFAULT_OUT.as_ref()).into(),
        (_, 1) => paths.remove(0),
        _ => return Err(BatchError::Usage("name exactly one output folder".into())),
    };
    let formats = Formats::default().including(run.include.iter().flat_map(|it| it.split(',')));
    let batch = (paths.into_iter().fold(Batch::new(&out), Batch::input))
        .formats(formats.map_err(|error| BatchError::Usage(error.to_string()))?)
        .settings_by_name(config.settings(flags))
        .force(run.force)
        .html(run.html)
        .sync(run.sync);
    let batch = run.jobs.into_iter().fold(batch, Batch::jobs);
    Ok(Prepared { batch: run.shard.into_iter().fold(batch, Batch::shard), run, out })
}

fn next_step(run: &Run, out: &Path) -> String {
    let first = out.join(if run.html { "index.html" } else { "kecss-summary.csv" });
    let (out, first) = (out.display(), first.display());
    match run.shard {
        None => format!("The results are in {out}; start with {first}."),
        Some(shard) => {
            format!(
                "This was shard {shard}. When all shards have finished, run `kecss-batch report \
                 {out}` to merge them."
            )
        }
    }
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), BatchError> {
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    match content(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(BatchError::Io(io::Error::other(format!("cannot write the output: {error}"))))
        }
        _ => Ok(()),
    }
}

fn read_list(list: &Path) -> Result<Vec<u8>, BatchError> {
    let mut bytes = Vec::new();
    match list.to_str() {
        Some("-") => io::stdin().read_to_end(&mut bytes),
        _ => std::fs::File::open(list).and_then(|mut file| file.read_to_end(&mut bytes)),
    }
    .map_err(|error| BatchError::Usage(format!("cannot read {}: {error}", list.display())))?;
    Ok(bytes)
}

/// The paths of `--files-from`: separated by NULs if there is one, else by line ends.
fn paths_in(bytes: &[u8]) -> Vec<PathBuf> {
    let ends: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    text.split(|byte| ends.contains(byte)).filter(|it| !it.is_empty()).map(path_of).collect()
}

#[cfg(unix)]
fn path_of(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_of(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
