//! SMV's constructs, one by one.

use std::cmp::Ordering::{Equal, Greater, Less};

use itertools::Itertools;

use crate::common::{longedge, sample};
use crate::{model, system};

/// T or F for each property.
fn verdicts(text: &str) -> String {
    let run = longedge(&["ctl"], text);
    assert!(matches!(run.status, 0 | 3), "{text}\n{}", run.stderr);
    let letter = |line: &str| match line.split_once(':')?.0 {
        "holds" => Some('T'),
        "fails" => Some('F'),
        _ => None,
    };
    run.stdout.lines().filter_map(letter).collect()
}

#[test]
fn operators_bind_and_round_as_in_nusmv() {
    for claim in [
        "-7 / 2 = -3 & -7 mod 2 = -1 & 7 mod -2 = 1",
        "2 + 3 mod 2 = 3 & 2 * 3 mod 4 = 2 & 7 - 2 - 1 = 4 & 8 / 4 / 2 = 1",
        "1 in 1..2 union 5 & -1 in -2..3 & 1 + 1 in {2} = TRUE",
        "{1, 2} in {1, 2, 3} & !({1, 4} in 1..3) & 1..3 in {3, 2, 1}",
        "FALSE -> FALSE -> FALSE",
        "!(FALSE -> TRUE <-> FALSE) = FALSE",
        "!(TRUE | TRUE xor TRUE) & (TRUE | TRUE & FALSE)",
        "!(TRUE | FALSE ? FALSE : TRUE) & (FALSE ? 1 : FALSE ? 2 : 3) = 3",
        "(FALSE <-> FALSE <-> FALSE) = FALSE & (x xnor x)",
        "bool(2) & !bool(0) & toint(TRUE) + count(x, !x) = 2 & -count(TRUE) < 0",
        "1 < count(x, TRUE) = x & 2 = count(x, TRUE) != !x & 0 >= count(x) = !x = TRUE",
        "!count(x, !x) = 2 & atmost(1, x, !x) & NAND(x, not x)",
    ] {
        let text = format!("MODULE main VAR x : boolean; SPEC {claim} SPEC !({claim})");
        assert_eq!(verdicts(&text), "TF", "{claim}");
    }
}

#[test]
fn the_text_of_an_invariant_says_whether_it_is_about_steps() {
    // The state x = 2 has no step, so only an invariant about states sees it.
    let model = "MODULE main VAR x : 0..2; IVAR skip : boolean; row : array 0..1 of boolean;
        DEFINE off := FALSE; idle := off & skip; low := off & x = 0; pair := [x < 0, skip];
        INIT x = 0 TRANS next(x) = x + 1";
    for (part, expected) in [
        ("off & skip", "TT"),
        ("idle", "TT"),
        ("off & next(x) = 0", "TT"),
        ("next(low)", "TT"),
        ("!(TRUE | row[1])", "TT"),
        ("skip ? FALSE : FALSE", "TT"),
        ("case TRUE : FALSE; skip : TRUE; esac", "TT"),
        ("off & next(x) = 7", "TT"),
        ("off", "FF"),
        ("low", "FF"),
        ("next(off)", "FF"),
        ("pair[0]", "FF"),
    ] {
        let spec = format!("INVARSPEC ({part}) | x < 2");
        let text = format!("{model} {spec} {spec} INVARSPEC x < 2");
        assert_eq!(verdicts(&text), format!("{expected}F"), "{part}");
    }
}

#[test]
fn each_construct_has_its_meaning() {
    for (text, expected) in [
        // Only an invariant sees the state where the path ends.
        (
            "VAR x : boolean; INIT !x TRANS !x SPEC EF x SPEC AG !x SPEC EX x INVARSPEC !x",
            "FTFF",
        ),
        (
            "VAR x : boolean; TRANS x & next(x) SPEC x INVARSPEC x",
            "TF",
        ),
        (
            "VAR x : boolean; FAIRNESS x JUSTICE !x; SPEC AG AF x SPEC EF EG x",
            "TF",
        ),
        (
            "VAR m : max(1, 2); SPEC m.it = max(1, 2) MODULE max(a, b) DEFINE it := a < b ? b : a;",
            "T",
        ),
        (
            "FROZENVAR f : 1..3; INIT f > 1 SPEC f = 2 -> AG f = 2 SPEC AG f = 2",
            "TF",
        ),
        (
            "VAR t : boolean; ASSIGN next(t) := !t; INVARSPEC next(t) != t INVARSPEC next(t)",
            "TF",
        ),
        (
            "ASSIGN init(x) := true; VAR x : boolean; true : boolean; SPEC x SPEC x = true",
            "FT",
        ),
        (
            "VAR x : boolean; ASSIGN init(x) := 0; next(x) := case 1 : (x + 1) mod 2; esac; SPEC AX x",
            "T",
        ),
        (
            "VAR a : array -1..0 of array 1..2 of 0..3; e : -1..0; INIT a[e][2] = 3
          SPEC a[-1][2] = 3 | a[0][1 + 1] = 3 SPEC a[0][2] = 3 SPEC E [a[e][2] = 3 U e = 0]",
            "TFT",
        ),
        (
            "CONSTANTS low, high; VAR n : 0..3; DEFINE level := n < 2 ? low : high; odd := {1, 3};
          INIT n in odd SPEC level = low <-> n = 1 SPEC level = high",
            "TF",
        ),
        (
            "VAR m : inner(n); n : 0..m.top; SPEC AG n != 1 MODULE inner(p) DEFINE top := 2; ASSIGN p := {0, top};",
            "T",
        ),
        (
            "VAR m : inner; ASSIGN init(m.x) := TRUE; SPEC NAME mine := x IN m
          MODULE inner ISA base MODULE base VAR x : boolean; SPEC AX x",
            "FT",
        ),
        (
            "VAR m : array 0..1 of inner; k : 0..1; INIT m[k].x SPEC m[0].x | m[1].x SPEC m[0].x
          MODULE inner VAR x : boolean;",
            "TF",
        ),
        (
            "VAR turn : {p1, p2}; p1 : user(turn = p1); INIT turn = p1 SPEC p1.moves MODULE user(moves)",
            "T",
        ),
        (
            "VAR x : boolean; x.0 : boolean; x[1] : boolean; ex : boolean; a-b- : 5..5;
          INIT x.0 & ex SPEC \"x.0\" & ex & a-b- = 5 SPEC x[1]->x--why",
            "TF",
        ),
        (
            "VAR s : {a, b, c}; INIT case s = a : TRUE; s in {b, c} : FALSE; esac SPEC s = a",
            "T",
        ),
    ] {
        assert_eq!(
            verdicts(&format!("MODULE main() {text}")),
            expected,
            "{text}"
        );
    }
}

#[test]
fn a_count_is_compared_with_a_number_on_either_side() {
    for bound in -1..=5 {
        for (sign, mirrored, order) in [("<", ">", Less), ("=", "=", Equal), (">", "<", Greater)] {
            let fits = |code: &u8| (code.count_ones() as i32 + 1).cmp(&bound) == order;
            let count = "count(a, b, TRUE, c)";
            for claim in [
                format!("{count} {sign} {bound}"),
                format!("{bound} {mirrored} {count}"),
            ] {
                let text = "MODULE main VAR a : boolean; b : boolean; c : boolean; INVAR";
                let system = system(&model(&format!("{text} {claim}")));
                let expected = (0..8).filter(fits).count();
                assert_eq!(
                    system.count(&system.all_states()),
                    expected.into(),
                    "{claim}"
                );
            }
        }
    }
}

#[test]
fn an_index_with_leading_zeros_may_be_part_of_a_name() {
    let text = "MODULE main VAR x[01] : boolean; x[1] : boolean; a : array 0..1 of boolean;
        SPEC x[01] = x[1] SPEC a[01] = a[1]";
    assert_eq!(verdicts(text), "FT");
}

#[test]
fn a_property_of_a_module_is_checked_in_each_instance() {
    let text = "MODULE cell(start) VAR x : boolean; INIT x = start SPEC x
        MODULE main VAR on : cell(TRUE); off : cell(FALSE);";
    assert_eq!(
        longedge(&["ctl"], text).expect(3),
        "holds: x IN on\nfails: x IN off\n  in the initial state\n  0: on.x=1 off.x=0\n"
    );
}

#[test]
fn other_logics_are_skipped_with_a_warning() {
    let text = "MODULE main VAR x : boolean;\nLTLSPEC NAME l := G case x : X x; TRUE : x; esac;
        PSLSPEC always {x; x[*2]} |=> x;\nCOMPUTE MIN [x, !x]\nLTLSPEC x U !x SPEC EF x";
    let run = longedge(&["ctl", "--strict"], text);
    for words in [
        "LTLSPEC on lines 2, 5",
        "PSLSPEC on line 3",
        "COMPUTE on line 4",
    ] {
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
    assert_eq!(run.expect(0), "holds: EF x\n");
}

#[test]
fn a_model_without_a_fair_path_gets_a_warning_even_when_quiet() {
    let text = "MODULE main VAR x : boolean; INVAR !x FAIRNESS x SPEC FALSE";
    let run = longedge(&["ctl", "-q"], text);
    assert!(run.stderr.contains("every CTL property holds"));
    assert_eq!(run.expect(0), "holds: FALSE\n");
}

#[test]
fn the_bits_of_a_variable_have_names_and_give_its_place_in_its_type() {
    let text = "MODULE main IVAR i : 0..2; VAR n : 3..7; s : {on, off}; b : boolean;";
    let goal = ["reach", "--goal", "n = 4 & s = off & !b", "--to", "cnf"];
    let cnf = longedge(&goal, text).expect(0);
    assert!(
        cnf.contains("c 1 n.2\nc 2 n.1\nc 3 n.0\nc 4 s.0\nc 5 b\n"),
        "{cnf}"
    );
    let solution = longedge(&["solve"], cnf).expect(10);
    assert!(solution.contains("v -1 -2 3 4 -5"), "{solution}");

    let order = [&goal[..3], &["--order", "b,i,n.0,s,n", "--to", "dot"]].concat();
    let dot = longedge(&order, text).expect(0);
    let names = dot
        .split('"')
        .filter(|piece| ["b", "n.0", "n.1", "n.2", "s.0"].contains(piece));
    assert_eq!(
        names.unique().collect_vec(),
        ["b", "n.0", "s.0", "n.2", "n.1"]
    );
}

#[test]
fn the_plan_for_the_jugs_pours_by_the_rules() {
    let plan = longedge(
        &[
            "reach",
            &sample("systems/jugs.smv"),
            "--goal",
            "big.level = 4",
        ],
        "",
    )
    .expect(0);
    assert_eq!(plan.lines().next(), Some("6 steps"));
    let (mut small, mut big) = (0, 0);
    for (line, step) in plan.lines().skip(2).zip(1..) {
        let (state, action) = line.split_once(" after action=").unwrap();
        (small, big) = match action {
            "fill_small" => (3, big),
            "fill_big" => (small, 5),
            "empty_small" => (0, big),
            "empty_big" => (small, 0),
            "into_small" => (3.min(small + big), 0.max(small + big - 3)),
            _ => (0.max(small + big - 5), 5.min(small + big)),
        };
        assert_eq!(
            state,
            format!("{step}: small.level={small} big.level={big}")
        );
    }
    assert_eq!(big, 4);
}
