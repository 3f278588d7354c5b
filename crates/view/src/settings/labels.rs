//! What is written into the picture.

use serde::{Deserialize, Serialize};

use crate::options::{Heading, Need, Place, option, options};

options! {
    pub struct Labels {
        title: bool = true => option("Title and time").place(Place::Labels),
        legend: bool = true => option("Legend").place(Place::Labels).same_row(),
        extremes: bool = true => option("Extremes").place(Place::Labels),
        triad: bool = true => option("Axes in pictures").place(Place::Labels).same_row(),
        /// Write the ids of the nodes that can be seen, as far as there is room.
        node_numbers: bool = false => option("Node numbers")
            .switch(Heading::Legend, "node-numbers")
            .place(Place::Labels),
        /// The picture's title, in place of the run's.
        own_title: Option<String> = None => option("Title")
            .needs(A_TITLE)
            .flag(Heading::Legend, "title", "TEXT")
            .place(Place::Labels),
        /// The legend's heading, in place of the field's name.
        legend_title: Option<String> = None => option("Heading")
            .needs(A_LEGEND)
            .flag(Heading::Legend, "legend-title", "TEXT")
            .place(Place::Colours),
        notes: Vec<Note> = Vec::new(),
    }
}

const A_TITLE: Need = Need {
    is_met: |settings, _| settings.labels.title,
    refusal: "the title is left out",
};

const A_LEGEND: Need = Need {
    is_met: |settings, _| settings.labels.legend && settings.fringe.field.is_some(),
    refusal: "there is no --field, or the legend is left out",
};

/// The user's own words, anywhere in the picture.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Note {
    pub text: String,
    /// Where its top left corner is, in shares of the picture's width and height.
    pub place: [f32; 2],
}

impl Labels {
    /// Adds a note at the left, under those before.
    pub fn add_note(&mut self, text: String) {
        let row = (self.notes.len() % 12) as f32;
        self.notes.push(Note {
            text,
            place: [0.02, 0.2 + 0.05 * row],
        });
    }
}
