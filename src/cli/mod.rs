//! From arguments to a batch, and from its end to an exit status.

mod args;
mod config;
mod design_flags;
mod exit;
mod manual;
mod signals;
mod table;
mod terminal;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser};
use kecss_batch::batch::{Batch, BatchError, Summary};

use args::{Cli, Command, CommonFlags, ReportFlags};
use config::Config;
use exit::Exit;
use signals::Signals;
use terminal::Terminal;

const DEFAULT_OUT: &str = "kecss-out";

pub fn main() -> ExitCode {
    // A panic's message may quote a file, so it is made safe for the terminal like any other.
    std::panic::set_hook(Box::new(|panic| terminal::complain("bug", &panic.to_string())));
    let exit = run(Cli::parse()).unwrap_or_else(|error| {
        terminal::complain("error", &error.to_string());
        Exit::from(&error)
    });
    exit.into()
}

fn run(mut cli: Cli) -> Result<Exit, BatchError> {
    match cli.command.take() {
        None => solve(cli),
        Some(Command::Verify { out, common }) => {
            let session = Session::start(&out, &common)?;
            let checks = session.batch.verify()?;
            if let Some(exit) = session.signals.exit() {
                return Ok(exit);
            }
            print(|stdout| session.terminal.close_checks(stdout, &checks))?;
            let is_sound = checks.iter().all(|check| check.faults.is_empty());
            Ok(if is_sound { Exit::Success } else { Exit::Failure })
        }
        Some(Command::Report { out, report, common }) => {
            let session = Session::start(&out, &common)?;
            let summary = session.batch.clone().html(report.html).sync(report.sync).report()?;
            session.close(&summary, &report, &results_at(&out, report.html))
        }
        Some(Command::Completions { shell }) => {
            // The generator panics on a failed write, as to a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "kecss-batch", &mut script);
            print(|stdout| stdout.write_all(&script)).map(|()| Exit::Success)
        }
        Some(Command::Manual) => print(manual::write).map(|()| Exit::Success),
    }
}

fn solve(cli: Cli) -> Result<Exit, BatchError> {
    let config = cli.config.as_deref().map(Config::load).transpose().map_err(BatchError::Usage)?;
    let Config { run: lower, rules } = config.unwrap_or_default();
    let flags = cli.run.over(lower);
    if cli.paths.is_empty() && flags.files_from.is_none() {
        return Err(BatchError::Usage("name a file or a folder to solve; see --help".into()));
    }
    let listed = flags.files_from.as_deref().map(read_list).transpose()?.unwrap_or_default();
    let out = flags.out.unwrap_or_else(|| DEFAULT_OUT.into());

    let session = Session::start(&out, &flags.common)?;
    let batch = (cli.paths.into_iter().fold(session.batch.clone(), Batch::input))
        .input_list(listed)
        .settings_by_name(move |input| rules.settings(&cli.design, input))
        .force(flags.force)
        .html(flags.report.html)
        .sync(flags.report.sync);
    let (summary, hint) = match flags.shard {
        None => (batch.run()?, results_at(&out, flags.report.html)),
        Some(shard) => {
            let merge = format!("`kecss-batch report {}` merges the shards", out.display());
            (batch.shard(shard).run()?, format!("This was shard {shard}; {merge}."))
        }
    };
    session.close(&summary, &flags.report, &hint)
}

fn results_at(out: &Path, html: bool) -> String {
    let first = out.join(if html { "index.html" } else { "kecss-summary.csv" });
    format!("The results are in {}; start with {}.", out.display(), first.display())
}

/// A batch that obeys signals and reports to the terminal.
struct Session {
    batch: Batch,
    signals: Signals,
    terminal: Arc<Terminal>,
}

impl Session {
    fn start(out: &Path, flags: &CommonFlags) -> Result<Self, BatchError> {
        let signals = Signals::install().map_err(BatchError::Io)?;
        let terminal = Arc::new(Terminal::new(flags));
        let observer = Arc::clone(&terminal);
        let batch = (flags.jobs.into_iter().fold(Batch::new(out), Batch::jobs))
            .cancel_on(signals.cancel.clone())
            .observe(move |event| observer.observe(event));
        Ok(Self { batch, signals, terminal })
    }

    fn close(
        &self,
        summary: &Summary,
        flags: &ReportFlags,
        hint: &str,
    ) -> Result<Exit, BatchError> {
        let metrics = flags.metrics.as_deref().map(|path| summary.save_metrics(path));
        self.terminal.print_remarks();
        print(|stdout| match flags.json {
            true => summary.write_json(stdout),
            false => self.terminal.close(stdout, summary.totals(), hint),
        })?;
        metrics.transpose()?;
        Ok(self.signals.exit().unwrap_or(summary.totals().into()))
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

/// The paths of `--files-from`: parted by NULs if there is one, else by line ends.
fn read_list(list: &Path) -> Result<Vec<PathBuf>, BatchError> {
    let mut bytes = Vec::new();
    match list.to_str() {
        Some("-") => io::stdin().read_to_end(&mut bytes),
        _ => std::fs::File::open(list).and_then(|mut file| file.read_to_end(&mut bytes)),
    }
    .map_err(|error| BatchError::Usage(format!("cannot read {}: {error}", list.display())))?;

    let ends: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    Ok(text.split(|byte| ends.contains(byte)).filter(|it| !it.is_empty()).map(path_of).collect())
}

#[cfg(unix)]
fn path_of(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_of(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
