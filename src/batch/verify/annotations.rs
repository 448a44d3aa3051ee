//! What an annotated file says beside its marks.

use super::Check;
use super::fields::is_close;
use crate::batch::stored::{Stored, load};
use crate::formats::{Annotation, Formats, Source, Stated};
use crate::network::LinkId;
use crate::outcome::Outcome;
use crate::report::Answer;

impl Check {
    /// Annotating the file again with the result's answer must change nothing. Another version may
    /// lay its annotations out differently, and they must then at least state the same values.
    pub(super) fn annotations(
        &mut self,
        stored: &Stored,
        formats: &Formats,
        answer: &Answer,
        stated: &Stated,
    ) -> Result<(), String> {
        let (settings, path) = (&stored.provenance.settings, &stored.outputs.annotated);
        self.prices(stored, answer);
        let Outcome::Solved(solution) = &answer.outcome else {
            let is_bare = *stated == Stated::default();
            self.require(
                is_bare,
                "the result has no design, but the annotated file has the annotations of one",
            );
            return Ok(());
        };
        let annotation = Annotation::new(solution, settings.mode);
        let mut again = Vec::new();
        let written = answer
            .design
            .annotate(Some(annotation.selected_only(settings.selected_only)), &mut again);
        written.map_err(|error| error.to_string())?;
        if again == load(path)?.bytes() {
            return Ok(());
        }

        let expected = stored.read_as_annotated(formats, Source::new(path, again))?.stated;
        let agreements = [
            ("connectivity", stated.connectivity == expected.connectivity),
            ("cost", stated.cost == expected.cost),
            ("lower_bound", stated.lower_bound == expected.lower_bound),
            ("mode", stated.mode == expected.mode),
            ("k", stated.k == expected.k),
        ];
        for (field, agrees) in agreements {
            let fault = format!(
                "the file's kecss_{field} is missing, or differs from the result's {field}"
            );
            self.require(agrees, &fault);
        }
        self.leave(
            &["annotations"],
            "the layout of the annotations, because this version writes them differently",
        );
        Ok(())
    }

    /// A proposed link must have been asked for, and cost its distance times the rate.
    fn prices(&mut self, stored: &Stored, answer: &Answer) {
        let (design, reading) = (&answer.design, &stored.provenance.settings.reading);
        let links = (0..).map(LinkId::new).zip(design.network().links());
        let mut proposed = links.filter(|&(id, _)| design.is_new(id)).map(|(_, link)| link);
        let mispriced = proposed.find(|link| {
            let distance =
                design.coordinates().and_then(|it| it.distance(link.source, link.target));
            let price = distance.map(|distance| distance * reading.rate.unwrap_or(1.0));
            reading.candidates.is_none() || !price.is_some_and(|price| is_close(link.cost, price))
        });
        if let Some(link) = mispriced {
            let name = answer.link_name(link);
            self.faults.push(format!(
                "the file has the proposed link {name}, but the options do not propose it at its \
                 kecss_price"
            ));
        }
    }
}
