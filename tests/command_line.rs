//! The commands, run as a script would run them.

use std::process::{Command, Output, Stdio};

use serde_json::Value;

fn command(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_phaseplane"));
    command.args(line.split(' ')).env("PHASEPLANE_HOME", concat!(env!("CARGO_TARGET_TMPDIR"), "/no-library"));
    command
}

fn stdout(line: &str) -> String {
    let Output { status, stdout, stderr } = command(line).output().unwrap();
    assert!(status.success(), "{line}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

fn json(line: &str) -> Value {
    serde_json::from_str(&stdout(&format!("{line} --json"))).unwrap()
}

fn rows(line: &str) -> Vec<Vec<f64>> {
    stdout(line).lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}

#[track_caller]
fn assert_near(got: impl Into<Value>, want: f64, tolerance: f64) {
    let got = got.into().as_f64().unwrap();
    assert!((got - want).abs() <= tolerance * want.abs(), "got {got}, want {want}");
}

#[test]
fn solve_reaches_the_reference_values_in_both_directions() {
    let table = rows("solve quadratic --samples 11");
    assert_eq!((table.len(), table[0][1], table[10][1]), (99, -10.0, 10.0));
    assert_near(table[0][2], 0.10692889874, 1e-7);
    assert_near(table[10][3], 0.098951152616, 1e-7);
    assert!(stdout("solve lotka-volterra --samples 2").starts_with("orbit,t,x,y,H\n1,0,8,5,"));
}

#[test]
fn solve_stops_at_a_blow_up_and_prints_only_numbers() {
    let table = rows("solve quadratic --start x=1,y=0 --time 0:2 --samples 5");
    assert_eq!(table.len(), 2);
    assert_eq!(rows("solve lotka-volterra --start x=0,y=1 --samples 3")[2].len(), 4);
}

#[test]
fn results_do_not_depend_on_threads() {
    let [one, three] =
        [1, 3].map(|threads| stdout(&format!("solve holling-tanner-cycle --grid 15 --samples 7 --threads {threads}")));
    assert_eq!(one, three);
}

#[test]
fn save_keeps_the_options_and_analyze_reads_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| command(line).current_dir(folder.path()).output().unwrap().stdout;
    run("save competition-extinction --set γ=0.3,delta=0.2 -o mine.ron");
    let report: Value = serde_json::from_slice(&run("analyze mine.ron --json")).unwrap();
    assert_eq!(report["equilibria"], json("analyze competition-coexistence")["equilibria"]);
    assert_near(report["equilibria"][1]["point"][0].clone(), 30.0 / 13.0, 1e-12);
}

#[test]
fn the_frozen_sample_of_format_1_opens_whole() {
    let (folder, sample) =
        (tempfile::tempdir().unwrap(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/version-1.ron"));
    assert!(command("save -o again.ron").arg(sample).current_dir(folder.path()).status().unwrap().success());
    let again = std::fs::read_to_string(folder.path().join("again.ron")).unwrap();
    for line in std::fs::read_to_string(sample).unwrap().lines() {
        assert!(again.contains(line.trim_end_matches([')', ','])), "{line} was lost");
    }
}

#[test]
fn bad_input_is_refused_by_name_with_status_2() {
    for (line, named) in [
        ("analyze holling-taner-cycle", "`holling-tanner-cycle`"),
        ("analyse", "`analyze`"),
        ("analyze lotka-volterra --set zeta=1", "`zeta`"),
        ("analyze lotka-volterra --set a=nan", "`nan`"),
        ("analyze lotka-volterra --window x=3:3", "x=3:3"),
        ("solve lotka-volterra --start x=1", "`y` has no value"),
        ("solve lotka-volterra --samples 99999999999", "--samples"),
        ("analyze lotka-volterra --grid 500", "limit of 10000"),
        ("analyze --eq x'=rate*x", "no value for `rate`"),
        ("analyze absent.ron", "absent.ron: no such file"),
        ("analyze .", "folder"),
        ("plot linear --vary a=0:1 --vary a=0:2 -o twice.svg", "`a` is given twice"),
    ] {
        let output = command(line).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(named), "{line}: {message}");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut child =
        command("solve lotka-volterra --samples 100000").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
