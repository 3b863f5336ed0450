//! `phaseplane analyze`.

use std::io::{self, Write};

use clap::Args;
use serde_json::{Map, Value, json};

use super::{Failure, Source, table};
use crate::analysis::{Coverage, Equilibria, Equilibrium};
use crate::cancel::Cancel;
use crate::expr::name::symbol;
use crate::number::{point, short};
use crate::portrait::{self, FULL_SEARCH};
use crate::preset::Preset;
use crate::system::System;
use crate::{linear, polyline};

/// Curves are traced on this many cells along each side, and thinned to a twentieth of one.
const CONTOUR_CELLS: u32 = 1024;
const DIGITS: usize = 6;
const FORCED: &str = "The rates depend on t, so equilibria, cycles and fates are not analysed.";

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub source: Source,
    /// Write JSON in place of tables
    #[arg(long)]
    json: bool,
}

struct Report {
    preset: Preset,
    system: System,
    /// None when the rates depend on time.
    equilibria: Option<Equilibria>,
}

impl Analyze {
    pub fn run(&self, out: &mut impl Write) -> Result<(), Failure> {
        let preset = self.source.preset()?;
        let (system, cancel) = (preset.system().map_err(|fault| fault.to_string())?, Cancel::default());
        let equilibria =
            system.is_autonomous().then(|| Equilibria::find(&system, &preset.window(), FULL_SEARCH, &cancel));
        let report = Report { preset, system, equilibria };
        Ok(if self.json { writeln!(out, "{}", report.json()) } else { report.write(out) }?)
    }
}

/// A JSON object from names and values.
pub fn object<'a, V: Into<Value>>(entries: impl IntoIterator<Item = (&'a str, V)>) -> Value {
    Value::Object(entries.into_iter().map(|(name, value)| (name.to_owned(), value.into())).collect::<Map<_, _>>())
}

fn equilibrium_json(equilibrium: &Equilibrium) -> Value {
    let rows = equilibrium.jacobian.row_iter().map(|row| row.iter().map(|entry| entry + 0.0).collect::<Vec<_>>());
    json!({
        "point": equilibrium.point,
        "kind": equilibrium.kind,
        "stability": equilibrium.stability,
        "eigenvalues": equilibrium.eigenvalues.iter().map(|value| [value.re, value.im]).collect::<Vec<_>>(),
        "jacobian": rows.collect::<Vec<_>>(),
    })
}

impl Report {
    /// The quantities that depend on the parameters alone, by index.
    fn constants(&self) -> Vec<(usize, f64)> {
        let values: Vec<f64> = self.system.quantities().eval(0.0, &vec![0.0; self.system.dimension()]).collect();
        values.into_iter().enumerate().filter(|&(index, _)| !self.system.quantity_varies(index)).collect()
    }

    fn json(&self) -> Value {
        let Self { preset, system, equilibria } = self;
        let plane = portrait::plane(preset, 0.0, 0.0);
        let scale = plane.view.map(|range| 20.0 * f64::from(CONTOUR_CELLS) / range.width());
        let thinned = |curves: &[Vec<[f64; 2]>]| {
            json!(curves.iter().map(|curve| polyline::thin(curve, scale)).collect::<Vec<_>>())
        };
        let nullclines = portrait::nullclines(system, &plane, CONTOUR_CELLS);
        let names = preset.variable_names();
        json!({
            "variables": names,
            "parameters": object(preset.parameters.iter().map(|p| (p.name.as_str(), p.value))),
            "quantities": object(self.constants().into_iter().map(|(q, value)| (preset.quantities[q].name.as_str(), value))),
            "window": object(preset.variables.iter().map(|v| (v.name.as_str(), [v.window.lo, v.window.hi]))),
            "autonomous": system.is_autonomous(),
            "equilibria": equilibria.iter().flat_map(|found| &found.points).map(equilibrium_json).collect::<Vec<_>>(),
            "equilibria_search": equilibria.as_ref().map_or(Coverage::Incomplete, |found| found.coverage),
            "nullclines": object(nullclines.iter().map(|(variable, curves)| (names[*variable], thinned(curves)))),
        })
    }

    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let preset = &self.preset;
        writeln!(out, "{}", preset.full_title())?;
        for (name, rate) in preset.reading().iter().flat_map(|reading| &reading.variables) {
            writeln!(out, "  {name}' = {rate}")?;
        }
        let parameters = preset.parameters.iter().map(|p| (&p.name, p.value, &p.meaning));
        let constants = self
            .constants()
            .into_iter()
            .map(|(q, value)| (&preset.quantities[q].name, value, &preset.quantities[q].meaning));
        let rows: Vec<_> = parameters
            .chain(constants)
            .map(|(name, value, meaning)| vec![symbol(name), short(value, DIGITS), meaning.clone()])
            .collect();
        if !rows.is_empty() {
            writeln!(out)?;
            table::write(out, &["name", "value", "meaning"], rows.into_iter())?;
        }
        let Some(found) = &self.equilibria else { return writeln!(out, "\n{FORCED}") };
        let ranges = preset.variables.iter().map(|v| {
            format!("{} from {} to {}", symbol(&v.name), short(v.window.lo, DIGITS), short(v.window.hi, DIGITS))
        });
        writeln!(out, "\nWindow: {}. {}", ranges.collect::<Vec<_>>().join(", "), found.summary())?;
        let row = |e: &Equilibrium| {
            vec![point(&e.point, DIGITS), e.label(), linear::describe(&e.eigenvalues, |v| short(v, DIGITS))]
        };
        if !found.points.is_empty() {
            table::write(out, &["equilibrium", "type", "eigenvalues"], found.points.iter().map(row))?;
        }
        Ok(())
    }
}
