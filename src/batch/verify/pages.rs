//! The pages against the results that they show.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::Check;
use crate::batch::error::FileError;
use crate::batch::layout::Outputs;
use crate::batch::stored::Stored;
use crate::report::Answer;
use crate::report::html::{self, seal};
use crate::report::record::Record;
use crate::report::summary::SummaryFile;

const REMEDY: &str = "to draw the pages again, run `kecss-batch report --html`";

impl Check {
    /// The page of a network, if it has one.
    pub(super) fn page(&mut self, stored: &Stored, answer: Option<&Answer>) -> Result<(), String> {
        let Some(page) = read(&stored.outputs.page())? else { return Ok(()) };
        let record = &stored.record;
        self.drawn("page", &page, Some(record), |out| html::page(out, record, answer));
        Ok(())
    }

    /// The index, if there is one of ours.
    pub(super) fn index(&mut self, out: &Path, summary: &SummaryFile) -> Result<(), String> {
        let is_ours =
            |page: &Vec<u8>| memchr::memmem::find(page, html::SIGNATURE.as_bytes()).is_some();
        let page = read(&out.join(html::INDEX))?;
        let Some(page) = page.filter(|page| is_ours(page) || seal::is_intact(page, None).is_some())
        else {
            return Ok(());
        };
        let mut records: Vec<&Record> = summary.results.iter().collect();
        records.sort_by_key(|record| html::ORDER.iter().position(|&it| it == record.status));
        let has_page = |record: &Record| Outputs::new(out, record.input.as_ref()).page().is_file();
        let rows = records.into_iter().map(|record| (record.clone(), has_page(record)));
        self.drawn("index", &page, None, |out| html::index(out, &summary.totals, rows));
        Ok(())
    }

    /// A page is confirmed only if it comes out the same when it is drawn again. It may rightly
    /// differ: another version drew it, or the annotated file lacks some links or orders its nodes
    /// differently from the input.
    fn drawn(
        &mut self,
        name: &str,
        page: &[u8],
        record: Option<&Record>,
        draw: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
    ) {
        let mut again = Vec::new();
        let why = match seal::is_intact(page, record) {
            Some(false) => {
                let fault = format!(
                    "the {name} has changed since it was written, or it shows a different \
                         result"
                );
                return self.faults.push(format!("{fault}; {REMEDY}"));
            }
            Some(true) if draw(&mut again).is_ok() && again == page => return,
            Some(true) => {
                "matches its checksum, but looks different when it is drawn again from these files"
            }
            None => "has no checksum because the first release wrote none",
        };
        self.leave(&[name], &format!("the {name}, which {why}; {REMEDY}"));
    }
}

fn read(path: &Path) -> Result<Option<Vec<u8>>, String> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        read => read.map(Some).map_err(|error| FileError::of("read", path)(error).to_string()),
    }
}
