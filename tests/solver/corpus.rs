//! Public networks with known optima. Run with `KECSS_CORPUS=<folder> cargo test -- --ignored`.

use std::path::PathBuf;

use kecss_batch::formats::{Formats, ReadOptions};
use kecss_batch::{Effort, Mode, Network, Options, Solution};
use rayon::prelude::*;

use crate::cases::solved;

#[derive(Debug, serde::Deserialize)]
struct Known {
    file: String,
    family: String,
    k: u32,
    lp: f64,
    best: f64,
    proven: String,
    networkx: String,
}

impl Known {
    /// The mode that asks for all of k.
    fn full_mode(&self) -> Mode {
        if self.family == "ecsm" { Mode::Ecsm } else { Mode::EcssFull }
    }

    fn solve(&self, network: &Network, mode: Mode, effort: Effort) -> Solution {
        let solution = solved(network, &Options::new(mode, self.k).effort(effort)).unwrap();
        assert!((solution.lp_bound - self.lp).abs() <= 1e-6 * self.lp, "{self:?}");
        assert!(solution.lower_bound <= self.best * (1.0 + 1e-9), "{self:?}");
        solution
    }
}

fn corpus() -> PathBuf {
    std::env::var_os("KECSS_CORPUS").expect("KECSS_CORPUS is not set").into()
}

/// A TSPLIB file of points: every pair is a link, at the rounded distance.
fn complete(text: &str) -> Network {
    let lines = text.split("NODE_COORD_SECTION").nth(1).unwrap().lines();
    let numbers = lines.map(|line| line.split_whitespace().flat_map(str::parse).collect());
    let points: Vec<Vec<f64>> = numbers.filter(|point: &Vec<f64>| point.len() == 3).collect();
    let pairs = (0..points.len()).flat_map(|u| (u + 1..points.len()).map(move |v| (u, v)));
    let length = |a: &[f64], b: &[f64]| (a[1] - b[1]).hypot(a[2] - b[2]).round();
    let links = pairs.map(|(u, v)| (u as u32, v as u32, length(&points[u], &points[v])));
    Network::from_edges(points.len(), links).unwrap()
}

/// Visits the rows that `wanted` picks, each with its network.
fn each<T: Send>(
    wanted: fn(&Known) -> bool,
    visit: impl Fn(&Known, &Network) -> T + Sync,
) -> Vec<T> {
    let table = csv::ReaderBuilder::new().delimiter(b'\t').from_path(corpus().join("optima.tsv"));
    let rows: Vec<Known> = table.unwrap().deserialize().flatten().filter(wanted).collect();
    assert!(!rows.is_empty());
    let (formats, options) = (Formats::default(), ReadOptions::default());
    let run = |known: &Known| {
        let path = corpus().join(&known.file);
        if known.file.ends_with(".tsp") {
            return visit(known, &complete(&std::fs::read_to_string(path).unwrap()));
        }
        visit(
            known,
            formats.read(formats.load(&path, &options).unwrap(), &options).unwrap().network(),
        )
    };
    rows.par_iter().map(run).collect()
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn the_published_algorithms_keep_their_guarantees_against_the_known_lp() {
    each(
        |_| true,
        |known, network| {
            let (k, odd) = (f64::from(known.k), f64::from(known.k % 2));
            let promises = match known.full_mode() {
                Mode::Ecsm => vec![(Mode::Ecsm, k + odd, 1.0 + (2.0 + odd) / k)],
                full => vec![
                    (Mode::Ecss, k - 2.0 - odd, 1.0 - odd / k),
                    (Mode::EcssNear, k - 1.0, 1.5),
                    (full, k, 2.0),
                ],
            };
            for (mode, connectivity, ratio) in promises {
                let solution = known.solve(network, mode, Effort::Paper);
                assert!(solution.connectivity as f64 >= connectivity, "{mode} {known:?}");
                assert!(solution.cost <= ratio * known.lp * (1.0 + 1e-6), "{mode} {known:?}");
            }
        },
    );
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn refine_is_near_the_proven_optima() {
    let excess = each(
        |known| known.proven == "yes",
        |known, network| {
            let solution = known.solve(network, known.full_mode(), Effort::Refine);
            let excess = solution.cost / known.best - 1.0;
            assert!(
                (-1e-9..=0.03).contains(&excess) && (excess < 1e-9 || !solution.optimal),
                "{known:?}"
            );
            assert!(
                known.networkx.parse().ok().is_none_or(|peer: f64| solution.cost <= peer + 1e-6)
            );
            excess
        },
    );
    assert!(excess.iter().sum::<f64>() <= 0.005 * excess.len() as f64);
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn refine_is_near_or_below_the_best_known_elsewhere() {
    each(
        |known| known.proven == "no",
        |known, network| {
            let cost = known.solve(network, known.full_mode(), Effort::Refine).cost;
            assert!(
                cost <= known.best * if known.k % 2 == 1 { 1.0 } else { 1.01 },
                "{cost} {known:?}"
            );
        },
    );
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn ecss_comes_within_one_of_k() {
    each(
        |known| known.family == "ecss",
        |known, network| {
            let solution = known.solve(network, Mode::Ecss, Effort::Refine);
            assert!(solution.connectivity + 1 >= known.k.into(), "{known:?}");
        },
    );
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn exact_proves_the_proven_optima() {
    each(
        |known| known.proven == "yes",
        |known, network| {
            let solution = known.solve(network, known.full_mode(), Effort::Exact);
            assert!(
                solution.optimal && (solution.cost / known.best - 1.0).abs() < 1e-9,
                "{known:?}"
            );
        },
    );
}
