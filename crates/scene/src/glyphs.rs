//! Vector arrows and principal directions, on what is drawn: the skin, section faces and iso-surfaces.

use fringeview_analysis::{Component, Pick, Primitive, principal_directions, scalar};
use fringeview_model::{ElementKind, Location, Result};
use glam::{DVec3, Vec3};

use super::frame::{Item, Role};
use super::recipe::GlyphField;
use super::stage::{Mark, Paint, Site, Stage, sketch};
use super::tools::SectionMode;

/// More would hide the model and each other.
const MOST_GLYPHS: usize = 1000;
/// The longest glyph, as a share of the model's size.
const LENGTH: f64 = 0.05;
const TENSION: [u8; 3] = [225, 30, 40];
const COMPRESSION: [u8; 3] = [20, 40, 200];

/// The items, and a caption with the value of the longest glyph.
pub(super) type Drawn = (Vec<Item>, (String, f64));

struct Sample<const COMPONENTS: usize> {
    site: Site,
    element: usize,
    value: [f64; COMPONENTS],
}

pub(super) fn arrows(stage: &Stage, glyphs: GlyphField, items: &[Item]) -> Result<Drawn> {
    let samples = samples::<3>(stage, glyphs, items)?;
    let longest = samples
        .iter()
        .map(|sample| DVec3::from(sample.value).length())
        .fold(0.0, f64::max);
    let mut marks = Vec::new();
    for Sample {
        site,
        element,
        value,
    } in samples
    {
        let shaft = stage.turn
            * (DVec3::from(value) / longest * LENGTH * glyphs.size * stage.size).as_vec3();
        let Some((side, up)) = shaft
            .try_normalize()
            .map(|along| along.any_orthonormal_pair())
        else {
            continue;
        };
        let barbs =
            [side, -side, up, -up].map(|outward| 0.74 * shaft + 0.1 * shaft.length() * outward);
        for from in barbs.into_iter().chain([Vec3::ZERO]) {
            marks.push(Mark::line(
                shifted(site, from),
                shifted(site, shaft),
                stage.mesh,
                element,
                [0; 3],
            ));
        }
    }
    Ok((
        lines(&marks, Paint::Ink),
        (caption(stage, glyphs, "arrows"), longest),
    ))
}

pub(super) fn directions(stage: &Stage, glyphs: GlyphField, items: &[Item]) -> Result<Drawn> {
    let samples = samples::<6>(stage, glyphs, items)?;
    let axes = || {
        samples
            .iter()
            .flat_map(|sample| principal_directions(sample.value).map(|axis| (sample, axis)))
    };
    let longest = axes()
        .map(|(_, (value, _))| value.abs())
        .fold(0.0, f64::max);
    let mark = |(sample, (value, direction)): (&Sample<6>, (f64, DVec3))| {
        let arm = stage.turn
            * (direction * value / longest * 0.4 * LENGTH * glyphs.size * stage.size).as_vec3();
        let colour = if value > 0.0 { TENSION } else { COMPRESSION };
        Mark::line(
            shifted(sample.site, -arm),
            shifted(sample.site, arm),
            stage.mesh,
            sample.element,
            colour,
        )
    };
    let marks: Vec<Mark> = axes()
        .filter(|(_, (value, _))| value.abs() > 0.02 * longest)
        .map(mark)
        .collect();
    Ok((
        lines(&marks, Paint::Colour),
        (
            caption(stage, glyphs, "principal directions (red positive)"),
            longest,
        ),
    ))
}

/// Dots on the nodes of a group.
pub(super) fn dots(stage: &Stage, nodes: &[u32]) -> Vec<Item> {
    let sites = nodes
        .iter()
        .filter(|&&node| (node as usize) < stage.mesh.nodes.len())
        .map(|&node| stage.node(node));
    let dot = |site| Mark {
        sites: [site; 4],
        tag: fringeview_analysis::Tag::new(0, 0),
        element: 0,
        colour: [255, 64, 220],
    };
    sketch(
        &sites.map(dot).collect::<Vec<_>>(),
        (Role::Glyph, ElementKind::Point, Primitive::Point),
        Paint::Colour,
    )
}

fn shifted(site: Site, by: Vec3) -> Site {
    Site {
        position: site.position + by,
        ..site
    }
}

fn lines(marks: &[Mark], paint: Paint) -> Vec<Item> {
    sketch(
        marks,
        (Role::Glyph, ElementKind::Beam, Primitive::Line),
        paint,
    )
}

fn caption(stage: &Stage, glyphs: GlyphField, noun: &str) -> String {
    let field = &stage.recipe.run.model.fields()[glyphs.field];
    let layer = if field.layers > 1 {
        format!(", {}", glyphs.layer.label())
    } else {
        String::new()
    };
    format!("{noun}: {}{layer}", field.name)
}

/// A nodal field is sampled at the skin's nodes; anything else once for each element, in the middle of its face.
fn samples<const COMPONENTS: usize>(
    stage: &Stage,
    glyphs: GlyphField,
    items: &[Item],
) -> Result<Vec<Sample<COMPONENTS>>> {
    let (model, mesh) = (&stage.recipe.run.model, stage.mesh);
    let (field, data) = (
        &model.fields()[glyphs.field],
        model.data(glyphs.field, stage.state, mesh)?,
    );
    let column = |component| {
        scalar(
            field,
            &data,
            Pick {
                phase: glyphs.phase,
                ..Pick::meaningful(Component::Stored(component), glyphs.layer)
            },
        )
    };
    let columns: [Vec<f32>; COMPONENTS] = std::array::from_fn(column);

    let (mut places, mut seen_nodes) = (Vec::new(), vec![false; mesh.nodes.len()]);
    for item in items
        .iter()
        .filter(|item| matches!(item.role, Role::Skin | Role::Section | Role::Iso))
    {
        for primitive in (0..item.patch.corners.len()).filter(|&primitive| item.shows(primitive)) {
            let (corners, element) = (
                item.patch.corners[primitive],
                item.patch.elements[primitive],
            );
            if field.location == Location::Node && item.role == Role::Skin {
                let nodes = corners
                    .map(|vertex| item.patch.nodes[vertex as usize])
                    .into_iter();
                let fresh =
                    nodes.filter(|&node| !std::mem::replace(&mut seen_nodes[node as usize], true));
                places.extend(
                    fresh.map(|node| (stage.node(node), element as usize, Some(node as usize))),
                );
            } else if primitive == 0
                || item.patch.elements[primitive - 1] != element
                || item.role == Role::Skin && item.patch.kind.has_volume()
            {
                let used = 1 + corners.windows(2).filter(|pair| pair[0] != pair[1]).count();
                places.push((
                    Site::mean(corners[..used].iter().map(|&vertex| item.site(vertex))),
                    element as usize,
                    None,
                ));
            }
        }
    }
    if stage
        .recipe
        .sections
        .as_ref()
        .is_some_and(|(sections, _)| sections.mode == SectionMode::Cut)
    {
        places.retain(|&(site, ..)| stage.keeps(site));
    }
    // The golden ratio thins evenly, where every nth would leave stripes on a regular mesh.
    let kept_share = MOST_GLYPHS as f64 / places.len() as f64;
    let kept = places
        .into_iter()
        .enumerate()
        .filter(|(number, _)| (*number as f64 * 0.618_033_988_749_895).fract() < kept_share);
    let sample = |(_, (site, element, node)): (usize, (Site, usize, Option<usize>))| {
        let entries: Vec<usize> = match (node, field.location) {
            (Some(node), _) => vec![node],
            (None, Location::Node) => mesh
                .element(element)
                .cell()
                .corners()
                .iter()
                .map(|&node| node as usize)
                .collect(),
            (None, Location::ElementNode) => mesh.element(element).element_nodes().collect(),
            (None, _) => vec![element],
        };
        let mean = |column: &Vec<f32>| {
            entries
                .iter()
                .map(|&entry| f64::from(column[entry]))
                .sum::<f64>()
                / entries.len() as f64
        };
        Sample {
            site,
            element,
            value: columns.each_ref().map(mean),
        }
    };
    Ok(kept
        .map(sample)
        .filter(|sample| sample.value.iter().all(|number| number.is_finite()))
        .collect())
}
