//! The nodes of a file: their ids, labels and coordinates.

use std::borrow::Cow;
use std::collections::HashMap;

use indexmap::IndexSet;
use unicode_normalization::UnicodeNormalization;

use super::number;
use crate::formats::core::bytes::text::is_one_of;
use crate::formats::core::error::{list, quote};
use crate::formats::{Coordinates, Input, ReadError};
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

/// A node attribute that has a meaning: a coordinate, or a label to display.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NodeAttribute(Role);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    /// An index into `Nodes::axes`.
    Axis(usize),
    Label,
    /// A label that gives way to `Label`.
    Name,
}

const AXES: [&[&str]; 4] = [
    &["lon", "lng", "longitude", "long"],
    &["lat", "latitude"],
    &["x", "x_coord"],
    &["y", "y_coord"],
];

impl NodeAttribute {
    pub(crate) const LONGITUDE: Self = Self(Role::Axis(0));
    pub(crate) const LATITUDE: Self = Self(Role::Axis(1));
    pub(crate) const X: Self = Self(Role::Axis(2));
    pub(crate) const Y: Self = Self(Role::Axis(3));
    pub(crate) const NAME: Self = Self(Role::Name);

    /// The meaning of `lat`, `longitude`, `x`, `label` and the like, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        let axis = AXES.iter().position(|names| is_one_of(name, names)).map(Role::Axis);
        let label = || is_one_of(name, &["label"]).then_some(Role::Label);
        axis.or_else(label).or_else(|| is_one_of(name, &["name"]).then_some(Role::Name)).map(Self)
    }

    pub(crate) fn is_coordinate(self) -> bool {
        matches!(self.0, Role::Axis(_))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    /// Only a link names it.
    Mentioned,
    Declared,
    /// It holds other nodes, and is none itself unless it has a link.
    Group,
}

#[derive(Debug, Clone)]
pub(crate) struct Nodes {
    pub ids: Ids,
    /// One for each named node.
    pub standings: Vec<Standing>,
    labels: Vec<Option<Box<str>>>,
    /// Longitude, latitude, x and y; NaN where there is none.
    axes: [Vec<f64>; 4],
    /// The first coordinate that cannot be right. It is an error once distances are needed.
    pub fault: Option<ReadError>,
}

impl Nodes {
    pub fn new() -> Self {
        let (ids, axes) = (Ids::Named(IndexSet::new()), Default::default());
        Self { ids, standings: Vec::new(), labels: Vec::new(), axes, fault: None }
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
        let Role::Axis(axis) = attribute.0 else {
            let label = grown(&mut self.labels, index, None);
            if attribute.0 == Role::Label || label.is_none() {
                *label = Some(text.into());
            }
            return;
        };
        if is_one_of(text, &["nan", "na", "n/a", "none", "null"]) {
            return;
        }
        let bound = [360.0, 90.0, 1e99, 1e99][axis];
        let value = grown(&mut self.axes[axis], index, f64::NAN);
        let problem = match number::lenient(text) {
            None => "is not a number",
            Some(new) if new.abs() > bound => "is out of range",
            Some(new) if !value.is_nan() && *value != new => "differs from its earlier one",
            Some(new) => return *value = new,
        };
        // A drawing's x and y are often not numbers, and must not hide a fault that matters.
        if axis < 2 && self.fault.is_none() {
            let (name, id) = (["longitude", "latitude"][axis], quote(&self.ids.get(node)));
            let error =
                input.error(at, format!("the {name} {} of node {id} {problem}", quote(text)));
            self.fault = Some(error.remedy("correct it, or give costs with --cost"));
        }
    }

    /// Longitudes and latitudes if there are any, else x and y.
    pub fn take_coordinates(&mut self) -> Option<Coordinates> {
        let [longitudes, latitudes, xs, ys] = std::mem::take(&mut self.axes);
        let pair = |geographic, xs: Vec<f64>, ys: Vec<f64>| {
            let point = |(x, y): (f64, f64)| (!x.is_nan() && !y.is_nan()).then_some([x, y]);
            let coordinates =
                Coordinates::new(geographic, xs.into_iter().zip(ys).map(point).collect());
            (coordinates.placed() > 0).then_some(coordinates)
        };
        pair(true, longitudes, latitudes).or_else(|| pair(false, xs, ys))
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

    /// Drops the groups that no link touches, and renumbers `ends`.
    pub fn drop_bare_groups(&mut self, ends: &mut [[NodeId; 2]]) {
        let Ids::Named(ids) = &mut self.ids else { return };
        if !self.standings.contains(&Standing::Group) {
            return;
        }
        let mut kept: Vec<bool> = self.standings.iter().map(|&it| it != Standing::Group).collect();
        for &[source, target] in ends.iter().filter(|[source, target]| source != target) {
            (kept[source.index()], kept[target.index()]) = (true, true);
        }
        let numbers: Vec<u32> = (kept.iter())
            .scan(0, |next, &kept| Some(std::mem::replace(next, *next + u32::from(kept))))
            .collect();
        // A dropped group's self-loop stays a self-loop, so its number does not matter.
        ends.iter_mut().flatten().for_each(|end| end.0 = numbers[end.index()]);
        let mut flags = kept.iter();
        ids.retain(|_| flags.next() == Some(&true));
        retain(&mut self.standings, &kept);
        retain(&mut self.labels, &kept);
        self.axes.iter_mut().for_each(|axis| retain(axis, &kept));
    }

    /// Warnings about ids that are probably typing errors.
    pub fn suspicions(&self) -> Vec<String> {
        let Ids::Named(ids) = &self.ids else { return Vec::new() };
        let standings = ids.iter().zip(&self.standings);
        let undeclared = standings.filter(|(_, it)| **it == Standing::Mentioned).map(|(id, _)| id);
        if undeclared.clone().count() < ids.len() {
            let warning =
                |ids| format!("links name nodes that are not declared, which were added: {ids}");
            return list(undeclared).map(warning).into_iter().collect();
        }
        // With no list of nodes to hold them against, the ids are held against each other.
        let mut seen = HashMap::with_capacity(ids.len());
        let alike = ids.iter().find_map(|id| Some([seen.insert(likeness(id), id)?, id]));
        let warning = |[a, b]: [&str; 2]| {
            format!("{} and {} look alike, but were read as two nodes", quote(a), quote(b))
        };
        // Read as a node, such a gap joins links that have nothing in common.
        let gaps = list(GAPS.into_iter().filter(|&gap| ids.contains(gap)))
            .map(|gaps| format!("what may stand for a missing name was read as a node: {gaps}"));
        alike.map(|ids| warning(ids.map(|id| &**id))).into_iter().chain(gaps).collect()
    }
}

/// What spreadsheets, databases and data frames write where a value is missing.
const GAPS: [&str; 13] = [
    "#N/A", "#NV", "#REF!", "#NAME?", "#VALUE!", "N/A", "NA", "<NA>", "NaN", "nan", "NULL", "null",
    "None",
];

/// What is left of an id without letter case, Unicode's variants, spacing, leading zeros, and a
/// final point or zero fraction.
fn likeness(id: &str) -> Cow<'_, str> {
    let id = id.strip_suffix(".0").unwrap_or(id).trim_end_matches('.').trim_start_matches('0');
    if id.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_lowercase()) {
        return id.into();
    }
    let is_visible =
        |it: &char| !it.is_whitespace() && !matches!(it, '\u{200b}'..='\u{200f}' | '\u{feff}');
    id.nfkc().filter(is_visible).flat_map(char::to_lowercase).collect()
}

fn grown<T: Clone>(values: &mut Vec<T>, index: usize, blank: T) -> &mut T {
    if values.len() <= index {
        values.resize(index + 1, blank);
    }
    &mut values[index]
}

fn retain<T>(values: &mut Vec<T>, kept: &[bool]) {
    let mut flags = kept.iter();
    values.retain(|_| flags.next() == Some(&true));
}
