//! The manual page, from the definition of the command line.

use std::io::{self, Write};

use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

/// One page for all commands, since pages of their own would not be installed.
pub fn write(out: &mut dyn Write) -> io::Result<()> {
    let mut command = super::args::command();
    command.build();
    let man = Man::new(command.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;

    let mut synopsis = Roff::new();
    synopsis.control("SH", ["SYNOPSIS"]).text([bold("kecss-batch"), roman(" [OPTIONS] PATH...")]);
    let mut commands = Roff::new();
    commands.control("SH", ["COMMANDS"]);
    for subcommand in command.get_subcommands_mut() {
        let usage = subcommand.render_usage().to_string().replace("Usage: kecss-batch", "");
        synopsis.control("br", []).text([bold("kecss-batch"), roman(usage)]);
        let mut about = format!("{}.", subcommand.get_about().unwrap_or_default());
        let longs = subcommand.get_arguments().filter_map(|arg| arg.get_long());
        let options: Vec<_> =
            longs.filter(|&it| it != "help").map(|it| format!("--{it}")).collect();
        if !options.is_empty() {
            about += &format!(" It accepts {}.", options.join(", "));
        }
        commands.control("TP", []).text([bold(subcommand.get_name())]).text([roman(about)]);
    }
    synopsis.to_writer(out)?;
    man.render_description_section(out)?;
    commands.to_writer(out)?;
    man.render_options_section(out)?;

    // Each paragraph after the help is a heading and lines that are already laid out.
    let mut rest = Roff::new();
    for section in command.get_after_help().unwrap_or_default().to_string().split("\n\n") {
        let (heading, lines) = section.split_once(":\n").unwrap_or_default();
        rest.control("SH", [heading.to_uppercase().as_str()]).control("nf", []);
        for line in lines.lines() {
            rest.text([roman(line.strip_prefix("  ").unwrap_or(line))]);
        }
        rest.control("fi", []);
    }
    rest.to_writer(out)
}
