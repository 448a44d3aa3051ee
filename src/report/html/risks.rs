//! What fails: the single failures, the longest detour, and the proof that no design exists.

use rustc_hash::FxHashMap;

use super::MOST_ROWS;
use super::data::{Scenario, json};
use super::numbers::{count, count_of, sum};
use super::words::tier;
use crate::audit;
use crate::outcome::{Breach, Cut, Outcome};
use crate::report::risk::{FailureKind, NamedFailure};
use crate::report::text::listed;
use crate::report::{Answer, crosses};

/// A sentence about some failures, and those failures as JSON, for the button that shows them.
pub struct Finding {
    pub text: String,
    pub scenario: String,
}

/// A row of the table of single failures.
pub struct FailureRow {
    pub kind: FailureKind,
    pub name: String,
    pub cut_off: u64,
    pub scenario: String,
}

pub fn single_failures(answer: &Answer) -> Vec<FailureRow> {
    let design = &answer.design;
    let groups = (0..design.network().risk_groups().len() as u32)
        .filter_map(|id| Some((design.group_name(crate::network::GroupId::new(id))?, id)));
    let groups: FxHashMap<&str, u32> = groups.collect();
    let row = |failure: &NamedFailure| {
        let mut scenario = Scenario::default();
        match Vec::from_iter(failure.nodes(design))[..] {
            [source, target] => scenario.routes.push([source.0, target.0]),
            [node] => scenario.nodes.push(node.0),
            _ => scenario.groups.extend(failure.group.as_deref().and_then(|it| groups.get(it))),
        }
        FailureRow {
            kind: failure.kind,
            name: failure.name(answer),
            cut_off: failure.cut_off,
            scenario: json(&scenario),
        }
    };
    answer.single_failures.iter().take(MOST_ROWS).map(row).collect()
}

pub fn longest_detour(answer: &Answer) -> Option<Finding> {
    let network = answer.design.network();
    let detour = audit::longest_detour(network, answer.links_in_service()?)?;
    let link = &network.links()[detour.link.index()];
    let (name, direct, around) = (answer.link_name(link), sum(link.cost), sum(detour.cost));
    let text = match answer.design.cost_source() {
        "unit" => {
            format!("if the link {name} fails, its traffic must take a way round of {around} links")
        }
        "distance" if answer.design.coordinates().is_some_and(|it| it.is_geographic()) => {
            format!(
                "if the {direct} km link {name} fails, its traffic must take a way round of \
                 {around} km"
            )
        }
        _ => format!(
            "the link {name} costs {direct}, and if it fails, its traffic must take a way round \
             whose links cost {around} in total"
        ),
    };
    let scenario = json(&Scenario { links: vec![detour.link.0], ..Scenario::default() });
    Some(Finding { text: format!("The longest detour: {text}."), scenario })
}

/// The failures that prove a network infeasible or exposed.
pub fn proof(answer: &Answer) -> Option<Finding> {
    if let Some(breach) = answer.breach() {
        let is_audit = answer.links_in_service().is_some();
        let opening =
            if is_audit { "In the network as it is, " } else { "Even if every link is built, " };
        return Some(breached(answer, breach, opening));
    }
    let Outcome::Infeasible(infeasibility) = &answer.outcome else { return None };
    let cut = &infeasibility.cut;
    let links = (0..).zip(answer.design.network().links()).filter(|it| crosses(it.1, cut));
    let (ids, names): (Vec<u32>, Vec<_>) = links.map(|(id, it)| (id, answer.link_name(it))).unzip();
    let side = listed(cut.nodes.iter().map(|&node| answer.name(node)));
    let text = format!(
        "Even if every link is built, losing {} cuts off {side}.",
        listed(names.into_iter())
    );
    let scenario = Scenario { links: ids, ..Scenario::default() };
    (cut.links > 0).then(|| Finding { text, scenario: json(&scenario) })
}

fn breached(answer: &Answer, breach: &Breach, opening: &str) -> Finding {
    let [source, target] = breach.pair.map(|node| answer.name(node));
    let text = match answer.failed(breach) {
        None => format!("{opening}no path joins {source} and {target}."),
        Some(failed) => format!(
            "{opening}losing {failed} disconnects {source} from {target}. That pair {}.",
            tier(breach.requirement).to_lowercase(),
        ),
    };
    let scenario = Scenario {
        links: breach.links.iter().map(|link| link.0).collect(),
        nodes: breach.nodes.iter().map(|node| node.0).collect(),
        groups: breach.groups.iter().map(|group| group.0).collect(),
        pair: Some(breach.pair.map(|node| node.0)),
        ..Scenario::default()
    };
    Finding { text, scenario: json(&scenario) }
}

pub fn describe_cut(answer: &Answer, cut: &Cut) -> String {
    let side = listed(cut.nodes.iter().map(|&node| answer.name(node)));
    format!("{side}, with {} to the rest", count_of(cut.links, "link"))
}

/// A line for each weak spot, with the links that hold it.
pub fn weak_spots(answer: &Answer) -> Vec<String> {
    let (Some(selection), spots @ [_, ..]) = (answer.selection(), answer.weak_spots()) else {
        return Vec::new();
    };
    let selected: Vec<_> = selection.links(answer.design.network()).map(|(link, _)| link).collect();
    let describe = |cut: &Cut| {
        let links: Vec<_> = selected.iter().filter(|link| crosses(link, cut)).collect();
        let colon = if links.is_empty() { "" } else { ": " };
        let links = listed(links.into_iter().map(|link| answer.link_name(link)));
        format!("{}{colon}{links}", describe_cut(answer, cut))
    };
    let mut lines: Vec<String> = spots.iter().take(MOST_ROWS).map(describe).collect();
    if let more @ 1.. = spots.len().saturating_sub(MOST_ROWS) as u64 {
        lines.push(format!("and {} more, which the result file lists", count(more)));
    }
    lines
}
