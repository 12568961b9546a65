//! The tree of instances that grows from `main`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::Entry;
use super::{Flat, Scope};
use crate::error::{Result, quoted};
use crate::stack::deeper;
use crate::system::smv::parse::{Declaration, Form, Item, Module, Name, Role, Type};
use crate::system::term::{Op, Sort, TermId};

const MAX_DEPTH: usize = 1 << 10;

/// The items of every instance. Those of an instance stand where it is declared.
pub(super) type Items<'a> = Vec<(Scope, &'a Item)>;

struct Expansion<'a> {
    modules: FxHashMap<&'a str, &'a Module>,
    /// The modules that are being expanded, outermost first.
    open: Vec<&'a str>,
    items: Items<'a>,
}

impl Flat {
    /// Declares the instances, their parameters, their own definitions and all constants.
    pub(super) fn instantiate<'a>(&mut self, modules: &'a [Module]) -> Result<Items<'a>> {
        let mut expansion = Expansion {
            modules: FxHashMap::default(),
            open: Vec::new(),
            items: Vec::new(),
        };
        for module in modules {
            let Name { text, at } = &module.name;
            if expansion.modules.insert(text, module).is_some() {
                let message = format!("the module {} is declared twice", quoted(text));
                return Err(self.error(*at, message));
            }
        }
        let first = &modules[0].name;
        let main = match (expansion.modules.get("main"), modules) {
            (Some(&main), _) => main,
            (None, [only]) => {
                let what = || "a model without `MODULE main`".to_owned();
                self.script.source.departure(first.at, what)?;
                only
            }
            _ => return Err(self.error(first.at, "none of the modules is called `main`")),
        };
        if let Some(parameter) = main.parameters.first() {
            return Err(self.error(parameter.at, "the main module cannot have parameters"));
        }
        self.instances.push(String::new());
        self.expand(&main.name, Scope::MAIN, &mut expansion)?;
        Ok(expansion.items)
    }

    fn module<'a>(
        &self,
        name: &Name,
        argument_count: usize,
        expansion: &Expansion<'a>,
    ) -> Result<&'a Module> {
        let shown = quoted(&name.text);
        let message = match expansion.modules.get(&*name.text) {
            None => format!("there is no module or type {shown}"),
            Some(_) if expansion.open.contains(&&*name.text) => {
                format!("the module {shown} contains itself")
            }
            Some(_) if expansion.open.len() > MAX_DEPTH => {
                format!("modules nest more than {MAX_DEPTH} levels deep")
            }
            Some(module) if module.parameters.len() == argument_count => return Ok(module),
            Some(module) => format!(
                "the module {shown} has {} parameter(s), but is given {argument_count}",
                module.parameters.len()
            ),
        };
        Err(self.error(name.at, message))
    }

    /// Adds the items of a module, which is known to exist, to an instance.
    fn expand(&mut self, name: &Name, scope: Scope, expansion: &mut Expansion) -> Result<()> {
        let module = expansion.modules[&*name.text];
        self.spend(1 + module.items.len(), name.at)?;
        expansion.open.push(&module.name.text);
        // Definitions come first, since the bounds of an array of instances may need them.
        let script = Arc::clone(&self.script);
        for item in &module.items {
            if let &Item::Definition { name, body } = item
                && let Form::Name(own) = &script[name].form
            {
                let entry = Entry::definition(body, scope);
                self.declare(&self.full_name(scope, own), entry, script[name].at)?;
            }
        }
        for item in &module.items {
            expansion.items.push((scope, item));
            match item {
                Item::Constant(name) => drop(self.declare_symbol(&name.text)),
                Item::Isa(name) => {
                    self.module(name, 0, expansion)?;
                    deeper(|| self.expand(name, scope, expansion))?;
                }
                Item::Variable(declaration) => self.expand_type(declaration, scope, expansion)?,
                _ => {}
            }
        }
        expansion.open.pop();
        Ok(())
    }

    fn expand_type(
        &mut self,
        declaration: &Declaration,
        scope: Scope,
        expansion: &mut Expansion,
    ) -> Result<()> {
        let (name, arguments) = match &declaration.element {
            Type::Instance(name, arguments) => (name, arguments),
            Type::Enumeration(members) => {
                let script = Arc::clone(&self.script);
                for &member in members {
                    if let Form::Name(name) = &script[member].form {
                        self.declare_symbol(name);
                    }
                }
                return self.spend(members.len(), script[declaration.name].at);
            }
            _ => return Ok(()),
        };
        let module = self.module(name, arguments.len(), expansion)?;
        if declaration.role != Role::State {
            return Err(self.error(name.at, "an instance of a module belongs under VAR"));
        }
        self.declare_elements(declaration, scope, &mut |flat, full_name| {
            let inner = Scope(flat.instances.len());
            flat.instances.push(full_name.to_owned());
            for (parameter, &argument) in module.parameters.iter().zip(arguments) {
                let entry = Entry::parameter(argument, scope);
                flat.declare(&flat.full_name(inner, &parameter.text), entry, parameter.at)?;
            }
            deeper(|| flat.expand(name, inner, expansion))?;
            Ok(flat.instance(inner))
        })
    }

    pub(super) fn instance(&mut self, scope: Scope) -> TermId {
        self.terms.add(Op::Instance(scope.0), Sort::Aggregate, &[])
    }

    pub(super) fn declare_symbol(&mut self, name: &str) -> usize {
        let entry = self.symbol_numbers.entry(name.to_owned());
        *entry.or_insert_with(|| {
            self.symbols.push(name.to_owned());
            self.symbols.len() - 1
        })
    }
}
