//! Cuts of edges and nodes together, between members that each need some connectivity.
//!
//! It is the sweep of [`super::light_cuts`], and as fast. Where nodes can fail, each is split into an
//! entry and an exit with one unit between them, and a member sends a unit to each of several earlier
//! ones. The first few members have too few before them, and are tried pair by pair (Even).

use super::{Flow, WeightedEdge};

/// A node, and the connectivity that it needs with every member before it.
pub type Member = (u32, u32);

/// A cut that separates a member from an earlier one, and weighs less than the member needs. Each
/// failed node weighs 1.
pub struct MixedCut {
    /// The member, which is inside.
    pub member: Member,
    /// The earlier member, which is outside and has not failed.
    pub other: u32,
    /// The nodes inside, in no order.
    pub side: Vec<u32>,
    /// The failed nodes, in no order.
    pub failed: Vec<u32>,
}

/// A graph, ready for sweeps.
pub struct MixedCuts {
    flow: Flow,
    /// What is added to a node's number for its exit; 0 where no node can fail.
    exits: u32,
}

impl MixedCuts {
    /// Only edges fail.
    pub fn of_edges(nodes: usize, edges: impl Iterator<Item = WeightedEdge> + Clone) -> Self {
        Self { flow: Flow::new(nodes, edges), exits: 0 }
    }

    /// The nodes that `can_fail` marks fail too.
    pub fn of_nodes(can_fail: &[bool], edges: impl Iterator<Item = WeightedEdge> + Clone) -> Self {
        let exits = can_fail.len() as u32;
        let unit = |fails: bool| if fails { 1.0 } else { f64::from(u32::MAX) };
        let within = (0..).zip(can_fail).map(|(node, &fails)| (node, node + exits, unit(fails)));
        let between = edges.flat_map(|(u, v, w)| [(u + exits, v, w), (v + exits, u, w)]);
        Self { flow: Flow::directed(2 * can_fail.len(), within.chain(between)), exits }
    }

    /// Reports cuts that are too light; none only if there is none. The needs must not ascend.
    pub fn sweep(&mut self, members: &[Member], mut report: impl FnMut(MixedCut)) {
        let is_early = |place: usize| self.exits > 0 && place < members[place].1 as usize;
        let first = (1..members.len()).find(|&place| !is_early(place)).unwrap_or(members.len());
        for place in 1..first {
            let found = (0..place).find_map(|earlier| {
                let start = self.flow.checkpoint();
                self.flow.add_sink(members[earlier].0);
                let cut = self.push(members[place], &members[earlier..=earlier]);
                self.flow.roll_back(start);
                cut
            });
            found.into_iter().for_each(&mut report);
        }
        let start = self.flow.checkpoint();
        for (place, &member) in members.iter().enumerate() {
            if place >= first {
                self.push(member, &members[..place]).into_iter().for_each(&mut report);
            }
            self.flow.add_sink(member.0 + self.exits);
        }
        self.flow.roll_back(start);
    }

    fn push(&mut self, member: Member, earlier: &[Member]) -> Option<MixedCut> {
        self.flow.shortfall(&[member.0 + self.exits], member.1.into())?;
        let (flow, exits) = (&self.flow, self.exits);
        let side = flow.side().iter().filter_map(|node| node.checked_sub(exits)).collect();
        let is_failed = |&&node: &&u32| node < exits && !flow.is_inside(node + exits);
        let failed = flow.side().iter().filter(is_failed).copied().collect();
        let other = earlier.iter().map(|other| other.0).find(|&node| !flow.is_inside(node));
        Some(MixedCut { member, other: other.unwrap_or(earlier[0].0), side, failed })
    }
}
