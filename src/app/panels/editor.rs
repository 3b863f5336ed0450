//! The equations: set in type, and edited as text.

use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Id, RichText, Stroke, TextEdit, Ui};

use crate::app::command::Command;
use crate::app::document::Document;
use crate::app::widgets::{folded, quiet_button, remark, row, select_all, text_field};
use crate::app::{App, typeset};
use crate::expr::name::symbol;
use crate::expr::{Problem, SyntaxError};
use crate::preset::{Opened, Origin, Parameter, Preset, Start, split_values};

const GUIDE: &str = "One line for each variable, as in x' = ax - bxy. A new name becomes a slider, and a = 2 sets it.";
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
    /// The values that the text last gave. Only a changed one moves its slider again.
    values: Vec<(String, f64)>,
    wants_focus: bool,
}

impl Editor {
    fn new(preset: Arc<Preset>, wants_focus: bool) -> Self {
        Self {
            text: preset.equation_text(),
            error: None,
            base: (*preset).clone(),
            applied: preset,
            values: Vec::new(),
            wants_focus,
        }
    }

    /// The editor of a scene that was left with an error in its text.
    pub(in crate::app) fn resumed(document: &mut Document) -> Option<Self> {
        let text = document.sheet().draft.clone()?;
        let mut editor = Self { text, ..Self::new(document.shared(), false) };
        editor.error = editor.read().err();
        Some(editor)
    }

    /// The scene that the text gives.
    fn read(&mut self) -> Result<Preset, SyntaxError> {
        let is_quantity = |name: &str| self.base.quantities.iter().any(|quantity| quantity.name == name);
        let (equations, values) = split_values(&self.text, is_quantity);
        let mut base = self.base.clone();
        for given @ (name, value) in &values {
            match base.parameters.iter_mut().find(|parameter| parameter.name == *name) {
                Some(_) if self.values.contains(given) && self.applied.value_of(name) != Some(*value) => {}
                Some(parameter) => parameter.set_with_room(*value),
                None => base.parameters.push(Parameter::new(name, *value)),
            }
        }
        let edited = base.with_equations(&equations)?;
        if let Some((name, _)) = values.iter().find(|(name, _)| edited.variable_names().contains(&name.as_str())) {
            return Err(Problem::Twice(name.clone()).at(0..0));
        }
        self.values = values;
        Ok(edited)
    }

    /// Takes in a slider move, a click or an undo.
    fn follow(&mut self, preset: Arc<Preset>) {
        if !preset.has_equations_of(&self.applied) {
            *self = Self::new(preset, false);
        } else if preset != self.applied {
            let mut base = (*preset).clone();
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
        let edit = TextEdit::multiline(&mut self.text)
            .id(Id::unique("equation text"))
            .desired_rows(rows)
            .desired_width(f32::INFINITY);
        ui.add(edit.margin(6).char_limit(200_000).layouter(&mut layouter)).accessible_name("Equation text")
    }
}

impl App {
    pub(in crate::app) fn toggle_editor(&mut self) {
        match &self.editor {
            Some(Editor { error: Some(_), .. }) => {
                self.notice = Some("The equations have an error. Mend it, or discard the text.".to_owned())
            }
            Some(_) => self.editor = None,
            None => self.editor = Some(Editor::new(self.document.shared(), true)),
        }
    }

    pub(in crate::app) fn new_system(&mut self) {
        let mut preset = Preset::typed("x' = y\ny' = -x - 0.3y").expect("the text is valid");
        preset.starts.push(Start::new(vec![3.0, 3.0]));
        self.open(Opened::new(preset, Origin::Unsaved));
        self.toggle_editor();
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
        if std::mem::take(&mut editor.wants_focus) {
            field.request_focus();
            // The example is there to be typed over.
            if self.document.sheet().origin == Origin::Unsaved
                && !self.document.is_edited()
                && self.framing.is_following()
            {
                select_all(ui, TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default(), field.id, &editor.text);
            }
        }
        if field.changed() {
            editor.error = editor.read().map(|edited| self.document.preset = edited).err();
            editor.applied = self.document.shared();
            self.framing.is_due = true;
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
                *editor = Editor::new(self.document.shared(), true);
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
