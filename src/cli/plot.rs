//! `phaseplane plot`.

use std::path::PathBuf;

use clap::Args;

use super::{Failure, Source};
use crate::bifurcation::{Problem, Vary};
use crate::cancel::Cancel;
use crate::figure::page::{Page, SIDES, Subject, format_of};
use crate::figure::{self, Figure};
use crate::portrait::Portrait;
use crate::preset::Preset;

#[derive(Args)]
pub struct Plot {
    #[command(flatten)]
    pub source: Source,
    /// The file to write; its extension chooses the format
    #[arg(short, long, value_name = "FILE.{svg,png,pdf}")]
    output: PathBuf,
    /// What to draw [default: plane, or bifurcation with --vary]
    #[arg(long, value_enum)]
    figure: Option<Subject>,
    /// The parameter of a bifurcation diagram; give two for a map
    #[arg(long, value_name = "NAME=LO:HI")]
    vary: Vec<String>,
    /// The size in pixels
    #[arg(long, value_name = "WxH", default_value = "1600x1240", value_parser = size)]
    size: [u32; 2],
    /// A title above the figure
    #[arg(long, default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    title: String,
    /// Write the parameter values under the figure
    #[arg(long)]
    caption: bool,
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let sides: Vec<u32> = text.split(['x', 'X', '×']).map(|side| side.trim().parse().unwrap_or(0)).collect();
    let sides = <[u32; 2]>::try_from(sides).ok().filter(|sides| sides.iter().all(|side| SIDES.contains(side)));
    sides.ok_or_else(|| format!("write it as 1600x1200, with each side from {} to {}", SIDES.start(), SIDES.end()))
}

impl Plot {
    pub fn run(&self) -> Result<(), Failure> {
        format_of(&self.output)?;
        let preset = self.preset()?;
        let subject = self.figure.unwrap_or(if self.vary.is_empty() { Subject::Plane } else { Subject::Bifurcation });
        let cursor = preset.time.span.clamp(0.0);
        let portrait = Portrait::new(preset.into(), cursor, None)?;
        // A diagram uses none of the portrait's later stages.
        let portrait = if subject == Subject::Bifurcation { portrait } else { portrait.completed(&Cancel::default()) };
        let diagram = (subject == Subject::Bifurcation).then(|| diagram(&portrait)).transpose()?;
        let page = Page { subject, pixels: self.size, title: self.title.clone(), caption: self.caption, fit: None };
        Ok(page.draw(&portrait, None, diagram.as_ref()).save(&self.output)?)
    }

    /// The scene, with its diagram set to the parameters and ranges of `--vary`.
    fn preset(&self) -> Result<Preset, Failure> {
        if self.vary.is_empty() {
            return self.source.preset();
        }
        let (mut preset, varied) = self.source.varying(&self.vary)?;
        preset.display.vary.clear();
        for Vary { parameter, range } in varied {
            preset.parameters[parameter].range = range;
            preset.display.vary.push(preset.parameters[parameter].name.clone());
        }
        Ok(preset)
    }
}

fn diagram(Portrait { preset, system, .. }: &Portrait) -> Result<Figure, String> {
    let problem = Problem { system, window: &preset.window(), cancel: &Cancel::default(), progress: &|_| {} };
    let vary: Vec<Vary> = preset.varied().into_iter().map(|parameter| preset.vary(parameter)).collect();
    match vary[..] {
        [one] if system.is_autonomous() => {
            let mut diagram = problem.diagram(one);
            problem.add_cycles(&mut diagram);
            Ok(figure::diagram(preset, &diagram))
        }
        [a, b] if system.is_autonomous() => {
            Ok(figure::map(preset, [a, b], &problem.curves([a, b]), Some(&problem.regions([a, b], 96))))
        }
        _ => Err("a bifurcation diagram needs a parameter, and rates that do not depend on t".to_owned()),
    }
}
