//! Says whose values an array holds.
//!
//! The file does not state it. Most arrays have a value for each of `ids`, but some are totals,
//! some follow other ids, and some have several values for an element. Lengths alone cannot tell
//! these apart, so the names that are known go first. An array that fits nothing is listed by
//! position, and never given to an entity by a guess.

use fringeview_model::Result;

use super::array::{Array, ArrayReader};
use super::tree::{Database, State};
use crate::lsdyna::curves::{EntityId, Repeats, Side};

/// These say what the entities are, and are no results.
const DESCRIPTIONS: [&str; 14] = [
    "conid3d", "idssci", "iop", "locatn", "locats", "mat", "mats", "mtype", "ndata", "nhist",
    "nhv", "nip", "npl", "nqt",
];

pub(super) fn is_description(variable: &str) -> bool {
    DESCRIPTIONS.contains(&variable)
        || variable == "ids"
        || variable.ends_with("_ids")
        || variable.ends_with(" ids")
}

/// Returns the array of ids that a variable follows, or `None` for one that follows none.
fn ids_of(database: &str, variable: &str) -> Option<&'static str> {
    let family = database.split('/').next().unwrap_or_default();
    let has = |part| variable.contains(part);
    match (family, variable) {
        (_, "cycle") => None,
        ("bndout" | "nodfor" | "rwforc" | "sleout", _) if has("total") => None,
        ("nodfor", _) if has("local") => None,
        ("icvout", _) if has("ICVI_") => Some("ICVI_ID."),
        ("icvout", _) => Some("ICV_ID."),
        ("matsum", _) if variable.starts_with("max_") || variable.ends_with("_id") => None,
        ("sbtout", _) if has("belt_") => Some("belt_ids"),
        ("sbtout", _) if has("retractor_") => Some("retractor_ids"),
        ("sbtout", _) if has("ring_") => Some("slipring_ids"),
        ("spcforc", _) if has("_force") || has("_moment0") => Some("force_ids"),
        ("spcforc", _) if has("_moment") => Some("moment_ids"),
        ("tprint", _) if variable == "temperature" || has("_flux") => Some("ids"),
        ("tprint", "average part temperature" | "heat generated" | "energy change") => {
            Some("mat ids")
        }
        ("tprint", "ebal3d" | "ebal3ddt" | "avtmpslv3d" | "avtmpmsr3d") => Some("conid3d"),
        ("tprint", "sumc" | "sumcdt" | "avtmpc") => Some("idssci"),
        // The ids of ssstat are parts, but its values are those of sets of them.
        ("glstat" | "spcforc" | "ssstat" | "tprint", _) => None,
        _ => Some("ids"),
    }
}

/// Says how many of an array's values each entity has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Share {
    One,
    /// Each layer has as many points as these arrays give together, or else one.
    Points(&'static [&'static str]),
    /// This array gives the number of packed words.
    Words(&'static str),
    /// A shell has six strains at each of its two surfaces.
    SurfaceStrains,
}

impl Share {
    fn candidates(database: &str, variable: &str) -> Vec<Self> {
        let points = [&["npl"][..], &["npl", "nqt"], &["nqt"], &[]].map(Self::Points);
        let is_at_points = ["sig", "eps_", "plastic_", "state"]
            .iter()
            .any(|start| variable.starts_with(start));
        match variable {
            "data" => vec![Self::Words("ndata")],
            "hist" => vec![Self::Words("nhist")],
            "strain" if database == "elout/shell_hist" => vec![Self::SurfaceStrains],
            _ if is_at_points => points.into_iter().chain([Self::One]).collect(),
            _ => [Self::One].into_iter().chain(points).collect(),
        }
    }

    /// Returns what one of an entity's several values is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Points(_) => "point",
            _ => "value",
        }
    }
}

/// Says how an array is divided among entities.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Scheme {
    ids: &'static str,
    pub share: Share,
}

impl Scheme {
    /// Returns those that a variable may have, the likeliest first.
    pub fn candidates(database: &str, variable: &str) -> Vec<Self> {
        let Some(ids) = ids_of(database, variable) else {
            return Vec::new();
        };
        let shares = Share::candidates(database, variable).into_iter();
        shares.map(|share| Self { ids, share }).collect()
    }

    /// Returns the arrays that describe a state's entities; `None` where it lacks one.
    pub fn arrays<'a>(self, database: &'a Database, state: State) -> Option<Description<'a>> {
        let ids = database.describing(state, self.ids)?;
        let each = |name: &str| {
            let array = database.describing(state, name)?;
            (array.count == ids.count).then_some(array)
        };
        let (count, factors): (_, &[&str]) = match self.share {
            Share::One | Share::SurfaceStrains => (None, &[]),
            Share::Points(in_layer) => (Some(each("nip")?), in_layer),
            Share::Words(counts) => (Some(each(counts)?), &[]),
        };
        let in_layer: Option<Vec<_>> = factors.iter().map(|name| each(name)).collect();
        Some(Description {
            ids,
            sides: each("side"),
            count,
            in_layer: in_layer?,
            usual_count: match self.share {
                Share::SurfaceStrains => 12,
                _ => 1,
            },
        })
    }
}

/// The arrays from which a [`Roster`] is read.
#[derive(PartialEq, Eq)]
pub(super) struct Description<'a> {
    ids: Array<'a>,
    sides: Option<Array<'a>>,
    count: Option<Array<'a>>,
    in_layer: Vec<Array<'a>>,
    usual_count: i64,
}

impl Description<'_> {
    pub fn read(&self, reader: &mut ArrayReader) -> Result<Roster> {
        let ids = reader.integers(self.ids)?;
        let mut counts = match self.count {
            Some(array) => reader.integers(array)?,
            None => vec![self.usual_count; ids.len()],
        };
        let mut in_layer = vec![i64::from(self.in_layer.is_empty()); ids.len()];
        for &array in &self.in_layer {
            for (sum, more) in in_layer.iter_mut().zip(reader.integers(array)?) {
                *sum = sum.saturating_add(more);
            }
        }
        for (count, factor) in counts.iter_mut().zip(in_layer) {
            *count = count.saturating_mul(factor);
        }
        let counts = counts.into_iter().map(usize::try_from);
        Ok(Roster {
            ids,
            sides: match self.sides {
                Some(array) => reader.integers(array)?,
                None => Vec::new(),
            },
            // A negative count then fits no array.
            counts: counts.map(|count| count.unwrap_or(usize::MAX)).collect(),
        })
    }
}

/// The entities of one state, in the order of their values.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Roster {
    ids: Vec<i64>,
    sides: Vec<i64>,
    counts: Vec<usize>,
}

impl Roster {
    /// Returns the length of the arrays that it describes.
    pub fn total(&self) -> usize {
        let add = |sum: usize, &count: &usize| sum.saturating_add(count);
        self.counts.iter().fold(0, add)
    }

    /// Returns each entity with the number of its values.
    pub fn entities(&self) -> impl Iterator<Item = (EntityId, usize)> {
        let mut repeats = Repeats::default();
        self.ids.iter().enumerate().map(move |(index, &id)| {
            let side = match self.sides.get(index) {
                Some(0) => Some(Side::A),
                Some(1) => Some(Side::B),
                _ => None,
            };
            (repeats.next(id, side), self.counts[index])
        })
    }
}
