//! From a network that was read to its answer and its record.

use std::time::{Duration, Instant};

use super::error::{JobError, lasting, passing};
use super::{Batch, Event};
use crate::formats::Design;
use crate::meter::Listener;
use crate::network::{LinkId, Selection};
use crate::options::{Effort, Mode, Options};
use crate::outcome::Outcome;
use crate::report::downtime::Downtime;
use crate::report::record::Record;
use crate::report::{Answer, describe};
use crate::settings::Settings;
use crate::spelling::spelled;
use crate::{SolveError, audit, curve, verify};

/// A solve tells its progress after this time, and from its start if it has this many links or
/// searches for a proof.
const A_WHILE: Duration = Duration::from_secs(2);
const MANY_LINKS: u64 = 2000;

/// Solves or audits the network `name`, on which work began at `start`.
pub(super) fn answer(
    name: &str,
    mut design: Design,
    settings: &Settings,
    start: Instant,
    batch: &Batch,
) -> Result<(Answer, Record), JobError> {
    let k = settings.k_for(&design).map_err(lasting)?;
    let options = || {
        let mut options = settings.options(k).cancel_on(batch.cancel.clone()).use_idle_threads();
        options.request.time_limit = settings.time_left(start.elapsed());
        options
    };
    options()
        .validate()
        .map_err(|error| lasting(format!("the file sets its own k, but {error}")))?;
    // With each link taken once, a higher connectivity may need more proposed links.
    let needs_more = settings.reading.candidates.is_some() && settings.mode != Mode::Ecsm;
    let mut for_curve = None;
    if let Some(most) = settings.curve.filter(|_| needs_more) {
        let wider = for_curve.insert(design.clone());
        wider.add_candidates_for(&settings.options(most)).map_err(lasting)?;
    }
    if !settings.audit {
        design.add_candidates_for(&options()).map_err(lasting)?;
    }
    let network = design.network();
    let downtime_of = |design: &Design| {
        settings
            .availability
            .as_ref()
            .map(|it| Downtime::of(design, it))
            .transpose()
            .map_err(lasting)
    };
    let mut downtime = downtime_of(&design)?;

    let mut outcome = if settings.audit {
        Outcome::Audited(Box::new(audit::audit(network, &options()).map_err(lasting)?))
    } else {
        // Any link may be chosen, so a gap in the file is reported before the long part.
        let links = (0..network.link_count() as u32).map(LinkId::new);
        downtime.as_ref().map_or(Ok(()), |it| it.check(&design, links)).map_err(lasting)?;
        let is_long = network.count_all() >= MANY_LINKS || settings.effort == Effort::Exact;
        let (observer, name, mut options) = (batch.observer.clone(), name.to_owned(), options());
        options.listener = Some(Listener::new(move |progress| {
            if is_long || start.elapsed() > A_WHILE {
                observer(Event::Progress(&name, progress));
            }
        }));
        crate::solve(network, &options).map_err(|error| match error {
            SolveError::Spec(_) => lasting(error),
            _ => passing(error),
        })?
    };
    let curve = settings.curve.filter(|_| !matches!(outcome, Outcome::TimedOut)).map(|most| {
        let network = for_curve.as_ref().map_or(network, Design::network);
        curve::extend(network, &options(), most, Some(&outcome))
    });
    let (curve, cut_short) = curve.transpose().map_err(passing)?.unzip();

    if let (Outcome::Solved(solution), Some(_)) = (&mut outcome, network.unlisted()) {
        design.list_links_of(solution, !settings.selected_only);
        downtime = downtime_of(&design)?;
    }
    let answer = Answer::new(design, outcome);
    let mut record = describe::answer(name, settings, k, &answer);
    downtime.map_or(Ok(()), |it| it.assess(&answer, &mut record)).map_err(lasting)?;
    if matches!(answer.outcome, Outcome::Infeasible(_))
        && is_feasible_unmerged(&answer.design, &options())
    {
        let hint = "; the network is infeasible only because each pair of opposite arcs was read \
                    as one link: if they are separate cables, give --reciprocal keep";
        record.message.iter_mut().for_each(|message| *message += &spelled(hint));
    }
    record.curve = curve;
    record.cut_short |= cut_short == Some(true);
    Ok((answer, record))
}

/// Whether there would be a design if each of the file's records were a link of its own.
fn is_feasible_unmerged(design: &Design, options: &Options) -> bool {
    let network = design.network();
    let mut copies = vec![0; network.link_count()];
    let links = (0..design.content.links.len()).filter_map(|record| design.link_of(record));
    links.for_each(|link| copies[link.index()] += 1);
    // More copies do not help a mode that may buy them anyway, and the two halves of a matrix
    // are never two cables.
    if options.mode == Mode::Ecsm
        || design.content.is_matrix
        || copies.iter().all(|&records| records < 2)
    {
        return false;
    }
    let everything = Selection::new(copies.into_iter().map(|records| records.max(1)).collect());
    let mut options = options.clone();
    options.k = if options.mode == Mode::Budget { 1 } else { options.k };
    verify::breaches(network, &options, &everything).is_ok_and(|found| found.is_empty())
}
