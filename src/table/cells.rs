//! Rows of text cells, from delimited text or from a workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::is_value;
use crate::files::Flaw;

const MAX_COLUMNS: usize = 1000;
/// It bounds the memory that a small, highly compressed workbook can ask for.
const MAX_CELLS: usize = 5_000_000;

/// A row that is not empty.
pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn is_comment(&self) -> bool {
        self.cell(0).starts_with(['#', '%']) && !super::is_missing(self.cell(0)) || self.cell(0).starts_with("//")
    }
}

fn too_large() -> Flaw {
    Flaw::new(format!("the table is past the limit of {MAX_COLUMNS} columns or {MAX_CELLS} cells"))
}

fn tidy(cell: &str) -> String {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\u{200B}' | '\u{FEFF}')).to_owned()
}

/// A space stands for any run of blanks.
fn split(text: &str, separator: char) -> Box<dyn Iterator<Item = Row> + '_> {
    let rows: Box<dyn Iterator<Item = Row>> = if separator == ' ' {
        let cells =
            |line: &str| line.trim_start_matches("# ").split_whitespace().take(MAX_COLUMNS + 1).map(tidy).collect();
        Box::new(text.lines().zip(1..).map(move |(text, line)| Row { line, cells: cells(text) }))
    } else {
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator as u8)
            .from_reader(text.as_bytes());
        Box::new(reader.into_records().flatten().map(|record| {
            // The reader's position is before any blank lines that it then skips.
            let at = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
            let line = at.0 + text.as_bytes()[at.1..].iter().take_while(|&&byte| byte == b'\n').count();
            Row { line, cells: record.iter().take(MAX_COLUMNS + 1).map(tidy).collect() }
        }))
    };
    Box::new(rows.filter(|row| row.cells.iter().any(|cell| !cell.is_empty())))
}

/// The rows, and the separator: the first of the usual ones that gives most rows two values or more.
pub(super) fn of_text(text: &str) -> Result<(Vec<Row>, char), Flaw> {
    let head = &text[..text.floor_char_boundary(200_000)];
    let score = |separator| {
        split(head, separator).filter(|row| row.cells.iter().filter(|cell| is_value(cell)).count() >= 2).count()
    };
    let scores = ['\t', ';', ',', '|', ' '].map(|separator| (separator, score(separator)));
    let best = scores.iter().map(|(_, score)| *score).max().unwrap_or(0);
    let separator = scores.iter().find(|(_, score)| 2 * score > best).map_or(',', |(separator, _)| *separator);
    if text.bytes().filter(|&byte| byte == separator as u8 && byte != b' ' || byte == b'\n').count() > MAX_CELLS {
        return Err(too_large());
    }
    let mut cells = 0;
    let counted = |row: Row| {
        cells += row.cells.len();
        if row.cells.len() > MAX_COLUMNS || cells > MAX_CELLS { Err(too_large()) } else { Ok(row) }
    };
    Ok((split(text, separator).map(counted).collect::<Result<_, _>>()?, separator))
}

/// The first sheet that holds a table.
pub(super) fn of_workbook(bytes: &[u8]) -> Result<Vec<Row>, Flaw> {
    let unreadable = |error| Flaw::new(format!("this is not a readable .xlsx workbook: {error}"));
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    for sheet in workbook.sheet_names() {
        // A sheet that is only a chart has no cells.
        let Ok(mut reader) = workbook.worksheet_cells_reader(&sheet) else { continue };
        let (mut rows, mut cells): (Vec<Row>, usize) = (Vec::new(), 0);
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            let text = match cell.get_value() {
                DataRef::Empty => continue,
                // With an exponent, a number cannot be taken for one with grouped thousands.
                DataRef::Float(value) => format!("{value:e}"),
                DataRef::Int(value) => value.to_string(),
                DataRef::DateTime(date) if date.is_datetime() => {
                    let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
                    format!("{year:04}-{month:02}-{day:02} {hour}:{minute}:{second}")
                }
                DataRef::DateTime(duration) => format!("{:e}", duration.as_f64()),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => tidy(text),
                DataRef::SharedString(text) => tidy(text),
                DataRef::Bool(value) => value.to_string(),
                DataRef::Error(error) => error.to_string(),
            };
            if rows.last().is_none_or(|row| row.line != line) {
                rows.push(Row { line, cells: Vec::new() });
            }
            let row = &mut rows.last_mut().expect("a row was just added").cells;
            cells += 1 + column.saturating_sub(row.len());
            if column >= MAX_COLUMNS || cells > MAX_CELLS {
                return Err(too_large());
            }
            row.resize(row.len().max(column + 1), String::new());
            row[column] = text;
        }
        if rows.iter().filter(|row| row.cells.iter().filter(|cell| is_value(cell)).count() >= 2).count() >= 2 {
            return Ok(rows);
        }
    }
    Err(Flaw::new("no sheet of the workbook holds a table of numbers"))
}
