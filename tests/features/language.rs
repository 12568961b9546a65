//! What is read, what is read only by bending the grammar, and what is refused.

use longedge::format::Strictness;

use crate::common::{Folder, longedge, sample};
use crate::{count, names, read, read_as};

/// A root with the optional features A, on line 4, and B.
fn model(a: &str, rest: &str) -> String {
    format!("features\n\tR\n\t\toptional\n\t\t\t{a}\n\t\t\tB\n{rest}")
}

fn constrained(constraint: &str) -> String {
    model("A", &format!("constraints\n\t{constraint}\n"))
}

#[test]
fn the_grammar_is_read_strictly_and_told_by_content() {
    for (text, expected) in [
        (
            format!(
                "// c\n/* a\nb */\nnamespace a.b\ninclude\n\tBoolean.*\n\tArithmetic.feature-cardinality\n{}",
                model("A", "")
            ),
            "4",
        ),
        (
            model("/* c */ Boolean A /* d\n*/ {} // e\n// f", "constraints\n"),
            "4",
        ),
        (
            model("\"a {b} // c\"", "constraints\n\t\"a {b} // c\" => \"B\""),
            "3",
        ),
        (model("A'#%?;ä", "constraints\n\t(A'#%?;ä\n&\n\n B)"), "1"),
        (
            model(
                "A {url 'http://a/*', \"constraint\" 1, n {constraint B}}",
                "",
            ),
            "2",
        ),
        (
            model("A {constraints [], v [[], ['a', 'b']], f -.5}", ""),
            "4",
        ),
        (constrained("A => B => A"), "2"),
        (constrained("A | B & !A & !B"), "2"),
        (
            model("A\n\t\t\t\t[99999999999999999999999]\n\t\t\t\t\tC", ""),
            "2",
        ),
    ] {
        assert_eq!(
            longedge(&["count", "--strict"], &text).expect(0).trim(),
            expected,
            "{text}"
        );
    }
    assert_eq!(
        longedge(&["count"], "features\n  & imports\n").expect(0),
        "1\n"
    );
}

#[test]
fn what_published_files_bend_is_read_unless_strict() {
    let mut texts = [
        "Type",
        "Integer",
        "features",
        "true",
        "3D",
        "_a",
        "RAM-module",
        "größer_é",
        "\"v1.2\"",
        "A {d \"x.y\"}",
        "A {d \"\", e ''}",
        "A {d 'it's'}",
        "A {d \"say \\\"hi\\\" now\"}",
        "A {d \"two\nlines\"}",
    ]
    .map(|feature| model(feature, ""))
    .to_vec();
    texts.extend([
        model("A", "").replace("optional", "Optional"),
        model("A", "constraints\nA | !A"),
        constrained("A | true"),
        format!("constraints\n\tR\n{}", model("A", "")),
        " features\n  R\n   optional\n    A\n    B".to_owned(),
    ]);
    for text in texts {
        assert_eq!(count(&read(&text).unwrap()), "4", "{text}");
        longedge(&["count", "--from", "uvl", "--strict"], &text).expect_error(1, "not strict UVL");
    }
    let text = format!(
        "namespace n\n{}",
        model("\"v1.2\"", "constraints\n\tn.B & \"v1.2\"")
    );
    let problem = read(&text).unwrap();
    assert_eq!(
        (names(&problem), count(&problem).as_str()),
        (vec!["R", "v1.2", "B"], "1")
    );
}

#[test]
fn faults_are_named_with_their_line() {
    for (text, words) in [
        (
            model("Integer A", "constraints\n\tA > 1"),
            ":7: `>` is arithmetic",
        ),
        (
            model("String A", "constraints\n\tA == 'x'"),
            ":7: `==` is arithmetic",
        ),
        (
            model("A cardinality [1..3]", ""),
            ":4: `A` has a feature cardinality",
        ),
        (
            model("\"B\"", ""),
            ":5: the feature `B` is declared twice, first on line 4",
        ),
        (
            model("big wheel", ""),
            ":4: expected the end of the line (a name with blanks",
        ),
        (
            model("x.A", ""),
            ":4: `x.A` is not the root of an imported model",
        ),
        (model("\"A", ""), ":4: a quoted name"),
        (model("A /* c", ""), ":4: this comment is never closed"),
        (
            model("A {d 'x}\n\t\t\tC {d 'y'}", ""),
            ":4: a string is not closed",
        ),
        (model("A {abstract", ""), "may be cut off"),
        (model("A {abstract constraint B}", ""), ":4: expected `,`"),
        (model("A {constraint A B}", ""), ":4: expected `,` or `}`"),
        (model("A {constraint A.n > 1}", ""), ":4: `>` is arithmetic"),
        (model("A\n\t\t\t\tC", ""), ":5: expected `mandatory`"),
        (
            model("A", "\t\t[3..2]\n\t\t\tC"),
            ":6: the group's lower bound",
        ),
        (
            model("A", "\tS"),
            ":6: expected a line indented below the one root",
        ),
        (model("A", "features\n\tS"), ":6: a second `features`"),
        (constrained("A.price + 2.5 < 7"), ":7: `+` is arithmetic"),
        (constrained("(A-B) == 0"), ":7: `==` is arithmetic"),
        (
            constrained("sum(price) > 3"),
            ":7: `sum` is an aggregate function",
        ),
        (constrained("'x' == A"), "string constraint"),
        (constrained("A => C"), ":7: the constraint names `C`"),
        (constrained("A -> B"), ":7: expected `=>`"),
        (constrained("A &\n\tB"), ":7: expected a feature"),
        (constrained("(A"), "may be cut off"),
        (constrained("A)"), ":7: expected the end of the line"),
        ("namespace n\n".to_owned(), "no `features`"),
        (String::new(), "no `features`"),
    ] {
        let message = read(&text).map(drop).unwrap_err().to_string();
        assert!(message.contains(words), "{text}\n{message}");
    }
}

#[test]
fn typed_features_and_the_older_operators_are_read() {
    for (text, expected) in [
        (model("Integer A {min 1}", ""), "4"),
        (model("String \"A\"", "constraints\n\tA => B"), "3"),
        (constrained("A requires B\n\tA"), "1"),
        (constrained("A excludes B"), "3"),
        (constrained("A | B EXCLUDES A & B | !R"), "3"),
        (constrained("A excludes B <=> A"), "1"),
        (model("requires", "constraints\n\trequires requires B"), "3"),
    ] {
        assert_eq!(count(&read(&text).unwrap()), expected, "{text}");
    }
}

#[test]
fn signs_of_damage_pass_only_when_relaxed() {
    for (text, expected) in [
        (model("A", "\t\tor\n"), "4"),
        (
            "features\n R\n  or\n   A\n       or\n        C\n     B\n".to_owned(),
            "3",
        ),
    ] {
        longedge(&["count"], &text).expect_error(1, "--relaxed");
        let problem = read_as(&text, Strictness::Relaxed).unwrap();
        assert_eq!(
            (count(&problem).as_str(), problem.warnings().len()),
            (expected, 1)
        );
    }
}

#[test]
fn doubts_get_a_warning() {
    for (text, words) in [
        (constrained("A => B => A"), "(a => b) => c"),
        (model("or", ""), "keyword"),
        (
            model("A", "").replace("\t\t\tB", &format!("{}B", " ".repeat(24))),
            "mixed",
        ),
    ] {
        let problem = read(&text).unwrap();
        assert!(
            matches!(problem.warnings(), [warning] if warning.contains(words)),
            "{text}"
        );
    }
    assert!(
        read(&constrained("(A => B) => A"))
            .unwrap()
            .warnings()
            .is_empty()
    );
}

#[test]
fn edges_and_small_constraints_are_plain_clauses() {
    let cnf = read(&constrained("R & A <=> !B | A & B"))
        .unwrap()
        .to_cnf()
        .unwrap();
    assert_eq!(cnf.var_count(), 3);

    let pairs: Vec<String> = (0..40).map(|at| format!("P{at} & Q{at}")).collect();
    let features = pairs.join("\n\t\t\t").replace(" & ", "\n\t\t\t");
    let wide = read(&model(
        &features,
        &format!("constraints\n\t{}", pairs.join(" | ")),
    ))
    .unwrap();
    assert_eq!(
        count(&wide),
        (2 * (4u128.pow(40) - 3u128.pow(40))).to_string()
    );
}

#[test]
fn no_depth_overflows_the_stack() {
    let deep = |open: &str, close: &str| {
        constrained(&format!(
            "{}A{}",
            open.repeat(100_000),
            close.repeat(100_000)
        ))
    };
    let chain: String = (1..1000)
        .map(|at| format!("{0}F{at}\n{0} optional\n", " ".repeat(2 * at)))
        .collect();
    for (text, expected) in [
        (deep("(", ")"), "2"),
        (deep("!(", ")"), "2"),
        (deep("A & (B | ", ")"), "2"),
        (deep("B <=> (", ")"), "2"),
        (
            model(
                &format!("A {{v {}{}}}", "[".repeat(100_000), "]".repeat(100_000)),
                "",
            ),
            "4",
        ),
        (format!("features\n{chain}{}Leaf", " ".repeat(2000)), "1000"),
    ] {
        assert_eq!(longedge(&["count"], text).expect(0).trim(), expected);
    }
}

#[test]
fn a_model_survives_being_saved() {
    let text = std::fs::read_to_string(sample("bicycle.uvl"))
        .unwrap()
        .replace("city", "cité");
    let (folder, windows) = (
        Folder::new(),
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")),
    );
    let expected = longedge(&["encode"], &text).expect(0);
    for saved in [
        windows
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>(),
        windows.into(),
        text.replace('\n', "\r").into(),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        text.replace("    ", "\t").into(),
        text.replace(' ', "\u{A0}").into(),
        text.replace('\n', " \t\n  \n").into(),
        text.trim_end().into(),
    ] {
        folder.write("saved", saved);
        assert_eq!(folder.run(&["encode", "saved"], "").expect(0), expected);
    }
}
