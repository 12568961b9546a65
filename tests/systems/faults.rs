//! Models that are faulty, or outside the subset.

use crate::common::longedge;

#[test]
fn what_lies_outside_the_subset_is_refused_by_name() {
    for (text, name) in [
        ("VAR s : {idle, busy};", "an enumeration type"),
        ("VAR n : 0..7;", "an integer range"),
        ("VAR w : unsigned word[4];", "the type `unsigned`"),
        ("VAR v : array 0..3 of boolean;", "the type `array`"),
        ("VAR p : process user(x);", "a `process`"),
        ("VAR c : cell(x);", "an instance of the module `cell`"),
        ("MODULE cell", "a second MODULE"),
        ("IVAR i : boolean;", "`IVAR`"),
        ("FROZENVAR f : boolean;", "`FROZENVAR`"),
        ("SPEC AF x FAIRNESS x", "`FAIRNESS`"),
        ("JUSTICE x", "`JUSTICE`"),
        ("LTLSPEC G x", "`LTLSPEC`"),
        ("SPEC G !x", "`G`"),
        ("SPEC F(x)", "`F`"),
        ("SPEC EBF 0..3 x", "`EBF`"),
        ("ASSIGN next(x) := x + 1;", "arithmetic"),
        ("INIT x mod 2", "`mod`"),
        ("INIT toint(x)", "`toint`"),
        ("INIT x < x", "an integer comparison"),
        ("INIT x = 2", "a number other than 0 and 1"),
    ] {
        let run = longedge(&["reach"], format!("MODULE main VAR x : boolean;\n{text}"));
        assert!(run.stderr.contains("<stdin>:2:"), "{}", run.stderr);
        run.expect_error(1, &format!("{name} is outside the supported subset"));
    }
}

#[test]
fn a_faulty_smv_model_is_refused_at_the_fault() {
    for (text, words) in [
        ("INIT z", "2:6: `z` is not declared; the model has `x`, `y`"),
        ("INIT X", "letter case matters"),
        ("VAR x : boolean;", "2:5: `x` is declared twice"),
        (
            "ASSIGN next(x) := y; next(x) := !y;",
            "2:27: `x` is assigned twice",
        ),
        ("ASSIGN x := y; init(x) := y;", "assigned twice"),
        ("DEFINE d := x; ASSIGN next(d) := y;", "`d` is a DEFINE"),
        ("DEFINE d := e; e := !d;", "in a circle"),
        ("ASSIGN init(x) := y; init(y) := x;", "in a circle"),
        (
            "DEFINE d := y; ASSIGN next(x) := next(d); y := x;",
            "in a circle",
        ),
        ("INIT next(x)", "2:6: `next` is allowed only"),
        (
            "DEFINE d := next(x); SPEC d",
            "2:27: `next` is allowed only",
        ),
        ("TRANS next(x & next(y))", "does not nest"),
        ("TRANS next(x) = {TRUE, FALSE}", "2:17: a set of values"),
        ("INVARSPEC AG x", "`AG` belongs in a SPEC"),
        (
            "ASSIGN next(x) := case y : x; esac;",
            "2:19: the conditions of this `case` are not exhaustive",
        ),
        (
            "ASSIGN next(x) := y next(y) := x;",
            "expected `;`, found `next`",
        ),
        ("assign next(x) := y;", "write ASSIGN"),
        (
            "INIT x &\nTRANS y",
            "3:1: expected an expression, found `TRANS`",
        ),
        ("SPEC x U y", "`E [a U b]`"),
    ] {
        longedge(
            &["reach"],
            format!("MODULE main VAR x : boolean; y : boolean;\n{text}"),
        )
        .expect_error(1, words);
    }
}

#[test]
fn a_faulty_kripke_structure_is_refused_at_the_fault() {
    for (text, words) in [
        ("", "empty"),
        ("1 p\n2\n1\n0 2\n-1", ":4: there is no state `2`"),
        (
            "1 p\n2\n1\n0 1\n1",
            ":5: expected -1 or a state where `p` holds, found the end",
        ),
        (
            "1 p\n2\n2\n0 1\n-1",
            ":5: expected an edge's source, found `-1`",
        ),
        ("1 p\n2\n0\n-1\n0 -1", ":5: found `0` after the end"),
        ("2 p\n2\n0\n-1", ":2: expected the name of a symbol"),
        ("2 p p 1 0 -1 -1", "named twice"),
        ("0 0 0", "at least one"),
    ] {
        longedge(&["reach"], text).expect_error(1, words);
    }
    longedge(&["ctl", "-e", "AF (p & q)"], "1 p 1 0 -1")
        .expect_error(1, "<formula>:1:9: `q` is not declared");
    longedge(&["ctl", "-e", "EU(p)"], "1 p 1 0 -1")
        .expect_error(1, "<formula>:1:5: expected `U` or `,`");
}
