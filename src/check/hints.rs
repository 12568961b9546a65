//! Guesses at what the added variables of an encoding mean, from encoding the input afresh.

use super::Options;
use super::prover::Entailer;
use crate::bdd::{Diagram, NodeId};
use crate::cnf::{Circuit, Cnf, Lit, Var};
use crate::encode::{self, Claims, Consistency, Encoded, Encoding, NodeName, Role, Trace};
use crate::problem::Problem;

/// The most literals in the lemmas of `prove_crossings`, which can be quadratic.
const MAX_CROSSINGS: usize = 1 << 26;

pub(super) struct Hints {
    encoded: Encoded,
    encoding: Encoding,
    pub(super) traces: Vec<Trace>,
}

/// Gates for one diagram, by node id.
pub(super) struct Gates {
    /// "The function below this node holds."
    pub(super) values: Vec<Lit>,
    /// "The path that the inputs choose passes this node", and the same for its low and high edge.
    passes: Vec<Lit>,
    takes: Vec<[Lit; 2]>,
}

impl Hints {
    /// There are none unless a fresh encoding has as many variables as `clauses`.
    pub(super) fn find(
        input: &Problem,
        clauses: &Cnf,
        claims: &Claims,
        options: &Options,
    ) -> Option<Self> {
        let encoding = claims.encoding.unwrap_or_default();
        let attempt = |whole: bool| {
            let options = encode::Options {
                encoding,
                whole,
                project: claims.projected,
                compile: options.compile.clone(),
            };
            encode::encode_traced(input, &options, true).ok()
        };
        let fits = |(encoded, _): &(Encoded, _)| encoded.cnf().var_count() == clauses.var_count();
        let may_be_whole =
            claims.encoding.is_some() && !matches!(claims.consistency, Consistency::PerPart(_));
        let (encoded, traces) = attempt(false)
            .filter(fits)
            .or_else(|| may_be_whole.then(|| attempt(true)).flatten().filter(fits))?;
        Some(Self {
            encoded,
            encoding,
            traces,
        })
    }

    /// Whether added variables stand for places on the path, rather than for values of nodes.
    pub(super) fn follows_paths(&self) -> bool {
        self.encoding != Encoding::Tseitin
    }

    /// Defines the gates of every diagram.
    pub(super) fn define(&self, circuit: &mut Circuit) -> Vec<Gates> {
        let define = |Trace { diagram, .. }: &Trace| {
            let (values, never) = (diagram.define_nodes(circuit), circuit.constant(false));
            let (mut passes, mut takes) = (
                vec![never; diagram.id_count()],
                vec![[never; 2]; diagram.id_count()],
            );
            let mut incoming = vec![Vec::new(); diagram.id_count()];
            incoming[diagram.root().index()].push(!never);
            for id in diagram
                .top_down()
                .into_iter()
                .filter(|_| self.follows_paths())
            {
                passes[id.index()] = circuit.or(std::mem::take(&mut incoming[id.index()]));
                for value in [false, true]
                    .into_iter()
                    .filter(|&value| diagram.node(id).child(value) != NodeId::FALSE)
                {
                    let taken = circuit.and([passes[id.index()], diagram.var(id).lit(value)]);
                    takes[id.index()][usize::from(value)] = taken;
                    incoming[diagram.node(id).child(value).index()].push(taken);
                }
            }
            Gates {
                values,
                passes,
                takes,
            }
        };
        self.traces.iter().map(define).collect()
    }

    /// A gate for each added variable that stands for a node or an edge.
    pub(super) fn witnesses(&self, gates: &[Gates], truth: Lit) -> Vec<(Var, Lit)> {
        let top_down = self.traces.iter().zip(gates).flat_map(|(trace, gates)| {
            trace
                .diagram
                .top_down()
                .into_iter()
                .map(move |id| (gates, id.index()))
        });
        let by_number: Vec<_> = top_down.collect();
        let find = |name| {
            if let NodeName::Inner(number) = name {
                by_number.get(number as usize - 1)
            } else {
                None
            }
        };
        let witness = |role| match role {
            Role::Node { node, .. } if !self.follows_paths() => {
                find(node).map(|&(gates, id)| gates.values[id])
            }
            Role::Node { node, .. } => find(node).map(|&(gates, id)| gates.passes[id]),
            Role::Edge { from, lit, .. } => {
                find(from).map(|&(gates, id)| gates.takes[id][usize::from(lit.is_positive())])
            }
            Role::Sink(NodeName::Sink(value)) => Some(truth.negated_if(!value)),
            _ => None,
        };
        self.encoded
            .roles()
            .filter_map(|(var, role)| Some((var, witness(role)?)))
            .collect()
    }
}

impl Gates {
    /// With the root's value proved: the path meets only nodes that hold, and goes on from each.
    pub(super) fn prove_path_lemmas(&self, trace: &Trace, prover: &mut Entailer) {
        for id in trace.diagram.top_down() {
            let (passes, [low, high]) = (self.passes[id.index()], self.takes[id.index()]);
            prover.try_lemma(&[!passes, self.values[id.index()]], None);
            for (taken, child) in [
                (low, trace.diagram.node(id).low),
                (high, trace.diagram.node(id).high),
            ] {
                prover.try_lemma(&[!taken, self.values[child.index()]], None);
            }
            prover.try_lemma(&[!passes, low, high], None);
        }
        self.prove_crossings(&trace.diagram, prover);
    }

    /// Below each level, the path takes one of the edges that cross there. Without these, every
    /// clause of rule 6 would take a sweep up to the root.
    fn prove_crossings(&self, diagram: &Diagram, prover: &mut Entailer) {
        let (mut crossing, mut total) = (Vec::<(usize, Lit)>::new(), 0);
        for level in diagram
            .top_down()
            .chunk_by(|&a, &b| diagram.depth(a) == diagram.depth(b))
        {
            crossing.retain(|&(end, _)| end > diagram.depth(level[0]));
            for &id in level {
                let exits = [diagram.node(id).low, diagram.node(id).high]
                    .into_iter()
                    .zip(self.takes[id.index()]);
                crossing.extend(
                    exits
                        .filter(|&(to, _)| to != NodeId::FALSE)
                        .map(|(to, taken)| (diagram.depth(to), taken)),
                );
            }
            total += crossing.len();
            if total > MAX_CROSSINGS
                || !prover.try_lemma(
                    &crossing.iter().map(|&(_, taken)| taken).collect::<Vec<_>>(),
                    None,
                )
            {
                return;
            }
        }
    }
}

/// From the encoding's clauses: whatever stands for a node implies the function below it.
pub(super) fn prove_value_lemmas(trace: &Trace, values: &[Lit], prover: &mut Entailer) {
    for (id, _) in trace.diagram.inner() {
        let lemma: Vec<Lit> = trace.terms[id.index()]
            .map(|term| !term)
            .into_iter()
            .chain([values[id.index()]])
            .collect();
        if !prover.try_lemma(&lemma, Some(trace.diagram.var(id).positive())) {
            return;
        }
    }
}
