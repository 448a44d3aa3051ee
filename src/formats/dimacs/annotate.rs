//! Annotates DIMACS and STP with comments after the last edge line.

use std::ops::Range;

use super::scan::{self, Line, Words};
use crate::formats::core::bytes::text;
use crate::formats::core::read::number::{self, Shortest};
use crate::formats::core::write::pass::{Fate, Pass};
use crate::formats::{Input, Marks, Output};

enum Edit {
    RemoveLines,
    /// The header's count of `e` lines, or of STP's `A` lines.
    Count {
        arcs: bool,
    },
    Marks,
}

/// What one pass over the input finds.
#[derive(Default)]
struct Survey<'a> {
    stp: bool,
    edits: Vec<(Range<usize>, Edit)>,
    /// The number of edge lines in the input.
    found: usize,
    /// The edge lines that stay, by `usize::from(arc)`.
    kept: [usize; 2],
    /// The header's counts, by `usize::from(arcs)` of their edits.
    announced: [Option<usize>; 2],
    /// The number in the output, the ends and the copies of each selected edge line.
    selected: Vec<(usize, [&'a str; 2], u32)>,
    /// Whether a new edge line starts with `a`.
    arcs: bool,
    /// Whether a new link takes a line for each direction.
    directed: bool,
    flow_costs: bool,
    unweighted: bool,
    /// Whether a line that is left out, and one that stays, shows that there is a node 0.
    zero_dropped: bool,
    zero_kept: bool,
}

pub(super) fn annotate(input: &Input<'_>, marks: Option<&Marks<'_>>, output: &mut Output<'_>) {
    let text = input.text();
    let mut survey = Survey::of(text, marks);
    let added = marks.map_or(0, |marks| marks.proposals(survey.directed).count());
    let counts = survey.recount(added, marks.is_some_and(|marks| !marks.keeps(0)));
    for (span, edit) in std::mem::take(&mut survey.edits) {
        match (edit, marks) {
            (Edit::RemoveLines, _) => output.remove_line(span),
            (Edit::Count { arcs }, _) => {
                let new = counts[usize::from(arcs)];
                if Some(new) != survey.announced[usize::from(arcs)] {
                    output.remove(span);
                    write!(output, "{new}");
                }
            }
            (Edit::Marks, Some(marks)) => {
                output.copy_to(span.start);
                survey.write_marks(marks, output);
            }
            (Edit::Marks, None) => {}
        }
    }
}

impl<'a> Survey<'a> {
    fn of(text: &'a str, marks: Option<&Marks<'_>>) -> Self {
        let mut survey = Self { stp: scan::is_stp(text), ..Self::default() };
        let (mut pass, mut end, mut is_cut) = (Pass::new(marks), text.len(), false);
        let selected_only = marks.is_some_and(|marks| !marks.keeps(0));
        let has_zero = |words: Words<'_>| {
            selected_only && words.take(2).any(|end| number::whole(end) == Some(0))
        };
        for (span, line) in scan::scan(text, survey.stp) {
            match line {
                Line::Edge { arc, mut words, price, .. } => {
                    survey.found += 1;
                    if pass.records == 0 && price.is_none() {
                        survey.unweighted = words.count() == 2;
                        survey.arcs = if survey.stp { survey.arcs } else { arc };
                    }
                    let Fate::Kept(copies) = pass.record(price.is_some()) else {
                        survey.zero_dropped |= price.is_none() && has_zero(words);
                        survey.remove(text, span);
                        continue;
                    };
                    survey.zero_kept |= has_zero(words);
                    survey.kept[usize::from(arc)] += 1;
                    if let Some(copies @ 1..) = copies {
                        let ends = [(); 2].map(|()| words.next().unwrap_or_default());
                        survey.selected.push((survey.kept.iter().sum(), ends, copies));
                    }
                }
                Line::Problem(mut words) => {
                    let kind = words.next().unwrap_or_default();
                    is_cut = kind.eq_ignore_ascii_case("cut");
                    survey.flow_costs = kind.eq_ignore_ascii_case("min");
                    survey.arcs = text::is_one_of(kind, &["sp", "min", "max", "cut"]);
                    words.next();
                    survey.count(text, words, false);
                }
                Line::Count { arcs, words } => {
                    survey.arcs = arcs;
                    survey.count(text, words, arcs);
                }
                Line::Annotation(_) => survey.remove(text, span),
                Line::FromZero => survey.zero_kept = true,
                Line::End => end = span.start,
                _ => {}
            }
        }
        survey.directed = survey.arcs && !is_cut || marks.is_some_and(Marks::lists_directions);
        let end = text::before_terminator(text, end);
        let place = survey.edits.partition_point(|(span, _)| span.start < end);
        survey.edits.insert(place, (end..end, Edit::Marks));
        survey
    }

    fn count(&mut self, text: &str, mut words: Words<'_>, arcs: bool) {
        if let Some(span) = words.next_span() {
            self.announced[usize::from(arcs)] = text[span.clone()].parse().ok();
            self.edits.push((span, Edit::Count { arcs }));
        }
    }

    fn remove(&mut self, text: &str, line: Range<usize>) {
        match self.edits.last_mut() {
            Some((above, Edit::RemoveLines))
                if text::after_terminator(text, above.end) == line.start =>
            {
                above.end = line.end;
            }
            _ => self.edits.push((line, Edit::RemoveLines)),
        }
    }

    /// The header's new counts. Their sum keeps its relation to the number of lines, so that taking
    /// the proposed links out again restores it.
    fn recount(&self, added: usize, selected_only: bool) -> [usize; 2] {
        let old: usize = self.announced.iter().flatten().sum();
        let lines = self.kept.iter().sum::<usize>() + added;
        let total = match selected_only {
            true => lines,
            false if self.found > 0 && old == 2 * self.found => 2 * lines,
            false => (old + lines).saturating_sub(self.found),
        };
        // Of STP's two counts, that of the kind of the new lines takes the rest.
        let other = usize::from(!(self.stp && self.arcs));
        let share = |old: usize| if selected_only { self.kept[other] } else { old.min(total) };
        let share = self.announced[other].map_or(0, share);
        let mut counts = [total - share; 2];
        counts[other] = share;
        counts
    }

    fn write_marks(&self, marks: &Marks<'_>, output: &mut Output<'_>) {
        let comment = if self.stp { "# kecss" } else { "c kecss" };
        let letter = [["e", "a"], ["E", "A"]][usize::from(self.stp)][usize::from(self.arcs)];
        if self.zero_dropped && !self.zero_kept {
            output.start_line();
            write!(output, "{} {}", &comment[..1], scan::FROM_ZERO.join(" "));
        }
        let first = self.kept.iter().sum::<usize>() + 1;
        for (line, link) in (first..).zip(marks.proposals(self.directed)) {
            let (u, v, price) = (link.source, link.target, Shortest(link.price));
            output.start_line();
            write!(output, "{comment} new {line} {u} {v} {price}");
            output.start_line();
            write!(output, "{letter} {u} {v}");
            if self.flow_costs && self.arcs {
                write!(output, " 0 0 {price}");
            } else if !self.unweighted {
                write!(output, " {price}");
            }
        }
        marks.write_notes(comment, output);
        let mut select = |line: usize, [u, v]: [&str; 2], copies: u32| {
            output.start_line();
            write!(output, "{comment} selected {line} {u} {v} {copies}");
        };
        for &(line, ends, copies) in &self.selected {
            select(line, ends, copies);
        }
        let proposals = (first..).zip(marks.proposals(self.directed));
        for (line, link) in proposals.filter(|(_, link)| link.copies > 0) {
            select(line, [&link.source, &link.target], link.copies);
        }
    }
}
