//! Inequalities that follow from parity: the {0, 1/2} cuts of Caprara and Fischetti.
//!
//! Add up some rows. Make each odd coefficient even by adding one of its column's bounds. If the
//! demand is then odd, a whole solution exceeds it by 1, so the half of the sum can be rounded up.
//! Odd partitions and the F-partition inequalities of Baïou, Barahona and Mahjoub arise this way.

use fixedbitset::FixedBitSet;

use crate::lp::Row;
use crate::meter::Meter;

/// A sum of rows whose slacks and added bounds come to less than this is worth cutting with.
const MOST_WEIGHT: f64 = 0.9;

/// A sum of rows modulo 2. Its bits are the columns with an odd coefficient, then the rows in it.
struct Sum {
    bits: FixedBitSet,
    is_odd: bool,
    is_pivot: bool,
}

/// Violated inequalities, found by Gaussian elimination of the heaviest columns and slacks.
///
/// `bounds` must hold for all solutions of interest, and all numbers in `rows` must be whole.
pub fn violated_rows(rows: &[&Row], x: &[f64], bounds: &[(f64, f64)], meter: &Meter) -> Vec<Row> {
    let is_high: Vec<bool> = x.iter().zip(bounds).map(|(x, b)| b.1 - x < x - b.0).collect();
    let nearest = |column: usize| if is_high[column] { bounds[column].1 } else { bounds[column].0 };
    let mut weights = Vec::new();
    let bit_of: Vec<Option<usize>> = (0..x.len())
        .map(|column| {
            let distance = (x[column] - nearest(column)).abs();
            (distance > 1e-7).then(|| {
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
    meter.spend(sums.len() * weights.len() * (2 + weights.len() / 400));

    let mut found = eliminate(sums, &weights, first_row);
    found.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1)));
    found.dedup_by(|a, b| a.1 == b.1);
    found.truncate((50 + first_row).min(500));
    let halve = |places: &[usize]| {
        let (mut total, mut demand) = (vec![0.0; x.len()], 0.0);
        for row in places.iter().map(|&place| rows[place]) {
            row.terms.iter().for_each(|&(column, value)| total[column as usize] += value);
            demand += row.demand;
        }
        let mut terms = Vec::new();
        for (column, mut value) in total.into_iter().enumerate().filter(|term| term.1 > 0.0) {
            if value as i64 & 1 == 1 {
                let sign = if is_high[column] { -1.0 } else { 1.0 };
                value += sign;
                demand += sign * nearest(column);
            }
            if value > 0.0 {
                terms.push((column as u32, value / 2.0));
            }
        }
        Row::new(terms, (demand / 2.0).ceil())
    };
    meter.spend(found.len() * x.len() * 5);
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
    let mut order: Vec<usize> = (0..weights.len()).filter(|&bit| weights[bit] > 1e-7).collect();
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
