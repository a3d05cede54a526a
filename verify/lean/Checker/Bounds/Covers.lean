import Checker.Bounds.Cheapest
import Checker.Bounds.Fares

/-! The cheapest cover of a demand: carriers whose rates add up to what it needs.

A demand owes a toll once, however many of its carriers take the link. So each carrier pays the share of the tolls that
it meets of the demand's rate. -/

open Std

variable {inst : Instance}

deriving instance DecidableEq, Hashable for Size

/-- All that the demands of one size have in common. -/
structure Knapsack where
  whole : Nat
  rates : List Nat
  lanes : Nat → List Lane
  needs : Option (List Nat)

def Fares.knapsack (fares : Fares) (inst : Instance) (size : Size) : Knapsack :=
  let menu := fares.menu inst size
  let lanes := Cache.of menu.lanes menu.rates
  ⟨menu.whole, menu.rates, lanes.get, needsLeft menu.rates menu.whole⟩

def Network.movesFrom (net : Network inst) (fares : Fares) (key : Bool × Name) : List Move :=
  (net.leaving key.2).map (fares.move key.1)

/-- Fares, with the moves and the knapsacks that some demands need. -/
structure Chart (net : Network inst) (fares : Fares) where
  moves : Cache (net.movesFrom fares)
  knapsacks : Cache (fares.knapsack inst)
  isSite : Name → Bool
  isSite_eq : isSite = fun node => decide (node ∈ inst.regenerators)

def Network.chart (net : Network inst) (fares : Fares) (demands : List Demand) : Chart net fares :=
  let sites := HashSet.ofList inst.regenerators
  { moves := .of _ ((distinct (demands.map (·.duplex))).flatMap fun duplex => inst.nodes.map (duplex, ·))
    knapsacks := .of _ (demands.map (·.size))
    isSite := sites.contains
    isSite_eq := by funext; simp [sites] }

variable {net : Network inst} {fares : Fares}

/-- On a listed route, which is a simple path, a carrier takes only hops that fit one of its `steps`. -/
def Chart.terrain (chart : Chart net fares) (trip : Trip) (steps : Option (List Step)) (toll : Hop → Nat)
    (lanes : List Lane) : Terrain where
  source := trip.source
  via := trip.via
  onward node := (chart.moves.get (trip.duplex, node)).filterMap fun move =>
    if trip.mayTake move.hop && steps.all (·.any (move.hop.Fits ·)) then
      some { move with price := move.price + toll move.hop }
    else none
  turn := fares.prices.turn
  isSite := chart.isSite
  lanes := lanes
  longest := trip.maxKm.map (ticks fares.perKm)

abbrev Arrivals := Option (HashMap Name (Option Nat))

def priceAt (node : Name) (arrivals : Arrivals) : Option Nat := arrivals.bind fun prices => (prices.get? node).join

def Chart.freeSearch (chart : Chart net fares) (key : Trip × List Lane) : Arrivals :=
  (chart.terrain key.1 none (fun _ => 0) key.2).arrivals

/-- A chart, with one search for all the demands that share it. -/
structure Coverer (net : Network inst) (fares : Fares) where
  chart : Chart net fares
  searches : Cache chart.freeSearch

/-- The searches are made beforehand for the demands that are `untolled`. -/
def Network.coverer (net : Network inst) (fares : Fares) (demands : List Demand) (untolled : Demand → Bool) :
    Coverer net fares :=
  let chart := net.chart fares demands
  ⟨chart, .of _ <| (demands.filter fun demand => demand.routes.isNone && untolled demand).flatMap fun demand =>
    let knapsack := chart.knapsacks.get demand.size
    knapsack.rates.map fun rate => (inst.trip demand, knapsack.lanes rate)⟩

/-- The least price of one carrier in these lanes, or `some none` if there is none. -/
def Coverer.carrier (coverer : Coverer net fares) (demand : Demand) (toll : Option (Hop → Nat)) (lanes : List Lane) :
    Option (Option Nat) :=
  let trip := inst.trip demand
  let search (steps : Option (List Step)) := (coverer.chart.terrain trip steps (toll.getD fun _ => 0) lanes).arrivals
  let found : List Arrivals := match demand.routes, toll with
    | none, none => [coverer.searches.get (trip, lanes)]
    | none, some _ => [search none]
    | some routes, _ => routes.map fun route => search (some route.steps)
  if found.all (·.isSome) then some (found.filterMap (priceAt demand.target)).min? else none

def shareOf (met whole : Nat) (toll : Hop → Nat) (hop : Hop) : Nat := toll hop * met / whole

def mostShares := 10_000

/-- The least that a demand pays, or `some none` if no carriers serve it. It is `none` past the limits on work. -/
def Coverer.least (coverer : Coverer net fares) (demand : Demand) (toll : Option (Hop → Nat)) :
    Option (Option Nat) := do
  if demand.source ∈ demand.avoid then return none
  let knapsack := coverer.chart.knapsacks.get demand.size
  let needs ← knapsack.needs
  let key (rate met : Nat) := (knapsack.lanes rate, if toll.isSome then met else 0)
  let keys := knapsack.rates.flatMap fun rate =>
    (rate :: if toll.isSome then needs.filter (· < rate) else []).map (key rate)
  if knapsack.whole = 0 ∨ mostShares < keys.length then none
  let carriers := Cache.of (keys := keys) fun key : List Lane × Nat =>
    coverer.carrier demand (toll.map (shareOf key.2 knapsack.whole)) key.1
  if keys.any (carriers.get · |>.isNone) then none
  return cheapestRates knapsack.rates needs (fun rate met => (carriers.get (key rate met)).getD (some 0)) knapsack.whole
