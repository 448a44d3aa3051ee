//! Writing a solution into a file, and reading it back.

pub mod export;
pub mod marks;
pub mod output;
pub mod pass;
pub mod plain;
pub mod written;
