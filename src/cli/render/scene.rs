//! What `render` would draw, written as a glTF scene for `export`.

use fringeview_model::Progress;
use fringeview_view::Layout;

use super::{MOVIE_RATE, Render};
use crate::cli::flags::without_effect;
use crate::cli::job;
use crate::cli::outcome::{Outcome, tell};
use crate::copies::SceneCopy;
use crate::pictures::MovieFormat;

impl Render {
    pub(in crate::cli) fn export_scene(mut self, progress: &Progress) -> Outcome {
        let view = self.view_file.as_deref().map(crate::view_file::load);
        let view = view
            .transpose()?
            .map(|view| self.layout.choose(view.layout));
        let mut saved = view.transpose()?;
        let runs = self.open_runs(saved.as_ref().map(Layout::settings), progress)?;
        let run = runs.get(saved.as_ref().map_or(0, |saved| saved.settings().run))?;
        // In `export`, a field may name its component and its layer.
        if let Some(flags) = &mut self.field {
            *flags = flags.for_field(&run.model, &flags.field)?;
        }
        // A scene has the states that a movie would have.
        let saved_settings = saved.as_mut().map(Layout::settings_mut);
        let states = self.states(&run.model, MovieFormat::Gif, saved_settings)?;
        let layout = self.layout_of(&runs, saved, &states, progress)?;
        let moments = self.moments(run, layout.settings(), &states)?;
        if self.fps.is_some() && moments.len() == 1 {
            return Err(without_effect("fps", "one state is no animation").into());
        }
        if layout.pane_count() > 1 {
            tell(
                "note",
                "a scene has the active view alone; --only-view chooses another",
            );
        }
        let copy = SceneCopy {
            settings: layout.settings().clone(),
            pictures_per_second: self.fps.unwrap_or(MOVIE_RATE),
            runs,
            moments,
        };
        for note in job::with_bar(progress, || copy.save(&self.output, progress))? {
            tell("note", note);
        }
        Ok(())
    }
}
