//! Why no design exists, and what to try.

use super::text::{counted, listed};
use super::{Answer, crosses};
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

fn too_few_links(answer: &Answer, cut: &Cut) -> String {
    let names = listed(cut.nodes.iter().map(|&node| answer.name(node)));
    let side = format!("node{} {names}", if cut.nodes.len() == 1 { "" } else { "s" });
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
    let [a, b] = breach.pair.map(|node| answer.name(node));
    let cause = match answer.failed(breach) {
        None => "no path joins them".to_owned(),
        Some(failed) => format!("the failure of {failed} disconnects them"),
    };
    format!(
        "no design meets the requirement of {} between nodes {a} and {b}: even if every link is built, \
         {cause}",
        breach.requirement
    )
}
