//! The nodes of a file: their ids, labels and coordinates.

use std::borrow::Cow;

use indexmap::IndexSet;

use super::number;
use super::positions::{AXES, Placement, Positions};
use super::table::Table;
use crate::formats::core::bytes::text::is_one_of;
use crate::formats::core::error::list;
use crate::formats::{Coordinates, Input, ReadOptions};
use crate::network::NodeId;

/// Node ids. They are text: `01` is not `1`.
#[derive(Debug, Clone)]
pub(crate) enum Ids {
    /// Consecutive numbers, which take no memory however many a header claims.
    Numbered {
        first: u32,
        count: u32,
    },
    Named(IndexSet<Box<str>>),
}

impl Ids {
    pub fn len(&self) -> usize {
        match self {
            Self::Numbered { count, .. } => *count as usize,
            Self::Named(ids) => ids.len(),
        }
    }

    pub fn get(&self, node: NodeId) -> Cow<'_, str> {
        match self {
            Self::Numbered { first, count } if node.0 < *count => {
                (first + node.0).to_string().into()
            }
            Self::Numbered { .. } => "".into(),
            Self::Named(ids) => ids.get_index(node.index()).map_or("", |id| id).into(),
        }
    }

    pub fn find(&self, id: &str) -> Option<NodeId> {
        match self {
            Self::Numbered { first, count } => {
                let index = u32::try_from(number::whole(id)?).ok()?.checked_sub(*first)?;
                (index < *count).then_some(NodeId(index))
            }
            Self::Named(ids) => ids.get_index_of(id).map(|index| NodeId(index as u32)),
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.len() as u32).map(NodeId)
    }
}

/// An attribute of nodes. Its name may give it a meaning: a coordinate, or a label to display.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NodeAttribute {
    pub(crate) meaning: Option<Meaning>,
    /// Its place in the table of one draft.
    pub(crate) column: Option<usize>,
    /// Whether `--require` names it.
    pub(crate) is_required: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// An index into `AXES`.
    Axis(usize),
    Label,
    /// A label that gives way to `Label`.
    Name,
}

impl NodeAttribute {
    pub(crate) const LONGITUDE: Self = Self::meaning(Meaning::Axis(0));
    pub(crate) const LATITUDE: Self = Self::meaning(Meaning::Axis(1));
    pub(crate) const X: Self = Self::meaning(Meaning::Axis(2));
    pub(crate) const Y: Self = Self::meaning(Meaning::Axis(3));
    pub(crate) const NAME: Self = Self::meaning(Meaning::Name);

    const fn meaning(meaning: Meaning) -> Self {
        Self { meaning: Some(meaning), column: None, is_required: false }
    }

    /// The meaning of `lat`, `longitude`, `x`, `label` and the like, in any letter case.
    /// [`Draft::node_attribute`](crate::formats::Draft::node_attribute) takes other names too.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        let axis = AXES.iter().position(|names| is_one_of(name, names)).map(Meaning::Axis);
        let label = || is_one_of(name, &["label"]).then_some(Meaning::Label);
        let name = || is_one_of(name, &["name"]).then_some(Meaning::Name);
        axis.or_else(label).or_else(name).map(Self::meaning)
    }

    pub(crate) fn is_coordinate(self) -> bool {
        matches!(self.meaning, Some(Meaning::Axis(_)))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    /// Only a link names it.
    Mentioned,
    Declared,
    /// The companion lists it.
    Listed,
    /// It holds other nodes, and is none itself unless it has a link.
    Holder,
}

#[derive(Debug, Clone)]
pub(crate) struct Nodes {
    pub ids: Ids,
    /// One for each named node.
    pub standings: Vec<Standing>,
    labels: Vec<Option<Box<str>>>,
    pub positions: Positions,
    /// The attributes, by node.
    pub table: Table,
}

impl Nodes {
    pub fn new() -> Self {
        let (standings, labels, positions, table) = Default::default();
        Self { ids: Ids::Named(IndexSet::new()), standings, labels, positions, table }
    }

    pub fn label(&self, node: NodeId) -> Option<&str> {
        self.labels.get(node.index())?.as_deref()
    }

    pub fn set(
        &mut self,
        node: NodeId,
        attribute: NodeAttribute,
        text: &str,
        at: usize,
        input: &Input<'_>,
    ) {
        let (text, index) = (text.trim(), node.index());
        if text.is_empty() || index >= self.ids.len() {
            return;
        }
        if let Some((_, values)) = attribute.column.and_then(|it| self.table.get_mut(it)) {
            values.set(Some(index), text, at);
        }
        match attribute.meaning {
            Some(Meaning::Axis(axis)) => {
                let id = || self.ids.get(node).into_owned();
                self.positions.set((index, axis), text, (input, at), id);
            }
            Some(meaning) => {
                self.labels.resize(self.labels.len().max(index + 1), None);
                if meaning == Meaning::Label || self.labels[index].is_none() {
                    self.labels[index] = Some(text.into());
                }
            }
            None => {}
        }
    }

    /// Completes the nodes once all files are read, and gives up their positions.
    pub fn finish(
        &mut self,
        ends: &mut [[NodeId; 2]],
        options: &ReadOptions,
        is_read_back: bool,
    ) -> Placement {
        let kept = self.drop_bare_holders(ends);
        self.table.sort();
        let renumber = |axis: &mut Vec<f64>| kept.iter().for_each(|kept| retain(axis, kept));
        std::mem::take(&mut self.positions).finish(options, is_read_back, renumber)
    }

    /// The nodes without a position, for a message.
    pub fn unplaced(&self, coordinates: &Coordinates) -> Option<String> {
        let unplaced = self.ids.nodes().filter(|&node| coordinates.get(node).is_none());
        list(unplaced.map(|node| match self.label(node) {
            Some(label) if label != self.ids.get(node) => {
                format!("{} ({label})", self.ids.get(node))
            }
            _ => self.ids.get(node).into_owned(),
        }))
    }

    /// Drops the holders that no link touches, renumbers `ends`, and returns which nodes are kept.
    fn drop_bare_holders(&mut self, ends: &mut [[NodeId; 2]]) -> Option<Vec<bool>> {
        let Ids::Named(ids) = &mut self.ids else { return None };
        if !self.standings.contains(&Standing::Holder) {
            return None;
        }
        let mut kept: Vec<bool> = self.standings.iter().map(|&it| it != Standing::Holder).collect();
        for &[source, target] in ends.iter().filter(|[source, target]| source != target) {
            (kept[source.index()], kept[target.index()]) = (true, true);
        }
        let numbers: Vec<u32> = (kept.iter())
            .scan(0, |next, &kept| Some(std::mem::replace(next, *next + u32::from(kept))))
            .collect();
        // A dropped holder's self-loop stays a self-loop, so its number does not matter.
        ends.iter_mut().flatten().for_each(|end| end.0 = numbers[end.index()]);
        let mut flags = kept.iter();
        ids.retain(|_| flags.next() == Some(&true));
        retain(&mut self.standings, &kept);
        retain(&mut self.labels, &kept);
        self.table.renumber(|node| kept[node].then(|| numbers[node]));
        Some(kept)
    }
}

fn retain<T>(values: &mut Vec<T>, kept: &[bool]) {
    let mut flags = kept.iter();
    values.retain(|_| flags.next() == Some(&true));
}
