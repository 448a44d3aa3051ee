//! What a network says about its own protection: requirements and shared-risk groups.

use super::{LinkId, Network, NetworkError, NodeId};
use crate::options::MAX_K;

/// A shared-risk group, numbered from 0 in the order of creation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupId(pub(crate) u32);

impl GroupId {
    /// The group with this number.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The group's number.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// Links and nodes that fail together, such as the cables in one duct.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RiskGroup {
    /// The links, in ascending order. All copies of a link fail with it.
    pub links: Vec<LinkId>,
    /// The nodes, in ascending order.
    pub nodes: Vec<NodeId>,
}

/// The side tables of a network. All are empty unless they are used.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Risks {
    requirements: Vec<Option<u32>>,
    pairs: Vec<([NodeId; 2], u32)>,
    groups: Vec<RiskGroup>,
}

impl Network {
    /// Sets a node's requirement: 0 if it is optional, 1 if it must be connected, 2 if it must
    /// survive one failure, and so on. Any other node has the k of the options.
    ///
    /// A pair of nodes requires the lower of their two requirements.
    pub fn require(&mut self, node: NodeId, requirement: u32) -> Result<(), NetworkError> {
        self.check_demand(&[node], requirement)?;
        self.risks.requirements.resize(self.nodes, None);
        self.risks.requirements[node.index()] = Some(requirement);
        Ok(())
    }

    /// Raises the requirement of one pair of nodes.
    pub fn require_pair(
        &mut self,
        source: NodeId,
        target: NodeId,
        requirement: u32,
    ) -> Result<(), NetworkError> {
        self.check_demand(&[source, target], requirement)?;
        if source != target {
            self.risks.pairs.push(([source, target], requirement));
        }
        Ok(())
    }

    /// Adds a shared-risk group. It counts only where the options let groups fail.
    pub fn add_risk_group(
        &mut self,
        links: impl IntoIterator<Item = LinkId>,
        nodes: impl IntoIterator<Item = NodeId>,
    ) -> Result<GroupId, NetworkError> {
        let group = RiskGroup { links: ascending(links), nodes: ascending(nodes) };
        self.check_demand(&group.nodes, 0)?;
        if let Some(link) = group.links.last().filter(|link| link.index() >= self.links.len()) {
            return Err(NetworkError::UnknownLink(link.index()));
        }
        self.risks.groups.push(group);
        Ok(GroupId(self.risks.groups.len() as u32 - 1))
    }

    fn check_demand(&self, nodes: &[NodeId], requirement: u32) -> Result<(), NetworkError> {
        match nodes.iter().find(|node| node.index() >= self.nodes) {
            Some(node) => Err(NetworkError::UnknownNode(node.index())),
            None if requirement > MAX_K => Err(NetworkError::BadRequirement(requirement)),
            None => Ok(()),
        }
    }

    /// A node's own requirement, if it has one.
    pub fn requirement(&self, node: NodeId) -> Option<u32> {
        self.risks.requirements.get(node.index()).copied().flatten()
    }

    /// The pairs whose requirement is raised, each with that requirement.
    pub fn required_pairs(&self) -> &[([NodeId; 2], u32)] {
        &self.risks.pairs
    }

    /// Whether any node or pair has a requirement of its own.
    pub fn has_requirements(&self) -> bool {
        !(self.risks.requirements.is_empty() && self.risks.pairs.is_empty())
    }

    /// The shared-risk groups, in the order of their ids.
    pub fn risk_groups(&self) -> &[RiskGroup] {
        &self.risks.groups
    }
}

fn ascending<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
