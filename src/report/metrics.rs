//! A Prometheus textfile, for node_exporter's textfile collector.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::{Duration, SystemTime};

use super::record::Totals;

/// Writes the gauges of one run. No label names a network, so the number of series is fixed.
pub fn write(
    mut out: impl Write,
    totals: &Totals,
    shard: Option<impl Display>,
    took: Duration,
    ended: SystemTime,
) -> io::Result<()> {
    let shard = shard.map(|shard| format!("shard=\"{shard}\""));
    let mut gauge = |name: &str, help: &str, samples: &[(Option<String>, f64)]| {
        writeln!(out, "# HELP kecss_{name} {help}\n# TYPE kecss_{name} gauge")?;
        samples.iter().try_for_each(|(label, value)| {
            let labels: Vec<&str> = shard.iter().chain(label).map(String::as_str).collect();
            match labels.join(",").as_str() {
                "" => writeln!(out, "kecss_{name} {value}"),
                labels => writeln!(out, "kecss_{name}{{{labels}}} {value}"),
            }
        })
    };

    let labelled = |(status, count)| (Some(format!("status=\"{status}\"")), count as f64);
    let by_status: Vec<_> = totals.by_status().into_iter().map(labelled).collect();
    gauge("designs", "Networks in the last run, by status.", &by_status)?;
    let ended = ended.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    [
        (
            "designs_skipped",
            "Networks that were unchanged, so their earlier result was kept.",
            totals.skipped as f64,
        ),
        (
            "files_passed_over",
            "Files and folders that were not read as networks.",
            totals.passed_over as f64,
        ),
        (
            "files_unfinished",
            "Files that were still to do when the run was interrupted.",
            totals.unfinished as f64,
        ),
        ("last_run_duration_seconds", "How long the last run took.", took.as_secs_f64()),
        ("last_run_timestamp_seconds", "When the last run ended.", ended.as_secs() as f64),
    ]
    .into_iter()
    .try_for_each(|(name, help, value)| gauge(name, help, &[(None, value)]))
}
