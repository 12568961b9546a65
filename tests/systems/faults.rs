//! Models that are faulty, or use what is not supported.

use crate::common::longedge;

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (text, name) in [
        ("VAR w : unsigned word[4];", "words are"),
        ("VAR w : array 0..1 of word[4];", "words are"),
        ("INIT x = 0ub1_1", "words are"),
        ("INIT bool(word1(x))", "words are"),
        ("INIT x[0:0]", "words are"),
        ("INIT 1 << 2 = 4", "words are"),
        ("VAR p : process user(x);", "`process` is"),
        ("COMPASSION (x, !x)", "`COMPASSION` is"),
        ("VAR n : integer;", "`integer` and `real` are"),
        ("INIT 1.5 < 2", "real numbers are"),
        ("#define N 3", "the preprocessor is"),
        ("SPEC G !x", "LTL is"),
        ("SPEC F(x)", "LTL is"),
    ] {
        let run = longedge(&["reach"], format!("MODULE main VAR x : boolean;\n{text}"));
        assert!(run.stderr.contains("<stdin>:2:"), "{}", run.stderr);
        run.expect_error(1, &format!("{name} not supported"));
    }
}

#[test]
fn a_fault_of_types_or_modules_is_refused_at_the_fault() {
    const HEAD: &str =
        "MODULE main VAR n : 0..4; s : {on, off}; a : array 0..3 of boolean; IVAR i : boolean;";
    for (text, words) in [
        (
            "ASSIGN next(n) := n + 1;",
            "2:13: `n` is assigned a value outside its type, as when n=4",
        ),
        ("ASSIGN init(n) := 3..5;", "outside its type"),
        (
            "CONSTANTS dim; ASSIGN init(s) := {on, dim};",
            "outside its type",
        ),
        ("INIT a[n]", "2:6: the index lies outside 0..3, as when n=4"),
        (
            "TRANS next(n) = 4 / n",
            "2:19: the divisor is zero, as when n=0",
        ),
        ("SPEC AG (n = 0 | EX 4 mod n = 0)", "the divisor is zero"),
        (
            "INIT case n < 4 : a[n]; n = 4 : case s = on : TRUE; esac; esac",
            "2:33: the conditions",
        ),
        ("INIT n", "other than 0 and 1"),
        (
            "INIT a[0] = 2",
            "an integer stands where a Boolean is needed",
        ),
        (
            "INIT s = 1",
            "an integer stands where a symbolic value is needed",
        ),
        (
            "INIT s < on",
            "2:6: a symbolic value stands where an integer is needed",
        ),
        ("INIT a = a", "a whole array"),
        ("INIT n-1 = 0", "put blanks around a minus sign"),
        ("INIT n[n]", "only an array has elements"),
        ("ASSIGN next(a[n]) := TRUE;", "at a constant index"),
        ("ASSIGN next(i) := TRUE;", "`i` is an IVAR"),
        (
            "FROZENVAR f : boolean; ASSIGN next(f) := f;",
            "`f` is a FROZENVAR",
        ),
        ("DEFINE d := !i; SPEC AG d", "2:25: an IVAR is allowed only"),
        ("TRANS next(i)", "an IVAR is allowed only"),
        ("VAR m : 3..1;", "the range 3..1 is empty"),
        ("VAR m : 0..n;", "a constant integer"),
        ("VAR t : {p, q, p};", "lists a value twice"),
        (
            "VAR on : 0..1; INIT on = 1",
            "both a constant and a declared name",
        ),
        ("VAR c : cell;", "there is no module or type `cell`"),
        (
            "VAR c : cell; MODULE cell(p)",
            "has 1 parameter(s), but is given 0",
        ),
        (
            "VAR c : cell; MODULE cell VAR d : cell;",
            "`cell` contains itself",
        ),
        ("ISA main", "`main` contains itself"),
        ("VAR c : cell(c.p); MODULE cell(p) INIT p", "in a circle"),
        (
            "VAR c : cell; MODULE cell INIT n = 0",
            "`c.n` is not declared",
        ),
        ("MODULE main", "`main` is declared twice"),
        ("LTLSPEC G a[0] ASIGN next(n) := 0;", "found `:=`"),
        ("SPEC EBF 3..2 a[0]", "must ascend"),
        ("INIT 9223372036854775807 + 1 = 0", "does not fit 64 bits"),
        (
            "VAR b : array 0..999999999999 of boolean;",
            "more than 1048576 bits",
        ),
        ("/-- INIT n = 0", "has no `--/`"),
    ] {
        longedge(&["ctl"], format!("{HEAD}\n{text}\nSPEC TRUE")).expect_error(1, words);
    }
}

#[test]
fn modules_that_multiply_meet_a_limit() {
    let module = |level| format!("MODULE m{level} VAR a : m{0}; b : m{0};\n", level + 1);
    let modules: String = (0..60).map(module).collect();
    longedge(
        &["reach"],
        format!("MODULE main ISA m0\n{modules} MODULE m60"),
    )
    .expect_error(1, "parts, the limit");
}

#[test]
fn strict_refuses_what_only_nusmv_would() {
    for text in [
        "INIT x && x",
        "INIT x = 1",
        "ASSIGN init(x) := 0;",
        "INIT true",
        "INIT OR(x, x)",
        "INIT \"x\"",
        "INIT case x : x; TRUE : x esac",
        "SPEC ag x",
        "SPEC EU(x, x)",
    ] {
        let text = format!("MODULE main VAR x : boolean;\n{text}");
        assert_eq!(longedge(&["reach"], &text).expect(0), "2\n");
        longedge(&["reach", "--strict"], &text).expect_error(1, "departs from NuSMV's language");
    }
}

#[test]
fn relaxed_reads_a_model_that_is_cut_off() {
    let text = "MODULE main VAR n : 0..4; ASSIGN init(n) := 2; next(n) := n; INIT n = (1 +";
    longedge(&["reach"], text).expect_error(1, "may be cut off");
    let run = longedge(&["reach", "--relaxed"], text);
    assert!(run.stderr.contains("is left out"), "{}", run.stderr);
    assert_eq!(run.expect(0), "1\n");
    longedge(&["reach", "--relaxed"], format!("{text} ; INIT TRUE")).expect_error(1, "found `;`");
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
