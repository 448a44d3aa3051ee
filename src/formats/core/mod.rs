//! What all formats share: the trait, the registry, and the steps from bytes to a network and back.

pub mod bytes;
pub mod design;
pub mod error;
pub mod foreign;
pub mod format;
pub mod import;
pub mod map;
pub mod open;
pub mod options;
pub mod pairs;
pub mod read;
pub mod registry;
pub mod write;
