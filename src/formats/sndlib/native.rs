//! SNDlib's own text format: sections in round brackets, with a node or a link on each line.

use super::{Link, Node, SETUP_COST, Structure};
use crate::formats::core::error::quote;
use crate::formats::{Input, ReadError};

const NUMBERS: [&str; 4] =
    ["preinstalled_capacity", "preinstalled_cost", "routing_cost", SETUP_COST];

pub(super) fn read(input: &Input<'_>) -> Result<Structure, ReadError> {
    let (mut structure, mut section, mut has_links) = (Structure::default(), None, false);
    for (at, line) in input.lines().filter(|(_, line)| !line.trim_start().starts_with(['#', '?'])) {
        let spaced = line.replace('(', " ( ").replace(')', " ) ");
        let words: Vec<&str> =
            spaced.split_whitespace().take_while(|it| !it.starts_with('#')).collect();
        let refuse = |what: &str, shape: &str| {
            let error = input.error(at, format!("{} is not {what}", quote(line.trim())));
            Err(error.remedy(format!("write it as {shape}")))
        };
        match (section, &words[..]) {
            (_, []) => {}
            (None, ["NODES", "("]) => section = Some("NODES"),
            (None, ["LINKS", "("]) => (section, has_links) = (Some("LINKS"), true),
            (None, _) => {}
            (Some(_), [")"]) => section = None,
            (Some("NODES"), [id] | [id, "(", ")"]) => {
                structure.nodes.push(Node { at, id: (*id).to_owned(), ..Node::default() });
            }
            (Some("NODES"), &[id, "(", x, y, ")"]) => {
                structure.nodes.push(Node {
                    at,
                    id: id.to_owned(),
                    position: [x, y].map(Into::into),
                });
            }
            (Some("NODES"), _) => return refuse("a node", "Name ( longitude latitude )"),
            (_, &[id, "(", source, target, ")", a, b, c, d, "(", ref modules @ .., ")"]) => {
                structure.links.push(Link {
                    at,
                    id: id.to_owned(),
                    ends: [source, target].map(Into::into),
                    numbers: NUMBERS.into_iter().zip([a, b, c, d].map(Into::into)).collect(),
                    modules: modules.iter().copied().map(Into::into).collect(),
                });
            }
            _ => return refuse("a link", "Name ( source target ), four numbers and ( modules )"),
        }
    }
    if section.is_some() || !has_links {
        let cause =
            "the `LINKS` section is missing or not closed, so the file seems to be incomplete";
        return Err(input
            .error(input.text().trim_end().len(), cause)
            .remedy("get a complete copy of the file"));
    }
    Ok(structure)
}
