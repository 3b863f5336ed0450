//! The window. It edits the preset and draws what the background threads make of it.

mod actions;
pub mod bench;
mod canvas;
mod clock;
mod closing;
mod command;
mod dialog;
mod document;
mod drift;
mod export;
mod filing;
mod fitting;
mod focus;
mod framing;
mod help;
mod keys;
mod launch;
mod panels;
mod picture;
mod session;
mod settings;
mod study;
mod style;
mod sweep;
#[cfg(test)]
mod tests;
mod typeset;
mod widgets;
mod worker;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Context, Ui};

use crate::figure::{Ink, Pixel, Selection};
use crate::portrait::Portrait;
use crate::preset::{Opened, Preset};
use clock::Clock;
use command::Command;
use dialog::Dialog;
use document::Document;
pub use launch::launch;
use panels::{Editor, Gesture, Tab};
use picture::{Picture, Probe, Request};
use worker::Worker;

/// A scroll has no release to end it, so its undo step closes after this many seconds of rest.
const SCROLL_REST: f64 = 0.4;

struct App {
    context: Context,
    document: Document,
    filing: filing::Filing,
    settings: settings::Settings,
    session: session::Session,

    painter: Worker<Request, Picture>,
    requested: Option<Request>,
    /// The newest picture. It stays until its replacement is ready.
    picture: Option<Arc<Picture>>,
    /// The newest portrait with its long-run findings, which the lists keep showing while the next are worked out.
    findings: Option<Portrait>,
    probe: Probe,
    study: study::Study,
    exports: export::Exports,
    fitting: fitting::Fitting,
    plane_size: Pixel,
    series_size: Pixel,

    selection: Selection,
    clock: Clock,
    sweep: Option<sweep::Sweep>,
    tab: Tab,
    /// The plot under the plane has most of the height.
    enlarged: bool,
    /// Only the sliders and the plots are shown, and larger.
    presenting: bool,
    drift: drift::Drift,
    focus: focus::Focus,
    /// The parameter whose slider was last in hand.
    held: Option<usize>,
    framing: framing::Framing,
    gesture: Option<Gesture>,
    editor: Option<Editor>,
    dialog: Option<Dialog>,
    commands: Vec<Command>,
    /// A remark for the status bar, until the next click or key.
    notice: Option<String>,
    /// Why the background thread could not draw the scene.
    failure: Option<String>,
    pointer: Option<[f64; 2]>,
    /// Input that waits for the next frame.
    deferred: Vec<egui::Event>,
    last_scroll: f64,
    window_title: String,
}

impl App {
    /// `home` holds the library and the settings. Without an `opening`, the last scene returns.
    fn new(context: &Context, home: PathBuf, opening: Option<(Opened, Preset)>) -> Self {
        style::install(context);
        let mut troubles = Vec::new();
        let settings = settings::Settings::load(&home, &mut troubles);

        let (session, document) = session::Session::resume(context, &home, &mut troubles);
        let mut app = Self {
            context: context.clone(),
            document,
            filing: filing::Filing::new(home, &mut troubles),
            settings,
            session,
            painter: Worker::spawn("portrait", context, picture::paint),
            requested: None,
            picture: None,
            findings: None,
            probe: Probe::new(context),
            plane_size: [800.0, 500.0],
            series_size: [800.0, 150.0],
            selection: Selection::default(),
            clock: Clock::default(),
            sweep: None,
            tab: Tab::Series,
            enlarged: false,
            presenting: false,
            drift: drift::Drift::new(context),
            study: study::Study::new(context),
            exports: export::Exports::new(context),
            fitting: fitting::Fitting::new(context),
            focus: focus::Focus::new(),
            held: None,
            framing: framing::Framing::default(),
            gesture: None,
            editor: None,
            dialog: None,
            commands: Vec::new(),
            notice: None,
            failure: None,
            pointer: None,
            deferred: Vec::new(),
            last_scroll: f64::NEG_INFINITY,
            window_title: String::new(),
        };
        if let Some((opened, changed)) = opening {
            app.open(opened);
            app.document.preset = changed;
            app.document.forget_history();
        }
        app.on_new_sheet();
        if !troubles.is_empty() {
            app.dialog = Some(Dialog::message("Some files could not be read", troubles.join("\n\n")));
        }
        app
    }

    /// Forgets what belonged to the scene before.
    fn on_new_sheet(&mut self) {
        let orbit = self.document.preset.starts.iter().position(|start| !start.hidden);
        self.selection = Selection { orbit, point: None };
        self.fitting.cancel();
        self.clock = Clock::default();
        self.framing = framing::Framing::default();
        (self.gesture, self.sweep, self.held) = (None, None, None);
        self.editor = Editor::resumed(&mut self.document);
        // A diagram or a table belongs to its model.
        if self.picture.as_ref().is_some_and(|old| !old.portrait.preset.has_equations_of(&self.document.preset)) {
            self.tab = Tab::Series;
        }
    }

    fn receive(&mut self) {
        match self.painter.take() {
            Some(Ok(picture)) => {
                let is_same_model = |old: &Portrait| {
                    old.preset.has_equations_of(&picture.portrait.preset)
                        && old.preset.title == picture.portrait.preset.title
                };
                let kept = self.findings.take().filter(|old| !picture.portrait.has_findings() && is_same_model(old));
                self.findings = kept.or_else(|| Some(picture.portrait.clone()));
                (self.picture, self.failure) = (Some(picture.into()), None);
            }
            Some(Err(message)) => self.failure = Some(message),
            None => {}
        }
        if let Err(message) = self.probe.receive() {
            self.failure = Some(message);
        }
    }

    fn next_request(&mut self) -> Request {
        let count = self.document.preset.starts.len();
        self.selection.orbit = self.selection.orbit.filter(|&orbit| orbit < count);
        let is_forced = self.picture.as_ref().is_some_and(|picture| !picture.portrait.system.is_autonomous());
        Request {
            preset: self.document.shared(),
            plane_size: self.plane_size,
            series_size: self.series_size,
            selection: self.selection.clone(),
            wants_view: self.framing.is_due,
            cursor: self.clock.cursor.filter(|_| is_forced).unwrap_or(self.document.preset.time.span.clamp(0.0)),
        }
    }

    fn request(&mut self) {
        let request = self.next_request();
        if self.requested.as_ref() != Some(&request) {
            self.painter.submit(self.requested.insert(request).clone());
        }
    }

    /// For tests and benchmarks: blocks until the background threads rest, and says whether they have news.
    fn wait_for_workers(&self) -> bool {
        [
            self.painter.wait_until_idle(),
            self.probe.worker.wait_until_idle(),
            self.exports.wait_until_idle(),
            self.fitting.wait_until_idle(),
        ]
        .contains(&true)
    }

    /// Whether the person is in the middle of one edit: a drag, a scroll, a held key or some typing.
    fn is_mid_edit(&self) -> bool {
        let (now, held) =
            self.context.input(|input| (input.time, input.pointer.any_down() || !input.keys_down.is_empty()));
        let scrolling = now < self.last_scroll + SCROLL_REST;
        if scrolling {
            self.context.request_repaint_after_secs(SCROLL_REST as f32);
        }
        held || scrolling || self.sweep.is_some() || self.context.text_edit_focused()
    }

    fn show(&mut self, ui: &mut Ui) {
        if ui.input(|input| input.pointer.any_pressed()) && self.sweep.is_none() {
            self.document.commit();
        }
        if ui.input(|input| input.pointer.any_pressed() || input.events.iter().any(keys::is_press)) {
            self.notice = None;
        }
        self.settings.apply(&self.context, self.presenting);
        self.receive();
        self.receive_files();
        self.receive_pasted_table();
        self.receive_fit();
        self.receive_exports();
        self.read_shortcuts();
        self.focus.steer(&self.context);
        self.clock.advance(&self.context, self.document.preset.time.span);
        self.advance_sweep();
        self.layout(ui);
        self.show_dialog();
        self.focus.draw_ring(&self.context, style::colour(ui, Ink::Accent));
        for command in std::mem::take(&mut self.commands) {
            self.run(command);
            self.context.request_repaint();
        }
        self.follow_framing();
        if !self.is_mid_edit() {
            self.document.commit();
        }
        self.request();
        let open = self.open_diagram();
        if let Err(message) = self.study.tend(&self.context, self.document.shared(), open) {
            self.failure = Some(message);
        }
        self.keep_house();
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    /// It shows in the hairlines that rounding leaves between panels.
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    fn raw_input_hook(&mut self, context: &Context, input: &mut egui::RawInput) {
        input.events.splice(0..0, self.deferred.drain(..));
        if let Some(last) = input.events.iter().position(keys::ends_frame) {
            self.deferred = input.events.split_off(last + 1);
            context.request_repaint();
        }
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        // The window is gone, and unsaved work was asked about before it closed.
        self.session.finish(&mut self.document);
        self.exports.wait_until_idle();
    }
}
