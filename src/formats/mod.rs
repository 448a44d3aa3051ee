//! Reads network designs from files, and writes the files back annotated.
//!
//! [`Formats`] finds a file's format and reads it into a [`Design`]. [`Design::annotate`] writes
//! the same file with a solution spliced in, and [`Formats::read_written`] reads that back.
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
mod encoding;
mod error;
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
