//! What the user is working on. It is no part of the picture, and is neither saved nor undone.

use std::sync::Arc;

use fringeview_analysis::Layer;
use fringeview_model::Entity;
use fringeview_view::{Frame, Hit, Settings};

use super::selecting::Selecting;

#[derive(Default)]
pub(in crate::ui) struct Focus {
    pub gesture: Gesture,
    pub selection: Selecting,
    /// The index of the part whose row in the list is under the pointer.
    pub hovered_part: Option<usize>,
    /// What is under the pointer in a view, with that view's frame.
    pub pointed: Option<(Hit, Arc<Frame>)>,
    /// It is brought to the middle of the view once its frame has come.
    pub sought: Option<Entity>,
    /// This too waits for the frame that the settings ask for.
    pub zooms_to_selection: bool,
    /// Whether that frame is to be fitted anew, and cut open if its skin shows nothing.
    pub is_first_fringe: bool,
    /// The nodes of a measure that still lacks some.
    pub unfinished_measure: Option<Vec<Entity>>,
    /// The chart of the layout that new curves go to, in place of the strip.
    pub chart: Option<usize>,
    /// Whether the list of curves has been asked for, which may take long to read.
    pub wants_curves: bool,
    /// The pin of the last [`Visit`], which gives way to the next one's.
    pub visited: Option<Entity>,
}

impl Focus {
    /// Whether the last measure still lacks nodes. One that did may have been removed or undone.
    pub fn is_measuring(&self, settings: &Settings) -> bool {
        self.unfinished_measure.is_some()
            && self.unfinished_measure.as_ref() == settings.measures.last()
    }
}

/// A place and a moment that a list leads to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) struct Visit {
    pub run: usize,
    pub state: Option<usize>,
    /// The part's id.
    pub part: Option<i64>,
    pub entity: Option<Entity>,
    /// The pin must show the value that was clicked.
    pub layer: Option<Layer>,
}

/// What the left button does in a view.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(in crate::ui) enum Gesture {
    #[default]
    Probe,
    Distance,
    Angle,
    Point,
    Path,
    Functions,
    Click,
    Surface,
    Box,
    Lasso,
    Polygon,
    ZoomBox,
}

impl Gesture {
    /// Says what to do with the mouse.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Probe => "Click to pin a value. Right-click for more.",
            Self::Distance => "Click two nodes.",
            Self::Angle => "Click three nodes, the apex second.",
            Self::Point => "Click to probe a point. Drag it, or type where it is.",
            Self::Path => "Click the nodes of the path, one after another.",
            Self::Functions => "Click a node to plot its functions. Shift adds.",
            Self::Click => "Click to select. Shift adds, Ctrl subtracts.",
            Self::Surface => "Click a face to select up to its feature edges.",
            Self::Box => "Drag a box. Shift adds, Ctrl subtracts.",
            Self::Lasso => "Draw around it. Shift adds, Ctrl subtracts.",
            Self::Polygon => "Click the corners, and last the first again.",
            Self::ZoomBox => "Drag a box to zoom to.",
        }
    }
}
