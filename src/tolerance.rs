//! Every allowance that the solver and its checks make for rounding.

// Weights of cuts, and values of the LP.

/// A weight within this of a threshold reaches it, and a row within this of its demand is tight.
pub const WEIGHT: f64 = 1e-6;
/// A value within this of a whole number is that number.
pub const INTEGRALITY: f64 = 1e-6;
/// The LP engines' own tolerance, on values and on scaled costs.
pub const ENGINE: f64 = 1e-7;
/// A column below this is not in the solution.
pub const SUPPORT: f64 = 1e-9;
/// What sums of flows or of values leave over where they should give nothing.
pub const NOISE: f64 = 1e-10;

// Costs and bounds, each as a share of the figure.

/// How far an optimum may lie from the bound of its own duals.
pub const DUALITY_GAP: f64 = 1e-8;
/// Two figures this close differ only by the LP's rounding. Where costs have no common unit, a
/// design this close to another is no cheaper.
pub const SAME_COST: f64 = 1e-9;
/// How far `verify` lets a figure that comes from an LP be off.
pub const LP_FIGURE: f64 = 1e-7;
/// How far `verify` lets `lp_bound` lie above its certificate: twice what the solver accepts. Anything
/// less that could hide a cheaper design is reported as not checked.
pub const ABOVE_CERTIFICATE: f64 = 2.0 * DUALITY_GAP;
/// How far `verify` lets a cost lie above its ceiling: more than the solver does.
pub const ABOVE_CEILING: f64 = 10.0 * SAME_LIMIT;
/// A cost this close to a limit is within it, and a total this close to another is the same.
pub const SAME_LIMIT: f64 = 1e-12;
/// Two figures this close differ only by the order of a sum.
pub const LAST_DIGITS: f64 = 1e-13;
/// How far rounding may have raised a bound.
pub const SUM_ERROR: f64 = 2e-14;
/// The same, in units, where all costs are whole numbers of one unit.
pub const UNIT_ERROR: f64 = 1e-4;
/// How far rounding can move a compensated sum, as a share of the sum of its terms' sizes.
pub const SUM_ROUNDING: f64 = 16.0 * f64::EPSILON;

// Probabilities, each as a share of the figure.

/// Each end of an interval moves out by this, which is more than rounding can add up to.
pub const INTERVAL_MARGIN: f64 = 1e-8;
/// How far the order of the nodes can move the last digit of a stated interval.
pub const SAME_PROBABILITY: f64 = 2e-9;
