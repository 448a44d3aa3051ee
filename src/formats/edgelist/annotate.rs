//! Adds entries to each link's dictionary, where NetworkX finds them, and comments at the end.

use super::dictionary::Dictionary;
use super::scan::{Line, NOTE};
use crate::formats::core::error::quote;
use crate::formats::core::read::number::Shortest;
use crate::formats::core::write::marks;
use crate::formats::core::write::pass::{Fate, Pass};
use crate::formats::{Input, Marks, NewLink, Output, ReadError};

pub(super) fn annotate(
    input: &Input<'_>,
    marks: Option<&Marks<'_>>,
    output: &mut Output<'_>,
) -> Result<(), ReadError> {
    let (mut pass, mut delimiter) = (Pass::new(marks), ' ');
    for (at, line) in input.lines() {
        let span = at..at + line.len();
        match Line::of(line, at) {
            Line::Link(link) => {
                let is_proposed = link.attributes.is_proposed();
                delimiter = if is_proposed { delimiter } else { link.delimiter };
                match pass.record(is_proposed) {
                    Fate::Kept(copies) => mark(&link.attributes, copies, output),
                    Fate::Removed => output.remove_line(span),
                }
            }
            Line::Note(..) => output.remove_line(span),
            Line::Comment | Line::Broken => {}
        }
    }
    let Some(marks) = marks else { return Ok(()) };
    output.copy_to(input.text().trim_end_matches(['\r', '\n']).len());
    for link in marks.proposals(marks.lists_directions()) {
        output.start_line();
        output.push(&new_line(&link, delimiter, marks.cost_attribute())?);
    }
    marks.write_notes(NOTE.trim_end(), output);
    Ok(())
}

/// Replaces the annotations in a dictionary by those of `copies`, if there are any.
fn mark(dictionary: &Dictionary<'_>, copies: Option<u32>, output: &mut Output<'_>) {
    let (entries, mut has_own) = (&dictionary.entries, false);
    output.copy_to(dictionary.span.start + 1);
    for (index, entry) in entries.iter().enumerate() {
        // An entry goes with the comma before it, unless no entry of the user's precedes it.
        if !entry.is_annotation() {
            has_own = true;
            output.copy_to(entry.span.end);
        } else if has_own {
            output.remove(entries[index - 1].span.end..entry.span.end);
        } else {
            let end = entries.get(index + 1).map_or(entry.span.end, |next| next.span.start);
            output.remove(entry.span.start..end);
        }
    }
    if let Some(copies) = copies {
        write!(output, "{}{}", if has_own { ", " } else { "" }, selection(copies));
    }
}

fn selection(copies: u32) -> String {
    let truth = if copies > 0 { "True" } else { "False" };
    format!("'{}': {truth}, '{}': {copies}", marks::SELECTED, marks::COPIES)
}

fn new_line(link: &NewLink<'_>, delimiter: char, cost: Option<&str>) -> Result<String, ReadError> {
    let (source, target, price) = (&*link.source, &*link.target, Shortest(link.price));
    let cost = match cost {
        Some(name) if !name.contains(['\'', '\\']) => format!("'{name}': {price}, "),
        _ => String::new(),
    };
    let line = format!(
        "{source}{delimiter}{target}{delimiter}{{{cost}{}, '{}': True, '{}': {price}}}",
        selection(link.copies),
        marks::NEW,
        marks::PRICE,
    );
    // The format has no quotes, and a companion may name nodes that would need them.
    match Line::of(&line, 0) {
        Line::Link(read) if read.ends == [source, target] && !line.contains(['\r', '\n']) => {
            Ok(line)
        }
        _ => {
            let [source, target] = [source, target].map(quote);
            let cause =
                format!("the names {source} and {target} cannot be written in an edge list");
            Err(ReadError::new(cause).remedy("rename the nodes, or write the links as CSV"))
        }
    }
}
