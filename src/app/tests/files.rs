use std::fs;
use std::path::Path;

use egui::{Key, Modifiers};

use super::{CTRL, Window};
use crate::preset::Preset;
use crate::testing::builtin;

impl Window {
    fn with_path(&mut self, modifiers: Modifiers, key: Key, path: &Path) {
        self.key(modifiers, key);
        self.enter(path.to_str().unwrap());
    }
}

#[test]
fn a_saved_scene_reopens_exactly_and_a_bad_file_leaves_it_open() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    window.slide("a (prey growth)", 0.7);
    window.click([6.0, 4.5]);
    window.with_path(CTRL, Key::S, &folder.path().join("mine"));
    let saved = window.preset().clone();
    let path = folder.path().join("mine.ron");
    assert!(!window.shows("edited"));

    let mut other = Window::new();
    other.with_path(CTRL, Key::O, &path);
    assert_eq!(*other.portrait().preset, saved);
    assert_eq!(other.app().settings.recent, [path]);
    fs::write(folder.path().join("bad.ron"), saved.to_ron().replace("title:", "titel:")).unwrap();
    other.with_path(CTRL, Key::O, &folder.path().join("bad.ron"));
    assert!(other.shows("bad.ron: line 3: unknown field `titel`"));
    assert_eq!(*other.preset(), saved);
}

#[test]
fn a_file_changed_elsewhere_is_not_replaced_without_asking() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shared.ron");
    window.with_path(CTRL, Key::S, &path);
    builtin("quadratic").save(&path).unwrap();
    window.key(CTRL, Key::S);
    window.press("Cancel");
    assert_eq!(Preset::load(&path).unwrap(), builtin("quadratic"));
    window.key(CTRL, Key::S);
    window.press("Replace");
    assert_eq!(Preset::load(&path).unwrap(), *window.preset());
}

#[test]
fn the_library_saves_renames_and_deletes() {
    let mut window = Window::new();
    window.key(CTRL, Key::L);
    window.enter("Week 3");
    window.press("Choose a preset");
    window.press("Rename Week 3");
    window.enter("Week 4");
    assert_eq!(
        (window.app().filing.entries[0].id.clone(), window.preset().title.as_str()),
        ("week-4".to_owned(), "Week 4")
    );
    assert!(!window.shows("edited"));
    window.press("Choose a preset");
    window.press("Delete Week 4");
    window.press("Delete");
    assert!(window.app().filing.entries.is_empty() && window.shows("edited"));
}

#[test]
fn edits_survive_a_change_of_preset() {
    let mut window = Window::new();
    window.click([6.0, 4.5]);
    let edited = window.preset().clone();
    window.key(Modifiers::NONE, Key::PageDown);
    assert!(window.shows("under Unsaved"));
    window.key(CTRL, Key::Z);
    assert_eq!(*window.preset(), edited);
    window.open("quadratic");
    window.press("Choose a preset");
    window.press("Closed orbits (orbits)");
    assert_eq!(*window.preset(), edited);
    window.open("quadratic");
    for (answer, left) in [("Cancel", 1), ("Discard", 0)] {
        window.press("Choose a preset");
        window.press("Discard the edits to Closed orbits");
        window.press(answer);
        assert_eq!(window.app().document.set_aside().count(), left);
    }
}

#[derive(Debug)]
struct Dropped(std::path::PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn dropped_xppaut_files_and_tables_open() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("rest.ode", "par k=3\nu'=k-u\nv'=-v\ninit u=1,v=1\ndone\n"), ("seen.csv", "t,u\n0,1\n1,2\n")]
    {
        fs::write(folder.path().join(name), text).unwrap();
        window.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(folder.path().join(name))));
        window.settle();
    }
    assert_eq!((window.preset().value_of("k"), window.portrait().observations.len()), (Some(3.0), 2));
}
