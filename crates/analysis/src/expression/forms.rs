//! What each step of a formula gives: a scalar, a vector or a tensor, and where it lies.

use std::ops::Range;

use fringeview_model::{Field, Location, Model, Precision, ValueType};

use super::parse::{Function, Mistake, Step, Takes, component_named};

const OVER_ELEMENTS: &str = "nodal values averaged over each element";
const TO_NODES: &str = "element values averaged at each node";
const GRADIENT_AT_NODES: &str = "gradients averaged at each node";
const GRADIENT_IN_ELEMENTS: &str = "gradients averaged over each element";
const GRADIENT_BETWEEN_ELEMENTS: &str = "gradients fitted to neighbouring elements";

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Form {
    pub value_type: ValueType,
    /// A constant has none.
    pub location: Option<Location>,
}

impl Form {
    pub fn as_field(&self) -> Field {
        Field::new(
            "",
            self.location.unwrap_or(Location::Node),
            self.value_type.clone(),
            Precision::Double,
        )
    }

    fn noun(&self) -> &'static str {
        match self.value_type {
            ValueType::Vector => "a vector",
            ValueType::SymmetricTensor => "a symmetric tensor",
            ValueType::Tensor => "a tensor",
            ValueType::Scalar | ValueType::Tuple(_) => "a scalar",
        }
    }
}

/// A step, with where it takes its operands and what it gives.
pub(super) struct CheckedStep {
    pub step: Step,
    pub works_at: Option<Location>,
    pub gives: Form,
}

/// Returns the steps, and how they average or differentiate.
pub(super) fn check(
    steps: &[(Step, Range<usize>)],
    formula: &str,
    model: &Model,
) -> Result<(Vec<CheckedStep>, Vec<&'static str>), Mistake> {
    let (mut checked, mut stack, mut methods) = (Vec::new(), Vec::<Form>::new(), Vec::new());
    for (step, place) in steps {
        let (mut step, name) = (*step, &formula[place.clone()]);
        let mistake = |message: String| Mistake {
            place: place.clone(),
            message,
        };
        let operands = stack.split_off(stack.len() - step.operand_count());
        let works_at = common_location(&operands).map_err(mistake)?;
        if works_at == Some(Location::Element)
            && operands
                .iter()
                .any(|form| form.location == Some(Location::Node))
        {
            methods.push(OVER_ELEMENTS);
        }
        let gives = match step {
            Step::Field(index, component) => {
                let field = &model.fields()[index];
                methods.extend(&field.methods);
                let value_type = component.map_or(field.value_type.clone(), |_| ValueType::Scalar);
                Form {
                    value_type,
                    location: Some(field.location),
                }
            }
            _ => {
                if let Step::Component(component) = &mut step {
                    *component = Some(component_named(
                        &operands[0].as_field(),
                        name.trim_matches('"'),
                        place.clone(),
                    )?);
                }
                let value_type = value_type_of(step, &operands).map_err(|wanted| {
                    let given: Vec<&str> = operands.iter().map(Form::noun).collect();
                    mistake(format!(
                        "{name} takes {wanted}, not {}",
                        given.join(" and ")
                    ))
                })?;
                let (location, method) = location_of(step, works_at)
                    .map_err(|wanted| mistake(format!("{name} takes {wanted}")))?;
                methods.extend(method);
                Form {
                    value_type,
                    location,
                }
            }
        };
        stack.push(gives.clone());
        checked.push(CheckedStep {
            step,
            works_at,
            gives,
        });
    }
    methods.sort_unstable();
    methods.dedup();
    Ok((checked, methods))
}

/// Values on elements are never smoothed unasked, so those at nodes come to them.
fn common_location(operands: &[Form]) -> Result<Option<Location>, String> {
    let has = |location: &Location| operands.iter().any(|form| form.location == Some(*location));
    let placed = [Location::ElementNode, Location::Element, Location::Node]
        .into_iter()
        .find(has);
    match (has(&Location::Part), placed) {
        (true, Some(other)) => Err(format!(
            "this joins values for each part with values for each {}",
            other.label()
        )),
        (true, None) => Ok(Some(Location::Part)),
        (false, placed) => Ok(placed),
    }
}

/// The error says what the step takes.
fn value_type_of(step: Step, operands: &[Form]) -> Result<ValueType, &'static str> {
    use ValueType::{Scalar, SymmetricTensor, Tensor, Vector};
    let types: Vec<&ValueType> = operands.iter().map(|form| &form.value_type).collect();
    let are_scalars = types.iter().all(|&value_type| *value_type == Scalar);
    Ok(match (step, &types[..]) {
        (
            Step::Number(_) | Step::Time | Step::Curve(_) | Step::Field(..) | Step::Component(_),
            _,
        ) => Scalar,
        (Step::Negate | Step::Call(Function::AtNodes | Function::AtElements), _) => {
            types[0].clone()
        }
        (Step::Unary(_) | Step::Binary(..), _) if are_scalars => Scalar,
        (Step::Binary(_, Takes::Alike), [one, other]) if one == other => (*one).clone(),
        (Step::Binary(_, Takes::Alike), _) => return Err("two of a kind"),
        (Step::Binary(_, Takes::AnyFactor | Takes::ScalarDivisor), [any, Scalar])
        | (Step::Binary(_, Takes::AnyFactor), [Scalar, any]) => (*any).clone(),
        (Step::Binary(_, Takes::AnyFactor), _) => {
            return Err("a scalar factor (dot and cross take others)");
        }
        (Step::Binary(_, Takes::ScalarDivisor), _) => return Err("a scalar divisor"),
        (Step::Unary(_) | Step::Binary(..), _) => return Err("scalars, such as components"),
        (Step::Call(function), types) => match (function, types) {
            (Function::Vector, _) if are_scalars => Vector,
            (Function::Vector, _) => return Err("three scalars"),
            (Function::Dot, [Vector, Vector]) => Scalar,
            (Function::Dot, [Tensor | SymmetricTensor, Vector])
            | (Function::Cross, [Vector, Vector]) => Vector,
            (Function::Dot, _) => return Err("two vectors, or a tensor and a vector"),
            (Function::Cross, _) => return Err("two vectors"),
            (Function::Gradient, [Scalar]) | (Function::Curl, [Vector]) => Vector,
            (Function::Gradient, [Vector]) => Tensor,
            (Function::Gradient, _) => return Err("a scalar or a vector"),
            (Function::Magnitude | Function::Divergence | Function::QCriterion, [Vector]) => Scalar,
            (Function::SmallStrain | Function::GreenStrain, [Vector]) => SymmetricTensor,
            _ => return Err("a vector"),
        },
    })
}

/// Returns where a step's result lies, and how it gets there. The error says what it takes.
fn location_of(
    step: Step,
    works_at: Option<Location>,
) -> Result<(Option<Location>, Option<&'static str>), &'static str> {
    use Function::{AtElements, AtNodes, GreenStrain, SmallStrain};
    use Location::{Element, ElementNode, Node, Part};
    let (location, method) = match (step, works_at) {
        _ if !step.is_spatial() => return Ok((works_at, None)),
        (_, None | Some(Part)) => return Err("a field on nodes or elements"),
        (Step::Call(AtNodes), Some(from)) => (Node, (from != Node).then_some(TO_NODES)),
        (Step::Call(AtElements), Some(from)) => {
            (Element, (from != Element).then_some(OVER_ELEMENTS))
        }
        (Step::Call(SmallStrain | GreenStrain), Some(Element)) => {
            return Err("a displacement at the nodes");
        }
        (Step::Call(SmallStrain | GreenStrain), _) | (_, Some(ElementNode)) => {
            (Element, Some(GRADIENT_IN_ELEMENTS))
        }
        (_, Some(Node)) => (Node, Some(GRADIENT_AT_NODES)),
        (_, Some(Element)) => (Element, Some(GRADIENT_BETWEEN_ELEMENTS)),
    };
    Ok((Some(location), method))
}
