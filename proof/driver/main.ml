(* Exits with 0 if the certificate is valid, 1 if it is not, and 2 if the call is wrong. *)
open Input

let usage = "usage: maxtotal-verified INSTANCE CERTIFICATE [FORMULA]\n       maxtotal-verified --print INSTANCE FORMULA"

exception Wrong_call of string

(* To name a file that cannot be read is a mistake, and says nothing against the certificate. *)
let given path read =
  let unreadable reason = Wrong_call (Printf.sprintf "error: %s must be a regular file (%s)" path reason) in
  reading ~unreadable path read

let read_map path = given path Problem.read_map
let read_formula path = given path Problem.read_formula
let own_formula folder = reading (Filename.concat folder Evidence.formula_file) Problem.read_formula

let confirm (map : Proved.instance) folder (_, formula) =
  let claim, certificate = Evidence.read folder ~labels:(List.length map.sites) in
  match Proved.check claim map formula certificate with
  | Inl (low, high) ->
      Printf.printf "valid: %s\n" (List.assoc claim Problem.claims);
      Problem.print_angles map;
      Printf.printf "the optimum lies between %s and %s ticks of 2pi/2^34\n" (Z.to_string low) (Z.to_string high)
  | Inr reason -> refuse "%s" (Evidence.explained reason)

(* Each minor collection scans the whole stack, which is as deep as the longest list. A large heap makes them rare. *)
let minor_heap_words = 4 * 1024 * 1024

let () =
  Gc.set { (Gc.get ()) with minor_heap_size = minor_heap_words };
  try
    match List.tl (Array.to_list Sys.argv) with
    | [ "--print"; instance; formula ] -> Problem.print (read_map instance) (read_formula formula)
    | [ instance; folder ] ->
        let map = read_map instance in
        confirm map folder (own_formula folder)
    | [ instance; folder; formula ] ->
        let map = read_map instance in
        confirm map folder (read_formula formula)
    | _ -> raise (Wrong_call usage)
  with
  | Refused reason -> print_endline ("REJECTED: " ^ reason); exit 1
  | Wrong_call message -> prerr_endline message; exit 2
