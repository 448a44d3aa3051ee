//! What all maps share: geometry, reference systems, and the step from lines to a network.

pub mod features;
pub mod geography;
pub mod geometry;
pub mod joins;
pub mod json;
mod nearby;
pub mod projection;
pub mod topology;
pub mod wkt;
