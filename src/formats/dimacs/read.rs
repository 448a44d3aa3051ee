//! Reads DIMACS and STP.

use super::scan::{self, Line, Note, Words};
use crate::formats::core::error::{counted, quote};
use crate::formats::core::read::attributes::POSITIONAL;
use crate::formats::core::read::number;
use crate::formats::core::write::marks;
use crate::formats::core::write::written::ANNOTATE_AGAIN;
use crate::formats::{Direction, Draft, Input, LinkAttribute, NodeAttribute, ReadError, Require};
use crate::network::NodeId;

pub(super) fn read(input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
    let stp = scan::is_stp(input.text());
    let weight = draft.attributes.positional(POSITIONAL);
    let mut reader = Reader {
        input,
        draft,
        stp,
        weight,
        nodes: None,
        announced: None,
        flow_costs: false,
        arcs: Direction::Arc,
        zero_at: None,
        last_at: None,
        surplus_at: None,
    };
    let (mut points, mut started, mut ended, mut counts) = (Vec::new(), false, !stp, [false; 2]);
    let mut terminals = Vec::new();
    for (span, line) in scan::scan(input.text(), stp) {
        let at = span.start;
        match line {
            Line::Edge { arc, numbers: Some(numbers), .. } if !reader.flow_costs => {
                reader.plain_edge(arc, numbers, at)?
            }
            Line::Edge { arc, words, price, .. } => reader.edge(arc, words, price, at)?,
            Line::Problem(words) => reader.problem(words, at)?,
            Line::Nodes(mut words) => reader.announce_nodes(words.next(), at)?,
            Line::Count { arcs, .. } if counts[usize::from(arcs)] => {
                return Err(repeated(input, if arcs { "`Arcs` line" } else { "`Edges` line" }, at));
            }
            Line::Count { arcs, mut words } => {
                counts[usize::from(arcs)] = true;
                reader.announce_edges(words.next(), at)?;
            }
            Line::Start if started => return Err(repeated(input, "graph section", at)),
            Line::Start => started = true,
            Line::End => ended = true,
            Line::Point(words) => points.push((words, at)),
            Line::Terminals(_) | Line::Terminal { .. } => terminals.push((line, at)),
            Line::K(value) => reader.draft.set_k(value, at),
            Line::FromZero => reader.zero_at = reader.zero_at.or(Some(at)),
            Line::Annotation(note) => reader.note(note, at)?,
            Line::Untyped => {
                let error = input.error(
                    at,
                    "the line starts with a number, but a DIMACS line \
                                             starts with a letter for its type",
                );
                return Err(error.remedy("if this is a plain list of links, give --format csv"));
            }
            Line::Other => {}
        }
    }
    reader.finish(ended)?;
    if input.options().require == Some(Require::Terminals) {
        read_terminals(input, draft, terminals)?;
    }
    points.into_iter().try_for_each(|(words, at)| point(input, draft, words, at, false))
}

fn read_terminals(
    input: &Input<'_>,
    draft: &mut Draft<'_>,
    lines: Vec<(Line<'_>, usize)>,
) -> Result<(), ReadError> {
    let (mut announced, mut listed) = (None, 0);
    for (line, at) in lines {
        match line {
            Line::Terminals(mut words) => {
                announced = words.next().and_then(number::whole).zip(Some(at))
            }
            Line::Terminal { is_root, mut words } => {
                let node = draft.node(words.next().unwrap_or_default(), at)?;
                draft.requirements.terminals.get_or_insert_default().push(node);
                listed += u64::from(!is_root);
            }
            _ => {}
        }
    }
    match announced {
        Some((count, at)) if count > listed => {
            let cause = format!(
                "the file says that it has {count} terminals, but it has {}",
                counted(listed as usize, "`T` line")
            );
            Err(input
                .error(at, cause)
                .remedy("the file seems to be incomplete; get a new copy, or correct the count"))
        }
        _ => Ok(()),
    }
}

fn repeated(input: &Input<'_>, what: &str, at: usize) -> ReadError {
    input
        .error(at, format!("the file has a second {what}"))
        .remedy("put each network in its own file")
}

/// Reads the lines `v <node> <x> <y>` of a `.co` file.
pub(super) fn read_coordinates(input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
    let mut microdegrees = false;
    for (at, line) in input.lines() {
        let mut words = Words::new(input.text(), at..at + line.len());
        match words.next() {
            Some("v" | "V") => point(input, draft, words, at, microdegrees)?,
            // The road networks of the 9th DIMACS challenge name their source.
            Some("c") => microdegrees |= line.contains("TIGER/Line"),
            _ => {}
        }
    }
    Ok(())
}

fn point(
    input: &Input<'_>,
    draft: &mut Draft<'_>,
    words: Words<'_>,
    at: usize,
    microdegrees: bool,
) -> Result<(), ReadError> {
    let Some([id, x, y]) = words.exactly() else {
        return Err(input
            .error(at, "a line of coordinates needs a node, x and y")
            .remedy("correct it"));
    };
    let node = draft.node(id, at)?;
    let axes = [
        (x, NodeAttribute::X, NodeAttribute::LONGITUDE),
        (y, NodeAttribute::Y, NodeAttribute::LATITUDE),
    ];
    for (value, plane, geographic) in axes {
        if microdegrees {
            draft.set_node(node, geographic, &format!("{value}e-6"), at);
        } else {
            draft.set_node(node, plane, value, at);
        }
    }
    Ok(())
}

struct Reader<'r, 'a, 'd> {
    input: &'r Input<'a>,
    draft: &'r mut Draft<'d>,
    stp: bool,
    weight: LinkAttribute,
    nodes: Option<u64>,
    /// The number of edge lines that the header promises, and where it does.
    announced: Option<(u64, usize)>,
    /// Arcs have two capacities before their cost.
    flow_costs: bool,
    arcs: Direction,
    /// Where node 0 first occurs.
    zero_at: Option<usize>,
    /// Where the node whose number is the count of nodes first occurs.
    last_at: Option<usize>,
    /// The first edge line with fields that mean nothing.
    surplus_at: Option<usize>,
}

impl Reader<'_, '_, '_> {
    fn header(&self) -> &'static str {
        if self.stp { "`Nodes` line" } else { "`p` line" }
    }

    fn problem(&mut self, mut words: Words<'_>, at: usize) -> Result<(), ReadError> {
        let kind = words.next().unwrap_or_default();
        if !scan::is_graph_problem(kind) {
            let cause = format!("the problem type {} is not supported", quote(kind));
            let remedy = "the supported types are edge, edges, col, band, sp, min, max and cut";
            return Err(self.input.error(at, cause).remedy(remedy));
        }
        self.flow_costs = kind.eq_ignore_ascii_case("min");
        if kind.eq_ignore_ascii_case("cut") {
            self.arcs = Direction::Undirected;
        }
        self.announce_nodes(words.next(), at)?;
        self.announce_edges(words.next(), at)
    }

    fn count(&self, word: Option<&str>, what: &str, at: usize) -> Result<u64, ReadError> {
        let cause = match word {
            Some(word) if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                return Ok(word.parse().unwrap_or(u64::MAX));
            }
            Some(word) => format!("{} is not a valid number of {what}", quote(word)),
            None => format!("the number of {what} is missing"),
        };
        Err(self.input.error(at, cause).remedy("write it as a whole number"))
    }

    fn announce_nodes(&mut self, word: Option<&str>, at: usize) -> Result<(), ReadError> {
        let count = self.count(word, "nodes", at)?;
        let limits = &self.input.options().limits;
        limits.check_nodes(count).map_err(|error| self.input.locate(at, error))?;
        if self.nodes.replace(count).is_some() {
            return Err(repeated(self.input, self.header(), at));
        }
        Ok(())
    }

    fn announce_edges(&mut self, word: Option<&str>, at: usize) -> Result<(), ReadError> {
        let count = self.count(word, "edges", at)?;
        let (total, _) = self.announced.get_or_insert((0, at));
        *total = total.saturating_add(count);
        // The header may count each edge twice.
        let limits = &self.input.options().limits;
        limits.check_links(*total / 2).map_err(|error| self.input.locate(at, error))
    }

    #[inline]
    fn node(&mut self, number: u64, at: usize) -> Result<NodeId, ReadError> {
        match self.nodes {
            Some(count) if number <= count && count > 0 => {
                if number == 0 {
                    self.zero_at.get_or_insert(at);
                } else if number == count {
                    self.last_at.get_or_insert(at);
                }
                Ok(NodeId(number as u32))
            }
            _ => Err(self.bad_end(Some(&number.to_string()), at)),
        }
    }

    fn end(&mut self, word: Option<&str>, at: usize) -> Result<NodeId, ReadError> {
        let number = word.and_then(number::whole).ok_or_else(|| self.bad_end(word, at))?;
        self.node(number, at)
    }

    fn direction(&self, arc: bool) -> Direction {
        if arc { self.arcs } else { Direction::Unstated }
    }

    #[inline]
    fn plain_edge(
        &mut self,
        arc: bool,
        [u, v, weight]: [u32; 3],
        at: usize,
    ) -> Result<(), ReadError> {
        let ends = [self.node(u.into(), at)?, self.node(v.into(), at)?];
        let record = self.draft.link(ends, self.direction(arc), at)?;
        self.draft.attributes.set_whole(self.weight, record, weight, at);
        Ok(())
    }

    #[cold]
    fn bad_end(&self, word: Option<&str>, at: usize) -> ReadError {
        match (word, self.nodes) {
            (_, None) => {
                (self.input.error(at, format!("an edge comes before any {}", self.header())))
                    .remedy("add that line; if this is a plain list of links, give --format csv")
            }
            (None, _) => self
                .input
                .error(at, "the edge line does not have two nodes")
                .remedy("add the missing node"),
            (Some(word), Some(count)) => {
                let cause = format!("{} is not one of the {count} nodes", quote(word));
                self.input
                    .error(at, cause)
                    .remedy(format!("correct the node, or the {}", self.header()))
            }
        }
    }

    fn edge(
        &mut self,
        arc: bool,
        mut words: Words<'_>,
        price: Option<&str>,
        at: usize,
    ) -> Result<(), ReadError> {
        let ends = [self.end(words.next(), at)?, self.end(words.next(), at)?];
        let direction = match price {
            Some(_) if !self.draft.wants_proposed_link() => return Ok(()),
            Some(_) => Direction::Proposed,
            None => self.direction(arc),
        };
        let record = self.draft.link(ends, direction, at)?;
        if let Some(price) = price {
            self.set(record, marks::PRICE, price, at);
        }
        let weight = if arc && self.flow_costs {
            let cause = "an arc of `p min` needs two nodes, two capacities and a cost";
            let remedy =
                "add what is missing; if the arcs have only a cost, write `p sp` in the header";
            Some(words.nth(2).ok_or_else(|| self.input.error(at, cause).remedy(remedy))?)
        } else {
            words.next()
        };
        let is_data = |word: &&str| !matches!(word.as_bytes(), [b'#' | b'%', ..]);
        if let Some(weight) = weight.filter(is_data) {
            self.draft.set(record, self.weight, weight, at);
            if words.next().filter(is_data).is_some() {
                self.surplus_at.get_or_insert(at);
            }
        }
        Ok(())
    }

    fn set(&mut self, record: usize, name: &str, value: &str, at: usize) {
        let attribute = self.draft.attribute(name);
        self.draft.set(record, attribute, value, at);
    }

    fn note(&mut self, note: Note<'_>, at: usize) -> Result<(), ReadError> {
        match note {
            Note::Selected([line, u, v, copies]) if self.draft.stated.is_some() => {
                let ends = [u, v].map(number::whole);
                let record = line.parse::<usize>().ok().and_then(|line| line.checked_sub(1));
                let is_there = |record: &usize| {
                    let found = self.draft.ends.get(*record);
                    found.is_some_and(|found| found.map(|end| Some(u64::from(end.0))) == ends)
                };
                let Some(record) = record.filter(is_there) else {
                    let [line, u, v] = [line, u, v].map(quote);
                    let cause = format!("edge line {line} is not {u} – {v}");
                    return Err(self.input.error(at, cause).remedy(ANNOTATE_AGAIN));
                };
                self.set(record, marks::SELECTED, "true", at);
                self.set(record, marks::COPIES, copies, at);
                Ok(())
            }
            Note::Value { name, value } => self.draft.state(&format!("kecss_{name}"), value, at),
            Note::Selected(_) | Note::New(_) => Ok(()),
        }
    }

    fn finish(self, ended: bool) -> Result<(), ReadError> {
        let input = self.input;
        let (Some(nodes), Some((announced, at))) = (self.nodes, self.announced) else {
            let header = if self.stp { "`Nodes` or no `Edges` line" } else { "`p` line" };
            return Err(ReadError::new(format!("there is no {header}"))
                .remedy("if this is not a DIMACS file, give --format"));
        };
        let found = self.draft.ends.len() + self.draft.ignored_proposals;
        if found as u64 != announced {
            let lines = counted(found, "edge line");
            let mismatch = format!(
                "the header says that there are {announced} edges, but the file has {lines}"
            );
            if found as u64 * 2 == announced {
                self.draft.warn(format!("{mismatch}; the header probably counts each edge twice"));
            } else if found as u64 > announced {
                self.draft.warn(format!("{mismatch}; all of them were read"));
            } else {
                let remedy =
                    "the file seems to be incomplete; get a new copy, or correct the header";
                return Err(input.error(at, mismatch).remedy(remedy));
            }
        }
        if !ended {
            let cause = "the graph section has no `END`, so the file seems to be incomplete";
            return Err(input
                .error(input.text().trim_end().len(), cause)
                .remedy("get a complete copy of the file"));
        }
        if let (Some(zero), Some(last)) = (self.zero_at, self.last_at) {
            let cause = format!(
                "the file uses both node 0 and node {nodes}, but it has only {nodes} nodes"
            );
            return Err(input
                .error(zero.max(last), cause)
                .remedy("number the nodes either from 0 or from 1"));
        }
        if let Some(at) = self.surplus_at {
            self.draft
                .warn(format!("line {}: the fields after the cost were ignored", input.line(at)));
        }
        self.draft.number_nodes(u32::from(self.zero_at.is_none()), nodes as u32);
        Ok(())
    }
}
