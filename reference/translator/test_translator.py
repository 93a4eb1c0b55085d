"""The translator refuses what it does not know. The programs are extracted by Coq itself."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

from .miniml import Unsupported, read_expression, read_module
from .program import translate


def extract(source: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Sample.v").write_text(
            f'Require Extraction. {source} Extraction Language JSON. Extraction "sample.json" f.'
        )
        subprocess.run(["coqc", "Sample.v"], cwd=folder, check=True, capture_output=True)
        return json.loads(Path(folder, "sample.json").read_text())


def rust(source: str) -> str:
    return translate(read_module(extract(source)), ["f"])


class Translation(unittest.TestCase):
    def test_a_tail_call_takes_no_stack(self) -> None:
        code = rust("Fixpoint f (n : nat) := match n with 0 => true | S m => f m end.")
        self.assertIn("continue", code)
        self.assertNotIn("descend", code)

    def test_other_recursion_is_guarded(self) -> None:
        code = rust("Fixpoint f (n : nat) := match n with 0 => 0 | S m => S (f m) end.")
        self.assertIn("machine.descend", code)

    def test_mutual_recursion_is_guarded(self) -> None:
        code = rust(
            "Fixpoint f (n : nat) := match n with 0 => true | S m => g m end "
            "with g (n : nat) := match n with 0 => false | S m => f m end."
        )
        self.assertIn("machine.descend", code)


# What the complaint must mention, and the program that draws it.
REFUSED = {
    "expr:exception": "Definition f (b : bool) (no : False) : bool := match no with end.",
    "expr:axiom": "Parameter g : bool. Definition f (b : bool) := if b then g else b.",
    "type:unknown": """Definition f (b : bool) : if b then nat else bool :=
        match b with true => 0 | false => true end.""",
    "expr:fix": """Definition f (b : bool) (n : nat) :=
        Some ((fix go (k : nat) := match k with 0 => b | S j => go j end) n).""",
    "type:var": "Definition f (A : Type) (a : A) := Some a.",
    "function stored": """Inductive box := Box (g : nat -> nat) | Nothing.
        Definition f (b : box) := match b with Box _ => true | Nothing => false end.""",
    "representation of z": """Require Import BinNums.
        Definition f (x : Z) := match x with Z0 => true | _ => false end.""",
    "the name machine": "Definition f (machine : bool) := Some machine.",
    "all its parameters": "Definition f := negb.",
}


class Refusal(unittest.TestCase):
    def test_constructs_with_no_translation(self) -> None:
        for complaint, source in REFUSED.items():
            with self.subTest(complaint), self.assertRaisesRegex(Unsupported, complaint):
                rust(source)

    def test_kinds_of_node_that_coq_may_add(self) -> None:
        variable = {"what": "expr:rel", "name": "x"}
        branch = {"pat": {"what": "pat:tuple"}, "body": variable}
        with self.assertRaisesRegex(Unsupported, "pat:tuple"):
            read_expression({"what": "expr:case", "expr": variable, "cases": [branch]})
        with self.assertRaisesRegex(Unsupported, "expr:new"):
            read_expression({"what": "expr:new"})
        with self.assertRaisesRegex(Unsupported, "decl:new"):
            declarations = [{"what": "decl:new"}]
            read_module({"need_magic": False, "need_dummy": False, "declarations": declarations})
