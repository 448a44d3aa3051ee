//! TSPLIB: the complete graph on a file's nodes, under the file's own metric.
//!
//! It is imported as a table of all pairs, or as sites whose links are not listed. Only the chosen
//! rows are written, so reading them back takes the original too.

mod parse;

use std::collections::HashMap;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::sync::Arc;

use super::core::import::{Places, Role};
use super::core::read::number::Shortest;
use super::core::write::marks;
use super::core::write::written::ANNOTATE_AGAIN;
use super::{Confidence, Cost, Format, Import, Input, Original, ReadError};
use crate::geometry::{Price, Sites};
use parse::{Instance, Weights};

/// The first line of an imported table. It keeps `--delimiter` from applying.
const DIALECT: &str = "sep=,\n";
const HEADER: &str = "source,target,cost";

#[derive(Debug)]
pub(super) struct Tsplib;

impl Format for Tsplib {
    fn name(&self) -> &str {
        "tsplib"
    }

    fn extensions(&self) -> &[&str] {
        &["tsp", "atsp"]
    }

    fn shared_extensions(&self) -> &[&str] {
        &["txt", "vrp"]
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        let lines = head.lines().filter(|(_, line)| !line.trim().is_empty()).take(100);
        let names: Vec<&str> = lines.map_while(|(_, line)| Some(parse::keyword(line)?.0)).collect();
        match names.contains(&"DIMENSION")
            && ["TYPE", "EDGE_WEIGHT_TYPE"].iter().any(|it| names.contains(it))
        {
            true => Confidence::Certain,
            false => Confidence::No,
        }
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let import = match (original.role, original.companion) {
            // With `--format`, the original may be one that is not recognised, and so not imported.
            (Role::Annotated, Some(whole)) if whole.imported.is_none() => {
                let whole = tables(&whole.document.input(original.input().options()))?;
                let text = with_marks(&whole.text, whole.sites.is_some(), original.input())?;
                Import { text, absorbs_companion: true, ..whole }
            }
            (Role::Annotated, Some(whole)) => {
                let sites = whole.imported.as_ref().and_then(|it| it.import.sites.clone());
                let text = with_marks(&whole.document.text, sites.is_some(), original.input())?;
                Import {
                    nodes: whole.nodes.as_ref().map(|it| (it.text.clone(), Places::default())),
                    absorbs_companion: true,
                    sites,
                    ..Import::new("csv", text)
                }
            }
            (Role::Annotated, None) => {
                let error = ReadError::new(
                    "the selected links can be read back only together with the TSPLIB file",
                );
                return Err(error.remedy("put that file in the same folder"));
            }
            // The annotated file has one companion, which is the copy of the input.
            (Role::Design, Some(_)) => {
                let error = ReadError::new("a TSPLIB file cannot have a table of nodes");
                return Err(error.remedy("leave --nodes out, or write the links as CSV"));
            }
            _ => tables(original.input())?,
        };
        Ok(Import { repack: Some(Arc::new(write_chosen)), needs_original: true, ..import })
    }
}

fn tables(input: &Input<'_>) -> Result<Import, ReadError> {
    let mut instance = parse::parse(input)?;
    let (options, pairs) = (input.options(), instance.size as u64 * (instance.size as u64 - 1) / 2);
    let is_cost = |name: &str| name == "3" || name.eq_ignore_ascii_case("cost");
    let keeps_prices = options.existing.is_none()
        && options
            .cost_rule()
            .is_none_or(|it| matches!(it, Cost::Attribute(name) if is_cost(&name)));
    let is_unlisted =
        keeps_prices && options.pricing.is_some_and(|it| it.suits(instance.size, 0, pairs));
    let sites = match instance.weights {
        Weights::Metric(metric) if is_unlisted => {
            Sites::new(Price::Tsplib(metric), instance.points.clone()).map(Arc::new)
        }
        _ => None,
    };
    if sites.is_none() {
        let remedy = options.remedy_for_pairs("raise --max-links");
        options.limits.check_links(pairs).map_err(|error| error.remedy(remedy))?;
    }
    let text = links(&instance, if sites.is_some() { 0 } else { instance.size });
    Ok(Import {
        nodes: Some((nodes(&instance), Places::default())),
        warnings: std::mem::take(&mut instance.warnings),
        sites,
        ..Import::new("csv", text)
    })
}

/// The table of the pairs among the first `count` nodes.
fn links(instance: &Instance, count: usize) -> String {
    let (mut text, first) = (format!("{DIALECT}{HEADER}\n"), instance.first as usize);
    for a in 0..count {
        for b in a + 1..count {
            _ = writeln!(text, "{},{},{}", a + first, b + first, Shortest(instance.cost(a, b)));
        }
    }
    text
}

fn nodes(instance: &Instance) -> String {
    let degrees = |point| match instance.weights {
        Weights::Metric(metric) => metric.degrees(point),
        Weights::Matrix(_) => None,
    };
    let axes = match instance.points.first() {
        Some(&point) if degrees(point).is_some() => "lat,lon",
        _ => "x,y",
    };
    let mut text = format!("{DIALECT}id,{axes}\n");
    for (node, id) in (0..instance.size).zip(instance.first..) {
        _ = match instance.points.get(node).map(|&it| degrees(it).unwrap_or([it[0], it[1]])) {
            Some([first, second]) => writeln!(text, "{id},{first},{second}"),
            None => writeln!(text, "{id},,"),
        };
    }
    text
}

/// Writes the header of the annotated table, and the rows that are selected or proposed.
fn write_chosen(table: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut lines = table.lines().skip(1);
    let header = lines.next();
    let chosen = lines.filter(|line| line.split(',').skip(3).any(|mark| mark == "true"));
    header.into_iter().chain(chosen).try_for_each(|line| writeln!(out, "{line}"))
}

/// The table of all pairs, with the rows of `chosen` in place of their own. Where the pairs are
/// unlisted it has just those rows.
fn with_marks(whole: &str, is_unlisted: bool, chosen: &Input<'_>) -> Result<String, ReadError> {
    /// The ends and the cost.
    fn link(line: &str) -> &str {
        &line[..line.match_indices(',').nth(2).map_or(line.len(), |(at, _)| at)]
    }
    let foreign = |at| {
        let error =
            chosen.error(at, "the row is not one of the TSPLIB file's links, or it is repeated");
        Err(error.remedy(ANNOTATE_AGAIN))
    };
    let mut lines = chosen.lines().filter(|(_, line)| !line.is_empty());
    let Some((_, header)) = lines.next().filter(|(_, line)| link(line) == HEADER) else {
        return Err(chosen.error(0, format!("the header is not {HEADER}")).remedy(ANNOTATE_AGAIN));
    };
    let new = header.split(',').position(|name| name == marks::NEW);
    let (mut marked, mut proposed) = (HashMap::new(), Vec::new());
    for (at, line) in lines {
        if is_unlisted || new.is_some_and(|column| line.split(',').nth(column) == Some("true")) {
            proposed.push(line);
        } else if marked.insert(link(line), (at, line)).is_some() {
            return foreign(at);
        }
    }
    let own = whole.lines().skip(2).map(|line| marked.remove(line).map_or(line, |(_, line)| line));
    let mut text = DIALECT.to_owned();
    [header].into_iter().chain(own).chain(proposed).for_each(|line| text.extend([line, "\n"]));
    marked.values().min().map_or(Ok(text), |&(at, _)| foreign(at))
}
