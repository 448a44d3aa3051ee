//! Public networks with known answers. Run with `KECSS_CORPUS=<folder> cargo test -- --ignored`.

use std::path::PathBuf;

use serde_json::Value;

use crate::support::*;

fn corpus(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("KECSS_CORPUS").expect("KECSS_CORPUS is not set")).join(name)
}

fn solve(name: &str, options: &str, status: i32) -> Folder {
    let folder = Folder::with(&[]);
    ended(folder.command(&format!("-o out {options}")).arg(corpus(name)).output().unwrap(), status);
    folder.run("verify out", 0);
    folder
}

#[track_caller]
fn assert_close(result: &Value, field: &str, expected: &str) {
    let (found, expected) = (result[field].as_f64().unwrap(), expected.parse::<f64>().unwrap());
    assert!((found - expected).abs() <= 1e-6 * expected, "{field} of {}: {found}", result["input"]);
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn the_zoo_agrees_with_its_answers() {
    let (multiplied, single) = (solve("zoo", "", 1), solve("zoo", "--mode ecss-full", 1));
    let answers = std::fs::read_to_string(corpus("zoo.tsv")).unwrap();
    assert_eq!(multiplied.inputs().len(), answers.lines().count() - 1);
    for line in answers.lines().skip(1) {
        let cells: Vec<_> = line.split('\t').collect();
        let [file, cost_source, nodes, links, connectivity, total_cost, lp] = cells[..] else {
            panic!("{line}");
        };
        let input = file.strip_prefix("zoo/").unwrap();
        let result = multiplied.result(input);
        assert_eq!(result["cost_source"], cost_source, "{input}");
        assert_close(&result, "nodes", nodes);
        assert_close(&result, "links", links);
        assert_close(&result, "input_connectivity", connectivity);
        assert_close(&result, "total_cost", total_cost);

        let connectivity: u32 = connectivity.parse().unwrap();
        let status = |needed| if connectivity >= needed { "solved" } else { "infeasible" };
        assert_eq!([&result["status"], &single.result(input)["status"]], [status(1), status(2)]);
        if connectivity > 0 {
            assert_close(&result, "lp_bound", lp);
        }
    }
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn the_whole_zoo_is_solved_under_partial_protection() {
    let folder = solve("zoo", "--mode ecss-full --partial", 0);
    assert_eq!(folder.summary()["totals"]["solved"], 276);
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn new_links_bring_each_mapped_zoo_network_to_three() {
    let answers = std::fs::read_to_string(corpus("zoo.tsv")).unwrap();
    let mapped = answers.lines().filter_map(|line| line.split_once("\tdistance\t"));
    let folder = Folder::with(&[]);
    let mut command =
        folder.command("-o out --mode ecss-full -k 3 --existing all --candidates all");
    ended(command.args(mapped.map(|(file, _)| corpus(file))).output().unwrap(), 0);
    assert_eq!(folder.summary()["totals"]["solved"], 85);
    folder.run("verify out", 0);
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn germany50_costs_the_same_in_all_three_formats() {
    for options in ["", "-k 3", "--mode ecss-full", "--effort paper"] {
        let [first, others @ ..] = ["graphml", "dimacs", "csv"].map(|format| {
            let input = format!("germany50.{format}");
            solve(&format!("designs/{input}"), options, 0).result(&input)
        });
        others.iter().for_each(|other| assert_close(other, "cost", &first["cost"].to_string()));
    }
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn every_dialect_that_is_read_can_be_verified() {
    for options in ["--partial", "--mode ecss-full", "--partial --selected-only"] {
        let folder = solve("dialects", &format!("{options} --effort paper"), 3);
        assert!(folder.summary()["totals"]["solved"].as_u64().unwrap() > 0);
    }
}

/// Each row of a table of answers, by its cells.
fn rows(name: &str) -> Vec<Vec<String>> {
    let table = std::fs::read_to_string(corpus(name)).unwrap();
    table.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// The verified result of one file in mode `ecss-full`.
fn protected(file: &str, options: &str, status: i32) -> Value {
    solve(file, &format!("--mode ecss-full {options}"), status)
        .result(file.rsplit('/').next().unwrap())
}

#[track_caller]
fn assert_near_the_best(costs: &[(f64, f64)], mean: f64, worst: f64) {
    let shares: Vec<f64> = costs.iter().map(|(cost, best)| (cost - best) / best.max(1.0)).collect();
    assert!(shares.iter().all(|share| (0.0..=worst).contains(share)), "{shares:?}");
    assert!(shares.iter().sum::<f64>() <= mean * shares.len() as f64, "{shares:?}");
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn failures_and_tiers_agree_with_their_answers() {
    let mut costs = Vec::new();
    for row in rows("failures.tsv") {
        let [file, options, best, proven, ..] = &row[..] else { panic!("{row:?}") };
        let result = protected(file, options, (best == "infeasible").into());
        let Some(cost) = result["cost"].as_f64() else { continue };
        let best: f64 = best.parse().unwrap();
        if proven == "yes" {
            costs.push((cost, best));
            let exact = protected(file, &format!("{options} --effort exact"), 0);
            assert_eq!((exact["cost"].as_f64(), &exact["optimal"]), (Some(best), &true.into()));
        } else {
            assert!(cost <= 1.03 * best && result["lower_bound"].as_f64() <= Some(best), "{row:?}");
        }
    }
    assert_near_the_best(&costs, 0.003, 0.03);
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn steiner_trees_are_near_their_published_optima() {
    let cost_and_optimum = |row: &Vec<String>| {
        let (result, optimum) =
            (protected(&row[0], "--require terminals -k 1", 0), row[1].parse().unwrap());
        assert!(result["lower_bound"].as_f64().unwrap() <= optimum, "{row:?}");
        (result["cost"].as_f64().unwrap(), optimum)
    };
    let costs: Vec<_> = rows("steiner.tsv").iter().map(cost_and_optimum).collect();
    assert_near_the_best(&costs, 0.01, 0.04);
}
