//! What must survive, and what can fail.

mod failures;

pub use failures::Failures;
