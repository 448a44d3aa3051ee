//! What a format reports while it reads.

use super::attributes::Attributes;
use super::nodes::{Ids, Nodes, Standing};
use super::number;
use super::requirements::{self, Require, Requirements};
use super::table::{ValueKind, is_same};
use crate::formats::core::error::{list, quote};
use crate::formats::core::map::geography::Geography;
use crate::formats::{Decimal, Input, LinkAttribute, NodeAttribute, ReadError, Stated};
use crate::network::NodeId;
use crate::options::MAX_K;

/// What a file says about the direction of a link record. It decides whether a→b and b→a merge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// The record is one direction of a link, and merges with an opposite one.
    Arc,
    /// The file does not say. Such records merge only if every one has an opposite.
    Unstated,
    /// The record is a whole link.
    Undirected,
    /// An earlier run proposed the link. See [`Draft::wants_proposed_link`].
    Proposed,
}

/// The columns, from 0, that a table without a header was found to have.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Places {
    pub ends: [usize; 2],
    pub third: Option<usize>,
}

/// A network while its file is being read. Every `at` is the offset in the text that an error
/// about that item should point to.
#[derive(Debug)]
pub struct Draft<'a> {
    /// The file being read: the network's own, then its companion.
    pub(crate) input: Input<'a>,
    pub(crate) nodes: Nodes,
    pub(crate) ends: Vec<[NodeId; 2]>,
    pub(crate) directions: Vec<Direction>,
    pub(crate) offsets: Vec<u32>,
    pub(crate) attributes: Attributes<'a>,
    pub(crate) requirements: Requirements,
    pub(crate) is_table: bool,
    /// Whether `length_m` and the like give costs even where coordinates could, or 1 for each link.
    pub(crate) prefers_measures: bool,
    /// The names of a table's endpoint columns.
    pub(crate) end_names: Option<[String; 2]>,
    /// How the nodes that are declared now stand: `Listed` while a companion is read.
    pub(crate) declaring: Standing,
    /// The decimal mark that a table's dialect suggests.
    pub(crate) decimal_hint: Option<Decimal>,
    /// The routes of the records, if the file draws them.
    pub(crate) geography: Option<Geography>,
    pub(crate) is_matrix: bool,
    pub(crate) places: Option<Places>,
    pub(crate) k: Result<Option<u32>, ReadError>,
    /// `Some` if the annotations are wanted.
    pub(crate) stated: Option<Stated>,
    pub(crate) ignored_proposals: usize,
    pub(crate) repeated_nodes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(input: Input<'a>, annotations: bool) -> Self {
        Self {
            input,
            nodes: Nodes::new(),
            ends: Vec::new(),
            directions: Vec::new(),
            offsets: Vec::new(),
            attributes: Attributes::new(input.options, annotations),
            requirements: Requirements::default(),
            is_table: false,
            prefers_measures: false,
            end_names: None,
            declaring: Standing::Declared,
            decimal_hint: None,
            geography: None,
            is_matrix: false,
            places: None,
            k: Ok(None),
            stated: annotations.then(Stated::default),
            ignored_proposals: 0,
            repeated_nodes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The node with this id, as a link names it. It is created if it is new.
    pub fn node(&mut self, id: &str, at: usize) -> Result<NodeId, ReadError> {
        if let Some(node) = self.nodes.ids.find(id) {
            return Ok(node);
        }
        let count = self.nodes.ids.len();
        let limits = &self.input.options.limits;
        limits.check_nodes(count as u64 + 1).map_err(|error| self.input.locate(at, error))?;
        let Ids::Named(ids) = &mut self.nodes.ids else {
            return Err(self
                .input
                .error(at, format!("the network has no node {}", quote(id)))
                .remedy("correct this node, or the number of nodes in the header"));
        };
        ids.insert(id.into());
        self.nodes.standings.push(Standing::Mentioned);
        Ok(NodeId(count as u32))
    }

    /// The node with this id, as a list of nodes names it. If a file declares nodes, those that it
    /// declares twice or not at all get a warning.
    pub fn declare_node(&mut self, id: &str, at: usize) -> Result<NodeId, ReadError> {
        let node = self.node(id, at)?;
        match self.nodes.standings.get_mut(node.index()) {
            Some(standing) if *standing == self.declaring => {
                self.repeated_nodes.push(id.to_owned())
            }
            Some(standing) => *standing = self.declaring,
            None => {}
        }
        Ok(node)
    }

    /// The node attribute of this name. The name and the options decide what it means.
    pub fn node_attribute(&mut self, name: &str) -> NodeAttribute {
        let (name, options) = (name.trim(), self.input.options);
        let required = options.require.as_ref().and_then(Require::attribute);
        let is_required = required.is_some_and(|it| is_same(it, name));
        let column = Some(self.nodes.table.add(name, || is_required || options.lists_groups(name)));
        let meaning = NodeAttribute::named(name).and_then(|it| it.meaning);
        NodeAttribute { meaning, column, is_required }
    }

    /// Sets the value that nodes have unless they state another. It gives no coordinate or label.
    pub(crate) fn set_node_default(&mut self, attribute: NodeAttribute, value: &str, at: usize) {
        if attribute.is_required {
            requirements::check(self, value, at);
        }
        let values = attribute.column.and_then(|column| self.nodes.table.get_mut(column));
        if let Some((_, values)) = values.filter(|_| !value.trim().is_empty()) {
            values.set(None, value.trim(), at);
        }
    }

    /// Takes the type that the file states for a node attribute, or for one of its values.
    pub(crate) fn type_node_attribute(&mut self, attribute: NodeAttribute, kind: ValueKind) {
        if let Some((_, values)) = attribute.column.and_then(|it| self.nodes.table.get_mut(it)) {
            values.declare(kind);
        }
    }

    /// Sets an attribute of a node. A blank is no value.
    pub fn set_node(&mut self, node: NodeId, attribute: NodeAttribute, value: &str, at: usize) {
        if attribute.is_required {
            requirements::check(self, value, at);
        }
        self.nodes.set(node, attribute, value, at, &self.input);
    }

    /// Adds a link record between nodes of this draft, and returns its number.
    #[inline]
    pub fn link(
        &mut self,
        [source, target]: [NodeId; 2],
        direction: Direction,
        at: usize,
    ) -> Result<usize, ReadError> {
        let record = self.ends.len();
        let limits = &self.input.options.limits;
        limits.check_links(record as u64 + 1).map_err(|error| self.input.locate(at, error))?;
        self.ends.push([source, target]);
        self.directions.push(direction);
        self.offsets.push(at as u32);
        Ok(record)
    }

    /// The link attribute of this name. The name decides what it means: `cost`, `existing`, ….
    pub fn attribute(&mut self, name: &str) -> LinkAttribute {
        self.attributes.named(name)
    }

    /// Sets an attribute of a link record. A blank is no value.
    #[inline]
    pub fn set(&mut self, record: usize, attribute: LinkAttribute, value: &str, at: usize) {
        match self.directions.get(record) {
            Some(Direction::Proposed) => self.attributes.set_proposed(attribute, record, value, at),
            Some(_) => self.attributes.set(attribute, Some(record), value, at),
            None => {}
        }
    }

    /// Sets the connectivity that the file asks for.
    pub fn set_k(&mut self, value: &str, at: usize) {
        let Ok(earlier) = self.k else { return };
        let k = number::plain(value.trim())
            .filter(|k| k.fract() == 0.0 && (1.0..=f64::from(MAX_K)).contains(k))
            .map(|k| k as u32);
        let cause = match (k, earlier) {
            (Some(k), Some(earlier)) if k != earlier => {
                format!("k is {k} here, but it is {earlier} earlier in the file")
            }
            (Some(_), _) => return self.k = Ok(k),
            (None, _) => {
                format!("k is {}, but it must be a whole number from 1 to {MAX_K}", quote(value))
            }
        };
        self.k = Err(self.input.error(at, cause).remedy("correct the value, or give -k"));
    }

    /// Tells the user something that did not stop the reading.
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// Call this on meeting a link that an earlier run proposed. Such a link is an annotation, and
    /// is skipped unless the file is being read back. Then it is a record with
    /// [`Direction::Proposed`], whose price is the attribute `kecss_price`.
    pub fn wants_proposed_link(&mut self) -> bool {
        self.ignored_proposals += usize::from(self.stated.is_none());
        self.stated.is_some()
    }

    /// Reports an annotation of the whole design, as [`Marks::values`](crate::formats::Marks::values) gave
    /// it. Those of a link are its attributes `kecss_selected` and `kecss_copies`.
    pub fn state(&mut self, name: &str, value: &str, at: usize) -> Result<(), ReadError> {
        let Some(stated) = &mut self.stated else { return Ok(()) };
        stated.set(name, value.trim()).map_err(|error| self.input.locate(at, error))
    }

    /// Declares the file a table, before any attribute: its numbers may be local ones, and a column
    /// of numbers that nothing explains is not ignored.
    pub(crate) fn expect_table(&mut self, decimal_hint: Option<Decimal>) {
        (self.is_table, self.decimal_hint) = (true, decimal_hint);
        self.attributes.has_local_numbers = true;
    }

    /// Keeps the values of all attributes, and not only those that the options need. Call it first.
    pub(crate) fn keep_attributes(&mut self) {
        (self.attributes.table.keeps_all, self.nodes.table.keeps_all) = (true, true);
    }

    /// Declares `count` nodes numbered from `first`, where the links so far hold those numbers.
    pub(crate) fn number_nodes(&mut self, first: u32, count: u32) {
        self.nodes.ids = Ids::Numbered { first, count };
        self.ends.iter_mut().flatten().for_each(|end| end.0 -= first);
    }

    /// Whether a record is a link of the file itself between two different nodes.
    pub(crate) fn is_own_link(&self, record: usize) -> bool {
        let [source, target] = self.ends[record];
        source != target && self.directions[record] != Direction::Proposed
    }

    pub(crate) fn has_own_links(&self) -> bool {
        (0..self.ends.len()).any(|record| self.is_own_link(record))
    }

    /// The error for an option that names an attribute which the links do not have.
    pub(crate) fn lacks_attribute(&self, name: &str) -> ReadError {
        let known = list(self.attributes.names()).unwrap_or_else(|| "none".to_owned());
        ReadError::new(format!("the links have no attribute {} (they have {known})", quote(name)))
    }

    pub(crate) fn error_at_record(&self, record: usize, cause: impl Into<String>) -> ReadError {
        self.input.error(self.offsets[record] as usize, cause)
    }

    /// A record by its ends, for a message.
    pub(crate) fn describe(&self, record: usize) -> String {
        let [source, target] = self.ends[record].map(|end| quote(&self.nodes.ids.get(end)));
        format!("{source} – {target}")
    }
}
