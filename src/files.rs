//! Reading people's files however they were saved, and writing them so that nothing is lost.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub const MEGABYTE: u64 = 1_000_000;

/// What is wrong with a file's contents, and where.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}{cause}", line.map_or(String::new(), |line| format!("line {line}: ")))]
pub struct Flaw {
    pub line: Option<usize>,
    pub cause: String,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}: {flaw}", path.display())]
pub struct FileError {
    pub path: PathBuf,
    pub flaw: Flaw,
}

impl Flaw {
    pub fn new(cause: impl ToString) -> Self {
        Self { line: None, cause: cause.to_string() }
    }

    pub fn at_line(line: usize, cause: impl ToString) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    pub fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), flaw: self }
    }
}

impl From<io::Error> for Flaw {
    fn from(error: io::Error) -> Self {
        Self::new(match error.kind() {
            ErrorKind::NotFound => "no such file or folder".to_owned(),
            ErrorKind::PermissionDenied => "permission denied".to_owned(),
            ErrorKind::StorageFull => "the disk is full".to_owned(),
            ErrorKind::Other => error.to_string(),
            kind => kind.to_string(),
        })
    }
}

/// The bytes of a file that is neither empty nor over `limit`.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
    let read = || {
        let too_large = || Flaw::new(format!("the file is larger than the limit of {} MB", limit / MEGABYTE));
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return Err(Flaw::new("this is a folder, not a file"));
        } else if metadata.len() > limit {
            return Err(too_large());
        }
        // A pipe or a device does not tell its length.
        let mut bytes = Vec::new();
        match File::open(path)?.take(limit + 1).read_to_end(&mut bytes)? as u64 {
            0 => Err(Flaw::new("the file is empty")),
            length if length > limit => Err(too_large()),
            _ => Ok(bytes),
        }
    };
    read().map_err(|flaw| flaw.in_file(path))
}

/// Text from UTF-8, UTF-16 or Windows-1252, without its byte-order mark and with plain line ends.
pub fn decode(bytes: &[u8]) -> Result<String, Flaw> {
    // Without a mark, UTF-16 shows in the zero half of each Latin letter.
    let mostly_zero = |parity: usize| {
        bytes.iter().skip(parity).step_by(2).take(64).filter(|&&b| b == 0).count() * 4 > bytes.len().min(128)
    };
    let unmarked = match std::str::from_utf8(bytes) {
        _ if mostly_zero(1) => UTF_16LE,
        _ if mostly_zero(0) => UTF_16BE,
        Err(error) if error.error_len().is_some() => WINDOWS_1252,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // DOS editors end a file with Ctrl+Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    if text.chars().any(|c| c < ' ' && !c.is_whitespace()) {
        return Err(Flaw::new("this is a binary file, not text"));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() })
}

/// Writes beside the file and then renames, so a failure or a kill leaves the old file whole.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let write = || -> io::Result<()> {
        // Writing through a link keeps the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&target).ok();
        match &existing {
            Some(old) if old.is_dir() => return Err(io::Error::other("this is a folder, not a file")),
            Some(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
            // A device or a pipe cannot be replaced.
            Some(old) if !old.is_file() => return fs::write(&target, bytes),
            _ => {}
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut draft =
            tempfile::Builder::new().prefix(".phaseplane").make_in(folder, |path| File::create_new(path))?;
        draft.write_all(bytes)?;
        if let Some(old) = existing {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| Flaw::new(format!("cannot be written: {}", Flaw::from(error))).in_file(path))
}

/// An empty file to take locks on. It is not truncated, which Windows refuses while another process holds the lock.
pub fn lock_file(path: &Path) -> io::Result<File> {
    File::options().write(true).create(true).truncate(false).open(path)
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.ron");
        write_atomically(&path, b"old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert!(write_atomically(&path, b"new").unwrap_err().to_string().contains("scene.ron: cannot be written"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn unreadable_files_are_refused_by_cause() {
        let folder = tempfile::tempdir().unwrap();
        let cause = |name: &str| read(&folder.path().join(name), MEGABYTE).unwrap_err().flaw.cause;
        File::create(folder.path().join("empty")).unwrap();
        File::create(folder.path().join("large")).unwrap().set_len(2 * MEGABYTE).unwrap();
        for (name, word) in [("empty", "empty"), ("large", "limit of 1 MB"), ("absent", "no such"), (".", "folder")] {
            assert!(cause(name).contains(word), "{name}");
        }
        assert!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").unwrap_err().cause.contains("binary"));
    }
}
