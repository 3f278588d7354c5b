//! Opens again what a window showed when it crashed.

use std::path::PathBuf;
use std::sync::Arc;

use fringeview_model::{Progress, Result};
use fringeview_view::Layout;

use super::runs::drop_differences;
use super::{Document, Subject, Waker};

impl Document {
    /// Only the first run must open. Also returns a line for each file that is left out. It reads
    /// files, so it is for a task.
    pub fn restore(
        runs: &[Subject],
        baseline: Option<usize>,
        mut layout: Layout,
        waker: Waker,
        progress: &Progress,
    ) -> Result<(Self, Vec<String>)> {
        let mut notes = Vec::new();
        let first = without_missing_companions(&runs[0], &mut notes);
        let mut document = Self::open(first, waker, progress)?;
        let (contents, mut restored_baseline) = (&mut document.contents, None);
        for (number, subject) in runs.iter().enumerate().skip(1) {
            let subject = without_missing_companions(subject, &mut notes);
            let place = contents.runs.all().len();
            match subject.read(progress) {
                Ok(model) => {
                    notes.extend_from_slice(model.warnings());
                    contents.add_run(subject, Arc::new(model));
                    if baseline == Some(number) {
                        restored_baseline = Some(place);
                    }
                }
                Err(fault) if fault.is_cancelled() => return Err(fault),
                Err(fault) => {
                    notes.push(format!("Left out, with its views and curves: {fault}"));
                    if baseline == Some(number) {
                        notes.push("That was the baseline, so nothing is subtracted.".into());
                        drop_differences(&mut layout);
                    }
                    layout.remove_run(place);
                }
            }
        }
        // A difference must not quietly turn into one from another run.
        let none_of_them = contents.runs.all().len();
        contents
            .runs
            .set_baseline(restored_baseline.unwrap_or(none_of_them));
        document.apply(layout);
        Ok((document, notes))
    }
}

fn without_missing_companions(subject: &Subject, notes: &mut Vec<String>) -> Subject {
    let mut subject = subject.clone();
    if let Subject::File { companions, .. } = &mut subject {
        let note = |path: PathBuf| format!("Left out: {} is no longer there", path.display());
        notes.extend(companions.extract_if(.., |path| !path.exists()).map(note));
    }
    subject
}
