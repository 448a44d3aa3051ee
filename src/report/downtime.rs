//! From a file's attributes to how often its network is disconnected.

use super::Answer;
use super::record::Record;
use super::text::amount;
use crate::audit::{self, Interval};
use crate::formats::Design;
use crate::network::{LinkId, Selection};
use crate::settings::Availability;

/// Each link's probability of being down, where the file gives one.
pub struct Downtime {
    down: Vec<Option<f64>>,
    /// What a link without one lacks, and the remedy.
    lack: String,
    warning: Option<String>,
}

impl Downtime {
    pub fn of(design: &Design, availability: &Availability) -> Result<Self, String> {
        let links = design.network().link_count();
        let (down, lack, warning) = match availability {
            Availability::Each(up) => (vec![Some(1.0 - up); links], String::new(), None),
            Availability::Attribute(name) => {
                let up = design.link_numbers(name, 0.0..=1.0).map_err(|it| it.to_string())?;
                let up = up.unwrap_or_else(|| vec![None; links]);
                // A line is up if all its pieces are.
                let down = |(link, up): (u32, Option<f64>)| {
                    Some(1.0 - up?.powf(design.share(LinkId::new(link))))
                };
                let down = (0..).zip(up).map(down).collect();
                (
                    down,
                    format!("no value for `{name}`; fill it in, or choose another --availability"),
                    None,
                )
            }
            Availability::PerKm(down) => {
                let (lengths, warning) = kilometres(design)?;
                let along = |km: f64| if km > 0.0 { -(km * (-down).ln_1p()).exp_m1() } else { 0.0 };
                let lack = "no length, which --availability per-km needs; give the links an \
                            attribute `length_km`, or give the nodes `lat` and `lon`";
                (lengths.into_iter().map(|km| km.map(along)).collect(), lack.to_owned(), warning)
            }
        };
        Ok(Self { down, lack, warning })
    }

    /// Checks that each of the file's own links among `links` has a probability.
    pub fn check(
        &self,
        design: &Design,
        links: impl Iterator<Item = LinkId>,
    ) -> Result<(), String> {
        let mut own = links.filter(|&link| !design.is_new(link));
        let Some(lacking) = own.find(|link| self.down[link.index()].is_none()) else {
            return Ok(());
        };
        let link = design.network().links()[lacking.index()];
        let [source, target] = [link.source, link.target].map(|end| design.node_id(end));
        Err(format!("the link {source} – {target} has {}", self.lack))
    }

    /// Adds the probabilities of being disconnected to the record of a design or an audit.
    pub fn assess(&self, answer: &Answer, record: &mut Record) -> Result<(), String> {
        let (design, network) = (&answer.design, answer.design.network());
        let Some(links) = answer.links_in_service() else { return Ok(()) };
        self.check(design, links.iter().map(|(link, _)| link))?;
        record.warnings.extend(self.warning.clone());
        let known = links.iter().map(|(link, _)| self.down[link.index()]);
        let worst = known.flatten().reduce(f64::max);
        if links.iter().any(|(link, _)| self.down[link.index()].is_none()) {
            let worst = worst.ok_or_else(|| format!("the proposed links have {}", self.lack))?;
            record.warnings.push(format!(
                "the proposed links have no availability of their own, so they were given the \
                 lowest one in the design, which is {}",
                crate::network::tidy(1.0 - worst, 12)
            ));
        }
        let down = |link: LinkId| self.down[link.index()].or(worst).unwrap_or(1.0);
        let probability = |links: &Selection| audit::probability_disconnected(network, links, down);
        record.probability_disconnected = Some(probability(links));
        if answer.selection().is_some() && network.links().iter().any(|link| link.existing) {
            record.probability_disconnected_before = Some(probability(&audit::as_built(network)));
        }
        Ok(())
    }
}

/// Each link's length: from an attribute, else from costs that are lengths, else along the great
/// circle. There is a warning where the unit had to be assumed.
fn kilometres(design: &Design) -> Result<(Vec<Option<f64>>, Option<String>), String> {
    let (links, source) = (design.network().links(), design.cost_source().to_lowercase());
    let globe = design.coordinates().filter(|it| it.is_geographic());
    let ids = || (0..links.len() as u32).map(LinkId::new);
    let mut stated: Option<(_, _, Vec<_>)> = None;
    for (name, unit) in Availability::LENGTHS {
        if stated.is_none() {
            let lengths = design.link_numbers(name, 0.0..=f64::MAX).map_err(|it| it.to_string())?;
            let shared = |(id, length): (LinkId, Option<f64>)| Some(length? * design.share(id));
            stated = lengths.map(|lengths| (name, unit, ids().zip(lengths).map(shared).collect()));
        }
    }
    let words: Vec<&str> =
        source.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let unit_of_costs = match words[..] {
        ["km"] | ["length" | "distance" | "dist", "km"] => Some(Some(1.0)),
        ["length" | "distance" | "dist", "m"] => Some(Some(0.001)),
        ["distance"] if globe.is_some() => Some(Some(1.0)),
        ["length" | "distance" | "dist"] => Some(None),
        _ => None,
    };
    let costs = || links.iter().map(|link| Some(link.cost)).collect();
    let stated = stated.or_else(|| Some((&*source, unit_of_costs?, costs())));
    // The routes on a map are better than a length whose unit is not known.
    let has_routes =
        globe.is_some() && ids().all(|id| design.is_new(id) || design.course(id).is_some());
    let stated = stated.filter(|(_, unit, _)| unit.is_some() || !has_routes);
    let warning = stated.as_ref().filter(|(_, unit, _)| unit.is_none()).map(|(name, ..)| {
        format!(
            "--availability per-km assumed that `{name}` is in km; if it is in metres, rename it \
             to `length_m`"
        )
    });
    let length = |id: LinkId| match &stated {
        Some((_, unit, lengths)) if !design.is_new(id) => {
            Some(lengths[id.index()]? * unit.unwrap_or(1.0))
        }
        _ => globe.and(design.length(id)),
    };
    Ok((ids().map(length).collect(), warning))
}

/// The expected minutes a year: one figure where the two ends agree as they are shown.
pub fn minutes(interval: Interval) -> String {
    let shown = |minutes: f64| match minutes {
        0.0 => "0".to_owned(),
        ..0.001 => "<0.001".to_owned(),
        _ => amount(crate::network::tidy(minutes, if minutes < 1000.0 { 3 } else { 4 })),
    };
    let [low, high] = interval.minutes_a_year().map(shown);
    if low == high || high.starts_with('<') { high } else { format!("{low} to {high}") }
}
