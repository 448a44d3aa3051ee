//! The Cut-LP over all pairs of some sites, of which the problem lists only those that matter.
//!
//! Edges are only ever appended, so what was found before they were listed stays valid.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::cutoff::round_up;
use super::instance::Instance;
use super::paper::Published;
use crate::cuts::Loads;
use crate::geometry::{Overloads, Pair, Sites, pair};
use crate::lp::{Context, CutLp, Edge, Problem, Relaxation};
use crate::meter::Halt;
use crate::network::{Network, Unlisted};
use crate::options::Effort;

/// Each site starts with links to this many of its nearest, beyond those that k takes.
const NEAREST: usize = 7;
/// A part of the growing spanning tree with this many sites gets links to this many other parts.
const LARGE_PART: usize = 20;
const NEAREST_PARTS: usize = 5;
/// A round lists this many links at a site, beyond those that k takes.
const STEP: usize = 2;
/// The same for the links that improve a design. Proofs take twice as many, and a search up to this many.
const PROMISING: usize = 6;
const MOST_FOR_A_PROOF: usize = 50;
/// The most expensive links, among whose ends all pairs are listed.
const BACKBONE: usize = 50;
/// Overloads that would add up to this share of the LP, if each site had one, are only rounding.
const NEGLIGIBLE: f64 = 1e-11;
const ANY: f64 = f64::NEG_INFINITY;

impl Instance {
    /// Solves the Cut-LP of this instance at the k of `problem`, going on `from` an optimum if there
    /// is one. Unlisted links that it needs are appended to the problem.
    pub fn optimise(
        &self,
        problem: &mut Problem,
        from: Option<&Relaxation>,
        context: Context,
    ) -> Result<Relaxation, Halt> {
        let solve = |problem: &Problem, from: Option<&Relaxation>| match from {
            Some(from) => CutLp::resume(problem, context, from).optimise(),
            None => CutLp::new(problem, context).optimise(),
        };
        let Some(mut list) = self.list_of(problem) else { return solve(problem, from) };
        if from.is_none() {
            list.start()?;
        }
        let mut relaxation = solve(list.problem, from)?;
        while list.add_overloaded(&mut relaxation) {
            context.meter.tell("pricing all pairs", None, None);
            let easier = relaxation.easier.take();
            relaxation = solve(list.problem, Some(&relaxation))?;
            relaxation.easier = easier;
        }
        Ok(relaxation)
    }

    /// If there are unlisted links: the network and the instance with those that the LP took, and a
    /// lower bound on the designs that use any other.
    ///
    /// To improve on the published design, each site's links of least reduced cost are listed too.
    /// Those are the ones that heuristics and searches would pick from all.
    pub fn widen(
        &self,
        network: &Network,
        Published { problem, relaxation, run, .. }: &mut Published,
        effort: Effort,
    ) -> Option<(Network, Self, f64)> {
        let (mut list, mut least) = (self.list_of(problem)?, 0.0);
        if effort != Effort::Paper {
            let is_proven = effort == Effort::Exact || list.problem.k % 2 == 1;
            let per_node = (PROMISING + list.degree()) * if is_proven { 2 } else { 1 };
            let room = if effort == Effort::Exact { list.limit / list.problem.nodes } else { 0 };
            least = list.add_promising(relaxation, per_node.max(room.min(MOST_FOR_A_PROOF)));
            list.add_backbone(relaxation);
        }
        run.added.resize(problem.edges.len(), 0);
        let (mut network, mut instance) = (network.clone(), self.clone());
        let first = network.link_count();
        network.list(first, problem.edges[first..].iter().map(|edge| (edge.u, edge.v)));
        instance.problem.edges = problem.edges.clone();
        // A reduced cost is rounded as its load is.
        let bound = round_up(problem, relaxation.bound + least.max(0.0) * (1.0 - NEGLIGIBLE));
        Some((network, instance, bound))
    }

    fn list_of<'a>(&'a self, problem: &'a mut Problem) -> Option<List<'a>> {
        let Unlisted { sites, limit, .. } = self.unlisted.as_ref()?;
        let linked = problem.edges.iter().map(|edge| pair(edge.u, edge.v)).collect();
        Some(List { problem, sites, linked, copies: self.copies, limit: *limit })
    }
}

fn loads(relaxation: &Relaxation, sites: &Sites) -> Loads {
    let priced = relaxation.cuts.iter().filter(|cut| cut.1 > 0.0);
    Loads::new(sites.count(), priced.map(|(cut, price)| (cut.side.iter().copied(), *price)))
}

/// Short links from one part to a few others. Each cell has the `part` that holds all of it, if any.
fn to_nearest_parts(sites: &Sites, members: &[u32], part: &[Option<u32>]) -> Vec<Pair> {
    let nearest = |from: u32, is_open: &dyn Fn(Option<u32>) -> bool| {
        let worth = |cell: usize, _| if is_open(part[cell]) { 0.0 } else { ANY };
        sites.best(from, (1, ANY), worth, |_| true).first().map(|it| it.1)
    };
    let own = part[members[0] as usize];
    let mut met = vec![own];
    // From any member to the other part, back and forth again gives nearly the shortest link.
    let link = |&member: &u32| {
        let far = nearest(member, &|it| !met.contains(&it))?;
        let u = nearest(far, &|it| it.is_none() || it == own)?;
        let v = nearest(u, &|it| !met.contains(&it))?;
        met.push(part[v as usize]);
        Some((u, v))
    };
    members
        .iter()
        .step_by(members.len() / NEAREST_PARTS)
        .take(NEAREST_PARTS)
        .map_while(link)
        .collect()
}

/// A problem whose list of edges can grow. Its unit is that of the sites' prices.
struct List<'a> {
    problem: &'a mut Problem,
    sites: &'a Sites,
    linked: FxHashSet<Pair>,
    copies: u32,
    limit: usize,
}

impl List<'_> {
    /// Lists the link of a pair, unless it has one.
    fn add(&mut self, u: u32, v: u32) {
        let (u, v) = pair(u, v);
        if self.linked.insert((u, v)) {
            let (cost, room) = (self.sites.price(u, v), self.copies);
            Arc::make_mut(&mut self.problem.edges).push(Edge {
                u,
                v,
                cost,
                base: 0,
                room,
                risk: 0,
            });
        }
    }

    /// The different links that each site needs.
    fn degree(&self) -> usize {
        self.problem.k.div_ceil(self.copies) as usize
    }

    /// Lists near neighbours, and links that allow a solution.
    fn start(&mut self) -> Result<(), Halt> {
        let (sites, degree) = (self.sites, self.degree());
        if sites.count() * degree.max(3) / 2 > self.limit {
            return Err(Halt::TooManyLinks);
        }
        for u in 0..sites.count() as u32 {
            let nearest = sites.best(u, (NEAREST + degree, ANY), |_, _| 0.0, |_| true);
            nearest.into_iter().for_each(|(_, v)| self.add(u, v));
        }
        self.add_spanning_tree();
        // A row of sites in which each is linked to the next k is k-connected.
        for (place, &u) in sites.order().iter().enumerate().filter(|_| degree > 1) {
            sites.order()[place + 1..].iter().take(degree).for_each(|&v| self.add(u, v));
        }
        Ok(())
    }

    /// Lists a minimum spanning tree of all links (Borůvka), so that the best design of connectivity 1
    /// is among those listed. On the way, each large part gets links to its nearest parts. Near
    /// neighbours do not give a cluster those, and the LP would take many rounds to find them.
    fn add_spanning_tree(&mut self) {
        let (sites, mut joined) = (self.sites, UnionFind::<u32>::new(self.sites.count()));
        self.problem.base_graph().for_each(|(u, v, _)| _ = joined.union(u, v));
        loop {
            let part = sites.fold(|site| Some(joined.find(site)), |&a, &b| a.filter(|_| a == b));
            let part_of = |site: u32| part[site as usize].unwrap_or(site) as usize;
            let mut members = vec![Vec::new(); sites.count()];
            sites.order().iter().for_each(|&site| members[part_of(site)].push(site));
            let mut cheapest = vec![(f64::INFINITY, 0, 0); sites.count()];
            for edge in self.problem.edges.iter().filter(|it| part_of(it.u) != part_of(it.v)) {
                for end in [edge.u, edge.v].map(part_of) {
                    if edge.cost < cheapest[end].0 {
                        cheapest[end] = (edge.cost, edge.u, edge.v);
                    }
                }
            }
            let mut between = Vec::new();
            for (members, best) in members.iter().zip(&mut cheapest).filter(|it| !it.0.is_empty()) {
                let own = part[members[0] as usize];
                let worth = |cell: usize, _| if part[cell] == own { ANY } else { 0.0 };
                for &u in members {
                    let is_new = |v| !self.linked.contains(&pair(u, v));
                    let found = sites.best(u, (1, -best.0), worth, is_new);
                    *best = found.first().map_or(*best, |&(profit, v)| (-profit, u, v));
                }
                if members.len() >= LARGE_PART {
                    between.extend(to_nearest_parts(sites, members, &part));
                }
            }
            cheapest.retain(|&(cost, u, v)| cost.is_finite() && joined.union(u, v));
            if cheapest.is_empty() {
                return;
            }
            cheapest
                .into_iter()
                .map(|it| (it.1, it.2))
                .chain(between)
                .for_each(|(u, v)| self.add(u, v));
        }
    }

    /// Lists each site's `count` links of least reduced cost, and gives the least of any other.
    fn add_promising(&mut self, relaxation: &Relaxation, count: usize) -> f64 {
        let (sites, loads) = (self.sites, loads(relaxation, self.sites));
        let (overloads, mut least) = (Overloads::new(sites, &loads), f64::INFINITY);
        for &u in sites.order() {
            let best = sites.best(u, (count + 1, ANY), overloads.from(u), |_| true);
            least = best.get(count).map_or(least, |next| least.min(-next.0));
            best.into_iter().take(count).for_each(|(_, v)| self.add(u, v));
        }
        least
    }

    /// Lists all links among the ends of the LP's most expensive ones. Between clusters a design often
    /// needs a link whose reduced cost is far above that of any near neighbour.
    fn add_backbone(&mut self, relaxation: &Relaxation) {
        let used = relaxation.columns.iter().zip(&relaxation.x).filter(|it| *it.1 > 0.0);
        let mut used: Vec<Edge> = used.map(|it| self.problem.edges[*it.0 as usize]).collect();
        used.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        used.truncate(BACKBONE.min(self.sites.count() / 4));
        let ends: Vec<u32> = used.iter().flat_map(|edge| [edge.u, edge.v]).collect();
        for &u in &ends {
            ends.iter().filter(|&&v| u < v).for_each(|&v| self.add(u, v));
        }
    }

    /// Lists the links of most negative reduced cost. If there are none but for rounding, it takes
    /// that off the bound, and gives false.
    fn add_overloaded(&mut self, relaxation: &mut Relaxation) -> bool {
        let (sites, most) = (self.sites, STEP + self.degree().max(2));
        let loads = loads(relaxation, sites);
        let overloads = Overloads::new(sites, &loads);
        let is_new = |u, v| !self.linked.contains(&pair(u, v));
        let mut wanted = Vec::new();
        for &u in sites.order() {
            let best = sites.best(u, (most, 0.0), overloads.from(u), |v| is_new(u, v));
            wanted.extend(best.into_iter().map(|(excess, v)| (excess, pair(u, v))));
        }
        wanted.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        wanted.dedup_by_key(|it| it.1);
        let Some(&(worst, _)) = wanted.first() else { return false };
        let room = f64::from(self.copies.min(self.problem.k));
        if worst * room * sites.count() as f64 <= NEGLIGIBLE * relaxation.value {
            let owed = room * overloads.sum(is_new, relaxation.value);
            if owed <= 10.0 * NEGLIGIBLE * relaxation.value {
                relaxation.bound -= owed;
                return false;
            }
        }
        // A few for each site: one overpriced site would otherwise bring in all of its links.
        let mut taken = vec![0; sites.count()];
        for (_, (u, v)) in wanted {
            if [u, v].iter().all(|&end| taken[end as usize] < most) {
                [u, v].iter().for_each(|&end| taken[end as usize] += 1);
                self.add(u, v);
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Price;
    use crate::outcome::Inequality;
    use crate::{Mode, Options, Outcome, solve, verify};

    /// Raised multipliers overload many links, which the checker must find without a list.
    #[test]
    fn the_inequalities_prove_what_they_do_on_a_list_of_all_pairs() {
        let (rng, mut overloaded, mut halves) = (&mut fastrand::Rng::with_seed(1), 0, 0);
        for mode in [Mode::Ecsm, Mode::EcssFull].repeat(3) {
            let point = |site: u32| [site % 2, site % 3, 0].map(|it| f64::from(2 * it) + rng.f64());
            let price = Price::Distance { geographic: false, rate: 1.0 };
            let sites = Sites::new(price, (0..120).map(point).collect()).unwrap().into();
            let mut network = Network::new(120).unwrap();
            network.set_unlisted(Some(Unlisted { sites, own: 0, limit: 2000 }));
            let Ok(Outcome::Solved(solution)) = solve(&network, &Options::new(mode, 3)) else {
                panic!("all pairs allow a design");
            };
            let (priced, mut certificate) =
                (solution.network.unwrap(), solution.certificate.unwrap());
            for row in &mut certificate.inequalities {
                row.multiplier *= 1.0 + rng.f64() / 2.0;
                halves += usize::from(matches!(row.inequality, Inequality::Half { .. }));
            }
            let (mut all, mut some) = (priced.clone(), priced.clone());
            all.list(priced.link_count(), priced.unlinked_pairs());
            [&mut all, &mut some].into_iter().for_each(|it| it.set_unlisted(None));
            let capacity = if mode == Mode::Ecsm { 3.0 } else { 1.0 };
            let [priced, all, some] = [&priced, &all, &some].map(|it| {
                verify::bound_of_inequalities(it, capacity, 3, &certificate).unwrap().0.max(0.0)
            });
            assert!((priced - all).abs() <= 1e-9 * some, "{priced}, {all}");
            overloaded += usize::from(0.0 < all && all < some);
        }
        assert!(overloaded > 0 && halves > 0, "{overloaded}, {halves}");
    }
}
