//! Writes a new GraphML file, with each node and edge on one line.

use std::fmt::{self, Write};

use crate::formats::core::read::table::ValueKind;
use crate::formats::core::write::plain::{Plain, Rows};

pub(crate) fn write(plain: &Plain) -> String {
    let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    out += "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
    let values = ("graph", Rows::of(&plain.values, 1));
    let nodes = ("node", Rows::of(&plain.nodes, plain.ids.len()));
    let links = ("edge", Rows::of(&plain.links, plain.ends.len()));
    for (scope, rows) in [&values, &nodes, &links] {
        for (column, (name, kind)) in rows.columns.iter().enumerate() {
            let kind = match kind {
                ValueKind::Truth => "boolean",
                ValueKind::Integer => "long",
                ValueKind::Number => "double",
                ValueKind::Text => "string",
            };
            _ = write!(out, r#"  <key id="{}{column}" for="{scope}" "#, &scope[..1]);
            _ = writeln!(out, r#"attr.name="{}" attr.type="{kind}"/>"#, Escaped(name));
        }
    }
    let data = |out: &mut String, (scope, rows): &(&str, Rows<'_>), row: usize| {
        for (column, text) in rows.get(row) {
            _ = write!(out, r#"<data key="{}{column}">{}</data>"#, &scope[..1], Escaped(text));
        }
    };
    _ = write!(
        out,
        r#"  <graph edgedefault="{}directed">"#,
        if plain.directed { "" } else { "un" }
    );
    data(&mut out, &values, 0);
    for (row, id) in plain.ids.iter().enumerate() {
        _ = write!(out, "\n    <node id=\"{}\">", Escaped(id));
        data(&mut out, &nodes, row);
        out += "</node>";
    }
    for (row, [source, target]) in plain.ends.iter().enumerate() {
        _ = write!(
            out,
            "\n    <edge source=\"{}\" target=\"{}\">",
            Escaped(source),
            Escaped(target)
        );
        data(&mut out, &links, row);
        out += "</edge>";
    }
    out + "\n  </graph>\n</graphml>\n"
}

/// Text within an attribute or an element.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        quick_xml::escape::escape(self.0).chars().try_for_each(|character| match character {
            '\t' | '\n' | '\r' => write!(out, "&#{};", u32::from(character)),
            // XML cannot hold the other control characters, so their pictures stand for them.
            ..' ' => write!(out, "&#{};", 0x2400 + u32::from(character)),
            '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(character),
        })
    }
}
