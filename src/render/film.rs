//! Pictures of one state after another, with one camera and one colour range.

use std::sync::Arc;

use super::image::Image;
use super::offscreen::{Exposure, Offscreen};
use super::picture::Picture;
use crate::error::Result;
use crate::model::Model;
use crate::progress::Progress;
use crate::scene::{Builder, Frame, Pose, RangeMode, Recipe, Settings, Span, span_over_states};

pub(crate) struct Film {
    model: Arc<Model>,
    settings: Settings,
    size: [u32; 2],
    recipe: Arc<Recipe>,
    builder: Builder,
    run_span: Option<Span>,
    /// Built to fit the camera, and kept because it is usually the first to be drawn.
    first: Option<Frame>,
}

impl Film {
    /// Needs no GPU yet. A camera that wants fitting is fitted to the first and the last of `states`.
    pub fn new(
        model: Arc<Model>,
        mut settings: Settings,
        states: &[usize],
        size: [u32; 2],
        progress: &Progress,
    ) -> Result<Self> {
        let recipe = Arc::new(Recipe::new(&model, &settings)?);
        let run_span = match settings.fringe.range {
            RangeMode::AllStates => span_over_states(&model, &recipe, progress)?,
            _ => None,
        };
        let (mut builder, mut first) = (Builder::new(model.clone()), None);
        if let (true, Some(&start), Some(&end)) = (settings.camera.wants_fit(), states.first(), states.last()) {
            let bare = Arc::new(Recipe { quantity: None, edges: None, ..Recipe::clone(&recipe) });
            // A last state that cannot be read is reported when its turn comes.
            let last = (end != start).then(|| builder.build(&bare, end).ok()).flatten();
            let first = first.insert(builder.build(&recipe, start)?);
            let poses: Vec<Pose> =
                [&*first].into_iter().chain(&last).map(|frame| Pose::new(frame, &settings)).collect();
            let window = Offscreen::viewport(size).model_window();
            settings.camera.fit(window, |visit| poses.iter().for_each(|pose| pose.each_point(visit)));
        }
        Ok(Self { model, settings, size, recipe, builder, run_span, first })
    }

    /// Hands each state's picture to `take`. The GPU draws one while the next is read.
    pub fn shoot(
        mut self,
        offscreen: &mut Offscreen,
        states: &[usize],
        progress: &Progress,
        mut take: impl FnMut(usize, Image) -> Result<()>,
    ) -> Result<()> {
        progress.begin("Drawing", states.len());
        let mut drawing: Option<(usize, Exposure)> = None;
        for &state in states {
            let ready = self.first.take().filter(|frame| frame.state == state);
            let frame = ready.map_or_else(|| self.builder.build(&self.recipe, state), Ok);
            let exposure = frame.and_then(|frame| {
                let picture =
                    Picture { model: &self.model, frame: &frame, settings: &self.settings, run_span: self.run_span };
                offscreen.expose(&picture, self.size)
            });
            if let Some((state, exposure)) = drawing.take() {
                take(state, exposure.develop()?)?;
                progress.step()?;
            }
            drawing = Some((state, exposure?));
        }
        drawing.map_or(Ok(()), |(state, exposure)| take(state, exposure.develop()?))
    }
}
