import Checker.Figures
import Checker.Scope
import Checker.WellFormed
import Checker.Bounds.LinkWeights
import Checker.Bounds.MostCarried
import Checker.Bounds.Protection

/-! All that the program decides. `judge` is the function that `Theorems.lean` speaks of. -/

variable {inst : Instance} {plan : Plan}

def Network.replay (net : Network inst) (demands : List Demand) : Evidence → Replay Proved
  | .linkWeights weights junctions unit => net.linkWeights demands weights junctions unit
  | .protectionWeights weights junctions tolls failures unit =>
    net.protectionWeights demands weights junctions tolls failures unit
  | .clique ids => do
    net.requireUndivided ids
    net.clique (inst.undivided demands) ids
  | .demandWeights weights cap => do
    net.requireUndivided (weights.map (·.1))
    net.demandWeights (inst.undivided demands) weights cap
  | .refutation proof => do
    net.requireUndivided proof.demands
    net.refutation (inst.undivided demands) proof
  | .enumeration ids span time => net.enumeration demands ids span time

/-- To slide lightpaths down to the grain might lay one across an edge that the proof relies on. -/
def Evidence.mayRound : Evidence → Bool
  | .refutation proof => proof.edges.isEmpty
  | .enumeration .. => false
  | _ => true

/-- An accepted certificate. `proved` is the recomputed bound, which may be above the claim. -/
structure Accepted where
  proved : Proved
  infeasible : Bool

def Layout.accept (layout : Layout inst plan) (net : Network inst) (certificate : Certificate) : Replay Accepted := do
  let demands ← layout.within net certificate.scope
  let proved ← net.replay demands certificate.evidence
  let proved := if certificate.evidence.mayRound then proved.map (inst.roundUp demands) else proved
  require (proved.all (certificate.bound ≤ ·))
    s!"it claims a bound of {certificate.bound}, but proves only {proved.getD 0}"
  return ⟨proved, proved.all fun bound : Int => inst.ceiling.any fun ceiling : Nat => ceiling < bound⟩

/-- The recomputed bound of accepted prices, which may be above the claim. It is `none` if no plan is valid. -/
def Layout.acceptPrices (layout : Layout inst plan) (net : Network inst) (claim : PriceClaim) :
    Replay (Option Rat) := do
  require (claim.objective ≠ .span) "its objective is none of cost, km, slot-hops and blocked"
  require (inst.defines claim.objective) "the instance does not give what its objective is made of"
  require (claim.objective = .blocked → ¬claim.scope.carriedOnly)
    "a bound on the demands blocked cannot be for only those that are carried"
  let proved ← net.leastValue claim.objective claim.evidence (← layout.within net claim.scope)
  require (∀ least ∈ proved, claim.bound ≤ least)
    s!"it claims a bound of {claim.bound}, but proves only {proved.getD 0}"
  return proved

/-- What a plan's file holds beside the plan, and the flags that it is checked with. -/
structure Request where
  certificate : Option Certificate := none
  mostCarried : Option MostCarried := none
  prices : List PriceClaim := []
  /-- The first objective, if one is named. -/
  minimise : Option Objective := none
  allowBlocked : Bool := false
  keepRoutes : Bool := false
  requireOptimal : Bool := false

/-- The plans that `--allow-blocked` and `--keep-routes` say a plan is to be compared with. -/
def Request.scope (request : Request) : Scope :=
  { keepRoutes := request.keepRoutes, carriedOnly := request.allowBlocked }

structure Verdict where
  violations : List Violation
  span : Nat
  /-- The replay of the certificate, if there is one. -/
  bound : Option (Replay Accepted)
  /-- The certificate's claim, if it is accepted and speaks of plans like this one. -/
  lowerBound : Option Int
  /-- Only with `allowBlocked`, or beside a claim on the most traffic. -/
  traffic : Option Rat
  /-- The replay of that claim, if the plan is valid and on one spectrum. -/
  mostCarried : Option (Replay Rat)
  /-- The plan's value in each objective that the instance defines. -/
  values : List (Objective × Rat)
  /-- Only with transceivers or regenerators. -/
  regenerations : Option Nat
  /-- Each claim of prices with its replay. -/
  prices : List (PriceClaim × Replay (Option Rat))
  /-- The claims of all accepted certificates that speak of plans like this one. -/
  bounds : List (Objective × Rat)
  /-- The first objective. -/
  objective : Objective

def Verdict.valid (verdict : Verdict) : Bool := verdict.violations.isEmpty
def Verdict.optimal (verdict : Verdict) : Bool := verdict.valid && verdict.lowerBound = some verdict.span

/-- The plan is valid, and its value in the objective meets a bound. -/
def Verdict.optimalIn (verdict : Verdict) (objective : Objective) : Bool :=
  verdict.valid && verdict.values.any fun entry => entry.1 = objective ∧ entry ∈ verdict.bounds

def Plan.oneSpectrum (plan : Plan) (inst : Instance) : Bool :=
  plan.lightpaths.head?.all fun first => plan.lightpaths.all (inst.ownBand · = inst.ownBand first)

/-- A scoped bound counts only with its flag, and a bound for all demands only for a plan that blocks none. -/
def Request.counts (request : Request) (plan : Plan) (scope : Scope) : Bool :=
  (scope.keepRoutes → request.keepRoutes) ∧ if scope.carriedOnly then request.allowBlocked else plan.blocked = []

/-- A bound on the demands blocked counts whatever the plan blocks. -/
def Request.countsPrices (request : Request) (plan : Plan) (claim : PriceClaim) : Bool :=
  if claim.objective = .blocked then claim.scope.keepRoutes → request.keepRoutes else request.counts plan claim.scope

def Network.verdict (net : Network inst) (plan : Plan) (request : Request) : Verdict :=
  let layout := net.layout plan
  let violations := layout.violations net request.allowBlocked
  let bound := request.certificate.map (layout.accept net)
  let counted := request.certificate.filter fun certificate =>
    bound.any (·.isOk) && request.counts plan certificate.scope && plan.oneSpectrum inst
  let weighed := violations.isEmpty && !inst.demands.isEmpty && (request.allowBlocked || request.mostCarried.isSome)
  let prices := request.prices.map fun claim => (claim, layout.acceptPrices net claim)
  let countedPrices := prices.filter fun entry =>
    entry.2.isOk && request.countsPrices plan entry.1 && plan.oneSpectrum inst
  { violations, bound, prices
    values := layout.values
    regenerations := layout.regenerations
    bounds := (counted.toList.map fun certificate => (Objective.span, (certificate.bound : Rat))) ++
      (countedPrices.map fun entry => (entry.1.objective, entry.1.bound)) ++
      if plan.blocked = [] then [(.blocked, 0)] else []
    objective := request.minimise.getD (if inst.defines .cost then .cost else .span)
    span := layout.span
    lowerBound := counted.map (·.bound)
    traffic := if weighed then some (plan.carriedTraffic inst) else none
    mostCarried := if weighed && plan.oneSpectrum inst then request.mostCarried.map net.mostCarried else none }

inductive Outcome where
  | holds | fails | undecided
  deriving DecidableEq

def Verdict.failures (verdict : Verdict) : List Failure :=
  (if let some (.error failure) := verdict.bound then [failure] else []) ++
    (verdict.prices.filterMap fun entry => if let .error failure := entry.2 then some failure else none) ++
    if let some (.error failure) := verdict.mostCarried then [failure] else []

/-- What the exit code tells. -/
def Verdict.outcome (verdict : Verdict) (request : Request) : Outcome :=
  if !verdict.valid then .fails
  else if verdict.failures.any (· matches .undecided) then .undecided
  else if verdict.failures.isEmpty && (verdict.optimalIn verdict.objective || !request.requireOptimal) then .holds
  else .fails

/-- The verdict on a plan, or else the requirement that the instance fails and what fails it. -/
def judge (inst : Instance) (plan : Plan) (request : Request) : Except (Requirement × String) Verdict :=
  let net := inst.network
  match net.flaw with
  | some flaw => .error flaw
  | none => .ok (net.verdict plan request)
