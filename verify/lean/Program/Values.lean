import Program.Json

/-! Reading JSON values by their kind, with errors that give the place. -/

structure Refusal where
  cause : String
  place : String := ""
  /-- The file may be sound, but says something that this program does not know. -/
  unknown : Bool := false

abbrev Reader (α : Type) := Json → Except Refusal α

variable {α : Type}

def refuse (cause : String) : Except Refusal α := .error { cause }

@[noinline] def Refusal.within (refusal : Refusal) (step : String) : Refusal :=
  let joint := if refusal.place.isEmpty || refusal.place.startsWith "[" then "" else "."
  { refusal with place := step ++ joint ++ refusal.place }

def clipped (text : String) : String := Json.quoted (text.take 40).toString

namespace Read

def integer : Reader Int
  | .whole value => .ok value
  | _ => refuse "it is not a whole number. Write an integer, without quotes."

def natural : Reader Nat := fun json => do
  let value ← integer json
  if value < 0 then refuse "it is negative. Give 0 or more." else return value.toNat

/-- Text such as "1/3" is a number too. -/
def number : Reader Rat
  | .whole value => .ok value
  | .fraction value => .ok value
  | json => do
    if let .text text := json then
      if let [above, below] := (text.take (2 * Json.mostDigits + 4)).toString.splitOn "/" then
        let plain (part : String) := part.all Char.isDigit && part.length ≤ Json.mostDigits + 1
        if plain (above.dropPrefix "-").toString && plain below && !below.startsWith "0" then
          if let (some above, some below) := (above.toInt?, below.toNat?) then return mkRat above below
    refuse "it is not a number. Write one such as 80 or 12.5, without quotes."

/-- Node 7 and node "7" are the same node. -/
def name : Reader String
  | .text value => .ok value
  | .whole value => .ok (toString value)
  | _ => refuse "it is not a name. Write text in quotes, or a whole number."

def flag : Reader Bool
  | .flag value => .ok value
  | _ => refuse "it is not true or false. Write one of them, without quotes."

def nullable (item : Reader α) : Reader (Option α)
  | .null => .ok none
  | json => some <$> item json

/-- The items read so far, last first, and their number. -/
abbrev Rows (α : Type) := Except Refusal (List α × Nat)

@[inline] def row (item : Reader α) (rows : Rows α) (json : Json) : Except Refusal (List α × Nat) := do
  let (earlier, count) ← rows
  return ((← (item json).mapError (·.within s!"[{count}]")) :: earlier, count + 1)

@[specialize] def listFrom (item : Reader α) (earlier : List α) : List Json → Except Refusal (List α)
  | [] => .ok earlier.reverse
  | json :: rest =>
    match item json with
    | .ok value => listFrom item (value :: earlier) rest
    | .error refusal => .error (refusal.within s!"[{earlier.length}]")

@[inline] def list (item : Reader α) : Reader (List α)
  | .list items => listFrom item [] items
  | _ => refuse "it is not a list. Write one in square brackets."

def names : Reader (List String) := list name

end Read

structure Fields where
  pairs : List (String × Json)

/-- An object with only these keys. `comment`, `meta` and keys that start with `x-` are the user's own. -/
def Read.fields (known : List String) : Reader Fields
  | .object pairs =>
    match pairs.find? fun (key, _) =>
      !(known.any (key = ·) || key = "comment" || key = "meta" || key.startsWith "x-") with
    | some (key, _) => .error { cause := s!"the key {clipped key} is not known to this program.", unknown := true }
    | none => .ok ⟨pairs⟩
  | _ => refuse "it is not an object. Write one in braces."

def lookUp (key : @& String) : @& List (String × Json) → Json
  | [] => .null
  | (name, value) :: rest => if name = key then value else lookUp key rest

@[inline] def Fields.find (fields : Fields) (key : String) : Json := lookUp key fields.pairs

/-- A null counts as absent. -/
@[noinline] def Fields.get? (fields : Fields) (key : String) (read : Reader α) : Except Refusal (Option α) :=
  match fields.find key with
  | .null => .ok none
  | json => some <$> (read json).mapError (·.within key)

@[noinline] def Fields.getD (fields : Fields) (key : String) (read : Reader α) (usual : α) : Except Refusal α :=
  (·.getD usual) <$> fields.get? key read

@[noinline] def Fields.get (fields : Fields) (key : String) (read : Reader α) : Except Refusal α := do
  let some value ← fields.get? key read | refuse s!"the key \"{key}\" is missing. Add it."
  return value
