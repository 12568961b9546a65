//! Declarations of variables: their arrays, their domains and their bits.

use std::sync::Arc;

use itertools::Itertools;

use super::instances::Items;
use super::names::Entry;
use super::{Flat, Scope};
use crate::error::Result;
use crate::stack::deeper;
use crate::system::smv::parse::{Declaration, ExprId, Form, Item, Role, Type};
use crate::system::term::{Op, Reading, Reads, Sort, Term, TermId};
use crate::system::variable::{Domain, Variable};

const MAX_BITS: usize = 1 << 20;
/// Integers in a type lie strictly between this and its negative, so that every code fits too.
const INTEGER_LIMIT: i64 = 1 << 62;

/// Makes the element of an array, or the one thing declared, that has the given full name.
type MakeElement<'a> = dyn FnMut(&mut Flat, &str) -> Result<TermId> + 'a;

impl Flat {
    /// Declares what had to wait for all instances: definitions under dotted names, and variables.
    pub(super) fn declare_all(&mut self, items: &Items) -> Result<()> {
        for &(scope, item) in items {
            if let &Item::Definition { name, body } = item
                && !matches!(self.script[name].form, Form::Name(_))
            {
                let full_name = self.declared_name(name, scope)?;
                let entry = Entry::definition(body, scope);
                self.declare(&full_name, entry, self.script[name].at)?;
            }
        }
        let mut bit_count = 0;
        for &(scope, item) in items {
            let Item::Variable(declaration) = item else {
                continue;
            };
            let at = self.script[declaration.name].at;
            let domain = match &declaration.element {
                Type::Boolean => Domain::Boolean,
                &Type::Range(bounds) => {
                    let [first, last] = self.bounds(bounds, scope)?;
                    Domain::Range(first, last)
                }
                Type::Enumeration(members) => self.enumeration(members, scope)?,
                Type::Instance(..) => continue,
            };
            self.declare_elements(declaration, scope, &mut |flat, name| {
                bit_count += domain.width().max(1);
                if bit_count > MAX_BITS {
                    let message =
                        format!("the variables need more than {MAX_BITS} bits, the limit");
                    return Err(flat.error(at, message));
                }
                Ok(flat.add_variable(Variable {
                    name: name.to_owned(),
                    domain: domain.clone(),
                    role: declaration.role,
                    bits: 0..0,
                    at,
                }))
            })?;
        }
        let mut next_bit = 0;
        let variables = self.variables.iter_mut();
        for variable in variables.sorted_by_key(|variable| variable.role == Role::Input) {
            variable.bits = next_bit..next_bit + variable.domain.width();
            next_bit = variable.bits.end;
        }
        Ok(())
    }

    /// Adds a Boolean variable to a model that has no others.
    pub(super) fn add_bit(&mut self, name: &str) -> TermId {
        let bit = self.variables.len();
        self.add_variable(Variable {
            name: name.to_owned(),
            domain: Domain::Boolean,
            role: Role::State,
            bits: bit..bit + 1,
            at: 0,
        })
    }

    fn add_variable(&mut self, variable: Variable) -> TermId {
        self.variables.push(variable);
        self.value_of(self.variables.len() - 1, false)
    }

    pub(super) fn value_of(&mut self, variable: usize, is_next: bool) -> TermId {
        let Variable { domain, role, .. } = &self.variables[variable];
        self.terms.insert(Term {
            op: Op::Value(Reading { variable, is_next }),
            sort: domain.sort(),
            reads: Reads {
                next: is_next,
                input: *role == Role::Input,
                paths: false,
            },
            operands: Arc::default(),
        })
    }

    /// Declares a name, and if it is an array, each of its elements.
    pub(super) fn declare_elements(
        &mut self,
        declaration: &Declaration,
        scope: Scope,
        make: &mut MakeElement,
    ) -> Result<()> {
        let name = self.declared_name(declaration.name, scope)?;
        let dimensions = declaration.dimensions.iter();
        let dimensions: Vec<_> = dimensions.map(|&d| self.bounds(d, scope)).try_collect()?;
        let at = self.script[declaration.name].at;
        self.declare_array(&name, &dimensions, at, make).map(drop)
    }

    fn declare_array(
        &mut self,
        name: &str,
        dimensions: &[[i64; 2]],
        at: usize,
        make: &mut MakeElement,
    ) -> Result<TermId> {
        self.spend(name.len() / 8, at)?;
        let term = match dimensions.split_first() {
            None => make(self, name)?,
            Some((&[first, last], inner)) => {
                let element =
                    |i| deeper(|| self.declare_array(&format!("{name}[{i}]"), inner, at, make));
                let elements: Vec<_> = (first..=last).map(element).try_collect()?;
                self.terms.add(Op::Array(first), Sort::Aggregate, &elements)
            }
        };
        self.declare(name, Entry::Declared(term), at)?;
        Ok(term)
    }

    fn bounds(&mut self, [first, last]: [ExprId; 2], scope: Scope) -> Result<[i64; 2]> {
        let (low, high) = (self.constant(first, scope)?, self.constant(last, scope)?);
        if low > high {
            let message = format!("the range {low}..{high} is empty");
            return Err(self.error(self.script[first].at, message));
        }
        Ok([low, high])
    }

    fn constant(&mut self, id: ExprId, scope: Scope) -> Result<i64> {
        let term = self.value(id, scope, Reads::default())?;
        let message = match (self.terms[term].op, self.terms[term].sort) {
            (Op::Number(value), Sort::Integer) if value.unsigned_abs() < INTEGER_LIMIT as u64 => {
                return Ok(value);
            }
            (Op::Number(_), Sort::Integer) => {
                "an integer in a type must lie between -2^62 and 2^62"
            }
            _ => "a type needs a constant integer here",
        };
        Err(self.error(self.script[id].at, message))
    }

    fn enumeration(&mut self, members: &[ExprId], scope: Scope) -> Result<Domain> {
        let script = Arc::clone(&self.script);
        let at = script[members[0]].at;
        if let &[a, b] = members
            && matches!((&script[a].form, &script[b].form), (Form::Truth(a), Form::Truth(b)) if a != b)
        {
            let what = || "`{TRUE, FALSE}` for `boolean`".to_owned();
            return script.source.departure(at, what).map(|()| Domain::Boolean);
        }
        let value = |&member: &ExprId| match &script[member].form {
            Form::Name(name) => Ok(2 * self.declare_symbol(name) as i64 + 1),
            _ => self.constant(member, scope).map(|number| 2 * number),
        };
        let values: Vec<i64> = members.iter().map(value).try_collect()?;
        if !values.iter().all_unique() {
            return Err(self.error(at, "this enumeration lists a value twice"));
        }
        Ok(
            match values.iter().filter(|&value| value & 1 == 1).count() {
                0 => Domain::Listed(values.iter().map(|v| v / 2).collect(), Sort::Integer),
                count if count == values.len() => Domain::Listed(values.into(), Sort::Symbol),
                _ => Domain::Listed(values.into(), Sort::Mixed),
            },
        )
    }
}
