# Checks the proofs. docs/proof.md is the guide to the files.
COQFLAGS := $(shell cat _CoqProject)

SOURCES := $(wildcard *.v common/*.v lattice/*.v tiles/*.v checker/*.v)

.PHONY: all clean
.DELETE_ON_ERROR:

all: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc -q -noglob $(COQFLAGS) $<

.depend: $(SOURCES)
	coqdep $(COQFLAGS) $^ > $@

clean::
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '.*.aux' -o -name '.*.cache' \) -delete
	rm -f .depend

# The verified checker's executable adds itself to `all` and `clean`.
-include driver/rules.mk

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
