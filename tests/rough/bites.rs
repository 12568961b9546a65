//! What has bitten the users of other tools.

use itertools::Itertools;

use crate::common::{Folder, longedge};
use crate::{DDDMP, VTREE, gzip};

#[track_caller]
fn count(input: impl AsRef<[u8]>) -> String {
    longedge(&["count"], input).expect(0).trim_end().to_owned()
}

/// Asserts that `input` is the function of `formula`, whose variables are matched by number.
#[track_caller]
fn assert_function(input: &str, formula: &str) {
    let folder = Folder::new();
    folder.write("expected.formula", formula);
    folder.write("input", input);
    assert_eq!(
        folder
            .run(&["equiv", "input", "expected.formula"], "")
            .expect(0),
        "equivalent\n"
    );
}

#[test]
fn a_long_comment_that_ends_like_a_clause_stays_a_comment() {
    let comment = format!("c {} -1 0\n", "word ".repeat(14_000));
    assert_eq!(
        count(format!("{comment}p cnf 2 1\n{comment}1 0\n{comment}")),
        "2"
    );
}

#[test]
fn blank_lines_do_not_end_a_clause() {
    assert_eq!(count("p cnf 3 1\n1\n\n\n2\n \n3\n\n0\n"), "7");
}

#[test]
fn unused_last_variables_stay_free() {
    let input = "p cnf 9 2\n1 2 0\n-2 3 0\n";
    assert_eq!(count(input), "256");
    assert_eq!(count(longedge(&[], input).expect(0)), "256");
    for target in ["dddmp", "buddy"] {
        assert_eq!(
            count(longedge(&["compile", "--to", target], input).expect(0)),
            "256",
            "{target}"
        );
    }
    let answer = longedge(&["solve"], input).expect(10);
    assert!(answer.ends_with("9 0\n"), "{answer}");
}

#[test]
fn every_member_of_a_gzip_file_is_read() {
    assert_eq!(
        count([gzip("1 2 0\n-1 "), gzip(""), gzip("-2 0\n")].concat()),
        "2"
    );
}

#[test]
fn a_cut_off_gzip_stream_is_an_error_wherever_it_is_cut() {
    let whole = gzip("1 2 0\n-1 3 0\n2 -3 0\n");
    for len in 2..whole.len() {
        longedge(&["count", "--relaxed"], &whole[..len]).expect_error(1, "cut off");
    }
}

#[test]
fn an_empty_pipe_is_an_error_for_every_command() {
    for command in [
        "encode", "compile", "count", "simplify", "solve", "ctl", "reach",
    ] {
        let run = longedge(&[command], "");
        assert!(
            run.stderr.contains("empty") || run.stderr.contains("step before"),
            "{command}: {}",
            run.stderr
        );
        run.expect_error(1, "<stdin>");
    }
}

#[test]
fn a_dump_needs_no_names() {
    assert_function(
        &DDDMP
            .lines()
            .filter(|line| !line.contains("names"))
            .join("\n"),
        "vars p q r; r & !p",
    );
}

#[test]
fn awkward_names_stay_text_in_every_output() {
    let names = ["two words", "say \"hi\"", "<b>&amp;", "back\\"];
    let input = format!(
        "{}p cnf 4 1\n1 2 3 4 0\n",
        names
            .iter()
            .zip(1..)
            .map(|(name, var)| format!("c {var} {name}\n"))
            .join("")
    );
    let written =
        |target| longedge(&["compile", "--order", "input", "--to", target], &input).expect(0);

    let dump = written("dddmp");
    assert!(
        dump.contains(".suppvarnames two_words say_\"hi\" <b>&amp; back\\\n"),
        "{dump}"
    );
    assert!(longedge(&[], dump).expect(0).contains("c 3 <b>&amp;\n"));

    let dot = written("dot");
    for label in [
        r#""two words""#,
        r#""say \"hi\"""#,
        r#""<b>&amp;amp;""#,
        r#""back\\""#,
    ] {
        assert!(
            dot.contains(&format!("[label={label}]")),
            "{label} is not in {dot}"
        );
    }

    let svg = written("svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let labels = document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text());
    assert_eq!(labels.take(4).collect_vec(), names);
}

#[test]
fn index_level_and_rank_are_not_mixed_up() {
    // Indices 0, 3 and 5 lie at levels 4, 6 and 2, so their ranks are 1, 2 and 0.
    let dump = ".ver DDDMP-2.0\n.mode A\n.varinfo 4\n.nnodes 4\n.nvars 7\n.nsuppvars 3\n.ids 0 3 5\n.permids 4 6 2\n\
                .nroots 1\n.rootids 4\n.nodes\n1 1 0 0\n2 2 1 -1\n3 1 1 -2\n4 0 3 -1\n.end\n";
    let formula = "vars i0 i1 i2 i3 i4 i5 i6; i5 & (i0 | !i3)";
    assert_function(dump, formula);
    for target in ["dddmp", "buddy"] {
        assert_function(
            &longedge(&["compile", "--to", target], dump).expect(0),
            formula,
        );
    }
}

#[test]
fn constant_roots_are_read_in_every_format() {
    let folder = Folder::new();
    folder.write("vtree", VTREE);
    let dddmp = |root| {
        format!(
            ".ver DDDMP-2.0\n.mode A\n.varinfo 0\n.nnodes 1\n.nvars 2\n.nsuppvars 0\n.ids\n.permids\n.nroots 1\n.rootids {root}\n.nodes\n1 T 1 0 0\n.end\n"
        )
    };
    let json = |root| format!("{{\"level_of_var\": {{\"a\": 0, \"b\": 1}}, \"roots\": [{root}]}}");
    let ite = |root| format!("longedge-ite 1\nvars 2\nroot {root}\n");
    let (no, yes) = (
        "\x02\0\0\0\0\0\0\0\0\0",
        "\x02\0\0\0\0\0\0\0\0\0\x02\0\x01\0\0\0\x01\0\0\0",
    );
    for (format, inputs) in [
        ("dimacs", ["p cnf 2 1\n0\n", "p cnf 2 0\n"]),
        ("dddmp", [&dddmp(-1), &dddmp(1)]),
        ("buddy", ["0 0 0\n", "0 0 1\n"]),
        ("biodivine-string", ["|2,0,0|", "|2,0,0|2,1,1|"]),
        ("biodivine-bytes", [no, yes]),
        ("dd-json", [&json(-1), &json(1)]),
        ("formula", ["false", "true"]),
        ("table", ["0000", "1111"]),
        ("opb", ["+1 x1 +1 x2 >= 3 ;\n", "+1 x1 +1 x2 >= 0 ;\n"]),
        ("sdd", ["sdd 1\nF 0\n", "sdd 1\nT 0\n"]),
        ("ite", [&ite("false"), &ite("true")]),
    ] {
        let options: &[&str] = if format == "sdd" {
            &["--vtree", "vtree"]
        } else {
            &["--vars", "2"]
        };
        for (input, models) in inputs.into_iter().zip(["0", "4"]) {
            let run = |command| {
                folder
                    .run(&[&[command, "--from", format], options].concat(), input)
                    .expect(0)
            };
            assert_eq!(
                (run("count").trim_end(), &*count(run("encode"))),
                (models, models),
                "{format}"
            );
        }
    }
}

#[test]
fn constant_roots_are_written_in_every_format() {
    for (input, sink, models) in [
        ("p cnf 2 2\n1 0\n-1 0\n", 0, "0\n"),
        ("p cnf 2 0\n", 1, "4\n"),
    ] {
        let written = |target| longedge(&["compile", "--to", target], input).expect(0);
        for target in ["cnf", "dddmp", "buddy"] {
            assert_eq!(
                longedge(&["count", "--vars", "2"], written(target)).expect(0),
                models,
                "{target}"
            );
        }
        for (target, label) in [
            ("dot", ["label=\"0\"", "label=\"1\""]),
            ("svg", [">0</text>", ">1</text>"]),
        ] {
            let picture = written(target);
            assert!(
                picture.contains(label[sink]) && !picture.contains(label[1 - sink]),
                "{picture}"
            );
        }
    }
}
