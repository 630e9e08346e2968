//! What only workbooks have: merged cells, hidden sheets, times.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{read, read_with};
use crate::support::{Scratch, sketch};

fn archive(entries: &[(String, String)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        writer.start_file(name, SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The XML of rows given as CSV. `t0.5` is a time of day and `d1.5` a duration, both in days.
fn sheet(rows: &str, merged: &[&str]) -> String {
    let mut xml = String::from("<worksheet><sheetData>");
    for (line, row) in rows.lines().zip(1..) {
        xml += &format!("<row r='{row}'>");
        for (cell, column) in line.split(',').zip('A'..).filter(|(cell, _)| !cell.is_empty()) {
            let time = ["t", "d"].iter().zip(1..).find_map(|(mark, style)| {
                Some((cell.strip_prefix(mark)?.parse::<f64>().ok()?, style))
            });
            xml += &match time {
                Some((days, style)) => {
                    format!("<c r='{column}{row}' s='{style}'><v>{days}</v></c>")
                }
                None => format!("<c r='{column}{row}' t='inlineStr'><is><t>{cell}</t></is></c>"),
            };
        }
        xml += "</row>";
    }
    let merged: String = merged.iter().map(|range| format!("<mergeCell ref='{range}'/>")).collect();
    format!("{xml}</sheetData><mergeCells>{merged}</mergeCells></worksheet>")
}

/// Sheets by name, state and XML. The archive starts with an entry that tells nothing.
fn workbook(sheets: &[(&str, &str, String)]) -> Vec<u8> {
    let mut entries = vec![("notes.txt".to_owned(), (0..500).map(|n| n.to_string()).collect())];
    let (mut list, mut links) = (String::new(), String::new());
    for ((name, state, xml), id) in sheets.iter().zip(1..) {
        list += &format!("<sheet name='{name}' sheetId='{id}' state='{state}' r:id='r{id}'/>");
        links += &format!(
            "<Relationship Id='r{id}' Type='{SCHEMA}/worksheet' Target='worksheets/{id}.xml'/>"
        );
        entries.push((format!("xl/worksheets/{id}.xml"), xml.clone()));
    }
    let main =
        format!("<Relationship Id='r' Type='{SCHEMA}/officeDocument' Target='xl/workbook.xml'/>");
    let styles = "<xf numFmtId='0'/><xf numFmtId='21'/><xf numFmtId='46'/>";
    entries.extend([
        ("_rels/.rels".into(), format!("<Relationships>{main}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!("<workbook xmlns:r='{SCHEMA}'><sheets>{list}</sheets></workbook>"),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml".into(), format!("<styleSheet><cellXfs>{styles}</cellXfs></styleSheet>")),
    ]);
    archive(&entries)
}

const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

#[test]
fn merged_cells_hold_their_value_in_every_row() {
    let rows = "My network\nsource,target,kind\na,b,act\n,c\nb,c,rep\n";
    let loaded = read(workbook(&[(
        "S",
        "visible",
        sheet(rows, &["A1:C1", "A3:A4", "C3:C4", "C5:C1048576"]),
    )]));
    assert_eq!(sketch(&loaded), "a b c | a>b:act a>c:act b>c:rep");
    assert!(loaded.notes.concat().contains("merged cells, as from cell A3"));

    let cell = |text: &str, rows: u32| {
        format!(
            "<table:table-cell office:value-type='string' table:number-rows-spanned='{rows}'><text:p>{text}</text:p></table:table-cell>"
        )
    };
    let rows = [
        cell("from", 1) + &cell("to", 1),
        cell("a", 2) + &cell("b", 1),
        format!("<table:covered-table-cell/>{}", cell("c", 1)),
    ];
    let rows: String =
        rows.iter().map(|row| format!("<table:table-row>{row}</table:table-row>")).collect();
    let content = format!(
        "<office:document-content><table:table table:name='Empty'></table:table><table:table table:name='S'>{rows}</table:table></office:document-content>"
    );
    let document = archive(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest:manifest/>".into()),
        ("content.xml".into(), content),
    ]);
    assert_eq!(sketch(&read(document)), "a b c | a>b a>c");
}

#[test]
fn a_merged_range_claims_no_memory() {
    let scratch = Scratch::new();
    let rows = "1,2\n".repeat(2000);
    scratch.write("a.xlsx", workbook(&[("S", "visible", sheet(&rows, &["B1:XFD2000"]))]));
    scratch.run("quotient a.xlsx").exits(2).says("more than its size justifies");
}

#[test]
fn a_hidden_sheet_is_read_on_request_or_for_want_of_another() {
    let hidden = ("Links", "hidden", sheet("source,target\nx,y", &[]));
    let both = workbook(&[("Mine", "visible", sheet("source,target\na,b", &[])), hidden.clone()]);
    assert_eq!(sketch(&read(&both)), "a b | a>b");
    assert!(read(&both).notes[0].contains("\"Links\" is not read"));
    assert_eq!(
        sketch(&read_with(&both, |reading| reading.sheet = Some("links".into()))),
        "x y | x>y"
    );
    let alone = read(workbook(&[("Mine", "visible", sheet("", &[])), hidden]));
    assert_eq!(sketch(&alone), "x y | x>y");
    assert!(alone.notes[0].contains("\"Links\" is read"));
}

#[test]
fn times_and_durations_are_no_dates() {
    let rows = "source,target,kind\na,b,t0.53125\nb,a,d1.5\n";
    let loaded = read(workbook(&[("S", "visible", sheet(rows, &[]))]));
    assert_eq!(sketch(&loaded), "a b | a>b:12:45:00 b>a:36:00:00");
    assert_eq!(loaded.notes, [""; 0]);
}

#[test]
fn a_sheet_of_prose_is_passed_over() {
    let sheets = [
        ("Read me", "visible", sheet("Our data", &[])),
        ("Data", "visible", sheet("from,to\na,b", &[])),
    ];
    assert_eq!(sketch(&read(workbook(&sheets))), "a b | a>b");
}
