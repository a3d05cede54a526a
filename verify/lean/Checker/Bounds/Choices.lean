import Checker.Bounds.Packing

/-! Every way to deal with a demand, with all that the enumeration asks of it worked out beforehand. -/

variable {inst : Instance}

/-- Something that two routes can have in common. A link is known by the number of either of its arcs. -/
inductive Part where
  | link (number : Nat)
  | node (name : Name)
  | risk (name : Name)

def Instance.parts (inst : Instance) : List Part :=
  inst.arcs.map (.link ·.number) ++ (distinct inst.nodes).map .node ++
    (distinct (inst.links.flatMap (·.risks))).map .risk

/-- A bit for each of the instance's parts that passes the test. -/
def Instance.partBits (inst : Instance) (test : Part → Bool) : Nat :=
  bitsOf ((inst.parts.zipIdx.filter (test ·.1)).map (·.2))

def Part.isOn (demand : Demand) (hops : Path) : Part → Bool
  | .link number => (bothWays hops).any (·.number = number)
  | .node name => name ∈ demand.source :: hops.map (·.head)
  | .risk name => (bothWays hops).any (name ∈ ·.link.risks)

/-- Two demands that are separated like this do not both take the part. -/
def Separation.forbids (demand other : Demand) : Separation → Part → Bool
  | .link, .link _ | .node, .link _ | .risk, .risk _ => true
  | .node, .node name => ¬(demand.EndsAt name ∧ other.EndsAt name)
  | _, _ => false

/-- What an enumeration is asked, but for its demands and the limit on their value. -/
structure Question where
  tariff : Tariff := {}
  /-- The value of each demand that may be blocked, if it is. -/
  losses : Demand → Option Nat := fun _ => none
  /-- For each demand, a value that it is sure to have. -/
  floors : Demand → Nat := fun _ => 0
  /-- The instant at which the demands that are alive compete for slots. -/
  time : Time
  /-- No slot is used from this one up. -/
  top : Option Nat
  /-- Every lightpath starts at a multiple of this. -/
  step : Nat
  /-- Loads and room are counted in each of these. Any would be sound. -/
  units : List Nat

def Question.measure (question : Question) (inst : Instance) (unit : Nat) : Measure := ⟨inst.guard, question.step, unit⟩

/-- 1, and the sizes of which fewer than six fit below the top. -/
def Instance.tellingUnits (inst : Instance) (members : List Demand) (top : Option Nat) (step : Nat) : List Nat :=
  let sizes := distinct ((members.flatMap inst.lightpathWidths).map fun width => padded (width + inst.guard) step)
  top.elim [] fun top => 1 :: sizes.filter fun size => step < size ∧ top + inst.guard < 6 * size

/-- A carrier that a demand may have, with the parts that its route takes and the spots of its pieces. -/
structure Offer where
  chain : Chain
  parts : Nat
  spots : List (List Spot)

/-- A cover, or else to block the demand. `loads` has, for each unit, the sizes that it lays on each arc. -/
structure Choice where
  value : Nat
  blocked : Bool := false
  offers : List Offer := []
  parts : Nat := 0
  loads : Array (Array Nat) := #[]

def Choice.load (choice : Choice) (position number : Nat) : Nat := (choice.loads.getD position #[]).getD number 0

def Chain.load (chain : Chain) (measure : Measure) (number : Nat) : Nat :=
  ((chain.pieces.find? (·.hops.any (number ∈ ·))).map (measure.units ·.width)).getD 0

def Question.choice (question : Question) (inst : Instance) (offers : List Offer) : Choice where
  value := sumOver offers (·.chain.value)
  offers
  parts := offers.foldr (·.parts ||| ·) 0
  loads := question.units.toArray.map fun unit => (Array.range (2 * inst.links.length)).map fun number =>
    sumOver offers (·.chain.load (question.measure inst unit) number)

def mostSpots := 20_000_000
def mostLoads := 60_000_000

def Question.offers (question : Question) (net : Network inst) (demand : Demand) : Replay (List Offer) := do
  let paths ← withinLimits (net.carrierPaths demand)
  let chains := paths.flatMap fun path =>
    let parts := inst.partBits (Part.isOn demand path)
    (question.tariff.chainsAlong inst demand path).map (·, parts)
  let pieces (chain : Chain) := if demand.lifetime.Contains question.time then chain.pieces else []
  let spots := sumOver chains fun entry => sumOver (pieces entry.1) (inst.spotCount demand question.top)
  requireAffordable (spots ≤ mostSpots)
  return chains.map fun entry => ⟨entry.1, entry.2, (pieces entry.1).filterMap (inst.spots demand question.top)⟩

/-- The covers within a budget, lightest first, and then the choice to block the demand. -/
def Question.choices (question : Question) (net : Network inst) (demand : Demand) (budget : Nat) :
    Replay (List Choice) := do
  let offers ← question.offers net demand
  let covers ← withinLimits (coversFrom Offer.chain offers (inst.wholeRate demand) budget)
  requireAffordable (covers.length * inst.links.length * question.units.length ≤ mostLoads)
  let weight (choice : Choice) := choice.value * 2 ^ 20 + (choice.loads.map (·.sum)).sum
  let carrying := (covers.map (question.choice inst)).mergeSort (weight · ≤ weight ·)
  return carrying ++ (question.losses demand).toList.map fun loss => { value := loss, blocked := true }
