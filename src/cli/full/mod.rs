//! The parts of the command that need the crates of the feature `cli`.

mod args;
mod config;
mod manual;
mod signals;

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

pub use args::parse;
pub use config::load_config;
pub use signals::Signals;

/// The columns that `text` takes on a terminal.
pub fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}

/// A progress bar on standard error, if that is a terminal.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        Self(ProgressBar::hidden().with_finish(ProgressFinish::AndClear))
    }

    pub fn show(&self, networks: usize) {
        if io::stderr().is_terminal() {
            let style = ProgressStyle::with_template(
                "{bar:20} {pos}/{len} networks, {elapsed}  {wide_msg}",
            );
            self.0.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            self.0.set_length(networks as u64);
            self.0.set_draw_target(ProgressDrawTarget::stderr());
            self.0.enable_steady_tick(Duration::from_millis(200));
        }
    }

    pub fn step(&self) {
        self.0.inc(1);
        self.note(String::new());
    }

    /// Shows a text beside the bar, until the next step.
    pub fn note(&self, text: String) {
        self.0.set_message(text);
    }

    pub fn suspend(&self, print: impl FnOnce()) {
        self.0.suspend(print);
    }

    pub fn finish_and_clear(&self) {
        self.0.finish_and_clear();
    }
}
