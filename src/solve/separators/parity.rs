//! Inequalities that follow from parity: the {0, 1/2} cuts of Caprara and Fischetti.
//!
//! Add up some rows. Make each odd coefficient even by adding one of its column's bounds. If the
//! demand is then odd, a whole solution exceeds it by 1, so the half of the sum can be rounded up.
//! Odd partitions and the F-partition inequalities of Baïou, Barahona and Mahjoub arise this way.

use fixedbitset::FixedBitSet;

use super::{Round, Separator};
use crate::lp::{Problem, Reason, Row};
use crate::tolerance::{ENGINE, WEIGHT};

/// A sum of rows whose slacks and added bounds come to less than this is worth cutting with.
const MOST_WEIGHT: f64 = 0.9;
/// Elimination takes cubic time, so it is left out above this many nodes.
const MOST_NODES: usize = 1500;
/// A round halves the first of these many sums, and one for each fractional column, up to the second.
const MOST_SUMS: [usize; 2] = [50, 500];
/// Elimination takes a unit of work for this many bits, and halving this much for each column.
const BITS_A_UNIT: usize = 400;
const HALVING_WORK: usize = 5;

/// Halves of the LP's rows, and of the tight ones that the round has found.
pub struct Parity;

impl Separator for Parity {
    fn applies(&self, problem: &Problem) -> bool {
        problem.nodes <= MOST_NODES
    }

    fn separate(&self, round: &mut Round) {
        let tight = round.rows.iter().filter(|row| row.slack(round.x) > -WEIGHT);
        let sources: Vec<&Row> =
            round.lp.model.rows().iter().filter(|row| row.is_on_edges()).chain(tight).collect();
        let halves = violated_rows(&sources, round);
        round.rows.extend(halves);
    }
}

/// A sum of rows modulo 2. Its bits are the columns with an odd coefficient, then the rows in it.
struct Sum {
    bits: FixedBitSet,
    is_odd: bool,
    is_pivot: bool,
}

/// Violated inequalities, found by Gaussian elimination of the heaviest columns and slacks.
///
/// All numbers in `rows` must be whole.
fn violated_rows(rows: &[&Row], round: &Round) -> Vec<Row> {
    let (x, bounds, meter, edges) = (round.x, round.bounds, round.meter, round.lp.columns());
    let is_high: Vec<bool> = x.iter().zip(bounds).map(|(x, b)| b.1 - x < x - b.0).collect();
    let nearest = |column: usize| if is_high[column] { bounds[column].1 } else { bounds[column].0 };
    let mut weights = Vec::new();
    let bit_of: Vec<Option<usize>> = (0..x.len())
        .map(|column| {
            let distance = (x[column] - nearest(column)).abs();
            (distance > ENGINE && column < edges.len()).then(|| {
                weights.push(distance);
                weights.len() - 1
            })
        })
        .collect();
    let first_row = weights.len();
    let rows = rows.iter().map(|&row| (row, row.slack(x).max(0.0)));
    let (rows, slacks): (Vec<&Row>, Vec<f64>) = rows.filter(|row| row.1 < MOST_WEIGHT).unzip();
    weights.extend(slacks);

    let mut sums: Vec<Sum> = Vec::with_capacity(rows.len());
    for (place, row) in rows.iter().enumerate() {
        let mut bits = FixedBitSet::with_capacity(weights.len());
        bits.insert(first_row + place);
        let mut demand = row.demand as i64;
        for &(column, _) in row.terms.iter().filter(|term| term.1 as i64 & 1 == 1) {
            demand -= nearest(column as usize) as i64;
            bit_of[column as usize].into_iter().for_each(|bit| bits.insert(bit));
        }
        sums.push(Sum { bits, is_odd: demand & 1 == 1, is_pivot: false });
    }
    meter.spend(sums.len() * weights.len() * (2 + weights.len() / BITS_A_UNIT));

    let mut found = eliminate(sums, &weights, first_row);
    found.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1)));
    found.dedup_by(|a, b| a.1 == b.1);
    found.truncate((MOST_SUMS[0] + first_row).min(MOST_SUMS[1]));
    let halve = |places: &[usize]| {
        let (mut total, mut demand) = (vec![0.0; x.len()], 0.0);
        for row in places.iter().map(|&place| rows[place]) {
            row.terms.iter().for_each(|&(column, value)| total[column as usize] += value);
            demand += row.demand;
        }
        let (mut terms, mut bounds) = (Vec::new(), Vec::new());
        for (column, mut value) in total.into_iter().enumerate().filter(|term| term.1 > 0.0) {
            if value as i64 & 1 == 1 {
                let sign = if is_high[column] { -1.0 } else { 1.0 };
                value += sign;
                demand += sign * nearest(column);
                if is_high[column] || nearest(column) > 0.0 {
                    bounds.push((edges[column], is_high[column], nearest(column) as u32));
                }
            }
            if value > 0.0 {
                terms.push((column as u32, value / 2.0));
            }
        }
        let (sources, demand) = (places.iter().map(|&place| rows[place]), (demand / 2.0).ceil());
        let reason = if sources.clone().all(Row::can_be_cited) {
            Reason::Half { rows: sources.map(|row| row.identity.clone()).collect(), bounds }
        } else {
            let written = terms.iter().map(|&(at, value)| (edges[at as usize], value as u32));
            Reason::Written(written.collect(), demand as u32)
        };
        Row::new(terms, demand, reason)
    };
    meter.spend(found.len() * x.len() * HALVING_WORK);
    found.iter().map(|(_, places)| halve(places)).collect()
}

/// The light odd sums met on the way, each as a rank and the places of its rows.
fn eliminate(mut sums: Vec<Sum>, weights: &[f64], first_row: usize) -> Vec<(f64, Vec<usize>)> {
    let mut found = Vec::new();
    let mut consider = |sum: &Sum| {
        let add = |total: f64, bit: usize| Some(total + weights[bit]).filter(|&w| w < MOST_WEIGHT);
        if let Some(weight) = sum.is_odd.then(|| sum.bits.ones().try_fold(0.0, add)).flatten() {
            let places: Vec<_> = sum.bits.ones().filter_map(|b| b.checked_sub(first_row)).collect();
            found.push((-(1.0 - weight) / (places.len() as f64).sqrt(), places));
        }
    };
    sums.iter().for_each(&mut consider);
    let mut order: Vec<usize> = (0..weights.len()).filter(|&bit| weights[bit] > ENGINE).collect();
    order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    for bit in order {
        let holders: Vec<usize> = (0..sums.len()).filter(|&at| sums[at].bits[bit]).collect();
        let free = holders.iter().copied().filter(|&at| !sums[at].is_pivot);
        let Some(pivot) = free.min_by_key(|&at| sums[at].bits.count_ones(..)) else { continue };
        sums[pivot].is_pivot = true;
        let (bits, is_odd) = (sums[pivot].bits.clone(), sums[pivot].is_odd);
        for at in holders.into_iter().filter(|&at| at != pivot) {
            sums[at].bits.symmetric_difference_with(&bits);
            sums[at].is_odd ^= is_odd;
            consider(&sums[at]);
        }
        // A sum that holds so heavy a bit can never be light.
        if weights[bit] >= MOST_WEIGHT {
            sums.swap_remove(pivot);
        }
    }
    found
}
