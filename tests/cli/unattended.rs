//! Threads, shards, lists, config files and output for machines.

use std::fs::File;
use std::process::Stdio;

use crate::support::*;

#[test]
fn one_thread_and_two_write_the_same_bytes() {
    let folder = Folder::with_meshes(24);
    folder.run("in -o one -k 3 -j 1", 0);
    folder.run("in -o out -k 3 -j 2 --sync", 0);
    assert!(folder.annotated("one") == folder.annotated("out"));
    assert_eq!(timeless(folder.json("one/kecss-summary.json")), timeless(folder.summary()));
}

#[test]
fn the_largest_file_comes_first() {
    let folder =
        Folder::with(&[("in/a.gr", &mesh(9, 1)), ("in/b.gr", &mesh(20, 1)), ("in/c.csv", SQUARE)]);
    let log = folder.run("in -j 1 -v", 0).stderr;
    let order: Vec<_> =
        log.lines().filter_map(|line| line.strip_prefix("done: ")?.get(..1)).collect();
    assert_eq!(order, ["b", "a", "c"]);
}

#[test]
fn three_shards_at_once_and_a_report_equal_one_run() {
    let folder = Folder::with_meshes(24);
    folder.write("in/apart.csv", APART);
    folder.run("in -o whole", 1);
    let shards = [0, 1, 2].map(|index| {
        let mut command = folder.command(&format!("in -o out --json --shard {index}/3"));
        command
            .stdout(File::create(folder.path(&format!("{index}.json"))).unwrap())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    });
    let mut statuses = shards.map(|mut shard| shard.wait().unwrap().code().unwrap());
    statuses.sort_unstable();
    assert_eq!(statuses, [0, 0, 1]);
    let sizes = [0, 1, 2]
        .map(|it| folder.json(&format!("{it}.json"))["totals"]["designs"].as_u64().unwrap());
    assert!(sizes.iter().sum::<u64>() == 25 && !sizes.contains(&0), "{sizes:?}");
    assert!(!folder.has("out/kecss-summary.json"));

    folder.run("report out", 1);
    assert!(folder.annotated("whole") == folder.annotated("out"));
    assert_eq!(timeless(folder.json("whole/kecss-summary.json")), timeless(folder.summary()));
    folder.run("verify out", 0);
}

#[test]
fn a_shard_without_designs_succeeds() {
    let folder = Folder::with(&[("a.csv", SQUARE)]);
    let printed =
        ["0/2", "1/2"].map(|shard| folder.run(&format!("a.csv --shard {shard}"), 0).stdout);
    assert_has(&printed.concat(), "0 networks");
}

#[test]
fn a_report_counts_a_damaged_result_as_an_error() {
    let folder = Folder::with(&[("in/a.csv", SQUARE), ("in/b.csv", SQUARE)]);
    folder.run("in -o out", 0);
    folder.write("out/b.csv.kecss.json", "{");
    assert_has(&folder.run("report out --html", 3).stderr, "b.csv: the result file cannot be used");
    assert_eq!(folder.inputs(), ["a.csv", "b.csv"]);
}

#[test]
fn a_list_keeps_its_folders_and_a_missing_entry_fails_alone() {
    let folder =
        Folder::with(&[("x/a b.csv", SQUARE), ("y/a b.csv", SPUR), ("y/unlisted.csv", SPUR)]);
    folder.write("lines", "./x/a b.csv\r\n\r\ny/a b.csv\r\ny/gone.csv\r\n");
    folder.run("--files-from lines -o out", 3);
    assert_eq!(folder.inputs(), ["x/a b.csv", "y/a b.csv", "y/gone.csv"]);

    folder.write("nuls", "y/a b.csv\0");
    let mut command = folder.command("--files-from - -o out");
    let printed =
        ended(command.stdin(File::open(folder.path("nuls")).unwrap()).output().unwrap(), 0);
    assert_has(&printed.stdout, "Skipped 1");
}

#[test]
fn a_config_file_sets_options_by_glob_and_flags_win() {
    let config = "out = '../out'\nquiet = true\nk = 4\n[[override]]\nglob = 'core/**'\nk = 3\n";
    let folder =
        Folder::with(&[("in/a.csv", SQUARE), ("in/core/b.csv", SQUARE), ("etc/k.toml", config)]);
    let ks = || ["a.csv", "core/b.csv"].map(|input| folder.result(input)["k"].clone());
    assert_eq!(folder.run("in --config etc/k.toml", 0).stdout, "");
    assert_eq!(ks(), [4, 3]);
    assert_has(&folder.run("in --config etc/k.toml -k 5 -v", 0).stdout, "2 solved");
    assert_eq!(ks(), [5, 5]);

    folder.write("etc/k.toml", format!("{config}budget = 5\n"));
    assert_has(&folder.run("in --config etc/k.toml", 2).stderr, "in the settings of core/b.csv");
    folder.write("etc/k.toml", format!("{config}colour = 5\n"));
    assert_has(
        &folder.run("in --config etc/k.toml", 2).stderr,
        "k.toml, line 7: there is no option",
    );
}

#[test]
fn quiet_prints_only_failures() {
    let folder = Folder::with(&[("in/warns.csv", "source,target\na,b\n")]);
    assert_has(&folder.run("in", 0).stderr, "warning: warns.csv: ");
    let printed = folder.run("in -q", 0);
    assert_eq!(printed.stdout + &printed.stderr, "");

    folder.write("in/apart.csv", APART);
    folder.write("in/bad.csv", BROKEN);
    let printed = folder.run("in -q", 3);
    let labels: Vec<_> = printed.stderr.lines().filter_map(|line| line.split(':').next()).collect();
    assert_eq!((printed.stdout.as_str(), labels), ("", vec!["error", "infeasible"]));
}

#[test]
fn json_and_metrics_repeat_the_summary() {
    let folder =
        Folder::with(&[("in/a.csv", SQUARE), ("in/b.csv", SQUARE), ("in/apart.csv", APART)]);
    let printed = folder.run("in -o out --json --metrics kecss.prom", 1);
    assert_eq!(printed.stdout, folder.read("out/kecss-summary.json"));
    assert!(folder.summary()["results"][0].get("selected").is_none());
    assert_has(&folder.read("kecss.prom"), "\nkecss_designs{status=\"solved\"} 2\n");
    folder.run("in -o out --shard 0/1 --metrics kecss.prom", 1);
    assert_has(&folder.read("kecss.prom"), "\nkecss_designs_skipped{shard=\"0/1\"} 3\n");
}

#[test]
fn a_later_version_s_fields_are_ignored_and_its_options_are_never_verified() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    let places = [
        ("", true),
        ("/provenance", true),
        ("/selected/0", true),
        ("/provenance/settings/reading/limits", true),
        ("/provenance/settings", false),
        ("/provenance/settings/reading", false),
    ];
    for (place, is_ignored) in places {
        folder.run("in -o out --force", 0);
        let mut result = folder.result("a.csv");
        result.pointer_mut(place).unwrap()["floods"] = 2.into();
        folder.write("out/a.csv.kecss.json", result.to_string());
        assert_has(&folder.run("report out --html", 0).stdout, "1 solved");
        let printed = folder.run("verify out", if is_ignored { 0 } else { 3 });
        assert_eq!(printed.stderr.contains("floods`, which this version does not"), !is_ignored);
        assert_eq!(folder.run("in -o out", 0).stdout.contains("Skipped 1"), is_ignored);
    }
}
