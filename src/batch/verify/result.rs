//! One result against its annotated file.

use super::Check;
use super::fields::{Present, differences, fields};
use crate::batch::stored::Stored;
use crate::formats::{Design, Formats, Written};
use crate::network::Selection;
use crate::options::{Effort, Options, Solver};
use crate::outcome::{Outcome, Solution};
use crate::report::record::{Record, Status};
use crate::report::result::{Lists, Purpose, near_misses};
use crate::report::{Answer, describe};
use crate::verify::{self, Fault, Unproven};

/// What is known of a network before it is solved.
const FROM_READING: [&str; 7] =
    ["k", "format", "nodes", "links", "existing_links", "candidate_links", "total_cost"];
/// Fields that count links which are not selected, or nodes which only those touch.
const NEED_ALL_LINKS: [&str; 4] = ["nodes", "links", "candidate_links", "total_cost"];
/// How the lines of a map were joined.
const JOINS: [&str; 4] = ["joined_ends", "snapped_ends", "near_miss_count", "near_misses"];
/// Fields whose proofs need those links too.
const BOUNDS: [&str; 7] = [
    "input_connectivity",
    "lp_bound",
    "lower_bound",
    "gap",
    "optimal",
    "cost_ceiling",
    "certificate",
];

impl Check {
    /// An error is a fault after which nothing more can be checked.
    pub(super) fn result(&mut self, stored: &Stored, formats: &Formats) -> Result<(), String> {
        let (record, settings) = (&stored.record, &stored.provenance.settings);
        self.faults.extend(stored.check_files().err());
        let (lists, present) = (stored.lists()?, Present::of(stored)?);
        self.leave(&present.unknown(stored), "fields that this version does not know");
        if record.status != Status::Solved {
            let is_bare = lists.selected.is_empty()
                && lists.weak_spots.is_empty()
                && lists.certificate.is_none()
                && (stored.has_answer()
                    || lists.weakest_cut.is_none() && lists.single_failures.is_empty());
            self.require(
                is_bare,
                "the result has no design, but it lists links, cuts or a certificate",
            );
        }
        let may_have_joins = record.status != Status::Error || lists.near_misses.is_empty();
        self.require(may_have_joins, "the status is error, but the result lists near misses");
        let may_have_breach = record.status == Status::Infeasible || lists.breach.is_none();
        self.require(may_have_breach, "the result has a breach, but its status is not infeasible");
        // This build need not have the LP engine that made the result.
        settings.clone().solver(Solver::default()).validate()?;
        if !stored.has_answer() {
            self.without_answer(stored, &present);
            return self.page(stored, None);
        }

        let Written { design, selection, stated } = stored.read_annotated(formats)?;
        self.selected(&lists, &design, &selection);
        let may_have_marks = record.status == Status::Solved || selection.iter().next().is_none();
        self.require(
            may_have_marks,
            "the result has no design, but the annotated file has selected links",
        );

        let k = settings.k_for(&design).map_err(|error| error.to_string())?;
        let options = settings.options(k);
        let outcome = stored.claim(&lists, &design, selection)?;
        let faults = match &outcome {
            Outcome::Solved(solution) => self.solution(stored, &design, &options, solution),
            Outcome::Infeasible(infeasibility) => {
                verify::check_infeasibility(design.network(), &options, infeasibility)
            }
            Outcome::Audited(audit) => {
                self.audit(&lists, &design, audit);
                Vec::new()
            }
            Outcome::TimedOut => Vec::new(),
        };
        self.faults.extend(faults.iter().map(ToString::to_string));

        let answer = Answer::new(design, outcome);
        let mut rebuilt = describe::answer(&record.input, settings, k, &answer);
        self.risks(stored, (&lists, &present), &options, &answer, &mut rebuilt)?;
        let mut excused = if stored.lacks_links() { NEED_ALL_LINKS.to_vec() } else { Vec::new() };
        if stored.lacks_links() && answer.design.content.geography.is_some() {
            excused.extend(JOINS);
            self.leave(&JOINS, "the joins, because the file has only the selected links");
        } else if present.has("near_misses") {
            let holds = lists.near_misses == near_misses(&answer.design);
            self.require(
                holds,
                "near_misses differs from the near misses of the lines in the file",
            );
        }
        if stored.provenance.files.iter().any(|file| file.purpose == Purpose::Export) {
            self.leave(
                &["exports"],
                "the content of the exported files, except that it has not changed",
            );
        }
        self.compare(record, &rebuilt, &present, &excused);
        self.annotations(stored, formats, &answer, &stated)?;
        self.page(stored, Some(&answer))
    }

    /// An error or a timeout may say what was read, and nothing about a design.
    fn without_answer(&mut self, stored: &Stored, present: &Present) {
        let Stored { record, provenance, .. } = stored;
        let rebuilt = describe::failure(&record.input, &provenance.settings, String::new());
        let mut open = vec!["status"];
        if record.status == Status::Timeout {
            open.extend(FROM_READING.into_iter().chain(JOINS));
        }
        self.compare(record, &rebuilt, present, &open);
        self.leave(
            &open,
            &format!("the status is {}, so there is no design to check", record.status),
        );
    }

    fn solution(
        &mut self,
        stored: &Stored,
        design: &Design,
        options: &Options,
        solution: &Solution,
    ) -> Vec<Fault> {
        let (record, network) = (&stored.record, design.network());
        // Only microlp gives no certificate, and the solver warns where it fell back on that engine.
        let is_microlp = options.solver == Solver::Microlp
            || record.warnings.iter().any(|it| it.starts_with("microlp has no duals"));
        self.require(solution.certificate.is_some() || is_microlp, "the certificate is missing");
        if options.effort == Effort::Paper {
            let is_same = (solution.paper_cost, solution.paper_connectivity)
                == (solution.cost, solution.connectivity);
            self.require(
                is_same,
                "with effort paper, paper_cost and paper_connectivity must be \
                                   those of the design, but they are not",
            );
        }
        if !stored.lacks_links() {
            for Unproven { fields, what } in verify::unproven(network, options, solution) {
                self.leave(&fields, &what);
            }
            return verify::check_solution(network, options, solution);
        }

        let nodes = record.nodes.unwrap_or(0) as usize;
        let mut open = [&NEED_ALL_LINKS[..], &BOUNDS].concat();
        let mut what = "the bounds and the figures about the whole network";
        if options.partial {
            open.extend(["partial", "guaranteed_connectivity", "weak_spots", "weak_spot_count"]);
            what = "the bounds, the figures about the whole network, and that each pair of nodes \
                    is protected as well as the network allows";
        }
        if options.budget.is_some() {
            open.extend(["k", "guaranteed_connectivity"]);
        }
        if network.node_count() < nodes {
            open.push("weakest_cut");
            // The file does not say whether the nodes that it lacks are optional.
            if network.has_requirements() {
                open.extend(["connectivity", "guaranteed_connectivity"]);
            }
        }
        self.leave(&open, &format!("{what}, because the file has only the selected links"));
        verify::check_selected(network, nodes, options, solution)
    }

    /// The record must be the one that the checked answer gives, apart from the `excused` fields.
    fn compare(&mut self, stated: &Record, rebuilt: &Record, present: &Present, excused: &[&str]) {
        let is_checked =
            |field: &str| !excused.contains(&field) && !Self::NEVER_CHECKED.contains(&field);
        for (field, stated, actual) in differences(stated, rebuilt) {
            if is_checked(&field) && present.has(&field) {
                self.faults.push(format!("{field} is stated as {stated}, but is {actual}"));
            }
        }
        let lacking = fields(rebuilt)
            .into_iter()
            .filter(|(field, value)| is_checked(field) && !value.is_null() && !present.has(field));
        let lacking: Vec<String> = lacking.map(|(field, _)| field).collect();
        self.leave(
            &lacking,
            "fields that are missing from the result, probably because an earlier version wrote it",
        );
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
        self.require(
            listed == marked,
            "the selected links in the result differ from those in the annotated file",
        );
    }
}
