//! What the page's scripts know: enough to show details, and to fail links, nodes and groups.

use serde::Serialize;

use super::frame::Place;
use super::numbers::{count_of, sum};
use super::scene::{Kind, Scene};
use super::words::tier;
use crate::network::{GroupId, NodeId};
use crate::report::Answer;
use crate::report::text::printable;

#[derive(Serialize)]
pub struct Data<'a> {
    size: Place,
    /// x, y, name, details and requirement.
    nodes: Vec<(i64, i64, String, String, u32)>,
    links: Vec<LinkRow<'a>>,
    groups: Vec<Group>,
    kinds: [(&'static str, &'static str); Kind::ALL.len()],
    /// Whether every link in service is here, so that a failure can be tried.
    complete: bool,
}

/// The id, the ends, the kind, the price as a number and as text, the copies, and the shape.
type LinkRow<'a> = (u32, u32, u32, u8, f64, String, u32, &'a [Vec<Place>]);

#[derive(Serialize)]
struct Group {
    name: String,
    links: Vec<u32>,
    nodes: Vec<u32>,
}

impl<'a> Data<'a> {
    pub fn of(answer: &Answer, scene: &'a Scene<'_>, requirements: &[u32]) -> Self {
        let design = &answer.design;
        let mut degrees = vec![0; scene.nodes.len()];
        for line in scene.lines.iter().filter(|line| line.copies > 0) {
            degrees[line.link.source.index()] += 1;
            degrees[line.link.target.index()] += 1;
        }
        let complete = scene.left_out == 0 || answer.links_in_service().is_some();
        let node = |(node, &[x, y]): (NodeId, &Place)| {
            let (id, requirement) = (design.node_id(node), requirements[node.index()]);
            let label = design.label(node).filter(|&label| !label.is_empty() && label != id);
            let details = [
                label.map(|_| format!("Id {id}")),
                complete.then(|| count_of(degrees[node.index()], "link")),
                design.network().has_requirements().then(|| tier(requirement)),
                scene.guessed.binary_search(&node).ok().map(|_| "No coordinates".to_owned()),
            ];
            let details = details.into_iter().flatten().collect::<Vec<_>>().join("\n");
            (x, y, printable(label.unwrap_or(&id)).into_owned(), details, requirement)
        };
        let links = scene.lines.iter().map(|line| {
            let (link, kind, parts) = (line.link, line.kind as u8, &line.parts[..]);
            let (source, target) = (link.source.0, link.target.0);
            (line.id.0, source, target, kind, link.cost, sum(link.cost), line.copies, parts)
        });
        let groups = (0..).zip(design.network().risk_groups()).map(|(id, group)| Group {
            name: printable(design.group_name(GroupId::new(id)).unwrap_or_default()).into_owned(),
            links: group.links.iter().map(|link| link.0).collect(),
            nodes: group.nodes.iter().map(|node| node.0).collect(),
        });
        Self {
            size: scene.size,
            nodes: (0..).map(NodeId::new).zip(&scene.nodes).map(node).collect(),
            links: links.collect(),
            groups: groups.collect(),
            kinds: Kind::ALL.map(Kind::names),
            complete,
        }
    }
}

/// Failures that a button shows in the drawing.
#[derive(Default, Serialize)]
pub struct Scenario {
    pub links: Vec<u32>,
    /// The ends of routes, whose links all fail.
    pub routes: Vec<[u32; 2]>,
    pub nodes: Vec<u32>,
    pub groups: Vec<u32>,
    /// Two nodes that the failures disconnect.
    pub pair: Option<[u32; 2]>,
    /// A node to see from close by.
    pub look_at: Option<u32>,
}

/// JSON that is safe in a `script` element: only `<` can end one, or start a comment in it.
pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default().replace('<', "\\u003c")
}
