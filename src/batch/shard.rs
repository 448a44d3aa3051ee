//! Splitting a batch among machines.

use std::fmt;
use std::str::FromStr;

use xxhash_rust::xxh3::xxh3_64;

/// One of N parts of a batch, written `I/N` with I from 0.
///
/// A network belongs to the part given by the 64-bit XXH3 of its `input` name, modulo N. That does
/// not depend on the machine, the version or the other networks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub(super) index: u32,
    pub(super) count: u32,
}

/// Text that is not a [`Shard`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected I/N, where I is from 0 to N-1, such as 0/4")]
#[non_exhaustive]
pub struct ParseShardError;

impl Shard {
    /// Part `index` of `count`; `None` unless `index` is below `count`.
    pub fn new(index: u32, count: u32) -> Option<Self> {
        (index < count).then_some(Self { index, count })
    }

    pub(super) fn owns(self, key: u64) -> bool {
        key % u64::from(self.count) == u64::from(self.index)
    }
}

/// The number that assigns a network to a shard.
pub(super) fn key_of(input: &str) -> u64 {
    xxh3_64(input.as_bytes())
}

impl FromStr for Shard {
    type Err = ParseShardError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (index, count) = text.split_once('/')?;
            Self::new(index.parse().ok()?, count.parse().ok()?)
        };
        parse().ok_or(ParseShardError)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_part_below_the_count_parses() {
        assert_eq!("2/3".parse(), Ok(Shard { index: 2, count: 3 }));
        for text in ["3/3", "0/0", "-1/3", "1", "1/2/3", ""] {
            assert_eq!(text.parse::<Shard>(), Err(ParseShardError), "{text}");
        }
    }

    /// The value is the one that XXH3's reference implementation gives.
    #[test]
    fn the_key_never_changes() {
        assert_eq!(key_of("core/net.graphml"), 0x796c_f8fd_d7bf_86fa);
    }
}
