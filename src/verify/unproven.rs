//! The claims of a solution that no check can confirm. Each is named, so that "no fault" is never
//! taken for a proof of it.

use super::{certificate, promises};
use crate::network::Network;
use crate::options::{Mode, Options};
use crate::outcome::Solution;
use crate::spec::Spec;
use crate::tolerance::{LAST_DIGITS, SAME_COST, SUM_ERROR};

/// A claim that may be true, but has no proof in the result.
#[derive(Debug, Clone)]
pub struct Unproven {
    /// The fields of the result that make the claim.
    pub fields: Vec<&'static str>,
    /// The claim, and why it cannot be checked.
    pub what: String,
}

/// What [`check_solution`](super::check_solution) leaves open about a solution that passes it.
pub fn unproven(network: &Network, options: &Options, solution: &Solution) -> Vec<Unproven> {
    let mut open = Vec::new();
    let mut add = |fields: &[&'static str], what: &str| {
        open.push(Unproven { fields: fields.to_vec(), what: what.to_owned() });
    };
    let certified = |k| {
        let bound = certificate::bound(network, options, k, solution.certificate.as_ref()?);
        bound.ok().map(|(bound, error)| (bound + error).max(0.0))
    };
    let reaches_k =
        promises::reaches_k(&Spec::new(network, options), network.node_count(), solution);

    let proven = certified(solution.k);
    let is_beyond =
        |bound: f64, proven: Option<f64>| bound - proven.unwrap_or(0.0) > tolerance(network, bound);
    let is_lp_beyond = is_beyond(solution.lp_bound, proven);
    let proven = proven.map(|lp| lp.max(on_designs(network, options, solution).unwrap_or(0.0)));
    if is_lp_beyond || is_beyond(solution.lower_bound, proven) {
        let mut fields = vec!["lower_bound", "gap"];
        fields.extend((solution.optimal && reaches_k).then_some("optimal"));
        if is_lp_beyond {
            fields.extend(["lp_bound", "cost_ceiling"]);
        }
        let falls_short =
            solution.certificate.as_ref().is_none_or(|it| !it.inequalities.is_empty());
        fields.extend((proven.is_none() || falls_short).then_some("certificate"));
        let proven = if is_lp_beyond { certified(solution.k) } else { proven };
        let what = proven.map(|proven| beyond(solution.lower_bound, proven));
        add(&fields, what.as_deref().unwrap_or("lp_bound, because there is no certificate"));
    }
    if solution.optimal && !reaches_k {
        add(
            &["optimal"],
            "that the design is optimal although it does not reach k, because a \
                           search leaves no certificate",
        );
    }
    if !promises::has_ratio(network, options) {
        add(
            &["cost_ceiling"],
            "the cost ceiling, because with built links it needs the LP at a higher k",
        );
    }
    if let (Mode::Budget, Some(budget)) = (options.mode, options.budget) {
        if !reaches_k {
            add(
                &["k", "guaranteed_connectivity"],
                "that the LP bound at k is within the budget, because the design does not reach k",
            );
        }
        // The multipliers give a bound at any k.
        let is_largest = u64::from(solution.k) >= solution.input_connectivity
            || certified(solution.k + 1).is_some_and(|bound| bound > budget);
        if !is_largest {
            add(&["k"], "that no larger k is within the budget, because that needs the LP at k+1");
        }
    }
    open
}

/// The better bound of the two sets of multipliers, raised to the next cost that a design can have.
fn on_designs(network: &Network, options: &Options, solution: &Solution) -> Option<f64> {
    let certificate = solution.certificate.as_ref()?;
    let sets = [certificate::bound, certificate::stronger_bound];
    let bounds = sets.iter().filter_map(|of| of(network, options, solution.k, certificate).ok());
    let unit = network.unit();
    let raised = bounds.map(|(bound, error)| {
        let whole = |unit: f64| ((bound - error) * (1.0 - SUM_ERROR) / unit).ceil() * unit;
        unit.map_or(0.0, whole).max(bound + error)
    });
    raised.reduce(f64::max)
}

/// Shows two bounds with as many digits as it takes to tell them apart.
fn beyond(stated: f64, proven: f64) -> String {
    let rounded = |digits| [stated, proven].map(|bound| crate::network::tidy(bound, digits));
    let [stated, proven] = (7..17).map(rounded).find(|[a, b]| a != b).unwrap_or([stated, proven]);
    format!(
        "the part of lower_bound ({stated}) that is above what the certificate proves ({proven})"
    )
}

/// How far a bound may pass its proof through rounding alone. It is less than any two designs can
/// differ by, if all costs are whole multiples of a power of ten such as a cent.
fn tolerance(network: &Network, bound: f64) -> f64 {
    let divides_all = |unit: &f64| {
        let mut counts = network.links().iter().map(|link| link.cost / unit);
        counts.all(|count| (count - count.round()).abs() <= 4.0 * f64::EPSILON * count)
    };
    let (least, most) = (LAST_DIGITS * bound, SAME_COST * bound);
    let coarsest = (2.0 * most).log10().ceil();
    let unit = (0..6).map(|finer| 10_f64.powf(coarsest - f64::from(finer))).find(divides_all);
    unit.map_or(most, |unit| (unit / 2.0).max(least).min(most))
}
