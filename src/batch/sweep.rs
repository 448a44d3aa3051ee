//! Finds what is in an output folder, and clears what earlier runs left behind.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::atomic;
use super::error::FileError;
use super::find::Found;
use super::layout::{self, Outputs, RESULT_ENDING, RETIRED_ENDING, input_name};
use super::shard::{self, Shard};
use super::stored::Stored;

/// The files of an output folder, relative to it. Other output folders within it are left alone.
fn files(out: &Path) -> impl Iterator<Item = Result<PathBuf, FileError>> {
    let entries = WalkDir::new(out).min_depth(1).follow_links(true).into_iter();
    let entries = entries.filter_entry(|entry| {
        !entry.file_type().is_dir() || !layout::is_output_folder(entry.path())
    });
    entries.filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_dir() => None,
        Ok(entry) => Some(Ok(entry.path().strip_prefix(out).ok()?.to_owned())),
        Err(error) => {
            let folder = error
                .path()
                .filter(|path| path.is_dir() && !path.ends_with(layout::LOST_AND_FOUND))?
                .to_owned();
            Some(Err(FileError::of("read", &folder)(error.into_io_error()?)))
        }
    })
}

/// The networks that have a result, sorted by name.
pub fn results(out: &Path) -> Result<Vec<Box<Path>>, FileError> {
    let mut networks: Vec<Box<Path>> = Vec::new();
    for file in files(out) {
        networks.extend(layout::input_of(&file?, RESULT_ENDING).map(Box::from));
    }
    networks.sort_by(|a, b| input_name(a).cmp(&input_name(b)));
    Ok(networks)
}

/// Removes the temporary files of runs that were killed, and retires the results of inputs that
/// are gone. A shard touches only its own, since the others may be at work.
///
/// A retired result is renamed, and its annotated file stays: that may be the last copy of the
/// network. Nothing here is needed for the run, so what cannot be done is left for the next.
pub fn sweep(out: &Path, plan: &Found, shard: Option<Shard>) {
    let owns = |key| shard.is_none_or(|shard| shard.owns(key));
    let is_planned = |network: &Path| {
        let name = input_name(network);
        plan.jobs.binary_search_by(|job| input_name(&job.relative).cmp(&name)).is_ok()
    };
    let is_own = |network: &PathBuf| owns(shard::key_of(&input_name(network)));

    for file in files(out).flatten() {
        let name = file.file_name().and_then(|name| name.to_str());
        if name.and_then(atomic::owner_of).is_some_and(owns) {
            fs::remove_file(out.join(file)).ok();
        } else if let Some(network) = layout::input_of(&file, RETIRED_ENDING).filter(is_own) {
            if is_planned(&network) {
                fs::remove_file(out.join(file)).ok();
            }
        } else if let Some(network) = layout::input_of(&file, RESULT_ENDING).filter(is_own)
            && !is_planned(&network)
            && is_gone(out, &network, plan)
        {
            let outputs = Outputs::new(out, &network);
            fs::remove_file(outputs.page()).ok();
            fs::rename(outputs.result(), outputs.retired()).ok();
        }
    }
}

/// A result that this run does not cover may be another run's, from another folder.
fn is_gone(out: &Path, network: &Path, plan: &Found) -> bool {
    let Ok(stored) = Stored::read(out, network) else { return false };
    let source = out.join(&stored.provenance.source);
    // A name that is not Unicode is stored with replacement characters, and leads nowhere.
    let is_missing = || network.to_str().is_some() && matches!(source.try_exists(), Ok(false));
    let is_no_network = || plan.passed_over.iter().any(|job| *job.relative == *network);
    is_missing() || source.is_dir() || (!stored.has_answer() && is_no_network())
}
