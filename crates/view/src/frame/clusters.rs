//! Where an item's clusters are in a pose. One that is hidden, cut away or out of sight is passed
//! over whole, by the renderer, by picking and by selecting alike.

use fringeview_analysis::{CLUSTER_SIZE, Extent, GROUP_SIZE};
use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::item::{Item, Role};
use super::pose::Pose;
use super::projection::Projection;

const GROUPS_PER_TASK: usize = 1 << 7;

#[derive(Debug, Clone, Copy)]
pub struct Cluster {
    pub index: usize,
    /// It is displaced and exploded, and measured from the frame's origin.
    pub extent: Extent,
    /// Whether a section plane may pass through it.
    pub is_cut: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct SeenCluster {
    pub cluster: Cluster,
    /// It is in pixels, and unknown for a cluster that comes close to the eye.
    pub on_screen: Option<Extent>,
}

impl Cluster {
    /// Returns the primitives whose bits are set.
    #[inline]
    pub fn primitives(&self, mut bits: u32) -> impl Iterator<Item = usize> + use<> {
        let first = self.index * CLUSTER_SIZE;
        std::iter::from_fn(move || {
            let bit = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            Some(first + bit as usize)
        })
    }

    /// Clears the bits of the primitives that are not to be kept.
    #[inline]
    pub fn narrowed(&self, bits: u32, keeps: impl Fn(usize) -> bool) -> u32 {
        let kept = self.primitives(bits).filter(|&primitive| keeps(primitive));
        kept.fold(0, |bits, primitive| bits | 1 << (primitive % CLUSTER_SIZE))
    }
}

impl Pose<'_> {
    /// Returns, in their order, those that show something which the section planes may leave, and
    /// whose boxes pass a test. A box around one that passes must pass too.
    pub fn clusters(
        &self,
        item: &Item,
        may_matter: impl Fn(Extent) -> bool + Sync,
    ) -> Vec<Cluster> {
        let (planes, scale, count) = (
            self.clip_planes(item),
            self.scale as f32,
            item.patch.clusters.count(),
        );
        let is_cut_away =
            |extent: Extent| planes.iter().any(|&plane| extent.depths(plane)[0] > 0.0);
        let of_cluster = |index: usize| {
            let extent = item
                .extent_of(index, scale)
                .filter(|&extent| !is_cut_away(extent))?;
            let is_cut = planes.iter().any(|&plane| extent.depths(plane)[1] >= 0.0);
            let extent = self.exploded(item, index, extent);
            may_matter(extent).then_some(Cluster {
                index,
                extent,
                is_cut,
            })
        };
        // A group's parts are exploded each its own way.
        let may_have_one = |&group: &usize| {
            let extent = item.extent(scale, |extents| extents.of_groups[group]);
            extent.is_some_and(|extent| {
                !is_cut_away(extent) && (self.explode != 0.0 || may_matter(extent))
            })
        };
        (0..count.div_ceil(GROUP_SIZE))
            .into_par_iter()
            .with_min_len(GROUPS_PER_TASK)
            .filter(may_have_one)
            .flat_map_iter(|group| group * GROUP_SIZE..count.min((group + 1) * GROUP_SIZE))
            .filter_map(of_cluster)
            .collect()
    }

    /// Returns those that may reach into a window, given by its corners in pixels.
    pub fn clusters_in(
        &self,
        item: &Item,
        projection: &Projection,
        [low, high]: [Vec2; 2],
    ) -> Vec<SeenCluster> {
        let may_reach_in = |extent: Extent| match projection.around(extent) {
            Some(seen) => {
                !(seen.high.truncate().cmplt(low) | seen.low.truncate().cmpgt(high)).any()
            }
            None => !projection.is_behind_the_eye(extent),
        };
        let seen = |cluster: Cluster| SeenCluster {
            cluster,
            on_screen: projection.around(cluster.extent),
        };
        let clusters = self.clusters(item, may_reach_in).into_par_iter();
        clusters
            .with_min_len(GROUPS_PER_TASK * GROUP_SIZE)
            .map(seen)
            .collect()
    }

    /// Returns how far an exploded view moves a primitive. A ghost has other parts, and stays.
    #[inline]
    pub fn offset_of(&self, item: &Item, primitive: usize) -> Vec3 {
        if self.explode == 0.0 || item.role == Role::Ghost {
            return Vec3::ZERO;
        }
        self.part_offset(item.patch.tags[primitive].part())
    }

    pub(super) fn exploded(&self, item: &Item, cluster: usize, extent: Extent) -> Extent {
        if self.explode == 0.0 {
            return extent;
        }
        let primitives = item.patch.primitives_of(cluster);
        let offsets = primitives.map(|primitive| Extent::of_point(self.offset_of(item, primitive)));
        extent.moved_by(Extent::around(offsets), 1.0)
    }
}

/// Visits groups of clusters on all cores, the nearest first, so that most of what is covered finds
/// its cover there already. Single clusters in that order would jump about in memory.
/// `visit` gets a list's number, a group's place in that, and the group.
pub fn front_to_back<T: Send>(
    lists: &[&[SeenCluster]],
    visit: impl Fn(usize, usize, &[SeenCluster]) -> T + Sync,
) -> Vec<T> {
    let mut groups = Vec::new();
    for (list, clusters) in lists.iter().enumerate() {
        for (first, group) in (0..).step_by(GROUP_SIZE).zip(clusters.chunks(GROUP_SIZE)) {
            let depths = group.iter().filter_map(|seen| Some(seen.on_screen?.high.z));
            groups.push((depths.sum::<f32>() / group.len() as f32, list, first, group));
        }
    }
    groups.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
    let in_order = groups.into_iter().par_bridge();
    in_order
        .map(|(_, list, first, group)| visit(list, first, group))
        .collect()
}
