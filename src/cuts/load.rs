//! The total multiplier of the cuts that part two nodes.

use rustc_hash::FxHashMap;

use super::ThinCut;

/// Multipliers on cuts, indexed by node.
pub struct Loads {
    multipliers: Vec<f64>,
    /// For each node, the cuts whose side holds it, in ascending order.
    cuts_of: Vec<Vec<u32>>,
    total: Vec<f64>,
    /// For each pair of nodes, the thin cuts that it crosses.
    thin: FxHashMap<[u32; 2], Vec<usize>>,
}

impl Loads {
    /// Indexes `(side, multiplier)` pairs. No side may hold a node twice.
    pub fn new<S: IntoIterator<Item = u32>>(
        nodes: usize,
        cuts: impl Iterator<Item = (S, f64)>,
    ) -> Self {
        let mut loads = Self {
            multipliers: Vec::new(),
            cuts_of: vec![Vec::new(); nodes],
            total: vec![0.0; nodes],
            thin: FxHashMap::default(),
        };
        for (cut, (side, multiplier)) in (0..).zip(cuts) {
            loads.multipliers.push(multiplier);
            for node in side {
                loads.cuts_of[node as usize].push(cut);
                loads.total[node as usize] += multiplier;
            }
        }
        loads
    }

    /// Gives edges to the cuts of these numbers, whose sides are empty.
    pub fn with_thin<'a>(mut self, cuts: impl Iterator<Item = (usize, &'a ThinCut)>) -> Self {
        for (cut, pairs) in cuts {
            for &pair in pairs {
                self.thin.entry(pair).or_default().push(cut);
                self.total[pair[0] as usize] += self.multipliers[cut];
            }
        }
        self
    }

    /// The cuts whose side holds `node`; none if there is no such node.
    pub fn sides_with(&self, node: u32) -> Option<&[u32]> {
        self.cuts_of.get(node as usize).map(Vec::as_slice)
    }

    /// The multiplier of each cut.
    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    /// At least [`Self::between`], in constant time. It rules out most links of a dense graph.
    pub fn at_most(&self, u: u32, v: u32) -> f64 {
        self.total[u as usize] + self.total[v as usize]
    }

    /// The sum of the multipliers of the cuts that part `u` and `v`.
    pub fn between(&self, u: u32, v: u32) -> f64 {
        let mut load = 0.0;
        self.for_each_parting(u, v, |cut| load += self.multipliers[cut]);
        load
    }

    /// Visits the number of each cut that separates `u` and `v`, in ascending order; thin cuts last.
    pub fn for_each_parting(&self, u: u32, v: u32, mut visit: impl FnMut(usize)) {
        Self::for_each_unshared(&self.cuts_of[u as usize], &self.cuts_of[v as usize], &mut visit);
        self.thin.get(&[u.min(v), u.max(v)]).into_iter().flatten().copied().for_each(visit);
    }

    /// Visits each cut that is in just one of two ascending lists, in ascending order.
    pub fn for_each_unshared(mut a: &[u32], mut b: &[u32], mut visit: impl FnMut(usize)) {
        while let (Some(&x), Some(&y)) = (a.first(), b.first()) {
            if x != y {
                visit(x.min(y) as usize);
            }
            (a, b) = (&a[usize::from(x <= y)..], &b[usize::from(y <= x)..]);
        }
        a.iter().chain(b).for_each(|&cut| visit(cut as usize));
    }
}
