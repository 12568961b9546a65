//! From BDDs to clauses.
//!
//! Input variables keep their numbers, and added variables come after them. Restricted to the
//! input variables the models are the input's, and each extends in exactly one way.

mod claims;
mod compact;
mod complete;
mod edge;
mod encoding;
mod intervals;
mod jumps;
pub(crate) mod map;
mod parts;
mod plain;
mod sink;
mod trace;
mod tseitin;

pub(crate) use claims::{Claims, Consistency};
pub use encoding::Encoding;
pub(crate) use sink::Role;
pub(crate) use trace::Trace;

use crate::bdd::Diagram;
use crate::cnf::{Cnf, Var};
use crate::compile::{self, Compiled, Remainder};
use crate::error::Result;
use crate::problem::{Inference, Problem};
use sink::Sink;

/// Options for [`encode`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How BDDs become clauses.
    pub encoding: Encoding,
    /// Fail rather than split a component whose BDD does not fit.
    pub whole: bool,
    /// Quantify away the variables outside the problem's projection first.
    pub project: bool,
    /// How the BDDs are built.
    pub compile: compile::Options,
}

/// The result of [`encode`].
#[derive(Clone, Debug)]
pub struct Encoded {
    problem: Problem,
    roles: Vec<Role>,
    order: Vec<Var>,
    whole: bool,
    constant: Option<bool>,
    node_count: usize,
    diagram_count: usize,
}

impl Encoded {
    /// The clauses.
    pub fn cnf(&self) -> &Cnf {
        &self.problem.cnf
    }

    /// The clauses with the input's names, projection and weights, ready to be written or checked.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Whether every component became one BDD. If not, domain consistency holds only per part.
    pub fn is_whole(&self) -> bool {
        self.whole
    }

    /// The formula's value, if it turned out constant.
    pub fn as_constant(&self) -> Option<bool> {
        self.constant
    }

    /// The order of the variables that were compiled whole, root first.
    pub fn order(&self) -> &[Var] {
        &self.order
    }

    /// The number of BDDs that were encoded.
    pub fn diagram_count(&self) -> usize {
        self.diagram_count
    }

    /// Their inner nodes together.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    pub(crate) fn roles(&self) -> impl Iterator<Item = (Var, Role)> {
        Var::first(self.cnf().var_count())
            .skip(self.cnf().var_count() - self.roles.len())
            .zip(self.roles.iter().copied())
    }
}

/// Compiles a problem and encodes its BDDs.
pub fn encode(problem: &Problem, options: &Options) -> Result<Encoded> {
    Ok(encode_traced(problem, options, false)?.0)
}

/// Like `encode`, with a trace that is empty unless it is `wanted`.
pub(crate) fn encode_traced(
    problem: &Problem,
    options: &Options,
    wanted: bool,
) -> Result<(Encoded, Trace)> {
    let mut trace = Trace::default();
    let projected;
    let mut source = problem;
    if options.project {
        problem.required_projection()?;
        let inferences = wanted.then_some(&mut trace.inferences);
        projected = compile::project_traced(problem, &options.compile, inferences)?;
        source = &projected;
    }
    let (compiled, remainder) = match options.whole {
        true => (
            compile::whole(source, &options.compile)?,
            Remainder::default(),
        ),
        false => compile::by_parts(source, &options.compile)?,
    };
    let mut out = Sink::new(Cnf::new(problem.var_count()));
    out.trace = wanted.then_some(trace);
    for clause in compiled.units_and_copies().clauses() {
        out.infer(|| Inference::Clause(clause.to_vec()));
    }
    let whole = remainder.is_empty();
    let (diagram_count, mut consistency) = if whole {
        (
            write_whole(&compiled, options.encoding, &mut out)?,
            Consistency::Whole,
        )
    } else {
        let lengths = parts::write(source, &compiled, &remainder, options.encoding, &mut out)?;
        (lengths.len(), Consistency::PerPart(lengths))
    };
    if options.encoding == Encoding::Tseitin {
        consistency = Consistency::Nowhere;
    }
    let constant = compiled.as_constant().filter(|_| whole);

    let mut remarks = Claims {
        encoding: Some(options.encoding),
        projected: options.project,
        consistency,
    }
    .to_remarks(problem.var_count());
    remarks.extend(constant.map(|value| match value {
        true => "the formula is constant true: every assignment is a model".to_owned(),
        false => "the formula is constant false: it is unsatisfiable".to_owned(),
    }));
    remarks.extend(parts::remarks(&remainder));
    let node_count = out.node_count();
    let problem = Problem {
        cnf: out.cnf,
        annotations: problem.annotations.clone(),
        remarks,
        ..Problem::default()
    };
    let encoded = Encoded {
        problem,
        roles: out.roles,
        order: compiled.order,
        whole,
        constant,
        node_count,
        diagram_count,
    };
    Ok((encoded, out.trace.unwrap_or_default()))
}

/// Writes a problem that compiled whole, and returns the number of diagrams.
fn write_whole(compiled: &Compiled, encoding: Encoding, out: &mut Sink) -> Result<usize> {
    for (component, source) in compiled.components.iter().zip(&compiled.sources) {
        out.infer(|| Inference::compiled(source, component));
    }
    // The reference encoding shows the same single diagram as `compile` does.
    if let Some(Ok(diagram)) = (encoding == Encoding::Plain).then(|| compiled.to_diagram()) {
        if diagram.as_constant().is_none() {
            out.infer(|| Inference::compiled(&compiled.to_subproblem(), &diagram));
        }
        encoding.write(&diagram, out)?;
        return Ok(1);
    }
    for component in &compiled.components {
        encoding.write(component, out)?;
    }
    write_units_and_copies(compiled, out);
    Ok(compiled.components.len())
}

fn write_units_and_copies(compiled: &Compiled, out: &mut Sink) {
    compiled.units.iter().for_each(|&unit| out.clause([unit]));
    for &(var, lit) in &compiled.copies {
        let start = out.cnf.clause_count();
        out.implies([var.positive()], [lit]);
        out.implies([lit], [var.positive()]);
        out.complete(start, Vec::new());
    }
}

/// Adds the compact encoding of `diagram` to `cnf`, which has all of the diagram's variables.
pub(crate) fn append_compact(diagram: &Diagram, cnf: &mut Cnf) -> Result<()> {
    let mut out = Sink::new(std::mem::take(cnf));
    let written = Encoding::Compact.write(diagram, &mut out);
    *cnf = out.cnf;
    Ok(written?)
}
