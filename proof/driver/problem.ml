(* The map and the formula, which the claim is about: read, and printed back. *)
open Input

let exact json : Proved.q =
  let value = Json.rational json in
  { qnum = Q.num value; qden = Q.den value }

(* The distances from the anchor to the left, right, bottom and top. *)
let unit_square = [ Q.zero; Q.one; Q.zero; Q.one ]

let site row =
  match Json.list row with
  | x :: y :: sides when List.equal Q.equal (List.map Json.rational sides) unit_square -> (exact x, exact y)
  | _ -> refuse "a label is no unit square anchored at its lower left corner"

(* So that other programs can hold the threshold and the gap in floating point. *)
let max_angle = Q.of_string (String.make max_digits '9')

let angle json =
  if Q.gt (Q.abs (Json.rational json)) max_angle then refuse "the threshold or the gap is out of range" else exact json

let read_map text : Proved.instance =
  let field = Json.field (Json.document ~format:"maxtotal-instance" ~version:1 text) in
  let sites = List.map site (Json.list (field "labels")) in
  { sites; threshold = angle (field "threshold"); gap = angle (field "gap") }

let literal number : Proved.literal =
  if number > 0 then Plain (Z.of_int number)
  else if number < 0 then Negated (Z.of_int (-number))
  else refuse "0 is no literal"

(* Each 0 ends a clause. *)
let clauses numbers =
  let add (closed, current) number =
    if number = 0 then (List.rev current :: closed, []) else (closed, literal number :: current)
  in
  match List.fold_left add ([], []) numbers with
  | closed, [] -> List.rev closed
  | _ -> refuse "its last clause is cut off"

(* SATLIB's files end in a line with % and a line with 0. *)
let without_trailer lines =
  match List.rev lines with [ "0" ] :: [ "%" ] :: before | [ "%" ] :: before -> List.rev before | _ -> lines

(* The number of variables and the clauses, from DIMACS with a true header. A comment is a line that begins with c. *)
let read_formula text =
  match without_trailer (List.filter (fun words -> (List.hd words).[0] <> 'c') (lines text)) with
  | [ "p"; "cnf"; variables; count ] :: body ->
      let variables = integer variables in
      let numbers = List.concat_map (List.map integer) body in
      let formula = clauses numbers in
      let most = List.fold_left (fun most number -> max most (abs number)) 0 numbers in
      if most > variables || List.length formula <> integer count then refuse "its header does not fit its clauses";
      (variables, formula)
  | _ -> refuse "it must begin with the header 'p cnf VARIABLES CLAUSES'"

let dimacs (variables, (formula : Proved.cnf)) =
  let spelt : Proved.literal -> string = function Plain v -> Z.to_string v | Negated v -> "-" ^ Z.to_string v in
  let line clause = String.concat " " (List.map spelt clause @ [ "0\n" ]) in
  Printf.sprintf "p cnf %d %d\n" variables (List.length formula) ^ String.concat "" (List.map line formula)

let fraction (q : Proved.q) = Z.to_string q.qnum ^ "/" ^ Z.to_string q.qden

let print_angles (map : Proved.instance) =
  Printf.printf "threshold %s\ngap %s\n" (fraction map.threshold) (fraction map.gap)

let print (map : Proved.instance) formula =
  print_angles map;
  List.iter (fun (x, y) -> Printf.printf "anchor %s %s\n" (fraction x) (fraction y)) map.sites;
  print_string (dimacs formula)

let claims : (Proved.claim * string) list =
  [
    (Equivalent, "optimum = threshold exactly when the formula is satisfiable");
    (AtThreshold, "optimum = threshold");
    (BelowThreshold, "optimum <= threshold - gap");
  ]
