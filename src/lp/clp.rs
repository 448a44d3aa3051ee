//! COIN-OR Clp, through its C interface. This file holds all of the crate's `unsafe`.
//!
//! Clp checks no index and no length, so each is checked here before a call. Only `Clp_dual` is
//! used to solve: `Clp_initialSolve` installs a signal handler and shares a static between threads.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::ptr::NonNull;

use clp_src as _;

use super::engine::{Engine, Line, Status};

type Handle = *mut c_void;

unsafe extern "C" {
    fn Clp_newModel() -> Handle;
    fn Clp_deleteModel(model: Handle);
    fn Clp_setLogLevel(model: Handle, level: c_int);
    fn Clp_scaling(model: Handle, mode: c_int);
    fn Clp_setPerturbation(model: Handle, value: c_int);
    fn Clp_setMaximumIterations(model: Handle, value: c_int);
    fn Clp_addColumns(
        model: Handle,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        costs: *const f64,
        starts: *const c_int,
        rows: *const c_int,
        values: *const f64,
    );
    fn Clp_addRows(
        model: Handle,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        starts: *const c_int,
        columns: *const c_int,
        values: *const f64,
    );
    fn Clp_deleteRows(model: Handle, count: c_int, rows: *const c_int);
    fn Clp_deleteColumns(model: Handle, count: c_int, columns: *const c_int);
    fn Clp_chgColumnLower(model: Handle, lower: *const f64);
    fn Clp_chgColumnUpper(model: Handle, upper: *const f64);
    fn Clp_dual(model: Handle, values_pass: c_int) -> c_int;
    fn Clp_status(model: Handle) -> c_int;
    fn Clp_numberIterations(model: Handle) -> c_int;
    fn Clp_getColSolution(model: Handle) -> *const f64;
    fn Clp_getRowPrice(model: Handle) -> *const f64;
    fn Clp_statusArray(model: Handle) -> *const u8;
    fn Clp_copyinStatus(model: Handle, status: *const u8);
}

/// Perturb costs whenever the simplex method stalls, as it does on these degenerate programs.
const AUTOMATIC_PERTURBATION: c_int = 50;
const BASIC: u8 = 1;
const AT_LOWER_BOUND: u8 = 3;

/// One Clp model. `rows` and `columns` always equal the model's own counts.
pub struct Clp {
    model: NonNull<c_void>,
    rows: usize,
    columns: usize,
}

/// Rows or columns in compressed form.
struct Packed {
    /// The costs, or the right-hand sides.
    heads: Vec<f64>,
    starts: Vec<c_int>,
    indexes: Vec<c_int>,
    values: Vec<f64>,
}

fn int(value: usize) -> c_int {
    c_int::try_from(value).expect("the model keeps its size within 31 bits")
}

fn distinct(indexes: &[u32], limit: usize) -> Vec<c_int> {
    assert!(indexes.is_sorted_by(|a, b| a < b));
    assert!(indexes.last().is_none_or(|&last| (last as usize) < limit));
    indexes.iter().map(|&index| int(index as usize)).collect()
}

impl Packed {
    fn new(lines: &[Line], limit: usize) -> Self {
        let heads = lines.iter().map(|line| line.0).collect();
        let mut packed = Self { heads, starts: vec![0], indexes: Vec::new(), values: Vec::new() };
        for (_, terms) in lines {
            for &(index, value) in terms {
                assert!((index as usize) < limit);
                packed.indexes.push(int(index as usize));
                packed.values.push(value);
            }
            packed.starts.push(int(packed.indexes.len()));
        }
        packed
    }
}

impl Clp {
    /// An empty model.
    pub fn new() -> Self {
        // SAFETY: the call has no preconditions.
        let model = NonNull::new(unsafe { Clp_newModel() }).expect("C++ `new` never gives null");
        // SAFETY: the model is live. All entries are small whole numbers, so it needs no scaling.
        unsafe {
            Clp_setLogLevel(model.as_ptr(), 0);
            Clp_scaling(model.as_ptr(), 0);
        }
        Self { model, rows: 0, columns: 0 }
    }

    /// # Safety
    /// `array` is null or one of the model's arrays, of at least `len` items.
    unsafe fn borrow<T>(&self, array: *const T, len: usize) -> &[T] {
        if array.is_null() {
            return &[];
        }
        // SAFETY: the array lives until the model changes, which takes `&mut self`.
        unsafe { std::slice::from_raw_parts(array, len) }
    }
}

impl Drop for Clp {
    fn drop(&mut self) {
        // SAFETY: the model is live, and is not used again.
        unsafe { Clp_deleteModel(self.model.as_ptr()) }
    }
}

impl Engine for Clp {
    fn has_duals(&self) -> bool {
        true
    }

    fn add_columns(&mut self, columns: &[Line]) {
        let packed = Packed::new(columns, self.rows);
        let (lower, upper) = (vec![0.0; columns.len()], vec![1.0; columns.len()]);
        // SAFETY: each array has an item per column, and `Packed` checked the row numbers.
        unsafe {
            Clp_addColumns(
                self.model.as_ptr(),
                int(columns.len()),
                lower.as_ptr(),
                upper.as_ptr(),
                packed.heads.as_ptr(),
                packed.starts.as_ptr(),
                packed.indexes.as_ptr(),
                packed.values.as_ptr(),
            );
        }
        self.columns += columns.len();
    }

    fn add_rows(&mut self, rows: &[Line]) {
        let packed = Packed::new(rows, self.columns);
        let upper = vec![f64::MAX; rows.len()];
        // SAFETY: each array has an item per row, and `Packed` checked the column numbers.
        unsafe {
            Clp_addRows(
                self.model.as_ptr(),
                int(rows.len()),
                packed.heads.as_ptr(),
                upper.as_ptr(),
                packed.starts.as_ptr(),
                packed.indexes.as_ptr(),
                packed.values.as_ptr(),
            );
        }
        self.rows += rows.len();
    }

    fn delete_rows(&mut self, rows: &[u32]) {
        let rows = distinct(rows, self.rows);
        // SAFETY: the row numbers are distinct and in range.
        unsafe { Clp_deleteRows(self.model.as_ptr(), int(rows.len()), rows.as_ptr()) }
        self.rows -= rows.len();
    }

    fn delete_columns(&mut self, columns: &[u32]) {
        let columns = distinct(columns, self.columns);
        // SAFETY: the column numbers are distinct and in range.
        unsafe { Clp_deleteColumns(self.model.as_ptr(), int(columns.len()), columns.as_ptr()) }
        self.columns -= columns.len();
    }

    fn run(&mut self, lower: &[f64], upper: &[f64], most_pivots: u32) -> (Status, u32) {
        assert!(lower.len() == self.columns && upper.len() == self.columns);
        let model = self.model.as_ptr();
        // SAFETY: the model is live, and each array has an item per column.
        let (status, pivots) = unsafe {
            Clp_chgColumnLower(model, lower.as_ptr());
            Clp_chgColumnUpper(model, upper.as_ptr());
            Clp_setPerturbation(model, AUTOMATIC_PERTURBATION);
            Clp_setMaximumIterations(model, int(most_pivots as usize));
            Clp_dual(model, 0);
            (Clp_status(model), Clp_numberIterations(model))
        };
        let status = match status {
            0 => Status::Optimal,
            3 => Status::Unfinished,
            _ => Status::Failed,
        };
        (status, pivots.unsigned_abs())
    }

    fn values(&self) -> &[f64] {
        // SAFETY: the solution has an item per column.
        unsafe { self.borrow(Clp_getColSolution(self.model.as_ptr()), self.columns) }
    }

    fn prices(&self) -> &[f64] {
        // SAFETY: the duals have an item per row.
        unsafe { self.borrow(Clp_getRowPrice(self.model.as_ptr()), self.rows) }
    }

    fn basis(&self) -> Vec<u8> {
        let len = self.columns + self.rows;
        // SAFETY: the status array has an item per column, then one per row.
        unsafe { self.borrow(Clp_statusArray(self.model.as_ptr()), len) }.to_vec()
    }

    fn set_basis(&mut self, basis: &[u8]) {
        if basis.len() == self.columns + self.rows {
            // SAFETY: the array has an item per column and row.
            unsafe { Clp_copyinStatus(self.model.as_ptr(), basis.as_ptr()) }
        }
    }

    fn reset(&mut self) {
        self.set_basis(&[vec![AT_LOWER_BOUND; self.columns], vec![BASIC; self.rows]].concat());
    }
}
