//! One run: its files, its words and its exit status.

use serde_json::json;

use crate::support::*;

#[test]
fn each_format_gives_the_same_design() {
    let files =
        [("in/a.csv", SQUARE), ("in/b/b.graphml", SQUARE_GRAPHML), ("in/c.gr", SQUARE_DIMACS)];
    let folder = Folder::with(&files);
    let printed = folder.run("in --mode ecss-full", 0);
    assert_eq!(printed.stderr, "");
    assert_has(&printed.stdout, "b/b.graphml  optimal  2             2    10     10   0%\n");
    assert_has(&printed.stdout, "3 networks: 3 solved.");

    for (name, content) in files {
        assert_eq!(folder.read(name), content);
        let result = folder.json(&format!("kecss-out/{}.kecss.json", &name[3..]));
        assert_eq!(result["input"], name[3..]);
        assert_eq!(
            [&result["cost"], &result["lp_bound"], &result["total_cost"]],
            [10.0, 10.0, 19.0]
        );
        assert_eq!([&result["nodes"], &result["links"], &result["connectivity"]], [4, 5, 2]);
        assert_eq!(result["weakest_cut"]["links"], 2);
    }
    assert_eq!(
        folder.json("kecss-out/a.csv.kecss.json")["selected"][3],
        json!({"source": "d", "target": "a", "cost": 4.0, "copies": 1, "existing": false, "new": false})
    );
    assert_has(&folder.read("kecss-out/a.csv"), "d,a,4,true,1,2\na,c,9,false,0,2\n");
    folder.run("verify kecss-out", 0);
}

#[test]
fn the_examples_are_answered_and_verified_in_every_mode() {
    let folder = Folder::with(&[]);
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/designs");
    for mode in ["ecsm", "ecss", "ecss-near", "ecss-full", "budget --budget 1e5"] {
        for options in ["--effort paper", "--effort refine", "--effort paper --selected-only"] {
            let mut command = folder.command(&format!("-o out --mode {mode} {options}"));
            // One example has a spur, which only copies of a link can protect.
            let status = i32::from(mode.starts_with("ecss"));
            ended(command.arg(examples).output().unwrap(), status);
            folder.run("verify out", 0);
        }
    }
}

#[test]
fn an_infeasible_design_names_its_cut_and_what_to_try() {
    let folder = Folder::with(&[("in/spur.csv", SPUR), ("in/square.csv", SQUARE)]);
    let printed = folder.run("in -o out --mode ecss-full", 1);
    assert_has(&printed.stderr, "spur.csv: no design reaches k = 2: only 1 link (c – Köln) joins");
    let result = folder.result("spur.csv");
    assert_eq!(result["status"], "infeasible");
    assert_eq!(result["weakest_cut"], json!({"nodes": ["Köln"], "links": 1}));
    assert_eq!(folder.read("out/spur.csv"), SPUR);
    folder.run("verify out", 0);

    for advice in ["--partial", "-k 1", "--mode ecsm"] {
        assert_has(result["message"].as_str().unwrap(), advice);
        folder.run(&format!("in -o out --mode ecss-full {advice}"), 0);
    }
}

#[test]
fn partial_protection_lists_the_weak_spots_and_tells_existing_links_from_new() {
    let spur = "source,target,cost,existing\na,b,1,true\nb,c,1,false\nc,a,1,false\nc,d,5,false\n";
    let folder = Folder::with(&[("spur.csv", spur)]);
    folder.run("spur.csv -o out --mode ecss-full --partial", 0);
    let result = folder.result("spur.csv");
    assert_eq!(result["weak_spots"], json!([{"nodes": ["d"], "links": 1}]));
    assert_eq!(
        [&result["existing_links"], &result["added_links"], &result["connectivity"]],
        [1, 3, 1]
    );
    assert_eq!([&result["cost"], &result["gap"]], [7.0, 0.0]);
    assert_eq!(
        [&result["selected"][0]["existing"], &result["selected"][1]["existing"]],
        [true, false]
    );
    folder.run("verify out", 0);
}

#[test]
fn proposed_links_are_marked_new_and_priced_at_the_rate() {
    let path = "source,target\na,b\nb,c\nc,d\n";
    let folder = Folder::with(&[("in/net.csv", path), ("in/net.nodes.csv", SQUARE_NODES)]);
    let options = "in -o out --mode ecss-full --existing all --candidates all";
    folder.run(&format!("{options} --rate 10"), 0);
    let result = folder.result("net.csv");
    assert_eq!(result["added_links"], 1);
    assert_eq!([&result["selected"][0]["new"], &result["selected"][3]["new"]], [false, true]);
    // From a to d is one degree of latitude.
    assert!((result["cost"].as_f64().unwrap() - 1111.9508).abs() < 1e-3, "{result}");
    folder.run("verify out", 0);

    folder.run(&format!("{options} -k 9"), 1);
    folder.run("verify out", 0);
}

#[test]
fn there_is_no_gap_below_k() {
    let folder = Folder::with(&[("a.csv", SQUARE)]);
    folder.run("a.csv -o out --mode ecss --effort paper", 0);
    let result = folder.result("a.csv");
    assert_eq!((&result["connectivity"], &result["gap"]), (&json!(0), &json!(null)));
}

#[test]
fn a_bad_file_fails_alone_and_wins_over_an_infeasible_one() {
    let folder =
        Folder::with(&[("in/x/bad.csv", BROKEN), ("in/apart.csv", APART), ("in/ok.csv", SQUARE)]);
    let printed = folder.run("in -o out", 3);
    assert_has(&printed.stderr, "error: x/bad.csv, line 3: ");
    assert!(printed.stdout.lines().nth(1).unwrap().starts_with("x/bad.csv"), "{printed:?}");
    assert_eq!(folder.inputs(), ["apart.csv", "ok.csv", "x/bad.csv"]);
    let totals = &folder.summary()["totals"];
    assert_eq!([&totals["solved"], &totals["infeasible"], &totals["error"]], [1, 1, 1]);
    assert_eq!(folder.result("x/bad.csv")["status"], "error");
    assert!(!folder.has("out/x/bad.csv"));
    folder.run("verify out", 0);
}

#[test]
fn tiny_designs_have_answers() {
    let folder = Folder::with(&[
        ("in/none.gr", "p edge 0 0\n"),
        ("in/one.gr", "p edge 1 1\ne 1 1 5\n"),
        ("in/free.gr", "p edge 2 2\ne 1 2 0\ne 1 2 0\n"),
    ]);
    folder.run("in -o out --html --mode ecss-full", 0);
    assert_eq!(folder.result("one.gr")["selected"], json!([]));
    assert_eq!(folder.result("free.gr")["connectivity"], 2);
    folder.run("verify out", 0);
}

#[test]
fn k_comes_from_the_flag_then_the_file() {
    let folder = Folder::with(&[("a.gr", &format!("c k 4\n{SQUARE_DIMACS}"))]);
    folder.run("a.gr -o out", 0);
    assert_eq!(folder.result("a.gr")["k"], 4);
    folder.run("verify out", 0);
    folder.run("a.gr -o out -k 3", 0);
    assert_eq!(folder.result("a.gr")["k"], 3);
}

#[test]
fn the_reading_options_reach_the_readers_and_verify() {
    let table = "x;y;km\na;b;1,5\nb;a;1,5\nb;c;\nc;a;2\n";
    let folder = Folder::with(&[("a.dat", table), ("b.graphml", SQUARE_GRAPHML)]);
    let options = "--format csv --source x --target y --cost km --missing-cost 4 --decimal comma";
    folder.run(&format!("a.dat -o out {options} --reciprocal merge"), 0);
    assert_eq!(folder.result("a.dat")["total_cost"], 7.5);
    folder.run("verify out", 0);

    for limit in ["--max-bytes 99", "--max-nodes 3", "--max-links 4", "--max-depth 2"] {
        let printed = folder.run(&format!("b.graphml -o limited {limit}"), 3);
        assert_has(&printed.stderr, limit.split(' ').next().unwrap());
    }
    folder.run(&format!("b.graphml -o limited --max-bytes {}", SQUARE_GRAPHML.len()), 0);
    folder.run("verify limited", 0);
}

#[test]
fn bad_usage_writes_nothing() {
    let folder = Folder::with(&[("in/a.csv", SQUARE), ("empty/notes.md", "# Notes")]);
    let cases = [
        ("", "Usage"),
        ("-k 3", "name a file"),
        ("missing", "cannot read missing"),
        ("empty", "no network was found in empty"),
        ("in -k 0", "-k"),
        ("in --mode budget", "--budget"),
        ("in --budget 5", "--mode budget"),
        ("in --mode ecss -k 1", "needs a k of 2"),
        ("in --mode ecss --partial", "--partial"),
        ("in --format pdf", "--format accepts"),
        ("in --source a", "--target"),
        ("in --time-limit nan", "seconds"),
        ("in --shard 3/3", "I/N"),
        ("in -j 0", "from 1"),
        ("in --config missing.toml", "missing.toml"),
        ("verify in", "no result was found"),
        ("report missing", "no result was found"),
    ];
    let before = folder.files("");
    for (arguments, message) in cases {
        assert_has(&folder.run(arguments, 2).stderr, message);
        assert_eq!(folder.files(""), before, "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn names_stay_text_on_the_terminal_and_in_the_spreadsheet() {
    let design = "source,target,cost\na,b,1\nb,c,1\nc,a,1\nc,\u{1b}[2Jd,1\n";
    let folder = Folder::with(&[("in/=1+\u{1b}]0;x\u{7}.csv", design), ("in/\u{9b}2J.md", "")]);
    let printed = folder.run("in -o out --mode ecss-full -v", 1);
    let all = printed.stdout + &printed.stderr + &folder.read("out/kecss-summary.csv");
    assert_has(&all, "\n'=1+\\u{1b}]0;x\\u{7}.csv,infeasible,");
    assert_has(&all, "node \\u{1b}[2Jd");
    assert!(!all.contains(|c: char| c.is_control() && c != '\n'), "{all:?}");
}

#[test]
fn help_completions_and_the_manual_come_from_the_options() {
    let folder = Folder::with(&[]);
    assert_has(&folder.run("--version", 0).stdout, env!("CARGO_PKG_VERSION"));
    assert_has(&folder.run("--help", 0).stdout, "Examples:");
    assert_has(&folder.run("completions zsh", 0).stdout, "--files-from");
    let manual = folder.run("manual", 0).stdout;
    for part in [".TH kecss-batch 1", r"\-\-files\-from", ".SH COMMANDS", "EXIT STATUS"] {
        assert_has(&manual, part);
    }
}
