//! Rows of text cells, from delimited text or from a workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::{MAX_FILE_BYTES, is_value};
use crate::files::{Flaw, MEGABYTE};

const MAX_COLUMNS: usize = 1000;
/// It bounds the memory that a small, highly compressed workbook can ask for.
pub(super) const MAX_CELLS: usize = 5_000_000;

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

pub(super) fn too_large() -> Flaw {
    Flaw::new(format!("the table is past the limit of {MAX_COLUMNS} columns or {MAX_CELLS} cells"))
}

fn unpacks_too_large() -> Flaw {
    Flaw::new(format!("the workbook unpacks to more than the limit of {} MB", MAX_FILE_BYTES / MEGABYTE))
}

fn tidy(cell: &str) -> String {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\u{200B}' | '\u{FEFF}')).to_owned()
}

fn delimited(text: &str, separator: char) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator as u8).from_reader(text.as_bytes())
}

/// A space stands for any run of blanks.
fn split(text: &str, separator: char) -> Box<dyn Iterator<Item = Row> + '_> {
    let rows: Box<dyn Iterator<Item = Row>> = if separator == ' ' {
        let cells =
            |line: &str| line.trim_start_matches("# ").split_whitespace().take(MAX_COLUMNS + 1).map(tidy).collect();
        Box::new(text.lines().zip(1..).map(move |(text, line)| Row { line, cells: cells(text) }))
    } else {
        Box::new(delimited(text, separator).into_records().flatten().map(|record| {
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
    check_size(text, separator)?;
    Ok((split(text, separator).collect(), separator))
}

/// Counts the cells before any is stored, so that a refusal is quick.
fn check_size(text: &str, separator: char) -> Result<(), Flaw> {
    let mut cells = 0;
    let mut count_row = |width: usize| {
        cells += width;
        if width > MAX_COLUMNS || cells > MAX_CELLS { Err(too_large()) } else { Ok(()) }
    };
    if separator == ' ' {
        let width = |line: &str| line.trim_start_matches("# ").split_whitespace().take(MAX_COLUMNS + 1).count();
        return text.lines().map(width).try_for_each(count_row);
    }
    // A single record could otherwise be of any size.
    if text.bytes().filter(|&byte| byte == separator as u8).nth(MAX_CELLS).is_some() {
        return Err(too_large());
    }
    let (mut reader, mut record) = (delimited(text, separator), csv::ByteRecord::new());
    while reader.read_byte_record(&mut record).unwrap_or(false) {
        count_row(if record.as_slice().is_empty() { 1 } else { record.len() })?;
    }
    Ok(())
}

/// The sizes in a ZIP archive's directory, summed. Unpacking stops at a part's stated size, so they can be trusted.
fn unpacked_bytes(archive: &[u8]) -> u64 {
    let size = |entry: &[u8]| {
        let number = |at: usize, length: usize| {
            Some(entry.get(at..at + length)?.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
        };
        // Only stored and deflated parts can be read, which also tells an entry from a chance match.
        number(10, 2).filter(|method| matches!(method, 0 | 8))?;
        let size = number(24, 4)?;
        if size < u32::MAX.into() {
            return Some(size);
        }
        // ZIP64 moves the size to the extra field numbered 1, which is one of few.
        let next = |&at: &usize| Some(at + 4 + number(at + 2, 2)? as usize);
        let mut fields = std::iter::successors(Some(46 + number(28, 2)? as usize), next).take(16);
        fields.find(|&at| number(at, 2) == Some(1)).map_or(Some(u64::MAX), |at| number(at + 4, 8))
    };
    let entries = archive.windows(4).enumerate().filter(|(_, signature)| signature == b"PK\x01\x02");
    entries.filter_map(|(at, _)| size(&archive[at..])).fold(0, u64::saturating_add)
}

/// The first sheet that holds a table.
pub(super) fn of_workbook(bytes: &[u8]) -> Result<Vec<Row>, Flaw> {
    if unpacked_bytes(bytes) > MAX_FILE_BYTES {
        return Err(unpacks_too_large());
    }
    let unreadable = |error| Flaw::new(format!("this is not a readable .xlsx workbook: {error}"));
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    // Any number of cells can share one long string.
    let mut shared_bytes = 0;
    for sheet in workbook.sheet_names() {
        let mut reader = match workbook.worksheet_cells_reader(&sheet) {
            // A sheet that is only a chart has no cells.
            Err(XlsxError::NotAWorksheet(_)) => continue,
            reader => reader.map_err(unreadable)?,
        };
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
            shared_bytes += if let DataRef::SharedString(text) = cell.get_value() { text.len() as u64 } else { 0 };
            if shared_bytes > MAX_FILE_BYTES {
                return Err(unpacks_too_large());
            }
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
