//! What the Cut-LP needs of a simplex code.

use crate::meter::{Halt, Meter};

/// A column's cost or a row's right-hand side, and its nonzero entries.
pub type Line = (f64, Vec<(u32, f64)>);

/// How a run of the simplex method ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// At an optimal vertex.
    Optimal,
    /// At the limit on steps, or on time.
    #[cfg_attr(not(feature = "clp"), expect(dead_code, reason = "microlp has no such limit"))]
    Unfinished,
    /// With a claim of infeasibility, or in numerical trouble.
    Failed,
}

/// What a run takes, or may take.
#[derive(Clone, Copy)]
pub struct Steps {
    /// The pivots.
    pub pivots: u32,
    /// The nonzero entries in their rows and columns of the basis.
    pub entries: u64,
}

/// Minimises c·x subject to rows a·x ≥ b and finite bounds on x. Solutions must be vertices.
pub trait Engine: Send {
    /// Whether [`Self::prices`] gives the duals.
    fn has_duals(&self) -> bool;

    /// Appends columns.
    fn add_columns(&mut self, columns: &[Line]);

    /// Appends rows.
    fn add_rows(&mut self, rows: &[Line]);

    /// Deletes rows, given in ascending order.
    fn delete_rows(&mut self, rows: &[u32]);

    /// Deletes columns, given in ascending order.
    fn delete_columns(&mut self, columns: &[u32]);

    /// Changes the cost of every column.
    fn set_costs(&mut self, costs: &[f64]);

    /// Goes on from the last basis, with these bounds on the columns, for about `limit` at most.
    /// Gives the steps made. It fails if this call or an earlier one broke the engine.
    fn run(
        &mut self,
        lower: &[f64],
        upper: &[f64],
        limit: Steps,
        meter: &Meter,
    ) -> Result<(Status, Steps), Halt>;

    /// The columns' values after a run.
    fn values(&self) -> &[f64];

    /// The rows' duals after a run; empty if the engine has none.
    fn prices(&self) -> &[f64];

    /// The basis, in the engine's own code.
    fn basis(&self) -> Vec<u8>;

    /// Restores a basis that was taken from the same rows and columns.
    fn set_basis(&mut self, basis: &[u8]);

    /// Suggests a basis: for each column and then each row, whether it is basic.
    fn start_from(&mut self, _is_basic: &[bool]) {}

    /// For each `(column, row)`, puts the column into the basis in place of the row's slack, if it
    /// is outside and the slack is inside.
    fn exchange(&mut self, pairs: &[(u32, u32)]);

    /// Forgets the basis.
    fn reset(&mut self);
}
