//! Every released public item with its type, and every trait that it implements. Most of this only
//! has to compile.

use std::borrow::Cow;
use std::convert::Infallible;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::num::NonZeroUsize;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use kecss_batch::batch::{
    Batch, BatchError, Check, Event, ParseShardError, Record, Settings, Shard, Status, Summary,
    Totals,
};
use kecss_batch::formats::{
    Annotation, Candidates, Confidence, Coordinates, Cost, Decimal, Design, Direction, Draft,
    Existing, Format, Formats, Input, Limits, LinkAttribute, Marks, NewLink, NodeAttribute, Output,
    ReadError, ReadOptions, Reciprocal, Source, Stated, Written,
};
use kecss_batch::{
    Certificate, Cut, Effort, Infeasibility, Link, LinkId, MAX_K, Mode, Network, NetworkError,
    NodeId, Options, OptionsError, Outcome, PricedBridge, PricedCut, Selection, Solution,
    SolveError, Solver, Statistics, solve,
};
use petgraph::graph::UnGraph;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

macro_rules! implement {
    ($([$($bound:tt)*]: $($kind:ty),*;)*) => {$(const _: () = {
        const fn check<T: $($bound)*>() {}
        $(check::<$kind>();)*
    };)*};
}

implement! {
    [Debug + Send + Sync + Unpin]:
        Batch, BatchError, Summary, Formats, Design, Written, Annotation<'static>, Marks<'static>,
        Draft<'static>;
    [Debug]: Output<'static>;
    [Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]:
        Certificate, Cut, Effort, Infeasibility, Link, LinkId, Mode, Network, NetworkError, NodeId,
        Options, OptionsError, Outcome, PricedBridge, PricedCut, Selection, Solution, SolveError,
        Solver, Statistics, Check, Event<'static>, ParseShardError, Record, Settings, Shard, Status,
        Totals, Candidates, Confidence, Coordinates, Cost, Decimal, Direction, Existing,
        Input<'static>, Limits, LinkAttribute, NewLink<'static>, NodeAttribute, ReadError,
        ReadOptions, Reciprocal, Source, Stated;
    [Clone]: Batch, Formats, Design, Written;
    [Copy]: Link, Statistics, Event<'static>, Annotation<'static>, Marks<'static>, Input<'static>,
        Stated;
    [Copy + Eq]: Shard, Totals, Candidates, Decimal, Direction, Limits, LinkAttribute,
        NodeAttribute, Reciprocal;
    [Copy + Eq + Hash + Display]: Mode, Effort, Solver, Status;
    [Copy + Ord + Hash]: NodeId, LinkId;
    [Copy + Ord]: Confidence;
    [Eq]: Cut, Selection, Cost, Existing, ReadError, ParseShardError;
    [PartialEq]: Certificate, PricedCut, PricedBridge, Link, Network, NetworkError, OptionsError,
        SolveError, Record, Settings, Coordinates, NewLink<'static>, ReadOptions, Stated;
    [Default]: Certificate, Effort, Mode, Network, Options, Selection, Solution, Solver, Statistics,
        Check, Settings, Totals, Coordinates, Formats, Limits, ReadOptions, Reciprocal, Stated;
    [Error + 'static]: NetworkError, OptionsError, SolveError, BatchError, ParseShardError,
        ReadError;
    [Serialize + DeserializeOwned + JsonSchema]: Mode, Effort, Solver, Record, Settings, Status,
        Totals, Decimal, Limits, ReadOptions, Reciprocal;
    [Serialize + DeserializeOwned + FromStr<Err = Infallible>]: Cost, Existing;
    [Serialize + DeserializeOwned + FromStr<Err = ReadError> + Display + Into<String>]: Candidates;
    [TryFrom<String, Error = ReadError>]: Candidates;
    [FromStr<Err = ParseShardError> + Display]: Shard;
    [From<OptionsError>]: SolveError;
    [From<NetworkError>]: ReadError;
    [clap::ValueEnum]: Mode, Effort, Solver, Decimal, Reciprocal;
}

macro_rules! fields {
    ($($kind:ty { $($($field:ident)+: $type:ty),* })*) => {$(const _: fn($kind) = |mut value| {
        $($(let _: &mut $type = &mut value.$field;)+)*
    };)*};
}

fields! {
    Link { source target: NodeId, cost: f64, existing: bool }
    Solution {
        selection: Selection, k: u32, optimal cut_short: bool,
        connectivity guaranteed_connectivity paper_connectivity input_connectivity: u64,
        cost cost_ceiling lp_bound lower_bound paper_cost: f64,
        weakest_cut: Option<Cut>, weak_spots: Vec<Cut>, certificate: Option<Certificate>,
        warnings: Vec<String>, statistics: Statistics
    }
    Statistics { iterations: u32, engine_time: Duration }
    Infeasibility { k: u32, cut: Cut }
    Cut { nodes: Vec<NodeId>, links: u64 }
    Certificate { cuts: Vec<PricedCut>, bridges: Vec<PricedBridge> }
    PricedCut { nodes: Vec<NodeId>, multiplier: f64 }
    PricedBridge { ends: [NodeId; 2], multiplier: f64 }
    Record {
        format_version: u32, input: String, status: Status, mode: Mode, k: Option<u32>,
        effort: Effort, partial optimal cut_short: bool, warnings: Vec<String>, seconds: f64,
        message format cost_source: Option<String>,
        budget total_cost cost cost_ceiling lp_bound lower_bound gap paper_cost: Option<f64>,
        nodes links existing_links candidate_links input_connectivity selected_links added_links
        connectivity guaranteed_connectivity paper_connectivity weak_spot_count: Option<u64>
    }
    Totals { designs solved infeasible timeout error skipped passed_over unfinished: u64 }
    Check { name: String, faults unchecked: Vec<String> }
    ReadOptions {
        format encoding source target: Option<String>, cost: Option<Cost>,
        missing_cost rate: Option<f64>, decimal: Option<Decimal>, reciprocal: Reciprocal,
        existing: Option<Existing>, candidates: Option<Candidates>, limits: Limits
    }
    Limits { bytes: u64, nodes links depth: usize }
    Written { design: Design, selection: Selection, stated: Stated }
    Stated { connectivity: Option<u64>, cost lower_bound: Option<f64>, mode: Option<Mode>, k: Option<u32> }
    NewLink<'static> { source target: Cow<'static, str>, price: f64, copies: u32 }
}

fn variants(record: &Record, check: &Check, solution: Solution, proof: Infeasibility) {
    let _ = [Outcome::Solved(Box::new(solution)), Outcome::Infeasible(proof), Outcome::TimedOut];
    let _ = [NetworkError::UnknownNode(0_usize), NetworkError::BadCost(0_f64)];
    let _ = [OptionsError::KOutOfRange(0_u32), OptionsError::BadBudget(0_f64)];
    let _ = [OptionsError::BudgetMissing, OptionsError::ClpMissing];
    let _: [fn(Mode) -> OptionsError; 3] =
        [OptionsError::KTooSmall, OptionsError::BudgetUnused, OptionsError::PartialUnsupported];
    let _: [fn(String) -> SolveError; 2] = [SolveError::Numerical, SolveError::Unsound];
    let _: fn(OptionsError) -> SolveError = SolveError::Options;
    let _ = (SolveError::TooLarge, NetworkError::TooLarge);
    let _ = [BatchError::Usage(String::new()), BatchError::Locked(PathBuf::new())];
    let _: fn(io::Error) -> BatchError = BatchError::Io;
    let _ = [Event::Planned(0_usize), Event::PassedOver(Path::new("")), Event::Checked(check)];
    let _ = [Event::Finished(record), Event::Kept(record)];
    let _ = [Cost::Distance, Cost::Unit, Cost::Attribute(String::new())];
    let _ = [Existing::All, Existing::None, Existing::Attribute(String::new())];
    let _ = [Candidates::All, Candidates::Nearest(1_u32)];
}

#[test]
fn variants_keep_their_numbers() {
    macro_rules! numbered {
        ($($kind:ident: $($variant:ident)*;)*) => {$(
            assert!([$($kind::$variant as usize),*].into_iter().enumerate().all(|(a, b)| a == b));
        )*};
    }
    numbered! {
        Mode: Ecss EcssNear Ecsm EcssFull Budget;
        Effort: Paper Refine Exact;
        Solver: Clp Microlp;
        Status: Solved Infeasible Timeout Error;
        Reciprocal: Auto Merge Keep Arcs;
        Decimal: Point Comma;
        Confidence: No Likely Certain;
        Direction: Arc Unstated Undirected Proposed;
    }
}

fn solving(network: &mut Network, selection: &Selection, graph: &UnGraph<(), f64, u16>) {
    const _: (u32, usize, f64) = (MAX_K, Network::MAX_SIZE, Network::MAX_COST);
    const _: Duration = Options::EXACT_TIME_LIMIT;
    const _: [usize; 2] = [NodeId::new(0_u32).index(), LinkId::new(0_u32).index()];
    let _: fn(&Network, &Options) -> Result<Outcome, SolveError> = solve;
    let _: [Result<Network, NetworkError>; 3] = [
        Network::new(2_usize),
        Network::from_edges(2, vec![(0_u32, 1_u32, 1_f64)]),
        Network::from_petgraph(graph, |cost: &f64| *cost),
    ];
    let _: [fn(&mut Network, NodeId, NodeId, f64) -> Result<LinkId, NetworkError>; 2] =
        [Network::add_link, Network::add_existing_link];
    let _: (usize, usize, &[Link], f64) =
        (network.node_count(), network.link_count(), network.links(), network.total_cost());
    let _: fn(&Link) -> bool = Link::is_loop;
    let _: fn(Vec<u32>) -> Selection = Selection::new;
    let _: (u32, f64) = (selection.copies(LinkId::new(0)), selection.cost(network));
    let _: Vec<(LinkId, u32)> = selection.iter().collect();
    let _: UnGraph<NodeId, f64> = selection.to_petgraph(network);
    let options: Options = Options::new(Mode::Budget, 2_u32)
        .effort(Effort::Exact)
        .budget(1_f64)
        .partial(true)
        .solver(Solver::Microlp)
        .time_limit(Duration::ZERO)
        .cancel_on(Arc::<AtomicBool>::default());
    let _: Result<(), OptionsError> = options.validate();
}

fn batches(summary: &Summary) {
    let settings: Settings = Settings::default()
        .mode(Mode::Budget)
        .k(2_u32)
        .effort(Effort::Exact)
        .budget(1_f64)
        .partial(true)
        .solver(Solver::Microlp)
        .time_limit(Duration::ZERO)
        .selected_only(true)
        .reading(ReadOptions::default());
    let shard: Option<Shard> = Shard::new(0_u32, 1_u32);
    let batch: Batch = Batch::new("out")
        .input(Path::new("in"))
        .input_list(["a", "b"])
        .settings(settings)
        .settings_by_name(|_: &str| Settings::default())
        .formats(Formats::default())
        .jobs(NonZeroUsize::MIN)
        .shard(shard.unwrap())
        .force(true)
        .html(true)
        .sync(true)
        .cancel_on(Arc::<AtomicBool>::default())
        .observe(|_: Event<'_>| {});
    let _: [Result<Summary, BatchError>; 2] = [batch.run(), batch.report()];
    let _: Result<Vec<Check>, BatchError> = batch.verify();
    let _: (Totals, Vec<Record>) = (summary.totals(), summary.records().collect());
    let _: io::Result<()> = summary.write_json(Vec::new());
    let _: Result<(), BatchError> = summary.save_metrics(Path::new(""));
}

fn files(formats: Formats, design: &mut Design, solution: &Solution, places: &Coordinates) {
    let (path, options, node) = (Path::new(""), &ReadOptions::default(), NodeId::new(0));
    let source: Source = Source::new("a", "b").with_companion(Source::new(path, Vec::new()));
    let _: (&Path, &[u8], Option<&Source>) = (source.path(), source.bytes(), source.companion());
    let formats: Formats = formats.with(Own);
    let _: Vec<&str> = formats.names().collect();
    let _: (bool, Vec<PathBuf>) = (formats.is_design(path, options), formats.companion_paths(path));
    let _: Result<Source, ReadError> = formats.load(path, options);
    let _: Result<Design, ReadError> = formats.read(source.clone(), options);
    let _: Result<Written, ReadError> = formats.read_written(source, options);
    let _: [Result<(), ReadError>; 2] = [options.validate(), design.add_candidates(2, Mode::Ecsm)];
    let _: (&Network, Cow<'_, str>) = (design.network(), design.node_id(node));
    let _: (Option<NodeId>, Option<&str>) = (design.find_node(""), design.label(node));
    let _: (Option<&Coordinates>, &str) = (design.coordinates(), design.cost_source());
    let _: (Result<Option<u32>, ReadError>, &[String]) = (design.k(), design.warnings());
    let _: (bool, ReadOptions) = (design.is_new(LinkId::new(0)), design.settled_options());
    let annotation = Annotation::new(solution, Mode::Ecsm).selected_only(true);
    let _: io::Result<()> = design.annotate(Some(annotation), Vec::new());
    let _: (bool, Option<[f64; 2]>) = (places.is_geographic(), places.get(node));
    let _: Option<f64> = places.distance(node, node);
    let error: ReadError = ReadError::new("cause").remedy(String::new());
    let _: (Option<usize>, bool) = (error.line(), error.is_io());
}

struct Own;

const _: &dyn Format = &Own;

impl Format for Own {
    fn name(&self) -> &str {
        "own"
    }

    fn extensions(&self) -> &[&str] {
        &[]
    }

    fn shared_extensions(&self) -> &[&str] {
        &[]
    }

    fn companion_extension(&self) -> Option<&str> {
        None
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        let _: (&str, &ReadOptions) = (head.text(), head.options());
        let _: Vec<(usize, &str)> = head.lines().collect();
        Confidence::No
    }

    fn read(&self, _: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        let ends: [NodeId; 2] = [draft.node("a", 0_usize)?, draft.declare_node("b", 0_usize)?];
        let named: Option<NodeAttribute> = NodeAttribute::named("lat");
        let () = draft.set_node(ends[0], named.unwrap(), "1", 0_usize);
        let record: usize = draft.link(ends, Direction::Arc, 0_usize)?;
        let attribute: LinkAttribute = draft.attribute("cost");
        let [(), ()] = [draft.set(record, attribute, "1", 0_usize), draft.set_k("2", 0_usize)];
        let ((), _): ((), bool) = (draft.warn("warning"), draft.wants_proposed_link());
        draft.state("kecss_k", "2", 0_usize)
    }

    fn read_companion(&self, input: &Input<'_>, _: &mut Draft<'_>) -> Result<(), ReadError> {
        Err(input.error(0_usize, "cause"))
    }

    fn annotate(
        &self,
        _: &Input<'_>,
        marks: Option<&Marks<'_>>,
        output: &mut Output<'_>,
    ) -> Result<(), ReadError> {
        let marks = marks.unwrap();
        let _: (u32, bool) = (marks.copies(0_usize), marks.keeps(0_u32));
        let _: Vec<NewLink<'_>> = marks.new_links().collect();
        let _: Vec<(&'static str, String)> = marks.values().collect();
        let _: [(); 3] = [output.copy_to(0), output.remove(0..1), output.remove_line(0..1)];
        let _: [(); 3] = [output.start_line(), output.push(""), write!(output, "{}", 1)];
        Ok(())
    }
}

#[test]
fn settings_read_the_released_json() {
    let json = r#"{"mode":"budget","k":3,"effort":"exact","budget":4.5,"partial":true,
        "solver":"microlp","time_limit":1.5,"selected_only":true,
        "reading":{"cost":"km","existing":"all","candidates":"nearest:3","limits":{"bytes":9}}}"#;
    let mut reading = ReadOptions::default();
    reading.cost = Some(Cost::Attribute("km".into()));
    reading.existing = Some(Existing::All);
    reading.candidates = Some(Candidates::Nearest(3));
    reading.limits.bytes = 9;
    let settings = Settings::default().mode(Mode::Budget).k(3).effort(Effort::Exact).budget(4.5);
    let settings = settings.partial(true).solver(Solver::Microlp).selected_only(true);
    let settings = settings.time_limit(Duration::from_millis(1500)).reading(reading);
    assert_eq!(serde_json::from_str::<Settings>(json).unwrap(), settings);
}

#[test]
fn the_default_features_include_clp() {
    let manifest = include_str!("../../../Cargo.toml");
    let default = manifest.lines().find(|line| line.starts_with("default = ")).unwrap();
    assert!(default.contains("\"clp\""));
}
