//! The entry points of the targets in `.ci/fuzz`. Each reader must refuse its input or give a scene that survives saving.

use std::collections::BTreeSet;

use crate::expr::{Names, Problem, parse};
use crate::files;
use crate::preset::{Data, MAX_DATA_CELLS, Opened, Preset};
use crate::table::Table;

pub fn equations(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    if let Ok(preset) = Preset::blank().with_typed(text) {
        check_scene(&preset);
    }
    match Preset::typed(text) {
        Ok(preset) => {
            check_scene(&preset);
            check_printing(&preset);
            assert_eq!(preset.with_equations(&preset.equation_text()).as_ref(), Ok(&preset));
        }
        Err(error) => assert!(text.get(error.span.clone()).is_some() && error.with_caret(text).contains('^')),
    }
}

pub fn ode(bytes: &[u8]) {
    if let Ok(opened) = files::decode(bytes).and_then(|text| Opened::from_ode(&text, "fuzz")) {
        check_scene(&opened.preset);
        check_printing(&opened.preset);
    }
}

pub fn preset(bytes: &[u8]) {
    if let Ok(preset) = files::decode(bytes).and_then(|text| Preset::from_ron(&text)) {
        check_scene(&preset);
        assert!(preset.observations().iter().all(|row| row.t.is_finite()));
    }
}

pub fn table(bytes: &[u8]) {
    let Ok(Table { columns, .. }) = Table::from_bytes(bytes) else { return };
    assert!(columns.iter().all(|column| column.values.len() == columns[0].values.len()));
    if columns.iter().map(|column| column.values.len()).sum::<usize>() <= MAX_DATA_CELLS {
        let mapping = ["t", "x"].map(str::to_owned).into_iter().zip(0..columns.len()).collect();
        let data = Some(Data { columns: columns.into(), mapping, ..Data::default() });
        let mut preset = Preset::typed("x' = x").unwrap();
        preset.data = data;
        preset.frame_observations();
        check_scene(&preset);
    }
}

/// The scene compiles, and its file reads back equal.
fn check_scene(preset: &Preset) {
    let system = preset.system().unwrap();
    let state = vec![0.5; preset.variables.len()];
    system.jacobian_at(0.0, &state);
    system.all_rate_factors::<f64>().0.eval(0.0, &state).count();
    let reopened = files::decode(preset.to_ron().as_bytes()).and_then(|text| Preset::from_ron(&text));
    assert_eq!(reopened.as_ref(), Ok(preset));
}

/// Each formula, printed, reads back as one that prints the same.
fn check_printing(preset: &Preset) {
    let reading = preset.reading().unwrap();
    let variables: BTreeSet<String> = reading.variables.iter().map(|(name, _)| name.clone()).collect();
    let others = reading.quantities.iter().map(|(name, _)| name).chain(&reading.parameters).cloned().collect();
    let names = Names { variables, others };
    for (_, formula) in reading.variables.iter().chain(&reading.quantities) {
        let printed = formula.to_string();
        match parse(&printed, &names) {
            // Printing adds brackets and signs, which count towards the limits.
            Err(error) if matches!(error.problem, Problem::TooDeep | Problem::TooLong) => {}
            reread => assert_eq!(reread.map(|formula| formula.to_string()), Ok(printed)),
        }
    }
}
