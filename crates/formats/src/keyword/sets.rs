//! `*SET`. Each form of set becomes a list of steps, which `groups` carries out on a mesh.

use std::collections::btree_map::Entry;
use std::fmt::{self, Display};

use fringeview_model::ElementKind;

use super::card::{Card, Fault, Id};
use super::read::Context;
use super::transform::Transform;
use crate::text;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum SetKind {
    Part,
    Node,
    Element(ElementKind),
    /// Its members are the nodes of its segments.
    Segment,
    Discrete,
}

impl SetKind {
    fn of(word: &str) -> Option<Self> {
        Some(match word {
            "PART" => Self::Part,
            "NODE" => Self::Node,
            "SOLID" => Self::Element(ElementKind::Solid),
            "TSHELL" => Self::Element(ElementKind::ThickShell),
            "SHELL" => Self::Element(ElementKind::Shell),
            "BEAM" => Self::Element(ElementKind::Beam),
            "SEGMENT" => Self::Segment,
            "DISCRETE" => Self::Discrete,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Part => "part",
            Self::Node => "node",
            Self::Element(ElementKind::ThickShell) => "thick shell",
            Self::Element(kind) => kind.name(),
            Self::Segment => "segment",
            Self::Discrete => "discrete",
        }
    }

    fn member_offset(self, transform: &Transform) -> i64 {
        match self {
            Self::Part => transform.parts,
            Self::Node | Self::Segment => transform.nodes,
            Self::Element(_) | Self::Discrete => transform.elements,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SetKey {
    pub kind: SetKind,
    pub id: Id,
}

impl Display for SetKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} set {}", self.kind.name(), self.id)
    }
}

#[derive(PartialEq)]
pub(super) struct Set {
    pub title: String,
    /// Several blocks may add to it.
    pub is_collected: bool,
    /// The error says why the members are not known.
    pub steps: Result<Vec<Step>, String>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Step {
    Add(Source),
    Remove(Source),
    Intersect(Source),
}

#[derive(Debug, PartialEq)]
pub(super) enum Source {
    /// The ids of nodes or elements.
    Listed(Vec<i64>),
    /// Whatever has an id in this range, which may have gaps.
    Range {
        first: i64,
        last: i64,
        step: i64,
    },
    /// These parts, or their nodes or elements.
    Parts(Vec<Id>),
    /// The members of other sets of the same kind.
    Sets(Vec<Id>),
    SetRange {
        first: i64,
        last: i64,
    },
}

/// `name` is what follows `*SET_`.
pub(super) fn read(context: &mut Context, name: &str) -> Result<(), Fault> {
    let mut words: Vec<&str> = name.split('_').collect();
    let Some(kind) = SetKind::of(words.remove(0)).filter(|_| words != ["TREE"]) else {
        return Ok(());
    };
    let is_collected = words.contains(&"COLLECT");
    words.retain(|word| !matches!(*word, "COLLECT" | "LIST" | "SMOOTH" | "ID"));
    let title = context.optional_title();
    let id = context.cards.take().own_id()?.plus(context.transform.sets);
    let steps = match read_steps(context, kind, &words) {
        _ if context.block.is_encrypted => Err("it may go on in encrypted text".into()),
        Ok(steps) => Ok(steps),
        Err(Refusal::Unsupported(cause)) => Err(cause),
        Err(Refusal::Unreadable(fault)) => {
            context.faults.push(fault);
            Err("a card cannot be read".into())
        }
    };
    let set = Set {
        title,
        is_collected,
        steps,
    };
    match context.contents.sets.entry(SetKey { kind, id }) {
        Entry::Vacant(entry) => drop(entry.insert(set)),
        Entry::Occupied(entry) => entry.into_mut().merge(set),
    }
    Ok(())
}

impl Set {
    fn merge(&mut self, other: Self) {
        if self.title.is_empty() {
            self.title = other.title;
        }
        if !(self.is_collected && other.is_collected) {
            if self.steps != other.steps {
                self.steps = Err("it is defined twice".into());
            }
            return;
        }
        match (&mut self.steps, other.steps) {
            (Ok(steps), Ok(more)) if more.iter().all(|step| matches!(step, Step::Add(_))) => {
                steps.extend(more);
            }
            (Ok(_), Ok(_)) => self.steps = Err("one of its collected blocks takes away".into()),
            (_, Err(cause)) => self.steps = Err(cause),
            (Err(_), Ok(_)) => {}
        }
    }
}

enum Refusal {
    Unsupported(String),
    Unreadable(Fault),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Unreadable(fault)
    }
}

fn read_steps(context: &mut Context, kind: SetKind, form: &[&str]) -> Result<Vec<Step>, Refusal> {
    let unsupported = || Refusal::Unsupported(format!("*{} is not read", context.block.keyword));
    let transform = context.transform;
    let mut steps = Vec::new();
    while let Some(card) = context.cards.next_filled(context.cards.format.width()) {
        let all = 0..card.list_length();
        let mut add = |source| add_to(&mut steps, source);
        match (kind, form) {
            (SetKind::Discrete, _) => return Err(unsupported()),
            (SetKind::Segment, []) => add(members(&card, 0..4, kind, transform)?),
            (_, ["ADD"]) => add_sets(&card, transform, &mut steps)?,
            (SetKind::Segment, _) => return Err(unsupported()),
            (_, []) => add(members(&card, all, kind, transform)?),
            (_, ["COLUMN"]) => add(members(&card, 0..1, kind, transform)?),
            (_, ["GENERATE"]) => {
                for first in all.step_by(2) {
                    range(&card, first, 1, kind, transform)?.map(&mut add);
                }
            }
            (_, ["GENERATE", "INCREMENT"]) => {
                range(&card, 0, card.integer(2)?, kind, transform)?.map(&mut add);
            }
            (_, ["INTERSECT"]) => {
                for id in ids(&card, all, transform.sets)? {
                    let source = Source::Sets(vec![id]);
                    steps.push(match steps[..] {
                        [] => Step::Add(source),
                        _ => Step::Intersect(source),
                    });
                }
            }
            (_, ["GENERAL"]) => steps.push(general_step(&card, kind, transform)?),
            _ => return Err(unsupported()),
        }
    }
    Ok(steps)
}

/// A long list is kept as one step.
fn add_to(steps: &mut Vec<Step>, source: Source) {
    match (steps.last_mut(), source) {
        (Some(Step::Add(Source::Listed(ids))), Source::Listed(more)) => ids.extend(more),
        (_, source) => steps.push(Step::Add(source)),
    }
}

fn ids(card: &Card, fields: std::ops::Range<usize>, offset: i64) -> Result<Vec<Id>, Fault> {
    let mut ids = Vec::new();
    for field in fields {
        ids.extend(card.id(field)?.map(|id| id.plus(offset)));
    }
    Ok(ids)
}

fn members(
    card: &Card,
    fields: std::ops::Range<usize>,
    kind: SetKind,
    transform: &Transform,
) -> Result<Source, Fault> {
    let offset = kind.member_offset(transform);
    if kind == SetKind::Part {
        return Ok(Source::Parts(ids(card, fields, offset)?));
    }
    let mut listed = Vec::new();
    for field in fields {
        match card.integer(field)? {
            0 => {}
            id => listed.push(id.saturating_add(offset)),
        }
    }
    Ok(Source::Listed(listed))
}

fn range(
    card: &Card,
    field: usize,
    step: i64,
    kind: SetKind,
    transform: &Transform,
) -> Result<Option<Source>, Fault> {
    let (first, last) = (card.integer(field)?, card.integer(field + 1)?);
    if (first, last) == (0, 0) {
        return Ok(None);
    }
    if first < 0 || last < first || step < 1 {
        let cause = format!("{first} to {last} in steps of {step} is no range of ids");
        return Err(card.fault(cause));
    }
    let offset = kind.member_offset(transform);
    Ok(Some(Source::Range {
        first: first.saturating_add(offset),
        last: last.saturating_add(offset),
        step,
    }))
}

/// A negative id ends a range of sets that starts at the id before it.
fn add_sets(card: &Card, transform: &Transform, steps: &mut Vec<Step>) -> Result<(), Fault> {
    for id in ids(card, 0..card.list_length(), 0)? {
        let source = match (id, steps.last()) {
            (Id::Number(end @ ..0), Some(Step::Add(Source::Sets(before)))) => {
                let last = end.saturating_neg().saturating_add(transform.sets);
                match before[..] {
                    [Id::Number(first)] if first <= last => Source::SetRange { first, last },
                    _ => return Err(card.fault(format!("{end} ends no range of sets"))),
                }
            }
            (id, _) => Source::Sets(vec![id.plus(transform.sets)]),
        };
        steps.push(Step::Add(source));
    }
    Ok(())
}

fn general_step(card: &Card, kind: SetKind, transform: &Transform) -> Result<Step, Refusal> {
    let option = text::decode(card.field(0)?).to_ascii_uppercase();
    let fields = 1..card.list_length();
    let removed = option.strip_prefix('D');
    let source = match (removed.unwrap_or(&option), kind) {
        ("ALL", _) => Source::Range {
            first: 0,
            last: i64::MAX,
            step: 1,
        },
        ("NODE", SetKind::Node) | ("ELEM", SetKind::Element(_)) => {
            members(card, fields, kind, transform)?
        }
        ("PART", _) => Source::Parts(ids(card, fields, transform.parts)?),
        ("SET_NODE", SetKind::Node) | ("SET", SetKind::Part | SetKind::Element(_)) => {
            Source::Sets(ids(card, fields, transform.sets)?)
        }
        _ => {
            let option: String = option.chars().take(20).collect();
            return Err(Refusal::Unsupported(format!("{option} is not worked out")));
        }
    };
    Ok(match removed {
        Some(_) => Step::Remove(source),
        None => Step::Add(source),
    })
}
