import Checker.Bounds.Search

/-! The cheapest ways to carry a demand, over every route that the instance allows. -/

open Std

variable {inst : Instance}

/-- For each node, the labels that have arrived there past all of `via`. It is `none` past the limit on work. -/
def arrivals (net : Network inst) (prices : Prices) (trip : Trip) : Option (HashMap Name (List Label)) :=
  let labels := searchLabels net prices trip
  if closed net prices trip labels then some (groupBy (·.position.node) (labels.filter (·.position.ahead = [])))
  else none

/-- Drops costs that another is at most. -/
def bestCosts (costs : List Cost) : List Cost :=
  (costs.mergeSort Cost.lighter).foldl (init := []) fun best cost =>
    if best.head?.any (·.atMost cost) then best else cost :: best

def mostCosts := 1_000_000

/-- The best costs of a listed route. A turn counts only where neither hop leaves a choice of parallel links. -/
def costsAlong (net : Network inst) (prices : Prices) (trip : Trip) (entry : Option Nat) (costs : List Cost) :
    List Step → Option (List Cost)
  | [] => some costs
  | step :: rest =>
    let parallel := net.matching step
    let sure := only parallel
    let longer := (parallel.filter trip.mayTake).flatMap fun hop =>
      costs.map (·.after prices trip (if sure.isSome then entry else none) hop)
    if mostCosts < longer.length then none
    else costsAlong net prices trip (sure.bind (·.entry trip.duplex)) (bestCosts longer) rest

/-- Prices, with one search for all the demands that share it. -/
structure Pricer (net : Network inst) (prices : Prices) where
  searches : Cache (arrivals net prices)

def Network.pricer (net : Network inst) (prices : Prices) (demands : List Demand) : Pricer net prices :=
  ⟨.of _ ((demands.filter (·.routes.isNone)).map inst.trip)⟩

variable {net : Network inst} {prices : Prices}

/-- Every allowed route costs at least one of these. -/
def Pricer.costs (pricer : Pricer net prices) (demand : Demand) : Option (List Cost) :=
  let trip := inst.trip demand
  if demand.source ∈ demand.avoid then some [] else
  match demand.routes with
  | none => (pricer.searches.get trip).map fun found => (found.getD demand.target []).map (·.cost)
  | some routes =>
    let passing := routes.filter fun route => (demand.via.filter net.isNode).Sublist route.nodes
    let each := passing.map fun route => costsAlong net prices trip none [{}] route.steps
    if each.all (·.isSome) then some (each.flatMap (·.getD [])) else none

abbrev Instance.InReach (inst : Instance) (demand : Demand) (km : Rat) : Prop :=
  inst.adaptive demand.size → inst.formats none km ≠ []

/-- The least `value` of a width and a weight over the demand's routes, or `some none` if it has no route. -/
def Pricer.least (pricer : Pricer net prices) (value : Nat → Nat → Nat) (demand : Demand) : Option (Option Nat) :=
  (pricer.costs demand).map fun costs =>
    let usable := costs.filter fun cost => (inst.trip demand).reaches inst cost.km ∧ inst.InReach demand cost.km
    (usable.map fun cost => value (inst.need demand.size none cost.km) cost.weight).min?

/-- Each demand with its least value, or with `none` if it has no route. -/
def Network.price (net : Network inst) (prices : Prices) (value : Nat → Nat → Nat) (demands : List Demand) :
    Replay (List (Demand × Option Nat)) := do
  let pricer := net.pricer prices demands
  let found := demands.map fun demand => (demand, pricer.least value demand)
  requireAffordable (found.all (·.2.isSome))
  return found.map fun (demand, least) => (demand, least.join)

/-- Each demand with the least width that it may need. -/
def Network.leastWidths (net : Network inst) : List Demand → Replay (List (Demand × Option Nat)) :=
  net.price .free fun width _ => width
