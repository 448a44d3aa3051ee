//! Sites of which any two can be linked, at a price that follows from their positions. A k-d tree
//! finds the few pairs that matter, so that the others need not be held.

mod metric;
mod overload;
mod price;
#[cfg(test)]
mod tests;

pub(crate) use metric::Metric;
pub use overload::Overloads;
pub use price::{EARTH_RADIUS, Price, distance};

/// Up to this span of the coordinates, no price overflows and TSPLIB's are exact whole numbers.
const WIDEST: f64 = 1e11;
/// The highest rate that keeps every price a valid cost.
const HIGHEST_RATE: f64 = 1e80;

/// Two sites, the lower first.
pub type Pair = (u32, u32);

/// The pair of two sites.
pub fn pair(u: u32, v: u32) -> Pair {
    (u.min(v), u.max(v))
}

/// A box of the tree. Cell i holds just site i, and each later cell two earlier ones.
#[derive(Debug, Clone, PartialEq)]
struct Cell {
    low: [f64; 3],
    high: [f64; 3],
    /// One of its sites.
    site: u32,
    /// Whether all of its sites are at one point.
    is_point: bool,
    halves: [u32; 2],
}

/// Points with a price for each pair.
#[derive(Debug, Clone, PartialEq)]
pub struct Sites {
    price: Price,
    points: Vec<[f64; 3]>,
    cells: Vec<Cell>,
    order: Vec<u32>,
}

impl Sites {
    /// Builds the tree in O(n log n). None without points, or for absurdly large numbers.
    pub fn new(price: Price, points: Vec<[f64; 3]>) -> Option<Self> {
        let is_modest = points.iter().flatten().all(|it| it.abs() <= WIDEST)
            && !matches!(price, Price::Distance { rate, .. } if rate > HIGHEST_RATE);
        let leaves = (0..).zip(&points).map(|(site, &point)| {
            let place = price.place(point)?;
            Some(Cell { low: place, high: place, site, is_point: true, halves: [site; 2] })
        });
        let cells: Vec<Cell> = leaves.collect::<Option<_>>().filter(|_| is_modest)?;
        let mut order: Vec<u32> = (0..cells.len() as u32).collect();
        let mut sites = Self { price, points, cells, order: Vec::new() };
        (!order.is_empty()).then(|| sites.split(&mut order))?;
        Some(Self { order, ..sites })
    }

    /// Makes the cell of `members`, and gives its number.
    fn split(&mut self, members: &mut [u32]) -> u32 {
        if let [site] = *members {
            return site;
        }
        let place = |site: u32| self.cells[site as usize].low;
        let extreme = |pick: fn(f64, f64) -> f64| {
            let places = members.iter().map(|&site| place(site));
            places.reduce(|a, b| [0, 1, 2].map(|it| pick(a[it], b[it]))).unwrap_or_default()
        };
        let (low, high) = (extreme(f64::min), extreme(f64::max));
        let width = |axis: &usize| high[*axis] - low[*axis];
        let axis = (0..3).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
        let middle = members.len() / 2;
        let point = |site: u32| self.points[site as usize];
        let is_point = members.iter().all(|&other| point(other) == point(members[0]));
        members.select_nth_unstable_by(middle, |&a, &b| {
            place(a)[axis].total_cmp(&place(b)[axis]).then(a.cmp(&b))
        });
        let site = members[middle];
        let (left, right) = members.split_at_mut(middle);
        let halves = [self.split(left), self.split(right)];
        self.cells.push(Cell { low, high, site, is_point, halves });
        self.cells.len() as u32 - 1
    }

    /// The number of sites.
    pub fn count(&self) -> usize {
        self.points.len()
    }

    /// The sites in an order in which most are near the one before.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// Whether every price is a whole number.
    pub fn has_whole_prices(&self) -> bool {
        matches!(self.price, Price::Tsplib(_))
    }

    /// The price of a link between two sites. It is the same in both directions, to the last bit.
    pub fn price(&self, u: u32, v: u32) -> f64 {
        self.price.between(self.points[u.min(v) as usize], self.points[u.max(v) as usize])
    }

    /// A value for each cell: one for each site, and then the `join` of each two halves.
    pub fn fold<T>(&self, of_site: impl Fn(u32) -> T, join: impl Fn(&T, &T) -> T) -> Vec<T> {
        let mut values: Vec<T> = (0..self.count() as u32).map(of_site).collect();
        for Cell { halves: [left, right], .. } in &self.cells[self.count()..] {
            values.push(join(&values[*left as usize], &values[*right as usize]));
        }
        values
    }

    /// Visits each other site whose link to `from` has a profit above `floor`. The profit is the
    /// link's worth less its price, and `visit` answers with the floor from then on.
    ///
    /// `worth(cell, enough)` is at least the worth of a link to any site of the cell, and exact for a
    /// single site. It may be a rough bound if that is at most `enough`.
    pub fn search(
        &self,
        from: u32,
        mut floor: f64,
        worth: impl Fn(usize, f64) -> f64,
        mut visit: impl FnMut(u32, f64) -> f64,
    ) {
        let place = self.cells[from as usize].low;
        let mut open = vec![(f64::INFINITY, self.cells.len() - 1)];
        while let Some((profit, at)) = open.pop() {
            if profit <= floor || at == from as usize {
                continue;
            } else if at < self.count() {
                floor = visit(at as u32, profit);
                continue;
            }
            let [a, b] = self.cells[at].halves.map(|half| {
                let Cell { low, high, site, is_point, .. } = self.cells[half as usize];
                let gap = |it: usize| (low[it] - place[it]).max(place[it] - high[it]).max(0.0);
                let least = match is_point {
                    true => self.price(from, site),
                    false => self.price.at_least([0, 1, 2].map(gap)),
                };
                (worth(half as usize, least + floor) - least, half as usize)
            });
            // Among ties each site prefers other partners, or a few would get all the links.
            let apart = |cell: usize| self.cells[cell].site.abs_diff(from);
            let is_a_first = a.0 > b.0 || (a.0 == b.0 && apart(a.1) <= apart(b.1));
            open.extend(if is_a_first { [b, a] } else { [a, b] });
        }
    }

    /// Like [`Self::search`], for the `count` highest profits among the `allowed` sites, best first.
    pub fn best(
        &self,
        from: u32,
        (count, floor): (usize, f64),
        worth: impl Fn(usize, f64) -> f64,
        allowed: impl Fn(u32) -> bool,
    ) -> Vec<(f64, u32)> {
        let mut best: Vec<(f64, u32)> = Vec::new();
        self.search(from, floor, worth, |to, profit| {
            if allowed(to) {
                best.insert(best.partition_point(|it| it.0 >= profit), (profit, to));
                best.truncate(count);
            }
            best.last().filter(|_| best.len() == count).map_or(floor, |last| last.0)
        });
        best
    }
}
