//! When each element was deleted.

use std::sync::Arc;

use fringeview_model::{ElementKind, Mesh, Model, Progress, Result};

/// The deletions in the states that share one mesh.
pub(crate) struct Erosion {
    pub mesh: Arc<Mesh>,
    /// For each element, the first state that it is deleted in for good, or 0.
    pub deleted_in: Vec<u32>,
}

/// What one part has lost by the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct PartErosion {
    pub count: usize,
    /// The state of its first deletion, and the element.
    pub first: Option<(usize, usize)>,
}

pub(crate) fn is_same_mesh(one: &Mesh, other: &Mesh) -> bool {
    std::ptr::eq(one, other) || one.element_count() == other.element_count() && one == other
}

impl Erosion {
    pub fn of(model: &Model, mesh: Arc<Mesh>, progress: &Progress) -> Result<Self> {
        let mut deleted_in = vec![0; mesh.element_count()];
        // A particle that has not been active yet has not eroded.
        let mut has_lived = vec![true; mesh.element_count()];
        for (block, elements) in mesh.blocks() {
            has_lived[elements].fill(block.kind != ElementKind::Point && !block.auxiliary);
        }
        progress.begin("Finding deletions", model.state_count());
        for state in 1..=model.state_count() {
            progress.step()?;
            if !is_same_mesh(&*model.mesh(state)?, &mesh) {
                continue;
            }
            let Some(alive) = model.alive(state, &mesh)? else {
                deleted_in.fill(0);
                has_lived.fill(true);
                continue;
            };
            for ((since, has_lived), is_alive) in
                deleted_in.iter_mut().zip(&mut has_lived).zip(alive)
            {
                *has_lived |= is_alive;
                if is_alive {
                    *since = 0;
                } else if *has_lived && *since == 0 {
                    *since = state as u32;
                }
            }
        }
        Ok(Self { mesh, deleted_in })
    }

    /// Returns that of the last state's mesh, where the file tells of deletions.
    pub fn at_the_end(model: &Model, progress: &Progress) -> Result<Option<Self>> {
        if !model.summary.elements_can_be_deleted || model.state_count() == 0 {
            return Ok(None);
        }
        Self::of(model, model.mesh(model.state_count())?, progress).map(Some)
    }

    pub fn by_part(&self, part_count: usize) -> Vec<PartErosion> {
        let mut parts = vec![PartErosion::default(); part_count];
        for (element, &state) in self
            .deleted_in
            .iter()
            .enumerate()
            .filter(|(_, state)| **state > 0)
        {
            let part = &mut parts[self.mesh.element(element).part()];
            part.count += 1;
            if part.first.is_none_or(|(first, _)| (state as usize) < first) {
                part.first = Some((state as usize, element));
            }
        }
        parts
    }
}
