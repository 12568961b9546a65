//! The tests' LRAT checker as a program, for the scripts: `rustc -O --edition 2024 lrat_main.rs`.
//!
//! Usage: `lrat_main FORMULA PROOF`. It prints the number of clauses that the refutation adds.

#[allow(dead_code)]
mod lrat;

use std::{env, error::Error, fs, io::BufReader};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, formula, proof] = &env::args().collect::<Vec<_>>()[..] else { return Err("usage: FORMULA PROOF".into()) };
    let clauses = lrat::clauses_of(&String::from_utf8_lossy(&fs::read(formula)?));
    println!("{}", lrat::refutes(&clauses, BufReader::new(fs::File::open(proof)?))?);
    Ok(())
}
