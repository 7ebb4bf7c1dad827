"""A map, a formula and a certificate as the files that the checker is given, ready to be altered."""

import json
import tempfile
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import maxtotal
from maxtotal.reduction.formulas.dimacs import dimacs_text
from maxtotal_checker.claims import MANIFEST, UNSHUFFLED, confirm
from maxtotal_checker.reading import read_formula, read_map

INSTANCE, GIVEN = "instance.json", "given.cnf"


@dataclass(frozen=True)
class Case:
    files: dict

    def document(self, name):
        return json.loads(self.files[name])

    def with_file(self, name, content):
        return replace(self, files={**self.files, name: content.encode() if isinstance(content, str) else content})

    def with_keys(self, name, **changes):
        """A change is a new value, or a function of the old one."""
        found = self.document(name)
        found |= {key: change(found[key]) if callable(change) else change for key, change in changes.items()}
        return self.with_file(name, json.dumps(found))

    def with_map(self, **changes):
        return self.with_keys(INSTANCE, **changes)

    def with_manifest(self, **changes):
        return self.with_keys(MANIFEST, **changes)

    def with_formula(self, clauses):
        """The same in the certificate and outside, so that the proofs have to notice."""
        text = dimacs_text(maxtotal.Formula(clauses, self.document(MANIFEST)["variables"]))
        return self.with_file(GIVEN, text).with_file("formula.cnf", text)

    def stripped(self):
        """The labels alone and in reverse, and the whole map inside the certificate."""
        labels = self.document(INSTANCE)["labels"][::-1]
        bare = json.dumps({"format": "maxtotal-instance", "version": 1, "labels": labels})
        return self.with_file(UNSHUFFLED, self.files[INSTANCE]).with_file(INSTANCE, bare)

    def confirm(self, folder):
        for old in folder.iterdir():
            old.unlink()
        for name, content in self.files.items():
            (folder / name).write_bytes(content)
        return confirm(read_map(self.files[INSTANCE]), folder, read_formula(self.files[GIVEN]))


@cache
def certified(clauses, style="bent", verdict=True):
    formula = maxtotal.Formula(clauses)
    instance = maxtotal.reduce(formula, style=style).instance
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        maxtotal.write_certificate(instance, maxtotal.solve(instance).labeling if verdict else None, folder)
        bare = maxtotal.Instance(instance.labels, threshold=instance.threshold, gap=instance.gap)
        maxtotal.write_instance(bare, folder / INSTANCE)
        maxtotal.write_dimacs(formula, folder / GIVEN)
        return Case({path.name: path.read_bytes() for path in sorted(folder.iterdir())})
