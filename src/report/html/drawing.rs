//! The drawing of a design: one SVG path for each kind of link, so that a browser copes with
//! tens of thousands, and the same as data for the script that shows details on hover.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::layout::{self, Point};
use super::map;
use crate::network::{Link, LinkId, NodeId};
use crate::report::text::{amount, counted};
use crate::report::{Answer, crosses};

/// The longer side of the picture, in units fine enough for whole numbers at any zoom.
const SIDE: f64 = 200_000.0;
/// The margin, as a share of the side. Labels need it.
const MARGIN: f64 = 0.05;
/// Only the cheapest of more links than this are drawn, unless they are selected.
const MOST_UNSELECTED: usize = 60_000;
const MOST_NODES: usize = 200_000;

/// What a design does with a link. Later kinds are drawn over earlier ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unused,
    /// A link of a design that has no selection.
    Offered,
    Existing,
    Selected,
    New,
}

impl Kind {
    const ALL: [Self; 5] = [Self::Unused, Self::Offered, Self::Existing, Self::Selected, Self::New];

    pub fn of(answer: &Answer, id: LinkId) -> Self {
        let is_new = answer.design.is_new(id);
        match answer.selection().map(|selection| selection.copies(id)) {
            _ if answer.design.network().links()[id.index()].existing => Self::Existing,
            None if !is_new => Self::Offered,
            None | Some(0) => Self::Unused,
            Some(_) if is_new => Self::New,
            Some(_) => Self::Selected,
        }
    }

    /// Its class in the style sheet, and its name on the page.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Unused => ("unused", "Unused"),
            Self::Offered => ("offered", "Available"),
            Self::Existing => ("existing", "Existing"),
            Self::Selected => ("selected", "Selected"),
            Self::New => ("new", "New"),
        }
    }
}

/// An SVG path. The entry `layer` of the legend shows and hides it.
pub struct Stroke {
    pub layer: &'static str,
    pub class: &'static str,
    pub path: String,
}

/// An entry of the legend. Its sample is a line of each of `classes`.
pub struct Entry {
    pub layer: &'static str,
    pub classes: Vec<&'static str>,
    pub text: String,
    pub shown: bool,
}

#[derive(Serialize)]
pub struct Data {
    pub width: i64,
    pub height: i64,
    /// x, y, name and details.
    nodes: Vec<(i64, i64, String, String)>,
    /// The ends, the bend, the kind, the price and the copies.
    links: Vec<(usize, usize, f64, u8, String, u32)>,
    kinds: [(&'static str, &'static str); 5],
}

pub struct Drawing {
    pub data: Data,
    /// The data as the content of a `script` element.
    pub json: String,
    pub strokes: Vec<Stroke>,
    pub legend: Vec<Entry>,
    pub caption: String,
    /// How thick lines and dots are at first, from 0.3 to 1.
    pub scale: f64,
}

/// A link that is drawn.
struct Line<'a> {
    link: &'a Link,
    kind: Kind,
    copies: u32,
    /// How far its curve's control point lies to the side, as a share of its length.
    bend: f64,
}

impl Drawing {
    /// `None` where there is nothing to draw, or too much.
    pub fn of(answer: &Answer) -> Option<Self> {
        let network = answer.design.network();
        let nodes = network.node_count();
        if !(1..=MOST_NODES).contains(&nodes) {
            return None;
        }
        let coordinates = answer.design.coordinates();
        let map = coordinates.and_then(|coordinates| map::project(network, coordinates));
        let is_map = map.is_some();
        let points = map.unwrap_or_else(|| {
            layout::spread(network, answer.selection().unwrap_or(&Default::default()))
        });
        let (points, [width, height]) = fit(&points);
        let is_guessed = |node| is_map && coordinates.is_some_and(|it| it.get(node).is_none());
        let guessed: Vec<NodeId> = node_ids(nodes).filter(|&node| is_guessed(node)).collect();
        let (lines, left_out) = lines(answer);

        let mut painter = Painter { points: &points, strokes: Vec::new(), legend: Vec::new() };
        painter.paint(answer, &lines, &guessed);
        let Painter { strokes, legend, .. } = painter;

        let mut caption = match (is_map, guessed.len()) {
            (false, _) => "The positions are a layout, not a map.".to_owned(),
            (true, 0) => "The nodes are at their coordinates.".to_owned(),
            (true, count) => format!(
                "The nodes are at their coordinates, but for {} without any, drawn hollow.",
                counted(count as u64, "node")
            ),
        };
        if left_out > 0 {
            caption +=
                &format!(" The {left_out} dearest links that are not selected are left out.");
        }

        let datum = |line: &Line<'_>| {
            let Line { link, kind, copies, bend } = *line;
            (link.source.index(), link.target.index(), bend, kind as u8, amount(link.cost), copies)
        };
        let data = Data {
            width,
            height,
            nodes: describe_nodes(answer, &points, &guessed),
            links: lines.iter().map(datum).collect(),
            kinds: Kind::ALL.map(Kind::names),
        };
        // Only `<` can end a script element or start a comment in it.
        let json = serde_json::to_string(&data).ok()?.replace('<', "\\u003c");
        let scale = (11.0 / (nodes as f64).sqrt()).clamp(0.3, 1.0);
        Some(Self { data, json, strokes, legend, caption, scale })
    }

    /// Whether a stroke is hidden until its entry of the legend is ticked.
    pub fn hides(&self, stroke: &Stroke) -> bool {
        self.legend.iter().any(|entry| entry.layer == stroke.layer && !entry.shown)
    }
}

fn node_ids(nodes: usize) -> impl Iterator<Item = NodeId> {
    (0..nodes as u32).map(NodeId::new)
}

/// The points in the picture's units, and its size.
fn fit(points: &[Point]) -> (Vec<[i64; 2]>, [i64; 2]) {
    let (corner, size) = layout::bounds(points.iter().copied());
    let extent = size[0].max(size[1]).max(f64::MIN_POSITIVE);
    let units = |length: f64, margins: f64| ((length / extent + margins * MARGIN) * SIDE) as i64;
    let fitted = points.iter().map(|[x, y]| [units(x - corner[0], 1.0), units(y - corner[1], 1.0)]);
    (fitted.collect(), size.map(|length| units(length, 2.0)))
}

/// The links to draw, and the number of the others.
fn lines(answer: &Answer) -> (Vec<Line<'_>>, usize) {
    let links = answer.design.network().links();
    let copies = |id| answer.selection().map_or(0, |selection| selection.copies(id));
    let in_cut =
        |id: LinkId| answer.weakest_cut().is_some_and(|cut| crosses(&links[id.index()], cut));
    let (mut drawn, mut others): (Vec<_>, Vec<_>) = (0..links.len() as u32)
        .map(LinkId::new)
        .partition(|&id| copies(id) > 0 || (answer.selection().is_none() && in_cut(id)));
    let left_out = others.len().saturating_sub(MOST_UNSELECTED);
    if left_out > 0 {
        let by_cost =
            |a: &LinkId, b: &LinkId| links[a.index()].cost.total_cmp(&links[b.index()].cost);
        others.select_nth_unstable_by(MOST_UNSELECTED, by_cost);
        others.truncate(MOST_UNSELECTED);
    }
    drawn.extend(others);

    // Parallel links bend to alternate sides, ever further. The selected ones come first.
    let mut parallels = FxHashMap::<_, u32>::default();
    let line = |id: LinkId| {
        let link = &links[id.index()];
        let (low, high) = (link.source.min(link.target), link.source.max(link.target));
        let rank = *parallels.entry((low, high)).and_modify(|rank| *rank += 1).or_default();
        let side = if (rank % 2 == 0) == (link.source == low) { 1.0 } else { -1.0 };
        let bend = side * f64::from(rank.div_ceil(2).min(6)) / 5.0;
        Line { link, kind: Kind::of(answer, id), copies: copies(id), bend }
    };
    (drawn.into_iter().map(line).collect(), left_out)
}

fn describe_nodes(
    answer: &Answer,
    points: &[[i64; 2]],
    guessed: &[NodeId],
) -> Vec<(i64, i64, String, String)> {
    let mut degrees = vec![(0, 0); points.len()];
    for (id, link) in (0..).map(LinkId::new).zip(answer.design.network().links()) {
        for end in [link.source, link.target] {
            degrees[end.index()].0 += 1;
            degrees[end.index()].1 +=
                u64::from(answer.selection().is_some_and(|it| it.copies(id) > 0));
        }
    }
    let describe = |node: NodeId| {
        let (id, (links, selected)) = (answer.design.node_id(node), degrees[node.index()]);
        let mut details = counted(links, "link");
        if answer.selection().is_some() {
            details += &format!(", {selected} selected");
        }
        let label = answer.design.label(node).filter(|&label| !label.is_empty() && label != id);
        if label.is_some() {
            details += &format!("\nId {id}");
        }
        if guessed.binary_search(&node).is_ok() {
            details += "\nNo coordinates";
        }
        let [x, y] = points[node.index()];
        (x, y, label.unwrap_or(&id).to_owned(), details)
    };
    node_ids(points.len()).map(describe).collect()
}

struct Painter<'a> {
    points: &'a [[i64; 2]],
    strokes: Vec<Stroke>,
    legend: Vec<Entry>,
}

impl Painter<'_> {
    /// From the bottom up: halos, links, copies, nodes.
    fn paint(&mut self, answer: &Answer, lines: &[Line<'_>], guessed: &[NodeId]) {
        let nodes = self.points.len();
        let counts = |line: &&Line<'_>| line.copies > 0 || answer.selection().is_none();
        let cut = answer.weakest_cut();
        let weak = weak_lines(answer, lines);
        self.lines("weak", "weak", weak.iter().copied());
        let across = |line: &&Line<'_>| cut.is_some_and(|cut| crosses(line.link, cut));
        self.lines("cut", "cut", lines.iter().filter(counts).filter(across));

        let mut totals = [0; Kind::ALL.len()];
        for id in (0..answer.design.network().link_count() as u32).map(LinkId::new) {
            totals[Kind::of(answer, id) as usize] += 1;
        }
        for kind in Kind::ALL.into_iter().filter(|&kind| totals[kind as usize] > 0) {
            let ((class, name), total) = (kind.names(), totals[kind as usize]);
            self.lines(class, class, lines.iter().filter(|line| line.kind == kind));
            // So many would hide the design.
            let shown = kind != Kind::Unused || total <= 6 * nodes;
            let text = format!("{name} ({total})");
            self.legend.insert(0, Entry { layer: class, classes: vec![class], text, shown });
        }

        let multiple = || lines.iter().filter(|line| line.copies > 1);
        self.lines("copies", "copies", multiple().filter(|line| line.kind != Kind::New));
        self.lines("copies", "copies new", multiple().filter(|line| line.kind == Kind::New));
        self.lines("copies", "between", multiple());
        if let count @ 1.. = multiple().count() {
            self.entry("copies", &["copies", "between"], format!("Several copies ({count})"));
        }

        self.dots("", "node", node_ids(nodes));
        if let Some(cut) = cut {
            // Many red nodes would say less than the halos do.
            if cut.links == 0 || cut.nodes.len() <= 50 {
                self.dots("cut", "node cut", cut.nodes.iter().copied());
            }
            self.entry("cut", &["cut"], format!("Weakest cut ({})", counted(cut.links, "link")));
        }
        if !weak.is_empty() {
            self.entry("weak", &["weak"], format!("Weak spots ({})", answer.weak_spots().len()));
        }
        self.dots("", "hollow", guessed.iter().copied());
    }

    fn entry(&mut self, layer: &'static str, classes: &[&'static str], text: String) {
        self.legend.push(Entry { layer, classes: classes.to_vec(), text, shown: true });
    }

    fn lines<'a>(
        &mut self,
        layer: &'static str,
        class: &'static str,
        lines: impl Iterator<Item = &'a Line<'a>>,
    ) {
        let mut path = String::new();
        for Line { link, bend, .. } in lines {
            let ([x, y], [to_x, to_y]) =
                (self.points[link.source.index()], self.points[link.target.index()]);
            let (dx, dy) = (to_x - x, to_y - y);
            let aside = |length: i64| (bend * length as f64) as i64;
            match *bend == 0.0 {
                true => write!(path, "M{x} {y}l{dx} {dy}"),
                false => {
                    write!(path, "M{x} {y}q{} {} {dx} {dy}", dx / 2 - aside(dy), dy / 2 + aside(dx))
                }
            }
            .ok();
        }
        self.stroke(layer, class, path);
    }

    /// A line of no length with round ends is a dot that keeps its size at any zoom.
    fn dots(
        &mut self,
        layer: &'static str,
        class: &'static str,
        nodes: impl Iterator<Item = NodeId>,
    ) {
        let path = nodes.map(|node| self.points[node.index()]).map(|[x, y]| format!("M{x} {y}h0"));
        self.stroke(layer, class, path.collect());
    }

    fn stroke(&mut self, layer: &'static str, class: &'static str, path: String) {
        if !path.is_empty() {
            self.strokes.push(Stroke { layer, class, path });
        }
    }
}

/// The links that cross a weak spot: those whose ends are not in the same spots.
fn weak_lines<'a>(answer: &Answer, lines: &'a [Line<'a>]) -> Vec<&'a Line<'a>> {
    let sides = answer.weak_spots().iter().map(|cut| cut.nodes.iter().map(|node| node.0));
    let pieces = crate::cuts::Partition::by_sides(answer.design.network().node_count(), sides);
    let is_weak = |line: &&Line<'_>| pieces.of(line.link.source.0) != pieces.of(line.link.target.0);
    lines.iter().filter(is_weak).collect()
}
