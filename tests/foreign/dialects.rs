//! The general form of OPB, formats that are refused, and versions of one model.

use crate::common::{Folder, longedge};
use crate::count;

#[test]
fn no_comment_hides_an_opb_header() {
    for opening in [
        "* ##########\n* #variable= 5 #constraint= 1",
        "* # variables are items\n* #variable names follow\n*#variable=5",
        "** ## #Variables = 5, #constraints = 1",
        "* #constraint= 1\n* #variable= 5",
    ] {
        assert_eq!(
            count(&format!("{opening}\n+1 x1 >= 1 ;\n")),
            "16",
            "{opening}"
        );
    }
}

#[test]
fn opb_has_inequations_and_quoted_names() {
    for (text, expected) in [
        ("+1 x1 +1 x2 +1 x3 != 2 ;", "5"),
        ("+2 x1 -2 ~x2 ≠ 1 ;", "4"),
        ("+1 x1 -1 x1 != 0 ;", "0"),
        ("+1 x1 -1 x1 != 1 ;", "2"),
        (
            "+1 x1 +1 x2 != 0 ; +1 x1 +1 x2 != 2 ; +1 x1 +1 x2 >= 0 ;",
            "2",
        ),
        ("+1 \"big wheel\" +1 ~\"a;>=*b\" >= 1 ;", "3"),
        ("+1 \"x1-x2\" +1 \"bell\" +1 bell >= 2 ;", "2"),
        ("* ind \"a b\" 0\n+1 \"a b\" +1 \"c\" >= 1 ;", "2"),
        ("* xor \"a b\" \"c\" 1\n+1 \"a b\" +1 \"c\" >= 1 ;", "2"),
    ] {
        let run = longedge(&["count"], text);
        assert_eq!((run.stdout.trim(), &*run.stderr), (expected, ""), "{text}");
    }
    longedge(&["count"], "+1 x1 +1 \"a >= 1 ;\n").expect(1);
}

#[test]
fn opb_lines_without_semicolons_are_read_when_relaxed() {
    for (text, expected) in [
        ("+1 x1 +1 x2 +1 x3 >= 1\n-1 x1 -1 x2 >= -1", "5"),
        ("+1 x1 +1 x2 >= 1\n* note\nx1-x2 >= 0\n", "2"),
        ("min: 2 x1 3 x2\n1 x1 1 x2 >= 1 ;\n", "3"),
        ("min: 2 x1\npreserved: x1\n1 x1 1 x2 >= 1\n", "2"),
        ("1 x1 1 x2 >= 1 ;\nmax: 1 x3", "6"),
    ] {
        let run = longedge(&["count", "--relaxed"], text);
        assert!(run.stderr.contains("there is no `;`"), "{text}");
        assert_eq!(run.expect(0).trim(), expected, "{text}");
        longedge(&["count"], text).expect_error(1, "--relaxed");
    }
    for text in ["min: 1 x1\n1 x2\n1 x3 >= 1\n", "1 x1 >= 1 1 x2 >= 1\n"] {
        longedge(&["count", "--relaxed"], text).expect_error(1, "`;`");
    }
}

#[test]
fn a_header_that_shows_nothing_asks_for_satisfiability() {
    assert_eq!(count("p pcnf 3 1 0\n1 2 3 0\n"), "1");
    assert_eq!(count("c t pmc\np cnf 3 1 0\n1 2 3 0\n"), "1");
    assert_eq!(count("p cnf 3 1 0\n1 2 3 0\n"), "7");
}

#[test]
fn weights_are_written_as_ganak_reads_them() {
    let given = "c weights .3 1. +2 -.5e1 0.5/2 1/-3 2.50E-1 -2/6\np cnf 4 0\n";
    let output = longedge(&[], given).expect(0);
    let lines = output
        .lines()
        .filter_map(|line| line.strip_prefix("c p weight "));
    let mut weights: Vec<&str> = lines.map(|line| line.split(' ').nth(1).unwrap()).collect();
    weights.sort_unstable();
    assert_eq!(
        weights,
        ["-1/3", "-2/6", "-5", "1", "1/4", "2", "2.50E-1", "3/10"]
    );
}

#[test]
fn a_refusal_names_the_format() {
    for (text, format) in [
        ("<feature_model name=\"a\">\n<feature_tree>", "SXFM"),
        (
            "<?xml version=\"1.0\"?>\n<!-- <featureModel> -->\n<feature_model>",
            "SXFM",
        ),
        ("<?xml version=\"1.0\"?>\n<configuration/>", "model.xml"),
        ("c compiled\nnnf 1 0 1\nL 1\n", "NNF"),
        ("o 1 0\nt 2 0\n1 2 -1 0\n", "NNF"),
        ("a 1 0\nt 2 0\n1 2 0\n", "NNF"),
        ("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", "AIGER"),
        ("aig 3 2 0 1 1 0 0\n6\n\x02\x02", "AIGER"),
        ("# by ABC\n.model t\n.inputs a\n", "BLIF"),
        (".i 2\n.o 1\n11 1\n.e\n", "PLA"),
        ("# cover\n.type fr\n.i 2\n", "PLA"),
        ("; benchmark\n(set-logic QF_UF)\n", "SMT-LIB"),
        ("( declare-fun a () Bool )\n", "SMT-LIB"),
        ("(assert (or a b))\n", "SMT-LIB"),
    ] {
        longedge(&["count"], text).expect_error(1, format);
    }
    assert_eq!(count("(assert & b)\n"), "1");
}

#[test]
fn equiv_names_what_only_one_version_has() {
    let folder = Folder::new();
    for (name, extra) in [("old", ""), ("new", "   Remote\n"), ("other", "   Cord\n")] {
        folder.write(
            name,
            format!("features\n Lamp\n  optional\n   Timer\n{extra}"),
        );
    }
    for (pair, words) in [
        (["old", "new"], "only the second input has `Remote`"),
        (["new", "old"], "only the first input has `Remote`"),
        (["other", "new"], "only the second input has `Remote`"),
    ] {
        let run = folder.run(&["equiv", pair[0], pair[1]], "");
        assert!(run.stderr.contains(words), "{}", run.stderr);
        assert_eq!(run.expect(0), "equivalent\n");
    }
    assert_eq!(folder.run(&["equiv", "new", "new"], "").stderr, "");
}

#[test]
fn a_numbered_variable_of_opb_is_a_name_in_a_formula() {
    let folder = Folder::new();
    for (opb, formula, status) in [
        ("* #variable= 3\n+1 x3 >= 1 ;", "x3", 0),
        ("* #variable= 3\n+1 x1 >= 1 ;", "x3", 3),
        ("+1 x1 >= 1 ;", "x3", 3),
        ("+1 x2 +1 ~x1 >= 2 ;", "x2 & !x1", 0),
        ("+1 x2 +1 ~x1 >= 2 ;", "!x2 & x1", 3),
        ("+1 bell +1 ~x2 >= 2 ;", "bell & !x2 & (x9 | !x9)", 0),
        ("+1 x1 +1 ~x2 >= 2 ;", "a & !b", 0),
    ] {
        folder.write("a.opb", opb);
        folder.write("b.formula", formula);
        folder
            .run(&["equiv", "a.opb", "b.formula"], "")
            .expect(status);
        folder
            .run(&["equiv", "b.formula", "a.opb"], "")
            .expect(status);
    }
    let run = folder.run(&["equiv", "-", "-e", "x2"], "p cnf 2 1\n1 0\n");
    assert!(run.stderr.contains("`x2` is variable 1"), "{}", run.stderr);
}
