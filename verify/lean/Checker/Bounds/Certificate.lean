import Checker.Network

/-! Certificates as data, and what every replay shares. docs/certificates.md describes each key.

Nothing here is trusted: the theorems hold whatever evidence a certificate gives. -/

structure Junction where
  arcs : List Step
  weight : Rat

/-- A step of a refutation. -/
structure Inference where
  rule : String
  numbers : List Int

structure Tolls where
  demands : List Name
  links : List (Step × Rat)

/-- An entry of `failures`. -/
structure OutageWeights where
  link : Option Step
  risk : Option Name
  weights : List (Step × Rat)
  junctions : List Junction

structure Refutation where
  span : Int
  demands : List Name
  arcs : List Step
  steps : List Inference
  edges : List Int := []

inductive Evidence where
  | linkWeights (weights : Option (List (Step × Rat))) (junctions : List Junction) (unit : Int)
  | protectionWeights (weights : List (Step × Rat)) (junctions : List Junction) (tolls : List Tolls)
      (failures : List OutageWeights) (unit : Int)
  | clique (demands : List Name)
  | demandWeights (weights : List (Name × Int)) (cap : Int)
  | refutation (proof : Refutation)
  | enumeration (demands : List Name) (span : Option Int) (time : Time)

/-- The claim that no valid plan within the scope has a span below `bound`. -/
structure Certificate where
  bound : Int
  scope : Scope := {}
  evidence : Evidence

/-- The claim that a few demands add at least so much to an objective. Those alive at `time` compete for slots. -/
structure Subtotal where
  demands : List Name
  atLeast : Rat
  time : Time := .beginning

/-- The evidence for a bound on a sum over the demands. -/
structure PriceList where
  weights : List (Step × Rat) := []
  junctions : List Junction := []
  tolls : List Tolls := []
  subtotals : List Subtotal := []

/-- The claim that no valid plan within the scope has less of an objective than `bound`. -/
structure PriceClaim where
  objective : Objective
  bound : Rat
  scope : Scope := {}
  evidence : PriceList := {}

/-- The claim that no valid plan carries more traffic than `atMost`. -/
structure MostCarried where
  atMost : Rat
  weights : List (Step × Rat)
  junctions : List Junction := []
  refutations : List Certificate := []
  subtotals : List Subtotal := []

inductive Failure where
  | rejected (why : String)
  /-- The replay is past the limits on work, so the certificate is neither accepted nor refuted. -/
  | undecided

abbrev Replay := Except Failure

/-- A least span, or `none` where no plan is valid at any span. -/
abbrev Proved := Option Int

@[macro_inline] def require (property : Prop) [Decidable property] (why : String) : Replay Unit :=
  if property then .ok () else .error (.rejected why)

def withinLimits {α : Type} : Option α → Replay α
  | some value => .ok value
  | none => .error .undecided

def requireAffordable (affordable : Bool) : Replay Unit := if affordable then .ok () else .error .undecided

variable {inst : Instance}

abbrev KnownArc (inst : Instance) := { arc : Arc // arc ∈ inst.arcs }

theorem Instance.arc_of_hop {hop : Hop} (known : hop ∈ inst.hops) : hop.toArc ∈ inst.arcs := by
  obtain ⟨arc, member, rfl⟩ := List.mem_map.mp known
  exact member

def Network.namedArc (net : Network inst) (name : Step) : Replay (KnownArc inst) :=
  match found : net.matching name with
  | [hop] => .ok ⟨hop.toArc, inst.arc_of_hop (by
      have : hop ∈ inst.matching name := by simp [← net.matching_eq, found]
      exact (List.mem_filter.mp this).1)⟩
  | _ => .error (.rejected s!"{name.tail} -> {name.head} is not one link of this instance")

/-- Some of the demands, each once, and an instant at which they are all alive. -/
structure Members (demands : List Demand) where
  list : List Demand
  time : Time
  known : ∀ demand ∈ list, demand ∈ demands
  distinct : (list.map (·.id)).Nodup
  alive : ∀ demand ∈ list, demand.lifetime.Contains time

def namedDemands (demands : List Demand) (ids : List Name) : Replay (Members demands) := do
  let byId := groupBy Demand.id demands
  let list := ids.filterMap fun id => (byId.getD id []).head?
  let arrivals := list.map (·.lifetime.arrives)
  let time := arrivals.foldl (fun latest arrives => if latest ≤ arrives then arrives else latest) .beginning
  require (ids ≠ []) "it lists no demands"
  require (list.length = ids.length) "it lists a demand that is not within its scope"
  if distinct : (list.map (·.id)).Nodup then
    if alive : ∀ demand ∈ list, demand.lifetime.Contains time then
      return ⟨list, time, by simp [list, byId]; grind, distinct, alive⟩
    else throw (.rejected "its demands are not all alive at one instant")
  else throw (.rejected "it lists a demand more than once")

/-- The demands that have one lightpath at a time. -/
def Instance.undivided (inst : Instance) (demands : List Demand) : List Demand := demands.filter (!inst.divides ·)

def Network.requireUndivided (net : Network inst) (ids : List Name) : Replay Unit :=
  require (∀ id ∈ ids, ∀ demand ∈ net.demand id, ¬inst.divides demand)
    "it lists a demand that may take several lightpaths at once"

def requireOneShared (members : List Demand) : Replay Unit :=
  require (members.countP (·.shared) ≤ 1) "it lists two backups that may share slots"

/-- A sum that needs no stack, however long the list. -/
@[specialize] def sumOver {α : Type} (items : List α) (amount : α → Nat) : Nat :=
  items.foldl (fun total item => total + amount item) 0

def gcdOf (numbers : List Nat) : Nat := numbers.foldl (fun gcd n => if gcd = 1 then 1 else gcd.gcd n) 0

def maxOf (numbers : List Nat) : Nat := numbers.max?.getD 0

/-- The least multiple of `step` that is `slots` or more. -/
def padded (slots step : Nat) : Nat := (slots + step - 1) / step * step
