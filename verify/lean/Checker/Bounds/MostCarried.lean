import Checker.Bounds.Prices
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

/-- The traffic that a plan blocks is at least `lost`. It also includes that of one demand of each conflict, and of
every demand that is not routable. What is left is a sum of whole demands. -/
def mostAmount (demands : List Demand) (amount : Demand → Nat) (lost : Nat) (routable : Demand → Bool)
    (conflicts : List (List Name)) : Replay Nat := do
  let offered (demand : Demand) := if routable demand then amount demand else 0
  let named := demands.filter fun demand => conflicts.any (demand.id ∈ ·)
  requireAffordable (named.length ≤ mostInConflict)
  let all := sumOver demands offered
  let blocked := leastBlocked all (named.map fun demand => (demand.id, offered demand)) conflicts
  let grain := gcdOf (demands.map offered)
  return min (sumOver demands amount - lost) (all - blocked) / grain * grain

/-- The most traffic that a plan can carry, if that is no more than the claim. -/
def Network.mostCarried (net : Network inst) (claim : MostCarried) : Replay Rat := do
  let evidence : PriceList := { claim with }
  let allRates := inst.allRates
  let amounts := inst.demands.map (·.size.traffic allRates)
  let (weighing, scale) ← net.scaled evidence amounts
  requireScale scale amounts
  let amount (demand : Demand) := scaledUp scale (demand.size.traffic allRates)
  let lost ← net.leastSum weighing scale ⟨{}, (amount ·)⟩ evidence inst.demands
  let conflicts ← claim.refutations.mapM net.conflict
  let most : Rat := (← mostAmount inst.demands amount (lost.least.getD 0) lost.routable conflicts) / (scale : Rat)
  require (most ≤ claim.atMost) s!"it claims at most {claim.atMost}, but proves only {most}"
  return most
