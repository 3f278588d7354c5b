//! All that one picture shows.

use fringeview_scene::Highlight;
use fringeview_view::{Frame, FringeFacts, Pose, RangeMode, Rgb, Scale, Settings, Span, widen};

#[derive(Clone, Copy)]
pub(crate) struct Picture<'a> {
    pub frame: &'a Frame,
    pub settings: &'a Settings,
    /// The span of the frame's values over all states, where it is wanted and known.
    pub run_span: Option<Span>,
    /// Whether pictures of other runs stand beside it, so that it must name its own.
    pub names_run: bool,
    /// The span of all the pictures that share its legend.
    pub shared_span: Option<Span>,
    /// Whether a neighbour has the legend for it.
    pub borrows_legend: bool,
    /// What is selected. Only the window shows that.
    pub highlight: Option<&'a Highlight>,
    /// It replaces the theme's background.
    pub backdrop: Option<Rgb>,
}

impl<'a> Picture<'a> {
    pub fn alone(frame: &'a Frame, settings: &'a Settings) -> Self {
        Self {
            frame,
            settings,
            run_span: None,
            names_run: false,
            shared_span: None,
            borrows_legend: false,
            highlight: None,
            backdrop: None,
        }
    }

    /// With `share_legend`, those that show the same number get one range, and the last of them its
    /// legend.
    pub fn together(pictures: &[Self], share_legend: bool) -> Vec<Self> {
        let number = |fringe: &'a FringeFacts| (&fringe.label, &fringe.unit, &fringe.details);
        let beside_others = |(index, own): (usize, &Self)| {
            let is_alike = |other: &&Self| {
                share_legend
                    && other.frame.fringe.as_ref().map(number)
                        == own.frame.fringe.as_ref().map(number)
            };
            Self {
                names_run: pictures
                    .iter()
                    .any(|other| other.settings.run != own.settings.run),
                shared_span: pictures
                    .iter()
                    .filter(is_alike)
                    .filter_map(Self::span)
                    .reduce(widen),
                borrows_legend: pictures[index + 1..].iter().any(|other| is_alike(&other)),
                ..*own
            }
        };
        pictures.iter().enumerate().map(beside_others).collect()
    }

    pub fn pose(&self) -> Pose<'a> {
        Pose::new(self.frame, self.settings)
    }

    /// Returns what it leaves out or cannot show, where it is `aspect` times as wide as it is high.
    pub fn notes(&self, aspect: f64) -> Vec<String> {
        let (mut notes, camera) = (self.frame.notes.clone(), &self.settings.camera);
        let has_items = self
            .frame
            .items
            .iter()
            .any(|item| !item.patch.corners.is_empty());
        if has_items && !camera.wants_fit() && self.pose().is_out_of_sight(camera, aspect) {
            notes.push("nothing to see: the camera looks past the model".into());
        }
        notes
    }

    /// Returns the values that the legend must cover, or `None` where there is no value to show.
    pub fn span(&self) -> Option<Span> {
        self.frame.fringe.as_ref()?;
        let own = match self.settings.fringe.range {
            RangeMode::Fixed(span) if span[0] < span[1] => Some(span),
            // The span of a cycle is sampled, and must hold still all the same.
            RangeMode::AllStates if self.frame.motion.cycles => self.run_span.or(self.frame.span),
            // A state that has diverged lies outside the run's span, and widens the legend for
            // itself alone.
            RangeMode::AllStates => self
                .run_span
                .into_iter()
                .chain(self.frame.span)
                .reduce(widen),
            _ => self.frame.span,
        };
        own.into_iter().chain(self.shared_span).reduce(widen)
    }

    pub fn scale(&self) -> Option<Scale> {
        let span = self.span()?;
        let is_typed = self.settings.fringe.range == RangeMode::Fixed(span);
        Some(Scale::new(
            span,
            is_typed,
            &self.settings.colours,
            self.frame.fringe.as_ref()?,
        ))
    }
}
