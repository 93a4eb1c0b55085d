//! The values of the interpreters with environments, and the operators on them.

use crate::engines::Halt;
use crate::syntax::{Name, Op, Term};

#[derive(Clone, Copy)]
pub enum Value<'a, E, Code = Term<'a>> {
    Int(i64),
    Bool(bool),
    Data(&'a (Name, &'a [Value<'a, E, Code>])),
    /// ⟨λx.b | e⟩ or ⟨μf.λx.b | e⟩
    Closure(&'a (Code, E)),
}

pub fn operate<'a, E, Code>(
    op: Op,
    left: Value<'a, E, Code>,
    right: Value<'a, E, Code>,
) -> Result<Value<'a, E, Code>, Halt> {
    let (a, b) = match (op, left, right) {
        (_, Value::Int(a), Value::Int(b)) => (a, b),
        (Op::Eq | Op::Ne, Value::Bool(a), Value::Bool(b)) => {
            return Ok(Value::Bool((a == b) == (op == Op::Eq)));
        }
        _ => return Err(Halt::TYPE),
    };
    let result = match op {
        Op::Add => a.checked_add(b),
        Op::Sub => a.checked_sub(b),
        Op::Mul => a.checked_mul(b),
        Op::Div if b == 0 => return Err(Halt::DIVISION_BY_ZERO),
        Op::Div => a.checked_div(b),
        Op::Lt => return Ok(Value::Bool(a < b)),
        Op::Le => return Ok(Value::Bool(a <= b)),
        Op::Gt => return Ok(Value::Bool(a > b)),
        Op::Ge => return Ok(Value::Bool(a >= b)),
        Op::Eq => return Ok(Value::Bool(a == b)),
        Op::Ne => return Ok(Value::Bool(a != b)),
    };
    result.map(Value::Int).ok_or(Halt::OVERFLOW)
}
