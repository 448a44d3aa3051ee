//! COIN-OR Clp, through `shim.cpp`. This file holds all of the crate's `unsafe`.
//!
//! Clp checks no index and no length, so each is checked here before a call.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

use clp_src as _;

use super::engine::{Engine, Line, Status, Steps};
use crate::meter::{Halt, Meter};

type Handle = *mut c_void;
type AddLines = unsafe extern "C" fn(
    Handle,
    c_int,
    *const f64,
    *const c_int,
    *const c_int,
    *const f64,
) -> c_int;

unsafe extern "C" {
    fn kecss_clp_new(model: *mut Handle) -> c_int;
    fn kecss_clp_delete(model: Handle);
    fn kecss_clp_add_columns(
        model: Handle,
        count: c_int,
        costs: *const f64,
        starts: *const c_int,
        rows: *const c_int,
        values: *const f64,
    ) -> c_int;
    fn kecss_clp_add_rows(
        model: Handle,
        count: c_int,
        demands: *const f64,
        starts: *const c_int,
        columns: *const c_int,
        values: *const f64,
    ) -> c_int;
    fn kecss_clp_delete_rows(model: Handle, count: c_int, rows: *const c_int) -> c_int;
    fn kecss_clp_delete_columns(model: Handle, count: c_int, columns: *const c_int) -> c_int;
    fn kecss_clp_run(
        model: Handle,
        lower: *const f64,
        upper: *const f64,
        must_stop: unsafe extern "C" fn(*const c_void) -> c_int,
        context: *const c_void,
        status: *mut c_int,
        pivots: *mut c_int,
        entries: *mut u64,
    ) -> c_int;
    fn kecss_clp_set_costs(model: Handle, costs: *const f64) -> c_int;
    fn kecss_clp_set_basis(model: Handle, basis: *const u8) -> c_int;
    fn kecss_clp_values(model: Handle) -> *const f64;
    fn kecss_clp_prices(model: Handle) -> *const f64;
    fn kecss_clp_basis(model: Handle) -> *const u8;
}

/// The bits of an item of the basis that hold its status.
const STATUS: u8 = 7;
const BASIC: u8 = 1;
const AT_LOWER_BOUND: u8 = 3;

/// One Clp model. `rows` and `columns` always equal the model's own counts.
pub struct Clp {
    /// A call that throws may leave pointers to freed memory in the model. So the model is then
    /// given up, without even being deleted, and every later run reports the cause.
    model: Result<Handle, Halt>,
    rows: usize,
    columns: usize,
}

// SAFETY: a model shares nothing with other models, and is tied to no thread.
unsafe impl Send for Clp {}

fn int(value: usize) -> c_int {
    c_int::try_from(value).expect("the model keeps its size within 31 bits")
}

fn distinct(indexes: &[u32], limit: usize) -> Vec<c_int> {
    assert!(indexes.is_sorted_by(|a, b| a < b));
    assert!(indexes.last().is_none_or(|&last| (last as usize) < limit));
    indexes.iter().map(|&index| int(index as usize)).collect()
}

/// What a call of the shim says about exceptions.
fn thrown(code: c_int) -> Result<(), Halt> {
    match code {
        0 => Ok(()),
        1 => Err(Halt::OutOfMemory),
        _ => Err(Halt::Numerical("Clp gave up with an internal error")),
    }
}

/// # Safety
/// `meter` points to a live [`Meter`].
unsafe extern "C" fn must_stop(meter: *const c_void) -> c_int {
    // SAFETY: as above.
    unsafe { &*meter.cast::<Meter>() }.check().is_err().into()
}

impl Clp {
    /// An empty model.
    pub fn new() -> Self {
        let mut model = std::ptr::null_mut();
        // SAFETY: the pointer is to a live variable.
        let code = unsafe { kecss_clp_new(&raw mut model) };
        Self { model: thrown(code).map(|()| model), rows: 0, columns: 0 }
    }

    /// Makes a call on the model, if that is still live.
    fn call(&mut self, call: impl FnOnce(Handle) -> c_int) {
        self.model = self.model.and_then(|model| thrown(call(model)).map(|()| model));
    }

    /// Appends rows or columns, whose entries must lie below `limit`.
    fn add(&mut self, add: AddLines, lines: &[Line], limit: usize) {
        let heads: Vec<f64> = lines.iter().map(|line| line.0).collect();
        let (mut starts, mut indexes, mut values) = (vec![0], Vec::new(), Vec::new());
        for (_, terms) in lines {
            for &(index, value) in terms {
                assert!((index as usize) < limit);
                indexes.push(int(index as usize));
                values.push(value);
            }
            starts.push(int(indexes.len()));
        }
        let count = int(lines.len());
        // SAFETY: the arrays describe `count` lines, and their indexes are in range.
        self.call(|model| unsafe {
            add(model, count, heads.as_ptr(), starts.as_ptr(), indexes.as_ptr(), values.as_ptr())
        });
    }

    /// # Safety
    /// `get` gives null or one of the model's arrays, of at least `len` items.
    unsafe fn borrow<T>(&self, get: unsafe extern "C" fn(Handle) -> *const T, len: usize) -> &[T] {
        // SAFETY: the model is live, and its array lives until it changes, which takes `&mut self`.
        match self.model.map(|model| unsafe { get(model) }) {
            Ok(array) if !array.is_null() => unsafe { std::slice::from_raw_parts(array, len) },
            _ => &[],
        }
    }
}

impl Drop for Clp {
    fn drop(&mut self) {
        if let Ok(model) = self.model {
            // SAFETY: the model is live, and is not used again.
            unsafe { kecss_clp_delete(model) }
        }
    }
}

impl Engine for Clp {
    fn has_duals(&self) -> bool {
        true
    }

    fn add_columns(&mut self, columns: &[Line]) {
        self.add(kecss_clp_add_columns, columns, self.rows);
        self.columns += columns.len();
    }

    fn add_rows(&mut self, rows: &[Line]) {
        self.add(kecss_clp_add_rows, rows, self.columns);
        self.rows += rows.len();
    }

    fn delete_rows(&mut self, rows: &[u32]) {
        let rows = distinct(rows, self.rows);
        // SAFETY: the row numbers are distinct and in range.
        self.call(|model| unsafe { kecss_clp_delete_rows(model, int(rows.len()), rows.as_ptr()) });
        self.rows -= rows.len();
    }

    fn delete_columns(&mut self, columns: &[u32]) {
        let gone = distinct(columns, self.columns);
        // SAFETY: the column numbers are distinct and in range.
        self.call(|model| unsafe {
            kecss_clp_delete_columns(model, int(gone.len()), gone.as_ptr())
        });
        self.columns -= gone.len();
    }

    fn set_costs(&mut self, costs: &[f64]) {
        assert!(costs.len() == self.columns);
        // SAFETY: the array has an item per column.
        self.call(|model| unsafe { kecss_clp_set_costs(model, costs.as_ptr()) });
    }

    fn run(
        &mut self,
        lower: &[f64],
        upper: &[f64],
        limit: Steps,
        meter: &Meter,
    ) -> Result<(Status, Steps), Halt> {
        assert!(lower.len() == self.columns && upper.len() == self.columns);
        let (mut status, mut pivots, mut entries) = (0, int(limit.pivots as usize), limit.entries);
        let meter = std::ptr::from_ref(meter).cast();
        // SAFETY: each array has an item per column, and the meter is not used after the call.
        self.call(|model| unsafe {
            let (lower, upper) = (lower.as_ptr(), upper.as_ptr());
            kecss_clp_run(
                model,
                lower,
                upper,
                must_stop,
                meter,
                &raw mut status,
                &raw mut pivots,
                &raw mut entries,
            )
        });
        let status = match status {
            0 => Status::Optimal,
            3 | 5 => Status::Unfinished,
            _ => Status::Failed,
        };
        self.model.map(|_| (status, Steps { pivots: pivots.unsigned_abs(), entries }))
    }

    fn values(&self) -> &[f64] {
        // SAFETY: the solution has an item per column.
        unsafe { self.borrow(kecss_clp_values, self.columns) }
    }

    fn prices(&self) -> &[f64] {
        // SAFETY: the duals have an item per row.
        unsafe { self.borrow(kecss_clp_prices, self.rows) }
    }

    fn basis(&self) -> Vec<u8> {
        // SAFETY: the status array has an item per column, then one per row.
        unsafe { self.borrow(kecss_clp_basis, self.columns + self.rows) }.to_vec()
    }

    fn set_basis(&mut self, basis: &[u8]) {
        if basis.len() == self.columns + self.rows {
            // SAFETY: the array has an item per column and row.
            self.call(|model| unsafe { kecss_clp_set_basis(model, basis.as_ptr()) });
        }
    }

    fn start_from(&mut self, is_basic: &[bool]) {
        let code = |&is_basic: &bool| if is_basic { BASIC } else { AT_LOWER_BOUND };
        self.set_basis(&is_basic.iter().map(code).collect::<Vec<_>>());
    }

    fn exchange(&mut self, pairs: &[(u32, u32)]) {
        let mut basis = self.basis();
        for &(column, row) in pairs {
            let places = [column as usize, self.columns + row as usize];
            if let Ok([column, row]) = basis.get_disjoint_mut(places)
                && *column & STATUS != BASIC
                && *row & STATUS == BASIC
            {
                (*column, *row) = (BASIC, AT_LOWER_BOUND);
            }
        }
        self.set_basis(&basis);
    }

    fn reset(&mut self) {
        self.set_basis(&[vec![AT_LOWER_BOUND; self.columns], vec![BASIC; self.rows]].concat());
    }
}
