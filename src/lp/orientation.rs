//! The oriented Cut-LP, which is much stronger where nodes are optional or need only 1.
//!
//! Each edge gets a column for either direction. The two share the edge's copies and cost nothing.
//! A directed cut asks for one unit across it.

use super::model::{Column, Model};
use super::{Crossing, CutDemand, Problem, Reason, Row};
use crate::cuts::{Flow, smaller_side};
use crate::meter::Meter;
use crate::tolerance::SUPPORT;

/// Behind a violated cut, this many more are looked for at once, each a step further out. An LP
/// would otherwise take a round for every edge of a long path.
const NESTED: usize = 2;
/// The work of a separation, for each column and for each node of the cuts that it finds.
const WORK: usize = 100;

/// Nodes that an oriented design must reach from the first of them (`In`), or from which it must
/// reach the first (`Out`).
#[derive(Debug, Clone)]
pub struct Route {
    /// The root, and then the others.
    pub nodes: Vec<u32>,
    /// The way in which a cut around one of the others must be crossed.
    pub direction: Crossing,
}

impl Route {
    /// The cut around `side`, which holds one of the nodes but not the root.
    pub fn cut(&self, problem: &Problem, side: Vec<u32>) -> CutDemand {
        let (inside, side) = (side[0], smaller_side(problem.nodes, side));
        let is_inward = side.binary_search(&inside).is_ok() == (self.direction == Crossing::In);
        let direction = if is_inward { Crossing::In } else { Crossing::Out };
        CutDemand { relief: problem.k - 1, direction, ..CutDemand::around(side) }
    }
}

/// The directed columns of an LP.
pub struct Orientation {
    routes: Vec<Route>,
    /// For each node, each neighbour with the column that leads to it. The column for the way back
    /// is the other one of the pair.
    arcs: Vec<Vec<(u32, u32)>>,
    first: u32,
    /// All false between uses.
    inside: Vec<bool>,
}

impl Orientation {
    /// Adds the columns, and the rows that tie them to the edges. `columns` are the model's edges.
    pub fn new(problem: &Problem, routes: Vec<Route>, columns: &[u32], model: &mut Model) -> Self {
        let first = columns.len() as u32;
        let mut column_of = vec![None; problem.edges.len()];
        (0..).zip(columns).for_each(|(column, &edge)| column_of[edge as usize] = Some(column));
        let (mut arcs, mut rows) = (vec![Vec::new(); problem.nodes], Vec::new());
        for ((index, edge), column) in (0..).zip(problem.edges.iter()).zip(column_of) {
            if column.is_some() || edge.base > 0 {
                let arc = 2 * rows.len() as u32;
                arcs[edge.u as usize].push((edge.v, arc));
                arcs[edge.v as usize].push((edge.u, arc + 1));
                let mut terms = vec![(first + arc, -1.0), (first + arc + 1, -1.0)];
                terms.extend(column.map(|column| (column, 1.0)));
                rows.push(Row::new(terms, -f64::from(edge.base), Reason::Oriented(index)));
            }
        }
        // A bound that no solution reaches carries no price, so the cuts' prices prove it all.
        let upper = f64::from(problem.k + 1);
        let count = 2 * rows.len();
        model.add_fractional((0..count).map(|_| Column { cost: 0.0, upper, terms: Vec::new() }));
        // With each edge basic in its tie, the directions bear its cost from the first pivot on.
        let is_slack = std::iter::repeat_n(true, model.rows().len());
        let is_slack = is_slack.chain(rows.iter().map(|row| row.terms.len() == 2));
        let is_basic = (0..columns.len() + count).map(|column| column < columns.len());
        let is_basic: Vec<bool> = is_basic.chain(is_slack).collect();
        model.add_rows(rows);
        model.start_from(&is_basic);
        Self { routes, arcs, first, inside: vec![false; problem.nodes] }
    }

    fn column(&self, arc: u32, direction: Crossing) -> u32 {
        self.first + (arc ^ u32::from(direction == Crossing::In))
    }

    /// The row of a directed cut.
    pub fn row(&mut self, cut: CutDemand) -> Row {
        cut.side.iter().for_each(|&node| self.inside[node as usize] = true);
        let arcs = cut.side.iter().flat_map(|&node| &self.arcs[node as usize]);
        let across = arcs.filter(|(other, _)| !self.inside[*other as usize]);
        let terms = across.map(|&(_, arc)| (self.column(arc, cut.direction), 1.0)).collect();
        cut.side.iter().for_each(|&node| self.inside[node as usize] = false);
        Row::new(terms, 1.0, Reason::Cut(cut))
    }

    /// Directed cuts that `x` violates, by a sweep for each route; empty only if there is none.
    pub fn violated(&mut self, problem: &Problem, x: &[f64], meter: &Meter) -> Vec<CutDemand> {
        let mut found = Vec::new();
        for direction in [Crossing::In, Crossing::Out] {
            let arcs = (0..).zip(&self.arcs).flat_map(|(u, arcs)| arcs.iter().map(move |a| (u, a)));
            let arcs = arcs.map(|(u, &(v, arc))| (u, v, x[self.column(arc, direction) as usize]));
            let arcs: Vec<_> = arcs.filter(|arc| arc.2 > SUPPORT).collect();
            let mut flow = Flow::directed(problem.nodes, arcs.iter().copied());
            for route in self.routes.iter().filter(|route| route.direction == direction) {
                let start = flow.checkpoint();
                for pair in route.nodes.windows(2) {
                    flow.add_sink(pair[0]);
                    if flow.shortfall(&pair[1..], 1.0).is_none() {
                        continue;
                    }
                    let before = flow.checkpoint();
                    for _ in 0..=NESTED {
                        found.push(route.cut(problem, flow.side().to_vec()));
                        let mut wider = flow.side().to_vec();
                        wider.extend(
                            flow.side().iter().flat_map(|&u| &self.arcs[u as usize]).map(|a| a.0),
                        );
                        wider.retain(|&v| !std::mem::replace(&mut self.inside[v as usize], true));
                        wider.iter().for_each(|&node| self.inside[node as usize] = false);
                        flow.roll_back(before);
                        let is_stuck = wider.len() == flow.side().len();
                        if is_stuck
                            || wider.iter().any(|&node| flow.is_sink(node))
                            || flow.shortfall(&wider, 1.0).is_none()
                        {
                            break;
                        }
                    }
                    flow.roll_back(before);
                }
                flow.roll_back(start);
            }
        }
        meter.spend(WORK * (x.len() + found.iter().map(|cut| cut.side.len()).sum::<usize>()));
        found
    }
}
