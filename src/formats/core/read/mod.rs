//! From what a format reports to a network: the rules that hold in every format.

pub mod assemble;
pub mod attributes;
pub mod built;
pub mod column;
pub mod cost;
pub mod draft;
pub mod groups;
pub mod names;
pub mod nodes;
pub mod number;
pub mod positions;
pub mod proposals;
pub mod reciprocal;
pub mod requirements;
pub mod routes;
pub mod suspicions;
pub mod table;
