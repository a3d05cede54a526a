import Checker.Bounds.Protection
import Checker.Bounds.Subtotals

/-! Prices: a lower bound on an objective that is a sum over the demands.

It is the sum of each demand's cheapest way under the objective, the weights and the tolls, less all the tolls and the
weighted room. Every amount is a whole number, `scale` times the one that the certificate gives. -/

variable {inst : Instance}

def Weighing.times (weighing : Weighing inst) (times : Nat) : Weighing inst :=
  ⟨weighing.arcs.map fun (arc, weight) => (arc, times * weight),
    weighing.junctions.map fun (arcs, weight) => (arcs, times * weight)⟩

/-- The weights, on a scale that also makes the tolls and the objective's own amounts whole. -/
def Network.scaled (net : Network inst) (evidence : PriceList) (amounts : List Rat) : Replay (Weighing inst × Nat) := do
  let forTolls ← commonDenominator (evidence.tolls.flatMap (·.links.map (·.2)))
  let times := amounts.foldl (fun times amount => times.lcm amount.den) forTolls
  let (weighing, scale) ← net.weighing evidence.weights evidence.junctions
  return (weighing.times times, times * scale)

/-- The groups with tolls. The members of each live equally long, so that they are seen at one instant. -/
def Network.tollGroups (net : Network inst) (demands : List Demand) (scale : Nat) (tolls : List Tolls) :
    Replay (List (List Name × List Charge)) := do
  let byId := groupBy Demand.id (if tolls.isEmpty then [] else demands)
  let groups ← tolls.mapM (net.tolls (byId.getD · []) scale)
  require (∀ group ∈ groups, ∀ one ∈ group.1.flatMap (byId.getD · []), ∀ other ∈ group.1.flatMap (byId.getD · []),
    one.lifetime = other.lifetime) "it has tolls for demands with different lifetimes"
  return groups

/-- `Network.charged` as a table. -/
def Network.priceTable (net : Network inst) (prices : Prices) (measure : Measure) (tariff : Tariff)
    (tolls : Demand → List Charge) (demands : List Demand) : Replay (Demand → Option Nat) := do
  let byId := groupBy (·.1.id) (← net.charged prices measure tariff tolls demands fun demand => tolls demand ≠ [])
  return fun demand => (byId.getD demand.id []).head?.bind (·.2)

/-- The cheaper of carrying the demand and, where that is allowed, blocking it. -/
def Account.paid (account : Account) (price : Demand → Option Nat) (demand : Demand) : Nat :=
  ((price demand).toList ++ (account.loss demand).toList).min?.getD 0

/-- What the weights add to the prices of the demands at their peak, beyond the weighted room at the capacity. -/
def Network.surcharge (net : Network inst) (weighing : Weighing inst) (measure : Measure) (account : Account)
    (tolls : Demand → List Charge) (base : Demand → Nat) (demands : List Demand) : Replay Nat := do
  if weighing.supply.all (·.1 = 0) then return 0
  let some ceiling := inst.ceiling | throw (.rejected "it weighs links, and the instance has no capacity")
  let price ← net.priceTable weighing.prices measure account.tariff tolls demands
  let more (demand : Demand) := account.paid price demand - base demand
  let peak := findPeak (demands.map fun demand => (demand, more demand))
  return sumOver (demands.filter peak.counts) more - measure.weightedRoom weighing.supply ceiling

/-- It counts every size as 0. Where nothing has a weight that changes no price, and more modes are then alike. -/
def sizeless : Measure := { guard := 0, unit := 0 }

/-- What a replay of prices finds. -/
structure Priced where
  /-- No plan's sum is below this. It is `none` if no plan is valid. -/
  least : Option Nat
  /-- False only for demands that no plan carries. -/
  routable : Demand → Bool

/-- The higher of what the prices prove and what the subtotals do. -/
def Network.leastSum (net : Network inst) (weighing : Weighing inst) (scale : Nat) (account : Account)
    (evidence : PriceList) (demands : List Demand) : Replay Priced := do
  require (inst.ceiling.isSome ∨ weighing.supply.all (·.1 = 0)) "it weighs links, and the instance has no capacity"
  let measure : Measure := ⟨inst.guard, inst.commonAlignment demands, 1⟩
  let groups ← net.tollGroups demands scale evidence.tolls
  let groupsOf := groupByAll (fun group => distinct group.1) groups
  let tolls (demand : Demand) := ((groupsOf.getD demand.id []).flatMap (·.2)).filter (·.amount ≠ 0)
  let price ← net.priceTable .free sizeless account.tariff tolls demands
  let routable (demand : Demand) := (price demand).isSome
  if demands.any fun demand => !routable demand && (account.loss demand).isNone then return ⟨none, routable⟩
  let surcharge ← net.surcharge weighing measure account tolls (account.paid price) demands
  let allTolls := sumOver groups fun group => sumOver group.2 (·.amount)
  let byPrices := sumOver demands (account.paid price) + surcharge - allTolls
  if evidence.subtotals.isEmpty then return ⟨byPrices, routable⟩
  let floor ← net.priceTable .free sizeless account.tariff (fun _ => []) demands
  let bySubtotals ← net.addedUp account (account.paid floor) demands scale evidence.subtotals
  return ⟨max byPrices bySubtotals, routable⟩

/-- Every plan's value is a sum of some of these. -/
def Instance.amounts (inst : Instance) : Objective → List Rat
  | .cost => inst.transceivers.map (·.cost)
  | .km => inst.links.map (·.km.getD 0)
  | _ => [1]

def scaledUp (scale : Nat) (amount : Rat) : Nat := (amount * scale).num.toNat

/-- The scale makes each amount whole. It does so by its making, so this test only spares a proof. -/
def requireScale (scale : Nat) (amounts : List Rat) : Replay Unit :=
  requireAffordable (0 < scale ∧ ∀ amount ∈ amounts, amount * scale = scaledUp scale amount)

def Objective.account (objective : Objective) (scale : Nat) : Account :=
  ⟨objective.tariff scale, fun _ => if objective = .blocked then some scale else none⟩

/-- The least value of an objective, rounded up to one that a plan can have. It is `none` if no plan is valid. -/
def Network.leastValue (net : Network inst) (objective : Objective) (evidence : PriceList) (demands : List Demand) :
    Replay (Option Rat) := do
  let amounts := inst.amounts objective
  let (weighing, scale) ← net.scaled evidence amounts
  requireScale scale amounts
  let priced ← net.leastSum weighing scale (objective.account scale) evidence demands
  let grain := gcdOf (amounts.map (scaledUp scale))
  return priced.least.map fun least => (max least (padded least grain) : Nat) / (scale : Rat)
