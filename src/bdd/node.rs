//! Nodes, their ids and their levels.

/// A place in the variable order, 0 at the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Level(pub(super) u32);

impl Level {
    /// The level of the two sinks, below every variable.
    pub(crate) const SINK: Self = Self(u32::MAX);

    #[inline]
    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node's place in the array of its store or diagram. Children have smaller ids than parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    #[inline]
    pub(crate) fn sink(value: bool) -> Self {
        Self(u32::from(value))
    }

    #[inline]
    pub(crate) fn is_sink(self) -> bool {
        self.0 < 2
    }

    #[inline]
    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// "If the variable at `level` then `high` else `low`".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) level: Level,
    pub(crate) low: NodeId,
    pub(crate) high: NodeId,
}

impl Node {
    /// The first two entries of every node array.
    pub(super) const SINKS: [Self; 2] = [
        Self {
            level: Level::SINK,
            low: NodeId::FALSE,
            high: NodeId::FALSE,
        },
        Self {
            level: Level::SINK,
            low: NodeId::TRUE,
            high: NodeId::TRUE,
        },
    ];

    #[inline]
    pub(crate) fn child(self, value: bool) -> NodeId {
        if value { self.high } else { self.low }
    }
}

/// Mixes three words so that both halves of the result depend on all of them.
#[inline]
pub(super) fn hash(a: u32, b: u32, c: u32) -> u64 {
    let pair = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (pair ^ pair >> 32 ^ u64::from(c)).wrapping_mul(0xD6E8_FEB8_6659_FD93)
}
