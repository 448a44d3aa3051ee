//! From a file's bytes to the text that a format reads: finds the format, and imports if need be.

use std::sync::Arc;

use super::bytes::encoding::Encoding;
use super::bytes::source::{Document, name_of};
use super::bytes::text;
use super::error::quote;
use super::foreign;
use super::import::Role;
use super::registry::{HEAD, extension};
use crate::formats::{
    Confidence, Format, Formats, Import, Input, Original, ReadError, ReadOptions, Source,
};

/// The format that reads a file's text, if one is known.
type Found<'a> = Option<&'a Arc<dyn Format>>;

/// A file that is ready to be read.
#[derive(Debug)]
pub(crate) struct Opened {
    pub document: Document,
    /// The table of nodes that the file holds beside its links, as a workbook does.
    pub nodes: Option<Document>,
    pub imported: Option<Imported>,
}

/// What is kept of an import once its texts are taken out.
#[derive(Debug, Clone)]
pub(crate) struct Imported {
    /// The name of the format that imported the file.
    pub by: String,
    pub import: Import,
}

impl Opened {
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.imported.iter().flat_map(|it| it.import.warnings.iter().cloned())
    }

    pub fn is_imported_as(&self, format: &str) -> bool {
        self.imported.as_ref().is_some_and(|it| it.import.format == format)
    }

    pub fn absorbs_companion(&self) -> bool {
        self.imported.as_ref().is_some_and(|it| it.import.absorbs_companion)
    }
}

impl Formats {
    /// Opens a network's file, and finds the format that reads its text.
    pub(super) fn open(
        &self,
        source: Source,
        options: &ReadOptions,
        role: Role,
        companion: Option<&Opened>,
    ) -> Result<(Arc<dyn Format>, Opened), ReadError> {
        let (name, extension) = (name_of(source.path()), extension(source.path()));
        let detect = |input: &Input<'_>| self.detect(input, &extension).map(Some);
        let opened = self.open_as(source, options, role, companion, detect);
        let (format, opened) = opened.map_err(|error| error.in_file(&name))?;
        Ok((Arc::clone(format.ok_or_else(|| self.unknown().in_file(&name))?), opened))
    }

    /// Opens a companion. It is imported only if it surely is in such a format.
    pub(super) fn open_nodes(
        &self,
        source: Source,
        options: &ReadOptions,
    ) -> Result<Opened, ReadError> {
        let (name, mut options) = (name_of(source.path()), options.clone());
        options.format = None;
        let detect = |input: &Input<'_>| {
            let head = Input { text: text::head(input.text, HEAD), ..*input };
            let mut importers = self.formats.iter().filter(|it| it.is_imported());
            Ok(importers.rfind(|it| it.recognize(&head) == Confidence::Certain))
        };
        let opened = self.open_as(source, &options, Role::Nodes, None, detect);
        Ok(opened.map_err(|error| error.in_file(&name))?.1)
    }

    /// The format that reads the nodes in `companion`, and their text. `design` read the links.
    pub(super) fn reader_of_nodes<'a>(
        &'a self,
        companion: &'a Opened,
        design: &'a Arc<dyn Format>,
        is_named: bool,
    ) -> Result<(&'a Arc<dyn Format>, &'a Document), ReadError> {
        let nodes = companion.nodes.as_ref().unwrap_or(&companion.document);
        match &companion.imported {
            Some(imported) if imported.import.format == "graphml" => {
                let error = ReadError::new(
                    "this file is a whole network, but a table or layer of nodes is needed",
                );
                Err(error
                    .in_file(&nodes.name)
                    .remedy("name a CSV file, a workbook or a map with --nodes"))
            }
            Some(imported) => Ok((self.named(&imported.import.format)?, nodes)),
            // A file that an option names is read by what it holds, whatever the network's format.
            None if is_named && !nodes.name.trim_end_matches(".gz").ends_with(".co") => {
                Ok((self.named("csv")?, nodes))
            }
            None if is_named => Ok((self.named("dimacs")?, nodes)),
            None => Ok((design, nodes)),
        }
    }

    fn open_as<'a>(
        &'a self,
        mut source: Source,
        options: &ReadOptions,
        role: Role,
        companion: Option<&Opened>,
        detect: impl FnOnce(&Input<'_>) -> Result<Found<'a>, ReadError>,
    ) -> Result<(Found<'a>, Opened), ReadError> {
        let name = name_of(source.path());
        let (mut bytes, compressed) = source.unpack(&options.limits)?;
        let binary = self.detect_binary(&bytes, &extension(source.path()), options)?;
        let text = if binary.is_some() { Vec::new() } else { std::mem::take(&mut bytes) };
        let label = options.encoding.as_deref();
        let label = label.filter(|_| role != Role::Nodes || Encoding::is_open(&text));
        let document = Document { compressed, ..Document::new(&name, text, label)? };
        let input = document.input(options);
        let format = match binary.map_or_else(|| detect(&input), |format| Ok(Some(format))) {
            Ok(Some(format)) if format.is_imported() => format,
            Ok(format) => return Ok((format, Opened { document, nodes: None, imported: None })),
            Err(error) => return document.check(&input, Err(error)),
        };

        let original = Original { input, bytes: &bytes, parts: &source.parts, role, companion };
        let mut import = document.check(&input, format.import(&original))?;
        import.warnings.extend(document.warning());
        drop((document, bytes));
        let imported = |(text, places)| Document::imported(&name, text, places);
        let links = (std::mem::take(&mut import.text), std::mem::take(&mut import.places));
        let document =
            Document { compressed: compressed && import.ending.is_none(), ..imported(links)? };
        let nodes = import.nodes.take().map(imported).transpose()?;
        let reader = self.named(&import.format)?;
        let imported = Some(Imported { by: format.name().to_owned(), import });
        Ok((Some(reader), Opened { document, nodes, imported }))
    }

    fn named(&self, name: &str) -> Result<&Arc<dyn Format>, ReadError> {
        let named = self.formats.iter().rfind(|format| format.name().eq_ignore_ascii_case(name));
        named.ok_or_else(|| {
            ReadError::new(format!("there is no format {}", quote(name))).remedy(self.remedy())
        })
    }

    fn unknown(&self) -> ReadError {
        ReadError::new("the file's format was not recognised").remedy(self.remedy())
    }

    fn remedy(&self) -> String {
        format!("--format accepts {}", self.names().collect::<Vec<_>>().join(", "))
    }

    /// The binary format of a file, if it has one. A damaged file goes by its extension.
    fn detect_binary(
        &self,
        bytes: &[u8],
        extension: &str,
        options: &ReadOptions,
    ) -> Result<Option<&Arc<dyn Format>>, ReadError> {
        if let Some(name) = &options.format {
            return Ok(Some(self.named(name)?).filter(|it| it.recognize_bytes(bytes).is_some()));
        }
        // Text in UTF-16 has NULs too, but no three in a row.
        let is_binary = bytes.windows(3).take(1024).any(|it| it == [0; 3]);
        let ranked = self.formats.iter().filter_map(|format| {
            let owns = is_binary && format.extensions().contains(&extension);
            Some(((format.recognize_bytes(bytes)?, owns), format))
        });
        let best = ranked.max_by_key(|(rank, _)| *rank);
        Ok(best.filter(|(rank, _)| *rank > (Confidence::No, false)).map(|(_, format)| format))
    }

    fn detect(&self, input: &Input<'_>, extension: &str) -> Result<&Arc<dyn Format>, ReadError> {
        if let Some(name) = &input.options.format {
            return self.named(name);
        }
        if input.text.trim_start().is_empty() {
            return Err(ReadError::new("the file is empty").remedy("export it again, or remove it"));
        }
        let head = Input { text: text::head(input.text, HEAD), ..*input };
        let ranked = self.formats.iter().map(|format| {
            let owns = format.extensions().contains(&extension);
            let shares = format.shared_extensions().contains(&extension);
            let confidence = format.recognize(&head);
            // A `txt` that no format recognises is a table, and not a damaged file to import.
            let is_plausible = confidence > Confidence::No || !format.is_imported();
            ((confidence, owns, shares, is_plausible), format)
        });
        let best = ranked.max_by_key(|(rank, _)| *rank);
        let is_recognized = best.is_some_and(|((confidence, ..), _)| confidence > Confidence::No);
        match (best, foreign::refusal(&head).filter(|_| !is_recognized)) {
            (_, Some(refusal)) => Err(refusal),
            (Some(((_, owns, shares, _), format)), _) if is_recognized || owns || shares => {
                Ok(format)
            }
            _ => Err(self.unknown()),
        }
    }
}
