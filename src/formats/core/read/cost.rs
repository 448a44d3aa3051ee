//! The rules that give each record its cost.

use indexmap::IndexMap;

use super::attributes::Role;
use super::names;
use super::positions::Placement;
use crate::formats::core::error::{counted, list, quote};
use crate::formats::{Cost, Decimal, Draft, ReadError};

pub(crate) struct Costs {
    /// One for each record. Those of self-loops and proposed links mean nothing.
    pub values: Vec<f64>,
    pub origin: Origin,
    pub decimal: Option<Decimal>,
    /// The column that gave them, if one did.
    pub role: Option<Role>,
}

/// Where a network's costs came from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Origin {
    Attribute(String),
    Distance,
    Unit,
}

impl Origin {
    pub fn name(&self) -> &str {
        match self {
            Self::Attribute(name) => name,
            Self::Distance => "distance",
            Self::Unit => "unit",
        }
    }
}

pub(crate) fn choose(draft: &mut Draft<'_>, placement: &mut Placement) -> Result<Costs, ReadError> {
    let best = draft.attributes.cost_columns().first().map(|(role, _)| *role);
    match (draft.input.options.cost_rule(), best) {
        (Some(Cost::Unit), _) => Ok(unit(draft)),
        (Some(Cost::Distance), _) => distance(draft, placement),
        (None, Some(role)) if role <= Role::Positional || draft.prefers_measures => {
            best_attribute(draft, role)
        }
        (Some(_), Some(role)) => attribute(draft, role),
        _ if !draft.has_own_links() => Ok(unit(draft)),
        (Some(Cost::Attribute(name)), None) => {
            // A file of selected links may have lost every link that stated its cost.
            let mut roles = [Role::Chosen, Role::Respelled].into_iter();
            let declared = roles.find(|&role| draft.attributes.spellings(role) > 0);
            let Some(role) = declared.or(draft.stated.map(|_| Role::Chosen)) else {
                let remedy = "give --cost with one of those, or with `distance` or `unit`";
                return Err(draft.lacks_attribute(&name).remedy(remedy));
            };
            draft.attributes.column(role).name = Some(name);
            attribute(draft, role)
        }
        (None, measure) => fallback(draft, placement, measure),
    }
}

/// Takes the costs from `role`, with a warning where the user may have meant another attribute.
fn best_attribute(draft: &mut Draft<'_>, role: Role) -> Result<Costs, ReadError> {
    let columns = draft.attributes.cost_columns();
    let (taken, later) = (columns[0].1, &columns[1..]);
    // Gephi and others write a weight of 1 where there is none.
    let is_filler = taken.is_all_ones() && later.iter().any(|(_, other)| !other.is_all_ones());
    let likelier = later.iter().filter(|(other_role, other)| match other_role {
        _ if is_filler => !other.is_all_ones(),
        Role::Named(_) => other.has_values() && !taken.has_values(),
        _ => matches!(role, Role::Measure(..)),
    });
    let mut others: Vec<&str> = likelier.filter_map(|(_, other)| other.name.as_deref()).collect();
    for name in draft.attributes.unexplained_numbers().filter(|_| role != Role::Named(0)) {
        let is_money = ["cost", "price"].iter().any(|it| name.to_lowercase().contains(it));
        if is_money && Some(name) != taken.name.as_deref() && !others.contains(&name) {
            others.push(name);
        }
    }
    if let Some(others) = list(others) {
        let (name, how) =
            (taken.quoted_name(), if is_filler { ", which is 1 on every link" } else { "" });
        draft.warn(format!(
            "costs were read from {name}{how}; to use {others} instead, give --cost"
        ));
    }
    attribute(draft, role)
}

/// Refuses the costs in `name` if its own column of units holds several. A column that is just
/// called `unit` may belong to something else, and gets a warning.
fn check_units(draft: &mut Draft<'_>, name: &str) -> Result<(), ReadError> {
    let mut warnings = Vec::new();
    for (column, units) in draft.attributes.table.attributes().filter(|(it, _)| *it != name) {
        let Some(owner) = names::unit_of(column) else { continue };
        let is_own = owner == names::squashed(name);
        let mut found = IndexMap::new();
        let mut last = None;
        for record in (0..draft.ends.len()).filter(|_| is_own || owner.is_empty()) {
            let changed = units.get(record).filter(|&unit| last.replace(unit) != Some(unit));
            let Some(unit) = changed else { continue };
            let known = names::known_unit(unit).map(str::to_owned);
            if let Some(same) = known.or_else(|| is_own.then(|| unit.to_lowercase())) {
                found.entry(same).or_insert((unit, record));
            }
        }
        let Some((_, &(_, record))) = found.get_index(1) else { continue };
        let units = list(found.values().map(|(unit, _)| unit)).unwrap_or_default();
        let cause = format!("the column {} has several different units: {units}", quote(column));
        let remedy = format!("convert the costs in {} to one unit", quote(name));
        if is_own {
            return Err(draft.error_at_record(record, cause).remedy(remedy));
        }
        warnings.push(format!("{cause}; if those are the units of the costs, {remedy}"));
    }
    draft.warnings.extend(warnings);
    Ok(())
}

fn attribute(draft: &mut Draft<'_>, role: Role) -> Result<Costs, ReadError> {
    let column = draft.attributes.column(role);
    let mut taken = column.take(draft.ends.len(), draft.decimal_hint, &draft.input)?;
    let name = column.name.clone().unwrap_or_default();
    draft.warnings.extend(taken.warning);
    if draft.stated.is_none() {
        check_units(draft, &name)?;
    }
    let lacks = |&record: &usize| taken.values[record].is_nan() && draft.is_own_link(record);
    let mut missing = (0..draft.ends.len()).filter(lacks);
    if let Some(first) = missing.next() {
        let Some(cost) = draft.input.options.missing_cost else {
            let (link, all) = (draft.describe(first), counted(1 + missing.count(), "link"));
            let cause = format!(
                "the link {link} has no cost in {} (the cost is missing on {all})",
                quote(&name)
            );
            let remedy = "fill in the costs, give --missing-cost, or choose another source of \
                          costs with --cost";
            return Err(draft.error_at_record(first, cause).remedy(remedy));
        };
        taken.values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = cost);
    }
    let (origin, role) = (Origin::Attribute(name), Some(role));
    Ok(Costs { values: taken.values, origin, decimal: taken.decimal, role })
}

pub(super) fn distance(
    draft: &mut Draft<'_>,
    placement: &mut Placement,
) -> Result<Costs, ReadError> {
    placement.check(&mut draft.warnings)?;
    let Some(coordinates) = &placement.coordinates else {
        let named = draft.attributes.names().find(|name| name.eq_ignore_ascii_case("distance"));
        let remedy = match named {
            Some(name) => format!("to use the attribute {}, give --cost Distance", quote(name)),
            None => "give each node `lat` and `lon`, or `x` and `y`, or choose another source of \
                     costs with --cost"
                .into(),
        };
        let cause = "--cost distance needs coordinates, but no node has any";
        return Err(ReadError::new(cause).remedy(remedy));
    };
    let mut values = Vec::with_capacity(draft.ends.len());
    for (record, &[source, target]) in draft.ends.iter().enumerate() {
        match coordinates.distance(source, target).or(draft.input.options.missing_cost) {
            Some(distance) => values.push(distance),
            None if !draft.is_own_link(record) => values.push(0.0),
            None => {
                let nodes = draft.nodes.unplaced(coordinates).unwrap_or_default();
                let cause =
                    format!("--cost distance needs coordinates, but there are none for {nodes}");
                let remedy = "add the coordinates, or give --missing-cost";
                return Err(draft.error_at_record(record, cause).remedy(remedy));
            }
        }
    }
    Ok(Costs { values, origin: Origin::Distance, decimal: None, role: None })
}

fn unit(draft: &Draft<'_>) -> Costs {
    Costs { values: vec![1.0; draft.ends.len()], origin: Origin::Unit, decimal: None, role: None }
}

/// The costs of a file that has none of the usual names. `measure` is its best other column.
fn fallback(
    draft: &mut Draft<'_>,
    placement: &mut Placement,
    measure: Option<Role>,
) -> Result<Costs, ReadError> {
    let coordinates = placement.coordinates.as_ref();
    let geographic = coordinates.filter(|coordinates| coordinates.is_geographic());
    let unplaced = geographic.and_then(|coordinates| draft.nodes.unplaced(coordinates));
    let numeric = list(draft.attributes.unexplained_numbers());
    if placement.has_fault() || (geographic.is_some() && unplaced.is_none()) {
        if let Some(names) = numeric {
            draft.warn(format!(
                "the costs are great-circle distances in km; to use {names} instead, give --cost"
            ));
        }
        return distance(draft, placement);
    }
    if let Some(role) = measure.filter(|_| draft.is_table) {
        return best_attribute(draft, role);
    }
    let mut warning = "the file has no costs, so every link costs 1".to_owned();
    match numeric {
        Some(names) if draft.is_table => {
            let cause = format!("no column is named like a cost, but there are numbers in {names}");
            return Err(ReadError::new(cause).remedy(
                "name the column of costs with --cost, or give --cost unit to count each link as 1",
            ));
        }
        Some(names) => warning += &format!("; to use {names} instead, give --cost"),
        None => {}
    }
    if let Some(nodes) = unplaced {
        warning +=
            &format!("; distances could not be used, because there are no coordinates for {nodes}");
    } else if coordinates.is_some() {
        warning += "; to use the distances between x and y, give --cost distance";
    }
    draft.warn(warning);
    Ok(unit(draft))
}
