//! What a report has in it: a list of named views, charts and tables that applies to any run.

use fringeview_model::Choice;
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::schema::ViewFile;
use crate::settings::Settings;

#[derive(Debug, Clone, PartialEq)]
pub struct Template {
    /// Without one, the report has the title of its first run.
    pub title: Option<String>,
    pub entries: Vec<Entry>,
}

/// One section of a report.
#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    pub kind: EntryKind,
    /// Without one, it is named after its kind.
    pub name: Option<String>,
    /// The user's own words, which stand under the heading.
    pub text: Option<String>,
    /// Only a view has a choice of state.
    pub at: At,
    /// How many rows or modes are printed, where that is not the usual number.
    pub rows: Option<usize>,
    /// Whether a picture is there for its cracks. One of a run with no crack file would look sound.
    pub needs_cracks: bool,
    /// Every kind takes its units from here, and all else that it has use for.
    pub view: ViewFile,
}

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    VariantArray,
    IntoStaticStr,
    EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum EntryKind {
    /// All that the report has with no template
    Standard,
    /// The files, and their numbers of nodes, elements, parts and states
    Summary,
    /// Each check of the run, with its figure and its limit
    Health,
    /// The energies of the whole model over time
    Energies,
    /// A picture of the model
    View,
    /// The view through the play range, or round the cycle of a mode
    Animation,
    /// The curves of a chart
    Chart,
    /// The fringe's highest and lowest value in each state
    Range,
    /// Each part's worst value of the fringe, with its energy, mass and erosion
    Parts,
    /// The places with the fringe's worst values in any state
    HotSpots,
    /// Each field's lowest and highest value in the last state
    Fields,
    /// Each mode's frequency and damping
    Modes,
    /// A picture of each of the first modes
    ModeShapes,
    /// How alike the shapes of the modes are
    Mac,
}

impl Choice for EntryKind {
    fn label(self) -> &'static str {
        match self {
            Self::Standard => "Standard sections",
            Self::Summary => "Model summary",
            Self::Health => "Run health",
            Self::Energies => "Energies",
            Self::View => "View",
            Self::Animation => "Animation",
            Self::Chart => "Chart",
            Self::Range => "Range in each state",
            Self::Parts => "Table by part",
            Self::HotSpots => "Hot spots",
            Self::Fields => "Ranges of the fields",
            Self::Modes => "Modes",
            Self::ModeShapes => "Mode shapes",
            Self::Mac => "Modal assurance",
        }
    }
}

impl EntryKind {
    pub fn is_picture(self) -> bool {
        matches!(self, Self::View | Self::Animation | Self::ModeShapes)
    }

    /// Whether it has a use for the limits of run health.
    pub fn has_checks(self) -> bool {
        matches!(self, Self::Standard | Self::Health)
    }

    pub fn needs_fringe(self) -> bool {
        matches!(self, Self::Range | Self::HotSpots)
    }

    /// Returns how many rows or modes are printed, if it is a list of any length.
    pub fn usual_rows(self) -> Option<usize> {
        match self {
            Self::Parts | Self::Modes | Self::Fields => Some(30),
            Self::HotSpots => Some(10),
            Self::Mac => Some(12),
            Self::ModeShapes => Some(6),
            _ => None,
        }
    }
}

/// The state that a view shows of each run.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    VariantArray,
    IntoStaticStr,
    EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum At {
    /// The state nearest to the view's time
    Saved,
    /// The state with the fringe's highest value
    Highest,
    /// The state with the fringe's lowest value
    Lowest,
    /// The last state
    Last,
}

impl Choice for At {
    fn label(self) -> &'static str {
        match self {
            Self::Saved => "At the saved time",
            Self::Highest => "At the highest value",
            Self::Lowest => "At the lowest value",
            Self::Last => "In the last state",
        }
    }
}

impl At {
    pub fn needs_fringe(self) -> bool {
        matches!(self, Self::Highest | Self::Lowest)
    }
}

impl Entry {
    pub const MOST_ROWS: usize = 1000;

    pub fn new(kind: EntryKind, view: impl Into<ViewFile>) -> Self {
        Self {
            kind,
            name: None,
            text: None,
            at: At::Saved,
            rows: None,
            needs_cracks: false,
            view: view.into(),
        }
    }

    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or(self.kind.label())
    }

    pub fn settings(&self) -> &Settings {
        self.view.layout.settings()
    }

    pub fn row_count(&self) -> usize {
        self.rows.or(self.kind.usual_rows()).unwrap_or(usize::MAX)
    }
}

impl Template {
    /// All pictures of a report are in memory at once.
    pub const MOST_ENTRIES: usize = 500;

    /// Returns the template of a report that was given none.
    pub fn standard() -> Self {
        Self {
            title: None,
            entries: vec![Entry::new(EntryKind::Standard, Settings::default())],
        }
    }

    /// Returns the settings of every view of every entry.
    pub fn settings_mut(&mut self) -> impl Iterator<Item = &mut Settings> {
        let entries = self.entries.iter_mut();
        entries.flat_map(|entry| &mut entry.view.layout.views)
    }
}
