use std::error::Error;
use std::fs;

use kecss_batch::batch::Batch;
use kecss_batch::formats::{
    Confidence, Direction, Draft, Format, Formats, Input, Marks, Output, ReadError,
};

struct Links;

impl Format for Links {
    fn name(&self) -> &str {
        "links"
    }

    fn extensions(&self) -> &[&str] {
        &["links"]
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        if head.text().starts_with("links v1") { Confidence::Certain } else { Confidence::No }
    }

    fn read(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        let [cost, selected, copies] =
            ["cost", "kecss_selected", "kecss_copies"].map(|name| draft.attribute(name));
        let mut last = None;
        for (at, line) in input.lines().skip(1) {
            match (&line.split_whitespace().collect::<Vec<_>>()[..], last) {
                (["link", from, to, price], _) => {
                    let ends = [draft.node(from, at)?, draft.node(to, at)?];
                    let record = draft.link(ends, Direction::Undirected, at)?;
                    draft.set(record, cost, price, at);
                    last = Some(record);
                }
                // Reporting the annotations lets `verify` check the written file.
                (["kecss_copies", count], Some(record)) => {
                    draft.set(record, selected, "true", at);
                    draft.set(record, copies, count, at);
                }
                ([name, value], _) if name.starts_with("kecss_") => draft.state(name, value, at)?,
                ([], _) => {}
                _ => return Err(input.error(at, "expected `link <from> <to> <cost>`")),
            }
        }
        Ok(())
    }

    fn annotate(
        &self,
        input: &Input<'_>,
        marks: Option<&Marks<'_>>,
        output: &mut Output<'_>,
    ) -> Result<(), ReadError> {
        // The format has no coordinates, so there are no proposed links to write.
        let mut record = 0;
        for (at, line) in input.lines() {
            let span = at..at + line.len();
            match (line.split_whitespace().next(), marks) {
                (Some(word), _) if word.starts_with("kecss_") => output.remove_line(span),
                (Some("links"), Some(marks)) => {
                    output.copy_to(span.end);
                    for (name, value) in marks.values() {
                        output.start_line();
                        write!(output, "{name} {value}");
                    }
                }
                (Some("link"), Some(marks)) => {
                    let copies = marks.copies(record);
                    record += 1;
                    if !marks.keeps(copies) {
                        output.remove_line(span);
                    } else if copies > 0 {
                        output.copy_to(span.end);
                        output.start_line();
                        write!(output, "  kecss_copies {copies}");
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}

const DESIGN: &str = "\
links v1
link Bergen Oslo 46
link Oslo Trondheim 49
link Trondheim Bergen 63
link Bergen Stavanger 21
link Stavanger Oslo 55
";

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let (designs, out) = (folder.path().join("designs"), folder.path().join("out"));
    fs::create_dir(&designs)?;
    fs::write(designs.join("norway.links"), DESIGN)?;

    let batch = Batch::new(&out).formats(Formats::default().with(Links)).input(designs);
    batch.run()?;
    print!("{}", fs::read_to_string(out.join("norway.links"))?);
    for check in batch.verify()? {
        assert!(check.faults.is_empty(), "{:?}", check.faults);
    }
    Ok(())
}
