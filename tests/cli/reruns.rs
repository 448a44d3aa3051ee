//! A second run does only new work, and leaves nothing stale.

use crate::support::*;

fn skipped(folder: &Folder, arguments: &str, status: i32) -> u64 {
    folder.run(arguments, status);
    folder.summary()["totals"]["skipped"].as_u64().unwrap()
}

#[test]
fn unchanged_designs_are_skipped_and_still_count() {
    let folder =
        Folder::with(&[("in/a.csv", SQUARE), ("in/apart.csv", APART), ("in/bad.csv", BROKEN)]);
    assert_eq!(skipped(&folder, "in -o out", 3), 0);
    let first = folder.summary();
    folder.write("in/a.csv", SQUARE);
    assert_eq!(skipped(&folder, "./in -o out -j 1", 3), 3);
    assert_eq!(folder.summary()["results"], first["results"]);
    assert_has(&folder.run("in -o out -q", 3).stderr, "bad.csv, line 3");
    assert_eq!(skipped(&folder, "in -o out --force", 3), 0);
}

#[test]
fn any_change_has_the_design_solved_again() {
    type Change = fn(&Folder);
    let changes: [(&str, Change); 9] = [
        ("a cost", |it| it.write("in/a.csv", SQUARE.replace('9', "8"))),
        ("the companion", |it| it.write("in/a.nodes.csv", SQUARE_NODES.replace('7', "6"))),
        ("no companion", |it| it.remove("in/a.nodes.csv")),
        ("no annotated file", |it| it.remove("out/a.csv")),
        ("a torn annotated file", |it| it.write("out/a.csv", "")),
        ("a torn companion", |it| it.write("out/a.nodes.csv", "")),
        ("no result", |it| it.remove("out/a.csv.kecss.json")),
        ("a torn result", |it| {
            let whole = it.read("out/a.csv.kecss.json");
            it.write("out/a.csv.kecss.json", &whole[..whole.len() - 3]);
        }),
        ("another format_version", |it| {
            let result = it.read("out/a.csv.kecss.json");
            it.write("out/a.csv.kecss.json", result.replace("version\": 1", "version\": 2"));
        }),
    ];
    for (change, apply) in changes {
        let folder = Folder::with(&[
            ("in/a.csv", SQUARE),
            ("in/a.nodes.csv", SQUARE_NODES),
            ("in/b.csv", SPUR),
        ]);
        folder.run("in -o out", 0);
        apply(&folder);
        assert_eq!(skipped(&folder, "in -o out", 0), 1, "{change}");
        folder.run("in -o clean", 0);
        assert_eq!(folder.annotated("out"), folder.annotated("clean"), "{change}");
    }
}

#[test]
fn any_other_option_has_the_design_solved_again() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    for option in
        ["-k 3", "--effort paper", "--cost unit", "--selected-only", "--time-limit 99", ""]
    {
        assert_eq!(skipped(&folder, &format!("in -o out {option}"), 0), 0, "{option}");
        assert_eq!(skipped(&folder, &format!("in -o out {option}"), 0), 1, "{option}");
    }
}

#[test]
fn a_timeout_leaves_no_annotated_file_and_is_tried_again() {
    let folder = Folder::with(&[("in/a.gr", &mesh(30, 1))]);
    folder.run("in -o out --html", 0);
    for _ in 0..2 {
        assert_eq!(skipped(&folder, "in -o out --time-limit 1e-9", 3), 0);
    }
    assert_eq!(folder.result("a.gr")["status"], "timeout");
    assert!(!folder.has("out/a.gr") && !folder.has("out/a.gr.kecss.html"));
    folder.run("verify out", 0);
}

#[test]
fn no_annotation_outlives_its_design() {
    let folder = Folder::with(&[("in/a.csv", SQUARE), ("in/b.txt", SQUARE_DIMACS)]);
    folder.run("in -o out", 0);
    folder.write("in/a.csv", folder.read("out/a.csv"));
    folder.run("in -o out --mode ecss-full -k 3", 1);
    assert_eq!(folder.read("out/a.csv"), SQUARE);

    folder.write("in/a.csv", BROKEN);
    folder.write("in/b.txt", "");
    assert_has(&folder.run("in -o out", 3).stdout, "2 failed");
    assert!(folder.annotated("out").is_empty());
}

#[test]
fn the_result_of_an_input_that_is_gone_is_retired_and_its_design_kept() {
    let folder = Folder::with(&[("in/a.csv", SQUARE), ("in/b.csv", SPUR), ("other/c.csv", SPUR)]);
    folder.run("other -o out", 0);
    folder.run("in -o out", 0);
    folder.remove("in/b.csv");
    folder.run("in -o out", 0);
    assert_eq!(folder.inputs(), ["a.csv"]);
    assert!(folder.has("out/b.csv") && folder.has("out/b.csv.kecss.json.gone"));
    assert_has(&folder.run("verify out", 0).stdout, "leaves out 1 result from other runs");
    folder.run("report out", 0);
    assert_eq!(folder.inputs(), ["a.csv", "c.csv"]);

    folder.write("in/b.csv", SPUR);
    folder.run("in -o out", 0);
    assert_eq!(folder.inputs(), ["a.csv", "b.csv"]);
    assert!(!folder.has("out/b.csv.kecss.json.gone"));
}
