//! Small files that are easy to misread, each with its right answer, and others of the same kinds.

use kecss_batch::formats::{Design, ReadOptions};
use kecss_batch::{Effort, Mode, NodeId, Options, Outcome, solve};

use crate::common::{links, options, read_with, round_trip};
use crate::graphml::document;
use crate::{read, refused, warns};

const ALL: &str = r#"{"candidates": "all"}"#;

fn trap(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/formats/traps/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn planned(name: &str, bytes: impl AsRef<[u8]>, json: &str) -> Design {
    round_trip(name, bytes.as_ref(), &options(json), 5);
    let mut design = read_with(name, bytes, &options(json));
    design.add_candidates(2, Mode::EcssFull).unwrap();
    design
}

#[test]
fn traps_have_their_right_cost() {
    use Mode::{Ecsm, EcssFull};
    let hash =
        r##"{"delimiter": "#", "source": "v_id_1", "target": "v_id_2", "cost": "length_m"}"##;
    let degrees = r#"{"candidates": "all", "coordinates": "degrees"}"#;
    for (name, json, mode, cost) in [
        ("01-pandas-numbered-header.csv", r#"{"header": "yes"}"#, Ecsm, Some(100.0)),
        ("06-oneway-and-twoway.csv", "{}", EcssFull, None),
        ("07-pipes-drawn-both-ways.graphml", r#"{"reciprocal": "keep"}"#, EcssFull, Some(37.0)),
        ("08-xy-are-degrees.csv", degrees, EcssFull, Some(340.147)),
        ("09-index-column-unknown-ends.csv", "{}", Ecsm, Some(6.0)),
        ("10-r-write-table.txt", "{}", Ecsm, Some(55.0)),
        ("11-hash-delimiter.csv", hash, Ecsm, Some(150.0)),
        ("11-hash-delimiter.csv", r##"{"delimiter": "#"}"##, Ecsm, Some(150.0)),
        ("12-status-column.csv", r#"{"existing": "status=connected"}"#, EcssFull, Some(4.0)),
        ("13-matrix-inf.csv", "{}", Ecsm, Some(100.0)),
        ("14-sites-with-hemisphere.csv", ALL, Ecsm, Some(124.863)),
        ("15-nodes-and-links-in-one-table.csv", "{}", Ecsm, Some(9.0)),
        ("16-unicode-minus-times-1000.csv", ALL, EcssFull, Some(8.0)),
        ("18-common-end-names.csv", "{}", Ecsm, Some(55.0)),
        ("19-grouped-coordinates.csv", ALL, EcssFull, Some(2400.0)),
    ] {
        let design = planned(name, trap(name), json);
        let outcome = solve(design.network(), &Options::new(mode, 2).effort(Effort::Exact));
        let found = match outcome.unwrap() {
            Outcome::Solved(solution) => Some((solution.cost * 1000.0).round() / 1000.0),
            _ => None,
        };
        assert_eq!(found, cost, "{name}");
    }
}

#[test]
fn traps_that_cannot_be_settled_are_named() {
    for (name, json, parts) in [
        ("01-pandas-numbered-header.csv", "{}", &["--header"][..]),
        ("02-gephi-weight-all-one.csv", "{}", &["`Weight`, which is 1", "`length`"]),
        ("04-from-to-are-years.csv", "{}", &["`A End` and `Z End`"]),
        (
            "05-ids-rounded-by-spreadsheet.csv",
            "{}",
            &["1.23457E+10", "line 3, column `to_node_id`"],
        ),
        ("06-oneway-and-twoway.csv", "{}", &["`oneway`", "--reciprocal keep"]),
        ("08-xy-are-degrees.csv", ALL, &["longitude", "--coordinates"]),
    ] {
        warns(&planned(name, trap(name), json), parts);
    }
    for (name, parts) in [
        ("03-length-unit-column.csv", &["line 6", "`length_unit`", "`m`, `km`"][..]),
        ("11-hash-delimiter.csv", &["--delimiter '#'"]),
        ("17-two-word-names.edgelist", &["spaces"]),
    ] {
        refused(name, trap(name), "{}", parts);
    }
}

#[test]
fn rows_merge_where_the_file_shows_that_it_lists_directions() {
    for (text, expected, sign) in [
        ("u,v,cost\np,q,1\nq,p,1\nq,r,2\n", "p-q:1 q-r:2", "most links"),
        (
            "u,v,cost,One-way\np,q,1,no\nq,p,3,no\nq,r,2,yes\nr,s,2,yes\n",
            "p-q:3 q-r:2 r-s:2",
            "`One-way`",
        ),
        (
            "u,v,cost,directed\np,q,1,1\nq,p,1,0\nq,r,2,0\nr,s,2,0\n",
            "p-q:1 q-r:2 r-s:2",
            "`directed`",
        ),
        ("u,v,oneway\np,q,0\nq,p,0\nq,r,1\nr,s,1\n", "p-q:1 q-r:1 r-s:1", "`oneway`"),
        ("p q {}\nq p {}\nq r {'oneway': True}\nr s {}\n", "p-q:1 q-r:1 r-s:1", "`oneway`"),
        ("p edge 3 3\ne 1 2 4\ne 2 1 4\ne 2 3 5\n", "1-2:4 2-3:5", "most links"),
    ] {
        for seed in 0..8 {
            round_trip("n.txt", text.as_bytes(), &options("{}"), seed);
        }
        let design = read("n.txt", text, "{}");
        assert_eq!(links(&design), expected);
        warns(&design, &[sign, "--reciprocal keep"]);
    }
    let uneven = read("n.csv", "u,v,cost\np,q,1\nq,p,2\nq,r,2\n", "{}");
    assert_eq!(links(&uneven), "p-q:1 q-p:2 q-r:2");
}

#[test]
fn ends_are_found_by_the_pattern_of_their_names() {
    for ends in [
        "From Bus,To Bus",
        "startNode,endNode",
        "A-End,Z-End",
        "Site A,Site B",
        "station_1,station_2",
        "fbus,tbus",
        "FNODE_,TNODE_",
        "origin,destination",
        ":START_ID,:END_ID",
        "side_a_device,side_b_device",
        "i,j",
    ] {
        for delimiter in [",", "\t", ";"] {
            let text = format!("nr,{ends},cost\n7,Oak Hill,Elm Park,4\n").replace(',', delimiter);
            let design = read("n.csv", &text, "{}");
            assert_eq!(links(&design), "Oak Hill-Elm Park:4", "{text}");
            assert_eq!(design.warnings(), [""; 0], "{text}");
        }
    }
    assert_eq!(links(&read("n.csv", "Site A,Site B\nOak,Elm\n", "{}")), "Oak-Elm:1");
    assert_eq!(links(&read("n.csv", "Site A,Site Z,Length (km)\n", "{}")), "");
    for text in ["site a,site b\nsite c,site d\n", "n1,n2\nn3,n4\n", "bus 1,bus 2\nbus 2,hub\n"] {
        assert_eq!(read("n.csv", text, "{}").network().link_count(), 2, "{text}");
    }
    let sites = read("n.csv", "id,lat,lon,start,end\np,1,2,May,June\n", ALL);
    assert_eq!(sites.node_id(NodeId::new(0)), "p");
}

#[test]
fn a_second_pair_of_ends_is_named_only_if_it_gives_another_network() {
    let text = "from_id,to_id,from_name,to_name,cost\n1,2,p,q,1\n2,3,q,r,1.5\n";
    assert_eq!(read("n.csv", text, "{}").warnings(), [""; 0]);
    warns(&read("n.csv", text.replace("q,r", "q,p"), "{}"), &["`from_name` and `to_name`"]);
}

#[test]
fn costs_may_have_a_unit_in_their_name() {
    for name in ["Distance (km)", "length_m", "Cost [EUR]", "LengthInMiles", "km", "price"] {
        let design = read("n.csv", format!("u,v,{name},capacity\np,q,4,100\n"), "{}");
        assert_eq!((links(&design).as_str(), design.cost_source()), ("p-q:4", name));
    }
    let both = read("n.csv", "u,v,length_km,cost_eur\np,q,4,90\n", "{}");
    assert_eq!(links(&both), "p-q:90");
    warns(&both, &["from `cost_eur`", "use `length_km`"]);
    refused("n.csv", "u,v,cost/km,weight_kg\np,q,4,90\n", "{}", &["`cost/km`", "--cost"]);
}

#[test]
fn units_must_agree() {
    let text = "u,v,length,unit\np,q,1,m\nq,r,2,Metres\nr,p,3,\n";
    assert_eq!(read("n.csv", text, "{}").warnings(), [""; 0]);
    warns(&read("n.csv", text.replace("Metres", "km"), "{}"), &["`unit` has several", "`length`"]);
    let money = "u,v,cost,cost_currency,length_unit\np,q,1,EUR,m\nq,r,2,€,km\n";
    assert_eq!(links(&read("n.csv", money, "{}")), "p-q:1 q-r:2");
    refused("n.csv", money.replace('€', "USD"), "{}", &["line 3", "`cost_currency`"]);
}

#[test]
fn the_user_settles_the_header() {
    let (yes, no) = (r#"{"header": "yes"}"#, r#"{"header": "no"}"#);
    assert_eq!(links(&read("n.csv", ",0,1,2\n0,p,q,4\n1,q,r,5\n", yes)), "p-q:4 q-r:5");
    assert_eq!(links(&read("n.csv", "left,right\np,q\n", yes)), "p-q:1");
    assert_eq!(links(&read("n.csv", "a,b\nb,c\n", yes)), "b-c:1");
    refused("n.csv", "id,left,right,cost\n1,p,q,4\n", yes, &["--source"]);
    assert_eq!(links(&read("n.csv", "from,to\np,q\n", no)), "from-to:1 p-q:1");
    let first = read("n.csv", "0,1,2\n1,2,5\n", no);
    assert_eq!((links(&first).as_str(), first.warnings()), ("0-1:2 1-2:5", &[][..]));
    warns(&read("n.csv", "0,1\n1,2\n2,3\n", "{}"), &["--header"]);
    assert!(!read("n.csv", "0,1\n1,2\n2,0\n", "{}").warnings().concat().contains("--header"));
    for (json, nodes) in [(yes, 3), (no, 4)] {
        let design = read_with("n.csv", "0,1,2,3\n1,0,5,6\n2,5,0,7\n3,6,7,0\n", &options(json));
        assert_eq!((design.network().node_count(), design.warnings()), (nodes, &[][..]));
    }
}

#[test]
fn the_user_settles_the_delimiter_and_the_encoding() {
    let design = read("n.csv", "#u#v#cost\n0#p,1#q#4\n#q#r#5\n", r##"{"delimiter": "#"}"##);
    assert_eq!(links(&design), "p,1-q:4 q-r:5");
    assert_eq!(links(&read("n.csv", "p;1\tq;2\n", r#"{"delimiter": "tab"}"#)), "p;1-q;2:1");
    let polish = r#"{"encoding": "windows-1250"}"#;
    let design = read("n.csv", b"u,v,cost\n\xa3\xf3d\x9f,q,1\n", polish);
    assert_eq!((links(&design).as_str(), design.warnings()), ("Łódź-q:1", &[][..]));
    assert_eq!(links(&read("n.csv", "\u{feff}u,v,cost\nŁódź,q,1\n", polish)), "Łódź-q:1");
    assert!(serde_json::from_str::<ReadOptions>(r#"{"delimiter": "ab"}"#).is_err());
}

#[test]
fn row_names_are_told_from_a_cell_too_many() {
    for text in [
        "from\tto\tweight\n1\tp\tq\t4\n2\tq\tr\t5\n",
        "\"from\",\"to\",\"weight\"\n\"3\",\"p\",\"q\",4\n\"8\",\"q\",\"r\",5\n",
    ] {
        assert_eq!(links(&read("n.csv", text, "{}")), "p-q:4 q-r:5");
    }
    let numbered = "\"from\" \"to\" \"weight\"\n\"1\" 7 8 4\n\"2\" 8 9 5\n";
    assert_eq!(links(&read("n.txt", numbered, "{}")), "7-8:4 8-9:5");
    refused("n.csv", "from,to,cost\n1,2,1,5\n2,3,2,5\n3,1,4,5\n", "{}", &["line 2", "4 cells"]);
}

#[test]
fn rows_without_ends_are_nodes_only_if_the_links_use_them() {
    let text = "id,lat,lon,from,to\np,0,0,,\n,,,p,q\nq,0,1,,\nspare,1,1,,\n";
    let design = read("n.csv", text, "{}");
    assert_eq!((design.network().node_count(), design.cost_source()), (3, "distance"));
    refused("n.csv", "id,from,to,cost\n1,p,q,4\n2,,,5\n", "{}", &["line 3", "no node"]);
}

#[test]
fn a_matrix_may_spell_out_that_there_is_no_link() {
    for gap in ["inf", "Inf", "-", "∞", "NA"] {
        for text in [
            ",p,q,r,s\np,?,1,?,?\nq,1,?,2,?\nr,?,2,?,3\ns,?,?,3,?\n",
            "p q r s\n0 1 ? ?\n1 0 2 ?\n? 2 0 3\n? ? 3 0\n",
        ] {
            let design = read_with("n.csv", text.replace('?', gap), &options("{}"));
            assert_eq!(links(&design), "p-q:1 q-r:2 r-s:3", "{gap}");
        }
    }
}

#[test]
fn the_values_of_x_and_y_show_their_decimal_mark() {
    let table = |x: &str, y: &str| format!("id;x;y\np;0;0\nq;{x};{y}\n");
    let position = |design: &Design| design.coordinates().unwrap().get(NodeId::new(1)).unwrap();
    let comma = r#"{"candidates": "all", "decimal": "comma"}"#;
    for (x, y, json, expected, is_doubtful) in [
        ("402.100", "5.900.100", ALL, [402_100.0, 5_900_100.0], true),
        ("−402.100", "900,5", ALL, [-402_100.0, 900.5], true),
        ("402,100", "900,5", ALL, [402.1, 900.5], false),
        ("402,100", "900", ALL, [402.1, 900.0], true),
        ("402.100", "900", comma, [402_100.0, 900.0], false),
    ] {
        let design = planned("n.csv", table(x, y), json);
        assert_eq!(position(&design), expected);
        assert_eq!(design.warnings().concat().contains("--decimal"), is_doubtful, "{x} {y}");
    }
    let design = planned("n.csv", "id;lon;lat\np;0;0\nq;4°30'W;−52,500\n", ALL);
    assert_eq!(position(&design), [-4.5, -52.5]);
    refused("n.csv", "id,lat,lon\np,4.3E,52.1N\n", ALL, &["line 2", "latitude `4.3E`"]);
    let degrees = r#"{"candidates": "all", "coordinates": "degrees"}"#;
    refused("n.csv", table("402100", "5"), degrees, &["line 3", "out of range", "--coordinates"]);
    let plane = r#"{"candidates": "all", "coordinates": "plane"}"#;
    assert_eq!(planned("n.csv", table("4,5", "5"), plane).warnings(), [""; 0]);
}

#[test]
fn built_links_may_be_told_by_a_value() {
    let text = "u,v,cost,Status,a=b\np,q,1,Lit,no\nq,r,2,dark,yes\nr,p,3,planned,no\np,s,4,,no\n";
    let built = |value| read("n.csv", text, &format!(r#"{{"existing": "{value}"}}"#));
    assert_eq!(links(&built("status=lit, dark")), "p-q:1* q-r:2* r-p:3 p-s:4");
    assert_eq!(links(&built("a=b")), "p-q:1 q-r:2* r-p:3 p-s:4");
    warns(&built("status=live"), &["`live`", "`Lit`, `dark`, `planned`"]);
    for typed in ["lit.", "ｌｉｔ"] {
        let design = read("n.csv", text.replace("dark", typed), r#"{"existing": "status=lit"}"#);
        warns(&design, &[typed, "`status`", "`lit`", "--existing"]);
    }
    refused("n.csv", text, r#"{"existing": "state=lit"}"#, &["`state`", "`Status`"]);
    let key = "<key id='s' for='edge'><default>lit</default></key>";
    let edges =
        "<edge source='p' target='q'/><edge source='q' target='r'><data key='s'>x</data></edge>";
    assert_eq!(
        links(&read("n.xml", document(key, edges), r#"{"existing": "s=lit"}"#)),
        "p-q:1* q-r:1"
    );
}

#[test]
fn words_after_the_ends_may_be_parts_of_names() {
    warns(&read("n.edges", "Ash Vale Elm\nOak Hill Fir\n", "{}"), &["`Elm`", "spaces"]);
}

#[test]
fn text_that_no_format_recognises_is_a_table() {
    refused("n.txt", "New York Boston 3\nBoston Albany 2\nAlbany New York 1\n", "{}", &["spaces"]);
    assert_eq!(links(&read("n.txt", "a,b\n", r#"{"header": "no"}"#)), "a-b:1");
}

#[test]
fn a_position_of_zero_far_from_the_others_is_named() {
    let warnings = |other: &str| {
        let text = format!("id,lat,lon\np,0,0\nq,{other}\nr,51,1\n");
        planned("n.csv", text, r#"{"candidates": "all"}"#).warnings().join("")
    };
    assert!(warnings("48.8,2.3").contains("latitude 0 and longitude 0 (1 node)"));
    assert_eq!(warnings("1,1"), "");
}
