//! The clock and the work counter of one solve.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use rayon::prelude::*;

/// The work of about a millisecond.
pub const MILLISECOND: u64 = 1_000_000;

/// The work of a flow, for each arc that it scans.
const ARC_WORK: usize = 8;

/// Why a computation gave up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// The time limit passed, or the solve was cancelled.
    OutOfTime,
    /// The LP engine could not get the memory that it needs.
    OutOfMemory,
    /// A design would have more links than the network may list.
    TooManyLinks,
    /// The LP engine's answer contradicts what is known.
    Numerical(&'static str),
}

/// How far a solve has come.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing, in a few words.
    pub stage: &'static str,
    /// The cost of its best design so far.
    pub cost: Option<f64>,
    /// Its best lower bound so far.
    pub bound: Option<f64>,
}

/// Hears of a solve's progress. It can change nothing in the solve, so a panic leaves nothing broken.
pub struct Listener(AssertUnwindSafe<Arc<dyn Fn(Progress) + Send + Sync>>);

impl Listener {
    /// Calls `hear` at each stage.
    pub fn new(hear: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self(AssertUnwindSafe(Arc::new(hear)))
    }

    /// The same for a solve in other units, which `money` converts.
    pub fn through(self, money: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::new(move |Progress { stage, cost, bound }| {
            (*self.0)(Progress { stage, cost: cost.map(&money), bound: bound.map(&money) });
        })
    }
}

impl Clone for Listener {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(self.0.0.clone()))
    }
}

impl std::fmt::Debug for Listener {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("Listener")
    }
}

/// Searches are bounded by counted work, so that they end alike on every machine. The clock only
/// ever cuts them short.
#[derive(Default)]
pub struct Meter {
    /// Who is told of each stage.
    pub listener: Option<Listener>,
    /// Whether tasks are offered to the other threads of the current pool.
    pub shares_tasks: bool,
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

    /// Tells the listener that a stage begins.
    pub fn tell(&self, stage: &'static str, cost: Option<f64>, bound: Option<f64>) {
        self.listener.iter().for_each(|listener| (*listener.0)(Progress { stage, cost, bound }));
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

    /// Runs a call that takes `usual` work, or more if its flows are long, as at a high odd k.
    pub fn with_flows<T>(&self, usual: usize, call: impl FnOnce() -> T) -> T {
        let (answer, arcs) = crate::cuts::with_arcs_scanned(call);
        self.spend(usual.max(ARC_WORK * arcs));
        answer
    }

    /// Runs `count` tasks, side by side where threads are idle. Each counts its own work from 0, so
    /// the answers do not depend on the threads.
    pub fn each<T: Send>(&self, count: usize, task: impl Fn(usize, &Self) -> T + Sync) -> Vec<T> {
        let run = |number: usize| {
            let Self { shares_tasks, deadline, .. } = *self;
            let own =
                Self { shares_tasks, deadline, cancel: self.cancel.clone(), ..Self::default() };
            let answer = task(number, &own);
            self.expired.fetch_or(own.expired(), Relaxed);
            self.exhausted.fetch_or(own.is_exhausted(), Relaxed);
            self.work.fetch_add(own.work(), Relaxed);
            self.engine_nanoseconds.fetch_add(own.engine_nanoseconds.into_inner(), Relaxed);
            answer
        };
        match self.shares_tasks {
            true => (0..count).into_par_iter().with_max_len(1).map(run).collect(),
            false => (0..count).map(run).collect(),
        }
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
