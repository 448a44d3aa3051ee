use crate::common::{links, options, read_with};
use crate::{annotated, read, refused, warns};

const STP: &str = "33D32945 STP File, STP Format Version 1.0\n\nSECTION Comment\nName \"e 1 2\"\nEND\n\n\
                   SECTION Graph\nNodes 3\nEdges 2\nE 1 2 4\nE 2 3 5\nEND\n\n\
                   SECTION Coordinates\nDD 1 0 0\nDD 2 3 4\nDD 3 3 6\nEND\n\nEOF\n";

#[test]
fn each_problem_type_has_its_cost_field() {
    for (text, expected) in [
        ("p edge 3 2\ne 1 2\ne 2 3", "1-2:1 2-3:1"),
        ("c x\r\n\r\np  col\t3 2\r\nn 1 7\r\n e 1 2 4\r\ne 2 3 .5 # note\r\n", "1-2:4 2-3:0.5"),
        ("p edge 2 2\ne 1 2 999999999\ne 1 2 4294967297\n", "1-2:999999999 1-2:4294967297"),
        ("p band 2 2\ne 1 1 9\ne 1 2 4\n", "1-2:4"),
        ("p sp 2 2\na 1 2 4\na 2 1 4\n", "1-2:4"),
        ("p cut 2 2\na 1 2 4\na 2 1 4\n", "1-2:4 2-1:4"),
        ("p min 2 1\nn 1 5\na 1 2 0 9 4\n", "1-2:4"),
        ("p max 2 1\nn 1 s\na 1 2 9\n", "1-2:9"),
        ("p edges 3 2\ne 0 1\ne 1 2\n", "0-1:1 1-2:1"),
        (STP, "1-2:4 2-3:5"),
        ("section graph\nnodes 2\narcs 2\na 1 2 4\na 2 1 4\nend\neof", "1-2:4"),
    ] {
        assert_eq!(links(&read("n.csv", text, "{}")), expected, "{text}");
    }
    assert_eq!(links(&read("n.stp", STP, r#"{"cost": "distance"}"#)), "1-2:5 2-3:2");
}

#[test]
fn the_header_may_come_after_many_comments() {
    let text = "c node 7\n".repeat(40_000) + "p edge 2 1\ne 1 2\n";
    assert_eq!(links(&read("n.col", text, "{}")), "1-2:1");
}

#[test]
fn a_title_does_not_turn_the_file_into_a_table() {
    let text = "Backbone\np edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n";
    for name in ["n.txt", "n.col"] {
        assert_eq!(links(&read(name, text, "{}")), "1-2:1 2-3:1 3-4:1 4-1:1");
    }
}

#[test]
fn isolated_nodes_count() {
    let design = read("n.col", "p edge 5 1\ne 1 2\n", "{}");
    assert_eq!(design.network().node_count(), 5);
    assert_eq!(["0", "5", "6"].map(|id| design.find_node(id).is_some()), [false, true, false]);
}

#[test]
fn node_0_outlasts_its_edges() {
    let stp = "SECTION Graph\nNodes 3\nEdges 2\nE 0 1 4\nE 1 2 5\nEND\n\
               SECTION Coordinates\nDD 0 0 0\nEND\n";
    for text in ["p edge 3 2\ne 0 1\ne 1 2\n", stp] {
        let design = read("n.gr", text, "{}");
        let chosen = annotated(&design, &[0, 1], true);
        let again = read_with("n.gr", chosen.as_bytes(), &options("{}"));
        assert_eq!(["0", "3"].map(|id| again.find_node(id).is_some()), [true, false]);
        assert_eq!(annotated(&again, &[1], true), chosen);
        assert!(!annotated(&design, &[1, 0], true).contains("numbered"));
    }
}

#[test]
fn the_header_is_held_against_the_lines() {
    refused("n.col", "c\np edge 3 3\ne 1 2\ne 2 3\n", "{}", &["line 2", "3 edges", "incomplete"]);
    warns(&read("n.col", "p edge 3 4\ne 1 2\ne 2 3\n", "{}"), &["twice"]);
    warns(&read("n.col", "p edge 3 1\ne 1 2\ne 2 3\n", "{}"), &["all of them were read"]);
    refused("n.stp", STP.split("END\n\nSECTION Coord").next().unwrap(), "{}", &["no `END`"]);
}

#[test]
fn broken_lines_are_refused() {
    for (text, parts) in [
        ("p edge 2 1\ne 1 3\n", ["line 2", "`3` is not one of the 2 nodes"]),
        ("p edge 2 1\ne 1 x\n", ["line 2", "`x`"]),
        ("p edge 2 1\ne 1\n", ["line 2", "does not have two nodes"]),
        ("p edge 2 2\ne 0 1\ne 1 2\n", ["line 3", "node 0 and node 2"]),
        ("p edge 2 1\n1 2\n", ["line 2", "--format csv"]),
        ("e 1 2\ne 2 3\n", ["line 1", "`p` line"]),
        ("p edge 2 0\np edge 2 0\n", ["line 2", "second"]),
        (
            "SECTION Graph\nNodes 2\nEdges 1\nEND\nSECTION Graph\nE 1 2\n",
            ["line 5", "second graph"],
        ),
        ("SECTION Graph\nNodes 2\nEdges 0\nEdges 0\nEND\n", ["line 4", "second `Edges`"]),
        ("p edge 2\n", ["line 1", "number of edges"]),
        ("p cnf 2 1\n", ["line 1", "`cnf`"]),
        ("p min 2 1\na 1 2 4\n", ["line 2", "capacities"]),
        ("p edge 3 2\ne 1 2 4\ne 2 3\n", ["line 3", "--missing-cost"]),
        ("p edge 2 1\ne 1 2 4,5\n", ["line 2", "--decimal"]),
    ] {
        refused("n.dimacs", text, "{}", &parts);
    }
}

#[test]
fn a_comment_may_ask_for_k() {
    let k = |comment: &str| read("n.col", format!("{comment}\np edge 1 0\n"), "{}").k();
    for comment in ["c k 4", "c k = 4", "c k=4"] {
        assert_eq!(k(comment), Ok(Some(4)));
    }
    assert_eq!(k("c k is 4 or so"), Ok(None));
    for comment in ["c k 0", "c k 2.5", "c k 100001", "c k 3\nc k 4"] {
        assert!(k(comment).unwrap_err().to_string().contains("-k"));
    }
}

#[test]
fn added_lines_do_not_end_like_a_line_that_is_taken_out() {
    let text = "p edge 2 1\nc kecss k 9\r\ne 1 2\r\n";
    let annotate =
        |text: &str| annotated(&read_with("n.col", text.as_bytes(), &options("{}")), &[1], false);
    let once = annotate(text);
    assert_eq!(once.matches('\n').count(), once.matches("\r\n").count());
    assert_eq!(annotate(&once), once);
}

#[test]
fn annotations_are_comments() {
    let text = "c kecss is what we plan with\np sp 3 3\na 2 3 1\na 1 2 4\na 2 1 4\n";
    let design = read("n.gr", text, "{}");
    let values = "c kecss connectivity 3\nc kecss cost 12.5\nc kecss lower_bound 0.1\n\
                  c kecss mode ecsm\nc kecss k 2\n";
    assert_eq!(
        annotated(&design, &[0, 2], false),
        format!("{text}{values}c kecss selected 2 1 2 2\nc kecss selected 3 2 1 2\n")
    );
    assert_eq!(
        annotated(&design, &[0, 2], true),
        format!(
            "c kecss is what we plan with\np sp 3 2\na 1 2 4\na 2 1 4\n\
             {values}c kecss selected 1 1 2 2\nc kecss selected 2 2 1 2\n"
        )
    );
    let stp = annotated(&read("n.stp", STP, "{}"), &[0, 1], false);
    assert!(stp.contains("# kecss k 2\n# kecss selected 2 2 3 1\nEND\n"), "{stp}");
}

#[test]
fn proposed_links_are_edge_lines_that_the_header_counts() {
    let mut design = read("n.stp", STP, r#"{"candidates": "all"}"#);
    design.add_candidates(2, kecss_batch::Mode::EcssFull).unwrap();
    let stp = annotated(&design, &[1, 1, 1], false);
    let price = 45_f64.sqrt();
    let lines = format!("Edges 3\nE 1 2 4\nE 2 3 5\n# kecss new 3 1 3 {price}\nE 1 3 {price}\n");
    assert!(stp.contains(&lines) && stp.contains("# kecss selected 3 1 3 1\n"), "{stp}");
    for counts in ["Edges 4", "Arcs 4", "Edges 1\nArcs 3", "Arcs 1\nEdges 1", "Arcs 0\nEdges 1"] {
        for text in [STP.to_owned(), STP.replace("E 2 3", "A 2 3")] {
            read("n.stp", text.replace("Edges 2", counts), r#"{"candidates": "all"}"#);
        }
    }
}
