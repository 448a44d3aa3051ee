//! The lower bound that multipliers on cut, partition and parity inequalities prove.
//!
//! Each inequality is derived afresh from its statement, as a demand and a whole coefficient for each
//! link, on the copies that a design buys. So whatever a certificate states, every design meets it.

use std::collections::{BTreeMap, HashSet};

use super::certificate::bridge_multipliers;
use super::measure::{self, Given};
use crate::cuts::Loads;
use crate::geometry::Overloads;
use crate::network::{Link, LinkId, Network, NodeId, sum};
use crate::outcome::{Certificate, Inequality, PricedInequality};
use crate::tolerance::SUM_ROUNDING;

const NO_PARTITION: &str = "a partition in the certificate is not valid: its parts must form a tree, must not overlap, \
     and must leave some nodes out";
const NO_HALF: &str = "a parity inequality in the certificate refers to a link or an earlier \
                       inequality that is not valid";
/// Halves of sums can grow without end. Up to this, all arithmetic on them is exact.
const LARGEST: f64 = 1e6;

/// The inequalities, arranged to give the coefficients of one link at a time.
struct Rows<'a> {
    list: &'a [PricedInequality],
    /// The sides of the cuts and the parts of the partitions. Each has a multiplier that covers its
    /// share in the halves too.
    sides: Loads,
    /// For each side, its inequality and the side that is its parent.
    owners: Vec<(usize, Option<usize>)>,
    /// For each inequality, the halves that it is in.
    halves: Vec<Vec<usize>>,
    /// The halves, each with a link whose odd coefficient it rounds down.
    full: HashSet<(usize, LinkId)>,
}

impl<'a> Rows<'a> {
    fn new(network: &Network, list: &'a [PricedInequality]) -> Result<Self, &'static str> {
        let (mut halves, mut full) = (vec![Vec::new(); list.len()], HashSet::new());
        let (mut sides, mut owners) = (Vec::new(), Vec::new());
        // A half's coefficient is at most the sum of those of its sources.
        let mut reach: Vec<f64> = list.iter().map(|it| it.multiplier).collect();
        let mut has = vec![usize::MAX; network.node_count()];
        for (row, it) in list.iter().enumerate().rev() {
            if !(it.multiplier.is_finite() && it.multiplier >= 0.0) {
                return Err("a multiplier in the certificate is negative or not finite");
            }
            match &it.inequality {
                Inequality::Cut(side) => {
                    sides.push((Given::Side(side), reach[row]));
                    owners.push((row, None));
                }
                Inequality::ThinCut(links) => {
                    sides.push((Given::Links(links), reach[row]));
                    owners.push((row, None));
                }
                Inequality::Partition { parts, parents } => {
                    let mut is_new = |node: &NodeId| {
                        has.get_mut(node.index())
                            .is_some_and(|it| std::mem::replace(it, row) != row)
                    };
                    let is_tree = parents.len() + 1 == parts.len()
                        && parents.iter().enumerate().all(|(child, &parent)| parent <= child)
                        && parts.iter().flatten().all(&mut is_new)
                        && parts.iter().map(Vec::len).sum::<usize>() < network.node_count();
                    is_tree.then_some(()).ok_or(NO_PARTITION)?;
                    let first = sides.len();
                    sides.extend(parts.iter().map(|part| (Given::Side(part), reach[row])));
                    owners.push((row, None));
                    owners.extend(parents.iter().map(|parent| (row, Some(first + parent))));
                }
                Inequality::Half { of, full: links } => {
                    let mut is_new = |&link: &LinkId| {
                        link.index() < network.link_count() && full.insert((row, link))
                    };
                    let is_half = of.iter().all(|&at| at < row) && links.iter().all(&mut is_new);
                    is_half.then_some(()).ok_or(NO_HALF)?;
                    for &source in of {
                        halves[source].push(row);
                        reach[source] += reach[row];
                    }
                }
            }
        }
        reach.iter().all(|it| it.is_finite()).then_some(()).ok_or(NO_HALF)?;
        let sides = measure::index(network, sides.iter().copied())?;
        Ok(Self { list, sides, owners, halves, full })
    }

    /// Visits each inequality in which a link has a coefficient. For a half it also tells whether
    /// that was rounded down.
    fn for_each(&self, id: LinkId, link: &Link, visit: impl FnMut(usize, f64, bool)) {
        let mut sides = Vec::new();
        self.sides.for_each_parting(link.source.0, link.target.0, |side| sides.push(side as u32));
        self.for_each_leaving(Some(id), &sides, visit);
    }

    /// The load of a link that leaves these sides, and that no half rounds down.
    fn load(&self, sides: &[u32]) -> f64 {
        let mut load = 0.0;
        self.for_each_leaving(None, sides, |row, value, _| {
            load += self.list[row].multiplier * value;
        });
        load
    }

    /// Like [`Self::for_each`], for a link that leaves these sides.
    fn for_each_leaving(
        &self,
        id: Option<LinkId>,
        sides: &[u32],
        mut visit: impl FnMut(usize, f64, bool),
    ) {
        let mut sums = BTreeMap::<usize, f64>::new();
        let mut last = None;
        for side in sides.iter().map(|&side| side as usize) {
            // A link between a part and its parent counts once, and between other parts twice.
            let (row, parent) = self.owners[side];
            *sums.entry(row).or_default() += f64::from(parent.is_none() || parent != last);
            last = Some(side);
        }
        while let Some((row, sum)) = sums.pop_first() {
            let is_half = matches!(self.list[row].inequality, Inequality::Half { .. });
            let is_down =
                is_half && sum % 2.0 == 1.0 && id.is_some_and(|id| self.full.contains(&(row, id)));
            let value = if is_half { (sum / 2.0).ceil() - f64::from(is_down) } else { sum };
            visit(row, value, is_down);
            self.halves[row].iter().for_each(|&half| *sums.entry(half).or_default() += value);
        }
    }
}

/// The bound of the certificate's `inequalities` and `bridges` on every design of connectivity `k`
/// with at most `capacity` copies of a link, and by how much rounding can have moved it.
///
/// It is the sum of [`super::certificate::bound`], with these demands:
/// - a cut: k;
/// - a tree of p parts, with all other nodes as one more: (p + 1)·⌈k/2⌉, less 1 for odd k;
/// - a half: half of the demands of its sources, less the room of each link that it rounds down,
///   rounded up.
pub fn bound_of_inequalities(
    network: &Network,
    capacity: f64,
    k: u32,
    certificate: &Certificate,
) -> Result<(f64, f64), &'static str> {
    let list = &certificate.inequalities;
    let (rows, bridges) = (Rows::new(network, list)?, bridge_multipliers(network, certificate)?);
    let rounded_down: HashSet<LinkId> = rows.full.iter().map(|it| it.1).collect();
    let (mut met, mut owed, mut largest) = (vec![0.0; list.len()], Vec::new(), 0.0_f64);
    for (id, link) in (0..).map(LinkId).zip(network.links()) {
        let mut load = bridges.get(&id.index()).copied().unwrap_or(0.0);
        let may_pay = load + rows.sides.at_most(link.source.0, link.target.0) > link.cost;
        if !(may_pay || link.existing || rounded_down.contains(&id)) {
            continue;
        }
        let built = f64::from(link.existing);
        let room = (capacity - built).max(0.0);
        owed.push(built * load);
        rows.for_each(id, link, |row, value, is_down| {
            met[row] += match list[row].inequality {
                Inequality::Half { .. } => room * f64::from(is_down),
                _ => built * value,
            };
            load += list[row].multiplier * value;
            largest = largest.max(value);
        });
        owed.push(room * (load - link.cost).max(0.0));
    }
    let mut demands: Vec<f64> = Vec::with_capacity(list.len());
    for (row, met) in list.iter().zip(met) {
        demands.push(match &row.inequality {
            Inequality::Cut(_) | Inequality::ThinCut(_) => f64::from(k) - met,
            Inequality::Partition { parts, .. } => {
                (parts.len() + 1) as f64 * f64::from(k.div_ceil(2)) - f64::from(k % 2) - met
            }
            Inequality::Half { of, .. } => {
                let size: f64 = of.iter().map(|&at| demands[at].abs()).sum();
                largest = largest.max(size / LARGEST);
                ((of.iter().map(|&at| demands[at]).sum::<f64>() - met) / 2.0).ceil()
            }
        });
    }
    if largest > LARGEST {
        return Err(
            "a parity inequality in the certificate has numbers that are too large to check",
        );
    }
    let on_bridges = bridges.values().map(|multiplier| multiplier * f64::from(k));
    let earned = list.iter().zip(&demands).map(|(row, demand)| row.multiplier * demand);
    if let Some(unlisted) = network.unlisted() {
        let (load, most) = (|sides: &[u32]| rows.load(sides), sum(earned.clone()));
        let overloads = Overloads::new(&unlisted.sites, &rows.sides).with_load(&load);
        owed.push(capacity * network.unlisted_overload(&overloads, most));
    }
    let (earned, owed) = (earned.chain(on_bridges), sum(owed));
    let error = SUM_ROUNDING * (sum(earned.clone().map(f64::abs)) + owed);
    let bound = sum(earned) - owed;
    if (bound + error).is_finite() { Ok((bound, error)) } else { Err(NO_HALF) }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    const NODES: u32 = 5;
    const LINKS: u32 = 8;

    fn any_inequality(rng: &mut Rng, earlier: usize) -> Inequality {
        let count = rng.usize(1..5);
        let mut parts = vec![Vec::new(); count + 1];
        (0..NODES).for_each(|node| parts[rng.usize(..=count)].push(NodeId(node)));
        parts.truncate(count);
        match rng.u32(..3) {
            0 => Inequality::Cut(parts.swap_remove(0)),
            1 => {
                let parents = (1..count).map(|part| rng.usize(..=part)).collect();
                Inequality::Partition { parts, parents }
            }
            _ => Inequality::Half {
                of: (0..rng.usize(1..5)).map(|_| rng.usize(..=earlier)).collect(),
                full: (0..LINKS).filter(|_| rng.u32(..3) == 0).map(LinkId).collect(),
            },
        }
    }

    /// With the last inequality's coefficients as the costs, the bound is that inequality's demand.
    #[test]
    fn whatever_a_certificate_states_is_refused_or_is_met_by_every_design() {
        let (mut rng, mut tight) = (Rng::with_seed(1), [0; 3]);
        for _ in 0..40 {
            let (k, multiplies) = (rng.u32(1..4), rng.bool());
            let capacity = if multiplies { k } else { 1 };
            let any_link = |at| {
                let far = if at < NODES { (at + 1) % NODES } else { rng.u32(..NODES) };
                (at % NODES, far, rng.u32(..6) == 0)
            };
            let links: Vec<(u32, u32, bool)> = (0..LINKS).map(any_link).collect();
            let network = |costs: &[f64]| {
                let mut network = Network::new(NODES as usize).unwrap();
                for (&(u, v, built), &cost) in links.iter().zip(costs) {
                    let add = if built { Network::add_existing_link } else { Network::add_link };
                    add(&mut network, NodeId(u), NodeId(v), cost).unwrap();
                }
                network
            };
            let bought = |code: u32| {
                let copies = (0..LINKS).map(|at| code / (capacity + 1).pow(at) % (capacity + 1));
                let bought = copies.zip(&links).map(|(copies, it)| copies.checked_sub(it.2.into()));
                bought.collect::<Option<Vec<u32>>>()
            };
            let is_design = |bought: &Vec<u32>| {
                (1..1_u32 << (NODES - 1)).all(|side| {
                    let across = links.iter().zip(bought);
                    let across = across.filter(|(it, _)| (side >> it.0 ^ side >> it.1) & 1 == 1);
                    across.map(|(it, bought)| bought + u32::from(it.2)).sum::<u32>() >= k
                })
            };
            let all = (0..(capacity + 1).pow(LINKS)).filter_map(bought);
            let designs: Vec<_> = all.filter(is_design).collect();

            let (free, mut list) = (network(&[0.0; LINKS as usize]), Vec::new());
            for _ in 0..60 {
                let inequality = any_inequality(&mut rng, list.len());
                list.push(PricedInequality { inequality, multiplier: 1.0 });
                let (mut costs, last) = ([0.0; LINKS as usize], list.len() - 1);
                let Ok(rows) = Rows::new(&free, &list) else {
                    list.pop();
                    continue;
                };
                for (id, link) in (0..).map(LinkId).zip(free.links()) {
                    rows.for_each(id, link, |row, value, _| {
                        costs[id.index()] += value * f64::from(row == last);
                    });
                }
                let certificate = Certificate { inequalities: list.clone(), ..Default::default() };
                let (bound, _) =
                    bound_of_inequalities(&network(&costs), capacity.into(), k, &certificate)
                        .unwrap();
                let cost =
                    |it: &Vec<u32>| sum(it.iter().zip(costs).map(|(&x, c)| f64::from(x) * c));
                let least = designs.iter().map(cost).fold(f64::INFINITY, f64::min);
                assert!(bound <= least, "{links:?} at k = {k}: {list:?}");
                let kind = match list[last].inequality {
                    Inequality::Cut(_) | Inequality::ThinCut(_) => 0,
                    Inequality::Partition { .. } => 1,
                    Inequality::Half { .. } => 2,
                };
                tight[kind] += usize::from(bound == least && bound > 0.0);
                list[last].multiplier = 0.0;
            }
        }
        assert!(tight.iter().all(|&count| count > 20), "too few were tight: {tight:?}");
    }
}
