//! Taking in a table, and fitting to it in the background.

use std::sync::Arc;

use super::App;
use super::dialog::Dialog;
use super::panels::Tab;
use super::worker::{Task, Worker};
use crate::files::Flaw;
use crate::fit::Fit;
use crate::preset::{Data, MAX_DATA_CELLS, Preset};
use crate::table::Table;

enum Report {
    Progress(f32),
    Done(Arc<Preset>, Result<Fit, String>),
}

pub struct Fitting {
    worker: Worker<Arc<Preset>, Report>,
    /// The fraction done of a fit that is running.
    pub progress: Option<f32>,
    /// The last fit, and the scene that it gave.
    last: Option<(Fit, Preset)>,
}

impl Fitting {
    pub fn new(context: &egui::Context) -> Self {
        Self { worker: Worker::spawn("fit", context, work), progress: None, last: None }
    }

    pub fn start(&mut self, preset: Arc<Preset>) {
        self.worker.take();
        self.worker.submit(preset);
        self.progress = Some(0.0);
    }

    /// The last fit, for as long as the scene is the one that it gave.
    pub fn result(&self, preset: &Preset) -> Option<&Fit> {
        let (fit, then) = self.last.as_ref()?;
        (then.has_flow_of(preset) && then.starts.first() == preset.starts.first() && then.data == preset.data)
            .then_some(fit)
    }

    pub fn cancel(&mut self) {
        self.worker.cancel();
        self.progress = None;
    }

    pub fn wait_until_idle(&self) -> bool {
        self.worker.wait_until_idle()
    }
}

fn work((): &mut (), preset: Arc<Preset>, task: Task<Report>) -> Result<(), String> {
    let data = preset.data.as_ref().ok_or("there are no observations")?;
    let free: Vec<usize> =
        (0..preset.parameters.len()).filter(|&index| data.free.contains(&preset.parameters[index].name)).collect();
    let progress = |fraction: f64| (task.publish)(Report::Progress(fraction as f32));
    let problem = preset.fit_problem(preset.observations(), &free, data.log).map_err(|fault| fault.to_string())?;
    let outcome = problem.solve(&task.cancel, &progress);
    if !task.cancel.is_raised() {
        (task.publish)(Report::Done(preset, outcome));
    }
    Ok(())
}

impl App {
    pub(super) fn take_table(&mut self, source: String, Table { columns, refused }: Table) -> Result<(), Flaw> {
        let cells: usize = columns.iter().map(|column| column.values.len()).sum();
        if cells > MAX_DATA_CELLS {
            return Err(Flaw::new(format!(
                "{cells} cells are past the limit of {MAX_DATA_CELLS} for a preset; `phaseplane fit` takes more"
            )));
        } else if let Some((_, flaw)) = refused.first().filter(|_| columns.len() < 2) {
            return Err(flaw.clone());
        }
        self.document.commit();
        let preset = &mut self.document.preset;
        let free =
            preset.parameters.iter().filter(|parameter| parameter.value != 0.0).map(|parameter| parameter.name.clone());
        let mut data = Data { source, columns: columns.into(), free: free.take(6).collect(), ..Data::default() };
        data.map_by_name(preset);
        if !data.mapping.values().any(|&column| column == 0) {
            data.mapping.entry("t".to_owned()).or_insert(0);
        }
        self.notice = (data.mapping.len() < 2).then(|| "Choose which column belongs to each variable.".to_owned());
        preset.data = Some(data);
        preset.frame_observations();
        (self.tab, self.selection.orbit) = (Tab::Data, Some(0));
        let left_out: Vec<String> =
            refused.iter().filter(|(_, flaw)| flaw.line.is_some()).take(20).map(|(_, flaw)| flaw.to_string()).collect();
        if !left_out.is_empty() {
            self.dialog = Some(Dialog::message("Some columns were left out", left_out.join("\n")));
        }
        Ok(())
    }

    pub(super) fn receive_pasted_table(&mut self) {
        let pasted = |event: &egui::Event| {
            if let egui::Event::Paste(text) = event { Some(text.replace("\r\n", "\n")) } else { None }
        };
        let text = self.context.input(|input| input.events.iter().find_map(pasted));
        let Some(text) = text.filter(|_| !self.context.text_edit_focused() && self.dialog.is_none()) else { return };
        if let Err(flaw) = Table::from_text(&text).and_then(|table| self.take_table("Pasted table".to_owned(), table)) {
            self.dialog = Some(Dialog::message("The pasted text was not read as a table", flaw.to_string()));
        }
    }

    pub(super) fn receive_fit(&mut self) {
        let Some(report) = self.fitting.worker.take().filter(|_| self.fitting.progress.is_some()) else { return };
        self.fitting.progress = None;
        match report {
            Ok(Report::Progress(fraction)) => self.fitting.progress = Some(fraction),
            Ok(Report::Done(old, _))
                if !old.has_equations_of(&self.document.preset) || old.data != self.document.preset.data =>
            {
                self.notice =
                    Some("The equations or the data changed during the fit, so it was not applied.".to_owned());
            }
            Ok(Report::Done(_, Ok(fit))) => {
                self.document.commit();
                self.document.preset.apply_fit(&fit);
                self.document.commit();
                (self.fitting.last, self.selection.orbit) = (Some((fit, self.document.preset.clone())), Some(0));
            }
            Ok(Report::Done(_, Err(cause))) | Err(cause) => {
                self.dialog = Some(Dialog::message("The fit failed", cause))
            }
        }
    }
}
