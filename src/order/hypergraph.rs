//! A weighted hypergraph, whose nets may also be tied to the left or the right of all its vertices.
//!
//! Invariant, kept by `Builder`: pins are distinct, and some bisection cuts each net.

use rustc_hash::FxHashMap;

use crate::cnf::Lists;

/// Whether a net has a pin further left, and one further right.
pub(super) type Anchors = [bool; 2];

#[derive(Clone, Copy)]
pub(super) struct Net {
    pub(super) weight: u32,
    pub(super) anchors: Anchors,
    start: u32,
    end: u32,
}

pub(super) struct Hypergraph {
    pub(super) weights: Vec<u32>,
    pub(super) nets: Vec<Net>,
    pins: Vec<u32>,
    incident: Lists<u32>,
}

/// Collects nets. It merges those that are alike, and drops those that no bisection can change.
#[derive(Default)]
pub(super) struct Builder {
    nets: Vec<Net>,
    pins: Vec<u32>,
    by_hash: FxHashMap<u64, u32>,
    buffer: Vec<u32>,
}

impl Builder {
    pub(super) fn add(
        &mut self,
        pins: impl IntoIterator<Item = u32>,
        weight: u32,
        anchors: Anchors,
    ) {
        use std::hash::BuildHasher;
        self.buffer.clear();
        self.buffer.extend(pins);
        self.buffer.sort_unstable();
        self.buffer.dedup();
        if anchors == [true; 2] || self.buffer.len() + usize::from(anchors != [false; 2]) < 2 {
            return;
        }
        let fresh = self.nets.len() as u32;
        let twin = *self
            .by_hash
            .entry(rustc_hash::FxBuildHasher.hash_one((&self.buffer, anchors)))
            .or_insert(fresh);
        match self.nets.get_mut(twin as usize) {
            Some(net)
                if net.anchors == anchors
                    && self.pins[net.start as usize..net.end as usize] == self.buffer =>
            {
                net.weight += weight;
            }
            _ => {
                let start = self.pins.len() as u32;
                self.pins.extend_from_slice(&self.buffer);
                self.nets.push(Net {
                    weight,
                    anchors,
                    start,
                    end: self.pins.len() as u32,
                });
            }
        }
    }

    pub(super) fn finish(self, weights: Vec<u32>) -> Hypergraph {
        let Self { nets, pins, .. } = self;
        let pairs = nets.iter().zip(0..).flat_map(|(net, index)| {
            pins[net.start as usize..net.end as usize]
                .iter()
                .map(move |&pin| (pin as usize, index))
        });
        Hypergraph {
            incident: Lists::new(weights.len(), pairs),
            weights,
            nets,
            pins,
        }
    }
}

impl Hypergraph {
    pub(super) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn pin_count(&self) -> usize {
        self.pins.len()
    }

    pub(super) fn pins(&self, net: u32) -> &[u32] {
        let net = self.nets[net as usize];
        &self.pins[net.start as usize..net.end as usize]
    }

    pub(super) fn incident(&self, vertex: u32) -> &[u32] {
        &self.incident[vertex as usize]
    }

    /// The graph in which each vertex is replaced by its cluster.
    pub(super) fn contract(&self, cluster_of: &[u32], weights: Vec<u32>) -> Self {
        let mut builder = Builder::default();
        for (net, index) in self.nets.iter().zip(0..) {
            builder.add(
                self.pins(index).iter().map(|&pin| cluster_of[pin as usize]),
                net.weight,
                net.anchors,
            );
        }
        builder.finish(weights)
    }

    /// The vertices on one side, and their graph. Nets that cross over are anchored there.
    pub(super) fn half(&self, sides: &[bool], side: bool) -> (Vec<u32>, Self) {
        let vertices: Vec<u32> = (0..self.len() as u32)
            .filter(|&vertex| sides[vertex as usize] == side)
            .collect();
        let mut renamed = vec![0; self.len()];
        vertices
            .iter()
            .zip(0..)
            .for_each(|(&vertex, new)| renamed[vertex as usize] = new);
        let mut builder = Builder::default();
        for (net, index) in self.nets.iter().zip(0..) {
            let (pins, mut anchors) = (self.pins(index), net.anchors);
            anchors[usize::from(!side)] |= pins.iter().any(|&pin| sides[pin as usize] != side);
            let own = pins.iter().filter(|&&pin| sides[pin as usize] == side);
            builder.add(own.map(|&pin| renamed[pin as usize]), net.weight, anchors);
        }
        let weights = vertices
            .iter()
            .map(|&vertex| self.weights[vertex as usize])
            .collect();
        (vertices, builder.finish(weights))
    }
}
