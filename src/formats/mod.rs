//! Reads network designs from files, and writes the files back annotated.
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

mod assemble;
mod attributes;
mod column;
mod cost;
mod csv;
mod design;
mod dimacs;
mod draft;
mod edgelist;
mod encoding;
mod error;
mod foreign;
mod format;
mod graphml;
mod marks;
mod nodes;
mod number;
mod options;
mod output;
mod proposals;
mod reciprocal;
mod registry;
mod source;
mod text;
mod written;

pub use crate::coordinates::Coordinates;
pub use attributes::LinkAttribute;
pub use design::Design;
pub use draft::{Direction, Draft};
pub use error::ReadError;
pub use format::{Confidence, Format, Input};
pub use marks::{Annotation, Marks, NewLink};
pub use nodes::NodeAttribute;
pub use options::{Candidates, Cost, Decimal, Existing, Limits, ReadOptions, Reciprocal};
pub use output::Output;
pub use registry::Formats;
pub use source::Source;
pub use written::{Stated, Written};
