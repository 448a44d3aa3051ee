//! The solver through its public interface, against brute force and known values.

mod cases;
mod chains;
mod corners;
mod corpus;
mod definition;
mod numerics;
mod oracle;
mod published;
mod rule;
mod soak;
mod survival;
