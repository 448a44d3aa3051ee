//! How many copies of each link a design uses.

use super::{Link, LinkId, Network, sum, tidy};

/// The number of copies of each link of one network. An existing link's built copy counts.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Selection {
    copies: Vec<u32>,
}

impl Selection {
    /// A selection with `copies[i]` copies of link `i`.
    pub fn new(copies: Vec<u32>) -> Self {
        Self { copies }
    }

    /// So many copies of every link but the self-loops.
    pub(crate) fn full(network: &Network, copies: u32) -> Self {
        Self::new(
            network.links().iter().map(|link| if link.is_loop() { 0 } else { copies }).collect(),
        )
    }

    /// The copies of one link; 0 if it is not selected.
    pub fn copies(&self, link: LinkId) -> u32 {
        self.copies.get(link.index()).copied().unwrap_or(0)
    }

    /// The selected links with their copies, in the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = (LinkId, u32)> + '_ {
        (0..).map(LinkId).zip(self.copies.iter().copied()).filter(|&(_, copies)| copies > 0)
    }

    /// What must be bought: every copy but the built one of each existing link.
    pub fn cost(&self, network: &Network) -> f64 {
        let bought =
            |(link, copies): (&Link, u32)| link.cost * f64::from(copies - u32::from(link.existing));
        tidy(sum(self.links(network).map(bought)), 15)
    }

    /// The selected links of `network` themselves, with their copies.
    pub(crate) fn links<'a>(
        &'a self,
        network: &'a Network,
    ) -> impl Iterator<Item = (&'a Link, u32)> + Clone + 'a {
        network.links().iter().zip(self.copies.iter().copied()).filter(|&(_, copies)| copies > 0)
    }
}
