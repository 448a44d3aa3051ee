//! Why no design exists, and what to try.

use super::text::{counted, listed};
use super::{Answer, crosses};
use crate::network::NodeId;
use crate::options::Mode;
use crate::outcome::{Breach, Cut, Infeasibility};
use crate::settings::Settings;

pub fn why(settings: &Settings, answer: &Answer, infeasibility: &Infeasibility) -> String {
    let Infeasibility { k, cut, breach } = infeasibility;
    let mode = if settings.mode.is_full() { "" } else { "--mode ecss-full " };
    let mut remedies = vec![format!("{mode}--partial to protect as much as the links allow")];
    let (cause, side, has_links) = match breach {
        Some(it) => (failures(answer, it), &it.side, !it.links.is_empty()),
        None => {
            if cut.links > 0 {
                remedies.push(format!(
                    "{}-k {} to ask for less",
                    if cut.links == 1 { mode } else { "" },
                    cut.links
                ));
            }
            let cause = format!("no design reaches k = {k}: {}", too_few_links(answer, cut));
            (cause, &cut.nodes, cut.links > 0)
        }
    };
    if has_links && settings.mode != Mode::Ecsm {
        remedies.push("--mode ecsm to allow several copies of a link".into());
    }
    let is_placed = |&node| answer.design.coordinates().is_some_and(|it| it.get(node).is_some());
    let can_propose = settings.reading.candidates.is_none() && side.iter().any(is_placed);
    let last = if can_propose {
        "--candidates nearest:4 to propose new links"
    } else {
        "add more links to the file"
    };
    format!("{cause}; you can use {}, or {last}", remedies.join(", "))
}

fn nodes(answer: &Answer, nodes: &[NodeId]) -> String {
    several("node", nodes.iter().map(|&node| answer.name(node)))
}

fn several(noun: &str, names: impl ExactSizeIterator<Item = String>) -> String {
    format!("{noun}{} {}", if names.len() == 1 { "" } else { "s" }, listed(names))
}

fn too_few_links(answer: &Answer, cut: &Cut) -> String {
    let side = nodes(answer, &cut.nodes);
    let links = answer.design.network().links();
    let crossing: Vec<_> = links.iter().filter(|link| crosses(link, cut)).collect();
    match cut.links {
        0 => format!("no link joins {side} to the rest of the network"),
        count => format!(
            "only {} ({}) {} {side} to the rest of the network",
            counted(count, "link"),
            listed(crossing.into_iter().map(|link| answer.link_name(link))),
            if count == 1 { "joins" } else { "join" },
        ),
    }
}

fn failures(answer: &Answer, breach: &Breach) -> String {
    let (design, [a, b]) = (&answer.design, breach.pair.map(|node| answer.name(node)));
    let groups = breach.groups.iter().map(|&it| design.group_name(it).unwrap_or_default().into());
    let links =
        breach.links.iter().map(|it| answer.link_name(&design.network().links()[it.index()]));
    let failed = [
        (breach.nodes.len(), nodes(answer, &breach.nodes)),
        (groups.len(), several("group", groups)),
        (links.len(), several("link", links)),
    ];
    let failed: Vec<_> = failed.into_iter().filter(|it| it.0 > 0).map(|it| it.1).collect();
    let cause = match &failed[..] {
        [] => "no path joins them".to_owned(),
        failed => format!("the failure of {} disconnects them", failed.join(" and ")),
    };
    format!(
        "no design meets the requirement of {} between {a} and {b}: even if every link is built, \
         {cause}",
        breach.requirement
    )
}
