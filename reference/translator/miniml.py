"""The part of Coq's extraction language that the translator knows, and its reader."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]


class Unsupported(Exception):
    """The extracted program uses something that has no translation."""


@dataclass(frozen=True)
class Named:
    name: str
    arguments: tuple[Type, ...] = ()


@dataclass(frozen=True)
class Arrow:
    parameter: Type
    result: Type


Type = Named | Arrow


@dataclass(frozen=True)
class Local:
    name: str


@dataclass(frozen=True)
class Global:
    name: str


@dataclass(frozen=True)
class Apply:
    function: Local | Global
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Lambda:
    parameters: tuple[str, ...]
    body: Expression


@dataclass(frozen=True)
class Let:
    name: str
    bound: Expression
    body: Expression


@dataclass(frozen=True)
class Construct:
    constructor: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Branch:
    """With no constructor, it matches anything."""

    constructor: str | None
    binders: tuple[str, ...]
    body: Expression


@dataclass(frozen=True)
class Case:
    subject: Expression
    branches: tuple[Branch, ...]


Expression = Local | Global | Apply | Lambda | Let | Construct | Case


@dataclass
class Module:
    """Declarations stay JSON until they are needed: most of the standard library's never are."""

    inductives: dict[str, Json] = field(default_factory=dict)
    aliases: dict[str, Json] = field(default_factory=dict)
    functions: dict[str, Json] = field(default_factory=dict)

    def read_type(self, node: Json) -> Type:
        """Reads a type, with its aliases expanded."""
        match node["what"]:
            case "type:arrow":
                return Arrow(self.read_type(node["left"]), self.read_type(node["right"]))
            case "type:glob" if node["name"] in self.aliases:
                return self.read_type(self.aliases[node["name"]]["value"])
            case "type:glob":
                return Named(node["name"], tuple(map(self.read_type, node["args"])))
        raise Unsupported(f"a type of kind {node['what']}")


def read_module(document: Json) -> Module:
    if document["need_magic"] or document["need_dummy"]:
        raise Unsupported("a program that needs casts or has erased terms")
    module = Module()
    for declaration in document["declarations"]:
        match declaration["what"]:
            case "decl:ind":
                module.inductives[declaration["name"]] = declaration
            case "decl:type":
                module.aliases[declaration["name"]] = declaration
            case "decl:term":
                module.functions[declaration["name"]] = declaration
            case "decl:fixgroup":
                module.functions |= {item["name"]: item for item in declaration["fixlist"]}
            case other:
                raise Unsupported(f"a declaration of kind {other}")
    return module


def read_expression(node: Json) -> Expression:
    match node["what"]:
        case "expr:rel":
            return Local(node["name"])
        case "expr:global":
            return Global(node["name"])
        case "expr:apply":
            function = read_expression(node["func"])
            if not isinstance(function, Local | Global):
                raise Unsupported("a call of something other than a name")
            return Apply(function, tuple(map(read_expression, node["args"])))
        case "expr:lambda":
            return Lambda(tuple(node["argnames"]), read_expression(node["body"]))
        case "expr:let":
            bound, body = read_expression(node["nameval"]), read_expression(node["body"])
            return Let(node["name"], bound, body)
        case "expr:constructor":
            return Construct(node["name"], tuple(map(read_expression, node["args"])))
        case "expr:case":
            return Case(read_expression(node["expr"]), tuple(map(read_branch, node["cases"])))
    raise Unsupported(f"an expression of kind {node['what']}")


def read_branch(node: Json) -> Branch:
    pattern, body = node["pat"], read_expression(node["body"])
    match pattern["what"]:
        case "pat:constructor":
            if not all(isinstance(name, str) for name in pattern["argnames"]):
                raise Unsupported("a nested pattern")
            return Branch(pattern["name"], tuple(pattern["argnames"]), body)
        case "pat:wild":
            return Branch(None, ("_",), body)
        case "pat:rel":
            return Branch(None, (pattern["name"],), body)
    raise Unsupported(f"a pattern of kind {pattern['what']}")


def parts(expression: Expression) -> Iterator[Expression]:
    """The expression and everything inside it."""
    yield expression
    children: tuple[Expression, ...] = ()
    match expression:
        case Apply(function, arguments):
            children = (function, *arguments)
        case Construct(_, arguments):
            children = arguments
        case Lambda(_, body):
            children = (body,)
        case Let(_, bound, body):
            children = (bound, body)
        case Case(subject, branches):
            children = (subject, *(branch.body for branch in branches))
    for child in children:
        yield from parts(child)


def uncurry(signature: Type) -> tuple[list[Type], Named]:
    """The parameters and the result of a function type."""
    parameters = []
    while isinstance(signature, Arrow):
        parameters.append(signature.parameter)
        signature = signature.result
    return parameters, signature
