//! What a result says about audits, single failures, availability and the curve.

use super::Check;
use super::fields::Present;
use crate::batch::stored::Stored;
use crate::curve;
use crate::formats::Design;
use crate::options::Options;
use crate::outcome::{Audit, CurvePoint};
use crate::report::Answer;
use crate::report::downtime::Downtime;
use crate::report::record::{Record, Status};
use crate::report::result::Lists;
use crate::tolerance::{SAME_COST, SAME_PROBABILITY};

impl Check {
    /// The audit was made again, so only its cut is left to check: any minimum cut will do.
    pub(super) fn audit(&mut self, lists: &Lists<'_>, design: &Design, audit: &Audit) {
        let network = design.network();
        let measured = lists.weakest_cut.as_ref().map(|cut| {
            let mut is_inside = vec![false; network.node_count()];
            for name in cut.nodes.iter() {
                let inside = &mut is_inside[design.find_node(&name.0)?.index()];
                (!std::mem::replace(inside, true)).then_some(())?;
            }
            let links = audit.links.links(network).map(|(link, _)| link);
            let across =
                links.filter(|it| is_inside[it.source.index()] != is_inside[it.target.index()]);
            let is_cut = is_inside.contains(&true) && is_inside.contains(&false);
            (is_cut && across.count() as u64 == cut.links).then_some(cut.links)
        });
        let holds = measured == audit.weakest_cut.as_ref().map(|cut| Some(cut.links));
        self.require(holds, "weakest_cut is not a minimum cut of the audited links");
    }

    /// Checks the lists, and completes `rebuilt` with what `describe::answer` leaves out.
    pub(super) fn risks(
        &mut self,
        stored: &Stored,
        (lists, present): (&Lists<'_>, &Present),
        options: &Options,
        answer: &Answer,
        rebuilt: &mut Record,
    ) -> Result<(), String> {
        let (record, settings) = (&stored.record, &stored.provenance.settings);
        if present.has("single_failures") {
            let holds = *lists.single_failures == *answer.single_failures;
            self.require(
                holds,
                "single_failures differs from the single failures of the links in the file",
            );
        } else if !answer.single_failures.is_empty() {
            self.leave(&["single_failures"], "a list that is missing from the result");
        }
        if let Some(availability) = &settings.availability {
            Downtime::of(&answer.design, availability)?.assess(answer, rebuilt)?;
            let lacks_nodes = stored.lacks_links() && record.nodes != rebuilt.nodes;
            let intervals = [
                (
                    "probability_disconnected",
                    record.probability_disconnected,
                    &mut rebuilt.probability_disconnected,
                ),
                (
                    "probability_disconnected_before",
                    record.probability_disconnected_before,
                    &mut rebuilt.probability_disconnected_before,
                ),
            ];
            for (field, stated, ours) in intervals {
                let Some((stated, ours)) = stated.zip(ours.as_mut()) else { continue };
                let is_valid = 0.0 <= stated.low && stated.low <= stated.high && stated.high <= 1.0;
                // The order of the nodes moves the last digit, and the ends of a wide interval.
                let holds_ours = stated.low <= ours.low * (1.0 + SAME_PROBABILITY)
                    && ours.high * (1.0 - SAME_PROBABILITY) <= stated.high;
                let overlaps = stated.low <= ours.high && ours.low <= stated.high;
                if is_valid && (overlaps || lacks_nodes) {
                    if !holds_ours || lacks_nodes {
                        let (low, high) = (ours.low, ours.high);
                        self.leave(
                            &[field],
                            &format!(
                                "the exact ends of the interval; from this file, they are {low:e} \
                                 and {high:e}"
                            ),
                        );
                    }
                    *ours = stated;
                }
            }
        }
        if let Some(most) = settings.curve {
            self.curve(record.curve.as_deref().unwrap_or_default(), most, options, answer);
            rebuilt.curve.clone_from(&record.curve);
        }
        Ok(())
    }

    fn curve(&mut self, points: &[CurvePoint], most: u32, options: &Options, answer: &Answer) {
        self.require(
            points.iter().map(|it| it.k).eq(1..=most),
            "the curve leaves out a k, or its points are out of order",
        );
        // No design costs less than a bound for the same or a lower k.
        let mut bound = 0.0_f64;
        let mut is_sound = |point: &CurvePoint| match (point.status, point.cost, point.lower_bound)
        {
            (Status::Solved, Some(cost), Some(own)) => {
                bound = if point.k == options.k { bound } else { bound.max(own) };
                own >= 0.0 && own.max(bound) <= cost * (1.0 + SAME_COST)
            }
            (status, None, None) => matches!(status, Status::Infeasible | Status::Timeout),
            _ => false,
        };
        self.require(
            points.iter().all(&mut is_sound),
            "a point of the curve contradicts a lower bound, or its own status",
        );
        let own = points
            .iter()
            .find(|it| it.k == options.k && curve::options_at(options, 1).mode == options.mode);
        let agrees = own.is_none_or(|own| *own == CurvePoint::of(options.k, &answer.outcome));
        self.require(agrees, "the curve's point at k differs from the result");
        self.leave(
            &["curve"],
            "the curve at other values of k, because those designs are not stored",
        );
    }
}
