//! The rules that all formats share: costs, both directions, built links, reading back.

use kecss_batch::Mode;
use kecss_batch::formats::{Formats, Source};

use crate::common::{links, options, read_with};
use crate::graphml::document;
use crate::{annotated, read, refused, warns};

#[test]
fn bad_costs_are_refused_with_their_line() {
    for (cost, cause) in [
        ("-1", "negative"),
        ("NaN", "finite"),
        ("inf", "finite"),
        ("1e101", "1e100"),
        ("", "--missing-cost"),
    ] {
        refused("n.csv", format!("u,v,cost\np,q,1\nq,r,{cost}\n"), "{}", &["line 3", cause]);
    }
    let gaps = "u,v,cost,weight\np,q,1,x\nq,r,,x\nr,r,,x\n";
    assert_eq!(links(&read("n.csv", gaps, r#"{"missing_cost": 7}"#)), "p-q:1 q-r:7");
    assert_eq!(links(&read("n.csv", "u,v,cost\np,q,0\nq,q,\n", "{}")), "p-q:0");
    refused("n.csv", gaps, r#"{"cost": "price"}"#, &["`price`", "`cost`, `weight`"]);
}

#[test]
fn a_likelier_cost_that_the_order_skips_is_named() {
    let design = read("n.csv", "u,v,Cost (EUR),length,load\np,q,90,3,7\n", "{}");
    assert_eq!(links(&design), "p-q:3");
    warns(&design, &["from `length`; to use `Cost (EUR)` instead, give --cost"]);
    let key = "<key id='cost' for='edge'><default>0</default></key>";
    let design = read("n.xml", document(key, "<edge source='p' target='q' weight='5'/>"), "{}");
    warns(&design, &["from `cost`", "use `weight`"]);
    assert_eq!(read("n.csv", "u,v,cost,length,unit price\np,q,9,3,3\n", "{}").warnings(), [""; 0]);
}

fn located(second: &str) -> String {
    let node = |id, data| format!("<node id='{id}'>{data}</node>");
    let first = "<data key='Latitude'>0</data><data key='lng'>0</data><data key='x'>0</data><data key='y'>0</data>";
    let edge = "<edge source='p' target='q'><data key='speed'>10</data></edge>";
    document("", &(node("p", first) + &node("q", second) + edge))
}

#[test]
fn coordinates_give_kilometres_when_all_nodes_have_them() {
    let design = read("n.xml", located("<data key='lat'>90</data><data key='lon'>7</data>"), "{}");
    let quarter = 6371.0088 * std::f64::consts::FRAC_PI_2;
    assert!((design.network().total_cost() - quarter).abs() < 1e-9);
    assert_eq!(design.cost_source(), "distance");

    let design = read("n.xml", located(""), "{}");
    assert_eq!((links(&design).as_str(), design.cost_source()), ("p-q:1", "unit"));
    warns(&design, &["`speed`", "no coordinates for `q`"]);
    refused("n.xml", located(""), r#"{"cost": "distance"}"#, &["none for `q`"]);
    let swapped = located("<data key='lat'>139.7</data><data key='lon'>35.7</data>");
    refused("n.xml", swapped, "{}", &["line 3", "latitude `139.7`", "out of range"]);
}

#[test]
fn x_and_y_count_only_on_request() {
    let text = located("<data key='x'>3</data><data key='y'>4</data>").replace("lng", "rank");
    assert_eq!(links(&read("n.xml", &text, "{}")), "p-q:1");
    assert_eq!(links(&read("n.xml", &text, r#"{"cost": "distance"}"#)), "p-q:5");
}

#[test]
fn arcs_pair_off_cheapest_with_cheapest() {
    let text = "p sp 3 6\na 1 2 9\na 1 2 1\na 2 1 2\na 1 2 5\na 2 1 4\na 2 3 7\n";
    let design = read("n.gr", text, "{}");
    assert_eq!(links(&design), "1-2:9 1-2:2 1-2:5 2-3:7");
    warns(&design, &["2 links", "differ in cost"]);
    assert_eq!(read("n.gr", text, r#"{"reciprocal": "keep"}"#).network().link_count(), 6);
    let typed = "Source,Target,Type\np,q,Directed\nq,p,Directed\nq,r,Undirected\n";
    assert_eq!(links(&read("n.csv", typed, "{}")), "p-q:1 q-r:1");
    assert_eq!(
        links(&read("n.csv", "from,to,directed\np,q,1\nq,p,TRUE\nq,r,0\n", "{}")),
        "p-q:1 q-r:1"
    );
}

#[test]
fn plain_rows_pair_off_only_if_most_do() {
    let all = read("n.csv", "p,q\nq,p\nq,q\nq,r\nr,q\n", "{}");
    assert_eq!(links(&all), "p-q:1 q-r:1");
    warns(&all, &["--reciprocal keep"]);
    let some = read("n.csv", "p,q\nq,p\nq,r\nr,s\n", "{}");
    assert_eq!(links(&some), "p-q:1 q-p:1 q-r:1 r-s:1");
    warns(&some, &["`p` – `q`", "--reciprocal merge"]);
    assert_eq!(
        links(&read("n.csv", "p,q\nq,p\nq,r\n", r#"{"reciprocal": "merge"}"#)),
        "p-q:1 q-r:1"
    );
}

#[test]
fn undirected_edges_merge_only_on_request() {
    let text = document("", "<edge source='p' target='q'/><edge source='q' target='p'/>");
    assert_eq!(links(&read("n.xml", &text, "{}")), "p-q:1 q-p:1");
    assert_eq!(links(&read("n.xml", &text, r#"{"reciprocal": "merge"}"#)), "p-q:1");
    assert_eq!(links(&read("n.xml", text.replace("/>", " directed='true'/>"), "{}")), "p-q:1");
}

#[test]
fn built_links_are_marked_by_an_attribute_or_an_option() {
    let text = "u,v,cost,Existing,lit\np,q,1,yes,0\nq,r,2,,WAHR\nr,p,3,false,no\n";
    for (json, expected) in [
        ("{}", "p-q:1* q-r:2 r-p:3"),
        (r#"{"existing": "lit"}"#, "p-q:1 q-r:2* r-p:3"),
        (r#"{"existing": "all"}"#, "p-q:1* q-r:2* r-p:3*"),
        (r#"{"existing": "none"}"#, "p-q:1 q-r:2 r-p:3"),
    ] {
        assert_eq!(links(&read("n.csv", text, json)), expected);
    }
    refused("n.csv", text, r#"{"existing": "dug"}"#, &["`dug`", "--existing"]);
    refused("n.csv", text.replace("yes", "soon"), "{}", &["line 2", "`soon`", "--existing"]);
}

#[test]
fn selected_links_are_read_back_by_the_rules_of_the_whole_file() {
    let text = "u,v,distance,dist\np,q,,5\nq,p,,5\nq,r,1,5\nr,s,1,5\n";
    let design = read("n.csv", text, r#"{"missing_cost": 7}"#);
    let stored = serde_json::to_string(&design.settled_options()).unwrap();
    let source = Source::new("n.csv", annotated(&design, &[1, 1, 0, 0], true));
    let written = Formats::default().read_written(source, &options(&stored)).unwrap();
    assert_eq!(links(&written.design), "p-q:7 q-p:7");
}

#[test]
fn reading_back_gives_the_stated_values_and_refuses_contradictions() {
    let design = read("n.gr", "p sp 2 2\na 1 2 4\na 2 1 4\n", "{}");
    let text = annotated(&design, &[2], false);
    let read_back =
        |text: &str| Formats::default().read_written(Source::new("n", text), &options("{}"));
    let stated = read_back(&text).unwrap().stated;
    assert_eq!((stated.cost, stated.lower_bound), (Some(12.5), Some(0.1)));
    assert_eq!((stated.connectivity, stated.mode, stated.k), (Some(3), Some(Mode::Ecsm), Some(2)));

    let table = annotated(&read("n.csv", "u,v,cost\np,q,1\nq,q,1\n", "{}"), &[2], false);
    for (tampered, cause) in [
        (text.replace("selected 2 2 1 2", "selected 2 2 1 1"), "marked differently"),
        (text.replace("selected 2 2 1", "selected 3 2 1"), "edge line `3`"),
        (text.replace("mode ecsm", "mode best"), "kecss_mode"),
        (table.replace("true,2", "false,2"), "contradict"),
        (table.replace("true,2", "true,1.5"), "whole number"),
        (table.replace("false,0", "true,1"), "to itself"),
        (table.replace("2,3", "2,4"), "kecss_connectivity"),
    ] {
        let message = read_back(&tampered).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn selected_links_are_read_back_whatever_evidence_left_with_the_others() {
    let unselected: String = (0..100).map(|node| format!(",n{node},p,1\n")).collect();
    let gaps = r#"{"missing_cost": 7}"#;
    for (text, json, last, expected) in [
        ("p,q,1\nq,r\n".to_owned(), gaps, 1, "q-r:7"),
        ("p q {'cost': 1}\nq r {}\n".to_owned(), gaps, 1, "q-r:7"),
        (unselected + "spare,q,r,4\n", "{}", 1, "q-r:4"),
        (
            "p edge 3 6\ne 1 3\ne 1 3\na 1 2\na 2 1\ne 2 3\ne 3 2\n".to_owned(),
            "{}",
            3,
            "1-2:1 2-3:1 3-2:1",
        ),
    ] {
        let design = read_with("n.csv", &text, &options(json));
        let mut copies = vec![0; design.network().link_count() - last];
        copies.extend(vec![1; last]);
        let source = Source::new("n.csv", annotated(&design, &copies, true));
        let written = Formats::default().read_written(source, &design.settled_options()).unwrap();
        assert_eq!(links(&written.design), expected);
    }
}
