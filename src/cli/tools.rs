//! The flags that switch on the analyst's tools in a picture.

use clap::Args;
use fringeview_analysis::{Entity, Envelope};
use fringeview_model::{CrackStatus, Error, Mesh, Model, Result};
use fringeview_scene::{CrackColour, Plane, SectionMode, Settings};
use glam::DVec3;

use super::look::span;
use super::quantity::finite;

#[derive(Args)]
#[command(next_help_heading = "Tools")]
pub(super) struct Tools {
    /// A plane: y=13 removes the viewer's side; y<13 or y>13 says what to keep; 1,1,0=5 gives any normal. Up to three
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true, value_parser = section)]
    section: Vec<Section>,

    /// [default: cut]
    #[arg(long, value_name = "MODE", value_parser = super::choice::one_of::<SectionMode>())]
    section_mode: Option<SectionMode>,

    /// Draw surfaces at these values of the field
    #[arg(long, value_name = "VALUES", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    iso: Vec<f64>,

    /// Hide the elements that have no value in this span
    #[arg(long, value_name = "MIN:MAX", allow_hyphen_values = true, value_parser = span)]
    threshold: Option<[f64; 2]>,

    /// Fringe the field's extreme over all states
    #[arg(long, value_name = "KIND", value_parser = super::choice::one_of::<Envelope>())]
    envelope: Option<Envelope>,

    /// Draw a vector field as arrows
    #[arg(long, value_name = "FIELD")]
    arrows: Option<String>,

    /// Draw a tensor field's principal directions
    #[arg(long, value_name = "FIELD")]
    directions: Option<String>,

    /// Magnify arrows and directions [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = finite)]
    glyph_size: Option<f64>,

    /// Make these parts transparent
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    see_through: Vec<i64>,

    /// Of what is transparent, from 0 to 1 [default: 0.25]
    #[arg(long, value_name = "SHARE", value_parser = finite)]
    opacity: Option<f64>,

    /// Show only the elements of one of the file's groups, and mark its nodes
    #[arg(long, value_name = "NAME")]
    group: Option<String>,

    /// Outline the undeformed shape
    #[arg(long)]
    outline: bool,

    /// Move each part out by this share of its distance from the middle
    #[arg(long, value_name = "SHARE", value_parser = finite)]
    explode: Option<f64>,

    /// Add the mirror image in a plane such as y=0; may be repeated
    #[arg(long, value_name = "PLANE", value_parser = mirror)]
    mirror: Vec<(usize, f64)>,

    /// Draw the file's periodic copies
    #[arg(long)]
    periodic: bool,

    /// Hold one node still, or three
    #[arg(long, value_name = "NODES", value_delimiter = ',')]
    follow: Vec<i64>,

    /// Label a node or an element, as in node:12 or shell:7; may be repeated
    #[arg(long, value_name = "KIND:ID")]
    pin: Vec<Entity>,

    /// The distance between two nodes, or the angle at the second of three; may be repeated
    #[arg(long, value_name = "NODE,NODE[,NODE]", value_parser = measured_nodes)]
    measure: Vec<Vec<Entity>>,

    /// Leave out the crack lines
    #[arg(long, help_heading = "Cracks")]
    no_cracks: bool,

    /// Draw only cracks this wide or wider
    #[arg(long, value_name = "WIDTH", value_parser = finite, help_heading = "Cracks")]
    crack_min_width: Option<f64>,

    /// [default: all]
    #[arg(long, value_name = "STATUSES", value_delimiter = ',', help_heading = "Cracks", value_parser = super::choice::one_of::<CrackStatus>())]
    crack_status: Vec<CrackStatus>,

    /// [default: plain]
    #[arg(long, value_name = "RULE", help_heading = "Cracks", value_parser = super::choice::one_of::<CrackColour>())]
    crack_colour: Option<CrackColour>,

    /// [default: 2]
    #[arg(long, value_name = "PIXELS", value_parser = finite, help_heading = "Cracks")]
    crack_line_width: Option<f64>,
}

#[derive(Clone)]
struct Section {
    normal: DVec3,
    offset: f64,
    /// `None` leaves it to the camera.
    keeps_above: Option<bool>,
}

impl Tools {
    /// Changes only what a flag names. The camera must be set already; `mesh` is the first one drawn.
    pub fn apply(&self, model: &Model, mesh: &Mesh, settings: &mut Settings) -> Result<()> {
        self.check(model, mesh, settings)?;
        let plane = |&Section {
                         normal,
                         offset,
                         keeps_above,
                     }: &Section| {
            keeps_above.map_or(
                Plane::facing(normal, offset, settings.camera.towards_viewer()),
                |flipped| Plane {
                    normal,
                    offset,
                    flipped,
                },
            )
        };
        replace(
            &mut settings.sections.planes,
            self.section.iter().map(plane).collect(),
        );
        settings.sections.mode = self.section_mode.unwrap_or(settings.sections.mode);
        replace(&mut settings.iso_levels, self.iso.clone());
        settings.threshold = self.threshold.or(settings.threshold);
        settings.fringe.envelope = self.envelope.or(settings.fringe.envelope);
        for (glyphs, field) in [
            (&mut settings.arrows, &self.arrows),
            (&mut settings.directions, &self.directions),
        ] {
            glyphs.field = field.clone().or(glyphs.field.take());
            glyphs.size = self.glyph_size.unwrap_or(glyphs.size);
        }
        let parts = &mut settings.parts;
        parts.see_through.extend(&self.see_through);
        parts.opacity = self
            .opacity
            .map_or(parts.opacity, |share| share.clamp(0.0, 1.0) as f32);
        parts.group = self.group.clone().or(parts.group.take());
        parts.explode = self.explode.unwrap_or(parts.explode);
        settings.deformation.outline |= self.outline;
        replace(
            &mut settings.deformation.follow,
            self.follow.iter().copied().map(node).collect(),
        );
        self.mirror
            .iter()
            .for_each(|&(axis, place)| *settings.copies.mirror_mut(axis) = Some(place));
        settings.copies.periodic |= self.periodic;
        settings.pins.extend(&self.pin);
        settings.measures.extend(self.measure.clone());

        let cracks = &mut settings.cracks;
        cracks.shown &= !self.no_cracks;
        cracks.min_width = self.crack_min_width.unwrap_or(cracks.min_width);
        cracks.colour = self.crack_colour.unwrap_or(cracks.colour);
        cracks.line_width = self
            .crack_line_width
            .map_or(cracks.line_width, |width| width as f32);
        if !self.crack_status.is_empty() {
            cracks.statuses = self.crack_status.iter().copied().collect();
        }
        Ok(())
    }

    /// A flag that would change nothing is a mistake worth hearing of.
    fn check(&self, model: &Model, mesh: &Mesh, settings: &Settings) -> Result<()> {
        self.see_through
            .iter()
            .try_for_each(|&id| model.find_part(id).map(drop))?;
        let mut named = self
            .pin
            .iter()
            .chain(self.measure.iter().flatten())
            .copied()
            .chain(self.follow.iter().copied().map(node));
        if let Some(absent) = named.find(|entity| entity.find(mesh).is_none()) {
            return Err(Error::io(model.path(), format!("there is no {absent}")));
        }
        let groups = || mesh.groups.iter().map(|group| &group.name);
        if let Some(name) = self
            .group
            .as_ref()
            .filter(|&name| !groups().any(|known| known == name))
        {
            return Err(Error::unknown("group", name, groups()));
        }
        let uses_field =
            !self.iso.is_empty() || self.threshold.is_some() || self.envelope.is_some();
        let uses_cracks = self.crack_min_width.is_some()
            || self.crack_colour.is_some()
            || !self.crack_status.is_empty();
        let lacks = [
            (
                uses_field && settings.fringe.field.is_none(),
                "--iso, --threshold and --envelope need a --field",
            ),
            (
                uses_cracks && model.summary.cracks.is_none(),
                "no crack file was found; name it with --with",
            ),
            (
                self.periodic && model.summary.periodic_copies.is_empty(),
                "the file defines no periodic copies",
            ),
        ];
        lacks
            .into_iter()
            .find(|(applies, _)| *applies)
            .map_or(Ok(()), |(_, cause)| Err(Error::request(cause)))
    }
}

fn replace<T>(list: &mut Vec<T>, given: Vec<T>) {
    if !given.is_empty() {
        *list = given;
    }
}

fn node(id: i64) -> Entity {
    Entity {
        kind: None,
        id,
        repeat: 0,
    }
}

fn axis(name: &str) -> Option<usize> {
    ["x", "y", "z"]
        .iter()
        .position(|axis| axis.eq_ignore_ascii_case(name.trim()))
}

fn section(text: &str) -> Result<Section, &'static str> {
    const FORM: &str = "expected a plane such as y=13, x<0 or 1,1,0=5";
    let (direction, place) = text.split_once(['=', '<', '>']).ok_or(FORM)?;
    let components = || {
        direction
            .split(',')
            .map(finite)
            .collect::<Result<Vec<_>, _>>()
            .ok()?
            .try_into()
            .ok()
            .map(DVec3::from_array)
    };
    let normal = axis(direction)
        .map(|axis| DVec3::AXES[axis])
        .or_else(components)
        .filter(|normal| normal.length().is_normal())
        .ok_or(FORM)?;
    Ok(Section {
        normal,
        offset: finite(place)? / normal.length(),
        keeps_above: (!text.contains('=')).then(|| text.contains('>')),
    })
}

fn mirror(text: &str) -> Result<(usize, f64), &'static str> {
    let plane = text
        .split_once('=')
        .and_then(|(name, place)| Some((axis(name)?, finite(place).ok()?)));
    plane.ok_or("expected a plane such as y=0")
}

fn measured_nodes(text: &str) -> Result<Vec<Entity>, &'static str> {
    let nodes: Option<Vec<Entity>> = text
        .split(',')
        .map(|id| id.trim().parse().ok().map(node))
        .collect();
    nodes
        .filter(|nodes| matches!(nodes.len(), 2 | 3))
        .ok_or("expected the ids of two or three nodes")
}
