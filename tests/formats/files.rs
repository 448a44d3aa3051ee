//! Encodings, compression, companions, directory walks and limits.

use std::fs;
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use kecss_batch::formats::{Annotation, Formats, ReadOptions, Source};
use kecss_batch::{Mode, Selection, Solution};

use crate::common::{links, options, read_with};
use crate::graphml::document;
use crate::{read, refused, warns};

const TABLE: &str = "source,target,cost\nZürich,Genève,4\n";

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn every_encoding_is_read_and_written_back() {
    let marked = format!("\u{feff}{TABLE}");
    let western = encoding_rs::WINDOWS_1252.encode(TABLE).0.into_owned();
    for bytes in [
        marked.clone().into_bytes(),
        format!("{TABLE}\u{1a}").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TABLE, u16::to_le_bytes),
        utf16(TABLE, u16::to_be_bytes),
        gzip(utf16(&marked, u16::to_le_bytes)),
        western.clone(),
    ] {
        assert_eq!(links(&read("n.csv", bytes, "{}")), "Zürich-Genève:4");
    }
    warns(&read("n.csv", western, "{}"), &["Windows-1252"]);
}

#[test]
fn a_guessed_encoding_outlasts_the_text_that_showed_it() {
    // Without the last link, the first file is all UTF-8 and the second is so in part.
    for note in [b"".as_slice(), b"\xFC"] {
        let rows = [b"source,target,cost,note\na,\xC3\xA9,1,", note, b"\na,b,9,\xFC\xFC\xFC\n"];
        let design = read("n.csv", rows.concat(), "{}");
        let mut solution = Solution::default();
        solution.selection = Selection::new(vec![1, 0]);
        let mut bytes = Vec::new();
        let annotation = Annotation::new(&solution, Mode::Ecsm).selected_only(true);
        design.annotate(Some(annotation), &mut bytes).unwrap();
        let source = Source::new("n.csv", bytes);
        let written = Formats::default().read_written(source, &design.settled_options()).unwrap();
        assert_eq!(links(&written.design), "a-Ã©:1");
    }
}

#[test]
fn a_given_encoding_is_that_of_the_design_alone() {
    let given = |label: &str| format!(r#"{{"encoding": "{label}"}}"#);
    let western = encoding_rs::WINDOWS_1252.encode(TABLE).0.into_owned();
    let source = Source::new("n.csv", western.clone())
        .with_companion(Source::new("n.nodes.csv", "id\nZürich\nGenève\n"));
    let design = Formats::default().read(source, &options(&given("latin1"))).unwrap();
    assert_eq!(design.network().node_count(), 2);
    refused("n.csv", western, &given("utf-8"), &["line 2", "UTF-8"]);
    refused("n.csv", TABLE, &given("morse"), &["`morse`"]);
}

#[test]
fn xml_is_in_the_encoding_that_it_declares() {
    let body = document("", "<edge source='Москва' target='&#x6771;'/>");
    for (label, charset) in [
        ("windows-1251", encoding_rs::WINDOWS_1251),
        ("Shift_JIS", encoding_rs::SHIFT_JIS),
        ("utf-16", encoding_rs::UTF_8),
    ] {
        let text = format!("<?xml version='1.0' encoding='{label}'?>{body}");
        assert_eq!(links(&read("n.xml", charset.encode(&text).0, "{}")), "Москва-東:1");
    }
    refused("n.xml", "<?xml version='1.0' encoding='morse'?><graphml/>", "{}", &["`morse`"]);
}

#[test]
fn what_is_not_text_is_refused() {
    refused(
        "n.csv",
        [TABLE.as_bytes(), b"Z\xFCrich,Bern,2\n"].concat(),
        "{}",
        &["line 3", "UTF-8"],
    );
    refused("n.csv", b"PK\x03\x04", "{}", &["workbook"]);
    refused("n.csv", format!("{TABLE}\0"), "{}", &["line 3", "NUL"]);
    refused("n.csv", " \n", "{}", &["empty"]);
    let (first, second) = TABLE.split_at(7);
    let padded = [gzip(first), vec![0; 9], gzip(second), vec![0; 10_000]].concat();
    let plain = links(&read("n.csv", TABLE, "{}"));
    assert_eq!(links(&crate::read_with("n.csv.gz", &padded, &options("{}"))), plain);
    refused("n.csv.gz", [&padded[..], b"rest"].concat(), "{}", &["gzip", "damaged"]);
    refused("n.csv.gz", &gzip(TABLE)[..30], "{}", &["gzip", "incomplete"]);
    refused("n.svg", "<a>\n<b/>\n</a>", "{}", &["format was not recognised", "--format"]);
    refused("n.csv", TABLE, r#"{"format": "gexf"}"#, &["graphml, dimacs, networkx, csv"]);
}

#[test]
fn other_graph_formats_are_refused_by_name() {
    for (format, text) in [
        ("Pajek", "% a ring\n*Vertices 3\n1 a\n2 b\n3 c\n*Arcs :1\n1 2\n"),
        ("Matrix Market", "%%MatrixMarket matrix coordinate real general\n9 9 2\n1 2 5\n2 3 4\n"),
        ("DOT", "// a ring\nstrict graph G {\na -- b;\n}\n"),
        ("an unknown kind of JSON", "{\n\"a\": 1,\n\"b\": 2}"),
        ("an unknown kind of JSON", "[[1, 2],\n[2, 3]]"),
    ] {
        for name in ["n", "n.net", "n.gml", "n.csv"] {
            refused(name, text, "{}", &[&format!("seems to be {format},"), "--format"]);
        }
    }
    for title in ["*** Links ***", "[Links]", "graph of the north", "NAME: north"] {
        assert_eq!(links(&read("n.csv", format!("{title}\n{TABLE}"), "{}")), "Zürich-Genève:4");
    }
}

#[test]
fn mixed_line_ends_come_back_as_they_were() {
    const ENDS: [&str; 3] = ["\n", "\r", "\r\n"];
    for lines in [
        &["p edge 2 1", "e 1 2"][..],
        &["SECTION Graph", "Nodes 2", "Edges 1", "E 1 2 4", "END"],
        &["p,q,1", "q,r,2"],
        &["p q {}", "q r {}"],
        &["<graphml><graph>", "<edge source='p' target='q'/>", "</graph></graphml>"],
    ] {
        for [first, a, b] in (0..27).map(|it| [it % 3, it / 3 % 3, it / 9].map(|it| ENDS[it])) {
            let rest: String = lines[1..].iter().map(|line| format!("{line}{a}{b}")).collect();
            read("n", format!("{}{first}{rest}", lines[0]), "{}");
        }
    }
}

#[test]
fn content_decides_the_format_unless_it_is_given() {
    assert_eq!(links(&read("n.graphml", TABLE, "{}")), "Zürich-Genève:4");
    assert_eq!(links(&read("n", "e 1 2\ne 2 3\n", r#"{"format": "CSV"}"#)), "e-1:2 e-2:3");
    assert_eq!(links(&read("n.txt", "p q 1\nq r 2\n", "{}")), "p-q:1 q-r:2");
}

#[test]
fn a_walk_takes_designs_and_passes_over_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let graphml = document("", "");
    for (name, bytes, is_design) in [
        ("broken.CSV", &b"?"[..], true),
        ("net.stp.gz", b"?", true),
        ("net.gml", graphml.as_bytes(), true),
        ("net.xml.gz", &gzip(&graphml), true),
        ("net.txt", b"# links\n1 2\n2 3\n", true),
        ("table.txt", &utf16(TABLE, u16::to_le_bytes), true),
        ("net.net", b"p cut 2 1\na 1 2 3\n", true),
        ("real.gml", b"graph [\nnode [\nid 1\n]\n]\n", false),
        ("pom.xml", b"<project><graphml/></project>", false),
        ("pajek.net", b"*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", false),
        (
            "README.txt",
            b"Designs\n\nThese run from Paris to Lyon, by rail.\nAsk before use.\n",
            false,
        ),
        ("notes.txt", b"hello world\n", false),
        ("empty.txt", b"", false),
        ("net.nodes.csv", TABLE.as_bytes(), false),
        (".net.csv", TABLE.as_bytes(), false),
        ("~$net.csv", TABLE.as_bytes(), false),
        ("net.json", TABLE.as_bytes(), false),
    ] {
        let path = folder.path().join(name);
        fs::write(&path, bytes).unwrap();
        assert_eq!(
            Formats::default().is_design(&path, &ReadOptions::default()),
            is_design,
            "{name}"
        );
    }
}

#[test]
fn companions_give_nodes_and_coordinates() {
    let folder = tempfile::tempdir().unwrap();
    let read = |files: [(&str, &[u8]); 2], json| {
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        let (formats, options) = (Formats::default(), options(json));
        formats.read(formats.load(&folder.path().join(files[0].0), &options)?, &options)
    };
    let distance = r#"{"cost": "distance"}"#;
    let nodes = "Label;Id;X;Y\nPort;p;0;0\nQuay;q;1,5;2\nRock;r;9;9\n".as_bytes();
    let design =
        read([("a.b.csv.gz", &gzip("u,v\np,q\n")), ("a.b.nodes.csv", nodes)], distance).unwrap();
    assert_eq!((links(&design).as_str(), design.network().node_count()), ("p-q:2.5", 3));
    assert_eq!(design.label(design.find_node("r").unwrap()), Some("Rock"));

    for [links, nodes] in [
        ["c.csv", "c.nodes.csv"],
        ["E.CSV", "E.NODES.CSV"],
        ["F.CSV", "F.nodes.CSV"],
        ["G.csv", "G.Nodes.csv"],
    ] {
        let design = read([(links, b"u,v\np,q\n"), (nodes, b"name\np\nq\nSite 3\n")], "{}");
        assert!(design.unwrap().find_node("Site 3").is_some(), "{nodes}");
    }

    let road = b"p sp 2 1\na 1 2 9\n";
    let design =
        read([("d.gr", road), ("d.co", b"p aux sp co 2\nv 1 0 0\nv 2 3 4\n")], distance).unwrap();
    assert_eq!(links(&design), "1-2:5");
    let design =
        read([("d.gr", road), ("d.co", b"c TIGER/Line\nv 1 0 0\nv 2 0 1000000\n")], distance)
            .unwrap();
    assert!((design.network().total_cost() - 111.195).abs() < 1e-3);
    let error = read([("d.gr", road), ("d.co", b"v 1 0 0\nv 3 3 4\n")], "{}").unwrap_err();
    assert!(error.to_string().starts_with("d.co, line 2: the network has no node `3`;"), "{error}");
}

#[test]
fn a_missing_file_is_a_failure_that_may_pass() {
    let error =
        Formats::default().load("no/such.csv".as_ref(), &ReadOptions::default()).unwrap_err();
    assert!(error.is_io() && error.to_string().starts_with("such.csv: "));
}

#[test]
fn each_limit_admits_its_size_and_refuses_more() {
    let nested = document("", "<node id='p'><data key='d'><a><b></b></a></data></node>");
    for (bytes, limit, size) in [
        (TABLE.into(), "bytes", TABLE.len()),
        (gzip(TABLE.to_owned() + &"\n".repeat(1000)), "bytes", TABLE.len() + 1000),
        (TABLE.into(), "nodes", 2),
        (b"p edge 9 0\n".to_vec(), "nodes", 9),
        (b"p,q\nq,r\n".to_vec(), "links", 2),
        (nested.into_bytes(), "depth", 6),
    ] {
        let json = |size| format!(r#"{{"limits": {{"{limit}": {size}}}}}"#);
        read_with("n", &bytes, &options(&json(size)));
        refused("n", &bytes, &json(size - 1), &[&format!("--max-{limit}")]);
    }
    refused("n", "p edge 100000000000 1\n", "{}", &["line 1", "--max-nodes"]);
    refused("n", "p edge 2 99999999999999999999999\n", "{}", &["line 1", "--max-links"]);
}

#[test]
fn the_examples_are_read_without_a_warning() {
    let (formats, options) = (Formats::default(), ReadOptions::default());
    let files = walkdir::WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/examples"));
    let paths = files.into_iter().map(|entry| entry.unwrap().into_path());
    let designs: Vec<_> = paths.filter(|path| formats.is_design(path, &options)).collect();
    assert!(designs.len() > 5);
    for path in designs {
        let design = formats.read(formats.load(&path, &options).unwrap(), &options).unwrap();
        assert_eq!(design.warnings(), [""; 0], "{path:?}");
    }
}
