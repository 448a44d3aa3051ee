//! Links that are priced by geometry, against a list of all pairs. A low limit on links makes a small
//! network take that way.

use std::fmt::Write;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::*;

const SITES: usize = 70;
const PAIRS: usize = SITES * (SITES - 1) / 2;
const PAST_THE_LIMIT: &str = "--max-links 1500";

/// Points as `[x, y]` in degrees. Odd seeds give clusters, some across the date line and some of one
/// repeated point. A cluster is too large for its sites to have near neighbours outside it.
fn points(count: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut rng = Rng::with_seed(seed);
    let mut cluster = |at| {
        let x = if at == 0 { 180.0 } else { rng.f64() * 340.0 - 170.0 };
        (x, rng.f64() * 100.0 - 50.0, [0.0, 1.0, 4.0, 30.0][rng.usize(..4)])
    };
    let clusters: Vec<_> =
        if seed % 2 == 1 { (0..5).map(&mut cluster).collect() } else { vec![(150.0, 0.0, 120.0)] };
    let point = |site: usize| {
        let (x, y, width) = clusters[site % clusters.len()];
        let [x, y] = [x, y].map(|it| it + width * (rng.f64() - 0.5));
        [(x + 540.0) % 360.0 - 180.0, y]
    };
    (0..count).map(point).collect()
}

fn table(axes: &str, points: &[[f64; 2]]) -> String {
    let rows = points.iter().enumerate().map(|(id, [x, y])| format!("n{id},{x},{y}\n"));
    format!("id,{axes}\n{}", String::from_iter(rows))
}

fn tsplib(metric: &str, points: &[[f64; 2]]) -> String {
    let size = points.len();
    let mut text =
        format!("TYPE: TSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n");
    for (id, [x, y]) in (1..).zip(points) {
        let is_spatial = metric.ends_with("3D") || metric.starts_with("XRAY");
        let third = if is_spatial { (id * 7 % 11).to_string() } else { String::new() };
        writeln!(text, "{id} {y} {x} {third}").unwrap();
    }
    text
}

/// Solves `name` with all pairs listed and past the limit, and gives the second result.
fn compare(folder: &Folder, name: &str, options: &str) -> Value {
    let [listed, priced] = ["", PAST_THE_LIMIT].map(|limit| {
        folder.run(&format!("in/{name} --out out --force {options} {limit}"), 0);
        folder.run("verify out", 0);
        folder.result(name)
    });
    let figure = |result: &Value, field: &str| result[field].as_f64().unwrap();
    let (case, near) = (format!("{name} {options}"), 1e-8 * figure(&listed, "lp_bound"));
    assert!((figure(&listed, "lp_bound") - figure(&priced, "lp_bound")).abs() <= near, "{case}");
    for field in ["k", "links", "candidate_links", "input_connectivity", "cost_source"] {
        assert_eq!(listed[field], priced[field], "{field} of {case}");
    }
    assert!(listed["total_cost"].is_f64() && priced["total_cost"].is_null(), "{case}");
    assert_has(&priced["warnings"].to_string(), "only the selected ones are written");
    let [cost, best] = [&priced, &listed].map(|it| figure(it, "cost"));
    if listed["gap"].is_f64() {
        assert!(figure(&priced, "lower_bound") <= best + near, "{case}");
        // The published algorithm may round another vertex, and so end far from the other design.
        let is_refined = priced["gap"].is_f64() && priced["effort"] != "paper";
        assert!(!is_refined || cost <= 1.03 * best, "{case}: {cost}, {best}");
    }
    if priced["optimal"] == true {
        let [ours, theirs] = [&priced, &listed].map(|it| figure(it, "connectivity"));
        assert!(ours > theirs || (ours == theirs && cost <= best + near), "{case}");
    }
    let curve = |result: &Value| result["curve"].as_array().cloned().unwrap_or_default();
    for (listed, priced) in curve(&listed).iter().zip(curve(&priced)) {
        assert!(figure(&priced, "lower_bound") <= figure(listed, "cost") + near, "{case}");
    }
    priced
}

#[test]
fn each_mode_has_the_bounds_of_the_listed_network() {
    let modes = [
        "",
        "-k 3",
        "--effort paper -k 5",
        "--mode ecss-full -k 3 --partial",
        "--mode ecss-full -k 3",
        "--mode ecss-full --curve 3 --rate 0.25",
        "--mode ecss-near -k 4",
        "--mode ecss -k 2",
        "--mode ecss -k 12 --effort paper",
    ];
    let seeds = std::env::var("KECSS_PAIR_SEEDS").map_or(2, |it| it.parse().unwrap());
    for seed in 0..seeds {
        let axes = ["lon,lat", "x,y"][seed as usize / 2 % 2];
        let folder = Folder::with(&[("in/s.csv", &table(axes, &points(SITES, seed)))]);
        let run = |options: &str| compare(&folder, "s.csv", &format!("--candidates all {options}"));
        let results = modes.map(run);
        assert_eq!(run("-k 1")["optimal"], true);
        let budget = 1.0001 * results[4]["lp_bound"].as_f64().unwrap();
        assert_eq!(run(&format!("--mode budget --budget {budget}"))["k"], 3);
    }
}

#[test]
fn each_metric_of_tsplib_has_the_bounds_of_the_listed_network() {
    let metrics = "EUC_2D EUC_3D CEIL_2D MAN_2D MAN_3D MAX_2D MAX_3D ATT GEO GEOM XRAY1 XRAY2";
    for (seed, metric) in (0..).zip(metrics.split(' ')) {
        let folder = Folder::with(&[("in/s.tsp", &tsplib(metric, &points(SITES, seed)))]);
        let options = ["--mode ecss-full -k 3 --export csv --html", "", "-k 1"][seed as usize % 3];
        let result = compare(&folder, "s.tsp", options);
        let rows = folder.read("out/s.tsp.csv").lines().count() - 1;
        assert_eq!((&result["links"], &result["selected_links"]), (&json!(PAIRS), &json!(rows)));
    }
}

#[test]
fn a_network_keeps_its_own_links_and_their_prices() {
    for (seed, options) in
        (0..).zip(["", "-k 3", "--mode ecss-full -k 3", "-k 1", "--effort exact"])
    {
        let (mut rng, mut links) =
            (Rng::with_seed(seed), "source,target,cost,existing\n".to_owned());
        for site in 0..SITES {
            let other = (site + [1, 5][rng.usize(..2)]) % SITES;
            let (cost, is_built) = ([1.5, 50.0, 9e3][rng.usize(..3)], rng.u32(..3) == 0);
            links += &format!("n{site},n{other},{cost},{is_built}\n").repeat(rng.usize(..3));
        }
        let nodes = table("lon,lat", &points(SITES, seed));
        let folder = Folder::with(&[("in/s.csv", &links), ("in/s.nodes.csv", &nodes)]);
        let options = format!("--candidates all --availability per-km:0.00001 {options}");
        let result = compare(&folder, "s.csv", &options);
        let new = result["selected"].as_array().unwrap().iter().filter(|it| it["new"] == true);
        let rows = folder.read("out/s.csv").lines().count();
        assert_eq!(rows, links.lines().count() + new.count());
    }
}

#[test]
fn within_the_limit_the_annotated_file_still_holds_every_pair() {
    let folder = Folder::with(&[("in/s.csv", &table("x,y", &points(1001, 0)))]);
    let mut totals = Vec::new();
    for (option, rows) in [("", 500_500), ("--selected-only", 1000)] {
        folder.run(&format!("in --out out --candidates all -k 1 {option}"), 0);
        folder.run("verify out", 0);
        let result = folder.result("s.csv");
        assert_eq!(folder.read("out/s.csv").lines().count(), 1 + 1001 + rows);
        assert_eq!((&result["links"], &result["optimal"]), (&json!(500_500), &json!(true)));
        totals.push(result["total_cost"].as_f64().unwrap());
    }
    assert_eq!(totals[0], totals[1]);
}

#[test]
fn options_that_need_a_list_are_refused_by_name_past_the_limit() {
    let points = points(SITES, 0);
    let folder = Folder::with(&[
        ("in/s.csv", &table("x,y", &points)),
        ("in/t.tsp", &tsplib("EUC_2D", &points)),
    ]);
    for input in ["s.csv", "t.tsp"] {
        let options = format!("--candidates all --failures nodes {PAST_THE_LIMIT}");
        folder.command(&format!("in/{input} --out out {options}")).output().unwrap();
        assert_has(
            folder.result(input)["message"].as_str().unwrap(),
            "with --failures, every pair",
        );
        let options = format!("--candidates all --mode ecss-full -k 60 {PAST_THE_LIMIT}");
        folder.command(&format!("in/{input} --out out {options}")).output().unwrap();
        assert_has(folder.result(input)["message"].as_str().unwrap(), "--max-links");
    }
}

/// Two parallel rows of sites, 1 apart. On the chosen links alone, a ring, the multipliers prove a
/// bound that is too high. Only the rungs, which no file lists, show that.
#[test]
fn verify_refuses_multipliers_that_overload_an_unlisted_pair() {
    let ladder: Vec<_> = (0..SITES).map(|at| [(at / 2 * 10) as f64, (at % 2) as f64]).collect();
    for (name, text, options) in [
        ("s.csv", table("x,y", &ladder), "--candidates all"),
        ("s.tsp", tsplib("EUC_2D", &ladder), ""),
    ] {
        let folder = Folder::with(&[(&format!("in/{name}"), &text)]);
        folder.run(&format!("in/{name} --out out --mode ecss-full {options} {PAST_THE_LIMIT}"), 0);
        let honest = folder.result(name);
        assert_eq!(honest["cost"], 682.0);
        let id = |at: usize| if name == "s.csv" { format!("n{at}") } else { (at + 1).to_string() };
        // The two ends' rungs pay back 9 each, so the ring alone gives 70 · 2 · 5 − 18 = 682.
        let cuts = (0..SITES).map(|at| json!({"nodes": [id(at)], "multiplier": 5.0}));
        let mut forged = honest.clone();
        forged["certificate"] = json!({"cuts": Vec::from_iter(cuts)});
        assert_eq!(forged["lp_bound"], 682.0);
        folder.write(&format!("out/{name}.kecss.json"), forged.to_string());
        // The other 33 rungs pay back 9 each too.
        let printed = folder.run("verify out", 3);
        assert_has(
            &format!("{}{}", printed.stdout, printed.stderr),
            "is stated as 682, but is 384.99",
        );
    }
}
