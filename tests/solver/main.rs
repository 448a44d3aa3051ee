//! The solver through its public interface, against brute force and known values.

mod cases;
mod corners;
mod corpus;
mod numerics;
mod oracle;
mod published;
mod rule;
