//! From problems to clauses: [`encode`] has the blocks planned, and writes each.
//!
//! Input variables keep their numbers, and added variables come after them. Restricted to the
//! input variables the models are the input's, and unless the encoding is lean each extends in exactly one way.

mod bundles;
mod compact;
mod complete;
mod edge;
mod encoding;
mod intervals;
mod jumps;
pub(crate) mod map;
mod notes;
mod order;
mod output;
mod plain;
mod sink;
mod summary;
mod trace;
mod tseitin;

pub use encoding::Encoding;
pub use summary::{BlockObserver, BlockSummary};
pub(crate) use trace::Trace;

use std::fmt;

use crate::bdd::{Diagram, Role};
use crate::cnf::{Cnf, Propagator, Var};
use crate::compile;
use crate::error::Result;
use crate::plan::{self, Draft, Goal, Plan, Request};
use crate::problem::{Consistency, Guarantees, Problem, Remarks};
use order::LazyOrder;
use sink::Sink;

/// Options for [`encode`].
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// How blocks become clauses.
    pub encoding: Encoding,
    /// Try for longer, and fail rather than leave a block without domain consistency.
    pub whole: bool,
    /// Quantify away the variables outside the problem's projection first.
    pub project: bool,
    /// How the BDDs are built, and the budget.
    pub compile: compile::Options,
    /// Is told what became of each block, also when one makes `whole` fail.
    pub observer: Option<BlockObserver>,
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("encoding", &self.encoding)
            .field("whole", &self.whole)
            .field("project", &self.project)
            .field("compile", &self.compile)
            .finish_non_exhaustive()
    }
}

/// The result of [`encode`].
#[derive(Clone, Debug)]
pub struct Encoded {
    problem: Problem,
    roles: Vec<Role>,
    order: LazyOrder,
    inconsistent: Option<Vec<usize>>,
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

    /// Whether every block fitted its budget. If not, domain consistency holds only per part.
    pub fn is_whole(&self) -> bool {
        self.whole
    }

    /// Whether each model of the input extends in exactly one way.
    pub fn keeps_count(&self) -> bool {
        self.problem.guarantees().same_count
    }

    /// For [`Encoding::Lean`] without projection: the constraints that are not domain consistent by
    /// themselves. They count from 1, in the order of the input, and clauses do not count.
    pub fn inconsistent_constraints(&self) -> Option<&[usize]> {
        self.inconsistent.as_deref()
    }

    /// Whether some run of its clauses is domain consistent by itself.
    pub fn has_consistent_part(&self) -> bool {
        self.problem.guarantees().consistency != Consistency::Nowhere
    }

    /// The formula's value, if it turned out constant.
    pub fn as_constant(&self) -> Option<bool> {
        self.constant
    }

    /// The order of the variables that were compiled whole, root first. It agrees with each BDD's.
    pub fn order(&self) -> &[Var] {
        self.order.get()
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

/// Writes a problem as clauses with the same models and count, on which propagation is domain
/// consistent as far as the budget reaches.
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
        projected = crate::project::project_traced(problem, &options.compile, inferences)?;
        source = &projected;
    }
    let (settled, mut compile) = (source.settled_order(), options.compile.clone());
    let goal = match options.encoding {
        Encoding::Lean if !options.whole => Goal::Lean,
        Encoding::Auto | Encoding::Lean if settled.is_none() => Goal::Smallest,
        // The reference encoding shows the same single diagram as `compile` does.
        Encoding::Plain => Goal::OneDiagram,
        _ => Goal::Diagrams,
    };
    compile.order = compile.order.or(settled.map(compile::Order::Given));
    let request = Request {
        goal,
        whole: options.whole,
        keeps_count: options.encoding != Encoding::Lean,
        traced: wanted,
        draft: matches!(options.encoding, Encoding::Auto | Encoding::Lean).then_some(draft),
    };
    let mut plan = plan::plan(source, &compile, request)?;
    trace.inferences.append(&mut plan.inferences);
    let mut out = Sink::new(Cnf::new(problem.var_count()));
    out.trace = wanted.then_some(trace);
    let parts = output::write(&mut plan, options.encoding, &mut out)?;
    if let Some(observer) = &options.observer {
        summary::summaries(&plan).iter().for_each(&**observer);
    }
    let limit = plan.limit();
    if let (Some(limit), true) = (limit, options.whole) {
        return Err(limit.into());
    }

    let constant = constant(&plan, &out.cnf);
    let guarantees = Guarantees {
        origin: Some((options.encoding.name().to_owned(), problem.var_count())),
        projected: options.project,
        same_count: request.keeps_count,
        constant,
        base: None,
        consistency: match (options.encoding, limit) {
            (Encoding::Tseitin, _) => Consistency::Nowhere,
            (_, None) => Consistency::Whole,
            (Encoding::Lean, _) if parts.is_empty() => Consistency::Nowhere,
            (_, Some(_)) => Consistency::PerPart(parts),
        },
    };
    let inconsistent =
        (goal == Goal::Lean && !options.project).then(|| notes::inconsistent(&plan, problem));
    let remarks = Remarks {
        notes: notes::notes(
            &plan,
            problem.var_count(),
            &guarantees,
            inconsistent.as_deref(),
        ),
        guarantees: Some(guarantees),
    };
    let mut annotations = problem.annotations.clone();
    if !request.keeps_count {
        annotations.project_onto(problem.var_count());
    }
    let encoded = Encoded {
        node_count: out.node_count(),
        diagram_count: out.diagram_count,
        problem: Problem {
            cnf: out.cnf,
            annotations,
            remarks,
            ..Problem::default()
        },
        roles: out.roles,
        inconsistent,
        order: LazyOrder::of(plan),
        whole: limit.is_none(),
        constant,
    };
    Ok((encoded, out.trace.unwrap_or_default()))
}

fn constant(plan: &Plan, cnf: &Cnf) -> Option<bool> {
    // Blocks that each have a model can still disagree on a variable that they fix.
    let may_clash = plan.limit().is_none() && plan.may_clash();
    match plan.is_refuted || (may_clash && Propagator::new(cnf).is_refuted()) {
        true => Some(false),
        false => (cnf.clause_count() == 0 && plan.limit().is_none()).then_some(true),
    }
}

/// What `Auto` and `Lean` write for a diagram that is not constant.
fn draft(diagram: &Diagram, traced: bool) -> Draft {
    let ends = diagram.order().iter().map(|var| var.index() + 1);
    let mut out = Sink::new(Cnf::new(ends.max().unwrap_or(0)));
    out.trace = traced.then(Trace::default);
    out.begin(diagram);
    compact::encode(diagram, true, &mut out);
    let Sink {
        cnf, roles, paths, ..
    } = out;
    Draft { cnf, roles, paths }
}

/// Adds the compact encoding of `diagram` to `cnf`, which has all of the diagram's variables.
pub(crate) fn append_compact(diagram: &Diagram, cnf: &mut Cnf) -> Result<()> {
    let mut out = Sink::new(std::mem::take(cnf));
    let written = Encoding::Compact.write(diagram, &mut out);
    *cnf = out.cnf;
    Ok(written?)
}
