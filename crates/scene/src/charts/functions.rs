//! Complex functions of frequency: a file's own, and the histories of complex fields.

use fringeview_analysis::{ComplexPart, FieldRequest, Owner};
use fringeview_model::{Axis, Choice, Curve, Entity, Location, Model, ValueType};
use fringeview_view::{ChartForm, Plot, Trace, TraceSource};

use crate::runs::Run;

/// Splits `response +z, real (1)` into what stands before and after the name of its part.
fn split_name(name: &str) -> Option<(&str, ComplexPart, &str)> {
    let (before, rest) = name.rsplit_once(", ")?;
    let (word, after) = rest.split_at(rest.find(" (").unwrap_or(rest.len()));
    Some((before, ComplexPart::from_word(word)?, after))
}

/// Returns the source of another part of the same function, if it is a complex one.
fn part_of(source: &TraceSource, part: ComplexPart, model: &Model) -> Option<TraceSource> {
    let mut source = source.clone();
    match &mut source {
        TraceSource::File { owner, name, .. } => {
            let (before, _, after) = split_name(name)?;
            *name = format!("{before}, {}{after}", part.word());
            model
                .summary
                .curves
                .iter()
                .find(|curve| curve.owner == *owner && curve.name == *name)?;
        }
        TraceSource::History { request, .. } | TraceSource::Sampled { request, .. } => {
            model
                .fields()
                .iter()
                .find(|field| field.name == request.field && field.complex)?;
            (request.complex, request.phase) = (part, 0.0);
        }
        _ => return None,
    }
    Some(source)
}

pub fn is_complex(source: &TraceSource, model: &Model) -> bool {
    part_of(source, ComplexPart::Phase, model).is_some()
}

/// Follows the curves of a Bode or a Nyquist plot with their magnitudes and then their phases, or
/// their imaginary and then their real parts. A real curve stands for its first, and has no second.
pub(super) fn add_parts(plot: &mut Plot, runs: &[Run]) {
    let parts = match plot.form {
        ChartForm::Curves => return,
        ChartForm::Bode => [ComplexPart::Magnitude, ComplexPart::Phase],
        ChartForm::Nyquist => [ComplexPart::Imaginary, ComplexPart::Real],
    };
    let own = plot.curves.clone();
    for part in parts {
        let start = plot.curves.len();
        for trace in &own {
            let source = runs
                .get(trace.run)
                .and_then(|run| part_of(&trace.source, part, &run.model));
            let stands_for_it = plot.form == ChartForm::Bode && part == parts[0];
            let is_hidden = trace.is_hidden || source.is_none() && !stands_for_it;
            let mut copy = Trace {
                source: source.unwrap_or(trace.source.clone()),
                is_hidden,
                is_on_right: false,
                ..trace.clone()
            };
            // Several parts of one function are one curve here.
            copy.is_hidden |= plot.curves[start..].contains(&copy);
            plot.curves.push(copy);
        }
    }
}

/// Returns the name of a function without that of its part.
pub(super) fn without_part(name: &str) -> String {
    let words = [ComplexPart::Magnitude, ComplexPart::Imaginary]
        .into_iter()
        .flat_map(|part| [part.label(), part.word()]);
    let found = words
        .filter_map(|word| name.rsplit_once(&format!(", {word}")))
        .next();
    found.map_or(name.into(), |(before, after)| format!("{before}{after}"))
}

/// Returns the id of the node that a curve is a function at. Code_Aster calls node 3 `N3`.
fn node_of(curve: &Curve) -> Option<i64> {
    curve
        .owner
        .strip_prefix("node ")
        .or(curve.owner.strip_prefix('N'))?
        .parse()
        .ok()
}

/// A complex function counts once, by its magnitude.
fn functions(model: &Model) -> impl Iterator<Item = &Curve> {
    let is_first = |curve: &&Curve| {
        split_name(&curve.name).is_none_or(|(_, part, _)| part == ComplexPart::Magnitude)
    };
    model
        .summary
        .curves
        .iter()
        .filter(|curve| node_of(curve).is_some())
        .filter(is_first)
}

/// Returns the id of the node of each function that the file has.
pub fn function_nodes(model: &Model) -> Vec<i64> {
    functions(model).filter_map(node_of).collect()
}

/// Returns the name of the complex vector at the nodes, where the states are frequencies.
pub fn response_field(model: &Model) -> Option<&str> {
    let has_responses =
        (1..=model.state_count()).any(|state| model.axis_at(state) == Axis::Frequency);
    let mut fields = model
        .fields()
        .iter()
        .filter(|field| has_responses && field.complex);
    fields
        .find(|field| field.location == Location::Node && field.value_type == ValueType::Vector)
        .map(|field| &field.name[..])
}

/// Returns the file's functions at a node, or else its responses along x, y and z.
pub fn functions_at(model: &Model, node: Entity) -> Vec<TraceSource> {
    let of_file = |curve: &Curve| TraceSource::File {
        owner: curve.owner.clone(),
        name: curve.name.clone(),
        difference: false,
    };
    let own: Vec<TraceSource> = functions(model)
        .filter(|curve| node_of(curve) == Some(node.id))
        .map(of_file)
        .collect();
    let Some(field) = response_field(model).filter(|_| own.is_empty()) else {
        return own;
    };
    let response = |axis: &str| TraceSource::History {
        of: Owner::Entity(node),
        request: FieldRequest {
            field: field.into(),
            component: Some(axis.into()),
            complex: ComplexPart::Magnitude,
            ..FieldRequest::default()
        },
        group: None,
        blanking: Default::default(),
    };
    ["x", "y", "z"].map(response).into()
}
