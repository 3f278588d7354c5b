//! All that one picture shows.

use fringeview_view::{ColourScale, Frame, Pose, RangeMode, Rgb, Settings, Span, widen};

#[derive(Clone, Copy)]
pub(crate) struct Picture<'a> {
    pub frame: &'a Frame,
    pub settings: &'a Settings,
    /// The span of the frame's values over all states, where it is wanted and known.
    pub run_span: Option<Span>,
    /// Whether other pictures stand beside it, so that it must name its run.
    pub has_neighbours: bool,
    /// The span of all the pictures that share its legend.
    pub shared_span: Option<Span>,
}

/// The colours of a fringe, which the model and the legend both take from here.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Scale {
    pub span: Span,
    /// The colour of each band, from the lowest.
    pub steps: Vec<Rgb>,
    /// The colours of values below the span and above it, where those are marked.
    pub outside: Option<[Rgb; 2]>,
}

impl<'a> Picture<'a> {
    pub fn alone(frame: &'a Frame, settings: &'a Settings) -> Self {
        Self {
            frame,
            settings,
            run_span: None,
            has_neighbours: false,
            shared_span: None,
        }
    }

    pub fn with_one_legend(mut pictures: Vec<Self>) -> Vec<Self> {
        let shared_span = pictures.iter().filter_map(Self::span).reduce(widen);
        let has_neighbours = pictures.len() > 1;
        for picture in &mut pictures {
            picture.shared_span = shared_span;
            picture.has_neighbours = has_neighbours;
        }
        pictures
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

    /// Returns the ends of the legend, or `None` where there is no value to show.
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

    pub(super) fn scale(&self) -> Option<Scale> {
        let (span, colours) = (self.span()?, &self.settings.colours);
        let mut steps = colours.steps();
        if span[0] == span[1] {
            steps.truncate(1);
        }
        let marked = colours.mark_outside && self.settings.fringe.range == RangeMode::Fixed(span);
        Some(Scale {
            span,
            steps,
            outside: marked.then_some([colours.below, colours.above]),
        })
    }
}

impl Scale {
    /// Returns the entries that `entry_of` numbers in the shaders: the colour of a missing value,
    /// and then all others from the lowest.
    pub fn palette(scale: Option<&Self>) -> Vec<[u8; 4]> {
        let mut entries = vec![ColourScale::MISSING; 4];
        if let Some(Self { steps, outside, .. }) = scale {
            let [below, above] = outside.unwrap_or([steps[0], steps[steps.len() - 1]]);
            entries = [&[ColourScale::MISSING, below], &steps[..], &[above]].concat();
        }
        entries
            .into_iter()
            .map(|[red, green, blue]| [red, green, blue, 255])
            .collect()
    }
}
