//! What fails in a network or a design, and how likely that is. Nothing here needs an LP.

mod availability;
mod detour;
mod exposure;
mod graph;
mod groups;
#[cfg(test)]
mod tests;

pub use availability::{Interval, probability_disconnected};
pub use detour::{Detour, longest_detour};
pub use exposure::{Element, SingleFailure, single_failures};

use crate::network::{Network, Selection};

/// The network as it is: its built links if it has any, and otherwise all its links.
pub fn as_built(network: &Network) -> Selection {
    let links = network.links().iter();
    let has_built = links.clone().any(|link| link.existing);
    Selection::new(links.map(|it| u32::from(!it.is_loop() && it.existing == has_built)).collect())
}
