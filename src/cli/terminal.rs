//! What the user sees: results on standard output; progress, warnings and failures on standard error.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Progress;
use super::options::Run;
use super::table::{self, Row};
use crate::batch::{Check, Event, Record, Status, Totals};
use crate::report::risk;
use crate::report::text::{counted, printable};

/// How much is shown without `-v`. The summaries have everything.
const ROWS: usize = 20;
const REMARKS: usize = 5;

/// The first few of some items, in their order, however they arrive.
struct FirstFew<T> {
    kept: BTreeSet<T>,
    room: usize,
    offered: usize,
}

impl<T: Ord> FirstFew<T> {
    fn new(room: usize) -> Self {
        Self { kept: BTreeSet::new(), room, offered: 0 }
    }

    fn offer(&mut self, item: impl FnOnce() -> T) {
        self.offered += 1;
        if self.room > 0 && self.kept.insert(item()) && self.kept.len() > self.room {
            self.kept.pop_last();
        }
    }

    fn left_out(&self) -> u64 {
        (self.offered - self.kept.len()) as u64
    }
}

struct Seen {
    /// Failures first, then by name.
    rows: FirstFew<(u8, Row)>,
    warnings: FirstFew<String>,
    infeasible: FirstFew<String>,
    /// The files that `--include` would take.
    includable: usize,
    exposed: FirstFew<String>,
    /// The lines below the table.
    advice: FirstFew<String>,
    curves: FirstFew<String>,
}

pub struct Terminal {
    quiet: bool,
    verbose: bool,
    bar: Progress,
    seen: Mutex<Seen>,
}

impl Terminal {
    pub fn new(&Run { quiet, verbose, .. }: &Run) -> Self {
        let room = |few| if verbose { usize::MAX } else { few };
        let seen = Seen {
            includable: 0,
            rows: FirstFew::new(if quiet { 0 } else { room(ROWS) }),
            warnings: FirstFew::new(if quiet { 0 } else { room(REMARKS) }),
            infeasible: FirstFew::new(if quiet { usize::MAX } else { room(REMARKS) }),
            exposed: FirstFew::new(if quiet { usize::MAX } else { room(REMARKS) }),
            advice: FirstFew::new(if quiet { 0 } else { room(REMARKS) }),
            curves: FirstFew::new(if quiet { 0 } else { room(ROWS) }),
        };
        Self { quiet, verbose, bar: Progress::new(), seen: Mutex::new(seen) }
    }

    pub fn observe(&self, event: Event<'_>) {
        match event {
            Event::Planned(networks) if !self.quiet => self.bar.show(networks),
            Event::PassedOver(path) if self.verbose => {
                self.say("skipped", &path.display().to_string());
            }
            Event::Includable(count) => self.seen().includable = count,
            Event::Finished(record) => self.note(record, "done"),
            Event::Kept(record) => self.note(record, "kept"),
            Event::Postponed(path) if !self.quiet => {
                let why = "an earlier run died while it was working on this file, so it will be \
                           done after the others";
                self.say("warning", &format!("{}: {why}", path.display()));
            }
            Event::Progress(input, progress) => {
                let figures = [("cost", progress.cost), ("bound", progress.bound)];
                let figures = figures.into_iter().filter_map(|(name, figure)| {
                    Some(format!(", {name} {}", crate::network::tidy(figure?, 7)))
                });
                let figures: String = figures.collect();
                self.bar.note(format!("{}: {}{figures}", printable(input), progress.stage));
            }
            Event::Checked(_) => self.bar.step(),
            _ => {}
        }
    }

    /// A failure is told at once, since the rest may take hours.
    fn note(&self, record: &Record, verb: &str) {
        self.bar.step();
        if self.verbose {
            self.say(
                verb,
                &format!("{}: {} in {:.3} s", record.input, record.status, record.seconds),
            );
        }
        let message = || about(&record.input, record.message.as_deref().unwrap_or_default());
        let rank = match record.status {
            Status::Solved | Status::Protected => 2,
            Status::Exposed => {
                self.seen().exposed.offer(message);
                1
            }
            Status::Infeasible => {
                self.seen().infeasible.offer(message);
                1
            }
            status => {
                self.say(&status.to_string(), &message());
                0
            }
        };
        let mut seen = self.seen();
        seen.rows.offer(|| (rank, table::row(record)));
        // The table has the worst failure of an audit.
        if let Some(advice) = risk::advice(record).filter(|_| record.status == Status::Solved) {
            seen.advice.offer(|| about(&record.input, &advice));
        }
        if let Some(curve) = risk::curve(record) {
            seen.curves.offer(|| about(&record.input, &curve));
        }
        for warning in &record.warnings {
            seen.warnings.offer(|| about(&record.input, warning));
        }
    }

    /// Ends the progress bar, and prints the warnings and why networks are infeasible or exposed.
    pub fn print_remarks(&self) {
        self.bar.finish_and_clear();
        let seen = self.seen();
        for (label, list) in [
            ("warning", &seen.warnings),
            ("infeasible", &seen.infeasible),
            ("exposed", &seen.exposed),
        ] {
            list.kept.iter().for_each(|text| complain(label, text));
            if list.left_out() > 0 && !self.quiet {
                complain(label, &format!("and {} more; -v shows them all", list.left_out()));
            }
        }
    }

    /// Prints the closing table and the counts.
    pub fn close(&self, out: &mut dyn Write, totals: Totals, hint: &str) -> io::Result<()> {
        if self.quiet {
            return Ok(());
        }
        let Seen { rows, advice, curves, includable, .. } = &*self.seen();
        if !rows.kept.is_empty() {
            table::write(out, rows.kept.iter().map(|(_, row)| row))?;
            if rows.left_out() > 0 {
                writeln!(out, "and {} more", rows.left_out())?;
            }
            writeln!(out)?;
        }
        for list in [curves, advice].into_iter().filter(|list| !list.kept.is_empty()) {
            list.kept.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))?;
            if list.left_out() > 0 {
                writeln!(out, "and {} more; -v shows them all", list.left_out())?;
            }
            writeln!(out)?;
        }
        let counts = [
            (totals.solved, "solved"),
            (totals.protected, "protected"),
            (totals.exposed, "exposed"),
            (totals.infeasible, "infeasible"),
            (totals.timeout, "timed out"),
            (totals.error, "failed"),
        ];
        let aim = if totals.is_audit() { "protected" } else { "solved" };
        let shown = counts.into_iter().filter(|&(count, what)| count > 0 || what == aim);
        let shown: Vec<_> = shown.map(|(count, what)| format!("{count} {what}")).collect();
        write!(out, "{}: {}.", counted(totals.designs, "network"), shown.join(", "))?;
        if totals.skipped > 0 {
            write!(out, " Skipped {}.", counted(totals.skipped, "unchanged network"))?;
        }
        if totals.passed_over > 0 {
            write!(out, " Skipped {}.", counted(totals.passed_over, "other file"))?;
        }
        if *includable > 0 {
            write!(out, " Add --include all to read {includable} of them.")?;
        }
        if totals.unfinished > 0 {
            write!(
                out,
                " The run was interrupted with {} still to do; run it again to finish.",
                totals.unfinished
            )?;
        }
        writeln!(out, "\n{}", printable(hint))
    }

    /// Prints what `verify` found.
    pub fn close_checks(&self, out: &mut dyn Write, checks: &[Check]) -> io::Result<()> {
        self.bar.finish_and_clear();
        let mut unchecked = FirstFew::new(if self.verbose { usize::MAX } else { REMARKS });
        for Check { name, faults, unchecked: gaps, .. } in checks {
            faults.iter().for_each(|fault| complain("fault", &format!("{name}: {fault}")));
            gaps.iter().for_each(|gap| unchecked.offer(|| format!("{name}: {gap}")));
        }
        if self.quiet {
            return Ok(());
        }
        for check in checks.iter().filter(|check| self.verbose && check.faults.is_empty()) {
            writeln!(out, "ok: {}", printable(&check.name))?;
        }
        for gap in &unchecked.kept {
            writeln!(out, "not checked: {}", printable(gap))?;
        }
        if unchecked.left_out() > 0 {
            writeln!(out, "not checked: and {} more; -v shows them all", unchecked.left_out())?;
        }
        writeln!(out, "not checked in any result: {}", Check::NEVER_CHECKED.join(", "))?;
        // The last check is of the summaries.
        let results = counted(checks.len().saturating_sub(1) as u64, "result");
        match checks.iter().map(|check| check.faults.len() as u64).sum() {
            0 => writeln!(out, "Checked {results}: no fault was found."),
            faults => writeln!(out, "Checked {results}: {}.", counted(faults, "fault")),
        }
    }

    fn say(&self, label: &str, text: &str) {
        self.bar.suspend(|| complain(label, text));
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Writes a line to standard error, in one piece so that shards do not mix theirs. If that fails,
/// there is nowhere left to say so.
pub fn complain(label: &str, text: &str) {
    io::stderr().write_all(format!("{label}: {}\n", printable(text)).as_bytes()).ok();
}

/// A message with the network's name in front. The readers' messages start with its last part.
fn about(input: &str, message: &str) -> String {
    let name = input.rsplit('/').next().unwrap_or(input);
    match message.strip_prefix(name).filter(|rest| rest.starts_with([':', ','])) {
        Some(rest) => format!("{input}{rest}"),
        None => format!("{input}: {message}"),
    }
}
