import Checker.Bounds.Tariff

/-! The carriers and covers of a demand on a small network, but for those that a listed one can replace. -/

variable {inst : Instance}

/-- A lightpath without its slots and cores. For each hop it has the numbers of the arcs that it holds. -/
structure Piece where
  hops : List (List Nat)
  width : Nat

abbrev Piece.Inside (piece other : Piece) : Prop := piece.width ≤ other.width ∧ ∀ hop ∈ piece.hops, hop ∈ other.hops

def heldByHop (path : Path) (duplex : Bool) : List (List Nat) := path.map fun hop => (hop.held duplex).map (·.number)

/-- A carrier, or its last pieces. Its rate is no more than the demand needs. -/
structure Chain where
  rate : Rat
  value : Nat := 0
  pieces : List Piece := []

/-- It can take the other's place in any plan, on the same slots. -/
abbrev Chain.Replaces (chain other : Chain) : Prop :=
  chain.value ≤ other.value ∧ other.rate ≤ chain.rate ∧
    ∀ piece ∈ chain.pieces, ∃ whole ∈ other.pieces, piece.Inside whole

/-- Some of the chains, of which one replaces each of the others. -/
def irreplaceable (chains : List Chain) : List Chain :=
  chains.foldl (init := []) fun kept chain =>
    if kept.any (·.Replaces chain) then kept else chain :: kept.filter (¬chain.Replaces ·)

/-- A demand that takes just one carrier needs a rate of 1, and each of its segments has that. -/
def Instance.wholeRate (inst : Instance) (demand : Demand) : Rat :=
  if inst.hasModesFor demand then demand.size.rate else 1

def Segment.ownRate (segment : Segment) : Rat := (segment.mode.map (·.gbps)).getD 1

def Instance.segmentsOn (inst : Instance) (demand : Demand) (path : Path) : List Segment :=
  let km := lengthKm path demand.duplex
  if path.isEmpty then []
  else if inst.hasModesFor demand then
    let noise := noiseOf path demand.duplex
    (inst.transceivers.filter fun mode => mode.Reaches km ∧ mode.Bears noise).map (⟨path, some ·⟩)
  else if inst.adaptive demand.size → inst.formats none km ≠ [] then [⟨path, none⟩] else []

namespace Tariff

variable (tariff : Tariff) (inst : Instance) (demand : Demand)

def prepend (segment : Segment) (rest : Chain) : Chain where
  rate := min segment.ownRate rest.rate
  value := tariff.value inst demand segment + rest.value
  pieces := ⟨heldByHop segment.path demand.duplex, inst.widthOf demand segment⟩ :: rest.pieces

/-- The chains that begin with one of these paths, and go on with one of the chains beside it. -/
def joinedChains (cuts : List (Path × List Chain)) : List Chain :=
  irreplaceable <| cuts.flatMap fun (first, rests) =>
    (inst.segmentsOn demand first).flatMap fun segment => rests.map (tariff.prepend inst demand segment)

/-- For each regenerator on the path and for its end: the hops before it, and the chains that go on from it. -/
def cuts : Path → List (Path × List Chain)
  | [] => [([], [{ rate := inst.wholeRate demand }])]
  | hop :: rest =>
    let later := (cuts rest).map fun (first, rests) => (hop :: first, rests)
    if hop.tail ∈ inst.regenerators then ([], tariff.joinedChains inst demand later) :: later else later

def chainsAlong (path : Path) : List Chain := tariff.joinedChains inst demand (tariff.cuts inst demand path)

end Tariff

/-- The routes of the demand's carriers. Its size plays no part, since reach holds for each segment apart. -/
def Network.carrierPaths (net : Network inst) (demand : Demand) : Option (List Path) :=
  net.paths { demand with size := .width 1 }

/-- A cover in the making. It may go on with any of `options`, whose values must stay within `budget`. -/
structure Draft (α : Type) where
  chosen : List α
  options : List α
  need : Rat
  budget : Rat

/-- The covers that go on from the drafts. No option has a value below `leastPerRate` times its rate. -/
def finishedDrafts {α : Type} (chain : α → Chain) (leastPerRate : Rat) :
    (fuel : Nat) → List (Draft α) → (found : List (List α)) → Option (List (List α))
  | 0, _, _ => none
  | _ + 1, [], found => some found
  | fuel + 1, draft :: drafts, found =>
    if draft.budget < leastPerRate * max draft.need 0 then finishedDrafts chain leastPerRate fuel drafts found
    else if draft.need ≤ 0 then finishedDrafts chain leastPerRate fuel drafts (draft.chosen :: found)
    else match draft.options with
      | [] => finishedDrafts chain leastPerRate fuel drafts found
      | option :: others =>
        let longer := { draft with
          chosen := option :: draft.chosen
          need := draft.need - (chain option).rate
          budget := draft.budget - (chain option).value }
        finishedDrafts chain leastPerRate fuel (longer :: { draft with options := others } :: drafts) found

def mostDrafts := 8_000_000

/-- The covers within a budget. With the highest rates first, none of them has a carrier to spare. -/
def coversFrom {α : Type} (chain : α → Chain) (options : List α) (need budget : Rat) : Option (List (List α)) :=
  let guess := (options.map fun option => ((chain option).value : Rat) / (chain option).rate).min?.getD 0
  let leastPerRate :=
    if 0 ≤ guess ∧ ∀ option ∈ options, guess * (chain option).rate ≤ (chain option).value then guess else 0
  let sorted := options.mergeSort fun one other => (chain other).rate ≤ (chain one).rate
  finishedDrafts chain leastPerRate mostDrafts [⟨[], sorted, need, budget⟩] []
