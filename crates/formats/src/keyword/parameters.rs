//! `*PARAMETER` and its options: named values that later cards use as `&name`.

use std::cell::Cell;
use std::collections::HashMap;

use super::block::Block;
use super::card::{Card, Fault, Format, Line};
use super::expression::{self, Number};
use crate::text;

/// A formula or a text with parameters in it has at most this many bytes.
const LONGEST_TEXT: usize = 4096;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Value {
    Number(Number),
    Text(String),
}

#[derive(Clone)]
struct Parameter {
    /// The error says why the value is not known.
    value: Result<Value, String>,
    is_mutable: bool,
    is_redefined: bool,
}

#[derive(Default)]
pub(super) struct Parameters {
    global: HashMap<String, Parameter>,
    /// Each open file has those that end with it.
    local: Vec<HashMap<String, Parameter>>,
    /// An earlier pass found these, so they can be used before their definitions.
    foreseen: HashMap<String, Parameter>,
    accepts_redefinition: bool,
    has_missed: Cell<bool>,
}

impl Parameters {
    pub fn enter_file(&mut self) {
        self.local.push(HashMap::new());
    }

    pub fn leave_file(&mut self) {
        self.local.pop();
    }

    /// Returns what a second pass starts with, where a parameter may have been used too early.
    pub fn for_second_pass(mut self) -> Option<Self> {
        self.global.retain(|_, parameter| !parameter.is_redefined);
        (self.has_missed.get() && !self.global.is_empty()).then(|| Self {
            foreseen: self.global,
            ..Self::default()
        })
    }

    pub fn value(&self, name: &str) -> Result<Value, String> {
        let key = name.trim().to_ascii_uppercase();
        let mut scopes = self
            .local
            .iter()
            .rev()
            .chain([&self.global, &self.foreseen]);
        match scopes.find_map(|scope| scope.get(&key)) {
            Some(parameter) => parameter.value.clone(),
            None => {
                self.has_missed.set(true);
                Err(format!("the parameter {name} is not defined"))
            }
        }
    }

    /// Replaces each `&name^` in a title or a file name, or a `&name` that is all of it.
    pub fn substitute(&self, text: &str) -> String {
        let text_of = |name: &str| match self.value(name).ok()? {
            Value::Text(text) => Some(text),
            Value::Number(Number::Integer(number)) => Some(number.to_string()),
            Value::Number(Number::Real(_)) => None,
        };
        if text.len() > LONGEST_TEXT {
            return text.into();
        }
        let mut pieces = text.split('&');
        let mut substituted = String::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let is_all = piece.len() + 1 == text.len();
            let parted = piece.split_once('^').or(is_all.then_some((piece, "")));
            match parted.and_then(|(name, rest)| Some((text_of(name)?, rest))) {
                Some((value, rest)) => substituted.extend([&value, rest]),
                None => substituted.extend(["&", piece]),
            }
        }
        substituted
    }

    /// `options` is what follows `*PARAMETER`.
    pub fn read(&mut self, block: &Block, options: &str, format: Format) -> Result<(), Fault> {
        let width = block.format.unwrap_or(format).width();
        let mut lines = block.lines().filter(|line| !line.text.is_empty());
        if options.contains("_DUPLICATION") {
            if let Some(line) = lines.next() {
                self.accepts_redefinition =
                    matches!(Card::new(line, width, self).integer(0)?, 2 | 4);
            }
        } else if options.contains("_EXPRESSION") {
            for (head, formula) in formulas(lines, width) {
                let value = if head.starts_with(['C', 'c']) {
                    Ok(Value::Text(formula.trim().into()))
                } else if formula.len() > LONGEST_TEXT {
                    Err(format!("its formula has over {LONGEST_TEXT} characters"))
                } else {
                    expression::evaluate(&formula, self).map(Value::Number)
                };
                self.define(&head, value, options);
            }
        } else {
            let pairs = if options.contains("_TYPE") { 1 } else { 4 };
            for line in lines {
                for pair in 0..pairs {
                    let card = Card::new(line, width, self);
                    let head = text::decode(card.field(2 * pair)?).into_owned();
                    let value = if head.starts_with(['C', 'c']) {
                        Ok(Value::Text(text::decode(card.field(2 * pair + 1)?).into()))
                    } else {
                        card.value(2 * pair + 1).map_err(|fault| fault.cause)
                    };
                    self.define(&head, value, options);
                }
            }
        }
        Ok(())
    }

    /// `head` is the letter of the type, then the name.
    fn define(&mut self, head: &str, value: Result<Value, String>, options: &str) {
        let Some((letter, name)) = head.split_at_checked(1) else {
            return;
        };
        let name = name.trim();
        let value = match (letter, value) {
            ("R" | "r", Ok(Value::Number(number))) => {
                Some(Value::Number(Number::Real(number.real())))
            }
            ("I" | "i", Ok(Value::Number(number))) => {
                number.whole().map(Number::Integer).map(Value::Number)
            }
            ("C" | "c", Ok(Value::Text(text))) if text.len() <= LONGEST_TEXT => {
                Some(Value::Text(text))
            }
            _ => None,
        };
        let value = value.ok_or_else(|| format!("the parameter {name} cannot be worked out"));
        let scope = match self.local.last_mut() {
            Some(scope) if options.contains("_LOCAL") => scope,
            _ => &mut self.global,
        };
        let key = name.to_ascii_uppercase();
        match scope.get_mut(&key) {
            Some(known) if known.is_mutable || self.accepts_redefinition => {
                known.value = value;
                known.is_redefined = true;
            }
            // The solver keeps the first definition.
            Some(_) => {}
            None => {
                let parameter = Parameter {
                    value,
                    is_mutable: options.contains("_MUTABLE"),
                    is_redefined: false,
                };
                scope.insert(key, parameter);
            }
        }
    }
}

/// Returns the first field and the formula of each definition. A card whose first field is blank
/// continues the one before.
fn formulas<'a>(lines: impl Iterator<Item = Line<'a>>, width: usize) -> Vec<(String, String)> {
    let mut formulas: Vec<(String, String)> = Vec::new();
    for line in lines {
        let text = line.text.split(|&byte| byte == b'$').next();
        let text = text.unwrap_or_default();
        let first_comma = text.iter().take(width + 1).position(|&byte| byte == b',');
        let (head, formula) = match first_comma {
            Some(comma) if !text[..comma].trim_ascii().is_empty() => {
                (&text[..comma], &text[comma + 1..])
            }
            _ => text.split_at(width.min(text.len())),
        };
        let (head, formula) = (text::decode(head.trim_ascii()), text::decode(formula));
        match formulas.last_mut() {
            Some((_, before)) if head.is_empty() => before.push_str(&formula),
            _ => formulas.push((head.into(), formula.into())),
        }
    }
    formulas
}
