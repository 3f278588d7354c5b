//! The flags of a picture that take more than setting one declared option: they have a syntax of
//! their own, or depend on the model or the camera.

use clap::Args;
use fringeview_model::{CrackStatus, ElementKind, Entity, EntityIndex, Error, Model, Result};
use fringeview_reading::planes::{Section, axis, section};
use fringeview_scene::Recipe;
use fringeview_view::options::Heading;
use fringeview_view::{
    ColourScale, Conversion, Cracks, DeformBy, RangeMode, Settings, StandardView,
};

use super::choice::one_of;
use super::finite;
use super::inside::InsideFlags;
use super::numbers::span;
use super::{CRACKS_ARE_OFF, NOTHING_MOVES, TypedId, without_effect};

#[derive(Args)]
pub(in crate::cli) struct ViewFlags {
    #[command(flatten)]
    look: Look,
    #[command(flatten)]
    tools: Tools,

    #[command(flatten)]
    inside: InsideFlags,
}

#[derive(Args)]
#[command(next_help_heading = Heading::Look.name())]
struct Look {
    /// The colour range: MIN:MAX in the legend's unit, state or all [default: state for one picture, all for several]
    #[arg(long, allow_hyphen_values = true, value_parser = range_mode)]
    range: Option<RangeMode>,

    /// Exactly so many colour bands, or 0 for a smooth scale [default: about 10, in round steps]
    #[arg(long, value_name = "N", value_parser = band_count)]
    bands: Option<usize>,
    /// The ends of the bands, rising and in the legend's unit
    #[arg(
        long,
        value_name = "VALUES",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    #[arg(value_parser = finite, conflicts_with_all = ["range", "bands"])]
    #[arg(help_heading = Heading::Legend.name())]
    limits: Vec<f64>,
    /// Write a note into the picture; may be repeated
    #[arg(long, value_name = "TEXT", help_heading = Heading::Legend.name())]
    note: Vec<String>,

    /// The side that the model is seen from; z is up and the front faces -y [default: iso]
    #[arg(long, value_parser = one_of::<StandardView>())]
    view: Option<StandardView>,

    /// The nodal vector that deforms the picture, or none [default: the file's motion or
    /// displacement]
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

    /// Leave these out of the picture
    #[arg(long, value_name = "LABELS", value_delimiter = ',')]
    without: Vec<Label>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Label {
    Title,
    Legend,
    Extremes,
    Triad,
}

#[derive(Args)]
#[command(next_help_heading = Heading::Tools.name())]
struct Tools {
    /// A plane: y=13 removes the viewer's side; y<13 or y>13 says what to keep; 1,1,0=5 gives any
    /// normal. Up to three
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true, value_parser = section)]
    section: Vec<Section>,

    /// Draw a vector field as arrows
    #[arg(long, value_name = "FIELD")]
    arrows: Option<String>,

    /// Draw a tensor field's principal directions
    #[arg(long, value_name = "FIELD")]
    directions: Option<String>,

    /// Show only the elements of one of the file's groups, and mark its nodes
    #[arg(long, value_name = "NAME")]
    group: Option<String>,

    /// Add the mirror image in a plane such as y=0; may be repeated
    #[arg(long, value_name = "PLANE", value_parser = mirror)]
    mirror: Vec<Mirror>,

    /// Hold one node still, or three
    #[arg(long, value_name = "NODES", value_delimiter = ',')]
    follow: Vec<TypedId>,

    /// Label the nodes or elements with an id, as in node:12 or shell:7; may be repeated
    #[arg(long, value_name = "KIND:ID", value_parser = pin)]
    pin: Vec<Pin>,

    /// The distance between two nodes, or the angle at the second of three; may be repeated
    #[arg(long, value_name = "NODE,NODE[,NODE]", value_parser = measured_nodes)]
    measure: Vec<Vec<Entity>>,

    /// Draw only the cracks of these statuses [default: all]
    #[arg(long, value_name = "STATUSES", value_delimiter = ',')]
    #[arg(value_parser = one_of::<CrackStatus>(), help_heading = Heading::Cracks.name())]
    crack_status: Vec<CrackStatus>,
}

#[derive(Clone)]
struct Pin {
    kind: Option<ElementKind>,
    id: TypedId,
}

#[derive(Clone)]
struct Mirror {
    axis: usize,
    place: f64,
}

impl ViewFlags {
    pub fn names_a_group(&self) -> bool {
        self.tools.group.is_some()
    }

    /// Changes only what a flag names.
    pub fn apply(&self, model: &Model, states: &[usize], settings: &mut Settings) -> Result<()> {
        // The camera comes first, since a section removes the viewer's side.
        self.look.apply(model, settings)?;
        self.tools.apply(settings);
        self.inside.apply(model, settings)?;
        self.tools.add_pins(model, states, &mut settings.pins)
    }

    /// Brings the values that were typed in the legend's unit to the file's.
    pub fn convert(&self, unit: &Conversion, settings: &mut Settings) {
        if let Some(RangeMode::Fixed(span)) = self.look.range {
            settings.fringe.range = RangeMode::Fixed(span.map(|end| end / unit.factor));
        }
        if !self.look.limits.is_empty() {
            settings.colours.limits = self
                .look
                .limits
                .iter()
                .map(|limit| limit / unit.factor)
                .collect();
        }
    }

    /// Fails where a flag would change nothing in the states that are drawn.
    pub fn check(&self, recipe: &Recipe, states: &[usize], settings: &Settings) -> Result<()> {
        let colour_flags = [
            ("range", self.look.range.is_some()),
            ("bands", self.look.bands.is_some()),
            ("limits", !self.look.limits.is_empty()),
        ];
        for (flag, is_given) in colour_flags {
            if is_given && recipe.query.is_none() {
                return Err(without_effect(flag, "there is no --field"));
            }
        }
        if !self.tools.follow.is_empty() && !recipe.deforms() {
            return Err(without_effect("follow", NOTHING_MOVES));
        }
        self.inside.check(settings)?;
        self.tools.check(&recipe.run.model, states, settings)
    }
}

impl Look {
    fn apply(&self, model: &Model, settings: &mut Settings) -> Result<()> {
        if let Some(range) = self.range {
            settings.fringe.range = range;
        }
        if !self.limits.is_empty() {
            ColourScale::check_limits(&self.limits)
                .map_err(|cause| Error::request(format!("--limits: {cause}")))?;
        }
        if !self.limits.is_empty()
            || self.range.is_some()
            || self.bands.is_some_and(|bands| bands > 0)
        {
            settings.colours.limits.clone_from(&self.limits);
        }
        for text in &self.note {
            settings.labels.add_note(text.clone());
        }
        match self.bands {
            Some(0) => settings.colours.smooth = true,
            Some(bands) => {
                settings.colours.bands = bands;
                settings.colours.smooth = false;
                settings.colours.round_steps = false;
            }
            None => {}
        }
        if let Some(view) = self.view {
            settings.camera.turn_to(view);
        }
        match self.deform_by.as_deref() {
            Some("none") => settings.deformation.by = DeformBy::None,
            Some(name) => settings.deformation.by = DeformBy::Field(name.into()),
            None => {}
        }
        if !self.part.is_empty() {
            fringeview_analysis::Selection::of_parts(model, &self.part)?;
            settings
                .parts
                .show_only(self.part.iter().copied().collect());
        }
        for label in &self.without {
            match label {
                Label::Title => settings.labels.title = false,
                Label::Legend => settings.labels.legend = false,
                Label::Extremes => settings.labels.extremes = false,
                Label::Triad => settings.labels.triad = false,
            }
        }
        Ok(())
    }
}

impl Tools {
    fn apply(&self, settings: &mut Settings) {
        if !self.section.is_empty() {
            let towards_viewer = settings.camera.towards_viewer();
            let planes = self
                .section
                .iter()
                .map(|section| section.plane(towards_viewer));
            settings.sections.planes = planes.collect();
        }
        if self.arrows.is_some() {
            settings.arrows.field.clone_from(&self.arrows);
        }
        if self.directions.is_some() {
            settings.directions.field.clone_from(&self.directions);
        }
        if self.group.is_some() {
            settings.parts.group.clone_from(&self.group);
        }
        if !self.follow.is_empty() {
            settings.deformation.follow = self.followed().collect();
        }
        for mirror in &self.mirror {
            settings.copies.mirrors[mirror.axis] = Some(mirror.place);
        }

        settings.measures.extend(self.measure.clone());
        if !self.crack_status.is_empty() {
            settings.cracks.statuses = self.crack_status.iter().copied().collect();
        }
    }

    fn add_pins(&self, model: &Model, states: &[usize], pins: &mut Vec<Entity>) -> Result<()> {
        if self.pin.is_empty() {
            return Ok(());
        }
        for &state in states {
            let ids = EntityIndex::of(&*model.mesh(state)?);
            for entity in self.pin.iter().flat_map(|pin| pin.among(&ids)) {
                if !pins.contains(&entity) {
                    pins.push(entity);
                }
            }
        }
        Ok(())
    }

    fn followed(&self) -> impl Iterator<Item = Entity> {
        self.follow.iter().copied().map(TypedId::node)
    }

    fn check(&self, model: &Model, states: &[usize], settings: &Settings) -> Result<()> {
        let mut unseen_nodes = self.measure.concat();
        unseen_nodes.extend(self.followed());
        let mut unseen_pins = self.pin.clone();
        // A particle may appear late.
        for &state in states {
            if !unseen_nodes.is_empty() || !unseen_pins.is_empty() {
                let ids = EntityIndex::of(&*model.mesh(state)?);
                unseen_nodes.retain(|&node| ids.find(node).is_none());
                unseen_pins.retain(|pin| pin.among(&ids).is_empty());
            }
        }
        let pinned = unseen_pins.iter().map(|pin| pin.id.entity(pin.kind));
        if let Some(entity) = unseen_nodes.into_iter().chain(pinned).next() {
            let place = match states {
                [state] => format!("state {state}"),
                _ => "these states".into(),
            };
            return Err(Error::request_of(
                model.path(),
                format!("there is no {entity} in {place}"),
            ));
        }
        if self.group.is_some() {
            settings
                .parts
                .selection(model)
                .check(&*model.mesh(states[0])?)?;
        }
        for (index, mirror) in self.mirror.iter().enumerate() {
            if self.mirror[..index]
                .iter()
                .any(|earlier| earlier.axis == mirror.axis)
            {
                return Err(Error::request("--mirror takes one plane along each axis"));
            }
        }
        let need = Cracks::A_CRACK_FILE;
        match self.crack_status[..] {
            [] => Ok(()),
            _ if !(need.is_met)(settings, model) => {
                Err(without_effect("crack-status", need.refusal))
            }
            _ if !settings.cracks.shown => Err(without_effect("crack-status", CRACKS_ARE_OFF)),
            _ => Ok(()),
        }
    }
}

impl Pin {
    fn among(&self, ids: &EntityIndex) -> Vec<Entity> {
        let mut found = self.id.among(ids);
        found.retain(|entity| entity.kind == self.kind);
        found
    }
}

fn range_mode(text: &str) -> Result<RangeMode, &'static str> {
    match text {
        "state" => Ok(RangeMode::ThisState),
        "all" => Ok(RangeMode::AllStates),
        _ => span(text).map(RangeMode::Fixed),
    }
}

fn band_count(text: &str) -> Result<usize, String> {
    match text.parse() {
        Ok(count @ (0 | 2..=ColourScale::MOST_BANDS)) => Ok(count),
        _ => Err(format!("expected 0, or 2 to {}", ColourScale::MOST_BANDS)),
    }
}

fn mirror(text: &str) -> Result<Mirror, &'static str> {
    const FORM: &str = "expected a plane such as y=0";
    let (name, place) = text.split_once('=').ok_or(FORM)?;
    Ok(Mirror {
        axis: axis(name).ok_or(FORM)?,
        place: finite(place).map_err(|_| FORM)?,
    })
}

fn pin(text: &str) -> Result<Pin, String> {
    let entity: Entity = text.parse()?;
    Ok(Pin {
        kind: entity.kind,
        id: TypedId::of(entity, text),
    })
}

fn measured_nodes(text: &str) -> Result<Vec<Entity>, &'static str> {
    let ids: Result<Vec<TypedId>, _> = text.split(',').map(str::parse).collect();
    match ids {
        Ok(ids) if matches!(ids.len(), 2 | 3) => Ok(ids.into_iter().map(TypedId::node).collect()),
        _ => Err("expected the ids of two or three nodes"),
    }
}
