//! Opening and saving: dialogs, dropped files and the library.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use super::App;
use super::dialog::{Deed, Dialog};
use super::settings::set_aside;
use crate::figure::page::FORMATS;
use crate::files::{self, FileError};
use crate::preset::library::{Entry, Library, id_for};
use crate::preset::{Opened, Origin, Preset};
use crate::table::Table;

/// The system does not say whether it has a file dialog, but no person closes one this soon.
const NO_DIALOG: Duration = Duration::from_millis(500);

/// What a path is wanted for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    Table,
    SaveAs,
    /// An index into the formats.
    Figure(usize),
    OrbitTable,
    EquilibriumTable,
}

impl Purpose {
    pub fn title(self) -> &'static str {
        match self {
            Self::Open | Self::Table => "Open",
            Self::Figure(_) | Self::OrbitTable | Self::EquilibriumTable => "Export",
            Self::SaveAs => "Save as",
        }
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Open => &["ron", "ode"],
            Self::SaveAs => &["ron"],
            Self::Table => &["csv", "tsv", "txt", "dat", "xlsx"],
            Self::Figure(format) => &FORMATS[format..=format],
            Self::OrbitTable | Self::EquilibriumTable => &["csv"],
        }
    }

    fn knows(self, path: &Path) -> bool {
        let extensions = if matches!(self, Self::Figure(_)) { &FORMATS } else { self.extensions() };
        extensions.iter().any(|extension| files::has_extension(path, extension))
    }

    fn writes(self) -> bool {
        !matches!(self, Self::Open | Self::Table)
    }
}

/// The path chosen in a native dialog, and how long that took.
type Answer = (Option<PathBuf>, Duration);

pub struct Filing {
    pub home: PathBuf,
    pub library: Library,
    pub entries: Vec<Entry>,
    /// The files in the library that cannot be read.
    pub unreadable: Vec<FileError>,
    has_dialogs: bool,
    /// A native dialog that is open.
    chooser: Option<(Purpose, Receiver<Answer>)>,
    /// The person has said what to do with unsaved work.
    pub may_close: bool,
}

impl Filing {
    pub fn new(home: PathBuf, troubles: &mut Vec<String>) -> Self {
        let library = Library::new(&home);
        let (entries, damaged) = library.entries();
        // A file from a newer version is not damaged, and that version still needs it.
        troubles.extend(damaged.iter().filter(|error| !error.flaw.cause.contains("newer")).map(set_aside));
        Self {
            home,
            library,
            entries,
            unreadable: Vec::new(),
            has_dialogs: !cfg!(test),
            chooser: None,
            may_close: false,
        }
    }

    pub fn refresh(&mut self) {
        (self.entries, self.unreadable) = self.library.entries();
    }
}

impl App {
    pub(super) fn open(&mut self, opened: Opened) {
        self.leave_sheet();
        if !opened.remarks.is_empty() {
            self.dialog = Some(Dialog::message("Opened, with some lines left out", opened.remarks.join("\n")));
        }
        self.document.open(opened);
        self.on_new_sheet();
    }

    /// What the open scene is called, with the file that it is in.
    pub(super) fn heading(&self) -> String {
        let preset = &self.document.preset;
        match &self.document.sheet().origin {
            Origin::File(path) if self.filing.entries.iter().any(|entry| entry.path == *path) => {
                format!("My library: {}", preset.title)
            }
            Origin::File(path) => format!("{}: {}", path.file_name().unwrap_or_default().display(), preset.title),
            Origin::BuiltIn(_) | Origin::Unsaved => preset.full_title(),
        }
    }

    pub(super) fn leave_sheet(&mut self) {
        let title = &self.document.preset.title;
        self.notice = self
            .document
            .is_edited()
            .then(|| format!("Your edits to “{title}” are kept in the list of presets, under Unsaved."));
    }

    pub(super) fn report(&mut self, title: &str, outcome: Result<(), FileError>) {
        if let Err(error) = outcome {
            self.dialog = Some(Dialog::message(title, error.to_string()));
        }
    }

    /// Does what the path was wanted for. A failure is shown, and the open scene stays.
    pub(super) fn use_path(&mut self, purpose: Purpose, path: &Path) {
        let outcome = self.try_path(purpose, path);
        self.report(if purpose.writes() { "The file was not saved" } else { "The file was not opened" }, outcome);
    }

    fn try_path(&mut self, purpose: Purpose, path: &Path) -> Result<(), FileError> {
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        match purpose {
            Purpose::Table | Purpose::Open if purpose == Purpose::Table || Purpose::Table.knows(path) => {
                let source = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                return self.take_table(source, Table::load(path)?).map_err(|flaw| flaw.in_file(path));
            }
            Purpose::Figure(_) | Purpose::OrbitTable | Purpose::EquilibriumTable => {
                self.export(Some((purpose, absolute)));
                return Ok(());
            }
            Purpose::Open | Purpose::Table => self.open(Opened::file(path)?),
            Purpose::SaveAs => {
                let preset = self.document.preset.clone();
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                let preset = if preset.is_untitled() { preset.titled(&stem) } else { preset };
                preset.save(path)?;
                self.document.preset = preset;
                self.document.mark_saved(Origin::File(absolute.clone()));
                self.notice = Some(format!("Saved to {}.", absolute.display()));
                self.filing.refresh();
            }
        }
        if self.filing.entries.iter().all(|entry| entry.path != absolute) {
            self.change_settings(|settings| settings.remember(&absolute));
        }
        Ok(())
    }

    /// Takes a path that the person chose. `confirmed` says that they were asked about replacing that very file.
    pub(super) fn accept_path(&mut self, purpose: Purpose, chosen: PathBuf, confirmed: bool) {
        let mut path = chosen.clone();
        if purpose.writes() && !path.is_dir() && !purpose.knows(&path) {
            path.as_mut_os_string().push(format!(".{}", purpose.extensions()[0]));
        }
        if purpose.writes() && path.is_file() && !(confirmed && path == chosen) {
            let question = format!("{} already exists.", path.display());
            self.dialog = Some(Dialog::Confirm { question, verb: "Replace", deed: Deed::Write(purpose, path) });
        } else {
            self.use_path(purpose, &path);
        }
    }

    pub(super) fn save(&mut self) {
        let sheet = self.document.sheet();
        let Origin::File(path) = sheet.origin.clone() else { return self.choose_file(Purpose::SaveAs) };
        if path.exists() && Preset::load(&path).ok().as_ref() != Some(&sheet.saved) {
            let question =
                format!("{} has been changed by another window or program since it was opened here.", path.display());
            self.dialog = Some(Dialog::Confirm { question, verb: "Replace", deed: Deed::Write(Purpose::SaveAs, path) });
        } else {
            self.use_path(Purpose::SaveAs, &path);
        }
    }

    /// The folder to start in, and a name for a new file.
    fn suggestion(&self, purpose: Purpose) -> (PathBuf, String) {
        let recent = self.settings.recent.first().and_then(|path| path.parent()).filter(|folder| folder.is_dir());
        let folder = recent.map(Path::to_owned).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let name = format!("{}.{}", id_for(&self.document.preset.title), purpose.extensions()[0]);
        (folder, if purpose.writes() { name } else { String::new() })
    }

    pub(super) fn ask_for_path(&mut self, purpose: Purpose) {
        let (folder, name) = self.suggestion(purpose);
        self.dialog = Some(Dialog::Path { purpose, text: folder.join(name).display().to_string() });
    }

    /// The native dialog runs beside the window, which never waits for it.
    pub(super) fn choose_file(&mut self, purpose: Purpose) {
        if !self.filing.has_dialogs {
            return self.ask_for_path(purpose);
        } else if self.filing.chooser.is_some() {
            return;
        }
        let (folder, name) = self.suggestion(purpose);
        let (sender, receiver) = channel();
        let context = self.context.clone();
        let kinds = purpose.extensions().join(", ");
        let dialog = rfd::AsyncFileDialog::new()
            .set_title(purpose.title())
            .set_directory(folder)
            .add_filter(kinds, purpose.extensions());
        let answer: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = if purpose.writes() {
            Box::pin(dialog.set_file_name(name).save_file())
        } else {
            Box::pin(dialog.pick_file())
        };
        let began = Instant::now();
        std::thread::spawn(move || {
            let path = pollster::block_on(answer).map(|file| file.path().to_owned());
            // The window may have closed meanwhile.
            sender.send((path, began.elapsed())).ok();
            context.request_repaint();
        });
        self.filing.chooser = Some((purpose, receiver));
    }

    pub(super) fn receive_files(&mut self) {
        if let Some((purpose, Ok(answer))) =
            self.filing.chooser.as_ref().map(|(purpose, receiver)| (*purpose, receiver.try_recv()))
        {
            self.filing.chooser = None;
            match answer {
                (Some(path), _) => self.accept_path(purpose, path, true),
                (None, time) if time < NO_DIALOG => self.ask_for_path(purpose),
                (None, _) => {}
            }
        }
        let dropped: Vec<PathBuf> =
            self.context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        dropped.iter().for_each(|path| self.use_path(Purpose::Open, path));
    }

    pub(super) fn save_to_library(&mut self, title: &str) {
        let preset = Preset::clone(&self.document.preset).titled(title);
        let outcome = self.filing.library.add(&preset).map(|path| {
            self.document.preset = preset;
            self.document.mark_saved(Origin::File(path));
            self.notice = Some(format!("“{title}” is now in the list of presets, under My library."));
        });
        self.filing.refresh();
        self.report("The scene was not saved", outcome);
    }

    pub(super) fn rename_in_library(&mut self, path: &Path, title: &str) {
        let outcome =
            self.filing.library.rename(path, title).map(|new| self.document.file_moved(path, Some((&new, title))));
        self.filing.refresh();
        self.report("The preset was not renamed", outcome);
    }

    pub(super) fn delete_from_library(&mut self, path: &Path) {
        let outcome = Library::delete(path).map(|()| self.document.file_moved(path, None));
        self.filing.refresh();
        self.report("The preset was not deleted", outcome);
    }
}
