//! How often links are down.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Where each link's probability of being down comes from.
///
/// As text it is a probability such as `0.999` or `99.9%`, `per-km:U`, or an attribute's name.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Availability {
    /// Each link is up with this probability.
    Each(f64),
    /// Each link is up with the probability that this attribute gives.
    Attribute(String),
    /// Each kilometre of a link is down with this probability.
    PerKm(f64),
}

impl FromStr for Availability {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| match text.strip_suffix('%') {
            Some(percent) => percent.trim().parse().ok().map(|it: f64| it / 100.0),
            None => text.trim().parse().ok(),
        };
        let probability = |text: &str| {
            number(text).filter(|it| (0.0..=1.0).contains(it)).ok_or_else(|| {
                "expected a probability from 0 to 1 (such as 0.999), a percentage (such as \
                 99.9%), per-km:U, or the name of a link attribute"
                    .to_owned()
            })
        };
        let is_name = text.contains(char::is_alphabetic) && number(text).is_none();
        match text.strip_prefix("per-km") {
            Some(rest) => probability(rest.strip_prefix(':').unwrap_or("")).map(Self::PerKm),
            None if is_name => Ok(Self::Attribute(text.to_owned())),
            None => probability(text).map(Self::Each),
        }
    }
}

impl fmt::Display for Availability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Each(up) => write!(f, "{up}"),
            Self::Attribute(name) => f.write_str(name),
            Self::PerKm(down) => write!(f, "per-km:{down}"),
        }
    }
}

crate::options::stored_as_text!(Availability);

impl Availability {
    /// The link attributes that give a length, each with its unit in km. The first in use counts.
    pub(crate) const LENGTHS: [(&str, Option<f64>); 8] = [
        ("length_km", Some(1.0)),
        ("distance_km", Some(1.0)),
        ("km", Some(1.0)),
        ("length_m", Some(0.001)),
        ("distance_m", Some(0.001)),
        ("length", None),
        ("distance", None),
        ("dist", None),
    ];

    /// The link attributes that must be read for this.
    pub(crate) fn attributes(&self) -> Vec<String> {
        match self {
            Self::Each(_) => Vec::new(),
            Self::Attribute(name) => vec![name.clone()],
            Self::PerKm(_) => Self::LENGTHS.map(|(name, _)| name.to_owned()).into(),
        }
    }
}
