//! The rule of `refine` and `exact`: the highest connectivity up to k that fits the ceiling, then
//! the lowest cost.

use super::cutoff::Cutoff;
use super::heuristics;
use super::level::Level;
use super::paper::{self, Published};
use crate::lp::Context;
use crate::meter::Halt;
use crate::outcome::PricedInequality;

/// The warning for a search that [`Halt::Numerical`] ended.
pub const TROUBLED: &str = "numerical trouble ended the search for a better design";

/// The best design under the rule.
pub struct Improved {
    /// The copies added to each edge.
    pub added: Vec<u32>,
    /// No k-connected design costs less.
    pub bound: f64,
    /// Whether the design is proven best under the rule.
    pub optimal: bool,
    /// Whether numerical trouble ended the search early.
    pub troubled: bool,
    /// Inequalities whose prices prove more than the Cut-LP.
    pub inequalities: Vec<PricedInequality>,
}

/// Improves on the published design, which has connectivity `reached` and fits `ceiling`. A design
/// with a link that is no edge of the problem costs at least `unlisted`.
///
/// Whatever goes wrong, the answer is no worse under the rule than the published design.
pub fn improve(
    published: &Published,
    reached: u32,
    ceiling: f64,
    unlisted: f64,
    prove: bool,
    context: Context,
) -> Improved {
    let Published { problem, relaxation, run, .. } = published;
    // The published design fits its ceiling by the theorem, whatever the LP's last digits say.
    let ceiling = ceiling.max(problem.cost(&run.added));
    let mut levels = vec![Level::new(problem.clone(), relaxation.clone(), ceiling, context)];
    let mut ending = descend(&mut levels, reached, &run.added);
    let inequalities =
        if ending.is_ok() { super::proof::inequalities(&levels[0], prove) } else { Vec::new() };
    if prove && ending.is_ok() {
        for level in &mut levels {
            ending = ending.and(heuristics::prove(level));
            if level.design().is_some() {
                break;
            }
        }
    }
    // What is proven so far holds for the listed links. A spanning tree has the best of all.
    for level in levels.iter_mut().filter(|it| it.problem.k > 1 && unlisted.is_finite()) {
        level.bound = level.bound.min(if level.problem.k == problem.k { unlisted } else { 0.0 });
    }
    let top = levels.iter().position(|level| level.design().is_some());
    let design = top.and_then(|top| levels[top].design());
    Improved {
        added: design.map_or(&run.added, |design| &design.added).clone(),
        bound: levels[0].bound,
        optimal: top.is_some_and(|top| levels[..=top].iter().all(Level::is_settled)),
        inequalities,
        troubled: matches!(ending, Err(Halt::Numerical(_))),
    }
}

/// Refines one level after another, from k down, until one has a design within the ceiling.
fn descend(levels: &mut Vec<Level>, reached: u32, published: &[u32]) -> Result<(), Halt> {
    while let Some(level) = levels.last_mut() {
        let ending = heuristics::refine(level);
        if level.problem.k <= reached {
            level.offer(published.to_vec());
        }
        ending?;
        if level.design().is_some() || level.problem.k <= reached {
            break;
        }
        let next = level.below()?;
        levels.push(next);
    }
    Ok(())
}

/// With existing links the LP at k+p can be above twice the LP at k, which Jain's rounding
/// promises. Gives whether `improved` is now within that.
pub fn meet_jains_bound(published: &Published, improved: &mut Improved, context: Context) -> bool {
    let Published { problem, relaxation, .. } = published;
    let bound = Cutoff::at_most(problem, 2.0 * relaxation.value);
    if !bound.admits(problem.cost(&improved.added))
        && let Ok(mut run) = paper::jain(problem, relaxation, context)
    {
        super::prune::prune(problem, &mut run.added, context.meter);
        improved.added = run.added;
    }
    bound.admits(problem.cost(&improved.added))
}
