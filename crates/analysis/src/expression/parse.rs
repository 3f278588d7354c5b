//! From the text of a formula to steps for a stack machine. Errors point at the place.

use std::ops::Range;

use fringeview_model::{Error, Field, Model, ValueType};

use crate::Component;

/// Far above any formula that a person writes, and far below what the stack can hold.
const DEEPEST: usize = 64;
const LONGEST: usize = 4096;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mistake {
    /// The place is counted in bytes of the formula.
    pub place: Range<usize>,
    pub message: String,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Step {
    Number(f64),
    Time,
    /// Without a component, it is the whole vector or tensor.
    Field(usize, Option<Component>),
    Curve(usize),
    Negate,
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64, Takes),
    Call(Function),
    /// The component of what has just been worked out. Which it is, only checking can tell.
    Component(Option<Component>),
}

/// What an operator can work on, component by component.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    Scalars,
    Alike,
    AnyFactor,
    ScalarDivisor,
}

/// The functions of vectors and of space.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    Vector,
    Magnitude,
    Dot,
    Cross,
    Gradient,
    Divergence,
    Curl,
    QCriterion,
    SmallStrain,
    GreenStrain,
    AtNodes,
    AtElements,
}

impl Step {
    /// Whether it needs the mesh, and not only the values at each place.
    pub fn is_spatial(self) -> bool {
        use Function::{Cross, Dot, Magnitude, Vector};
        matches!(self, Self::Call(function) if !matches!(function, Vector | Magnitude | Dot | Cross))
    }

    pub fn operand_count(self) -> usize {
        match self {
            Self::Number(_) | Self::Time | Self::Field(..) | Self::Curve(_) => 0,
            Self::Call(Function::Vector) => 3,
            Self::Binary(..) | Self::Call(Function::Dot | Function::Cross) => 2,
            Self::Negate | Self::Unary(_) | Self::Call(_) | Self::Component(_) => 1,
        }
    }
}

/// What the words of a formula stand for.
#[derive(Clone, Copy)]
pub(super) enum Names<'a> {
    Fields(&'a Model),
    /// There are so many.
    Curves(usize),
}

/// Returns the place of the curve that a word such as `c2` names, counted from 0.
pub(super) fn curve_named(word: &str) -> Option<usize> {
    let digits = word
        .strip_prefix('c')
        .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    digits.parse::<usize>().ok()?.checked_sub(1)
}

fn truth(holds: bool, a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() {
        f64::NAN
    } else {
        holds.into()
    }
}

/// Each comes with how tightly it binds. A missing value stays missing through every one, and
/// through every function.
#[rustfmt::skip]
const OPERATORS: [(&str, u8, Step); 9] = [
    ("<=", 1, Step::Binary(|a, b| truth(a <= b, a, b), Takes::Scalars)),
    (">=", 1, Step::Binary(|a, b| truth(a >= b, a, b), Takes::Scalars)),
    ("<", 1, Step::Binary(|a, b| truth(a < b, a, b), Takes::Scalars)),
    (">", 1, Step::Binary(|a, b| truth(a > b, a, b), Takes::Scalars)),
    ("+", 2, Step::Binary(|a, b| a + b, Takes::Alike)),
    ("-", 2, Step::Binary(|a, b| a - b, Takes::Alike)),
    ("*", 3, Step::Binary(|a, b| a * b, Takes::AnyFactor)),
    ("/", 3, Step::Binary(|a, b| a / b, Takes::ScalarDivisor)),
    ("^", POWER, Step::Binary(|a, b| a.powf(b) * truth(true, a, b), Takes::Scalars)),
];
const POWER: u8 = 4;

#[rustfmt::skip]
const FUNCTIONS: [(&str, Step); 23] = [
    ("abs", Step::Unary(f64::abs)),
    ("sqrt", Step::Unary(f64::sqrt)),
    ("exp", Step::Unary(f64::exp)),
    ("ln", Step::Unary(f64::ln)),
    ("log10", Step::Unary(f64::log10)),
    ("sin", Step::Unary(f64::sin)),
    ("cos", Step::Unary(f64::cos)),
    ("tan", Step::Unary(f64::tan)),
    ("atan2", Step::Binary(f64::atan2, Takes::Scalars)),
    ("min", Step::Binary(|a, b| a.min(b) * truth(true, a, b), Takes::Scalars)),
    ("max", Step::Binary(|a, b| a.max(b) * truth(true, a, b), Takes::Scalars)),
    ("vector", Step::Call(Function::Vector)),
    ("mag", Step::Call(Function::Magnitude)),
    ("dot", Step::Call(Function::Dot)),
    ("cross", Step::Call(Function::Cross)),
    ("grad", Step::Call(Function::Gradient)),
    ("div", Step::Call(Function::Divergence)),
    ("curl", Step::Call(Function::Curl)),
    ("q_criterion", Step::Call(Function::QCriterion)),
    ("small_strain", Step::Call(Function::SmallStrain)),
    ("green_strain", Step::Call(Function::GreenStrain)),
    ("at_nodes", Step::Call(Function::AtNodes)),
    ("at_elements", Step::Call(Function::AtElements)),
];

/// Returns the steps, each with its place in the text.
pub(super) fn parse(text: &str, names: Names) -> Result<Vec<(Step, Range<usize>)>, Mistake> {
    let mut parser = Parser {
        text,
        at: 0,
        names,
        steps: Vec::new(),
    };
    if text.len() > LONGEST {
        return Err(parser.mistake(format!("a formula has at most {LONGEST} characters")));
    }
    parser.expression(0, 0)?;
    if parser.rest().is_empty() {
        Ok(parser.steps)
    } else {
        Err(parser.mistake("expected an operator, such as + or *"))
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    names: Names<'a>,
    steps: Vec<(Step, Range<usize>)>,
}

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn take(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn expect(&mut self, token: &str) -> Result<(), Mistake> {
        if self.take(token) {
            Ok(())
        } else {
            Err(self.mistake(format!("expected {token}")))
        }
    }

    /// About the next character.
    fn mistake(&mut self, message: impl Into<String>) -> Mistake {
        let width = self.rest().chars().next().map_or(0, char::len_utf8);
        Mistake {
            place: self.at..self.at + width,
            message: message.into(),
        }
    }

    fn push(&mut self, step: Step, start: usize) {
        self.steps.push((step, start..self.at));
    }

    fn expression(&mut self, loosest: u8, depth: usize) -> Result<(), Mistake> {
        if depth > DEEPEST {
            return Err(self.mistake("the formula is nested too deeply"));
        }
        self.operand(depth)?;
        while let Some(&(sign, binding, step)) = OPERATORS
            .iter()
            .find(|(sign, ..)| self.rest().starts_with(sign))
            .filter(|found| found.1 >= loosest)
        {
            let place = self.at..self.at + sign.len();
            self.take(sign);
            self.expression(
                if binding == POWER { POWER } else { binding + 1 },
                depth + 1,
            )?;
            self.steps.push((step, place));
        }
        Ok(())
    }

    fn operand(&mut self, depth: usize) -> Result<(), Mistake> {
        if self.take("-") {
            self.expression(POWER, depth + 1)?;
            self.push(Step::Negate, self.at);
            return Ok(());
        }
        if self.take("(") {
            self.expression(0, depth + 1)?;
            self.expect(")")?;
            return self.components();
        }
        let (rest, start) = (self.rest(), self.at);
        if rest.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            let (number, length) =
                fast_float2::parse_partial(rest).map_err(|_| self.mistake("not a number"))?;
            self.at += length;
            self.push(Step::Number(number), start);
            return Ok(());
        }
        let name = self.name("expected a number, a field or (")?;
        let place = start..self.at;
        let step = match (self.names, name) {
            _ if self.take("(") => return self.call(name, place, depth),
            (Names::Fields(model), _) if let Ok(field) = model.find_field(name) => {
                Step::Field(field, self.component(&model.fields()[field], place)?)
            }
            (Names::Curves(count), _)
                if let Some(curve) = curve_named(name).filter(|&curve| curve < count) =>
            {
                Step::Curve(curve)
            }
            (_, "time") => Step::Time,
            (_, "pi") => Step::Number(std::f64::consts::PI),
            _ => {
                let message = self.unknown(name);
                return Err(Mistake { place, message });
            }
        };
        self.push(step, start);
        Ok(())
    }

    fn unknown(&self, name: &str) -> String {
        match self.names {
            Names::Fields(model) => {
                Error::unknown("field", name, model.fields().iter().map(Field::name)).to_string()
            }
            Names::Curves(_) if self.text[self.at..].starts_with('?') => {
                "this curve has been removed".into()
            }
            Names::Curves(0) => "no curve comes before the formula".into(),
            Names::Curves(count) => {
                format!("no curve \"{name}\"; those before it are c1 to c{count}")
            }
        }
    }

    /// A word, or any text in double quotes.
    fn name(&mut self, expectation: &str) -> Result<&'a str, Mistake> {
        let rest = self.rest();
        let (name, quotes) = match rest.strip_prefix('"') {
            Some(inside) => (
                inside
                    .split_once('"')
                    .ok_or_else(|| self.mistake("this quote is not closed"))?
                    .0,
                2,
            ),
            None => (
                rest.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                    .next()
                    .unwrap_or(""),
                0,
            ),
        };
        if name.is_empty() {
            return Err(self.mistake(expectation));
        }
        self.at += name.len() + quotes;
        Ok(name)
    }

    fn call(&mut self, name: &str, place: Range<usize>, depth: usize) -> Result<(), Mistake> {
        let has_fields = matches!(self.names, Names::Fields(_));
        let mut known = FUNCTIONS
            .into_iter()
            .filter(|(_, step)| has_fields || !matches!(step, Step::Call(_)));
        let names = known.clone().map(|(known, _)| known);
        let Some((_, step)) = known.find(|(known, _)| *known == name) else {
            let message = Error::unknown("function", name, names).to_string();
            return Err(Mistake { place, message });
        };
        for operand in 0..step.operand_count() {
            if operand > 0 {
                self.expect(",")?;
            }
            self.expression(0, depth + 1)?;
        }
        self.steps.push((step, place.clone()));
        while matches!(name, "min" | "max") && self.take(",") {
            self.expression(0, depth + 1)?;
            self.steps.push((step, place.clone()));
        }
        self.expect(")")?;
        self.components()
    }

    /// Takes what follows a closing bracket, as in `curl(U).z`.
    fn components(&mut self) -> Result<(), Mistake> {
        if matches!(self.names, Names::Fields(_)) && self.take(".") {
            let start = self.text.len() - self.rest().len();
            self.name("expected a component")?;
            self.push(Step::Component(None), start);
        }
        Ok(())
    }

    /// Named numbers that are no vector or tensor cannot go without one.
    fn component(
        &mut self,
        field: &Field,
        place: Range<usize>,
    ) -> Result<Option<Component>, Mistake> {
        if self.take(".") {
            let start = self.at;
            let name = self.name("expected a component")?;
            return component_named(field, name, start..self.at).map(Some);
        }
        match &field.value_type {
            _ if field.components().len() == 1 => Ok(Some(Component::Stored(0))),
            ValueType::Tuple(_) => {
                let example = Component::default_for(field).name(field).replace('-', "_");
                let message = format!(
                    "name a component, as in {}.{example}",
                    &self.text[place.clone()]
                );
                Err(Mistake { place, message })
            }
            _ => Ok(None),
        }
    }
}

pub(super) fn component_named(
    field: &Field,
    name: &str,
    place: Range<usize>,
) -> Result<Component, Mistake> {
    // In a formula a hyphen would subtract.
    let known = Component::all(field)
        .into_iter()
        .map(|known| known.name(field).replace('-', "_"));
    let unknown = |_| Mistake {
        place,
        message: Error::unknown("component", name, known).to_string(),
    };
    Component::find(field, Some(name)).map_err(unknown)
}
