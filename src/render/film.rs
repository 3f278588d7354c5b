//! Pictures of one state after another, with one camera and one colour range.

use std::sync::Arc;

use fringeview_model::{Progress, Result};
use fringeview_scene::{
    Builder, Frame, LAST_STATES, Pose, RangeMode, Recipe, Run, Settings, Span, span_over_states,
};

use super::image::Image;
use super::offscreen::Offscreen;
use super::picture::Picture;
use super::readback::Readback;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shot {
    /// What a file of it is numbered.
    pub number: usize,
    pub state: usize,
    pub phase: f64,
}

impl Shot {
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

    /// Once round the cycle of a mode or a complex field.
    pub fn of_cycle(state: usize, count: usize) -> Vec<Self> {
        (0..count)
            .map(|step| Self {
                number: step + 1,
                state,
                phase: 360.0 * step as f64 / count as f64,
            })
            .collect()
    }
}

pub(crate) struct Film {
    settings: Settings,
    /// Of each reel's share of the picture.
    size: [u32; 2],
    /// The run, and then the other one where the two are side by side.
    reels: Vec<Reel>,
}

struct Reel {
    run: Run,
    builder: Builder,
    run_span: Option<Span>,
    /// Built to fit the camera, and kept because it is usually the first to be drawn.
    ready: Option<Frame>,
}

impl Film {
    /// Needs no GPU yet. A camera that wants fitting is fitted to the first shot and the last sound ones.
    pub fn new(
        run: Run,
        settings: Settings,
        shots: &[Shot],
        size: [u32; 2],
        progress: &Progress,
    ) -> Result<Self> {
        let reel = |run: Run| -> Result<Reel> {
            let recipe = Recipe::new(&run, &settings)?;
            let run_span = if settings.fringe.range == RangeMode::AllStates {
                span_over_states(&recipe, progress)?
            } else {
                None
            };
            Ok(Reel {
                run,
                builder: Builder::default(),
                run_span,
                ready: None,
            })
        };
        let reels: Vec<Reel> = [run.clone()]
            .into_iter()
            .chain(run.beside(&settings))
            .map(reel)
            .collect::<Result<_>>()?;
        let mut film = Self {
            size: [size[0] / reels.len() as u32, size[1]],
            reels,
            settings,
        };
        if let (true, [first, later @ ..]) = (film.settings.camera.wants_fit(), shots) {
            film.fit(*first, later, progress)?;
        }
        Ok(film)
    }

    fn fit(&mut self, first: Shot, later: &[Shot], progress: &Progress) -> Result<()> {
        let (settings, reel) = (
            Settings {
                phase: first.phase,
                ..self.settings.clone()
            },
            &mut self.reels[0],
        );
        let recipe = Arc::new(Recipe::new(&reel.run, &settings)?);
        let bare = Arc::new(recipe.bare());
        // Two, since the last may have lost nodes. One that cannot be read is reported when its turn comes.
        let mut ends: Vec<Frame> = Vec::new();
        for shot in later
            .iter()
            .rev()
            .filter(|shot| shot.state != first.state)
            .take(LAST_STATES + 1)
        {
            let Ok(frame) = reel.builder.build(&bare, shot.state, progress) else {
                continue;
            };
            ends.retain(|later| !later.has_leapt_from(Some(&frame)));
            ends.push(frame);
            if ends.len() == 2 && !ends[1].has_leapt_from(None) {
                break;
            }
        }
        let first = reel
            .ready
            .insert(reel.builder.build(&recipe, first.state, progress)?);
        let poses: Vec<Pose> = [&*first]
            .into_iter()
            .chain(&ends)
            .map(|frame| Pose::new(frame, &settings))
            .collect();
        let window = Offscreen::viewport(self.size).model_window();
        self.settings
            .camera
            .fit(window, |map| Pose::enclose_all(&poses, map));
        Ok(())
    }

    /// Of the whole picture. Two halves make an odd width even.
    pub fn size(&self) -> [u32; 2] {
        [self.size[0] * self.reels.len() as u32, self.size[1]]
    }

    /// Hands each picture to `take` with its number. The GPU draws one while the next is read.
    pub fn shoot(
        mut self,
        offscreen: &mut Offscreen,
        shots: &[Shot],
        progress: &Progress,
        mut take: impl FnMut(usize, Image) -> Result<()>,
    ) -> Result<()> {
        progress.begin("Drawing", shots.len());
        let mut finish = |(number, halves): (usize, Vec<Readback>)| {
            let images: Vec<Image> = halves
                .into_iter()
                .map(Readback::wait)
                .collect::<Result<_>>()?;
            progress.step()?;
            images
                .into_iter()
                .reduce(Image::beside)
                .map_or(Ok(()), |image| take(number, image))
        };
        let mut drawing = None;
        for &shot in shots {
            let exposures = self.expose(offscreen, shot, progress);
            drawing.take().map_or(Ok(()), &mut finish)?;
            drawing = Some((shot.number, exposures?));
        }
        drawing.map_or(Ok(()), finish)
    }

    fn expose(
        &mut self,
        offscreen: &mut Offscreen,
        shot: Shot,
        progress: &Progress,
    ) -> Result<Vec<Readback>> {
        self.settings.phase = shot.phase;
        let states = [shot.state, self.reels[0].run.other_state(shot.state)];
        let mut frames = Vec::new();
        for (reel, state) in self.reels.iter_mut().zip(states) {
            let recipe = Recipe::new(&reel.run, &self.settings)?;
            let ready = reel
                .ready
                .take()
                .filter(|frame| frame.state == state && *frame.recipe == recipe);
            frames.push((
                ready.map_or_else(
                    || reel.builder.build(&Arc::new(recipe), state, progress),
                    Ok,
                )?,
                reel.run_span,
            ));
        }
        let pictures = Picture::side_by_side(
            frames.iter().map(|(frame, span)| (frame, *span)),
            &self.settings,
        );
        pictures
            .iter()
            .map(|picture| offscreen.draw(picture, self.size))
            .collect()
    }
}
