//! One layout for each run, drawn with one camera and one legend.

use fringeview_model::{Error, Result};
use fringeview_scene::{Chart, in_state};
use fringeview_view::{Conversion, Layout, Plot, Span, Theme, widen};

use super::context::{SectionContext, run_label};
use super::page::{Art, Section};
use crate::pictures::{Moment, Sequence};
use crate::render::{Canvas, Image, LARGEST_SIDE, Picture, SMALLEST_SIDE};

/// These sizes are in points. They leave the text in a picture about as large as that around it.
const WHOLE: [u32; 2] = [860, 440];
const HALF: [u32; 2] = [440, 350];
const TALLEST: u32 = 600;
/// This makes about 230 dots an inch on paper.
pub(super) const PRINT_SHARPNESS: f32 = 2.0;

/// Returns the canvas of a layout, and whether it takes half the page. Only a single view can.
pub(super) fn canvas_for(
    context: &SectionContext,
    layout: &Layout,
    wants_half: bool,
    sharpness: f32,
) -> (Canvas, bool) {
    let is_single = layout.pane_count() == 1;
    if is_single && wants_half {
        return (Canvas::of_points(HALF, sharpness), true);
    }
    // As far as the page allows, it has the shape that it had in the window.
    let height = match context.entry.view.size {
        Some([width, height]) if is_single => WHOLE[0].saturating_mul(height) / width.max(1),
        _ if is_single => WHOLE[1],
        _ => TALLEST,
    };
    let points = [WHOLE[0], height.clamp(WHOLE[1], TALLEST)];
    (Canvas::of_points(points, sharpness), false)
}

/// Returns the entry's layout once for each run. One that compares runs itself comes only once.
pub(super) fn layouts(context: &SectionContext, section: &mut Section) -> Result<Vec<Layout>> {
    let mut saved = context.entry.view.layout.clone();
    saved.views[0].plot = Plot::default();
    for view in &mut saved.views {
        view.theme = Theme::Light;
        view.drawing.transparent = false;
    }
    let (used, count) = (saved.runs_used(), context.runs.all().len());
    let mut layouts = Vec::new();
    if used.iter().all(|&run| run == 0) {
        // A run less itself says nothing.
        let subtracted = context.runs.baseline();
        let subtracted = subtracted.filter(|_| saved.settings().fringe.difference);
        for run in (0..count).filter(|&run| Some(run) != subtracted) {
            let mut layout = saved.clone();
            layout.renumber_runs(|_| Some(run));
            layouts.push(layout);
        }
    } else {
        let has_a_view = saved.views.iter().any(|view| view.run < count);
        for &run in used.range(count..).rev() {
            section.add_gap(format!("{} is not given", run_label(run)));
            saved.remove_run(run);
        }
        layouts.extend(has_a_view.then_some(saved));
    }
    for layout in &mut layouts {
        drop_unreadable_charts(context, section, layout)?;
        name_the_run(context, layout);
    }
    Ok(layouts)
}

/// The views beside such a chart are still worth having.
fn drop_unreadable_charts(
    context: &SectionContext,
    section: &mut Section,
    layout: &mut Layout,
) -> Result<()> {
    let (runs, lead) = (context.runs.all(), layout.settings().clone());
    let state = runs[lead.run].model.state_count();
    for plot in std::mem::take(&mut layout.charts) {
        let timed = in_state(&plot, runs, lead.run, state);
        let read = Chart::read(&timed, runs, &lead.units, context.progress);
        if context.attempt(section, lead.run, read)?.is_some() && !plot.curves.is_empty() {
            layout.charts.push(plot);
        }
    }
    Ok(())
}

/// Variants of a model have one title, so each picture is headed by its run instead.
fn name_the_run(context: &SectionContext, layout: &mut Layout) {
    for view in layout
        .views
        .iter_mut()
        .filter(|_| context.has_several_runs())
    {
        let run = view.run;
        view.labels.own_title.get_or_insert_with(|| run_label(run));
    }
}

/// Gives each view the state that is nearest to its saved time.
pub(super) fn find_saved_states(
    context: &SectionContext,
    section: &mut Section,
    layout: &mut Layout,
    leads_by_saved_time: bool,
) {
    let (active, is_linked) = (layout.active, layout.links.time);
    for (index, view) in layout.views.iter_mut().enumerate() {
        let warning = view.find_state_in(&context.runs.all()[view.run].model);
        let is_used = if index == active {
            leads_by_saved_time
        } else {
            !is_linked
        };
        if let Some(warning) = warning.filter(|_| is_used) {
            context.gap(section, view.run, warning);
        }
    }
}

pub(super) struct Member {
    pub run: usize,
    pub sequence: Sequence,
    /// All members have the same number of them.
    pub moments: Vec<Moment>,
}

pub(super) struct Gallery {
    pub members: Vec<Member>,
}

impl Gallery {
    /// A layout that its run cannot show leaves a gap, and has no member.
    pub fn new(
        context: &SectionContext,
        section: &mut Section,
        staged: Vec<(Layout, Vec<Moment>)>,
        canvas: Canvas,
    ) -> Result<Self> {
        let has_cracks = |run: usize| context.runs.all()[run].model.summary.cracks.is_some();
        // Beside a run with cracks, one with no crack file would look the sounder.
        let needs_cracks = context.entry.needs_cracks
            || context.settings().cracks.shown && (0..context.runs.all().len()).any(has_cracks);
        let mut members = Vec::new();
        for (layout, moments) in staged {
            let run = layout.settings().run;
            let started = start(context, layout, &moments, canvas);
            if let Some(sequence) = context.attempt(section, run, started)? {
                context.note_scope(section, run);
                if needs_cracks && !has_cracks(run) {
                    context.gap(
                        section,
                        run,
                        "there is no crack file, so no cracks are drawn",
                    );
                }
                members.push(Member {
                    run,
                    sequence,
                    moments,
                });
            }
        }
        Sequence::share_cameras(members.iter_mut().map(|member| &mut member.sequence));
        Ok(Self { members })
    }

    /// Reads one moment of each member, and widens their legends until they are the same.
    pub fn prepare(
        &mut self,
        context: &SectionContext,
        section: &mut Section,
        moment: usize,
    ) -> Result<()> {
        let mut legends: Vec<Vec<Option<Legend>>> = Vec::new();
        for member in &mut self.members {
            member.sequence.share_spans(&[]);
            member
                .sequence
                .prepare(member.moments[moment], context.progress)?;
            legends.push(member.sequence.pictures().iter().map(Legend::of).collect());
        }
        for (member, own) in self.members.iter_mut().zip(&legends) {
            let mut spans = Vec::new();
            for (view, legend) in own.iter().enumerate() {
                let Some(legend) = legend else {
                    spans.push(None);
                    continue;
                };
                let mut span = legend.span;
                for other in legends.iter().filter_map(|other| other.get(view)?.as_ref()) {
                    if other.number == legend.number {
                        span = widen(span, other.span);
                    } else {
                        section.add_note("the runs differ in their units, and so do the legends");
                    }
                }
                spans.push(Some(span));
            }
            member.sequence.share_spans(&spans);
        }
        Ok(())
    }

    /// Returns an image for each member, of the moment that has been prepared.
    pub fn draw(&mut self, context: &SectionContext, moment: usize) -> Result<Vec<Image>> {
        let mut images = Vec::new();
        context.shared.with_offscreen(|offscreen| {
            for member in &mut self.members {
                let moments = &member.moments[moment..=moment];
                let keep = |_, image| {
                    images.push(image);
                    Ok(())
                };
                member
                    .sequence
                    .draw(offscreen, moments, context.progress, keep)?;
            }
            Ok(())
        })?;
        Ok(images)
    }

    /// Repeats what the pictures have said that they cannot show.
    pub fn add_notes(&self, context: &SectionContext, section: &mut Section) {
        for member in &self.members {
            for note in member.sequence.notes() {
                context.gap(section, member.run, note);
            }
        }
    }
}

fn start(
    context: &SectionContext,
    layout: Layout,
    moments: &[Moment],
    canvas: Canvas,
) -> Result<Sequence> {
    let (runs, progress) = (context.runs.clone(), context.progress);
    let model = &runs.get(layout.settings().run)?.model;
    if !model.mesh(moments[0].state)?.can_be_drawn() && moments.len() == 1 {
        return Err(Error::request("there is no mesh to draw"));
    }
    // What the window had in sight stays in sight, though the page's picture has another shape.
    let saved_size = context.entry.view.size;
    let saved_size = saved_size.filter(|_| !layout.settings().camera.wants_fit());
    let within_limits = |size: [u32; 2]| size.map(|side| side.clamp(SMALLEST_SIDE, LARGEST_SIDE));
    let first_canvas = saved_size.map(within_limits).map_or(canvas, Canvas::from);
    let mut sequence = Sequence::new(runs, layout, moments, first_canvas, progress)?;
    if first_canvas != canvas {
        sequence.resize(canvas);
    }
    sequence.prepare(moments[0], progress)?;
    Ok(sequence)
}

struct Legend {
    /// The number's name and its unit. Spans are in the file's units, so both must agree.
    number: (String, Conversion),
    span: Span,
}

impl Legend {
    fn of(picture: &Picture) -> Option<Self> {
        let fringe = picture.frame.fringe.as_ref()?;
        Some(Self {
            number: (fringe.label.clone(), fringe.unit.clone()),
            span: picture.span()?,
        })
    }
}

pub(super) fn png_of(image: &Image) -> Result<Art> {
    let bytes = image.encode_png(png::Compression::Balanced);
    Ok(Art::Raster {
        media_type: "image/png",
        size: image.size,
        bytes: bytes.map_err(|cause| Error::graphics(cause.to_string()))?,
    })
}
