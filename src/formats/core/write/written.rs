//! An annotated file, read back.

use super::marks;
use crate::formats::core::error::quote;
use crate::formats::core::read::assemble::{Content, NO_LINK};
use crate::formats::core::read::attributes::Role;
use crate::formats::core::read::number;
use crate::formats::{Design, Draft, ReadError};
use crate::network::Selection;
use crate::options::Mode;

/// The remedy for annotations that are damaged.
pub(crate) const ANNOTATE_AGAIN: &str = "solve the network again";

/// A network with what its annotations claim. Nothing here has been checked against the network.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Written {
    /// The network, with the proposed links that the file holds. A file of selected links only
    /// gives just those, and in CSV just the nodes that they touch.
    pub design: Design,
    /// The copies marked on each link. A link without marks has none.
    pub selection: Selection,
    /// The values of the design as a whole.
    pub stated: Stated,
}

/// The annotations of a design as a whole. CSV holds only the connectivity, and only if it has a
/// link; the file of a network that was not solved holds none.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Stated {
    /// `kecss_connectivity`.
    pub connectivity: Option<u64>,
    /// `kecss_cost`.
    pub cost: Option<f64>,
    /// `kecss_lower_bound`.
    pub lower_bound: Option<f64>,
    /// `kecss_mode`.
    pub mode: Option<Mode>,
    /// `kecss_k`.
    pub k: Option<u32>,
}

impl Stated {
    pub(crate) fn set(&mut self, name: &str, text: &str) -> Result<(), ReadError> {
        /// Whether `new` is valid and agrees with any earlier value.
        fn agrees<T: Copy + PartialEq>(field: &mut Option<T>, new: Option<T>) -> bool {
            new.is_some_and(|new| *field.get_or_insert(new) == new)
        }
        let valid = match name {
            marks::CONNECTIVITY => agrees(&mut self.connectivity, text.parse().ok()),
            marks::COST => agrees(&mut self.cost, number::plain(text)),
            marks::LOWER_BOUND => agrees(&mut self.lower_bound, number::plain(text)),
            marks::MODE => agrees(&mut self.mode, serde_json::from_value(text.into()).ok()),
            marks::K => agrees(&mut self.k, text.parse().ok()),
            _ => true,
        };
        let cause = || {
            format!(
                "{name} is {}, which is not valid or contradicts the rest of the file",
                quote(text)
            )
        };
        if valid { Ok(()) } else { Err(ReadError::new(cause()).remedy(ANNOTATE_AGAIN)) }
    }
}

/// The copies marked on each record.
pub(crate) fn marked_copies(draft: &mut Draft<'_>) -> Result<Vec<u32>, ReadError> {
    let records = draft.ends.len();
    let mut take = |role| draft.attributes.column(role).take(records, None, &draft.input);
    let (selected, copies) = (take(Role::Selected)?.values, take(Role::Copies)?.values);
    let check = |record: usize| {
        let count = if copies[record].is_nan() { 0.0 } else { copies[record] };
        let [source, target] = draft.ends[record];
        let cause = if f64::from(count as u32) != count {
            format!("{} is not a whole number", marks::COPIES)
        } else if (selected[record] == 1.0) != (count > 0.0) {
            format!("{} and {} contradict each other", marks::SELECTED, marks::COPIES)
        } else if source == target && count > 0.0 {
            "a link from a node to itself is marked as selected".to_owned()
        } else {
            return Ok(count as u32);
        };
        Err(draft.error_at_record(record, cause).remedy(ANNOTATE_AGAIN))
    };
    (0..records).map(check).collect()
}

/// The selection that the records' `copies` amount to. It leaves `content` with the file's own
/// records only, as a plain reading has them.
pub(crate) fn selection(content: &mut Content, copies: &[u32]) -> Result<Selection, ReadError> {
    let mut by_link = vec![None; content.network.link_count()];
    for (&link, &count) in content.links.iter().zip(copies).filter(|(link, _)| **link != NO_LINK) {
        if *by_link[link as usize].get_or_insert(count) != count {
            let link = content.network.links()[link as usize];
            let [a, b] = [link.source, link.target].map(|end| quote(&content.nodes.ids.get(end)));
            let cause = format!("the two directions of the link {a} – {b} are marked differently");
            return Err(ReadError::new(cause).remedy(ANNOTATE_AGAIN));
        }
    }
    content.links.retain(|&link| link == NO_LINK || (link as usize) < content.own_links);
    Ok(Selection::new(by_link.into_iter().map(Option::unwrap_or_default).collect()))
}
