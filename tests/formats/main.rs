//! Reading and annotating files, through the library.

mod candidates;
mod common;
mod csv;
mod dimacs;
mod edgelist;
mod files;
mod graphml;
mod imports;
#[cfg(target_os = "linux")]
mod limits;
mod maps;
mod mutations;
mod properties;
mod requirements;
mod rules;
mod traps;
#[cfg(feature = "workbooks")]
mod workbooks;
mod writing;

use common::{links, options, read_with, round_trip, solution, write};
use kecss_batch::Mode;
use kecss_batch::formats::{Annotation, Design, Formats, Source};

/// Reads a file, and checks on the way that annotation gives it back whole.
#[track_caller]
fn read(name: &str, bytes: impl AsRef<[u8]>, json: &str) -> Design {
    let stripped = round_trip(name, bytes.as_ref(), &options(json), 7);
    assert!(stripped == bytes.as_ref(), "changed into\n{}", String::from_utf8_lossy(&stripped));
    read_with(name, bytes, &options(json))
}

/// Checks that a file is refused with a remedy, in a message that holds each of `parts`.
#[track_caller]
fn refused(name: &str, bytes: impl AsRef<[u8]>, json: &str, parts: &[&str]) {
    let result = Formats::default().read(Source::new(name, bytes.as_ref()), &options(json));
    let planned = result.and_then(|mut it| it.add_candidates(2, Mode::EcssFull).map(|()| it));
    let message = match planned {
        Ok(design) => panic!("read as {}", links(&design)),
        Err(error) => error.to_string(),
    };
    assert!(message.contains("; "), "no remedy in: {message}");
    assert!(message.starts_with(name) && parts.iter().all(|it| message.contains(it)), "{message}");
}

#[track_caller]
fn warns(design: &Design, parts: &[&str]) {
    let has_all = |warning: &String| parts.iter().all(|part| warning.contains(part));
    assert!(design.warnings().iter().any(has_all), "{:?}", design.warnings());
}

fn annotated(design: &Design, copies: &[u32], selected_only: bool) -> String {
    let solution = solution(copies.to_vec());
    let annotation = Annotation::new(&solution, Mode::Ecsm).selected_only(selected_only);
    String::from_utf8(write(design, Some(annotation))).unwrap()
}
