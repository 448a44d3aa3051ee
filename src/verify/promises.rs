//! What each mode promises, worked out afresh from the table of modes.

use std::collections::HashSet;

use super::{Fault, Faults, certificate, measure, survival};
use crate::cuts::{self, Partition};
use crate::network::{Link, LinkId, Network};
use crate::options::{Effort, Mode, Options};
use crate::outcome::Solution;
use crate::spec::{Failures, Spec};
use crate::tolerance::{ABOVE_CEILING, ABOVE_CERTIFICATE, LP_FIGURE};

/// Checks a solution whose connectivities and cost are known to be stated correctly.
pub fn check_promises(network: &Network, options: &Options, solution: &Solution) -> Vec<Fault> {
    let mut faults = Faults::default();
    check_figures(&mut faults, network, network.node_count(), options, solution);
    let spec = Spec::new(network, options);
    if !spec.is_plain() {
        match spec.compile() {
            Ok(compiled) => {
                survival::check_design(&mut faults, &spec, &compiled, &solution.selection)
            }
            Err(_) => faults
                .require(false, "the result's options state a requirement that is not supported"),
        }
    } else if options.partial {
        check_every_pair(&mut faults, network, options, solution, wanted(options, solution.k));
    }
    check_certificate(&mut faults, network, options, solution);
    faults.0
}

/// The checks that need only the selected links of `network`, and the true number of `nodes`.
pub(super) fn check_figures(
    faults: &mut Faults,
    network: &Network,
    nodes: usize,
    options: &Options,
    solution: &Solution,
) {
    check_copies(faults, network, options, solution);
    let spec = Spec::new(network, options);
    if spec.is_plain() {
        check_k(faults, nodes, options, solution);
        check_guarantee(faults, nodes, options, solution);
        check_ceiling(faults, network, options, solution);
    } else {
        check_requirement_figures(faults, &spec, options, solution);
    }
    check_bounds(faults, reaches_k(&spec, nodes, solution), solution);
}

/// With requirements or failures, a ceiling is twice `lp_bound`, and only where only links fail.
fn check_requirement_figures(
    faults: &mut Faults,
    spec: &Spec,
    options: &Options,
    solution: &Solution,
) {
    let is_covered = matches!(options.mode, Mode::Ecsm | Mode::EcssFull);
    faults.require(
        is_covered,
        "the result has requirements or failures, but its mode does not support them",
    );
    faults.count("k", solution.k.into(), options.k.into());
    let allowed =
        solution.input_connectivity.saturating_mul(if spec.multiplies { u64::MAX } else { 1 });
    let promised = u64::from(spec.least_need()).min(allowed);
    faults.count("guaranteed_connectivity", solution.guaranteed_connectivity, promised);
    faults.at_most(
        ("guaranteed_connectivity", promised as f64),
        ("connectivity", solution.connectivity as f64),
        0.0,
    );
    faults.require(
        solution.weak_spots.is_empty(),
        "the result lists weak spots, which it must not do with requirements or failures",
    );
    let ceiling = ("cost_ceiling", solution.cost_ceiling);
    if ceiling.1 != f64::INFINITY {
        faults.require(
            spec.failures == Failures::LINKS,
            "the result states a cost ceiling, but there is none when nodes or groups fail",
        );
        faults.amount(ceiling.0, ceiling.1, 2.0 * solution.lp_bound, LP_FIGURE);
        faults.at_most(("cost", solution.cost), ceiling, ABOVE_CEILING);
    }
}

/// Where no design reaches k, multipliers can "prove" any bound at all.
fn check_k(faults: &mut Faults, nodes: usize, options: &Options, solution: &Solution) {
    let needed = match options.mode {
        Mode::Budget => solution.k.max(1),
        Mode::Ecsm => 1,
        _ => solution.k,
    };
    let is_feasible = options.partial || nodes < 2 || solution.input_connectivity >= needed.into();
    faults.require(is_feasible, "the status is solved, but no design for this network reaches k");
    if options.mode != Mode::Budget {
        faults.count("k", solution.k.into(), options.k.into());
    } else if nodes < 2 {
        faults.count("k", solution.k.into(), 0);
    }
}

fn check_copies(faults: &mut Faults, network: &Network, options: &Options, solution: &Solution) {
    for (link, ends) in network.links().iter().enumerate() {
        let copies = solution.selection.copies(LinkId(link as u32));
        let rule = match copies {
            1.. if ends.is_loop() => "a link from a node to itself must not be selected",
            0 if ends.existing && !ends.is_loop() => "a built link must be kept",
            2.. if options.mode != Mode::Ecsm => "this mode uses each link at most once",
            _ => continue,
        };
        return faults.0.push(Fault::Copies { link, copies, rule });
    }
}

/// The connectivity that the mode promises at `k`, where the network allows it.
fn wanted(options: &Options, k: u32) -> u32 {
    match options.mode {
        Mode::Ecss | Mode::Budget => k.saturating_sub(2 + k % 2),
        Mode::EcssNear => k.saturating_sub(1),
        Mode::Ecsm if options.effort == Effort::Paper => k.saturating_add(k % 2),
        Mode::Ecsm | Mode::EcssFull => k,
    }
}

fn check_guarantee(faults: &mut Faults, nodes: usize, options: &Options, solution: &Solution) {
    let promised = match options.mode {
        _ if nodes < 2 => 0,
        Mode::Ecsm if options.partial && solution.input_connectivity == 0 => 0,
        Mode::EcssFull if options.partial => solution.input_connectivity.min(solution.k.into()),
        _ => wanted(options, solution.k).into(),
    };
    faults.count("guaranteed_connectivity", solution.guaranteed_connectivity, promised);
    let reached = ("connectivity", solution.connectivity as f64);
    faults.at_most(("guaranteed_connectivity", promised as f64), reached, 0.0);
    let may_have_spots = options.partial || solution.weak_spots.is_empty();
    faults.require(
        may_have_spots,
        "the result lists weak spots, but partial protection was not asked for",
    );
}

/// A cut below `wanted` must hold all that it can. So wherever a link could have more copies, its
/// ends must already be that well connected.
fn check_every_pair(
    faults: &mut Faults,
    network: &Network,
    options: &Options,
    solution: &Solution,
    wanted: u32,
) {
    let nodes = network.node_count();
    let graph = measure::selection_graph(network, &solution.selection);
    let classes = cuts::classes(nodes, graph, wanted.into());
    let capacity = |link: &Link| certificate::capacity(link, options.mode, wanted);
    let may_be_apart = network.unlisted().is_none() || classes.count == 1;
    let protected = may_be_apart
        && (0..).map(LinkId).zip(network.links()).all(|(id, link)| {
            classes.of(link.source.0) == classes.of(link.target.0)
                || f64::from(solution.selection.copies(id)) >= capacity(link)
        });
    faults.require(protected, "a pair of nodes is less protected than the network allows");

    let spots = &solution.weak_spots;
    let before = faults.0.len();
    faults.cuts(
        "the number of links at a weak spot",
        network,
        measure::network_graph(network),
        spots,
    );
    let enough = if options.mode == Mode::Ecsm { 1 } else { wanted };
    faults.require(
        spots.iter().all(|cut| cut.links < enough.into()),
        "a listed weak spot has enough links to reach k",
    );
    let distinct: HashSet<_> = spots.iter().map(|cut| &cut.nodes).collect();
    faults.require(distinct.len() == spots.len(), "a weak spot is listed twice");
    if faults.0.len() == before && protected {
        let pieces =
            Partition::by_sides(nodes, spots.iter().map(|cut| cut.nodes.iter().map(|n| n.0)));
        faults.require(pieces.count == classes.count, "a weak spot is missing from the list");
    }
}

fn check_ceiling(faults: &mut Faults, network: &Network, options: &Options, solution: &Solution) {
    let k = f64::from(solution.k);
    let ceiling = ("cost_ceiling", solution.cost_ceiling);
    faults.at_most(("cost", solution.cost), ceiling, ABOVE_CEILING);
    let ratio = match options.mode {
        Mode::Budget => {
            faults.at_most(("lp_bound", solution.lp_bound), ceiling, LP_FIGURE);
            return faults.amount(ceiling.0, ceiling.1, options.budget.unwrap_or(f64::NAN), 0.0);
        }
        _ if !has_ratio(network, options) => return,
        Mode::Ecsm => 1.0 + (2.0 + k % 2.0) / k,
        Mode::Ecss => 1.0 - k % 2.0 / k,
        Mode::EcssNear => 1.5,
        Mode::EcssFull => 2.0,
    };
    faults.amount(ceiling.0, ceiling.1, ratio * solution.lp_bound, LP_FIGURE);
}

/// Whether the ceiling follows from `lp_bound` or the budget. With built links, the LP at k+p of
/// mode `ecsm` is no multiple of the LP at k, and has no certificate.
pub(super) fn has_ratio(network: &Network, options: &Options) -> bool {
    let is_plain = Spec::new(network, options).is_plain();
    options.mode != Mode::Ecsm || !is_plain || !network.links().iter().any(|link| link.existing)
}

/// Whether the design is one of those that the bounds are about.
pub(super) fn reaches_k(spec: &Spec, nodes: usize, solution: &Solution) -> bool {
    spec.partial || !spec.is_plain() || solution.connectivity >= solution.k.into() || nodes < 2
}

fn check_bounds(faults: &mut Faults, reaches_k: bool, solution: &Solution) {
    let (cost, lower_bound) = (("cost", solution.cost), ("lower_bound", solution.lower_bound));
    faults.require(solution.lp_bound >= 0.0, "lp_bound is negative");
    faults.at_most(("lp_bound", solution.lp_bound), lower_bound, 0.0);
    if reaches_k {
        faults.at_most(lower_bound, cost, 0.0);
        if solution.optimal {
            faults.at_most(("the optimal cost", cost.1), lower_bound, 0.0);
        }
    }
}

fn check_certificate(
    faults: &mut Faults,
    network: &Network,
    options: &Options,
    solution: &Solution,
) {
    const FIGURE: &str = "lp_bound, compared with its certificate,";
    let Some(certificate) = &solution.certificate else { return };
    if let Err(flaw) = certificate::stronger_bound(network, options, solution.k, certificate) {
        faults.require(false, flaw);
    }
    let lp_bound = solution.lp_bound;
    match certificate::bound(network, options, solution.k, certificate) {
        Err(flaw) => faults.require(false, flaw),
        // No design costs less than nothing.
        Ok((bound, _)) if lp_bound == 0.0 && bound <= 0.0 => {}
        // The solver takes its own allowance for rounding off a bound that it works out from prices.
        Ok((bound, error)) if (bound - 3.0 * error..=bound).contains(&lp_bound) => {}
        Ok((bound, error)) => {
            let proven = (bound - error).max(0.0);
            let is_above = lp_bound > (bound + error) * (1.0 + ABOVE_CERTIFICATE);
            faults.amount(FIGURE, lp_bound, proven, if is_above { 0.0 } else { LP_FIGURE });
        }
    }
}
