//! Requirements, node failures and risk groups, from the command line to `verify`.

use serde_json::json;

use crate::support::*;

/// Two triangles that share the node c, and an expensive way round it. The links c–d and c–e share
/// a duct.
const BOW_TIE: &str = "source,target,cost,srlg\n\
                       a,b,1,\nb,c,1,\nc,a,1,\nc,d,1,duct\nd,e,1,\ne,c,1,duct\n";
const WAY_ROUND: &str = "a,e,10,\n";

#[test]
fn each_kind_of_failure_has_its_price_and_a_proof_that_verifies() {
    let folder = Folder::with(&[("in/a.csv", &format!("{BOW_TIE}{WAY_ROUND}"))]);
    for (failures, cost) in
        [("links", 6.0), ("nodes", 14.0), ("groups", 14.0), ("nodes,groups", 14.0)]
    {
        folder.run(&format!("in -o out --mode ecss-full --html --failures {failures}"), 0);
        let result = folder.result("a.csv");
        assert_eq!([&result["cost"], &result["failures"]], [&json!(cost), &json!(failures)]);
        for field in ["cost_ceiling", "paper_cost", "paper_connectivity"] {
            assert_eq!(result[field].is_null(), failures != "links", "{field}");
        }
        assert_eq!(result["certificate"]["demands"] == json!([]), failures == "links");
        folder.run("verify out", 0);
    }
}

#[test]
fn an_infeasible_result_names_a_pair_and_what_disconnects_it() {
    let folder = Folder::with(&[("in/a.csv", BOW_TIE)]);
    let cases = [
        ("--failures nodes", "failed_nodes", json!(["c"]), "failure of node c disconnects"),
        (
            "--failures groups",
            "failed_groups",
            json!(["duct"]),
            "failure of group duct disconnects",
        ),
    ];
    for (options, field, failed, says) in cases {
        assert_has(&folder.run(&format!("in -o out {options}"), 1).stderr, says);
        let mut result = folder.result("a.csv");
        assert_eq!(
            [&result["breach"][field], &result["breach"]["requirement"]],
            [&failed, &json!(2)]
        );
        folder.run("verify out", 0);
        result["breach"][field] = json!([]);
        folder.write("out/a.csv.kecss.json", result.to_string());
        assert_has(&folder.run("verify out", 3).stderr, "do not cut");
    }
}

#[test]
fn tables_of_pairs_and_nodes_are_content_and_no_networks() {
    let tiers = "id,tier\na,1\nb,1\nc,0\nd,0\n";
    let files =
        [("in/a.csv", SQUARE), ("in/sites.csv", tiers), ("in/needs.csv", "source,target,k\n")];
    let folder = Folder::with(&files);
    folder.write(
        "k.toml",
        "mode = 'ecss-full'\nnodes = 'sites.csv'\nrequire = 'tier'\npairs = 'needs.csv'",
    );
    let run = |status| folder.run("in -o out --config k.toml", status);
    let cost = || {
        assert!(!run(0).stdout.contains("unchanged"));
        folder.run("verify out", 0);
        assert_eq!(folder.result("a.csv")["gap"], 0.0);
        folder.result("a.csv")["cost"].clone()
    };
    folder.write("in/needs.csv", "source,target,k\na,b,1\n");
    assert_eq!((cost(), folder.inputs()), (json!(1.0), vec!["a.csv".to_owned()]));
    assert_has(&run(0).stdout, "1 unchanged");
    folder.write("in/sites.csv", tiers.replace("c,0", "c,1"));
    assert_eq!(cost(), 3.0);
    folder.write("in/needs.csv", "source,target,k\na,b,2\n");
    assert_eq!(cost(), 10.0);
    folder.write("in/needs.csv", "source,target,k\nb,d,3\n");
    assert_has(&run(1).stderr, "the requirement of 3 between");
    assert_eq!(folder.result("a.csv")["breach"]["failed_links"].as_array().unwrap().len(), 2);
    folder.run("verify out", 0);
}

#[test]
fn what_no_theorem_covers_is_refused_by_name_before_any_work() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    let cases = [
        ("--failures nodes --mode ecss", "--failures works only in modes ecss-full and ecsm"),
        ("--require tier --mode ecss-near", "--require and --pairs work only in modes"),
        ("--pairs p.csv --mode budget --budget 9", "--require and --pairs work only in modes"),
        ("--failures groups --effort paper", "--effort paper"),
        ("--failures floods", "nodes,groups"),
    ];
    for (options, says) in cases {
        assert_has(&folder.run(&format!("in -o out {options}"), 2).stderr, says);
        assert!(!folder.has("out"));
    }
}

#[test]
fn merged_arcs_are_blamed_only_where_they_alone_make_a_network_infeasible() {
    let path = "p sp 3 4\na 1 2 1\na 2 1 1\na 2 3 1\na 3 2 1\n";
    let folder = Folder::with(&[("a.gr", path)]);
    for (options, is_blamed) in [("", true), ("-k 3", false), ("--failures nodes", false)] {
        let printed = folder.run(&format!("a.gr --mode ecss-full {options}"), 1);
        assert_eq!(printed.stderr.contains("--reciprocal keep"), is_blamed, "{}", printed.stderr);
    }
    folder.run("a.gr --mode ecss-full --reciprocal keep", 0);
    folder.write("m.csv", ",p,q,r\np,0,1,0\nq,1,0,2\nr,0,2,0\n");
    assert!(!folder.run("m.csv --mode ecss-full", 1).stderr.contains("--reciprocal keep"));
}
