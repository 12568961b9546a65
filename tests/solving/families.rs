//! Formulas whose answer is known by construction.

use fastrand::Rng;
use itertools::Itertools;

use crate::oracle::{Clause, var_count};

pub fn at_most(bound: usize, lits: &[i32]) -> Vec<Clause> {
    lits.iter()
        .map(|lit| -lit)
        .combinations(bound + 1)
        .collect()
}

pub fn exactly(bound: usize, lits: &[i32]) -> Vec<Clause> {
    [
        at_most(bound, lits),
        at_most(
            lits.len() - bound,
            &lits.iter().map(|lit| -lit).collect_vec(),
        ),
    ]
    .concat()
}

pub fn xor(lits: &[i32], odd: bool) -> Vec<Clause> {
    let wrong = (0..1u32 << lits.len()).filter(|bits| (bits.count_ones() % 2 == 1) != odd);
    wrong
        .map(|bits| {
            (0..lits.len())
                .map(|at| {
                    if bits >> at & 1 == 1 {
                        -lits[at]
                    } else {
                        lits[at]
                    }
                })
                .collect()
        })
        .collect()
}

/// A random renaming, sign flip and reordering.
pub fn shuffled(mut clauses: Vec<Clause>, rng: &mut Rng) -> Vec<Clause> {
    let mut names = (1..=var_count(&clauses) as i32)
        .map(|var| if rng.bool() { var } else { -var })
        .collect_vec();
    rng.shuffle(&mut names);
    for clause in &mut clauses {
        clause
            .iter_mut()
            .for_each(|lit| *lit = lit.signum() * names[lit.unsigned_abs() as usize - 1]);
        rng.shuffle(clause);
    }
    rng.shuffle(&mut clauses);
    clauses
}

/// `limit` writes "at most one", and may add variables after the number that it is given.
pub fn pigeons_with(
    pigeons: i32,
    holes: i32,
    limit: impl Fn(&[i32], i32) -> Vec<Clause>,
) -> Vec<Clause> {
    let mut clauses: Vec<Clause> = (0..pigeons)
        .map(|pigeon| (1..=holes).map(|hole| pigeon * holes + hole).collect())
        .collect();
    for hole in 1..=holes {
        let more = limit(
            &(0..pigeons)
                .map(|pigeon| pigeon * holes + hole)
                .collect_vec(),
            var_count(&clauses) as i32,
        );
        clauses.extend(more);
    }
    clauses
}

pub fn pigeons(pigeons: i32, holes: i32) -> Vec<Clause> {
    pigeons_with(pigeons, holes, |lits, _| at_most(1, lits))
}

/// Sinz's sequential at-most-one.
pub fn sequential(lits: &[i32], last: i32) -> Vec<Clause> {
    let link = |(seen, pair): (i32, &[i32])| {
        [
            vec![-pair[0], seen],
            vec![-seen, -pair[1]],
            vec![-seen, seen + 1],
        ]
    };
    (last + 1..).zip(lits.windows(2)).flat_map(link).collect()
}

/// At-most-one by having each literal spell out its own number.
pub fn bitwise(lits: &[i32], last: i32) -> Vec<Clause> {
    let bits = 0..lits.len().next_power_of_two().ilog2() as i32;
    let spell = |((code, &lit), bit): ((i32, &i32), i32)| {
        vec![-lit, (last + 1 + bit) * (2 * (code >> bit & 1) - 1)]
    };
    (0..).zip(lits).cartesian_product(bits).map(spell).collect()
}

/// The edges at each vertex of a random connected graph in which all have degree four.
pub fn random_stars(vertices: usize, rng: &mut Rng) -> Vec<Vec<i32>> {
    let (mut stars, mut tour, mut edge) =
        (vec![Vec::new(); vertices], (0..vertices).collect_vec(), 0);
    for _ in 0..2 {
        for (&a, &b) in tour.iter().circular_tuple_windows() {
            edge += 1;
            stars[a].push(edge);
            stars[b].push(edge);
        }
        rng.shuffle(&mut tour);
    }
    stars
}

/// Tseitin's formula, which is satisfiable unless one vertex is odd.
pub fn tseitin(stars: &[Vec<i32>], odd: bool) -> Vec<Clause> {
    stars
        .iter()
        .enumerate()
        .flat_map(|(at, star)| xor(star, odd && at == 0))
        .collect()
}

/// Dominoes on a board of even side without two opposite corners.
pub fn chessboard(side: i32) -> Vec<Clause> {
    let cells = (0..side)
        .cartesian_product(0..side)
        .filter(|&(x, y)| x != y || (0 < x && x < side - 1))
        .collect_vec();
    let touch = |&(a, b): &((i32, i32), (i32, i32))| a.0.abs_diff(b.0) + a.1.abs_diff(b.1) == 1;
    let dominoes = cells
        .iter()
        .copied()
        .cartesian_product(cells.clone())
        .filter(|pair| pair.0 < pair.1)
        .filter(touch);
    let dominoes = dominoes.collect_vec();
    let covers = |cell| {
        (1..)
            .zip(&dominoes)
            .filter(|(_, it)| it.0 == cell || it.1 == cell)
            .map(|it| it.0)
            .collect_vec()
    };
    cells
        .iter()
        .flat_map(|&cell| exactly(1, &covers(cell)))
        .collect()
}

/// "The elements can be split into sets of `size`".
pub fn partition(elements: usize, size: usize) -> Vec<Clause> {
    let sets = (0..elements).combinations(size).collect_vec();
    let with = |element| {
        (1..)
            .zip(&sets)
            .filter(|(_, set)| set.contains(&element))
            .map(|it| it.0)
            .collect_vec()
    };
    (0..elements)
        .flat_map(|element| exactly(1, &with(element)))
        .collect()
}

/// "The parity of the inputs, summed in two orders, differs", with each XOR made of AND gates.
pub fn parity_miter(inputs: i32, rng: &mut Rng) -> Vec<Clause> {
    let (mut clauses, mut last, mut order) = (Vec::new(), inputs, (1..=inputs).collect_vec());
    for sign in [1, -1] {
        let mut and = |a: i32, b: i32| {
            last += 1;
            clauses.extend([vec![-last, a], vec![-last, b], vec![last, -a, -b]]);
            last
        };
        let sum = order.iter().copied().reduce(|a, b| {
            let (both, neither) = (and(a, b), and(-a, -b));
            and(-both, -neither)
        });
        clauses.push(vec![sign * sum.unwrap()]);
        rng.shuffle(&mut order);
    }
    clauses
}

/// Pebbling a pyramid, with two variables for each node. It has no parity and nothing to count.
pub fn pebbling(height: i32) -> Vec<Clause> {
    let node = |row: i32, at: i32| [1, 2].map(|copy| row * (row + 1) + 2 * at + copy);
    let mut clauses = node(0, 0).map(|lit| vec![-lit]).to_vec();
    for (row, at) in (0..height).flat_map(|row| (0..=row).map(move |at| (row, at))) {
        let pairs = node(row + 1, at)
            .into_iter()
            .cartesian_product(node(row + 1, at + 1));
        clauses.extend(pairs.map(|(a, b)| [[-a, -b], node(row, at)].concat()));
    }
    clauses.extend((0..=height).map(|at| node(height, at).to_vec()));
    clauses
}

pub fn random_3sat(vars: i32, clauses: usize, rng: &mut Rng) -> Vec<Clause> {
    (0..clauses).map(|_| random_lits(vars, 3, rng)).collect()
}

/// Literals over distinct variables.
pub fn random_lits(vars: i32, count: usize, rng: &mut Rng) -> Vec<i32> {
    let mut lits = (1..=vars)
        .map(|var| if rng.bool() { var } else { -var })
        .collect_vec();
    rng.shuffle(&mut lits);
    lits.truncate(count);
    lits
}
