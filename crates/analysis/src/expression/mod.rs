//! A user's own field, computed from others. It joins the model, so every tool works on it.
//!
//! A formula is worked out layer by layer: `stress.xx + stress.yy` adds the values of one layer,
//! never the maximum of one to the maximum of the other.

mod curves;
mod forms;
mod machine;
mod parse;

use std::sync::Arc;

pub use curves::CurveFormula;
use forms::CheckedStep;
use fringeview_model::{Column, Entities, Error, Field, Model, Operands, Result, Slab};
use machine::Machine;
use parse::{Mistake, Names, Step};
use rayon::prelude::*;

const ROWS_PER_TASK: usize = 1 << 15;

/// Each formula that builds on another takes room on the stack.
const MOST_FORMULAS: usize = 500;

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Expression {
    pub name: String,
    pub formula: String,
}

struct Program {
    steps: Vec<CheckedStep>,
    /// What it gives, still without a name.
    result: Field,
    /// The operand with the most layers, whose layers the result has.
    pattern: usize,
}

impl Expression {
    /// What is wrong with the formula, if anything.
    pub fn mistake(&self, model: &Model) -> Option<Mistake> {
        Program::new(&self.formula, model).err()
    }

    /// The model with one more field.
    pub fn added_to(&self, model: &Model) -> Result<Model> {
        // A formula may be older than a derived field of its name, which then gives way.
        if let Some(index) = model
            .find_field(&self.name)
            .ok()
            .filter(|&index| model.fields()[index].is_derived)
        {
            let mut renamed = model.duplicate();
            renamed.summary.fields[index].name += " (derived)";
            return self.added_to(&renamed);
        }
        if self.name.trim().is_empty() || model.find_field(&self.name).is_ok() {
            return Err(Error::request(format!(
                "\"{}\" cannot name a new field: it is empty or taken",
                self.name
            )));
        }
        let computed = &model.fields()[model.own_fields().end..];
        if computed.iter().filter(|field| !field.is_derived).count() >= MOST_FORMULAS {
            return Err(Error::request(format!(
                "{}: there can be at most {MOST_FORMULAS} formulas",
                self.name
            )));
        }
        let program = Program::new(&self.formula, model)
            .map_err(|mistake| explained(&self.name, &self.formula, mistake))?;
        let field = Field {
            name: self.name.clone(),
            ..program.result.clone()
        };
        Ok(model.with_field(field, Arc::new(move |operands| program.slabs(operands))))
    }
}

/// Writes a mistake with its formula, and marks the place.
fn explained(name: &str, formula: &str, Mistake { place, message }: Mistake) -> Error {
    let [indent, width] = [0..place.start, place].map(|range| formula[range].chars().count());
    let marks = " ".repeat(indent) + &"^".repeat(width.max(1));
    Error::request(format!("{name}: {message}\n  {formula}\n  {marks}"))
}

impl Program {
    fn new(formula: &str, model: &Model) -> Result<Self, Mistake> {
        let parsed = parse::parse(formula, Names::Fields(model))?;
        let (steps, methods) = forms::check(&parsed, formula, model)?;
        let mut operands = Vec::new();
        for (step, place) in &parsed {
            if let Step::Field(index, _) = *step {
                operands.push((index, &model.fields()[index], place));
            }
        }
        let gives = steps.last().map(|last| last.gives.as_field());
        let lies_there = |field: &Field| {
            gives
                .as_ref()
                .is_some_and(|gives| gives.location == field.location)
        };
        let leading = operands
            .iter()
            .rev()
            .max_by_key(|(_, field, _)| (field.layers, lies_there(field)));
        let Some((&(pattern, leader, _), gives)) = leading.zip(gives) else {
            return Err(Mistake {
                place: 0..formula.len(),
                message: "the formula must use a field".into(),
            });
        };
        let is_spatial = steps.iter().any(|checked| checked.step.is_spatial());
        for &(_, field, place) in &operands {
            let message = if field.layers > 1
                && (field.layers, field.surfaces) != (leader.layers, leader.surfaces)
            {
                format!("{} and {} have different layers", field.name, leader.name)
            } else if field.complex {
                format!("{} is complex, and formulas are real", field.name)
            } else if let Some(region) = field.total_of.filter(|_| is_spatial) {
                format!(
                    "{} is the total of a whole {region}, and does not vary in space",
                    field.name
                )
            } else {
                continue;
            };
            return Err(Mistake {
                place: place.clone(),
                message,
            });
        }
        let result = Field {
            layers: leader.layers,
            surfaces: leader.surfaces,
            covers_deleted: operands.iter().any(|(_, field, _)| field.covers_deleted),
            total_of: leader
                .total_of
                .filter(|_| operands.iter().all(|(_, field, _)| field.is_of_parts())),
            methods,
            ..gives
        };
        Ok(Self {
            steps,
            result,
            pattern,
        })
    }

    fn slabs(&self, operands: &mut Operands) -> Result<Vec<Slab>> {
        let (model, location) = (operands.model, self.result.location);
        let everywhere = Entities::Run(0..model.entity_count(location, operands.mesh));
        let slabs = &operands.data(self.pattern)?.slabs;
        let mut coverage: Vec<_> = slabs
            .iter()
            .map(|slab| (slab.entities.clone(), slab.layers.len(), slab.surfaces))
            .collect();
        if model.fields()[self.pattern].location != location && !coverage.is_empty() {
            coverage = vec![(everywhere, self.result.layers, self.result.surfaces)];
        }
        let mut machine = Machine::new(operands);
        let layers: Vec<_> = (1..=self.result.layers)
            .map(|layer| machine.run(&self.steps, layer))
            .collect::<Result<_>>()?;
        let width = self.result.components().len();
        let slab = |(entities, count, surfaces): (Entities, usize, _)| {
            let layers = &layers[..count.min(layers.len())];
            let (rows, mut values) = (
                entities.len(),
                Vec::with_capacity(entities.len() * layers.len() * width),
            );
            for column in layers.iter().flatten() {
                // What is not a finite number, such as a quotient by zero, has no value.
                let at = |row| {
                    Some(column[entities.at(row)])
                        .filter(|value| value.is_finite())
                        .unwrap_or(f64::NAN)
                };
                values.par_extend(
                    (0..rows)
                        .into_par_iter()
                        .with_min_len(ROWS_PER_TASK)
                        .map(at),
                );
            }
            // The columns follow each other whole.
            Slab {
                layers: (0..layers.len())
                    .map(|layer| layer * width * rows)
                    .collect(),
                surfaces,
                columns: (0..width)
                    .map(|component| Column::At(component * rows))
                    .collect(),
                ..Slab::owned(entities, values, 1)
            }
        };
        Ok(coverage.into_iter().map(slab).collect())
    }
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::{SampleState, brick, model, rows};

    use fringeview_model::{Location, Precision, ValueType};

    use super::*;
    use crate::{Component, Layer, ScalarChoice, scalar};

    /// Two beams. `v` has two layers, `wall thickness` none, and `t` lies on nodes.
    fn beams() -> Model {
        let field =
            |name, location, value_type| Field::new(name, location, value_type, Precision::Single);
        let fields = vec![
            Field {
                layers: 2,
                ..field("v", Location::Element, ValueType::Vector)
            },
            field("wall thickness", Location::Element, ValueType::Scalar),
            field("t", Location::Node, ValueType::Scalar),
        ];
        let layered = Slab {
            layers: vec![0, 3],
            row_stride: 6,
            ..Slab::owned(
                Entities::Run(0..2),
                vec![3f32, 4.0, 0.0, 9.0, -9.0, 0.0, 1.0, 1.0, 1.0, 2.0, 2.0, 1.0],
                3,
            )
        };
        let state = SampleState {
            values: vec![
                vec![layered],
                rows(&[2.0, f32::NAN], 1),
                rows(&[0.0, 2.0, 8.0], 1),
            ],
            ..Default::default()
        };
        model(brick([2, 0, 0], 1), 1, fields, vec![state; 2])
    }

    fn expression(formula: &str) -> Expression {
        Expression {
            name: "mine".into(),
            formula: formula.into(),
        }
    }

    fn greatest(formula: &str) -> String {
        let model = expression(formula).added_to(&beams()).unwrap();
        let data = model.data(4, 2, &model.mesh(2).unwrap()).unwrap();
        format!(
            "{:?}",
            scalar::<f64>(
                &model.fields()[4],
                &data,
                ScalarChoice::meaningful(Component::Stored(0), Layer::Max)
            )
        )
    }

    #[test]
    fn formulas_follow_the_rules_of_arithmetic_layer_by_layer() {
        assert_eq!(greatest("v.x + v.y"), "[7.0, 4.0]", "not 9 + 4");
        assert_eq!(
            greatest("0*v.z + -2^2 + 2^3^2 - 8/4/2 - 1 + time"),
            "[507.0, 507.0]"
        );
        assert_eq!(
            greatest("min(v.magnitude, 6) / \"wall thickness\""),
            "[3.0, NaN]"
        );
        assert_eq!(greatest("max(\"wall thickness\", 1) >= 2"), "[1.0, NaN]");
        assert_eq!(greatest("1.5e1 / v.z"), "[NaN, 15.0]");
    }

    #[test]
    fn vectors_are_added_scaled_and_multiplied() {
        assert_eq!(greatest("(2 * v - v / 2).x"), "[13.5, 3.0]");
        assert_eq!(greatest("dot(-v, vector(0, 1, 2))"), "[9.0, -3.0]");
        assert_eq!(greatest("cross(v, vector(0, 0, 1)).y"), "[-3.0, -1.0]");
        assert_eq!(greatest("min(mag(v), 7, v.x + 3)"), "[7.0, 3.0]");
    }

    #[test]
    fn nodal_values_come_to_the_elements_and_the_field_says_so() {
        assert_eq!(greatest("v.z + t > 0.99"), "[1.0, 1.0]");
        assert_eq!(greatest("max(v.z + t, 0) < 1.01"), "[1.0, 0.0]");
        assert_eq!(greatest("at_nodes(v.x) - t"), "[9.0, 3.5, -6.0]");
        let model = expression("v.z + t").added_to(&beams()).unwrap();
        let field = &model.fields()[4];
        assert_eq!((field.location, field.layers), (Location::Element, 2));
        assert_eq!(field.methods, ["nodal values averaged over each element"]);
    }

    /// Without sharing, the last of these would need the first 4^500 times, and never end.
    #[test]
    fn formulas_that_build_on_each_other_are_each_worked_out_once() {
        let mut model = beams();
        let mut operand = "v.x".to_owned();
        for link in 1..=MOST_FORMULAS + 1 {
            let next = Expression {
                name: format!("f{link}"),
                formula: format!("({operand} + {operand}) / 2 + 1"),
            };
            match next.added_to(&model) {
                Ok(extended) => model = extended,
                Err(refusal) => {
                    assert_eq!(
                        refusal.to_string(),
                        "f501: there can be at most 500 formulas"
                    )
                }
            }
            operand = next.name;
        }
        let last = model.fields().len() - 1;
        let data = model.data(last, 1, &model.mesh(1).unwrap()).unwrap();
        let choice = ScalarChoice::meaningful(Component::Stored(0), Layer::Max);
        assert_eq!(
            scalar::<f64>(&model.fields()[last], &data, choice),
            [509.0, 502.0]
        );
    }

    #[test]
    fn mistakes_are_pointed_at() {
        let culprit = |formula: &str| {
            formula[expression(formula).mistake(&beams()).unwrap().place].to_owned()
        };
        let formulas = [
            "v.x + stres",
            "v.w * 2",
            "2 / v",
            "v + t",
            "curl(t)",
            "grad(t).w",
            "sine(t)",
            "t $ 2",
            "(t + 1",
            "t * é",
            "2 + 2",
            &"(".repeat(99),
        ];
        assert_eq!(
            formulas.map(culprit),
            [
                "stres", "w", "/", "+", "curl", "w", "sine", "$", "", "é", "2 + 2", "("
            ]
        );
        assert!(
            expression("t + u")
                .added_to(&beams())
                .unwrap_err()
                .to_string()
                .ends_with("  t + u\n      ^")
        );
    }
}
