//! A result in plain words.

use super::numbers::{count, count_of, grouped, sum};
use super::risks::describe_cut;
use crate::options::Mode;
use crate::report::record::{Record, Status};
use crate::report::text::{percent, printable};
use crate::report::{Answer, downtime};

/// A headline number.
pub struct Figure {
    pub name: &'static str,
    pub value: String,
    pub note: String,
}

/// `bought` counts the links to build, with those beside built ones, if the design is at hand.
pub fn figures(record: &Record, bought: Option<u64>) -> Vec<Figure> {
    let figure =
        |name, value: Option<String>, note: String| Some(Figure { name, value: value?, note });
    let asked = match record.k {
        Some(k) if record.mode == Mode::Budget => format!("the budget allows at most {k}"),
        Some(k) if record.partial => format!("{k} wherever the links allow it"),
        Some(k) => format!("the requirement is {k}"),
        None => String::new(),
    };
    let source = match record.cost_source.as_deref() {
        Some("unit") => "each link counts as 1".to_owned(),
        Some("distance") => "by distance".to_owned(),
        Some("column" | "cell") | None => "by the costs in the file".to_owned(),
        Some(attribute) => format!("by “{attribute}” in the file"),
    };
    let bound = match record.lower_bound.map(sum) {
        _ if record.optimal => "proven optimal".to_owned(),
        bound => format!("the lower bound is {}", bound.unwrap_or_default()),
    };
    let links = count_of(record.links.unwrap_or(0), "link");
    let connectivity = figure("Connectivity", record.connectivity.map(count), asked.clone());
    let mut figures = match record.status {
        Status::Solved => vec![
            figure("Cost", record.cost.map(sum), source),
            figure("Gap", record.gap.map(percent), bound),
            figure(
                "Links to build",
                bought.or(record.added_links).map(count),
                format!("of {links}"),
            ),
            connectivity,
        ],
        _ => vec![
            figure("Nodes", record.nodes.map(count), links),
            connectivity.or_else(|| {
                figure("Connectivity with every link", record.input_connectivity.map(count), asked)
            }),
        ],
    };
    if let Some(it) = record.exposure {
        let kinds = [(it.routes, "route"), (it.nodes, "node"), (it.groups, "group")];
        let kinds = kinds.iter().filter(|it| it.0 > 0).map(|it| count_of(it.0, it.1));
        let note = kinds.collect::<Vec<_>>().join(", ");
        figures.push(figure("Single points of failure", single_failures(record).map(count), note));
    }
    let minutes = |interval| grouped(&downtime::minutes(interval));
    let before = record.probability_disconnected_before.map(minutes);
    figures.push(figure(
        "Downtime a year",
        record.probability_disconnected.map(|it| format!("{} min", minutes(it))),
        before.map(|before| format!("{before} min before the new links")).unwrap_or_default(),
    ));
    figures.into_iter().flatten().collect()
}

pub fn single_failures(record: &Record) -> Option<u64> {
    record.exposure.map(|it| it.routes + it.nodes + it.groups)
}

/// What a node's requirement asks for.
pub fn tier(requirement: u32) -> String {
    match requirement {
        0 => "Optional".into(),
        1 => "Must be connected".into(),
        _ => format!("Must survive {}", count_of(u64::from(requirement) - 1, "failure")),
    }
}

/// One of the command's messages, as a sentence.
pub fn sentence(message: &str) -> String {
    let mut text = printable(message).into_owned();
    // A message that starts with the name of a file keeps its spelling.
    if text.split(' ').next().is_some_and(|word| word.bytes().all(|it| it.is_ascii_lowercase())) {
        text.get_mut(..1).map(str::make_ascii_uppercase);
    }
    if !text.ends_with(['.', '?']) {
        text.push('.');
    }
    text
}

/// What the figures mean.
pub fn paragraphs(record: &Record, answer: Option<&Answer>) -> Vec<String> {
    let all = [protection(record, answer), price(record), availability(record)];
    all.into_iter().flatten().collect()
}

fn protection(record: &Record, answer: Option<&Answer>) -> Option<String> {
    let (connectivity, k) = (record.connectivity?, u64::from(record.k?));
    if record.nodes? < 2 {
        return Some("With fewer than two nodes there is nothing to connect.".into());
    }
    let has_tiers = answer.is_some_and(|it| it.design.network().has_requirements());
    let nodes = if has_tiers { "required nodes" } else { "nodes" };
    let mut text = match connectivity {
        0 => format!("Some {nodes} are not connected to the others."),
        1 => format!("All {nodes} are connected, but losing one link can disconnect some."),
        2 => format!("All {nodes} stay connected if any one link fails."),
        _ => format!("All {nodes} stay connected if any {} links fail.", connectivity - 1),
    };
    if record.mode == Mode::Ecsm && record.status == Status::Solved && connectivity > 1 {
        text += " Two cables on one route count as two links that fail separately.";
    }
    let what = match (record.failures.nodes, record.failures.groups) {
        (false, false) => "links",
        (true, false) => "links or nodes",
        (false, true) => "links or shared-risk groups",
        (true, true) => "links, nodes or shared-risk groups",
    };
    let excuse =
        if record.partial { ", wherever the available links make that possible" } else { "" };
    if record.status == Status::Exposed {
        text += " The network does not meet the requirement.";
    } else if has_tiers {
        text += &format!(
            " Each pair of nodes survives as many failures of {what} as it requires{excuse}."
        );
    } else if k > 1 && (what != "links" || (record.partial && connectivity < k)) {
        let failures = count_of(k - 1, "failure");
        text += &format!(" Each pair of nodes survives {failures} of {what}{excuse}.");
    } else if connectivity < k && !record.partial {
        text += &format!(
            " That is less than the k = {k} that you asked for, because this mode gives up \
                 connectivity to save cost."
        );
    }
    if let Some((answer, cut)) = answer.and_then(|it| Some((it, it.weakest_cut()?))) {
        text += &format!(" The weakest cut is around {}.", describe_cut(answer, cut));
    }
    Some(text)
}

fn price(record: &Record) -> Option<String> {
    let (cost, bound) = (sum(record.cost?), sum(record.lower_bound?));
    let mut text = match record.gap {
        Some(_) if record.optimal => {
            format!("The design costs {cost}, and no cheaper design gives this protection.")
        }
        Some(gap) => format!(
            "The design costs {cost}. No design with this protection costs less than {bound}, so \
             this one is at most {} more expensive than the best. The gap is an upper limit: the \
             design may already be optimal.",
            percent(gap)
        ),
        None => format!(
            "The design costs {cost}. Any design that reaches k would cost at least {bound}."
        ),
    };
    if record.existing_links? > 0 {
        text += " The links that are already built are kept, and cost nothing.";
    }
    if record.cut_short {
        text += " The time limit stopped the search, so a longer run may find a cheaper design.";
    }
    Some(text)
}

fn availability(record: &Record) -> Option<String> {
    let minutes = |interval| grouped(&downtime::minutes(interval));
    let after = minutes(record.probability_disconnected?);
    let before = record.probability_disconnected_before.map(minutes);
    Some(format!(
        "If links fail independently, at least one required node is cut off for {after} minutes \
         in an average year.{}",
        before
            .map(|it| format!(" Without the new links, that would be {it} minutes."))
            .unwrap_or_default()
    ))
}

/// What the theory promises, where it does.
pub fn guarantee(record: &Record) -> Option<String> {
    Some(format!(
        "For this network, mode {} guarantees connectivity {} at a cost of at most {}. The \
         published algorithm alone gave connectivity {} at a cost of {}.",
        record.mode,
        record.guaranteed_connectivity?,
        sum(record.cost_ceiling?),
        record.paper_connectivity?,
        sum(record.paper_cost?),
    ))
}
