//! Stopping on SIGINT and SIGTERM.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::cli::exit::Exit;

/// How long the batch gets to wind down. Reading a huge file cannot be cancelled, and ending the
/// process at any moment is safe, so after this it is ended.
const GRACE: Duration = Duration::from_millis(1500);
const POLL: Duration = Duration::from_millis(100);

/// Whether a signal has come.
#[derive(Debug, Clone, Default)]
pub struct Signals {
    pub cancel: Arc<AtomicBool>,
    number: Arc<AtomicUsize>,
}

impl Signals {
    pub fn install() -> io::Result<Self> {
        let signals = Self::default();
        for signal in [SIGINT, SIGTERM] {
            flag::register_usize(signal, signals.number.clone(), signal as usize)?;
            flag::register(signal, signals.cancel.clone())?;
        }
        // With a handler, a write past `ulimit -f` fails like any other and does not end the run.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default())?;

        let watched = signals.clone();
        std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(POLL);
                #[cfg(unix)]
                if crate::cli::supervise::is_orphan() {
                    signal_hook::low_level::raise(SIGTERM).ok();
                }
                if let Some(exit) = watched.exit() {
                    std::thread::sleep(GRACE);
                    std::process::exit(exit.code().into());
                }
            }
        })?;
        Ok(signals)
    }

    /// The status to end with, if a signal has come.
    pub fn exit(&self) -> Option<Exit> {
        let number = self.number.load(Ordering::Relaxed);
        (number > 0).then_some(Exit::Signal(number as u8))
    }
}
