//! Which links are built already.

use indexmap::IndexSet;

use super::attributes::Role;
use super::suspicions;
use super::table::is_same;
use crate::formats::core::error::{list, quote};
use crate::formats::{Draft, Existing, ReadError};

/// Whether each record is built. Empty if none is.
pub(crate) fn records(draft: &mut Draft<'_>) -> Result<Vec<bool>, ReadError> {
    let records = draft.ends.len();
    let name = match &draft.input.options.existing {
        Some(Existing::All) => return Ok(vec![true; records]),
        _ if draft.attributes.spellings(Role::Existing) > 0 => {
            let truths =
                draft.attributes.column(Role::Existing).take(records, None, &draft.input)?;
            return Ok(truths.values.iter().map(|&value| value == 1.0).collect());
        }
        Some(Existing::Among { attribute, values }) => match among(draft, attribute, values) {
            Some(built) => return Ok(built),
            None => attribute,
        },
        Some(Existing::Attribute(name)) => name,
        _ => return Ok(Vec::new()),
    };
    // A file of selected links may have lost every link that had the attribute.
    if draft.stated.is_some() || !draft.has_own_links() {
        return Ok(Vec::new());
    }
    Err(draft
        .lacks_attribute(name)
        .remedy("give --existing with one of those, or with `all` or `none`"))
}

/// Whether each record's attribute `name` is one of `wanted`, if there is such an attribute.
fn among(draft: &mut Draft<'_>, name: &str, wanted: &[String]) -> Option<Vec<bool>> {
    let (values, records) = (draft.attributes.table.find(name)?, 0..draft.ends.len());
    let mut is_met = vec![false; wanted.len()];
    let is_built = |record| {
        let value = values.get(record).unwrap_or_default();
        // A data frame writes the status 1 as `1.0` once a cell is empty.
        let is_it = |it: &str| is_same(it, value) || value.strip_suffix(".0") == Some(it);
        let found = wanted.iter().position(|it| is_it(it.trim()));
        found.map(|index| is_met[index] = true).is_some()
    };
    let built: Vec<bool> = records.clone().map(is_built).collect();
    let others = records.clone().filter(|&record| !built[record]);
    let others = others.filter_map(|record| values.get(record)).collect();
    let option = ("--existing", wanted.iter().map(String::as_str));
    let alike = suspicions::about_categories(option, name, &others);
    let unmet = wanted.iter().zip(is_met).filter(|(_, is_met)| !is_met).map(|(value, _)| value);
    let unmet = list(unmet).map(|unmet| {
        let found: IndexSet<&str> = records.filter_map(|record| values.get(record)).collect();
        let (name, found) = (quote(name), list(found).unwrap_or_else(|| "none".to_owned()));
        format!(
            "--existing names {unmet}, but no link has that value in {name}; the values in the \
             file are {found}"
        )
    });
    unmet.into_iter().chain(alike).for_each(|warning| draft.warn(warning));
    Some(built)
}
