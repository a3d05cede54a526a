import Checker.Bounds.Refutation

/-! The most traffic that a plan can carry, whatever it blocks. -/

variable {inst : Instance}

/-- The ids of demands that no valid plan carries together, by a refutation of the whole capacity. -/
def Network.conflict (net : Network inst) (certificate : Certificate) : Replay (List Name) := do
  let .refutation proof := certificate.evidence | throw (.rejected "only a refutation can show a conflict")
  require (¬certificate.scope.keepRoutes ∧ ¬certificate.scope.carriedOnly) "a refutation has a narrowed scope"
  net.requireUndivided proof.demands
  let proved ← net.refutation (inst.undivided (inst.demands.filter (·.id ∈ proof.demands))) proof
  require (∀ bound ∈ proved, ∃ ceiling ∈ inst.ceiling, (ceiling : Nat) < bound)
    "a refutation does not refute the whole capacity"
  require (∀ bound ∈ proved, certificate.bound ≤ bound) "a refutation claims more than it proves"
  return proof.demands

/-- The least loss of a set of these demands that includes one of each conflict, or `all` if there is none. -/
def leastBlocked (all : Nat) : List (Name × Nat) → List (List Name) → Nat
  | _, [] => 0
  | [], _ => all
  | (id, loss) :: rest, conflicts =>
    min (loss + leastBlocked all rest (conflicts.filter (id ∉ ·))) (leastBlocked all rest conflicts)

def mostInConflict := 16

/-- The costs of the carried demands fit in the room, so only traffic above a cost can add to it.

`amount` is a demand's traffic times `per`, and the weights are `scale` times those given. The result is in the
units of `amount`. -/
def Weighing.mostAmount (weighing : Weighing inst) (net : Network inst) (scale per : Nat) (amount : Demand → Nat)
    (conflicts : List (List Name)) : Replay Nat := do
  let measure : Measure := ⟨inst.guard, inst.commonAlignment inst.demands, 1⟩
  let supply := weighing.supply
  require (inst.ceiling.isSome ∨ ∀ entry ∈ supply, entry.1 = 0) "it weighs links, and the instance has no capacity"
  let costs ← weighing.costs net measure inst.demands
  let offered (entry : Demand × Option Nat) := if entry.2.isSome then amount entry.1 else 0
  let paid (entry : Demand × Option Nat) := min (scale * offered entry) (per * entry.2.getD 0)
  let peak := findPeak (costs.map fun entry => (entry.1, paid entry))
  let wanted := sumOver costs fun entry => if peak.counts entry.1 then paid entry else 0
  let short := wanted - per * measure.weightedRoom supply (inst.ceiling.getD 0)
  let named := costs.filter fun entry => conflicts.any (entry.1.id ∈ ·)
  requireAffordable (named.length ≤ mostInConflict)
  let all := sumOver costs offered
  let blocked := leastBlocked all (named.map fun entry => (entry.1.id, offered entry)) conflicts
  let grain := gcdOf (costs.map offered)
  return min ((scale * all - short) / scale) (all - blocked) / grain * grain

/-- The most traffic that a plan can carry, if that is no more than the claim. -/
def Network.mostCarried (net : Network inst) (claim : MostCarried) : Replay Rat := do
  let (weighing, scale) ← net.weighing claim.weights claim.junctions
  let conflicts ← claim.refutations.mapM net.conflict
  let allRates := inst.allRates
  let per : Nat := inst.demands.foldl (fun per demand => per.lcm (demand.size.traffic allRates).den) 1
  let amount (demand : Demand) := (demand.size.traffic allRates * per).num.toNat
  requireAffordable (0 < scale ∧ 0 < per ∧
    ∀ demand ∈ inst.demands, demand.size.traffic allRates * per = amount demand)
  let most : Rat := (← weighing.mostAmount net scale per amount conflicts) / (per : Rat)
  require (most ≤ claim.atMost) s!"it claims at most {claim.atMost}, but proves only {most}"
  return most
