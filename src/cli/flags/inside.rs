//! The flags of a picture that look into a volume.

use clap::Args;
use fringeview_analysis::spatial::GridSurface;
use fringeview_model::{Error, Model, Result};
use fringeview_view::Settings;
use fringeview_view::options::Heading;
use glam::DVec3;

use super::{SeedFlags, point, split_field, without_effect};

#[derive(Args)]
#[command(next_help_heading = Heading::Tools.name())]
pub(super) struct InsideFlags {
    /// The field that --iso's values are of, in the file's unit; --field then colours the surfaces
    #[arg(long, value_name = "NAME[:COMPONENT]")]
    iso_field: Option<String>,

    /// Draw one index of structured blocks in place of the skin: k=1, or 2:j=last for one part
    #[arg(long, value_name = "INDICES", value_delimiter = ',')]
    grid_surface: Vec<GridSurface>,

    /// Label a point in space with the field's value; may be repeated
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    probe: Vec<DVec3>,

    /// Draw the lines that follow a vector field from the seeds
    #[arg(long, value_name = "FIELD", help_heading = Heading::Streamlines.name())]
    streamlines: Option<String>,

    #[command(flatten, next_help_heading = Heading::Streamlines.name())]
    seeds: SeedFlags,
}

impl InsideFlags {
    pub fn apply(&self, model: &Model, settings: &mut Settings) -> Result<()> {
        if let Some(text) = &self.iso_field {
            let (name, component, None) = split_field(model, text)? else {
                return Err(Error::request(
                    "--iso-field takes no layer: it is the maximum over them",
                ));
            };
            (settings.iso_field, settings.iso_component) =
                (Some(name.into()), component.map(Into::into));
        }
        if !self.grid_surface.is_empty() {
            settings.grid_surfaces.clone_from(&self.grid_surface);
        }
        settings.probes.points.extend(&self.probe);
        let (streams, seeds) = (&mut settings.streams, self.seeds.seeds());
        streams.field = self.streamlines.clone().or(streams.field.take());
        if !seeds.is_empty() && streams.field.is_none() {
            return Err(without_effect(
                "seed, --seed-line, --seed-plane or --seed-part",
                "there is no --streamlines",
            ));
        } else if !seeds.is_empty() {
            streams.seeds = seeds;
        }
        if self.streamlines.is_some() && streams.seeds.is_empty() {
            return Err(without_effect(
                "streamlines",
                "there is no --seed, --seed-line, --seed-plane or --seed-part",
            ));
        }
        Ok(())
    }

    pub fn check(&self, settings: &Settings) -> Result<()> {
        match self.iso_field {
            Some(_) if settings.iso_levels.is_empty() => {
                Err(without_effect("iso-field", "there is no --iso"))
            }
            _ => Ok(()),
        }
    }
}
