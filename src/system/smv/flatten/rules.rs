//! Assignments, constraints and properties, with NuSMV's checks on them.

use rustc_hash::FxHashMap;

use super::expression::ANYTHING;
use super::instances::Items;
use super::references::Place;
use super::{Behaviour, Flat, Mentions, Property, Rule, Scope};
use crate::error::{Result, quoted};
use crate::system::graph::find_cycle;
use crate::system::smv::parse::{self, ExprId, Item, Phase, Role};
use crate::system::term::{Op, Reading, Reads, Sort, TermId};

/// The right side for each assigned variable and phase.
type Assignments = FxHashMap<(usize, Phase), TermId>;

fn allowed_in(phase: Phase) -> Reads {
    Reads {
        next: phase == Phase::Step,
        input: matches!(phase, Phase::Step | Phase::Often),
        paths: false,
    }
}

impl Flat {
    pub(super) fn behaviour(&mut self, items: &Items) -> Result<Behaviour> {
        let (mut behaviour, mut assignments) = (Behaviour::default(), Assignments::default());
        for &(scope, item) in items {
            match *item {
                Item::Constraint(phase, id) => {
                    let term = self.condition(id, scope, allowed_in(phase))?;
                    behaviour.rules.push(Rule { phase, term });
                }
                Item::Assignment(phase, target, id) => {
                    let variable = self.target(target, scope, phase, &assignments)?;
                    let values = self.value(id, scope, allowed_in(phase))?;
                    assignments.insert((variable, phase), values);
                    let terms = self.assignment(variable, phase, values, self.script[target].at)?;
                    behaviour
                        .rules
                        .extend(terms.map(|term| Rule { phase, term }));
                }
                Item::Property(ref property) => {
                    behaviour.properties.push(self.property(property, scope)?);
                }
                _ => {}
            }
        }
        for variable in 0..self.variables.len() {
            if self.variables[variable].role == Role::Frozen {
                let [now, next] = [false, true].map(|is_next| self.value_of(variable, is_next));
                behaviour.rules.push(Rule {
                    phase: Phase::Step,
                    term: self.equal(now, next, self.variables[variable].at)?,
                });
            }
        }
        self.check_definitions()?;
        self.refuse_circles(assignments)?;
        Ok(behaviour)
    }

    fn condition(&mut self, id: ExprId, scope: Scope, reads: Reads) -> Result<TermId> {
        let term = self.value(id, scope, reads)?;
        self.boolean(term, self.script[id].at)
    }

    pub(super) fn property(
        &mut self,
        property: &parse::Property,
        written_in: Scope,
    ) -> Result<Property> {
        let mut scope = written_in;
        if let Some(context) = property.context {
            let term = self.value(context, scope, Reads::default())?;
            let Op::Instance(inner) = self.terms[term].op else {
                return Err(self.error(self.script[context].at, "`IN` needs an instance"));
            };
            scope = Scope(inner);
        }
        let reads = if property.is_invariant {
            ANYTHING
        } else {
            Reads::default()
        };
        let text = match &*self.instances[written_in.0] {
            "" => property.text.clone(),
            instance => format!("{} IN {instance}", property.text),
        };
        self.spend(text.len() / 8, self.script[property.claim].at)?;
        self.mentions = Mentions::default();
        Ok(Property {
            claim: self.condition(property.claim, scope, reads)?,
            is_invariant: property.is_invariant,
            is_about_steps: self.mentions.of_a_step,
            text,
        })
    }

    /// The variable that the left side of an assignment names.
    fn target(
        &mut self,
        id: ExprId,
        scope: Scope,
        phase: Phase,
        earlier: &Assignments,
    ) -> Result<usize> {
        let (place, at) = (self.place(id, scope, ANYTHING)?, self.script[id].at);
        if let Place::Named(name) = &place
            && self
                .names
                .get(name)
                .is_some_and(|entry| entry.is_definition())
        {
            let message = format!("{} is a DEFINE; only a VAR can be assigned", quoted(name));
            return Err(self.error(at, message));
        }
        let term = self.found(place, at)?;
        let variable = match self.terms[term].op {
            Op::Value(reading) if !reading.is_next => reading.variable,
            Op::Fault(fault) => return Err(self.faults[fault].error("")),
            _ => {
                let message = "only a variable, or an element at a constant index, can be assigned";
                return Err(self.error(at, message));
            }
        };
        let clashes = |other| {
            (other == phase || other == Phase::Always || phase == Phase::Always)
                && earlier.contains_key(&(variable, other))
        };
        let fault = match self.variables[variable].role {
            Role::Input => "is an IVAR, which cannot be assigned",
            Role::Frozen if phase != Phase::Initial => "is a FROZENVAR, so it takes only `init`",
            _ if [Phase::Initial, Phase::Always, Phase::Step]
                .into_iter()
                .any(clashes) =>
            {
                "is assigned twice; join the two with `case`"
            }
            _ => return Ok(variable),
        };
        let name = quoted(&self.variables[variable].name);
        Err(self.error(at, format!("{name} {fault}")))
    }

    /// That the variable takes one of `values`, and that all of those are of its type.
    fn assignment(
        &mut self,
        variable: usize,
        phase: Phase,
        values: TermId,
        at: usize,
    ) -> Result<[TermId; 2]> {
        let target = self.value_of(variable, phase == Phase::Step);
        let takes = self.included(target, values, at)?;
        let declared = self.variables[variable].clone();
        let domain = self.set_of(&declared.domain);
        let fits = self.included(values, domain, at)?;
        let message = format!(
            "{} is assigned a value outside its type",
            quoted(declared.name)
        );
        let fault = self.fault(at, &message);
        Ok([
            takes,
            self.terms.ite(Sort::Boolean, [fits, TermId::TRUE, fault]),
        ])
    }

    /// No value may depend on itself, in an initial state or across a step.
    fn refuse_circles(&mut self, assignments: Assignments) -> Result<()> {
        let mut sources = FxHashMap::default();
        let mut starts = Vec::new();
        for variable in 0..self.variables.len() {
            let assigned = |phase| assignments.get(&(variable, phase)).copied();
            let always = assigned(Phase::Always);
            let next = assigned(Phase::Step).or(always.map(|term| self.in_next_state(term)));
            for (is_next, source) in [(false, always.or(assigned(Phase::Initial))), (true, next)] {
                sources.extend(source.map(|source| (Reading { variable, is_next }, source)));
                starts.extend(source);
            }
        }
        let reading = |id: TermId| match self.terms[id].op {
            Op::Value(reading) | Op::Code(reading) => Some(reading),
            _ => None,
        };
        let needs = |id: TermId| {
            let source = reading(id).and_then(|reading| sources.get(&reading));
            self.terms[id]
                .operands
                .iter()
                .chain(source)
                .copied()
                .collect()
        };
        let Some(cycle) = find_cycle(starts, needs) else {
            return Ok(());
        };
        let culprit = cycle.into_iter().find_map(reading);
        let variable = &self.variables[culprit.expect("terms alone have no cycle").variable];
        Err(self.circular(&variable.name, variable.at))
    }
}
