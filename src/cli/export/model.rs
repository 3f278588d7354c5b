//! The flags of `export`, and the formats that are written from the model's own numbers.

use std::path::PathBuf;

use clap::Args;
use fringeview_analysis::{Axes, Component};
use fringeview_export::{Encoding, ExportedField, Format, Geometry, Options, Shard};
use fringeview_model::{Error, Model, Progress, Result};
use fringeview_reading::names;
use fringeview_scene::Run;

use crate::cli::flags::{
    AxesFlag, Input, Minus, STATE_HELP, STATES_HELP, SelectionFlags, StateChoice, StatesChoice,
    TimeFlag, one_of, split_field, without_effect,
};
use crate::cli::job;
use crate::cli::outcome::{Outcome, tell};
use crate::copies::{CopyFormat, save_model};

const EXAMPLES: &str = "\
Examples:
  fringeview export run/d3plot -o crash.case
  fringeview export run/d3plot -o hood.vtkhdf --part 3 --field stress:von-mises:max
  fringeview export run/d3plot -o crash.glb --field plastic_strain --range 0:0.2 --view front
  fringeview export run/d3plot -o dent.stl --part 3 --time 0.04
  fringeview export run/d3plot -o formed.k";

/// Write a copy for other programs: EnSight Gold, VTKHDF, glTF, STL or a keyword mesh
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("minus", |minus| minus.requires("field")))]
#[command(mut_arg("time", |time| time.conflicts_with("states")))]
pub(in crate::cli) struct ModelExport {
    #[command(flatten)]
    input: Input,

    /// A .case or .vtkhdf for the results, a .glb for what is shown, or an .stl or .k for the
    /// deformed shape
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,

    #[arg(long, conflicts_with = "states", help = STATE_HELP)]
    state: Option<StateChoice>,

    #[command(flatten)]
    time: TimeFlag,

    #[arg(long, help = format!("{STATES_HELP} [default: all; last for .stl and .k]"))]
    states: Option<StatesChoice>,

    /// A part to export; may be repeated [default: all]
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    part: Vec<i64>,

    /// A field, one of its stored or derived components, or one layer of either; may be repeated
    /// [default: all fields]. A .glb takes one, as its fringe
    #[arg(long = "field", id = "field", value_name = "NAME[:COMPONENT[:LAYER]]")]
    pub(super) fields: Vec<String>,

    #[command(flatten)]
    selection: SelectionFlags,

    #[command(flatten)]
    minus: Minus,
    #[command(flatten)]
    axes: AxesFlag,

    /// How a .case or a .vtkhdf holds motion
    #[arg(long, default_value = "moving", value_parser = one_of::<Geometry>())]
    geometry: Geometry,

    /// Write a .case or an .stl as text; a case then has six digits to a number
    #[arg(long)]
    ascii: bool,

    /// Write the Kth of N shares of a .case; it appears when all are written
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
}

impl ModelExport {
    pub(super) fn format(&self) -> Result<CopyFormat> {
        let cause = "the name must end in .case, .vtkhdf, .glb, .stl or .k";
        CopyFormat::of(&self.output).ok_or_else(|| Error::request_of(&self.output, cause))
    }

    pub(super) fn run(&self, format: Format, progress: &Progress) -> Outcome {
        let input = self.input.seeking_deck(self.selection.may_name_a_group());
        self.write(format, &self.minus.run(&input, progress)?, progress)
    }

    fn states(&self, format: Format, model: &Model) -> Result<Vec<usize>> {
        if let Some(state) = self.time.find(model) {
            return Ok(vec![state]);
        }
        match (&self.states, self.state) {
            (Some(states), _) => states.find(model),
            (None, Some(state)) => Ok(vec![state.find(model)?]),
            (None, None) if format.has_results() => Ok(model.all_states()),
            (None, None) => Ok(vec![model.state_count()]),
        }
    }

    pub fn write(&self, format: Format, run: &Run, progress: &Progress) -> Outcome {
        let model = &*run.model;
        if names::awaits_mesh(&*model.mesh(0)?) {
            let cause =
                "these results lack their mesh; if another file has it, name that with --with";
            return Err(Error::request_of(model.path(), cause).into());
        }
        let mut options = Options {
            states: self.states(format, model)?,
            encoding: if self.ascii {
                Encoding::Ascii
            } else {
                Encoding::Binary
            },
            geometry: self.geometry,
            shard: self.shard,
            axes: self.axes.or_global(),
            formulas: self.input.define.clone(),
            selection: self.selection.select(model, &self.part)?,
            baseline: run.baseline.clone(),
            ..Options::all(model, &self.output)
        };
        if !self.fields.is_empty() {
            options.fields.clear();
        }
        for text in &self.fields {
            options.fields.push(ExportedField {
                difference: run.baseline.is_some(),
                ..find_field(model, text)?
            });
        }
        if options.axes != Axes::Global
            && !options
                .fields
                .iter()
                .any(|&field| options.turns(model, field))
        {
            return Err(without_effect("axes", "they change none of the fields").into());
        }
        if options.states == [0] && self.fields.iter().any(|name| name != "coordinates") {
            return Err(
                without_effect("field", "state 0, the undeformed mesh, has no results").into(),
            );
        }
        let notes = job::with_bar(progress, || save_model(format, model, &options, progress))?;
        for note in notes {
            tell("note", note);
        }
        Ok(())
    }
}

fn find_field(model: &Model, text: &str) -> Result<ExportedField> {
    let (name, component, layer) = split_field(model, text)?;
    let field = model.find_field(name)?;
    let described = &model.fields()[field];
    let component = component
        .map(|name| Component::find(described, Some(name)))
        .transpose()?;
    layer.map(|layer| layer.check(described)).transpose()?;
    Ok(ExportedField {
        field,
        component,
        layer,
        difference: false,
    })
}

#[cfg(test)]
mod tests {
    use fringeview_analysis::Layer;

    use fringeview_model::{Field, Location, Precision, ValueType};
    use fringeview_testkit::sample;

    use super::*;

    #[test]
    fn an_exported_field_is_a_field_then_a_component_then_a_layer() {
        let fields = ["s", "s:xx"].map(|name| {
            Field::new(
                name,
                Location::Element,
                ValueType::SymmetricTensor,
                Precision::Single,
            )
        });
        let model = sample::model(sample::brick([1, 1, 0], 1), 1, fields.into(), vec![]);
        let found = |text| {
            find_field(&model, text).map(|found| (found.field, found.component, found.layer))
        };
        assert_eq!(found("s:xx"), Ok((2, None, None)));
        assert_eq!(
            found("s:von-mises:max"),
            Ok((
                1,
                Some(Component::default_for(&model.fields()[1])),
                Some(Layer::Max)
            ))
        );
        assert_eq!(found("s::1"), Ok((1, None, Some(Layer::Number(1)))));
        assert!(
            ["t", "t:xx", "s:x", "s:yy:2", "s:yy:top"]
                .into_iter()
                .all(|text| found(text).is_err())
        );
    }
}
