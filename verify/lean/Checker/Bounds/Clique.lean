import Checker.Bounds.Cheapest
import Checker.Bounds.Routes

/-! The clique bound: demands that meet pairwise lie one above another on each core. -/

variable {inst : Instance}

def Network.footprintBits (net : Network inst) (itinerary : Itinerary) : List Nat :=
  distinct ((net.footprints itinerary).map fun path => bitsOf (heldNumbers path itinerary.trip.duplex))

def mostFootprintPairs := 400_000_000

/-- Every two of the demands share an arc, whatever routes they take. Demands that are alike are tested once. -/
def Network.requireConflicts (net : Network inst) (members : List Demand) : Replay Unit := do
  let groups := (groupBy inst.itinerary members).toList.map fun (itinerary, alike) =>
    (itinerary, alike.length, net.footprintBits itinerary)
  let meet (mine theirs : List Nat) : Bool := mine.all fun bits => theirs.all (bits &&& · ≠ 0)
  requireAffordable (sumOver groups (·.2.2.length) ^ 2 ≤ mostFootprintPairs + sumOver groups (·.2.2.length ^ 2))
  require (∀ group ∈ groups, ∀ other ∈ groups, group.1 = other.1 ∧ group.2.1 ≤ 1 ∨ meet group.2.2 other.2.2)
    "two of its demands are not sure to share a link"

/-- Two neighbours in the list are closer than the guard band. -/
def crowded (guard : Nat) : List Slots → Bool
  | below :: above :: rest =>
    below.low < above.high + guard ∧ above.low < below.high + guard || crowded guard (above :: rest)
  | _ => false

def ceilDiv (amount parts : Nat) : Nat := (amount + parts - 1) / parts

def Network.clique (net : Network inst) (demands : List Demand) (ids : List Name) : Replay Proved := do
  let members ← namedDemands demands ids
  requireOneShared members.list
  net.requireConflicts members.list
  let widths ← net.leastWidths members.list
  if widths.any (·.2.isNone) then return none
  let pins := widths.filterMap fun (demand, width) => demand.start.map fun pin => Slots.mk pin (pin + width.getD 0)
  let cores := maxOf (inst.arcs.map inst.coresOn)
  if cores ≤ 1 ∧ crowded inst.guard (pins.mergeSort (·.low ≤ ·.low)) then return none
  let stacked := sumOver widths (·.2.getD 0 + inst.guard)
  let share := if 1 < cores ∧ inst.coreSwitching then 0 else ceilDiv stacked cores - inst.guard
  return some (maxOf (share :: widths.map (·.2.getD 0) ++ pins.map (·.high)))
