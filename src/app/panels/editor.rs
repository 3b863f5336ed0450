//! The equations: set in type, and edited as text.

use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Id, RichText, Stroke, TextEdit, Ui};

use crate::app::command::Command;
use crate::app::document::Document;
use crate::app::framing::Framing;
use crate::app::widgets::{folded, quiet_button, remark, row, select_all, text_field};
use crate::app::{App, typeset};
use crate::expr::SyntaxError;
use crate::expr::name::symbol;
use crate::preset::{Opened, Origin, Preset, Start};

const GUIDE: &str = "One line for each variable, as in x' = ax - bxy. A new name becomes a slider. \
                     Give values as in a\u{A0}=\u{A0}2, x(0)\u{A0}=\u{A0}5.";
pub const UNFINISHED: &str = "The equations have an error. Mend it, or discard the text.";
/// Past this many, equations are shown only while they are edited, so that the sliders stay in sight.
const MAX_SHOWN: usize = 4;

pub struct Editor {
    text: String,
    error: Option<SyntaxError>,
    /// The scene that the text is applied to. Names met halfway through typing never enter it, and a name that is
    /// deleted and typed again finds its value still here.
    base: Preset,
    /// What the text last gave, to notice edits made elsewhere.
    applied: Arc<Preset>,
    wants_focus: bool,
    had_focus: bool,
    /// The field still remembers another text, which Ctrl+Z must not bring here.
    is_fresh: bool,
}

fn text_id() -> Id {
    Id::unique("equation text")
}

impl Editor {
    fn new(preset: Arc<Preset>, wants_focus: bool) -> Self {
        Self {
            text: preset.equation_text(),
            error: None,
            base: (*preset).clone(),
            applied: preset,
            wants_focus,
            had_focus: false,
            is_fresh: true,
        }
    }

    /// The editor of a scene that was left with an error in its text.
    pub(in crate::app) fn resumed(document: &mut Document) -> Option<Self> {
        let text = document.sheet().draft.clone()?;
        let mut editor = Self { text, ..Self::new(document.shared(), false) };
        editor.error = editor.base.with_typed(&editor.text).err();
        Some(editor)
    }

    /// Takes in a slider move, a click or an undo.
    fn follow(&mut self, preset: Arc<Preset>) {
        if !preset.has_equations_of(&self.applied) {
            *self = Self::new(preset, false);
        } else if preset != self.applied {
            preset.update_typed(&self.applied, &mut self.text);
            let mut base = (*preset).clone();
            // Notes that came from comments go on following them.
            if self.base.notes.is_empty() && preset.notes == self.applied.notes {
                base.notes.clear();
            }
            let untouched =
                |name: &str| self.base.value_of(name).is_none() && self.applied.value_of(name) == preset.value_of(name);
            base.parameters.retain(|new| !untouched(&new.name) || !self.applied.parameters.contains(new));
            base.parameters
                .extend(self.base.parameters.iter().filter(|old| preset.value_of(&old.name).is_none()).cloned());
            (self.base, self.applied) = (base, preset);
        }
    }

    fn field(&mut self, ui: &mut Ui) -> egui::Response {
        let error = self.error.clone();
        let rows = self.text.lines().count().clamp(3, 8);
        let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            let text = text.as_str();
            let plain = TextFormat::simple(FontId::proportional(14.0), ui.visuals().text_color());
            let faulty = error
                .as_ref()
                .map(|error| error.span.clone())
                .filter(|span| text.get(span.clone()).is_some())
                .unwrap_or(0..0);
            let red = ui.visuals().error_fg_color;
            let marked = TextFormat {
                color: red,
                underline: Stroke::new(2.0, red),
                background: red.gamma_multiply(0.15),
                ..plain.clone()
            };
            let mut job = LayoutJob::default();
            job.wrap.max_width = width;
            job.append(&text[..faulty.start], 0.0, plain.clone());
            job.append(&text[faulty.clone()], 0.0, marked);
            job.append(&text[faulty.end..], 0.0, plain);
            ui.painter().layout_job(job)
        };
        if std::mem::take(&mut self.is_fresh) {
            TextEdit::store_state(ui.ctx(), text_id(), Default::default());
        }
        let edit = TextEdit::multiline(&mut self.text).id(text_id()).desired_rows(rows).desired_width(f32::INFINITY);
        ui.add(edit.margin(6).char_limit(200_000).layouter(&mut layouter)).accessible_name("Equation text")
    }
}

impl App {
    /// Opens the editor, goes back into it, or from inside it closes it.
    pub(in crate::app) fn edit_equations(&mut self) {
        match &mut self.editor {
            None => self.editor = Some(Editor::new(self.document.shared(), true)),
            Some(editor) if !editor.had_focus => editor.wants_focus = true,
            Some(_) => self.close_editor(),
        }
    }

    pub(in crate::app) fn close_editor(&mut self) {
        if self.document.sheet().draft.is_some() {
            self.notice = Some(UNFINISHED.to_owned());
        } else {
            self.editor = None;
        }
    }

    pub(in crate::app) fn new_system(&mut self) {
        let mut preset = Preset::typed("x' = y\ny' = -x - 0.3y").expect("the text is valid");
        preset.starts.push(Start::new(vec![3.0, 3.0]));
        self.open(Opened::new(preset, Origin::Unsaved));
        self.edit_equations();
        self.start_framing();
    }

    pub(super) fn equations(&mut self, ui: &mut Ui) {
        self.equation_text(ui);
        let Some(reading) = self.picture.as_ref().map(|picture| picture.portrait.reading.clone()) else { return };
        let names: Vec<&str> = reading.variables.iter().map(|(name, _)| name.as_str()).collect();
        let editing = self.editor.is_some();
        let shown = if editing || names.len() <= MAX_SHOWN { names.len() } else { MAX_SHOWN - 1 };
        let rates = reading.variables.iter().take(shown).map(|definition| (true, definition));
        for (is_rate, (name, formula)) in
            rates.chain(reading.quantities.iter().filter(|_| editing).take(40).map(|definition| (false, definition)))
        {
            let equation = typeset::equation(ui, name, is_rate, formula, &names);
            if !editing && equation.on_hover_text("Click to edit").clicked() {
                self.commands.push(Command::EditEquations);
            }
            ui.add_space(2.0);
        }
        if shown < names.len() {
            remark(ui, format!("and {} more equations", names.len() - shown));
        }
        if editing {
            let populations = ui.checkbox(&mut self.document.preset.populations, "Variables are populations");
            if populations.on_hover_text("Show only their positive values, and say which die out").changed() {
                self.start_framing();
            }
            folded(ui, "Names and notes", "Say what the variables and quantities mean", |ui| {
                descriptions(ui, &mut self.document.preset)
            });
        }
    }

    fn equation_text(&mut self, ui: &mut Ui) {
        let Some(editor) = &mut self.editor else { return };
        editor.follow(self.document.shared());
        let field = editor.field(ui);
        editor.had_focus = field.has_focus() || field.lost_focus();
        if std::mem::take(&mut editor.wants_focus) {
            field.request_focus();
            // The example is there to be typed over.
            if self.document.sheet().origin == Origin::Unsaved
                && !self.document.is_edited()
                && self.framing.follows(&self.document.preset)
            {
                select_all(ui, TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default(), field.id, &editor.text);
            }
        }
        if field.changed() {
            let was_following = self.framing.follows(&self.document.preset);
            editor.error = editor.base.with_typed(&editor.text).map(|edited| self.document.preset = edited).err();
            if was_following {
                self.framing = Framing::due(&self.document.preset);
            }
            editor.applied = self.document.shared();
            ui.ctx().request_repaint();
        }
        self.document.set_draft(editor.error.as_ref().map(|_| editor.text.clone()));
        let Some(error) = &editor.error else {
            remark(ui, GUIDE);
            return row(ui, |_| {}, |ui| remark(ui, "Read as:"));
        };
        ui.label(RichText::new(error.to_string()).size(12.0).color(ui.visuals().error_fg_color));
        let discard = |ui: &mut Ui| {
            if quiet_button(ui, "Discard the text", "Go back to the last good equations").clicked() {
                // Ctrl+Z brings it back.
                let mut state = TextEdit::load_state(ui.ctx(), text_id()).unwrap_or_default();
                let mut history = state.undoer();
                history.add_undo(&(Default::default(), editor.text.clone()));
                state.set_undoer(history);
                state.store(ui.ctx(), text_id());
                *editor = Editor { is_fresh: false, ..Editor::new(self.document.shared(), true) };
            }
        };
        row(ui, discard, |ui| remark(ui, "Still showing:"));
    }
}

fn descriptions(ui: &mut Ui, preset: &mut Preset) {
    let variables = preset.variables.iter_mut().map(|variable| (&variable.name, &mut variable.meaning));
    let parameters = preset.parameters.iter_mut().map(|parameter| (&parameter.name, &mut parameter.meaning));
    let quantities = preset.quantities.iter_mut().map(|quantity| (&quantity.name, &mut quantity.meaning));
    for (name, meaning) in variables.chain(parameters).chain(quantities) {
        ui.horizontal(|ui| {
            typeset::symbol(ui, name, &[], 40.0);
            text_field(ui, &format!("Meaning of {}", symbol(name)), meaning, "what it means");
        });
    }
    ui.horizontal(|ui| {
        typeset::symbol(ui, "t", &[], 40.0);
        text_field(ui, "Time unit", &mut preset.time.unit, "its unit, such as years");
    });

    text_field(ui, "Name of the model", &mut preset.model, "the model's name");
    text_field(ui, "Title of the scene", &mut preset.title, "the scene's title");
    ui.add(TextEdit::multiline(&mut preset.notes).hint_text("notes for the reader").desired_width(f32::INFINITY))
        .accessible_name("Notes");
}
