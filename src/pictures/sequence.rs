//! Pictures of one moment after another, with one camera and one colour range.
//!
//! Each view is drawn on its own, and their pictures are joined side by side. The GPU draws one
//! moment while the next is read.

use std::sync::Arc;

use fringeview_model::{Progress, Result};
use fringeview_scene::{
    Builder, FrameRequest, LAST_STATES, Recipe, Runs, has_leapt, span_over_states,
};
use fringeview_view::{Frame, Pose, RangeMode, Settings, Span};

use crate::render::{Image, Offscreen, Picture, Readback};

/// A note that holds a count may differ in every state.
const MOST_NOTES: usize = 8;

/// What one picture of a sequence shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Moment {
    /// A file of it gets this number.
    pub number: usize,
    pub state: usize,
    pub phase: f64,
}

impl Moment {
    pub fn of_states(states: &[usize], phase: f64) -> Vec<Self> {
        states
            .iter()
            .map(|&state| Self {
                number: state,
                state,
                phase,
            })
            .collect()
    }

    /// Goes once round the cycle of a mode or a complex field.
    pub fn of_cycle(state: usize, count: usize) -> Vec<Self> {
        (0..count)
            .map(|step| Self {
                number: step + 1,
                state,
                // At 0 the picture would be at rest, with a legend of its own.
                phase: if step == 0 {
                    360.0
                } else {
                    360.0 * step as f64 / count as f64
                },
            })
            .collect()
    }
}

pub(crate) struct Sequence {
    runs: Runs,
    settings: Settings,
    /// The size of each view's share of the picture.
    view_size: [u32; 2],
    views: Vec<ViewBuilder>,
    /// What the pictures so far have said that they leave out or cannot show.
    notes: Vec<String>,
}

/// What one view keeps from picture to picture.
struct ViewBuilder {
    builder: Builder,
    run_span: Option<Span>,
    /// It was built to fit the camera, and is usually the first to be drawn.
    ready: Option<(FrameRequest, Frame)>,
}

/// The views of one moment, which the GPU may still be drawing.
struct Drawing {
    number: usize,
    views: Vec<Readback>,
}

impl Sequence {
    /// It needs no GPU yet. A camera that wants fitting is fitted to the first moment and the last
    /// sound ones, or to the whole of a cycle.
    pub fn new(
        runs: Runs,
        settings: Settings,
        moments: &[Moment],
        size: [u32; 2],
        progress: &Progress,
    ) -> Result<Self> {
        let mut views = Vec::new();
        for view in runs.views(&settings) {
            let recipe = Recipe::new(&runs.all()[view.run], &settings)?;
            let run_span = match settings.fringe.range {
                RangeMode::AllStates => span_over_states(&recipe, progress)?,
                RangeMode::ThisState | RangeMode::Fixed(_) => None,
            };
            views.push(ViewBuilder {
                builder: Builder::default(),
                run_span,
                ready: None,
            });
        }
        let view_size = [(size[0] / views.len() as u32).max(1), size[1]];
        let mut sequence = Self {
            runs,
            settings,
            view_size,
            views,
            notes: Vec::new(),
        };
        if let [first, later @ ..] = moments
            && sequence.settings.camera.wants_fit()
        {
            sequence.fit(*first, later, progress)?;
        }
        Ok(sequence)
    }

    fn fit(&mut self, first: Moment, later: &[Moment], progress: &Progress) -> Result<()> {
        let settings = Settings {
            phase: first.phase,
            ..self.settings.clone()
        };
        let view = &mut self.views[0];
        let request = FrameRequest::new(self.runs.first(), &settings, first.state)?;
        let shape = Arc::new(request.recipe.shape_only());
        // It takes two, since the last may have lost nodes.
        let mut ends: Vec<Frame> = Vec::new();
        let others = later
            .iter()
            .rev()
            .filter(|moment| moment.state != first.state);
        for moment in others.take(LAST_STATES + 1) {
            let end = FrameRequest {
                recipe: shape.clone(),
                state: moment.state,
                marked: Vec::new(),
            };
            // A state that cannot be read is reported when its turn comes.
            let Ok(frame) = view.builder.build(&end, progress) else {
                continue;
            };
            ends.retain(|later| !has_leapt(later, Some(&frame)));
            ends.push(frame);
            if ends.len() == 2 && !has_leapt(&ends[1], None) {
                break;
            }
        }
        let mut swung = Vec::new();
        if later.iter().any(|moment| moment.phase != first.phase) {
            for phase in [90.0, 180.0, 270.0] {
                let settings = Settings {
                    phase,
                    ..settings.clone()
                };
                let swing = FrameRequest {
                    recipe: Arc::new(Recipe::new(self.runs.first(), &settings)?.shape_only()),
                    state: first.state,
                    marked: Vec::new(),
                };
                swung.push((view.builder.build(&swing, progress)?, settings));
            }
        }
        let frame = view.builder.build(&request, progress)?;
        let frames = [&frame].into_iter().chain(&ends);
        let mut poses: Vec<Pose> = frames.map(|frame| Pose::new(frame, &settings)).collect();
        poses.extend(swung.iter().map(|(frame, at)| Pose::new(frame, at)));
        let window = Offscreen::viewport(self.view_size).model_window();
        self.settings
            .camera
            .fit(window, |map| Pose::enclose_all(&poses, map));
        view.ready = Some((request, frame));
        Ok(())
    }

    /// Returns the size of the whole picture, whose width is a multiple of the number of views.
    pub fn size(&self) -> [u32; 2] {
        [
            self.view_size[0] * self.views.len() as u32,
            self.view_size[1],
        ]
    }

    /// Returns the first few notes on the pictures that have been drawn.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Hands each picture to `take`, with its number.
    pub fn draw(
        &mut self,
        offscreen: &mut Offscreen,
        moments: &[Moment],
        progress: &Progress,
        mut take: impl FnMut(usize, Image) -> Result<()>,
    ) -> Result<()> {
        progress.begin("Drawing", moments.len());
        let mut finish = |drawing: Option<Drawing>| {
            let Some(Drawing { number, views }) = drawing else {
                return Ok(());
            };
            let images: Vec<Image> = views
                .into_iter()
                .map(Readback::wait)
                .collect::<Result<_>>()?;
            progress.step()?;
            match images.into_iter().reduce(Image::beside) {
                Some(image) => take(number, image),
                None => Ok(()),
            }
        };
        let mut previous = None;
        for &moment in moments {
            // The picture before is saved even if this one fails.
            let started = self.start(offscreen, moment, progress);
            finish(previous.take())?;
            previous = Some(started?);
        }
        finish(previous)
    }

    fn start(
        &mut self,
        offscreen: &mut Offscreen,
        moment: Moment,
        progress: &Progress,
    ) -> Result<Drawing> {
        self.settings.state = moment.state;
        self.settings.phase = moment.phase;
        let mut frames = Vec::new();
        for (own, view) in self.views.iter_mut().zip(self.runs.views(&self.settings)) {
            let request =
                FrameRequest::new(&self.runs.all()[view.run], &self.settings, view.state)?;
            frames.push(match own.ready.take() {
                Some((made_for, frame)) if made_for == request => frame,
                _ => own.builder.build(&request, progress)?,
            });
        }
        let pictures = frames.iter().zip(&self.views).map(|(frame, view)| Picture {
            run_span: view.run_span,
            ..Picture::alone(frame, &self.settings)
        });
        let mut views = Vec::new();
        for picture in Picture::with_one_legend(pictures.collect()) {
            for note in picture.notes(f64::from(self.view_size[0]) / f64::from(self.view_size[1])) {
                if self.notes.len() < MOST_NOTES && !self.notes.contains(&note) {
                    self.notes.push(note);
                }
            }
            views.push(offscreen.draw(&picture, self.view_size, progress)?);
        }
        Ok(Drawing {
            number: moment.number,
            views,
        })
    }
}

#[cfg(test)]
mod tests {
    use fringeview_model::Axis;
    use fringeview_testkit::sample::{SampleState, brick, model, rows};
    use fringeview_view::StandardView;

    use super::*;

    #[test]
    fn the_camera_of_a_cycle_takes_in_both_swings() {
        let lifted_tip = SampleState {
            coordinates: Some(rows(&[0.0, 0.0, 0.0, 1.0, 0.0, 1.0], 3)),
            ..Default::default()
        };
        let mut beam = model(brick([1, 0, 0], 1), 1, Vec::new(), vec![lifted_tip]);
        beam.summary.axis = Axis::Mode;
        let beam = Arc::new(beam);
        let focus_height = |moments: &[Moment]| {
            let mut settings = Settings::default();
            settings.camera.look_from(StandardView::Front);
            let (runs, progress) = (Runs::new(beam.clone()), Progress::default());
            let sequence = Sequence::new(runs, settings, moments, [800, 600], &progress).unwrap();
            sequence.settings.camera.focus.z
        };
        // The tip is drawn 0.07 above the beam's axis, and half a cycle later as far below.
        let at_rest = focus_height(&Moment::of_states(&[1], 0.0));
        let swinging = focus_height(&Moment::of_cycle(1, 8));
        assert!((at_rest - swinging - 0.035).abs() < 1e-6);
    }
}
