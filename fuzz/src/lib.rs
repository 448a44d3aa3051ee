//! What must hold for any bytes whatever.

use kecss_batch::formats::{
    Annotation, Candidates, Cost, Design, Existing, Formats, ReadOptions, Reciprocal, Source,
};
use kecss_batch::{Mode, Selection, Solution};

/// Reads `bytes` in `format`. They may be refused; if not, they must survive annotation.
pub fn check(format: &str, bytes: &[u8]) {
    let formats = Formats::default();
    let source = |bytes: &[u8]| Source::new("input", bytes);
    let mut options = options(bytes.len());
    // Detection, and the file as its own companion, must merely not fail badly.
    let _ = formats.read(source(bytes).with_companion(source(bytes)), &options);
    let _ = formats.read_written(source(bytes), &options);

    options.format = Some(format.to_owned());
    let plan = |bytes: &[u8]| {
        let mut design = formats.read(source(bytes), &options)?;
        design.add_candidates(2, Mode::EcssFull).map(|()| design)
    };
    let Ok(design) = plan(bytes) else { return };
    let mut solution = Solution::default();
    let links = design.network().link_count() as u32;
    solution.selection = Selection::new((1..=links).map(|link| link % 3).collect());
    let annotation = Annotation::new(&solution, Mode::Ecsm);
    write(&design, Some(annotation.selected_only(true)));
    let once = write(&design, Some(annotation));

    // Taking out stale annotations may change what a guessed encoding looks like.
    if design.warnings().iter().any(|warning| warning.contains("Windows-1252")) {
        return;
    }
    let written =
        formats.read_written(source(&once), &design.settled_options()).expect("read back");
    assert_eq!(described(&written.design), described(&design));
    assert_eq!(written.selection, solution.selection);

    let again = plan(&once).expect("read again");
    assert!(write(&again, Some(annotation)) == once, "annotated twice");
    // A matrix has become a list of links, and short rows have been filled up.
    assert!(
        format == "csv" || write(&again, None) == write(&design, None),
        "annotations taken out"
    );
}

/// The input's length picks the options, so that every input is a plain file.
fn options(choice: usize) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.limits.bytes, options.limits.nodes, options.limits.links) = (1 << 22, 10_000, 100_000);
    match choice % 8 {
        1 => options.missing_cost = Some(1.0),
        2 => options.reciprocal = Reciprocal::Merge,
        3 => options.cost = Some(Cost::Unit),
        4 => {
            options.candidates = Some(Candidates::Nearest(1));
            options.existing = Some(Existing::All);
        }
        _ => {}
    }
    options
}

fn write(design: &Design, annotation: Option<Annotation<'_>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    design.annotate(annotation, &mut bytes).expect("annotate");
    bytes
}

fn described(design: &Design) -> (usize, Vec<(String, String, f64)>) {
    let id = |node| design.node_id(node).into_owned();
    let links =
        design.network().links().iter().map(|link| (id(link.source), id(link.target), link.cost));
    (design.network().node_count(), links.collect())
}
