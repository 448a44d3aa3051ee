//! Tests of the command, run as a user runs it, and of the batch API beneath it.

mod all_pairs;
mod audit;
mod companions;
mod corpus;
#[cfg(unix)]
mod crashes;
mod docs;
mod failures;
mod forgery;
mod large;
mod library;
mod pages;
mod paths;
mod reruns;
mod solving;
mod support;
mod unattended;
mod verify;
