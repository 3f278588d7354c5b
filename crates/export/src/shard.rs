//! One of several processes that share a long job.

use std::ops::Range;
use std::str::FromStr;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    /// This counts from 1 to `count`.
    pub number: usize,
    pub count: usize,
}

impl Shard {
    /// The one process that does everything.
    pub const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    /// Its run of `total` items. The runs of all shards follow one another, and differ in length by
    /// 1 at most.
    pub fn range(self, total: usize) -> Range<usize> {
        let end = |number: usize| (number as u128 * total as u128 / self.count as u128) as usize;
        end(self.number - 1)..end(self.number)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = text.split_once('/').and_then(|(number, count)| {
            Some(Self {
                number: number.parse().ok()?,
                count: count.parse().ok()?,
            })
        });
        parsed
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("expected K/N, with K from 1 to N")
    }
}
