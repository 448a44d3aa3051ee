//! Reads the public corpus in the folder that `KECSS_CORPUS` names, and checks its answers.

#[path = "formats/common.rs"]
mod common;

use std::collections::HashMap;
use std::io::Read;
use std::path::PathBuf;

use kecss_batch::formats::{Design, Formats, ReadError, ReadOptions};
use kecss_batch::{Mode, Network};

fn corpus() -> PathBuf {
    std::env::var_os("KECSS_CORPUS").expect("KECSS_CORPUS names the corpus").into()
}

fn rows(table: &str) -> Vec<HashMap<String, String>> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(b'\t').from_path(corpus().join(table)).unwrap();
    let rows: Vec<_> = reader.deserialize().map(Result::unwrap).collect();
    assert!(!rows.is_empty());
    rows
}

fn read(file: &str, options: &ReadOptions) -> Result<Design, ReadError> {
    let formats = Formats::default();
    formats.read(formats.load(&corpus().join(file), options)?, options)
}

/// The least number of link-disjoint paths from node 0 to another, by plain augmentation.
fn connectivity(network: &Network) -> usize {
    let mut arcs = vec![Vec::new(); network.node_count()];
    for (index, link) in network.links().iter().enumerate() {
        arcs[link.source.index()].push((link.target.index(), 2 * index));
        arcs[link.target.index()].push((link.source.index(), 2 * index + 1));
    }
    let mut least = arcs.iter().map(Vec::len).min().unwrap_or(0);
    for sink in 1..arcs.len() {
        let mut room = vec![1; 2 * network.link_count()];
        let mut augment = || {
            let (mut came, mut queue) =
                (vec![None; arcs.len()], std::collections::VecDeque::from([0]));
            while came[sink].is_none() {
                let Some(node) = queue.pop_front() else { return false };
                for &(next, arc) in &arcs[node] {
                    if room[arc] > 0 && next != 0 && came[next].is_none() {
                        came[next] = Some((node, arc));
                        queue.push_back(next);
                    }
                }
            }
            for (_, arc) in std::iter::successors(came[sink], |&(node, _)| came[node]) {
                room[arc] -= 1;
                room[arc ^ 1] += 1;
            }
            true
        };
        least = (0..least).take_while(|_| augment()).count();
    }
    least
}

fn check_answers(table: &str) {
    let options = ReadOptions::default();
    for row in rows(table) {
        let file = &row["file"];
        assert!(Formats::default().is_design(&corpus().join(file), &options), "{file} is skipped");
        let result = read(file, &options);
        if let Some(refusal) = row.get("refusal").filter(|refusal| !refusal.is_empty()) {
            let message = result.expect_err(file).to_string();
            let causes = ["not well-formed XML", "line 5", "hyperedges", "no endpoint columns"];
            let mut named = causes.iter().filter(|cause| refusal.contains(*cause)).peekable();
            assert!(named.peek().is_some(), "{file}: no check for {refusal}");
            let is_either =
                refusal.contains("top-level graphs") && message.contains("top-level graphs");
            assert!(is_either || named.all(|cause| message.contains(cause)), "{message}");
            continue;
        }
        let design = result.unwrap_or_else(|error| panic!("{error}"));
        let network = design.network();
        let counts = [network.node_count(), network.link_count(), connectivity(network)];
        let expected =
            ["nodes", "links", "input_connectivity"].map(|it| row[it].parse::<usize>().unwrap());
        assert_eq!((counts, design.cost_source()), (expected, row["cost_from"].as_str()), "{file}");
        let total: f64 = row["total_cost"].parse().unwrap();
        assert!(
            (network.total_cost() - total).abs() <= 1e-9 * total,
            "{file}: {}",
            network.total_cost()
        );
    }
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn every_dialect_is_read_or_refused_as_listed() {
    check_answers("dialects.tsv");
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn every_zoo_network_is_read_as_listed() {
    check_answers("zoo.tsv");
}

fn decompressed(bytes: Vec<u8>) -> Vec<u8> {
    let mut plain = Vec::new();
    match flate2::read::GzDecoder::new(&bytes[..]).read_to_end(&mut plain) {
        Ok(_) => plain,
        Err(_) => bytes,
    }
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn every_file_comes_back_whole() {
    let readable = |row: &HashMap<String, String>| !row["nodes"].is_empty();
    for row in rows("dialects.tsv").into_iter().chain(rows("zoo.tsv")).filter(readable) {
        let file = &row["file"];
        let bytes = std::fs::read(corpus().join(file)).unwrap();
        let stripped = common::round_trip(file, &bytes, &ReadOptions::default(), 1);
        let is_matrix = row["cost_from"] == "cell";
        assert!(is_matrix || decompressed(stripped) == decompressed(bytes), "{file} has changed");
    }
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn candidates_take_every_located_zoo_network_to_three() {
    for row in rows("zoo.tsv").iter().filter(|row| row["cost_from"] == "distance") {
        for candidates in ["all", "nearest:1"] {
            let options =
                common::options(&format!(r#"{{"existing": "all", "candidates": "{candidates}"}}"#));
            let mut design = read(&row["file"], &options).unwrap();
            design.add_candidates(3, Mode::EcssFull).unwrap();
            assert!(connectivity(design.network()) >= 3, "{} with {candidates}", row["file"]);
            let bytes = std::fs::read(corpus().join(&row["file"])).unwrap();
            assert!(
                common::round_trip(&row["file"], &bytes, &options, 1) == bytes,
                "{}",
                row["file"]
            );
        }
    }
}
