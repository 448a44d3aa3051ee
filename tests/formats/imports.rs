//! GML, node-link JSON, SNDlib and TSPLIB.

use kecss_batch::formats::{Annotation, Design, Formats, Source};
use kecss_batch::{Mode, NodeId};

use crate::common::{links, options, read_with, solution, write};
use crate::{annotated, refused, warns};

/// Reads a file, and checks that its annotated file gives the same links and the selection.
#[track_caller]
pub fn imported(name: &str, bytes: impl AsRef<[u8]>, json: &str) -> Design {
    let mut design = read_with(name, &bytes, &options(json));
    design.add_candidates(2, Mode::EcssFull).unwrap();
    let chosen = solution((1..=design.network().link_count() as u32).map(|it| it % 3).collect());
    let mut output = Source::new(name, write(&design, Some(Annotation::new(&chosen, Mode::Ecsm))));
    if design.needs_original() {
        output = output.with_companion(Source::new(name, bytes.as_ref()));
    }
    let written = Formats::default().read_written(output, &design.settled_options()).unwrap();
    assert_eq!((links(&written.design), written.selection), (links(&design), chosen.selection));
    assert_eq!(written.design.network().node_count(), design.network().node_count());
    design
}

const GML: &str = r#"Creator "someone" # a comment
graph
[ k 3
  node [ id 1 label "K&#246;ln &amp; Bonn" tier 2 graphics [ x 4.5 y -1 ] ]
  node [ id 2 label "two
lines" ]
  node [ id 3 ]
  edge [ source 1 target 2 weight 1.5 srlg "_networkx_list_start" srlg "a" srlg "b" ]
  edge [ source 2 target 1 weight 2E0 ]
  edge[source 2 target 3 weight 3]
]"#;

#[test]
fn gml_has_strings_inner_lists_and_repeated_keys() {
    let design = imported("n.gml", GML, r#"{"require": "tier"}"#);
    let first = NodeId::new(0);
    assert_eq!(links(&design), "1-2:1.5 2-1:2 2-3:3");
    assert_eq!((design.label(first), design.k()), (Some("Köln & Bonn"), Ok(Some(3))));
    assert_eq!(design.coordinates().unwrap().get(first), Some([4.5, -1.0]));
    let network = design.network();
    assert_eq!((network.requirement(first), network.risk_groups().len()), (Some(2), 2));
    assert_eq!(design.written_extension(), Some("graphml"));
    assert_eq!(links(&imported("n", GML.replace("k 3", "directed 1"), "{}")), "1-2:2 2-3:3");
}

#[test]
fn broken_gml_is_refused_with_its_line() {
    refused("n.gml", GML.replace("weight 3", "weight -3"), "{}", &["line 10", "negative"]);
    refused("n.gml", GML.replace("id 3", ""), "{}", &["line 7", "no `id`"]);
    refused("n.gml", &GML[..GML.len() - 1], "{}", &["incomplete"]);
    refused("n.gml", format!("{GML}\ngraph [ ]"), "{}", &["line 12", "several graphs"]);
    refused("n.gml", format!("graph [ {}", "a [ ".repeat(999)), "{}", &["--max-depth"]);
    refused("n.gml", GML, r#"{"limits": {"nodes": 2}}"#, &["line 7", "--max-nodes"]);
}

const JSON: &str = r#"{"directed": false, "graph": {"k": 3, "demands": {"a": 1}},
"nodes": [{"id": "p", "pos": [1, 2], "name": "NaN"}, {"id": 7, "height": NaN}, {"id": [0, 1]}],
"edges": [{"source": "p", "target": 7, "length_km": 1.5, "srlg": ["a", "b"], "note": null},
{"source": [0,1], "target": 7, "length_km": 2}]}"#;

#[test]
fn node_link_json_has_ids_of_any_type() {
    let design = imported("n.json", JSON, "{}");
    assert_eq!(links(&design), "p-7:1.5 [0,1]-7:2");
    assert_eq!((design.k(), design.network().risk_groups().len()), (Ok(Some(3)), 2));
    assert_eq!(design.label(NodeId::new(0)), Some("NaN"));
    assert_eq!(design.coordinates().unwrap().get(NodeId::new(0)), Some([1.0, 2.0]));
    refused("n.json", JSON.replace(": 2}", ": -2}"), "{}", &["line 4", "negative"]);
    refused("n.json", JSON.replace("\"source\": \"p\",", ""), "{}", &["line 3", "`source`"]);
    refused("n.json", &JSON[..JSON.len() - 9], "{}", &["line 4", "not node-link JSON"]);
}

#[test]
fn older_json_names_ends_by_place_or_by_name() {
    let file = |key: &str, ends: &[(&str, &str)]| {
        let ends = ends.iter().map(|(a, b)| format!(r#"{{"source": {a}, "target": {b}}}"#));
        let ends = ends.collect::<Vec<_>>().join(",");
        let text =
            format!(r#"{{"nodes": [{{"{key}": "p"}}, {{"{key}": "q"}}], "links": [{ends}]}}"#);
        imported("n.json", text, "{}")
    };
    assert_eq!(links(&file("name", &[("0", "1")])), "0-1:1");
    assert_eq!(links(&file("name", &[("\"p\"", "\"q\"")])), "p-q:1");
    let both = file("id", &[("0", "1"), ("1", "0")]);
    assert_eq!(links(&both), "p-q:1");
    warns(&both, &["positions in the list"]);
    warns(&both, &["--reciprocal keep"]);
}

const NATIVE: &str = "?SNDlib native format; type: network; version: 1.0\nMETA (\n unit = MBIT\n)\n\
    NODES (\n p ( 0 0 )\n q (0 90)\n r ( 90 0 )\n)\n# links\n\
    LINKS (\n L1 ( p q ) 0 0 0 5.5 ( 155 9 )\n L2 ( p r ) 0 0 0 7 ()\n)\nDEMANDS (\n D ( p q ) 1 2 3\n)\n";

#[test]
fn sndlib_costs_are_setup_costs_or_else_distances() {
    assert_eq!(links(&imported("n.txt", NATIVE, "{}")), "p-q:5.5 p-r:7");
    let without = NATIVE.replace(" 7 (", " 0.00 (");
    let half = 6371.0088 * std::f64::consts::PI;
    assert!((imported("n.txt", &without, "{}").network().total_cost() - half).abs() < 1e-9);
    assert_eq!(links(&imported("n.txt", without.replace("90", "300"), "{}")), "p-q:300 p-r:300");
    refused("n.txt", NATIVE.replace("5.5", "x"), "{}", &["line 12", "`x`"]);
    refused("n.txt", NATIVE.replace(" 7 ()", ""), "{}", &["line 13", "not a link"]);
    refused("n.txt", &NATIVE[..NATIVE.find(" L2").unwrap()], "{}", &["incomplete"]);
}

#[test]
fn sndlib_is_read_as_xml_too() {
    let node =
        |id, x| format!("<node id='{id}'><coordinates><x>{x}</x><y>0</y></coordinates></node>");
    let text = format!(
        "<network><networkStructure><nodes coordinatesType='pixel'>{}{}</nodes><links>\n<link id='L'>\
         <source>p&amp;p</source><target>q</target><setupCost>5</setupCost></link></links>\
         </networkStructure><demands><demand><source>q</source></demand></demands></network>",
        node("p&amp;p", 1),
        node("q", 4)
    );
    assert_eq!(links(&imported("n.xml", &text, "{}")), "p&p-q:5");
    assert_eq!(links(&imported("n.xml", text.replace(">5<", ">0<"), "{}")), "p&p-q:3");
    refused(
        "n.xml",
        text.replace("<target>q</target>", ""),
        "{}",
        &["line 2", "does not have two ends"],
    );
}

fn tsplib(size: usize, kind: &str, body: &str) -> String {
    format!("NAME: n\nTYPE : TSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE : {kind}\n{body}\nEOF\n")
}

#[test]
fn tsplib_has_its_own_metrics() {
    let (flat, solid) = ("1 0 0\n2 3.2 4.1", "2 3 4 12\n1 0 0 0");
    for (kind, points, cost) in [
        ("EUC_2D", flat, 5),
        ("CEIL_2D", flat, 6),
        ("MAN_2D", flat, 7),
        ("MAX_2D", flat, 4),
        ("ATT", flat, 2),
        ("EUC_3D", solid, 13),
        ("MAN_3D", solid, 19),
        ("MAX_3D", solid, 12),
        ("XRAY1", "1 359 0 0\n2 1 1 1", 200),
        ("XRAY2", "1 359 0 0\n2 1 3 1", 200),
        // One and a half degrees of a circle of radius 6378.388 km, and the 1 that both add.
        ("GEO", "1 -0.30 7\n2 1.00 7", 167),
        ("GEOM", "1 -0.5 7\n2 1 7", 166_986),
    ] {
        let text = tsplib(2, kind, &format!("NODE_COORD_SECTION\n{points}"));
        assert_eq!(links(&imported("n.tsp", text, "{}")), format!("1-2:{cost}"), "{kind}");
    }
}

fn explicit(format: &str, costs: &str) -> String {
    tsplib(4, "EXPLICIT", &format!("EDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{costs}"))
}

#[test]
fn tsplib_matrices_come_in_nine_layouts() {
    for (formats, costs) in [
        ("FULL_MATRIX", "0 1 2 3\n1 0 4 5\n2 4 0 0\n3 5 0 0"),
        ("UPPER_ROW LOWER_COL", "1 2 3 4\n5 0"),
        ("LOWER_ROW UPPER_COL", "1 2 4 3 5 0"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "9 1 2 3 9 4 5 9 0 9"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 0 0"),
    ] {
        for format in formats.split(' ') {
            let design = imported("n", explicit(format, costs), r#"{"delimiter": ";"}"#);
            assert_eq!(links(&design), "1-2:1 1-3:2 1-4:3 2-3:4 2-4:5 3-4:0", "{format}");
        }
    }
    let uneven = imported("n", explicit("FULL_MATRIX", &"1 2 ".repeat(8)), "{}");
    warns(&uneven, &["4 links differ"]);
}

#[test]
fn tsplib_is_written_as_the_chosen_links() {
    let text = explicit("UPPER_ROW", "1 2 3 4 5 6");
    let design = imported("n.tsp", &text, "{}");
    let output = annotated(&design, &[0, 2, 0, 0, 0, 1], false);
    let header = "source,target,cost,kecss_selected,kecss_copies,kecss_connectivity\n";
    assert_eq!(output, format!("{header}1,3,2,true,2,3\n3,4,6,true,1,3\n"));
    let forged = Source::new("n.tsp.csv", output.replace("3,4,6", "3,4,1"));
    let forged = forged.with_companion(Source::new("n.tsp", text));
    let error = Formats::default().read_written(forged, &design.settled_options()).unwrap_err();
    assert!(error.to_string().contains("line 3"), "{error}");
}

#[test]
fn broken_tsplib_is_refused() {
    let points =
        |size, points: &str| tsplib(size, "EUC_2D", &format!("NODE_COORD_SECTION\n{points}"));
    refused("n.tsp", points(3, "1 0 0\n2 0 1"), "{}", &["line 5", "2 nodes", "`DIMENSION`"]);
    refused("n.tsp", points(2, "1 0 0\n1 0 1"), "{}", &["line 7", "repeated"]);
    refused("n.tsp", points(2, "1 0 0\n2 0"), "{}", &["line 7", "2 coordinates"]);
    refused("n.tsp", points(1 << 40, ""), "{}", &["--max-nodes"]);
    refused("n.tsp", explicit("UPPER_ROW", "1 2 3"), "{}", &["3 numbers", "6"]);
    refused("n.tsp", tsplib(2, "SPECIAL", ""), "{}", &["line 4", "`SPECIAL`"]);
    refused("n.tsp", tsplib(2, "ATT", "").replace("TSP", "TOUR"), "{}", &["`TOUR`"]);
}

#[test]
fn tsplib_that_only_the_format_option_identifies_is_read_back() {
    let text = "SOME_SECTION\n1\n".to_owned() + &explicit("UPPER_ROW", "1 2 3 4 5 6");
    assert_eq!(imported("n", text, r#"{"format": "tsplib"}"#).network().link_count(), 6);
}

#[test]
fn tsplib_takes_no_table_of_nodes() {
    let source = Source::new("n.tsp", explicit("UPPER_ROW", "1 2 3 4 5 6"));
    let source = source.with_companion(Source::new("sites.csv", "id\n1\n"));
    let error = Formats::default().read(source, &options(r#"{"nodes": "sites.csv"}"#));
    assert!(error.unwrap_err().to_string().contains("cannot have a table of nodes"));
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn the_corpus_is_imported_as_listed() {
    let corpus = std::path::PathBuf::from(std::env::var_os("KECSS_CORPUS").unwrap());
    let table = std::fs::read_to_string(corpus.join("imports.tsv")).unwrap();
    let endings = [".xlsx", ".xls", ".gml", ".json", ".txt", ".xml", ".tsp"];
    let rows = table.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| endings.iter().any(|it| row[0].ends_with(it))).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let design = read_with(row[0], std::fs::read(corpus.join(row[0])).unwrap(), &options("{}"));
        let network = design.network();
        assert_eq!(
            [network.node_count(), network.link_count()].map(|it| it.to_string()),
            row[2..4]
        );
        assert!(
            (network.total_cost() / row[4].parse::<f64>().unwrap() - 1.0).abs() < 1e-3,
            "{row:?}"
        );
    }
}
