//! `fringeview demo`: the built-in model, in the window or, with no display, as a picture.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use fringeview_formats as formats;
use fringeview_model::Progress;
use fringeview_scene::Runs;

use super::outcome::Outcome;
use super::starting_gpu::StartingGpu;
use crate::pictures::{Moment, Sequence};
use crate::ui;

const EXAMPLES: &str = "\
Examples:
  fringeview demo                  open it; with no display, write fringeview-demo.png
  fringeview demo --write beam     save it as beam/d3plot, to try the other commands on";

/// Open a synthetic run: a reinforced concrete beam, struck by an impactor
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Demo {
    /// Save the run's files in this folder instead
    #[arg(long, value_name = "FOLDER")]
    write: Option<PathBuf>,
}

impl Demo {
    pub fn opens_window(&self) -> bool {
        self.write.is_none() && ui::has_display()
    }

    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        if let Some(folder) = &self.write {
            return Ok(writeln!(out, "{}", formats::write_demo(folder)?.display())?);
        }
        let names = (1..).map(|copy| {
            if copy == 1 {
                "fringeview-demo.png".into()
            } else {
                format!("fringeview-demo-{copy}.png")
            }
        });
        let free_name = names
            .map(PathBuf::from)
            .find(|path| !path.exists())
            .unwrap_or_default();
        let path = std::path::absolute(free_name)?;
        let mut gpu = StartingGpu::new();
        let model = Arc::new(formats::demo()?);
        let settings = ui::demo_settings(&model);
        let moments = Moment::of_states(&[settings.state], 0.0);
        let mut sequence = Sequence::new(
            Runs::new(model),
            settings.into(),
            &moments,
            [1600, 900],
            progress,
        )?;
        sequence.draw(&mut gpu.finish()?, &moments, progress, |_, image| {
            image.save_png(&path)
        })?;
        Ok(writeln!(
            out,
            "There is no display, so the demo's picture is in {}",
            path.display()
        )?)
    }
}
