//! A result in plain words.

use super::drawing::Kind;
use crate::network::NodeId;
use crate::options::Mode;
use crate::outcome::Cut;
use crate::report::record::{Record, Status};
use crate::report::text::{amount, counted, listed, percent};
use crate::report::{Answer, crosses};

/// Longer lists are cut off, and the result file has them whole.
const MOST_ROWS: usize = 1000;

/// A headline number.
pub struct Figure {
    pub name: &'static str,
    pub value: String,
    pub note: String,
}

pub fn figures(record: &Record) -> Vec<Figure> {
    let figure =
        |name, value: Option<String>, note: String| Some(Figure { name, value: value?, note });
    let count = |value: Option<u64>| value.map(|value| value.to_string());
    let asked = match record.k {
        Some(k) if record.mode == Mode::Budget => format!("the budget's LP reaches {k}"),
        Some(k) if record.partial => format!("{k} where the links allow"),
        Some(k) => format!("{k} was asked for"),
        None => String::new(),
    };
    let source = match record.cost_source.as_deref() {
        Some("unit") => "each link counts as 1".to_owned(),
        Some("distance") => "by distance".to_owned(),
        Some("column" | "cell") | None => "by the file's costs".to_owned(),
        Some(attribute) => format!("by the file's “{attribute}”"),
    };
    let verdict = if record.optimal { "proven optimal" } else { "above the bound" };
    let links = counted(record.links.unwrap_or(0), "link");
    let figures = match record.status {
        Status::Solved => vec![
            figure("Connectivity", count(record.connectivity), asked),
            figure("Cost", record.cost.map(amount), source),
            figure("Lower bound", record.lower_bound.map(amount), "to reach k at all".into()),
            figure("Gap", record.gap.map(percent), verdict.into()),
            figure("Links to build", count(record.added_links), format!("of {links}")),
        ],
        _ => vec![
            figure("Connectivity of the input", count(record.input_connectivity), asked),
            figure("Nodes", count(record.nodes), links),
        ],
    };
    figures.into_iter().flatten().collect()
}

/// What the figures of a solved design mean.
pub fn paragraphs(record: &Record, answer: Option<&Answer>) -> Vec<String> {
    [protection(record, answer), price(record), guarantee(record)].into_iter().flatten().collect()
}

fn protection(record: &Record, answer: Option<&Answer>) -> Option<String> {
    let (connectivity, k) = (record.connectivity?, u64::from(record.k?));
    if record.nodes? < 2 {
        return Some("With fewer than two nodes there is nothing to connect.".into());
    }
    let mut text = match connectivity {
        0 => "The selected links do not connect all nodes.".to_owned(),
        1 => "The selected links connect all nodes, but one failure can part them.".to_owned(),
        2 => "The network stays connected if any one link fails.".to_owned(),
        _ => format!("The network stays connected if any {} links fail.", connectivity - 1),
    };
    if record.mode == Mode::Ecsm && connectivity > 1 {
        text += " Each copy of a link counts as a link that fails on its own.";
    }
    if connectivity < k && record.partial {
        text +=
            &format!(" Every two nodes have {k} separate routes, or all that the input allows.");
    } else if connectivity < k {
        text += &format!(" That is short of k = {k}: this mode trades connectivity for cost.");
    }
    if let Some((answer, cut)) = answer.and_then(|it| Some((it, it.weakest_cut()?))) {
        text += &format!(" The weakest cut is around {}.", describe_cut(answer, cut));
    }
    Some(text)
}

fn price(record: &Record) -> Option<String> {
    let (cost, bound) = (amount(record.cost?), amount(record.lower_bound?));
    let mut text = match record.gap {
        Some(_) if record.optimal => {
            format!("It costs {cost}, and no design does as well for less.")
        }
        Some(gap) => format!(
            "It costs {cost}. No design that does as well costs less than {bound}, so this one is \
             at most {} above the best.",
            percent(gap)
        ),
        None => format!("It costs {cost}. A design that reaches k costs {bound} or more."),
    };
    if record.existing_links? > 0 {
        text += " The existing links are kept, and cost nothing.";
    }
    if record.cut_short {
        text += " The time limit ended the search.";
    }
    Some(text)
}

fn guarantee(record: &Record) -> Option<String> {
    Some(format!(
        "Mode {} guarantees connectivity {} here, for at most {}. The published algorithm alone \
         gave connectivity {} for {}.",
        record.mode,
        record.guaranteed_connectivity?,
        amount(record.cost_ceiling?),
        record.paper_connectivity?,
        amount(record.paper_cost?),
    ))
}

fn describe_cut(answer: &Answer, cut: &Cut) -> String {
    let side = listed(cut.nodes.iter().map(|&node| answer.name(node)));
    format!("{side}, with {} to the rest", counted(cut.links, "link"))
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
    if spots.len() > MOST_ROWS {
        lines.push(format!("and {} more, which the result file lists", spots.len() - MOST_ROWS));
    }
    lines
}

/// The links that must be paid for, dearest first.
pub struct LinkTable {
    pub rows: Vec<LinkRow>,
    pub left_out: usize,
}

pub struct LinkRow {
    pub ends: [String; 2],
    pub kind: &'static str,
    pub price: f64,
    /// The copies to build.
    pub copies: u32,
    pub cost: f64,
}

impl LinkTable {
    pub fn of(answer: &Answer) -> Option<Self> {
        let links = answer.design.network().links();
        let mut bought: Vec<_> = (answer.selection()?.iter())
            .map(|(id, copies)| (id, &links[id.index()], copies))
            .map(|(id, link, copies)| (id, link, copies - u32::from(link.existing)))
            .filter(|&(_, _, copies)| copies > 0)
            .map(|(id, link, copies)| (id, link, copies, link.cost * f64::from(copies)))
            .collect();
        bought.sort_by(|a, b| b.3.total_cmp(&a.3));
        let rows = bought.iter().take(MOST_ROWS).map(|&(id, link, copies, cost)| LinkRow {
            ends: [link.source, link.target].map(|node: NodeId| answer.name(node)),
            kind: if link.existing {
                "Beside an existing link"
            } else {
                Kind::of(answer, id).names().1
            },
            price: link.cost,
            copies,
            cost,
        });
        let table = Self { rows: rows.collect(), left_out: bought.len().saturating_sub(MOST_ROWS) };
        (!bought.is_empty()).then_some(table)
    }
}
