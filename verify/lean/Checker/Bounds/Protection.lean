import Checker.Bounds.Weighing
import Checker.Bounds.Routes

/-! Link weights with tolls for disjoint routes, and with failures for shared backups.

Only the demands that are no shared backups are priced. A working demand pays for its shared backups like a toll, if
its route takes what fails. -/

variable {inst : Instance}

/-- The parts of a certificate are added up, so they must share one scale. -/
def requireWhole (weights : List Rat) : Replay Unit :=
  require (∀ weight ∈ weights, 0 ≤ weight ∧ weight.den = 1 ∧ weight.num.toNat.log2 < mostWeightBits / 2)
    s!"a weight or a toll is not a whole number from 0 up, of at most {mostWeightBits / 2} bits"

def Network.wholeWeighing (net : Network inst) (weights : List (Step × Rat)) (junctions : List Junction) :
    Replay (Weighing inst) := do
  requireWhole (weights.map (·.2) ++ junctions.map (·.weight))
  return (← net.weighing weights junctions).1

def Instance.noCommonLink (inst : Instance) (demand other : Demand) : Bool :=
  (inst.separations demand other).any (· matches .link | .node)

/-- The ids of a group whose routes share no link, and the charges that each of them faces, `scale` times over. -/
def Network.tolls (net : Network inst) (byId : Name → List Demand) (scale : Nat) (group : Tolls) :
    Replay (List Name × List Charge) := do
  let members := group.demands.flatMap byId
  require (group.demands.Nodup ∧ 1 < group.demands.length ∧ members.length = group.demands.length)
    "a group with tolls does not list two or more different demands within its scope"
  require (∀ demand ∈ members, ∀ other ∈ members,
      demand.id = other.id ∨ inst.noCommonLink demand other ∨ inst.noCommonLink other demand)
    "it has tolls for demands that need not be disjoint by link"
  let charges ← group.links.mapM fun (name, toll) =>
    return Charge.mk (.link (← net.namedArc name).val.number) (toll * scale).floor.toNat
  return (group.demands, charges)

/-- A failure with its weights, and what the shared backups of a working demand cost under it. -/
structure Outage (inst : Instance) where
  fault : Fault
  weighing : Weighing inst
  backups : Demand → Nat

/-- Only such a backup is sure to be alive at the instant at which its working demand is counted. -/
def Demand.livesAsLong (backup working : Demand) : Bool :=
  backup.lifetime.arrives ≤ working.lifetime.arrives ∧ working.lifetime.departs ≤ backup.lifetime.departs

def Network.fault (net : Network inst) : Option Step → Option Name → Replay Fault
  | some link, none => return .link (← net.namedArc link).val.number
  | none, some risk => return .risk risk
  | _, _ => throw (.rejected "a failure does not name one link or one risk")

def Network.outage (net : Network inst) (measure : Measure) (demands : List Demand) (failure : OutageWeights) :
    Replay (Outage inst) := do
  let weighing ← net.wholeWeighing failure.weights failure.junctions
  let fault ← net.fault failure.link failure.risk
  -- A backup avoids the fault, so any toll on it is sound. This one outweighs any detour, however much wider.
  let barrier := 1 + sumOver weighing.arcs (·.2) + sumOver weighing.junctions fun (arcs, weight) => weight * arcs.length
  let costs ← net.charged (weighing.prices.tolled 1 [⟨fault, barrier <<< 64⟩]) measure {} (fun _ => [])
    (demands.filter (·.shared))
  let byWorking := groupBy (·.1.protects) costs
  return ⟨fault, weighing, fun working =>
    sumOver (byWorking.getD (some working.id) []) fun (backup, cost) =>
      if backup.livesAsLong working then cost.getD 0 else 0⟩

def Weighing.plus (weighing : Weighing inst) (outages : List (Outage inst)) : Weighing inst :=
  ⟨weighing.arcs ++ outages.flatMap (·.weighing.arcs), weighing.junctions ++ outages.flatMap (·.weighing.junctions)⟩

def Network.protectionWeights (net : Network inst) (demands : List Demand) (weights : List (Step × Rat))
    (junctions : List Junction) (tolls : List Tolls) (failures : List OutageWeights) (unit : Int) : Replay Proved := do
  require (0 < unit) "its unit is not positive"
  let measure : Measure := ⟨inst.guard, inst.commonAlignment demands, unit.toNat⟩
  let base ← net.wholeWeighing weights junctions
  let outages ← failures.mapM (net.outage measure demands)
  let total := base.plus outages
  total.requirePositive
  let byId := groupBy Demand.id demands
  requireWhole (tolls.flatMap (·.links.map (·.2)))
  let groups ← tolls.mapM (net.tolls (byId.getD · []) 1)
  let groupsOf := groupByAll (fun group => distinct group.1) groups
  let charges (demand : Demand) := (groupsOf.getD demand.id []).flatMap (·.2) ++
    outages.map fun outage => Charge.mk outage.fault (outage.backups demand)
  let payments ← net.charged total.prices measure {} (fun demand => (charges demand).filter (·.amount ≠ 0))
    (demands.filter (!·.shared))
  if payments.any (·.2.isNone) then return none
  let time := (findPeak (payments.map fun (demand, payment) => (demand, payment.getD 0))).time
  let paid := sumOver payments fun (demand, payment) => if demand.lifetime.Contains time then payment.getD 0 else 0
  total.spanFor measure (paid - sumOver groups fun group => sumOver group.2 (·.amount))
