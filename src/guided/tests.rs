//! The search, with a stand-in for libFuzzer and its instrumentation.

use super::probes::{Comparison, Instruments};
use super::*;
use crate::engines::{Answer, Outcome, verified};
use crate::generate::Features;
use crate::syntax::{Case, Kind, Op, Term};
use crate::{Implementation, Value};

thread_local! {
    static COUNTERS: RefCell<[u8; 8]> = const { RefCell::new([0; 8]) };
    static COMPARED: RefCell<Vec<Comparison>> = const { RefCell::new(Vec::new()) };
}

struct StandIn(Vec<Comparison>);

impl Instruments for StandIn {
    fn save_counters(&self, to: &mut [u8]) {
        to[..8].copy_from_slice(&COUNTERS.with_borrow(|it| *it));
    }

    fn load_counters(&self, from: Option<&[u8]>) {
        COUNTERS.set(from.map_or([0; 8], |from| from[..8].try_into().unwrap()));
    }

    fn hold_comparisons(&mut self) {
        self.0 = COMPARED.take();
    }

    fn recent_comparisons(&self) -> Vec<Comparison> {
        self.0.clone()
    }
}

/// Right, but for a special case of `(x * 77777) - (y / x)`, whose every test is an edge.
struct Peephole(&'static [&'static str]);

fn is_special(term: Term<'_>) -> bool {
    let passes = |edge: usize| {
        COUNTERS.with_borrow_mut(|it| it[edge] = 1);
        true
    };
    let equals = |a, b| {
        COMPARED.with_borrow_mut(|it| it.push([a, b]));
        a == b
    };
    passes(0)
        && matches!(term.kind(), Kind::Op(Op::Sub, left, right) if passes(1)
            && matches!(left.kind(), Kind::Op(Op::Mul, x, k) if passes(2)
                && matches!(x.kind(), Kind::Var(_)) && passes(3)
                && matches!(k.kind(), Kind::Int(k) if passes(4) && equals(77_777, k)) && passes(5)
                && matches!(right.kind(), Kind::Op(Op::Div, _, divisor) if passes(6) && divisor == x)))
}

impl Implementation for Peephole {
    fn eval(&mut self, term: Term<'_>, fuel: u64) -> Result<Value, String> {
        let mut is_wrong = false;
        term.for_each(&mut |node, _| is_wrong |= is_special(node));
        match Answer::of(verified::REFERENCE, term, fuel, &Arena::new()).outcome {
            Outcome::Value(value) if !is_wrong => {
                Ok(shown(crate::syntax::Snapshot::of(value).value))
            }
            _ => Err("a special case".into()),
        }
    }

    fn features(&self) -> &[&str] {
        self.0
    }
}

fn shown(value: Term<'_>) -> Value {
    match value.kind() {
        Kind::Int(n) => Value::Int(n),
        Kind::Bool(b) => Value::Bool(b),
        Kind::Con(name, fields) => {
            Value::Constructor(name, fields.iter().map(|&it| shown(it)).collect())
        }
        _ => Value::Function(None),
    }
}

/// Gives `inspect` each input that is bred and run.
fn fuzz(features: &'static [&'static str], runs: u32, mut inspect: impl FnMut(Case<'_>)) {
    PROBES.set(Probes::new(8, StandIn(Vec::new())));
    GUIDED.set(Some(ManuallyDrop::new(Guided::of(Peephole(features), ""))));
    let (mut parent, mut child) = (b"-- text\n\\x. x\n(\\y. y) (\\z. z)".to_vec(), [0; 4096]);
    for seed in 0..runs {
        let size = breed(&parent, Some(&parent[..]).filter(|_| seed % 2 == 0), &mut child, seed);
        assert!(size > 0 && artifact::is_artifact("renamed", &child[..size]));
        inspect(artifact::read(&child[..size], &Arena::new()).unwrap()[0]);
        if run_input(&child[..size]) {
            parent = child[..size].to_vec();
        }
    }
}

#[test]
#[should_panic(expected = "* 77777 - ")]
fn a_chain_of_tests_and_a_constant_are_climbed() {
    fuzz(&["int", "bool", "let", "fix", "data"], 30_000, |_| {});
}

#[test]
fn most_inputs_have_a_value_and_only_the_features_of_the_subject() {
    let lists: [&[&str]; 3] =
        [&["bool"], &["bool", "data", "fix"], &["bool", "let", "assign", "jump"]];
    for names in lists {
        let (features, mut good) = (Features::named(names.iter().copied()).unwrap(), 0);
        fuzz(names, 2_000, |Case { term, fuel }| {
            let outcome = Answer::of(verified::REFERENCE, term, fuel, &Arena::new()).outcome.name();
            good += u32::from(outcome == "value" && features.allow(term));
        });
        assert!(good > 1_800, "{names:?}: {good}");
    }
}

#[test]
fn libfuzzer_sees_the_counts_of_the_subject_and_none_of_ours() {
    fuzz(&["int"], 0, |_| {});
    COUNTERS.set([9; 8]);
    assert!(run_input(b"1 - 2"));
    assert_eq!(COUNTERS.take(), [1, 1, 0, 0, 0, 0, 0, 0]);
}

#[test]
fn every_count_but_0_is_an_edge_and_only_a_new_range_is_news() {
    let mut probes = Probes::new(8, StandIn(Vec::new()));
    let mut survey = |counts| {
        let mut edges = Vec::new();
        COUNTERS.set(counts);
        probes.pause();
        (probes.survey(&mut edges), edges)
    };
    assert_eq!(survey([0, 1, 0x80, 0, 0x7f, 0, 0, 0xff]), (true, vec![1, 2, 4, 7]));
    assert_eq!(survey([0, 0, 0xff, 0, 32, 0, 0, 0]), (false, vec![2, 4]));
    assert_eq!(survey([0, 2, 0, 0, 0, 0, 0, 0]), (true, vec![1]));
}

#[test]
fn a_crash_is_cut_down_when_there_is_less_room_than_it_takes() {
    fuzz(&["int", "let"], 0, |_| {});
    let mut crash = Vec::new();
    let arena = Arena::new();
    let term = crate::testing::term("let x = 5 + 6 in (x * 77777 - 1 / x) + 1", &arena);
    artifact::write(Case { term, fuel: 9 }, artifact::Breeder::User, &mut crash);
    let mut child = vec![0; crash.len() - 1];
    let keeps_the_shape = |seed| {
        let size = breed(&crash, None, &mut child, seed);
        artifact::read(&child[..size], &Arena::new()).unwrap()[0]
            .term
            .to_string()
            .contains("* 77777 - 1 /")
    };
    assert!((0..100).any(keeps_the_shape));
}

#[test]
fn only_the_inputs_of_differential_are_marked() {
    for (guided, is_a_users) in
        [(Guided::of(Peephole(&["int"]), ""), true), (differential(), false)]
    {
        guided.install::<()>();
        for seed in 0..50 {
            let mut child = [0; 4096];
            let size = breed(b"1 + 1", None, &mut child, seed);
            assert!(
                size > 0 && artifact::is_a_users_failure("crash-1f", &child[..size]) == is_a_users
            );
        }
    }
}
