//! The flags of the declared options. They are made from the declarations.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use fringeview_model::{ElementKind, Mesh, Model, Result};
use fringeview_scene::Recipe;
use fringeview_view::options::{Declared, Flag, Options, Value};
use fringeview_view::{Settings, Span};

use super::finite;
use super::numbers::{colour, span};
use super::{CRACKS_ARE_OFF, NOTHING_MOVES, without_effect};

pub(in crate::cli) struct DeclaredFlags(ArgMatches);

impl DeclaredFlags {
    /// Changes only what a flag names. Fails where a flag could have no effect.
    pub fn apply(&self, model: &Model, settings: &mut Settings) -> Result<()> {
        let mut defaults = Settings::default();
        let mut needs = Vec::new();
        for (mut option, default) in settings.options().into_iter().zip(defaults.options()) {
            let Some(flag) = option.spec.flag.filter(|flag| self.is_given(flag.name)) else {
                continue;
            };
            self.set(flag.name, &mut option.value, &default.value, model)?;
            needs.extend(option.spec.needs.map(|need| (flag.name, need)));
        }
        match needs
            .iter()
            .find(|(_, need)| !(need.is_met)(settings, model))
        {
            Some((flag, need)) => Err(without_effect(flag, need.refusal)),
            None => Ok(()),
        }
    }

    /// Fails where a flag would change nothing in what the recipe draws.
    pub fn check(&self, recipe: &Recipe, settings: &Settings, mesh: &Mesh) -> Result<()> {
        for (flag, kind) in [
            ("beam-diameter", ElementKind::Beam),
            ("point-size", ElementKind::Point),
            ("least-point-size", ElementKind::Point),
        ] {
            if self.is_given(flag) && mesh.blocks().all(|(block, _)| block.kind != kind) {
                return Err(without_effect(
                    flag,
                    &format!("the model has no {}s", kind.name()),
                ));
            }
        }
        if self.is_given("scale") && !recipe.deforms() {
            return Err(without_effect("scale", NOTHING_MOVES));
        }
        let mut of_cracks = [
            "crack-min-width",
            "crack-colour",
            "crack-line-width",
            "crack-widths",
        ]
        .into_iter();
        match of_cracks.find(|flag| self.is_given(flag)) {
            Some(flag) if !settings.cracks.shown => Err(without_effect(flag, CRACKS_ARE_OFF)),
            _ => Ok(()),
        }
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.0.value_source(name) == Some(clap::parser::ValueSource::CommandLine)
    }

    fn set(&self, name: &str, value: &mut Value, default: &Value, model: &Model) -> Result<()> {
        match value {
            Value::Switch(is_on) => **is_on = matches!(default, Value::Switch(false)),
            Value::Number(number) => **number = self.last(name).unwrap_or(**number),
            Value::Count(count) => **count = self.last(name).unwrap_or(**count),
            Value::Colour(colour) => **colour = self.last(name).unwrap_or(**colour),
            Value::Text(text) => **text = self.last(name),
            Value::Span(span) => **span = self.last::<Span>(name),
            Value::Numbers(numbers) => **numbers = self.all(name),
            Value::Choice(choice) => {
                let word = self.last::<String>(name).unwrap_or_default();
                choice.choose(
                    choice
                        .variants()
                        .iter()
                        .position(|variant| variant.word == word),
                );
            }
            Value::PartIds(ids) => {
                for id in self.all(name) {
                    model.find_part(id)?;
                    ids.insert(id);
                }
            }
        }
        Ok(())
    }

    fn all<T: Clone + Send + Sync + 'static>(&self, name: &str) -> Vec<T> {
        self.0
            .get_many(name)
            .into_iter()
            .flatten()
            .cloned()
            .collect()
    }

    fn last<T: Clone + Send + Sync + 'static>(&self, name: &str) -> Option<T> {
        self.all(name).pop()
    }
}

impl Args for DeclaredFlags {
    fn augment_args(mut command: Command) -> Command {
        for default in Settings::default().options() {
            let Some(flag) = default.spec.flag else {
                continue;
            };
            if !command
                .get_arguments()
                .any(|known| known.get_id() == flag.name)
            {
                command = command.arg(argument(flag, &default));
            }
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for DeclaredFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = matches.clone();
        Ok(())
    }
}

fn argument(flag: Flag, default: &Declared) -> Arg {
    let named = Arg::new(flag.name)
        .long(flag.name)
        .help(help(flag, default))
        .help_heading(flag.heading.name());
    let with_value = named.clone().value_name(flag.value_name);
    let with_list = with_value
        .clone()
        .value_delimiter(',')
        .action(ArgAction::Append);
    match &default.value {
        Value::Switch(_) => named.action(ArgAction::SetTrue),
        Value::Number(_) => {
            let limits = default.spec.limits.clone();
            with_value
                .allow_negative_numbers(true)
                .value_parser(move |text: &str| within(text, limits.as_ref()))
        }
        Value::Text(_) => with_value.allow_hyphen_values(true),
        Value::Count(_) => {
            let limits = default.spec.limits.clone();
            with_value.value_parser(move |text: &str| {
                within(text, limits.as_ref())?;
                text.trim()
                    .parse::<usize>()
                    .map_err(|_| "expected a whole number".to_owned())
            })
        }
        Value::Colour(_) => with_value.value_parser(colour),
        Value::Span(_) => with_value.allow_hyphen_values(true).value_parser(span),
        Value::Numbers(_) => with_list.allow_hyphen_values(true).value_parser(finite),
        Value::PartIds(_) => with_list
            .allow_negative_numbers(true)
            .value_parser(value_parser!(i64)),
        Value::Choice(choice) => {
            let words = choice
                .variants()
                .into_iter()
                .map(|variant| match variant.help {
                    Some(help) => PossibleValue::new(variant.word).help(help.trim_end_matches('.')),
                    None => PossibleValue::new(variant.word),
                });
            with_value.value_parser(PossibleValuesParser::new(words))
        }
    }
}

fn within(text: &str, limits: Option<&RangeInclusive<f64>>) -> Result<f64, String> {
    let number = finite(text)?;
    match limits.filter(|limits| !limits.contains(&number)) {
        Some(limits) if limits.end().is_finite() => {
            Err(format!("expected {} to {}", limits.start(), limits.end()))
        }
        Some(limits) => Err(format!("expected {} or more", limits.start())),
        None => Ok(number),
    }
}

fn help(flag: Flag, default: &Declared) -> String {
    if let Some(help) = flag.help {
        return help.into();
    }
    let sentence = default.help.trim_end_matches('.');
    let value = match &default.value {
        Value::Number(number) => Some(number.to_string()),
        Value::Count(count) => Some(count.to_string()),
        Value::Choice(choice) => choice
            .chosen()
            .map(|chosen| choice.variants()[chosen].word.into()),
        _ => None,
    };
    match value {
        Some(value) => format!("{sentence} [default: {value}]"),
        None => sentence.into(),
    }
}
