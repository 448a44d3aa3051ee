//! NetworkX's `k_edge_augmentation` as a problem for the solver: the graph's edges are built links,
//! and each offered edge may be bought once.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use kecss_batch::formats::Limits;
use kecss_batch::{Effort, MAX_K, Mode, Network, NetworkError, NodeId, Options, Outcome, solve};

use crate::unweighted;

/// With few offers, NetworkX's heuristics can find the optimum by luck. So up to this many, an answer
/// that is not proven optimal is searched further, for at most this long.
const FEW_OFFERS: usize = 2000;
const SEARCH_TIME: Duration = Duration::from_secs(2);

pub type Ends = (u32, u32);

#[derive(Clone, Copy)]
pub struct Offer {
    pub ends: Ends,
    pub cost: f64,
}

pub enum Refusal {
    Input(String),
    Solver(String),
}

impl From<NetworkError> for Refusal {
    fn from(error: NetworkError) -> Self {
        Self::Input(format!("in `avail`, {error}"))
    }
}

/// The edges to add, each with its ends as they were offered; `None` if k cannot be reached. Without
/// `offers`, every missing edge costs 1.
pub fn augment(
    nodes: u32,
    built: &[Ends],
    offers: Option<Vec<Offer>>,
    k: i64,
    partial: bool,
    cancel: Arc<AtomicBool>,
) -> Result<Option<Vec<Ends>>, Refusal> {
    if k < 1 {
        return Err(Refusal::Input(format!("k must be a positive integer, not {k}")));
    }
    // No graph without parallel edges is better connected than the complete one.
    let is_reachable = k < i64::from(nodes);
    if !is_reachable && !partial {
        return Ok(None);
    }
    let offers = match offers {
        None if is_reachable && k <= 2 => {
            return Ok(Some(unweighted::augment(nodes, built, k == 2)));
        }
        None => all_pairs(nodes)?,
        Some(offers) => offers,
    };
    let offers = new_and_distinct(offers, built);

    let mut network = Network::from_edges(
        nodes as usize,
        offers.iter().map(|it| (it.ends.0, it.ends.1, it.cost)),
    )?;
    for &(source, target) in built {
        network.add_existing_link(NodeId::new(source), NodeId::new(target), 0.0)?;
    }
    let k = k.min(i64::from(nodes)).clamp(1, MAX_K.into()) as u32;
    let options = Options::new(Mode::EcssFull, k).cancel_on(cancel);
    let attempt = |options: &Options| {
        solve(&network, options).map_err(|error| Refusal::Solver(error.to_string()))
    };
    let (options, outcome) = match attempt(&options)? {
        Outcome::Infeasible(_) if partial => {
            let options = options.partial(true);
            (options.clone(), attempt(&options)?)
        }
        outcome => (options, outcome),
    };
    let Outcome::Solved(mut best) = outcome else { return Ok(None) };
    if !best.optimal
        && offers.len() <= FEW_OFFERS
        && let Outcome::Solved(exact) =
            attempt(&options.effort(Effort::Exact).time_limit(SEARCH_TIME))?
        && exact.cost < best.cost
    {
        best = exact;
    }
    let bought = best.selection.iter().filter_map(|(link, _)| offers.get(link.index()));
    Ok(Some(bought.map(|offer| offer.ends).collect()))
}

fn all_pairs(nodes: u32) -> Result<Vec<Offer>, Refusal> {
    let (pairs, most) = (u64::from(nodes).pow(2) / 2, Limits::default().links as u64);
    if pairs > most {
        let cause = format!(
            "{nodes} nodes have more than {most} possible pairs; list the available ones in \
             `avail`"
        );
        return Err(Refusal::Input(cause));
    }
    let ends =
        (0..nodes).flat_map(|source| (source + 1..nodes).map(move |target| (source, target)));
    Ok(ends.map(|ends| Offer { ends, cost: 1.0 }).collect())
}

/// A graph holds no edge twice, so only the cheapest offer of each missing edge can protect it.
fn new_and_distinct(mut offers: Vec<Offer>, built: &[Ends]) -> Vec<Offer> {
    let pair = |(source, target): Ends| (source.min(target), source.max(target));
    let built: HashSet<Ends> = built.iter().copied().map(pair).collect();
    offers.retain(|offer| offer.ends.0 != offer.ends.1 && !built.contains(&pair(offer.ends)));
    offers.sort_by(|a, b| pair(a.ends).cmp(&pair(b.ends)).then(a.cost.total_cmp(&b.cost)));
    offers.dedup_by_key(|offer| pair(offer.ends));
    offers
}
