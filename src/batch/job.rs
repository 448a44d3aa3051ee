//! The work on one network: skip it, or read, solve and write it.

use std::borrow::Cow;
use std::fs::File;
use std::io::Write;
use std::iter::repeat;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::access::Access;
use super::atomic::{self, Durability, Staged, Writer};
use super::digest::Digest;
use super::error::{FileError, JobError, contain_panic, lasting, passing};
use super::find::Job;
use super::layout::{Outputs, input_name};
use super::stored::Stored;
use super::{Batch, answer, shard};
use crate::formats::{Annotation, Export, Source};
use crate::outcome::Outcome;
use crate::report::record::{Record, Status};
use crate::report::result::{self, Companion, Provenance, Purpose, SideFile};
use crate::report::{Answer, describe, html};
use crate::settings::Settings;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Work that took this long is worth the few milliseconds of a flush to the disk.
const WORTH_SYNCING: Duration = Duration::from_millis(500);

/// How a network ended, unless an interruption came first.
#[derive(Debug)]
pub enum Finished {
    Written(Record),
    /// The result of an earlier run still holds.
    Skipped(Record),
    /// Not even the error could be written.
    Unwritten(Record),
}

struct Work<'a> {
    batch: &'a Batch,
    job: &'a Job,
    name: Cow<'a, str>,
    settings: Settings,
    outputs: Outputs,
    start: Instant,
    fingerprint: Option<String>,
    access: Access,
    /// The files of an earlier run that belong to this network alone.
    earlier: Vec<PathBuf>,
}

/// A staged file beside the annotated one. The companion has no other purpose.
struct Beside {
    name: String,
    purpose: Option<Purpose>,
    staged: Staged,
}

/// Does one network. Whatever goes wrong, a panic included, becomes its result.
pub fn run(batch: &Batch, job: &Job) -> Option<Finished> {
    let mut work = Work::new(batch, job);
    contain_panic(|| work.attempt())
        .unwrap_or_else(|panic| Err(JobError::Passing(panic)))
        .unwrap_or_else(|error| Some(work.fail(error)))
}

/// Writes the error of a network that ends the process which tries it.
pub fn give_up(batch: &Batch, job: &Job) -> Finished {
    let cause = "the process died while it was working on only this network, probably because it \
                 ran out of memory; allow it more memory, or split the network";
    let mut work = Work::new(batch, job);
    work.read_earlier();
    work.fail(passing(cause))
}

impl<'a> Work<'a> {
    fn new(batch: &'a Batch, job: &'a Job) -> Self {
        let name = input_name(&job.relative);
        Self {
            batch,
            job,
            settings: batch.settings_for(&name),
            name,
            outputs: Outputs::new(&batch.out, &job.relative),
            start: Instant::now(),
            fingerprint: None,
            access: Access::to_all([job.source()]),
            earlier: Vec::new(),
        }
    }

    fn read_earlier(&mut self) -> Option<Stored> {
        let earlier = Stored::read(&self.batch.out, &self.job.relative).ok()?;
        let is_ours =
            |path: &PathBuf| self.job.taken.iter().all(|it| *path != self.outputs.extended(it));
        self.earlier = earlier.own_files().into_iter().filter(is_ours).collect();
        Some(earlier)
    }

    fn attempt(&mut self) -> Result<Option<Finished>, JobError> {
        let earlier = self.read_earlier();
        let (formats, reading) = (&self.batch.formats, &self.settings.to_read());
        let source = formats.load(&self.job.source(), reading).map_err(passing)?;
        self.access = Access::to_all(source.files().into_iter().map(Source::path));
        self.fingerprint = Some(self.fingerprint_of(&source));
        if let Some(earlier) = earlier.filter(|earlier| self.can_keep(earlier)) {
            return self.skip(earlier).map(Some);
        }

        // Reading consumes the source, so that a large file is in memory only once.
        let mut beside = self.copy_companions(&source).map_err(JobError::Writing)?;
        let design = formats
            .read(source, reading)
            .map_err(|error| if error.is_io() { passing(error) } else { lasting(error) })?;
        beside.retain(|it| design.needs_companion() || it.purpose == Some(Purpose::Pairs));
        if design.needs_original() {
            let original = formats.load(&self.job.source(), reading).map_err(passing)?;
            beside.push(self.copy(&original, None).map_err(JobError::Writing)?);
        }
        let exports = self.settings.exports().map_err(lasting)?.into_iter().map(Export::extension);
        self.check_names(
            design.written_extension().into_iter().chain(exports.map(|it| -> &str { it })),
        )?;
        self.outputs.set_extension(design.written_extension());
        let (answer, mut record) =
            answer::answer(&self.name, design, &self.settings, self.start, self.batch)?;
        if (record.cut_short || record.status == Status::Timeout) && self.batch.is_cancelled() {
            return Ok(None);
        }
        let written = match answer.outcome {
            Outcome::TimedOut => {
                self.fingerprint = None;
                self.remove_earlier(&[]).and_then(|()| self.write_bare(&mut record))
            }
            _ => self.write(&mut record, &answer, beside),
        };
        written.map_err(JobError::Writing)?;
        Ok(Some(Finished::Written(record)))
    }

    fn fingerprint_of(&self, source: &Source) -> String {
        let formats: Vec<_> = self.batch.formats.names().collect();
        let file = |source: &Source| {
            let name = source.path().file_name().unwrap_or_default().to_string_lossy();
            (name.into_owned(), Digest::of(source.bytes()).to_string())
        };
        let all = (
            VERSION,
            formats,
            &self.settings,
            Vec::from_iter(source.files().into_iter().map(file)),
        );
        Digest::of(&serde_json::to_vec(&all).unwrap_or_default()).to_string()
    }

    fn can_keep(&self, earlier: &Stored) -> bool {
        !self.batch.force
            && earlier.provenance.fingerprint == self.fingerprint
            && earlier.unknown_options.is_empty()
            && earlier.check_files().is_ok()
    }

    fn skip(&self, earlier: Stored) -> Result<Finished, JobError> {
        let has_page = || self.outputs.page().metadata().is_ok_and(|page| page.len() > 0);
        if self.batch.html && !has_page() {
            earlier.write_page(&self.batch.formats, self.writer()).map_err(JobError::Writing)?;
        }
        // The input may have been closed to others since.
        if self.access != Access::Everyone {
            let own =
                [earlier.outputs.annotated.clone(), self.outputs.result(), self.outputs.page()];
            let beside = earlier.beside().map(|(path, _)| path);
            for path in own.into_iter().chain(beside).filter(|path| path.is_file()) {
                let closed = File::open(&path).and_then(|file| self.access.restrict(&file));
                closed.map_err(FileError::of("write", &path)).map_err(JobError::Writing)?;
            }
        }
        Ok(Finished::Skipped(earlier.record))
    }

    /// Refuses to write a file with one of these extensions if another network has its name.
    fn check_names<'e>(
        &self,
        mut extensions: impl Iterator<Item = &'e str>,
    ) -> Result<(), JobError> {
        match extensions.find(|&extension| self.job.taken.iter().any(|it| it == extension)) {
            Some(extension) => Err(passing(format!(
                "the output would have the same name as the input {}.{extension}; rename one of \
                 the two files",
                self.name
            ))),
            None => Ok(()),
        }
    }

    /// Stages copies of the files without which the annotated file cannot be read back.
    fn copy_companions(&self, source: &Source) -> Result<Vec<Beside>, FileError> {
        let companion = source.companion().map(Source::files).unwrap_or_default();
        let companion =
            companion.into_iter().zip([None].into_iter().chain(repeat(Some(Purpose::Part))));
        let pairs = source.pairs.as_deref().map(|pairs| (pairs, Some(Purpose::Pairs)));
        companion.chain(pairs).map(|(file, purpose)| self.copy(file, purpose)).collect()
    }

    fn copy(&self, file: &Source, purpose: Option<Purpose>) -> Result<Beside, FileError> {
        let name = file.path().file_name().unwrap_or_default();
        let path = self.outputs.base.with_file_name(name);
        let staged = self.writer().stage(&path, |out| out.write_all(file.bytes()))?;
        Ok(Beside { name: name.to_string_lossy().into_owned(), purpose, staged })
    }

    /// Removes what an earlier run wrote for this network, apart from the files that are `kept`.
    fn remove_earlier(&self, kept: &[PathBuf]) -> Result<(), FileError> {
        let files = self.earlier.iter().chain([&self.outputs.base]);
        files.filter(|path| !kept.contains(path)).try_for_each(|path| atomic::remove(path))
    }

    /// Every file is whole before the first takes its name, and the result takes its name last.
    fn write(
        &self,
        record: &mut Record,
        answer: &Answer,
        mut beside: Vec<Beside>,
    ) -> Result<(), FileError> {
        let (mode, selected_only) = (self.settings.mode, self.settings.selected_only);
        let annotation = match &answer.outcome {
            Outcome::Solved(solution) => {
                Some(Annotation::new(solution, mode).selected_only(selected_only))
            }
            _ => None,
        };
        let annotated = (self.writer())
            .stage(&self.outputs.annotated, |out| answer.design.annotate(annotation, out))?;
        for format in self.settings.exports().unwrap_or_default() {
            let path = self.outputs.extended(format.extension());
            // The annotated file of an imported network may be that export already.
            let extension = format.extension().rsplit('.').next();
            if answer.design.written_extension() != extension {
                let staged = self
                    .writer()
                    .stage(&path, |out| answer.design.export(format, annotation, out))?;
                let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                beside.push(Beside { name, purpose: Some(Purpose::Export), staged });
            }
        }
        let listed =
            |it: &Beside| Companion { name: it.name.clone(), digest: it.staged.digest.to_string() };
        let side_file = |it: &Beside| Some(SideFile { purpose: it.purpose?, file: listed(it) });
        let provenance = Provenance {
            settings: self.settings.clone().reading(answer.design.settled_options()),
            annotated: Some(annotated.digest.to_string()),
            companion: beside.iter().rfind(|it| it.purpose.is_none()).map(listed),
            files: beside.iter().filter_map(side_file).collect(),
            ..self.provenance()
        };
        let (page, result) = self.stage_reports(record, &provenance, Some(answer))?;

        let written = beside.iter().map(|it| self.outputs.companion(&it.name));
        self.remove_earlier(&Vec::from_iter(written.chain([self.outputs.annotated.clone()])))?;
        beside.into_iter().try_for_each(|it| it.staged.commit())?;
        annotated.commit()?;
        self.commit_reports(page, result)
    }

    /// Writes a result that has no annotated file.
    fn write_bare(&self, record: &mut Record) -> Result<(), FileError> {
        let (page, result) = self.stage_reports(record, &self.provenance(), None)?;
        self.commit_reports(page, result)
    }

    fn stage_reports(
        &self,
        record: &mut Record,
        provenance: &Provenance,
        answer: Option<&Answer>,
    ) -> Result<(Option<Staged>, Staged), FileError> {
        record.seconds = self.start.elapsed().as_micros() as f64 / 1e6;
        let writer = self.writer();
        let page = || writer.stage(&self.outputs.page(), |out| html::page(out, record, answer));
        let page = self.batch.html.then(page).transpose()?;
        let result = writer
            .stage(&self.outputs.result(), |out| result::write(out, record, provenance, answer))?;
        Ok((page, result))
    }

    fn commit_reports(&self, page: Option<Staged>, result: Staged) -> Result<(), FileError> {
        page.map_or_else(|| atomic::remove(&self.outputs.page()), Staged::commit)?;
        result.commit()
    }

    fn fail(&mut self, error: JobError) -> Finished {
        let is_lasting = matches!(error, JobError::Lasting(_));
        let mut message = match error {
            JobError::Lasting(message) | JobError::Passing(message) => {
                match self.remove_earlier(&[]) {
                    Ok(()) => message,
                    Err(error) => format!("{message}; also, {error}"),
                }
            }
            JobError::Writing(error) => {
                format!(
                    "{error}; check the free space and the permissions of the output folder, and \
                     run again"
                )
            }
        };
        let has_stale_file = self.outputs.annotated.is_file();
        if has_stale_file {
            message += " (the annotated file in the output folder is from another run, and does \
                        not belong to this result)";
        }
        self.fingerprint.take_if(|_| !is_lasting || has_stale_file);
        let mut record = describe::failure(&self.name, &self.settings, message);
        match self.write_bare(&mut record) {
            Ok(()) => Finished::Written(record),
            Err(_) => Finished::Unwritten(record),
        }
    }

    fn provenance(&self) -> Provenance {
        Provenance {
            version: VERSION.to_owned(),
            source: input_name(&self.job.base.from_out.join(&self.job.relative)).into_owned(),
            fingerprint: self.fingerprint.clone(),
            settings: self.settings.clone(),
            annotated: None,
            companion: None,
            files: Vec::new(),
        }
    }

    fn writer(&self) -> Writer {
        let durability = match self.start.elapsed() {
            spent if spent >= WORTH_SYNCING => Durability::Synced,
            _ => self.batch.durability,
        };
        Writer { owner: shard::key_of(&self.name), durability, access: self.access }
    }
}
