//! Node-link JSON, as NetworkX and D3 write it.

use std::borrow::Cow;
use std::collections::HashSet;

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::core::bytes::text::LineCounter;
use super::core::error::quote;
use super::core::map::json::{pieces, without_nan};
use super::core::read::table::ValueKind;
use super::core::write::plain::Plain;
use super::{Confidence, Format, Import, Input, Original, ReadError};

#[derive(Debug)]
pub(super) struct NodeLink;

type Object<'a> = IndexMap<String, &'a RawValue>;

#[derive(Deserialize)]
struct File<'a> {
    directed: Option<bool>,
    #[serde(borrow)]
    graph: Option<&'a RawValue>,
    #[serde(borrow)]
    nodes: Vec<&'a RawValue>,
    #[serde(borrow, alias = "edges")]
    links: Vec<&'a RawValue>,
}

impl Format for NodeLink {
    fn name(&self) -> &str {
        "node-link"
    }

    fn extensions(&self) -> &[&str] {
        &[]
    }

    fn shared_extensions(&self) -> &[&str] {
        &["json"]
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        let (mut depth, mut keys) = (0_usize, Vec::new());
        let text = head.text().trim_start();
        for (at, piece) in pieces(text).take_while(|_| text.starts_with('{')) {
            match piece {
                "{" | "[" => depth += 1,
                "}" | "]" => depth = depth.saturating_sub(1),
                _ if depth == 1 => {
                    let value = text[at + piece.len()..].trim_start().strip_prefix(':');
                    keys.extend(value.map(|it| (piece, it.trim_start().starts_with('['))));
                }
                _ => {}
            }
        }
        let has_list = |name| keys.contains(&(name, true));
        let lists = [has_list("\"nodes\""), has_list("\"links\"") || has_list("\"edges\"")];
        // The head of a large file may end before the second list, or before both.
        let is_cut =
            depth > 0 && (lists[0] || lists[1] || keys.contains(&("\"multigraph\"", false)));
        if lists == [true; 2] || is_cut { Confidence::Likely } else { Confidence::No }
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let text = without_nan(original.input().text());
        let input = &Input { text: &text, ..*original.input() };
        let file: File<'_> = serde_json::from_str(&text).map_err(|error| {
            let cause = format!("this is not node-link JSON ({})", quote(&error.to_string()));
            let remedy =
                "it must have the lists `nodes` and `links`; correct the file, or export it again";
            ReadError::new(cause).on_line(error.line().max(1)).remedy(remedy)
        })?;
        input.options().limits.check_nodes(file.nodes.len() as u64)?;
        input.options().limits.check_links(file.links.len() as u64)?;

        let mut plain = Plain::default();
        let values = file.graph.and_then(|it| serde_json::from_str::<Object<'_>>(it.get()).ok());
        for (name, raw) in
            values.iter().flatten().filter(|(_, it)| !it.get().starts_with(['{', '[']))
        {
            let (text, kind) = value(raw);
            plain.set_value(name, &text, kind);
        }
        let has_ids = nodes(input, &file.nodes, &mut plain)?;
        links(input, &file.links, &mut plain)?;
        let mut warnings = Vec::new();
        if resolve_places(&mut plain, has_ids) && has_ids {
            warnings.push(
                "the ends of the links were read as positions in the list `nodes`, not as ids"
                    .into(),
            );
        }
        plain.directed = file.directed.unwrap_or_else(|| lists_directions(&plain));
        if plain.directed && file.directed.is_none() {
            let warning = "most links are listed in both directions, so each pair was read as one \
                           link; if they are separate cables, give --reciprocal keep";
            warnings.push(warning.to_owned());
        }
        Ok(Import { warnings, ..plain.into_import() })
    }
}

/// The text of a value. That of a list or an object is its JSON, on one line.
fn value(raw: &RawValue) -> (Cow<'_, str>, Option<ValueKind>) {
    let text = raw.get();
    match text.as_bytes() {
        b"null" => ("".into(), None),
        [b'"', ..] => (
            serde_json::from_str::<String>(text).map_or(text.into(), Cow::Owned),
            Some(ValueKind::Text),
        ),
        [b'[' | b'{', ..] => {
            let kept = pieces(text).map(|(_, piece)| piece).filter(|it| !it.trim().is_empty());
            (kept.collect(), Some(ValueKind::Text))
        }
        _ => (text.into(), None),
    }
}

/// The offset and the entries of a node or a link. A node may also be just its id.
fn object<'a>(input: &Input<'_>, raw: &'a RawValue) -> (usize, Object<'a>) {
    let at = raw.get().as_ptr().addr() - input.text().as_ptr().addr();
    (at, serde_json::from_str(raw.get()).unwrap_or_else(|_| [("id".to_owned(), raw)].into()))
}

/// Returns whether the nodes have ids. Those without go by their names, or else by their places.
fn nodes(input: &Input<'_>, nodes: &[&RawValue], plain: &mut Plain) -> Result<bool, ReadError> {
    let (mut lines, mut key) = (LineCounter::new(input.text()), None);
    for (place, raw) in nodes.iter().enumerate() {
        let (at, mut values) = object(input, raw);
        let id = match *key
            .get_or_insert_with(|| ["id", "key"].into_iter().find(|&it| values.contains_key(it)))
        {
            None => place.to_string().into(),
            Some(key) => {
                let missing =
                    || input.error(at, format!("the node has no `{key}`")).remedy("add it");
                value(values.shift_remove(key).ok_or_else(missing)?).0
            }
        };
        plain.add_node(&id, lines.at(at));
        for (name, raw) in &values {
            let (text, kind) = value(raw);
            plain.set_node(name, &text, kind);
        }
        let position = values.get("pos").filter(|_| !values.contains_key("x"));
        if let Some([x, y]) =
            position.and_then(|it| serde_json::from_str::<[f64; 2]>(it.get()).ok())
        {
            plain.set_node("x", &x.to_string(), None);
            plain.set_node("y", &y.to_string(), None);
        }
    }
    Ok(key.flatten().is_some())
}

fn links(input: &Input<'_>, links: &[&RawValue], plain: &mut Plain) -> Result<(), ReadError> {
    let mut lines = LineCounter::new(input.text());
    for raw in links {
        let (at, mut values) = object(input, raw);
        let given = input.options().source.as_deref().zip(input.options().target.as_deref());
        let mut names = given.into_iter().chain([("source", "target"), ("from", "to")]);
        let ends = names.find(|(a, b)| values.contains_key(*a) && values.contains_key(*b));
        let ends = ends.and_then(|(a, b)| Some([values.shift_remove(a)?, values.shift_remove(b)?]));
        let Some([(source, _), (target, _)]) =
            ends.map(|it| it.map(value)).filter(|it| it.iter().all(|end| !end.0.is_empty()))
        else {
            let error = input.error(at, "the link has no `source` or no `target`");
            return Err(
                error.remedy("add the missing end, or name the keys with --source and --target")
            );
        };
        plain.add_link([&source, &target], lines.at(at));
        for (name, raw) in &values {
            let (text, kind) = value(raw);
            plain.set_link(name, &text, kind);
        }
    }
    Ok(())
}

/// Older files name a link's ends by their places in the list of nodes, and some by their `name`.
/// Replaces such ends by ids, and returns whether they were places.
fn resolve_places(plain: &mut Plain, has_ids: bool) -> bool {
    let known: HashSet<&String> = plain.ids.iter().collect();
    if plain.ends.iter().flatten().all(|end| known.contains(end)) {
        return false;
    }
    let by_place = |end: &String| plain.ids.get(end.parse::<usize>().ok()?).cloned();
    let placed = plain.ends.iter().map(|[a, b]| Some([by_place(a)?, by_place(b)?]));
    if let Some(ends) = placed.collect() {
        plain.ends = ends;
        return true;
    }
    if let Some(names) = plain.nodes.find("name").filter(|_| !has_ids) {
        for (node, id) in plain.ids.iter_mut().enumerate() {
            names.get(node).unwrap_or(&id.clone()).clone_into(id);
        }
    }
    false
}

/// Whether most links have an opposite.
fn lists_directions(plain: &Plain) -> bool {
    let arcs: HashSet<_> = plain.ends.iter().filter(|[a, b]| a != b).map(|[a, b]| (a, b)).collect();
    2 * arcs.iter().filter(|&&(a, b)| arcs.contains(&(b, a))).count() > arcs.len()
}
