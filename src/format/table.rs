//! Truth tables, such as `0110`: one digit per row, the first variable most significant.

use bitvec::vec::BitVec;

use crate::bdd::{Bdd, NodeId, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::{Error, Limit, Result, quoted};
use crate::problem::{Constraint, Problem};

/// Whether the text is one word of 2^n binary digits, which is no clause since no 0 closes it.
pub(super) fn recognises(head: &str) -> bool {
    let word = head.trim();
    word.len() >= 4
        && word.len().is_power_of_two()
        && word.bytes().all(|byte| matches!(byte, b'0' | b'1'))
}

pub(super) fn read(text: &str) -> Result<Problem> {
    let mut rows = BitVec::new();
    for (line, content) in (1..).zip(text.lines()) {
        for (column, c) in (1..).zip(content.chars()).take_while(|&(_, c)| c != '#') {
            match c {
                '0' | '1' => rows.push(c == '1'),
                _ if c.is_whitespace() || c == '_' || c == ',' => {}
                _ => {
                    let found = quoted(c.to_string());
                    return Err(Error::at_column(
                        line,
                        column,
                        format!("expected 0 or 1 in a truth table, found {found}"),
                    ));
                }
            }
        }
    }
    if !rows.len().is_power_of_two() {
        let found = rows.len();
        return Err(Error::input(format!(
            "the truth table has {found} rows; give one digit for each of 2^n rows"
        )));
    }
    let table = Table {
        var_count: rows.len().ilog2() as usize,
        rows,
    };
    Ok(Problem::of_constraint(table.var_count, table))
}

#[derive(Debug)]
struct Table {
    var_count: usize,
    rows: BitVec,
}

impl Table {
    /// Folds the decision tree from its leaves: `decide(var, low, high)` joins two halves.
    fn fold<T: Copy>(
        &self,
        constants: [T; 2],
        mut decide: impl FnMut(Var, T, T) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let mut lows = Vec::new();
        for (row, value) in self.rows.iter().by_vals().enumerate() {
            let mut part = constants[usize::from(value)];
            // A row that ends in k ones completes the high halves of the last k variables.
            for var in Var::first(self.var_count)
                .rev()
                .take(row.trailing_ones() as usize)
            {
                part = decide(
                    var,
                    lows.pop().expect("a low half comes before its high half"),
                    part,
                )?;
            }
            lows.push(part);
        }
        Ok(lows[0])
    }
}

impl Constraint for Table {
    fn support(&self) -> Vec<Var> {
        Var::first(self.var_count).collect()
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        store.run(&[], |store| {
            self.fold([NodeId::FALSE, NodeId::TRUE], |var, low, high| {
                store.decide(var, low, high)
            })
        })
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        let constants = [circuit.constant(false), circuit.constant(true)];
        self.fold(constants, |var, low, high| {
            Ok(circuit.ite(var.positive(), high, low))
        })
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        self.rows[Var::first(self.var_count).fold(0, |row, var| {
            2 * row + usize::from(var.positive().holds_under(values))
        })]
    }
}
