//! GraphML.

mod annotate;
mod element;
mod hints;
mod keys;
mod read;
mod scan;
mod write;

use quick_xml::Reader;
use quick_xml::events::Event;

pub(super) use element::malformed;

use super::{Confidence, Draft, Format, Input, Marks, Output, ReadError};
pub(super) use write::write;

#[derive(Debug)]
pub(super) struct GraphMl;

impl Format for GraphMl {
    fn name(&self) -> &str {
        "graphml"
    }

    fn extensions(&self) -> &[&str] {
        &["graphml"]
    }

    fn shared_extensions(&self) -> &[&str] {
        &["xml", "gml", "net", "txt"]
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        if !head.text().trim_start().starts_with('<') {
            return Confidence::No;
        }
        let mut reader = Reader::from_str(head.text());
        let is_graphml = loop {
            match reader.read_event() {
                Ok(Event::Start(root) | Event::Empty(root)) => {
                    break root.local_name().into_inner() == "graphml";
                }
                // A broken file must be reported, not skipped.
                Ok(Event::Eof) | Err(_) => break head.text().contains("<graphml"),
                Ok(_) => {}
            }
        };
        if is_graphml { Confidence::Certain } else { Confidence::No }
    }

    fn read(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        read::read(input, draft)
    }

    fn annotate(
        &self,
        input: &Input<'_>,
        marks: Option<&Marks<'_>>,
        output: &mut Output<'_>,
    ) -> Result<(), ReadError> {
        annotate::annotate(input, marks, output)
    }
}
