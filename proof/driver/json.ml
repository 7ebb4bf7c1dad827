(* JSON as RFC 8259 has it, without repeated keys. A number stays the text that spells it. *)
open Input

type t = Number of string | Text of string | Word of string | Array of t list | Object of (string * t) list

(* Exact arithmetic slows down with the size of its numbers. A double needs 24 characters and exponents up to 324. *)
let max_number_length = 100
let max_exponent = 400

(* The files nest four deep. *)
let max_depth = 100

type cursor = { text : string; mutable at : int }

let malformed c = refuse "it is not plain JSON, at byte %d" c.at
let peek c = if c.at < String.length c.text then c.text.[c.at] else '\000'
let advance c = c.at <- c.at + 1
let skip c test = while test (peek c) do advance c done
let skip_blanks c = skip c (String.contains " \t\r\n")
let take c any_of = String.contains any_of (peek c) && (advance c; true)
let expect c any_of = if not (take c any_of) then malformed c
let since c start = String.sub c.text start (c.at - start)

let digits c =
  let start = c.at in
  skip c is_digit;
  if c.at = start then malformed c;
  since c start

let number c =
  let start = c.at in
  ignore (take c "-");
  if not (take c "0") then ignore (digits c);
  if take c "." then ignore (digits c);
  let exponent = if take c "eE" then (ignore (take c "+-"); digits c) else "0" in
  if c.at - start > max_number_length then refuse "a number is past the limit of %d characters" max_number_length;
  if Z.gt (Z.of_string exponent) (Z.of_int max_exponent) then refuse "the number %s is out of range" (since c start);
  since c start

let escaped c buffer =
  if take c "u" then begin
    let start = c.at in
    for _ = 1 to 4 do expect c "0123456789abcdefABCDEF" done;
    let code = int_of_string ("0x" ^ since c start) in
    Buffer.add_utf_8_uchar buffer (if Uchar.is_valid code then Uchar.of_int code else Uchar.rep)
  end
  else
    match String.index_opt "\"\\/bfnrt" (peek c) with
    | Some place -> Buffer.add_char buffer "\"\\/\b\012\n\r\t".[place]; advance c
    | None -> malformed c

let text c =
  let buffer = Buffer.create 16 in
  expect c "\"";
  while not (take c "\"") do
    if peek c < ' ' then malformed c
    else if take c "\\" then escaped c buffer
    else (Buffer.add_char buffer (peek c); advance c)
  done;
  Buffer.contents buffer

let word c =
  let start = c.at in
  skip c (fun letter -> 'a' <= letter && letter <= 'z');
  match since c start with ("true" | "false" | "null") as known -> known | _ -> malformed c

(* The items up to the closing bracket, with commas between them. *)
let items c item closing =
  let rec more found =
    skip_blanks c;
    let found = item () :: found in
    skip_blanks c;
    if take c "," then more found else (expect c closing; List.rev found)
  in
  advance c;
  skip_blanks c;
  if take c closing then [] else more []

let rec value c depth =
  if depth > max_depth then refuse "it is nested past the limit of %d levels" max_depth;
  skip_blanks c;
  match peek c with
  | '[' -> Array (items c (fun () -> value c (depth + 1)) "]")
  | '{' ->
      let members = items c (fun () -> member c (depth + 1)) "}" in
      if List.compare_lengths members (List.sort_uniq compare (List.map fst members)) <> 0 then
        refuse "a key occurs twice";
      Object members
  | '"' -> Text (text c)
  | '-' | '0' .. '9' -> Number (number c)
  | _ -> Word (word c)

and member c depth =
  let key = text c in
  skip_blanks c;
  expect c ":";
  (key, value c depth)

(* Zarith reads decimals and exponents exactly. *)
let rational = function Number spelling -> Q.of_string spelling | _ -> refuse "a number is needed"
let list = function Array found -> found | _ -> refuse "a list is needed"
let field members key = match List.assoc_opt key members with Some found -> found | None -> refuse "%S is missing" key

(* The members of a file of this format and version. *)
let document ~format ~version text =
  let c = { text; at = 0 } in
  let found = value c 0 in
  skip_blanks c;
  if c.at < String.length text then malformed c;
  match found with
  | Object members
    when field members "format" = Text format && Q.equal (rational (field members "version")) (Q.of_int version) ->
      members
  | _ -> refuse "the format must be %s, version %d" format version
