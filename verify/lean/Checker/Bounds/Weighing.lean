import Checker.Bounds.Charging
import Checker.Bounds.Room

/-! Weighted room, and what routes pay for it: the two sides of every bound that weighs links. -/

open Std

variable {inst : Instance}

/-- Weights as whole numbers. -/
structure Weighing (inst : Instance) where
  arcs : List (KnownArc inst × Nat)
  junctions : List (List (KnownArc inst) × Nat) := []

def numbersOf (arcs : List (KnownArc inst)) : List Nat := arcs.map (·.val.number)

def Weighing.turn (weighing : Weighing inst) (turn : Nat × Nat) : Nat :=
  sumOver weighing.junctions fun (arcs, weight) =>
    if turn.1 ∈ numbersOf arcs ∧ turn.2 ∈ numbersOf arcs then weight else 0

def Weighing.prices (weighing : Weighing inst) : Prices :=
  let byArc := groupBy (·.1.val.number) weighing.arcs
  let pairs := weighing.junctions.flatMap fun (arcs, _) =>
    (numbersOf arcs).flatMap fun entry => (numbersOf arcs).map (entry, ·)
  let turns := Cache.of weighing.turn pairs
  let hubs := HashSet.ofList (weighing.junctions.flatMap (·.1.map (·.val.tail)))
  { hop := fun duplex hop => sumOver (hop.held duplex) fun arc => sumOver (byArc.getD arc.number []) (·.2)
    turn := fun entry exit => turns.get (entry, exit)
    isHub := hubs.contains }

/-- The most lightpaths on one slot that can pass through a junction, since each takes two of its links. -/
def passing (arcs : List (KnownArc inst)) : Nat :=
  if inst.coreSwitching then sumOver arcs (inst.coresOn ·.val) / 2
  else maxOf (arcs.map (inst.coresOn ·.val)) * (arcs.length / 2)

/-- A junction has the gaps of its links if they all have the same, and otherwise none. -/
def commonGaps : List (KnownArc inst) → List Slots
  | [] => []
  | first :: rest =>
    let gaps := inst.gaps first.val.link
    if ∀ arc ∈ rest, inst.gaps arc.val.link = gaps then gaps else []

/-- For each arc and junction: its weight times the lightpaths that one slot holds, and its gaps. -/
def Weighing.supply (weighing : Weighing inst) : List (Nat × List Slots) :=
  (weighing.arcs.map fun (arc, weight) => (weight * inst.coresOn arc.val, inst.gaps arc.val.link)) ++
    weighing.junctions.map fun (arcs, weight) => (weight * passing arcs, commonGaps arcs)

def Measure.weightedRoom (measure : Measure) (supply : List (Nat × List Slots)) (span : Nat) : Nat :=
  sumOver supply fun (weight, gaps) => weight * measure.room span 0 gaps

def mostWeightBits := 512
def mostTurns := 10_000_000

/-- It is tested as it grows, so that a hostile certificate cannot make it huge first. -/
def commonDenominator (weights : List Rat) : Replay Nat :=
  weights.foldlM (init := 1) fun scale weight => do
    require (0 ≤ weight) "a weight or a toll is negative"
    let scale := scale.lcm weight.den
    require ((max scale weight.num.toNat).log2 < mostWeightBits) s!"its weights need more than {mostWeightBits} bits"
    return scale

/-- The weights times `scale`, their common denominator. -/
def Network.weighing (net : Network inst) (weights : List (Step × Rat)) (junctions : List Junction) :
    Replay (Weighing inst × Nat) := do
  let arcs ← weights.mapM (net.namedArc ·.1)
  require (numbersOf arcs).Nodup "it weighs a link twice"
  let scale ← commonDenominator (weights.map (·.2) ++ junctions.map (·.weight))
  let whole (weight : Rat) := weight.num.toNat * (scale / weight.den)
  requireAffordable (sumOver junctions (·.arcs.length ^ 2) ≤ mostTurns)
  let junctions ← junctions.mapM fun junction => do
    let arcs ← junction.arcs.mapM net.namedArc
    require ((numbersOf arcs).Nodup ∧ 2 < arcs.length ∧ (distinct (arcs.map (·.val.tail))).length = 1)
      "a junction is not three or more arcs from one node"
    return (arcs, whole junction.weight)
  return (⟨arcs.zip (weights.map (whole ·.2)), junctions⟩, scale)

def Weighing.requirePositive (weighing : Weighing inst) : Replay Unit :=
  require (inst.links = [] ∨ weighing.supply.any (0 < ·.1)) "no link has a positive weight"

/-- The least span with this much weighted room. The search is a guess, and the span below it is tested. -/
def Weighing.spanFor (weighing : Weighing inst) (measure : Measure) (needed : Nat) : Replay Proved := do
  let supply := weighing.supply
  let plenty := needed * measure.unit + measure.step + maxOf inst.gapTops
  let least := leastEnough (needed ≤ measure.weightedRoom supply ·) plenty
  requireAffordable (least = 0 ∨ measure.weightedRoom supply (least - 1) < needed)
  return some least

/-- Each demand with the least weighted room that it takes. -/
def Weighing.costs (weighing : Weighing inst) (net : Network inst) (measure : Measure) (demands : List Demand) :
    Replay (List (Demand × Option Nat)) :=
  net.charged weighing.prices measure {} (fun _ => []) demands
