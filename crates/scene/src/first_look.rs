//! How a model looks when it is opened. The rules go by the mesh, and sample it to stay quick.

use std::collections::BTreeSet;
use std::sync::Arc;

use fringeview_analysis::{Evaluator, FieldQuery, FieldRequest, Primitive, Selection};
use fringeview_model::{
    Axis, ElementKind, Field, Location, Mesh, Model, Progress, ValueType, plain_name,
};
use fringeview_view::{
    DeformBy, Frame, Item, NO_BOX, Parts, Plane, Settings, Shading, Style, box_around, diagonal,
    joined_boxes,
};
use glam::DVec3;

use crate::motion::Motion;

const MOST_ELEMENTS_WITH_MESH_LINES: usize = 200_000;
const MOST_SMOOTH_ELEMENTS: usize = 50_000;
const SAMPLES: usize = 20_000;
/// Places that differ by less than this share of the model's size are the same.
pub(crate) const SAME_PLACE: f64 = 1e-4;
/// A flat model that leaves its plane by this share of its furthest move is seen at an angle.
const OUT_OF_PLANE: f32 = 0.05;
/// The fine region holds the nodes between these shares, in their order along each axis.
const FINE_SHARES: [f64; 2] = [0.2, 0.8];
/// The camera goes to the fine region if that is less than this share of the model.
const FINE_SIZE: f64 = 0.12;
const FEWEST_NODES_TO_ZOOM: usize = 1000;
const ENCLOSURE_OPACITY: f64 = 0.1;
const MOST_FIELDS_TRIED: usize = 6;
/// A skin is dull if its values span less than this share of all values.
const DULL_SHARE: f64 = 0.02;
/// So many of its highest and lowest values do not count for that, as those of a small inlet.
const ODD_SHARE: f64 = 0.05;
/// Among walls of shells, a lid or an outlet may be as large as this.
const ODD_SHARE_OF_WALLS: f64 = 0.15;

type Corners = [DVec3; 2];

/// Returns the first state, coloured by part.
pub fn first_look(model: &Model, mesh: &Mesh) -> Settings {
    let mut settings = Settings {
        state: model.state_count().min(1),
        ..Settings::default()
    };
    if mesh.element_count() > MOST_ELEMENTS_WITH_MESH_LINES {
        settings.style = Style::Shaded;
    }
    if mesh.element_count() <= MOST_SMOOTH_ELEMENTS {
        settings.drawing.shading = Shading::Smooth;
    }
    settings.parts = parts_as_written(model);

    let nodes = sampled_nodes(mesh);
    let whole = box_around(nodes.iter().copied());
    if nodes.is_empty() {
        return settings;
    }
    let motion = Motion::new(model, &DeformBy::Auto, 0.0).unwrap_or(Motion::Still);
    let flat = flat_axis(&nodes, whole).filter(|&axis| !leaves_plane(model, motion, axis));
    if let Some(axis) = flat {
        settings
            .camera
            .look_along([DVec3::X, DVec3::NEG_Y, DVec3::Z][axis]);
    }
    // A structure is shown whole. It is the domain around a flow that hides what matters.
    if motion != Motion::Still {
        return settings;
    }
    settings.camera.region = fine_region(&nodes, whole, flat);
    if flat.is_none()
        && let Some((body, extent)) = enclosed_body(model, mesh, whole)
    {
        let others = model
            .parts()
            .iter()
            .enumerate()
            .filter(|(index, _)| !body.contains(index));
        settings.parts.see_through = others.map(|(_, part)| part.id).collect();
        settings.parts.opacity = ENCLOSURE_OPACITY;
        settings.camera.region =
            (diagonal(extent) < 0.5 * diagonal(whole)).then(|| grown(extent, 1.2));
    } else if let Some(region) = settings
        .camera
        .region
        .filter(|_| flat.is_none() && mesh.count_of(ElementKind::Solid) > 0)
    {
        // The body is a hole in the volume.
        if mesh.count_of(ElementKind::Shell) > 0 {
            show_the_walls(model, mesh, region, whole, &mut settings);
        } else {
            settings.sections.planes.push(across(region, &settings));
        }
    }
    settings
}

/// Returns a first look without its way into the model, for whoever brings their own.
pub fn from_outside(model: &Model, first: &Settings) -> Settings {
    let mut settings = first.clone();
    settings.parts = parts_as_written(model);
    settings.sections.planes.clear();
    settings.camera.request_fit();
    settings
}

fn parts_as_written(model: &Model) -> Parts {
    let hidden = model.summary.hidden_parts.iter();
    Parts {
        hidden: hidden
            .map(|&part| model.parts()[part as usize].id)
            .collect(),
        ..Parts::default()
    }
}

/// Returns the indices of the clouds of particles, if there is a volume to hide them.
pub fn enclosed_clouds(model: &Model, mesh: &Mesh) -> BTreeSet<usize> {
    if mesh.count_of(ElementKind::Solid) == 0 {
        return BTreeSet::new();
    }
    model
        .summary
        .clouds
        .iter()
        .map(|&part| part as usize)
        .collect()
}

/// Shows a volume's boundary in its place, with all that lies in front of `body` cut away.
fn show_the_walls(
    model: &Model,
    mesh: &Mesh,
    body: Corners,
    whole: Corners,
    settings: &mut Settings,
) {
    let mut walls = BTreeSet::new();
    for (block, elements) in mesh
        .blocks()
        .filter(|(block, _)| block.kind == ElementKind::Shell)
    {
        walls.extend((0..elements.len()).map(|shell| block.parts.get(shell)));
    }
    for (index, part) in model.parts().iter().enumerate() {
        settings.parts.set_shown(part.id, walls.contains(&index));
    }
    // A body that stands on a wall is seen from the open side.
    let size = body[0].distance(body[1]);
    let [below, above] =
        [body[0] - whole[0], whole[1] - body[1]].map(|gap| gap.cmplt(DVec3::splat(0.25 * size)));
    let usual = settings.camera.towards_viewer();
    let open = DVec3::select(
        below,
        usual.abs(),
        DVec3::select(above, -usual.abs(), usual),
    );
    settings.camera.look_along(open);
    let in_front = open.dot(body[0].midpoint(body[1])) + size;
    settings
        .sections
        .planes
        .push(Plane::facing(open, in_front, open));
}

/// Returns the state that says most of a run: its last, or its first mode.
pub fn telling_state(model: &Model) -> usize {
    let last = model.state_count();
    let modes = (1..=last)
        .rev()
        .take_while(|&state| model.axis_at(state) == Axis::Mode);
    modes.last().unwrap_or(last)
}

/// Returns the name of the field that an analyst most likely looks at first. It may read files.
pub fn likely_fringe(model: &Arc<Model>, mesh: &Mesh) -> Option<String> {
    let is_modal = model.is_vibration(telling_state(model));
    let rank = |field: &&Field| {
        let name = plain_name(&field.name);
        let has = |word| name.contains(word);
        let rank = match field.value_type {
            ValueType::Vector if is_modal && has("displ") => 0,
            ValueType::SymmetricTensor if has("stress") => 1,
            ValueType::Scalar if has("mises") => 2,
            ValueType::Scalar if has("temp") && model.summary.geometry_moves => 2,
            ValueType::Vector if has("displ") => 3,
            ValueType::Vector if has("velocity") || name == "u" => 4,
            ValueType::Scalar if has("pressure") || name == "p" => 5,
            ValueType::Scalar if has("temp") || name == "t" => 6,
            _ => 7,
        };
        (
            field.location == Location::Part,
            rank,
            if rank < 7 { name.len() } else { 0 },
        )
    };
    let mut fields: Vec<&Field> = model.fields()[model.own_fields()].iter().collect();
    fields.sort_by_key(rank);
    // A rigid or a thermal run writes stresses that are all zero.
    let has_values = |field: &&&Field| {
        let request = FieldRequest {
            field: field.name.clone(),
            ..FieldRequest::default()
        };
        let selected = Selection::all().in_state(model, telling_state(model)).ok();
        let found = FieldQuery::new(model, &request, None)
            .ok()
            .zip(selected)
            .and_then(|(query, selected)| {
                Evaluator::<f32>::default()
                    .evaluate(&query, &selected, &Progress::default())
                    .ok()?
                    .extremes()
            });
        found.is_some_and(|found| found.min.value != 0.0 || found.max.value != 0.0)
    };
    let most_tried = if mesh.element_count() <= MOST_SMOOTH_ELEMENTS {
        MOST_FIELDS_TRIED
    } else {
        0
    };
    let likely = fields
        .iter()
        .take(most_tried)
        .find(has_values)
        .or(fields.first());
    likely
        .filter(|_| model.state_count() > 0)
        .map(|field| field.name.clone())
}

/// Returns a plane that cuts a volume open, if its skin shows next to nothing of the fringe. The
/// walls around a flow, for one, all stand still.
pub fn opening_plane(frame: &Frame, settings: &Settings) -> Option<Plane> {
    let [low, high] = frame.span?;
    let has_volume = frame.items.iter().any(|item| item.patch.kind.has_volume());
    if frame.furthest_move() > 0.0
        || !has_volume
        || frame.cut.is_some()
        || !settings.parts.see_through.is_empty()
    {
        return None;
    }
    // Shells cover the faces of the volume that they lie on.
    let is_faces =
        |item: &&Item| item.patch.primitive == Primitive::Face && item.values.numbers().is_some();
    let has_walls = frame
        .items
        .iter()
        .filter(is_faces)
        .any(|item| item.patch.kind == ElementKind::Shell);
    let outermost = frame
        .items
        .iter()
        .filter(is_faces)
        .filter(|item| item.patch.kind.has_volume() != has_walls);
    let mut values: Vec<f32> = outermost
        .flat_map(Item::shown_values)
        .filter(|value| value.is_finite())
        .collect();
    values.sort_unstable_by(f32::total_cmp);
    let odd_share = if has_walls {
        ODD_SHARE_OF_WALLS
    } else {
        ODD_SHARE
    };
    let spare = (odd_share * values.len() as f64) as usize;
    let seen = values.get(values.len().checked_sub(spare + 1)?)? - values[spare];
    (f64::from(seen) < DULL_SHARE * (high - low)).then(|| across(frame.bounds, settings))
}

/// Returns the plane that halves a box where it is thinnest.
fn across([low, high]: Corners, settings: &Settings) -> Plane {
    let normal = DVec3::AXES[(high - low).min_position()];
    Plane::facing(
        normal,
        normal.dot(low.midpoint(high)),
        settings.camera.towards_viewer(),
    )
}

/// Elements are sampled, since a node that none uses is not drawn.
fn sampled_nodes(mesh: &Mesh) -> Vec<DVec3> {
    let mut nodes = Vec::new();
    for element in (0..mesh.element_count()).step_by((mesh.element_count() / SAMPLES) | 1) {
        nodes.extend_from_slice(mesh.element(element).cell().corners());
    }
    // The nodes lie far apart in memory. In a loop of their own, many are fetched at once.
    places(mesh, &nodes).collect()
}

fn places(mesh: &Mesh, nodes: &[u32]) -> impl Iterator<Item = DVec3> {
    let places = nodes
        .iter()
        .map(|&node| DVec3::from(mesh.nodes[node as usize]));
    places.filter(|place| place.is_finite())
}

/// Returns the axis along which a mesh is flat, or one cell thick.
pub fn thin_axis(mesh: &Mesh) -> Option<usize> {
    let nodes = sampled_nodes(mesh);
    flat_axis(&nodes, box_around(nodes.iter().copied()))
}

/// Returns the one axis along which the model has no extent, or a single cell.
fn flat_axis(nodes: &[DVec3], [low, high]: Corners) -> Option<usize> {
    let slack = SAME_PLACE * diagonal([low, high]);
    let has_no_extent = |&axis: &usize| high[axis] - low[axis] <= slack;
    let has_one_cell = |&axis: &usize| {
        nodes
            .iter()
            .all(|node| (node[axis] - low[axis]).min(high[axis] - node[axis]) <= slack)
    };
    let only = |axes: Vec<usize>| axes.first().copied().filter(|_| axes.len() == 1);
    only((0..3).filter(has_no_extent).collect())
        .or_else(|| only((0..3).filter(has_one_cell).collect()))
}

fn leaves_plane(model: &Model, motion: Motion, axis: usize) -> bool {
    let state = telling_state(model);
    let furthest = || {
        let mesh = model.mesh(state).ok()?;
        let moves = motion.displacements(model, state, &mesh).ok()??.into_list();
        Some(
            moves
                .into_iter()
                .filter(|offset| offset.is_finite())
                .fold(glam::Vec3::ZERO, |most, offset| most.max(offset.abs())),
        )
    };
    // Other modes than the first may bend it.
    motion != Motion::Still
        && (model.is_vibration(state)
            || furthest().is_some_and(|most| most[axis] > OUT_OF_PLANE * most.max_element()))
}

fn grown([low, high]: Corners, factor: f64) -> Corners {
    let (middle, reach) = (low.midpoint(high), factor * (high - low) / 2.0);
    [middle - reach, middle + reach]
}

/// Returns a box around where most nodes are, if that is a small part of the whole.
fn fine_region(nodes: &[DVec3], whole: Corners, flat: Option<usize>) -> Option<Corners> {
    if nodes.len() < FEWEST_NODES_TO_ZOOM {
        return None;
    }
    let (mut fine, mut whole) = (whole, whole);
    for axis in 0..3 {
        if flat == Some(axis) {
            let middle = whole[0][axis].midpoint(whole[1][axis]);
            for corner in fine.iter_mut().chain(&mut whole) {
                corner[axis] = middle;
            }
            continue;
        }
        let mut along: Vec<f64> = nodes.iter().map(|node| node[axis]).collect();
        for (corner, share) in fine.iter_mut().zip(FINE_SHARES) {
            let rank = (share * nodes.len() as f64) as usize;
            corner[axis] = *along.select_nth_unstable_by(rank, f64::total_cmp).1;
        }
    }
    let size = fine[0].distance(fine[1]);
    (size > 0.0 && size < FINE_SIZE * diagonal(whole))
        .then(|| grown(fine, if flat.is_some() { 1.1 } else { 1.6 }))
}

/// Returns the parts of shells that lie inside a volume, and a box around them. Such a body may
/// stand on one wall, as half a wing does on its plane of symmetry.
fn enclosed_body(model: &Model, mesh: &Mesh, whole: Corners) -> Option<(BTreeSet<usize>, Corners)> {
    if mesh.count_of(ElementKind::Solid) == 0 || mesh.part_nodes.is_empty() {
        return None;
    }
    let mut extents = vec![NO_BOX; model.parts().len()];
    for (block, elements) in mesh
        .blocks()
        .filter(|(block, _)| block.kind == ElementKind::Shell)
    {
        for element in elements.clone().step_by((elements.len() / SAMPLES) | 1) {
            let extent = &mut extents[block.parts.get(element - elements.start)];
            let cell = mesh.element(element).cell();
            *extent = joined_boxes(*extent, box_around(places(mesh, cell.corners())));
        }
    }
    let slack = DVec3::splat(0.01 * (whole[1] - whole[0]).min_element());
    let is_inside = |&part: &usize| {
        let [low, high] = extents[part];
        let walls = low.cmple(whole[0] + slack).bitmask().count_ones()
            + high.cmpge(whole[1] - slack).bitmask().count_ones();
        // An inlet in a wall is flat.
        low.is_finite() && walls <= 1 && (high - low).min_element() > SAME_PLACE * diagonal(whole)
    };
    let body: BTreeSet<usize> = (0..extents.len()).filter(is_inside).collect();
    let extent = body
        .iter()
        .map(|&part| extents[part])
        .reduce(joined_boxes)?;
    Some((body, extent))
}
