//! Joins loose stretches end to end.

use std::collections::{BTreeMap, HashSet};

use super::course::Stretch;
use super::domain::Domain;
use super::sides::place_key;

/// An open chain starts at its end with the least x, then y, then z, and a ring at its least
/// point. So an aerofoil starts at its nose.
pub(super) fn chains(domain: &Domain, mut stretches: Vec<Stretch>) -> Vec<Vec<Stretch>> {
    let keys_of = |stretch: &Stretch| stretch.places(domain).map(place_key);
    let mut seen = HashSet::new();
    stretches.retain(|stretch| {
        let [from, to] = keys_of(stretch);
        from != to && seen.insert([from.min(to), from.max(to)])
    });
    let mut at_points: BTreeMap<[u64; 3], Vec<usize>> = BTreeMap::new();
    for (index, stretch) in stretches.iter().enumerate() {
        for key in keys_of(stretch) {
            at_points.entry(key).or_default().push(index);
        }
    }
    let mut starts: Vec<[u64; 3]> = at_points.keys().copied().collect();
    let order = |key: &[u64; 3]| {
        (
            at_points[key].len().is_multiple_of(2),
            key.map(f64::from_bits),
        )
    };
    starts.sort_by(|one, other| {
        order(one)
            .partial_cmp(&order(other))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let (mut is_taken, mut chains) = (vec![false; stretches.len()], Vec::new());
    for start in starts {
        // Several chains may start at a junction.
        for _ in &at_points[&start] {
            let (mut chain, mut point) = (Vec::new(), start);
            while let Some(&next) = at_points[&point].iter().find(|&&index| !is_taken[index]) {
                is_taken[next] = true;
                let mut stretch = stretches[next];
                if keys_of(&stretch)[0] != point {
                    stretch.ends.reverse();
                }
                point = keys_of(&stretch)[1];
                chain.push(stretch);
            }
            chains.extend((!chain.is_empty()).then_some(chain));
        }
    }
    chains
}
