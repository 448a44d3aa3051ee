//! From a network that was read to its answer and its record.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crate::formats::Design;
use crate::network::LinkId;
use crate::options::Mode;
use crate::outcome::Outcome;
use crate::report::downtime::Downtime;
use crate::report::record::Record;
use crate::report::{Answer, describe};
use crate::settings::Settings;
use crate::{audit, curve};

/// Why a network has no answer.
pub enum Refusal {
    /// The same input fails in the same way.
    Lasting(String),
    /// Another try may succeed.
    Passing(String),
}

fn lasting(error: impl Display) -> Refusal {
    Refusal::Lasting(error.to_string())
}

fn passing(error: impl Display) -> Refusal {
    Refusal::Passing(error.to_string())
}

/// Solves or audits the network `name`, on which work began at `start`.
pub fn answer(
    name: &str,
    mut design: Design,
    settings: &Settings,
    start: Instant,
    cancel: &Arc<AtomicBool>,
) -> Result<(Answer, Record), Refusal> {
    let k = settings.k_for(&design).map_err(lasting)?;
    let options = || {
        let mut options = settings.options(k).cancel_on(cancel.clone());
        options.request.time_limit = settings.time_left(start.elapsed());
        options
    };
    options().validate().map_err(|error| lasting(format!("the file sets k, and {error}")))?;
    // With each link taken once, a higher connectivity may need more proposed links.
    let needs_more = settings.reading.candidates.is_some() && settings.mode != Mode::Ecsm;
    let mut for_curve = None;
    if let Some(most) = settings.curve.filter(|_| needs_more) {
        let wider = for_curve.insert(design.clone());
        wider.add_candidates(most, Mode::EcssFull).map_err(lasting)?;
    }
    if !settings.audit {
        design.add_candidates(k, settings.mode).map_err(lasting)?;
    }
    let network = design.network();
    let downtime = settings.availability.as_ref().map(|it| Downtime::of(&design, it));
    let downtime = downtime.transpose().map_err(lasting)?;

    let outcome = if settings.audit {
        Outcome::Audited(Box::new(audit::audit(network, &options()).map_err(lasting)?))
    } else {
        // Any link may be chosen, so a gap in the file is reported before the long part.
        let links = (0..network.link_count() as u32).map(LinkId::new);
        downtime.as_ref().map_or(Ok(()), |it| it.check(&design, links)).map_err(lasting)?;
        crate::solve(network, &options()).map_err(passing)?
    };
    let curve = settings.curve.filter(|_| !matches!(outcome, Outcome::TimedOut)).map(|most| {
        let network = for_curve.as_ref().map_or(network, Design::network);
        curve::extend(network, &options(), most, Some(&outcome))
    });
    let (curve, cut_short) = curve.transpose().map_err(passing)?.unzip();

    let answer = Answer::new(design, outcome);
    let mut record = describe::answer(name, settings, k, &answer);
    downtime.map_or(Ok(()), |it| it.assess(&answer, &mut record)).map_err(lasting)?;
    record.curve = curve;
    record.cut_short |= cut_short == Some(true);
    Ok((answer, record))
}
