//! The known formats, and which of them a file is in.

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;

use super::import::Role;
use super::pairs::ids_in;
use crate::formats::core::bytes::encoding::Encoding;
use crate::formats::core::bytes::source::{self, name_of};
use crate::formats::core::bytes::text;
use crate::formats::core::error::quote;
use crate::formats::core::read::assemble::{Content, assemble};
use crate::formats::core::write::written;
use crate::formats::csv::{self, Csv};
use crate::formats::dimacs::Dimacs;
use crate::formats::edgelist::EdgeList;
use crate::formats::geojson;
use crate::formats::gml::Gml;
use crate::formats::graphml::GraphMl;
#[cfg(feature = "maps")]
use crate::formats::maps;
use crate::formats::node_link::NodeLink;
use crate::formats::sndlib::Sndlib;
use crate::formats::tsplib::Tsplib;
use crate::formats::{
    Confidence, Design, Draft, Format, Input, ReadError, ReadOptions, Source, Written,
};

/// How much of a file the formats see to recognise it.
pub(super) const HEAD: usize = 1 << 18;

/// A set of file formats. The default has every format that this build supports.
#[derive(Clone)]
pub struct Formats {
    pub(super) formats: Vec<Arc<dyn Format>>,
    /// The names and extensions of the imported formats that a directory walk takes.
    included: Vec<String>,
}

impl Default for Formats {
    fn default() -> Self {
        let formats: Vec<Arc<dyn Format>> = vec![
            Arc::new(GraphMl),
            Arc::new(Dimacs),
            Arc::new(EdgeList),
            Arc::new(Csv),
            Arc::new(Gml),
            Arc::new(NodeLink),
            Arc::new(Sndlib),
            Arc::new(Tsplib),
            #[cfg(feature = "workbooks")]
            Arc::new(crate::formats::workbook::Workbook),
        ];
        Self { formats, included: Vec::new() }.with_maps()
    }
}

impl Formats {
    /// Adds a format. It wins ties against the earlier ones.
    #[must_use]
    pub fn with(mut self, format: impl Format + 'static) -> Self {
        self.formats.push(Arc::new(format));
        self
    }

    fn with_maps(self) -> Self {
        let formats = self.with(csv::WktTable).with(geojson::GeoJson);
        #[cfg(feature = "maps")]
        let formats =
            formats.with(maps::Kml).with(maps::Kmz).with(maps::Shapefile).with(maps::GeoPackage);
        formats
    }

    /// Makes a directory walk take imported formats too: `all`, or those of these extensions or
    /// names.
    pub fn including<T: AsRef<str>>(
        mut self,
        kinds: impl IntoIterator<Item = T>,
    ) -> Result<Self, ReadError> {
        for kind in kinds {
            let kind = kind.as_ref().trim().trim_start_matches('.').to_ascii_lowercase();
            let kinds_of =
                |it: &Arc<dyn Format>| [it.extensions(), it.shared_extensions()].concat().join(" ");
            let is_known = |it: &Arc<dyn Format>| {
                it.name() == kind || kinds_of(it).split(' ').any(|it| it == kind)
            };
            if kind != "all" && !self.formats.iter().any(is_known) {
                let imported = self.formats.iter().filter(|it| it.is_imported()).map(kinds_of);
                let known = imported.collect::<Vec<_>>().join(" ");
                let known = Vec::from_iter(known.split_whitespace().collect::<IndexSet<_>>());
                return Err(ReadError::new(format!(
                    "no format has the extension {}",
                    quote(&kind)
                ))
                .remedy(format!("--include accepts all, {}", known.join(", "))));
            }
            self.included.push(kind);
        }
        Ok(self)
    }

    /// The names that [`ReadOptions::format`] takes.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.formats.iter().map(|format| format.name())
    }

    /// Whether a directory walk takes this file as a network.
    ///
    /// It skips hidden files, lock files, companions and unknown extensions. Only a file
    /// with an extension such as `txt` or `xml` is opened, to see whether it holds a graph. One
    /// that cannot be opened is taken, so that the failure is reported.
    pub fn is_design(&self, path: &Path, options: &ReadOptions) -> bool {
        let extension = extension(path);
        let is_included = |format: &dyn Format| {
            let names = ["all", &extension, format.name()];
            !format.is_imported() || self.included.iter().any(|it| names.contains(&it.as_str()))
        };
        self.is_in(path, options, is_included)
    }

    /// Whether a directory walk would take this file with [`including`](Self::including) `all`.
    pub(crate) fn is_includable(&self, path: &Path, options: &ReadOptions) -> bool {
        path.is_file() && self.is_in(path, options, |format| format.is_imported())
    }

    /// Whether a file is in one of the formats that are `wanted`, as far as a directory walk looks.
    fn is_in(
        &self,
        path: &Path,
        options: &ReadOptions,
        wanted: impl Fn(&dyn Format) -> bool,
    ) -> bool {
        let formats = || self.formats.iter().filter(|format| wanted(format.as_ref()));
        let name = name_of(path).to_ascii_lowercase();
        let plain = name.strip_suffix(".gz").unwrap_or(&name);
        let mut companions = self.formats.iter().filter_map(|format| format.companion_extension());
        let is_named = |file: &String| name_of(file.as_ref()).eq_ignore_ascii_case(&name);
        if name.starts_with('.')
            || name.starts_with("~$")
            || [&options.nodes, &options.pairs].into_iter().flatten().any(is_named)
            || companions
                .any(|ending| plain.strip_suffix(ending).is_some_and(|it| it.ends_with('.')))
        {
            return false;
        }
        let extension = extension(path);
        if formats().any(|format| format.extensions().contains(&extension.as_str())) {
            return true;
        }
        let shares =
            |format: &&Arc<dyn Format>| format.shared_extensions().contains(&extension.as_str());
        let mut sharing = formats().filter(shares).peekable();
        if sharing.peek().is_none() {
            return false;
        }
        let Ok(bytes) = source::peek(path, HEAD as u64 + 1) else { return true };
        let text = Encoding::preview(&bytes);
        let head = Input { name: &name, text: text::head(&text, HEAD), options, places: None };
        sharing.any(|it| {
            it.recognize_bytes(&bytes).unwrap_or_else(|| it.recognize(&head)) > Confidence::No
        })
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

    /// Loads a file with its parts, its companion, and the table of pairs that `options` name.
    pub fn load(&self, path: &Path, options: &ReadOptions) -> Result<Source, ReadError> {
        let mut source = self.load_with_parts(path, options)?;
        let [companion, pairs] = self.side_paths(path, options);
        let load = |path: PathBuf| self.load_with_parts(&path, options).map(Box::new);
        (source.companion, source.pairs) =
            (companion.map(load).transpose()?, pairs.map(load).transpose()?);
        Ok(source)
    }

    /// The companion of the network at `path`, and its table of pairs.
    pub(crate) fn side_paths(&self, path: &Path, options: &ReadOptions) -> [Option<PathBuf>; 2] {
        let beside = |file: &Option<String>| Some(path.parent()?.join(file.as_ref()?));
        let usual = || self.companion_paths(path).into_iter().find(|path| path.is_file());
        [beside(&options.nodes).or_else(usual), beside(&options.pairs)]
    }

    fn load_with_parts(&self, path: &Path, options: &ReadOptions) -> Result<Source, ReadError> {
        let mut source = Source::load(path, &options.limits)?;
        for part in self.part_paths(path) {
            source.parts.push(Source::load(&part, &options.limits)?);
        }
        Ok(source)
    }

    /// The files that hold parts of the one at `path`.
    pub(crate) fn part_paths(&self, path: &Path) -> Vec<PathBuf> {
        let extension = extension(path);
        let endings = self.formats.iter().flat_map(|format| format.part_extensions(&extension));
        let find = |ending: &&str| {
            let paths = spellings(ending).map(|it| without_gz(path).with_extension(it));
            paths.into_iter().find(|path| path.is_file())
        };
        endings.filter_map(find).collect()
    }

    /// Reads a network. The annotations of an earlier run are ignored, its proposed links included.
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
        let companion = source.companion.take().map(|it| self.open_nodes(*it, options));
        let companion = companion.transpose()?;
        let pairs = source.pairs.take().map(|it| self.open_nodes(*it, options)).transpose()?;
        // A map holds its nodes once it is annotated.
        let lacks_nodes = options.nodes.as_ref().filter(|_| companion.is_none() && !annotations);
        if let Some(name) = lacks_nodes.or(options.pairs.as_ref().filter(|_| pairs.is_none())) {
            let error = ReadError::new(format!(
                "the options name the file {}, but it was not loaded",
                quote(name)
            ));
            return Err(error.remedy("add it to the source, or use `Formats::load`"));
        }
        let role = if annotations { Role::Annotated } else { Role::Design };
        let (format, file) = self.open(source, options, role, companion.as_ref())?;
        let sites = file.imported.as_ref().and_then(|it| it.import.sites.clone());
        let read = || {
            let mut draft = Draft::new(file.document.input(options), annotations);
            draft.prefers_measures = file.imported.is_some() || options.nodes.is_some();
            if options.keep_attributes {
                draft.keep_attributes();
            }
            draft.warnings.extend(file.warnings());
            // Sites are numbered as their table lists them.
            for node in file.nodes.iter().filter(|_| sites.is_some()).flat_map(ids_in) {
                draft.node(node, 0)?;
            }
            file.document.read(&mut draft, |input, draft| format.read(input, draft))?;
            if let Some(nodes) = &file.nodes {
                nodes.read(&mut draft, |input, draft| format.read_companion(input, draft))?;
            }
            if let Some(companion) = companion.as_ref().filter(|_| !file.absorbs_companion()) {
                draft.warnings.extend(companion.warnings());
                let (format, nodes) =
                    self.reader_of_nodes(companion, &format, options.nodes.is_some())?;
                nodes.read(&mut draft, |input, draft| format.read_companion(input, draft))?;
            }
            if let Some(pairs) = &pairs {
                pairs.document.read(&mut draft, csv::read_pairs)?;
            }
            let (mut content, extra) = finish(draft)?;
            if let Some((sites, pricing)) = sites.zip(options.pricing) {
                content.own_all(sites, pricing.limit)?;
            }
            Ok((content, extra))
        };
        let (content, extra) = read().map_err(|it: ReadError| it.in_file(&file.document.name))?;
        let (document, imported) = (file.document, file.imported);
        Ok((Design { format, document, imported, options: options.clone(), content }, extra))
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
pub(super) fn extension(path: &Path) -> String {
    without_gz(path).extension().and_then(OsStr::to_str).unwrap_or_default().to_ascii_lowercase()
}
