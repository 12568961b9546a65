//! Truth tables.

use itertools::Itertools;
use longedge::compile;
use longedge::format::Format;

use crate::common::longedge;
use crate::{in_order, read, table_of};

#[test]
fn the_first_variable_is_the_most_significant() {
    let problem = read(Format::Table, "0010").unwrap();
    assert!(problem.holds_under(&[true, false]) && !problem.holds_under(&[false, true]));
    assert_eq!(
        longedge(&["count", "--from", "table", "-e", "0110"], "").expect(0),
        "2\n"
    );
    assert_eq!(
        longedge(&["count", "--from", "table"], "# majority\n0001\n0111\n").expect(0),
        "4\n"
    );
    assert_eq!(longedge(&["count"], "0111\n").expect(0), "3\n");
}

#[test]
fn a_table_comes_back_from_its_diagram_in_any_order() {
    let mut rng = fastrand::Rng::with_seed(1);
    for var_count in (0..=6).cycle().take(140) {
        let text: String = (0..1 << var_count).map(|_| rng.digit(2)).collect();
        let mut order = (0..var_count).collect_vec();
        rng.shuffle(&mut order);
        let diagram =
            compile::diagram(&read(Format::Table, &text).unwrap(), &in_order(order)).unwrap();
        assert_eq!(
            table_of(var_count, |values| diagram.holds_under(values)),
            text
        );
    }
}

#[test]
fn a_faulty_table_is_refused() {
    longedge(&["--from", "table"], "011").expect_error(1, "3 rows");
    longedge(&["--from", "table"], "").expect_error(1, "0 rows");
    longedge(&["--from", "table"], "01\n1x").expect_error(1, ":2:2: expected 0 or 1");
}
