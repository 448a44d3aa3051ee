//! The result file of one network: a [`Record`], its [`Provenance`] and the long [`Lists`].
//!
//! The lists name nodes by their ids. The same types write them, read them and describe them.

use std::borrow::Cow;
use std::io::{self, Write};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::Answer;
use super::json;
use super::multipliers::{NamedInequality, NamedThinCut, named_pairs};
use super::record::{FORMAT_VERSION, Record};
use super::risk::NamedFailure;
use crate::formats::Design;
use crate::network::{GroupId, NodeId};
use crate::outcome::{Breach, Certificate, Crossing, Cut, Outcome, PricedCut};
use crate::settings::{SETTINGS, Settings};

/// How the result was made. A later run uses this to skip the network, and `verify` to read it
/// back.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Provenance {
    /// The version of kecss-batch.
    pub version: String,
    /// The path of the input, relative to the output folder.
    pub source: String,
    /// A checksum of the input, the files that are read with it, the options and the version. It is
    /// null if another try could end differently, so that the network is not skipped.
    pub fingerprint: Option<String>,
    /// The options. Those for reading also record what was detected, so that the annotated file is
    /// read in the same way.
    pub settings: Settings,
    /// The XXH3-128 checksum of the annotated file, or null if there is none.
    pub annotated: Option<String>,
    /// The copy of the file that describes the network's nodes.
    pub companion: Option<Companion>,
    /// The other files beside the annotated one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<SideFile>,
}

/// A file beside the annotated one, with its purpose.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct SideFile {
    pub purpose: Purpose,
    #[serde(flatten)]
    pub file: Companion,
}

/// What a file beside the annotated one is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    /// A copy of one part of the file of nodes, such as the `.dbf` of a Shapefile.
    Part,
    /// The copy of the table of pairs.
    Pairs,
    /// The design in another format.
    Export,
}

/// A file beside the annotated one.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Companion {
    /// Its name.
    pub name: String,
    /// Its XXH3-128 checksum.
    pub digest: String,
}

/// The long lists of a result.
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Lists<'a> {
    /// The selected links, in the order of the file.
    #[serde(borrow)]
    pub selected: Vec<SelectedLink<'a>>,
    /// Where the design is easiest to disconnect. For `infeasible`, a cut of the network with fewer
    /// than k links.
    pub weakest_cut: Option<NamedCut<'a>>,
    /// With `partial`, the cuts of the network that cannot reach k. Each pair of nodes that gets
    /// less than k is separated by one of them.
    pub weak_spots: Vec<NamedCut<'a>>,
    /// The proof of `lp_bound`, which `verify` checks. It is null if the solver was microlp.
    pub certificate: Option<NamedCertificate<'a>>,
    /// The routes, nodes and groups that `exposure` counts, worst first.
    #[serde(default)]
    pub single_failures: Cow<'a, [NamedFailure]>,
    /// Why a network with requirements or failures is infeasible: a pair of nodes, and failures
    /// that disconnect it even if every link is built.
    #[serde(default)]
    pub breach: Option<NamedBreach<'a>>,
    /// In a map, what `near_miss_count` counts, the closest first.
    #[serde(default)]
    pub near_misses: Vec<NamedNearMiss>,
}

/// A node of a map that lies close to another node or to a line, and was not joined to it.
#[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "NearMiss")]
pub struct NamedNearMiss {
    /// The id of the node.
    pub node: String,
    /// The other node, or the two ends of the line.
    pub near: Vec<String>,
    /// The gap, in metres or in the unit of a plane, to three decimals.
    pub distance: f64,
    /// The options that would join them.
    pub joined_by: String,
}

pub fn near_misses(design: &Design) -> Vec<NamedNearMiss> {
    let Some(joins) = design.joins() else { return Vec::new() };
    let id = |node| design.node_id(node).into_owned();
    let named = joins.near_misses.iter().map(|miss| NamedNearMiss {
        node: id(miss.gap.node),
        near: [miss.other.0].into_iter().chain(miss.other.1).map(id).collect(),
        distance: (miss.gap.distance * 1000.0).round() / 1000.0,
        joined_by: miss.remedy(joins.snap),
    });
    named.collect()
}

/// A node's id, as the file spells it.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
#[schemars(inline)]
pub struct Name<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// The ids of some nodes.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(from = "Vec<Name<'a>>", bound = "'de: 'a")]
#[schemars(with = "Vec<String>", inline)]
pub enum Names<'a> {
    Read(Vec<Name<'a>>),
    /// A certificate can hold millions of ids, so they are looked up only as they are written.
    #[serde(skip)]
    Of(&'a Design, &'a [NodeId]),
}

impl<'a> From<Vec<Name<'a>>> for Names<'a> {
    fn from(names: Vec<Name<'a>>) -> Self {
        Self::Read(names)
    }
}

impl Names<'_> {
    pub fn iter(&self) -> Box<dyn Iterator<Item = Name<'_>> + '_> {
        match self {
            Self::Read(names) => Box::new(names.iter().map(|name| Name(Cow::Borrowed(&name.0)))),
            Self::Of(design, nodes) => Box::new(nodes.iter().map(|&it| Name(design.node_id(it)))),
        }
    }
}

impl Serialize for Names<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

/// A link of the design.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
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
    /// Whether one copy is already built, and so costs nothing.
    pub existing: bool,
    /// Whether the link was proposed from the coordinates, and is not in the input.
    pub new: bool,
}

/// A set of nodes, and the number of links that join it to the rest of the network.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Cut")]
pub struct NamedCut<'a> {
    /// The nodes on the smaller side.
    #[serde(borrow)]
    pub nodes: Names<'a>,
    /// The number of links with exactly one end in `nodes`. In a design, each copy counts.
    pub links: u64,
}

/// The proof of a lower bound: a solution of the dual of the Cut-LP.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Certificate")]
pub struct NamedCertificate<'a> {
    /// The cuts with a positive multiplier.
    #[serde(borrow)]
    pub cuts: Vec<NamedPricedCut<'a>>,
    /// More cuts. Each is written as the one link that crosses it, because its sides are large.
    #[serde(default)]
    pub bridges: Vec<NamedPricedBridge<'a>>,
    /// The cuts for a network with requirements or failures. The other lists are then empty.
    #[serde(default)]
    pub demands: Vec<NamedPricedDemand<'a>>,
    /// More cuts. Each is written as the few links that cross it, because its sides are large.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub thin_cuts: Vec<NamedThinCut<'a>>,
    /// A second set of multipliers, in place of `cuts` and `thin_cuts`, that proves `lower_bound`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inequalities: Vec<NamedInequality<'a>>,
}

/// A term of a certificate: a cut of what is left after some failures.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "PricedDemand")]
pub struct NamedPricedDemand<'a> {
    /// One side of the cut.
    #[serde(borrow)]
    pub nodes: Names<'a>,
    /// The nodes that have failed.
    pub failed_nodes: Names<'a>,
    /// The shared-risk groups that have failed.
    pub failed_groups: Vec<Name<'a>>,
    /// Which links across it count.
    pub direction: Crossing,
    /// The price of one unit of connectivity across it.
    pub multiplier: f64,
}

/// Failures that disconnect a pair of nodes, although the pair is required to survive that many.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Breach")]
pub struct NamedBreach<'a> {
    /// The two nodes.
    #[serde(borrow)]
    pub pair: [Name<'a>; 2],
    /// The pair's requirement. The number of failures is lower than this.
    pub requirement: u32,
    /// The nodes that fail.
    pub failed_nodes: Names<'a>,
    /// The shared-risk groups that fail.
    pub failed_groups: Vec<Name<'a>>,
    /// The two ends of each link that fails.
    pub failed_links: Vec<[Name<'a>; 2]>,
    /// The nodes that are cut off together with the first node of the pair.
    pub side: Names<'a>,
}

/// One term of a certificate.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "PricedCut")]
pub struct NamedPricedCut<'a> {
    /// One side of the cut.
    #[serde(borrow)]
    pub nodes: Names<'a>,
    /// The price of one unit of connectivity across it.
    pub multiplier: f64,
}

/// A term of a certificate whose cut holds a single link.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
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
        other => Err(format!(
            "its format_version is {other}, but this version reads only {FORMAT_VERSION}"
        )),
    }
}

/// The provenance, and the options in it that this version does not know.
pub fn read_provenance(json: &str) -> serde_json::Result<(Provenance, Vec<String>)> {
    #[derive(Deserialize)]
    struct Part {
        provenance: Value,
    }
    let Part { mut provenance } = serde_json::from_str(json)?;
    let settings = provenance.get_mut("settings");
    let mut unknown = settings.map(|it| SETTINGS.remove_unknown(it)).unwrap_or_default();
    // A limit only refuses files, so it is no part of the problem.
    unknown.retain(|option| !option.starts_with("reading.limits."));
    Ok((Provenance::deserialize(provenance)?, unknown))
}

pub fn read_lists(json: &str) -> Result<Lists<'_>, String> {
    serde_json::from_str(json).map_err(|error| error.to_string())
}

/// The result for one network.
#[derive(Serialize, JsonSchema)]
#[schemars(title = "kecss-batch result")]
pub struct ResultFile<'a> {
    #[serde(flatten)]
    record: &'a Record,
    provenance: &'a Provenance,
    #[serde(flatten)]
    lists: Lists<'a>,
}

/// Writes a result file.
pub fn write(
    out: impl Write,
    record: &Record,
    provenance: &Provenance,
    answer: Option<&Answer>,
) -> io::Result<()> {
    let lists = answer.map(Lists::of).unwrap_or_default();
    json::write(out, &ResultFile { record, provenance, lists })
}

impl<'a> Lists<'a> {
    fn of(answer: &'a Answer) -> Self {
        let design = &answer.design;
        let (name, names) = (|node| Name(design.node_id(node)), |it| Names::Of(design, it));
        let selected =
            answer.selection().into_iter().flat_map(|it| it.iter()).map(|(id, copies)| {
                let link = &design.network().links()[id.index()];
                SelectedLink {
                    source: name(link.source),
                    target: name(link.target),
                    cost: link.cost,
                    copies,
                    existing: link.existing,
                    new: design.is_new(id),
                }
            });
        let cut = |cut: &'a Cut| NamedCut { nodes: names(&cut.nodes), links: cut.links };
        let groups = |groups: &[GroupId]| {
            let names = groups.iter().map(|&it| design.group_name(it).unwrap_or_default());
            names.map(|it| Name(it.into())).collect()
        };
        let breach = |breach: &'a Breach| NamedBreach {
            pair: breach.pair.map(name),
            requirement: breach.requirement,
            failed_nodes: names(&breach.nodes),
            failed_groups: groups(&breach.groups),
            failed_links: (breach.links.iter().map(|it| design.network().links()[it.index()]))
                .map(|link| [link.source, link.target].map(name))
                .collect(),
            side: names(&breach.side),
        };
        let certificate = |proof: &'a Certificate| {
            let cuts = proof.cuts.iter().map(|PricedCut { nodes, multiplier }| NamedPricedCut {
                nodes: names(nodes),
                multiplier: *multiplier,
            });
            let thin_cuts = proof.thin_cuts.iter().map(|cut| NamedThinCut {
                links: named_pairs(design, &cut.links),
                multiplier: cut.multiplier,
            });
            NamedCertificate {
                inequalities: proof
                    .inequalities
                    .iter()
                    .map(|it| NamedInequality::of(design, it))
                    .collect(),
                demands: (proof.demands.iter())
                    .map(|it| NamedPricedDemand {
                        nodes: names(&it.nodes),
                        failed_nodes: names(&it.failed_nodes),
                        failed_groups: groups(&it.failed_groups),
                        direction: it.direction,
                        multiplier: it.multiplier,
                    })
                    .collect(),
                cuts: cuts.collect(),
                thin_cuts: thin_cuts.collect(),
                bridges: (proof.bridges.iter())
                    .map(|it| {
                        let [source, target] = it.ends.map(name);
                        NamedPricedBridge { source, target, multiplier: it.multiplier }
                    })
                    .collect(),
            }
        };
        Self {
            selected: selected.collect(),
            weakest_cut: answer.weakest_cut().map(cut),
            weak_spots: answer.weak_spots().iter().map(cut).collect(),
            breach: answer.breach().map(breach),
            near_misses: near_misses(design),
            single_failures: Cow::Borrowed(&answer.single_failures),
            certificate: match &answer.outcome {
                Outcome::Solved(solution) => solution.certificate.as_ref().map(certificate),
                _ => None,
            },
        }
    }
}
