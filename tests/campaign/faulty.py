"""A target of the json dialect with the faults that its arguments name."""

import json
import operator
import sys
import time

FAULTS = set(sys.argv[1:])
HOSTILE = (
    "</pre></failure><script>document.title='owned'</script>]]>&\x1b[31m\x00\uffff"
    "\r1 +\n::error::owned\n```\n##[error]owned\n--@ fuel: 0"
)


def divide(a, b):
    if "floor-division" in FAULTS:
        return a // b
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": divide,
    "<": operator.lt,
    "<=": operator.lt if "strict-less-equal" in FAULTS else operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def evaluate(term, env):
    match term:
        case ["var", name, _]:
            return env[name]
        case ["int" | "bool", literal]:
            return literal
        case ["lam", x, body]:
            return lambda argument: evaluate(body, env | {x: argument})
        case ["fix", f, x, body]:

            def function(argument):
                return evaluate(body, env | {f: function} | {x: argument})

            return function
        case ["app", f, argument]:
            return evaluate(f, env)(evaluate(argument, env))
        case ["let", x, bound, body]:
            value = evaluate(bound, env)
            if "let-never-hides" in FAULTS:
                return evaluate(body, {x: value} | env)
            return evaluate(body, env | {x: value})
        case ["op", "*", _, _] if "hostile" in FAULTS:
            raise ValueError(HOSTILE)
        case ["op", "*", _, _] if "hang" in FAULTS:
            time.sleep(600)
        case ["op", symbol, a, b]:
            return OPERATORS[symbol](evaluate(a, env), evaluate(b, env))
        case ["if", condition, a, b]:
            return evaluate(a if evaluate(condition, env) else b, env)
        case ["con", name, *fields]:
            return [name] + [evaluate(field, env) for field in fields]
        case ["match", scrutinee, *arms]:
            name, *fields = evaluate(scrutinee, env)
            for constructor, binders, body in arms:
                if (constructor, len(binders)) == (name, len(fields)):
                    return evaluate(body, env | dict(zip(binders, fields, strict=True)))
    raise ValueError("stuck")


for line in sys.stdin:
    request = json.loads(line)
    try:
        reply = {"value": evaluate(request["term"], {})}
    except (ValueError, TypeError, ZeroDivisionError, RecursionError) as error:
        reply = {"error": str(error)}
    reply["id"] = request["id"]
    print(json.dumps(reply, default=lambda _: {"fun": None}), flush=True)
