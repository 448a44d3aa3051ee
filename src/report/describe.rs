//! From what the solver gives to a [`Record`].

use super::record::{Record, Status};
use super::text::{counted, listed};
use super::{Answer, crosses, risk};
use crate::network::{LinkId, Network};
use crate::options::Mode;
use crate::outcome::{Infeasibility, Outcome, Solution};
use crate::settings::Settings;
use crate::spelling::spelled;

/// A cost this close to the bound, relatively, meets it: the rest is the LP engine's rounding.
pub const ROUNDING: f64 = 1e-9;

/// The record of a design that failed.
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

/// The record of a design that was asked for connectivity `k`.
pub fn answer(input: &str, settings: &Settings, k: u32, answer: &Answer) -> Record {
    let Answer { design, outcome, .. } = answer;
    let network = design.network();
    let ids = (0..network.link_count() as u32).map(LinkId::new);
    let unused_groups = design.group_warning(settings.failures);
    let mut read = Record {
        k: (settings.mode != Mode::Budget).then_some(k),
        format: Some(design.format_name().to_owned()),
        output: (!matches!(outcome, Outcome::TimedOut)).then(|| {
            design.written_extension().map_or(input.to_owned(), |it| format!("{input}.{it}"))
        }),
        nodes: Some(network.node_count() as u64),
        links: Some(network.link_count() as u64),
        existing_links: Some(network.links().iter().filter(|link| link.existing).count() as u64),
        candidate_links: Some(ids.filter(|&link| design.is_new(link)).count() as u64),
        total_cost: Some(network.total_cost()),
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
            message: risk::why_exposed(answer, audit, k),
            input_connectivity: Some(audit.input_connectivity),
            connectivity: Some(audit.connectivity),
            longest_detour: risk::longest_detour(design, &audit.links),
            ..read
        },
        Outcome::Infeasible(infeasibility) => Record {
            status: Status::Infeasible,
            message: Some(why_infeasible(settings, answer, infeasibility)),
            k: Some(infeasibility.k),
            input_connectivity: Some(infeasibility.cut.links),
            ..read
        },
        Outcome::TimedOut => Record {
            status: Status::Timeout,
            message: Some(
                "time ran out before there was a valid design; raise --time-limit".into(),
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
    let reaches_k = read.partial || solution.connectivity >= u64::from(solution.k);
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
        cost_ceiling: Some(solution.cost_ceiling),
        lp_bound: Some(solution.lp_bound),
        lower_bound: Some(solution.lower_bound),
        gap: gap(solution.cost, solution.lower_bound).filter(|_| reaches_k),
        optimal: solution.optimal,
        cut_short: solution.cut_short,
        paper_cost: Some(solution.paper_cost),
        paper_connectivity: Some(solution.paper_connectivity),
        weak_spot_count: Some(solution.weak_spots.len() as u64),
        ..read
    }
}

fn gap(cost: f64, bound: f64) -> Option<f64> {
    if cost <= bound * (1.0 + ROUNDING) {
        return Some(0.0);
    }
    Some(cost / bound - 1.0).filter(|gap| gap.is_finite())
}

fn why_infeasible(settings: &Settings, answer: &Answer, infeasibility: &Infeasibility) -> String {
    let Infeasibility { k, cut, .. } = infeasibility;
    let side = format!(
        "{} {}",
        if cut.nodes.len() == 1 { "node" } else { "nodes" },
        listed(cut.nodes.iter().map(|&node| answer.name(node)))
    );
    let links = answer.design.network().links();
    let crossing: Vec<_> = links.iter().filter(|link| crosses(link, cut)).collect();
    let cause = match cut.links {
        0 => format!("no link joins {side} to the rest"),
        count => format!(
            "only {} ({}) {} {side} to the rest",
            counted(count, "link"),
            listed(crossing.into_iter().map(|link| answer.link_name(link))),
            if count == 1 { "joins" } else { "join" },
        ),
    };

    let has_partial = matches!(settings.mode, Mode::EcssFull | Mode::Ecsm);
    let mode = if has_partial { "" } else { "--mode ecss-full " };
    let mut remedies = vec![format!("{mode}--partial to protect as much as the links allow")];
    if cut.links > 0 {
        remedies.push(format!("{}-k {}", if cut.links == 1 { mode } else { "" }, cut.links));
        remedies.push("--mode ecsm to allow several copies of a link".into());
    }
    let is_placed = |&node| answer.design.coordinates().is_some_and(|it| it.get(node).is_some());
    let can_propose = settings.reading.candidates.is_none() && cut.nodes.iter().any(is_placed);
    let last =
        if can_propose { "--candidates nearest:4 to propose new links" } else { "more links" };
    format!("no design reaches k = {k}: {cause}; try {}, or {last}", remedies.join(", "))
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
