//! The view in motion. All runs are in one GIF, so that they keep in step; paper gets stills.

use fringeview_analysis::nearest_state;
use fringeview_model::{Choice, Error, Result};
use fringeview_scene::Recipe;
use fringeview_view::{EntryKind, Layout, RangeMode};

use super::context::SectionContext;
use super::gallery::{Gallery, PRINT_SHARPNESS, canvas_for, find_saved_states, layouts, png_of};
use super::hot_spots::state_words;
use super::page::{Art, Figure, Medium, Section};
use crate::pictures::{GifWriter, Moment};
use crate::render::{Canvas, Image};

/// More pictures would make the file too large to be mailed.
const MOST_PICTURES: usize = 24;
const PICTURES_IN_A_CYCLE: usize = 16;
const SECONDS_OF_A_RUN: f64 = 3.0;
const CYCLE_RATE: f64 = 12.0;
const SCREEN_SHARPNESS: f32 = 1.25;
const STILLS: usize = 4;

pub(super) fn fill(context: &SectionContext, section: &mut Section) -> Result<()> {
    let mut layouts = layouts(context, section)?;
    let Some(first) = layouts.first().cloned() else {
        return Ok(());
    };
    let cycles = layouts.iter().any(|layout| has_a_cycle(context, layout));
    for layout in &mut layouts {
        find_saved_states(context, section, layout, cycles);
        // The run's title would be cut short in the stills.
        let title = &mut layout.views[0].labels.own_title;
        title.get_or_insert_with(|| EntryKind::Animation.label().into());
    }
    let staged = if cycles {
        round_the_cycle(context, section, layouts)
    } else {
        through_the_states(context, section, layouts)?
    };
    let (canvas, is_half) = canvas_for(context, &first, staged.len() > 1, SCREEN_SHARPNESS);
    let mut gallery = Gallery::new(context, section, staged, canvas)?;
    let Some(count) = gallery.members.first().map(|member| member.moments.len()) else {
        return Ok(());
    };
    let rate = if cycles {
        CYCLE_RATE
    } else {
        (count as f64 / SECONDS_OF_A_RUN).max(1.5)
    };
    let per_row = if is_half { 2 } else { 1 };
    let movie = Figure {
        art: movie_of(context, section, &mut gallery, canvas, per_row, rate)?,
        is_half: false,
        title: String::new(),
        lines: Vec::from_iter(
            gallery
                .members
                .iter()
                .map(|member| context.run_title(member.run)),
        ),
    };
    section.add_figures(vec![movie], Medium::Screen);
    // The two swings of a cycle, or moments all along a run.
    let moments = if cycles {
        vec![0, count / 2]
    } else {
        spread(count, (STILLS / gallery.members.len()).max(2))
    };
    let mut stills = stills_of(context, section, &mut gallery, &first, &moments)?;
    // The runs of one moment start a row of their own.
    let together = if is_half {
        gallery.members.len()
    } else {
        STILLS
    };
    while !stills.is_empty() {
        let row = stills.drain(..together.min(stills.len())).collect();
        section.add_figures(row, Medium::Paper);
    }
    gallery.add_notes(context, section);
    Ok(())
}

fn has_a_cycle(context: &SectionContext, layout: &Layout) -> bool {
    let mut settings = layout.settings().clone();
    let run = &context.runs.all()[settings.run];
    settings.find_state_in(&run.model);
    // One that names no state goes by the first.
    Recipe::new(run, &settings).is_ok_and(|recipe| recipe.cycles(settings.state.max(1)))
}

fn round_the_cycle(
    context: &SectionContext,
    section: &mut Section,
    layouts: Vec<Layout>,
) -> Vec<(Layout, Vec<Moment>)> {
    let mut staged = Vec::new();
    for layout in layouts {
        let (run, state) = (layout.settings().run, layout.settings().state.max(1));
        if context.runs.all()[run].model.state(state).is_some() {
            staged.push((layout, Moment::of_cycle(state, PICTURES_IN_A_CYCLE)));
        } else {
            context.gap(section, run, "the file has no states");
        }
    }
    staged
}

/// The run that goes on longest sets the times. Each other one shows its nearest state.
fn through_the_states(
    context: &SectionContext,
    section: &mut Section,
    layouts: Vec<Layout>,
) -> Result<Vec<(Layout, Vec<Moment>)>> {
    let model_of = |layout: &Layout| &context.runs.all()[layout.settings().run].model;
    let end_of = |layout: &Layout| {
        let model = model_of(layout);
        let last = model.state(*layout.settings().played_states(model).end());
        last.map_or(f64::NEG_INFINITY, |state| state.time)
    };
    let longest = layouts.iter().reduce(|longest, layout| {
        if end_of(layout) > end_of(longest) {
            layout
        } else {
            longest
        }
    });
    let Some(longest) = longest else {
        return Ok(Vec::new());
    };
    let (lead, lead_run) = (model_of(longest), longest.settings().run);
    let played: Vec<usize> = longest.settings().played_states(lead).collect();
    if played.len() < 2 {
        return Err(Error::request("an animation needs two states or more"));
    }
    let states = Vec::from_iter(
        spread(played.len(), MOST_PICTURES)
            .into_iter()
            .map(|at| played[at]),
    );
    if states.len() < played.len() {
        let (shown, all) = (states.len(), played.len());
        section.add_note(format!("the animation has {shown} of {all} states"));
    }
    let mut staged = Vec::new();
    for mut layout in layouts {
        let (model, run) = (model_of(&layout), layout.settings().run);
        let own_state = |&state: &usize| {
            if run == lead_run {
                state
            } else {
                nearest_state(lead, state, model)
            }
        };
        let own: Vec<usize> = states.iter().map(own_state).collect();
        for view in &mut layout.views {
            if view.fringe.range == RangeMode::ThisState {
                view.fringe.range = RangeMode::AllStates;
            }
        }
        let moments = Moment::of_states(&own, layout.settings().phase);
        staged.push((layout, moments));
    }
    Ok(staged)
}

/// Returns at most so many evenly spaced indices below `count`, with the first and the last.
fn spread(count: usize, most: usize) -> Vec<usize> {
    if count <= most {
        return (0..count).collect();
    }
    let index = |step: usize| (step * (count - 1) + (most - 1) / 2) / (most - 1);
    (0..most).map(index).collect()
}

fn movie_of(
    context: &SectionContext,
    section: &mut Section,
    gallery: &mut Gallery,
    canvas: Canvas,
    per_row: u32,
    rate: f64,
) -> Result<Art> {
    let failed = |cause: gif::EncodingError| Error::graphics(cause.to_string());
    let (count, [width, height]) = (gallery.members.len() as u32, canvas.size);
    let size = [per_row * width, count.div_ceil(per_row) * height];
    if size[1] > u32::from(u16::MAX) {
        return Err(Error::request("so many runs do not fit into one animation"));
    }
    let mut writer = GifWriter::new(Vec::new(), size, rate).map_err(failed)?;
    for moment in 0..gallery.members[0].moments.len() {
        gallery.prepare(context, section, moment)?;
        let mut whole = Image::blank(size)?;
        whole.pixels.fill([255; 3]);
        for (place, image) in (0..).zip(gallery.draw(context, moment)?) {
            whole.paste(&image, [place % per_row * width, place / per_row * height]);
        }
        writer.add(&whole).map_err(failed)?;
    }
    Ok(Art::Raster {
        media_type: "image/gif",
        size,
        bytes: writer.finish().map_err(failed)?,
    })
}

fn stills_of(
    context: &SectionContext,
    section: &mut Section,
    gallery: &mut Gallery,
    layout: &Layout,
    moments: &[usize],
) -> Result<Vec<Figure>> {
    let (canvas, is_half) = canvas_for(context, layout, true, PRINT_SHARPNESS);
    for member in &mut gallery.members {
        member.sequence.resize(canvas);
    }
    let mut figures = Vec::new();
    for &moment in moments {
        gallery.prepare(context, section, moment)?;
        let images = gallery.draw(context, moment)?;
        for (image, member) in images.iter().zip(&gallery.members) {
            let Moment { state, phase, .. } = member.moments[moment];
            let mut when = state_words(context, &context.runs.all()[member.run], state);
            if phase != 0.0 {
                when += &format!(", phase {:.0}°", phase % 360.0);
            }
            figures.push(Figure {
                art: png_of(image)?,
                is_half,
                title: context.run_title(member.run),
                lines: vec![when],
            });
        }
    }
    Ok(figures)
}

#[cfg(test)]
mod tests {
    use super::spread;

    #[test]
    fn a_long_run_keeps_its_first_and_last_state() {
        assert_eq!(spread(3, 4), [0, 1, 2]);
        assert_eq!(spread(101, 5), [0, 25, 50, 75, 100]);
        assert_eq!(spread(5, 4), [0, 1, 3, 4]);
    }
}
