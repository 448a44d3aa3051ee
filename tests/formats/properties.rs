//! Random networks in random dialects: read, annotate, read.

use std::fmt::Write;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::common::{links, options, read_with, round_trip};

const NAMES: [&str; 12] =
    ["a", "b", "01", "1", "São Paulo", "#3", "x,y", "p;q", "\"Q\"", "'t Zand", "<&>", "東京"];

type Edges = Vec<(usize, usize, f64)>;

fn edges() -> impl Strategy<Value = Edges> {
    let cost =
        prop_oneof![(0..4).prop_map(f64::from), (0..5000).prop_map(|it| f64::from(it) / 100.0)];
    prop::collection::vec((0..NAMES.len(), 0..NAMES.len(), cost), 1..12)
}

fn line_end() -> impl Strategy<Value = &'static str> {
    select(vec!["\n", "\r\n", "\r"])
}

/// Checks the links as read, and that the file survives annotation under each way of merging.
fn check(text: &str, edges: &Edges, name: impl Fn(usize) -> String, seed: u64) {
    let proper = edges.iter().filter(|(u, v, _)| u != v);
    let expected: Vec<_> =
        proper.map(|&(u, v, cost)| format!("{}-{}:{cost}", name(u), name(v))).collect();
    let design = read_with("n.txt", text, &options(r#"{"reciprocal": "keep"}"#));
    assert_eq!(links(&design), expected.join(" "), "{text}");
    for json in ["{}", r#"{"reciprocal": "merge", "existing": "all"}"#] {
        let stripped = round_trip("n.txt", text.as_bytes(), &options(json), seed);
        assert_eq!(String::from_utf8_lossy(&stripped), text);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn tables(
        edges in edges(),
        delimiter in select(vec![",", ";", "\t", "|", " "]),
        (end, ended) in (line_end(), any::<bool>()),
        (header, commas, title) in any::<(bool, bool, bool)>(),
        seed: u64,
    ) {
        let cell = |text: &str| match text.contains([',', ';', ' ', '"', '#']) {
            true => format!("\"{}\"", text.replace('"', "\"\"")),
            false => text.to_owned(),
        };
        let mut rows = Vec::new();
        rows.extend(title.then(|| "# Links, as planned".to_owned()));
        rows.extend(header.then(|| ["Source", "Target", "Cost"].join(delimiter)));
        for &(u, v, cost) in &edges {
            let cost = cost.to_string().replace('.', if commas { "," } else { "." });
            rows.push([cell(NAMES[u]), cell(NAMES[v]), cell(&cost)].join(delimiter));
        }
        let text = rows.join(end) + if ended { end } else { "" };
        check(&text, &edges, |node| NAMES[node].to_owned(), seed);
    }

    #[test]
    fn dimacs(edges in edges(), end in line_end(), (arcs, ended) in any::<(bool, bool)>(), seed: u64) {
        let mut text = format!("p {} 12 {}", if arcs { "sp" } else { "edge" }, edges.len());
        for &(u, v, cost) in &edges {
            write!(text, "{end}{} {} {} {cost}", if arcs { 'a' } else { 'e' }, u + 1, v + 1).unwrap();
        }
        text += if ended { end } else { "" };
        check(&text, &edges, |node| (node + 1).to_string(), seed);
    }

    #[test]
    fn edge_lists(edges in edges(), end in line_end(), (noted, ended) in any::<(bool, bool)>(), seed: u64) {
        let name = |node: usize| NAMES[node].replace('#', "no. ");
        let note = if noted { "'note': ['a}', {1: \"'\"}], " } else { "" };
        let line = |&(u, v, cost): &_| format!("{}|{}|{{{note}'weight': {cost}}}", name(u), name(v));
        let text = edges.iter().map(line).collect::<Vec<_>>().join(end) + if ended { end } else { "" };
        check(&text, &edges, name, seed);
    }

    #[test]
    fn graphml(
        edges in edges(),
        gap in select(vec!["", " ", "\n", "\r\n\t", "\n  <!-- note -->\n  "]),
        direction in select(vec!["directed", "undirected"]),
        seed: u64,
    ) {
        let id = |node: usize| quick_xml::escape::escape(NAMES[node]);
        let mut text = format!(
            "<graphml>{gap}<key id='c' attr.name='cost'><default>0</default></key>{gap}\
             <graph edgedefault='{direction}'>"
        );
        for &(u, v, cost) in &edges {
            let rest = match (cost == 0.0, u % 2) {
                (true, 0) => "/>".to_owned(),
                (true, _) => format!(">{gap}</edge>"),
                (false, _) => format!(">{gap}<data key='c'>{cost}</data>{gap}</edge>"),
            };
            write!(text, "{gap}<edge source='{}' target='{}'{rest}", id(u), id(v)).unwrap();
        }
        (0..NAMES.len()).for_each(|node| write!(text, "{gap}<node id='{}'/>", id(node)).unwrap());
        write!(text, "{gap}</graph>{gap}</graphml>").unwrap();
        check(&text, &edges, |node| NAMES[node].to_owned(), seed);
    }
}
