# Checks the proofs. docs/proof.md is the guide to the files.
PYTHON ?= python3
TILES ?= ../reduction/styles/tiles/tiles.toml

COQFLAGS := $(shell cat _CoqProject)
COQC := coqc -q -noglob $(COQFLAGS)
# Without its bytecode machine, coqchk is far slower on the tiles' tables.
COQCHK := coqchk -silent -bytecode-compiler yes $(COQFLAGS)

# Each Assumptions.v prints what some theorems rest on, and has to print the Assumptions.expected beside it.
AUDITS := $(wildcard Assumptions.v */Assumptions.v)
WRITTEN := $(filter-out $(AUDITS),$(wildcard *.v common/*.v lattice/*.v tiles/*.v checker/*.v))
SOURCES := $(sort $(WRITTEN) tiles/Data.v)
COMPILED := $(SOURCES:.v=.vo)

.PHONY: all coqchk clean
.DELETE_ON_ERROR:

all: $(AUDITS:.v=.found) unproved.found

%.vo: %.v
	$(COQC) $<

tiles/Data.v: tiles/data.py $(TILES)
	$(PYTHON) $^ > $@

$(AUDITS:.v=.found): %.found: %.vo %.expected
	diff -u $*.expected $*.out
	touch $@

$(AUDITS:.v=.vo): %.vo: %.v
	$(COQC) $< > $*.out

# coqchk checks our files again, and lists all that is admitted, assumed or exempt from a check of the kernel,
# whether or not a theorem uses it. Nothing of ours may be on that list.
unproved.found: $(COMPILED)
	$(COQCHK) --output-context $(addprefix -norec ,$^) > unproved.out 2>&1 || { cat unproved.out; false; }
	grep -q 'Set is predicative' unproved.out
	! grep 'MaxTotal\.' unproved.out
	touch $@

# The same check, with every library that our files use.
coqchk: $(COMPILED)
	$(COQCHK) --output-context $^

.depend: $(SOURCES) $(AUDITS)
	coqdep $(COQFLAGS) $^ > $@

clean::
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '.*.aux' -o -name '.*.cache' \) -delete
	rm -f .depend tiles/Data.v $(foreach stem,unproved $(AUDITS:.v=),$(stem).out $(stem).found)

# The verified checker's executable adds itself to `all` and `clean`.
-include driver/rules.mk

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
