import Checker.Bounds.Weighing
import Checker.Bounds.Routes

/-! The link-weights bound: the demands, on their cheapest routes, need more weighted room than a lower span has. -/

variable {inst : Instance}

/-- Weight 1 on the first arc with the most undivided load that cannot avoid it. Any choice would be sound. -/
def Network.busiestArc (net : Network inst) (demands : List Demand) : Replay (List (Step × Rat)) := do
  let demands := inst.undivided demands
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
  weighing.requirePositive
  let costs ← weighing.costs net measure demands
  if costs.any (·.2.isNone) then return none
  let peak := findPeak (costs.map fun (demand, cost) => (demand, cost.getD 0))
  weighing.spanFor measure (sumOver costs fun (demand, cost) => if peak.counts demand then cost.getD 0 else 0)

def Network.linkWeights (net : Network inst) (demands : List Demand) (weights : Option (List (Step × Rat)))
    (junctions : List Junction) (unit : Int) : Replay Proved := do
  require (0 < unit) "its unit is not positive"
  let weights ← weights.elim (net.busiestArc demands) pure
  let (weighing, _) ← net.weighing weights junctions
  weighing.leastSpan net demands unit.toNat
