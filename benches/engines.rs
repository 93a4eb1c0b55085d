//! Times the core engines side by side, on a default campaign's cases and on long programs.
//! Prints one JSON line a workload, with the least seconds of several rounds for each engine.

use lamdiff::Program;
use lamdiff::internal::{Answer, Arena, Generator, Outcome, Settings, engine};
use serde_json::{Map, Value, json};
use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 7;
const CASES: u64 = 50_000;
/// Few enough to stay in the cache, as a campaign's one case does.
const BATCH: u64 = 50;

const PROGRAMS: [(&str, &str); 3] = [
    ("fibonacci", include_str!("programs/fibonacci.lam")),
    ("church", include_str!("programs/church.lam")),
    ("folds", include_str!("programs/folds.lam")),
];

fn main() {
    println!("{}", json!({ "workload": "campaign", "cases": CASES, "seconds": campaign() }));
    for (name, text) in PROGRAMS {
        let program: Program = text.parse().expect(name);
        let (mut seconds, mut value) = (Map::new(), String::new());
        for name in ["verified", "env", "trimmed"] {
            let least =
                (0..ROUNDS).map(|_| run_long(name, &program, &mut value)).fold(f64::MAX, f64::min);
            seconds.insert(name.into(), least.into());
        }
        println!("{}", json!({ "workload": name, "value": value, "seconds": seconds }));
    }
}

fn campaign() -> Map<String, Value> {
    let names = ["verified", "naive", "env", "trimmed"];
    let generator = Generator::new(1, Settings::default());
    let (mut terms, mut scratch, mut totals) = (Arena::new(), Arena::new(), [0.0; 5]);
    for first in (0..CASES).step_by(BATCH as usize) {
        let mut least = [f64::MAX; 5];
        // A round runs every stage, so that no engine's branches are learnt from its last turn.
        for _ in 0..2 {
            terms.reset();
            let start = Instant::now();
            let cases: Vec<_> = (first..first + BATCH).map(|n| generator.case(n, &terms)).collect();
            least[0] = least[0].min(start.elapsed().as_secs_f64());
            for (name, least) in names.iter().zip(&mut least[1..]) {
                let (engine, start) = (engine(name).expect(name), Instant::now());
                for case in &cases {
                    scratch.reset();
                    black_box(Answer::of(engine, case.term, case.fuel, &scratch));
                }
                *least = least.min(start.elapsed().as_secs_f64());
            }
        }
        totals.iter_mut().zip(least).for_each(|(total, least)| *total += least);
    }
    ["generation"]
        .iter()
        .chain(&names)
        .zip(totals)
        .map(|(&name, s)| (name.into(), s.into()))
        .collect()
}

fn run_long(name: &str, program: &Program, value: &mut String) -> f64 {
    program.with_term(|term| {
        let (arena, start) = (Arena::new(), Instant::now());
        let answer = Answer::of(engine(name).expect(name), term, 10_000_000, &arena);
        let seconds = start.elapsed().as_secs_f64();
        assert!(matches!(answer.outcome, Outcome::Value(_)), "{name}: {answer}");
        *value = answer.outcome.to_string();
        seconds
    })
}
