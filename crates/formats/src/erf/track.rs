//! One thing through the states: the blocks that define it, replace it or add to it.

use super::block::Block;

/// Never empty. Its blocks agree in kind, entity type and layout, and are sorted by domain and
/// state.
pub(super) struct Track {
    blocks: Vec<Block>,
}

impl Track {
    pub fn new(mut blocks: Vec<Block>) -> Self {
        blocks.sort_by_key(|block| (block.domain, block.state));
        Self { blocks }
    }

    pub fn first(&self) -> &Block {
        &self.blocks[0]
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub fn domains(&self) -> impl Iterator<Item = &[Block]> {
        self.blocks.chunk_by(|a, b| a.domain == b.domain)
    }

    pub fn states(&self) -> impl Iterator<Item = usize> {
        self.blocks.iter().filter_map(|block| block.state)
    }

    /// The last state up to this one that has a block.
    pub fn latest(&self, state: Option<usize>) -> Option<usize> {
        self.states().filter(|&own| Some(own) <= state).max()
    }

    pub fn is_incremental(&self) -> bool {
        self.blocks.iter().any(|block| block.incremental)
    }

    /// For each domain that has any, the blocks that make up `state`, oldest first; `None` asks for
    /// the constant ones. What is `lasting` holds until it is replaced; otherwise a state without a
    /// block has only what is constant.
    pub fn at(&self, state: Option<usize>, lasting: bool) -> Vec<&[Block]> {
        let lasting = lasting || self.is_incremental();
        self.domains()
            .map(|blocks| chain(blocks, state, lasting))
            .filter(|blocks| !blocks.is_empty())
            .collect()
    }

    /// Returns what holds in `state`, through all domains.
    pub fn in_force(&self, state: Option<usize>) -> impl Iterator<Item = &Block> {
        self.at(state, true).into_iter().flatten()
    }
}

fn chain(blocks: &[Block], state: Option<usize>, lasting: bool) -> &[Block] {
    let mut known = &blocks[..blocks.partition_point(|block| block.state <= state)];
    if !lasting && known.last().is_some_and(|block| block.state != state) {
        known = &known[..known.partition_point(|block| block.state.is_none())];
    }
    let mut start = known.len();
    for of_one_state in known.chunk_by(|a, b| a.state == b.state).rev() {
        start -= of_one_state.len();
        if !of_one_state.iter().any(|block| block.incremental) {
            break;
        }
    }
    &known[start..]
}
