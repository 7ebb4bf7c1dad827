(* Files, and the one way to refuse them. *)

exception Refused of string

let refuse format = Printf.ksprintf (fun reason -> raise (Refused reason)) format

let contents path =
  let channel = open_in_bin path in
  Fun.protect ~finally:(fun () -> close_in channel) (fun () -> really_input_string channel (in_channel_length channel))

(* [read] is given the file's bytes. Each reason to refuse them begins with the file's name. *)
let reading ?(unreadable = fun reason -> Refused reason) path read =
  try read (contents path) with
  | Refused reason -> refuse "%s: %s" (Filename.basename path) reason
  | Sys_error reason -> raise (unreadable reason)

let is_digit c = '0' <= c && c <= '9'
let is_control c = c < ' ' && c <> '\t'

(* So that an integer fits OCaml's own. *)
let max_digits = 18

let integer word =
  let digits = if String.starts_with ~prefix:"-" word then String.sub word 1 (String.length word - 1) else word in
  let is_plain = digits <> "" && String.for_all is_digit digits && (digits.[0] <> '0' || word = "0") in
  if is_plain && String.length digits <= max_digits then int_of_string word
  else refuse "%S is no plain integer of at most %d digits" (String.sub word 0 (min 40 (String.length word))) max_digits

let words line =
  let spaced = String.map (function '\t' -> ' ' | c -> c) line in
  List.filter (( <> ) "") (String.split_on_char ' ' spaced)

(* The words of each line that has any.
   Programs differ on a lone CR or a zero byte, so control characters are refused. *)
let lines text =
  let split line =
    let line = if String.ends_with ~suffix:"\r" line then String.sub line 0 (String.length line - 1) else line in
    if String.exists is_control line then refuse "it is not plain text: it has a control character";
    match words line with [] -> None | some -> Some some
  in
  List.filter_map split (String.split_on_char '\n' text)
