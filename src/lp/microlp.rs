//! microlp through `good_lp`. That interface has no warm start and no duals, so each run solves
//! the whole program afresh.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, variable};

use super::engine::{Engine, Line, Status, Steps};
use crate::meter::{Halt, Meter};

/// The program, kept until it is run.
#[derive(Default)]
pub struct Microlp {
    costs: Vec<f64>,
    rows: Vec<Line>,
    values: Vec<f64>,
}

fn delete<T>(items: &mut Vec<T>, places: &[u32]) {
    let mut numbers = 0..;
    items.retain(|_| numbers.next().is_some_and(|place| places.binary_search(&place).is_err()));
}

impl Engine for Microlp {
    fn has_duals(&self) -> bool {
        false
    }

    fn add_columns(&mut self, columns: &[Line]) {
        for (cost, terms) in columns {
            for &(row, value) in terms {
                self.rows[row as usize].1.push((self.costs.len() as u32, value));
            }
            self.costs.push(*cost);
        }
    }

    fn add_rows(&mut self, rows: &[Line]) {
        self.rows.extend_from_slice(rows);
    }

    fn delete_rows(&mut self, rows: &[u32]) {
        delete(&mut self.rows, rows);
    }

    fn delete_columns(&mut self, columns: &[u32]) {
        delete(&mut self.costs, columns);
        for (_, terms) in &mut self.rows {
            terms.retain_mut(|(at, _)| {
                columns.binary_search(at).map_err(|gone| *at -= gone as u32).is_err()
            });
        }
    }

    fn set_costs(&mut self, costs: &[f64]) {
        costs.clone_into(&mut self.costs);
    }

    fn run(
        &mut self,
        lower: &[f64],
        upper: &[f64],
        _limit: Steps,
        _meter: &Meter,
    ) -> Result<(Status, Steps), Halt> {
        let mut variables = ProblemVariables::new();
        let bounds = lower.iter().zip(upper);
        let x: Vec<_> = bounds.map(|(&lo, &hi)| variables.add(variable().clamp(lo, hi))).collect();
        let objective: Expression = x.iter().zip(&self.costs).map(|(&x, &cost)| cost * x).sum();
        let mut program = variables.minimise(objective).using(good_lp::microlp);
        for (demand, terms) in &self.rows {
            let row: Expression = terms.iter().map(|&(at, value)| value * x[at as usize]).sum();
            program.add_constraint(row.geq(*demand));
        }
        // The pivots are not reported; from a cold start there is about one for each row.
        let steps = Steps { pivots: self.rows.len() as u32, entries: 0 };
        let Ok(solution) = program.solve() else { return Ok((Status::Failed, steps)) };
        self.values = x.iter().map(|&x| solution.value(x)).collect();
        Ok((Status::Optimal, steps))
    }

    fn values(&self) -> &[f64] {
        &self.values
    }

    fn prices(&self) -> &[f64] {
        &[]
    }

    fn basis(&self) -> Vec<u8> {
        Vec::new()
    }

    fn set_basis(&mut self, _basis: &[u8]) {}

    fn exchange(&mut self, _pairs: &[(u32, u32)]) {}

    fn reset(&mut self) {}
}
