//! What release 0.1.0 promised still holds. Nothing in this folder changes when the code does.
//!
//! Each line of `runs.txt` is a name, an exit status and arguments. `stored/NAME` is what release
//! 0.1.0 wrote for `kecss-batch --out stored/NAME ARGUMENTS`, run in this folder.

mod api;
mod outputs;
