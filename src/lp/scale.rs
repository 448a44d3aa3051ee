//! Brings costs into the range in which a simplex code with absolute tolerances is right.

use super::Problem;

/// Costs are centred on this, so that the engine's tolerance of 1e-7 is their twelfth digit.
const TYPICAL: f64 = (1 << 16) as f64;
/// No cost that a solution needs is scaled above this, so that the duals keep their small digits.
const HIGHEST_NEEDED: f64 = (1 << 26) as f64;
/// A ratio of costs above which it matters which of them are needed.
const WIDE_RANGE: f64 = (1 << 26) as f64;

/// The map from a problem's costs to the engine's.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    /// A power of two, so that scaling loses nothing.
    pub factor: f64,
    cap: f64,
}

impl Scale {
    /// The scale for a problem.
    pub fn of(problem: &Problem) -> Self {
        let priced = problem.edges.iter().filter(|edge| edge.room > 0 && edge.cost > 0.0);
        let (least, most) = priced.fold((f64::MAX, 0.0_f64), |(least, most), edge| {
            (least.min(edge.cost), most.max(edge.cost))
        });
        if most == 0.0 {
            return Self { factor: 1.0, cap: 0.0 };
        }
        let top = if most > WIDE_RANGE * least { needed(problem, least, most) } else { most };
        let factor = (TYPICAL / least.sqrt() / top.sqrt()).min(HIGHEST_NEEDED / top);
        // A flow of edges within `top` can stand in for any more expensive edge at under n·top a unit. So no
        // optimum uses an edge above that, and capping such costs changes no optimum.
        // Under other constraints it may take a whole solution to stand in for one edge.
        let all = problem.edges.len() as f64 * f64::from(problem.k);
        let cap =
            2.0 * top * if problem.constraint.is_uniform() { problem.nodes as f64 } else { all };
        Self { factor: factor.log2().floor().clamp(-1000.0, 1000.0).exp2(), cap }
    }

    /// A cost as the engine sees it.
    pub fn apply(&self, cost: f64) -> f64 {
        cost.min(self.cap) * self.factor
    }
}

/// A cost, at most twice the least such, up to which the edges allow a solution.
fn needed(problem: &Problem, least: f64, most: f64) -> f64 {
    let (mut low, mut high) = (least, most);
    while high > 2.0 * low {
        let middle = low.sqrt() * high.sqrt();
        let room = |edge: &super::Edge| if edge.cost <= middle { problem.room(edge) } else { 0 };
        if problem.accepts(&problem.edges.iter().map(room).collect::<Vec<_>>()) {
            high = middle;
        } else if middle > low {
            low = middle;
        } else {
            break;
        }
    }
    high
}
