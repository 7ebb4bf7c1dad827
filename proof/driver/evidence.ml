(* A certificate's folder. The theorem holds for every certificate, so this is trusted with one thing alone.
   Extraction turns Coq's [positive] into plain integers, so each literal and [first_defined] must be made from a number
   that is at least 1. Otherwise this is strict only so that both checkers take the same files. *)
open Input

let manifest_file = "certificate.json"
let formula_file = "formula.cnf"

let proof_file : Proved.derivation -> string = function
  | StatesToFormula -> "states-to-formula.lrat"
  | FormulaToStates -> "formula-to-states.lrat"
  | Refutation -> "refutation.lrat"

(* The numbers before the first 0, and those after it. *)
let rec up_to_zero found = function
  | 0 :: rest -> (List.rev found, rest)
  | number :: rest -> up_to_zero (number :: found) rest
  | [] -> refuse "a line is not 'number literals 0 hints 0', as in LRAT"

let closed_list numbers =
  match up_to_zero [] numbers with found, [] -> found | _ -> refuse "a line goes on after its last 0"

(* To keep a deleted clause does no harm. *)
let step : string list -> Proved.step option = function
  | [] | "c" :: _ -> None
  | number :: "d" :: deleted ->
      ignore (integer number, closed_list (List.map integer deleted));
      None
  | number :: rest ->
      let literals, rest = up_to_zero [] (List.map integer rest) in
      let hints = closed_list rest in
      if integer number <= 0 then refuse "a clause's number must be positive";
      if List.exists (fun hint -> hint < 0) hints then refuse "a hint is negative; RAT steps are not supported";
      Some { number = Z.of_string number; derived = List.map Problem.literal literals; hints = List.map Z.of_int hints }

let read_proof folder derivation =
  reading (Filename.concat folder (proof_file derivation)) (fun text -> List.filter_map step (lines text))

let one_integer : Json.t -> int = function Number spelling -> integer spelling | _ -> refuse "an integer is needed"
let integers json = List.map one_integer (Json.list json)

let block_of_label runs ~labels =
  let add (left, blocks) run =
    match integers run with
    | [ block; size ] when block >= 0 && 0 < size && size <= left ->
        (left - size, List.init size (fun _ -> Z.of_int block) @ blocks)
    | _ -> refuse "\"blocks\" needs runs [block, how many labels], for %d labels in all" labels
  in
  match List.fold_left add (labels, []) (Json.list runs) with
  | 0, blocks -> List.rev blocks
  | _ -> refuse "the blocks do not add up to the %d labels" labels

let keys =
  [ "format"; "version"; "claim"; "blocks"; "prices"; "wire_of_variable"; "variables"; "definitions";
    "literal_of_wire"; "true_wires" ]

(* The claim and the certificate, as yet without its proofs. *)
let read_manifest ~labels ~variables own_formula text : Proved.claim * Proved.certificate =
  let members = Json.document ~format:"maxtotal-certificate" ~version:2 text in
  let field = Json.field members in
  let checked key is_fine =
    let found = integers (field key) in
    if is_fine found then found else refuse "%S has a wrong length, or a number out of range" key
  in
  let names key ~count ~most =
    let is_fine found = List.length found = count && List.for_all (fun name -> abs name <= most) found in
    List.map Problem.literal (checked key is_fine)
  in
  if List.length members <> List.length keys then refuse "its keys must be %s" (String.concat ", " keys);
  if one_integer (field "variables") <> variables then refuse "\"variables\" must be as in the formula's header";
  let prices = integers (field "prices") in
  let wires = List.length prices in
  let definitions = List.map (fun json -> List.map Problem.literal (integers json)) (Json.list (field "definitions")) in
  match List.find_opt (fun (_, words) -> field "claim" = Text words) Problem.claims with
  | None -> refuse "its claim is none that is known"
  | Some (claim, _) ->
      ( claim,
        {
          block_of_label = block_of_label (field "blocks") ~labels;
          prices = List.map Z.of_int prices;
          own_formula;
          wire_of_variable = names "wire_of_variable" ~count:variables ~most:max_int;
          first_defined = Z.of_int (variables + 1) (* [Problem.read_formula] refuses a negative count *);
          definitions;
          literal_of_wire = names "literal_of_wire" ~count:wires ~most:(variables + List.length definitions);
          true_wires = List.map Z.of_int (checked "true_wires" (List.for_all (fun wire -> 1 <= wire && wire <= wires)));
          states_to_formula = [];
          formula_to_states = [];
          refutation = [];
        } )

let read_own_formula text =
  let found = Problem.read_formula text in
  if Problem.dimacs found = text then found else refuse "it is not canonical DIMACS"

let read folder ~labels : Proved.claim * Proved.certificate =
  let variables, formula = reading (Filename.concat folder formula_file) read_own_formula in
  let claim, manifest = reading (Filename.concat folder manifest_file) (read_manifest ~labels ~variables formula) in
  ( claim,
    {
      manifest with
      states_to_formula = read_proof folder StatesToFormula;
      formula_to_states = read_proof folder FormulaToStates;
      refutation = (if claim = BelowThreshold then read_proof folder Refutation else []);
    } )

let explained : Proved.reason -> string =
  let number = Z.to_string in
  function
  | AnotherFormula -> "it speaks of another formula"
  | NoGap -> "the gap must be positive"
  | TooClose label -> "label " ^ number label ^ " is too far out, or has a contact that is too close to call"
  | PricesFor wires -> "it needs a price for each of the " ^ number wires ^ " wires of this map"
  | TooManyWires label -> "the block of label " ^ number label ^ " has too many wires"
  | TakesBoth label -> "in the block of label " ^ number label ^ ", a label at a wire could take both of its conflicts"
  | GoodStatesLow -> "good states do not always come within a quarter of the gap of the threshold"
  | CeilingHigh -> "the blocks allow more than the threshold"
  | ValuesLow -> "its values of the wires do not reach the threshold"
  | NotDefinedInOrder -> "a new variable is not defined by earlier ones"
  | BadStep (proof, step) -> proof_file proof ^ ": clause " ^ number step ^ " has a used number, or does not follow"
  | GoalMissed proof -> proof_file proof ^ ": it does not reach its goals"
