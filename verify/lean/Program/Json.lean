import Checker.Tables

/-! JSON with exact numbers. The limits are those of docs/limits.md. Only nesting uses the stack. -/

inductive Json where
  | null
  | flag (value : Bool)
  | whole (value : Int)
  /-- A number that is not whole. -/
  | fraction (value : Rat)
  | text (value : String)
  | list (items : List Json)
  | object (pairs : List (String × Json))
  deriving Inhabited

namespace Json

def mostBytes := 512 * 2 ^ 20
def mostLevels := 200
def mostDigits := 200
def mostContainers := 20_000_000
def mostValues := 100_000_000

def ofRat (value : Rat) : Json := if value.den = 1 then .whole value.num else .fraction value

/-- The state is the position in the text. -/
abbrev Parser := EStateM String Nat

structure Source where
  text : String
  bytes : ByteArray

/-- The byte at a position, or 0 past the end. -/
@[inline] def Source.at (source : Source) (position : Nat) : UInt8 :=
  if inside : position < source.bytes.size then source.bytes[position] else 0

@[inline] def byte (character : Char) : UInt8 := character.toUInt8

@[specialize] def Source.skip (source : @& Source) (wanted : UInt8 → Bool) (position : Nat) : Nat :=
  if inside : position < source.bytes.size then
    if wanted source.bytes[position] then source.skip wanted (position + 1) else position
  else position
termination_by source.bytes.size - position

def Source.slice (source : Source) (start stop : Nat) : String := String.Pos.Raw.extract source.text ⟨start⟩ ⟨stop⟩

@[inline] def isDigit (next : UInt8) : Bool := byte '0' ≤ next && next ≤ byte '9'

/-- Passes over white space, and gives the next byte without taking it. -/
@[inline] def peek (source : Source) : Parser UInt8 := do
  modify (source.skip fun next => next = 32 || next = 10 || next = 13 || next = 9)
  return source.at (← get)

@[inline] def advance : Parser Unit := modify (· + 1)

@[inline] def accept (source : Source) (character : Char) : Parser Bool := do
  if source.at (← get) = byte character then advance; return true else return false

def hexadecimal (source : Source) : Parser Nat := do
  let mut value := 0
  for _ in [0:4] do
    let digit := (Char.ofUInt8 (source.at (← get))).toLower
    let some number := "0123456789abcdef".toList.idxOf? digit | throw "\\u needs four hexadecimal digits"
    value := 16 * value + number
    advance
  return value

/-- What follows a backslash. -/
def escaped (source : Source) : Parser Char := do
  let letter := Char.ofUInt8 (source.at (← get))
  advance
  let simple := [('"', '"'), ('\\', '\\'), ('/', '/'), ('b', '\x08'), ('f', '\x0c'), ('n', '\n'), ('r', '\r'),
    ('t', '\t')]
  if let some character := simple.lookup letter then return character
  if letter ≠ 'u' then throw "this escape is not one of JSON's"
  let high := (← hexadecimal source)
  if high < 0xD800 ∨ 0xDFFF < high then return Char.ofNat high
  unless high < 0xDC00 && (← accept source '\\') && (← accept source 'u') do throw "half of a surrogate pair is missing"
  let low ← hexadecimal source
  if low < 0xDC00 ∨ 0xDFFF < low then throw "half of a surrogate pair is missing"
  return Char.ofNat (0x10000 + (high - 0xD800) * 0x400 + (low - 0xDC00))

@[inline] def plainRun (source : Source) : Parser String := do
  let start ← get
  modify (source.skip fun next => 32 ≤ next && next ≠ byte '"' && next ≠ byte '\\')
  return source.slice start (← get)

/-- The rest of a string, from its first escape on. -/
def withEscapes (source : Source) (found : String) : Parser String := do
  let mut found := found
  for _ in [0:source.bytes.size] do
    unless ← accept source '\\' do break
    found := found.push (← escaped source) ++ (← plainRun source)
    if ← accept source '"' then return found
  throw "a string is not closed, or holds a control character"

/-- What follows an opening quote. -/
@[inline] def string (source : Source) : Parser String := do
  let found ← plainRun source
  if ← accept source '"' then return found else withEscapes source found

/-- The value of a run of digits, and how many they are. -/
@[inline] def digits (source : Source) : Parser (Nat × Nat) := do
  let start ← get
  let stop := source.skip isDigit start
  if stop = start then throw "a value is expected"
  if mostDigits < stop - start then throw s!"a number has over {mostDigits} digits"
  set stop
  return (Nat.fold (stop - start) (fun n _ value => 10 * value + (source.at (start + n) - byte '0').toNat) 0,
    stop - start)

def number (source : Source) : Parser Json := do
  let sign : Int := if ← accept source '-' then -1 else 1
  let leading := source.at (← get)
  let (units, count) ← digits source
  if leading = byte '0' ∧ 1 < count then throw "a number starts with a needless 0"
  let (decimals, places) ← if ← accept source '.' then digits source else pure (0, 0)
  let mut exponent : Int := 0
  if (← accept source 'e') || (← accept source 'E') then
    let negative ← accept source '-'
    unless negative do discard (accept source '+')
    let (size, _) ← digits source
    if mostDigits < size then throw s!"a number has over {mostDigits} digits"
    exponent := if negative then -size else size
  if places = 0 ∧ exponent = 0 then return .whole (sign * units)
  let shift := exponent - places
  return ofRat (mkRat (sign * ((units * 10 ^ places + decimals) * 10 ^ shift.toNat : Nat)) (10 ^ (-shift).toNat))

def word (source : Source) (spelling : String) (value : Json) : Parser Json := do
  for letter in spelling.toList do
    unless ← accept source letter do throw "a value is expected"
  return value

/-- Takes the comma or the closing bracket after an item, and tells whether it was the last. -/
@[inline] def isLast (source : Source) (closing : Char) : Parser Bool := do
  let next ← peek source
  unless next = byte ',' || next = byte closing do throw s!"a comma or {closing} is expected"
  advance
  return next = byte closing

/-- Folds over what follows an opening square bracket. -/
@[inline] def items {σ : Type} (source : Source) (state : σ) (item : σ → Parser σ) : Parser σ := do
  if (← peek source) = byte ']' then advance; return state
  let mut state := state
  for _ in [0:source.bytes.size] do
    state ← item state
    if ← isLast source ']' then break
  return state

/-- Most objects have a few keys, and those are compared without making a list of them. -/
def keysDiffer : @& List (String × Json) → Bool
  | [] => true
  | pairs@((key, _) :: rest) =>
    if 16 < pairs.length then (pairs.map (·.1)).Nodup else rest.all (·.1 != key) && keysDiffer rest

/-- What follows an opening brace. `member` reads the value of a key, and may change a state as it does. -/
@[inline] def members {σ : Type} (source : Source) (state : σ) (member : σ → String → Parser (Json × σ)) :
    Parser (Json × σ) := do
  if (← peek source) = byte '}' then advance; return (.object [], state)
  let mut (pairs, state) := ([], state)
  for _ in [0:source.bytes.size] do
    if (← peek source) ≠ byte '"' then throw "a key in double quotes is expected"
    advance
    let key ← string source
    if (← peek source) ≠ byte ':' then throw "a colon is expected"
    advance
    let (found, next) ← member state key
    (pairs, state) := ((key, found) :: pairs, next)
    if ← isLast source '}' then break
  unless keysDiffer pairs do
    modify (· - 1)
    throw "a key appears twice in the object that ends here"
  return (.object pairs.reverse, state)

def value (source : Source) : (levels : Nat) → Parser Json
  | 0 => throw s!"it is past the limit of {mostLevels} levels of nesting"
  | levels + 1 => do
    let next ← peek source
    if next = byte '"' then advance; return .text (← string source)
    else if next = byte '[' then
      advance
      return .list (← items source [] fun earlier => (· :: earlier) <$> value source levels).reverse
    else if next = byte '{' then
      advance
      return (← members source () fun _ _ => (·, ()) <$> value source levels).1
    else if next = byte 't' then word source "true" (.flag true)
    else if next = byte 'f' then word source "false" (.flag false)
    else if next = byte 'n' then word source "null" .null
    else number source

/-- A whole file. If it is an object with a list under `longKey`, each item of that list is handed to `row` as soon as
it is read, and the list is left empty. So a million records never stand in memory as JSON. -/
@[specialize] def document {σ : Type} (source : Source) (longKey : Option String) (state : σ) (row : σ → Json → σ) :
    Parser (Json × σ) := do
  unless (← peek source) = byte '{' do return (← value source (mostLevels + 1), state)
  advance
  members source state fun state key => do
    unless longKey = some key ∧ (← peek source) = byte '[' do return (← value source mostLevels, state)
    advance
    return (.list [], ← items source state fun state => row state <$> value source (mostLevels - 1))

def parse {σ : Type} (bytes : ByteArray) (longKey : Option String) (state : σ) (row : σ → Json → σ) :
    Except String (Json × σ) := do
  let some decoded := String.fromUTF8? bytes | throw "it is not UTF-8 text. Save it as UTF-8."
  if mostContainers < bytes.foldl (fun count next =>
    if next = byte '{' || next = byte '[' then count + 1 else count) 0 then
    throw s!"it is past the limit of {mostContainers} objects and lists. Is this the right file?"
  if mostValues < bytes.foldl (fun count next => if next = byte ',' then count + 1 else count) 0 then
    throw s!"it is past the limit of {mostValues} values. Is this the right file?"
  let source : Source := ⟨decoded, bytes⟩
  let file : Parser (Json × σ) := do
    let found ← document source longKey state row
    discard (peek source)
    if (← get) < bytes.size then throw "more follows the end of the document"
    return found
  match file.run (if decoded.startsWith "\uFEFF" then 3 else 0) with
  | .ok found _ => return found
  | .error cause position =>
    if bytes.size ≤ position then throw "the JSON ends too soon. Was the file cut short?"
    let line := bytes.foldl (fun line next => if next = 10 then line + 1 else line) 1 0 position
    throw s!"line {line}: it is not valid JSON ({cause}). Mend it at that place."

/-- Control characters become escapes, so that a name in a file cannot drive the terminal. -/
def printable (text : String) : String :=
  text.foldl (init := "") fun shown character =>
    let code := character.toNat
    if code < 32 ∨ 127 ≤ code ∧ code < 160 then
      shown ++ "\\u00" ++ String.ofList [(code / 16).digitChar, (code % 16).digitChar]
    else shown.push character

def quoted (text : String) : String := "\"" ++ printable ((text.replace "\\" "\\\\").replace "\"" "\\\"") ++ "\""

/-- A fraction is written as text, such as "1/3", so that it reads back exactly. -/
def render : Json → String
  | .null => "null"
  | .flag value => toString value
  | .whole value => toString value
  | .fraction value => quoted (toString value)
  | .text value => quoted value
  | .list items => "[" ++ ", ".intercalate (items.map render) ++ "]"
  | .object pairs =>
    "{" ++ ", ".intercalate (pairs.attach.map fun ⟨(key, item), _⟩ => quoted key ++ ": " ++ render item) ++ "}"
decreasing_by all_goals have := List.sizeOf_lt_of_mem ‹_›; simp at *; omega

end Json
