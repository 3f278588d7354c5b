//! The fields of a card: in fixed columns, or parted by commas.
//!
//! A field that holds anything but one value is a fault. It is never read in some other way, since
//! a shifted column would give a plausible but wrong number.

use std::fmt::{self, Display};

use memchr::{memchr, memchr3};

use super::block::{Block, Lines};
use super::expression::{self, Number};
use super::parameters::{Parameters, Value};
use crate::text;

/// A title has at most this many characters.
const TITLE_LENGTH: usize = 80;
/// A message quotes at most this many bytes of a field.
const QUOTED_LENGTH: usize = 40;

/// Says why a card cannot be read, and at which byte of its file it starts.
#[derive(Debug, Clone)]
pub(super) struct Fault {
    pub offset: usize,
    pub cause: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Standard,
    /// The `I10` format, in which the ids of nodes and elements have ten columns.
    WideIds,
    Long,
}

impl Format {
    pub fn width(self) -> usize {
        match self {
            Self::Standard | Self::WideIds => 10,
            Self::Long => 20,
        }
    }

    /// Returns the width of an id on the card of a node or an element.
    pub fn mesh_width(self) -> usize {
        match self {
            Self::Standard => 8,
            Self::WideIds => 10,
            Self::Long => 20,
        }
    }

    /// Returns the width of a real on the further cards of an element.
    pub fn mesh_real_width(self) -> usize {
        self.width().max(16)
    }
}

/// What a part, a material, a section or a set is known by.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Id {
    Number(i64),
    Label(String),
}

impl Id {
    pub fn number(&self) -> Option<i64> {
        match *self {
            Self::Number(number) => Some(number),
            Self::Label(_) => None,
        }
    }

    pub fn plus(self, offset: i64) -> Self {
        match self {
            Self::Number(number) => Self::Number(number.saturating_add(offset)),
            label => label,
        }
    }
}

impl Display for Id {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Label(label) => label.fmt(formatter),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a [u8],
    pub offset: usize,
}

/// Hands out the cards of a block in turn.
pub(super) struct Cards<'a> {
    lines: Lines<'a>,
    pub format: Format,
    parameters: &'a Parameters,
}

impl<'a> Cards<'a> {
    pub fn new(block: &Block<'a>, format: Format, parameters: &'a Parameters) -> Self {
        Self {
            lines: block.lines(),
            format: block.format.unwrap_or(format),
            parameters,
        }
    }

    pub fn are_spent(&self) -> bool {
        self.lines.are_spent()
    }

    /// Returns the next card, which is blank where the block has no more.
    pub fn take(&mut self) -> Card<'a> {
        self.take_of_width(self.format.width())
    }

    pub fn take_of_width(&mut self, width: usize) -> Card<'a> {
        Card::new(self.line(), width, self.parameters)
    }

    /// Returns the next card that is not blank.
    pub fn next_filled(&mut self, width: usize) -> Option<Card<'a>> {
        let line = self.lines.find(|line| !line.text.is_empty())?;
        Some(Card::new(line, width, self.parameters))
    }

    pub fn skip(&mut self, count: usize) {
        if let Some(last) = count.checked_sub(1) {
            self.lines.nth(last);
        }
    }

    /// Steps over the next card if it starts with `word`, in any case.
    pub fn skip_if_starts_with(&mut self, word: &str) {
        let next = self.lines.clone().next();
        let start = next.and_then(|line| line.text.trim_ascii_start().get(..word.len()));
        if start.is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes())) {
            self.skip(1);
        }
    }

    pub fn title(&mut self) -> String {
        let title = self.text();
        let title: String = title.chars().take(TITLE_LENGTH).collect();
        title.trim_end().into()
    }

    /// Returns the next line as text, with the values of the parameters that it names.
    pub fn text(&mut self) -> String {
        let line = text::decode(self.line().text);
        self.parameters.substitute(line.trim())
    }

    pub fn has_more(&self) -> bool {
        self.lines.clone().next().is_some()
    }

    /// Returns the byte at which the next card starts.
    pub fn offset(&self) -> usize {
        let next = self.lines.clone().next();
        next.map_or(self.lines.offset(), |line| line.offset)
    }

    fn line(&mut self) -> Line<'a> {
        let offset = self.lines.offset();
        self.lines.next().unwrap_or(Line { text: &[], offset })
    }
}

pub(super) struct Card<'a> {
    line: Line<'a>,
    layout: Layout,
    parameters: &'a Parameters,
}

#[derive(Clone, Copy)]
enum Layout {
    Columns(usize),
    Commas,
    /// The width of a tab is the editor's, so the columns are not known.
    Tabs,
}

impl<'a> Card<'a> {
    pub fn new(mut line: Line<'a>, width: usize, parameters: &'a Parameters) -> Self {
        let mut layout = Layout::Columns(width);
        if memchr3(b',', b'\t', b'$', line.text).is_some() {
            line.text = &line.text[..memchr(b'$', line.text).unwrap_or(line.text.len())];
            // What follows the last column is free for remarks.
            let columns = line.text[..line.text.len().min(8 * width.max(10))].trim_ascii_end();
            if columns.contains(&b',') {
                layout = Layout::Commas;
            } else if columns.contains(&b'\t') {
                layout = Layout::Tabs;
            }
        }
        Self {
            line,
            layout,
            parameters,
        }
    }

    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault {
            offset: self.line.offset,
            cause: cause.into(),
        }
    }

    /// Returns the number of fields of a list: eight, or as many as its commas make.
    pub fn list_length(&self) -> usize {
        match self.layout {
            Layout::Commas => self.between_commas().count(),
            Layout::Columns(_) | Layout::Tabs => 8,
        }
    }

    /// Returns a field's text without the blanks around it.
    pub fn field(&self, index: usize) -> Result<&'a [u8], Fault> {
        let text = self.line.text;
        let field = match self.layout {
            Layout::Columns(width) => {
                let rest = text.get(index * width..).unwrap_or_default();
                &rest[..width.min(rest.len())]
            }
            Layout::Commas => self.between_commas().nth(index).unwrap_or_default(),
            Layout::Tabs => return Err(self.fault("a tab hides which columns the values are in")),
        };
        Ok(field.trim_ascii())
    }

    /// A formula in angle brackets may have commas of its own.
    fn between_commas(&self) -> impl Iterator<Item = &'a [u8]> {
        let mut is_in_formula = false;
        let text = &self.line.text[..self.line.text.len().min(1024)];
        text.split(move |&byte| {
            is_in_formula = byte == b'<' || (is_in_formula && byte != b'>');
            byte == b',' && !is_in_formula
        })
    }

    /// A blank field is 0.
    pub fn real(&self, index: usize) -> Result<f64, Fault> {
        match self.value(index)? {
            Value::Number(number) => Ok(number.real()),
            Value::Text(_) => Err(self.misfit(index, "a number")),
        }
    }

    /// A blank field is 0.
    pub fn integer(&self, index: usize) -> Result<i64, Fault> {
        match self.value(index)? {
            Value::Number(number) => number.whole(),
            Value::Text(_) => None,
        }
        .ok_or_else(|| self.misfit(index, "a whole number"))
    }

    /// Returns `None` for a blank field or 0.
    pub fn id(&self, index: usize) -> Result<Option<Id>, Fault> {
        let is_label =
            |text: &str| text.contains(char::is_alphabetic) && !text.contains(char::is_whitespace);
        match self.value(index)? {
            Value::Number(number) => match number.whole() {
                Some(0) => Ok(None),
                Some(number) => Ok(Some(Id::Number(number))),
                None => Err(self.misfit(index, "an id")),
            },
            Value::Text(text) if is_label(&text) => Ok(Some(Id::Label(text))),
            Value::Text(_) => Err(self.misfit(index, "an id")),
        }
    }

    /// Returns the id that the card defines.
    pub fn own_id(&self) -> Result<Id, Fault> {
        self.id(0)?.ok_or_else(|| self.fault("the id is missing"))
    }

    pub fn value(&self, index: usize) -> Result<Value, Fault> {
        let field = self.field(index)?;
        // Nearly all fields of a large deck are ids, which this reads quickly.
        if field.len() < 19 && field.iter().all(u8::is_ascii_digit) {
            let add_digit = |number, digit: &u8| 10 * number + i64::from(digit - b'0');
            let number = field.iter().fold(0, add_digit);
            return Ok(Value::Number(Number::Integer(number)));
        }
        let text = text::decode(field);
        let outcome = if let Some(name) = text.strip_prefix('&') {
            self.parameters.value(name)
        } else if text.starts_with("-&") {
            expression::evaluate(&text, self.parameters).map(Value::Number)
        } else if let Some(formula) = text.strip_prefix('<').and_then(|r| r.strip_suffix('>')) {
            expression::evaluate(formula, self.parameters).map(Value::Number)
        } else {
            Ok(Number::parse(&text).map_or_else(|| Value::Text(text.into()), Value::Number))
        };
        outcome.map_err(|cause| self.fault(cause))
    }

    fn misfit(&self, index: usize, wanted: &str) -> Fault {
        let field = self.field(index).unwrap_or_default();
        let quoted = text::decode(&field[..field.len().min(QUOTED_LENGTH)]);
        self.fault(format!(
            "field {}, \"{quoted}\", is not {wanted}",
            index + 1
        ))
    }
}
