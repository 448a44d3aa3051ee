//! Released command lines mean the same, and what they wrote still opens.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

const RESULT: &str = ".kecss.json";

/// Fields that follow from the network and the options, whichever design the solver picks.
const FACTS: &str = "format_version status mode k effort partial budget format nodes links \
                     existing_links candidate_links total_cost input_connectivity \
                     guaranteed_connectivity lp_bound weak_spot_count";

/// A scratch copy of this folder.
struct Release(TempDir);

impl Release {
    fn copy() -> Self {
        let from = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release");
        let copy = Self(tempfile::tempdir().unwrap());
        for entry in WalkDir::new(&from).min_depth(1).into_iter().map(Result::unwrap) {
            let to = copy.0.path().join(entry.path().strip_prefix(&from).unwrap());
            match entry.file_type().is_dir() {
                true => fs::create_dir(to).unwrap(),
                false => drop(fs::copy(entry.path(), to).unwrap()),
            }
        }
        copy
    }

    /// Runs the command, which must end with `status`, and gives what it printed.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kecss-batch"));
        let output = command.current_dir(&self.0).args(arguments.split(' ')).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{arguments}\n{errors}");
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap_or_else(|_| panic!("no {path}"))
    }

    fn json(&self, path: &str) -> Value {
        serde_json::from_str(&self.read(path)).unwrap()
    }

    /// The names of the files in a folder, without hidden ones.
    fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.0.path().join(folder)).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.filter(|name| !name.starts_with('.')).collect();
        names.sort();
        names
    }

    /// The results in a folder, by the name of their input.
    fn results(&self, folder: &str) -> Vec<(String, Value)> {
        let result = |name: String| {
            Some((name.strip_suffix(RESULT)?.to_owned(), self.json(&format!("{folder}/{name}"))))
        };
        let results: Vec<_> = self.files(folder).into_iter().filter_map(result).collect();
        assert!(!results.is_empty(), "{folder}");
        results
    }
}

/// The name, the exit status and the arguments of each run. Without Clp, its run is left out.
fn runs() -> impl Iterator<Item = (&'static str, i32, &'static str)> {
    let runs = include_str!("runs.txt").lines().map(|line| {
        let [name, status, arguments] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        (name, status.parse().unwrap(), arguments)
    });
    runs.filter(|(name, ..)| cfg!(feature = "clp") || *name != "config")
}

#[track_caller]
fn assert_same(old: &Value, new: &Value, fields: &str, place: &str) {
    for field in fields.split_whitespace() {
        let (old, new) = (&old[field], &new[field]);
        let is_close = |(old, new): (f64, f64)| (old - new).abs() <= 1e-7 * old.abs();
        let is_same = old == new || old.as_f64().zip(new.as_f64()).is_some_and(is_close);
        assert!(is_same, "{place}: {field} was {old}, and is {new}");
    }
}

/// Every field of `old` is in `new`, at any depth and with the same type.
#[track_caller]
fn assert_keeps_fields(old: &Value, new: &Value, place: &str) {
    assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{place}");
    for (field, old) in old.as_object().into_iter().flatten() {
        let new = new.get(field).unwrap_or_else(|| panic!("{place} lacks {field}"));
        // The settled reading states only what this version had to settle.
        if field != "reading" {
            assert_keeps_fields(old, new, &format!("{place}.{field}"));
        }
    }
    if let (Some(old), Some(new)) = (old.get(0), new.get(0)) {
        assert_keeps_fields(old, new, place);
    }
}

/// The old columns come first and in their order, and so do the old rows.
#[track_caller]
fn assert_keeps_columns(old: &str, new: &str, compared: usize) {
    let rows = |text: &str| -> Vec<Vec<String>> {
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        reader.into_deserialize().map(Result::unwrap).collect()
    };
    let (old, new) = (rows(old), rows(new));
    assert_eq!(old[0], new[0][..old[0].len()]);
    assert_eq!(old.len(), new.len());
    old.iter().zip(&new).for_each(|(old, new)| assert_eq!(old[..compared], new[..compared]));
}

#[test]
fn released_command_lines_give_the_same_files_statuses_fields_and_columns() {
    let release = Release::copy();
    for (name, status, arguments) in runs() {
        let (stored, out) = (format!("stored/{name}"), format!("new/{name}"));
        release.run(&format!("--out {out} {arguments}"), status);
        assert_eq!(release.files(&stored), release.files(&out));
        for ((input, old), (_, new)) in release.results(&stored).iter().zip(release.results(&out)) {
            let place = format!("{name}/{input}");
            assert_same(old, &new, FACTS, &place);
            assert_same(old, &new, "input cost_source", &place);
            if old["optimal"] == true {
                assert_same(old, &new, "cost connectivity optimal", &place);
            }
            if cfg!(feature = "clp") {
                assert_keeps_fields(old, &new, &place);
            }
        }
        if name != "shard" {
            let both = |file| [&stored, &out].map(|folder| format!("{folder}/{file}"));
            let [old, new] = both("kecss-summary.csv").map(|path| release.read(&path));
            assert_keeps_columns(&old, &new, 15);
            let [old, new] = both("kecss-summary.json").map(|path| release.json(&path));
            assert_keeps_fields(&old, &new, name);
            let counts = "designs solved infeasible timeout error skipped passed_over unfinished";
            assert_same(&old["totals"], &new["totals"], counts, name);
        }
    }
    let metrics = release.read("kecss.prom");
    let gauges = "designs{status=\"solved\"} designs_skipped files_passed_over files_unfinished \
                  last_run_duration_seconds last_run_timestamp_seconds";
    gauges.split(' ').for_each(|it| assert!(metrics.contains(&format!("\nkecss_{it} ")), "{it}"));
    release.run("completions bash", 0);
    release.run("manual", 0);
    release.run("designs/all --mode budget", 2);
}

#[test]
fn stored_results_verify_and_report() {
    let release = Release::copy();
    for (name, status, _) in runs() {
        let stored = format!("stored/{name}");
        release.run(&format!("verify {stored} -j 1 -v"), 0);
        let (results, table) = (release.results(&stored), format!("{stored}/kecss-summary.csv"));
        let old_table = (name != "shard").then(|| release.read(&table));

        let printed = release.run(&format!("report {stored} --html --json --sync -q"), status);
        let summary: Value = serde_json::from_str(&printed).unwrap();
        for (index, (input, old)) in results.iter().enumerate() {
            let new = &summary["results"][index];
            assert_same(old, new, FACTS, input);
            assert_same(old, new, "input message cost lower_bound gap optimal warnings", input);
            let page = release.read(&format!("{stored}/{input}.kecss.html"));
            assert_eq!(page.contains("id=\"drawing\""), !old["provenance"]["annotated"].is_null());
        }
        if let Some(old_table) = old_table {
            assert_keeps_columns(&old_table, &release.read(&table), 32);
        }
        release.run(&format!("verify {stored}"), 0);
    }
}

#[test]
fn stored_annotated_files_are_annotated_again() {
    let release = Release::copy();
    for (name, _, arguments) in runs() {
        let words = arguments.split(' ').filter(|word| !word.starts_with("designs/"));
        let options = words.filter(|_| name != "shard").map(|word| format!(" {word}"));
        let options: String = options.collect();
        for (input, old) in release.results(&format!("stored/{name}")) {
            let status = match old["status"].as_str() {
                Some("solved") => 0,
                Some("infeasible") => 1,
                _ => continue,
            };
            let out = format!("again/{name}/{input}");
            release.run(&format!("stored/{name}/{input} --out {out}{options}"), status);
            let new = release.json(&format!("{out}/{input}{RESULT}"));
            let fields = if name == "selected" { "status k nodes cost" } else { FACTS };
            assert_same(&old, &new, fields, &out);
            release.run(&format!("verify {out}"), 0);
        }
    }
}

#[test]
fn a_stored_folder_takes_another_run() {
    let release = Release::copy();
    for (name, status, arguments) in runs() {
        release.run(&format!("--out stored/{name} {arguments}"), status);
        release.run(&format!("verify stored/{name}"), 0);
    }
}
