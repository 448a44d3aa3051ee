//! Shorthands, and the one check that every round trip goes through.

use kecss_batch::formats::{Annotation, Design, Formats, ReadOptions, Source};
use kecss_batch::{Mode, Selection, Solution};

/// Options from their JSON form, such as `{"cost": "unit"}`. Messages are then the command's.
pub fn options(json: &str) -> ReadOptions {
    kecss_batch::cli::keep_flags();
    serde_json::from_str(json).expect("valid options")
}

#[track_caller]
pub fn read_with(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Design {
    kecss_batch::cli::keep_flags();
    match Formats::default().read(Source::new(name, bytes.as_ref()), options) {
        Ok(design) => design,
        Err(error) => panic!("{error}\n{}", excerpt(bytes.as_ref())),
    }
}

fn excerpt(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).chars().take(3000).collect()
}

/// The links as `a-b:cost`, with `*` after those that are built.
pub fn links(design: &Design) -> String {
    let links = design.network().links().iter().map(|link| {
        let (source, target) = (design.node_id(link.source), design.node_id(link.target));
        format!("{source}-{target}:{}{}", link.cost, if link.existing { "*" } else { "" })
    });
    links.collect::<Vec<_>>().join(" ")
}

pub fn solution(copies: Vec<u32>) -> Solution {
    let mut solution = Solution::default();
    solution.selection = Selection::new(copies);
    (solution.k, solution.connectivity, solution.cost, solution.lower_bound) = (2, 3, 12.5, 0.1);
    solution
}

pub fn write(design: &Design, annotation: Option<Annotation<'_>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    design.annotate(annotation, &mut bytes).expect("writing to memory");
    bytes
}

/// Annotates a file with a selection that depends on `seed`, and checks all that is promised of
/// the result. Returns the file with the annotations taken out again.
#[track_caller]
pub fn round_trip(name: &str, bytes: &[u8], options: &ReadOptions, seed: u64) -> Vec<u8> {
    let plan = |bytes: &[u8]| {
        let mut design = read_with(name, bytes, options);
        design.add_candidates(2, Mode::EcssFull).expect("candidates");
        design
    };
    let design = plan(bytes);
    let mut rng = fastrand::Rng::with_seed(seed);
    let count = design.network().link_count();
    let [first, second] = [(); 2].map(|()| solution((0..count).map(|_| rng.u32(0..3)).collect()));
    let annotation = Annotation::new(&first, Mode::Ecsm);
    let once = write(&design, Some(annotation));
    let read_back = |bytes: &[u8]| {
        Formats::default()
            .read_written(Source::new(name, bytes), &design.settled_options())
            .unwrap_or_else(|error| panic!("{error}\n{}", excerpt(bytes)))
    };

    let written = read_back(&once);
    assert_eq!(links(&written.design), links(&design), "{name}: the design, read back");
    assert_eq!(written.design.network().node_count(), design.network().node_count(), "{name}");
    assert_eq!(written.selection, first.selection, "{name}: the selection, read back");
    assert!(count == 0 || written.stated.connectivity == Some(3), "{name}: the connectivity");

    let again = plan(&once);
    assert_eq!(links(&again), links(&design), "{name}: the design, read again");
    assert!(write(&again, Some(annotation)) == once, "{name}: annotated twice\n{}", excerpt(&once));
    let other = Some(Annotation::new(&second, Mode::Ecss));
    assert!(write(&again, other) == write(&design, other), "{name}: annotations replaced");

    let chosen = read_back(&write(&design, Some(annotation.selected_only(true))));
    assert_eq!(
        selected(&chosen.design, &chosen.selection),
        selected(&design, &first.selection),
        "{name}: selected only"
    );
    assert_eq!(chosen.selection.iter().count(), chosen.design.network().link_count(), "{name}");
    write(&again, None)
}

fn selected(design: &Design, selection: &Selection) -> Vec<(String, String, f64, u32)> {
    let describe = |(link, copies): (kecss_batch::LinkId, u32)| {
        let link = design.network().links()[link.index()];
        let [source, target] =
            [link.source, link.target].map(|end| design.node_id(end).into_owned());
        (source, target, link.cost, copies)
    };
    selection.iter().map(describe).collect()
}
