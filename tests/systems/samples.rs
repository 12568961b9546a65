//! The samples, with each trace and plan replayed by rules that are written out here.

use itertools::Itertools;
use num_bigint::BigUint;

use crate::common::{longedge, sample};
use crate::{model, system};

fn run(command: &str, name: &str, more: &[&str], status: i32) -> String {
    longedge(
        &[&[command, &sample(&format!("systems/{name}"))], more].concat(),
        "",
    )
    .expect(status)
}

/// The states in lines such as `3: a=0 b=1`, whose steps must count up from 0.
fn states<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<Vec<bool>> {
    let state = |(step, line): (usize, &str)| {
        let values = line.trim().strip_prefix(&format!("{step}: ")).unwrap();
        values
            .split(' ')
            .map(|value| value.ends_with("=1"))
            .collect()
    };
    lines.enumerate().map(state).collect()
}

#[test]
fn af_p_on_four_states_is_x0_or_x1() {
    assert_eq!(run("ctl", "four.kripke", &["AF(p)"], 0), "1 2 3\n");
    let expected = longedge(
        &[
            "compile", "-e", "x0 | x1", "--order", "input", "--to", "dddmp",
        ],
        "",
    )
    .expect(0);
    assert_eq!(
        run("ctl", "four.kripke", &["AF(p)", "--to", "dddmp"], 0),
        expected
    );
}

#[test]
fn flipping_one_bit_reaches_every_state() {
    for (name, width) in [("flip2.smv", 2u32), ("flip80.smv", 80)] {
        let states = BigUint::from(2u8).pow(width);
        assert_eq!(run("reach", name, &[], 0), format!("{states}\n"));
        let mut system = system(&model(
            &std::fs::read_to_string(sample(&format!("systems/{name}"))).unwrap(),
        ));
        assert_eq!(
            system.count_transitions(&system.all_states()).unwrap(),
            states * width
        );
        assert!(run("ctl", name, &[], 0).starts_with("holds: AG EF"));
    }
}

#[test]
fn the_plan_for_hanoi_has_255_legal_moves() {
    assert_eq!(run("reach", "hanoi8.smv", &[], 0), "6561\n");
    assert_eq!(run("ctl", "hanoi8.smv", &[], 0), "holds: AG EF solved\n");
    let output = run("reach", "hanoi8.smv", &["--goal", "solved"], 0);
    assert_eq!(output.lines().next(), Some("255 steps"));
    let pegs = |state: &Vec<bool>| {
        state
            .chunks(2)
            .map(|disc| u8::from(disc[0]) + 2 * u8::from(disc[1]))
            .collect_vec()
    };
    let plan = states(output.lines().skip(1))
        .iter()
        .map(pegs)
        .collect_vec();
    assert_eq!(
        (plan.len(), &plan[0], &plan[255]),
        (256, &vec![0; 8], &vec![2; 8])
    );
    for (before, after) in plan.iter().tuple_windows() {
        let disc = (0..8)
            .filter(|&disc| before[disc] != after[disc])
            .exactly_one()
            .unwrap();
        assert!(
            after[disc] < 3
                && !before[..disc].contains(&before[disc])
                && !before[..disc].contains(&after[disc])
        );
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Line {
    Idle,
    Flagged,
    Waiting,
    Critical,
}

/// Peterson's algorithm: whose step it is, whose turn it is, and where the two processes stand.
fn peterson(state: &[bool]) -> (usize, usize, [Line; 2]) {
    let line = |bits: &[bool]| match bits {
        [false, false, false] => Line::Idle,
        [true, false, false] => Line::Flagged,
        [true, true, false] => Line::Waiting,
        [true, false, true] => Line::Critical,
        _ => panic!("{bits:?} is no line of the algorithm"),
    };
    (
        usize::from(!state[0]),
        usize::from(!state[1]),
        [line(&state[2..5]), line(&state[5..])],
    )
}

/// Replays a trace, and returns where the processes end up.
fn replay(trace: &[Vec<bool>]) -> [Line; 2] {
    assert_eq!(peterson(&trace[0]).2, [Line::Idle; 2]);
    for ((me, turn, lines), (_, next_turn, next_lines)) in
        trace.iter().map(|state| peterson(state)).tuple_windows()
    {
        let other = 1 - me;
        let allowed = match lines[me] {
            Line::Idle => vec![Line::Idle, Line::Flagged],
            Line::Waiting if lines[other] == Line::Idle || turn == me => vec![Line::Critical],
            Line::Flagged | Line::Waiting => vec![Line::Waiting],
            Line::Critical => vec![Line::Idle],
        };
        assert!(allowed.contains(&next_lines[me]) && next_lines[other] == lines[other]);
        assert_eq!(
            next_turn,
            if lines[me] == Line::Flagged {
                other
            } else {
                turn
            }
        );
    }
    peterson(&trace[trace.len() - 1]).2
}

#[test]
fn mutual_exclusion_holds_but_a_process_can_starve() {
    let output = run("ctl", "mutex.smv", &[], 3);
    let lines = output.lines().collect_vec();
    assert_eq!(
        lines[..2],
        [
            "holds: INVARSPEC !(crit1 & crit2)",
            "holds: AG (wait1 -> EF crit1)"
        ]
    );
    assert_eq!(
        lines[2..4],
        ["fails: AG (wait1 -> AF crit1)", "  after 2 steps"]
    );
    assert_eq!(
        replay(&states(lines[4..7].iter().copied()))[0],
        Line::Waiting
    );
    assert_eq!(
        lines[7..9],
        ["fails: INVARSPEC !(wait1 & wait2)", "  after 4 steps"]
    );
    assert_eq!(
        replay(&states(lines[9..].iter().copied())),
        [Line::Waiting; 2]
    );
    let plan = run("reach", "mutex.smv", &["--goal", "crit2 & wait1"], 0);
    assert_eq!(
        replay(&states(plan.lines().skip(1))),
        [Line::Waiting, Line::Critical]
    );
    assert!(run("reach", "mutex.smv", &["--goal", "crit1 & crit2"], 3).starts_with("unreachable"));
}
