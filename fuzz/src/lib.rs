//! What must hold for any bytes whatever.

pub mod maps;

use kecss_batch::formats::{
    Annotation, Candidates, Cost, Decimal, Design, Existing, Formats, ReadError, ReadOptions,
    Reciprocal, Source,
};
use kecss_batch::{LinkId, Mode, Selection, Solution};

/// What follows this line in an input is the design's companion.
const COMPANION: &[u8] = b"\n=companion=\n";

/// Reads `input` in `format`. It may be refused; if not, it must survive annotation. Returns
/// whether it was read.
pub fn check(format: &str, input: &[u8]) -> bool {
    let (bytes, companion) = match input.windows(COMPANION.len()).position(|it| it == COMPANION) {
        Some(at) => (&input[..=at], Some(&input[at + COMPANION.len()..])),
        None => (input, None),
    };
    let mut case = Case { format, companion, options: options(input.len()) };
    let _ = Formats::default().read_written(case.source(bytes), &case.options).map_err(check_error);

    // A file that is recognised must still be recognised with its annotations.
    let is_in_format = |design: &Design| design.settled_options().format.as_deref() == Some(format);
    let recognized = case.plan(bytes).map_err(check_error).ok().filter(is_in_format);
    let design = recognized.or_else(|| {
        case.options.format = Some(format.to_owned());
        case.plan(bytes).map_err(check_error).ok()
    });
    let Some(design) = design else { return false };
    // Where text is taken out, the rest may look like another encoding.
    case.options.encoding = design.settled_options().encoding;
    case.round_trip(&design, bytes);
    true
}

/// Like `check`, for a format that is imported, and so written back as another.
pub fn check_import(format: &str, bytes: &[u8]) -> bool {
    let mut case = Case { format, companion: None, options: options(bytes.len()) };
    _ = case.plan(bytes).map_err(check_error);
    case.options.format = Some(format.to_owned());
    let Ok(design) = case.plan(bytes).map_err(check_error) else { return false };
    design.warnings().iter().for_each(|warning| check_text(warning));
    let mut solution = Solution::default();
    let count = design.network().link_count() as u32;
    solution.selection = Selection::new((1..=count).map(|link| link % 3).collect());
    case.companion = design.needs_original().then_some(bytes);
    let output = case.source(&write(&design, Some(Annotation::new(&solution, Mode::Ecsm))));
    let written = Formats::default().read_written(output, &design.settled_options());
    let written = written.expect("read back");
    assert_eq!(written.design.network().node_count(), design.network().node_count());
    assert_eq!(links(&written.design, None), links(&design, None));
    assert_eq!(written.selection, solution.selection);
    true
}

struct Case<'a> {
    format: &'a str,
    companion: Option<&'a [u8]>,
    options: ReadOptions,
}

impl Case<'_> {
    fn source(&self, bytes: &[u8]) -> Source {
        let source = Source::new(format!("input.{}", self.format), bytes);
        match self.companion {
            Some(companion) => source.with_companion(Source::new("companion", companion)),
            None => source,
        }
    }

    fn plan(&self, bytes: &[u8]) -> Result<Design, ReadError> {
        let mut design = Formats::default().read(self.source(bytes), &self.options)?;
        design.add_candidates(2, Mode::EcssFull).map(|()| design)
    }

    fn round_trip(&self, design: &Design, bytes: &[u8]) {
        design.warnings().iter().for_each(|warning| check_text(warning));
        let mut solution = Solution::default();
        let count = design.network().link_count() as u32;
        solution.selection = Selection::new((1..=count).map(|link| link % 3).collect());
        let annotation = Annotation::new(&solution, Mode::Ecsm);
        let mut once = Vec::new();
        if let Err(error) = design.annotate(Some(annotation), &mut once) {
            // Only a companion can have names that the design's own file cannot hold.
            return assert!(self.companion.is_some(), "annotate: {error}");
        }
        let (stripped, chosen) =
            (write(design, None), write(design, Some(annotation.selected_only(true))));

        let is_fresh = is_fresh(bytes);
        assert!(!is_fresh || stripped == bytes, "written without annotations");

        let read_back = |bytes: &[u8]| {
            let written =
                Formats::default().read_written(self.source(bytes), &design.settled_options());
            written.expect("read back")
        };
        let written = read_back(&once);
        assert_eq!(written.design.network().node_count(), design.network().node_count());
        assert_eq!(links(&written.design, None), links(design, None));
        assert_eq!(written.selection, solution.selection);
        let written = read_back(&chosen);
        let selected = links(design, Some(&solution.selection));
        assert_eq!(links(&written.design, Some(&written.selection)), selected, "selected only");

        if is_fresh {
            // The file of an infeasible design is checked in this way.
            let mut bare = read_back(&stripped).design;
            bare.add_candidates(2, Mode::EcssFull).expect("the same candidates");
            assert_eq!(links(&bare, None), links(design, None), "without annotations");
        }

        let again = self.plan(&once).expect("read again");
        assert!(write(&again, Some(annotation)) == once, "annotated twice");
        // A matrix has become a list of links, and short rows have been filled up.
        assert!(self.format == "csv" || write(&again, None) == stripped, "annotations taken out");
    }
}

/// Whether a file surely holds no annotation: it is not compressed, and lacks their prefix and any
/// character reference that could spell it.
fn is_fresh(bytes: &[u8]) -> bool {
    let text: String =
        bytes.iter().filter(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect();
    !["kecss", "&#", "\u{1f}\u{8b}"].iter().any(|sign| text.contains(sign))
}

/// The input's length picks the options, so that every input is a plain file.
fn options(choice: usize) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.limits.bytes, options.limits.nodes, options.limits.links) = (1 << 22, 10_000, 100_000);
    match choice % 13 {
        1 => options.missing_cost = Some(1.0),
        2 => options.reciprocal = Reciprocal::Merge,
        3 => options.cost = Some(Cost::Unit),
        4 => options.cost = Some(Cost::Distance),
        5 => options.cost = Some(Cost::Attribute("km".to_owned())),
        6 => options.decimal = Some(Decimal::Comma),
        7 => (options.source, options.target) = (Some("2".to_owned()), Some("1".to_owned())),
        8 => options.candidates = Some(Candidates::All),
        9 => {
            (options.candidates, options.existing) =
                (Some(Candidates::Nearest(1)), Some(Existing::All))
        }
        _ => {}
    }
    options
}

fn check_error(error: ReadError) {
    let message = error.to_string();
    check_text(&message);
    assert!(message.contains("; "), "no remedy: {message}");
}

fn check_text(message: &str) {
    assert!(!message.contains(char::is_control), "a control code: {message:?}");
}

fn write(design: &Design, annotation: Option<Annotation<'_>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    design.annotate(annotation, &mut bytes).expect("annotate");
    bytes
}

/// The ends, cost, standing and copies of each link, or of those in `selection`.
fn links(design: &Design, selection: Option<&Selection>) -> Vec<([String; 2], f64, bool, u32)> {
    let described = (0..).zip(design.network().links()).map(|(id, link)| {
        let ends = [link.source, link.target].map(|end| design.node_id(end).into_owned());
        (ends, link.cost, link.existing, selection.map_or(1, |it| it.copies(LinkId::new(id))))
    });
    described.filter(|&(.., copies)| copies > 0).collect()
}
