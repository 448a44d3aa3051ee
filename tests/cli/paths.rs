//! Which files are taken, where their outputs go, and that no input is ever written.

use crate::support::*;

#[test]
fn a_search_passes_over_what_is_no_design_and_counts_it() {
    let folder = Folder::with(&[
        ("in/NET.CSV", SQUARE),
        ("in/.hidden.csv", BROKEN),
        ("in/.git/a.csv", BROKEN),
        ("in/notes.txt", "Dear all,\n\nplease find the designs attached to this letter.\n"),
        ("in/photo.png", ""),
    ]);
    let printed = folder.run("in -o out -v", 0);
    assert_eq!(folder.inputs(), ["NET.CSV"]);
    assert_eq!(folder.summary()["totals"]["passed_over"], 4);
    assert_has(&printed.stderr, "notes.txt");
    folder.run("in/.hidden.csv -o out", 3);
}

#[test]
fn no_output_folder_is_searched() {
    let folder = Folder::with(&[("a.csv", SQUARE)]);
    for arguments in [".", ".", ". -o out", ". -o out"] {
        assert_has(&folder.run(arguments, 0).stdout, "1 network: 1 solved");
    }
}

#[test]
fn an_output_folder_may_be_the_input_of_another_run() {
    let folder = Folder::with_meshes(4);
    folder.run("in -o first", 0);
    folder.run("first -o out", 0);
    assert_eq!(folder.annotated("out"), folder.annotated("first"));
}

#[test]
fn equal_names_are_kept_apart_and_a_file_is_taken_once() {
    let folder =
        Folder::with(&[("east/a.csv", SQUARE), ("west/a.csv", SPUR), ("west/x/b.csv", SPUR)]);
    for arguments in ["east west", "east/a.csv west ./east/a.csv west/x west/x/b.csv"] {
        folder.run(&format!("{arguments} -o out"), 0);
        assert_eq!(folder.inputs(), ["east/a.csv", "west/a.csv", "west/x/b.csv"]);
    }
    folder.run("east west/x -o out", 0);
    assert_eq!(folder.inputs(), ["a.csv", "b.csv"]);
}

#[test]
fn companions_of_equal_name_are_kept_apart_too() {
    let folder = Folder::with(&[("a/net.csv", SQUARE), ("b/net.tsv", &SQUARE.replace(',', "\t"))]);
    folder.write("a/net.nodes.csv", SQUARE_NODES);
    folder.write("b/net.nodes.csv", SQUARE_NODES.replace("50", "40"));
    folder.run("a b -o out", 0);
    assert_eq!(folder.inputs(), ["a/net.csv", "b/net.tsv"]);
    folder.run("verify out", 0);
}

#[test]
fn a_companion_that_a_shell_pattern_names_is_no_design() {
    let folder = Folder::with(&[("net.csv", SQUARE), ("net.nodes.csv", SQUARE_NODES)]);
    folder.run("net.csv net.nodes.csv -o out", 0);
    assert_eq!(folder.inputs(), ["net.csv"]);
    assert_eq!(folder.read("out/net.nodes.csv"), SQUARE_NODES);
}

#[test]
fn an_output_folder_that_would_touch_the_inputs_is_refused() {
    let folder = Folder::with(&[
        ("in/a.csv", SQUARE),
        ("in/in/b.csv", SQUARE),
        ("x/kecss-summary.csv", SQUARE),
    ]);
    let before = folder.files("");
    for arguments in ["in -o in", "in/a.csv -o in", "in -o new/../in/", "in -o ."] {
        assert_has(&folder.run(arguments, 2).stderr, "choose another folder with --out");
    }
    assert_has(&folder.run("x/kecss-summary.csv", 2).stderr, "its own output");
    assert_eq!(folder.files(""), before);
}

#[cfg(unix)]
mod on_unix {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn links_do_not_hide_that_an_input_would_be_overwritten() {
        let folder = Folder::with(&[("in/x/a.csv", SQUARE), ("store/a.csv", SQUARE)]);
        for (target, link) in
            [("in", "alias"), ("../in/x", "deep/x"), ("../store/a.csv", "linked/a.csv")]
        {
            std::fs::create_dir_all(folder.path(link).parent().unwrap()).unwrap();
            symlink(target, folder.path(link)).unwrap();
        }
        for arguments in ["in -o alias", "in -o deep", "linked -o store", "linked -o linked"] {
            assert_has(&folder.run(arguments, 2).stderr, "overwrite");
        }
        assert_eq!([folder.read("in/x/a.csv"), folder.read("store/a.csv")], [SQUARE; 2]);
    }

    #[test]
    fn a_loop_or_a_dead_link_costs_one_file() {
        let folder = Folder::with(&[("in/a.csv", SQUARE)]);
        for (target, link) in
            [("..", "in/x/up"), ("loop.csv", "in/loop.csv"), ("gone", "in/dead.csv")]
        {
            std::fs::create_dir_all(folder.path(link).parent().unwrap()).unwrap();
            symlink(target, folder.path(link)).unwrap();
        }
        assert_has(&folder.run("in -o out", 3).stdout, "1 solved, 2 failed");
        assert_eq!(folder.inputs(), ["a.csv", "dead.csv", "loop.csv"]);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn names_that_are_not_unicode_keep_their_own_outputs() {
        use std::os::unix::ffi::OsStrExt;

        let folder = Folder::with(&[("in/a.csv", SQUARE)]);
        for (name, content) in [(b"K\xf6ln.csv", SQUARE), (b"K\xfcln.csv", SPUR)] {
            std::fs::write(folder.path("in").join(std::ffi::OsStr::from_bytes(name)), content)
                .unwrap();
        }
        folder.run("in -o out", 0);
        assert_eq!(folder.annotated("out").len(), 3);
        folder.run("verify out", 0);
        assert_has(&folder.run("in -o out", 0).stdout, "Skipped 3");
    }
}
