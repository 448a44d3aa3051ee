//! Reads networks from files, and writes the files back annotated.
//!
//! [`Formats`] finds a file's format and reads it into a [`Design`]. [`Design::annotate`] writes
//! the same file with a solution spliced in, and [`Formats::read_written`] reads that back.
//!
//! ```
//! use kecss_batch::formats::{Annotation, Formats, ReadOptions, Source};
//! use kecss_batch::{Mode, Options, Outcome, solve};
//!
//! let text = "from,to,cost\nOslo,Bergen,4\nBergen,Molde,3\nMolde,Oslo,5\n";
//! let design = Formats::default().read(Source::new("ring.csv", text), &ReadOptions::default())?;
//! let outcome = solve(design.network(), &Options::new(Mode::EcssFull, 2))?;
//! let Outcome::Solved(solution) = outcome else {
//!     panic!("a ring survives one failure");
//! };
//! let mut file = Vec::new();
//! design.annotate(Some(Annotation::new(&solution, Mode::EcssFull)), &mut file)?;
//! assert!(String::from_utf8(file)?.ends_with("Molde,Oslo,5,true,1,2\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To add a format, implement [`Format`]. It only reports nodes, links and their attributes to a
//! [`Draft`]: gzip, encodings, limits and the rules on costs and directions are applied for it.
//! A format that cannot hold annotations, or is binary, only needs [`Format::import`].

mod core;
mod csv;
mod dimacs;
mod edgelist;
mod geojson;
mod gml;
mod graphml;
#[cfg(feature = "maps")]
mod maps;
mod node_link;
mod sndlib;
mod tsplib;
#[cfg(feature = "workbooks")]
mod workbook;

pub use self::core::bytes::source::Source;
pub use self::core::design::Design;
pub use self::core::error::ReadError;
pub use self::core::format::{Confidence, Format, Input};
pub use self::core::import::{Import, Original};
pub(crate) use self::core::map::joins::Joins;
pub use self::core::options::{
    Axes, Candidates, Cost, Decimal, Delimiter, Existing, Header, Limits, ReadOptions, Reciprocal,
};
pub(crate) use self::core::pairs::Pricing;
pub use self::core::read::attributes::LinkAttribute;
pub use self::core::read::draft::{Direction, Draft};
pub use self::core::read::nodes::NodeAttribute;
pub use self::core::read::requirements::Require;
pub use self::core::registry::Formats;
pub use self::core::write::export::Export;
pub use self::core::write::marks::{Annotation, Marks, NewLink};
pub use self::core::write::output::Output;
pub use self::core::write::written::{Stated, Written};
pub(crate) use self::csv::no_formula;
pub use crate::coordinates::Coordinates;
