//! Conjoins the clauses of a DIMACS file as a balanced tree, in the order of the variables'
//! numbers, and prints the model count, the nodes and the most nodes held at once.
//!
//! It shows the BDD store without the compiler. `scripts/bench store` sets it beside its peers.

use longedge::bdd::{Bdd, Store};
use longedge::format::{self, Input, ReadOptions};
use longedge::{Limit, Lit, Var};

fn conjoin(store: &mut Store, clauses: &[&[Lit]]) -> Result<Bdd, Limit> {
    match clauses {
        [] => Ok(store.constant(true)),
        [clause] => store.clause(clause),
        _ => {
            let (first, second) = clauses.split_at(clauses.len() / 2);
            let (first, second) = (conjoin(store, first)?, conjoin(store, second)?);
            store.and(&first, &second)
        }
    }
}

fn main() -> longedge::Result<()> {
    let input = std::env::args_os()
        .nth(1)
        .map_or_else(|| Ok(Input::stdin()), Input::open)?;
    let cnf = format::read(input, &ReadOptions::default())?.to_cnf()?;
    let mut store = Store::with_order((0..cnf.var_count()).map(Var::from_index));
    let bdd = conjoin(&mut store, &cnf.clauses().collect::<Vec<_>>())?;
    let (diagram, peak) = (store.diagram(&bdd), store.peak_nodes());
    drop(store);
    println!(
        "{} {} {peak}",
        diagram.count(cnf.var_count()),
        diagram.node_count()
    );
    Ok(())
}
