//! Maps: from lines to a network, and back.

use kecss_batch::LinkId;
use kecss_batch::formats::{Design, Export, Formats, Source};
use serde_json::{Value, json};

use crate::common::{links, options, read_with, round_trip};
use crate::{annotated, refused, warns};

const PLANE: &str = r#"{"coordinates": "plane"}"#;

fn feature(kind: &str, coordinates: Value, properties: Value) -> Value {
    json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}})
}

fn line(coordinates: Value) -> Value {
    feature("LineString", coordinates, json!({}))
}

fn point(name: &str, coordinates: Value) -> Value {
    feature("Point", coordinates, json!({"name": name}))
}

fn map(features: &[Value]) -> String {
    format!("{:#}", json!({"type": "FeatureCollection", "features": features}))
}

#[track_caller]
fn read(name: &str, text: &str, json: &str) -> Design {
    round_trip(name, text.as_bytes(), &options(json), 7);
    read_with(name, text, &options(json))
}

#[test]
fn ends_join_directly_or_through_others_and_crossings_never() {
    let text = map(&[
        point("Hub", json!([100.8, 0])),
        line(json!([[0, 0], [100, 0]])),
        line(json!([[101.6, 0], [101.6, 50]])),
        line(json!([[50, -50], [50, 50]])),
    ]);
    let design = read("n.geojson", &text, PLANE);
    assert_eq!(links(&design), "(0 0)-Hub:100 Hub-(101.6 50):50 (50 -50)-(50 50):100");
    warns(&design, &["--snap 1 joined", "2 of them", "0.8 at `Hub`"]);
    let apart = read("n.geojson", &text, r#"{"coordinates": "plane", "snap": 0.5}"#);
    assert_eq!(apart.network().node_count(), 7);
    warns(&apart, &["near miss", "`Hub` is 0.8 from `(100 0)` (--snap 0.8"]);
}

#[test]
fn clusters_are_those_of_brute_force() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let ends: Vec<[f64; 2]> = (0..120).map(|_| [rng.f64() * 12.0, rng.f64() * 12.0]).collect();
        let mut cluster: Vec<usize> = (0..ends.len()).collect();
        for (a, b) in (0..ends.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (from, to) = (cluster[a], cluster[b]);
            if (ends[a][0] - ends[b][0]).hypot(ends[a][1] - ends[b][1]) <= 1.0 {
                cluster.iter_mut().filter(|it| **it == from).for_each(|it| *it = to);
            }
        }
        let text = map(&Vec::from_iter(ends.chunks(2).map(|it| line(json!(it)))));
        let network = read_with("n.geojson", text, &options(PLANE)).network().clone();
        assert_eq!(network.link_count(), cluster.chunks(2).filter(|it| it[0] != it[1]).count());
        assert_eq!(network.node_count(), std::collections::HashSet::<_>::from_iter(cluster).len());
    }
}

#[test]
fn a_split_shares_the_cost_by_length() {
    let text = map(&[
        feature("LineString", json!([[0, 0], [40, 0], [100, 0]]), json!({"cost": 8})),
        feature(
            "MultiLineString",
            json!([[[25, 0.5], [25, 30.5]], [[40, 0], [40, -10]]]),
            json!({"cost": 4}),
        ),
    ]);
    warns(
        &read("n.geojson", &text, PLANE),
        &["near misses", "from the line `(0 0)` – `(100 0)` (--split)"],
    );
    let design = read("n.geojson", &text, r#"{"coordinates": "plane", "split": true}"#);
    let expected =
        "(0 0)-(25 0):2 (25 0)-(40 0):1.2 (40 0)-(100 0):4.8 (25 0)-(25 30.5):3 (40 0)-(40 -10):1";
    assert_eq!(links(&design), expected);
    assert_eq!(links(&read("n.geojson", &annotated(&design, &[1; 5], false), PLANE)), expected);
}

#[test]
fn distances_run_along_the_route_and_round_the_globe() {
    let text =
        map(&[line(json!([[179, 0], [180, 0], [180, 1]])), line(json!([[-180, 1], [-180, 2]]))]);
    let design = read("n.geojson", &text, r#"{"candidates": "all"}"#);
    let degree = 6371.0088_f64.to_radians();
    assert_eq!(
        (design.network().node_count(), design.route(LinkId::new(0)).unwrap().len()),
        (3, 3)
    );
    assert!((design.network().links()[0].cost - 2.0 * degree).abs() < 1e-9);

    // On the parallel, the middle of this line is 340 m from the great circle.
    let text = map(&[line(json!([[0, 60], [1.8, 60]])), point("Tap", json!([0.9, 60]))]);
    assert_eq!(read("n.geojson", &text, r#"{"split": true}"#).network().link_count(), 2);
}

#[test]
fn names_decide_where_they_are_asked_for_or_are_objects() {
    let named = |start: Value, end: Value| {
        let parts = json!([[[0, 0], [1, 0]], [[1, 0], [2, 0]]]);
        map(&[feature("MultiLineString", parts, json!({"start": start, "end": end, "cost": 6}))])
    };
    let text = named(json!(1.0), json!("b"));
    assert_eq!(read("n.json", &text, "{}").network().link_count(), 2);
    assert_eq!(links(&read("n.json", &text, r#"{"source": "start", "target": "end"}"#)), "1-b:6");
    refused("n.json", &text, r#"{"source": "a", "target": "b"}"#, &["feature 1", "`start`"]);
    let design =
        read("n.json", &named(json!({"id": "p", "name": "Dundo"}), json!({"id": "q"})), "{}");
    assert_eq!(
        (&*links(&design), design.label(design.find_node("p").unwrap())),
        ("p-q:6", Some("Dundo"))
    );
}

#[test]
fn a_table_takes_its_geometry_from_wkt() {
    let rows = "\"LINESTRING (0 0, 0 3, 4 3)\",a,b\n\"LINESTRING (4 3, 4 0)\",c,d\n";
    let design = read("n.csv", &format!("WKT,owner,note\n{rows}"), PLANE);
    assert_eq!(links(&design), "(0 0)-(4 3):7 (4 3)-(4 0):3");
    refused("n.csv", format!("kecss_shape,owner,note\n{rows}"), PLANE, &["`kecss_shape`"]);
    let shifted = format!("WKT,owner,note\n{rows},POINT (0 1),e\n");
    refused("n.csv", shifted, PLANE, &["line 4", "different column"]);
    let named = format!("WKT,from,to\n{rows}");
    assert_eq!(links(&crate::read("n.csv", &named, PLANE)), "a-b:1 c-d:1");
    let by_distance = r#"{"coordinates": "plane", "cost": "distance"}"#;
    assert_eq!(links(&crate::read("n.csv", &named, by_distance)), "a-b:7 c-d:3");
    let places =
        "WKT,from,to\n\"LINESTRING (0 0, 1 0)\",Unknown,a\n\"LINESTRING (5 5, 6 5)\",Unknown,b\n";
    assert_eq!(read("n.csv", places, "{}").network().node_count(), 4);
}

#[test]
fn a_fault_names_its_feature() {
    let good = line(json!([[0, 0], [1, 1]]));
    let second = |bad: Value| map(&[good.clone(), bad]);
    refused("n.geojson", second(line(json!([[0, 0], [1]]))), "{}", &["feature 2", "one number"]);
    refused(
        "n.geojson",
        second(line(json!([[0, 0], [5e5, 1]]))),
        "{}",
        &["feature 2", "--coordinates"],
    );
    let priced = feature("LineString", json!([[0, 0], [1, 2]]), json!({"cost": -1}));
    refused("n.geojson", second(priced), "{}", &["feature 2", "negative"]);
    let text = second(good.clone());
    refused("n.geojson", &text[..text.len() - 90], "{}", &["feature 2", "damaged"]);
    refused("n.geojson", &text, r#"{"limits": {"links": 1}}"#, &["--max-links"]);
    let martian = text.replacen('{', r#"{"crs": {"properties": {"name": "IAU:49900"}},"#, 1);
    refused("n.geojson", martian, "{}", &["`IAU:49900` is unknown"]);
    refused("n.geojson", map(&[point("p", json!([0, 0]))]), "{}", &["no lines", "--nodes"]);
    warns(&read("n.geojson", &text, "{}"), &["ends and length as another", "feature 2"]);
}

#[test]
fn a_map_of_nodes_lends_names_and_joins_the_output() {
    let nodes =
        Source::new("sites.geojson", map(&[point("p", json!([0, 0])), point("q", json!([3, 4]))]));
    let settings = options(r#"{"coordinates": "plane", "nodes": "sites.geojson"}"#);
    let read = |name, text: &str| {
        Formats::default()
            .read(Source::new(name, text).with_companion(nodes.clone()), &settings)
            .unwrap()
    };
    let design = read("n.geojson", &map(&[line(json!([[0, 0], [3, 4]]))]));
    assert_eq!((&*links(&design), design.needs_companion()), ("p-q:5", false));
    let output = annotated(&design, &[1], false);
    assert_eq!(annotated(&read("n.geojson", &output), &[1], false), output);
    assert_eq!(read("n.csv", "u,v\np,q\n").length(LinkId::new(0)), Some(5.0));
}

#[test]
fn an_exported_table_has_no_formula_and_loses_no_attribute() {
    let mut settings = options(r#"{"cost": "km"}"#);
    settings.keep_attributes = true;
    let design = read_with("n.csv", "from,to,km,cost,tilt,note\n=a,b,2,9,-1,@x\n", &settings);
    let mut table = Vec::new();
    design.export(Export::Csv, None, &mut table).unwrap();
    let expected = "source,target,cost,km,cost_1,tilt,note\n\"'=a\",b,2,2,9,-1,\"'@x\"\n";
    assert_eq!(String::from_utf8(table).unwrap(), expected);
}

#[test]
#[ignore = "needs the corpus that KECSS_CORPUS names"]
fn real_maps_give_the_networks_that_gdal_sees() {
    let corpus = std::path::PathBuf::from(std::env::var_os("KECSS_CORPUS").unwrap());
    let table = std::fs::read_to_string(corpus.join("imports.tsv")).unwrap();
    let is_map = |row: &Vec<&str>| {
        [".geojson", ".kmz", ".shp", ".gpkg"].iter().any(|it| row[0].ends_with(it))
    };
    let rows: Vec<_> = table.lines().map(|row| row.split('\t').collect()).filter(is_map).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let words: Vec<&str> = row[1].split_whitespace().collect();
        let value = |text: &str| text.parse().unwrap_or_else(|_| Value::from(text));
        let json = Value::from_iter(words.chunks(2).map(|it| (&it[0][2..], value(it[1]))));
        let (formats, settings) = (Formats::default(), options(&json.to_string()));
        match formats.read(formats.load(&corpus.join(row[0]), &settings).unwrap(), &settings) {
            Err(error) => {
                assert!(!row[5].is_empty() && error.to_string().contains(row[5]), "{error}")
            }
            Ok(design) => {
                let network = design.network();
                let counts = [network.node_count(), network.link_count()].map(|it| it.to_string());
                assert_eq!(counts, row[2..4], "{row:?}");
                assert!(
                    (network.total_cost() / row[4].parse::<f64>().unwrap() - 1.0).abs() < 1e-3,
                    "{row:?}"
                );
            }
        }
    }
}

#[test]
#[cfg(feature = "maps")]
fn a_geopackage_with_a_broken_column_name_is_refused() {
    let mut bytes = include_bytes!("../../fuzz/seeds/gpkg/lines").to_vec();
    assert_eq!(read_with("n.gpkg", &bytes, &options("{}")).network().link_count(), 3);
    let at = bytes.windows(4).position(|it| it == b"cost").unwrap();
    bytes[at] = 0xEE;
    refused("n.gpkg", bytes, "{}", &["damaged"]);
}

#[test]
fn a_line_that_is_drawn_again_with_other_vertices_is_named() {
    let beside = |middle: f64| {
        let lines = [json!([[0, 0], [100, 0]]), json!([[0, 0], [50, middle], [100, 0]])];
        read("n.geojson", &map(&lines.map(line)), PLANE)
    };
    warns(&beside(0.5), &["ends and length as another", "feature 2"]);
    assert!(beside(30.0).warnings().is_empty());
}

#[test]
fn a_sequence_of_features_and_pythons_nan_are_read() {
    let road =
        |to: u32| feature("LineString", json!([[0, 0], [to, 0]]), json!({"a": 7, "b": "NaN"}));
    let text = format!("\u{1e}{}\n\u{1e}{}\n", road(3), line(json!([[3, 0], [3, 4]])));
    let design = read("n.geojsons", &text.replace('7', "NaN"), PLANE);
    assert_eq!(links(&design), "(0 0)-(3 0):3 (3 0)-(3 4):4");
    assert!(annotated(&design, &[1, 1], false).contains(r#""a":null,"b":"NaN""#));
}

#[test]
#[cfg(feature = "maps")]
fn a_placemark_keeps_its_attributes_as_they_are_spelled() {
    let data = [("a", "007"), ("z", "7"), ("name", "+49"), ("cost", "2.50")]
        .map(|(name, value)| format!("<Data name='{name}'><value>{value}</value></Data>"));
    let text = format!(
        "<kml><Placemark id='p'><name>Spur</name><styleUrl>#lit</styleUrl><visibility>0</visibility>\
         <TimeStamp><when>2020</when></TimeStamp><ExtendedData>{}</ExtendedData>\
         <LineString><coordinates>1,1 2,2</coordinates></LineString></Placemark></kml>",
        data.concat()
    );
    let settings = options(r#"{"source": "a", "target": "z", "existing": "kml_styleurl=#lit"}"#);
    let design = read_with("n.kml", text, &settings);
    assert_eq!(links(&design), "007-7:2.5*");
    let kept = concat!(
        r##""kml_id":"p","name":"Spur","kml_styleurl":"#lit","kml_visible":false,"kml_when":"2020","##,
        r#""a":"007","z":7,"name_1":"+49","cost":2.50"#
    );
    assert!(annotated(&design, &[1], false).contains(kept));
}
