//! From the bytes of a file to its text: compression, encodings and lines.

pub mod encoding;
pub mod source;
pub mod text;
