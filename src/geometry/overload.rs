//! Bounds on the load that multipliers on cuts put on the links from one site to a whole cell.
//!
//! A link's load is at most the sum of its ends' loads. In clusters that bound is useless, since it
//! counts the cuts that hold both ends. So each cell keeps the cuts that hold all of its sites. The
//! load up to those is exact, and only the rest is bounded.

use std::cell::RefCell;

use super::Sites;
use crate::cuts::Loads;

/// Loads are lowered by this share, so that the last digits of a tie do not make a link overloaded.
/// Multipliers that are lower by as much prove a bound that is lower by no more than that share.
const TIE: f64 = 4.0 * f64::EPSILON;

struct Cell {
    /// The sides that hold all of its sites, in ascending order.
    common: Vec<u32>,
    /// The most that the other sides put on one of its sites.
    spread: f64,
    /// The most that all sides put on one of its sites.
    total: f64,
}

/// Multipliers on cuts, arranged by the cells of some sites.
pub struct Overloads<'a> {
    sites: &'a Sites,
    multipliers: &'a [f64],
    cells: Vec<Cell>,
    parting: RefCell<Vec<u32>>,
    #[allow(clippy::type_complexity)]
    exact: Option<&'a dyn Fn(&[u32]) -> f64>,
}

impl<'a> Overloads<'a> {
    /// Takes time and memory in proportion to the sizes of the sides.
    pub fn new(sites: &'a Sites, loads: &'a Loads) -> Self {
        let multipliers = loads.multipliers();
        let load = |sides: &[u32]| sides.iter().map(|&it| multipliers[it as usize]).sum::<f64>();
        let of_site = |site| {
            let common = loads.sides_with(site).unwrap_or_default().to_vec();
            Cell { total: load(&common), common, spread: 0.0 }
        };
        let join = |a: &Cell, b: &Cell| {
            let split = |own: &Cell, other: &Cell| -> (Vec<u32>, Vec<u32>) {
                own.common.iter().partition(|side| other.common.binary_search(side).is_ok())
            };
            let ((common, only_a), (_, only_b)) = (split(a, b), split(b, a));
            let spread = (a.spread + load(&only_a)).max(b.spread + load(&only_b));
            Cell { common, spread, total: a.total.max(b.total) }
        };
        let cells = sites.fold(of_site, join);
        Self { sites, multipliers, cells, parting: RefCell::default(), exact: None }
    }

    /// Takes a link's load to be `exact` of the sides that it leaves. One side more or fewer may
    /// change that by at most the side's multiplier, and with none it is 0.
    pub fn with_load(self, exact: &'a dyn Fn(&[u32]) -> f64) -> Self {
        Self { exact: Some(exact), ..self }
    }

    /// The loads of the links from one site, as [`Sites::search`] takes their worth.
    pub fn from(&self, site: u32) -> impl Fn(usize, f64) -> f64 {
        let own = &self.cells[site as usize];
        move |cell, enough| {
            let cell = &self.cells[cell];
            if own.total + cell.total <= enough {
                return f64::NEG_INFINITY;
            }
            let (mut parting, mut load) = (self.parting.borrow_mut(), cell.spread);
            parting.clear();
            Loads::for_each_unshared(&own.common, &cell.common, |side| {
                load += self.multipliers[side];
                parting.extend(self.exact.map(|_| side as u32));
            });
            let exact = self.exact.filter(|_| load > enough);
            exact.map_or(load, |exact| cell.spread + exact(&parting)) * (1.0 - TIE)
        }
    }

    /// The sum of load less price over the overloaded pairs that are `allowed`. It ends early once
    /// that is above `most`.
    pub fn sum(&self, allowed: impl Fn(u32, u32) -> bool, most: f64) -> f64 {
        let mut total = 0.0;
        for u in 0..self.sites.count() as u32 {
            self.sites.search(u, 0.0, self.from(u), |v, excess| {
                total += if u < v && allowed(u, v) { excess } else { 0.0 };
                if total > most { f64::INFINITY } else { 0.0 }
            });
        }
        total
    }
}
