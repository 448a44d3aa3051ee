//! Checks an output folder from its files alone.
//!
//! The annotated file gives the network and the selection. The result makes claims about them,
//! which [`crate::verify`] tests, and the summaries must repeat the results.

use std::collections::HashSet;
use std::fs;

use std::path::Path;

use serde_json::Value;

use super::error::{BatchError, contain_panic};

use super::layout::{SUMMARY_CSV, SUMMARY_JSON, input_name};
use super::lock::Lock;
use super::run::{in_parallel, results_in};
use super::stored::{self, Stored};
use super::{Batch, Event};
use crate::formats::{Design, Formats, Stated, Written};
use crate::network::{Network, Selection};
use crate::options::{Options, Solver};
use crate::outcome::{Outcome, Solution};
use crate::report::record::{FORMAT_VERSION, Record, Status, Totals};
use crate::report::result::Lists;
use crate::report::summary::{CsvWriter, SummaryFile};
use crate::report::text::{amount, counted};
use crate::report::{Answer, describe};
use crate::verify::{Fault, check_infeasibility, check_solution, weakest_cut_of_network};

/// Fields that the annotated file cannot confirm. A matrix comes back as a list, so even the
/// source of the costs may differ.
const NOT_IN_THE_FILE: [&str; 4] = ["message", "warnings", "seconds", "cost_source"];
/// Fields that count links which are not selected, or nodes which only those touch.
const NEED_ALL_LINKS: [&str; 4] = ["nodes", "links", "candidate_links", "total_cost"];

/// What was found about one design, or about the summaries.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Check {
    /// The design's [`Record::input`], or the summary's file name.
    pub name: String,
    /// What is wrong.
    pub faults: Vec<String>,
    /// What could be checked for other results, but not for this one.
    pub unchecked: Vec<String>,
}

pub fn verify(batch: &Batch) -> Result<Vec<Check>, BatchError> {
    let _lock = Lock::for_reading(&batch.out)?;
    // A summary whose results are all gone is a fault, and not a wrong folder.
    let designs = match results_in(&batch.out) {
        Err(BatchError::Usage(_)) if batch.out.join(SUMMARY_JSON).is_file() => Vec::new(),
        designs => designs?,
    };
    (batch.observer)(Event::Planned(designs.len()));
    let order: Vec<usize> = (0..designs.len()).collect();
    let checks = in_parallel(batch, &order, |index| {
        let relative = &designs[index];
        let mut check = Check { name: input_name(relative).into_owned(), ..Check::default() };
        let ended = contain_panic(|| {
            let stored = Stored::read(&batch.out, relative)?;
            check.design(&stored, &batch.formats)
        });
        check.faults.extend(ended.flatten().err());
        (batch.observer)(Event::Checked(&check));
        Some(check)
    })?;

    let mut summaries = Check { name: SUMMARY_JSON.to_owned(), ..Check::default() };
    let ended = summaries.summaries(&batch.out, &designs);
    summaries.faults.extend(ended.err());
    let cancelled = |relative: &Path| Check {
        name: input_name(relative).into_owned(),
        faults: vec!["it was not checked, because of an interruption".into()],
        unchecked: Vec::new(),
    };
    let checks = checks.into_iter().zip(&designs);
    Ok(checks
        .map(|(check, it)| check.unwrap_or_else(|| cancelled(it)))
        .chain([summaries])
        .collect())
}

impl Check {
    /// An error is a fault after which nothing more can be checked.
    fn design(&mut self, stored: &Stored, formats: &Formats) -> Result<(), String> {
        let (record, settings) = (&stored.record, &stored.provenance.settings);
        self.faults.extend(stored.check_files().err());
        let lists = stored.lists()?;
        if !stored.has_answer() {
            let claims = record.cost.is_some() || record.optimal || !lists.selected.is_empty();
            self.require(!claims, "a result without an answer states a design");
            self.unchecked.push(format!("the status is {}, so there is no answer", record.status));
            return Ok(());
        }

        // This build need not have the LP engine that made the result.
        settings.clone().solver(Solver::default()).validate()?;
        let Written { design, selection, stated } = stored.read_annotated(formats)?;
        self.stated(record, &stated, &design, &selection);
        self.selected(&lists, &design, &selection);

        let k = settings.k_for(&design).map_err(|error| error.to_string())?;
        let options = settings.options(k);
        let outcome = stored.claim(&lists, &design, selection)?;
        let network = design.network();
        let faults = match &outcome {
            Outcome::Solved(solution) if stored.lacks_links() => {
                self.selected_only(record, network, &options, solution)
            }
            Outcome::Solved(solution) => {
                self.uncertified(record, solution);
                check_solution(network, &options, solution)
            }
            Outcome::Infeasible(infeasibility) => {
                let least = weakest_cut_of_network(network).map(|cut| cut.links);
                self.require(least == Some(infeasibility.cut.links), "the cut is no minimum cut");
                check_infeasibility(network, &options, infeasibility)
            }
            Outcome::TimedOut => Vec::new(),
        };
        self.faults.extend(faults.iter().map(ToString::to_string));

        let rebuilt = describe::answer(&record.input, settings, k, &Answer { design, outcome });
        let is_known = |field: &str| {
            !(NOT_IN_THE_FILE.contains(&field)
                || stored.lacks_links() && NEED_ALL_LINKS.contains(&field))
        };
        for (field, stated, actual) in differences(record, &rebuilt) {
            if is_known(&field) {
                self.faults.push(format!("{field} is stated as {stated}, but is {actual}"));
            }
        }
        Ok(())
    }

    /// Says where the stated bound is more than the certificate proves.
    fn uncertified(&mut self, record: &Record, solution: &Solution) {
        if solution.certificate.is_none() && solution.lp_bound > 0.0 {
            // The solver warns whenever it has none to give.
            let is_announced = record.warnings.iter().any(|it| it.contains("certificate"));
            self.require(is_announced, "the certificate is missing");
            self.unchecked.push("lp_bound, for there is no certificate".into());
        } else if solution.lower_bound > solution.lp_bound * (1.0 + describe::ROUNDING) {
            let (stated, proven) = (amount(solution.lower_bound), amount(solution.lp_bound));
            self.unchecked.push(format!("lower_bound {stated}, beyond the certified {proven}"));
        }
    }

    /// Checks the solution as if the selected links were all there were.
    fn selected_only(
        &mut self,
        record: &Record,
        network: &Network,
        options: &Options,
        solution: &Solution,
    ) -> Vec<Fault> {
        self.unchecked.push(
            "the bounds, the input's figures and the weak spots, for the file holds only the \
             selected links"
                .into(),
        );
        let nodes = Some(network.node_count() as u64);
        self.require(nodes <= record.nodes, "the file has more nodes than the result states");
        if nodes >= record.nodes {
            let input_connectivity = weakest_cut_of_network(network).map_or(0, |cut| cut.links);
            let solution = Solution { input_connectivity, certificate: None, ..solution.clone() };
            return check_solution(network, options, &solution);
        }
        // The nodes that the file lacks have no selected link.
        let is_apart = solution.connectivity == 0 && solution.guaranteed_connectivity == 0;
        self.require(is_apart, "some nodes have no selected link, yet the connectivity is not 0");
        let cost = solution.selection.cost(network);
        self.require(is_close(cost, solution.cost), "cost is not that of the selected links");
        self.require(cost <= solution.cost_ceiling * (1.0 + 1e-11), "cost is above cost_ceiling");
        Vec::new()
    }

    /// The annotations of the design as a whole must repeat the result.
    fn stated(&mut self, record: &Record, stated: &Stated, design: &Design, marks: &Selection) {
        if record.status != Status::Solved {
            let is_bare = *stated == Stated::default() && marks.iter().next().is_none();
            return self.require(is_bare, "the file of an infeasible design has annotations");
        }
        let has_links = design.network().link_count() > 0;
        self.require(stated.connectivity.is_some() || !has_links, "kecss_connectivity is missing");
        let agreements = [
            ("connectivity", stated.connectivity.is_none_or(|it| Some(it) == record.connectivity)),
            ("cost", stated.cost.is_none_or(|it| Some(it) == record.cost)),
            ("lower_bound", stated.lower_bound.is_none_or(|it| Some(it) == record.lower_bound)),
            ("mode", stated.mode.is_none_or(|it| it == record.mode)),
            ("k", stated.k.is_none_or(|it| Some(it) == record.k)),
        ];
        for (field, agrees) in agreements {
            self.require(agrees, &format!("the file's kecss_{field} is not the result's {field}"));
        }
    }

    /// The list of selected links must be the marked links, in whatever order and direction.
    fn selected(&mut self, lists: &Lists<'_>, design: &Design, selection: &Selection) {
        let unordered = |a, b| if a <= b { (a, b) } else { (b, a) };
        let listed = lists.selected.iter().map(|it| {
            let ends = unordered(design.find_node(&it.source.0), design.find_node(&it.target.0));
            (ends, it.cost.to_bits(), it.copies, it.existing, it.new)
        });
        let marked = selection.iter().map(|(id, copies)| {
            let link = design.network().links()[id.index()];
            let ends = unordered(Some(link.source), Some(link.target));
            (ends, link.cost.to_bits(), copies, link.existing, design.is_new(id))
        });
        let (mut listed, mut marked): (Vec<_>, Vec<_>) = (listed.collect(), marked.collect());
        listed.sort_unstable();
        marked.sort_unstable();
        self.require(listed == marked, "the result's selected links are not those of the file");
    }

    fn summaries(&mut self, out: &Path, designs: &[Box<Path>]) -> Result<(), String> {
        const REMEDY: &str = "`kecss-batch report` rebuilds the summaries";
        if [SUMMARY_JSON, SUMMARY_CSV].iter().all(|name| !out.join(name).exists()) {
            self.unchecked.push(format!("there is no summary; {REMEDY}"));
            return Ok(());
        }
        let read = |name: &str| {
            fs::read(out.join(name)).map_err(|error| format!("cannot read {name}: {error}"))
        };
        let summary: SummaryFile = serde_json::from_slice(&read(SUMMARY_JSON)?)
            .map_err(|error| format!("it is damaged: {error}; {REMEDY}"))?;
        self.require(summary.format_version == FORMAT_VERSION, "its format_version is unknown");

        let mut totals = Totals {
            skipped: summary.totals.skipped,
            passed_over: summary.totals.passed_over,
            unfinished: summary.totals.unfinished,
            ..Totals::default()
        };
        let mut seen = HashSet::new();
        for listed in &summary.results {
            totals.count(listed.status);
            let input = &listed.input;
            let first = designs.partition_point(|design| *input_name(design) < **input);
            // Names that are not Unicode can be spelled alike.
            let mut alike =
                (first..designs.len()).take_while(|&it| input_name(&designs[it]) == *input);
            let Some(index) = alike.find(|&index| seen.insert(index)) else {
                self.faults.push(format!("it lists {input}, which has no result file"));
                continue;
            };
            if let Some((field, ..)) =
                differences(listed, &stored::read_record(out, &designs[index])).next()
            {
                self.faults.push(format!("the {field} of {input} is not the result's; {REMEDY}"));
            }
        }
        self.require(totals == summary.totals, "its totals do not count its results");
        if seen.len() < designs.len() {
            let left_out = counted((designs.len() - seen.len()) as u64, "result");
            self.unchecked.push(format!("it leaves out {left_out} of other runs; {REMEDY}"));
        }

        let mut csv = Vec::new();
        let rebuilt = CsvWriter::new(&mut csv).and_then(|mut writer| {
            summary.results.iter().try_for_each(|record| writer.add(record))?;
            writer.finish()
        });
        let agrees = rebuilt.is_ok() && csv == read(SUMMARY_CSV)?;
        self.require(agrees, &format!("{SUMMARY_CSV} says something else; {REMEDY}"));
        Ok(())
    }

    fn require(&mut self, holds: bool, otherwise: &str) {
        if !holds {
            self.faults.push(otherwise.to_owned());
        }
    }
}

/// Each field in which two records differ, with both values. Going through JSON means that a new
/// field cannot be forgotten here.
fn differences(a: &Record, b: &Record) -> impl Iterator<Item = (String, Value, Value)> + use<> {
    let fields = |record| match serde_json::to_value(record) {
        Ok(Value::Object(fields)) => fields,
        _ => serde_json::Map::new(),
    };
    let pairs = fields(a).into_iter().zip(fields(b)).map(|((field, a), (_, b))| (field, a, b));
    pairs.filter(|(_, a, b)| match (a.as_f64(), b.as_f64()) {
        (Some(a), Some(b)) => !is_close(a, b),
        _ => a != b,
    })
}

/// Sums may differ in their last digits with the order of their terms.
fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * b.abs()
}
