//! The drawing of a design: one SVG path for each kind of link, so that a browser copes with tens
//! of thousands.

use std::collections::BTreeSet;

use super::data::{Data, json};
use super::frame::{Place, trace};
use super::numbers::{count, count_of};
use super::scene::{Kind, Line, Scene};
use super::words::tier;
use crate::network::{LinkId, Network, NodeId};
use crate::outcome::Outcome;
use crate::report::{Answer, crosses};

/// An SVG path. The entry `layer` of the legend shows and hides it.
pub struct Stroke {
    pub layer: String,
    pub class: &'static str,
    pub path: String,
}

/// An entry of the legend. Its sample is `path`, drawn in each of `classes`.
pub struct Entry {
    pub layer: String,
    pub classes: Vec<&'static str>,
    pub path: &'static str,
    pub text: String,
    pub shown: bool,
}

const LINE: &str = "M7 8H25";
const DOT: &str = "M16 8h0";

pub struct Drawing {
    pub size: Place,
    /// The data for the scripts.
    pub json: String,
    pub strokes: Vec<Stroke>,
    pub legend: Vec<Entry>,
    pub caption: String,
    /// How thick lines and dots are at first, from 0.3 to 1.
    pub scale: f64,
}

impl Drawing {
    /// `None` where there is nothing to draw, or too much.
    pub fn of(answer: &Answer, k: u32) -> Option<Self> {
        let scene = Scene::of(answer)?;
        let requirements = requirements(answer.design.network(), k);
        let mut painter =
            Painter { answer, scene: &scene, strokes: Vec::new(), legend: Vec::new() };
        painter.paint_land();
        painter.paint_weaknesses();
        painter.paint_joins();
        painter.paint_links();
        painter.paint_nodes(&requirements);
        Some(Self {
            size: scene.size,
            json: json(&Data::of(answer, &scene, &requirements)),
            strokes: painter.strokes,
            legend: painter.legend,
            caption: caption(&scene),
            scale: (11.0 / (scene.nodes.len() as f64).sqrt()).clamp(0.3, 1.0),
        })
    }

    /// Whether a stroke is hidden until its entry of the legend is ticked.
    pub fn hides(&self, stroke: &Stroke) -> bool {
        self.legend.iter().any(|entry| entry.layer == stroke.layer && !entry.shown)
    }
}

/// The most that each node requires, by itself or in a pair.
fn requirements(network: &Network, k: u32) -> Vec<u32> {
    let nodes = (0..network.node_count() as u32).map(NodeId::new);
    let mut most: Vec<u32> = nodes.map(|node| network.requirement(node).unwrap_or(k)).collect();
    for &(ends, requirement) in network.required_pairs() {
        ends.iter().for_each(|end| most[end.index()] = most[end.index()].max(requirement));
    }
    most
}

fn caption(scene: &Scene<'_>) -> String {
    let mut caption = match (scene.is_map, scene.guessed.len() as u64) {
        (false, _) => {
            "This is a diagram, not a map, because too few nodes have coordinates. ".into()
        }
        (true, 0) => String::new(),
        (true, n) => format!("Hollow dots mark the {} without coordinates. ", count_of(n, "node")),
    };
    if let left_out @ 1.. = scene.left_out as u64 {
        caption += &format!("The {} most expensive links are not drawn. ", count(left_out));
    }
    if scene.land.is_some() {
        caption += "Coastlines and borders are from Natural Earth. ";
    }
    caption
}

/// Paints from the bottom up.
struct Painter<'a> {
    answer: &'a Answer,
    scene: &'a Scene<'a>,
    strokes: Vec<Stroke>,
    legend: Vec<Entry>,
}

impl<'a> Painter<'a> {
    fn paint_land(&mut self) {
        if let Some(land) = &self.scene.land {
            self.stroke("", "land sea", land.sea.clone());
            self.stroke("", "land coast", land.coasts.clone());
            self.stroke("", "land border", land.borders.clone());
        }
    }

    fn paint_weaknesses(&mut self) {
        let (answer, lines) = (self.answer, &self.scene.lines);
        // A link crosses a weak spot if its ends are not in the same spots.
        let sides = answer.weak_spots().iter().map(|cut| cut.nodes.iter().map(|node| node.0));
        let pieces = crate::cuts::Partition::by_sides(self.scene.nodes.len(), sides);
        let is_weak = |it: &&Line<'_>| pieces.of(it.link.source.0) != pieces.of(it.link.target.0);
        if lines.iter().any(|line| is_weak(&line)) {
            self.lines("weak", "weak", lines.iter().filter(is_weak));
            let text = format!("Weak spots ({})", count(answer.weak_spots().len() as u64));
            self.entry("weak", &["weak"], LINE, text);
        }
        if let Some(cut) = answer.weakest_cut() {
            let across = |line: &&Line<'_>| line.copies > 0 && crosses(line.link, cut);
            self.lines("cut", "cut", lines.iter().filter(across));
            // Many marked nodes would say less than the links do.
            if cut.links == 0 || cut.nodes.len() <= 50 {
                self.dots("cut", "cut", cut.nodes.iter().copied());
            }
            let text = format!("Weakest cut ({})", count_of(cut.links, "link"));
            // It would look like the fault where there is none, or where another one is shown.
            let is_harmless = match &answer.outcome {
                _ if answer.breach().is_some() => true,
                Outcome::Audited(audit) => audit.is_protected,
                _ => answer.selection().is_some(),
            };
            self.entry("cut", &["cut"], LINE, text).shown = !is_harmless;
        }
    }

    fn paint_joins(&mut self) {
        let joins: Vec<&[Place]> = self.scene.joins.chunks(1).collect();
        let misses = self.scene.near_misses.iter().map(|gap| &gap[..]).collect();
        for (class, name, marks) in [("join", "Joins", joins), ("miss", "Near misses", misses)] {
            if !marks.is_empty() {
                let mut path = String::new();
                marks.iter().for_each(|mark| trace(&mut path, mark));
                self.stroke(class, class, path);
                self.entry(class, &[class], DOT, format!("{name} ({})", count(marks.len() as u64)));
            }
        }
    }

    fn paint_links(&mut self) {
        let lines = &self.scene.lines;
        let mut totals = [0; Kind::ALL.len()];
        for id in (0..self.answer.design.network().link_count() as u32).map(LinkId::new) {
            totals[Kind::of(self.answer, id) as usize] += 1;
        }
        for kind in Kind::ALL.into_iter().filter(|&kind| totals[kind as usize] > 0) {
            let ((class, name), total) = (kind.names(), totals[kind as usize]);
            let layer = format!("kind{}", kind as u8);
            self.lines(&layer, class, lines.iter().filter(|line| line.kind == kind));
            // So many would hide the design.
            let shown = class != "unused" || total <= 6 * self.scene.nodes.len() as u64;
            self.entry(&layer, &[class], LINE, format!("{name} ({})", count(total))).shown = shown;
            self.legend.rotate_right(1);
        }

        let multiple = || lines.iter().filter(|line| line.copies > 1);
        self.lines("copies", "copies", multiple().filter(|line| line.kind != Kind::New));
        self.lines("copies", "copies new", multiple().filter(|line| line.kind == Kind::New));
        self.lines("copies", "between", multiple());
        if let total @ 1.. = multiple().count() as u64 {
            let text = format!("Several copies ({})", count(total));
            self.entry("copies", &["copies", "between"], LINE, text);
        }
    }

    fn paint_nodes(&mut self, requirements: &[u32]) {
        let has_tiers = self.answer.design.network().has_requirements();
        for level in requirements.iter().copied().collect::<BTreeSet<_>>() {
            let nodes = (0..).map(NodeId::new).zip(requirements).filter(|it| *it.1 == level);
            let class = match level {
                _ if !has_tiers => "node",
                0 => "node optional",
                1 => "node connected",
                2 => "node",
                _ => "node core",
            };
            let layer = format!("tier{level}");
            self.dots(&layer, class, nodes.clone().map(|it| it.0));
            if has_tiers {
                let text = format!("{} ({})", tier(level), count(nodes.count() as u64));
                self.entry(&layer, &[class], DOT, text);
            }
        }
        self.dots("", "hollow", self.scene.guessed.iter().copied());
    }

    fn entry(
        &mut self,
        layer: &str,
        classes: &[&'static str],
        path: &'static str,
        text: String,
    ) -> &mut Entry {
        let place = self.legend.len();
        let (layer, classes) = (layer.to_owned(), classes.to_vec());
        self.legend.push(Entry { layer, classes, path, text, shown: true });
        &mut self.legend[place]
    }

    fn lines(
        &mut self,
        layer: &str,
        class: &'static str,
        lines: impl Iterator<Item = &'a Line<'a>>,
    ) {
        let mut path = String::new();
        for Line { link, parts, .. } in lines {
            if parts.is_empty() {
                trace(
                    &mut path,
                    &[link.source, link.target].map(|it| self.scene.nodes[it.index()]),
                );
            }
            parts.iter().for_each(|part| trace(&mut path, part));
        }
        self.stroke(layer, class, path);
    }

    fn dots(&mut self, layer: &str, class: &'static str, nodes: impl Iterator<Item = NodeId>) {
        let mut path = String::new();
        nodes.for_each(|node| trace(&mut path, &[self.scene.nodes[node.index()]]));
        self.stroke(layer, class, path);
    }

    fn stroke(&mut self, layer: &str, class: &'static str, path: String) {
        if !path.is_empty() {
            self.strokes.push(Stroke { layer: layer.to_owned(), class, path });
        }
    }
}
