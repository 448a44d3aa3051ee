//! The price of each connectivity from 1 up.

use std::time::Instant;

use crate::network::{Network, tidy};
use crate::options::{Effort, MAX_CURVE, Mode, Options};
use crate::outcome::{CurvePoint, Outcome, Status};
use crate::solve::{SolveError, solve};
use crate::spec::Failures;
use crate::tolerance::LAST_DIGITS;

/// Prices every connectivity from 1 to `most`, or to [`MAX_CURVE`] if that is lower.
///
/// Each point is what [`solve`](crate::solve()) finds at that k, or better. The modes that may fall
/// short of k are priced as [`Mode::EcssFull`]. A time limit is for the whole curve.
///
/// ```
/// use kecss_batch::{Mode, Network, Options, curve};
///
/// let network = Network::from_edges(3, [(0, 1, 1.0), (1, 2, 2.0), (2, 0, 2.0)])?;
/// let points = curve(&network, &Options::new(Mode::EcssFull, 2), 3)?;
/// let costs: Vec<_> = points.iter().map(|point| point.cost).collect();
/// assert_eq!(costs, [Some(3.0), Some(5.0), None]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn curve(
    network: &Network,
    options: &Options,
    most: u32,
) -> Result<Vec<CurvePoint>, SolveError> {
    Ok(extend(network, options, most, None)?.0)
}

/// The options with which a curve prices connectivity `k`.
pub(crate) fn options_at(options: &Options, k: u32) -> Options {
    let mut at_k = Options { k, ..options.clone() };
    if options.mode != Mode::Ecsm {
        (at_k.request.mode, at_k.request.budget) = (Mode::EcssFull, None);
    }
    at_k
}

/// The curve around the outcome that is `known` for `options`, and whether the time limit cut in.
/// That outcome may be for fewer proposed links, so its bound counts for no other point.
pub(crate) fn extend(
    network: &Network,
    options: &Options,
    most: u32,
    known: Option<&Outcome>,
) -> Result<(Vec<CurvePoint>, bool), SolveError> {
    let known = known.filter(|_| options_at(options, 1).mode == options.mode);
    let improves = options.effort != Effort::Paper;
    // Then the LP grows in proportion to k, and two designs add up to one for the sum of their k.
    let scales = options.mode == Mode::Ecsm
        && options.failures == Failures::LINKS
        && !network.has_requirements()
        && !network.links().iter().any(|link| link.existing);
    let (began, mut cut_short) = (Instant::now(), false);
    let (mut points, mut lp_per_unit, mut bound) = (Vec::<CurvePoint>::new(), 0.0, 0.0);
    for k in 1..=most.min(MAX_CURVE) {
        let sums =
            points.iter().zip(points.iter().rev()).filter_map(|(a, b)| Some(a.cost? + b.cost?));
        let sum = sums.reduce(f64::min).filter(|_| scales && improves).map(|sum| tidy(sum, 15));
        let own = known.filter(|_| k == options.k);
        let mut at_k = options_at(options, k);
        at_k.request.time_limit = options.time_limit.map(|it| it.saturating_sub(began.elapsed()));
        let solved;
        let outcome = match (own, points.last()) {
            (Some(outcome), _) => outcome,
            (_, Some(&last)) if last.status == Status::Infeasible => {
                points.push(CurvePoint { k, ..last });
                continue;
            }
            _ if sum.is_some_and(|sum| sum <= lp_per_unit * f64::from(k) * (1.0 + LAST_DIGITS)) => {
                points.push(CurvePoint { k, status: Status::Solved, cost: sum, lower_bound: sum });
                continue;
            }
            _ => {
                solved = solve(network, &at_k)?;
                &solved
            }
        };
        let mut point = CurvePoint::of(k, outcome);
        if let Outcome::Solved(solution) = outcome {
            lp_per_unit = solution.lp_bound / f64::from(k);
            cut_short |= solution.cut_short;
            if own.is_none() {
                // A bound holds for every higher k too.
                bound = solution.lower_bound.max(bound);
                let cost = sum.map_or(solution.cost, |sum| sum.min(solution.cost));
                point.cost = Some(cost);
                point.lower_bound = Some(bound.min(cost));
            }
        }
        cut_short |= point.status == Status::Timeout;
        points.push(point);
    }
    // A design serves every lower k too.
    let mut above = f64::INFINITY;
    for point in points.iter_mut().rev().filter(|_| improves) {
        let is_own = known.is_some() && point.k == options.k;
        if let Some(cost) = &mut point.cost {
            above = above.min(*cost);
            *cost = if is_own { *cost } else { above };
            point.lower_bound = point.lower_bound.map(|bound| bound.min(*cost));
        }
    }
    Ok((points, cut_short))
}
