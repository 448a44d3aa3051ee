//! The command line, for clap. Help, the manual page and completions all come from it.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::parser::ValueSource;
use clap::{Arg, Command, ValueHint, value_parser};
use clap_complete::Shell;

use crate::cli::options::{Asked, Layer, RUN, Task, is_path};
use crate::settings::declared::{Declared, Takes};

const ABOUT: &str = "Chooses the cheapest links that keep a network connected through failures";
const DETAILS: &str = "Reads networks from files. For each one, it chooses a design: the links to \
                       build so that the network survives the failures that you name. It writes \
                       each file back with those links marked, and with a proven lower bound on \
                       the cost.";

const EXAMPLES: &str = "\
Examples:
  kecss-batch networks --audit --html
      Show where each network in the folder is exposed today.
  kecss-batch networks
      Choose links that survive any one link failure. Two cables on one route count as protection.
  kecss-batch networks --mode ecss-full --failures nodes
      Use separate routes, and also survive the failure of any one site.
  kecss-batch backbone.graphml --mode ecss-full --existing all --candidates nearest:5
      Keep the links that are built, and propose new ones between nearby sites.
  kecss-batch backbone.graphml --curve 3
      Compare the cost of surviving no failure, one failure and two failures.
  kecss-batch verify kecss-out
      Check the results again.

Exit status:
  0      every network is solved or, in an audit, protected
  1      at least one network is infeasible or, in an audit, exposed
  2      the options are wrong, or no network was found
  3      at least one file failed or timed out, or verify found a fault
  75     another run is using the output folder
  128+N  signal N interrupted the run";

pub fn command() -> Command {
    let paths = |name, help| Arg::new("paths").value_name(name).help(help);
    let with = |command: Command, task: Task, paths: Arg| {
        let paths = paths.value_parser(value_parser!(PathBuf)).value_hint(ValueHint::AnyPath);
        command.arg(paths).args(task.options().map(arg))
    };
    let out = paths("OUT", "The output folder of an earlier run").required(true);
    let verify = Command::new("verify")
        .about("Check the results in an output folder again, without solving anything");
    let report = Command::new("report")
        .about("Rebuild the summaries and pages from the results in an output folder");
    let shell = Arg::new("SHELL").help("The shell that you use").value_parser(value_parser!(Shell));
    let command = Command::new("kecss-batch")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .long_about(format!("{ABOUT}\n\n{DETAILS}"))
        .after_help(EXAMPLES)
        .args_conflicts_with_subcommands(true)
        .args_override_self(true)
        .arg_required_else_help(true)
        .disable_help_subcommand(true)
        .max_term_width(100)
        .subcommands([
            with(verify, Task::Verify, out.clone()),
            with(report, Task::Report, out),
            Command::new("completions")
                .about("Print a completion script for a shell")
                .arg(shell.required(true)),
            Command::new("manual").about("Print the manual page"),
        ]);
    let inputs = paths("PATH", "The files to solve, or folders to search for networks");
    with(command, Task::Solve, inputs.action(clap::ArgAction::Append).num_args(1..))
}

fn arg(option: &'static Declared) -> Arg {
    let Declared { name, short, value_name, heading, help, takes, .. } = option;
    let arg = Arg::new(&**name).short(*short).help(help).help_heading(&**heading);
    let arg = if name.len() > 1 { arg.long(&**name) } else { arg };
    let arg = arg.value_name(&**value_name).value_parser(value_parser!(OsString));
    match takes {
        Takes::Switch if RUN.options.contains(option) => {
            arg.num_args(0).default_missing_value("true")
        }
        Takes::Switch => arg
            .value_name("BOOL")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
        Takes::Choice(choices) => arg.value_parser(PossibleValuesParser::new(
            choices.iter().map(|(word, help)| PossibleValue::new(&**word).help(help)),
        )),
        Takes::Number => arg.allow_negative_numbers(true),
        _ if is_path(option) => arg.value_hint(ValueHint::AnyPath),
        _ => arg,
    }
}

/// Reads the arguments. On `--help`, or on a flag that it does not know, clap ends the process.
pub fn parse(arguments: Vec<OsString>) -> Result<Asked, String> {
    let all = command().get_matches_from(["kecss-batch".into()].into_iter().chain(arguments));
    let mut text = Vec::new();
    match all.subcommand() {
        Some(("completions", matches)) => {
            let shell = *matches.get_one::<Shell>("SHELL").ok_or("name a shell")?;
            clap_complete::generate(shell, &mut command(), "kecss-batch", &mut text);
        }
        Some(("manual", _)) => super::manual::write(&mut text).map_err(|it| it.to_string())?,
        subcommand => {
            let matches = subcommand.map_or(&all, |(_, matches)| matches);
            let task = Task::named(all.subcommand_name());
            let is_given =
                |it: &&Declared| matches.value_source(&it.name) == Some(ValueSource::CommandLine);
            let mut options: Vec<_> = task.options().filter(is_given).collect();
            options.sort_by_key(|option| matches.index_of(&option.name));
            let mut flags = Layer::default();
            for option in options {
                let mut values = matches.get_raw(&option.name).into_iter().flatten();
                values.try_for_each(|value| flags.add(option, value))?;
            }
            let paths = matches.get_many("paths").into_iter().flatten().cloned();
            return Ok(Asked::Work(task, paths.collect(), flags));
        }
    }
    Ok(Asked::Print(text))
}

#[test]
fn the_definition_is_consistent() {
    command().debug_assert();
}
