//! DIMACS as people have it, and our output as other readers see it.

use std::io::Write;

use fastrand::Rng;
use longedge::compile::Order;
use longedge::encode::Encoding;
use longedge::format::{self, Input, ReadOptions, Strictness};
use longedge::{Problem, Var};

use crate::oracle::*;

const CLEAN: &str = "p cnf 3 2\n1 -2 0\n2 3 0\n";

fn read_as(bytes: impl AsRef<[u8]>, strictness: Strictness) -> longedge::Result<Problem> {
    let mut options = ReadOptions::default();
    options.strictness = strictness;
    format::read(Input::from_reader("test", bytes.as_ref()), &options)
}

#[test]
fn departures_read_as_the_clean_file_unless_strict() {
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        [mark, CLEAN]
            .concat()
            .encode_utf16()
            .flat_map(to_bytes)
            .collect()
    };
    let cases: Vec<(Vec<u8>, usize)> = vec![
        (format!("\u{feff}{CLEAN}").into(), 0),
        (utf16(u16::to_le_bytes, "\u{feff}"), 0),
        (utf16(u16::to_be_bytes, "\u{feff}"), 0),
        (utf16(u16::to_le_bytes, ""), 0),
        (CLEAN.replace('\n', "\r\n").into(), 0),
        (CLEAN.replace('\n', "\r").into(), 0),
        (CLEAN.replace(' ', "\t").into(), 0),
        ([b"c \xff\x00\xfe\n", CLEAN.as_bytes()].concat(), 0),
        ("p cnf 3 2\n1 -2 0 c one 0\nc two\n2 3 0c three\n".into(), 0),
        ("p cnf 3 2\n1\n-2\n0 2\n3 0\n".into(), 0),
        ("p cnf 3 2\n1 -2 0 2 3 0\n".into(), 0),
        (CLEAN.trim_end().into(), 0),
        ("1 -2 0\n2 3 0\n".into(), 0),
        (format!("p cnf 3 2\n{CLEAN}").into(), 0),
        (CLEAN.to_uppercase().into(), 0),
        ("p cnf 3 2\n1 -2 1 0\n2 3 0\n".into(), 0),
        ("p cnf 3 3\n1 -2 0\n2 3 0\n1 -1 0\n".into(), 0),
        (format!("{CLEAN}%\n0\n\n").into(), 0),
        (format!("{CLEAN}0\n").into(), 1),
        (CLEAN.replace("3 2\n", "3 1\n").into(), 1),
        (CLEAN.replace("3 2\n", "2 2\n").into(), 1),
        ("p cnf 1 1\n1 -2 0\n2 3\n".into(), 1),
        ("p cnf 3 2\n1 -2 0\n2 3\n".into(), 1),
    ];
    let clean = table_of(&vec![vec![1, -2], vec![2, 3]], 3);
    assert_eq!(
        table_of_problem(&read_as(CLEAN, Strictness::Strict).unwrap()),
        clean
    );
    for (bytes, warnings) in cases {
        let (text, problem) = (String::from_utf8_lossy(&bytes), read(&bytes).unwrap());
        assert_eq!(
            (table_of_problem(&problem), problem.warnings().len()),
            (clean.clone(), warnings),
            "{text:?}"
        );
        assert!(
            read_as(&bytes, Strictness::Strict)
                .unwrap_err()
                .to_string()
                .contains("not strict"),
            "{text:?}"
        );
    }
}

#[test]
fn errors_give_the_line_and_the_cause() {
    let cases = [
        ("", "test:1: the input is empty"),
        ("c nothing else\n", "test:1: the input is empty"),
        (
            "p cnf 3 3\n1 -2 0\n2 3 0\n",
            "test:3: found fewer clauses than declared",
        ),
        (
            "1 -2 0\n2 3",
            "test:2: there is no header, and the last clause lacks its 0",
        ),
        ("p cnf 3 2\n1 -2 0\n2 three 0\n", "test:3: found `three`"),
        ("p cnf 3 2\n1 -2 0\n2 -", "test:3: found `-`"),
        (
            "p cnf 3 1\n1 99999999999999999999 0\n",
            "test:2: found the literal",
        ),
        ("p cnf 3\n", "test:1: found the header"),
        ("p cnf 1000000000000 1\n", "the limit is"),
        (
            "p cnf 1 1\n1 0\np cnf 2 1\n2 0\n",
            "test:3: a second header",
        ),
        ("p cnf 1 1\n1 0\n%\n0\n-1 0\n", "test:5: more follows"),
        ("p cnf 1 1\nc p show 2 0\n1 0\n", "test:2: found variable 2"),
        (
            "p cnf 1 1\nc p weight 1 heavy 0\n1 0\n",
            "test:2: found the weight",
        ),
        ("p wcnf 1 1 2\n2 1 0\n", "MaxSAT"),
        ("c new style\nh 1 2 0\n", "MaxSAT"),
        ("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "QBF"),
        ("p knf 3 1\ng 1 3 1 2 0\n", "guarded"),
        ("p wcnf+ 2 1 9\n9 1 2 <= 1\n", "MaxSAT"),
        (
            "p cnf+ 2 1\n1 2 <=\n1 0\n",
            "test:2: a cardinality line lacks",
        ),
        ("p cnf+ 2 1\n1 2 <= 1.5\n", "test:2: found `1.5`"),
        ("p cnf+ 2 1\n1 2 => 1\n", "test:2: found `=>`"),
        ("p cnf+ 2 1\nw 2*1 2 <= 1\n", "test:2: found `2`"),
        ("p cnf+ 3 1\n1 2", "cut off"),
        ("p knf 2 2\nk 1 1 2 0\n", "fewer clauses"),
        ("p knf 2 1\nk 1 1 2 <= 1\n", "test:2: found `<=`"),
        ("p gcnf 1 1 1\n{1} 1 0\n", "group CNF"),
        ("p inccnf\n1 0\n", "incremental CNF"),
    ];
    for (text, words) in cases {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(words), "{text:?}: {message}");
    }
    assert_eq!(
        read_as("p cnf 3 3\n1 -2 0\n", Strictness::Relaxed)
            .unwrap()
            .warnings()
            .len(),
        1
    );
}

#[test]
fn cardinality_lines_bound_their_sums() {
    let mut rng = Rng::with_seed(18);
    for _ in 0..400 {
        let lits: Vec<i32> = (0..rng.usize(..6))
            .map(|_| rng.i32(1..=4) * [1, -1][rng.usize(..2)])
            .collect();
        let (style, bound) = (rng.usize(..3), rng.i32(-1..6));
        let weights: Vec<i32> = (lits.iter())
            .map(|_| if style == 2 { rng.i32(-3..5) } else { 1 })
            .collect();
        let relation = if style == 0 {
            ">="
        } else {
            ["<=", ">=", "<", ">", "="][rng.usize(..5)]
        };
        let listed: String = lits.iter().map(|lit| format!("{lit} ")).collect();
        let terms = weights.iter().zip(&lits);
        let weighted: String = terms
            .clone()
            .map(|(w, lit)| format!("{w}*{lit} "))
            .collect();
        let end = ["", " 0", " c note", "\r"][rng.usize(..4)];
        let text = match style {
            0 => format!("p knf 4 2\nk {bound} {listed}0\n1 2 0\n"),
            1 => format!("p cnf+ 4 2\n{listed}{relation} {bound}{end}\n1 2 0\n"),
            _ => format!("p cnf+ 4 2\n1 2 0\nw {weighted}{relation}{bound}{end}"),
        };
        let problem = read(&text).unwrap();
        assert_eq!(problem.warnings(), [""; 0], "{text}");
        for row in 0..16 {
            let values = [0, 1, 2, 3].map(|bit| row >> bit & 1 == 1);
            let holds = |lit: i32| values[lit.unsigned_abs() as usize - 1] == (lit > 0);
            let sum: i32 = terms
                .clone()
                .map(|(w, &lit)| w * i32::from(holds(lit)))
                .sum();
            let sign = ["<", "=", ">"][((sum - bound).signum() + 1) as usize];
            let expected = relation.contains(sign) && (values[0] || values[1]);
            assert_eq!(problem.holds_under(&values), expected, "{text}");
        }
        assert!(read_as(&text, Strictness::Strict).is_err());
    }
    for text in ["1 2 3<=1\n", "k 2 -1 -2 -3 0\n", "p cnf 3 1\n1 2 3 <= 1\n"] {
        let at_most_one = table_of(&vec![vec![-1, -2], vec![-1, -3], vec![-2, -3]], 3);
        assert_eq!(table_of_problem(&read(text).unwrap()), at_most_one);
        let mut verbatim = ReadOptions::default();
        verbatim.verbatim = true;
        assert!(format::read(Input::from_text("test", text), &verbatim).is_err());
    }
}

#[test]
fn a_declared_empty_clause_is_kept() {
    for text in [
        "p cnf 1 1\n0\n",
        "p cnf 1 2\n1 0\n0\n",
        "p cnf 1 1\n0\n1 0\n",
        "p cnf 1 1\nx0\n",
    ] {
        assert_eq!(
            table_of_problem(&read(text).unwrap()),
            [false, false],
            "{text:?}"
        );
    }
}

#[test]
fn numbers_of_every_length_survive_any_layout_and_chunk_boundary() {
    let mut rng = Rng::with_seed(9);
    let clauses: Clauses = (0..60_000)
        .flat_map(|at| random_clauses(&mut rng, (1 << 26) >> (at % 26), 1, 1..=4))
        .collect();
    let mut blank = || [" ", " ", " ", "\n", "  ", "\r\n", "\t"][rng.usize(..7)];
    let body: String = clauses
        .iter()
        .flat_map(|clause| clause.iter().chain(&[0]))
        .map(|lit| format!("{lit}{}", blank()))
        .collect();
    let text = format!("p cnf {} {}\n{body}", 1 << 26, clauses.len());
    assert_eq!(numbers(&read(&text).unwrap().to_cnf().unwrap()), clauses);
    let line = text.matches('\n').count() + 1;
    assert!(
        read(text + " ?")
            .unwrap_err()
            .to_string()
            .starts_with(&format!("test:{line}:"))
    );
}

#[test]
fn compression_is_told_by_content_and_a_cut_stream_is_refused() {
    fn packed<W: Write>(
        mut encoder: W,
        finish: impl FnOnce(W) -> std::io::Result<Vec<u8>>,
    ) -> Vec<u8> {
        encoder.write_all(CLEAN.as_bytes()).unwrap();
        finish(encoder).unwrap()
    }
    let streams = [
        packed(
            flate2::write::GzEncoder::new(Vec::new(), Default::default()),
            |encoder| encoder.finish(),
        ),
        packed(
            bzip2::write::BzEncoder::new(Vec::new(), Default::default()),
            |encoder| encoder.finish(),
        ),
        packed(liblzma::write::XzEncoder::new(Vec::new(), 1), |encoder| {
            encoder.finish()
        }),
        packed(zstd::Encoder::new(Vec::new(), 1).unwrap(), |encoder| {
            encoder.finish()
        }),
    ];
    for bytes in streams {
        assert_eq!(written(&read(&bytes).unwrap()), CLEAN);
        assert!(
            read(&bytes[..bytes.len() - 3])
                .unwrap_err()
                .to_string()
                .contains("cut off")
        );
    }
}

#[test]
fn names_projections_and_weights_are_carried_over() {
    let text = b"c 1 Gr\xf6\xdfe\nc 2$ two words\nc 9 beyond\np cnf 4 1\nc ind 3 0\nc p show 1 3 0\nc p weight -2 1/3 0\n1 2 3 0\n";
    let output = written(encoded(&read(text).unwrap(), Encoding::Compact, Order::Auto).problem());
    let again = read_as(&output, Strictness::Strict).unwrap();
    let names: Vec<_> = (0..again.var_count())
        .filter_map(|index| again.name(Var::from_index(index)))
        .collect();
    assert_eq!(names, ["Größe", "two words"]);
    assert!(output.contains("\nc p show 1 3 0\nc p weight -2 1/3 0\n"));
}

#[test]
fn the_dimacs_crate_reads_our_output() {
    let mut rng = Rng::with_seed(10);
    for &encoding in Encoding::ALL {
        let encoded = encoded(
            &problem(&random_clauses(&mut rng, 12, 20, 3..=4), 14),
            encoding,
            Order::Auto,
        );
        let text = written(encoded.problem());
        let Ok(::dimacs::Instance::Cnf { num_vars, clauses }) = ::dimacs::parse_dimacs(&text)
        else {
            panic!("{text}")
        };
        let number = |lit: &::dimacs::Lit| {
            lit.var().to_u64() as i32
                * if lit.sign() == ::dimacs::Sign::Pos {
                    1
                } else {
                    -1
                }
        };
        let theirs: Clauses = clauses
            .iter()
            .map(|clause| clause.lits().iter().map(number).collect())
            .collect();
        assert_eq!(
            (num_vars as usize, theirs),
            (encoded.cnf().var_count(), numbers(encoded.cnf()))
        );
        assert!(read_as(&text, Strictness::Strict).is_ok());
    }
}
