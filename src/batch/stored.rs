//! What a run left in the output folder, read back.

use std::fs;
use std::path::{Path, PathBuf};

use super::atomic::Writer;
use super::digest::Digest;
use super::error::{FileError, contain_panic};
use super::layout::{Outputs, input_name};
use crate::audit;
use crate::formats::{Design, Formats, ReadError, Source, Written};
use crate::network::Selection;
use crate::outcome::{Infeasibility, Outcome, Solution};
use crate::report::record::{Record, Status};
use crate::report::resolver::Resolver;
use crate::report::result::{self, Lists, Provenance, Purpose};
use crate::report::{Answer, html};

/// A result file. Its long lists stay text until they are asked for.
#[derive(Debug)]
pub struct Stored {
    pub record: Record,
    pub provenance: Provenance,
    pub outputs: Outputs,
    /// Options of a later version. With any, it is not known which problem the result answers.
    pub unknown_options: Vec<String>,
    json: String,
}

/// The record of the network `relative`, or else an error record that says why not.
pub fn read_record(out: &Path, relative: &Path) -> Record {
    read_json(&Outputs::new(out, relative), relative)
        .map_or_else(|fault| Record::error(&input_name(relative), fault), |(_, record)| record)
}

fn read_json(outputs: &Outputs, relative: &Path) -> Result<(String, Record), String> {
    let json = fs::read_to_string(outputs.result()).map_err(unreadable)?;
    let record = result::read_record(&json).map_err(unreadable)?;
    if record.input != input_name(relative) {
        return Err(unreadable(format_args!("it is the result of {}", record.input)));
    }
    Ok((json, record))
}

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!("the result file cannot be used: {cause}; solve the network again")
}

impl Stored {
    pub fn read(out: &Path, relative: &Path) -> Result<Self, String> {
        let mut outputs = Outputs::new(out, relative);
        let (json, record) = read_json(&outputs, relative)?;
        let (provenance, unknown_options) = result::read_provenance(&json).map_err(unreadable)?;
        let imported = provenance.settings.reading.imported.as_ref();
        outputs.set_extension(imported.and_then(|input| input.extension.as_deref()));
        Ok(Self { record, provenance, outputs, unknown_options, json })
    }

    pub fn lists(&self) -> Result<Lists<'_>, String> {
        result::read_lists(&self.json).map_err(unreadable)
    }

    /// Checks that the files beside the result are the ones that were written with it.
    pub fn check_files(&self) -> Result<(), String> {
        let check = |path: &Path, digest: &str| match Digest::of_file(path) {
            Ok(found) if found.to_string() == digest => Ok(()),
            Ok(_) => Err(format!("{} has changed since it was written", path.display())),
            Err(error) => Err(FileError::of("read", path)(error).to_string()),
        };
        let annotated = &self.outputs.annotated;
        match (&self.provenance.annotated, self.has_answer()) {
            (Some(digest), true) => check(annotated, digest)?,
            (None, false) if annotated.is_file() => {
                return Err(format!("{} is left over from an earlier run", annotated.display()));
            }
            (None, false) => {}
            _ => {
                return Err(format!(
                    "the status {} does not match the files in the output folder",
                    self.record.status
                ));
            }
        }
        self.beside().try_for_each(|(path, digest)| check(&path, digest))
    }

    /// The files beside the annotated one, with their digests.
    pub fn beside(&self) -> impl Iterator<Item = (PathBuf, &str)> {
        let files =
            self.provenance.companion.iter().chain(self.provenance.files.iter().map(|it| &it.file));
        files.map(|it| (self.outputs.companion(&it.name), &*it.digest))
    }

    fn files_for(&self, purpose: Purpose) -> impl Iterator<Item = PathBuf> {
        let files = self.provenance.files.iter().filter(move |it| it.purpose == purpose);
        files.map(|it| self.outputs.companion(&it.file.name))
    }

    /// The annotated file and those beside it, apart from the ones that other networks may share.
    pub fn own_files(&self) -> Vec<PathBuf> {
        let is_shared = self.provenance.settings.reading.nodes.is_some();
        let companion = self.provenance.companion.iter().filter(|_| !is_shared);
        let companion = companion.map(|it| self.outputs.companion(&it.name));
        companion
            .chain(self.files_for(Purpose::Export))
            .chain([self.outputs.annotated.clone()])
            .collect()
    }

    /// Whether the result comes with an annotated file.
    pub fn has_answer(&self) -> bool {
        !matches!(self.record.status, Status::Timeout | Status::Error)
    }

    /// Reads the annotated file as the result says it was written.
    pub fn read_annotated(&self, formats: &Formats) -> Result<Written, String> {
        let mut written = self.read_as_annotated(formats, load(&self.outputs.annotated)?)?;
        if written.design.network().unlisted().is_some() {
            let lists = self.lists()?;
            let rows = lists.certificate.iter().flat_map(|it| &it.inequalities);
            let pairs = rows.flat_map(|row| &row.full_pairs);
            written.design.list_named(pairs.map(|[a, b]| [&*a.0, &*b.0]));
        }
        Ok(written)
    }

    /// Reads `source` in place of the annotated file.
    pub fn read_as_annotated(
        &self,
        formats: &Formats,
        mut source: Source,
    ) -> Result<Written, String> {
        if let Some(option) = self.unknown_options.first() {
            return Err(format!(
                "the result was made with the option `{option}`, which this version does not know; \
                 use kecss-batch {} or later",
                self.provenance.version
            ));
        }
        if let Some(companion) = &self.provenance.companion {
            let mut companion = load(&self.outputs.companion(&companion.name))?;
            for part in self.files_for(Purpose::Part) {
                companion = companion.with_part(load(&part)?);
            }
            source = source.with_companion(companion);
        }
        for pairs in self.files_for(Purpose::Pairs) {
            source = source.with_pairs(load(&pairs)?);
        }
        // Annotations and the second arcs of proposed links make a file larger than
        // the input that the limits were for.
        let settings = &self.provenance.settings;
        let mut reading = settings.to_read();
        reading.limits.bytes = u64::MAX;
        reading.limits.links = reading.limits.links.saturating_mul(2);
        reading.limits.depth = reading.limits.depth.saturating_add(2);
        let read = || {
            let mut written = formats.read_written(source, &reading)?;
            // The file of an infeasible network lacks the candidates that did not help.
            if self.record.status == Status::Infeasible {
                let options = settings.options(settings.k_for(&written.design)?);
                written.design.add_candidates_for(&options)?;
            } else if !self.lacks_links() {
                let options = settings.options(settings.k_for(&written.design)?);
                written.design.restore_unlisted(&options);
            }
            Ok(written)
        };
        read().map_err(|error: ReadError| error.to_string())
    }

    /// What the result claims, in terms of the annotated file's nodes and marks.
    pub fn claim(
        &self,
        lists: &Lists<'_>,
        design: &Design,
        selection: Selection,
    ) -> Result<Outcome, String> {
        let (record, settings) = (&self.record, &self.provenance.settings);
        // An audit is as quick to make again as to check.
        if settings.audit {
            let k = settings.k_for(design).map_err(|error| error.to_string())?;
            let audit = audit::audit(design.network(), &settings.options(k));
            return Ok(Outcome::Audited(Box::new(audit.map_err(|error| error.to_string())?)));
        }
        let names = Resolver::new(design, self.lacks_links());
        let weakest_cut = lists.weakest_cut.as_ref().map(|cut| names.cut(cut)).transpose()?;
        let k = given("k", record.k)?;
        if record.status == Status::Infeasible {
            let cut = given("weakest_cut", weakest_cut)?;
            let breach = lists.breach.as_ref().map(|it| names.breach(it)).transpose()?;
            return Ok(Outcome::Infeasible(Infeasibility { k, cut, breach }));
        }
        let certificate = lists.certificate.as_ref().map(|it| names.certificate(it));
        Ok(Outcome::Solved(Box::new(Solution {
            selection,
            k,
            connectivity: given("connectivity", record.connectivity)?,
            cost: given("cost", record.cost)?,
            guaranteed_connectivity: given("guarantee", record.guaranteed_connectivity)?,
            cost_ceiling: record.cost_ceiling.unwrap_or(f64::INFINITY),
            lp_bound: given("lp_bound", record.lp_bound)?,
            lower_bound: given("lower_bound", record.lower_bound)?,
            optimal: record.optimal,
            paper_cost: record.paper_cost.unwrap_or(f64::INFINITY),
            paper_connectivity: record.paper_connectivity.unwrap_or(0),
            input_connectivity: given("input_connectivity", record.input_connectivity)?,
            weakest_cut,
            weak_spots: lists
                .weak_spots
                .iter()
                .map(|it| names.cut(it))
                .collect::<Result<_, _>>()?,
            certificate: certificate.transpose()?,
            cut_short: record.cut_short,
            ..Solution::default()
        })))
    }

    /// Whether the annotated file holds only the selected links.
    pub fn lacks_links(&self) -> bool {
        self.provenance.settings.selected_only && self.record.status == Status::Solved
    }

    /// Writes the network's page. If its files are damaged, the page says so and has no drawing.
    pub fn write_page(&self, formats: &Formats, writer: Writer) -> Result<(), FileError> {
        let rebuild = || {
            self.check_files()?;
            let Written { design, selection, .. } = self.read_annotated(formats)?;
            let outcome = self.claim(&self.lists()?, &design, selection)?;
            Ok::<_, String>(Answer::new(design, outcome))
        };
        let mut record = self.record.clone();
        let answer = self.has_answer().then(|| contain_panic(rebuild).flatten());
        let answer = answer.transpose().unwrap_or_else(|fault| {
            record.warnings.push(format!("the network cannot be drawn: {fault}"));
            None
        });
        writer.write(&self.outputs.page(), |out| html::page(out, &record, answer.as_ref()))
    }
}

pub fn load(path: &Path) -> Result<Source, String> {
    let bytes = fs::read(path).map_err(|error| FileError::of("read", path)(error).to_string())?;
    Ok(Source::new(path, bytes))
}

fn given<T>(field: &str, value: Option<T>) -> Result<T, String> {
    value.ok_or_else(|| format!("the result has no {field}"))
}
