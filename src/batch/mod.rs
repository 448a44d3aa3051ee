//! Solves folders of networks, as the command does.
//!
//! ```
//! use kecss_batch::Mode;
//! use kecss_batch::batch::{Batch, Settings};
//!
//! # let out = tempfile::tempdir()?;
//! let batch = Batch::new(out.path())
//!     .input("examples/designs")
//!     .settings(Settings::default().mode(Mode::Ecsm).k(3));
//! for record in batch.run()?.records() {
//!     println!("{}: {}, cost {:?}", record.input, record.status, record.cost);
//! }
//! assert!(batch.verify()?.iter().all(|check| check.faults.is_empty()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod access;
mod answer;
mod atomic;
mod digest;
mod error;
mod find;
mod job;
mod journal;
mod layout;
mod lock;
mod plan;
mod run;
mod shard;
mod stored;
mod summary;
mod sweep;
mod verify;

use std::fmt;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use crate::meter::Progress;
pub use crate::report::record::{Record, Status, Totals};
pub use crate::report::risk::{Exposure, FailureKind, LongestDetour, WorstFailure};
pub use crate::settings::Availability;
pub use crate::settings::{SettingError, Settings};
pub use error::BatchError;
pub use shard::{ParseShardError, Shard};
pub use summary::Summary;
pub use verify::Check;

use crate::formats::Formats;
use atomic::Durability;
use find::Input;

type SettingsByName = dyn Fn(&str) -> Settings + Send + Sync;
type Observer = dyn Fn(Event<'_>) + Send + Sync;

/// An output folder, the inputs that go into it, and how they are solved.
#[derive(Clone)]
pub struct Batch {
    out: PathBuf,
    inputs: Vec<Input>,
    settings: Arc<SettingsByName>,
    formats: Formats,
    jobs: Option<NonZeroUsize>,
    shard: Option<Shard>,
    force: bool,
    html: bool,
    /// Whether the last process of this same run aborted.
    pub(crate) restarted: bool,
    durability: Durability,
    cancel: Arc<AtomicBool>,
    observer: Arc<Observer>,
}

/// A step of [`Batch::run`], [`Batch::report`] or [`Batch::verify`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Work on so many networks begins.
    Planned(usize),
    /// This file or folder is not a network.
    PassedOver(&'a Path),
    /// So many of those are in formats that [`Formats::including`] would take.
    Includable(usize),
    /// A network was worked on.
    Finished(&'a Record),
    /// A network has a result from an earlier run.
    Kept(&'a Record),
    /// A network was verified.
    Checked(&'a Check),
    /// An earlier run died while it worked on this file, so it is done after the others.
    Postponed(&'a Path),
    /// The solve of this input, which may take a while, has come so far.
    Progress(&'a str, Progress),
}

impl Batch {
    /// A batch that writes to the folder `out`, with no inputs and the command's defaults.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            out: out.into(),
            inputs: Vec::new(),
            settings: Arc::new(|_| Settings::default()),
            formats: Formats::default(),
            jobs: None,
            shard: None,
            force: false,
            html: false,
            restarted: false,
            durability: Durability::Lazy,
            cancel: Arc::default(),
            observer: Arc::new(|_| {}),
        }
    }

    /// Adds a file, or a folder to search.
    #[must_use]
    pub fn input(mut self, path: impl Into<PathBuf>) -> Self {
        self.inputs.push(Input { path: path.into(), listed: false });
        self
    }

    /// Adds a list of paths, as `--files-from` does. One that is relative keeps its folders in the
    /// output, and one that is missing fails alone.
    #[must_use]
    pub fn input_list(mut self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.inputs.extend(paths.into_iter().map(|path| Input { path: path.into(), listed: true }));
        self
    }

    /// Uses the same settings for every network.
    #[must_use]
    pub fn settings(self, settings: Settings) -> Self {
        self.settings_by_name(move |_| settings.clone())
    }

    /// Chooses each network's settings by its [`Record::input`]. It may be asked more than once.
    #[must_use]
    pub fn settings_by_name(self, of: impl Fn(&str) -> Settings + Send + Sync + 'static) -> Self {
        Self { settings: Arc::new(of), ..self }
    }

    /// Sets the file formats, which may include your own.
    #[must_use]
    pub fn formats(self, formats: Formats) -> Self {
        Self { formats, ..self }
    }

    /// Sets the number of threads. By default there is one for each core.
    #[must_use]
    pub fn jobs(self, jobs: NonZeroUsize) -> Self {
        Self { jobs: Some(jobs), ..self }
    }

    /// Runs only one part of the batch, and writes no summary: [`report`](Self::report) does that
    /// once all parts are done.
    #[must_use]
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }

    /// Solves networks again even where nothing has changed.
    #[must_use]
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Also writes `index.html`, and a page for each network.
    #[must_use]
    pub fn html(self, html: bool) -> Self {
        Self { html, ..self }
    }

    /// Flushes every output to the disk before it takes its name. By default only those that took
    /// long are; the others are made again if a loss of power tears them.
    #[must_use]
    pub fn sync(self, sync: bool) -> Self {
        Self { durability: if sync { Durability::Synced } else { Durability::Lazy }, ..self }
    }

    /// Stops once `flag` is set, keeping the networks that are done.
    #[must_use]
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: flag, ..self }
    }

    /// Calls `observer` at each step, from any thread.
    #[must_use]
    pub fn observe(self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Solves the inputs, and writes their results and the summaries.
    ///
    /// A network that fails is a [`Record`] of the summary, and no error.
    pub fn run(&self) -> Result<Summary, BatchError> {
        run::solve_all(self)
    }

    /// Rebuilds the summaries, and with [`html`](Self::html) the pages, from every result in the
    /// output folder.
    pub fn report(&self) -> Result<Summary, BatchError> {
        run::report(self)
    }

    /// Checks every result in the output folder against the files beside it, without an LP solver.
    /// The last check is that of the summaries.
    pub fn verify(&self) -> Result<Vec<Check>, BatchError> {
        verify::verify(self)
    }

    /// The file that grows with each network that is started.
    pub(crate) fn journal(&self) -> PathBuf {
        journal::Journal::path(&self.out, self.shard)
    }

    fn settings_for(&self, input: &str) -> Settings {
        (self.settings)(input)
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("out", &self.out)
            .field("inputs", &self.inputs)
            .finish_non_exhaustive()
    }
}
