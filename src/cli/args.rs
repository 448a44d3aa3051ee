//! The command line. Help, manual page, completions and the keys of a config file all come from it.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};
use kecss_batch::batch::Shard;

use super::design_flags::DesignFlags;

const RUNNING: &str = "Running";
const OUTPUT: &str = "Output";

const EXAMPLES: &str = "\
Examples:
  kecss-batch designs
      Make each design in the folder survive the failure of any one link.
  kecss-batch designs --mode ecss-full -k 3 --html
      Survive any two failures, with each link at most once, and draw the results.
  kecss-batch backbone.graphml --mode ecss-full --existing all --candidates nearest:5
      Find the new links that protect a network which is already built.
  kecss-batch verify kecss-out
      Check the results again, from the written files alone.

Exit status:
  0      every design is solved
  1      some design is infeasible
  2      bad usage, or no design was found
  3      some file failed or timed out, or verify found a fault
  75     another run is using the output folder
  128+N  signal N interrupted the run";

/// Chooses the cheapest links that keep a network connected through link failures
///
/// Reads network designs in GraphML, DIMACS, CSV and edge lists, selects links that make each one
/// k-edge-connected, and writes the files back annotated, with a proven bound on the best cost.
#[derive(Debug, Parser)]
#[command(
    name = "kecss-batch",
    version,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    arg_required_else_help = true,
    disable_help_subcommand = true,
    max_term_width = 100,
    after_help = EXAMPLES
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// Files to solve, and folders to search for them
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,

    /// Take options from a TOML file; flags win over it
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,

    #[command(flatten)]
    pub design: DesignFlags,

    #[command(flatten)]
    pub run: RunFlags,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Check results again from the written files alone, without an LP solver
    Verify {
        /// The output folder of a run
        #[arg(value_hint = ValueHint::DirPath)]
        out: PathBuf,
        #[command(flatten)]
        common: CommonFlags,
    },
    /// Rebuild the summaries and pages from the results in an output folder
    Report {
        /// The output folder of a run, or of its shards
        #[arg(value_hint = ValueHint::DirPath)]
        out: PathBuf,
        #[command(flatten)]
        report: ReportFlags,
        #[command(flatten)]
        common: CommonFlags,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Manual,
}

/// The options of a run as a whole.
#[derive(Debug, Default, Args)]
pub struct RunFlags {
    /// The output folder, which is never searched for input [default: kecss-out]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = OUTPUT)]
    pub out: Option<PathBuf>,

    #[command(flatten)]
    pub report: ReportFlags,

    /// Also take the paths in FILE, one a line or parted by NULs; - is standard input
    #[arg(long, value_name = "FILE", help_heading = RUNNING)]
    pub files_from: Option<PathBuf>,

    /// Solve designs again even where nothing has changed
    #[arg(long, help_heading = RUNNING)]
    pub force: bool,

    /// Run only part I of N, from 0; `report` merges the parts
    #[arg(long, value_name = "I/N", help_heading = RUNNING)]
    pub shard: Option<Shard>,

    #[command(flatten)]
    pub common: CommonFlags,
}

/// What a run and `report` write.
#[derive(Debug, Default, Args)]
pub struct ReportFlags {
    /// Also write index.html, and a page with a drawing for each design
    #[arg(long, help_heading = OUTPUT)]
    pub html: bool,

    /// Print the summary as JSON in place of the table
    #[arg(long, help_heading = OUTPUT)]
    pub json: bool,

    /// Write the counts to a Prometheus textfile
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub metrics: Option<PathBuf>,

    /// Flush every output to the disk, and not only those that took long
    #[arg(long, help_heading = OUTPUT)]
    pub sync: bool,
}

/// The options of every command that works on a batch.
#[derive(Debug, Default, Args)]
pub struct CommonFlags {
    /// The number of threads [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = threads, help_heading = RUNNING)]
    pub jobs: Option<NonZeroUsize>,

    /// Print only failures
    #[arg(short, long, overrides_with = "verbose", help_heading = RUNNING)]
    pub quiet: bool,

    /// Print every design, warning and file passed over
    #[arg(short, long, overrides_with = "quiet", help_heading = RUNNING)]
    pub verbose: bool,
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= 4096);
    count.ok_or("expected a number from 1 to 4096")
}

impl RunFlags {
    /// These flags, and `lower` where they say nothing.
    pub fn over(self, lower: Self) -> Self {
        let is_set = self.common.quiet || self.common.verbose;
        let CommonFlags { quiet, verbose, .. } = if is_set { &self.common } else { &lower.common };
        Self {
            out: self.out.or(lower.out),
            report: ReportFlags {
                html: self.report.html || lower.report.html,
                json: self.report.json || lower.report.json,
                metrics: self.report.metrics.or(lower.report.metrics),
                sync: self.report.sync || lower.report.sync,
            },
            files_from: self.files_from.or(lower.files_from),
            force: self.force || lower.force,
            shard: self.shard.or(lower.shard),
            common: CommonFlags {
                jobs: self.common.jobs.or(lower.common.jobs),
                quiet: *quiet,
                verbose: *verbose,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn the_manual_names_every_option() {
        let manual = include_str!("../../docs/command-line.md");
        for long in Cli::command().get_arguments().filter_map(|arg| arg.get_long()) {
            let is_named =
                [' ', '`', '['].iter().any(|end| manual.contains(&format!("--{long}{end}")));
            assert!(is_named, "docs/command-line.md lacks --{long}");
        }
    }
}
