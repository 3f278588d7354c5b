//! Pictures of one moment after another, each view with one camera and one colour range.
//!
//! Each view and each chart of the layout is drawn on its own, and pasted into its place. The GPU
//! draws one moment while the next is read.

use std::sync::Arc;

use fringeview_model::{Progress, Result};
use fringeview_scene::{
    Builder, Chart, FrameRequest, LAST_STATES, Recipe, Runs, has_leapt, in_state,
};
use fringeview_view::{Frame, Layout, Plot, Pose, Settings, Span, widen};

use super::framing::{common_camera, in_other_canvas};
use super::moment::Moment;
use super::over_states::{add_first_notes, run_span};
use crate::render::{Canvas, Image, Offscreen, Picture, Readback};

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
    canvas: Canvas,
}

/// What one view keeps from picture to picture.
#[derive(Default)]
struct ViewBuilder {
    builder: Builder,
    run_span: Option<Span>,
    /// What the legends of other sequences span, which its own must take in.
    shared_span: Option<Span>,
    /// It was built ahead, as for fitting the camera, and is usually the next to be drawn.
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
        canvas: impl Into<Canvas>,
        progress: &Progress,
    ) -> Result<Self> {
        let canvas = canvas.into();
        let mut views = Vec::new();
        for settings in &layout.views {
            let recipe = Recipe::of_view(&runs, settings)?;
            views.push(ViewBuilder {
                run_span: run_span(&recipe, settings, progress)?,
                ..ViewBuilder::default()
            });
        }
        let panes = panes_of(&layout, canvas);
        let mut sequence = Self {
            runs,
            layout,
            size: canvas.size,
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
                .unproject(pane.canvas.viewport().model_window().centre);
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
        let window = self.panes[view].canvas.viewport().model_window();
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

    /// Reads all that a moment shows, and keeps it until it is drawn.
    pub fn prepare(&mut self, moment: Moment, progress: &Progress) -> Result<()> {
        self.go_to(moment);
        self.read_charts(progress)?;
        for (own, settings) in self.views.iter_mut().zip(&self.layout.views) {
            let request = FrameRequest::of_view(&self.runs, settings)?;
            own.ready.take_if(|(made_for, _)| *made_for != request);
            if own.ready.is_none() {
                let frame = own.builder.build(&request, progress)?;
                own.ready = Some((request, frame));
            }
        }
        Ok(())
    }

    /// Returns a picture for each view of the moment that has been prepared.
    pub fn pictures(&self) -> Vec<Picture<'_>> {
        pictures_of(&self.views, &self.layout)
    }

    /// Has the legend of each view take in a span too, until it is given another.
    pub fn share_spans(&mut self, spans: &[Option<Span>]) {
        for (view, own) in self.views.iter_mut().enumerate() {
            own.shared_span = spans.get(view).copied().flatten();
        }
    }

    /// Draws on another canvas from now on. Each view keeps in sight what it had.
    pub fn resize(&mut self, canvas: Canvas) {
        let panes = panes_of(&self.layout, canvas);
        for (view, settings) in self.layout.views.iter_mut().enumerate() {
            let (from, to) = (self.panes[view].canvas, panes[view].canvas);
            settings.camera = in_other_canvas(settings.camera, from, to);
        }
        (self.size, self.panes) = (canvas.size, panes);
    }

    /// Gives the same view of each sequence one camera, where their models are alike.
    pub fn share_cameras<'a>(sequences: impl Iterator<Item = &'a mut Self>) {
        let mut sequences: Vec<&mut Self> = sequences.collect();
        let counts = sequences.iter().map(|sequence| sequence.views.len());
        let count = counts.min().filter(|_| sequences.len() > 1);
        for view in 0..count.unwrap_or(0) {
            let camera_of =
                |own: &&mut Self| (own.layout.views[view].camera, own.panes[view].canvas);
            if let Some(common) = common_camera(&Vec::from_iter(sequences.iter().map(camera_of))) {
                for sequence in &mut sequences {
                    sequence.layout.views[view].camera = common;
                }
            }
        }
    }

    fn start(
        &mut self,
        offscreen: &mut Offscreen,
        moment: Moment,
        progress: &Progress,
    ) -> Result<Drawing> {
        self.prepare(moment, progress)?;
        let pictures = pictures_of(&self.views, &self.layout);
        for (picture, pane) in pictures.iter().zip(&self.panes) {
            add_first_notes(&mut self.notes, picture.notes(pane.canvas.aspect()));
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
                    pane.canvas,
                    progress,
                )?);
            }
            for ((_, chart), pane) in self.charts.iter().zip(&self.panes[pictures.len()..]) {
                round.push(offscreen.chart(
                    chart,
                    &chart.cursor_in(model, lead.state),
                    lead.theme,
                    backdrop,
                    pane.canvas,
                )?);
            }
            rounds.push(round);
        }
        for view in &mut self.views {
            view.ready = None;
        }
        Ok(Drawing {
            number: moment.number,
            rounds,
        })
    }
}

fn panes_of(layout: &Layout, canvas: Canvas) -> Vec<Pane> {
    let pixels =
        |shares: [f32; 2]| [0, 1].map(|axis| (shares[axis] * canvas.size[axis] as f32) as u32);
    let pane = |cell: [[f32; 2]; 2]| {
        let [corner, end] = cell.map(pixels);
        let size = [0, 1].map(|axis| (end[axis] - corner[axis]).max(1));
        Pane {
            corner,
            canvas: Canvas { size, ..canvas },
        }
    };
    let cells = layout.arrangement.cells(layout.pane_count());
    cells.into_iter().map(pane).collect()
}

fn pictures_of<'a>(views: &'a [ViewBuilder], layout: &'a Layout) -> Vec<Picture<'a>> {
    let picture = |(own, settings): (&'a ViewBuilder, &'a Settings)| {
        let (_, frame) = own.ready.as_ref()?;
        Some(Picture {
            run_span: own.run_span,
            ..Picture::alone(frame, settings)
        })
    };
    let alone: Vec<Picture> = views
        .iter()
        .zip(&layout.views)
        .filter_map(picture)
        .collect();
    let mut pictures = Picture::together(&alone, layout.links.legend);
    for (picture, own) in pictures.iter_mut().zip(views) {
        let spans = picture.shared_span.into_iter().chain(own.shared_span);
        picture.shared_span = spans.reduce(widen);
    }
    pictures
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
                .unproject(Canvas::from([800, 600]).viewport().model_window().centre)
                .z
        };
        // The tip is drawn 0.07 above the beam's axis, and half a cycle later as far below.
        assert!(focus_height(&Moment::of_states(&[1], 0.0)).abs() < 1e-6);
        assert!(focus_height(&Moment::of_cycle(1, 8)).abs() < 1e-6);
    }
}
