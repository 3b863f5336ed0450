//! The tabs under the plane.

use egui::{Button, Frame, Margin, RichText, Ui};

use crate::app::command::Command;
use crate::app::widgets::{Icon, icon_button, row};
use crate::app::{App, style};
use crate::figure::Ink;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Series,
    Bifurcation,
    Data,
}

/// In a narrower panel a tab's controls get a line of their own.
const ONE_LINE_PX: f32 = 470.0;
const TABS: [(Tab, &str, Command); 3] = [
    (Tab::Series, "Time series", Command::ShowSeries),
    (Tab::Bifurcation, "Bifurcation", Command::ShowDiagram),
    (Tab::Data, "Data", Command::ShowData),
];

impl App {
    pub(super) fn lower_panel(&mut self, ui: &mut Ui) {
        self.clock.hovered = None;
        Frame::new().inner_margin(Margin { left: 6, right: 10, top: 5, bottom: 0 }).show(ui, |ui| {
            let is_narrow = ui.available_width() < ONE_LINE_PX;
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                ui.spacing_mut().button_padding.x = 6.0;
                self.tabs(ui);
                ui.add_space(6.0);
                let (icon, name) = if self.enlarged {
                    (Icon::Shrink, "Shrink this plot")
                } else {
                    (Icon::Enlarge, "Enlarge this plot")
                };
                let mut toggled = false;
                row(
                    ui,
                    |ui| toggled = icon_button(ui, icon, name).clicked(),
                    |ui| {
                        if !is_narrow {
                            self.tab_controls(ui);
                        }
                    },
                );
                self.enlarged ^= toggled;
            });
            if is_narrow {
                ui.horizontal(|ui| self.tab_controls(ui));
            }
        });
        ui.add_space(-6.0);
        match self.tab {
            Tab::Series => self.series_plot(ui),
            Tab::Bifurcation => self.diagram_plot(ui),
            Tab::Data => self.data_body(ui),
        }
    }

    fn tab_controls(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.x = 4.0;
        match self.tab {
            Tab::Series => self.transport(ui),
            Tab::Bifurcation => self.diagram_choices(ui),
            Tab::Data => self.data_choices(ui),
        }
    }

    fn tabs(&mut self, ui: &mut Ui) {
        for (tab, name, command) in TABS {
            let colour = style::colour(ui, if self.tab == tab { Ink::Text } else { Ink::Faint });
            let button = ui
                .add(Button::new(RichText::new(name).font(style::bold(13.0)).color(colour)).frame_when_inactive(false));
            if self.tab == tab {
                let rule = egui::Stroke::new(2.0, style::colour(ui, Ink::Accent));
                ui.painter().hline(button.rect.x_range().shrink(6.0), button.rect.bottom(), rule);
            }
            if button.on_hover_text(command.tip()).clicked() {
                self.commands.push(command);
            }
        }
    }
}
