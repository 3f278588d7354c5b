//! A picture of each run, in the saved state, the worst or the last.

use fringeview_analysis::{FieldQuery, HotSpot, Worst};
use fringeview_model::{Choice, Result, short_list};
use fringeview_scene::query_description;
use fringeview_view::{At, CrackColour, Layout};

use super::captions::{caption_of, crack_words};
use super::context::{DIGITS, SectionContext};
use super::gallery::{Gallery, PRINT_SHARPNESS, canvas_for, find_saved_states, layouts, png_of};
use super::hot_spots::{self, no_values, state_words, subject};
use super::page::{Cell, Figure, Medium, Section};
use crate::pictures::Moment;
use crate::render::Picture;

const SOME_LACK: &str = "some elements have no such value";

pub(super) fn fill(context: &SectionContext, section: &mut Section) -> Result<()> {
    let (at, mut staged) = (context.entry.at, Vec::new());
    for mut layout in layouts(context, section)? {
        find_saved_states(context, section, &mut layout, at == At::Saved);
        let number = layout.settings().run;
        let run = &context.runs.all()[number];
        let settings = layout.settings_mut();
        if at == At::Last {
            settings.state = run.model.state_count();
        } else if let Some(worst) = worst_of(at) {
            let found = peak_of(context, number, worst);
            let Some((query, peak)) = context.attempt(section, number, found)? else {
                continue;
            };
            (settings.state, settings.phase) = (peak.state, 0.0);
            // The view takes the layer that was searched, so that its legend has the same extreme.
            settings.fringe.layer = query.choice().layer;
            let note = subject(&query, worst) + ", decides the state that is shown";
            context.note(section, number, note);
            let cell = hot_spots::cell_of(context, run, &query, &peak);
            context.headline(section, subject(&query, worst), number, cell);
        }
        staged.push(layout);
    }
    let wants_half = staged.len() > 1;
    let figures = figures_of(context, section, staged, wants_half)?;
    section.add_figures(figures, Medium::Any);
    Ok(())
}

fn worst_of(at: At) -> Option<Worst> {
    match at {
        At::Highest => Some(Worst::Highest),
        At::Lowest => Some(Worst::Lowest),
        At::Saved | At::Last => None,
    }
}

fn peak_of(context: &SectionContext, run: usize, worst: Worst) -> Result<(FieldQuery, HotSpot)> {
    let run = context.runs.get(run)?;
    let query = context.sought(run, worst)?;
    let search = (
        query.clone(),
        context.settings().selection(&run.model),
        worst,
    );
    let peak = context.shared.peak(search, context.progress)?;
    let peak = peak.ok_or_else(|| no_values(&query))?;
    Ok((query, peak))
}

/// Draws each layout in the state of its active view.
pub(super) fn figures_of(
    context: &SectionContext,
    section: &mut Section,
    layouts: Vec<Layout>,
    wants_half: bool,
) -> Result<Vec<Figure>> {
    let Some(first) = layouts.first() else {
        return Ok(Vec::new());
    };
    let (canvas, is_half) = canvas_for(context, first, wants_half, PRINT_SHARPNESS);
    let with_moment = |layout: Layout| {
        let moments = Moment::of_states(&[layout.settings().state], layout.settings().phase);
        (layout, moments)
    };
    let staged = layouts.into_iter().map(with_moment).collect();
    let mut gallery = Gallery::new(context, section, staged, canvas)?;
    gallery.prepare(context, section, 0)?;
    let mut captions = Vec::new();
    for member in &gallery.members {
        let pictures = member.sequence.pictures();
        let mut lines = Vec::new();
        for (view, picture) in pictures.iter().enumerate() {
            if pictures.len() > 1 {
                let name = &picture.frame.run.name;
                lines.push(format!("View {}: {name}", view + 1));
            }
            lines.extend(caption_of(picture.frame));
        }
        let title = match &pictures[..] {
            [only] => {
                add_range_headline(context, section, only);
                context.run_title(member.run)
            }
            _ => String::new(),
        };
        for picture in &pictures {
            add_remarks(context, section, picture)?;
        }
        captions.push((title, lines));
    }
    let mut figures = Vec::new();
    for (image, (title, lines)) in gallery.draw(context, 0)?.iter().zip(captions) {
        figures.push(Figure {
            art: png_of(image)?,
            is_half,
            title,
            lines,
        });
    }
    gallery.add_notes(context, section);
    Ok(figures)
}

/// A view of a chosen state gives the first page its range there, or else its cracks.
fn add_range_headline(context: &SectionContext, section: &mut Section, picture: &Picture) {
    let (frame, number) = (picture.frame, picture.settings.run);
    if context.entry.at.needs_fringe()
        || frame.motion.cycles
        || picture.settings.streams.are_drawn()
    {
        return;
    }
    let when = state_words(context, &context.runs.all()[number], frame.state);
    if let (Some([min, max]), Some(fringe)) = (&frame.extremes, &frame.fringe) {
        let [min, max] = [min, max].map(|end| fringe.unit.text(end.value, DIGITS));
        let request = picture.settings.fringe.request(picture.settings.phase);
        let query = request.and_then(|request| context.runs.all()[number].query(&request).ok());
        let Some(query) = query else {
            return;
        };
        let mut subject = query_description(&query.per_state());
        subject.extend(query.envelope().map(|over| format!(", {}", over.label())));
        let cell = Cell::from(format!("{min} to {max}")).with(when);
        context.headline(section, subject + ": its range, unaveraged", number, cell);
    } else if let Some([counts, widest]) = crack_words(frame).filter(|_| frame.state > 0) {
        let cell = Cell::from(counts).with(widest).with(when);
        context.headline(section, String::new(), number, cell);
    }
}

/// Says what a picture leaves out without a word of its own.
fn add_remarks(context: &SectionContext, section: &mut Section, picture: &Picture) -> Result<()> {
    let (frame, settings) = (picture.frame, picture.settings);
    let mut unmarked = settings.marked();
    unmarked.retain(|&entity| frame.marker(entity).is_none());
    if !unmarked.is_empty() {
        let names = Vec::from_iter(unmarked.into_iter().map(String::from));
        let gap = format!("pinned or measured, but not there: {}", short_list(&names));
        context.gap(section, settings.run, gap);
    }
    if frame.lacks_values {
        let words = "what is grey has no such value, and does not count";
        context.note(section, settings.run, words);
        if let Some(headline) = &mut section.headline
            && let Some(cell) = &mut headline.cells[settings.run]
            && !cell.details.iter().any(|line| line == SOME_LACK)
        {
            cell.details.push(SOME_LACK.into());
        }
    }
    note_a_tie(context, section, picture)?;
    let goes_by_width = settings.cracks.colour == CrackColour::Width || settings.cracks.widths;
    if frame.cracks.is_some() && goes_by_width && context.has_several_runs() {
        section.add_note("each picture scales its crack lines to its own widest crack");
    }
    Ok(())
}

/// The search goes by double precision and the picture by single, so they may name two places.
fn note_a_tie(context: &SectionContext, section: &mut Section, picture: &Picture) -> Result<()> {
    let (frame, settings) = (picture.frame, picture.settings);
    let (Some(worst), Some([min, max])) = (worst_of(context.entry.at), &frame.extremes) else {
        return Ok(());
    };
    if settings.fringe.envelope.is_some() || context.entry.view.layout.views.len() > 1 {
        return Ok(());
    }
    let (_, peak) = peak_of(context, settings.run, worst)?;
    let marked = if worst == Worst::Highest { max } else { min };
    if let (Some(found), Some(marked)) = (peak.entity, marked.entity)
        && found != marked
    {
        let note =
            format!("in double precision the peak is at {found}; the picture marks {marked}");
        context.note(section, settings.run, note);
    }
    Ok(())
}
