//! Reads the keyword deck beside each run, once the run is on screen.

use std::path::PathBuf;
use std::sync::Arc;

use fringeview_formats::with_deck;
use fringeview_model::Model;
use fringeview_scene::Runs;

use super::task::{Task, Waker};

#[derive(Default)]
pub(super) struct Decks {
    /// The runs whose deck has been looked for.
    sought: Vec<PathBuf>,
    /// It gives the model that was asked about, and the same with its deck.
    reading: Option<Task<(Arc<Model>, Option<Model>)>>,
}

impl Decks {
    pub(super) fn refresh(&mut self, runs: &mut Runs, waker: &Waker) {
        // A run that was closed may be opened again.
        self.sought
            .retain(|path| runs.sources().iter().any(|source| source.path() == path));
        // A deck that was not named never fails its run.
        if let Some(Ok((asked, Some(described)))) = Task::take_finished(&mut self.reading) {
            match runs
                .sources()
                .iter()
                .position(|source| Arc::ptr_eq(source, &asked))
            {
                Some(run) => runs.replace(run, Arc::new(described)),
                // The run has grown meanwhile.
                None => self.sought.retain(|path| path != asked.path()),
            }
        }
        let is_new = |source: &&Arc<Model>| {
            source.summary.deck.is_none() && !self.sought.iter().any(|path| path == source.path())
        };
        if let Some(source) = runs
            .sources()
            .iter()
            .find(is_new)
            .filter(|_| self.reading.is_none())
            .cloned()
        {
            self.sought.push(source.path().into());
            self.reading = Some(Task::spawn(
                waker.clone(),
                "Reading the keyword deck",
                move |progress| {
                    let described = with_deck(&source, None, progress)?;
                    Ok((source, described))
                },
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deck_of_a_run_that_was_closed_is_sought_again() {
        let mut runs = Runs::new(Arc::new(fringeview_formats::demo().unwrap()));
        let open = runs.sources()[0].path().to_owned();
        let mut decks = Decks {
            sought: vec![open.clone(), "closed/d3plot".into()],
            reading: None,
        };
        decks.refresh(&mut runs, &Waker::new(|| {}));
        assert_eq!(decks.sought, [open]);
    }
}
