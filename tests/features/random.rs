//! Random models. A configuration is a set of features, one bit each.

use fastrand::Rng;
use longedge::format::{self, Input, ReadOptions, Strictness};
use longedge::{check, compile, encode};

use crate::{count, names, read_as};

type Test = Box<dyn Fn(u32) -> bool>;

struct Model {
    rng: Rng,
    size: usize,
    declared: usize,
    text: String,
    tests: Vec<Test>,
}

impl Model {
    /// Its text with only the brackets that it needs, how tightly that binds, and its meaning.
    fn formula(&mut self, depth: usize) -> (String, usize, Test) {
        if depth == 0 || self.rng.u8(..6) == 0 {
            let feature = self.rng.usize(..self.size);
            let quote = ["", "\""][self.rng.usize(..2)];
            return (
                format!("{quote}F{feature}{quote}"),
                5,
                Box::new(move |set| set >> feature & 1 == 1),
            );
        }
        let strength = self.rng.usize(..5);
        let mut operand = |least| match self.formula(depth - 1) {
            (text, own, test) if own < least => (format!("({text})"), test),
            (text, _, test) => (text, test),
        };
        let (left, a) = operand(strength);
        if strength == 4 {
            return (format!("!{left}"), 4, Box::new(move |set| !a(set)));
        }
        let (right, b) = operand(strength + 1);
        let test = move |set| {
            [
                a(set) == b(set),
                !a(set) || b(set),
                a(set) || b(set),
                a(set) && b(set),
            ][strength]
        };
        (
            format!("{left} {} {right}", ["<=>", "=>", "|", "&"][strength]),
            strength,
            Box::new(test),
        )
    }

    fn constraint(&mut self) -> String {
        let depth = self.rng.usize(1..6);
        let (text, _, test) = self.formula(depth);
        self.tests.push(test);
        text
    }

    /// Writes a feature with `below` descendants, and returns its bit.
    fn feature(&mut self, indentation: &str, mut below: usize) -> u32 {
        let own = 1 << self.declared;
        let attributes = match self.rng.u8(..20) {
            0 => format!(" {{abstract, constraint {}}}", self.constraint()),
            1 => format!(
                " {{constraints [{},\n{}], n 1}}",
                self.constraint(),
                self.constraint()
            ),
            2 => " {note 'constraint !F0}', v [1, -2.5, {k true}]} // or".to_owned(),
            _ => String::new(),
        };
        self.text += &format!("{indentation}F{}{attributes}\n", self.declared);
        self.declared += 1;
        while below > 0 {
            let (low, high) = (self.rng.u32(..3), self.rng.u32(2..5));
            let kind = self.rng.usize(..7);
            let (exact, range, open) = (
                format!("[{low}]"),
                format!("[{low}..{high}]"),
                format!("[{low}..*]"),
            );
            let keyword = [
                "mandatory",
                "optional",
                "or",
                "alternative",
                &exact,
                &range,
                &open,
            ][kind];
            self.text += &format!("{indentation} {keyword}\n");
            let mut children = 0;
            while below > 0 && (children == 0 || self.rng.u8(..5) > 0) {
                let deeper = if self.rng.bool() {
                    0
                } else {
                    self.rng.usize(..below)
                };
                children |= self.feature(&format!("{indentation}   "), deeper);
                below -= deeper + 1;
            }
            self.tests.push(Box::new(move |set| {
                let n = (set & children).count_ones();
                let fits = [
                    set & children == children,
                    true,
                    n > 0,
                    n == 1,
                    n == low,
                    low <= n && n <= high,
                    n >= low,
                ];
                if set & own == 0 { n == 0 } else { fits[kind] }
            }));
        }
        own
    }
}

#[test]
fn the_models_are_the_valid_configurations() {
    let mut with_several = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let (size, constraints) = (rng.usize(1..10), rng.usize(..3));
        let tests: Vec<Test> = vec![Box::new(|set| set & 1 == 1)];
        let mut model = Model {
            rng,
            size,
            declared: 0,
            text: "features\n".to_owned(),
            tests,
        };
        model.feature("  ", size - 1);
        model.text += "constraints\n";
        for _ in 0..constraints {
            let line = model.constraint();
            model.text += &format!("\t{line}\n");
        }
        let Model { text, tests, .. } = model;

        let problem =
            format::read(Input::from_text("model", &text), &ReadOptions::default()).unwrap();
        read_as(&text, Strictness::Strict).unwrap();
        assert_eq!(
            names(&problem),
            (0..size).map(|at| format!("F{at}")).collect::<Vec<_>>()
        );
        let diagram = compile::diagram(&problem, &compile::Options::default()).unwrap();
        let mut valid = 0;
        for set in 0..1u32 << size {
            let values: Vec<bool> = (0..size).map(|at| set >> at & 1 == 1).collect();
            let expected = tests.iter().all(|test| test(set));
            assert_eq!(problem.holds_under(&values), expected, "{set:b}\n{text}");
            assert_eq!(diagram.holds_under(&values), expected, "{set:b}\n{text}");
            valid += usize::from(expected);
        }
        with_several += usize::from(valid > 1);
        assert_eq!(count(&problem), valid.to_string(), "{text}");
        if seed % 10 == 0 {
            let encoded = encode::encode(&problem, &encode::Options::default()).unwrap();
            assert_eq!(count(encoded.problem()), valid.to_string(), "{text}");
            let report = check::check(&problem, encoded.problem(), &check::Options::default());
            assert_eq!(report.unwrap().outcome(), check::Outcome::Passed, "{text}");
        }
    }
    assert!(with_several > 100, "{with_several}");
}

#[test]
fn each_constraint_keeps_its_meaning_over_free_features() {
    let tree: String = (1..7).map(|at| format!("   F{at}\n")).collect();
    for seed in 0..1500 {
        let (rng, text) = (Rng::with_seed(seed), String::new());
        let mut model = Model {
            rng,
            size: 7,
            declared: 0,
            text,
            tests: Vec::new(),
        };
        let text = format!(
            "features\n F0\n  optional\n{tree}constraints\n {}",
            model.constraint()
        );
        let problem = read_as(&text, Strictness::Strict).unwrap();
        for set in (1..1u32 << 7).step_by(2) {
            let values: Vec<bool> = (0..7).map(|at| set >> at & 1 == 1).collect();
            assert_eq!(problem.holds_under(&values), model.tests[0](set), "{text}");
        }
    }
}
