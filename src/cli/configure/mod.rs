//! `longedge configure`

mod answer;

use std::io::{self, BufRead, BufReader, IsTerminal, Write};
use std::path::{Path, PathBuf};

use longedge::configure::{self, Configurator, Outcome};
use longedge::{Error, Problem, Result, compile};
use serde_json::json;

use self::answer::Answer;
use super::args::{Compiling, Source};
use super::output::{OutputFile, check_distinct};
use super::status::{advised, verdict};
use super::{Context, Status};

const REQUESTS: [&str; 9] = [
    "select", "deselect", "retract", "state", "why", "count", "complete", "help", "quit",
];

const HELP: &str = "\
Requests, one to a line. F is a feature's name or number:
  select F, deselect F   Choose, and list what is now forced and excluded
  retract F              Take any earlier choice back
  state                  List where each feature stands
  why F                  Give the choices and the constraints that force or exclude F
  count                  Count the configurations that are left
  complete               Give one of them from which no feature can be dropped
  help, quit";

/// Choose features one by one, with no dead end
///
/// Reads requests from standard input, and answers each at once. A request that fails changes
/// nothing, and the session goes on. A model without configurations exits 3.
#[derive(clap::Args)]
#[command(after_help = format!("{HELP}\n\nExample:\n  longedge configure model.xml --page model.html"))]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// Answer each request with one line of JSON
    #[arg(long)]
    json: bool,
    /// Read no requests, but write an HTML file that configures the model offline
    #[arg(long, value_name = "FILE")]
    page: Option<PathBuf>,
    #[command(flatten)]
    compiling: Compiling,
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let file = args
        .source
        .input
        .as_deref()
        .filter(|&path| path != Path::new("-"));
    if file.is_none() && args.source.formula.is_none() && args.page.is_none() {
        let message = "standard input is for the requests, so give the model as a file or with -e";
        return Err(Error::Usage(message.to_owned()));
    }
    if let (Some(model), Some(page)) = (file, &args.page) {
        check_distinct(Some(page), &[Some(model)])
            .map_err(|error| advised(error, "the page must not replace the model"))?;
    }
    let page = args
        .page
        .as_deref()
        .map(|path| OutputFile::for_result(Some(path)))
        .transpose()?;
    let problem = args.source.read(context)?;
    if problem
        .projection()
        .is_some_and(|shown| shown.len() < problem.var_count())
    {
        context.warn("the projection plays no part: every variable is a feature");
    }
    let options = args.compiling.options(&problem, context)?;
    let title = file
        .and_then(Path::file_name)
        .map_or("Model".into(), |name| name.to_string_lossy());
    let outcome = match page {
        Some(page) => write_page(page, &problem, &title, &options, context)?,
        None => serve(&problem, &options, args.json, context)?,
    };
    let Outcome::Impossible(clash) = outcome else {
        return Ok(Status::Done);
    };
    context.clear_progress();
    let written =
        Answer::Void(clash).write(&mut io::stdout(), &|var| var.to_string().into(), args.json);
    verdict(
        Status::Failed,
        written.map_err(|error| Error::io("standard output", error)),
    )
}

fn write_page(
    file: OutputFile,
    problem: &Problem,
    title: &str,
    options: &compile::Options,
    context: &Context,
) -> Result<Outcome<()>> {
    let page = configure::page(problem, title, options).inspect_err(|error| {
        if matches!(error, Error::Budget(_)) {
            context.say("a page holds no solver, so it needs the whole guarantee; without --page the answers are still exact");
        }
    });
    Ok(match page? {
        Outcome::Possible(html) => {
            context.write_stats(json!({"command": "configure", "input_variables": problem.var_count(), "whole": true}))?;
            Outcome::Possible(file.write_whole(|out| out.write_all(html.as_bytes()))?)
        }
        Outcome::Impossible(clash) => Outcome::Impossible(clash),
    })
}

fn serve(
    problem: &Problem,
    options: &compile::Options,
    as_json: bool,
    context: &Context,
) -> Result<Outcome<()>> {
    let mut model = match Configurator::new(problem, options)? {
        Outcome::Possible(model) => model,
        Outcome::Impossible(clash) => return Ok(Outcome::Impossible(clash)),
    };
    context.write_stats(json!({"command": "configure", "input_variables": problem.var_count(), "whole": model.is_whole()}))?;
    if io::stdin().is_terminal() && !as_json {
        context.say(format_args!(
            "{} features; type `help` for the requests",
            problem.var_count()
        ));
    }
    let (mut requests, mut line) = (BufReader::new(io::stdin()), Vec::new());
    let mut out = io::BufWriter::new(io::stdout().lock());
    let unwritten = |error| Error::io("standard output", error);
    loop {
        // Answers are held back only while the next request is there already, and is a quick one.
        let waiting = requests.buffer();
        let is_choice = waiting.starts_with(b"select ") || waiting.starts_with(b"deselect ");
        if !(is_choice && model.is_whole() && waiting.contains(&b'\n')) {
            out.flush().map_err(unwritten)?;
        }
        line.clear();
        if requests
            .read_until(b'\n', &mut line)
            .map_err(|error| Error::io("<stdin>", error))?
            == 0
        {
            return Ok(Outcome::Possible(()));
        }
        let text = String::from_utf8_lossy(&line);
        for request in text
            .trim_start_matches('\u{FEFF}')
            .split('\r')
            .map(str::trim)
        {
            if request.eq_ignore_ascii_case("quit") {
                return Ok(Outcome::Possible(()));
            } else if !request.is_empty() && !request.starts_with('#') {
                let answer = answer_to(request, &mut model).unwrap_or_else(Answer::Fault);
                context.clear_progress();
                answer
                    .write(&mut out, &|var| model.label(var), as_json)
                    .map_err(unwritten)?;
            }
        }
    }
}

fn answer_to(line: &str, model: &mut Configurator) -> Result<Answer> {
    let (word, name) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let (request, name) = (word.to_lowercase(), name.trim_start());
    let fault = |message: String| Err(Error::Usage(message));
    Ok(match (request.as_str(), name) {
        ("select" | "deselect" | "retract" | "why", "") => {
            return fault(format!("`{request}` needs a feature"));
        }
        ("select", _) => Answer::Choice(model.select(model.feature(name)?)?),
        ("deselect", _) => Answer::Choice(model.deselect(model.feature(name)?)?),
        ("retract", _) => Answer::Freed(model.retract(model.feature(name)?)?),
        ("why", _) => {
            let feature = model.feature(name)?;
            Answer::Why(
                feature,
                model.value(feature)?,
                model.why(feature)?.unwrap_or_default(),
            )
        }
        ("state", "") => Answer::State(model.state()),
        ("count", "") => Answer::Count(model.count()?),
        ("complete", "") => Answer::Configuration(model.complete()?),
        ("help", "") => Answer::Help(HELP),
        (known, _) if REQUESTS.contains(&known) => {
            return fault(format!("`{known}` takes no feature"));
        }
        _ => {
            let word: String = word.escape_debug().take(40).collect();
            let nearest = configure::nearest(&request, REQUESTS).unwrap_or("help");
            return fault(format!(
                "there is no request `{word}`; the nearest is `{nearest}`"
            ));
        }
    })
}
