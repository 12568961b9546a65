//! SDDs and vtrees.

use fastrand::Rng;
use itertools::Itertools;
use longedge::format::{self, Input, ReadOptions};

use crate::common::Folder;
use crate::oracle::*;

/// Writes a function as an SDD over a random vtree, whose ids are not its in-order positions.
struct Writer {
    /// The leaves from left to right, and for each gap between two, how early it is split.
    leaves: Vec<i32>,
    gaps: Vec<u64>,
    vtree: Vec<String>,
    sdd: Vec<String>,
}

impl Writer {
    fn split(&self, from: usize, to: usize) -> usize {
        (from + 1..to).max_by_key(|&gap| self.gaps[gap]).unwrap()
    }

    fn vtree(&mut self, from: usize, to: usize) -> usize {
        let line = if to - from == 1 {
            format!("L {} {}", self.vtree.len(), self.leaves[from])
        } else {
            let middle = self.split(from, to);
            let (left, right) = (self.vtree(from, middle), self.vtree(middle, to));
            format!("I {} {left} {right}", self.vtree.len())
        };
        self.vtree.push(line);
        self.vtree.len() - 1
    }

    /// `table` is over the leaves `from..to`, the first of them in the highest bit.
    fn sdd(&mut self, table: &[bool], from: usize, to: usize) -> usize {
        let (kind, fields) = if table.iter().all_equal() {
            (if table[0] { "T" } else { "F" }, String::new())
        } else if to - from == 1 {
            (
                "L",
                format!(
                    "{} {}",
                    2 * from,
                    if table[1] {
                        self.leaves[from]
                    } else {
                        -self.leaves[from]
                    }
                ),
            )
        } else {
            let middle = self.split(from, to);
            let subs = table.chunks(1 << (to - middle));
            let pair = |sub: &[bool]| {
                let prime = subs.clone().map(|other| other == sub).collect_vec();
                format!(
                    "{} {}",
                    self.sdd(&prime, from, middle),
                    self.sdd(sub, middle, to)
                )
            };
            let pairs = subs.clone().unique().map(pair).collect_vec();
            (
                "D",
                format!("{} {} {}", 2 * middle - 1, pairs.len(), pairs.join(" ")),
            )
        };
        self.sdd.push(format!("{kind} {} {fields}", self.sdd.len()));
        self.sdd.len() - 1
    }
}

/// Writes NAME.sdd and NAME.vtree.
pub fn write_sdd(folder: &Folder, name: &str, table: &Table, rng: &mut Rng) {
    let vars = table.len().ilog2() as usize;
    let mut leaves = (1..=vars as i32).collect_vec();
    rng.shuffle(&mut leaves);
    let row = |by_leaf: usize| {
        (0..vars)
            .map(|leaf| (by_leaf >> (vars - 1 - leaf) & 1) << (leaves[leaf] - 1))
            .sum::<usize>()
    };
    let by_leaves = (0..table.len())
        .map(|by_leaf| table[row(by_leaf)])
        .collect_vec();
    let mut writer = Writer {
        leaves,
        gaps: (0..vars).map(|_| rng.u64(..)).collect(),
        vtree: vec![],
        sdd: vec![],
    };
    writer.vtree(0, vars);
    writer.sdd(&by_leaves, 0, vars);
    for (kind, lines) in [("vtree", writer.vtree), ("sdd", writer.sdd)] {
        folder.write(
            &format!("{name}.{kind}"),
            format!(
                "c a comment\n{kind} {}\n{}\n",
                lines.len(),
                lines.join("\n")
            ),
        );
    }
}

#[test]
fn sdds_agree_with_their_truth_tables() {
    let (mut rng, folder) = (Rng::with_seed(1), Folder::new());
    for _ in 0..150 {
        let vars = rng.usize(1..=6);
        let table: Table = (0..1 << vars).map(|_| rng.u8(..3) == 0).collect();
        write_sdd(&folder, "f", &table, &mut rng);
        let problem = format::read(
            Input::open(folder.path("f.sdd")).unwrap(),
            &ReadOptions::default(),
        )
        .unwrap();
        assert_is(
            &problem,
            &table,
            &in_random_order(&mut rng, vars),
            &folder.read("f.sdd"),
        );
    }
}

const VTREE: &str = "vtree 3\nL 0 1\nL 2 2\nI 1 0 2\n";
const SDD: &str = "sdd 5\nL 1 0 1\nL 2 2 -2\nL 3 0 -1\nF 4\nD 0 1 2 1 2 3 4\n";

#[test]
fn the_vtree_is_found_beside_the_sdd_or_given() {
    let folder = Folder::new();
    folder.write("f.sdd", SDD);
    folder.write("other.vtree", VTREE);
    folder
        .run(&["count", "f.sdd"], "")
        .expect_error(1, "--vtree");
    folder
        .run(&["count", "other.vtree"], "")
        .expect_error(1, "this is a vtree");
    assert_eq!(
        folder
            .run(
                &["count", "--vtree", "other.vtree", "--max-nodes", "1"],
                SDD
            )
            .expect(0),
        "1\n"
    );
    folder.write(
        "other.sdd.gz",
        format!("c p weight 2 0.2 0\nc p weight -2 0.8 0\n{SDD}"),
    );
    assert_eq!(
        folder.run(&["count", "other.sdd.gz"], "").expect(0),
        "4/5\n"
    );
}

#[test]
fn faults_are_named_with_their_file_and_line() {
    for (file, old, new, message) in [
        (
            "f.sdd",
            "D 0 1 2 1 2 3 4\n",
            "",
            "f.sdd:1: the header declares 5 nodes, but there are 4",
        ),
        ("f.sdd", "sdd 5", "sdd 1000000000000", "may be cut off"),
        (
            "f.sdd",
            "D 0 1 2",
            "D 0 1 1000000000000",
            "f.sdd:6: the line ends where a prime should be",
        ),
        (
            "f.sdd",
            "2 3 4",
            "2 1 4",
            "f.sdd:6: the primes of node 0 overlap",
        ),
        (
            "f.sdd",
            "D 0 1 2 1 2 3 4",
            "D 0 1 1 1 2",
            "f.sdd:6: the primes of node 0 overlap or leave a case out",
        ),
        ("f.sdd", "D 0 1 2 1 2 3 4", "D 0 1 0", "leave a case out"),
        (
            "f.sdd",
            "1 2 3 4",
            "1 3 3 4",
            "f.sdd:6: node 3 cannot be a sub",
        ),
        ("f.sdd", "3 4\n", "3 9\n", "f.sdd:6: node 9 is not defined"),
        ("f.sdd", "F 4", "F 3", "f.sdd:5: node 3 is defined already"),
        (
            "f.sdd",
            "L 2 2 -2",
            "L 2 0 -2",
            "f.sdd:3: vtree node 0 is not the leaf of 2",
        ),
        (
            "f.vtree",
            "L 2 2",
            "L 2 1",
            "f.vtree:3: leaf 1 is negative or comes twice",
        ),
        ("f.vtree", "I 1 0 2", "I 1 0 0", "f.vtree:4: node 0"),
        ("f.vtree", "I 1 0 2", "L 1 3", "form 3 trees"),
        (
            "f.vtree",
            "L 2 2",
            "L 2 2000000000",
            "f.vtree:3: found variable",
        ),
    ] {
        let folder = Folder::new();
        folder.write("f.sdd", SDD);
        folder.write("f.vtree", VTREE);
        folder.write(file, folder.read(file).replace(old, new));
        folder.run(&["count", "f.sdd"], "").expect_error(1, message);
    }
}
