# The verified checker's executable. proof/Makefile includes this.
DRIVER := $(addprefix driver/,input.ml json.ml problem.ml evidence.ml main.ml)

all: bin/maxtotal-verified

# Only a checker that has passed its audit becomes a program, since `recheck --verified` calls that one proved.
driver/proved.ml: driver/Extract.v checker/Assumptions.found
	coqc -q -noglob $(COQFLAGS) $<

bin/maxtotal-verified.exe: driver/proved.ml $(DRIVER)
	mkdir -p bin
	ocamlfind ocamlopt -package zarith -linkpkg -inline 100 -I driver driver/proved.mli $^ -o $@

bin/maxtotal-verified: driver/launch.sh bin/maxtotal-verified.exe
	install -m 755 $< $@

clean::
	rm -rf bin driver/proved.* driver/*.cm[ix] driver/*.o
