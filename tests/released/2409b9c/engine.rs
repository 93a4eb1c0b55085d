//! A user's engine, which reads `.lam` text.

use lamdiff::{Kind, Name, Op, Program, Term, Value};
use std::rc::Rc;

#[derive(Clone)]
enum Object<'a> {
    Int(i64),
    Bool(bool),
    Data(Name, Rc<[Object<'a>]>),
    Closure(Term<'a>, Rc<[Object<'a>]>),
}

pub fn run(text: &str) -> Result<Value, String> {
    let program: Program = text.parse().map_err(|error: lamdiff::ReadError| error.to_string())?;
    program.with_term(value_of)
}

pub fn value_of(term: Term<'_>) -> Result<Value, String> {
    eval(term, &[]).as_ref().map(export).ok_or("stuck".into())
}

/// The variable with index 0 is last in `scope`.
fn eval<'a>(term: Term<'a>, scope: &[Object<'a>]) -> Option<Object<'a>> {
    use Object::*;
    match term.kind() {
        Kind::Var(index) => scope.iter().rev().nth(index.0 as usize).cloned(),
        Kind::Int(n) => Some(Int(n)),
        Kind::Bool(b) => Some(Bool(b)),
        Kind::Lam(..) | Kind::Fix(..) => Some(Closure(term, scope.into())),
        Kind::App(function, argument) => {
            let (function, argument) = (eval(function, scope)?, eval(argument, scope)?);
            let Closure(code, captured) = function.clone() else { return None };
            match code.kind() {
                Kind::Lam(_, body) => eval(body, &[&captured[..], &[argument]].concat()),
                Kind::Fix(_, _, body) => {
                    eval(body, &[&captured[..], &[function, argument]].concat())
                }
                _ => None,
            }
        }
        Kind::Let(_, bound, body) => eval(body, &[scope, &[eval(bound, scope)?]].concat()),
        Kind::Op(op, left, right) => match (op, eval(left, scope)?, eval(right, scope)?) {
            (Op::Add, Int(a), Int(b)) => a.checked_add(b).map(Int),
            (Op::Sub, Int(a), Int(b)) => a.checked_sub(b).map(Int),
            (Op::Mul, Int(a), Int(b)) => a.checked_mul(b).map(Int),
            (Op::Div, Int(a), Int(b)) => a.checked_div(b).map(Int),
            (Op::Lt, Int(a), Int(b)) | (Op::Gt, Int(b), Int(a)) => Some(Bool(a < b)),
            (Op::Le, Int(a), Int(b)) | (Op::Ge, Int(b), Int(a)) => Some(Bool(a <= b)),
            (_, Int(a), Int(b)) => Some(Bool((a == b) == (op == Op::Eq))),
            (_, Bool(a), Bool(b)) => Some(Bool((a == b) == (op == Op::Eq))),
            _ => None,
        },
        Kind::If(test, then, otherwise) => match eval(test, scope)? {
            Bool(b) => eval(if b { then } else { otherwise }, scope),
            _ => None,
        },
        Kind::Con(name, fields) => {
            Some(Data(name, fields.iter().map(|&it| eval(it, scope)).collect::<Option<_>>()?))
        }
        Kind::Match(scrutinee, arms) => {
            let Data(name, fields) = eval(scrutinee, scope)? else { return None };
            let arm =
                arms.iter().find(|it| (it.constructor, it.binders.len()) == (name, fields.len()));
            eval(arm?.body, &[scope, &fields].concat())
        }
    }
}

fn export(object: &Object<'_>) -> Value {
    match object {
        Object::Int(n) => Value::Int(*n),
        Object::Bool(b) => Value::Bool(*b),
        Object::Data(name, fields) => {
            Value::Constructor(*name, fields.iter().map(export).collect())
        }
        Object::Closure(..) => Value::Function(None),
    }
}
