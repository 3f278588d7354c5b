//! Pictures of one moment after another, each view with one camera and one colour range.
//!
//! Each view and each chart of the layout is drawn on its own, and pasted into its place. The GPU
//! draws one moment while the next is read.

use std::sync::Arc;

use fringeview_model::{Progress, Result};
use fringeview_scene::{
    Builder, Chart, FrameRequest, LAST_STATES, Recipe, Runs, has_leapt, in_state, spans_of_states,
};
use fringeview_view::{Frame, Layout, Plot, Pose, RangeMode, Settings, Span};

use super::moment::Moment;
use crate::render::{Image, Offscreen, Picture, Readback};

/// A note that holds a count may differ in every state.
const MOST_NOTES: usize = 8;

pub(crate) struct Sequence {
    runs: Runs,
    layout: Layout,
    size: [u32; 2],
    /// There is one for each view, and then for each chart.
    panes: Vec<Pane>,
    views: Vec<ViewBuilder>,
    /// Each comes with what it was read for. A profile is read again in every state.
    charts: Vec<(Plot, Chart)>,
    /// What the pictures so far have said that they leave out or cannot show.
    notes: Vec<String>,
}

/// A share of the picture, in pixels.
#[derive(Clone, Copy)]
struct Pane {
    corner: [u32; 2],
    size: [u32; 2],
}

/// What one view keeps from picture to picture.
#[derive(Default)]
struct ViewBuilder {
    builder: Builder,
    run_span: Option<Span>,
    /// It was built to fit the camera, and is usually the first to be drawn.
    ready: Option<(FrameRequest, Frame)>,
}

/// The panes of one moment, which the GPU may still be drawing.
struct Drawing {
    number: usize,
    /// For a transparent background, all panes are drawn on white, and then on black.
    rounds: Vec<Vec<Readback>>,
}

impl Sequence {
    /// It needs no GPU yet. The moments are those of the active view. A camera that wants fitting
    /// is fitted to the first moment and the last sound ones, or to the whole of a cycle.
    pub fn new(
        runs: Runs,
        layout: Layout,
        moments: &[Moment],
        size: [u32; 2],
        progress: &Progress,
    ) -> Result<Self> {
        let mut views = Vec::new();
        for settings in &layout.views {
            let recipe = Recipe::of_view(&runs, settings)?;
            let run_span = match settings.fringe.range {
                RangeMode::AllStates => spans_of_states(&recipe, progress)?.whole,
                RangeMode::ThisState | RangeMode::Fixed(_) => None,
            };
            views.push(ViewBuilder {
                run_span,
                ..ViewBuilder::default()
            });
        }
        let pane = |cell: [[f32; 2]; 2]| {
            let [corner, end] =
                cell.map(|shares| [0, 1].map(|axis| (shares[axis] * size[axis] as f32) as u32));
            Pane {
                corner,
                size: [0, 1].map(|axis| (end[axis] - corner[axis]).max(1)),
            }
        };
        let panes = layout
            .arrangement
            .cells(layout.pane_count())
            .into_iter()
            .map(pane)
            .collect();
        let mut sequence = Self {
            runs,
            layout,
            size,
            panes,
            views,
            charts: Vec::new(),
            notes: Vec::new(),
        };
        if let Some(&first) = moments.first() {
            sequence.go_to(first);
            sequence.read_charts(progress)?;
        }
        for view in 0..sequence.views.len() {
            let layout = &sequence.layout;
            if layout.views[view].camera.wants_fit()
                && (view == layout.active || !layout.links.camera)
            {
                sequence.fit(view, moments, progress)?;
            }
        }
        Ok(sequence)
    }

    /// Magnifies each view about the middle of its model.
    pub fn zoom(&mut self, factor: f64) {
        for (view, pane) in self.layout.views.iter_mut().zip(&self.panes) {
            let middle = view
                .camera
                .unproject(Offscreen::viewport(pane.size).model_window().centre);
            view.camera.zoom(middle, factor);
        }
    }

    fn go_to(&mut self, moment: Moment) {
        let settings = self.layout.settings_mut();
        (settings.state, settings.phase) = (moment.state, moment.phase);
        self.layout.follow_links(|run| &self.runs.all()[run].model);
    }

    /// Returns a view's settings at a moment, and the shape that it then has.
    fn shape_at(
        &mut self,
        view: usize,
        moment: Moment,
        progress: &Progress,
    ) -> Result<(Frame, Settings)> {
        self.go_to(moment);
        let settings = self.layout.views[view].clone();
        let recipe = Arc::new(Recipe::of_view(&self.runs, &settings)?.shape_only());
        let request = FrameRequest {
            recipe,
            state: settings.state,
            marked: Vec::new(),
        };
        Ok((
            self.views[view].builder.build(&request, progress)?,
            settings,
        ))
    }

    fn fit(&mut self, view: usize, moments: &[Moment], progress: &Progress) -> Result<()> {
        let [first, ref later @ ..] = *moments else {
            return Ok(());
        };
        // It takes two, since the last may have lost nodes.
        let mut shapes: Vec<(Frame, Settings)> = Vec::new();
        for &moment in later
            .iter()
            .rev()
            .filter(|moment| moment.state != first.state)
            .take(LAST_STATES + 1)
        {
            // A state that cannot be read is reported when its turn comes.
            let Ok(shape) = self.shape_at(view, moment, progress) else {
                continue;
            };
            shapes.retain(|(later, _)| !has_leapt(later, Some(&shape.0)));
            shapes.push(shape);
            if shapes.len() == 2 && !has_leapt(&shapes[1].0, None) {
                break;
            }
        }
        if later.iter().any(|moment| moment.phase != first.phase) {
            for phase in [90.0, 180.0, 270.0] {
                shapes.push(self.shape_at(view, Moment { phase, ..first }, progress)?);
            }
        }
        self.go_to(first);
        let (settings, own) = (&mut self.layout.views[view], &mut self.views[view]);
        let request = FrameRequest::of_view(&self.runs, settings)?;
        let frame = own.builder.build(&request, progress)?;
        let mut poses = vec![Pose::new(&frame, settings)];
        poses.extend(shapes.iter().map(|(frame, at)| Pose::new(frame, at)));
        let window = Offscreen::viewport(self.panes[view].size).model_window();
        settings
            .camera
            .fit(window, |map| Pose::enclose_all(&poses, map));
        own.ready = Some((request, frame));
        Ok(())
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
        let (size, panes) = (self.size, self.panes.clone());
        let mut finish = |drawing: Option<Drawing>| {
            let Some(Drawing { number, rounds }) = drawing else {
                return Ok(());
            };
            let images: Vec<Image> = rounds
                .into_iter()
                .map(|round| joined(round, &panes, size))
                .collect::<Result<_>>()?;
            progress.step()?;
            match images
                .into_iter()
                .reduce(|on_white, on_black| Image::without_background(on_black, &on_white))
            {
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

    fn read_charts(&mut self, progress: &Progress) -> Result<()> {
        let (lead, runs) = (self.layout.settings(), self.runs.all());
        let mut known = std::mem::take(&mut self.charts).into_iter();
        for plot in &self.layout.charts {
            let plot = in_state(plot, runs, lead.run, lead.state);
            let chart = match known.next() {
                Some((read_for, chart)) if read_for == plot => chart,
                _ => Chart::read(&plot, runs, &lead.units, progress)?,
            };
            self.charts.push((plot, chart));
        }
        Ok(())
    }

    fn start(
        &mut self,
        offscreen: &mut Offscreen,
        moment: Moment,
        progress: &Progress,
    ) -> Result<Drawing> {
        self.go_to(moment);
        self.read_charts(progress)?;
        let mut frames = Vec::new();
        for (own, settings) in self.views.iter_mut().zip(&self.layout.views) {
            let request = FrameRequest::of_view(&self.runs, settings)?;
            frames.push(match own.ready.take() {
                Some((made_for, frame)) if made_for == request => frame,
                _ => own.builder.build(&request, progress)?,
            });
        }
        let picture = |view: usize| Picture {
            run_span: self.views[view].run_span,
            ..Picture::alone(&frames[view], &self.layout.views[view])
        };
        let pictures = Picture::together(
            &(0..frames.len()).map(picture).collect::<Vec<_>>(),
            self.layout.links.legend,
        );
        for (picture, Pane { size, .. }) in pictures.iter().zip(&self.panes) {
            for note in picture.notes(f64::from(size[0]) / f64::from(size[1])) {
                if self.notes.len() < MOST_NOTES && !self.notes.contains(&note) {
                    self.notes.push(note);
                }
            }
        }
        let lead = self.layout.settings();
        let model = &self.runs.get(lead.run)?.model;
        let backdrops = if lead.drawing.transparent {
            vec![Some([255; 3]), Some([0; 3])]
        } else {
            vec![None]
        };
        let mut rounds = Vec::new();
        for backdrop in backdrops {
            let mut round = Vec::new();
            for (&picture, pane) in pictures.iter().zip(&self.panes) {
                round.push(offscreen.draw(
                    &Picture {
                        backdrop,
                        ..picture
                    },
                    pane.size,
                    progress,
                )?);
            }
            for ((_, chart), pane) in self.charts.iter().zip(&self.panes[pictures.len()..]) {
                round.push(offscreen.chart(
                    chart,
                    &chart.cursor_in(model, lead.state),
                    lead.theme,
                    backdrop,
                    pane.size,
                )?);
            }
            rounds.push(round);
        }
        Ok(Drawing {
            number: moment.number,
            rounds,
        })
    }
}

fn joined(mut readbacks: Vec<Readback>, panes: &[Pane], size: [u32; 2]) -> Result<Image> {
    if readbacks.len() == 1 {
        return readbacks.remove(0).wait();
    }
    let mut whole = Image::blank(size)?;
    for (readback, pane) in readbacks.into_iter().zip(panes) {
        whole.paste(&readback.wait()?, pane.corner);
    }
    Ok(whole)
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
            settings.camera.turn_to(StandardView::Front);
            let (runs, progress) = (Runs::new(beam.clone()), Progress::default());
            let sequence =
                Sequence::new(runs, settings.into(), moments, [800, 600], &progress).unwrap();
            let camera = sequence.layout.settings().camera;
            camera
                .unproject(Offscreen::viewport([800, 600]).model_window().centre)
                .z
        };
        // The tip is drawn 0.07 above the beam's axis, and half a cycle later as far below.
        assert!(focus_height(&Moment::of_states(&[1], 0.0)).abs() < 1e-6);
        assert!(focus_height(&Moment::of_cycle(1, 8)).abs() < 1e-6);
    }
}
