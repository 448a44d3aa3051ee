//! Finds the networks, and gives each its name in the output folder.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use walkdir::{DirEntry, WalkDir};

use super::Batch;
use super::error::BatchError;
use super::layout::{self, Outputs, input_name};

/// A path that the user gave.
#[derive(Debug, Clone)]
pub struct Input {
    pub path: PathBuf,
    /// Whether it came from a list. Such a path keeps its folders, and may be missing.
    pub listed: bool,
}

/// The folder from which the names of some networks are counted.
#[derive(Debug)]
pub struct Base {
    pub folder: PathBuf,
    /// The way to it from the output folder.
    pub from_out: PathBuf,
}

/// A network to work on. A large batch holds many, so it is small.
#[derive(Debug)]
pub struct Job {
    pub base: Arc<Base>,
    pub relative: Box<Path>,
    pub size: u64,
    /// The extensions with which its name is that of another network, as `net.kml.geojson` is.
    pub taken: Box<[String]>,
}

impl Job {
    fn new(base: &Arc<Base>, relative: &Path, size: u64) -> Self {
        Self { base: base.clone(), relative: relative.into(), size, taken: Box::default() }
    }

    pub fn source(&self) -> PathBuf {
        self.base.folder.join(&self.relative)
    }
}

/// What a search found.
#[derive(Debug, Default)]
pub struct Found {
    pub jobs: Vec<Job>,
    /// Files and folders that are not networks.
    pub passed_over: Vec<Job>,
    /// The folders that were searched, resolved.
    pub folders: Vec<PathBuf>,
}

impl Found {
    /// How many of the files that are not networks `--include` would take.
    pub fn includable(&self, batch: &Batch) -> usize {
        let is_includable = |job: &&Job| {
            let settings = batch.settings_for(&input_name(&job.relative));
            batch.formats.is_includable(&job.source(), &settings.reading)
        };
        self.passed_over.iter().filter(is_includable).count()
    }
}

/// Where the name of a network starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// Below the folder that was given; a file that was given has just its own name.
    Short,
    /// Below the deepest folder that holds all that was given, which keeps equal names apart.
    Long,
}

/// Searches the batch's inputs. `out` is the output folder, resolved.
pub fn find(batch: &Batch, out: &Path, naming: Naming) -> Result<Found, BatchError> {
    let mut places = Vec::new();
    for Input { path, listed } in &batch.inputs {
        let is_folder = match path.metadata() {
            Ok(metadata) => metadata.is_dir(),
            Err(_) if *listed && path.file_name().is_some() => false,
            Err(error) => {
                return Err(BatchError::Usage(format!("cannot read {}: {error}", path.display())));
            }
        };
        places.push((place_of(path, is_folder), is_folder));
    }
    let common = common_folder(places.iter().map(|(place, _)| place.parent().unwrap_or(place)));

    let mut search = Search { batch, out, found: Found::default() };
    let folders: HashSet<&Path> =
        places.iter().filter(|(_, is_folder)| *is_folder).map(|(place, _)| &**place).collect();
    let mut seen = HashSet::new();
    let mut base: Option<Arc<Base>> = None;
    for (input, (place, is_folder)) in batch.inputs.iter().zip(&places) {
        let is_covered = place.ancestors().skip(1).any(|folder| {
            folders.contains(folder) && search.walk_reaches(folder, place, *is_folder)
        });
        if is_covered || !seen.insert(place) {
            continue;
        }
        let (folder, relative) = match (naming, plain_relative(&input.path)) {
            (Naming::Long, _) => (common.clone(), layout::way(&common, place)),
            (Naming::Short, Some(relative)) if input.listed => (PathBuf::from("."), relative),
            _ if *is_folder => (input.path.clone(), PathBuf::new()),
            _ => split(&input.path),
        };
        let base = match &base {
            Some(base) if base.folder == folder => base,
            _ => {
                let from_out = layout::way(out, &layout::resolve(&folder));
                base.insert(Arc::new(Base { folder, from_out }))
            }
        };
        if *is_folder {
            search.walk(base, &relative)?;
            search.found.folders.push(place.clone());
        } else {
            let size = input.path.metadata().map_or(0, |metadata| metadata.len());
            search.found.jobs.push(Job::new(base, &relative, size));
        }
    }
    Ok(search.found)
}

struct Search<'a> {
    batch: &'a Batch,
    out: &'a Path,
    found: Found,
}

impl Search<'_> {
    fn walk(&mut self, base: &Arc<Base>, start: &Path) -> Result<(), BatchError> {
        let mut entries = WalkDir::new(base.folder.join(start)).follow_links(true).into_iter();
        while let Some(entry) = entries.next() {
            let path = match &entry {
                Ok(entry) => entry.path(),
                Err(error) => match error.path().filter(|_| error.depth() > 0) {
                    Some(path) => path,
                    None => return Err(unsearchable(&base.folder.join(start), error)),
                },
            };
            let relative = path.strip_prefix(&base.folder).unwrap_or(path);
            let is_network = match &entry {
                Ok(entry) if entry.file_type().is_dir() => {
                    if entry.depth() == 0 || self.enters(path) {
                        continue;
                    }
                    entries.skip_current_dir();
                    false
                }
                Ok(entry) => entry.file_type().is_file() && self.takes(path, relative),
                // What a link to a folder above leads to is searched anyway.
                Err(error) if error.loop_ancestor().is_some() => false,
                // A folder that cannot be read may hide networks, so it fails like one.
                Err(_) if path.is_dir() => !is_hidden(path.file_name()),
                Err(_) => self.takes(path, relative),
            };
            let size = entry.as_ref().ok().filter(|_| is_network).map_or(0, size_of);

            let list = if is_network { &mut self.found.jobs } else { &mut self.found.passed_over };
            list.push(Job::new(base, relative, size));
        }
        Ok(())
    }

    fn enters(&self, folder: &Path) -> bool {
        !is_hidden(folder.file_name())
            && !layout::is_output_folder(folder)
            && layout::resolve(folder) != self.out
    }

    /// A file that held a network in an earlier run is taken whatever it holds now, so that its
    /// loss is reported and its annotated copy does not outlive it.
    fn takes(&self, path: &Path, relative: &Path) -> bool {
        let settings = self.batch.settings_for(&input_name(relative));
        let was_network = || {
            let outputs = Outputs::new(self.out, relative);
            outputs.annotated.is_file() && outputs.result().is_file()
        };
        !path.ends_with(layout::SUMMARY_CSV)
            && (self.batch.formats.is_design(path, &settings.reading) || was_network())
    }

    /// Whether the walk of `folder` finds `place`, which lies below it.
    fn walk_reaches(&self, folder: &Path, place: &Path, is_folder: bool) -> bool {
        let way = place.ancestors().skip(usize::from(!is_folder));
        way.take_while(|&step| step != folder).all(|step| self.enters(step))
            && (is_folder || (place.is_file() && self.takes(place, &layout::way(folder, place))))
    }
}

fn unsearchable(folder: &Path, error: &walkdir::Error) -> BatchError {
    let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
    BatchError::Usage(format!("cannot search {}: {cause}", folder.display()))
}

fn size_of(entry: &DirEntry) -> u64 {
    entry.metadata().map_or(0, |metadata| metadata.len())
}

fn is_hidden(name: Option<&OsStr>) -> bool {
    name.is_some_and(|name| {
        name.as_encoded_bytes().starts_with(b".") || name == layout::LOST_AND_FOUND
    })
}

/// Where a path is, resolved. A link to a file is not followed, since its own name counts.
fn place_of(path: &Path, is_folder: bool) -> PathBuf {
    if is_folder {
        return layout::resolve(path);
    }
    let (folder, name) = split(path);
    layout::resolve(&folder).join(name)
}

fn split(file: &Path) -> (PathBuf, PathBuf) {
    (file.parent().unwrap_or(file).into(), file.file_name().unwrap_or_default().into())
}

/// The path without any `.`, if it stays below the current folder.
fn plain_relative(path: &Path) -> Option<PathBuf> {
    let parts = path.components().filter(|&part| part != Component::CurDir);
    parts.map(|part| matches!(part, Component::Normal(_)).then_some(part)).collect()
}

fn common_folder<'a>(folders: impl Iterator<Item = &'a Path>) -> PathBuf {
    let common = folders.reduce(|common, folder| {
        common.ancestors().find(|above| folder.starts_with(above)).unwrap_or(Path::new(""))
    });
    common.unwrap_or(Path::new("")).to_owned()
}
