//! Workbooks: XLSX, XLS and ODS.
//!
//! A sheet is imported as a table, so all that holds for CSV holds for it. The annotated table and
//! the other sheets are then written as a new workbook with the same values.

mod read;
mod table;
mod value;
mod write;

use std::sync::Arc;

use memchr::memmem;

use super::core::error::{list, quote};
use super::core::import::Role;
use super::core::read::names::squashed;
use super::csv::{self, Holds};
use super::{Confidence, Format, Import, Input, Original, ReadError};
use read::{Allowance, OLD_SIGNATURE};
use table::SheetText;
use write::Book;
pub(crate) use write::write;

const OF_LINKS: &str = "links link edges lines spans cables circuits routes branches arcs";
const OF_NODES: &str = "nodes node sites buses vertices stations locations";

#[derive(Debug)]
pub(super) struct Workbook;

impl Format for Workbook {
    fn name(&self) -> &str {
        "workbook"
    }

    fn extensions(&self) -> &[&str] {
        &["xlsx", "xlsm", "xls", "ods"]
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn recognize_bytes(&self, bytes: &[u8]) -> Option<Confidence> {
        let has = |name: &str| memmem::find(bytes, name.as_bytes()).is_some();
        let is_zipped = bytes.starts_with(b"PK\x03\x04")
            && (has("xl/workbook.xml") || has("opendocument.spreadsheet"));
        Some(if is_zipped || bytes.starts_with(&OLD_SIGNATURE) {
            Confidence::Likely
        } else {
            Confidence::No
        })
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let (input, options) = (original.input(), original.input().options());
        let mut allowance = Allowance { limits: &options.limits, used: 0 };
        let (mut sheets, mut gaps) = (Vec::new(), Vec::new());
        for sheet in read::sheets(original.bytes(), &mut allowance)? {
            gaps.push(sheet.uncalculated);
            sheets.push(SheetText::of(
                sheet,
                options.source.is_some(),
                options.decimal,
                &mut allowance,
            )?);
        }
        let holds: Vec<Holds> =
            sheets.iter().map(|it| csv::holds(&Input { text: &it.text, ..*input })).collect();
        let mut choice = Choice { sheets: &sheets, holds, warnings: Vec::new() };
        let (main, nodes) = match original.role {
            Role::Nodes => (choice.nodes(None)?.or((sheets.len() == 1).then_some(0)), None),
            _ => {
                let links = choice.links(options.layer.as_deref())?;
                (
                    Some(links),
                    if original.companion.is_some() { None } else { choice.nodes(Some(links))? },
                )
            }
        };
        let mut warnings = choice.warnings;
        let Some(main) = main else {
            return Err(ReadError::new("no sheet of nodes was found")
                .remedy("rename the sheet of nodes to `Nodes`"));
        };
        for index in nodes.into_iter().chain([main]) {
            warnings.extend(gaps[index].map(|(row, _)| {
                format!(
                    "{} {}: a formula has no saved value, so it was read as an empty cell; open \
                     the workbook in a spreadsheet program and save it again",
                    sheets[index].places.unit,
                    u64::from(row) + 1
                )
            }));
        }

        let nodes = nodes.map(|index| (sheets[index].text.clone(), sheets[index].places.clone()));
        let (text, places) =
            (std::mem::take(&mut sheets[main].text), std::mem::take(&mut sheets[main].places));
        let repack = move |annotated: &str, out: &mut dyn std::io::Write| {
            let mut book = Book::new();
            for (index, sheet) in sheets.iter().enumerate() {
                book.add_sheet(
                    &sheet.name,
                    sheet.cells(if index == main { annotated } else { &sheet.text }),
                )?;
            }
            book.finish(out)
        };
        let name = input.name.to_ascii_lowercase();
        let ending = (!name.trim_end_matches(".gz").ends_with(".xlsx")).then(|| "xlsx".to_owned());
        Ok(Import {
            ending,
            places,
            nodes,
            warnings,
            repack: Some(Arc::new(repack)),
            ..Import::new("csv", text)
        })
    }
}

/// Finds the sheets of links and of nodes.
struct Choice<'a> {
    sheets: &'a [SheetText],
    holds: Vec<Holds>,
    warnings: Vec<String>,
}

impl Choice<'_> {
    fn is_named(&self, index: usize, names: &str) -> bool {
        let name = squashed(&self.sheets[index].name);
        self.sheets[index].places.numbers.len() > 1 && names.split(' ').any(|it| it == name)
    }

    fn names(&self, indices: impl IntoIterator<Item = usize>) -> Option<String> {
        list(indices.into_iter().map(|index| &self.sheets[index].name))
    }

    /// The sheets of the highest rank, unless that is the lowest.
    fn best<T: Ord + Default>(&self, rank: impl Fn(usize) -> T) -> Vec<usize> {
        let all = 0..self.sheets.len();
        let best = all.clone().map(&rank).max().filter(|best| *best > T::default());
        all.filter(|&index| Some(rank(index)) == best).collect()
    }

    fn links(&mut self, layer: Option<&str>) -> Result<usize, ReadError> {
        let all = 0..self.sheets.len();
        let refuse = |cause: &str, indices: Vec<usize>| {
            let names = self.names(indices).unwrap_or_else(|| "none".to_owned());
            ReadError::new(format!("{cause} {names}"))
                .remedy("name the sheet of links with --layer")
        };
        if let Some(layer) = layer {
            let plain = |name: &str| write::allowed(name).trim().to_lowercase();
            let found = all.clone().find(|&it| self.sheets[it].name == layer);
            let found = found
                .or_else(|| all.clone().find(|&it| plain(&self.sheets[it].name) == plain(layer)));
            return found.ok_or_else(|| {
                refuse(
                    &format!("there is no sheet {}; the sheets are", quote(layer)),
                    all.collect(),
                )
            });
        }
        let rank = |index: usize| {
            let holds = self.holds[index];
            (
                holds.annotations,
                self.is_named(index, OF_LINKS),
                holds.named_ends,
                holds.links,
                holds.network,
            )
        };
        let filled = || self.best(|index| self.sheets[index].places.numbers.len() > 1);
        match self.best(rank)[..] {
            [only] => {
                let others = all.filter(|&index| index != only && self.holds[index].named_ends);
                if let Some(others) = self.names(others) {
                    let name = quote(&self.sheets[only].name);
                    self.warnings.push(format!(
                        "the links were read from the sheet {name}; to use {others} instead, give \
                         --layer"
                    ));
                }
                Ok(only)
            }
            // The table's reader says best what is wrong with it.
            [] if filled().len() == 1 => Ok(filled()[0]),
            [] => Err(refuse(
                "no sheet has endpoint columns such as `source` and `target`; the sheets are",
                all.collect(),
            )),
            ref several => Err(refuse("the links could be in any of the sheets", several.to_vec())),
        }
    }

    fn nodes(&mut self, links: Option<usize>) -> Result<Option<usize>, ReadError> {
        // A table of nodes that is the network has no companion.
        if links.is_some_and(|index| self.holds[index].network && !self.holds[index].links) {
            return Ok(None);
        }
        let rank = |index: usize| match Some(index) == links || self.holds[index].named_ends {
            true => (false, false),
            false => (self.is_named(index, OF_NODES), self.holds[index].coordinates),
        };
        match self.best(rank)[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            ref several => {
                let names = self.names(several.iter().copied()).unwrap_or_default();
                let error =
                    ReadError::new(format!("the nodes could be in any of the sheets {names}"));
                Err(error.remedy("rename the right sheet to `Nodes`, or give --nodes"))
            }
        }
    }
}
