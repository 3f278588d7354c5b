//! `fringeview export`: a copy for another program, in the format that its name asks for.
//!
//! A glTF scene is what `render` would draw, so the command borrows that one's flags for it.

mod model;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use fringeview_export::Format;
use fringeview_model::{Error, Progress, Result};
use model::ModelExport;

use super::flags::without_effect;
use super::outcome::Outcome;
use super::render::Render;
use crate::copies::CopyFormat;

const SCENE_HEADING: &str = "For a .glb, as in `render`";

/// These flags of `render` concern pixels, or what is painted on the screen.
const FOR_PICTURES_ONLY: [&str; 11] = [
    "beside",
    "contours",
    "effects",
    "measure",
    "node-numbers",
    "perspective",
    "pin",
    "probe",
    "size",
    "transparent",
    "zoom",
];

pub(super) struct Export {
    pub model: ModelExport,
    scene: Render,
    given: Vec<GivenFlag>,
}

struct GivenFlag {
    name: String,
    /// Whether only `render` declares it.
    is_borrowed: bool,
}

impl Export {
    pub fn run(self, progress: &Progress) -> Outcome {
        let format = self.model.format()?;
        for flag in &self.given {
            flag.check_is_for(format)?;
        }
        match format {
            CopyFormat::OfModel(format) => self.model.run(format, progress),
            CopyFormat::Gltf if self.model.fields.len() > 1 => {
                Err(Error::request("a glTF scene shows one --field").into())
            }
            CopyFormat::Gltf => self.scene.export_scene(progress),
        }
    }
}

impl GivenFlag {
    fn check_is_for(&self, format: CopyFormat) -> Result<()> {
        let (name, noun) = (self.name.as_str(), format.noun());
        let is = |wanted| format == CopyFormat::OfModel(wanted);
        let cause = match name {
            "shard" if !is(Format::Gold) => format!("it is for a .case, not for {noun}"),
            "ascii" if !is(Format::Gold) && !is(Format::Stl) => {
                format!("it is for a .case or an .stl, not for {noun}")
            }
            "geometry" if !is(Format::Gold) && !is(Format::VtkHdf) => {
                format!("it is for a .case or a .vtkhdf, not for {noun}")
            }
            "field" | "component" | "layer" | "minus" | "axes" | "define" if format.is_shape() => {
                format!("{noun} holds the shape and no values")
            }
            _ if FOR_PICTURES_ONLY.contains(&name) => {
                format!("it is for the pictures of `render`, not for {noun}")
            }
            _ if !self.is_borrowed || format == CopyFormat::Gltf => return Ok(()),
            "component" | "layer" => format!("{noun} takes --field NAME:COMPONENT:LAYER"),
            _ => format!("it is for a .glb, not for {noun}"),
        };
        Err(without_effect(name, &cause))
    }
}

fn flags_of<T: Args>() -> Command {
    T::augment_args(Command::new("flags"))
}

fn has_flag(command: &Command, id: &clap::Id) -> bool {
    command.get_arguments().any(|known| known.get_id() == id)
}

/// A flag that both commands have has the same id and type in both, so each reads the same matches.
impl Args for Export {
    fn augment_args(command: Command) -> Command {
        let (mut command, render) = (ModelExport::augment_args(command), flags_of::<Render>());
        for flag in render.get_arguments() {
            if !has_flag(&command, flag.get_id()) {
                let is_hidden = FOR_PICTURES_ONLY.contains(&flag.get_long().unwrap_or_default());
                let borrowed = flag.clone().display_order(None).help_heading(SCENE_HEADING);
                command = command.arg(borrowed.hide(is_hidden));
            }
        }
        for group in render.get_groups() {
            if command
                .get_groups()
                .all(|known| known.get_id() != group.get_id())
            {
                command = command.group(group.clone());
            }
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Export {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (own, mut given) = (flags_of::<ModelExport>(), Vec::new());
        for flag in flags_of::<Self>().get_arguments() {
            let source = matches.value_source(flag.get_id().as_str());
            if let (Some(name), Some(ValueSource::CommandLine)) = (flag.get_long(), source) {
                given.push(GivenFlag {
                    name: name.into(),
                    is_borrowed: !has_flag(&own, flag.get_id()),
                });
            }
        }
        Ok(Self {
            model: ModelExport::from_arg_matches(matches)?,
            scene: Render::from_arg_matches(matches)?,
            given,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
