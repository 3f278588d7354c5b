//! The flags that fill the view settings.

use clap::{Args, ValueEnum};
use fringeview_analysis::Averaging;
use fringeview_model::{Model, Result};
use fringeview_scene::{
    ColourMap, ColourScale, DeformBy, RangeMode, Settings, StandardView, Style, Theme,
};

use super::quantity::finite;

#[derive(Args)]
#[command(next_help_heading = "Look")]
pub(super) struct Look {
    /// The colour range: MIN:MAX, state or all [default: state for one picture, all for several]
    #[arg(long, allow_hyphen_values = true, value_parser = range_mode)]
    pub range: Option<RangeMode>,

    /// How values on elements are brought to nodes [default: none]
    #[arg(long, value_name = "RULE", value_parser = super::choice::one_of::<Averaging>())]
    average: Option<Averaging>,

    /// [default: rainbow]
    #[arg(long, value_name = "NAME", value_parser = super::choice::one_of::<ColourMap>())]
    colour_map: Option<ColourMap>,

    /// The number of colour bands, or 0 for a smooth scale [default: 10]
    #[arg(long, value_name = "N", value_parser = band_count)]
    bands: Option<usize>,

    /// Give values outside the range the colours of its ends, instead of marking them
    #[arg(long)]
    clamp: bool,

    /// The side that the model is seen from; z is up and the front faces -y [default: iso]
    #[arg(long, value_parser = super::choice::one_of::<StandardView>())]
    view: Option<StandardView>,

    /// Draw in perspective, not orthographic
    #[arg(long)]
    perspective: bool,

    /// [default: mesh up to 200,000 elements, else shaded]
    #[arg(long, value_parser = super::choice::one_of::<Style>())]
    style: Option<Style>,

    /// [default: light]
    #[arg(long, value_parser = super::choice::one_of::<Theme>())]
    theme: Option<Theme>,

    /// Magnify displacements in the picture [default: 1]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true, value_parser = finite)]
    scale: Option<f64>,

    /// The nodal vector that deforms the picture, or none [default: the file's motion or displacement]
    #[arg(long, value_name = "FIELD")]
    deform_by: Option<String>,

    /// Show only these parts
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    part: Vec<i64>,

    /// Hide these parts
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    hide_part: Vec<i64>,

    /// Leave these out of the picture
    #[arg(long, value_name = "LABELS", value_delimiter = ',')]
    without: Vec<Label>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Label {
    Title,
    Legend,
    Extremes,
    Triad,
}

impl Look {
    /// Changes only what a flag names.
    pub fn apply(&self, model: &Model, settings: &mut Settings) -> Result<()> {
        let (fringe, colours) = (&mut settings.fringe, &mut settings.colours);
        fringe.range = self.range.unwrap_or(fringe.range);
        fringe.averaging = self.average.unwrap_or(fringe.averaging);
        colours.map = self.colour_map.unwrap_or(colours.map);
        colours.mark_outside &= !self.clamp;
        match self.bands {
            Some(0) => colours.smooth = true,
            Some(bands) => (colours.bands, colours.smooth) = (bands, false),
            None => {}
        }
        if let Some(view) = self.view {
            settings.camera.look_from(view);
        }
        settings.camera.perspective |= self.perspective;
        settings.style = self.style.unwrap_or(settings.style);
        settings.theme = self.theme.unwrap_or(settings.theme);
        settings.deformation.scale = self.scale.unwrap_or(settings.deformation.scale);
        match self.deform_by.as_deref() {
            Some("none") => settings.deformation.by = DeformBy::None,
            Some(name) => settings.deformation.by = DeformBy::Field(name.into()),
            None => {}
        }
        self.part
            .iter()
            .chain(&self.hide_part)
            .try_for_each(|&id| model.find_part(id).map(drop))?;
        if !self.part.is_empty() {
            model.parts().iter().for_each(|part| {
                settings
                    .parts
                    .set_shown(part.id, self.part.contains(&part.id))
            });
        }
        settings.parts.hidden.extend(&self.hide_part);
        for label in &self.without {
            let labels = &mut settings.labels;
            *[
                &mut labels.title,
                &mut labels.legend,
                &mut labels.extremes,
                &mut labels.triad,
            ][*label as usize] = false;
        }
        Ok(())
    }
}

fn range_mode(text: &str) -> Result<RangeMode, &'static str> {
    match text {
        "state" => Ok(RangeMode::ThisState),
        "all" => Ok(RangeMode::AllStates),
        _ => span(text).map(RangeMode::Fixed),
    }
}

pub(super) fn span(text: &str) -> Result<[f64; 2], &'static str> {
    let (low, high) = text.split_once(':').ok_or("expected MIN:MAX")?;
    Some([finite(low)?, finite(high)?])
        .filter(|[low, high]| low < high)
        .ok_or("the minimum must be below the maximum")
}

fn band_count(text: &str) -> Result<usize, String> {
    let allowed = |count: &usize| *count != 1 && *count <= ColourScale::MOST_BANDS;
    text.parse()
        .ok()
        .filter(allowed)
        .ok_or(format!("expected 0, or 2 to {}", ColourScale::MOST_BANDS))
}
