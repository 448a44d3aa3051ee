//! Requirements and shared-risk groups, from every format that can state them.

use kecss_batch::formats::{Design, Formats, ReadError, Require, Source};
use kecss_batch::{Failures, GroupId, NodeId};

use crate::common::options;
use crate::graphml::document;
use crate::{annotated, read, refused, warns};

/// Each node's requirement, or `k`.
fn levels(design: &Design) -> String {
    let level = |node| design.network().requirement(node).map_or("k".into(), |it| it.to_string());
    let nodes = (0..design.network().node_count() as u32).map(NodeId::new);
    let mut all: Vec<_> = nodes.map(|it| format!("{}:{}", design.node_id(it), level(it))).collect();
    all.sort();
    all.join(" ")
}

/// Each group with its links and nodes.
fn groups(design: &Design) -> String {
    let describe = |(id, group): (u32, &kecss_batch::RiskGroup)| {
        let links = group.links.iter().map(|link| design.network().links()[link.index()]);
        let links = links.map(|it| [design.node_id(it.source), design.node_id(it.target)].concat());
        let members = links.chain(group.nodes.iter().map(|&it| design.node_id(it).into_owned()));
        let name = design.group_name(GroupId::new(id)).unwrap();
        format!("{name}={}", members.collect::<Vec<_>>().join("+"))
    };
    (0..).zip(design.network().risk_groups()).map(describe).collect::<Vec<_>>().join(" ")
}

fn with_nodes(links: &str, nodes: &str) -> Source {
    Source::new("n.csv", links).with_companion(Source::new("n.nodes.csv", nodes))
}

fn try_read(source: Source, json: &str) -> Result<Design, ReadError> {
    Formats::default().read(source, &options(json))
}

const LINKS: &str = "u,v,cost,SRLG\np,q,1,d1;d2\nq,r,2,d2 | 7.0\nr,s,3,nan\ns,s,1,d1\n";
const NODES: &str = "id,tier,type,risk_group\np,2,Core,\nq,0.0,access,d1\nr,,hut,\ns,1,,\n";

#[test]
fn a_table_of_nodes_gives_requirements_and_groups() {
    let design = try_read(with_nodes(LINKS, NODES), r#"{"require": "Tier"}"#).unwrap();
    assert_eq!(levels(&design), "p:2 q:0 r:k s:1");
    assert_eq!(groups(&design), "d1=pq+q d2=pq+qr 7=qr");

    let chosen = with_nodes(&annotated(&design, &[0, 1, 0], true), NODES);
    let written = Formats::default().read_written(chosen, &design.settled_options()).unwrap();
    assert_eq!(levels(&written.design), "p:2 q:0 r:k s:1");
    assert_eq!(groups(&written.design), "d2=qr 7=qr d1=q");
}

#[test]
fn categories_have_requirements() {
    let by =
        |rule: &str| try_read(with_nodes(LINKS, NODES), &format!(r#"{{"require": "{rule}"}}"#));
    let all = by("type=core:3, access:1,*:0").unwrap();
    assert_eq!((levels(&all).as_str(), all.warnings()), ("p:3 q:1 r:0 s:0", &[][..]));
    let some = by("type=core:3").unwrap();
    assert_eq!(levels(&some), "p:3 q:k r:k s:k");
    warns(&some, &["`access`, `hut`", "nodes is k"]);
    warns(&by("type=cor:3,*:0").unwrap(), &["`cor`", "`Core`"]);
    let mistyped = with_nodes(LINKS, &NODES.replace("hut", "core."));
    let design = try_read(mistyped, r#"{"require": "type=core:3,*:0"}"#).unwrap();
    warns(&design, &["`core.`", "`type`", "`core`", "--require"]);
    assert_eq!(levels(&by("id=p:2,r:2,*:0").unwrap()), "p:2 q:0 r:2 s:0");
    for bad in ["type=core", "type=core:-1", "type=core:1.5", "type=a:1,A:2", "type="] {
        assert!(bad.parse::<Require>().is_err(), "{bad}");
    }
}

#[test]
fn a_bad_requirement_is_refused_with_its_file_and_line() {
    for value in ["-1", "1.5", "high", "100001"] {
        let source = with_nodes(LINKS, &NODES.replace("0.0", value));
        let message = try_read(source, r#"{"require": "tier"}"#).unwrap_err().to_string();
        assert!(message.starts_with("n.nodes.csv, line 3") && message.contains(value), "{message}");
    }
    let message = try_read(with_nodes(LINKS, NODES), r#"{"require": "rank"}"#).unwrap_err();
    assert!(message.to_string().contains("`rank` (they have `tier`, `type`"), "{message}");
    refused("n.csv", LINKS, r#"{"require": "tier"}"#, &["--nodes"]);
    refused("n.csv", LINKS, r#"{"require": "terminals"}"#, &["STP"]);
    refused("n.csv", LINKS, r#"{"groups": "duct"}"#, &["`duct`", "`SRLG`", "--groups"]);
}

#[test]
fn graphml_has_them_in_data_defaults_and_tags() {
    let keys = "<key id='t' for='node' attr.name='tier'><default>1</default></key>\
                <key id='g' for='all' attr.name='duct'/>";
    let body = "<node id='box'><graph><node id='p'><data key='t'>2</data></node></graph></node>\n\
                <node id='q'><data key='g'>a</data></node><node id='r' tier='0'/>\
                <edge source='p' target='q' directed='true'><data key='g'>a</data></edge>\
                <edge source='q' target='p' directed='true' duct='b'/>";
    let (text, json) = (document(keys, body), r#"{"require": "tier", "groups": "duct"}"#);
    let design = read("n.graphml", &text, json);
    assert_eq!((levels(&design), groups(&design)), ("p:2 q:1 r:0".into(), "a=pq+q b=pq".into()));
    refused("n.graphml", text.replace("tier='0'", "tier='x'"), json, &["line 4", "`x`"]);
}

#[test]
fn groups_may_be_a_python_list() {
    let text = "p q {'srlg': ['a', 'duct (north)']}\nq r {'srlg': ('a', 3)}\nr p {'srlg': []}\n";
    assert_eq!(groups(&read("n.txt", text, "{}")), "a=pq+qr duct (north)=pq 3=qr");
}

#[test]
fn numbered_groups_are_not_costs() {
    let design = read("n.csv", "u,v,srlg\np,q,7\nq,r,7\n", "{}");
    assert_eq!((design.cost_source(), groups(&design).as_str()), ("unit", "7=pq+qr"));
}

#[test]
fn groups_that_do_nothing_get_a_warning() {
    let (design, failing) = (read("n.csv", LINKS, "{}"), Failures::LINKS.and_groups());
    assert!(design.group_warning(Failures::LINKS).unwrap().contains("`SRLG` were not used"));
    assert_eq!(design.group_warning(failing), None);
    let mistyped = read("n.csv", LINKS.replace("d2 |", "D2 |"), "{}");
    assert!(mistyped.group_warning(failing).unwrap().contains("`d2` and `D2`"));
    let plain = read("n.csv", "u,v\np,q\n", "{}");
    assert_eq!(plain.group_warning(Failures::LINKS), None);
    assert!(plain.group_warning(failing).unwrap().contains("--groups"));
}

#[test]
fn terminals_have_k() {
    let text = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 1\nE 2 3 1\nEND\n\
                SECTION Terminals\nTerminals 2\nT 1\nT 3\nEND\nEOF\n";
    let json = r#"{"require": "terminals"}"#;
    assert_eq!(levels(&read("n.stp", text, json)), "1:k 2:0 3:k");
    assert!(!read("n.stp", text.replace("T 3", "T 9"), "{}").network().has_requirements());
    refused("n.stp", text.replace("T 3", "T 9"), json, &["line 10", "`9`"]);
    refused("n.stp", text.replace("T 3\n", ""), json, &["line 8", "incomplete"]);
}

#[test]
fn pairs_name_their_nodes_by_id_or_by_label() {
    let read = |pairs: &str| {
        let source = with_nodes(LINKS, "id,name\np,Porto\nq,Vigo\nr,Vigo\ns,q\n");
        try_read(source.with_pairs(Source::new("pairs.csv", pairs)), r#"{"pairs": "pairs.csv"}"#)
    };
    let expected = [([NodeId::new(0), NodeId::new(1)], 3)];
    for pairs in
        ["source,target,k\np,q,3\n", "Porto;q;3", "K\tTo Site\tFrom Site\tnote\n3\tq\tp\tx\n"]
    {
        assert_eq!(read(pairs).unwrap().network().required_pairs(), expected, "{pairs}");
    }
    for (row, cause) in [
        ("p,z,3", "no node `z`"),
        ("p,Vigo,3", "several nodes"),
        ("p,p,3", "twice"),
        ("p,q,x", "`x`"),
    ] {
        let message = read(&format!("source,target,k\n{row}\n")).unwrap_err().to_string();
        assert!(message.starts_with("pairs.csv, line 2") && message.contains(cause), "{message}");
    }
}
