//! A user's own field, computed from others. It joins the model, so every tool works on it.
//!
//! A formula is worked out layer by layer: `stress.xx + stress.yy` adds the values of one layer,
//! never the maximum of one to the maximum of the other.

mod curves;
mod parse;

use std::sync::Arc;

pub use curves::CurveFormula;
use fringeview_model::{
    Column, Entities, Error, Field, Model, Operands, Precision, Result, Slab, ValueType,
};
use parse::{Mistake, Names, Step};
use rayon::prelude::*;

use super::{Layer, ScalarChoice, scalar};

/// Each formula that builds on another takes room on the stack.
const MOST_FORMULAS: usize = 500;

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Expression {
    pub name: String,
    pub formula: String,
}

struct Program {
    steps: Vec<Step>,
    /// The operand with the most layers, whose place and layers the result has.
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
        let pattern = &model.fields()[program.pattern];
        let field = Field {
            layers: pattern.layers,
            surfaces: pattern.surfaces,
            covers_deleted: program.fields(model).any(|field| field.covers_deleted),
            total_of: pattern
                .total_of
                .filter(|_| program.fields(model).all(Field::is_of_parts)),
            ..Field::new(
                &self.name,
                pattern.location,
                ValueType::Scalar,
                Precision::Double,
            )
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
        let steps = parse::parse(formula, Names::Fields(model))?;
        let operands = || {
            steps.iter().filter_map(|(step, place)| {
                if let Step::Field(field, _) = step {
                    Some((*field, place))
                } else {
                    None
                }
            })
        };
        let Some((pattern, _)) = operands()
            .rev()
            .max_by_key(|&(field, _)| model.fields()[field].layers)
        else {
            return Err(Mistake {
                place: 0..formula.len(),
                message: "the formula must use a field".into(),
            });
        };
        let leader = &model.fields()[pattern];
        for (field, place) in
            operands().map(|(field, place)| (&model.fields()[field], place.clone()))
        {
            let message = if field.location != leader.location {
                format!(
                    "{} has a value for each {}, but {} for each {}",
                    field.name,
                    field.location.label(),
                    leader.name,
                    leader.location.label()
                )
            } else if field.layers > 1
                && (field.layers, field.surfaces) != (leader.layers, leader.surfaces)
            {
                format!("{} and {} have different layers", field.name, leader.name)
            } else if field.complex {
                format!("{} is complex, and formulas are real", field.name)
            } else {
                continue;
            };
            return Err(Mistake { place, message });
        }
        Ok(Self {
            steps: steps.into_iter().map(|(step, _)| step).collect(),
            pattern,
        })
    }

    fn fields<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = &'a Field> {
        self.steps.iter().filter_map(|step| match step {
            Step::Field(index, _) => Some(&model.fields()[*index]),
            _ => None,
        })
    }

    fn slabs(&self, operands: &mut Operands) -> Result<Vec<Slab>> {
        let pattern = operands.data(self.pattern)?;
        let (pattern_slabs, entity_count) = (pattern.slabs.clone(), pattern.entity_count);
        let mut layers = Vec::new();
        for layer in 1..=operands.model.fields()[self.pattern].layers {
            layers.push(self.evaluate(operands, layer, entity_count)?);
        }
        let like = |slab: Slab| {
            let count = slab.layers.len().min(layers.len());
            let entities: Vec<usize> = match &slab.entities {
                Entities::Run(run) => run.clone().collect(),
                Entities::Listed(listed) => listed.iter().map(|&entity| entity as usize).collect(),
            };
            let values = entities
                .into_iter()
                .flat_map(|entity| layers[..count].iter().map(move |layer| layer[entity]))
                .collect();
            Slab {
                layers: (0..count).collect(),
                surfaces: slab.surfaces,
                columns: vec![Column::At(0)],
                ..Slab::owned::<f64>(slab.entities, values, count)
            }
        };
        Ok(pattern_slabs.into_iter().map(like).collect())
    }

    /// What is not a finite number, such as a quotient by zero, has no value.
    fn evaluate(&self, operands: &mut Operands, layer: usize, count: usize) -> Result<Vec<f64>> {
        let (model, state) = (operands.model, operands.state);
        let mut stack: Vec<Vec<f64>> = Vec::new();
        for &step in &self.steps {
            let result = match step {
                Step::Number(number) => vec![number; count],
                Step::Curve(_) => vec![f64::NAN; count],
                Step::Time => vec![model.state(state).map_or(f64::NAN, |state| state.time); count],
                Step::Field(index, component) => {
                    let field = &model.fields()[index];
                    scalar(
                        field,
                        operands.data(index)?,
                        ScalarChoice::meaningful(component, Layer::Number(layer.min(field.layers))),
                    )
                }
                Step::Unary(function) => stack
                    .pop()
                    .unwrap_or_default()
                    .into_par_iter()
                    .map(function)
                    .collect(),
                Step::Binary(function) => {
                    let (right, mut left) = (
                        stack.pop().unwrap_or_default(),
                        stack.pop().unwrap_or_default(),
                    );
                    left.par_iter_mut()
                        .zip(right)
                        .for_each(|(left, right)| *left = function(*left, right));
                    left
                }
            };
            stack.push(result);
        }
        Ok(stack
            .pop()
            .unwrap_or_default()
            .into_iter()
            .map(|value| if value.is_finite() { value } else { f64::NAN })
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::{SampleState, brick, model, rows};

    use fringeview_model::Location;

    use super::*;
    use crate::Component;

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
            values: vec![vec![layered], rows(&[2.0, f32::NAN], 1), rows(&[0.0; 3], 1)],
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
            "v / 2",
            "v.x + t",
            "sine(t)",
            "t $ 2",
            "(t + 1",
            "t * é",
            "2 + 2",
            &"(".repeat(99),
        ];
        assert_eq!(
            formulas.map(culprit),
            ["stres", "w", "v", "t", "sine", "$", "", "é", "2 + 2", "("]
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
