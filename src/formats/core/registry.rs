//! The known formats, and which of them a file is in.

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;

use super::error::quote;
use super::foreign;
use crate::formats::core::bytes::encoding::Encoding;
use crate::formats::core::bytes::source::{self, name_of};
use crate::formats::core::bytes::text;
use crate::formats::core::read::assemble::{Content, assemble};
use crate::formats::core::write::written;
use crate::formats::csv::Csv;
use crate::formats::dimacs::Dimacs;
use crate::formats::edgelist::EdgeList;
use crate::formats::graphml::GraphMl;
use crate::formats::{
    Confidence, Design, Draft, Format, Input, ReadError, ReadOptions, Source, Written,
};

/// How much of a file the formats see to recognise it.
const HEAD: usize = 1 << 18;

/// A set of file formats. The default has GraphML, DIMACS, NetworkX's edge lists and CSV.
#[derive(Clone)]
pub struct Formats {
    formats: Vec<Arc<dyn Format>>,
}

impl Default for Formats {
    fn default() -> Self {
        Self {
            formats: vec![Arc::new(GraphMl), Arc::new(Dimacs), Arc::new(EdgeList), Arc::new(Csv)],
        }
    }
}

impl Formats {
    /// Adds a format. It wins ties against the earlier ones.
    #[must_use]
    pub fn with(mut self, format: impl Format + 'static) -> Self {
        self.formats.push(Arc::new(format));
        self
    }

    /// The names that [`ReadOptions::format`] takes.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.formats.iter().map(|format| format.name())
    }

    /// Whether a directory walk takes this file as a design.
    ///
    /// It passes over hidden files, lock files, companions and unknown extensions. Only a file
    /// with an extension such as `txt` or `xml` is opened, to see whether it holds a graph. One
    /// that cannot be opened is taken, so that the failure is reported.
    pub fn is_design(&self, path: &Path, options: &ReadOptions) -> bool {
        let name = name_of(path).to_ascii_lowercase();
        let plain = name.strip_suffix(".gz").unwrap_or(&name);
        let mut companions = self.formats.iter().filter_map(|format| format.companion_extension());
        if name.starts_with('.')
            || name.starts_with("~$")
            || companions
                .any(|ending| plain.strip_suffix(ending).is_some_and(|it| it.ends_with('.')))
        {
            return false;
        }
        let extension = extension(path);
        if self.formats.iter().any(|format| format.extensions().contains(&extension.as_str())) {
            return true;
        }
        let shares =
            |format: &&Arc<dyn Format>| format.shared_extensions().contains(&extension.as_str());
        let mut sharing = self.formats.iter().filter(shares).peekable();
        if sharing.peek().is_none() {
            return false;
        }
        let Ok(bytes) = source::peek(path, HEAD as u64 + 1) else { return true };
        let text = Encoding::preview(&bytes);
        let head = Input { name: &name, text: text::head(&text, HEAD), options };
        sharing.any(|format| format.recognize(&head) > Confidence::No)
    }

    /// The paths at which a companion of `path` is looked for, in order. They need not exist.
    pub fn companion_paths(&self, path: &Path) -> Vec<PathBuf> {
        let extension = extension(path);
        let plain = without_gz(path);
        let owns = |format: &&Arc<dyn Format>| format.extensions().contains(&extension.as_str());
        let owner = self.formats.iter().rfind(owns).and_then(|format| format.companion_extension());
        // A `txt` may be in any of the formats that share it.
        let endings = owner.into_iter().chain(
            (self.formats.iter())
                .filter(|format| format.shared_extensions().contains(&extension.as_str()))
                .filter_map(|format| format.companion_extension()),
        );
        let spellings: IndexSet<String> = endings.flat_map(spellings).collect();
        spellings.iter().map(|ending| plain.with_extension(ending)).collect()
    }

    /// Loads a file, and its companion if there is one.
    pub fn load(&self, path: &Path, options: &ReadOptions) -> Result<Source, ReadError> {
        let source = Source::load(path, &options.limits)?;
        match self.companion_paths(path).iter().find(|path| path.is_file()) {
            Some(path) => Ok(source.with_companion(Source::load(path, &options.limits)?)),
            None => Ok(source),
        }
    }

    /// Reads a design. The annotations of an earlier run are ignored, its proposed links included.
    pub fn read(&self, source: Source, options: &ReadOptions) -> Result<Design, ReadError> {
        let finish = |draft: Draft<'_>| Ok((assemble(draft)?, ()));
        Ok(self.read_with(source, options, false, finish)?.0)
    }

    /// Reads an annotated file back, with its annotations and proposed links. `options` should be
    /// the [`Design::settled_options`] of the design that wrote it.
    pub fn read_written(
        &self,
        source: Source,
        options: &ReadOptions,
    ) -> Result<Written, ReadError> {
        let (design, (selection, stated)) =
            self.read_with(source, options, true, |mut draft| {
                let stated = draft.stated.unwrap_or_default();
                let copies = written::marked_copies(&mut draft)?;
                let mut content = assemble(draft)?;
                let selection = written::selection(&mut content, &copies)?;
                Ok((content, (selection, stated)))
            })?;
        Ok(Written { design, selection, stated })
    }

    fn read_with<T>(
        &self,
        mut source: Source,
        options: &ReadOptions,
        annotations: bool,
        finish: impl FnOnce(Draft<'_>) -> Result<(Content, T), ReadError>,
    ) -> Result<(Design, T), ReadError> {
        options.validate()?;
        let extension = extension(source.path());
        let companion =
            source.companion.take().map(|it| it.decode(&options.limits, None)).transpose()?;
        let document = source.decode(&options.limits, options.encoding.as_deref())?;
        let input = document.input(options);
        let read = || {
            let mut draft = Draft::new(input, annotations);
            let format = document.read(&mut draft, |input, draft| {
                let format = self.detect(input, &extension)?;
                format.read(input, draft).map(|()| format)
            })?;
            if let Some(companion) = &companion {
                companion.read(&mut draft, |input, draft| format.read_companion(input, draft))?;
            }
            Ok((Arc::clone(format), finish(draft)?))
        };
        let (format, (content, extra)) =
            read().map_err(|it: ReadError| it.in_file(&document.name))?;
        Ok((Design { format, document, options: options.clone(), content }, extra))
    }

    fn detect(&self, input: &Input<'_>, extension: &str) -> Result<&Arc<dyn Format>, ReadError> {
        let remedy = || format!("--format takes {}", self.names().collect::<Vec<_>>().join(", "));
        if let Some(name) = &input.options.format {
            let named =
                self.formats.iter().rfind(|format| format.name().eq_ignore_ascii_case(name));
            let unknown = || ReadError::new(format!("there is no format {}", quote(name)));
            return named.ok_or_else(|| unknown().remedy(remedy()));
        }
        if input.text.trim_start().is_empty() {
            return Err(ReadError::new("the file is empty").remedy("export it again, or remove it"));
        }
        let head = Input { text: text::head(input.text, HEAD), ..*input };
        let ranked = self.formats.iter().map(|format| {
            let owns = format.extensions().contains(&extension);
            let shares = format.shared_extensions().contains(&extension);
            ((format.recognize(&head), owns, shares), format)
        });
        let best = ranked.max_by_key(|(rank, _)| *rank);
        let is_recognized = best.is_some_and(|((confidence, ..), _)| confidence > Confidence::No);
        match (best, foreign::refusal(&head).filter(|_| !is_recognized)) {
            (_, Some(refusal)) => Err(refusal),
            (Some((rank, format)), _) if rank > (Confidence::No, false, false) => Ok(format),
            _ => Err(ReadError::new("the content is in no known format").remedy(remedy())),
        }
    }
}

impl fmt::Debug for Formats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}

/// The ways in which a companion's ending, such as `nodes.csv`, is written.
fn spellings(ending: &str) -> [String; 5] {
    let upper = ending.to_ascii_uppercase();
    let with_capitals = |is_capital: &dyn Fn(usize) -> bool| {
        let letters = ending.chars().zip(upper.chars()).enumerate();
        letters.map(|(at, (lower, upper))| if is_capital(at) { upper } else { lower }).collect()
    };
    let last_dot = ending.rfind('.').unwrap_or(0);
    let (first, last) = (with_capitals(&|at| at == 0), with_capitals(&|at| at >= last_dot));
    [ending.to_owned(), format!("{ending}.gz"), upper, first, last]
}

fn without_gz(path: &Path) -> PathBuf {
    match path.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("gz") => path.with_extension(""),
        _ => path.to_owned(),
    }
}

/// The extension before any `.gz`, in lower case.
fn extension(path: &Path) -> String {
    without_gz(path).extension().and_then(OsStr::to_str).unwrap_or_default().to_ascii_lowercase()
}
