//! The right answers for tiny problems, by listing all cuts. It shares no code with the solver.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, variable};

/// An edge with `built` free copies, and at most `most` in all.
#[derive(Debug, Clone, Copy)]
pub struct Item {
    pub ends: (u32, u32),
    pub cost: f64,
    pub built: u32,
    pub most: u32,
}

/// Edges, and the copies that each cut needs.
pub struct Covering {
    items: Vec<Item>,
    /// The edges across each cut, and its demand.
    cuts: Vec<(Vec<usize>, u32)>,
}

impl Covering {
    /// `demand` is told the side of a cut as a bit mask, its built copies, and the most it can hold.
    pub fn new(nodes: usize, items: Vec<Item>, demand: impl Fn(u32, u32, u32) -> u32) -> Self {
        let cut = |side: u32| {
            let crosses =
                |&at: &usize| (side >> items[at].ends.0 ^ side >> items[at].ends.1) & 1 == 1;
            let across: Vec<usize> = (0..items.len()).filter(crosses).collect();
            let built = across.iter().map(|&at| items[at].built).sum();
            let most = across.iter().map(|&at| items[at].most).sum();
            (across, demand(side, built, most))
        };
        Self { cuts: (1..1 << (nodes - 1)).map(cut).collect(), items }
    }

    /// Whether these copies, built ones included, meet every demand.
    pub fn accepts(&self, copies: &[u32]) -> bool {
        self.cuts
            .iter()
            .all(|(cut, demand)| cut.iter().map(|&at| copies[at]).sum::<u32>() >= *demand)
    }

    /// The value of the LP with every cut written out; none if it has no solution.
    pub fn lp(&self) -> Option<f64> {
        let most: Vec<u32> = self.items.iter().map(|item| item.most).collect();
        self.accepts(&most).then(|| {
            let mut variables = ProblemVariables::new();
            let bought = |item: &Item| variable().clamp(0, item.most - item.built);
            let x: Vec<_> = self.items.iter().map(|item| variables.add(bought(item))).collect();
            let cost: Expression = x.iter().zip(&self.items).map(|(&x, item)| item.cost * x).sum();
            let mut program = variables.minimise(&cost).using(good_lp::microlp);
            for (cut, demand) in self.cuts.iter().filter(|cut| cut.1 > 0) {
                let held: Expression = cut.iter().map(|&at| x[at] + self.items[at].built).sum();
                program.add_constraint(held.geq(f64::from(*demand)));
            }
            program.solve().unwrap().eval(cost)
        })
    }

    /// The cost of the cheapest whole solution; none if there is none.
    pub fn optimum(&self) -> Option<f64> {
        let mut best = f64::INFINITY;
        self.solutions(&mut |_, cost| {
            best = best.min(cost);
            best
        });
        best.is_finite().then_some(best)
    }

    /// Shows `visit` each solution and its cost. It answers with the cost at which to skip others.
    pub fn solutions(&self, visit: &mut impl FnMut(&[u32], f64) -> f64) {
        let mut copies: Vec<u32> = self.items.iter().map(|item| item.most).collect();
        if self.accepts(&copies) {
            self.descend(&mut copies, 0, 0.0, &mut { f64::INFINITY }, visit);
        }
    }

    fn descend(
        &self,
        copies: &mut [u32],
        next: usize,
        cost: f64,
        limit: &mut f64,
        visit: &mut impl FnMut(&[u32], f64) -> f64,
    ) {
        let Some(item) = self.items.get(next) else {
            *limit = visit(copies, cost);
            return;
        };
        for count in item.built..=item.most {
            copies[next] = count;
            let cost = cost + item.cost * f64::from(count - item.built);
            if cost < *limit && self.accepts(copies) {
                self.descend(copies, next + 1, cost, limit, visit);
            }
        }
    }
}
