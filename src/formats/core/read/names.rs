//! What the names of attributes say about their values.

use crate::formats::core::bytes::text::is_one_of;
use crate::formats::core::write::marks;

/// The attributes that give costs, best first.
pub(crate) const COST_NAMES: [&str; 5] = ["cost", "weight", "length", "distance", "dist"];

const CURRENCIES: &str = "eur euro euros usd gbp chf jpy cny inr aud cad brl zar sek nok dkk pln \
                          keur kusd meur musd dollar dollars";

/// Units of length, each with its spellings.
const LENGTHS: [&str; 4] = [
    "km kms kilometre kilometres kilometer kilometers",
    "m metre metres meter meters",
    "mi mile miles",
    "ft foot feet",
];

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|it| it == word)
}

/// A name's letters and digits, in lower case: `Distance (km)` is `distancekm`.
pub(crate) fn squashed(name: &str) -> String {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The rank of a name for a price or a length, such as `cost_eur` or `Distance (km)`. Prices come
/// first. A rate, such as `cost/km`, has none.
pub(crate) fn measure(name: &str) -> Option<usize> {
    const OF: [&str; 9] =
        ["link", "line", "edge", "route", "span", "cable", "fibre", "fiber", "total"];
    let name = squashed(name);
    let name = OF.iter().find_map(|it| name.strip_prefix(it)).unwrap_or(&name);
    let is_length = |unit: &str| LENGTHS.iter().any(|spellings| is_among(unit, spellings));
    let has = |stems: &[&str], is_unit: &dyn Fn(&str) -> bool| {
        let mut units = stems.iter().filter_map(|stem| name.strip_prefix(stem));
        units.any(|it| it.is_empty() || is_unit(it) || it.strip_prefix("in").is_some_and(is_unit))
    };
    let kinds = [
        has(&["cost", "price"], &|unit| is_among(unit, CURRENCIES)),
        has(&["length", "len", "distance", "dist"], &is_length),
        name.len() > 1 && is_length(name),
    ];
    kinds.iter().position(|&it| it)
}

/// If `name` is that of a column of units, what it gives the unit of: `length` for `length_unit`,
/// and nothing for `currency`.
pub(crate) fn unit_of(name: &str) -> Option<String> {
    let name = squashed(name);
    let endings = ["unit", "units", "uom", "currency"];
    endings.iter().find_map(|it| name.strip_suffix(it)).map(str::to_owned)
}

/// One spelling for all those of a unit of length or a currency, if `text` is one.
pub(crate) fn known_unit(text: &str) -> Option<&'static str> {
    let text = match text {
        "€" => "eur".to_owned(),
        "$" => "usd".to_owned(),
        "£" => "gbp".to_owned(),
        text => squashed(text),
    };
    let length = LENGTHS.into_iter().find(|spellings| is_among(&text, spellings));
    length.or_else(|| CURRENCIES.split(' ').find(|&it| it == text))
}

/// Whether an attribute of this name shows that a file lists directions, and not whole links.
pub(crate) fn is_of_direction(name: &str) -> bool {
    is_among(&squashed(name), "oneway isoneway directed isdirected")
}

/// Whether an attribute of this name lists shared-risk groups, unless `--groups` names another.
pub(crate) fn is_of_groups(name: &str) -> bool {
    is_among(&squashed(name), "srlg srlgs riskgroup riskgroups")
}

/// Whether an attribute of this name numbers or classifies links, and so is no cost.
pub(crate) fn is_bookkeeping(name: &str) -> bool {
    const NAMES: &str = "# id key index no nr fid osmid name label type directed existing";
    let lower = name.to_ascii_lowercase();
    is_among(&lower, NAMES)
        || is_of_direction(name)
        || is_one_of(name, &["", "unnamed: 0"])
        || ["_id", " id", "-id"].iter().any(|suffix| lower.ends_with(suffix))
        || marks::NAMES.contains(&name)
}
