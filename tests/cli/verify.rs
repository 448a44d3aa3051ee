//! `verify` rejects each kind of tampering, for its own reason.

use serde_json::{Value, json};

use crate::support::*;

const INPUTS: [(&str, &str); 4] = [
    ("in/a.csv", SQUARE),
    ("in/a.graphml", SQUARE_GRAPHML),
    ("in/a.gr", SQUARE_DIMACS),
    ("in/spur.csv", SPUR),
];

fn solved(options: &str, status: i32) -> Folder {
    let folder = Folder::with(&INPUTS);
    folder.run(&format!("in -o out --mode ecss-full {options}"), status);
    folder.run("verify out", 0);
    folder
}

/// Changes a file, expects `fault`, and puts the file back.
#[track_caller]
fn rejects(folder: &Folder, file: &str, fault: &str, change: impl FnOnce(&str) -> String) {
    let original = folder.read(file);
    let changed = change(&original);
    assert_ne!(changed, original);
    folder.write(file, changed);
    assert_has(&folder.run("verify out", 3).stderr, fault);
    folder.write(file, original);
}

#[track_caller]
fn rejects_json(folder: &Folder, file: &str, cases: &[(&str, Value, &str)]) {
    for (pointer, value, fault) in cases {
        rejects(folder, file, fault, |text| {
            let mut json: Value = serde_json::from_str(text).unwrap();
            *json.pointer_mut(pointer).unwrap() = value.clone();
            json.to_string()
        });
    }
}

#[test]
fn a_result_that_claims_something_else() {
    let cases = [
        ("/connectivity", json!(3), "connectivity is stated as 3, but is 2"),
        ("/cost", json!(9.0), "cost is stated as 9, but is 10"),
        ("/cost", json!(null), "the result has no cost"),
        ("/guaranteed_connectivity", json!(1), "guaranteed_connectivity is stated"),
        ("/cost_ceiling", json!(11.0), "cost_ceiling is stated"),
        ("/lower_bound", json!(12.0), "lower_bound (12) must not be above cost"),
        ("/input_connectivity", json!(3), "input_connectivity is stated"),
        ("/k", json!(1), "k is stated as 1"),
        ("/mode", json!("ecsm"), "mode is stated"),
        ("/nodes", json!(5), "nodes is stated"),
        ("/total_cost", json!(20.0), "total_cost is stated"),
        ("/gap", json!(0.5), "gap is stated"),
        ("/status", json!("error"), "does not match the files"),
        ("/status", json!("infeasible"), "weakest_cut has enough links"),
        ("/lp_bound", json!(-1.0), "lp_bound is negative"),
        ("/input", json!("b.csv"), "it is the result of b.csv"),
        ("/selected/0/copies", json!(2), "selected links in the result differ"),
        ("/selected/0/target", json!("c"), "selected links in the result differ"),
        ("/selected/0/existing", json!(true), "selected links in the result differ"),
        ("/weakest_cut/nodes", json!(["a", "c"]), "weakest_cut.links is stated as 2, but is 4"),
        ("/weakest_cut/nodes", json!(["z"]), "names the node `z`"),
        ("/weakest_cut", json!(null), "weakest_cut is missing"),
    ];
    rejects_json(&solved("", 1), "out/a.csv.kecss.json", &cases);
}

#[cfg(feature = "clp")]
#[test]
fn a_bridge_that_is_none_or_is_priced_wrongly() {
    let chain: String = (0..600).map(|u| format!("n{u},n{},3\n", u + 1)).collect();
    let folder = Folder::with(&[("in/a.csv", &format!("u,v,cost\n{chain}n0,n2,1\n"))]);
    folder.run("in -o out", 0);
    folder.run("verify out", 0);
    let in_a_ring = json!({"source": "n0", "target": "n1", "multiplier": 3.0});
    let cases = [
        ("/certificate/bridges/0", in_a_ring, "as a bridge, but it is not one"),
        ("/certificate/bridges/0/multiplier", json!(2.0), "with its certificate"),
        ("/certificate/bridges/0/multiplier", json!(-3.0), "negative"),
        ("/certificate/bridges", json!([]), "with its certificate"),
    ];
    rejects_json(&folder, "out/a.csv.kecss.json", &cases);
}

#[cfg(feature = "clp")]
#[test]
fn a_certificate_that_does_not_prove_the_bound() {
    let cases = [
        ("/lp_bound", json!(9.0), "with its certificate"),
        ("/certificate", json!(null), "the certificate is missing"),
        ("/certificate/cuts", json!([]), "with its certificate"),
        ("/certificate/cuts/0/multiplier", json!(100.0), "with its certificate"),
        ("/certificate/cuts/0/multiplier", json!(-1.0), "multiplier"),
        ("/certificate/cuts/0/nodes", json!(["a", "b", "c", "d"]), "contains all nodes"),
    ];
    rejects_json(&solved("", 1), "out/a.csv.kecss.json", &cases);
}

#[test]
fn an_annotated_file_that_was_edited() {
    let folder = solved("", 1);
    let cases = [
        ("a.csv", "a,b,1,true,1", "a,b,1,false,0", "connectivity is stated as 2, but is 1"),
        ("a.csv", "a,c,9,false,0", "a,c,9,true,1", "cost is stated as 10, but is 19"),
        ("a.csv", "a,b,1,true,1", "a,b,1,true,2", "uses each link at most once"),
        ("a.csv", "a,b,1,true,1", "a,b,1,false,1", "contradict"),
        ("a.csv", "a,b,1,", "a,b,7,", "cost is stated as 10, but is 16"),
        ("a.csv", "a,c,9,false,0,2\n", "", "links is stated as 5, but is 4"),
        ("a.csv", ",2\n", ",3\n", "kecss_connectivity is missing, or differs"),
        ("a.gr", "kecss cost 10", "kecss cost 8", "kecss_cost is missing, or differs"),
        ("a.gr", "kecss k 2", "kecss k 3", "kecss_k is missing, or differs"),
        ("a.graphml", ">ecss-full<", ">ecsm<", "kecss_mode is missing, or differs"),
        ("a.graphml", "<node id=\"a\"/>", "<node id=\"a\"/><node id=\"e\"/>", "but is 0"),
        ("a.graphml", "<node id=\"a\"/>", "<node id=\"a\"/> ", "has changed since"),
        ("spur.csv", "c,Köln,5\n", "c,Köln,5\na,Köln,5\n", "stated as 1, but is 2"),
    ];
    for (file, from, to, fault) in cases {
        rejects(&folder, &format!("out/{file}"), fault, |text| text.replace(from, to));
    }
    folder.remove("out/a.gr");
    assert_has(&folder.run("verify out", 3).stderr, "cannot read");
}

#[test]
fn a_false_proof_of_infeasibility() {
    let cases = [
        ("/weakest_cut/nodes", json!(["a"]), "stated as 1, but is 2"),
        ("/weakest_cut", json!({"nodes": ["a"], "links": 2}), "enough links"),
        ("/weakest_cut", json!(null), "no weakest_cut"),
        ("/provenance/settings/mode", json!("ecsm"), "enough links"),
    ];
    rejects_json(&solved("", 1), "out/spur.csv.kecss.json", &cases);
}

#[test]
fn a_weak_spot_that_is_hidden_or_made_up() {
    let cases = [
        ("/weak_spots", json!([]), "a weak spot is missing"),
        ("/weak_spots/0", json!({"nodes": ["a"], "links": 2}), "weak spot has enough links"),
    ];
    rejects_json(&solved("--partial", 0), "out/spur.csv.kecss.json", &cases);
}

#[test]
fn a_summary_that_does_not_repeat_the_results() {
    let folder = solved("", 1);
    let cases = [
        ("/results/0/cost", json!(9.0), "the summary's cost for a.csv differs"),
        ("/results/0/input", json!("a.gr"), "lists a.gr, which has no result"),
        ("/totals/infeasible", json!(0), "totals do not match"),
    ];
    rejects_json(&folder, "out/kecss-summary.json", &cases);
    rejects(&folder, "out/kecss-summary.csv", "differs from the JSON summary", |it| {
        it.replace(",10,", ",9,")
    });
    folder.remove("out/a.gr.kecss.json");
    assert_has(&folder.run("verify out", 3).stderr, "lists a.gr, which has no result");
}

#[test]
fn selected_links_alone_are_checked_as_far_as_they_go() {
    let folder = solved("--selected-only", 1);
    assert_has(&folder.run("verify out", 0).stdout, "not checked: a.csv: the bounds");
    rejects(&folder, "out/a.csv", "stated as 2, but is 1", |it| it.replace("a,b,1,true,1,2\n", ""));
    rejects(&folder, "out/a.csv", "some nodes have no selected link", |text| {
        text.lines().filter(|line| !line.contains("b,")).map(|line| format!("{line}\n")).collect()
    });
}

#[test]
fn a_bound_without_a_certificate_is_said_to_be_unchecked() {
    let folder = solved("--solver microlp", 1);
    assert_has(&folder.run("verify out", 0).stdout, "not checked: a.csv: lp_bound");
}

#[cfg(feature = "clp")]
#[test]
fn a_bound_above_the_certificate_is_said_to_be_unchecked() {
    // Half of each link spans a ring as far as the LP can tell. That costs 5, so no design is below 6.
    let folder = Folder::with(&[("a.csv", "u,v,cost\na,b,2\nb,c,2\nc,d,2\nd,e,2\ne,a,2\n")]);
    folder.run("a.csv -o out -k 1 --effort exact", 0);
    assert_has(
        &folder.run("verify out", 0).stdout,
        "(8) that is above what the certificate proves (6)",
    );
}

#[test]
fn a_copy_of_the_output_folder_is_enough() {
    let folder =
        Folder::with(&[("in/a.csv", "u,v\na,b\nb,c\nc,d\n"), ("in/a.nodes.csv", SQUARE_NODES)]);
    folder.write("in/matrix.csv", ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n");
    folder.run("in -o out", 0);
    let elsewhere = Folder::with(&[]);
    for (name, bytes) in folder.files("out").iter().filter(|(name, _)| !name.starts_with(".kecss"))
    {
        elsewhere.write(&format!("out/{}", name.display()), bytes);
    }
    drop(folder);
    let before = elsewhere.files("");
    assert_eq!(
        elsewhere.run("verify out", 0).stdout.lines().last(),
        Some("Checked 2 results: no fault was found.")
    );
    assert!(elsewhere.files("") == before);
    rejects(&elsewhere, "out/a.nodes.csv", "cost is stated", |text| text.replace("51", "52"));
}
