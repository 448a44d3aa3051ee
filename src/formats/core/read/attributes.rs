//! The attributes of links: which of them matter, and their values.

use indexmap::IndexMap;

use super::column::{Column, Content};
use super::number;
use crate::formats::core::bytes::text::{is_one_of, trim};
use crate::formats::core::write::marks;
use crate::formats::{Cost, Existing, ReadOptions};

/// The attributes that give costs, best first.
pub(crate) const COST_NAMES: [&str; 5] = ["cost", "weight", "length", "distance", "dist"];

/// The name of the costs that a line gives by their place alone.
pub(crate) const POSITIONAL: &str = "column";

/// The attribute that marks built links, unless `--existing` names another.
pub(crate) const EXISTING: &str = "existing";

/// A link attribute of one [`Draft`](crate::formats::Draft).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LinkAttribute(usize);

/// The columns that are kept, whatever the number of attributes. Those before `POSITIONAL` hold
/// the attributes of `COST_NAMES`, or the one of `--cost` as spelled and in another letter case.
pub(crate) mod slot {
    pub const POSITIONAL: usize = super::COST_NAMES.len();
    pub const EXISTING: usize = POSITIONAL + 1;
    pub const SELECTED: usize = POSITIONAL + 2;
    pub const COPIES: usize = POSITIONAL + 3;
    pub const PRICE: usize = POSITIONAL + 4;
    pub const COUNT: usize = POSITIONAL + 5;
}

#[derive(Debug)]
struct Attribute {
    slot: Option<usize>,
    numbers: usize,
    others: usize,
}

#[derive(Debug)]
pub(crate) struct Attributes<'a> {
    options: &'a ReadOptions,
    annotations: bool,
    attributes: IndexMap<Box<str>, Attribute>,
    pub columns: [Column; slot::COUNT],
}

impl<'a> Attributes<'a> {
    /// With `annotations`, the marks of an earlier run are kept too.
    pub fn new(options: &'a ReadOptions, annotations: bool, local_numbers: bool) -> Self {
        let costs = match options.decimal {
            Some(decimal) => Content::CostsWith(decimal),
            None if local_numbers => Content::LocalCosts,
            None => Content::Costs,
        };
        let columns = std::array::from_fn(|slot| {
            Column::new(match slot {
                ..=slot::POSITIONAL => costs,
                slot::EXISTING | slot::SELECTED => Content::Truth,
                _ => Content::Costs,
            })
        });
        Self { options, annotations, attributes: IndexMap::new(), columns }
    }

    pub fn named(&mut self, name: &str) -> LinkAttribute {
        let name = name.trim();
        LinkAttribute(self.attributes.get_index_of(name).unwrap_or_else(|| {
            let attribute = Attribute { slot: self.slot_of(name), numbers: 0, others: 0 };
            self.attributes.insert_full(name.into(), attribute).0
        }))
    }

    /// An attribute that gives costs by its place in the record, unless a named one does.
    pub fn positional(&mut self, name: &str) -> LinkAttribute {
        let attribute = self.named(name);
        if self.options.cost.is_none() {
            self.attributes[attribute.0].slot.get_or_insert(slot::POSITIONAL);
        }
        attribute
    }

    fn slot_of(&self, name: &str) -> Option<usize> {
        let same = |other: &str| name.to_lowercase() == other.to_lowercase();
        match (name, &self.options.existing, &self.options.cost) {
            (marks::SELECTED, ..) if self.annotations => Some(slot::SELECTED),
            (marks::COPIES, ..) if self.annotations => Some(slot::COPIES),
            (marks::PRICE, ..) if self.annotations => Some(slot::PRICE),
            _ if marks::NAMES.contains(&name) => None,
            (_, None, _) if same(EXISTING) => Some(slot::EXISTING),
            (_, Some(Existing::Attribute(wanted)), _) if same(wanted) => Some(slot::EXISTING),
            (_, _, None) => COST_NAMES.iter().position(|known| same(known)),
            (_, _, Some(Cost::Attribute(wanted))) if same(wanted) => {
                Some(usize::from(name != wanted))
            }
            _ => None,
        }
    }

    /// Sets the value of one record, or with `None` the default. A blank is no value.
    #[inline]
    pub fn set(&mut self, attribute: LinkAttribute, record: Option<usize>, text: &str, at: usize) {
        let text = trim(text);
        let Some((name, attribute)) = self.attributes.get_index_mut(attribute.0) else { return };
        if text.is_empty() {
            return;
        }
        let Some(slot) = attribute.slot else {
            let is_number = || number::lenient(text).is_some() || number::is_amount(text);
            if attribute.others <= attribute.numbers + 8 && is_number() {
                attribute.numbers += 1;
            } else {
                attribute.others += 1;
            }
            return;
        };
        let column = &mut self.columns[slot];
        if column.name.is_none() {
            column.name = Some(name.to_string());
        }
        match record {
            Some(record) => column.set(record, text, at),
            None => column.set_default(text, at),
        }
    }

    /// Like `set`, for a number that is already parsed.
    #[inline]
    pub fn set_whole(&mut self, attribute: LinkAttribute, record: usize, value: u32, at: usize) {
        let Some(slot) = self.attributes[attribute.0].slot else { return };
        if !self.columns[slot].append(record, f64::from(value)) {
            self.set(attribute, Some(record), &value.to_string(), at);
        }
    }

    /// Whether the file declares an attribute for this slot, with or without values.
    pub fn declares(&self, slot: usize) -> bool {
        self.attributes.values().any(|attribute| attribute.slot == Some(slot))
    }

    /// Whether `--cost` or `--existing` asks for `name`, and the links have no such attribute so far.
    pub fn lacks(&self, name: &str) -> bool {
        match self.slot_of(name.trim()) {
            Some(0 | 1) => self.options.cost.is_some() && !self.declares(0) && !self.declares(1),
            Some(slot::EXISTING) => {
                self.options.existing.is_some() && !self.declares(slot::EXISTING)
            }
            _ => false,
        }
    }

    /// If `name` shares its column with other spellings, one that no attribute has. Given as
    /// `--cost` it finds them all again, where an exact spelling would find only itself.
    pub fn common_spelling(&self, name: &str) -> Option<String> {
        let slot = self.attributes.get(name)?.slot?;
        self.attributes.values().filter(|attribute| attribute.slot == Some(slot)).nth(1)?;
        let with_capitals = |capitals: usize| {
            let mut bits = std::iter::successors(Some(capitals), |bits| Some(bits >> 1));
            let spell = |letter: char| match letter.is_ascii_alphabetic()
                && bits.next().is_some_and(|bits| bits & 1 == 1)
            {
                true => letter.to_ascii_uppercase(),
                false => letter.to_ascii_lowercase(),
            };
            name.chars().map(spell).collect::<String>()
        };
        // With a capital among its first four letters, it is neither `unit` nor `distance`.
        (1..16).map(with_capitals).find(|it| !self.attributes.contains_key(it.as_str()))
    }

    /// The names of the user's attributes.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.attributes.keys().map(|name| &**name).filter(|name| !marks::NAMES.contains(name))
    }

    /// The attributes that mostly hold numbers, and might be costs under another name.
    pub fn unexplained_numbers(&self) -> impl Iterator<Item = &str> {
        (self.attributes.iter())
            .filter(|(_, attribute)| attribute.numbers > 0 && attribute.numbers >= attribute.others)
            .map(|(name, _)| &**name)
            .filter(|name| !is_bookkeeping(name))
    }
}

/// Whether an attribute of this name numbers or classifies links, and so is no cost.
pub(crate) fn is_bookkeeping(name: &str) -> bool {
    const NAMES: &[&str] = &[
        "",
        "#",
        "id",
        "key",
        "index",
        "no",
        "nr",
        "fid",
        "osmid",
        "name",
        "label",
        "type",
        "directed",
        "existing",
        "unnamed: 0",
    ];
    let lower = name.to_ascii_lowercase();
    is_one_of(name, NAMES)
        || ["_id", " id", "-id"].iter().any(|suffix| lower.ends_with(suffix))
        || marks::NAMES.contains(&name)
}
