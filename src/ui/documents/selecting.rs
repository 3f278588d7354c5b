//! The selected nodes, elements or parts.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use fringeview_model::Result;
use fringeview_scene::{BuiltFrame, Chosen, Combine, Highlight, Wanted, choose};
use fringeview_view::{Frame, Pose, Settings};
use glam::DVec3;

use super::task::{Task, Waker};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(in crate::ui) enum Target {
    Nodes,
    #[default]
    Elements,
    Parts,
}

/// The selection, and how the next is made. Each is found on a thread, in the order of asking.
pub(in crate::ui) struct Selecting {
    pub target: Target,
    pub combine: Combine,
    /// Whether an outline takes what is covered too.
    pub goes_through: bool,
    /// A surface ends where it turns by more than so many degrees.
    pub feature_angle: f64,
    pub chosen: Option<Arc<Chosen>>,
    /// Indices into the active run's parts.
    pub parts: BTreeSet<usize>,
    asked: VecDeque<(Wanted, Combine, Target)>,
    finding: Option<Task<(Chosen, Combine, Target)>>,
}

impl Default for Selecting {
    fn default() -> Self {
        Self {
            target: Target::default(),
            combine: Combine::default(),
            goes_through: false,
            feature_angle: 20.0,
            chosen: None,
            parts: BTreeSet::new(),
            asked: VecDeque::new(),
            finding: None,
        }
    }
}

impl Selecting {
    pub fn ask(&mut self, wanted: Wanted, combine: Combine) {
        self.asked.push_back((wanted, combine, self.target));
    }

    /// It keeps the kind of what is selected.
    pub fn invert(&mut self) {
        let target = match &self.chosen {
            Some(chosen) if chosen.are_nodes => Target::Nodes,
            Some(_) => Target::Elements,
            None if self.parts.is_empty() => self.target,
            None => Target::Parts,
        };
        self.asked.push_back((Wanted::All, Combine::Toggle, target));
    }

    /// Whether something is asked for that no task is working on yet.
    pub fn is_waiting(&self) -> bool {
        self.finding.is_none() && !self.asked.is_empty()
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.finding.is_some() || !self.asked.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        self.chosen.is_none() && self.parts.is_empty()
    }

    pub fn clear(&mut self) {
        self.asked.clear();
        (self.chosen, self.finding) = (None, None);
        self.parts.clear();
    }

    /// Takes the selected nodes or elements out of the picture, or else the selected parts.
    pub fn blank(&mut self, frame: &Frame, settings: &mut Settings) {
        match &self.chosen {
            Some(chosen) => {
                settings.blanking.blanked = settings.blanking.blanked.union(&chosen.element_set())
            }
            None => settings.parts.hidden.extend(self.part_ids(frame)),
        }
        self.clear();
    }

    pub fn keep_only(&mut self, frame: &Frame, settings: &mut Settings) {
        match &self.chosen {
            Some(chosen) => settings.blanking.only = Some(chosen.element_set()),
            None if self.parts.is_empty() => {}
            None => settings.parts.show_only(self.part_ids(frame)),
        }
        self.clear();
    }

    pub fn part_ids(&self, frame: &Frame) -> BTreeSet<i64> {
        self.parts
            .iter()
            .filter_map(|&part| Some(frame.run.parts.get(part)?.id))
            .collect()
    }

    /// Returns a box around the selection, as it is drawn.
    pub fn extent(&self, frame: &Frame, settings: &Settings) -> Option<[DVec3; 2]> {
        let chosen = self.chosen.as_deref();
        let [low, high] = Highlight::new(frame, chosen, &self.parts)
            .extent(&Pose::new(frame, settings), chosen)?;
        // A single node has no size of its own.
        let margin = (0.05 * low.distance(high)).max(0.005 * frame.size());
        Some([low - margin, high + margin])
    }

    /// Takes what has been found, and starts on what is asked for next.
    pub(super) fn refresh(
        &mut self,
        built: &BuiltFrame,
        settings: &Settings,
        waker: &Waker,
    ) -> Result<()> {
        if let Some(outcome) = Task::take_finished(&mut self.finding) {
            let (found, combine, target) = outcome?;
            self.take(found, combine, target);
        }
        if self.finding.is_some() {
            return Ok(());
        }
        // In another mesh, run or view, the same ids stay selected.
        if let Some(chosen) = self
            .chosen
            .take_if(|chosen| !Arc::ptr_eq(&chosen.facts, &built.frame.mesh))
        {
            let target = if chosen.are_nodes {
                Target::Nodes
            } else {
                Target::Elements
            };
            self.asked
                .push_front((Wanted::Listed(chosen.set()), Combine::Replace, target));
        }
        if let Some((wanted, combine, target)) = self.asked.pop_front() {
            let (built, settings) = (built.clone(), settings.clone());
            self.finding = Some(Task::spawn(waker.clone(), "Selecting", move |progress| {
                Ok((
                    choose(
                        &built,
                        &settings,
                        &wanted,
                        target == Target::Nodes,
                        progress,
                    )?,
                    combine,
                    target,
                ))
            }));
        }
        Ok(())
    }

    fn take(&mut self, found: Chosen, combine: Combine, target: Target) {
        if target == Target::Parts {
            let parts = found.parts();
            self.parts = match combine {
                Combine::Replace => parts,
                Combine::Add => &self.parts | &parts,
                Combine::Subtract => &self.parts - &parts,
                Combine::Toggle => &self.parts ^ &parts,
            };
            self.chosen = None;
        } else {
            self.chosen = Some(Arc::new(found.combined(self.chosen.as_deref(), combine)))
                .filter(|chosen| chosen.count > 0);
            self.parts.clear();
        }
    }
}
