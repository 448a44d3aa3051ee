//! What is written into a file.

use std::borrow::Cow;

use crate::formats::Design;
use crate::formats::core::read::number::Shortest;
use crate::network::{LinkId, Selection};
use crate::options::Mode;
use crate::outcome::Solution;

pub(crate) const SELECTED: &str = "kecss_selected";
pub(crate) const COPIES: &str = "kecss_copies";
pub(crate) const NEW: &str = "kecss_new";
pub(crate) const PRICE: &str = "kecss_price";
pub(crate) const CONNECTIVITY: &str = "kecss_connectivity";
pub(crate) const COST: &str = "kecss_cost";
pub(crate) const LOWER_BOUND: &str = "kecss_lower_bound";
pub(crate) const MODE: &str = "kecss_mode";
pub(crate) const K: &str = "kecss_k";

/// The names of the values of a design as a whole.
pub(crate) const VALUES: [&str; 5] = [CONNECTIVITY, COST, LOWER_BOUND, MODE, K];

/// The names that belong to annotations. Any other name is the user's, whatever its prefix.
pub(crate) const NAMES: [&str; 9] =
    [SELECTED, COPIES, NEW, PRICE, CONNECTIVITY, COST, LOWER_BOUND, MODE, K];

/// A solution to write into the file of its network.
#[derive(Debug, Clone, Copy)]
pub struct Annotation<'a> {
    pub(crate) solution: &'a Solution,
    mode: Mode,
    selected_only: bool,
}

impl<'a> Annotation<'a> {
    /// Marks every link of the file with what `solution`, found in `mode`, does with it.
    pub fn new(solution: &'a Solution, mode: Mode) -> Self {
        Self { solution, mode, selected_only: false }
    }

    /// Leaves the links that are not selected out of the file.
    #[must_use]
    pub fn selected_only(self, selected_only: bool) -> Self {
        Self { selected_only, ..self }
    }
}

/// An [`Annotation`] in terms of the file's records, as a [`Format`](crate::formats::Format) gets it.
#[derive(Debug, Clone, Copy)]
pub struct Marks<'a> {
    pub(crate) design: &'a Design,
    pub(crate) annotation: Annotation<'a>,
}

/// A proposed link, which the file does not have yet.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NewLink<'a> {
    /// The id of one end.
    pub source: Cow<'a, str>,
    /// The id of the other end.
    pub target: Cow<'a, str>,
    /// The price of one copy.
    pub price: f64,
    /// The copies selected.
    pub copies: u32,
}

impl<'a> Marks<'a> {
    /// The copies selected of a record's link. Two records that were merged get the same answer.
    pub fn copies(&self, record: usize) -> u32 {
        self.design.link_of(record).map_or(0, |link| self.selection().copies(link))
    }

    /// Whether a link with so many copies belongs in the file.
    pub fn keeps(&self, copies: u32) -> bool {
        copies > 0 || !self.annotation.selected_only
    }

    /// The proposed links that belong in the file.
    pub fn new_links(&self) -> impl Iterator<Item = NewLink<'a>> + use<'a> {
        self.links_from(self.design.own_links())
    }

    /// The values of the design as a whole, as names and text: `kecss_connectivity`, `kecss_cost`,
    /// `kecss_lower_bound`, `kecss_mode` and `kecss_k`.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let Annotation { solution, mode, .. } = self.annotation;
        [
            (CONNECTIVITY, solution.connectivity.to_string()),
            (COST, Shortest(solution.cost).to_string()),
            (LOWER_BOUND, Shortest(solution.lower_bound).to_string()),
            (MODE, mode.to_string()),
            (K, solution.k.to_string()),
        ]
        .into_iter()
    }

    pub(crate) fn connectivity(&self) -> u64 {
        self.annotation.solution.connectivity
    }

    /// The network's links from number `first` on, as far as they belong in the file.
    pub(crate) fn links_from(&self, first: usize) -> impl Iterator<Item = NewLink<'a>> + use<'a> {
        let marks = *self;
        let links = (first as u32..).zip(&marks.design.network().links()[first..]);
        links.filter_map(move |(id, link)| {
            let copies = marks.selection().copies(LinkId(id));
            (marks.keeps(copies) && !marks.design.is_only_named(LinkId(id), copies)).then(|| {
                NewLink {
                    source: marks.design.node_id(link.source),
                    target: marks.design.node_id(link.target),
                    price: link.cost,
                    copies,
                }
            })
        })
    }

    fn selection(&self) -> &'a Selection {
        &self.annotation.solution.selection
    }
}
