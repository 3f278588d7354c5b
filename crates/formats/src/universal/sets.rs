//! Groups, and trace lines (82, 2431).

use super::index::Parsed;
use super::rows::Lines;

const NODE: i64 = 7;
const ELEMENT: i64 = 8;

pub(super) struct Set {
    pub name: String,
    pub nodes: Vec<i64>,
    pub elements: Vec<i64>,
}

/// `width` is the number of integers that stand for one member.
pub(super) fn groups(width: usize, body: &[u8]) -> Parsed<Vec<Set>> {
    let (mut lines, mut groups) = (Lines::new(body), Vec::new());
    while !lines.is_done() {
        let first = lines.integers(1)?;
        let count = lines.count(first[first.len() - 1])?;
        let name = Some(lines.name()?)
            .filter(|name| !name.is_empty())
            .unwrap_or(format!("group {}", first[0]));
        // A group may have a number as its name, but not a line of members.
        if lines.last_was_labels() && name.contains(' ') {
            return Err(lines.fault("numbers stand where a group's name belongs"));
        }
        let members = lines.list(count * width)?;
        let members = || members.chunks(width);
        let of_type = |wanted| {
            members()
                .filter(|member| member[0] == wanted)
                .map(|member| member[1])
                .collect()
        };
        groups.push(Set {
            name,
            nodes: of_type(NODE),
            elements: of_type(ELEMENT),
        });
    }
    Ok(groups)
}

pub(super) struct Segment {
    /// The number of its trace line.
    pub line: i64,
    pub ends: [i64; 2],
}

pub(super) fn trace_lines(body: &[u8]) -> Parsed<Vec<Segment>> {
    let (mut lines, mut segments) = (Lines::new(body), Vec::new());
    while !lines.is_done() {
        let first = lines.heading(2)?;
        let count = lines.count(first[1])?;
        lines.text()?;
        let entries = lines.list(count)?;
        // 0 lifts the pen. So a line of zeros that only pads the list is harmless.
        let drawn = entries
            .windows(2)
            .filter(|ends| !ends.contains(&0) && ends[0] != ends[1]);
        segments.extend(drawn.map(|ends| Segment {
            line: first[0],
            ends: [ends[0], ends[1]],
        }));
        if body[lines.next..]
            .iter()
            .all(|&byte| byte == b'0' || byte.is_ascii_whitespace())
        {
            break;
        }
    }
    Ok(segments)
}
