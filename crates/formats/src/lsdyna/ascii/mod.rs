//! Reads LS-DYNA's ASCII outputs, and names their curves as a binout does.
//!
//! All start with a `heading`. Then a [`Parser`] for the kind of file takes numbers off the `lines`
//! with a `cursor`, and hands them to the `recorder`. One pass lists the curves and finds any
//! damage. Each request for points is one more pass, so no file is ever held in memory.

mod cursor;
mod elout;
mod energies;
mod forces;
mod heading;
mod kind;
mod lines;
mod nodout;
mod recorder;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::ops::ControlFlow;

use cursor::Fault;
use fringeview_model::{Curve, Error, Progress, Result};
use heading::Heading;
use kind::Kind;
use lines::{Line, each_line};
use recorder::Recorder;

use super::curves::{Gathered, Listing, Origin, Points, Span, numbered};
use crate::source::Source;

const HEADING_BYTES: u64 = 1024;

trait Parser {
    /// Takes a line that is not blank.
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault>;
}

/// Says what wrote a file; `None` where it is no ASCII output. It fails for one that is not read.
pub(super) fn origin(source: &Source) -> Result<Option<Origin>> {
    let origin = heading::origin(&source.head(HEADING_BYTES)?);
    if origin.is_some() {
        Kind::of(&lines::narrowed(source)?)?;
    }
    Ok(origin)
}

struct TextFile {
    source: Source,
    kind: Kind,
    /// The recorder's channel for each curve.
    channels: Vec<usize>,
}

impl TextFile {
    fn pass(&self, out: &mut Recorder, progress: &Progress) -> Result<Heading> {
        const UNFINISHED: &str =
            "the last time is left out, as the file is still being written or was cut";
        let (mut parser, mut heading) = (self.kind.parser(), Heading::default());
        each_line(&lines::narrowed(&self.source)?, progress, |line| {
            if !heading.takes(line.text) {
                out.line = line.number;
                let mark = out.mark();
                match parser.line(&line, out) {
                    Ok(()) => {}
                    Err(_) if line.is_open => out.break_off(mark, UNFINISHED),
                    Err(fault) => out.break_off(mark, &format!("{fault}, so values are left out")),
                }
            }
            match out.is_full {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })?;
        if !out.end_unfinished_state() {
            out.warn(out.line, UNFINISHED);
        }
        Ok(heading)
    }
}

impl Points for TextFile {
    fn points(&self, curves: &[usize], progress: &Progress) -> Result<Vec<Vec<[f64; 2]>>> {
        progress.begin(format!("Reading {}", self.kind.name()), 0);
        let mut out = Recorder::default();
        for &curve in curves {
            out.want(self.channels[curve]);
        }
        self.pass(&mut out, progress)?;
        let points = |&curve: &usize| out.points[&self.channels[curve]].clone();
        Ok(curves.iter().map(points).collect())
    }
}

/// Lists the curves of a file, unless an earlier file has given its databases.
pub(super) fn list(source: &Source, gathered: &mut Gathered) -> Result<()> {
    let path = source.path();
    let origin = heading::origin(&source.head(HEADING_BYTES)?)
        .ok_or_else(|| Error::at_line(path, 2, "this is not the heading of an LS-DYNA output"))?;
    let kind = Kind::of(&lines::narrowed(source)?)?;
    if kind.databases().iter().any(|name| gathered.has(name)) {
        return Ok(());
    }
    let mut file = TextFile {
        source: source.clone(),
        kind,
        channels: Vec::new(),
    };
    let mut out = Recorder::default();
    let heading = file.pass(&mut out, gathered.progress)?;
    let count = out.channels.len().max(out.owners.len());
    gathered.check_room(count, kind.name(), path)?;
    let warning = |(line, cause): &(usize, String)| Error::at_line(path, *line, cause).to_string();
    gathered.warnings.extend(out.faults.iter().map(warning));

    file.channels = (0..out.channels.len())
        .filter(|&channel| out.channels[channel].has_points)
        .collect();
    file.channels
        .sort_by_key(|&channel| out.channels[channel].owner);
    let owners = || out.owners.iter().map(|record| record.owner);
    let mut databases: Vec<String> = kind.databases().iter().map(|&name| name.into()).collect();
    databases.retain(|name| owners().any(|owner| owner.0 == name));
    gathered.add(Listing {
        file: path.to_owned(),
        origin,
        span: match out.last_times {
            [Some(before), Some(last)] if out.faults.is_empty() => Some(Span { before, last }),
            _ => None,
        },
        databases,
        entities: owners()
            .filter_map(|(database, entity)| Some((database.into(), entity?)))
            .collect(),
        legend: heading.legend,
        curves: curves(&out, &file.channels),
        reader: Box::new(file),
    });
    Ok(())
}

fn curves(out: &Recorder, channels: &[usize]) -> Vec<Curve> {
    let channels = || channels.iter().map(|&channel| &out.channels[channel]);
    let mut counts: HashMap<(usize, &str), usize> = HashMap::new();
    for channel in channels().filter(|channel| channel.point != 0) {
        *counts
            .entry((channel.owner, &channel.variable))
            .or_default() += 1;
    }
    let curve = |channel: &recorder::Channel| {
        let (owner, noun) = match out.owners[channel.owner].owner {
            (database, Some(entity)) => (entity.owner(database), "point"),
            (database, None) => (database.into(), "wall"),
        };
        let count = counts.get(&(channel.owner, &*channel.variable));
        let is_one_of_several = count.is_some_and(|&count| count > 1);
        let number = is_one_of_several.then_some(channel.point);
        Curve::over_time(owner, numbered(&channel.variable, noun, number))
    };
    channels().map(curve).collect()
}
