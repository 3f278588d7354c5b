//! All that one picture shows.

use fringeview_scene::{ColourScale, Frame, Pose, RangeMode, Rgb, Settings, Span, widen};

#[derive(Clone, Copy)]
pub(crate) struct Picture<'a> {
    pub frame: &'a Frame,
    pub settings: &'a Settings,
    /// The span of the frame's values over all states, where it is wanted and known.
    pub run_span: Option<Span>,
    /// The span of the picture at its side, whose legend it shares.
    pub neighbour: Option<Option<Span>>,
}

/// The colours of a fringe, which the model and the legend both take from here.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Scale {
    pub span: Span,
    /// From the lowest.
    pub steps: Vec<Rgb>,
    /// For values below the span and above it, where those are marked.
    pub outside: Option<[Rgb; 2]>,
}

impl<'a> Picture<'a> {
    /// Pictures that share one legend. Each frame comes with its `run_span`.
    pub fn side_by_side(
        frames: impl Iterator<Item = (&'a Frame, Option<Span>)>,
        settings: &'a Settings,
    ) -> Vec<Self> {
        let mut pictures: Vec<Self> = frames
            .map(|(frame, run_span)| Self {
                frame,
                settings,
                run_span,
                neighbour: None,
            })
            .collect();
        if let [left, right] = &mut pictures[..] {
            (left.neighbour, right.neighbour) = (Some(right.span()), Some(left.span()));
        }
        pictures
    }

    pub fn pose(&self) -> Pose<'a> {
        Pose::new(self.frame, self.settings)
    }

    /// `None` where there is no value to show.
    pub fn span(&self) -> Option<Span> {
        self.frame.recipe.quantity?;
        let own = match self.settings.fringe.range {
            RangeMode::Fixed(span) if span[0] < span[1] => Some(span),
            // The span of a cycle is sampled, and must hold still all the same.
            RangeMode::AllStates if self.frame.recipe.cycles(self.frame.state) => {
                self.run_span.or(self.frame.span)
            }
            // A state that has diverged lies outside the run's span, and widens the legend for itself alone.
            RangeMode::AllStates => self
                .run_span
                .into_iter()
                .chain(self.frame.span)
                .reduce(widen),
            _ => self.frame.span,
        };
        own.into_iter()
            .chain(self.neighbour.flatten())
            .reduce(widen)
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
    /// The entries that `level_colour` reads in the shaders.
    pub fn palette(scale: Option<&Self>) -> Vec<[u8; 4]> {
        let mut entries = vec![ColourScale::MISSING; 4];
        if let Some(Self { steps, outside, .. }) = scale {
            entries.truncate(1);
            entries.extend(outside.unwrap_or([steps[0], steps[steps.len() - 1]]));
            entries.extend(steps);
        }
        entries
            .into_iter()
            .map(|[red, green, blue]| [red, green, blue, 255])
            .collect()
    }
}
