//! Which parts are shown, and how.

use std::collections::{BTreeMap, BTreeSet};

use fringeview_analysis::Selection;
use fringeview_model::Model;

use super::colours::{self, Rgb};
use super::{SectionMode, Settings};
use crate::options::{Heading, Need, Place, option, options};

options! {
    pub struct Parts {
        /// Hide these parts.
        hidden: BTreeSet<i64> = BTreeSet::new() => option("Hidden")
            .flag(Heading::Look, "hide-part", "ID"),
        /// No other part is shown, so that the new parts of another run do not intrude.
        only: Option<BTreeSet<i64>> = None,
        /// Make these parts transparent.
        see_through: BTreeSet<i64> = BTreeSet::new() => option("See-through")
            .flag(Heading::Tools, "see-through", "ID"),
        /// Keep these parts opaque among slices, iso-surfaces and streamlines.
        walls: BTreeSet<i64> = BTreeSet::new() => option("Walls")
            .needs(AN_INSIDE)
            .flag(Heading::Tools, "wall", "ID"),
        /// The opacity of what is transparent, from 0 to 1.
        opacity: f64 = 0.25 => option("Opacity")
            .limits(0.0..=1.0)
            .flag(Heading::Tools, "opacity", "SHARE")
            .place(Place::Transparency)
            .slider(0.0..=0.9)
            .needs(TRANSPARENCY),
        /// Move each part out by this share of its distance from the middle.
        explode: f64 = 0.0 => option("Explode")
            .flag(Heading::Tools, "explode", "SHARE")
            .place(Place::Arrange)
            .slider(0.0..=3.0),
        /// Draw deleted elements too. They then count, with whatever the file holds for them.
        deleted: bool = false => option("Deleted elements")
            .needs(DELETIONS)
            .switch(Heading::Look, "show-deleted")
            .place(Place::Display),
        /// Only the elements of this group of the mesh are shown, and its nodes are marked.
        group: Option<String> = None,
        /// These are the colours that the user chose, by part id.
        colours: BTreeMap<i64, Rgb> = BTreeMap::new(),
    }
}

const DELETIONS: Need = Need {
    is_met: |_, model| model.summary.elements_can_be_deleted,
    refusal: "the file does not say which elements are deleted",
};

const TRANSPARENCY: Need = Need {
    is_met: |settings, _| {
        !settings.parts.see_through.is_empty()
            || !settings.iso_levels.is_empty()
            || settings.streams.are_drawn()
            || settings.ghost.is_some()
    },
    refusal: "there is no --see-through, --iso, --streamlines or --ghost",
};

const AN_INSIDE: Need = Need {
    is_met: |settings, _| settings.shows_the_inside(),
    refusal: "there is no --iso, --streamlines, --grid-surface or slice",
};

impl Settings {
    /// Whether slices or grid surfaces are drawn in place of the skin.
    pub fn replaces_the_skin(&self) -> bool {
        let is_sliced =
            self.sections.mode == SectionMode::Slice && !self.sections.planes.is_empty();
        is_sliced || !self.grid_surfaces.is_empty()
    }

    /// Whether some tool may take the skin away, or make it see-through.
    pub fn shows_the_inside(&self) -> bool {
        self.replaces_the_skin() || !self.iso_levels.is_empty() || self.streams.are_drawn()
    }
}

impl Parts {
    /// Returns what counts in a view of the model.
    pub fn selection(&self, model: &Model) -> Selection {
        let shown = model.parts().iter().map(|part| self.is_shown(part.id));
        let living = Selection::of_flagged_parts(shown.collect()).in_group(self.group.clone());
        if self.deleted {
            living.with_deleted()
        } else {
            living
        }
    }

    /// `index` is the part's place among the model's.
    pub fn colour(&self, id: i64, index: usize) -> Rgb {
        self.colours
            .get(&id)
            .copied()
            .unwrap_or_else(|| colours::part_colour(index))
    }

    pub fn is_shown(&self, id: i64) -> bool {
        !self.hidden.contains(&id) && self.only.as_ref().is_none_or(|only| only.contains(&id))
    }

    pub fn show_only(&mut self, ids: BTreeSet<i64>) {
        self.hidden.clear();
        self.only = Some(ids);
    }

    pub fn show_all(&mut self) {
        self.hidden.clear();
        self.only = None;
    }

    /// Shows the parts with these indices through all the others, since they may lie inside.
    pub fn reveal(&mut self, model: &Model, revealed: &BTreeSet<usize>) {
        for (index, part) in model.parts().iter().enumerate() {
            if revealed.contains(&index) {
                self.set_shown(part.id, true);
                self.see_through.remove(&part.id);
            } else if self.is_shown(part.id) {
                self.see_through.insert(part.id);
            }
        }
    }

    pub fn set_shown(&mut self, id: i64, shown: bool) {
        if shown {
            self.hidden.remove(&id);
            if let Some(only) = &mut self.only {
                only.insert(id);
            }
        } else {
            self.hidden.insert(id);
        }
    }
}
