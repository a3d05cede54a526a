import Checker.Bounds.Covers

/-! The least that each demand pays under a tariff, weights and charges together.

An undivided demand that faces no tariff is priced by its route, which knows that a path is simple. All others are
priced by their covers. -/

variable {inst : Instance}

/-- A link, by the number of either of its arcs, or a shared-risk group. -/
inductive Fault where
  | link (number : Nat)
  | risk (name : Name)

def Fault.isRisk (fault : Fault) : Bool := fault matches .risk _

def Fault.cuts (fault : Fault) (hop : Hop) : Bool :=
  let lies (arc : Arc) : Bool := match fault with
    | .link number => arc.number = number
    | .risk name => name ∈ arc.link.risks
  lies hop.toArc || hop.back.any lies

/-- What a route pays, once, if the fault would cut it. -/
structure Charge where
  fault : Fault
  amount : Nat

def tollOf (charges : List Charge) (hop : Hop) : Nat :=
  sumOver charges fun charge => if charge.fault.cuts hop then charge.amount else 0

/-- The prices `times` over, and each hop also pays the charges that cut it. -/
def Prices.tolled (prices : Prices) (times : Nat) (charges : List Charge) : Prices where
  hop duplex hop := times * prices.hop duplex hop + tollOf charges hop
  turn entry exit := times * prices.turn entry exit
  isHub := prices.isHub

/-- The least of the cost and the tolls together, as `Pricer.least` gives it. A toll does not grow with the width,
so each width that the demand may need has a search of its own. -/
def Network.tolledCost (net : Network inst) (prices : Prices) (measure : Measure) (demand : Demand)
    (charges : List Charge) : Option (Option Nat) :=
  let each := (distinct (inst.widths demand)).map fun width =>
    ((net.pricer (prices.tolled (measure.units width) charges) []).costs demand).map fun costs =>
      let usable := costs.filter fun cost => (inst.trip demand).reaches inst cost.km ∧ inst.InReach demand cost.km ∧
        inst.need demand.size none cost.km ≤ width
      usable.map (·.weight)
  if each.all (·.isSome) then some (each.flatMap (·.getD [])).min? else none

/-- A search adds up tolls hop by hop, and a demand pays for a risk only once. But either it takes no link of any
risk, or it pays the least risk's charge at least. -/
def withRisks (cost : List Charge → Option (Option Nat)) (charges : List Charge) : Option (Option Nat) :=
  match ((charges.filter (·.fault.isRisk)).map (·.amount)).min? with
  | none => cost charges
  | some leastRisk => do
    let (hopByHop, onLinks) := (← cost charges, ← cost (charges.filter (!·.fault.isRisk)))
    return hopByHop.map (min · (onLinks.getD 0 + leastRisk))

def Pricer.tolled {net : Network inst} {prices : Prices} (pricer : Pricer net prices) (measure : Measure)
    (demand : Demand) (charges : List Charge) : Option (Option Nat) :=
  if charges = [] then pricer.least (fun width weight => measure.units width * weight) demand
  else net.tolledCost prices measure demand charges

def Coverer.tolled {net : Network inst} {fares : Fares} (coverer : Coverer net fares) (demand : Demand)
    (charges : List Charge) : Option (Option Nat) :=
  coverer.least demand (if charges = [] then none else some (tollOf charges))

/-- Each demand with the least that it pays, or with `none` if no lightpaths serve it. Those that are `asCovers` are
priced by their covers even if they have one lightpath. -/
def Network.charged (net : Network inst) (prices : Prices) (measure : Measure) (tariff : Tariff)
    (charges : Demand → List Charge) (demands : List Demand) (asCovers : Demand → Bool := fun _ => false) :
    Replay (List (Demand × Option Nat)) := do
  let byRoute (demand : Demand) : Bool := !inst.divides demand && tariff = {} && !asCovers demand
  let pricer := net.pricer prices (demands.filter fun demand => byRoute demand && (charges demand).isEmpty)
  let coverer := net.coverer (inst.fares prices measure tariff) (demands.filter (!byRoute ·)) (charges · |>.isEmpty)
  let found := demands.map fun demand => (demand,
    withRisks (if byRoute demand then pricer.tolled measure demand else coverer.tolled demand) (charges demand))
  requireAffordable (found.all (·.2.isSome))
  return found.map fun (demand, least) => (demand, least.join)
