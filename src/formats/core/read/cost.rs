//! The rules that give each record its cost.

use super::attributes::slot;
use crate::formats::core::error::{counted, list, quote};
use crate::formats::{Coordinates, Cost, Decimal, Draft, ReadError};

pub(crate) struct Costs {
    /// One for each record. Those of self-loops and proposed links mean nothing.
    pub values: Vec<f64>,
    pub origin: Origin,
    pub decimal: Option<Decimal>,
}

/// Where a design's costs came from.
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

pub(crate) fn choose(
    draft: &mut Draft<'_>,
    coordinates: Option<&Coordinates>,
) -> Result<Costs, ReadError> {
    let has_links = (0..draft.ends.len()).any(|record| draft.is_own_link(record));
    let columns = &draft.attributes.columns;
    let in_use = (0..=slot::POSITIONAL).find(|&slot| columns[slot].name.is_some());
    match (&draft.input.options.cost, in_use) {
        (Some(Cost::Unit), _) => Ok(unit(draft)),
        (Some(Cost::Distance), _) => distance(draft, coordinates),
        (None, Some(slot)) => {
            warn_of_likelier_costs(draft, slot);
            attribute(draft, slot)
        }
        (_, Some(slot)) => attribute(draft, slot),
        (_, None) if !has_links => Ok(unit(draft)),
        (Some(Cost::Attribute(name)), None) => {
            // A file of selected links may have lost every link that stated its cost.
            let declared = (0..2).find(|&slot| draft.attributes.declares(slot));
            if let Some(slot) = declared.or(draft.stated.map(|_| 0)) {
                draft.attributes.columns[slot].name = Some(name.clone());
                return attribute(draft, slot);
            }
            let known = list(draft.attributes.names()).unwrap_or_else(|| "none".to_owned());
            let cause = format!("the links have no attribute {} (they have {known})", quote(name));
            Err(ReadError::new(cause).remedy("give --cost with one of those, `distance` or `unit`"))
        }
        (None, None) => fallback(draft, coordinates),
    }
}

/// Warns where the order of the names may have passed over what the user meant as costs.
fn warn_of_likelier_costs(draft: &mut Draft<'_>, taken: usize) {
    let (column, later) = (&draft.attributes.columns[taken], taken + 1..slot::POSITIONAL);
    let stated = draft.attributes.columns.get(later).unwrap_or_default().iter();
    let stated = stated.filter(|other| other.has_values() && !column.has_values());
    let is_money =
        |name: &&str| ["cost", "price"].iter().any(|it| name.to_lowercase().contains(it));
    let money = draft.attributes.unexplained_numbers().filter(is_money).filter(|_| taken > 0);
    if let Some(others) = list(stated.filter_map(|other| other.name.as_deref()).chain(money)) {
        let name = column.quoted_name();
        draft.warn(format!("costs were read from {name}; --cost can take them from {others}"));
    }
}

fn attribute(draft: &mut Draft<'_>, slot: usize) -> Result<Costs, ReadError> {
    let column = &mut draft.attributes.columns[slot];
    let mut taken = column.take(draft.ends.len(), draft.decimal_hint, &draft.input)?;
    let name = column.name.clone().unwrap_or_default();
    draft.warnings.extend(taken.warning);
    let lacks = |&record: &usize| taken.values[record].is_nan() && draft.is_own_link(record);
    let mut missing = (0..draft.ends.len()).filter(lacks);
    if let Some(first) = missing.next() {
        let Some(cost) = draft.input.options.missing_cost else {
            let (link, all) = (draft.describe(first), counted(1 + missing.count(), "link"));
            let cause = format!("the link {link} has no cost in {} ({all} without)", quote(&name));
            let remedy = "fill it in, or give --missing-cost, or another --cost";
            return Err(draft.error_at_record(first, cause).remedy(remedy));
        };
        taken.values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = cost);
    }
    Ok(Costs { values: taken.values, origin: Origin::Attribute(name), decimal: taken.decimal })
}

fn distance(draft: &mut Draft<'_>, coordinates: Option<&Coordinates>) -> Result<Costs, ReadError> {
    if let Some(fault) = &draft.nodes.fault {
        return Err(fault.clone());
    }
    let Some(coordinates) = coordinates else {
        let named = draft.attributes.names().find(|name| name.eq_ignore_ascii_case("distance"));
        let remedy = match named {
            Some(name) => format!("for the attribute {}, give --cost Distance", quote(name)),
            None => "give each node `lat` and `lon` or `x` and `y`, or give another --cost".into(),
        };
        let cause = "--cost distance needs coordinates, and no node has any";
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
                    format!("--cost distance needs coordinates, and there are none for {nodes}");
                let remedy = "add them, or give --missing-cost";
                return Err(draft.error_at_record(record, cause).remedy(remedy));
            }
        }
    }
    Ok(Costs { values, origin: Origin::Distance, decimal: None })
}

fn unit(draft: &Draft<'_>) -> Costs {
    Costs { values: vec![1.0; draft.ends.len()], origin: Origin::Unit, decimal: None }
}

/// The costs of a file that states none.
fn fallback(draft: &mut Draft<'_>, coordinates: Option<&Coordinates>) -> Result<Costs, ReadError> {
    let geographic = coordinates.filter(|coordinates| coordinates.is_geographic());
    let unplaced = geographic.and_then(|coordinates| draft.nodes.unplaced(coordinates));
    let numeric = list(draft.attributes.unexplained_numbers());
    if draft.nodes.fault.is_some() || (geographic.is_some() && unplaced.is_none()) {
        if let Some(names) = numeric {
            draft.warn(format!("costs are great-circle km; --cost can take them from {names}"));
        }
        return distance(draft, coordinates);
    }
    let mut warning = "the file gives no costs, so every link costs 1".to_owned();
    match numeric {
        Some(names) if draft.is_table => {
            let cause = format!("no column is named as a cost, but there are numbers in {names}");
            return Err(ReadError::new(cause).remedy("give --cost with the right one, or `unit`"));
        }
        Some(names) => warning += &format!("; --cost can take them from {names}"),
        None => {}
    }
    if let Some(nodes) = unplaced {
        warning += &format!("; distances are not used since there are no coordinates for {nodes}");
    } else if coordinates.is_some() {
        warning += "; --cost distance takes them from x and y";
    }
    draft.warn(warning);
    Ok(unit(draft))
}
