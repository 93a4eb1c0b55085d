use super::*;
use crate::dialects::uplc;
use crate::engines::Outcome;
use crate::judge::Said;

#[test]
fn a_reply_is_read_exactly() {
    let arena = &Arena::new();
    let read = |line: &str| match reply::line(line, 7, arena) {
        Ok(Said::Value(value)) => Outcome::Value(value).to_string(),
        Ok(Said::Foreign(_, why)) => why,
        Ok(other) => format!("{other:?}"),
        Err(why) => why,
    };
    for (line, expected) in [
        (r#"{"value":true,"id":7,"error":null,"more":[]}"#, "true"),
        (r#"{"id":7,"value":["A",-0,3.0,{"fun":null}]}"#, r"A(0, 3, \x. …)"),
        (r#"{"id":7,"value":{"fun":["lam","x",["var","y",0]]}}"#, r"\x. x"),
        (r#"{"id":7,"value":[0,1,["Constr1"]]}"#, "Constr0(1, Constr1())"),
        (r#"{"id":7,"error":{"code":1}}"#, r#"Error("{\"code\":1}")"#),
    ] {
        assert_eq!(read(line), expected);
    }
    let deep =
        format!(r#"{{"id":7,"value":{}1{}}}"#, r#"["A","#.repeat(200_000), "]".repeat(200_000));
    for (line, cause) in [
        (r#"{"id":6,"value":1}"#, "`id`"),
        (r#"{"value":1}"#, "`id`"),
        (r#"{"id":7}"#, "neither"),
        (r#"{"id":7,"value":1.5}"#, "expected a 64-bit integer"),
        (r#"{"id":7,"value":"1"}"#, "expected a 64-bit integer"),
        (r#"{"id":7,"value":9223372036854775808}"#, "expected a 64-bit integer"),
        (r#"{"id":7,"value":[]}"#, "constructor's name"),
        (r#"{"id":7,"value":{"fun":["int",1]}}"#, "a `lam` or a `fix`"),
        (r#"{"id":7,"uplc":"(lam x"}"#, "expected a term"),
        (r#"{"id":7,"value":1"#, "not a JSON object"),
        (&deep, "levels nest"),
    ] {
        assert!(read(line).contains(cause), "{line:.80}: {}", read(line));
    }
    assert!(uplc::read(&"(delay ".repeat(200_000), arena).is_err());
}

#[test]
fn free_text_is_read_from_its_last_line() {
    let arena = &Arena::new();
    for (output, expected) in [
        ("banner\r\n# -3\r\n# ", Some("(-3)")),
        ("#t\n", Some("true")),
        ("Cons(1, \\y. y)  -- 2 calls\n", Some(r"Cons(1, \x. …)")),
        ("{\"outcome\":\"value\",\"value\":4}\n", Some("4")),
        ("3\nSyntax Error.\n", None),
        ("1 + 2\n", None),
    ] {
        let prompt = output.ends_with("# ").then_some("# ");
        let got = match reply::printed(output, Family::L0, prompt, arena) {
            Said::Printed(_, got) => got,
            Said::Value(got) => Some(got),
            other => panic!("{other:?}"),
        };
        assert_eq!(got.map(|it| format!("{it:?}")).as_deref(), expected);
    }
}

#[test]
fn a_bad_target_file_is_refused_with_its_place() {
    for (lines, refusal) in [
        ("dialect = 'lam'\ntimeout = 5", "3:1: unknown field `timeout`"),
        ("dialect = 'ml'", "2:11: unknown dialect `ml`"),
        ("", "missing field `dialect`"),
        ("version = 2\nnew = 1", "2:11: this lamdiff reads version 1 of target files, not 2"),
        ("dialect = 'l0'\nfeatures = ['int', 'data']", "3:20: the dialect `l0` has no `data`"),
        ("dialect = 'l0'\nfeatures = ['ints']", "3:13: unknown feature `ints`"),
        ("dialect = 'l0'\nint_bits = 65", "3:12: `int_bits` must be from 8 to 64"),
        ("dialect = 'l0'\ntimeout_ms = 0", "3:14: `timeout_ms` must be from 1"),
        ("dialect = 'l0'\nmode = 'repl'", "3:8: the mode `repl` needs a `prompt`"),
        ("dialect = 'l0'\nprompt = '# '", "3:10: `prompt` needs a `mode`"),
        ("dialect = 'l0'\nes5 = true", "3:7: `es5` is for the dialect `js`"),
        ("dialect = 'uplc'\nalso_send = ['overflow']", "3:14: for `uplc`, `also_send` takes"),
    ] {
        let error =
            target_file::read(&format!("command = ['x']\n{lines}"), Path::new("")).err().unwrap();
        assert!(error.to_string().contains(refusal), "{error}");
    }
}
