//! What can fail besides single links.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What can fail besides single links. The default is nothing else.
///
/// As text it is `links`, `nodes`, `groups` or `nodes,groups`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub struct Failures {
    /// Whether a node can fail.
    pub nodes: bool,
    /// Whether a shared-risk group can fail.
    pub groups: bool,
}

impl Failures {
    /// Only links fail.
    pub const LINKS: Self = Self { nodes: false, groups: false };

    /// Lets nodes fail too.
    #[must_use]
    pub const fn and_nodes(self) -> Self {
        Self { nodes: true, ..self }
    }

    /// Lets shared-risk groups fail too.
    #[must_use]
    pub const fn and_groups(self) -> Self {
        Self { groups: true, ..self }
    }
}

impl FromStr for Failures {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.split(',').try_fold(Self::LINKS, |failures, word| match word.trim() {
            "links" => Ok(failures),
            "nodes" => Ok(failures.and_nodes()),
            "groups" => Ok(failures.and_groups()),
            other => Err(format!("expected nodes, groups or nodes,groups, but found {other:?}")),
        })
    }
}

impl fmt::Display for Failures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match (self.nodes, self.groups) {
            (false, false) => "links",
            (true, false) => "nodes",
            (false, true) => "groups",
            (true, true) => "nodes,groups",
        })
    }
}

crate::options::stored_as_text!(Failures);
