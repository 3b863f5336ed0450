//! The list of orbits, and the exact start of the selected one.

use egui::{Button, Popup, PopupCloseBehavior, RichText, ScrollArea, Ui, vec2};

use crate::analysis::Fate;
use crate::app::command::Command;
use crate::app::widgets::{Icon, any_number, capitalised, heading, icon_button, number_field, remark, row, warning};
use crate::app::{App, typeset};
use crate::expr::name::symbol;
use crate::integrate::{End, Tail};
use crate::number::{point, short};
use crate::portrait::{Portrait, describe_fate};

const ROW_HEIGHT: f32 = 21.0;
const ROWS_IN_SIGHT: f32 = 5.5;

impl App {
    pub(super) fn orbits(&mut self, ui: &mut Ui, portrait: &Portrait) {
        let count = self.document.preset.starts.len();
        heading(ui, &if count > 5 { format!("{count} orbits") } else { "Orbits".to_owned() }, |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            ui.spacing_mut().button_padding.x = 6.0;
            self.command_button(ui, "Clear", Command::ClearOrbits);
            self.grid_button(ui);
            self.command_button(ui, "Add", Command::AddOrbit);
        });
        if count == 0 {
            remark(ui, "Click the plane to add one.");
        }
        let mut deleted = None;
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = vec2(2.0, 1.0);
            ui.spacing_mut().button_padding.x = 4.0;
            ui.spacing_mut().scroll = egui::style::ScrollStyle::thin();
            let mut list = ScrollArea::vertical().id_salt("orbits").max_height(ROWS_IN_SIGHT * (ROW_HEIGHT + 1.0));
            // An orbit selected on the plane is brought into sight.
            let seen = ui
                .data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(ui.scope_id()), self.selection.orbit));
            if let Some(selected) =
                self.selection.orbit.filter(|_| seen != self.selection.orbit && !ui.ui_contains_pointer())
            {
                list = list.vertical_scroll_offset((selected as f32 - 2.0).max(0.0) * (ROW_HEIGHT + 1.0));
            }
            list.min_scrolled_height(ROWS_IN_SIGHT * ROW_HEIGHT).show_rows(ui, ROW_HEIGHT, count, |ui, rows| {
                deleted =
                    rows.filter(|&index| ui.push_id(index, |ui| self.orbit_row(ui, portrait, index)).inner).last();
            });
        });
        if let Some(index) = deleted {
            self.delete_start(index);
        }
        if let Some(index) = self.selection.orbit.filter(|&index| index < self.document.preset.starts.len()) {
            self.exact_start(ui, index);
            for ending in endings(portrait, index) {
                warning(ui, format!("Orbit {} {ending}.", index + 1));
            }
        }
    }

    /// Where the selected orbit goes in the long run.
    pub(super) fn fate(&self, ui: &mut Ui, findings: &Portrait) {
        let Some((start, fate)) = self.selection.orbit.and_then(|orbit| findings.long_run.as_ref()?.fates.get(orbit))
        else {
            return;
        };
        let words = describe_fate(&findings.preset, start, fate, 3);
        let averages =
            fate.lap().map(|lap| format!("\nIt averages {}.", point(&lap.averages(), 3))).unwrap_or_default();
        ui.label(format!("{}.{averages}", capitalised(&words)));
    }

    fn grid_button(&mut self, ui: &mut Ui) {
        let button = crate::app::widgets::quiet_button(ui, "Grid", Command::FillGrid.tip());
        Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
            ui.horizontal(|ui| {
                ui.label("Starts along each side");
                let allowed =
                    |side: f64| if (1.0..=100.0).contains(&side) { Ok(()) } else { Err("From 1 to 100.".to_owned()) };
                if let Some(side) =
                    number_field(ui, "Starts along each side", self.settings.grid_side as f64, 32.0, allowed)
                {
                    self.change_settings(|settings| settings.grid_side = side as usize);
                }
            });
            self.menu_items(ui, &[Command::FillGrid]);
        });
    }

    /// Returns whether the orbit is to be deleted.
    fn orbit_row(&mut self, ui: &mut Ui, portrait: &Portrait, index: usize) -> bool {
        let start = &mut self.document.preset.starts[index];
        let number = index + 1;
        let mut deleted = false;
        let ending = endings(portrait, index).next();
        let fate = self.findings.as_ref().and_then(|findings| findings.long_run.as_ref()?.fates.get(index)).map_or(
            String::new(),
            |(_, fate)| match fate {
                Fate::Equilibrium(end) => format!("→ {}", point(end, 3)),
                Fate::Cycle(_) => "→ cycle".to_owned(),
                Fate::Closed(_) => "closed".to_owned(),
                Fate::Unbounded => "→ ∞".to_owned(),
                Fate::Undefined => "→ undefined".to_owned(),
                Fate::Undetermined => "→ ?".to_owned(),
            },
        );
        let mut text = RichText::new(format!("{number}   {}  {fate}", point(&start.at, 3)));
        if start.hidden {
            text = text.weak();
        } else if ending.is_some() {
            text = text.color(ui.visuals().warn_fg_color);
        }
        let tools = |ui: &mut Ui| {
            ui.add_space(4.0);
            deleted = icon_button(ui, Icon::Close, &format!("Delete orbit {number}")).clicked();
            let (icon, verb) = if start.hidden { (Icon::Hidden, "Show") } else { (Icon::Shown, "Hide") };
            start.hidden ^= icon_button(ui, icon, &format!("{verb} orbit {number}")).clicked();
        };
        row(ui, tools, |ui| {
            let is_selected = self.selection.orbit == Some(index);
            let button = Button::selectable(is_selected, text)
                .right_text("")
                .truncate()
                .min_size(vec2(ui.available_width(), 0.0));
            let tip = ending.map_or_else(|| "Select this orbit".to_owned(), |ending| format!("It {ending}."));
            if ui.add(button).accessible_name(format!("Orbit {number}")).on_hover_text(tip).clicked() {
                self.selection.orbit = (!is_selected).then_some(index);
            }
        });
        deleted
    }

    fn exact_start(&mut self, ui: &mut Ui, index: usize) {
        let preset = &mut self.document.preset;
        let names: Vec<&str> = preset.variables.iter().map(|variable| variable.name.as_str()).collect();
        let start = &mut preset.starts[index];
        let time = (names.len() == 1).then_some(("t", &mut start.time));
        let mut fields: Vec<_> = time.into_iter().chain(names.iter().copied().zip(&mut start.at)).collect();
        for (line, pair) in fields.chunks_mut(2).enumerate() {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                ui.add_sized(
                    [34.0, ROW_HEIGHT],
                    egui::Label::new(RichText::new(if line == 0 { "Start" } else { "" }).size(12.0).weak()),
                );
                for (name, value) in pair {
                    ui.add_space(4.0);
                    typeset::symbol(ui, name, &names, 10.0);
                    any_number(ui, &format!("Start of {} on orbit {}", symbol(name), index + 1), value, 52.0);
                }
            });
        }
    }
}

/// Why an orbit stops short of its span, in either direction.
fn endings(portrait: &Portrait, index: usize) -> impl Iterator<Item = String> {
    let branches = portrait.orbits.get(index).into_iter().flatten().flat_map(|orbit| orbit.branches());
    branches.filter_map(|branch| match branch.tail {
        Tail::Ended(End::OutOfBudget) if portrait.orbits_pending() => None,
        Tail::Ended(end) => Some(format!("{} at t = {}", end.complaint()?, short(branch.last_time(), 4))),
        Tail::Settled | Tail::Periodic { .. } => None,
    })
}
