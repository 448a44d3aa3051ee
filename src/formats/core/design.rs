//! A network as read from its file.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::sync::Arc;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::formats::Joins;
use crate::formats::core::bytes::source::Document;
use crate::formats::core::error::quote;
use crate::formats::core::map::geography::{Geography, Line, flat};
use crate::formats::core::map::geometry::Position;
use crate::formats::core::open::Imported;
use crate::formats::core::options::ImportedFrom;
use crate::formats::core::read::assemble::{Content, NO_LINK};
use crate::formats::core::read::number;
use crate::formats::core::read::proposals;
use crate::formats::{Annotation, Coordinates, Format, Marks, Output, ReadError, ReadOptions};
use crate::network::{GroupId, LinkId, Network, NodeId};
use crate::options::{Mode, Options};
use crate::spec::Failures;

/// A network with its names and coordinates, and the text of the file that it came from.
#[derive(Clone)]
pub struct Design {
    pub(crate) format: Arc<dyn Format>,
    pub(crate) document: Document,
    /// How the file was imported, if it was.
    pub(crate) imported: Option<Imported>,
    pub(crate) options: ReadOptions,
    pub(crate) content: Content,
}

impl Design {
    /// The network: opposite records merged, self-loops left out, proposed links last.
    pub fn network(&self) -> &Network {
        &self.content.network
    }

    /// The id of a node, as the file spells it.
    pub fn node_id(&self, node: NodeId) -> Cow<'_, str> {
        self.content.nodes.ids.get(node)
    }

    /// The node with this id.
    pub fn find_node(&self, id: &str) -> Option<NodeId> {
        self.content.nodes.ids.find(id)
    }

    /// The `label` or `name` of a node, for display. Labels need not be distinct.
    pub fn label(&self, node: NodeId) -> Option<&str> {
        self.content.nodes.label(node)
    }

    /// The name of one of the network's shared-risk groups.
    pub fn group_name(&self, group: GroupId) -> Option<&str> {
        self.content.group_names.get(group.index()).map(|name| &**name)
    }

    /// Each link's value of the attribute `name`, which must be in [`ReadOptions::kept`]: a number in
    /// `range`, or a percentage. Of two merged records, the lower value counts.
    pub(crate) fn link_numbers(
        &self,
        name: &str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<Vec<Option<f64>>>, ReadError> {
        let Some(values) = self.content.link_table.find(name) else { return Ok(None) };
        let mut numbers = vec![None; self.network().link_count()];
        for record in 0..self.content.links.len() {
            let (Some(link), Some((text, at))) = (self.link_of(record), values.located(record))
            else {
                continue;
            };
            let percent = || Some(number::lenient(text.strip_suffix('%')?.trim_end())? / 100.0);
            let Some(value) =
                number::lenient(text).or_else(percent).filter(|it| range.contains(it))
            else {
                let (low, high) = range.into_inner();
                let cause = format!(
                    "{} is {}, but it must be a number from {low} to {high}",
                    quote(name),
                    quote(text)
                );
                return Err(self
                    .document
                    .input(&self.options)
                    .error(at, cause)
                    .remedy("correct the value"));
            };
            let lowest = &mut numbers[link.index()];
            *lowest = Some(lowest.map_or(value, |other: f64| other.min(value)));
        }
        Ok(Some(numbers))
    }

    /// What the user should know about the file's risk groups, if these `failures` are planned for.
    pub fn group_warning(&self, failures: Failures) -> Option<String> {
        self.content.group_source.warning(self.content.group_names.len(), failures.groups)
    }

    /// The positions of the nodes, if any node has one.
    pub fn coordinates(&self) -> Option<&Coordinates> {
        self.content.placement.coordinates.as_ref()
    }

    /// The route of a link as its file draws it, in the terms of [`Self::coordinates`].
    pub fn route(&self, link: LinkId) -> Option<Vec<[f64; 2]>> {
        Some(self.course(link)?.iter().copied().map(flat).collect())
    }

    pub(crate) fn course(&self, link: LinkId) -> Option<&[Position]> {
        let (map, line) = self.line(link)?;
        Some(map.route(line)).filter(|route| !route.is_empty())
    }

    /// The length of a link along its route, or else between its ends.
    pub fn length(&self, link: LinkId) -> Option<f64> {
        let map = self.content.geography.as_ref();
        let along = map.and_then(|map| map.length_of(*map.records.get(link.index())? as usize));
        let link = self.network().links().get(link.index())?;
        along.or_else(|| self.coordinates()?.distance(link.source, link.target))
    }

    /// The part of its feature that a link is: below 1 for a piece of a line on a map.
    pub(crate) fn share(&self, link: LinkId) -> f64 {
        self.line(link).map_or(1.0, |(_, line)| line.share)
    }

    fn line(&self, link: LinkId) -> Option<(&Geography, &Line)> {
        let map = self.content.geography.as_ref()?;
        Some((map, map.lines.get(*map.records.get(link.index())? as usize)?))
    }

    /// How the lines of a map were joined, if geometry decided their ends.
    pub(crate) fn joins(&self) -> Option<&Joins> {
        self.content.geography.as_ref()?.joins.as_ref()
    }

    /// Where the costs came from: an attribute's name, `column`, `cell`, `distance` or `unit`.
    pub fn cost_source(&self) -> &str {
        self.content.origin.name()
    }

    /// The connectivity that the file asks for. A bad value is an error only for those who ask.
    pub fn k(&self) -> Result<Option<u32>, ReadError> {
        self.content.k.clone()
    }

    /// What the user should know about how the file was read.
    pub fn warnings(&self) -> &[String] {
        &self.content.warnings
    }

    /// Whether a link was proposed from coordinates, and is not the file's own.
    pub fn is_new(&self, link: LinkId) -> bool {
        link.index() >= self.content.own_links
    }

    /// The options with which to read the annotated file back. They fix the choices that the
    /// content made, which could fall otherwise once unselected links are gone.
    pub fn settled_options(&self) -> ReadOptions {
        let mut options = self.options.clone();
        let packed = self.imported.as_ref().filter(|it| it.import.repack.is_some());
        options.format = Some(packed.map_or(self.format.name(), |it| &it.by).to_owned());
        options.encoding.take_if(|_| self.imported.is_some());
        options.encoding = self.document.encoding.guess().map(str::to_owned).or(options.encoding);
        self.content.settle(&mut options);
        // The lines of an annotated map are already split.
        options.split = false;
        options.imported = self.imported.as_ref().map(|_| ImportedFrom {
            format: self.format_name().to_owned(),
            extension: self.written_extension().map(str::to_owned),
        });
        options.imported = self.options.imported.clone().or(options.imported);
        options
    }

    /// Adds the links that [`ReadOptions::candidates`] asks for, if it asks for any, so that `mode`
    /// can reach `k`. Call it once, before solving.
    pub fn add_candidates(&mut self, k: u32, mode: Mode) -> Result<(), ReadError> {
        self.add_candidates_for(&Options::new(mode, k))
    }

    /// Like [`add_candidates`](Self::add_candidates), for all that `options` ask the network to
    /// survive, the failures of nodes and groups included.
    pub fn add_candidates_for(&mut self, options: &Options) -> Result<(), ReadError> {
        proposals::add(&mut self.content, &self.options, options)
            .map_err(|error| error.in_file(&self.document.name))?;
        self.content.warnings.iter_mut().for_each(|it| *it = crate::spelling::spelled(&*it));
        Ok(())
    }

    /// What the name of the annotated file adds to the input's, after a dot, if it is written in
    /// another format.
    pub fn written_extension(&self) -> Option<&str> {
        match &self.options.imported {
            Some(input) => input.extension.as_deref(),
            None => self.imported.as_ref()?.import.ending.as_deref(),
        }
    }

    /// The name of the format that the input is in.
    pub fn format_name(&self) -> &str {
        let imported = self.options.imported.as_ref().map(|input| &input.format);
        imported.or(self.imported.as_ref().map(|it| &it.by)).map_or(self.format.name(), |name| name)
    }

    /// Whether the annotated file can be read back only with a copy of the companion.
    pub fn needs_companion(&self) -> bool {
        self.imported.as_ref().is_none_or(|it| !it.import.absorbs_companion)
    }

    /// Whether the annotated file can be read back only with the input as its companion.
    pub fn needs_original(&self) -> bool {
        self.imported.as_ref().is_some_and(|it| it.import.needs_original)
    }

    /// Writes the file as it came, compression and encoding included, with `annotation` in place
    /// of any that it held. With `None`, as for an infeasible network, those are only taken out.
    /// An imported file is written in the format that [`Self::written_extension`] names.
    pub fn annotate(
        &self,
        annotation: Option<Annotation<'_>>,
        mut writer: impl Write,
    ) -> io::Result<()> {
        let marks = annotation.map(|annotation| Marks { design: self, annotation });
        if !self.document.compressed {
            return self.write(marks.as_ref(), &mut writer);
        }
        let mut encoder = GzEncoder::new(writer, Compression::default());
        self.write(marks.as_ref(), &mut encoder)?;
        encoder.try_finish()
    }

    fn write(&self, marks: Option<&Marks<'_>>, writer: &mut dyn Write) -> io::Result<()> {
        let Some(repack) = self.imported.as_ref().and_then(|it| it.import.repack.as_ref()) else {
            return self.write_text(marks, writer);
        };
        let mut text = Vec::new();
        self.write_text(marks, &mut text)?;
        repack(&String::from_utf8_lossy(&text), writer)
    }

    fn write_text(&self, marks: Option<&Marks<'_>>, writer: &mut dyn Write) -> io::Result<()> {
        let mut output = Output::new(self, writer);
        (self.format.annotate(&self.document.input(&self.options), marks, &mut output))
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
        output.finish()
    }

    pub(crate) fn link_of(&self, record: usize) -> Option<LinkId> {
        self.content.links.get(record).copied().filter(|&link| link != NO_LINK).map(LinkId)
    }

    pub(crate) fn own_links(&self) -> usize {
        self.content.own_links
    }
}

impl fmt::Debug for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Design")
            .field("file", &self.document.name)
            .field("format", &self.format.name())
            .field("nodes", &self.network().node_count())
            .field("links", &self.network().link_count())
            .finish_non_exhaustive()
    }
}
