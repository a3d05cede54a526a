import Checker.Bounds.Certificate

/-! Labels that bound the weight and length of every simple path from a source.

The test `closed` is proved. The search that fills the table, in `Search.lean`, is not. -/

variable {inst : Instance}

/-- What a route pays. Arcs are known by their numbers. -/
structure Prices where
  hop : (duplex : Bool) → Hop → Nat
  /-- For passing through a node on two of its links, each known by its arc from the node. -/
  turn : Nat → Nat → Nat
  /-- The nodes at which turns are looked at. Any choice is sound. -/
  isHub : Name → Bool

def Prices.free : Prices := ⟨fun _ _ => 0, fun _ _ => 0, fun _ => false⟩

/-- The arc, from the hop's head, of the link by which a duplex route came in. -/
def Hop.entry (hop : Hop) (duplex : Bool) : Option Nat := if duplex then hop.back.map (·.number) else none

def Prices.ofHop (prices : Prices) (duplex : Bool) (entry : Option Nat) (hop : Hop) : Nat :=
  prices.hop duplex hop + (entry.map (prices.turn · hop.number)).getD 0

def Prices.ofPath (prices : Prices) (duplex : Bool) (entry : Option Nat) : Path → Nat
  | [] => 0
  | hop :: rest => prices.ofHop duplex entry hop + prices.ofPath duplex (hop.entry duplex) rest

/-- All of a demand that one search depends on. -/
structure Trip where
  source : Name
  duplex : Bool
  via : List Name
  avoid : List Name
  maxKm : Option Rat
  adaptive : Bool
  deriving DecidableEq, Hashable

def Instance.trip (inst : Instance) (demand : Demand) : Trip :=
  { demand with adaptive := inst.adaptive demand.size }

def Trip.mayTake (trip : Trip) (hop : Hop) : Bool :=
  (trip.duplex → hop.back.isSome) ∧ ∀ name ∈ trip.avoid, name ∉ hop.touched trip.duplex

def Trip.reaches (trip : Trip) (inst : Instance) (km : Rat) : Bool :=
  match trip.maxKm with
  | some most => km ≤ most
  | none => !trip.adaptive || inst.modulations.any (km ≤ ·.reachKm)

/-- The weight and the length of a walk. -/
structure Cost where
  weight : Nat := 0
  km : Rat := 0
  deriving Inhabited

def Cost.atMost (cost other : Cost) : Bool := cost.weight ≤ other.weight ∧ cost.km ≤ other.km

def Cost.lighter (cost other : Cost) : Bool :=
  cost.weight < other.weight ∨ cost.weight = other.weight ∧ cost.km ≤ other.km

/-- Where no limit depends on lengths they are left at 0, so that one label a node is enough. -/
def Cost.after (cost : Cost) (prices : Prices) (trip : Trip) (entry : Option Nat) (hop : Hop) : Cost where
  weight := cost.weight + prices.ofHop trip.duplex entry hop
  km := if trip.maxKm.isSome || trip.adaptive then cost.km + hop.km trip.duplex else cost.km

/-- Where a walk stands: its node, what is left of `via`, and at a hub the link by which it came in. -/
structure Position where
  node : Name
  ahead : List Name
  entry : Option Nat
  deriving DecidableEq, Hashable, Inhabited

/-- A walk remembers its last hub and may not return to it, or a loop would dodge the price of a turn. -/
structure Label where
  position : Position
  cost : Cost
  hub : Name
  deriving Inhabited

def pass (ahead : List Name) (name : Name) : List Name := if ahead.head? = some name then ahead.tail else ahead

def Trip.firstLabel (trip : Trip) : Label := ⟨⟨trip.source, pass trip.via trip.source, none⟩, {}, trip.source⟩

/-- The label after one more hop, unless no simple path that the trip allows goes on like that. -/
def Label.next (label : Label) (inst : Instance) (prices : Prices) (trip : Trip) (hop : Hop) : Option Label :=
  let atHub := trip.duplex && prices.isHub hop.head
  let returns := hop.head = label.hub ∧ (atHub ∨ hop.head = trip.source)
  if !trip.mayTake hop ∨ returns ∨ label.position.entry = some hop.number then none else
  let cost := label.cost.after prices trip label.position.entry hop
  if !trip.reaches inst cost.km then none else
  some { position.node := hop.head
         position.ahead := hop.passed.foldl pass label.position.ahead
         position.entry := if atHub then hop.entry trip.duplex else none
         cost, hub := if atHub then hop.head else label.hub }

/-- Some label at the same position costs no more, and is free to go wherever this one can. That is so if it has
the same last hub. It is also so of one of two with different last hubs, since a path has only one next hub. -/
def Label.coveredBy (label : Label) (others : List Label) : Bool :=
  match others.filter (·.cost.atMost label.cost) with
  | [] => false
  | first :: rest => first.hub = label.hub || rest.any (·.hub ≠ first.hub)

/-- The labels cover the empty walk, and every walk that is one hop longer than one of theirs. -/
def closed (net : Network inst) (prices : Prices) (trip : Trip) (labels : List Label) : Bool :=
  let byPosition := groupBy Label.position labels
  let covered (label : Label) := label.coveredBy (byPosition.getD label.position [])
  covered trip.firstLabel && labels.all fun label =>
    (net.leaving label.position.node).all fun hop => (label.next inst prices trip hop).all covered
