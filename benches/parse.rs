//! Prints the best of five times, in seconds, in which longedge and flussab-cnf read a DIMACS file
//! into flat arrays: `cargo bench --bench parse -- FILE`.

use std::fs::File;
use std::hint::black_box;
use std::time::Instant;

use flussab_cnf::cnf::{Config, Parser};
use longedge::format::{self, Input, ReadOptions};

fn best_time(read: impl Fn()) -> f64 {
    let time = |_| {
        let started = Instant::now();
        read();
        started.elapsed().as_secs_f64()
    };
    (0..5).map(time).fold(f64::INFINITY, f64::min)
}

fn main() {
    let Some(path) = std::env::args_os()
        .skip(1)
        .find(|argument| argument != "--bench")
    else {
        return eprintln!("give the path of a DIMACS file");
    };
    let ours = best_time(|| {
        drop(black_box(
            format::read(Input::open(&path).unwrap(), &ReadOptions::default()).unwrap(),
        ))
    });
    let theirs = best_time(|| {
        let mut parser =
            Parser::<i32>::from_read(File::open(&path).unwrap(), Config::default()).unwrap();
        let (mut lits, mut ends) = (Vec::new(), Vec::new());
        while let Some(clause) = parser.next_clause().unwrap() {
            lits.extend_from_slice(clause);
            ends.push(lits.len());
        }
        black_box((lits, ends));
    });
    println!("{ours} {theirs}");
}
