//! The default limits, met by the command under caps on memory and processor time.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use crate::files::gzip;

/// Runs the command in 256 MB, and checks that it refuses the file with `remedy`.
#[track_caller]
fn refuses(path: &Path, remedy: &str) {
    let output = Command::new("sh")
        .args(["-c", r#"ulimit -v 262144 && ulimit -t 60 && exec "$@""#, "sh"])
        .args([env!("CARGO_BIN_EXE_kecss-batch"), "--jobs", "1", "--out"])
        .args([&path.with_extension("out"), path])
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(3) && errors.contains(remedy), "{output:?}");
}

#[test]
fn what_is_past_a_limit_is_refused_in_little_memory() {
    let folder = tempfile::tempdir().unwrap();
    let gigabyte_of_blank_lines = gzip("\n".repeat(1 << 20)).repeat(1025);
    let deep = format!("<graphml><graph><data>{}", "<a>".repeat(1_000_000));
    let wide = format!("source,target\np,q{}", ",".repeat(10_000_000));
    for (name, bytes, remedy) in [
        ("bomb.csv.gz", gigabyte_of_blank_lines, "--max-bytes"),
        ("nodes.col", "p edge 100000000000 1\n".into(), "--max-nodes"),
        ("links.col", "p edge 2 100000000000\n".into(), "--max-links"),
        ("deep.graphml", deep.into(), "--max-depth"),
        ("wide.csv", wide.into(), "more cells than the limit"),
        ("k.col", "c k 4000000000\np edge 2 1\ne 1 2\n".into(), "-k"),
    ] {
        fs::write(folder.path().join(name), bytes).unwrap();
        refuses(&folder.path().join(name), remedy);
    }
    let sparse = folder.path().join("sparse.csv");
    File::create(&sparse).unwrap().set_len(2 << 30).unwrap();
    refuses(&sparse, "--max-bytes");
}

#[test]
fn entities_that_would_explode_are_refused_unexpanded() {
    let folder = tempfile::tempdir().unwrap();
    let entity =
        |level: usize| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10));
    let entities: String = (1..12).map(entity).collect();
    let text = format!(
        "<!DOCTYPE graphml [<!ENTITY e0 'x'>{entities}]><graphml><graph><node id='&e11;'/></graph></graphml>"
    );
    let path = folder.path().join("entities.graphml");
    fs::write(&path, text).unwrap();
    refuses(&path, "never expanded");
}
