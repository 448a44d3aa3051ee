//! The clock and the work counter of one solve.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

/// The work of about a millisecond.
pub const MILLISECOND: u64 = 1_000_000;

/// Why a computation gave up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// The time limit passed, or the solve was cancelled.
    OutOfTime,
    /// The LP engine could not get the memory that it needs.
    OutOfMemory,
    /// The LP engine's answer contradicts what is known.
    Numerical(&'static str),
}

/// Searches are bounded by counted work, so that they end alike on every machine. The clock only
/// ever cuts them short.
#[derive(Default)]
pub struct Meter {
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
    expired: AtomicBool,
    exhausted: AtomicBool,
    work: AtomicU64,
    engine_nanoseconds: AtomicU64,
}

impl Meter {
    /// Starts the clock.
    pub fn start(limit: Option<Duration>, cancel: Option<Arc<AtomicBool>>) -> Self {
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { deadline, cancel, ..Self::default() }
    }

    /// Fails once time is up, or memory has run out.
    pub fn check(&self) -> Result<(), Halt> {
        if self.is_exhausted() {
            return Err(Halt::OutOfMemory);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed))
        {
            self.expired.store(true, Relaxed);
            return Err(Halt::OutOfTime);
        }
        Ok(())
    }

    /// Hears why an engine gave up. A lack of memory ends the whole solve.
    pub fn note(&self, halt: Halt) {
        self.exhausted.fetch_or(halt == Halt::OutOfMemory, Relaxed);
    }

    /// Whether memory has run out.
    pub fn is_exhausted(&self) -> bool {
        self.exhausted.load(Relaxed)
    }

    /// Whether a [`Self::check`] has found that time is up.
    pub fn expired(&self) -> bool {
        self.expired.load(Relaxed)
    }

    /// The work so far. One unit is about a nanosecond of a present-day core.
    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Counts work.
    pub fn spend(&self, units: usize) {
        self.work.fetch_add(units as u64, Relaxed);
    }

    /// Runs a call into the LP engine, and times it.
    pub fn in_engine<T>(&self, call: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = call();
        self.engine_nanoseconds.fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        result
    }

    /// The time spent in the LP engine.
    pub fn engine_time(&self) -> Duration {
        Duration::from_nanos(self.engine_nanoseconds.load(Relaxed))
    }
}
