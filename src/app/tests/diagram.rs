use egui::Pos2;

use super::Window;
use crate::testing::{assert_all_close, assert_close};

impl Window {
    /// Lets the window rest until the bifurcation work is done.
    pub(super) fn study(&mut self) {
        for _ in 0..3 {
            self.harness.run_steps(25);
            self.app().study.wait_until_idle();
        }
        self.settle();
    }

    fn on_diagram(&mut self, point: [f64; 2]) -> Pos2 {
        let varied = self.app().open_diagram();
        let view = self.app().diagram_figure(&varied).unwrap().0.view;
        self.pixel_in("Bifurcation diagram", view, point)
    }
}

#[test]
fn dragging_the_cursor_moves_the_portrait_and_a_click_goes_exactly_to_a_special_point() {
    let mut window = Window::on("rosenzweig-macarthur");
    window.press("Bifurcation diagram of K");
    window.study();
    let from = window.on_diagram([4.0, 4.5]);
    let to = window.on_diagram([2.0, 4.5]);
    window.drag(from, to);
    assert_all_close(window.equilibrium(2), &[2.0, 0.0], 0.01);
    let hopf = window.on_diagram([3.02, 1.0]);
    window.drag(hopf, hopf);
    assert_close(window.preset().parameters[1].value, 3.0, 1e-7);
}

#[test]
fn sliders_get_their_ticks_at_idle() {
    let mut window = Window::on("holling-tanner-cycle");
    window.study();
    let preset = window.preset().clone();
    assert_close(
        window.app().study.results.diagram(&preset, 4).unwrap().result.points[0].parameter,
        0.21433815888,
        1e-7,
    );
}

#[test]
fn a_point_on_the_map_sets_both_sliders() {
    let mut window = Window::on("competition-coexistence");
    window.press("Bifurcation diagram of K");
    window.press("What the diagram shows upward");
    window.press("map with γ (predator death)");
    window.study();
    let from = window.on_diagram([5.0, 0.3]);
    let to = window.on_diagram([2.0, 1.0]);
    window.drag(from, to);
    assert_all_close(&[1, 3].map(|index| window.preset().parameters[index].value), &[2.0, 1.0], 0.02);
}

#[test]
fn a_sweep_goes_back_and_forth_as_one_undo_step() {
    let mut window = Window::on("linear");
    window.press("Bifurcation");
    window.app().toggle_sweep(0);
    let values: Vec<f64> = (0..600).map(|_| (window.harness.step(), window.preset().parameters[0].value).1).collect();
    assert!(values.iter().any(|&value| value > 1.98) && values[599] < 0.0);
    window.press("Stop the sweep");
    window.key(super::CTRL, egui::Key::Z);
    assert_eq!(window.preset().parameters[0].value, -0.3);
}
