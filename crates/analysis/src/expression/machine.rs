//! Works a checked formula out, for one layer of one state.

use fringeview_model::{
    ElementKind, Entities, FieldData, Location, Operands, Result, Slab, ValueType,
};
use glam::{DMat3, DVec3};
use rayon::prelude::*;

use super::forms::{CheckedStep, Form};
use super::parse::{Function, Step};
use crate::spatial::Domain;
use crate::spatial::gradient::{Derivatives, Differentiable};
use crate::{
    Averaging, Component, ElementValues, Layer, ScalarChoice, Selected, Selection, average, scalar,
};

/// There is one for each component. A constant's have a single row.
type Columns = Vec<Vec<f64>>;

pub(super) struct Machine<'a, 'b> {
    operands: &'a mut Operands<'b>,
    /// The true shape, once a step has needed it.
    domain: Option<Domain>,
}

impl<'a, 'b> Machine<'a, 'b> {
    pub fn new(operands: &'a mut Operands<'b>) -> Self {
        Self {
            operands,
            domain: None,
        }
    }

    pub fn run(&mut self, steps: &[CheckedStep], layer: usize) -> Result<Columns> {
        let mut stack: Vec<(&Form, Columns)> = Vec::new();
        for CheckedStep {
            step,
            works_at,
            gives,
        } in steps
        {
            let (mut taken, mut forms) = (Vec::new(), Vec::new());
            for (form, columns) in stack.split_off(stack.len() - step.operand_count()) {
                // A constant on the right goes with every row as it is.
                let stays = matches!(step, Step::Binary(..))
                    && !taken.is_empty()
                    && form.location.is_none();
                taken.push(if stays {
                    columns
                } else {
                    self.moved(columns, form.location, *works_at)?
                });
                forms.push(form);
            }
            let (model, state) = (self.operands.model, self.operands.state);
            let columns = match *step {
                Step::Number(number) => vec![vec![number]],
                Step::Time => vec![vec![
                    model.state(state).map_or(f64::NAN, |state| state.time),
                ]],
                Step::Field(index, component) => self.read(index, component, layer)?,
                Step::Negate => mapped(taken.remove(0), |value| 0.0 - value),
                Step::Unary(function) => mapped(taken.remove(0), function),
                Step::Binary(function, _) => combined(taken.remove(0), taken.remove(0), function),
                Step::Component(Some(component)) => {
                    vec![component_of(forms[0], &taken[0], component)]
                }
                Step::Curve(_) | Step::Component(None) => vec![vec![f64::NAN]],
                Step::Call(function) => self.call(function, taken, *works_at, gives)?,
            };
            stack.push((gives, columns));
        }
        Ok(stack.pop().map(|(_, columns)| columns).unwrap_or_default())
    }

    fn read(
        &mut self,
        index: usize,
        component: Option<Component>,
        layer: usize,
    ) -> Result<Columns> {
        let field = &self.operands.model.fields()[index];
        let (data, layer) = (
            self.operands.data(index)?,
            Layer::Number(layer.min(field.layers)),
        );
        let column = |component| scalar(field, data, ScalarChoice::meaningful(component, layer));
        Ok(match component {
            Some(component) => vec![column(component)],
            None => (0..field.components().len())
                .map(Component::Stored)
                .map(column)
                .collect(),
        })
    }

    fn call(
        &mut self,
        function: Function,
        mut taken: Vec<Columns>,
        at: Option<Location>,
        gives: &Form,
    ) -> Result<Columns> {
        let (count, location) = (taken[0][0].len(), at.unwrap_or(Location::Node));
        let vector = |operand: usize, row: usize| {
            DVec3::from([0, 1, 2].map(|axis| taken[operand][axis][row]))
        };
        Ok(match function {
            Function::Vector => taken.concat(),
            Function::Magnitude => columns_of(count, |row| [vector(0, row).length()]),
            Function::Dot if gives.value_type == ValueType::Scalar => {
                columns_of(count, |row| [vector(0, row).dot(vector(1, row))])
            }
            Function::Dot => columns_of(count, |row| {
                (tensor_in(&taken[0], row) * vector(1, row)).to_array()
            }),
            Function::Cross => {
                columns_of(count, |row| vector(0, row).cross(vector(1, row)).to_array())
            }
            Function::AtNodes | Function::AtElements => {
                self.moved(taken.remove(0), at, gives.location)?
            }
            Function::SmallStrain | Function::GreenStrain => {
                let domain = Domain::undeformed(self.living()?);
                let strains = Differentiable::new(&domain, location, taken.remove(0))
                    .in_elements(|found| strain(function, found));
                columns_of(strains.len(), |row| {
                    let [[xx, xy, zx], [_, yy, yz], [.., zz]] = strains[row].to_cols_array_2d();
                    [xx, yy, zz, xy, yz, zx]
                })
            }
            Function::Gradient | Function::Divergence | Function::Curl | Function::QCriterion => {
                let field = Differentiable::new(self.domain()?, location, taken.remove(0));
                let gradients = match location {
                    Location::Node => field.at_nodes(),
                    Location::Element => field.between_elements(),
                    _ => field.in_elements(|found| found.gradient),
                };
                of_gradients(function, gives, &gradients)
            }
        })
    }

    fn living(&self) -> Result<Selected> {
        Selection::all().in_state(self.operands.model, self.operands.state)
    }

    fn domain(&mut self) -> Result<&Domain> {
        let domain = match self.domain.take() {
            Some(known) => known,
            None => Domain::new(self.operands.model, self.living()?)?,
        };
        Ok(self.domain.insert(domain))
    }

    fn moved(
        &mut self,
        columns: Columns,
        from: Option<Location>,
        to: Option<Location>,
    ) -> Result<Columns> {
        let (model, mesh) = (self.operands.model, self.operands.mesh);
        let Some(to) = to.filter(|_| from != to) else {
            return Ok(columns);
        };
        let Some(from) = from else {
            return Ok(columns
                .iter()
                .map(|constant| vec![constant[0]; model.entity_count(to, mesh)])
                .collect());
        };
        let mut moved = Columns::new();
        match to {
            Location::Element => {
                for some in columns.chunks(3) {
                    let means = Differentiable::new(self.domain()?, from, some.into()).means();
                    moved.extend(
                        (0..some.len()).map(|axis| means.iter().map(|mean| mean[axis]).collect()),
                    );
                }
            }
            Location::Node => {
                let living = self.living()?;
                moved.extend(columns.iter().map(|values| {
                    at_nodes(
                        &living,
                        ElementValues {
                            location: from,
                            values,
                        },
                    )
                }));
            }
            _ => {
                let mut entries = Vec::with_capacity(mesh.element_node_count());
                for element in 0..mesh.element_count() {
                    let entry_of = |&node: &u32| {
                        if from == Location::Node {
                            node as usize
                        } else {
                            element
                        }
                    };
                    entries.extend(mesh.element(element).cell().nodes.iter().map(entry_of));
                }
                moved.extend(
                    columns
                        .iter()
                        .map(|values| entries.iter().map(|&entry| values[entry]).collect()),
                );
            }
        }
        Ok(moved)
    }
}

/// Kinds of elements are never mixed: where several meet, solids come first.
fn at_nodes(living: &Selected, values: ElementValues<f64>) -> Vec<f64> {
    let (mesh, counts) = (&*living.mesh, living.elements());
    let mut means = vec![f64::NAN; mesh.nodes.len()];
    for kind in ElementKind::ALL
        .into_iter()
        .filter(|&kind| mesh.has_kind(kind))
    {
        for (mean, own) in
            means
                .iter_mut()
                .zip(average(mesh, kind, &counts, values, Averaging::Mean))
        {
            if mean.is_nan() {
                *mean = own;
            }
        }
    }
    means
}

fn mapped(mut columns: Columns, function: fn(f64) -> f64) -> Columns {
    for column in &mut columns {
        column
            .par_iter_mut()
            .for_each(|value| *value = function(*value));
    }
    columns
}

/// A scalar goes with each component of the other.
fn combined(mut left: Columns, right: Columns, function: fn(f64, f64) -> f64) -> Columns {
    while left.len() < right.len() {
        left.push(left[0].clone());
    }
    for (left, right) in left.iter_mut().zip(right.iter().cycle()) {
        match right[..] {
            [constant] => left
                .par_iter_mut()
                .for_each(|left| *left = function(*left, constant)),
            _ => left
                .par_iter_mut()
                .zip(right)
                .for_each(|(left, &right)| *left = function(*left, right)),
        }
    }
    left
}

fn columns_of<const N: usize>(count: usize, row_at: impl Fn(usize) -> [f64; N] + Sync) -> Columns {
    (0..N)
        .map(|column| {
            (0..count)
                .into_par_iter()
                .map(|row| row_at(row)[column])
                .collect()
        })
        .collect()
}

fn component_of(form: &Form, columns: &Columns, component: Component) -> Vec<f64> {
    let count = columns[0].len();
    let rows = (0..count).flat_map(|row| columns.iter().map(move |column| column[row]));
    let slabs = vec![Slab::owned(
        Entities::Run(0..count),
        rows.collect(),
        columns.len(),
    )];
    let data = FieldData {
        entity_count: count,
        slabs,
        is_read_once: false,
    };
    scalar(
        &form.as_field(),
        &data,
        ScalarChoice::as_stored(component, Layer::Number(1)),
    )
}

fn tensor_in(columns: &Columns, row: usize) -> DMat3 {
    let by_columns = if columns.len() == 6 {
        [0, 3, 5, 3, 1, 4, 5, 4, 2]
    } else {
        [0, 3, 6, 1, 4, 7, 2, 5, 8]
    };
    DMat3::from_cols_array(&by_columns.map(|component| columns[component][row]))
}

fn strain(function: Function, Derivatives { gradient, tangent }: Derivatives) -> DMat3 {
    let along = tangent * gradient;
    let small = (along + along.transpose()) / 2.0;
    match function {
        Function::GreenStrain => small + gradient.transpose() * gradient / 2.0,
        _ => small,
    }
}

fn of_gradients(function: Function, gives: &Form, gradients: &[DMat3]) -> Columns {
    let (count, trace) = (gradients.len(), |matrix: DMat3| {
        matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z
    });
    match function {
        Function::Divergence => columns_of(count, |row| [trace(gradients[row])]),
        Function::QCriterion => columns_of(count, |row| {
            [0.0 - trace(gradients[row] * gradients[row]) / 2.0]
        }),
        Function::Curl => columns_of(count, |row| {
            let DMat3 {
                x_axis: by_x,
                y_axis: by_y,
                z_axis: by_z,
            } = gradients[row];
            [by_y.z - by_z.y, by_z.x - by_x.z, by_x.y - by_y.x]
        }),
        _ if gives.value_type == ValueType::Vector => {
            columns_of(count, |row| gradients[row].row(0).to_array())
        }
        _ => columns_of(count, |row| gradients[row].transpose().to_cols_array()),
    }
}
