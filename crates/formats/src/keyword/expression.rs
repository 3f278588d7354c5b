//! The formulas of `*PARAMETER_EXPRESSION`. As in Fortran, `2/5` is 0 and `2.0/5` is 0.4.

use super::parameters::{Parameters, Value};

const DEEPEST: usize = 64;
/// Up to this size, a real holds every whole number.
const LARGEST_EXACT: f64 = 9e15;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    /// Takes Fortran's exponents too, as in `1.5D3` and `1.5-3`.
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(integer) = text.parse() {
            return Some(Self::Integer(integer));
        }
        let mut text = text.replace(['d', 'D', 'E'], "e");
        if let Some(sign) = text.rfind(['+', '-']).filter(|&sign| sign > 0)
            && !text.contains('e')
        {
            text.insert(sign, 'e');
        }
        let real: f64 = text.parse().ok()?;
        real.is_finite().then_some(Self::Real(real))
    }

    pub fn real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }

    pub fn whole(self) -> Option<i64> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Real(real) => {
                (real.fract() == 0.0 && real.abs() < LARGEST_EXACT).then_some(real as i64)
            }
        }
    }

    fn is_integer(self) -> bool {
        matches!(self, Self::Integer(_))
    }

    /// Returns `None` for what is not finite, or too large for its type.
    fn of_type(value: f64, is_integer: bool) -> Option<Self> {
        if is_integer {
            Self::Real(value.trunc()).whole().map(Self::Integer)
        } else {
            value.is_finite().then_some(Self::Real(value))
        }
    }

    fn combine(self, other: Self, operation: fn(f64, f64) -> f64) -> Option<Self> {
        let value = operation(self.real(), other.real());
        Self::of_type(value, self.is_integer() && other.is_integer())
    }
}

pub(super) fn evaluate(formula: &str, parameters: &Parameters) -> Result<Number, String> {
    let mut parser = Parser {
        rest: formula,
        parameters,
        depth: 0,
        unknown_parameter: None,
    };
    let number = parser.sum().filter(|_| parser.rest.trim().is_empty());
    number.ok_or_else(|| {
        let general = || format!("\"{}\" cannot be worked out", formula.trim());
        parser.unknown_parameter.unwrap_or_else(general)
    })
}

struct Parser<'a> {
    rest: &'a str,
    parameters: &'a Parameters,
    depth: usize,
    unknown_parameter: Option<String>,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, sign: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(sign);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn sum(&mut self) -> Option<Number> {
        let mut sum = self.product()?;
        loop {
            if self.eat("+") {
                sum = sum.combine(self.product()?, |a, b| a + b)?;
            } else if self.eat("-") {
                sum = sum.combine(self.product()?, |a, b| a - b)?;
            } else {
                return Some(sum);
            }
        }
    }

    fn product(&mut self) -> Option<Number> {
        let mut product = self.power()?;
        loop {
            if self.eat("*") {
                product = product.combine(self.power()?, |a, b| a * b)?;
            } else if self.eat("/") {
                product = product.combine(self.power()?, |a, b| a / b)?;
            } else {
                return Some(product);
            }
        }
    }

    /// Programs disagree on `-a**b` and `a**b**c`, so those have no value.
    fn power(&mut self) -> Option<Number> {
        let is_negated = self.rest.trim_start().starts_with('-');
        let base = self.signed()?;
        if !self.eat("**") {
            return Some(base);
        }
        if is_negated {
            return None;
        }
        base.combine(self.signed()?, f64::powf)
    }

    fn signed(&mut self) -> Option<Number> {
        if self.eat("-") {
            return Number::Integer(0).combine(self.operand()?, |a, b| a - b);
        }
        self.eat("+");
        self.operand()
    }

    fn operand(&mut self) -> Option<Number> {
        if self.eat("(") {
            let [number] = self.arguments()?[..] else {
                return None;
            };
            return Some(number);
        }
        let is_marked = self.eat("&");
        let word = self.word();
        if !is_marked && word.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.') {
            return Number::parse(word);
        }
        if self.eat("(") {
            return call(&word.to_ascii_lowercase(), &self.arguments()?);
        }
        match self.parameters.value(word) {
            Ok(Value::Number(number)) => Some(number),
            Ok(Value::Text(_)) => None,
            Err(_) if word.eq_ignore_ascii_case("pi") => Some(Number::Real(std::f64::consts::PI)),
            Err(cause) => {
                self.unknown_parameter = (!word.is_empty()).then_some(cause);
                None
            }
        }
    }

    /// Takes a name or a number, with the sign of its exponent.
    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let is_number = text.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.');
        let mut before = ' ';
        let end = text.find(|letter: char| {
            let is_exponent_sign = is_number && "+-".contains(letter) && "eEdD".contains(before);
            before = letter;
            !(letter.is_alphanumeric() || "_.".contains(letter) || is_exponent_sign)
        });
        let (word, rest) = text.split_at(end.unwrap_or(text.len()));
        self.rest = rest;
        word
    }

    /// Reads up to the closing bracket.
    fn arguments(&mut self) -> Option<Vec<Number>> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return None;
        }
        let mut arguments = vec![self.sum()?];
        while self.eat(",") {
            arguments.push(self.sum()?);
        }
        self.depth -= 1;
        self.eat(")").then_some(arguments)
    }
}

fn call(name: &str, arguments: &[Number]) -> Option<Number> {
    let real = |value| Number::of_type(value, false);
    match (name, arguments) {
        ("min", &[a, b]) => a.combine(b, f64::min),
        ("max", &[a, b]) => a.combine(b, f64::max),
        ("mod", &[a, b]) if a.is_integer() && b.is_integer() => a.combine(b, |a, b| a % b),
        ("sign", &[a, b]) => a.combine(b, f64::copysign),
        ("atan2", &[a, b]) => real(a.real().atan2(b.real())),
        ("abs", &[a]) => Number::of_type(a.real().abs(), a.is_integer()),
        ("int", &[a]) => Number::of_type(a.real(), true),
        ("nint", &[a]) => Number::of_type(a.real().round(), true),
        (_, &[a]) => real(real_function(name)?(a.real())),
        _ => None,
    }
}

fn real_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "float" => |value| value,
        "aint" => f64::trunc,
        "anint" => f64::round,
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        _ => return None,
    })
}
