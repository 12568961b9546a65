//! Known answers, the finer points of the syntax, errors, and very deep input.

use itertools::Itertools;
use longedge::format::Format;
use longedge::{Error, Var, compile};

use crate::common::{Folder, longedge};
use crate::{formula, in_order, read, table_of};

fn table(text: &str) -> String {
    let problem = formula(text);
    table_of(problem.var_count(), |values| problem.holds_under(values))
}

fn nodes(text: &str, order: &str) -> u64 {
    let folder = Folder::new();
    folder.write("order", order);
    folder
        .run(
            &[
                "compile", "-e", text, "--order", "order", "--stats", "stats",
            ],
            "",
        )
        .expect(0);
    serde_json::from_str::<serde_json::Value>(&folder.read("stats")).unwrap()["nodes"]
        .as_u64()
        .unwrap()
}

#[test]
fn small_formulas_have_their_known_counts_and_sizes() {
    assert_eq!(
        longedge(&["count", "-e", "(x & y) | (!y & z)"], "").expect(0),
        "4\n"
    );
    assert_eq!(
        longedge(&["count", "-e", "OR(AND(u,v),w)"], "").expect(0),
        "5\n"
    );
    assert_eq!(nodes("(x & y) | (!y & z)", "y x z"), 3);
    assert_eq!(nodes("(a <-> a2) & (b <-> b2)", "a a2 b b2"), 6);
    assert_eq!(nodes("(a <-> a2) & (b <-> b2)", "a b a2 b2"), 9);
}

#[test]
fn names_reach_the_comments_in_the_order_of_their_first_use() {
    let output = longedge(&["-e", "rain -> \"wet grass\" | (exists t. t & été)"], "").expect(0);
    assert!(
        output.contains("c 1 rain\nc 2 wet grass\nc 3 été\np cnf"),
        "{output}"
    );
}

#[test]
fn conjuncts_that_are_clauses_need_no_gates() {
    let cnf = formula("(a & b -> c | !d) & !(a | e & f); a <-> !b")
        .to_cnf()
        .unwrap();
    let clauses = cnf
        .clauses()
        .map(|clause| clause.iter().join(" "))
        .collect_vec();
    assert_eq!(clauses, ["-1 -2 3 -4", "-1", "-5 -6", "1 2", "-1 -2"]);
}

#[test]
fn lines_are_conjoined_unless_an_operator_joins_them() {
    for (text, same) in [
        ("a | b # first\n\n// second\n!a | c", "(a | b) & (!a | c)"),
        ("a |\nb\n| c", "a | b | c"),
        ("a\n(b | c)", "a & (b | c)"),
        ("OR(a, b)\nOR(!a, c)", "(a | b) & (!a | c)"),
        ("a\nor (b & c)", "a | b & c"),
        ("vars c b\nvars a;; a & !c;", "(c | 1) & (b | 1) & a & !c"),
    ] {
        assert_eq!(table(text), table(same), "{text}");
    }
}

#[test]
fn a_quantifier_binds_only_its_own_scope() {
    assert_eq!(table("exists x. x & y"), "01");
    assert_eq!(table("∃x.x∧y"), "01");
    assert_eq!(table("x & forall x: x | y"), "0001");
    assert_eq!(table("forall x. exists y. x ^ y"), "1");
    assert_eq!(table("exists y. forall x. x ^ y"), "0");
    assert_eq!(table("exists(a.b, c, a.b & c & !d)"), "10");
}

#[test]
fn sixty_bound_variables_are_not_expanded() {
    let chain = (0..60)
        .map(|index| format!("(t{index} ^ t{})", index + 1))
        .join(" & ");
    let bound = (1..=60).map(|index| format!("t{index}")).join(", ");
    assert_eq!(
        table(&format!("exists {bound}. {chain} & (t60 <-> last)")),
        "1001"
    );
}

#[test]
fn errors_point_at_the_column() {
    for (text, line, column, words) in [
        ("a & & b", 1, 5, "found `&`"),
        (
            "¬é ∧ (b ∨ c",
            1,
            12,
            "expected an operator or `)`, found the end",
        ),
        ("a\n  b c", 2, 5, "found `c`"),
        ("a) | b", 1, 2, "brackets"),
        ("a = b", 1, 3, "`<->`"),
        ("a | foo(b)", 1, 5, "`foo` is not a function"),
        ("ite(a, b)", 1, 1, "three operands, found 2"),
        ("atmost(a, b)", 1, 8, "a whole number"),
        ("count(a, b) & c", 1, 13, "a comparison"),
        ("a & \"b", 1, 5, "must close"),
        ("a & 2", 1, 5, "double quotes"),
        ("exists . a", 1, 8, "a variable to bind"),
        ("a\nor(b & c)", 2, 1, "continue the line above"),
    ] {
        let Err(Error::Input(error)) = read(Format::Formula, text) else {
            panic!("{text} was read")
        };
        assert_eq!(
            (error.line, error.column),
            (Some(line), Some(column)),
            "{text}: {error}"
        );
        assert!(error.message.contains(words), "{text}: {error}");
    }
    longedge(&["-e", " # nothing"], "").expect_error(1, "found no formula");
}

#[test]
fn formulas_are_told_from_dimacs_by_content() {
    for (text, count) in [
        ("c & d\n", "1\n"),
        ("p -> q", "3\n"),
        ("# comment\nAND(a, b)\n", "1\n"),
        ("a\nb | c\n", "3\n"),
        ("c | table |\nc (by hand)\n1 2 0\n", "3\n"),
        ("x1 2 3 0\n", "4\n"),
    ] {
        assert_eq!(longedge(&["count"], text).expect(0), count, "{text}");
    }
    longedge(&["count"], "a & (b |\n").expect_error(1, ":1:9:");
    assert_eq!(longedge(&["count"], "hello\n").status, 1);
}

#[test]
fn deep_formulas_fit_a_small_stack() {
    const DEPTH: usize = 50_000;
    let nested =
        |open: &str, close: &str| format!("{}a | b{}", open.repeat(DEPTH), close.repeat(DEPTH));
    for (text, models) in [
        (nested("(", ")"), 3u32),
        (nested("!(", ")"), 3),
        (nested("AND(a, OR(b, ", "))"), 2),
        (nested("exists t. ", ""), 3),
        (nested("a -> ", ""), 4),
    ] {
        let problem = formula(&text);
        assert_eq!(
            compile::diagram(&problem, &in_order(0..2))
                .unwrap()
                .count(2),
            models.into(),
            "{text:.20}"
        );
        assert_eq!(
            table_of(2, |values| problem.holds_under(values))
                .matches('1')
                .count(),
            models as usize
        );
    }
}

#[test]
fn a_long_chain_over_many_variables_is_one_path() {
    const LENGTH: usize = 20_000;
    let text = format!(
        "(a & b) | {}",
        (0..LENGTH).map(|index| format!("v{index}")).join(" | ")
    );
    let problem = formula(&text);
    assert_eq!(problem.name(Var::from_index(2)), Some("v0"));
    assert_eq!(
        compile::diagram(&problem, &in_order(0..2))
            .unwrap()
            .node_count(),
        LENGTH + 2
    );
}

#[test]
fn registers_are_paired_up_even_if_one_is_named_first() {
    let each = |pattern: &str, sign: &str| {
        (0..40)
            .map(|index| pattern.replace('#', &index.to_string()))
            .join(sign)
    };
    let equal_or_full = format!("{} | {}", each("a#", " & "), each("(a# <-> b#)", " & "));
    let some_pair = format!(
        "exists {}. ({}) & {}",
        each("t#", ", "),
        each("t#", " | "),
        each("(a# & b# <-> t#)", " & ")
    );
    for (text, models) in [
        (equal_or_full, (1u128 << 41) - 1),
        (some_pair, (1 << 80) - 3u128.pow(40)),
    ] {
        let mut options = compile::Options::default();
        options.max_nodes = Some(100_000);
        assert_eq!(
            compile::diagram(&formula(&text), &options)
                .unwrap()
                .count(80),
            models.into()
        );
    }
}
