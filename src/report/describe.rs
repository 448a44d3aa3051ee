//! From what the solver gives to a [`Record`].

use super::record::{Record, Status};
use super::{Answer, infeasible, risk};
use crate::network::{LinkId, Network};
use crate::options::Mode;
use crate::outcome::{Outcome, Solution};
use crate::settings::Settings;
use crate::spelling::spelled;
use crate::tolerance::SAME_COST;

/// The record of a network that failed.
pub fn failure(input: &str, settings: &Settings, message: String) -> Record {
    Record {
        mode: settings.mode,
        k: settings.k,
        effort: settings.effort,
        partial: settings.partial,
        budget: settings.budget,
        failures: settings.failures,
        ..Record::error(input, spelled(message))
    }
}

/// The record of a network that was asked for connectivity `k`.
pub fn answer(input: &str, settings: &Settings, k: u32, answer: &Answer) -> Record {
    let Answer { design, outcome, .. } = answer;
    let network = design.network();
    let ids = (0..network.link_count() as u32).map(LinkId::new);
    let links = network.count_all();
    let unlisted = if design.owns_unlisted() { 0 } else { links - network.link_count() as u64 };
    let unused_groups = design.group_warning(settings.failures);
    let mut read = Record {
        k: (settings.mode != Mode::Budget).then_some(k),
        format: Some(design.format_name().to_owned()),
        joined_ends: design.joins().map(|joins| joins.ends as u64),
        snapped_ends: design.joins().map(|joins| joins.gaps.len() as u64),
        near_miss_count: design.joins().map(|joins| joins.near_misses.len() as u64),
        output: (!matches!(outcome, Outcome::TimedOut)).then(|| {
            design.written_extension().map_or(input.to_owned(), |it| format!("{input}.{it}"))
        }),
        nodes: Some(network.node_count() as u64),
        links: Some(links),
        existing_links: Some(network.links().iter().filter(|link| link.existing).count() as u64),
        candidate_links: Some(ids.filter(|&link| design.is_new(link)).count() as u64 + unlisted),
        total_cost: network.cost_of_all(),
        cost_source: Some(design.cost_source().to_owned()),
        warnings: design.warnings().iter().cloned().chain(unused_groups).collect(),
        ..failure(input, settings, String::new())
    };
    if answer.links_in_service().is_some() {
        risk::sum_up(answer, &mut read);
    }
    let mut record = match outcome {
        Outcome::Solved(solution) => solved(read, network, solution),
        Outcome::Audited(audit) => Record {
            status: if audit.is_protected { Status::Protected } else { Status::Exposed },
            message: risk::why_exposed(answer, audit),
            input_connectivity: Some(audit.input_connectivity),
            connectivity: Some(audit.connectivity),
            longest_detour: risk::longest_detour(design, &audit.links),
            ..read
        },
        Outcome::Infeasible(infeasibility) => Record {
            status: Status::Infeasible,
            message: Some(infeasible::why(settings, answer, infeasibility)),
            k: Some(infeasibility.k),
            input_connectivity: Some(infeasibility.cut.links),
            ..read
        },
        Outcome::TimedOut => Record {
            status: Status::Timeout,
            message: Some(
                "time ran out before a valid design was found; raise --time-limit".into(),
            ),
            ..read
        },
    };
    record.message.iter_mut().chain(&mut record.warnings).for_each(|it| *it = spelled(&*it));
    record
}

fn solved(mut read: Record, network: &Network, solution: &Solution) -> Record {
    read.warnings.extend_from_slice(&solution.warnings);
    let selected = solution.selection.links(network);
    let reaches_k = read.mode.is_full() || solution.connectivity >= u64::from(solution.k);
    let finite = |cost: f64| Some(cost).filter(|cost| cost.is_finite());
    Record {
        status: Status::Solved,
        message: None,
        k: Some(solution.k),
        input_connectivity: Some(solution.input_connectivity),
        selected_links: Some(selected.clone().count() as u64),
        added_links: Some(selected.filter(|(link, _)| !link.existing).count() as u64),
        connectivity: Some(solution.connectivity),
        cost: Some(solution.cost),
        guaranteed_connectivity: Some(solution.guaranteed_connectivity),
        cost_ceiling: finite(solution.cost_ceiling),
        lp_bound: Some(solution.lp_bound),
        lower_bound: Some(solution.lower_bound),
        gap: gap(solution.cost, solution.lower_bound).filter(|_| reaches_k),
        optimal: solution.optimal,
        cut_short: solution.cut_short,
        paper_cost: finite(solution.paper_cost),
        paper_connectivity: finite(solution.paper_cost).map(|_| solution.paper_connectivity),
        weak_spot_count: Some(solution.weak_spots.len() as u64),
        ..read
    }
}

fn gap(cost: f64, bound: f64) -> Option<f64> {
    if cost <= bound * (1.0 + SAME_COST) {
        return Some(0.0);
    }
    Some(cost / bound - 1.0).filter(|gap| gap.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gap_is_zero_within_rounding_and_unknown_above_a_bound_of_zero() {
        assert_eq!(gap(150.0, 100.0), Some(0.5));
        assert_eq!(gap(100.0, 100.0 - 1e-11), Some(0.0));
        assert_eq!(gap(0.0, 0.0), Some(0.0));
        assert_eq!(gap(1.0, 0.0), None);
    }
}
