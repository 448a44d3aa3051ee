//! What must hold for any bytes that are read as a map.

use kecss_batch::formats::{Annotation, Export, Formats, Source};
use kecss_batch::{Mode, Selection, Solution};

use super::{check_error, check_text, links, options, write};

/// What follows this in a Shapefile's input is its dBASE table.
const TABLE: &[u8] = b"=dbf=";

/// Reads `input` in `format`. It may be refused; if not, its annotated file must give the same
/// network. Returns whether it was read.
pub fn check(format: &str, input: &[u8]) -> bool {
    let source = match input.windows(TABLE.len()).position(|it| it == TABLE) {
        Some(at) => Source::new("input", &input[..at])
            .with_part(Source::new("input.dbf", &input[at + TABLE.len()..])),
        None => Source::new("input", input),
    };
    let mut options = options(input.len());
    (options.format, options.keep_attributes) = (Some(format.to_owned()), true);
    (options.split, options.snap) =
        (input.len() % 2 == 1, Some([0.0, 1.0, 20_000.0][input.len() % 3]));
    let formats = Formats::default();
    let planned = formats
        .read(source, &options)
        .and_then(|mut it| it.add_candidates(2, Mode::EcssFull).map(|()| it));
    let Ok(design) = planned.map_err(check_error) else { return false };
    design.warnings().iter().for_each(|warning| check_text(warning));

    let mut solution = Solution::default();
    let count = design.network().link_count() as u32;
    solution.selection = Selection::new((1..=count).map(|link| link % 3).collect());
    for selected_only in [false, true] {
        let annotation = Annotation::new(&solution, Mode::Ecsm).selected_only(selected_only);
        let output = Source::new("output", write(&design, Some(annotation)));
        let written = formats.read_written(output, &design.settled_options()).expect("read back");
        assert_eq!(
            links(&written.design, Some(&written.selection)),
            links(&design, Some(&solution.selection))
        );
    }
    for format in [Export::GeoJson, Export::GraphMl, Export::Csv] {
        design.export(format, None, std::io::sink()).expect("export");
    }
    true
}
