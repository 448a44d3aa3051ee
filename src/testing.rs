//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// The same `cases` cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// One side of every cut, as a bit mask.
pub fn all_sides(nodes: usize) -> impl Iterator<Item = u32> + Clone {
    1..1 << (nodes - 1)
}

/// A side as a bit mask.
pub fn mask(side: &[u32]) -> u32 {
    side.iter().map(|node| 1 << node).sum()
}
