//! The document: everything about a scene that is worth keeping.
//!
//! Widgets edit it, undo keeps its snapshots, saving writes it, and the picture is derived from it.

pub mod catalogue;
mod data;
mod equations;
mod format;
pub mod library;
mod ode;
mod opened;
#[cfg(test)]
mod tests;
mod validate;

use serde::{Deserialize, Serialize};

use crate::bifurcation::Vary;
use crate::expr::name;
use crate::range::Range;
use crate::system::{Definition, Fault, Reading, System};
pub use data::{Data, MAX_DATA_CELLS, Observation, columns_named};
pub use opened::{Opened, Origin};
pub use validate::{MAX_STARTS, why_unusable};

/// The version of the file format that this build writes.
const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Preset {
    version: u32,
    #[serde(default)]
    pub title: String,
    /// The family that the picker lists it under.
    #[serde(default)]
    pub model: String,
    #[serde(default)]
    pub notes: String,
    /// The variables count things, so a negative value is not physical.
    #[serde(default)]
    pub populations: bool,
    pub variables: Vec<Variable>,
    #[serde(default)]
    pub parameters: Vec<Parameter>,
    #[serde(default)]
    pub quantities: Vec<Quantity>,
    #[serde(default)]
    pub starts: Vec<Start>,
    #[serde(default)]
    pub time: Time,
    #[serde(default)]
    pub display: Display,
    #[serde(default, skip_serializing_if = "is_default")]
    pub data: Option<Data>,
    /// A table that is shown with the notes, as bars of its second column against its first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub exhibit: Option<Data>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variable {
    pub name: String,
    #[serde(default)]
    pub meaning: String,
    pub rate: String,
    pub window: Range,
    /// Its value in the plane's slice when it is not one of the axes.
    #[serde(default, skip_serializing_if = "is_default")]
    pub slice: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Parameter {
    pub name: String,
    #[serde(default)]
    pub meaning: String,
    pub value: f64,
    pub range: Range,
    /// Its value in the pinned portrait, which is drawn faintly for comparison.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pinned: Option<f64>,
}

/// A named formula. Rates and other quantities may use it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Quantity {
    pub name: String,
    #[serde(default)]
    pub meaning: String,
    pub formula: String,
    /// Its level curves are drawn on the plane.
    #[serde(default, skip_serializing_if = "is_default")]
    pub levels: bool,
    /// It is drawn against time.
    #[serde(default, skip_serializing_if = "is_default")]
    pub series: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Start {
    pub at: Vec<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub time: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub hidden: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Time {
    pub span: Range,
    pub unit: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Display {
    /// The variables along and up the plane, counted from zero. With one variable the plane is (t, x).
    pub axes: [usize; 2],
    pub field: FieldStyle,
    pub colour_by_speed: bool,
    pub nullclines: bool,
    pub equilibria: bool,
    pub cycles: bool,
    pub separatrices: bool,
    pub basins: bool,
    pub particles: bool,
    /// The time series shows every orbit, not only the selected one.
    pub all_series: bool,
    /// The parameter of the bifurcation diagram, or the two of the map.
    pub vary: Vec<String>,
    /// The variable up the diagram, counted from zero. Past the last one it is the period.
    pub diagram_axis: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum FieldStyle {
    Hidden,
    Arrows,
    ArrowsBySpeed,
    Streamlines,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Default for Time {
    fn default() -> Self {
        Self { span: Range::new(0.0, 20.0), unit: String::new() }
    }
}

impl Default for Display {
    fn default() -> Self {
        Self {
            axes: [0, 1],
            field: FieldStyle::Arrows,
            colour_by_speed: false,
            nullclines: true,
            equilibria: true,
            cycles: true,
            separatrices: true,
            basins: false,
            particles: false,
            all_series: false,
            vary: Vec::new(),
            diagram_axis: 0,
        }
    }
}

impl Start {
    pub fn new(at: Vec<f64>) -> Self {
        Self { at, time: 0.0, hidden: false }
    }
}

impl Variable {
    /// `x (prey)`.
    pub fn label(&self) -> String {
        labelled(&name::symbol(&self.name), &self.meaning)
    }
}

impl Time {
    /// `t (years)`.
    pub fn label(&self) -> String {
        labelled("t", &self.unit)
    }
}

fn labelled(symbol: &str, meaning: &str) -> String {
    if meaning.is_empty() { symbol.to_owned() } else { format!("{symbol} ({meaning})") }
}

impl Parameter {
    /// `K (carrying capacity)`.
    pub fn label(&self) -> String {
        labelled(&name::symbol(&self.name), &self.meaning)
    }

    /// A parameter whose slider runs from zero to about twice its value.
    pub fn new(name: &str, value: f64) -> Self {
        let reach = if value.abs() > 1e-90 { crate::number::rounded(2.0 * value, 2) } else { 1.0 };
        let range = Range::new(0.0, 0.0).including(reach).made_usable().including(value);
        Self { name: name.to_owned(), meaning: String::new(), value, range, pinned: None }
    }

    /// Sets the value, widening the slider's range to hold it.
    pub fn set(&mut self, value: f64) {
        self.value = value;
        self.range = self.range.including(value);
    }
}

impl Preset {
    /// A scene with no equations yet.
    pub fn blank() -> Self {
        Self {
            version: VERSION,
            title: "Untitled system".to_owned(),
            model: String::new(),
            notes: String::new(),
            populations: false,
            variables: Vec::new(),
            parameters: Vec::new(),
            quantities: Vec::new(),
            starts: Vec::new(),
            time: Time::default(),
            display: Display::default(),
            data: None,
            exhibit: None,
        }
    }

    pub fn reading(&self) -> Result<Reading, Fault> {
        let variables: Vec<_> = self.variables.iter().map(|v| Definition { name: &v.name, formula: &v.rate }).collect();
        let quantities: Vec<_> =
            self.quantities.iter().map(|q| Definition { name: &q.name, formula: &q.formula }).collect();
        Reading::new(&variables, &quantities, &self.parameter_names())
    }

    /// Compiles the equations. It cannot fail for a preset that was loaded or typed.
    pub fn system(&self) -> Result<System, Fault> {
        Ok(self.compile(&self.reading()?))
    }

    pub fn compile(&self, reading: &Reading) -> System {
        System::new(reading, &self.parameters.iter().map(|p| (p.name.as_str(), p.value)).collect::<Vec<_>>())
    }

    pub fn variable_names(&self) -> Vec<&str> {
        self.variables.iter().map(|variable| variable.name.as_str()).collect()
    }

    pub fn parameter_names(&self) -> Vec<&str> {
        self.parameters.iter().map(|parameter| parameter.name.as_str()).collect()
    }

    /// The index of a variable, or a refusal that suggests the nearest name.
    pub fn variable(&self, typed: &str) -> Result<usize, String> {
        position("variable", typed, &self.variable_names())
    }

    pub fn parameter(&self, typed: &str) -> Result<usize, String> {
        position("parameter", typed, &self.parameter_names())
    }

    pub fn value_of(&self, parameter: &str) -> Option<f64> {
        self.parameters.iter().find(|known| known.name == parameter).map(|known| known.value)
    }

    /// The scene at its pinned parameter values, if it has any.
    pub fn pinned(&self) -> Option<Self> {
        self.parameters.iter().find_map(|parameter| parameter.pinned)?;
        let mut pinned = self.clone();
        pinned
            .parameters
            .iter_mut()
            .for_each(|parameter| parameter.value = parameter.pinned.take().unwrap_or(parameter.value));
        pinned.display.basins = false;
        pinned.quantities.iter_mut().for_each(|quantity| quantity.levels = false);
        Some(pinned)
    }

    /// The one or two parameters of the bifurcation diagram; the first parameter if none has been chosen.
    pub fn varied(&self) -> Vec<usize> {
        let mut chosen: Vec<usize> =
            self.display.vary.iter().filter_map(|name| self.parameter(name).ok()).take(2).collect();
        chosen.dedup();
        if chosen.is_empty() { (0..self.parameters.len().min(1)).collect() } else { chosen }
    }

    /// A parameter over its slider's range.
    pub fn vary(&self, parameter: usize) -> Vary {
        Vary { parameter, range: self.parameters[parameter].range }
    }

    pub fn titled(self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self }
    }

    /// The title under its model's name: `Holling–Tanner: A limit cycle`.
    pub fn full_title(&self) -> String {
        if self.model.is_empty() { self.title.clone() } else { format!("{}: {}", self.model, self.title) }
    }

    pub fn window(&self) -> Vec<Range> {
        self.variables.iter().map(|variable| variable.window).collect()
    }

    /// The variables along and up the plane. The index past the last variable is time.
    pub fn axes(&self) -> [usize; 2] {
        if self.variables.len() == 1 { [1, 0] } else { self.display.axes }
    }

    /// The ranges of the two axes.
    pub fn view(&self) -> [Range; 2] {
        self.axes().map(|axis| self.variables.get(axis).map_or(self.time.span, |variable| variable.window))
    }

    pub fn set_view(&mut self, view: [Range; 2]) {
        for (axis, range) in self.axes().into_iter().zip(view).filter(|(_, range)| range.is_usable()) {
            *self.variables.get_mut(axis).map_or(&mut self.time.span, |variable| &mut variable.window) = range;
        }
    }

    /// Where a start lies on the plane.
    pub fn position(&self, start: &Start) -> [f64; 2] {
        self.axes().map(|axis| start.at.get(axis).copied().unwrap_or(start.time))
    }

    /// `start` moved to a point of the plane, with its other coordinates kept.
    pub fn moved(&self, mut start: Start, point: [f64; 2]) -> Start {
        for (axis, value) in self.axes().into_iter().zip(point) {
            *start.at.get_mut(axis).unwrap_or(&mut start.time) = value;
        }
        start
    }

    /// The start at a point of the plane, in the present slice.
    pub fn start_at(&self, point: [f64; 2]) -> Start {
        self.moved(Start::new(self.variables.iter().map(|variable| variable.slice).collect()), point)
    }

    /// Starts at the centres of `n` × `n` cells of the view, with the first axis outermost.
    pub fn grid(&self, n: usize) -> Vec<Start> {
        let [along, up] = self.view();
        if self.variables.len() == 1 {
            return (0..n).map(|j| Start::new(vec![up.cell(j, n)])).collect();
        }
        (0..n * n).map(|cell| self.start_at([along.cell(cell / n, n), up.cell(cell % n, n)])).collect()
    }
}

fn position(kind: &str, typed: &str, names: &[&str]) -> Result<usize, String> {
    let wanted = name::canonical(typed);
    let index = names.iter().position(|name| *name == wanted);
    index.ok_or_else(|| format!("there is no {kind} `{}`; {}", typed.trim(), name::suggestion(&wanted, names)))
}
