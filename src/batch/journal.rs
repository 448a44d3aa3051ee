//! Remembers which networks were under way when a process died, so that they cannot keep the next
//! run from the others.
//!
//! The journal has a line for each start and each end. It only orders the work, so a line that
//! cannot be written or read is no error.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::Shard;
use super::layout::STATE_FOLDER;

const STARTED: &str = "started";
const STARTED_ALONE: &str = "alone";
const ENDED: &str = "ended";

/// The attempts at one network that never ended.
#[derive(Debug, Clone, Copy, Default)]
pub struct Deaths {
    pub count: usize,
    /// Whether no other network was under way during the last one.
    pub alone: bool,
}

/// The journal of a whole run, or of one shard. Networks are known by their shard key.
#[derive(Debug)]
pub struct Journal {
    path: PathBuf,
    file: Option<File>,
    earlier: HashMap<u64, Deaths>,
}

impl Journal {
    pub fn path(out: &Path, shard: Option<Shard>) -> PathBuf {
        let part = shard.map(|it| format!("-{}-of-{}", it.index, it.count)).unwrap_or_default();
        out.join(STATE_FOLDER).join(format!("journal{part}"))
    }

    pub fn open(path: PathBuf) -> Self {
        let earlier = read(&path);
        let file = File::options().append(true).create(true).open(&path).ok();
        Self { path, file, earlier }
    }

    pub fn deaths(&self, network: u64) -> Deaths {
        self.earlier.get(&network).copied().unwrap_or_default()
    }

    /// Notes the start and the end of `work`.
    pub fn during<T>(&self, network: u64, alone: bool, work: impl FnOnce() -> T) -> T {
        self.note(if alone { STARTED_ALONE } else { STARTED }, network);
        let value = work();
        self.note(ENDED, network);
        value
    }

    fn note(&self, event: &str, network: u64) {
        if let Some(mut file) = self.file.as_ref() {
            file.write_all(format!("{event} {network}\n").as_bytes()).ok();
        }
    }

    /// Keeps only the networks that have not ended yet.
    pub fn close(self) {
        let left = if self.earlier.is_empty() { HashMap::new() } else { read(&self.path) };
        let lines = left.iter().map(|(key, it)| format!("{STARTED} {key}\n").repeat(it.count));
        match lines.collect::<String>() {
            text if text.is_empty() => fs::remove_file(&self.path).ok(),
            text => fs::write(&self.path, text).ok(),
        };
    }
}

fn read(path: &Path) -> HashMap<u64, Deaths> {
    let mut unended = HashMap::<u64, Deaths>::new();
    let text = fs::read_to_string(path).unwrap_or_default();
    for (event, network) in text.lines().filter_map(|line| line.split_once(' ')) {
        let Ok(network) = network.parse() else { continue };
        if event == ENDED {
            unended.remove(&network);
        } else {
            let deaths = unended.entry(network).or_default();
            *deaths = Deaths { count: deaths.count + 1, alone: event == STARTED_ALONE };
        }
    }
    unended
}
