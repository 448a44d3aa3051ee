//! XLSX and ODS. `tests/interop/workbooks.py` adds XLS, and a reader other than our own.

use std::io::{Cursor, Write};

use calamine::{Data, Reader, Xlsx};
use kecss_batch::formats::{Annotation, Formats, Source};
use kecss_batch::{Mode, NodeId};
use rust_xlsxwriter::{Format, Workbook};

use crate::common::{links, solution, write};
use crate::imports::imported;
use crate::{refused, warns};

/// Sheets from rows such as `p,1.5,'007`: text, a number, and text. A `;` stands for a comma.
fn book(sheets: &[(&str, &str)]) -> Workbook {
    let mut book = Workbook::new();
    for (name, rows) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(rows.lines()) {
            for (column, cell) in (0..).zip(line.split(',')).filter(|(_, cell)| !cell.is_empty()) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write_number(row, column, number),
                    _ => sheet.write_string(
                        row,
                        column,
                        cell.trim_start_matches('\'').replace(';', ","),
                    ),
                }
                .unwrap();
            }
        }
    }
    book
}

fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    book(sheets).save_to_buffer().unwrap()
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

const LINKS: &str =
    ",Our links\n\n,Site A,Site Z,Length (km)\n,p,'007,1.234\n,'007,=r|\"s\",2,a note";
const NODES: &str = "ID,Name,lat,lon,tier\n1,p,0,0,2\n2,'007,0,1\n3,=r|\"s\",1,0,1";

#[test]
fn the_sheets_of_links_and_of_nodes_are_found() {
    let bytes = xlsx(&[("About", "Made in May"), ("Plan", LINKS), ("Places", NODES)]);
    for json in [r#"{"require": "tier"}"#, r#"{"require": "tier", "decimal": "comma"}"#] {
        let design = imported("n.xlsx", &bytes, json);
        assert_eq!(links(&design), "p-007:1.234 007-=r|\"s\":2");
        assert_eq!(design.network().requirement(NodeId::new(2)), Some(1));
        assert_eq!((design.warnings(), design.written_extension()), (&[][..], None));
    }
    let planned = imported("n.xlsx", &bytes, r#"{"candidates": "all"}"#);
    assert_eq!(planned.network().link_count(), 3);
    let alone = imported("n.xlsx", xlsx(&[("S", NODES)]), r#"{"candidates": "all"}"#);
    assert_eq!(alone.network().link_count(), 3);
}

#[test]
fn any_table_may_be_a_sheet() {
    for rows in
        ["p,q,1\nq,r,2", ",p,q,r\np,0,1\nq,1,0,2\nr,,2,0", "from,to,cost\n# note\np,q,1\nq,r,'2;0"]
    {
        assert_eq!(links(&imported("n.xlsx", xlsx(&[("S", rows)]), "{}")), "p-q:1 q-r:2", "{rows}");
    }
}

#[test]
fn the_user_chooses_among_sheets_of_links() {
    let other = "from,to,cost\nx,y,1";
    let bytes = xlsx(&[("North", LINKS), ("South", other)]);
    refused("n.xlsx", &bytes, "{}", &["`North`, `South`", "--layer"]);
    refused("n.xlsx", &bytes, r#"{"layer": "West"}"#, &["`West`", "`North`, `South`"]);
    assert_eq!(links(&imported("n.xlsx", &bytes, r#"{"layer": "south"}"#)), "x-y:1");
    let named = imported("n.xlsx", xlsx(&[("Demands", LINKS), ("Links", other)]), "{}");
    assert_eq!(links(&named), "x-y:1");
    warns(&named, &["--layer", "`Demands`"]);
}

#[test]
fn the_new_workbook_has_the_same_values_and_no_formula() {
    let design = imported("n.xlsx", xlsx(&[("Plan", LINKS), ("Places", NODES)]), "{}");
    let chosen = solution(vec![0, 2]);
    let annotation = Annotation::new(&chosen, Mode::Ecsm);
    let bytes = write(&design, Some(annotation));
    let mut output = Xlsx::new(Cursor::new(&bytes)).unwrap();
    let sheet = output.worksheet_range("Plan").unwrap();
    let text = |text: &str| Data::String(text.into());
    let row: Vec<Data> =
        (1..7).map(|column| sheet.get_value((4, column)).unwrap().clone()).collect();
    let (two, yes) = (Data::Float(2.0), Data::Bool(true));
    assert_eq!(row, [text("007"), text("=r|\"s\""), two.clone(), text("a note"), yes, two]);
    assert_eq!(sheet.get_value((3, 3)), Some(&Data::Float(1.234)));
    assert!(output.worksheet_formula("Plan").unwrap().is_empty());
    assert_eq!(output.worksheet_range("Places").unwrap().get_size(), (4, 5));
    assert!(write(&imported("n.xlsx", &bytes, "{}"), Some(annotation)) == bytes, "annotated twice");

    let few = Source::new("n.xlsx", write(&design, Some(annotation.selected_only(true))));
    let written = Formats::default().read_written(few, &design.settled_options()).unwrap();
    assert_eq!(links(&written.design), "007-=r|\"s\":2");
}

#[test]
fn a_merged_cell_holds_for_each_of_its_rows() {
    let mut merged = book(&[("S", "from,to,cost,srlg\np,q,1\nq,r,2\nr,p,3")]);
    let sheet = merged.worksheet_from_index(0).unwrap();
    sheet.merge_range(1, 3, 2, 3, "duct", &Format::new()).unwrap();
    let design = imported("n.xlsx", merged.save_to_buffer().unwrap(), "{}");
    assert_eq!(design.network().risk_groups()[0].links.len(), 2);
}

#[test]
fn a_fault_names_its_sheet_and_row() {
    let bytes = xlsx(&[("Plan", &LINKS.replace(",2,", ",-2,"))]);
    refused("n.xlsx", &bytes, "{}", &["sheet `Plan`, row 5", "negative"]);
    refused("n.xlsx", &bytes[..bytes.len() - 99], "{}", &["damaged"]);
    let bytes = xlsx(&[("Plan", LINKS), ("Nodes", &NODES.replace("0,0,2", "0,0,x"))]);
    refused("n.xlsx", bytes, r#"{"require": "tier"}"#, &["sheet `Nodes`, row 2", "`x`"]);
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet><table:table table:name=\"a/b\">\
         {rows}</table:table></office:spreadsheet></office:body></office:document-content>"
    );
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    zipped(&[
        ("mimetype", kind),
        ("META-INF/manifest.xml", "<manifest/>"),
        ("content.xml", &content),
    ])
}

fn ods_row(repeats: u32, cells: &[&str]) -> String {
    let cell = |text| {
        format!(
            "<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>"
        )
    };
    let cells: String = cells.iter().map(cell).collect();
    let rest = "<table:table-cell table:number-columns-repeated=\"1000\"/>";
    format!(
        "<table:table-row table:number-rows-repeated=\"{repeats}\">{cells}{rest}</table:table-row>"
    )
}

#[test]
fn ods_is_written_as_xlsx() {
    let rows = [ods_row(1, &["from", "to"]), ods_row(2, &["p", "q"]), ods_row(1_000_000, &[])];
    let design = imported("n.ods", ods(&rows.concat()), r#"{"layer": "a/b"}"#);
    assert_eq!(
        (links(&design).as_str(), design.written_extension()),
        ("p-q:1 p-q:1", Some("xlsx"))
    );
}

#[test]
fn the_limits_hold_inside_a_workbook() {
    let (small, long) = (r#"{"limits": {"bytes": 100000}}"#, "x".repeat(9000));
    let padding = zipped(&[("xl/workbook.xml", &" ".repeat(200_000))]);
    refused("n.xlsx", padding, small, &["--max-bytes"]);
    refused("n.xlsx", xlsx(&[("S", &format!("{long},q\n").repeat(20))]), small, &["--max-bytes"]);
    refused("n.ods", ods(&ods_row(1_000_000, &[&long])), "{}", &["--max-bytes"]);
    refused(
        "n.xlsx",
        xlsx(&[("S", LINKS)]),
        r#"{"limits": {"links": 1}}"#,
        &["row 5", "--max-links"],
    );
}
