//! Presets as RON files.

use std::path::Path;

use ron::ser::PrettyConfig;

use super::outline::Outline;
use super::validate::Invalid;
use super::{Preset, VERSION};
use crate::expr::name;
use crate::files::{self, FileError, Flaw, MEGABYTE};

pub(super) const MAX_FILE_BYTES: u64 = 10 * MEGABYTE;

impl Preset {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        let text = files::decode(&files::read(path, MAX_FILE_BYTES)?);
        text.and_then(|text| Self::from_ron(&text)).map_err(|flaw| flaw.in_file(path))
    }

    /// Writes only what would open again.
    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        self.validate().map_err(|invalid| Flaw::new(invalid).in_file(path))?;
        let text = self.to_ron();
        if text.len() as u64 > MAX_FILE_BYTES {
            let cause = format!("the scene is larger than the limit of {} MB", MAX_FILE_BYTES / MEGABYTE);
            return Err(Flaw::new(cause).in_file(path));
        }
        files::write_atomically(path, text.as_bytes())
    }

    pub fn to_ron(&self) -> String {
        let style = PrettyConfig::new().depth_limit(2).new_line("\n");
        // RON escapes every apostrophe, which reads badly in notes. Only a backslash that starts an escape is dropped.
        let text = ron::ser::to_string_pretty(self, style).expect("a preset holds only text, numbers and lists");
        text.split(r"\\").map(|part| part.replace(r"\'", "'")).collect::<Vec<_>>().join(r"\\") + "\n"
    }

    pub fn from_ron(text: &str) -> Result<Self, Flaw> {
        let outline = Outline::of(text);
        // A newer file may well hold fields that are unknown here, and its version is then the real cause.
        let parsed = outline.check(text).and_then(|()| ron::from_str::<Self>(text).map_err(|e| describe(&e, text)));
        let version = parsed.as_ref().map_or(outline.version, |preset| Some(preset.version));
        if let Some(version) = version.filter(|&version| version != VERSION) {
            let origin = if version > VERSION { "comes from a newer Phaseplane" } else { "is unknown" };
            let cause = format!("format version {version} {origin}; this one reads version {VERSION}");
            return Err(Flaw { line: line_of(text, "version", "", 0), cause });
        }
        let mut preset = parsed?;
        let variables = preset.variables.iter_mut().map(|variable| &mut variable.name);
        let parameters = preset.parameters.iter_mut().map(|parameter| &mut parameter.name);
        let quantities = preset.quantities.iter_mut().map(|quantity| &mut quantity.name);
        for stored in variables.chain(parameters).chain(quantities) {
            *stored = name::canonical(stored);
        }
        let locate = |Invalid { cause, section, key, nth }| Flaw {
            line: line_of(text, section, key, nth),
            cause: abridged(cause),
        };
        preset.validate().map_err(locate)?;
        preset.parameters.iter_mut().for_each(|parameter| parameter.set(parameter.value));
        Ok(preset)
    }
}

fn describe(error: &ron::error::SpannedError, text: &str) -> Flaw {
    use ron::Error;
    let unknown =
        |kind: &str, found: &str, expected| format!("unknown {kind} `{found}`; {}", name::suggestion(found, expected));
    let at = error.span.end;
    let stopped_at = text.lines().nth(at.line - 1).and_then(|line| line.chars().nth(at.col - 1));
    let cause = match &error.code {
        Error::NoSuchStructField { found, .. } | Error::NoSuchEnumVariant { found, .. }
            if text.trim_end().ends_with(found) =>
        {
            format!("the file seems to be cut short, at `{found}`")
        }
        Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected),
        Error::NoSuchEnumVariant { expected, found, .. } => unknown("choice", found, expected),
        Error::MissingStructField { field, .. } => format!("the field `{field}` is missing"),
        _ if !text.contains("version") => "this is not a Phaseplane preset".to_owned(),
        _ if stopped_at == Some('\u{A0}') => format!("column {} holds a no-break space; type a plain one", at.col),
        other if !text.trim_end().ends_with(')') || matches!(other, Error::Eof | Error::ExpectedStringEnd) => {
            format!("the file seems to be cut short ({})", other.to_string().to_lowercase())
        }
        other => other.to_string(),
    };
    Flaw::at_line(at.line, abridged(cause))
}

/// A cause without its middle, if it quotes a name that would fill the screen.
fn abridged(cause: String) -> String {
    if cause.len() <= 1000 {
        return cause;
    }
    let head = cause.floor_char_boundary(100);
    let tail = cause.floor_char_boundary(cause.len() - 300);
    format!("{}…{}", &cause[..head], &cause[tail..])
}

/// The line of the `nth` field named `key` after the field `section`, or failing that of `section` itself.
pub(super) fn line_of(text: &str, section: &str, key: &str, nth: usize) -> Option<usize> {
    let start = text.find(&format!("{section}:"))?;
    let field = format!("{key}:");
    let offset =
        text[start..].match_indices(&field).nth(nth).filter(|_| !key.is_empty()).map_or(0, |(offset, _)| offset);
    Some(1 + text[..start + offset].matches('\n').count())
}
