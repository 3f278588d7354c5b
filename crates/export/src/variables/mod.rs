//! Which variables the chosen fields become: one for each layer, and for each half of a complex
//! field.

mod columns;

use std::sync::Arc;

pub(crate) use columns::{Columns, Reading};
use fringeview_analysis::{Axes, ComplexPart, Component, FieldQuery, Layer, ScalarChoice, vectors};
use fringeview_model::{
    Entities, Error, Field, FieldData, Location, Mesh, Model, Result, Slab, ValueType,
};

use crate::notes::Notes;
use crate::{ExportedField, Geometry, Options};

const DISPLACEMENT: &str = "displacement";

/// What the formats that have results differ in.
pub(crate) struct Dialect {
    /// The file's components of a symmetric tensor, as places in the model's xx yy zz xy yz zx.
    pub symmetric_order: [usize; 6],
    /// Returns a legal, unique name for each wanted one. Earlier ones have the first claim.
    pub legal_names: fn(&[&str]) -> Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub name: String,
    /// Node or element.
    pub location: Location,
    /// The index of its field.
    pub field: usize,
    /// They are in the file's order.
    pub components: Vec<Component>,
    pub layer: Layer,
    pub imaginary: bool,
    /// Whether it is the coordinates less the undeformed ones.
    pub is_motion: bool,
    pub is_difference: bool,
    pub axes: Axes,
    /// There is one for each component, unless the variable is a copy of stored numbers.
    pub queries: Vec<FieldQuery>,
}

pub(crate) fn of(
    model: &Model,
    options: &Options,
    states: &[usize],
    dialect: &Dialect,
    notes: &mut Notes,
) -> Result<Vec<Variable>> {
    let Some(&last) = states.last().filter(|&&last| last > 0) else {
        return Ok(Vec::new());
    };
    let mut fields = options.fields.clone();
    // The geometry holds them.
    fields.retain(|exported| {
        exported.field != Model::COORDINATES || exported.component.is_some() || exported.difference
    });
    let mut variables = Vec::new();
    if options.geometry == Geometry::Constant && model.summary.elements_can_be_deleted {
        fields.push(ExportedField::whole(model.find_field("alive")?));
        notes.insert("deleted elements stay in the geometry, and have 0 in \"alive\"".into());
    }
    let is_nodal_vector =
        |field: &Field| field.location == Location::Node && field.value_type == ValueType::Vector;
    let has_only_coordinates = !model.fields()[model.own_fields()]
        .iter()
        .any(is_nodal_vector);
    let would_lose_shapes =
        has_only_coordinates && states.iter().any(|&state| model.is_vibration(state));
    if (options.geometry == Geometry::Constant || would_lose_shapes) && model.summary.geometry_moves
    {
        let own = model.find_field(DISPLACEMENT).ok();
        let name = match own {
            Some(own)
                if !options.turns(model, ExportedField::whole(own))
                    && is_motion(model, own, last)? =>
            {
                fields.push(ExportedField::whole(own));
                DISPLACEMENT
            }
            _ => {
                let name = if own.is_some() {
                    "mesh_displacement"
                } else {
                    DISPLACEMENT
                };
                let coordinates = of_field(
                    model,
                    ExportedField::whole(Model::COORDINATES),
                    Axes::Global,
                    dialect,
                );
                variables.extend(coordinates.into_iter().map(|whole| Variable {
                    name: name.into(),
                    is_motion: true,
                    ..whole
                }));
                name
            }
        };
        notes.insert(format!("the geometry is undeformed; \"{name}\" moves it"));
    }
    for (at, &exported) in fields.iter().enumerate() {
        if !fields[..at].contains(&exported) {
            let mut axes = Axes::Global;
            if options.turns(model, exported) {
                axes = options.axes;
                axes.check(model)?;
                notes.insert(format!(
                    "variables with _local are not in the geometry's axes, but {}",
                    axes.label()
                ));
            }
            variables.append(&mut of_field(model, exported, axes, dialect));
        }
    }
    give_names(model, &mut variables, dialect);
    let shared = Arc::new(model.duplicate());
    for variable in &mut variables {
        variable.queries = queries(&shared, options, variable)?;
    }

    for (index, field) in model.fields().iter().enumerate() {
        let own: Vec<&Variable> = variables
            .iter()
            .filter(|variable| variable.field == index && !variable.is_motion)
            .collect();
        notes.extend(note(field, &own));
    }
    Ok(variables)
}

/// Whatever is computed comes from a query, so that it is the number that the window shows.
fn queries(model: &Arc<Model>, options: &Options, variable: &Variable) -> Result<Vec<FieldQuery>> {
    let is_stored = |component: &Component| matches!(component, Component::Stored(_));
    let is_copy =
        variable.components.iter().all(is_stored) && matches!(variable.layer, Layer::Number(_));
    let minus = match &options.baseline {
        _ if !variable.is_difference && is_copy => return Ok(Vec::new()),
        _ if !variable.is_difference => None,
        Some(baseline) => Some(baseline),
        None => return Err(Error::request("a difference needs a run to subtract")),
    };
    let complex = if variable.imaginary {
        ComplexPart::Imaginary
    } else {
        ComplexPart::Real
    };
    let query = |&component: &Component| {
        let choice = ScalarChoice {
            complex,
            ..ScalarChoice::meaningful(component, variable.layer)
        };
        FieldQuery::of_scalar(model, variable.field, choice, minus)?.in_axes(variable.axes)
    };
    variable.components.iter().map(query).collect()
}

/// How far each node is from its undeformed place, subtracted before it is rounded.
fn motion(model: &Model, state: usize, mesh: &Mesh) -> Result<FieldData> {
    let positions = model.data(Model::COORDINATES, state, mesh)?;
    let difference =
        |node: usize, at: [f64; 3]| [0, 1, 2].map(|axis| at[axis] - mesh.nodes[node][axis]);
    let moved = vectors(&positions, 0.0, [f64::NAN; 3], difference).into_flattened();
    Ok(FieldData {
        slabs: vec![Slab::owned(Entities::Run(0..mesh.nodes.len()), moved, 3)],
        ..positions
    })
}

/// Whether a field says in this state what [`motion`] says, as far as the coordinates can tell.
fn is_motion(model: &Model, field: usize, state: usize) -> Result<bool> {
    let Field {
        location: Location::Node,
        value_type: ValueType::Vector,
        complex: false,
        ..
    } = model.fields()[field]
    else {
        return Ok(false);
    };
    let mesh = model.mesh(state)?;
    let Ok(given) = model.data(field, state, &mesh) else {
        return Ok(false);
    };
    let moved = vectors(
        &motion(model, state, &mesh)?,
        0.0,
        [f64::NAN; 3],
        |_, moved| moved,
    );
    let agrees = |node: usize, given: [f64; 3]| {
        let slack = |axis: usize| 1e-6 * (mesh.nodes[node][axis].abs() + given[axis].abs());
        (0..3).all(|axis| (moved[node][axis] - given[axis]).abs() <= slack(axis))
    };
    Ok(!vectors(&given, 0.0, false, agrees).contains(&false))
}

fn give_names(model: &Model, variables: &mut [Variable], dialect: &Dialect) {
    // A field's own name takes precedence over a name made up for another field's layer.
    let mut claims: Vec<&mut Variable> = variables.iter_mut().collect();
    claims.sort_by_key(|variable| variable.name != model.fields()[variable.field].name);
    let names = (dialect.legal_names)(
        &claims
            .iter()
            .map(|variable| variable.name.as_str())
            .collect::<Vec<_>>(),
    );
    for (variable, name) in claims.into_iter().zip(names) {
        variable.name = name;
    }
}

/// The first layer keeps the field's name, as it is what `values` lists.
fn of_field(
    model: &Model,
    exported: ExportedField,
    axes: Axes,
    dialect: &Dialect,
) -> Vec<Variable> {
    let field = &model.fields()[exported.field];
    let whole = |stored: &[usize]| {
        let components = stored.iter().copied().map(Component::Stored);
        vec![(String::new(), components.collect())]
    };
    let single = |component: Component| (format!("_{}", component.name(field)), vec![component]);
    let pieces: Vec<(String, Vec<Component>)> = match (&field.value_type, exported.component) {
        (ValueType::Scalar, None | Some(Component::Stored(_))) => whole(&[0]),
        (_, Some(component)) => vec![single(component)],
        (ValueType::Vector, None) => whole(&[0, 1, 2]),
        (ValueType::SymmetricTensor, None) => whole(&dialect.symmetric_order),
        (ValueType::Tensor, None) => whole(&[0, 1, 2, 3, 4, 5, 6, 7, 8]),
        (ValueType::Tuple(names), None) => (0..names.len())
            .map(Component::Stored)
            .map(single)
            .collect(),
    };
    let halves: &[_] = match exported.component {
        _ if !field.complex => &[("", false)],
        Some(Component::Derived(_)) => &[("", false)],
        _ => &[("_real", false), ("_imaginary", true)],
    };
    let layers = exported.layer.map_or_else(
        || (1..=field.layers).map(Layer::Number).collect(),
        |layer| vec![layer],
    );
    let difference = if exported.difference {
        "_difference"
    } else {
        ""
    };
    let local = if axes == Axes::Global { "" } else { "_local" };
    let mut variables = Vec::new();
    for layer in layers {
        let layer_name = match layer {
            _ if field.layers == 1 => String::new(),
            Layer::Number(1) => String::new(),
            Layer::Number(number) => {
                match field
                    .surfaces
                    .get(number - 1)
                    .filter(|_| field.surfaces.len() == field.layers)
                {
                    Some(surface) => format!("_layer{number}_{}", surface.name()),
                    None => format!("_layer{number}"),
                }
            }
            named => format!("_{named}"),
        };
        for (piece, components) in &pieces {
            variables.extend(halves.iter().map(|&(half, imaginary)| Variable {
                name: format!("{}{local}{piece}{layer_name}{half}{difference}", field.name),
                location: match field.location {
                    Location::Node | Location::ElementNode => Location::Node,
                    Location::Element | Location::Part => Location::Element,
                },
                field: exported.field,
                components: components.clone(),
                layer,
                imaginary,
                is_motion: false,
                is_difference: exported.difference,
                axes,
                queries: Vec::new(),
            }));
        }
    }
    variables
}

fn note(field: &Field, own: &[&Variable]) -> Option<String> {
    let names: Vec<&str> = own.iter().map(|variable| variable.name.as_str()).collect();
    let mut remarks = match field.location {
        _ if own.is_empty() => return None,
        _ if let Some(region) = field.total_of => {
            format!(
                ", with the total of the whole {region} on each element: do not sum or integrate it"
            )
        }
        Location::Node | Location::Element
            if names == [field.name.as_str()] && field.layers == 1 =>
        {
            return None;
        }
        Location::Node | Location::Element => String::new(),
        Location::ElementNode => {
            ", averaged at each node over the part's elements, which lowers peaks".into()
        }
        Location::Part => ", as the part's value on each of its elements".into(),
    };
    if field.layers > 1
        && own
            .iter()
            .any(|variable| variable.layer == Layer::Number(1))
    {
        remarks += "; a name without a layer is layer 1";
        let surface = field
            .surfaces
            .first()
            .filter(|_| field.surfaces.len() == field.layers);
        remarks.extend(surface.map(|surface| format!(", {}", surface.name())));
    }
    if field.complex
        && own
            .iter()
            .any(|variable| matches!(variable.components[0], Component::Derived(_)))
    {
        remarks += "; what is derived comes from the real part";
    }
    let names = match &names[..] {
        [first, second, _, _, _, .., last] => format!("{first}, {second}, ... {last}"),
        few => few.join(", "),
    };
    Some(format!("\"{}\" is written as {names}{remarks}", field.name))
}
