//! Links proposed from coordinates.

use kecss_batch::formats::Design;
use kecss_batch::{LinkId, Mode};

use crate::common::{links, options, read_with};
use crate::graphml::document;
use crate::{annotated, read, refused, warns};

/// A rectangle of 3 by 4, with one side linked.
fn rectangle() -> String {
    let node = |(id, x, y)| {
        format!("<node id='{id}'><data key='x'>{x}</data><data key='y'>{y}</data></node>")
    };
    let nodes = [("p", 0, 0), ("q", 3, 0), ("r", 3, 4), ("s&lt;", 0, 4)].map(node).concat();
    let key = "<key id='c' for='edge' attr.name='cost' attr.type='double'/>";
    document(key, &(nodes + "<edge source='p' target='q'><data key='c'>300</data></edge>"))
}

fn plan(text: &str, json: &str, k: u32, mode: Mode) -> Design {
    let mut design = read_with("n", text, &options(json));
    design.add_candidates(k, mode).unwrap();
    design
}

#[test]
fn all_unlinked_pairs_are_proposed_at_the_rate() {
    let json = r#"{"candidates": "all", "rate": 2, "existing": "all"}"#;
    read("n", rectangle(), json);
    let design = plan(&rectangle(), json, 3, Mode::EcssFull);
    assert_eq!(links(&design), "p-q:300* p-r:10 p-s<:8 q-r:8 q-s<:10 r-s<:6");
    assert_eq!([0, 1].map(|link| design.is_new(LinkId::new(link))), [false, true]);
}

#[test]
fn a_built_link_is_doubled_only_where_nothing_else_reaches_k() {
    let text = "p edge 2 1\ne 1 2 9\n";
    let pair = |json| {
        let source = kecss_batch::formats::Source::new;
        let source = source("n", text).with_companion(source("n.co", "v 1 0 0\nv 2 0 5\n"));
        let mut design =
            kecss_batch::formats::Formats::default().read(source, &options(json)).unwrap();
        design.add_candidates(2, Mode::EcssFull).unwrap();
        links(&design)
    };
    assert_eq!(pair(r#"{"candidates": "all", "existing": "all"}"#), "1-2:9* 1-2:5");
    assert_eq!(pair(r#"{"candidates": "all"}"#), "1-2:9");
}

#[test]
fn costs_in_another_unit_get_a_warning() {
    let warnings = |json| plan(&rectangle(), json, 2, Mode::EcssFull).warnings().join("\n");
    assert!(warnings(r#"{"candidates": "all"}"#).contains("about 100 per unit"));
    assert!(warnings(r#"{"candidates": "all", "rate": 2}"#).contains("another unit"));
    assert!(!warnings(r#"{"candidates": "all", "rate": 80}"#).contains("another unit"));
    assert_eq!(warnings(r#"{"candidates": "all", "cost": "distance"}"#), "");
}

#[test]
fn proposed_links_are_annotations_and_never_count_as_built() {
    let json = r#"{"candidates": "all", "existing": "all"}"#;
    let output = annotated(&plan(&rectangle(), json, 2, Mode::EcssFull), &[1; 6], false);
    assert!(
        output.contains("<edge source=\"r\" target=\"s&lt;\">\n<data key=\"c\">3</data>"),
        "{output}"
    );
    let again = read_with("n", &output, &options(r#"{"existing": "all"}"#));
    assert_eq!(links(&again), "p-q:300*");
    warns(&again, &["skipped 5 links", "kecss_new"]);
    let adopted = output.replacen("kecss_new\">true", "kecss_new\">false", 1);
    assert_eq!(links(&read_with("n", adopted, &options("{}"))), "p-q:300 p-r:5");
}

#[test]
fn a_table_of_nodes_is_a_design() {
    let (text, json) = ("name;x;y\np;0;0\n\"q;\";1,5;2\n", r#"{"candidates": "nearest:1"}"#);
    read("n.csv", text, json);
    assert_eq!(plan(text, json, 2, Mode::Ecsm).cost_source(), "distance");
    assert_eq!(
        annotated(&plan(text, json, 2, Mode::Ecsm), &[2], false),
        "name;x;y;kecss_source;kecss_target;kecss_selected;kecss_copies;kecss_connectivity;kecss_new;kecss_price\n\
         p;0;0;;;;;3;;\n\"q;\";1,5;2;;;;;3;;\n;;;p;\"q;\";true;2;3;true;2.5\n"
    );
}

#[test]
fn what_stands_in_the_way_is_named() {
    let json = r#"{"candidates": "all"}"#;
    refused("n.csv", "id,lat,lon\np,1,2\nq,,\n", json, &["none for `q`"]);
    refused("n.csv", "u,v\np,q\n", json, &["none for `p`, `q`"]);
    refused("n", rectangle(), r#"{"candidates": "all", "limits": {"links": 5}}"#, &["nearest:N"]);
}

#[test]
fn nearest_takes_the_short_way_round_the_globe() {
    let text = "id,lat,lon\np,0,179\nq,0,170\nr,0,-179\ns,0,168\n";
    let design = plan(text, r#"{"candidates": "nearest:1"}"#, 2, Mode::Ecsm);
    let ends = design.network().links().iter().map(|it| (it.source.index(), it.target.index()));
    assert_eq!(ends.collect::<Vec<_>>(), [(0, 1), (0, 2), (1, 3)]);
}

#[test]
fn nearest_makes_k_reachable_among_clusters() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..200 {
        let (nodes, k, nearest) = (rng.usize(2..11), rng.u32(1..6), rng.u32(1..3));
        let mut point = || rng.u32(0..2) * 1000 + rng.u32(0..4);
        let rows: String =
            (0..nodes).map(|node| format!("{node},{},{}\n", point(), point())).collect();
        let json = format!(r#"{{"candidates": "nearest:{nearest}"}}"#);
        let design = plan(&format!("id,x,y\n{rows}"), &json, k, Mode::EcssFull);
        let links = design.network().links();
        let across = |side: usize| {
            links
                .iter()
                .filter(|it| (side >> it.source.index() ^ side >> it.target.index()) & 1 == 1)
                .count()
        };
        let least = (1..1 << (nodes - 1)).map(across).min().unwrap();
        assert!(least >= (k as usize).min(nodes - 1), "k = {k}\n{rows}");
        assert!(
            links.windows(2).all(|it| (it[0].source, it[0].target) < (it[1].source, it[1].target))
        );
    }
}

/// The nearest neighbour alone meets few of these requirements, and the complete graph meets all.
#[test]
fn nearest_adds_what_requirements_and_failures_need() {
    use kecss_batch::formats::{Formats, Source};
    use kecss_batch::{Options, Outcome, solve};

    let mut needed_more = 0;
    for seed in 0..48 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let size = rng.usize(8..16);
        let mut nodes = "id,x,y,tier,srlg\n".to_owned();
        for node in 0..size {
            let (x, y) = (node % 3 * 1000 + rng.usize(..99), rng.usize(..99));
            let group = if node < 2 { "flood" } else { "" };
            nodes += &format!("n{node},{x},{y},{},{group}\n", rng.u32(..4));
        }
        let text = "u,v,cost,srlg\nn2,n5,9,duct\nn3,n6,9,duct\nn2,n3,900,duct\n";
        let source = Source::new("n.csv", text)
            .with_companion(Source::new("nodes.csv", nodes))
            .with_pairs(Source::new("pairs.csv", "source,target,k\nn3,n4,3\n"));
        let require = if seed % 4 == 0 { "" } else { r#", "require": "tier""# };
        let json = format!(r#"{{"candidates": "nearest:1", "pairs": "pairs.csv"{require}}}"#);
        let mut design = Formats::default().read(source, &options(&json)).unwrap();
        let mode = if rng.bool() { Mode::Ecsm } else { Mode::EcssFull };
        let failures = ["links", "nodes", "groups", "nodes,groups"][rng.usize(..4)];
        let request = Options::new(mode, 2).failures(failures.parse().unwrap());

        let mut for_links = design.clone();
        for_links.add_candidates(2, mode).unwrap();
        design.add_candidates_for(&request).unwrap();
        let count = design.network().link_count();
        needed_more += usize::from(count > for_links.network().link_count());
        assert!(count < size * (size - 1) / 2, "seed {seed}: all pairs were proposed");
        assert!(matches!(solve(design.network(), &request), Ok(Outcome::Solved(_))), "seed {seed}");
    }
    assert!(needed_more > 10, "{needed_more}");
}
