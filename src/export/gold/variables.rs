//! Which Gold variables a model's fields become.

use super::{Notes, names};
use crate::model::{Field, Location, Model, Precision, ValueType};

#[derive(Clone)]
pub(super) struct Variable {
    pub name: String,
    /// Of its files.
    pub stem: String,
    /// As the case file spells it.
    pub kind: &'static str,
    /// Node or element.
    pub location: Location,
    /// The index of its field.
    pub field: usize,
    /// The field's components, in the file's order.
    pub components: Vec<usize>,
    /// From 1.
    pub layer: usize,
    pub imaginary: bool,
}

pub(super) fn of(model: &Model, notes: &mut Notes) -> Vec<Variable> {
    let fields = || model.fields().iter().enumerate().skip(model.built_in_fields());
    let mut variables: Vec<Variable> = fields().flat_map(|(index, field)| of_field(index, field)).collect();
    // A field's own name takes precedence over a name made up for another field's layer.
    let is_made_up = |variable: &Variable| variable.name != model.fields()[variable.field].name;
    let mut claims: Vec<&mut Variable> = variables.iter_mut().collect();
    claims.sort_by_key(|variable| is_made_up(variable));
    let names = names::variables(&claims.iter().map(|variable| variable.name.as_str()).collect::<Vec<_>>());
    claims.into_iter().zip(names).for_each(|(variable, name)| variable.name = name);
    for (variable, place) in variables.iter_mut().zip(1..) {
        // The number keeps `T` from `t` where file names ignore case, and `aux` legal on Windows.
        variable.stem = format!("{place:02}_{}", names::file_stem(&variable.name));
    }

    for (index, field) in fields() {
        let own = variables.iter().filter(|variable| variable.field == index);
        notes.extend(note(field, &own.map(|variable| variable.name.as_str()).collect::<Vec<_>>()));
    }
    if model.fields().iter().any(|field| field.precision == Precision::Double) {
        notes.insert("numbers are rounded to single precision, the only one that Gold has".into());
    }
    variables
}

/// The first layer keeps the field's name, as it is what `values` lists.
fn of_field(index: usize, field: &Field) -> Vec<Variable> {
    let whole = |kind, components: &[usize]| vec![(String::new(), kind, components.to_vec())];
    let pieces = match &field.value_type {
        ValueType::Scalar => whole("scalar", &[0]),
        ValueType::Vector => whole("vector", &[0, 1, 2]),
        // The model has xx yy zz xy yz zx, and the file 11 22 33 12 13 23.
        ValueType::SymmetricTensor => whole("tensor symm", &[0, 1, 2, 3, 5, 4]),
        ValueType::Tensor => whole("tensor asym", &[0, 1, 2, 3, 4, 5, 6, 7, 8]),
        ValueType::Tuple(names) => {
            names.iter().enumerate().map(|(component, name)| (format!("_{name}"), "scalar", vec![component])).collect()
        }
    };
    let halves: &[_] = if field.complex { &[("_real", false), ("_imaginary", true)] } else { &[("", false)] };
    let mut variables = Vec::new();
    for layer in 1..=field.layers {
        let layer_name = match field.surfaces.get(layer - 1).filter(|_| field.surfaces.len() == field.layers) {
            _ if layer == 1 => String::new(),
            Some(surface) => format!("_layer{layer}_{}", surface.name()),
            None => format!("_layer{layer}"),
        };
        for (piece, kind, components) in &pieces {
            variables.extend(halves.iter().map(|&(half, imaginary)| Variable {
                name: format!("{}{piece}{layer_name}{half}", field.name),
                stem: String::new(),
                kind,
                location: if field.location == Location::Node { Location::Node } else { Location::Element },
                field: index,
                components: components.clone(),
                layer,
                imaginary,
            }));
        }
    }
    variables
}

fn note(field: &Field, names: &[&str]) -> Option<String> {
    let conversion = match field.location {
        Location::Node | Location::Element if names == [field.name.as_str()] => return None,
        Location::Node | Location::Element => "",
        Location::ElementNode => ", as the mean over each element's nodes",
        Location::Part => ", as the part's value on each of its elements",
    };
    let layers = match field.surfaces.first().filter(|_| field.surfaces.len() == field.layers) {
        _ if field.layers == 1 => String::new(),
        Some(surface) => format!("; a name without a layer is layer 1, {}", surface.name()),
        None => "; a name without a layer is layer 1".into(),
    };
    let names = match names {
        [first, second, _, _, _, .., last] => format!("{first}, {second}, ... {last}"),
        few => few.join(", "),
    };
    Some(format!("\"{}\" is written as {names}{conversion}{layers}", field.name))
}
