//! `fringeview export`: a model as an EnSight Gold case.

use std::path::PathBuf;

use clap::Args;
use fringeview_analysis::{Axes, Component};
use fringeview_export::Shard;
use fringeview_export::gold::{self, Encoding, ExportedField, Geometry};
use fringeview_model::{Error, Model, Progress, Result};
use fringeview_reading::names;
use fringeview_scene::Run;

use super::flags::{
    AxesFlag, Input, Minus, STATES_HELP, SelectionFlags, StatesChoice, one_of, split_field,
    without_effect,
};
use super::job;
use super::outcome::{Outcome, tell};

const EXAMPLES: &str = "\
Examples:
  fringeview export run/d3plot -o crash.case
  fringeview export run/d3plot -o final.case --states last
  fringeview export run/d3plot -o hood.case --part 3 --field stress:von-mises:max --geometry \
      constant";

/// Write an EnSight Gold case, for ParaView, EnSight and others
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("minus", |minus| minus.requires("fields")))]
pub(super) struct Export {
    #[command(flatten)]
    input: Input,

    /// The case file to write; its data goes into a folder beside it
    #[arg(short, long, value_name = "OUT.case")]
    pub output: PathBuf,

    #[arg(long, default_value = "all", help = STATES_HELP)]
    states: StatesChoice,

    /// A part to export; may be repeated [default: all]
    #[arg(
        long = "part",
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    parts: Vec<i64>,

    /// A field, one of its stored or derived components, or one layer of either; may be repeated
    /// [default: all fields]
    #[arg(long = "field", value_name = "NAME[:COMPONENT[:LAYER]]")]
    fields: Vec<String>,

    #[command(flatten)]
    selection: SelectionFlags,

    #[command(flatten)]
    minus: Minus,
    #[command(flatten)]
    axes: AxesFlag,

    /// How motion is written
    #[arg(long, default_value = "moving", value_parser = one_of::<Geometry>())]
    geometry: Geometry,

    /// Write text, with six digits to a number, instead of binary
    #[arg(long)]
    ascii: bool,

    /// Write the Kth of N shares of the states; the case appears when all are written
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
}

impl Export {
    pub fn run(&self, progress: &Progress) -> Outcome {
        let input = self.input.seeking_deck(self.selection.may_name_a_group());
        self.write(&self.minus.run(&input, progress)?, progress)
    }

    pub fn write(&self, run: &Run, progress: &Progress) -> Outcome {
        let model = &*run.model;
        if names::awaits_mesh(&*model.mesh(0)?) {
            let cause =
                "these results lack their mesh; if another file has it, name that with --with";
            return Err(Error::request_of(model.path(), cause).into());
        }
        let mut options = gold::Options {
            states: self.states.find(model)?,
            encoding: if self.ascii {
                Encoding::Ascii
            } else {
                Encoding::Binary
            },
            geometry: self.geometry,
            shard: self.shard,
            axes: self.axes.or_global(),
            formulas: self.input.define.clone(),
            selection: self.selection.select(model, &self.parts)?,
            baseline: run.baseline.clone(),
            ..gold::Options::all(model, &self.output)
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
        let notes = job::with_bar(progress, || gold::export(model, &options, progress))?;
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
