import Spec.Lightpath

/-! How several lightpaths serve a demand that the instance divides. -/

/-- The sets of a demand's lightpaths that must each serve it: those that are alive at an instant of its lifetime, and
those that have one same empty period. -/
def Demand.Together (demand : Demand) (own together : List Placement) : Prop :=
  (∃ time, demand.lifetime.Contains time ∧ together = own.filter (·.period.Contains time)) ∨
  ∃ p ∈ own, p.period.IsEmpty ∧ together = own.filter (·.period = p.period)

/-- The lightpaths of each carrier number. -/
def carriers (together : List Placement) : List (List Placement) :=
  (together.map (·.lightpath.carrier)).eraseDups.map fun number => together.filter (·.lightpath.carrier = number)

/-- In some order the lightpaths join end to end into this path, which is simple and runs from source to target. -/
def Demand.Joins (demand : Demand) (carrier : List Placement) (path : Path) : Prop :=
  (∃ inOrder : List Placement, inOrder.Perm carrier ∧ path = inOrder.flatMap (·.path)) ∧
    Walk demand.source path demand.target ∧ (demand.source :: path.map (·.head)).Nodup

/-- A carrier's rate is the least of its lightpaths' modes. -/
def rateOf (modes : List (Option Transceiver)) : Rat := (modes.map fun mode => (mode.map (·.gbps)).getD 0).min?.getD 0

def Size.rate : Size → Rat
  | .gbps rate => rate
  | .width _ => 0

inductive ServiceRule where
  | someLightpath | joined | listed | via | maxKm | rate | oneCarrier
  deriving DecidableEq

def Instance.Serves (inst : Instance) (demand : Demand) (together : List Placement) : ServiceRule → Prop
  -- lifetime
  | .someLightpath => together ≠ []
  -- route
  | .joined => ∀ carrier ∈ carriers together, ∃ path, demand.Joins carrier path
  | .listed => ∀ routes ∈ demand.routes, ∀ carrier ∈ carriers together, ∀ path, demand.Joins carrier path →
      ∃ route ∈ routes, Follows path route.steps
  | .via => ∀ carrier ∈ carriers together, ∀ path, demand.Joins carrier path →
      demand.via.Sublist (demand.source :: path.flatMap (·.passed))
  | .maxKm => ∀ most ∈ demand.maxKm, ∀ carrier ∈ carriers together, (carrier.map (·.km)).sum ≤ most
  -- rate
  | .rate => inst.hasModesFor demand → together ≠ [] →
      demand.size.rate ≤ ((carriers together).map fun carrier => rateOf (carrier.map (·.mode))).sum
  -- duplicate
  | .oneCarrier => ¬inst.hasModesFor demand → (carriers together).length ≤ 1
