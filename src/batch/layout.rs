//! The names in an output folder.

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};

use crate::report::html::PAGE_ENDING;

/// Holds the locks, and marks a folder as an output folder.
pub const STATE_FOLDER: &str = ".kecss";
pub const SUMMARY_JSON: &str = "kecss-summary.json";
pub const SUMMARY_CSV: &str = "kecss-summary.csv";
pub const RESULT_ENDING: &str = ".kecss.json";
/// The result of an input that is gone.
pub const RETIRED_ENDING: &str = ".kecss.json.gone";

/// At the top of many volumes, and closed to all but root.
pub const LOST_AND_FOUND: &str = "lost+found";

/// The outputs of one network.
#[derive(Debug)]
pub struct Outputs {
    /// The input's own name in the output folder, which the names of all outputs start with.
    pub base: PathBuf,
    pub annotated: PathBuf,
}

impl Outputs {
    pub fn new(out: &Path, relative: &Path) -> Self {
        Self { base: out.join(relative), annotated: out.join(relative) }
    }

    /// Says what the name of the annotated file adds to the input's. It may come from a result, so
    /// it is kept from leading anywhere else.
    pub fn set_extension(&mut self, extension: Option<&str>) {
        let extension = extension.filter(|it| it.bytes().all(|byte| byte.is_ascii_alphanumeric()));
        self.annotated = extension.map_or_else(|| self.base.clone(), |it| self.extended(it));
    }

    /// The input's name followed by a dot and `extension`.
    pub fn extended(&self, extension: &str) -> PathBuf {
        self.with_ending(&format!(".{extension}"))
    }

    pub fn result(&self) -> PathBuf {
        self.with_ending(RESULT_ENDING)
    }

    pub fn retired(&self) -> PathBuf {
        self.with_ending(RETIRED_ENDING)
    }

    pub fn page(&self) -> PathBuf {
        self.with_ending(PAGE_ENDING)
    }

    /// A file beside the annotated one. `name` comes from a result, so it is kept from leading
    /// anywhere else.
    pub fn companion(&self, name: &str) -> PathBuf {
        self.annotated.with_file_name(Path::new(name).file_name().unwrap_or_default())
    }

    fn with_ending(&self, ending: &str) -> PathBuf {
        let mut path = self.base.clone();
        path.as_mut_os_string().push(ending);
        path
    }
}

/// The network that a file with `ending` belongs to. It works on names that are not Unicode.
pub fn input_of(path: &Path, ending: &str) -> Option<PathBuf> {
    let name = path.file_name()?.as_encoded_bytes();
    (name.len() > ending.len() && name.ends_with(ending.as_bytes()))
        .then(|| ending.matches('.').fold(path.to_owned(), |path, _| path.with_extension("")))
}

pub fn is_output_folder(folder: &Path) -> bool {
    folder.join(STATE_FOLDER).is_dir()
}

/// A relative path as results spell it: in Unicode, with `/`.
pub fn input_name(relative: &Path) -> Cow<'_, str> {
    if cfg!(unix) {
        return relative.to_string_lossy();
    }
    let parts: Vec<_> = relative.iter().map(|part| part.to_string_lossy()).collect();
    parts.join("/").into()
}

/// The absolute path without links, of a file that need not exist yet.
pub fn resolve(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let absolute = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.into());
    let mut parts = absolute.components();
    match (parts.next_back(), parts.as_path()) {
        (Some(Component::Normal(name)), parent) => resolve(parent).join(name),
        (Some(Component::ParentDir), parent) => {
            let mut real = resolve(parent);
            real.pop();
            real
        }
        _ => absolute.clone(),
    }
}

/// The way from one resolved folder to another.
pub fn way(from: &Path, to: &Path) -> PathBuf {
    let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    from.iter().skip(shared).map(|_| "..".as_ref()).chain(to.iter().skip(shared)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_leads_back_to_its_input() {
        for network in ["a/net.graphml", "net", ".hidden", "a.b/net.csv.gz", "net."] {
            let outputs = Outputs::new(Path::new("out"), Path::new(network));
            assert_eq!(input_of(&outputs.result(), RESULT_ENDING).unwrap(), outputs.annotated);
            assert_eq!(input_of(&outputs.retired(), RETIRED_ENDING).unwrap(), outputs.annotated);
            assert_eq!(input_of(&outputs.page(), RESULT_ENDING), None);
        }
    }

    #[test]
    fn a_way_goes_up_and_then_down() {
        assert_eq!(way(Path::new("/a/b/out"), Path::new("/a/in")), Path::new("../../in"));
        assert_eq!(way(Path::new("/a"), Path::new("/a/in")), Path::new("in"));
    }

    #[test]
    fn a_missing_path_resolves_through_what_exists() {
        let here = Path::new(".").canonicalize().unwrap();
        assert_eq!(resolve(Path::new("missing/../other/out")), here.join("other/out"));
        assert_eq!(resolve(Path::new("")), here);
    }
}
