"""How Coq's data is laid out in Rust: its types, its constructors and its patterns."""

from dataclasses import dataclass

from .miniml import Arrow, Construct, Expression, Module, Named, Type, Unsupported, uncurry

# The prelude's types for those of Coq's standard library.
BUILT_IN = {
    "bool": "bool",
    "nat": "Nat",
    "n": "Nat",
    "z": "Z",
    "string": "Name",
    "option": "Option<{}>",
    "list": "List<'a, {}>",
}
# The crate's own syntax, read through `open` and built through `close`, so never copied.
HOSTED = {"term", "arm"}
Z = Named("z")


@dataclass(frozen=True)
class BuiltInConstructor:
    expression: str
    pattern: str
    # Applied to the subject of a `match`, to give what `pattern` matches.
    view: str = ""


BUILT_IN_CONSTRUCTORS = {
    "True": BuiltInConstructor("true", "true"),
    "False": BuiltInConstructor("false", "false"),
    "None": BuiltInConstructor("None", "None"),
    "Some": BuiltInConstructor("Some({})", "Some({})"),
    "O": BuiltInConstructor("0", "None", ".checked_sub(1)"),
    "S": BuiltInConstructor("nat_add(1, {})?", "Some({})", ".checked_sub(1)"),
    "Nil": BuiltInConstructor("List::EMPTY", "None", ".split()"),
    "Cons": BuiltInConstructor("list_cons({}, {}, machine)", "Some(({}, {}))", ".split()"),
}


def numeral(expression: Expression) -> int | None:
    """The number that a constant of type `nat`, `positive`, `N` or `Z` spells."""
    match expression:
        case Construct("O" | "N0" | "Z0", ()):
            return 0
        case Construct("XH", ()):
            return 1
        case Construct(constructor, (inner,)) if (n := numeral(inner)) is not None:
            spelled = {"S": n + 1, "XO": 2 * n, "XI": 2 * n + 1, "Npos": n, "Zpos": n, "Zneg": -n}
            return spelled.get(constructor)
    return None


def tupled(items: list[str]) -> str:
    return f"({', '.join(items)})" if items else ""


@dataclass(frozen=True)
class Variant:
    owner: str
    path: str
    fields: list[Type]
    # In the arena, which keeps recursive types finite and two words wide.
    boxed: bool

    def holding(self, items: list[str], box: str) -> str:
        return f"({box.format(', '.join(items))})" if self.boxed else tupled(items)


class Layout:
    """Translates what concerns data, and remembers which enums that needs."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.needed: set[str] = set()
        self.owners = {
            constructor["name"]: name
            for name, inductive in module.inductives.items()
            for constructor in inductive["constructors"]
        }

    def fields(self, name: str) -> dict[str, list[Type]]:
        return {
            constructor["name"]: list(map(self.module.read_type, constructor["argtypes"]))
            for constructor in self.module.inductives[name]["constructors"]
        }

    def reachable(self, name: str) -> set[str]:
        """The types that a value of type `name` can contain."""
        found: set[str] = set()
        pending = [field for fields in self.fields(name).values() for field in fields]
        while pending:
            field = pending.pop()
            if isinstance(field, Arrow):
                raise Unsupported(f"a function stored in the type {name}")
            pending += field.arguments
            if field.name not in found | BUILT_IN.keys():
                pending += [inner for more in self.fields(field.name).values() for inner in more]
            found.add(field.name)
        return found

    def enum_name(self, name: str) -> str:
        return name.title().replace("_", "") + ("Shape" if name in HOSTED else "")

    def lifetime(self, name: str) -> str:
        borrows = self.reachable(name) & {"list", *HOSTED} or any(
            inner in self.reachable(inner) for inner in self.reachable(name) - BUILT_IN.keys()
        )
        return "<'a>" if borrows else ""

    def rust_type(self, of: Type) -> str:
        if isinstance(of, Arrow):
            parameters, result = uncurry(of)
            inputs = tupled([*map(self.rust_type, parameters), "&mut Machine<'_, 'a>"])
            return f"impl Copy + Fn{inputs} -> Result<{self.rust_type(result)}, Halt>"
        if of.name in BUILT_IN:
            return BUILT_IN[of.name].format(*map(self.rust_type, of.arguments))
        self.require(of.name)
        name = of.name.title() if of.name in HOSTED else self.enum_name(of.name)
        return name + self.lifetime(of.name)

    def require(self, name: str) -> None:
        if name not in self.module.inductives:
            raise Unsupported(f"the type {name}, which is not inductive")
        self.needed |= {name} | self.reachable(name) - BUILT_IN.keys()

    def variant(self, constructor: str) -> Variant:
        owner = self.owners[constructor]
        if owner in BUILT_IN:
            raise Unsupported(f"the representation of {owner} (its constructor {constructor})")
        self.require(owner)
        fields = self.fields(owner)[constructor]
        nests = any(
            isinstance(field, Named)
            and field.name not in BUILT_IN
            and owner in self.reachable(field.name)
            for field in fields
        )
        path = f"{self.enum_name(owner)}::{constructor}"
        return Variant(owner, path, fields, boxed=nests and owner not in HOSTED)

    def construct(self, constructor: str, arguments: list[str]) -> str:
        if constructor in BUILT_IN_CONSTRUCTORS:
            return BUILT_IN_CONSTRUCTORS[constructor].expression.format(*arguments)
        variant = self.variant(constructor)
        stored = [
            f"z_narrow({argument})?" if field == Z else argument
            for argument, field in zip(arguments, variant.fields, strict=True)
        ]
        built = variant.path + variant.holding(stored, "allocate(({},), machine)")
        return f"{built}.close(machine)?" if variant.owner in HOSTED else built

    def view(self, constructor: str) -> str:
        """What to call on a subject before matching it against `constructor`."""
        if constructor in BUILT_IN_CONSTRUCTORS:
            return BUILT_IN_CONSTRUCTORS[constructor].view
        return ".open()" if self.variant(constructor).owner in HOSTED else ""

    def pattern(self, constructor: str, binders: list[str]) -> tuple[str, str]:
        """The pattern, and the statements that widen the integers it binds."""
        if constructor in BUILT_IN_CONSTRUCTORS:
            return BUILT_IN_CONSTRUCTORS[constructor].pattern.format(*binders), ""
        variant = self.variant(constructor)
        widening = [
            f"let {binder} = Z::from({binder});\n"
            for binder, field in zip(binders, variant.fields, strict=True)
            if field == Z and binder != "_"
        ]
        return variant.path + variant.holding(binders, "&({},)"), "".join(widening)

    def enum(self, name: str) -> str:
        lines = []
        for constructor in self.fields(name):
            variant = self.variant(constructor)
            stored = ["i64" if field == Z else self.rust_type(field) for field in variant.fields]
            lines.append(constructor + variant.holding(stored, "&'a ({},)") + ",\n")
        header = f"#[derive(Clone, Copy)]\npub enum {self.enum_name(name)}{self.lifetime(name)}"
        return f"{header} {{\n{''.join(lines)}}}"

    def enums(self) -> list[str]:
        return [self.enum(name) for name in self.module.inductives if name in self.needed]

    def address(self, subject: str, of: Type) -> str:
        """An expression for where `subject` lives in the arena, if it does."""
        if isinstance(of, Arrow) or of.name in BUILT_IN.keys() | HOSTED:
            raise Unsupported("memoizing on something that has no address")
        arms = [
            f"{variant.path}(node) => Some(address_of(node)),\n"
            for variant in map(self.variant, self.fields(of.name))
            if variant.boxed
        ]
        return f"match {subject} {{\n{''.join(arms)}_ => None,\n}}"
