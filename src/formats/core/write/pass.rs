//! The driver of every writer: what becomes of each link of the file, and what is added to it.
//!
//! A format only finds its records and spells the changes. It asks [`Pass::record`] about each
//! link that it meets, and then writes [`Marks::proposals`].

use std::mem::swap;

use crate::formats::core::read::cost::Origin;
use crate::formats::{Marks, NewLink, Output, Reciprocal};

/// What becomes of a link of the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    /// An earlier run proposed it, or it is not selected and only selected links are written.
    Removed,
    /// It loses its old marks, and is marked with these copies if there is a solution.
    Kept(Option<u32>),
}

/// One pass over the links of a file, in the order in which they were read.
pub(crate) struct Pass<'a> {
    marks: Option<&'a Marks<'a>>,
    /// The number of the file's own links so far.
    pub records: usize,
}

impl<'a> Pass<'a> {
    pub fn new(marks: Option<&'a Marks<'a>>) -> Self {
        Self { marks, records: 0 }
    }

    /// Decides on the next link. `is_proposed` says that an earlier run added it.
    pub fn record(&mut self, is_proposed: bool) -> Fate {
        if is_proposed {
            return Fate::Removed;
        }
        self.records += 1;
        match self.marks.map(|marks| (marks, marks.copies(self.records - 1))) {
            Some((marks, copies)) if !marks.keeps(copies) => Fate::Removed,
            marked => Fate::Kept(marked.map(|(_, copies)| copies)),
        }
    }
}

impl<'a> Marks<'a> {
    /// The records of the proposed links. In a `directed` file each link is two opposite arcs,
    /// unless every arc was read as a link of its own.
    pub(crate) fn proposals(&self, directed: bool) -> impl Iterator<Item = NewLink<'a>> + use<'a> {
        let both_ways = directed && self.design.options.reciprocal != Reciprocal::Keep;
        self.new_links().flat_map(move |link| {
            let mut back = both_ways.then(|| link.clone());
            back.iter_mut().for_each(|back| swap(&mut back.source, &mut back.target));
            [link].into_iter().chain(back)
        })
    }

    pub(crate) fn has_proposals(&self) -> bool {
        self.new_links().next().is_some()
    }

    /// Whether the file's own records are directions of links, for a format that does not say.
    pub(crate) fn lists_directions(&self) -> bool {
        self.design.content.lists_directions
    }

    /// The attribute that holds the file's costs, and so the price of a proposed link.
    pub(crate) fn cost_attribute(&self) -> Option<&'a str> {
        match &self.design.content.origin {
            Origin::Attribute(name) => Some(name),
            _ => None,
        }
    }

    /// Writes the values of the design as a whole, each as a line that starts with `comment`.
    pub(crate) fn write_notes(&self, comment: &str, output: &mut Output<'_>) {
        for (name, value) in self.values() {
            output.start_line();
            write!(output, "{comment} {} {value}", name.trim_start_matches("kecss_"));
        }
    }
}
