//! What other tools need of an annotated file, and files that are written in another format.

use kecss_batch::Mode;
use kecss_batch::formats::{
    Annotation, Confidence, Design, Format, Formats, Import, Original, ReadError, Source,
};

use crate::common::{links, options, read_with, solution, write};
use crate::{annotated, read};

const PROPOSE: &str = r#"{"candidates": "all"}"#;
const PLACES: &str = "id,x,y\n1,0,0\n2,3,0\n3,3,4\n";

fn plan(source: Source, json: &str) -> Design {
    let mut design = Formats::default().read(source, &options(json)).unwrap();
    design.add_candidates(2, Mode::EcssFull).unwrap();
    design
}

/// Three placed nodes, of which the first two are linked.
fn triangle(keys: &str, graph: &str, [p, q, r]: [&str; 3], edges: &str) -> String {
    let node = |(tag, x, y)| {
        format!("<node {tag}><data key='x'>{x}</data><data key='y'>{y}</data></node>")
    };
    let nodes = [(p, 0, 0), (q, 3, 0), (r, 3, 4)].map(node).concat();
    format!("<graphml>{keys}<graph {graph}>{nodes}{edges}</graph></graphml>")
}

const IDS: [&str; 3] = ["id='p'", "id='q'", "id='r'"];
const EDGE: &str = "<edge source='p' target='q'/>";

fn proposed(text: &str, json: &str) -> String {
    read("n.graphml", text, json);
    annotated(&plan(Source::new("n.graphml", text), json), &[1, 1, 1], false)
}

#[test]
fn data_stand_where_the_schema_and_other_tools_want_them() {
    let text = "<graphml><graph><desc/><node id='p'/><edge source='p' target='p'><desc/>\
                <graph><node id='q'/></graph></edge></graph></graphml>";
    let output = annotated(&read("n.graphml", text, "{}"), &[], false);
    assert!(output.contains(r#"<graph><desc/><data key="kecss_connectivity">"#), "{output}");
    assert!(output.contains(r#"<data key="kecss_k">2</data><node id='p'/>"#), "{output}");
    assert!(output.contains(r#"<data key="kecss_copies">0</data><graph><node"#), "{output}");
}

#[test]
fn the_hints_for_parsers_stay_true() {
    let hints =
        "parse.edges='1' parse.edgeids='canonical' parse.maxindegree='1' parse.maxoutdegree='1'";
    let ids =
        ["id='p' parse.outdegree='1'", "id='q' parse.indegree='1'", "id='r' parse.indegree='0'"];
    let text = triangle("", hints, ids, "<edge id='e0' source='p' target='q'/>");
    let output = proposed(&text, PROPOSE);
    for part in [
        "parse.edges='3' parse.edgeids='canonical' parse.maxindegree='2' parse.maxoutdegree='2'",
        "id='p' parse.outdegree='2'",
        "id='r' parse.indegree='2'",
        r#"<edge id="e2" source="q""#,
    ] {
        assert!(output.contains(part), "{part} in {output}");
    }
    let output = annotated(&read("n.graphml", text, "{}"), &[0], true);
    assert!(output.contains("parse.edges='0' parse.edgeids='free'"), "{output}");

    let nested = "<graphml><graph parse.edges='1'><edge source='p' target='q'/><node id='g'>\
                  <graph parse.edges='1'><edge source='p' target='q'/></graph></node></graph></graphml>";
    let output = annotated(&read("n.graphml", nested, "{}"), &[1, 0], true);
    assert!(
        output.contains("<graph parse.edges='1'><data") && output.contains("edges='0'></graph>")
    );
}

#[test]
fn a_proposed_link_in_a_directed_file_has_both_arcs() {
    let graphml = triangle("", "edgedefault='directed'", IDS, EDGE);
    for (name, text, companion, back) in [
        ("n.graphml", &*graphml, "", r#"<edge source="r" target="p">"#),
        ("n.gr", "p sp 3 1\na 1 2 3\n", "v 1 0 0\nv 2 3 0\nv 3 3 4\n", "\na 3 1 5\n"),
        ("n.col", "p edge 3 2\ne 1 2 3\ne 2 1 3\n", "v 1 0 0\nv 2 3 0\nv 3 3 4\n", "\ne 3 1 5\n"),
        ("n.csv", "u,v,cost\n1,2,3\n2,1,3\n", PLACES, "\n3,1,5,true"),
        ("n.csv", "u,v,cost,Type\n1,2,3,Directed\n", PLACES, "\n3,1,5,Directed,true"),
        ("n.txt", "1 2 {'cost': 3}\n2 1 {'cost': 3}\n", PLACES, "\n3 1 {'cost': 5"),
    ] {
        let source =
            |text: &str| Source::new(name, text).with_companion(Source::new("c", companion));
        let design = plan(source(text), PROPOSE);
        let output = annotated(&design, &[1, 1, 2], false);
        assert!(output.contains(back), "{output}");
        let written = Formats::default().read_written(source(&output), &design.settled_options());
        let written = written.unwrap();
        assert_eq!(links(&written.design), links(&design));
        assert_eq!(written.selection, solution(vec![1, 1, 2]).selection);

        // With their marks off, the two arcs are still one link.
        let adopted = output.replace("kecss_new", "was_new").replace("kecss new", "was new");
        assert_eq!(plan(source(&adopted), "{}").network().link_count(), 3, "{adopted}");
    }
    let kept = proposed(&graphml, r#"{"candidates": "all", "reciprocal": "keep"}"#);
    assert_eq!(kept.matches("<edge").count(), 3);
}

#[test]
fn a_proposed_link_is_not_built_by_default() {
    for (name, kind, default, json, value) in [
        ("existing", "boolean", "true", PROPOSE, "false"),
        ("Lit", "int", "1", r#"{"candidates": "all", "existing": "lit"}"#, "0"),
    ] {
        let key = format!(
            "<key id='e' for='edge' attr.name='{name}' attr.type='{kind}'><default>{default}</default></key>"
        );
        let output = proposed(&triangle(&key, "", IDS, EDGE), json);
        assert_eq!(output.matches(&format!(r#"<data key="e">{value}</data>"#)).count(), 2);
    }
}

#[test]
fn a_proposed_link_spells_its_ends_as_their_nodes_do() {
    // The byte 80 is the euro sign to some parsers and a control character to others.
    let text = triangle("", "", ["id='p'", "id='~'", "id='&#338;'"], "");
    let text = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}");
    let latin = |text: &str| text.bytes().map(|it| if it == b'~' { 0x80 } else { it }).collect();
    let bytes: Vec<u8> = latin(&text);
    let mut design = read_with("n.graphml", &bytes, &options(PROPOSE));
    design.add_candidates(2, Mode::EcssFull).unwrap();
    let output = write(&design, Some(Annotation::new(&solution(vec![1; 3]), Mode::Ecsm)));
    let edge: Vec<u8> = latin(r#"<edge source="~" target="&#338;">"#);
    assert!(output.windows(edge.len()).any(|it| it == edge));
}

/// Links as two bytes each, with their costs in another file.
struct Packed;

impl Format for Packed {
    fn name(&self) -> &str {
        "packed"
    }

    fn extensions(&self) -> &[&str] {
        &["pack"]
    }

    fn recognize_bytes(&self, bytes: &[u8]) -> Option<Confidence> {
        Some(if bytes.starts_with(b"\0P") { Confidence::Certain } else { Confidence::No })
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let links = original.bytes()[2..].chunks(2).zip(original.part("cost").unwrap());
        let rows = links.map(|(ends, &cost)| format!("{},{},{}\n", ends[0], ends[1], cost as i8));
        let text = "from,to,cost\n".to_owned() + &rows.collect::<String>();
        Ok(Import::new("csv", text).with_places("record", vec![0, 1, 2]))
    }
}

#[test]
fn a_binary_format_is_imported_and_written_as_another() {
    let formats = Formats::default().with(Packed);
    let read = |costs: [u8; 2]| {
        let source =
            Source::new("n", *b"\0P\0\x01\x01\x02").with_part(Source::new("n.COST", costs));
        formats.read(source, &options("{}"))
    };
    let design = read([4, 5]).unwrap();
    assert_eq!((links(&design).as_str(), design.written_extension()), ("0-1:4 1-2:5", Some("csv")));
    let output = Source::new("n.csv", annotated(&design, &[0, 2], false));
    let written = formats.read_written(output, &design.settled_options()).unwrap();
    assert_eq!(written.selection, solution(vec![0, 2]).selection);
    let error = read([4, 255]).unwrap_err().to_string();
    assert!(error.starts_with("n, record 2: the cost `-1`"), "{error}");

    let takes = |formats: &Formats| formats.is_design("n.pack".as_ref(), &options("{}"));
    assert!(!takes(&formats) && !takes(&formats.clone().including(["csv"]).unwrap()));
    assert!(takes(&formats.clone().including([".PACK"]).unwrap()));
    assert!(formats.including(["pak"]).unwrap_err().to_string().contains("pack"));
}
