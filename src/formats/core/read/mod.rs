//! From what a format reports to a network: the rules that hold in every format.

pub mod assemble;
pub mod attributes;
pub mod column;
pub mod cost;
pub mod draft;
pub mod nodes;
pub mod number;
pub mod proposals;
pub mod reciprocal;
