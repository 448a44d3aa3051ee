//! Reads the keywords and sections of a TSPLIB file.

use std::collections::HashMap;
use std::ops::Range;

use crate::formats::core::error::{counted, quote};
use crate::formats::core::read::number;
use crate::formats::{Input, ReadError};
use crate::geometry::Metric;
use crate::network::Network;

/// A complete graph.
#[derive(Debug)]
pub(crate) struct Instance {
    pub size: usize,
    /// The number of the first node.
    pub first: u64,
    pub weights: Weights,
    /// One for each node, or none. With a matrix they only serve drawings.
    pub points: Vec<[f64; 3]>,
    pub warnings: Vec<String>,
}

#[derive(Debug)]
pub(crate) enum Weights {
    Metric(Metric),
    /// The part of the matrix below its diagonal, row by row.
    Matrix(Vec<f64>),
}

fn triangle(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
}

impl Instance {
    /// The cost of the link between two different nodes.
    pub fn cost(&self, a: usize, b: usize) -> f64 {
        match &self.weights {
            Weights::Metric(metric) => metric.distance(self.points[a], self.points[b]),
            Weights::Matrix(costs) => costs[triangle(a, b)],
        }
    }
}

/// The keyword that starts a line, and the rest of that line.
pub(super) fn keyword(line: &str) -> Option<(&str, &str)> {
    let line = line.trim();
    let is_in_name = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let (name, rest) = line.split_at(line.find(|it| !is_in_name(it)).unwrap_or(line.len()));
    let rest = rest.trim_start();
    let value = rest.strip_prefix(':').unwrap_or(rest).trim_start();
    name.starts_with(|first: char| first.is_ascii_alphabetic()).then_some((name, value))
}

/// A keyword with the rest of its line, and with the lines of numbers below it.
struct Entry<'a> {
    at: usize,
    value: &'a str,
    lines: Vec<(usize, &'a str)>,
}

impl Entry<'_> {
    /// The first word of the value. Some files add a name after it.
    fn word(&self) -> String {
        self.value.split_ascii_whitespace().next().unwrap_or_default().to_ascii_uppercase()
    }
}

fn entries<'a>(input: &Input<'a>) -> Result<HashMap<String, Entry<'a>>, ReadError> {
    let (mut entries, mut current) = (HashMap::<String, Entry<'a>>::new(), String::new());
    for (at, line) in input.lines().filter(|(_, line)| !line.trim().is_empty()) {
        let Some((name, value)) = keyword(line) else {
            let Some(section) = entries.get_mut(&current).filter(|_| current.ends_with("SECTION"))
            else {
                return Err(input
                    .error(at, "the line is not inside any section")
                    .remedy("correct the line, or remove it"));
            };
            section.lines.push((at, line));
            continue;
        };
        current = name.to_ascii_uppercase();
        if current == "EOF" {
            break;
        }
        let lines = Vec::from_iter((!value.is_empty()).then_some((at, value)));
        if entries.insert(current.clone(), Entry { at, value, lines }).is_some()
            && current != "COMMENT"
        {
            let error = input.error(at, format!("the file has a second {}", quote(name)));
            return Err(error.remedy("put each network in its own file"));
        }
    }
    Ok(entries)
}

pub(crate) fn parse(input: &Input<'_>) -> Result<Instance, ReadError> {
    let entries = entries(input)?;
    let get = |name: &str| {
        let missing = || ReadError::new(format!("there is no `{name}`")).remedy("add it");
        entries.get(name).ok_or_else(missing)
    };
    let unknown = |entry: &Entry<'_>, what: &str, known: &str| {
        let cause = format!("the {what} {} is not supported", quote(entry.value));
        input.error(entry.at, cause).remedy(format!("use {known}"))
    };
    if let Some(kind) =
        entries.get("TYPE").filter(|it| !["TSP", "ATSP", "CVRP"].contains(&&*it.word()))
    {
        return Err(unknown(kind, "problem type", "TSP, ATSP or CVRP"));
    }
    let dimension = get("DIMENSION")?;
    let size = number::whole(&dimension.word()).filter(|&size| size > 0);
    let size = size.ok_or_else(|| unknown(dimension, "dimension", "a whole number above 0"))?;
    input.options().limits.check_nodes(size).map_err(|error| input.locate(dimension.at, error))?;
    let size = size as usize;

    let mut warnings = Vec::new();
    for name in ["FIXED_EDGES_SECTION", "EDGE_DATA_SECTION"]
        .into_iter()
        .filter(|&it| entries.contains_key(it))
    {
        warnings.push(format!("`{name}` was ignored, so any link may be selected or left out"));
    }
    let kind = get("EDGE_WEIGHT_TYPE")?;
    let (weights, (first, points)) = match Metric::named(&kind.word()) {
        Some((metric, axes)) => {
            (Weights::Metric(metric), points(input, get("NODE_COORD_SECTION")?, size, axes..=axes)?)
        }
        None if kind.word() == "EXPLICIT" => {
            let (format, section) = (get("EDGE_WEIGHT_FORMAT")?, get("EDGE_WEIGHT_SECTION")?);
            if columns(&format.word(), 0, size).is_none() {
                return Err(unknown(format, "layout", "FULL_MATRIX, UPPER_ROW or the like"));
            }
            let costs = matrix(input, section, &format.word(), size, &mut warnings)?;
            let drawn = entries.get("DISPLAY_DATA_SECTION").or(entries.get("NODE_COORD_SECTION"));
            let drawn = drawn.map(|section| points(input, section, size, 2..=3)).transpose()?;
            (Weights::Matrix(costs), drawn.unwrap_or((1, Vec::new())))
        }
        None => return Err(unknown(kind, "metric", "EUC_2D, GEO, EXPLICIT or the like")),
    };
    Ok(Instance { size, first, weights, points, warnings })
}

fn miscounted(input: &Input<'_>, section: &Entry<'_>, found: String, needed: usize) -> ReadError {
    let cause = format!("the section has {found}, but `DIMENSION` requires {needed}");
    input.error(section.at, cause).remedy("get a complete copy of the file, or correct `DIMENSION`")
}

/// The number of the first node, and the point of each.
fn points(
    input: &Input<'_>,
    section: &Entry<'_>,
    size: usize,
    axes: std::ops::RangeInclusive<usize>,
) -> Result<(u64, Vec<[f64; 3]>), ReadError> {
    if section.lines.len() != size {
        return Err(miscounted(input, section, counted(section.lines.len(), "node"), size));
    }
    let id = |line: &str| number::whole(line.split_ascii_whitespace().next()?);
    let first = u64::from(!section.lines.iter().any(|(_, line)| id(line) == Some(0)));
    let mut points = vec![None; size];
    for &(at, line) in &section.lines {
        let coordinate = |word| number::plain(word).filter(|it| it.abs() < 1e50);
        let values: Option<Vec<f64>> =
            line.split_ascii_whitespace().skip(1).map(coordinate).collect();
        let Some(values) = values.filter(|values| axes.contains(&values.len())) else {
            let cause = format!("the line must have a node and {} coordinates", axes.start());
            return Err(input.error(at, cause).remedy("correct the line, or remove it"));
        };
        let point = id(line).and_then(|id| points.get_mut(usize::try_from(id - first).ok()?));
        let Some(point @ None) = point else {
            let error = input.error(at, "the node's number is repeated or out of range");
            return Err(error.remedy(format!("number the nodes from 1 to {size}")));
        };
        *point = Some([0, 1, 2].map(|axis| values.get(axis).copied().unwrap_or(0.0)));
    }
    Ok((first, points.into_iter().flatten().collect()))
}

fn matrix(
    input: &Input<'_>,
    section: &Entry<'_>,
    format: &str,
    size: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<f64>, ReadError> {
    let words = || {
        let lines = section.lines.iter();
        lines.flat_map(|&(at, line)| line.split_ascii_whitespace().map(move |word| (at, word)))
    };
    let listed = |row| columns(format, row, size).unwrap_or_default();
    // Counted first, so that the memory is in proportion to the file and not to its claim.
    let (found, needed) = (words().count(), (0..size).map(|row| listed(row).len()).sum());
    if found != needed {
        return Err(miscounted(input, section, counted(found, "number"), needed));
    }
    let (mut costs, mut uneven) = (vec![f64::NAN; size * (size - 1) / 2], 0);
    let cells = (0..size).flat_map(|row| listed(row).map(move |column| (row, column)));
    for ((row, column), (at, word)) in cells.zip(words()).filter(|((a, b), _)| a != b) {
        let Some(new) = number::plain(word).filter(|it| (0.0..=Network::MAX_COST).contains(it))
        else {
            let cause = format!("the cost {} is not a number from 0 to 1e100", quote(word));
            return Err(input.error(at, cause).remedy("correct the line, or remove it"));
        };
        let cost = &mut costs[triangle(row, column)];
        uneven += usize::from(!cost.is_nan() && *cost != new);
        *cost = new.abs().max(*cost);
    }
    if uneven > 0 {
        let links = counted(uneven, "link");
        warnings.push(format!(
            "the two directions of {links} differ in cost; the larger cost was used"
        ));
    }
    Ok(costs)
}

/// The columns that row `row` of a matrix of `size` lists, for an `EDGE_WEIGHT_FORMAT`. The columns
/// of one triangle are the rows of the other.
fn columns(format: &str, row: usize, size: usize) -> Option<Range<usize>> {
    Some(match format {
        "FULL_MATRIX" => 0..size,
        "UPPER_ROW" | "LOWER_COL" => row + 1..size,
        "LOWER_ROW" | "UPPER_COL" => 0..row,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => row..size,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => 0..row + 1,
        _ => return None,
    })
}
