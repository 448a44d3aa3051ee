//! The Cut-LP by cutting planes: cuts become rows when they are violated, and edges become columns
//! when their reduced cost is negative.
//!
//! A round takes a run of the dual simplex method, a separation, and now and then a pass over all
//! edges. The number of rounds has no useful bound, and is some dozens in practice.

use super::core::core;
use super::head_start::is_large;
use super::model::{Column, Model};
use super::orientation::Orientation;
use super::scale::Scale;
use super::{Context, Crossing, CutDemand, Edge, Loss, Prices, Problem, Reason, Relaxation, Row};
use crate::meter::Halt;
use crate::tolerance::{DUALITY_GAP, SAME_LIMIT, SUPPORT};

/// A row leaves after this many rounds of being slack.
pub const AGE: u32 = 3;
/// The round at which edges are first priced, though cuts are still violated.
const FIRST_PRICING: u32 = 4;
/// With up to this many edges for each node, pricing costs a large LP far less than a round.
const SPARSE: usize = 20;
/// Marks an edge that has a base but no column.
const NO_COLUMN: u32 = u32::MAX;

/// An edge as one of its ends sees it.
#[derive(Clone, Copy)]
struct Incidence {
    other: u32,
    column: u32,
    base: u32,
    risk: u32,
}

/// The Cut-LP of a problem that has a solution.
pub struct CutLp<'a> {
    /// The problem.
    pub problem: Problem,
    /// The rows and columns so far.
    pub model: Model<'a>,
    context: Context<'a>,
    columns: Vec<u32>,
    is_column: Vec<bool>,
    incident: Vec<Vec<Incidence>>,
    /// The support of the base.
    built: Vec<(u32, f64)>,
    /// What the edges outside the LP take off its dual bound, as of the last pricing.
    owed: f64,
    /// For each node, 1 more than its part's number while a row is built; otherwise 0.
    part_of: Vec<u32>,
    orientation: Option<Orientation>,
    /// Whether it has no basis to go on from.
    is_new: bool,
}

impl<'a> CutLp<'a> {
    /// Starts from a sparse core of columns, and the cuts that the constraint suggests.
    pub fn new(problem: &Problem, context: Context<'a>) -> Self {
        let mut lp = Self::bare(problem, context);
        let columns = if lp.model.has_duals() { core(problem) } else { lp.missing().collect() };
        lp.add_columns(&columns);
        lp.add_cuts(problem.constraint.first_cuts(problem, &columns));
        lp
    }

    /// Like [`Self::new`], but the edges outside the core are dormant columns. Rows of any kind
    /// can then be added, since each is written out for every edge. It is oriented if that helps.
    pub fn with_all_columns(problem: &Problem, context: Context<'a>) -> Self {
        let routes = problem.constraint.routes();
        if routes.is_empty() || !context.has_duals() {
            let mut lp = Self::new(problem, context);
            let rest: Vec<u32> = lp.missing().collect();
            if !rest.is_empty() {
                lp.add_dormant_columns(&rest);
            }
            return lp;
        }
        // The directed cuts around the nodes imply the undirected ones.
        let mut lp = Self::bare(problem, context);
        lp.add_dormant_columns(&lp.missing().collect::<Vec<_>>());
        let members =
            routes.iter().flat_map(|it| it.nodes[1..].iter().map(move |&node| (it, node)));
        let cuts: Vec<_> = members.map(|(route, node)| route.cut(problem, vec![node])).collect();
        lp.orientation = Some(Orientation::new(problem, routes, &lp.columns, &mut lp.model));
        lp.add_cuts(cuts);
        lp
    }

    /// Starts from the optimum of the same edges at the same or a higher k.
    pub fn resume(problem: &Problem, context: Context<'a>, from: &Relaxation) -> Self {
        let mut lp = Self::bare(problem, context);
        lp.add_columns(&from.columns);
        let rows: Vec<Row> = from.cuts.iter().map(|(cut, _)| lp.row(cut.clone())).collect();
        lp.model.add_rows(rows);
        lp.model.set_basis(&from.basis);
        lp.is_new = false;
        lp
    }

    fn bare(problem: &Problem, context: Context<'a>) -> Self {
        let mut lp = Self {
            problem: problem.clone(),
            model: Model::new(context, Scale::of(problem)),
            context,
            columns: Vec::new(),
            is_column: vec![false; problem.edges.len()],
            incident: vec![Vec::new(); problem.nodes],
            built: Vec::new(),
            owed: 0.0,
            part_of: vec![0; problem.nodes],
            orientation: None,
            is_new: true,
        };
        for (index, edge) in (0..).zip(problem.edges.iter()).filter(|(_, edge)| edge.base > 0) {
            lp.attach(edge, NO_COLUMN, edge.base);
            lp.built.push((index, edge.base.into()));
        }
        lp
    }

    fn attach(&mut self, &Edge { u, v, risk, .. }: &Edge, column: u32, base: u32) {
        self.incident[u as usize].push(Incidence { other: v, column, base, risk });
        self.incident[v as usize].push(Incidence { other: u, column, base, risk });
    }

    /// Whether it has columns for the directions of its edges.
    pub fn is_oriented(&self) -> bool {
        self.orientation.is_some()
    }

    /// The edge of each column.
    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// The edges with room that are no columns.
    fn missing(&self) -> impl Iterator<Item = u32> + '_ {
        let edges = (0..).zip(self.problem.edges.iter().zip(&self.is_column));
        edges.filter(|(_, (edge, has))| !**has && self.problem.room(edge) > 0).map(|(at, _)| at)
    }

    /// Makes dormant columns of those of the sorted `edges` that are none yet. All rows must be cuts.
    pub fn admit(&mut self, edges: &[u32]) {
        let new: Vec<u32> = self.missing().filter(|at| edges.binary_search(at).is_ok()).collect();
        self.add_dormant_columns(&new);
    }

    fn add_columns(&mut self, edges: &[u32]) {
        let first = self.columns.len() as u32;
        self.add_dormant_columns(edges);
        self.model.wake(&(first..self.columns.len() as u32).collect::<Vec<_>>());
    }

    /// All rows must be cuts.
    fn add_dormant_columns(&mut self, edges: &[u32]) {
        let no_cut = CutDemand::around(Vec::new());
        let cuts = self.model.rows().iter().map(|row| (row.cut().unwrap_or(&no_cut), 0.0));
        let rows = CutDemand::index(self.problem.nodes, cuts);
        let mut columns = Vec::with_capacity(edges.len());
        for &index in edges {
            let edge = self.problem.edges[index as usize];
            let mut terms = Vec::new();
            rows.for_each_parting(edge.u, edge.v, |row| terms.push((row as u32, 1.0)));
            terms.retain(|term| {
                self.model.rows()[term.0 as usize].cut().is_some_and(|it| it.spares(&edge))
            });
            columns.push(Column { cost: edge.cost, upper: self.problem.room(&edge).into(), terms });
            self.attach(&edge, self.columns.len() as u32, 0);
            self.columns.push(index);
            self.is_column[index as usize] = true;
        }
        self.model.add_columns(columns.into_iter());
    }

    /// Adds the rows of the cuts that the base does not meet. Tells how many were new.
    pub fn add_cuts(&mut self, cuts: impl IntoIterator<Item = CutDemand>) -> usize {
        let rows = cuts.into_iter().map(|cut| self.row(cut)).filter(|row| row.demand > 0.0);
        let rows: Vec<Row> = rows.collect();
        self.model.add_rows(rows)
    }

    /// The row of a cut: its columns must make up what its base lacks.
    pub fn row(&mut self, cut: CutDemand) -> Row {
        if let Some(orientation) =
            self.orientation.as_mut().filter(|_| cut.direction != Crossing::Both)
        {
            return orientation.row(cut);
        }
        let (copies, loss) = (cut.copies(&self.problem), cut.loss.as_deref());
        let (mut terms, mut demand) =
            self.surviving_between(&[&cut.side], copies, |_, _| 0.0, loss);
        for &[u, v] in &cut.thin {
            for edge in self.incident[u as usize].iter().filter(|edge| edge.other == v) {
                demand -= f64::from(edge.base);
                terms.extend((edge.column != NO_COLUMN).then_some((edge.column, 1.0)));
            }
        }
        Row::new(terms, demand, Reason::Cut(cut))
    }

    /// The terms and the demand of a row that asks for `demand` copies, base included, between
    /// disjoint parts. A copy from a part to a node of none counts once, and one between two parts
    /// as `weight` says.
    pub fn between(
        &mut self,
        parts: &[impl AsRef<[u32]>],
        demand: f64,
        weight: impl Fn(usize, usize) -> f64,
    ) -> (Vec<(u32, f64)>, f64) {
        self.surviving_between(parts, demand, weight, None)
    }

    /// The same without the edges that `loss` takes. No failed node is in a part.
    fn surviving_between(
        &mut self,
        parts: &[impl AsRef<[u32]>],
        mut demand: f64,
        weight: impl Fn(usize, usize) -> f64,
        loss: Option<&Loss>,
    ) -> (Vec<(u32, f64)>, f64) {
        let nodes = || {
            (0..)
                .zip(parts)
                .flat_map(|(at, part)| part.as_ref().iter().map(move |&v| (at, v as usize)))
        };
        nodes().for_each(|(part, node)| self.part_of[node] = part as u32 + 1);
        let mut terms = Vec::new();
        for (part, node) in nodes() {
            for edge in &self.incident[node] {
                let value = match (self.part_of[edge.other as usize] as usize).checked_sub(1) {
                    None => 1.0,
                    Some(other) if other < part => weight(other, part),
                    Some(_) => continue,
                };
                if loss.is_some_and(|loss| loss.takes(edge.other, edge.risk)) {
                    continue;
                }
                demand -= value * f64::from(edge.base);
                if edge.column != NO_COLUMN {
                    terms.push((edge.column, value));
                }
            }
        }
        nodes().for_each(|(_, node)| self.part_of[node] = 0);
        (terms, demand)
    }

    /// Takes out the columns that `keep` does not mark. They must be fixed at 0.
    pub fn keep_columns(&mut self, keep: &[bool]) {
        let renumbered = self.model.keep_columns(keep);
        for edges in &mut self.incident {
            edges.retain_mut(|edge| match renumbered.get(edge.column as usize) {
                Some(column) => column.inspect(|&column| edge.column = column).is_some(),
                None => true,
            });
        }
        let mut marks = keep.iter();
        self.columns.retain(|_| marks.next() == Some(&true));
    }

    /// The support of the last solution and the base.
    pub fn support(&self) -> Vec<(u32, f64)> {
        let values = self.columns.iter().copied().zip(self.model.x().iter().copied());
        values.filter(|&(_, x)| x > SUPPORT).chain(self.built.iter().copied()).collect()
    }

    /// Adds cuts that the last solution violates; false if there are none.
    pub fn separate(&mut self) -> Result<bool, Halt> {
        let support = self.support();
        let (problem, meter) = (&self.problem, self.context.meter);
        let mut violated = Vec::new();
        if let Some(orientation) = &mut self.orientation {
            violated = orientation.violated(problem, self.model.x(), meter);
        }
        if violated.is_empty() {
            violated = problem.separate(&support, meter);
        }
        if violated.is_empty() {
            return Ok(false);
        }
        let first = self.model.rows().len();
        if self.add_cuts(violated) == 0 {
            return Err(Halt::Numerical("a solution violates one of its own rows"));
        }
        if !self.problem.constraint.is_uniform() {
            self.provide_for(first);
        }
        Ok(true)
    }

    /// Adds the cheapest edges across each row from `first` on whose columns cannot meet it. The core
    /// is sure to have enough only where all nodes are alike and only edges fail.
    fn provide_for(&mut self, first: usize) {
        let upper = self.model.bounds().1;
        let lack =
            |row: &Row| row.demand - row.terms.iter().map(|it| upper[it.0 as usize]).sum::<f64>();
        let short = self.model.rows()[first..].iter().filter(|row| lack(row) > 0.0);
        let mut short: Vec<_> = short.filter_map(|row| Some((row.cut()?, lack(row)))).collect();
        if short.is_empty() {
            return;
        }
        let sides = CutDemand::index(self.problem.nodes, short.iter().map(|it| (it.0, 0.0)));
        let mut wanted: Vec<u32> = self.missing().collect();
        wanted.sort_by_key(|&index| self.problem.edges[index as usize].cost.to_bits());
        wanted.retain(|&index| {
            let (edge, mut helps) = (&self.problem.edges[index as usize], false);
            sides.for_each_parting(edge.u, edge.v, |at| {
                if short[at].1 > 0.0 && short[at].0.spares(edge) {
                    (short[at].1, helps) = (short[at].1 - 1.0, true);
                }
            });
            helps
        });
        if !wanted.is_empty() {
            self.add_columns(&wanted);
        }
    }

    /// Adds the edges of most negative reduced cost; false if there are none. All rows must be cuts.
    fn price(&mut self) -> bool {
        self.owed = 0.0;
        let mut missing = self.missing().peekable();
        if missing.peek().is_none() {
            return false;
        }
        let prices = Prices::new(self.problem.nodes, self.priced_cuts());
        let noise = self.model.resolution();
        let mut wanted: Vec<(f64, u32)> = missing
            .map(|index| (index, &self.problem.edges[index as usize]))
            .filter(|(_, edge)| prices.at_most(edge) > edge.cost)
            .map(|(index, edge)| (edge.cost - prices.load(edge), index))
            .filter(|&(reduced, _)| reduced < 0.0)
            .collect();
        let room = |index: u32| f64::from(self.problem.room(&self.problem.edges[index as usize]));
        self.owed = wanted.iter().map(|&(reduced, index)| reduced * room(index)).sum();
        wanted.retain(|&(reduced, _)| reduced < -noise);
        if wanted.is_empty() {
            return false;
        }
        wanted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        // A few for each node: one overpriced node would otherwise bring in all of its edges.
        let mut taken = vec![0_u32; self.problem.nodes];
        let most = 2 + self.problem.k.min(self.columns.len() as u32 / self.problem.nodes as u32);
        let chosen = wanted.into_iter().map(|(_, index)| index).filter(|&index| {
            let edge = &self.problem.edges[index as usize];
            let ends = [edge.u as usize, edge.v as usize];
            let fits = ends.iter().all(|&end| taken[end] < most);
            ends.iter().for_each(|&end| taken[end] += u32::from(fits));
            fits
        });
        self.add_columns(&chosen.collect::<Vec<_>>());
        true
    }

    /// Solves the LP over all cuts and all edges, and confirms the optimum against its duals.
    pub fn optimise(&mut self) -> Result<Relaxation, Halt> {
        let easier = if self.is_new { self.head_start()?.map(Box::new) } else { None };
        self.rounds(u64::MAX)?;
        let value = self.model.value();
        let bound = self.model.dual_bound().0 + self.owed;
        if (value - bound).abs() > DUALITY_GAP * value && value > 0.0 {
            return Err(Halt::Numerical("an optimum disagrees with its duals"));
        }
        Ok(Relaxation { easier, ..self.relaxation(value, bound) })
    }

    /// Works on the LP until the count of work is at `stop_at`. Whatever ends it early only weakens
    /// the bound.
    pub fn relax(&mut self, stop_at: u64) -> Relaxation {
        _ = self.rounds(stop_at);
        let bound = if self.model.has_duals() {
            Prices::new(self.problem.nodes, self.priced_cuts()).bound(&self.problem)
        } else {
            self.model.dual_bound().0
        };
        self.relaxation(bound, bound)
    }

    fn priced_cuts(&self) -> impl Iterator<Item = (&CutDemand, f64)> {
        let rows = self.model.rows().iter().zip(self.model.prices());
        rows.filter_map(|(row, &price)| Some((row.cut()?, price)))
    }

    pub(super) fn relaxation(&mut self, value: f64, bound: f64) -> Relaxation {
        self.model.retire(1);
        Relaxation {
            value,
            bound,
            columns: self.columns.clone(),
            x: self.model.whole_x().to_vec(),
            cuts: self.priced_cuts().map(|(cut, price)| (cut.clone(), price)).collect(),
            has_duals: self.model.has_duals(),
            easier: None,
            basis: self.model.basis(),
        }
    }

    pub(super) fn rounds(&mut self, stop_at: u64) -> Result<(), Halt> {
        self.is_new = false;
        let (mut last, mut round, mut next_pricing) = (0.0, 0, FIRST_PRICING);
        let is_sparse = self.problem.edges.len() <= SPARSE * self.problem.nodes;
        let always_price = is_sparse && is_large(&self.problem);
        loop {
            if !self.model.solve()? {
                return Err(Halt::Numerical("a program that has a solution seems to have none"));
            }
            if self.context.meter.work() >= stop_at {
                return Ok(());
            }
            // Rows leave only while the value rises, so the rounds cannot cycle.
            let value = self.model.value();
            if value > last * (1.0 + SAME_LIMIT) {
                self.model.retire(AGE);
                last = value;
            }
            round += 1;
            let cut = self.separate()?;
            // Pricing early, at doubling intervals, spares the cuts of a wrong set of columns.
            let price = !cut || always_price || round == next_pricing;
            if round == next_pricing {
                next_pricing *= 2;
            }
            if price && self.price() {
                last = 0.0;
            } else if !cut {
                return Ok(());
            }
        }
    }
}
