//! What curves are called, and the words for the places that they are taken at.

use fringeview_analysis::forces::{CuttingPlane, PlaneMotion};
use fringeview_analysis::spatial::{Course, Region, SectionPlane};
use fringeview_analysis::{Axes, Blanking};
use fringeview_model::{Choice, Curve, short_list};
use fringeview_view::{ForceCut, Integrated, Sampling, Scope, TraceSource, Units, short};
use glam::DVec3;

use crate::clock::axis_value;
use crate::runs::Run;

pub fn curve_label(source: &TraceSource, run: &Run) -> String {
    match source {
        TraceSource::File { owner, name, .. } => Curve::label_of(owner, name),
        TraceSource::Formula { name, .. } => name.clone(),
        TraceSource::History {
            of,
            request,
            group,
            blanking,
        } => {
            let mut words = Vec::new();
            match run.query(request) {
                Ok(query) => {
                    words.push(query.describe());
                    words.extend(of.reduction(query.field().location).map(String::from));
                }
                Err(_) => words.push(request.field.clone()),
            }
            words.extend(narrowing_words(group.as_deref(), blanking));
            format!("{of} {}", words.join(", "))
        }
        TraceSource::Distance {
            ends: [from, to],
            component,
            axes,
        } => {
            let mut words = vec![format!("{from} to {to} {}", component.label())];
            words.extend(
                (component.depends_on_axes() && matches!(axes, Axes::Nodes(_)))
                    .then(|| axes.label()),
            );
            words.join(", ")
        }
        TraceSource::Sampled { request, scope, at } => {
            let description = run
                .query(request)
                .map_or(request.field.clone(), |query| query.describe());
            let owner = owner_words(at, scope, run, &Units::as_stored(None));
            format!("{owner} {}", heading(at, &request.field, description))
        }
        TraceSource::SectionForce { cut, component } => {
            format!("{} {}", cut_words(cut), component.label())
        }
    }
}

/// Says what a history leaves out.
pub(super) fn narrowing_words(group: Option<&str>, blanking: &Blanking) -> Vec<String> {
    let group = group.map(|group| format!("in group {group}"));
    let blanked = (!blanking.is_none()).then(|| "without blanked elements".into());
    group.into_iter().chain(blanked).collect()
}

/// Says where a section is and what it cuts, as in `section x=100, part 3`.
pub(super) fn cut_words(cut: &ForceCut) -> String {
    let CuttingPlane { normal, offset, .. } = cut.plane;
    let mut words = vec![format!(
        "section {}",
        plane_words(SectionPlane { normal, offset })
    )];
    match cut.plane.motion {
        PlaneMotion::Fixed => {}
        PlaneMotion::Nodes(nodes) => words.push(format!(
            "on nodes {}",
            nodes.map(|node| node.id.to_string()).join(", ")
        )),
        PlaneMotion::Material => words.push("with the material".into()),
    }
    words.extend(scope_words(&cut.scope));
    words.join(", ")
}

pub fn place_words(place: DVec3) -> String {
    format!(
        "({})",
        place.to_array().map(|along| short(along, 5)).join(", ")
    )
}

/// Writes a plane as `--section` takes it.
pub fn plane_words(plane: SectionPlane) -> String {
    let normal = match DVec3::AXES.iter().position(|&axis| axis == plane.normal) {
        Some(axis) => ["x", "y", "z"][axis].into(),
        None => plane
            .normal
            .to_array()
            .map(|along| short(along, 3))
            .join(","),
    };
    format!("{normal}={}", short(plane.offset, 5))
}

fn scope_words(scope: &Scope) -> Vec<String> {
    let ids: Vec<String> = scope.parts.iter().flatten().map(i64::to_string).collect();
    let parts = scope.parts.as_ref().map(|_| match ids.len() {
        1 => format!("part {}", ids[0]),
        2..=4 => format!("parts {}", short_list(&ids)),
        count => format!("{count} parts"),
    });
    parts
        .into_iter()
        .chain(narrowing_words(scope.group.as_deref(), &scope.blanking))
        .collect()
}

fn course_words(course: &Course) -> String {
    match course {
        Course::Line {
            ends: [from, to], ..
        } => format!("{} to {}", place_words(*from), place_words(*to)),
        Course::Nodes(nodes) if nodes.is_empty() => "an empty path".into(),
        Course::Nodes(nodes) => format!(
            "nodes {}",
            short_list(&Vec::from_iter(
                nodes.iter().map(|node| node.id.to_string())
            ))
        ),
        Course::Edge(id) => format!("edge of part {id}"),
        Course::Cut(plane) => format!("cut {}", plane_words(*plane)),
        Course::Grid(line) => format!("grid line {line}"),
    }
}

/// Says where a curve is taken, as in `section x=100, part 3`.
pub(super) fn owner_words(at: &Sampling, scope: &Scope, run: &Run, units: &Units) -> String {
    let mut words = match at {
        Sampling::Point(point) => vec![format!("point {}", place_words(*point))],
        Sampling::Profile { course, .. } => vec![course_words(course)],
        Sampling::Integral {
            region: Region::Cells,
            ..
        } if scope.parts.is_some() => Vec::new(),
        Sampling::Integral {
            region: Region::Cells,
            ..
        } => vec!["whole model".into()],
        Sampling::Integral {
            region: Region::Boundary,
            ..
        } => vec!["boundary".into()],
        Sampling::Integral {
            region: Region::Section(plane),
            ..
        } => vec![format!("section {}", plane_words(*plane))],
        Sampling::Integral {
            region: Region::Grid(surface),
            ..
        } => vec![format!("grid surface {surface}")],
    };
    words.extend(scope_words(scope));
    if let Sampling::Profile {
        state: Some(state), ..
    } = at
    {
        words.push(axis_value(&run.model, *state, units));
    }
    words.join(", ")
}

/// Says which number it is, from the `description` of its field's.
pub(super) fn heading(at: &Sampling, field: &str, description: String) -> String {
    match *at {
        Sampling::Point(_) | Sampling::Profile { .. } => description,
        Sampling::Integral {
            quantity: Integrated::Measure,
            ..
        } => "measure".into(),
        Sampling::Integral {
            quantity: Integrated::Flux,
            ..
        } => format!("flux of {field}"),
        Sampling::Integral {
            quantity, about, ..
        } if Integrated::MOMENT.contains(&quantity) => {
            format!(
                "{description}, {} about {}",
                quantity.label(),
                place_words(about)
            )
        }
        Sampling::Integral { quantity, .. } => format!("{description}, {}", quantity.label()),
    }
}
