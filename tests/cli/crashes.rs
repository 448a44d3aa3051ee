//! Kills, signals, failed writes and overlapping runs lose nothing.

use std::fs::{self, File};
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use kecss_batch::batch::Batch;

use crate::support::*;

fn spawn(folder: &Folder, arguments: &str) -> Child {
    folder.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn make_pipe(folder: &Folder) -> PathBuf {
    let pipe = folder.path("pipe.csv");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    pipe
}

/// A run that has done `in/a.csv`, and stands still in reading a pipe until that is closed.
fn stalled(folder: &Folder) -> (Child, File) {
    let pipe = make_pipe(folder);
    let child = spawn(folder, "in pipe.csv -o out -j 1");
    (child, File::create(pipe).unwrap())
}

fn signal(child: &Child, name: &str) {
    let command = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
}

#[test]
fn after_a_kill_at_any_moment_each_file_is_old_or_new_and_a_rerun_finishes() {
    let folder = Folder::with_meshes(60);
    let start = Instant::now();
    folder.run("in -o new -k 4", 0);
    let whole_run = start.elapsed();
    folder.run("in -o out", 0);
    let (old, new) = (folder.annotated("out"), folder.annotated("new"));

    let mut random = fastrand::Rng::with_seed(7);
    let mut caught_halfway = 0;
    for _ in 0..200 {
        let mut child = spawn(&folder, "in -o out -k 4");
        std::thread::sleep(whole_run.mul_f64(random.f64()));
        child.kill().unwrap();
        child.wait().unwrap();

        let now = folder.annotated("out");
        for name in old.keys() {
            assert!(now[name] == old[name] || now[name] == new[name], "{name:?}");
        }
        for (name, bytes) in folder.files("out") {
            if name.extension().is_some_and(|extension| extension == "json") {
                serde_json::from_slice::<serde_json::Value>(&bytes).unwrap();
            }
        }
        caught_halfway += usize::from(now != old && now != new);

        folder.run("in -o out -k 4", 0);
        assert!(folder.annotated("out") == new, "the rerun differs from a clean run");
        folder.run("verify out", 0);
        if caught_halfway == 12 {
            return;
        }
        folder.run("in -o out", 0);
    }
    panic!("only {caught_halfway} kills came in the middle of a run");
}

#[test]
fn a_full_disk_keeps_the_old_file_and_the_next_run_finishes() {
    let padded = format!("{SQUARE_DIMACS}{}", "c padding\n".repeat(20_000));
    let folder = Folder::with(&[("in/large.gr", &padded), ("in/small.csv", SQUARE)]);
    folder.run("in -o out", 0);
    let old = folder.annotated("out");
    // To the writer, a limit on the size of files is a disk that fills up.
    let with_room_for = |blocks: u32| {
        let script = format!("ulimit -f {blocks}; exec \"$0\" in -o out -k 4");
        let mut shell = Command::new("sh");
        ended(shell.args(["-c", &script, BINARY]).current_dir(folder.path("")).output().unwrap(), 3)
    };

    let before = folder.files("out");
    assert_has(&with_room_for(0).stderr, "cannot write out/small.csv");
    assert!(folder.files("out") == before);

    assert_has(&with_room_for(64).stderr, "cannot write out/large.gr");
    assert_eq!(folder.read("out/large.gr").as_bytes(), old[Path::new("large.gr")]);
    assert_eq!(folder.result("large.gr")["status"], "error");
    assert_eq!(folder.result("small.csv")["k"], 4);
    assert_has(&folder.run("verify out", 3).stderr, "left over from an earlier run");

    assert_has(&folder.run("in -o out -k 4", 0).stdout, "Skipped 1");
    folder.run("in -o clean -k 4", 0);
    assert!(folder.annotated("out") == folder.annotated("clean"));
}

#[test]
fn a_folder_that_cannot_be_written_costs_only_its_designs() {
    let folder =
        Folder::with(&[("in/a.csv", SQUARE), ("in/x/b.csv", SQUARE), ("out/x", "in the way")]);
    assert_has(&folder.run("in -o out", 3).stderr, "cannot write out/x/b.csv");
    let results = &folder.summary()["results"];
    assert_eq!([&results[0]["status"], &results[1]["status"]], ["solved", "error"]);
    assert_has(&folder.run("in -o out/x/y", 3).stderr, "cannot write to out/x/y");
    folder.remove("out/x");
    folder.run("in -o out", 0);
}

#[test]
fn an_overlapping_run_is_turned_away_and_the_lock_dies_with_its_process() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    let (mut child, _pipe) = stalled(&folder);
    for arguments in ["in -o out", "in -o ./out/ --shard 0/2", "report out", "verify out"] {
        assert_has(&folder.run(arguments, 75).stderr, "another run is using");
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_has(&folder.run("in -o out", 0).stdout, "Skipped 1");
}

#[test]
fn a_signal_shows_in_the_status_and_leaves_a_sound_folder() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    let (child, pipe) = stalled(&folder);
    signal(&child, "INT");
    drop(pipe);
    ended(child.wait_with_output().unwrap(), 130);
    assert_eq!(folder.result("a.csv")["status"], "solved");
    folder.run("verify out", 0);
}

/// A signal only sets this flag, but at a moment that a test cannot choose.
#[test]
fn a_cancelled_batch_keeps_what_is_done_and_drops_what_it_cut_short() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    let (pipe, cancel) = (make_pipe(&folder), Arc::new(AtomicBool::new(false)));
    let batch = Batch::new(folder.path("out")).input(folder.path("in")).input(&pipe);
    let batch = batch.jobs(NonZeroUsize::MIN).cancel_on(cancel.clone());
    let run = std::thread::spawn(move || batch.run().unwrap().totals());

    let mut pipe = File::create(pipe).unwrap();
    cancel.store(true, Ordering::SeqCst);
    pipe.write_all(mesh(30, 1).as_bytes()).unwrap();
    drop(pipe);
    assert_eq!(run.join().unwrap().unfinished, 1);
    assert_eq!(folder.inputs(), ["a.csv"]);
    assert!(!folder.has("out/pipe.csv.kecss.json"));
}

#[test]
fn a_signal_ends_even_a_run_that_is_stuck() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    let (child, _pipe) = stalled(&folder);
    signal(&child, "TERM");
    ended(child.wait_with_output().unwrap(), 143);
    assert_eq!(folder.result("a.csv")["status"], "solved");
}

#[test]
fn a_shard_clears_only_its_own_leftovers() {
    let folder = Folder::with_meshes(4);
    let [even, odd] = [2, 3].map(|owner| format!("out/x/.kecss-tmp-{owner:016x}-0"));
    [&even, &odd].into_iter().for_each(|name| folder.write(name, "half a file"));
    folder.run("in -o out --shard 0/2", 0);
    assert_eq!([folder.has(&even), folder.has(&odd)], [false, true]);
    folder.run("in -o out", 0);
    assert!(fs::read_dir(folder.path("out/x")).unwrap().next().is_none());
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    for arguments in ["in", "in --json", "completions bash", "manual"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(ended(folder.command(arguments).stdout(writer).output().unwrap(), 0).stderr, "");
    }
}

#[test]
fn a_design_that_killed_a_run_waits_for_the_others() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    let (mut child, pipe) = stalled(&folder);
    child.kill().unwrap();
    child.wait().unwrap();
    drop(pipe);

    // A missing file has size 0 like the pipe, and would come after it by its name.
    folder.write("list", "z.csv\n");
    let mut child = spawn(&folder, "in pipe.csv --files-from list -o out -j 1");
    let _pipe = File::create(folder.path("pipe.csv")).unwrap();
    child.kill().unwrap();
    let errors = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert_has(&errors, "pipe.csv: an earlier run died while it was working on this file");
    assert_eq!(folder.inputs(), ["a.csv", "z.csv"]);
    assert_eq!(folder.summary()["totals"]["unfinished"], 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_design_that_does_not_fit_in_memory_fails_alone() {
    // Each of these takes several hundred megabytes, in allocations that cannot be refused.
    let huge = format!("p edge 9000000 1\ne 1 2 1\n{}", "c padding\n".repeat(99));
    let folder = Folder::with(&[("in/a.gr", &huge), ("in/b.gr", &huge), ("in/z.csv", SQUARE)]);
    for _ in 0..2 {
        let script = "ulimit -v 170000; ls in/* | \"$0\" --files-from - -o out -j 2 --partial";
        let mut shell = Command::new("sh");
        shell.args(["-c", script, BINARY]).env("RUST_BACKTRACE", "0").current_dir(folder.path(""));
        ended(shell.output().unwrap(), 3);
        for design in ["in/a.gr", "in/b.gr"] {
            assert_has(folder.result(design)["message"].as_str().unwrap(), "memory");
        }
        assert_eq!(folder.summary()["totals"]["solved"], 1);
    }
}

#[test]
fn outputs_are_no_more_readable_than_their_inputs() {
    use std::os::unix::fs::PermissionsExt;
    let files = [("in/a.csv", SQUARE), ("in/a.nodes.csv", SQUARE_NODES), ("in/b.csv", SQUARE)];
    let folder = Folder::with(&files);
    folder.write("in/bad.csv", BROKEN);
    let mode = |name: &str| folder.path(name).metadata().unwrap().permissions().mode() & 0o777;
    let set = |name, mode| fs::set_permissions(folder.path(name), PermissionsExt::from_mode(mode));
    let usual = mode("in/b.csv");
    set("in/a.nodes.csv", 0o400).and(set("in/bad.csv", 0o600)).unwrap();
    for command in ["in -o out --html", "report out --html"] {
        folder.run(command, 3);
        let private = "a.csv a.nodes.csv a.csv.kecss.json a.csv.kecss.html bad.csv.kecss.json \
                       kecss-summary.csv kecss-summary.json index.html";
        private.split(' ').for_each(|it| assert_eq!(mode(&format!("out/{it}")), 0o600, "{it}"));
        assert_eq!(mode("out/b.csv"), usual);
    }
    set("in/b.csv", 0o640).unwrap();
    assert_has(&folder.run("in -o out --html", 3).stdout, "Skipped 3");
    assert_eq!([mode("out/b.csv"), mode("out/b.csv.kecss.html")], [usual & 0o660; 2]);
}
