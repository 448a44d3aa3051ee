//! The attributes of links: which of them matter, and their values.

use super::column::{Cells, Column};
use super::names::{self, COST_NAMES};
use super::number;
use super::table::{Table, ValueKind, is_same};
use crate::formats::core::bytes::text::trim;
use crate::formats::core::write::marks;
use crate::formats::{Cost, Existing, ReadOptions};

/// The name of the costs that a line gives by their place alone.
pub(crate) const POSITIONAL: &str = "column";

/// The attribute that marks built links, unless `--existing` names another.
pub(crate) const EXISTING: &str = "existing";

/// A column of numbers has a place for every record, so a file gets only so many.
const MAX_MEASURES: usize = 8;

/// A link attribute of one [`Draft`](crate::formats::Draft).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LinkAttribute(usize);

/// What a column of numbers is for. The sources of costs come first, the better before the worse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// The attribute of `--cost`, as spelled.
    Chosen,
    /// The attribute of `--cost`, in another letter case.
    Respelled,
    /// One of `COST_NAMES`.
    Named(usize),
    Positional,
    /// A price or a length by another name: its rank, and its attribute.
    Measure(usize, usize),
    Existing,
    Selected,
    Copies,
    Price,
}

#[derive(Debug)]
pub(crate) struct Attributes<'a> {
    options: &'a ReadOptions,
    annotations: bool,
    /// Whether costs may have a decimal comma and grouped thousands.
    pub has_local_numbers: bool,
    pub table: Table,
    /// For each attribute, its place in `columns`. Spellings of one name share a column.
    places: Vec<Option<usize>>,
    columns: Vec<(Role, Column)>,
    /// The costs that proposed links state beside their price: the role, the record and the value.
    pub proposed_costs: Vec<(Role, usize, Option<f64>)>,
}

impl<'a> Attributes<'a> {
    /// With `annotations`, the marks of an earlier run are kept too.
    pub fn new(options: &'a ReadOptions, annotations: bool) -> Self {
        let (table, places, columns, proposed_costs) = Default::default();
        Self {
            options,
            annotations,
            has_local_numbers: false,
            table,
            places,
            columns,
            proposed_costs,
        }
    }

    pub fn named(&mut self, name: &str) -> LinkAttribute {
        let (name, options) = (name.trim(), self.options);
        let index = self.table.add(name, || options.needs(name) || names::unit_of(name).is_some());
        if index == self.places.len() {
            let place = self.role_of(name).map(|role| self.place(role));
            self.places.push(place);
        }
        LinkAttribute(index)
    }

    /// An attribute that gives costs by its place in the record, unless a named one does.
    pub fn positional(&mut self, name: &str) -> LinkAttribute {
        let attribute = self.named(name);
        let role = self.places[attribute.0].map(|place| self.columns[place].0);
        if self.options.cost.is_none() && matches!(role, None | Some(Role::Measure(..))) {
            self.places[attribute.0] = Some(self.place(Role::Positional));
        }
        attribute
    }

    fn role_of(&self, name: &str) -> Option<Role> {
        let (existing, settled) = (self.options.existing.as_ref(), &self.options.settled);
        match (name, existing, self.options.cost_rule()) {
            (marks::SELECTED, ..) if self.annotations => Some(Role::Selected),
            (marks::COPIES, ..) if self.annotations => Some(Role::Copies),
            (marks::PRICE, ..) if self.annotations => Some(Role::Price),
            _ if marks::NAMES.contains(&name) => None,
            (_, None, _) if is_same(name, EXISTING) => Some(Role::Existing),
            // An attribute may have `=` in its name.
            (_, Some(it @ (Existing::Attribute(_) | Existing::Among { .. })), _)
                if is_same(name, &it.to_string()) =>
            {
                Some(Role::Existing)
            }
            (_, _, None) => {
                let named = COST_NAMES.iter().position(|known| is_same(name, known));
                let has_room = self.columns.len() < COST_NAMES.len() + MAX_MEASURES;
                let measure = || Some(Role::Measure(names::measure(name)?, self.places.len()));
                named.map(Role::Named).or_else(|| measure().filter(|_| has_room))
            }
            (_, _, Some(Cost::Attribute(wanted))) if is_same(name, &wanted) => {
                let is_exact = name == wanted && !settled.cost_in_any_case;
                Some(if is_exact { Role::Chosen } else { Role::Respelled })
            }
            _ => None,
        }
    }

    fn place(&mut self, role: Role) -> usize {
        self.columns.iter().position(|(other, _)| *other == role).unwrap_or_else(|| {
            let content = match (role, self.options.decimal) {
                (Role::Existing | Role::Selected, _) => Cells::Truth,
                (Role::Copies | Role::Price, _) => Cells::Costs,
                (_, Some(decimal)) => Cells::CostsWith(decimal),
                (_, None) if self.has_local_numbers => Cells::LocalCosts,
                (_, None) => Cells::Costs,
            };
            self.columns.push((role, Column::new(content)));
            self.columns.len() - 1
        })
    }

    /// The column of a role. It is empty if the file has no such attribute.
    pub fn column(&mut self, role: Role) -> &mut Column {
        let place = self.place(role);
        &mut self.columns[place].1
    }

    /// The columns that could give costs and are in use, best first.
    pub fn cost_columns(&self) -> Vec<(Role, &Column)> {
        let is_in_use = |(role, column): &&(Role, Column)| match (role, &column.name) {
            (Role::Measure(..), Some(name)) => self.unexplained_numbers().any(|it| it == name),
            (role, name) => *role <= Role::Positional && name.is_some(),
        };
        let mut found: Vec<_> =
            self.columns.iter().filter(is_in_use).map(|(role, column)| (*role, column)).collect();
        found.sort_by_key(|(role, _)| *role);
        found
    }

    /// Sets the value of one record, or with `None` the default. A blank is no value.
    #[inline]
    pub fn set(&mut self, attribute: LinkAttribute, record: Option<usize>, text: &str, at: usize) {
        let text = trim(text);
        let Some((name, values)) = self.table.get_mut(attribute.0) else { return };
        if text.is_empty() {
            return;
        }
        values.set(record, text, at);
        let Some(place) = self.places[attribute.0] else { return values.count(text) };
        let (role, column) = &mut self.columns[place];
        if matches!(role, Role::Measure(..)) {
            values.count(text);
        }
        if column.name.is_none() {
            column.name = Some(name.to_owned());
        }
        match record {
            Some(record) => column.set(record, text, at),
            None => column.set_default(text, at),
        }
    }

    /// Like `set`, for a link that an earlier run proposed. Only its marks count, and a cost that it
    /// states is noted, to be compared with its price.
    pub fn set_proposed(&mut self, attribute: LinkAttribute, record: usize, text: &str, at: usize) {
        let place = self.places.get(attribute.0).copied().flatten();
        match place.map(|place| self.columns[place].0) {
            Some(Role::Selected | Role::Copies | Role::Price) => {
                self.set(attribute, Some(record), text, at);
            }
            Some(role) if role < Role::Existing && !trim(text).is_empty() => {
                self.proposed_costs.push((role, record, number::lenient(trim(text))));
            }
            _ => {}
        }
    }

    /// Like `set`, for a number that is already parsed.
    #[inline]
    pub fn set_whole(&mut self, attribute: LinkAttribute, record: usize, value: u32, at: usize) {
        let is_done = !self.table.keeps_all
            && self.places[attribute.0]
                .is_none_or(|place| self.columns[place].1.append(record, f64::from(value)));
        if !is_done {
            self.set(attribute, Some(record), &value.to_string(), at);
        }
    }

    /// Takes the type that the file states for an attribute, or for one of its values.
    pub fn declare(&mut self, attribute: LinkAttribute, kind: ValueKind) {
        if let Some((_, values)) = self.table.get_mut(attribute.0) {
            values.declare(kind);
        }
    }

    /// How many attributes the file declares for this role, with or without values.
    pub fn spellings(&self, role: Role) -> usize {
        self.places.iter().flatten().filter(|&&place| self.columns[place].0 == role).count()
    }

    /// Whether an option asks for `name`, and the links have no such attribute so far.
    pub fn lacks(&self, name: &str) -> bool {
        match self.role_of(name.trim()) {
            Some(Role::Chosen | Role::Respelled) => {
                self.spellings(Role::Chosen) + self.spellings(Role::Respelled) == 0
            }
            Some(Role::Existing) => {
                self.options.existing.is_some() && self.spellings(Role::Existing) == 0
            }
            _ => {
                matches!(&self.options.existing, Some(Existing::Among { attribute, .. })
                    if is_same(attribute, name.trim()) && self.table.find(attribute).is_none())
            }
        }
    }

    /// The names of the user's attributes.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.table.attributes().map(|(name, _)| name).filter(|name| !marks::NAMES.contains(name))
    }

    /// The attributes that mostly hold numbers, and might be costs under another name.
    pub fn unexplained_numbers(&self) -> impl Iterator<Item = &str> {
        let numeric = self.table.attributes().filter(|(_, values)| values.is_numeric());
        let is_explained = |name| names::is_bookkeeping(name) || self.options.needs(name);
        numeric.map(|(name, _)| name).filter(move |name| !is_explained(name))
    }
}
