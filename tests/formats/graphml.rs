use kecss_batch::NodeId;
use kecss_batch::formats::{Formats, Source};

use crate::common::{links, options, read_with};
use crate::{annotated, read, refused, warns};

pub fn document(keys: &str, body: &str) -> String {
    format!("<graphml>{keys}\n<graph edgedefault='undirected'>\n{body}\n</graph></graphml>")
}

fn weighted(keys: &str, data: &str) -> String {
    document(
        keys,
        &format!("<node id='p'/><node id='q'/><edge source='p' target='q'>{data}</edge>"),
    )
}

#[test]
fn keys_are_read_however_they_are_declared() {
    let four = "<data key='w'>4</data>";
    for (keys, data) in [
        ("<key id='w' for='edge' attr.name='Weight' attr.type='string'/>", four),
        ("<key id='w' for='node' attr.name='weight'/>", four),
        (
            "<key id='w' for='edge' attr.name='cost'/><key id='w' for='node' attr.name='size'/>",
            four,
        ),
        ("<key id='w' attr.name='cost'/><key id='w' attr.name='cost'/>", four),
        ("<key id='v' attr.name='cost' attr.type='long'/><key id='w' attr.name='cost'/>", four),
        ("<key id='v' attr.name='cost'/><key id='w' attr.name='dist'/>", four),
        ("<key id='w' for='edge' attr.name='cost'><default>4</default></key>", ""),
        ("<key id='w' attr.name='cost'><default>4</default></key>", "<data key='w'> </data>"),
        ("<key id='w' attr.name='cost'><default>9</default></key>", four),
        ("", "<data key='length'>\n<![CDATA[4]]><!-- km --> </data>"),
        ("", "<data key='weight'>9</data><data key='cost'>&#52;</data>"),
        ("", "<data key='weight'>0x1p+2</data>"),
    ] {
        assert_eq!(links(&read("n.xml", weighted(keys, data), "{}")), "p-q:4", "{keys} {data}");
    }
    let late = weighted("", four).replace("</graphml>", "<key id='w' attr.name='cost'/></graphml>");
    assert_eq!(links(&read("n.xml", late, "{}")), "p-q:4");
    let in_tag = document("", "<edge source='p' target='q' weight='4'/>");
    assert_eq!(links(&read("n.xml", in_tag, "{}")), "p-q:4");
}

#[test]
fn a_key_without_an_id_is_passed_over_whatever_it_holds() {
    for name in ["cost", "co&st", "kecss_copies", "a' attr.name='b"] {
        let keys = format!("<key attr.name='{name}'><default>4</default></key>");
        let design = read("n.xml", weighted(&keys, ""), "{}");
        assert_eq!(links(&design), "p-q:1");
        warns(&design, &["line 1", "no `id`"]);
    }
}

#[test]
fn a_default_for_nodes_outlasts_the_edges_that_made_it_a_cost() {
    let keys = "<key id='w' for='node' attr.name='weight'><default>4</default></key>";
    let body = "<node id='p'/><node id='q'/><edge source='p' target='q'/>\
                <edge source='p' target='q'><data key='w'>9</data></edge>";
    let design = read("n.xml", document(keys, body), "{}");
    let chosen = Source::new("n.xml", annotated(&design, &[1, 0], true));
    let written = Formats::default().read_written(chosen, &design.settled_options()).unwrap();
    assert_eq!(links(&written.design), "p-q:4");
    refused("n.xml", weighted(keys, ""), r#"{"cost": "weight"}"#, &["no attribute `weight`"]);
}

#[test]
fn what_is_built_outlasts_the_edges_that_named_the_attribute() {
    let key =
        |name| format!("<key id='e' for='node' attr.name='{name}'><default>1</default></key>");
    let unbuilt = "><data key='e'>0</data></edge>";
    for (keys, second, settings, is_built) in [
        (key("existing"), unbuilt, "{}", true),
        (key("lit"), unbuilt, r#"{"existing": "lit"}"#, true),
        (key("existing"), "/>", "{}", false),
        (String::new(), " lit='0'/>", r#"{"existing": "lit"}"#, false),
    ] {
        let body = format!("<edge source='p' target='q'/><edge source='p' target='q'{second}");
        let design = read("n.xml", document(&keys, &body), settings);
        let chosen = Source::new("n.xml", annotated(&design, &[1, 0], true));
        let written = Formats::default().read_written(chosen, &design.settled_options()).unwrap();
        for design in [&design, &written.design] {
            assert_eq!(design.network().links()[0].existing, is_built, "{keys} {second}");
        }
    }
}

#[test]
fn a_default_for_nodes_is_no_cost() {
    let keys = "<key id='w' for='node' attr.name='weight'><default>4</default></key>";
    assert_eq!(read("n.xml", weighted(keys, ""), "{}").cost_source(), "unit");
}

#[test]
fn edge_ids_ports_and_order_do_not_matter() {
    let body = "<edge id='e' source='a&amp;b' target='q' sourceport='n'/><edge id='e' source='q' target='a&#38;b'></edge>\
                <edge source='q' target='q' /><node id='a&amp;b'><port name='n'/></node><node id='q'/><node id='r'/>";
    let design = read("n.graphml", document("", body), "{}");
    assert_eq!((links(&design).as_str(), design.network().node_count()), ("a&b-q:1 q-a&b:1", 3));
}

#[test]
fn namespaces_and_foreign_content_are_kept() {
    let text = "<?xml version='1.0'?>\r\n<!DOCTYPE graphml SYSTEM 'graphml.dtd' [<!ENTITY x '>'>]>\r\n\
        <g:graphml xmlns:g='http://graphml.graphdrawing.org/xmlns' xmlns:y='urn:y'>\r\n\t<g:graph>\r\n\
        \t\t<g:node id='p'><g:data key='d'><y:Shape><y:NodeLabel>P &x;</y:NodeLabel><edge/></y:Shape></g:data></g:node>\r\n\
        \t\t<y:node id='no'/><!-- <g:node id='no'/> --><g:node id='q'/>\r\n\
        \t\t<g:edge source='p' target='q'/>\r\n\t</g:graph>\r\n</g:graphml>";
    let design = read("n.gml", text, "{}");
    assert_eq!((design.network().node_count(), design.label(NodeId::new(0))), (2, Some("P &x;")));
    let edge =
        "<g:edge source='p' target='q'>\r\n\t\t\t<g:data key=\"kecss_selected\">true</g:data>";
    assert!(annotated(&design, &[1], false).contains(edge));
}

#[test]
fn a_group_is_a_node_only_if_it_has_a_link() {
    let body = "<node id='bare'><graph edgedefault='directed'><node id='p'/><node id='q'/>\
                <edge source='p' target='q'/><edge source='q' target='p'/></graph></node>\
                <node id='linked'><graph><node id='r'/></graph></node><edge source='bare' target='bare'/>\
                <edge source='linked' target='p'><graph><edge source='r' target='q'/></graph></edge>";
    let design = read_with("n.graphml", document("", body), &options("{}"));
    assert_eq!(links(&design), "p-q:1 r-q:1 linked-p:1");
    assert_eq!((design.network().node_count(), design.find_node("bare")), (4, None));
}

#[test]
fn doubtful_nodes_are_named() {
    let body = "<node id='p'/><node id='p'/><edge source='p' target='q'/>";
    let design = read("n.graphml", document("", body), "{}");
    warns(&design, &["not declared", "`q`"]);
    warns(&design, &["more than once", "`p`"]);
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    for (body, cause) in [
        ("<hyperedge/>", "hyperedges"),
        ("</graph><graph>", "several top-level graphs"),
        ("<node id='p'><locator/></node>", "never fetched"),
        ("&links;", "never expanded"),
        ("<node id='&x;'/>", "never expanded"),
        ("<edges><edge source='p' target='q'/></edges>", "is not allowed inside"),
        ("<edge source='p'/>", "no `target`"),
        ("<edge source='p' source='q' target='r'/>", "two attributes"),
        ("<node id='p'><data key='a' key='b'/></node>", "two attributes"),
        ("<edge source='p' target='q' directed='maybe'/>", "`maybe`"),
        ("<node id=p/>", "not well-formed"),
        ("<node id='p'></edge>", "not well-formed"),
        ("<node id='\u{1b}'/>", "U+001B"),
        (
            "<edge source='p' target='q'><data key='cost'><b>4</b></data></edge>",
            "not a finite number",
        ),
    ] {
        refused("n.graphml", document("", body), "{}", &["line 3", cause]);
    }
    refused("n.graphml", "<graphml>\n<graph>\n<node id='p'/>\n", "{}", &["line 3", "incomplete"]);
    refused("n.graphml", "<graphml/>", "{}", &["no `graph`"]);
    refused("n.graphml", "<gexf/>", "{}", &["`gexf`"]);
}

#[test]
fn the_graph_may_ask_for_k() {
    let key = "<key id='d' for='graph' attr.name='k'><default>3</default></key>";
    assert_eq!(read("n.graphml", document(key, ""), "{}").k(), Ok(Some(3)));
    assert_eq!(read("n.graphml", document(key, "<data key='d'>4</data>"), "{}").k(), Ok(Some(4)));
}

#[test]
fn empty_graphs_come_back_as_they_were() {
    for text in ["<graphml><graph/></graphml>", "<graphml><graph></graph></graphml>"] {
        assert_eq!(read("n.graphml", text, "{}").network().node_count(), 0);
    }
}

#[test]
fn annotations_follow_the_file_s_indentation() {
    let text = "<graphml>\n  <graph>\n    <edge source='p' target='q'/>\n    <edge source='q' target='r'/>\n  </graph>\n</graphml>\n";
    let expected = r#"<graphml>
  <key id="kecss_selected" for="edge" attr.name="kecss_selected" attr.type="boolean"/>
  <key id="kecss_copies" for="edge" attr.name="kecss_copies" attr.type="int"/>
  <key id="kecss_connectivity" for="graph" attr.name="kecss_connectivity" attr.type="int"/>
  <key id="kecss_cost" for="graph" attr.name="kecss_cost" attr.type="double"/>
  <key id="kecss_lower_bound" for="graph" attr.name="kecss_lower_bound" attr.type="double"/>
  <key id="kecss_mode" for="graph" attr.name="kecss_mode" attr.type="string"/>
  <key id="kecss_k" for="graph" attr.name="kecss_k" attr.type="int"/>
  <graph>
    <data key="kecss_connectivity">3</data>
    <data key="kecss_cost">12.5</data>
    <data key="kecss_lower_bound">0.1</data>
    <data key="kecss_mode">ecsm</data>
    <data key="kecss_k">2</data>
    <edge source='q' target='r'>
      <data key="kecss_selected">true</data>
      <data key="kecss_copies">2</data>
    </edge>
  </graph>
</graphml>
"#;
    assert_eq!(annotated(&read("n.graphml", text, "{}"), &[0, 2], true), expected);
}

#[test]
fn annotations_are_known_by_name_not_by_id() {
    let renamed = weighted("<key id='d1' attr.name='kecss_copies'/>", "<data key='d1'>9</data>");
    let output = annotated(&read_with("n.graphml", renamed, &options("{}")), &[1], false);
    assert!(!output.contains("d1"), "{output}");
    let taken =
        weighted("<key id='kecss_copies' attr.name='cost'/>", "<data key='kecss_copies'>9</data>");
    assert_eq!(links(&read("n.graphml", taken, "{}")), "p-q:9");
}
