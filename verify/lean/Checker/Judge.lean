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

/-- To slide lightpaths down to the grain might lay one across an edge that a refutation relies on. -/
def Evidence.mayRound : Evidence → Bool
  | .refutation proof => proof.edges.isEmpty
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

/-- What a plan's file holds beside the plan, and the flags that it is checked with. -/
structure Request where
  certificate : Option Certificate := none
  mostCarried : Option MostCarried := none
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

def Verdict.valid (verdict : Verdict) : Bool := verdict.violations.isEmpty
def Verdict.optimal (verdict : Verdict) : Bool := verdict.valid && verdict.lowerBound = some verdict.span

def Plan.oneSpectrum (plan : Plan) (inst : Instance) : Bool :=
  plan.lightpaths.head?.all fun first => plan.lightpaths.all (inst.ownBand · = inst.ownBand first)

/-- A scoped bound counts only with its flag, and a bound for all demands only for a plan that blocks none. -/
def Request.counts (request : Request) (plan : Plan) (scope : Scope) : Bool :=
  (scope.keepRoutes → request.keepRoutes) ∧ if scope.carriedOnly then request.allowBlocked else plan.blocked = []

/-- Most amounts are whole, and their sum needs no common divisor. -/
def quickAdd (a b : Rat) : Rat := if a.den = 1 ∧ b.den = 1 then (a.num + b.num : Int) else a + b

def Plan.carriedTraffic (plan : Plan) (inst : Instance) : Rat :=
  let blocked := Std.HashSet.ofList plan.blocked
  let allRates := inst.allRates
  ((inst.demands.filter (·.id ∉ blocked)).map (·.size.traffic allRates)).foldl quickAdd 0

def Network.verdict (net : Network inst) (plan : Plan) (request : Request) : Verdict :=
  let layout := net.layout plan
  let violations := layout.violations net request.allowBlocked
  let bound := request.certificate.map (layout.accept net)
  let counted := request.certificate.filter fun certificate =>
    bound.any (·.isOk) && request.counts plan certificate.scope && plan.oneSpectrum inst
  let weighed := violations.isEmpty && !inst.demands.isEmpty && (request.allowBlocked || request.mostCarried.isSome)
  { violations, bound
    span := layout.span
    lowerBound := counted.map (·.bound)
    traffic := if weighed then some (plan.carriedTraffic inst) else none
    mostCarried := if weighed && plan.oneSpectrum inst then request.mostCarried.map net.mostCarried else none }

inductive Outcome where
  | holds | fails | undecided
  deriving DecidableEq

def Verdict.failures (verdict : Verdict) : List Failure :=
  (if let some (.error failure) := verdict.bound then [failure] else []) ++
    if let some (.error failure) := verdict.mostCarried then [failure] else []

/-- What the exit code tells. -/
def Verdict.outcome (verdict : Verdict) (request : Request) : Outcome :=
  if !verdict.valid then .fails
  else if verdict.failures.any (· matches .undecided) then .undecided
  else if verdict.failures.isEmpty && (verdict.optimal || !request.requireOptimal) then .holds
  else .fails

/-- The verdict on a plan, or else the requirement that the instance fails and what fails it. -/
def judge (inst : Instance) (plan : Plan) (request : Request) : Except (Requirement × String) Verdict :=
  let net := inst.network
  match net.flaw with
  | some flaw => .error flaw
  | none => .ok (net.verdict plan request)
