//! The options that may differ from design to design.

use std::time::Duration;

use clap::{Args, value_parser};
use kecss_batch::batch::Settings;
use kecss_batch::formats::{Candidates, Cost, Decimal, Existing, ReadOptions, Reciprocal};
use kecss_batch::{Effort, MAX_K, Mode, Solver};

const PROBLEM: &str = "The problem";
const PLANNING: &str = "Planning on a built network";
const READING: &str = "Reading";
const LIMITS: &str = "Limits";

/// One layer of settings: the command line, a config file, or an override in it.
#[derive(Debug, Clone, Default, Args)]
pub struct DesignFlags {
    /// What to solve; LP is the value of the Cut-LP at k [default: ecsm]
    #[arg(long, help_heading = PROBLEM)]
    mode: Option<Mode>,

    /// The connectivity wanted: survive any K-1 link failures [default: the file's own k, else 2]
    #[arg(short, value_parser = value_parser!(u32).range(1..=i64::from(MAX_K)), help_heading = PROBLEM)]
    k: Option<u32>,

    /// How hard to work [default: refine]
    #[arg(long, help_heading = PROBLEM)]
    effort: Option<Effort>,

    /// What mode budget may spend
    #[arg(long, value_name = "B", allow_negative_numbers = true, help_heading = PROBLEM)]
    budget: Option<f64>,

    /// Wall seconds for each file [default: none; 60 with --effort exact]
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    #[arg(help_heading = PROBLEM)]
    time_limit: Option<Duration>,

    /// The LP engine [default: clp, in a build that has it]
    #[arg(long, help_heading = PROBLEM)]
    solver: Option<Solver>,

    /// The links that are built, kept and free: an attribute's name, all or none [default: the
    /// attribute `existing`]
    #[arg(long, value_name = "NAME|all|none", help_heading = PLANNING)]
    existing: Option<Existing>,

    /// Propose new links from the nodes' coordinates
    #[arg(long, value_name = "nearest:N|all", help_heading = PLANNING)]
    candidates: Option<Candidates>,

    /// The price of a proposed link per kilometre, or per unit of x and y [default: 1]
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = PLANNING)]
    rate: Option<f64>,

    /// Where k cannot be reached, give each pair of nodes what the links allow
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true, help_heading = PLANNING)]
    partial: Option<bool>,

    /// Read every file as graphml, dimacs, csv or networkx [default: by content]
    #[arg(long, value_name = "NAME", help_heading = READING)]
    format: Option<String>,

    /// Where costs come from [default: a cost attribute, else distance, else 1 a link]
    #[arg(long, value_name = "NAME|distance|unit", help_heading = READING)]
    cost: Option<Cost>,

    /// The cost of links that have none
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = READING)]
    missing_cost: Option<f64>,

    /// The decimal mark of costs [default: point; in CSV, what the costs show]
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<Decimal>,

    /// Whether a link from a to b and one from b to a are the same [default: auto]
    #[arg(long, value_name = "RULE", help_heading = READING)]
    reciprocal: Option<Reciprocal>,

    /// The CSV column of one end, by name or by number from 1
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    source: Option<String>,

    /// The CSV column of the other end
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    target: Option<String>,

    /// The largest file after decompression, such as 500M or 4G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LIMITS)]
    max_bytes: Option<u64>,

    /// The most nodes in a design [default: 10000000]
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    max_nodes: Option<usize>,

    /// The most links in a design, proposed ones included [default: 20000000]
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    max_links: Option<usize>,

    /// The deepest nesting of XML elements [default: 256]
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    max_depth: Option<usize>,

    /// Leave the links that are not selected out of the annotated files
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true, help_heading = "Output")]
    selected_only: Option<bool>,
}

impl DesignFlags {
    /// These flags, and `lower` where they say nothing.
    pub fn over(&self, lower: &Self) -> Self {
        // A budget belongs to its mode, so a layer that sets another mode drops it.
        let keeps_budget = self.mode.is_none_or(|mode| mode == Mode::Budget);
        let budget = self.budget.or(lower.budget.filter(|_| keeps_budget));
        macro_rules! layered {
            ($($field:ident)*) => {
                Self { budget, $($field: self.$field.as_ref().or(lower.$field.as_ref()).cloned()),* }
            };
        }
        layered!(
            mode k effort time_limit solver existing candidates rate partial format cost
            missing_cost decimal reciprocal source target max_bytes max_nodes max_links max_depth
            selected_only
        )
    }

    pub fn into_settings(self) -> Settings {
        let mut reading = ReadOptions::default();
        reading.format = self.format;
        reading.cost = self.cost;
        reading.missing_cost = self.missing_cost;
        reading.decimal = self.decimal;
        reading.reciprocal = self.reciprocal.unwrap_or_default();
        reading.source = self.source;
        reading.target = self.target;
        reading.existing = self.existing;
        reading.candidates = self.candidates;
        reading.rate = self.rate;
        let limits = &mut reading.limits;
        limits.bytes = self.max_bytes.unwrap_or(limits.bytes);
        limits.nodes = self.max_nodes.unwrap_or(limits.nodes);
        limits.links = self.max_links.unwrap_or(limits.links);
        limits.depth = self.max_depth.unwrap_or(limits.depth);

        let settings = Settings::default()
            .mode(self.mode.unwrap_or_default())
            .effort(self.effort.unwrap_or_default())
            .solver(self.solver.unwrap_or_default())
            .partial(self.partial.unwrap_or_default())
            .selected_only(self.selected_only.unwrap_or_default())
            .reading(reading);
        let settings = self.k.into_iter().fold(settings, Settings::k);
        let settings = self.budget.into_iter().fold(settings, Settings::budget);
        self.time_limit.into_iter().fold(settings, Settings::time_limit)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds above 0, up to 1e9")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let units = [(['K', 'k'], 1 << 10), (['M', 'm'], 1 << 20), (['G', 'g'], 1 << 30)];
    let scaled =
        units.into_iter().find_map(|(unit, bytes)| Some((text.strip_suffix(unit)?, bytes)));
    let (number, bytes) = scaled.unwrap_or((text, 1));
    let size = number.parse().ok().and_then(|number: u64| number.checked_mul(bytes));
    size.ok_or("expected a whole number of bytes, with K, M or G for powers of 1024")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        assert_eq!(["12", "2k", "3G"].map(size), [Ok(12), Ok(2048), Ok(3 << 30)]);
        assert!(["", "G", "1.5G", "-1", "99999999999G"].map(size).iter().all(Result::is_err));
    }
}
