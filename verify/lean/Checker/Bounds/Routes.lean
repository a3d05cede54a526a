import Checker.Bounds.Search

/-! Listing the routes of a demand, and the arcs that it is sure to hold. -/

open Std

variable {inst : Instance}

def heldNumbers (path : Path) (duplex : Bool) : List Nat := path.flatMap fun hop => (hop.held duplex).map (·.number)

/-- A set of numbers, as the bits of one. -/
def bitsOf (numbers : List Nat) : Nat := numbers.foldr (fun number bits => 1 <<< number ||| bits) 0

/-- Every way to take one item from each list. -/
def product {α : Type} : List (List α) → List (List α)
  | [] => [[]]
  | first :: rest => (product rest).flatMap fun others => first.map (· :: others)

/-- The simple paths that go on from those on the stack, where each stands at a node and has its last hop first. -/
def simplePaths (net : Network inst) (source target : Name) (duplex : Bool) :
    (fuel : Nat) → (stack : List (Name × Path)) → (found : List Path) → Option (List Path)
  | 0, _, _ => none
  | _ + 1, [], found => some found
  | fuel + 1, (node, behind) :: stack, found =>
    if node = target then simplePaths net source target duplex fuel stack (behind.reverse :: found) else
    let onward := (net.leaving node).filter fun hop =>
      hop.head ≠ source ∧ (∀ earlier ∈ behind, earlier.head ≠ hop.head) ∧ (duplex → hop.back.isSome)
    simplePaths net source target duplex fuel (onward.map (fun hop => (hop.head, hop :: behind)) ++ stack) found

/-- The path has a way back where it needs one, and obeys `via`, `avoid` and `max_km`. -/
abbrev Trip.Allows (trip : Trip) (path : Path) : Prop :=
  (∀ hop ∈ path, trip.mayTake hop) ∧ trip.source ∉ trip.avoid ∧
    trip.via.Sublist (trip.source :: path.flatMap (·.passed)) ∧ ∀ most ∈ trip.maxKm, lengthKm path trip.duplex ≤ most

def Network.freePaths (net : Network inst) (trip : Trip) (target : Name) (fuel : Nat) : Option (List Path) :=
  (simplePaths net trip.source target trip.duplex fuel [(trip.source, [])] []).map (·.filter (trip.Allows ·))

/-- The ways in which the first demand's route must be disjoint from the second's. -/
def Instance.separations (inst : Instance) (demand other : Demand) : List Separation :=
  (inst.disjoint.filter fun group => demand.id ∈ group.demands ∧ other.id ∈ group.demands).map (·.by) ++
    if demand.protects = some other.id then [.link, .risk] else []

/-! ## Footprints, for cliques -/

/-- No hop but this one leads out of the nodes, which include the source and not the target. -/
def Network.isBridge (net : Network inst) (trip : Trip) (target : Name) (bridge : Hop) (inside : Name → Bool) : Bool :=
  inside trip.source ∧ ¬inside target ∧ ∀ hop ∈ net.hops,
    inside hop.tail → (trip.duplex → hop.back.isSome) → inside hop.head ∨ hop.number = bridge.number

/-- Hops that every path takes. -/
def Network.bridges (net : Network inst) (trip : Trip) (target : Name) : Path :=
  let onePath := ((reachable net trip.source trip.duplex none).getD target []).map (·.number)
  net.hops.filter fun hop => hop.number ∈ onePath &&
    let inside := reachable net trip.source trip.duplex hop.number
    net.isBridge trip target hop inside.contains

/-- All of a demand that its routes depend on. -/
structure Itinerary where
  trip : Trip
  target : Name
  routes : Option (List Route)
  deriving DecidableEq, Hashable

def Instance.itinerary (inst : Instance) (demand : Demand) : Itinerary :=
  ⟨inst.trip demand, demand.target, demand.routes⟩

def mostPartialPaths := 2_000

/-- Whichever route the demand takes, it takes all the hops of one of these. -/
def Network.footprints (net : Network inst) (itinerary : Itinerary) : List Path :=
  match itinerary.routes with
  | some routes => routes.map fun route => route.steps.filterMap fun step =>
      (only (net.matching step)).filter fun hop => itinerary.trip.duplex → hop.back.isSome
  | none =>
    match net.freePaths itinerary.trip itinerary.target mostPartialPaths with
    | some paths => paths
    | none => [net.bridges itinerary.trip itinerary.target]

/-! ## Ways, for demand weights and refutations -/

/-- A route with its cores. `size` is the width on it plus the guard band, and `bits` are its spectra. -/
structure Way where
  path : Path
  size : Nat
  arcs : List Nat
  bits : Nat

def Instance.widthOn (inst : Instance) (demand : Demand) (path : Path) : Nat :=
  inst.need demand.size none (lengthKm path demand.duplex)

def Instance.way (inst : Instance) (demand : Demand) (legs : List (Hop × Nat)) : Way :=
  let path := legs.map (·.1)
  let arcs := 2 * inst.links.length
  { path, size := inst.widthOn demand path + inst.guard, arcs := heldNumbers path demand.duplex
    bits := bitsOf ((spectra legs demand.duplex).map fun (arc, core) => arc + arcs * core) }

def mostWays := 2_000_000
def mostPathsWalked := 5_000_000
/-- The bits that the ways of one certificate may take in all. -/
def mostBits := 8_000_000_000

def Network.paths (net : Network inst) (demand : Demand) : Option (List Path) :=
  match demand.routes with
  | none => net.freePaths (inst.trip demand) demand.target mostPathsWalked
  | some routes =>
    let choices := routes.map fun route => route.steps.map net.matching
    if mostWays < sumOver choices (·.foldl (· * ·.length) 1) then none
    else some ((choices.flatMap product).filter ((inst.trip demand).Allows ·))

def Instance.coresFor (inst : Instance) (duplex : Bool) (hop : Hop) : Nat :=
  (((hop.held duplex).map inst.coresOn).min?).getD 0

/-- The path on every choice of cores. -/
def Instance.onCores (inst : Instance) (duplex : Bool) (path : Path) : List (List (Hop × Nat)) :=
  if inst.coreSwitching then product (path.map fun hop => (List.range (inst.coresFor duplex hop)).map (hop, ·))
  else (List.range ((path.map (inst.coresFor duplex)).min?.getD 1)).map fun core => path.map (·, core)

def Network.ways (net : Network inst) (demand : Demand) : Option (List Way) :=
  (net.paths demand).map fun paths =>
    let inReach := paths.filter fun path => inst.adaptive demand.size →
      inst.formats none (lengthKm path demand.duplex) ≠ []
    (inReach.flatMap (inst.onCores demand.duplex)).map (inst.way demand)

/-- Whether the ways of these demands fit in memory. It counts them without making them. -/
def Network.waysFit (net : Network inst) (demands : List Demand) : Bool := Id.run do
  let mut (ways, bits) := (0, 0)
  for demand in demands do
    let some paths := net.paths demand | return false
    for path in paths do
      let cores := path.map (inst.coresFor demand.duplex)
      let count := if inst.coreSwitching then cores.foldl (· * ·) 1 else cores.min?.getD 1
      ways := ways + count
      bits := bits + count * 2 * inst.links.length * (if inst.coreSwitching then cores.max?.getD 1 else count)
    if mostWays < ways ∨ mostBits < bits then return false
  return true

/-- Each demand with every way that it may take. -/
def Network.everyWay (net : Network inst) (demands : List Demand) : Replay (List (Demand × List Way)) := do
  requireAffordable (net.waysFit demands)
  let found := demands.map fun demand => (demand, net.ways demand)
  requireAffordable (found.all (·.2.isSome))
  return found.map fun (demand, ways) => (demand, ways.getD [])

def leastSize (ways : List Way) : Nat := (ways.map (·.size)).min?.getD 0
