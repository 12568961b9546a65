//! An answer of `longedge configure`, as text or as a line of JSON.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;
use longedge::configure::{Change, Citation, Explanation, Outcome, State};
use longedge::{BigUint, Error, Lit, Var};
use serde::Serializer as _;
use serde_json::{Serializer, Value, json};

const VOID: &str = "the model has no configuration";

pub enum Answer {
    Choice(Outcome<Change>),
    Freed(Vec<Var>),
    State(State),
    /// A feature, its value, and the reason for that.
    Why(Var, Option<bool>, Explanation),
    Count(BigUint),
    Configuration(Vec<Var>),
    Help(&'static str),
    Fault(Error),
    /// The model has no configuration.
    Void(Explanation),
}

type Labels<'a, 'b> = &'b dyn Fn(Var) -> Cow<'a, str>;

impl Answer {
    pub fn write(&self, out: &mut impl Write, label: Labels, as_json: bool) -> io::Result<()> {
        if as_json {
            return self.write_json(out, label);
        }
        // A model's text must not drive the terminal.
        let lines = self.to_lines(label).into_iter();
        lines
            .map(|line| line.replace(char::is_control, " "))
            .try_for_each(|line| writeln!(out, "{line}"))
    }

    /// The lists of features that it has, each with its name.
    fn lists(&self) -> Vec<(&'static str, &[Var])> {
        match self {
            Self::Choice(Outcome::Possible(change)) => {
                vec![("forced", &change.forced), ("excluded", &change.excluded)]
            }
            Self::Freed(freed) => vec![("freed", freed)],
            Self::Configuration(features) => vec![("features", features)],
            Self::State(state) => vec![
                ("selected", &state.selected),
                ("deselected", &state.deselected),
                ("forced", &state.forced),
                ("excluded", &state.excluded),
                ("open", &state.open),
            ],
            _ => Vec::new(),
        }
    }

    fn write_json(&self, out: &mut impl Write, label: Labels) -> io::Result<()> {
        let answer = match self {
            Self::Choice(Outcome::Impossible(why)) => {
                json!({"ok": false, "why": explanation(why, label)})
            }
            Self::Why(_, value, why) => {
                let mut answer = explanation(why, label);
                (answer["ok"], answer["status"]) = (true.into(), status(*value).into());
                answer
            }
            Self::Void(why) => {
                let mut answer = explanation(why, label);
                (answer["ok"], answer["error"]) = (false.into(), VOID.into());
                answer
            }
            Self::Count(count) => json!({"ok": true, "count": count.to_string()}),
            Self::Help(help) => json!({"ok": true, "help": help}),
            Self::Fault(error) => json!({"ok": false, "error": error.to_string()}),
            // Building a value for these would take longer than the choice did.
            _ => {
                out.write_all(b"{\"ok\":true")?;
                for (name, features) in self.lists() {
                    write!(out, ",\"{name}\":")?;
                    Serializer::new(&mut *out)
                        .collect_seq(features.iter().map(|&var| label(var)))?;
                }
                return out.write_all(b"}\n");
            }
        };
        writeln!(out, "{answer}")
    }

    fn to_lines(&self, label: Labels) -> Vec<String> {
        let explained = |opening: String, why: &Explanation| {
            let choices = why
                .choices
                .iter()
                .map(|&lit| format!("  {} {}", request(lit), label(lit.var())));
            let surplus = (!why.is_minimal)
                .then(|| "  (past the budget: fewer constraints may be enough)".to_owned());
            [opening]
                .into_iter()
                .chain(choices)
                .chain(why.constraints.iter().map(cited))
                .chain(surplus)
                .collect()
        };
        match self {
            Self::Choice(Outcome::Impossible(why)) => {
                explained("impossible, because of:".to_owned(), why)
            }
            Self::Why(feature, None, _) => vec![format!("{} is open", label(*feature))],
            Self::Why(feature, value, why) => explained(
                format!("{} is {}, because of:", label(*feature), status(*value)),
                why,
            ),
            Self::Void(why) => explained(format!("{VOID}, because of:"), why),
            Self::Count(count) => vec![count.to_string()],
            Self::Help(help) => help.lines().map(str::to_owned).collect(),
            Self::Fault(error) => vec![format!("error: {error}")],
            _ => {
                let is_change = matches!(self, Self::Choice(_) | Self::Freed(_));
                let line = |(name, features): (&str, &[Var])| match features {
                    [] => (!is_change).then(|| format!("{name}: none")),
                    _ => Some(format!(
                        "{name}: {}",
                        features.iter().map(|&var| label(var)).format(", ")
                    )),
                };
                let lists = self.lists().into_iter().filter_map(line);
                is_change
                    .then(|| "ok".to_owned())
                    .into_iter()
                    .chain(lists)
                    .collect()
            }
        }
    }
}

fn status(value: Option<bool>) -> &'static str {
    value.map_or("open", |value| if value { "forced" } else { "excluded" })
}

fn request(choice: Lit) -> &'static str {
    if choice.is_positive() {
        "select"
    } else {
        "deselect"
    }
}

fn cited(citation: &Citation) -> String {
    let file = citation
        .file
        .iter()
        .map(|file| format!("{file}, "))
        .join("");
    let line = citation
        .line
        .iter()
        .map(|line| format!("line {line}: "))
        .join("");
    let meaning = citation
        .meaning
        .iter()
        .map(|meaning| format!("  ({meaning})"))
        .join("");
    format!("  {file}{line}{}{meaning}", citation.text)
}

fn explanation(why: &Explanation, label: Labels) -> Value {
    let constraint = |citation: &Citation| {
        let mut cited = json!({"line": citation.line, "text": citation.text});
        for (name, text) in [("file", &citation.file), ("meaning", &citation.meaning)] {
            text.iter()
                .for_each(|text| cited[name] = text.as_str().into());
        }
        cited
    };
    json!({
        "choices": why.choices.iter().map(|lit| label(lit.var())).collect_vec(),
        "constraints": why.constraints.iter().map(constraint).collect_vec(),
        "minimal": why.is_minimal || why.constraints.is_empty(),
    })
}
