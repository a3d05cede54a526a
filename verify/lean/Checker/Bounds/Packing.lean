import Checker.Bounds.Ways
import Checker.Bounds.Room

/-! Whether some lightpaths, whose routes and widths are given, can all have slots and cores. -/

variable {inst : Instance} {κ : Type}

/-- A place for a lightpath. `size` is its width plus the guard band, and `bits` are its spectra. -/
structure Spot where
  start : Nat
  size : Nat
  bits : Nat

abbrev Spot.Clashes (spot other : Spot) : Prop :=
  spot.start < other.start + other.size ∧ other.start < spot.start + spot.size ∧ spot.bits &&& other.bits ≠ 0

def Instance.spectrumBits (inst : Instance) (spectra : List (Nat × Nat)) : Nat :=
  bitsOf (spectra.map fun spectrum => spectrum.1 + 2 * inst.links.length * spectrum.2)

/-- The cores that all of these arcs have. -/
def Instance.commonCores (inst : Instance) (held : List Nat) : List Nat :=
  let counts := (inst.arcs.filter (·.number ∈ held)).map inst.coresOn
  List.range (counts.min?.getD 1)

/-- The spectra that a piece holds, for each choice of cores. -/
def Instance.layouts (inst : Instance) (piece : Piece) : List (List (Nat × Nat)) :=
  let onOneCore (held : List Nat) := (inst.commonCores held).map fun core => held.map (·, core)
  if inst.coreSwitching then (product (piece.hops.map onOneCore)).map (·.flatten) else onOneCore piece.hops.flatten

/-- The starts that are worth a test, or `none` if a lightpath may lie above everything else. -/
def Demand.startsBelow (demand : Demand) (top : Option Nat) : Option (List Nat) :=
  match demand.start with
  | some pin => some [pin]
  | none => top.map fun top => List.range (top + 1)

def Instance.spots (inst : Instance) (demand : Demand) (top : Option Nat) (piece : Piece) : Option (List Spot) :=
  (demand.startsBelow top).map fun starts =>
    let gaps := (inst.arcs.filter (·.number ∈ piece.hops.flatten)).flatMap (inst.gaps ·.link)
    let allowed := starts.filter fun start =>
      inst.alignOf demand ∣ start ∧ (∀ most ∈ top, start + piece.width ≤ most) ∧
        (∀ gap ∈ gaps, start + piece.width ≤ gap.low ∨ gap.high ≤ start) ∧
        ∀ band ∈ inst.bands, start + piece.width ≤ band.stop ∨ band.stop ≤ start
    ((inst.layouts piece).map inst.spectrumBits).flatMap fun bits => allowed.map (⟨·, piece.width + inst.guard, bits⟩)

/-- How many spots `spots` would test, without making them. -/
def Instance.spotCount (inst : Instance) (demand : Demand) (top : Option Nat) (piece : Piece) : Nat :=
  let cores := piece.hops.map fun held => ((inst.arcs.filter (·.number ∈ held)).map inst.coresOn).min?.getD 1
  let layouts := if inst.coreSwitching then cores.foldl (· * ·) 1 else cores.min?.getD 1
  let starts := if demand.start.isSome then 1 else (top.map (· + 1)).getD 0
  layouts * (starts + inst.links.length * maxOf cores / 32)

/-- Lightpaths, each with a tag and the spots that are left to it. -/
abbrev Lights (κ : Type) := List (κ × List Spot)

/-- The same lightpaths, with a widest of those that have the fewest spots first. -/
def fewestFirst (lights : Lights κ) : Lights κ :=
  let rank (light : κ × List Spot) := (light.2.length + 1) * 2 ^ 20 - (light.2.head?.map (·.size)).getD 0
  let least := (lights.map rank).min?.getD 0
  lights.filter (rank · = least) ++ lights.filter (rank · ≠ least)

/-- Whether the lightpaths of some case can all be placed. The first one takes its first spot, or it does not. -/
def placeable (compete : κ → κ → Bool) : (fuel : Nat) → (cases : List (Lights κ)) → Option Bool
  | 0, _ => none
  | _ + 1, [] => some false
  | _ + 1, [] :: _ => some true
  | fuel + 1, ((_, []) :: _) :: cases => placeable compete fuel cases
  | fuel + 1, ((tag, spot :: spots) :: others) :: cases =>
    let beside := others.map fun light =>
      if compete tag light.1 then (light.1, light.2.filter (¬spot.Clashes ·)) else light
    placeable compete fuel (fewestFirst beside :: ((tag, spots) :: others) :: cases)

/-- Groups of the lightpaths that have no spectrum in common. Any groups would be sound. -/
def entangled (lights : Lights κ) : List (Lights κ) :=
  let reach (light : κ × List Spot) := light.2.foldl (· ||| ·.bits) 0
  let regions := (lights.map reach).foldl (init := []) fun regions bits =>
    let (touched, others) := regions.partition (· &&& bits ≠ 0)
    touched.foldl (· ||| ·) bits :: others
  regions.map fun region => lights.filter fun light => light.2.head?.all (·.bits &&& region ≠ 0)

def mostPlacings := 50_000_000

/-- Whether the groups can all be placed, or `none` past the limit on work. -/
def allPlaceable (compete : κ → κ → Bool) : List (Lights κ) → Option Bool
  | [] => some true
  | group :: others =>
    match placeable compete mostPlacings [fewestFirst group] with
    | some true => allPlaceable compete others
    | outcome => outcome
