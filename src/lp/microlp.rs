//! microlp through `good_lp`. That interface has no warm start and no duals, so each run solves
//! the whole program afresh.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, variable};

use super::engine::{Engine, Status, Terms};

/// The program, kept until it is run.
#[derive(Default)]
pub struct Microlp {
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    rows: Vec<(f64, Vec<(u32, f64)>)>,
    values: Vec<f64>,
}

impl Engine for Microlp {
    fn has_duals(&self) -> bool {
        false
    }

    fn add_columns(&mut self, columns: &[(f64, f64, &Terms)]) {
        for &(cost, upper, terms) in columns {
            for &(row, value) in terms {
                self.rows[row as usize].1.push((self.costs.len() as u32, value));
            }
            self.costs.push(cost);
            self.lower.push(0.0);
            self.upper.push(upper);
        }
    }

    fn add_rows(&mut self, rows: &[(f64, &Terms)]) {
        self.rows.extend(rows.iter().map(|&(demand, terms)| (demand, terms.to_vec())));
    }

    fn delete_rows(&mut self, rows: &[u32]) {
        let mut numbers = 0..;
        self.rows.retain(|_| numbers.next().is_some_and(|row| rows.binary_search(&row).is_err()));
    }

    fn set_bounds(&mut self, lower: &[f64], upper: &[f64]) {
        (self.lower, self.upper) = (lower.to_vec(), upper.to_vec());
    }

    fn run(&mut self, _most_pivots: u32) -> (Status, u32) {
        let mut variables = ProblemVariables::new();
        let bounds = self.lower.iter().zip(&self.upper);
        let x: Vec<_> = bounds.map(|(&lo, &hi)| variables.add(variable().clamp(lo, hi))).collect();
        let objective: Expression = x.iter().zip(&self.costs).map(|(&x, &cost)| cost * x).sum();
        let mut program = variables.minimise(objective).using(good_lp::microlp);
        for (demand, terms) in &self.rows {
            let row: Expression = terms.iter().map(|&(at, value)| value * x[at as usize]).sum();
            program.add_constraint(row.geq(*demand));
        }
        // The pivots are not reported; from a cold start there is about one for each row.
        let pivots = self.rows.len() as u32;
        let Ok(solution) = program.solve() else { return (Status::Failed, pivots) };
        self.values = x.iter().map(|&x| solution.value(x)).collect();
        (Status::Optimal, pivots)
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

    fn reset(&mut self) {}
}
