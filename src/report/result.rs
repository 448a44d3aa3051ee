//! The result file of one design: a [`Record`], its [`Provenance`] and the long [`Lists`].
//!
//! A certificate can hold millions of names. So the lists are written straight from the solver's
//! node numbers, an item a line, and the types here serve only to read and to describe them.

use std::borrow::Cow;
use std::io::{self, Write};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Answer;
use super::record::{FORMAT_VERSION, Record};
use crate::formats::Design;
use crate::network::NodeId;
use crate::outcome::{Cut, Outcome};
use crate::settings::Settings;

/// How a result was made: what a rerun needs to skip the design, and `verify` to read it back.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Provenance {
    /// The version of kecss-batch.
    pub version: String,
    /// The input's path, from the output folder.
    pub source: String,
    /// A digest of the input, its companion, the options and the version. Null where another try
    /// may end otherwise, so that the design is never skipped.
    pub fingerprint: Option<String>,
    /// The options, with those for reading settled so that they read the annotated file back.
    pub settings: Settings,
    /// The XXH3-128 of the annotated file; null if there is none.
    pub annotated: Option<String>,
    /// The copy of the file that describes the design's nodes.
    pub companion: Option<Companion>,
}

/// A file beside the annotated one.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Companion {
    /// Its name.
    pub name: String,
    /// Its XXH3-128.
    pub digest: String,
}

/// The long lists of a result.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct Lists<'a> {
    /// The selected links, in the order of the file.
    #[serde(borrow)]
    pub selected: Vec<SelectedLink<'a>>,
    /// A minimum cut of the selection. For `infeasible`, the input's cut with fewer than k links.
    pub weakest_cut: Option<NamedCut<'a>>,
    /// With `partial`, cuts of the input that no design can bring to k. Each pair of nodes that
    /// gets less than k is parted by one of them.
    pub weak_spots: Vec<NamedCut<'a>>,
    /// The proof of `lp_bound`; null from an LP engine without duals.
    pub certificate: Option<NamedCertificate<'a>>,
}

/// A node's id, as the file spells it.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(transparent)]
#[schemars(inline)]
pub struct Name<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// A link of the selection.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct SelectedLink<'a> {
    /// One end.
    #[serde(borrow)]
    pub source: Name<'a>,
    /// The other end.
    pub target: Name<'a>,
    /// The price of one copy.
    pub cost: f64,
    /// The number of copies, a built one included.
    pub copies: u32,
    /// Whether one copy is already built, and so free.
    pub existing: bool,
    /// Whether the link was proposed from coordinates, and is not the input's own.
    pub new: bool,
}

/// A set of nodes, and how many links leave it.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(rename = "Cut")]
pub struct NamedCut<'a> {
    /// The smaller side.
    #[serde(borrow)]
    pub nodes: Vec<Name<'a>>,
    /// The number of links with one end in `nodes`. In a selection, each copy counts.
    pub links: u64,
}

/// A solution of the dual of the Cut-LP.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(rename = "Certificate")]
pub struct NamedCertificate<'a> {
    /// The cuts with a positive multiplier.
    #[serde(borrow)]
    pub cuts: Vec<NamedPricedCut<'a>>,
    /// Further cuts, each given by the one link that crosses it, since its sides are large.
    #[serde(default)]
    pub bridges: Vec<NamedPricedBridge<'a>>,
}

/// One term of a certificate.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(rename = "PricedCut")]
pub struct NamedPricedCut<'a> {
    /// One side of the cut.
    #[serde(borrow)]
    pub nodes: Vec<Name<'a>>,
    /// The price of one unit of connectivity across it.
    pub multiplier: f64,
}

/// A term of a certificate whose cut holds a single link.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(rename = "PricedBridge")]
pub struct NamedPricedBridge<'a> {
    /// One end of the link.
    #[serde(borrow)]
    pub source: Name<'a>,
    /// The other end.
    pub target: Name<'a>,
    /// The price of one unit of connectivity across it.
    pub multiplier: f64,
}

/// The [`Record`] of a result file. It fails on a file that is cut off anywhere.
pub fn read_record(json: &str) -> Result<Record, String> {
    let record: Record = serde_json::from_str(json).map_err(|error| error.to_string())?;
    match record.format_version {
        FORMAT_VERSION => Ok(record),
        other => Err(format!("it has format_version {other}, and not {FORMAT_VERSION}")),
    }
}

pub fn read_provenance(json: &str) -> Result<Provenance, String> {
    #[derive(Deserialize)]
    struct Part {
        provenance: Provenance,
    }
    serde_json::from_str(json).map(|part: Part| part.provenance).map_err(|error| error.to_string())
}

pub fn read_lists(json: &str) -> Result<Lists<'_>, String> {
    serde_json::from_str(json).map_err(|error| error.to_string())
}

/// Writes a result file.
pub fn write<W: Write>(
    out: &mut W,
    record: &Record,
    provenance: &Provenance,
    answer: Option<&Answer>,
) -> io::Result<()> {
    let head = serde_json::to_string_pretty(record)?;
    out.write_all(head.trim_end_matches(['\n', '}']).as_bytes())?;
    out.write_all(b",\n  \"provenance\": ")?;
    serde_json::to_writer(&mut *out, provenance)?;

    let names = answer.map(|answer| Names::of(&answer.design)).transpose()?.unwrap_or_default();
    out.write_all(b",\n  \"selected\": ")?;
    match answer.and_then(|answer| Some((&answer.design, answer.selection()?))) {
        None => out.write_all(b"[]")?,
        Some((design, selection)) => write_lines(out, selection.iter(), |out, (id, copies)| {
            let link = &design.network().links()[id.index()];
            names.open_link(out, [link.source, link.target])?;
            out.write_all(b",\"cost\":")?;
            serde_json::to_writer(&mut *out, &link.cost)?;
            let (existing, new) = (link.existing, design.is_new(id));
            write!(out, ",\"copies\":{copies},\"existing\":{existing},\"new\":{new}}}")
        })?,
    }

    let write_cut = |out: &mut W, cut: &Cut| {
        names.open_cut(out, &cut.nodes)?;
        write!(out, ",\"links\":{}}}", cut.links)
    };
    out.write_all(b",\n  \"weakest_cut\": ")?;
    match answer.and_then(Answer::weakest_cut) {
        Some(cut) => write_cut(out, cut)?,
        None => out.write_all(b"null")?,
    }
    out.write_all(b",\n  \"weak_spots\": ")?;
    write_lines(out, answer.map(Answer::weak_spots).unwrap_or_default(), write_cut)?;

    out.write_all(b",\n  \"certificate\": ")?;
    let certificate = answer.and_then(|answer| match &answer.outcome {
        Outcome::Solved(solution) => solution.certificate.as_ref(),
        _ => None,
    });
    let Some(certificate) = certificate else { return out.write_all(b"null\n}\n") };
    let close = |out: &mut W, multiplier: f64| {
        out.write_all(b",\"multiplier\":")?;
        serde_json::to_writer(&mut *out, &multiplier)?;
        out.write_all(b"}")
    };
    out.write_all(b"{\"cuts\": ")?;
    write_lines(out, &certificate.cuts, |out, cut| {
        names.open_cut(out, &cut.nodes)?;
        close(out, cut.multiplier)
    })?;
    out.write_all(b", \"bridges\": ")?;
    write_lines(out, &certificate.bridges, |out, bridge| {
        names.open_link(out, bridge.ends)?;
        close(out, bridge.multiplier)
    })?;
    out.write_all(b"}\n}\n")
}

/// A JSON array with an item a line.
fn write_lines<W: Write, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    mut write_item: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    let mut empty = true;
    for item in items {
        out.write_all(if std::mem::take(&mut empty) { b"[\n    " } else { b",\n    " })?;
        write_item(out, item)?;
    }
    out.write_all(if empty { b"[]" } else { b"\n  ]" })
}

/// Writes the ids of nodes as JSON strings.
#[derive(Default)]
struct Names<'a> {
    design: Option<&'a Design>,
    /// The ids of the first nodes, escaped once however often they are written.
    json: Vec<u8>,
    starts: Vec<usize>,
}

impl<'a> Names<'a> {
    fn of(design: &'a Design) -> io::Result<Self> {
        let mut names = Self { design: Some(design), json: Vec::new(), starts: vec![0] };
        // Where most nodes have no link, the lists name few of them or each just once.
        let network = design.network();
        let count = network.node_count().min(2 * network.link_count());
        for node in (0..count as u32).map(NodeId::new) {
            serde_json::to_writer(&mut names.json, &design.node_id(node))?;
            names.starts.push(names.json.len());
        }
        Ok(names)
    }

    fn write(&self, out: &mut impl Write, node: NodeId) -> io::Result<()> {
        match self.starts.get(node.index()..node.index() + 2) {
            Some(&[start, end]) => out.write_all(&self.json[start..end]),
            _ => Ok(serde_json::to_writer(out, &self.design.map(|it| it.node_id(node)))?),
        }
    }

    /// The start of an object, up to the end of its `source` and `target`.
    fn open_link(&self, out: &mut impl Write, [source, target]: [NodeId; 2]) -> io::Result<()> {
        out.write_all(b"{\"source\":")?;
        self.write(out, source)?;
        out.write_all(b",\"target\":")?;
        self.write(out, target)
    }

    /// The start of an object, up to the end of its `nodes`.
    fn open_cut(&self, out: &mut impl Write, nodes: &[NodeId]) -> io::Result<()> {
        out.write_all(b"{\"nodes\":[")?;
        for (position, &node) in nodes.iter().enumerate() {
            if position > 0 {
                out.write_all(b",")?;
            }
            self.write(out, node)?;
        }
        out.write_all(b"]")
    }
}
