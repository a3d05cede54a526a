import Checker.Bounds.Weighing
import Checker.Bounds.Routes

/-! The bounds that weigh links: on the span that all demands need, and on the traffic that can fit. -/

variable {inst : Instance}

/-- Weight 1 on the first arc with the most load that cannot avoid it. Any choice would be sound. -/
def Network.busiestArc (net : Network inst) (demands : List Demand) : Replay (List (Step × Rat)) := do
  let unavoidable (itinerary : Itinerary) : List Nat :=
    let sure := if itinerary.routes.isSome then net.footprints itinerary
      else [net.bridges itinerary.trip itinerary.target]
    let arcs := sure.map (heldNumbers · itinerary.trip.duplex)
    (distinct (arcs.headD [])).filter fun arc => arcs.all (arc ∈ ·)
  let cache := Cache.of unavoidable (demands.map inst.itinerary)
  let mut load := Array.replicate (2 * inst.links.length) 0
  for (demand, width) in ← net.leastWidths demands do
    for arc in cache.get (inst.itinerary demand) do
      load := load.modify arc (· + (width.map (· + inst.guard)).getD 0)
  return (net.hops.maxOn? (load[·.number]!)).toList.map fun hop => (⟨hop.tail, hop.head, hop.link.id⟩, 1)

/-- The least span whose weighted room covers the demands at their peak. -/
def Weighing.leastSpan (weighing : Weighing inst) (net : Network inst) (demands : List Demand) (unit : Nat) :
    Replay Proved := do
  let measure : Measure := ⟨inst.guard, inst.commonAlignment demands, unit⟩
  let supply := weighing.supply
  require (inst.links = [] ∨ supply.any (0 < ·.1)) "no link has a positive weight"
  let costs ← weighing.costs net measure demands
  if costs.any (·.2.isNone) then return none
  let peak := findPeak (costs.map fun (demand, cost) => (demand, cost.getD 0))
  let needed := sumOver costs fun (demand, cost) => if peak.counts demand then cost.getD 0 else 0
  let least := leastEnough (needed ≤ measure.weightedRoom supply ·) (needed * unit + measure.step + maxOf inst.gapTops)
  requireAffordable (least = 0 ∨ measure.weightedRoom supply (least - 1) < needed)
  return some least

def Network.linkWeights (net : Network inst) (demands : List Demand) (weights : Option (List (Step × Rat)))
    (junctions : List Junction) (unit : Int) : Replay Proved := do
  require (0 < unit) "its unit is not positive"
  let weights ← weights.elim (net.busiestArc demands) pure
  let (weighing, _) ← net.weighing weights junctions
  weighing.leastSpan net demands unit.toNat

/-- The costs of the carried demands fit in the room, so only traffic above a cost can add to it.

`amount` is a demand's traffic times `per`, and the weights are `scale` times those given. The result is in the
units of `amount`. -/
def Weighing.mostAmount (weighing : Weighing inst) (net : Network inst) (scale per : Nat) (amount : Demand → Nat) :
    Replay Nat := do
  let measure : Measure := ⟨inst.guard, inst.commonAlignment inst.demands, 1⟩
  let supply := weighing.supply
  require (inst.ceiling.isSome ∨ ∀ entry ∈ supply, entry.1 = 0) "it weighs links, and the instance has no capacity"
  let costs ← weighing.costs net measure inst.demands
  let offered (entry : Demand × Option Nat) := if entry.2.isSome then amount entry.1 else 0
  let paid (entry : Demand × Option Nat) := min (scale * offered entry) (per * entry.2.getD 0)
  let peak := findPeak (costs.map fun entry => (entry.1, paid entry))
  let wanted := sumOver costs fun entry => if peak.counts entry.1 then paid entry else 0
  let short := wanted - per * measure.weightedRoom supply (inst.ceiling.getD 0)
  let grain := gcdOf (costs.map offered)
  return (scale * sumOver costs offered - short) / scale / grain * grain

/-- The most traffic that a plan can carry, if that is no more than the claim. -/
def Network.mostCarried (net : Network inst) (claim : MostCarried) : Replay Rat := do
  let (weighing, scale) ← net.weighing claim.weights claim.junctions
  let allRates := inst.allRates
  let per : Nat := inst.demands.foldl (fun per demand => per.lcm (demand.size.traffic allRates).den) 1
  let amount (demand : Demand) := (demand.size.traffic allRates * per).num.toNat
  requireAffordable (0 < scale ∧ 0 < per ∧
    ∀ demand ∈ inst.demands, demand.size.traffic allRates * per = amount demand)
  let most : Rat := (← weighing.mostAmount net scale per amount) / (per : Rat)
  require (most ≤ claim.atMost) s!"it claims at most {claim.atMost}, but proves only {most}"
  return most
