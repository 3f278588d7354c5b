//! What a declaration says about an option, apart from its type and default.

use std::ops::RangeInclusive;

use fringeview_model::Model;

use crate::Settings;

pub type Condition = fn(&Settings, &Model) -> bool;

#[derive(Clone)]
pub struct Spec {
    /// It names the control, and is the text of a checkbox.
    pub label: &'static str,
    /// A number outside these is brought inside, wherever it comes from.
    pub limits: Option<RangeInclusive<f64>>,
    pub needs: Option<Need>,
    pub flag: Option<Flag>,
    /// Without a place, the window has no control for it, or one written by hand.
    pub place: Option<Place>,
    /// It stands before the control. Without one, the label does.
    pub caption: Option<&'static str>,
    pub shares_row: bool,
    pub slider: Option<Slider>,
    /// It follows the number in the window.
    pub unit: &'static str,
    /// It is what the window calls an optional choice that is not made.
    pub unset_label: &'static str,
    pub shown_if: Condition,
    pub enabled_if: Condition,
}

/// What an option cannot do without. Lacking it, the flag is refused and the control is hidden.
#[derive(Clone, Copy)]
pub struct Need {
    pub is_met: Condition,
    pub refusal: &'static str,
}

/// A flag of `render`. Options that share a flag's name are all set by it.
#[derive(Clone, Copy)]
pub struct Flag {
    pub heading: Heading,
    pub name: &'static str,
    /// A switch has none. Its flag sets it to the opposite of its default.
    pub value_name: &'static str,
    /// It replaces the doc comment and the default in the help.
    pub help: Option<&'static str>,
}

/// A part of the help of `render`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    Look,
    Legend,
    Tools,
    Streamlines,
    Cracks,
}

impl Heading {
    pub fn name(self) -> &'static str {
        match self {
            Self::Look => "Look",
            Self::Legend => "Legend and labels",
            Self::Tools => "Tools",
            Self::Streamlines => "Streamlines",
            Self::Cracks => "Cracks",
        }
    }
}

/// A part of the window that shows the controls declared for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Labels,
    Display,
    Transparency,
    Beams,
    Points,
    Deformation,
    Fringe,
    Colours,
    Cracks,
    Sections,
    Streamlines,
    Arrange,
}

/// A slider covers the usual values, which may be fewer than the limits allow.
#[derive(Clone)]
pub struct Slider {
    pub range: RangeInclusive<f64>,
    pub is_logarithmic: bool,
}

/// Starts a declaration.
pub(crate) fn option(label: &'static str) -> Spec {
    Spec {
        label,
        limits: None,
        needs: None,
        flag: None,
        place: None,
        caption: None,
        shares_row: false,
        slider: None,
        unit: "",
        unset_label: "none",
        shown_if: |_, _| true,
        enabled_if: |_, _| true,
    }
}

impl Spec {
    pub fn is_shown(&self, settings: &Settings, model: &Model) -> bool {
        (self.shown_if)(settings, model)
            && self.needs.is_none_or(|need| (need.is_met)(settings, model))
    }

    pub(crate) fn limits(self, limits: RangeInclusive<f64>) -> Self {
        Self {
            limits: Some(limits),
            ..self
        }
    }

    pub(crate) fn needs(self, need: Need) -> Self {
        Self {
            needs: Some(need),
            ..self
        }
    }

    pub(crate) fn flag(
        self,
        heading: Heading,
        name: &'static str,
        value_name: &'static str,
    ) -> Self {
        Self {
            flag: Some(Flag {
                heading,
                name,
                value_name,
                help: None,
            }),
            ..self
        }
    }

    /// Declares a flag that takes no value.
    pub(crate) fn switch(self, heading: Heading, name: &'static str) -> Self {
        self.flag(heading, name, "")
    }

    pub(crate) fn flag_help(self, help: &'static str) -> Self {
        Self {
            flag: self.flag.map(|flag| Flag {
                help: Some(help),
                ..flag
            }),
            ..self
        }
    }

    pub(crate) fn place(self, place: Place) -> Self {
        Self {
            place: Some(place),
            ..self
        }
    }

    pub(crate) fn caption(self, caption: &'static str) -> Self {
        Self {
            caption: Some(caption),
            ..self
        }
    }

    /// Puts its control to the right of the one before.
    pub(crate) fn same_row(self) -> Self {
        Self {
            shares_row: true,
            ..self
        }
    }

    pub(crate) fn slider(self, range: RangeInclusive<f64>) -> Self {
        Self {
            slider: Some(Slider {
                range,
                is_logarithmic: false,
            }),
            ..self
        }
    }

    pub(crate) fn logarithmic_slider(self, range: RangeInclusive<f64>) -> Self {
        Self {
            slider: Some(Slider {
                range,
                is_logarithmic: true,
            }),
            ..self
        }
    }

    pub(crate) fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub(crate) fn unset_label(self, unset_label: &'static str) -> Self {
        Self {
            unset_label,
            ..self
        }
    }

    pub(crate) fn shown_if(self, shown_if: Condition) -> Self {
        Self { shown_if, ..self }
    }

    pub(crate) fn enabled_if(self, enabled_if: Condition) -> Self {
        Self { enabled_if, ..self }
    }
}
