//! The elements that the user has taken out of the picture, and so out of every number.

use std::sync::{Arc, Mutex, Weak};

use fringeview_model::{EntityIndex, EntitySet, Mesh};
use glam::DVec3;
use rayon::prelude::*;

const ELEMENTS_PER_TASK: usize = 1 << 14;
/// A layout has up to four views, which may each blank another way.
const REMEMBERED: usize = 4;

/// An element stays if it passes all three tests. The default blanks nothing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Blanking {
    pub only: Option<EntitySet>,
    pub blanked: EntitySet,
    /// The corners of a box that the element's undeformed centre must lie in.
    pub within: Option<[DVec3; 2]>,
}

struct Known {
    mesh: Weak<Mesh>,
    blanking: Blanking,
    kept: Arc<[bool]>,
}

/// Matching a million ids takes longer than reading a state, and all states give the same answer.
static KNOWN: Mutex<Vec<Known>> = Mutex::new(Vec::new());

impl Blanking {
    pub fn is_none(&self) -> bool {
        *self == Self::default()
    }

    /// Returns a flag for each element: whether it stays.
    pub fn kept(&self, mesh: &Arc<Mesh>) -> Arc<[bool]> {
        let handle = Arc::downgrade(mesh);
        let is_wanted = |known: &&Known| known.mesh.ptr_eq(&handle) && known.blanking == *self;
        if let Ok(all) = KNOWN.lock()
            && let Some(known) = all.iter().find(is_wanted)
        {
            return known.kept.clone();
        }
        let kept: Arc<[bool]> = self.find_kept(mesh).into();
        if let Ok(mut all) = KNOWN.lock() {
            all.truncate(REMEMBERED - 1);
            all.insert(
                0,
                Known {
                    mesh: handle,
                    blanking: self.clone(),
                    kept: kept.clone(),
                },
            );
        }
        kept
    }

    fn find_kept(&self, mesh: &Mesh) -> Vec<bool> {
        let ids = EntityIndex::of(mesh);
        let mut kept = match &self.only {
            Some(only) => only.element_flags(&ids),
            None => vec![true; mesh.element_count()],
        };
        for (flag, is_blanked) in kept.iter_mut().zip(self.blanked.element_flags(&ids)) {
            *flag &= !is_blanked;
        }
        if let Some([low, high]) = self.within {
            let flags = kept
                .par_iter_mut()
                .enumerate()
                .with_min_len(ELEMENTS_PER_TASK);
            flags.for_each(|(element, flag)| {
                let cell = mesh.element(element).cell();
                // A wedge that is stored as a brick repeats corners, which must count once.
                let corners = cell.corners();
                let (mut sum, mut count) = (DVec3::ZERO, 0.0);
                for (index, &node) in corners.iter().enumerate() {
                    if !corners[..index].contains(&node) {
                        sum += DVec3::from(mesh.nodes[node as usize]);
                        count += 1.0;
                    }
                }
                let centre = sum / count;
                *flag &= centre.cmpge(low).all() && centre.cmple(high).all();
            });
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::brick;

    use super::*;

    #[test]
    fn an_element_must_pass_every_test() {
        let mesh = Arc::new(brick([5, 1, 0], 1));
        let mut blanking = Blanking {
            only: Some("102..105".parse().unwrap()),
            blanked: "shell 103".parse().unwrap(),
            within: None,
        };
        assert_eq!(*blanking.kept(&mesh), [false, true, false, true, true]);
        blanking.within = Some([DVec3::ZERO, DVec3::new(3.5, 1.0, 0.0)]);
        assert_eq!(*blanking.kept(&mesh), [false, true, false, true, false]);
    }
}
