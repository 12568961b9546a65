//! FeatureIDE's XML. A configuration is a set of features, one bit each.

use fastrand::Rng;
use longedge::format::{self, Input, ReadOptions};
use longedge::{Problem, Result};

use crate::common::{longedge, sample};
use crate::{count, names};

type Test = Box<dyn Fn(u32) -> bool>;

fn read(text: &str) -> Result<Problem> {
    format::read(Input::from_text("model", text), &ReadOptions::default())
}

fn model(children: &str, rules: &str) -> String {
    format!(
        "<featureModel>\n<struct><and name='R'>\n{children}</and></struct>\n<constraints>{rules}</constraints></featureModel>"
    )
}

fn formula(rng: &mut Rng, size: usize, depth: usize) -> (String, Test) {
    if depth == 0 || rng.u8(..5) == 0 {
        let feature = rng.usize(..size);
        let test = move |set| set >> feature & 1 == 1;
        return (format!("<var>F&amp;{feature}</var>"), Box::new(test));
    }
    let name = ["not", "imp", "eq", "conj", "disj", "atmost1"][rng.usize(..6)];
    let arity = match name {
        "not" => 1,
        "imp" | "eq" => 2,
        _ => rng.usize(1..4),
    };
    let (texts, tests): (Vec<_>, Vec<_>) =
        (0..arity).map(|_| formula(rng, size, depth - 1)).unzip();
    let test = move |set| {
        let values: Vec<bool> = tests.iter().map(|test| test(set)).collect();
        let held = values.iter().filter(|&&value| value).count();
        match name {
            "not" => held == 0,
            "imp" => values != [true, false],
            "eq" => held != 1,
            "conj" => held == arity,
            "disj" => held > 0,
            _ => held <= 1,
        }
    };
    (
        format!("<{name}>{}</{name}>", texts.join("\n")),
        Box::new(test),
    )
}

/// Writes the features `own..end`, and returns whether the first is marked as mandatory.
fn feature(
    rng: &mut Rng,
    own: usize,
    end: usize,
    text: &mut String,
    tests: &mut Vec<Test>,
) -> bool {
    let kind = ["and", "or", "alt", "feature"][rng.usize(..4)];
    let mark = [
        "",
        " mandatory='true'",
        " abstract='true' mandatory='false'",
    ][rng.usize(..3)];
    let note = [
        "",
        "<description>a <![CDATA[<or>]]></description>",
        "<attribute name='n'/>",
    ];
    *text += &format!(
        "<{kind}{mark} name=\"F&#38;{own}\">{}\n",
        note[rng.usize(..3)]
    );
    let (mut next, mut children, mut marked) = (own + 1, 0u32, 0);
    while next < end {
        let after = if rng.bool() {
            next + 1
        } else {
            rng.usize(next + 1..=end)
        };
        marked |= u32::from(feature(rng, next, after, text, tests)) << next;
        (children, next) = (children | 1 << next, after);
    }
    *text += &format!("</{kind}>");
    tests.push(Box::new(move |set| match kind {
        _ if set >> own & 1 == 0 || children == 0 => set & children == 0,
        "or" => set & children != 0,
        "alt" => (set & children).count_ones() == 1,
        _ => set & marked == marked,
    }));
    mark == " mandatory='true'"
}

#[test]
fn the_models_are_the_valid_configurations() {
    let mut with_several = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let (size, root) = (
            rng.usize(1..10),
            ["featureModel", "extendedFeatureModel"][rng.usize(..2)],
        );
        let mut text = format!("<?xml version='1.0'?><!-- <a> --><{root}><properties/><struct>");
        let mut tests: Vec<Test> = vec![Box::new(|set| set & 1 == 1)];
        feature(&mut rng, 0, size, &mut text, &mut tests);
        text += "</struct><constraints>";
        for _ in 0..rng.usize(..3) {
            let (rule, test) = formula(&mut rng, size, 3);
            text += &format!("<rule><tags>t</tags>{rule}</rule>");
            tests.push(test);
        }
        text += &format!(
            "</constraints><featureOrder><feature name='F&amp;0'/></featureOrder></{root}>"
        );
        let problem = read(&text).unwrap();
        assert_eq!(problem.warnings(), [""; 0]);
        assert_eq!(
            names(&problem),
            Vec::from_iter((0..size).map(|at| format!("F&{at}")))
        );
        let mut valid = 0;
        for set in 0..1u32 << size {
            let values: Vec<bool> = (0..size).map(|at| set >> at & 1 == 1).collect();
            let expected = tests.iter().all(|test| test(set));
            assert_eq!(problem.holds_under(&values), expected, "{set:b}\n{text}");
            valid += usize::from(expected);
        }
        with_several += usize::from(valid > 1);
        assert_eq!(count(&problem), valid.to_string(), "{text}");
    }
    assert!(with_several > 100, "{with_several}");
}

#[test]
fn a_model_gives_the_problem_of_its_uvl_twin() {
    let [xml, uvl] = ["bicycle.xml", "bicycle.uvl"].map(sample);
    let run = longedge(&["equiv", &xml, &uvl], "");
    assert_eq!((&*run.stdout, &*run.stderr), ("equivalent\n", ""));
}

#[test]
fn faults_are_named_with_their_line() {
    let rule = |rule: &str| model("<feature name='A'/>", &format!("<rule>{rule}</rule>"));
    let laughs = "<!DOCTYPE x [<!ENTITY a 'ha'><!ENTITY b '&a;&a;'>]>";
    for (text, words) in [
        (
            model("<feature name='R'/>", ""),
            ":3: the feature `R` is declared twice",
        ),
        (model("<feature/>", ""), ":3: `<feature>` has no name"),
        (
            model("<xor name='A'/>", ""),
            ":3: `<xor>` is no kind of feature",
        ),
        (
            model("<group><feature name='A'/></group>", ""),
            ":3: `<group>` is unknown",
        ),
        (
            model("</and><and name='S'>", ""),
            ":3: `<and>` is a second root",
        ),
        (
            model("<feature name='&b;'/>", ""),
            ":3: the XML is malformed",
        ),
        (model("<or name='A'></alt>", ""), ":3: the XML is malformed"),
        (rule("<var>B</var>"), ":4: the constraint names `B`"),
        (rule("<var>&b;</var>"), ":4: the XML is malformed"),
        (rule("<imp><var>A</var></imp>"), "takes two operands"),
        (rule("<xor><var>A</var></xor>"), "`<xor>` is no operator"),
        (rule("<var>A</var><var>R</var>"), "has several formulas"),
        (rule("<not>".repeat(1 << 16).as_str()), "65536 levels deep"),
        (
            format!("{laughs}{}", model("<feature name='&b;'/>", "")),
            "declares entities",
        ),
        (model("", "").repeat(2), "two files joined"),
        ("<featureModel/>".to_owned(), "no `<struct>`"),
    ] {
        let message = read(&text).map(drop).unwrap_err().to_string();
        assert!(message.contains(words), "{text:.200}\n{message}");
    }
    let whole = rule("<var>A</var>");
    (1..whole.len()).for_each(|len| assert!(read(&whole[..len]).is_err(), "{len}"));
}

#[test]
fn what_featureide_passes_over_gets_a_warning() {
    for (children, rules, words) in [
        ("<feature name='A' mandatory='True'/>", "", "means false"),
        (
            "<feature name='A' Mandatory='true'/>",
            "",
            "`Mandatory` is unknown",
        ),
        (
            "<feature name='A'><colour/></feature>",
            "",
            "`<colour>` is unknown",
        ),
        ("<feature name='A'/>", "<rule/>", "an empty rule"),
    ] {
        let run = longedge(&["count"], model(children, rules));
        assert!(run.stderr.contains(words), "{}", run.stderr);
        assert_eq!(run.expect(0), "2\n");
        longedge(&["count", "--strict"], model(children, rules)).expect_error(1, words);
    }
}

#[test]
fn nesting_up_to_the_limit_needs_no_stack() {
    let depth = 60_002;
    let opened: String = (0..depth).map(|at| format!("<and name='F{at}'>")).collect();
    let rule = format!(
        "<rule>{}<var>F1</var>{}</rule>",
        "<not><disj><var>F0</var>".repeat(depth / 2),
        "</disj></not>".repeat(depth / 2)
    );
    let problem = read(&model(&(opened + &"</and>".repeat(depth)), &rule)).unwrap();
    assert_eq!(problem.var_count(), depth + 1);
    assert!(problem.holds_under(&[true]) && !problem.holds_under(&[true, true]));
}
