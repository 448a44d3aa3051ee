//! The exit status.

use crate::batch::{BatchError, Totals};

/// How a command ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Success,
    /// Some network cannot meet its requirement, or in an audit does not.
    Infeasible,
    Usage,
    Failure,
    /// `EX_TEMPFAIL`, which schedulers know as "try again later".
    Locked,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    Signal(u8),
    /// The status of the process that did the work.
    OfChild(u8),
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Self::Success => 0,
            Self::Infeasible => 1,
            Self::Usage => 2,
            Self::Failure => 3,
            Self::Locked => 75,
            Self::Signal(signal) => 128 + signal,
            Self::OfChild(code) => code,
        }
    }
}

impl From<Totals> for Exit {
    fn from(totals: Totals) -> Self {
        if totals.error + totals.timeout > 0 {
            Self::Failure
        } else if totals.infeasible + totals.exposed > 0 {
            Self::Infeasible
        } else {
            Self::Success
        }
    }
}

impl From<&BatchError> for Exit {
    fn from(error: &BatchError) -> Self {
        match error {
            BatchError::Usage(_) => Self::Usage,
            BatchError::Locked(_) => Self::Locked,
            _ => Self::Failure,
        }
    }
}
