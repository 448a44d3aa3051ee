//! The routes, nodes and groups whose failure alone disconnects required nodes.

use std::cmp::Reverse;

use super::graph::Topology;
use super::groups;
use crate::network::{GroupId, Network, NodeId, Selection};

/// Something that fails as a whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Element {
    /// All links and copies between two nodes. The lower id comes first.
    Route([NodeId; 2]),
    /// A node, with its links.
    Node(NodeId),
    /// The links and nodes of a shared-risk group.
    Group(GroupId),
}

/// A failure that alone disconnects required nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SingleFailure {
    /// What fails.
    pub element: Element,
    /// The required nodes that are left outside the largest remaining part. Nodes that fail
    /// themselves do not count, nor do those that were disconnected before.
    pub cut_off: u64,
}

/// Every route, node and shared-risk group whose failure alone disconnects required nodes of a
/// selection, worst first. A node is required unless its requirement is 0 and no pair names it.
///
/// Routes and nodes take linear time. Groups take O(s log² s), where s counts the links that each
/// group takes out.
///
/// ```
/// use kecss_batch::audit::{Element, as_built, single_failures};
/// use kecss_batch::{Network, NodeId};
///
/// // Two triangles that share node 2.
/// let links = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)];
/// let network = Network::from_edges(5, links.map(|(u, v)| (u, v, 1.0)))?;
/// let failures = single_failures(&network, &as_built(&network));
/// assert_eq!(failures.len(), 1);
/// assert_eq!((failures[0].element, failures[0].cut_off), (Element::Node(NodeId::new(2)), 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn single_failures(network: &Network, selection: &Selection) -> Vec<SingleFailure> {
    let topology = Topology::new(network, selection);
    let mut failures = Vec::new();
    let mut add = |element, cut_off: u32| {
        failures
            .extend((cut_off > 0).then_some(SingleFailure { element, cut_off: cut_off.into() }));
    };
    // For each node, the required nodes in the subtrees that hang on it: in all, and in the largest.
    let mut hanging = vec![(0, 0); topology.nodes.len()];
    for (place, node) in topology.nodes.iter().enumerate().rev() {
        let all = topology.required_around(node);
        let (left, (sum, largest)) = (all - u32::from(node.is_required), hanging[place]);
        add(Element::Node(node.id), left - u32::max(largest, left - sum));
        if node.hangs_on_parent() {
            let (sum, largest) = &mut hanging[node.parent as usize];
            (*sum, *largest) = (*sum + node.below, node.below.max(*largest));
        }
        if node.hangs_on_route() {
            let other = topology.node(node.parent).id;
            let route = Element::Route([node.id.min(other), node.id.max(other)]);
            add(route, node.below.min(all - node.below));
        }
    }
    for (group, cut_off) in (0..).zip(groups::cut_off(network, &topology)) {
        add(Element::Group(GroupId::new(group)), cut_off);
    }
    failures.sort_unstable_by_key(|failure| (Reverse(failure.cut_off), failure.element));
    failures
}
