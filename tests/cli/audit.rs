//! Audits, exposure, availability and the curve, through the command.

use serde_json::{Value, json};

use crate::support::*;

/// Two rings that share the node c, and a spur. Both links at e lie in one duct.
const BOWTIE: &str = "source,target,cost,srlg\na,b,1,\nb,c,2,\nc,a,3,\nc,d,10,\nd,e,20,east\ne,c,30,east\n\
                      a,f,7,\n";
/// A built path, which one more link closes to a ring.
const HALF_BUILT: &str =
    "source,target,length_km,existing,up\na,b,100,yes,0.9\nb,c,200,yes,80%\nc,a,300,no,0.7\n";

fn solved(network: &str, options: &str, status: i32) -> (Value, Printed) {
    let folder = Folder::with(&[("a.csv", network)]);
    let printed = folder.run(&format!("a.csv -o out --html {options}"), status);
    folder.run("verify out", 0);
    (folder.result("a.csv"), printed)
}

#[track_caller]
fn assert_exactly(interval: &Value, probability: f64) {
    let [low, high] = ["low", "high"].map(|end| interval[end].as_f64().unwrap());
    assert!(low <= probability && probability <= high && high <= low * 1.000_000_1, "{interval}");
}

#[test]
fn an_audit_names_what_fails_and_chooses_nothing() {
    let (result, printed) = solved(BOWTIE, "--audit", 1);
    assert_eq!(result["status"], "exposed");
    assert_eq!(result["exposure"], json!({"routes": 1, "nodes": 2, "groups": 1}));
    let failures = json!([
        {"kind": "node", "node": "c", "cut_off": 2},
        {"kind": "route", "source": "a", "target": "f", "cut_off": 1},
        {"kind": "node", "node": "a", "cut_off": 1},
        {"kind": "group", "group": "east", "cut_off": 1},
    ]);
    assert_eq!(result["single_failures"], failures);
    let detour = json!({"source": "c", "target": "d", "link_cost": 10.0, "cost": 50.0});
    assert_eq!(result["longest_detour"], detour);
    assert_eq!((&result["cost"], &result["selected"]), (&json!(null), &json!([])));
    assert_has(&printed.stdout, "a.csv  exposed  2             1  node c cuts off 2 nodes");
    assert_has(&printed.stdout, "1 network: 0 protected, 1 exposed.");
    assert_has(&printed.stderr, "exposed: a.csv: ");
}

#[test]
fn an_audit_takes_the_built_links_if_there_are_any() {
    for (options, status) in
        [("", 1), ("-k 1", 0), ("--existing none", 0), ("--existing all -k 3", 1)]
    {
        let (result, _) = solved(HALF_BUILT, &format!("--audit {options}"), status);
        assert_eq!(result["status"], ["protected", "exposed"][status as usize], "{options}");
    }
}

#[test]
fn an_audit_holds_the_network_to_the_whole_requirement() {
    let rings = BOWTIE.replace("a,f,7,\n", "");
    let cases = [
        (&*rings, "", None),
        (&rings, "--failures nodes", Some("must survive 1 failure, but the loss of node c")),
        (&rings, "--failures groups", Some("the loss of group east disconnects them")),
        (BOWTIE, "", Some("the loss of link a – f disconnects them")),
        (BOWTIE, "--mode ecss-full --partial --failures nodes,groups", None),
        (APART, "", Some("are not connected, even when nothing fails")),
    ];
    for (network, options, message) in cases {
        let (result, _) = solved(network, &format!("--audit {options}"), message.is_some().into());
        assert_has(result["message"].as_str().unwrap_or("null"), message.unwrap_or("null"));
    }
}

#[test]
fn audits_are_skipped_sharded_summed_up_and_counted_like_any_run() {
    let folder =
        Folder::with(&[("in/a.csv", SQUARE), ("in/b.csv", SPUR), ("in/c.gr", SQUARE_DIMACS)]);
    for shard in ["0/2", "1/2"] {
        folder.command(&format!("in -o out --audit --shard {shard}")).output().unwrap();
    }
    folder.run("report out --html --metrics m.prom", 1);
    assert_has(&folder.read("m.prom"), "kecss_designs{status=\"protected\"} 2\n");
    assert_has(&folder.read("m.prom"), "kecss_designs{status=\"exposed\"} 1\n");
    assert_eq!(folder.summary()["totals"]["exposed"], 1);
    assert_has(&folder.read("out/kecss-summary.csv"), "exposure_routes,exposure_nodes");
    assert_has(&folder.read("out/index.html"), "exposed");
    assert_eq!(folder.read("out/b.csv"), SPUR);
    assert!(!folder.run("verify out", 0).stdout.contains("not checked:"));
    assert_has(&folder.run("in -o out --audit", 1).stdout, "Skipped 3");
    let quiet = folder.run("in -o out --audit -q", 1);
    assert_eq!((&*quiet.stdout, quiet.stderr.lines().count()), ("", 1));
    assert!(!folder.run("in -o out", 0).stdout.contains("Skipped"));
}

#[test]
fn a_design_that_hangs_on_one_site_or_route_says_so() {
    let (result, printed) = solved(BOWTIE, "", 0);
    assert!(result["exposure"]["routes"].as_u64() > Some(0));
    assert_has(&printed.stdout, "--mode ecss-full --failures nodes");
    let (_, printed) = solved(SQUARE, "--mode ecss-full -k 1", 0);
    assert_has(&printed.stdout, "-k 2");
    let (result, printed) = solved(SQUARE, "--mode ecss-full", 0);
    assert_eq!(result["exposure"], json!({"routes": 0, "nodes": 0, "groups": 0}));
    assert!(!printed.stdout.contains("single point"));
    let (_, printed) = solved(SPUR, "-q", 0);
    assert_eq!(printed.stdout + &printed.stderr, "");
}

#[test]
fn the_advice_fits_requirements_parallel_links_and_partial_designs() {
    let ring = "u,v,cost\na,b,1\nb,c,1\nc,a,1\nc,d,1\nd,a,9\n";
    let parallel = "u,v,cost\na,b,1\na,b,2\n";
    let (raise, add, group) = ("raise each requirement", "offer more links", "shared-risk group");
    let cases = [
        (ring, "--require tier", [raise, "--failures nodes"], group),
        (ring, "--require tier --failures nodes", [raise, add], "--failures"),
        (BOWTIE, "--partial --failures nodes,groups", ["this, offer", add], raise),
        (&format!("{parallel}b,c,1\nb,c,1\n"), "--partial --failures nodes", [add; 2], group),
        (parallel, "", [group; 2], raise),
    ];
    for (network, options, right, wrong) in cases {
        let folder = Folder::with(&[("a.csv", network)]);
        if options.contains("tier") {
            folder.write("a.nodes.csv", "id,tier\na,2\nb,2\nc,2\nd,1\n");
        }
        let printed = folder.run(&format!("a.csv --mode ecss-full {options}"), 0).stdout;
        right.iter().for_each(|advice| assert_has(&printed, advice));
        assert!(!printed.contains(wrong), "{options}: {printed}");
    }
}

#[test]
fn a_result_names_near_misses_and_a_page_keeps_its_splits() {
    let map = "WKT,name\n\"LINESTRING (0 0, 90 0)\",\n\"LINESTRING (40 0, 40 70)\",\n\
               \"POINT (43 70)\",Hut\n";
    let folder = Folder::with(&[("a.csv", map)]);
    folder.run("a.csv -o out --html --coordinates plane --split --partial", 0);
    let miss =
        json!({"node": "Hut", "near": ["(40 70)"], "distance": 3.0, "joined_by": "--snap 3.1"});
    assert_eq!(folder.result("a.csv")["near_misses"], json!([miss]));
    let page = folder.read("out/a.csv.kecss.html");
    folder.run("report out --html", 0);
    assert!(folder.read("out/a.csv.kecss.html") == page);
}

#[test]
fn availability_comes_from_a_figure_an_attribute_or_the_length() {
    let by_km = [100, 200, 300].map(|km| 0.999_f64.powi(km));
    for (option, [a, b, c]) in
        [("0.99", [0.99; 3]), ("99%", [0.99; 3]), ("up", [0.9, 0.8, 0.7]), ("per-km:0.001", by_km)]
    {
        let options = format!("--mode ecss-full --cost length_km --availability {option}");
        let (result, printed) = solved(HALF_BUILT, &options, 0);
        assert_exactly(&result["probability_disconnected_before"], 1.0 - a * b);
        let at_most_one_down = a * b + a * c + b * c - 2.0 * a * b * c;
        assert_exactly(&result["probability_disconnected"], 1.0 - at_most_one_down);
        assert_has(&printed.stdout, "min/year before  min/year down");
    }
    // Two copies of a link are down together a ten-thousandth of the time.
    let (result, printed) = solved("u,v,cost\na,b,1\n", "--availability 0.99 --selected-only", 0);
    assert_exactly(&result["probability_disconnected"], 1e-4);
    assert_has(&printed.stdout, " 52.6\n");
}

#[test]
fn the_pieces_of_a_line_are_together_as_available_as_the_line() {
    let km = 6371.0088_f64.to_radians();
    for (name, option, up) in [
        ("up", "up", 0.9),
        ("length_km", "per-km:0.001", 0.999_f64.powf(0.9)),
        ("length", "per-km:0.001", 0.999_f64.powf(km)),
    ] {
        let map = format!("WKT,{name}\n\"LINESTRING (0 0, 1 0)\",0.9\n\"POINT (0.25 0)\",\n");
        let (result, _) = solved(&map, &format!("--audit --split --availability {option}"), 1);
        assert_eq!(result["links"], 2);
        assert_exactly(&result["probability_disconnected"], 1.0 - up);
    }
}

#[test]
fn proposed_links_get_a_length_or_the_lowest_availability() {
    let folder = Folder::with(&[
        ("in/a.csv", "u,v,up\na,b,0.9\nb,c,0.8\nc,d,0.9\n"),
        ("in/a.nodes.csv", SQUARE_NODES),
    ]);
    let run = "in -o out --mode ecss-full --existing all --candidates all --availability";
    assert_has(
        &folder.run(&format!("{run} up"), 0).stderr,
        "the lowest one in the design, which is 0.8",
    );
    let all_up = 0.9 * 0.9 * 0.8 * 0.8;
    assert_exactly(
        &folder.result("a.csv")["probability_disconnected"],
        1.0 - all_up * (1.0 + 2.0 / 9.0 + 0.5),
    );
    folder.run("verify out", 0);
    folder.run(&format!("{run} per-km:1e-6"), 0);
    // The path is 71.5 + 111.2 + 70.0 km long.
    let before = folder.result("a.csv")["probability_disconnected_before"]["low"].as_f64().unwrap();
    assert!((before - 252.6e-6).abs() < 0.2e-6, "{before}");
    folder.run("verify out", 0);
}

#[test]
fn a_bad_request_or_a_missing_value_is_refused_by_name() {
    let folder =
        Folder::with(&[("a.csv", "u,v,cost,up,odd\na,b,1,0.9,1\nb,c,1,,99.9\nc,a,1,1,1\n")]);
    let cases = [
        ("--availability 99.9", 2, "a probability from 0 to 1"),
        ("--availability per-km:x", 2, "a probability from 0 to 1"),
        ("--availability up", 3, "b – c has no value for `up`"),
        ("--availability uptime", 3, "no value for `uptime`"),
        ("--availability odd", 3, "line 3"),
        ("--availability per-km:0.001", 3, "no length"),
        ("--curve 0", 2, "--curve"),
        ("--audit --curve 2", 2, "run them separately"),
        ("--audit --mode budget --budget 1", 2, "run them separately"),
    ];
    for (options, status, message) in cases {
        assert_has(&folder.run(&format!("a.csv -o out {options}"), status).stderr, message);
    }
}

#[test]
fn the_curve_has_the_optimum_of_each_connectivity() {
    let folder =
        Folder::with(&[("in/a.gr", &mesh(9, 1)), ("in/b.csv", SQUARE), ("in/c.csv", HALF_BUILT)]);
    for mode in ["ecsm", "ecss-full", "ecss-near"] {
        folder.run(&format!("in -o out --effort exact --mode {mode} --curve 6"), 0);
        folder.run("verify out", 0);
        for k in 1..=6 {
            let mode = mode.replace("near", "full");
            folder
                .command(&format!("in -o one --effort exact --mode {mode} -k {k}"))
                .output()
                .unwrap();
            for name in ["a.gr", "b.csv", "c.csv"] {
                let one = folder.json(&format!("one/{name}.kecss.json"));
                let expected = json!({"k": k, "status": one["status"], "cost": one["cost"], "lower_bound": one["lower_bound"]});
                assert_eq!(folder.result(name)["curve"][k - 1], expected, "{name} {mode}");
            }
        }
    }
    let (_, printed) = solved(SQUARE, "--mode ecss-full -k 3 --curve 4", 1);
    assert_has(&printed.stdout, "k = 1 costs 6; k = 2 costs 10; k = 3 to 4: infeasible");
}

#[test]
fn the_curve_proposes_the_links_that_its_highest_k_needs() {
    let folder =
        Folder::with(&[("in/a.csv", "u,v\na,b\nb,c\nc,d\n"), ("in/a.nodes.csv", SQUARE_NODES)]);
    folder.run("in -o out --mode ecss-full -k 1 --candidates nearest:1 --curve 3", 0);
    assert_eq!(folder.result("a.csv")["curve"][2]["status"], "solved");
    folder.run("verify out", 0);
}

#[test]
#[ignore = "needs KECSS_CORPUS"]
fn each_published_probability_lies_in_the_interval() {
    let corpus = std::path::PathBuf::from(std::env::var_os("KECSS_CORPUS").unwrap());
    let table = std::fs::read_to_string(corpus.join("availability.tsv")).unwrap();
    assert!(table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let [file, up, exact] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let folder = Folder::with(&[]);
        let mut command = folder.command(&format!("-o out --audit --availability {up}"));
        command.arg(corpus.join(file)).output().unwrap();
        assert_exactly(
            &folder.summary()["results"][0]["probability_disconnected"],
            exact.parse().unwrap(),
        );
    }
}
