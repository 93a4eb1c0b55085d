use super::excuses::{Excuse, Pleas};
use super::*;
use crate::engines::{Answer, Outcome, Reason, verified};
use crate::generate::Features;
use crate::oracle::foreign::{Limits, hidden_function, hide_functions};
use crate::oracle::{Lineup, Skip, Verdict};
use crate::syntax::{Arena, Case, Snapshot};
use crate::testing::term;

/// Says this of each case.
struct Scripted(for<'a> fn(Case<'a>, &'a Arena) -> Said<'a>);

impl Transport for Scripted {
    fn run<'a>(
        &mut self,
        programs: &[&Question<'a>],
        _: Manner,
        arena: &'a Arena,
    ) -> Vec<Reply<'a>> {
        programs.iter().map(|it| self.0(it.case, arena).into()).collect()
    }
}

/// Hides every function, and reads each `-` as `+`.
fn careless<'a>(case: Case<'a>, arena: &'a Arena) -> Said<'a> {
    let misread = term(&case.term.to_string().replace(" - ", " + "), arena);
    match Answer::of(verified::REFERENCE, misread, case.fuel, arena).outcome {
        Outcome::Value(value) => Said::Value(hide_functions(Snapshot::of(value).value, arena)),
        other => Said::Error(other.to_string()),
    }
}

fn ask(rules: Rules, transport: Scripted, text: &str) -> (Verdict, Replies) {
    let (arena, mut replies) = (Arena::new(), Replies::default());
    let request = Request::new(Case { term: term(text, &arena), fuel: 10_000 }, Care::Confirmed);
    let mut judge =
        Judge::new(Lineup::new().oracle()).of(Subject::new(rules, transport), None, false);
    (judge.ask("it", request, &mut replies).unwrap(), replies)
}

fn verdict(limits: &Limits, text: &str) -> Verdict {
    ask(Rules::new("it", limits.clone(), None), Scripted(careless), text).0
}

#[test]
fn each_try_of_a_failure_is_owed_or_excused() {
    let pleas = Pleas { limit_errors: vec!["too deep".into()], ..Pleas::default() };
    let rules = Rules { pleas, ..Rules::new("it", Limits::default(), None) };
    let overflows =
        |text| ask(rules.clone(), Scripted(|_, _| Said::Error("too deep".into())), text);
    let (verdict, replies) = overflows(r"(mu f. \n. if n < 1 then 0 else f (n - 1)) 50");
    assert_eq!(
        (verdict, replies.excused[&Excuse::Limit], replies.total()),
        (Verdict::Skipped(Skip::Limit), 1, 1)
    );
    let (verdict, replies) = overflows(r"(\x. x) 50");
    assert!(verdict.mismatch().is_some_and(|it| it.declined && !it.flaky));
    assert_eq!((replies.failed().into_values().sum::<u64>(), replies.total()), (2, 2));
}

#[test]
fn a_fault_in_a_hidden_body_shows_when_the_function_is_applied() {
    for program in [
        r"\x. x - 1",
        r"\f. \x. f (f x) - 1",
        r"\f. f 1 2 - 1",
        r"\b. if b then 1 - 2 else 2 - 1",
        r"Cons(1, Cons(\x. 4 - 1, Nil()))",
        r"\p. match p with Pair(f, n) -> f n - 1",
        r"mu sum. \l. match l with Nil() -> 0 - 1 | Cons(h, t) -> h + sum t",
    ] {
        let Verdict::Mismatch(mismatch) = verdict(&Limits::default(), program) else {
            panic!("{program} passes");
        };
        let (applied, _) = mismatch.applied.unwrap();
        let Verdict::Mismatch(direct) = verdict(&Limits::default(), &applied.to_string()) else {
            panic!("{applied} passes");
        };
        assert_eq!(direct.applied, None);
        assert_eq!(verdict(&Limits::default(), &program.replace(" - ", " * ")), Verdict::Agree);
    }
}

#[test]
fn a_function_that_shows_nothing_is_not_agreement() {
    let only = |features| Limits { features, ..Limits::default() };
    let unobservable = Verdict::Skipped(Skip::Unobservable);
    assert_eq!(verdict(&only(Features::PURE), r"\x. \y. x"), unobservable);
    assert_eq!(verdict(&Limits::default(), r"mu f. \x. f"), unobservable);
    let (data, bool) =
        (Features { data: true, ..Features::PURE }, Features { bool: true, ..Features::PURE });
    for features in [data, bool] {
        assert_eq!(verdict(&only(features), r"\x. \y. x"), Verdict::Agree);
    }
}

#[test]
fn a_hidden_function_matches_nothing_but_a_function() {
    let hides = |text| {
        let transport = Scripted(|_, arena| Said::Value(hidden_function(arena)));
        ask(Rules::new("it", Limits::default(), None), transport, text).0
    };
    assert_eq!(hides(r"mu f. \x. f"), Verdict::Skipped(Skip::Unobservable));
    assert!(hides("1").mismatch().is_some());
}

#[test]
fn what_is_unfair_is_not_asked() {
    let plain = Limits::default;
    let count = r"(mu f. \n. if n < 1 then 0 else f (n + (-1))) 200";
    let list = r"(mu f. \n. if n < 1 then Nil() else Cons(n, f (n + (-1)))) 50";
    let lets = Features { lets: false, ..Features::STATELESS };
    use Skip::*;
    let reasons = [Feature, Integers, Integers, NoValue, Work, Size, Work];
    let cases = [
        ("let x = 1 in x", Limits { features: lets, ..plain() }, plain()),
        ("65536 * 32768 / 2", plain(), Limits { int_bits: 33, ..plain() }),
        ("if true then 1 else 2147483648", plain(), Limits { int_bits: 33, ..plain() }),
        ("1 / 0", plain(), Limits { stuck: vec![Reason::DivisionByZero], ..plain() }),
        (count, plain(), Limits { max_depth: 500, ..plain() }),
        (list, Limits { max_nesting: 50, ..plain() }, plain()),
        (list, Limits { max_steps: 100, ..plain() }, plain()),
    ];
    for ((program, refusing, admitting), why) in cases.into_iter().zip(reasons) {
        assert_eq!(verdict(&refusing, program), Verdict::Skipped(why), "{program}");
        assert_eq!(verdict(&admitting, program), Verdict::Agree, "{program}");
    }
    let doubled = format!("let d x = (x, x) in {}1{}", "d (".repeat(60), ")".repeat(60));
    assert_eq!(verdict(&plain(), &doubled), Verdict::Skipped(Skip::Size));
}

#[test]
fn a_term_with_state_is_sent_only_on_request_and_within_the_limits() {
    let limits = Limits { features: Features::WITH_STATE, ..Limits::default() };
    let count = |turns, next| {
        format!("let n = 1 in {{ for (i = 0; i < {turns}; i + 1) {{ n := {next} }}; 0 }}")
    };
    assert_eq!(verdict(&Limits::default(), &count(1, "n")), Verdict::Skipped(Skip::Feature));
    assert_eq!(verdict(&limits, &count(1000, "n")), Verdict::Agree);
    assert_eq!(verdict(&limits, &count(5000, "n")), Verdict::Skipped(Skip::Work));
    assert_eq!(verdict(&limits, &count(31, "n * 2")), Verdict::Skipped(Skip::Integers));
    let recursion = r"(mu f. \n. if n < 1 then 0 else { n := n + (-1); f n }) 100";
    assert_eq!(verdict(&limits, recursion), Verdict::Skipped(Skip::Work));
}

#[test]
fn hidden_functions_are_called_in_turn_to_show_what_they_leave_in_their_variables() {
    let features = Features::WITH_STATE;
    for (features, program) in [
        (features, r"let n = 5 in (\u. { n := n - 1; 0 }, \u. n)"),
        (Features { data: false, ..features }, r"let n = 5 in \u. let m = n in { n := n - 1; m }"),
    ] {
        let limits = Limits { features, ..Limits::default() };
        assert!(matches!(verdict(&limits, program), Verdict::Mismatch(_)), "{program}");
        assert_eq!(verdict(&limits, &program.replace(" - ", " * ")), Verdict::Agree);
    }
}

#[test]
fn data_that_is_exponential_as_a_tree_is_not_sent_even_if_the_value_is_small() {
    let limits = Limits { features: Features::WITH_STATE, ..Limits::default() };
    for program in [
        r"let d = \x. Pair(x, x) in let big = (mu f. \n. if n < 1 then 0 else d (f (n + -1))) ? in 0",
        r"let big = 0 in { for (i = 0; i < ?; i + 1) { big := Pair(big, big) }; 0 }",
    ] {
        assert_eq!(verdict(&limits, &program.replace('?', "5")), Verdict::Agree);
        assert_eq!(verdict(&limits, &program.replace('?', "25")), Verdict::Skipped(Skip::Work));
    }
}

#[test]
fn a_preview_changes_no_verdict_of_its_own_case_or_of_the_next() {
    let texts = ["1 + 2", "3 - 1", "1 / 0", r"(\x. x - 1) 2", r"(\x. x) 2", "65536 * 65536"];
    let arena = &Arena::new();
    let cases = [0, 9].map(|fuel| texts.map(|text| Case { term: term(text, arena), fuel }));
    let judge = |previewed: Option<Case<'_>>, case| {
        let subject = Subject::new(Rules::new("it", Limits::default(), None), Scripted(careless));
        let mut judge = Judge::new(Lineup::new().oracle()).of(subject, None, false);
        let is_sent = previewed.map(|it| judge.preview(it, arena).1);
        let request = Request::new(case, Care::Confirmed);
        let seen = judge.judge(request, &mut Replies::default()).unwrap();
        (is_sent, (seen.observation.skipped, seen.hits))
    };
    for &case in cases.as_flattened() {
        let (_, alone) = judge(None, case);
        assert_eq!(judge(Some(case), case).0, Some(alone.0.is_none()), "{}", case.term);
        for &previewed in cases.as_flattened() {
            assert_eq!(judge(Some(previewed), case).1, alone, "{}, {}", previewed.term, case.term);
        }
    }
}
