"""An L0 interpreter with the habits of those that students write, and the strictest of each.

Calls share a level with `*`, an argument is a sum, a run of `let`s is one frame, integers wrap at
32 bits, and what real interpreters disagree on is an error. Flags: --no-prompt, --dynamic-scope.
"""

import operator
import os
import re
import sys

LEVELS = [["==", "<", "<=", ">", ">="], ["+", "-"], ["*", "/", "("]]
OPERATORS = {
    "==": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1),
}


class Parser:
    def __init__(self, text):
        self.tokens = re.findall(r"[a-zA-Z][a-zA-Z0-9]*|\d+|;;|=>|[<>=]=|\S", text)[::-1]

    def take(self, token):
        return self.tokens[-1] == token and self.tokens.pop()

    def then(self, result, token):
        if not self.take(token):
            raise SyntaxError
        return result

    def block(self, end):
        run = []
        while self.take("let"):
            run.append((self.then(self.tokens.pop(), "="), self.then(self.level(), ";")))
        body = self.then(self.level(), end)
        return ("let", run, body) if run else body

    def level(self, n=0):
        if n == len(LEVELS):
            return self.factor()
        left = self.level(n + 1)
        while self.tokens[-1] in LEVELS[n]:
            if self.take("("):
                left = ("call", left, self.then(self.level(1), ")"))
            else:
                left = (self.tokens.pop(), left, self.level(n + 1))
        return left

    def braces(self):
        return self.then(self, "{").block("}")

    def factor(self):
        token = self.tokens.pop()
        if token == "(":
            return self.block(")")
        if token == "-":
            return ("-", ("constant", 0), self.factor())
        if token == "~":
            return ("if", self.factor(), ("constant", False), ("constant", True))
        if token == "if":
            return ("if", self.level(), self.then(self.braces(), "else"), self.braces())
        if token == "fn":
            names = [self.tokens.pop()]
            while self.take(","):
                names.append(self.tokens.pop())
            if len(set(names)) < len(names):
                raise SyntaxError
            return ("fn", self.then(names, "=>"), self.braces())
        if token.isdigit() and int(token) < 2**31:
            return ("constant", int(token))
        if token in ("true", "false"):
            return ("constant", token == "true")
        if token[0].isalpha() and token != "let":
            return ("name", token)
        raise SyntaxError


def evaluate(node, env):
    kind = node[0]
    if kind == "constant":
        return node[1]
    if kind == "name":
        while node[1] not in env[0]:
            env = env[1]
        assert env[0][node[1]] is not None, "used in its own definition"
        return env[0][node[1]]
    if kind == "fn":
        return (node[1], node[2], env)
    if kind == "let":
        env = ({}, env)
        for name, bound in node[1]:
            assert name not in env[0], "bound twice in one frame"
            env[0][name] = None
            env[0][name] = evaluate(bound, env)
        return evaluate(node[2], env)
    left = evaluate(node[1], env)
    if kind == "if":
        assert isinstance(left, bool)
        return evaluate(node[2] if left else node[3], env)
    right = evaluate(node[2], env)
    if kind == "call":
        (name, *rest), body, home = left
        env = ({name: right}, env if "--dynamic-scope" in sys.argv else home)
        return (rest, body, env) if rest else evaluate(body, env)
    assert type(left) is type(right) is int, "not an integer"
    result = OPERATORS[kind](left, right)
    return result if isinstance(result, bool) else (result + 2**31) % 2**32 - 2**31


def answer(text):
    try:
        program = Parser(text).block(";;")
    except (SyntaxError, IndexError):
        return "Syntax Error.\n"
    try:
        value = evaluate(program, None)
    except (AssertionError, TypeError, ZeroDivisionError) as error:
        print(f"Exception in thread main: {error!r}", file=sys.stderr, flush=True)
        return ""
    if isinstance(value, tuple):
        return ["\n", "Closure@1b6d3586\n", "42\n", "fn =>\n  body\n"][len(text) % 4]
    return f"{str(value).lower()}\n"


def main():
    sys.setrecursionlimit(5000)
    prompt = "" if "--no-prompt" in sys.argv else "# "
    os.write(1, f"L0 interpreter, version 1\n\n{prompt}".encode())
    text = ""
    while chunk := os.read(0, 65536):
        text += chunk.decode()
        if ";;" in text:
            # Whatever followed the program is dropped.
            os.write(1, (answer(text) + prompt).encode())
            text = ""


if __name__ == "__main__":
    main()
