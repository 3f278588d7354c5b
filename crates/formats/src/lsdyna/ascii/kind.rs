//! Tells the kinds of ASCII output apart.

use std::ops::ControlFlow;

use fringeview_model::{Error, Progress, Result};

use super::Parser;
use super::cursor::Cursor;
use super::elout::{self, Elout};
use super::energies::{Glstat, Matsum, Sleout};
use super::forces::{Rcforc, Rwforc, Secforc, Spcforc, Swforc};
use super::heading::Heading;
use super::lines::each_line;
use super::nodout::Nodout;
use crate::lsdyna::curves::text_file_named;
use crate::source::Source;

#[derive(Clone, Copy)]
pub(super) struct Kind {
    name: &'static str,
    databases: &'static [&'static str],
    /// The first line after the heading starts with one of these.
    starts: &'static [&'static str],
    parser: fn() -> Box<dyn Parser>,
}

const KINDS: [Kind; 10] = [
    Kind {
        name: "glstat",
        databases: &["glstat"],
        starts: &["dt of cycle"],
        parser: || Box::new(Glstat::default()),
    },
    Kind {
        name: "matsum",
        databases: &["matsum"],
        starts: &["time ="],
        parser: || Box::new(Matsum),
    },
    Kind {
        name: "nodout",
        databases: &["nodout"],
        starts: &["n o d a l p r i n t"],
        parser: || Box::new(Nodout::default()),
    },
    Kind {
        name: "elout",
        databases: &elout::DATABASES,
        starts: &["e l e m e n t s t r e s s", "r e s u l t a n t s"],
        parser: || Box::new(Elout::default()),
    },
    Kind {
        name: "rcforc",
        databases: &["rcforc"],
        starts: &["interface number,", "slave", "SURFA"],
        parser: || Box::new(Rcforc),
    },
    Kind {
        name: "rwforc",
        databases: &["rwforc/forces"],
        starts: &["time wall#"],
        parser: || Box::new(Rwforc),
    },
    Kind {
        name: "secforc",
        databases: &["secforc"],
        starts: &["line#1 section#"],
        parser: || Box::new(Secforc::default()),
    },
    Kind {
        name: "sleout",
        databases: &["sleout"],
        starts: &["contact interface energy"],
        parser: || Box::new(Sleout::default()),
    },
    Kind {
        name: "spcforc",
        databases: &["spcforc"],
        starts: &["single point constraint"],
        parser: || Box::new(Spcforc),
    },
    Kind {
        name: "swforc",
        databases: &["swforc"],
        starts: &["constraint #"],
        parser: || Box::new(Swforc::default()),
    },
];

impl Kind {
    /// Goes by the first line after the heading, or by the name where that tells nothing.
    pub fn of(source: &Source) -> Result<Self> {
        let (mut heading, mut found) = (Heading::default(), None);
        each_line(source, &Progress::default(), |line| {
            if heading.takes(line.text) {
                return ControlFlow::Continue(());
            }
            let starts = |start: &&str| Cursor::new(line.text).take(start);
            found = KINDS.iter().find(|kind| kind.starts.iter().any(starts));
            ControlFlow::Break(())
        })?;
        let name = text_file_named(source.path());
        let by_name = KINDS.iter().find(|kind| Some(kind.name) == name);
        found.or(by_name).copied().ok_or_else(|| {
            let names = KINDS.map(|kind| kind.name).join(", ");
            let cause = format!(
                "of LS-DYNA's ASCII outputs only these are read: {names}; the others are read \
                 from a binout"
            );
            Error::unsupported(source.path(), cause)
        })
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    pub fn databases(self) -> &'static [&'static str] {
        self.databases
    }

    pub fn parser(self) -> Box<dyn Parser> {
        (self.parser)()
    }
}
