//! Settles, before any work, which file goes where and that none is overwritten.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use super::Batch;
use super::error::BatchError;
use super::find::{Found, Job, Naming, find};
use super::layout::{self, input_name};
use crate::report::html::{INDEX, PAGE_ENDING};

/// The networks of the whole batch, sorted by name, and what was skipped.
pub fn plan(batch: &Batch) -> Result<Found, BatchError> {
    let out = layout::resolve(&batch.out);
    let mut found = find_networks(batch, &out, Naming::Short)?;
    if batch.inputs.len() > 1 && names_clash(batch, &found.jobs) {
        found = find_networks(batch, &out, Naming::Long)?;
    }
    if found.jobs.is_empty() {
        return Err(BatchError::Usage(no_network(batch, &found)));
    }
    check_settings(batch, &found.jobs)
        .and_then(|()| check_names(&found.jobs))
        .and_then(|()| check_inputs_are_safe(batch, &out, &found))
        .map_err(BatchError::Usage)?;
    Ok(found)
}

fn find_networks(batch: &Batch, out: &Path, naming: Naming) -> Result<Found, BatchError> {
    let mut found = find(batch, out, naming)?;
    // A shell's `*.csv` names the companions too. They are read with their networks.
    if batch.inputs.len() > 1 {
        let companions: HashSet<PathBuf> =
            found.jobs.iter().flat_map(|job| companions_of(batch, job)).collect();
        found
            .passed_over
            .extend(found.jobs.extract_if(.., |job| companions.contains(&job.source())));
    }
    found.jobs.sort_unstable_by(|a, b| a.relative.as_os_str().cmp(b.relative.as_os_str()));
    found.jobs.sort_by(|a, b| input_name(&a.relative).cmp(&input_name(&b.relative)));
    for index in 0..found.jobs.len() {
        let name = input_name(&found.jobs[index].relative).into_owned();
        let Some((stem, extension)) = name.rsplit_once('.') else { continue };
        if let Ok(other) = found.jobs.binary_search_by(|it| (*input_name(&it.relative)).cmp(stem)) {
            let taken = &mut found.jobs[other].taken;
            *taken = [&taken[..], &[extension.to_ascii_lowercase()]].concat().into();
        }
    }
    Ok(found)
}

/// The other files that are read with a network.
fn companions_of(batch: &Batch, job: &Job) -> Vec<PathBuf> {
    let (source, settings) = (job.source(), batch.settings_for(&input_name(&job.relative)));
    let mut files =
        Vec::from_iter(batch.formats.side_paths(&source, &settings.reading).into_iter().flatten());
    let parts: Vec<_> =
        files.iter().chain([&source]).flat_map(|it| batch.formats.part_paths(it)).collect();
    files.extend(parts);
    files
}

fn no_network(batch: &Batch, found: &Found) -> String {
    let place = match batch.inputs.as_slice() {
        [only] => format!(" in {}", only.path.display()),
        _ => String::new(),
    };
    match found.passed_over.first() {
        None => format!("no network was found{place}"),
        Some(first) => format!(
            "no network was found{place}; skipped {} and {} more; to read a skipped file, name it \
             directly{}",
            first.source().display(),
            found.passed_over.len() - 1,
            if found.includable(batch) > 0 { ", or give --include all" } else { "" },
        ),
    }
}

/// Whether files from different folders would take one name in the output, or one would take the
/// name of another's folder. Letter case is ignored, as some file systems do.
fn names_clash(batch: &Batch, jobs: &[Job]) -> bool {
    let key = |relative: &Path| xxh3_64(input_name(relative).to_lowercase().as_bytes());
    let mut origins = HashMap::new();
    for job in jobs {
        let copies = companions_of(batch, job).into_iter();
        let copies = copies.filter_map(|path| Some(job.relative.with_file_name(path.file_name()?)));
        for relative in &Vec::from_iter(copies.chain([job.relative.to_path_buf()])) {
            if *origins.entry(key(relative)).or_insert(&job.base.from_out) != &job.base.from_out {
                return true;
            }
        }
    }
    jobs.iter().any(|job| {
        let mut folders = job.relative.ancestors().skip(1);
        folders.any(|folder| origins.get(&key(folder)).is_some_and(|&it| it != &job.base.from_out))
    })
}

fn check_settings(batch: &Batch, jobs: &[Job]) -> Result<(), String> {
    let check = |job: &Job| {
        let settings = batch.settings_for(&input_name(&job.relative));
        settings.validate()?;
        let known = |name: &str| batch.formats.names().any(|it| it.eq_ignore_ascii_case(name));
        match &settings.reading.format {
            Some(name) if !known(name) => {
                let names: Vec<_> = batch.formats.names().collect();
                Err(format!("there is no format `{name}`; --format accepts {}", names.join(", ")))
            }
            _ => Ok(()),
        }
    };
    match jobs.iter().find_map(|job| Some((job, check(job).err()?))) {
        None => Ok(()),
        Some((_, fault)) if jobs.iter().all(|job| check(job).is_err()) => Err(fault),
        Some((job, fault)) => {
            Err(format!("in the settings of {}: {fault}", job.relative.display()))
        }
    }
}

/// No network may take a name that the batch writes itself, or another network's.
fn check_names(jobs: &[Job]) -> Result<(), String> {
    const AT_THE_TOP: [&str; 4] =
        [layout::SUMMARY_JSON, layout::SUMMARY_CSV, layout::STATE_FOLDER, INDEX];
    const ENDINGS: [&str; 3] = [layout::RESULT_ENDING, layout::RETIRED_ENDING, PAGE_ENDING];
    for job in jobs {
        let name = input_name(&job.relative).to_ascii_lowercase();
        let top = name.split('/').next().unwrap_or_default();
        if AT_THE_TOP.contains(&top) || ENDINGS.iter().any(|ending| name.ends_with(ending)) {
            return Err(format!(
                "{} has a name that kecss-batch uses for its own output; rename the file, or \
                 leave it out",
                job.source().display()
            ));
        }
    }
    match jobs.windows(2).find(|pair| pair[0].relative == pair[1].relative) {
        Some([a, b]) => Err(format!(
            "{} and {} would be written to the same path; run them separately, with different \
             --out folders",
            a.source().display(),
            b.source().display()
        )),
        _ => Ok(()),
    }
}

/// No output may land on an input, or in a folder that is searched, by whatever links.
fn check_inputs_are_safe(batch: &Batch, out: &Path, found: &Found) -> Result<(), String> {
    let key = |path: &Path| xxh3_64(path.as_os_str().as_encoded_bytes());
    let mut folders = FolderCache::default();
    let mut inputs = HashSet::new();
    for job in &found.jobs {
        let source = folders.place_of(&job.source());
        inputs.insert(key(&source));
        if source.is_symlink() {
            inputs.insert(key(&layout::resolve(&source)));
        }
    }
    for job in &found.jobs {
        let target = folders.place_of(&out.join(&job.relative));
        // The output folder itself is never searched, so it may lie below a folder that is.
        let is_searched = |folder: &&PathBuf| {
            let is_spared = target.starts_with(out) && out.starts_with(folder) && out != *folder;
            target.starts_with(folder) && !is_spared
        };
        let harm = match found.folders.iter().find(is_searched) {
            _ if inputs.contains(&key(&target)) => format!("overwrite {}", target.display()),
            Some(folder) => format!("write files among the networks in {}", folder.display()),
            None => continue,
        };
        let out = batch.out.display();
        return Err(format!(
            "the output folder {out} would {harm}; choose another folder with --out"
        ));
    }
    Ok(())
}

/// Resolves the folders of files. Files come sorted, so remembering the last folder is enough.
#[derive(Default)]
struct FolderCache {
    last: Option<(PathBuf, PathBuf)>,
}

impl FolderCache {
    fn place_of(&mut self, file: &Path) -> PathBuf {
        let folder = file.parent().unwrap_or(file);
        self.last.take_if(|(last, _)| last != folder);
        let (_, real) = self.last.get_or_insert_with(|| (folder.into(), layout::resolve(folder)));
        real.join(file.file_name().unwrap_or_default())
    }
}
