import Program.Json
import Program.Words
import Checker.Judge

/-! A verdict as text and as JSON. -/

/-- `doubts` are reasons why the files may mean something other than what was judged. -/
structure Report where
  request : Request
  verdict : Verdict
  doubts : List String

def Violation.rule (violation : Violation) : String := (violation.clause.elim PlanRule.words LightpathRule.words).1

def Violation.message (violation : Violation) : String :=
  let what := (violation.clause.elim PlanRule.words LightpathRule.words).2
  if violation.demands.isEmpty then what else s!"{violation.demands} {what}"

def Failure.words : Failure → String
  | .rejected why => why
  | .undecided => "its replay is past the checker's limits on work"

namespace Report

variable (report : Report)

def outcome : Outcome := if report.doubts.isEmpty then report.verdict.outcome report.request else .undecided
def valid : Bool := report.doubts.isEmpty && report.verdict.valid
def optimal : Bool := report.doubts.isEmpty && report.verdict.optimal
def accepted : Option Accepted := if report.doubts.isEmpty then report.verdict.bound.bind (·.toOption) else none
def lowerBound : Option Int := report.accepted.bind fun _ => report.verdict.lowerBound
def carriedAtMost : Option Rat := if report.valid then report.verdict.mostCarried.bind (·.toOption) else none

def certificateError : Option String :=
  if let some (.error failure) := report.verdict.bound then some failure.words else none

def optimalInFirst : Bool := report.doubts.isEmpty && report.verdict.optimalIn report.verdict.objective

/-- The sums of an invalid plan would leave out the lightpaths that cannot be set on the network. -/
def value (objective : Objective) : Option Rat := if report.valid then report.verdict.values.lookup objective else none
def regenerations : Option Nat := if report.valid then report.verdict.regenerations else none

/-- The greatest bound that counts for this plan. -/
def boundOn (objective : Objective) : Option Rat :=
  if report.doubts.isEmpty then ((report.verdict.bounds.filter (·.1 = objective)).map (·.2)).max? else none

def prices : List (PriceClaim × Replay (Option Rat)) :=
  if report.doubts.isEmpty then report.verdict.prices else []

def pricesJson : PriceClaim × Replay (Option Rat) → Json
  | (claim, replay) => .object [
    ("objective", .text claim.objective.name),
    ("accepted", .flag replay.isOk),
    ("proved", replay.toOption.join.elim .null .ofRat),
    ("infeasible", .flag (replay matches .ok none)),
    ("error", if let .error failure := replay then .text failure.words else .null)]

def failedGates : List String :=
  (if report.request.requireOptimal && report.valid && !report.optimalInFirst then ["not certified optimal"] else []) ++
    if let some (.error (.rejected why)) := report.verdict.mostCarried then
      [s!"the bound on the traffic carried is rejected: {why}"]
    else []

def undecided : List String :=
  report.doubts ++ if report.verdict.outcome report.request = .undecided then
    [s!"a certificate: {Failure.undecided.words}"] else []

def json : Json :=
  let texts (items : List String) := Json.list (items.map Json.text)
  let violation (found : Violation) := Json.object [("rule", .text found.rule), ("message", .text found.message)]
  .object [
    ("holds", .flag (report.outcome = .holds)),
    ("valid", .flag report.valid),
    ("optimal", .flag report.optimal),
    ("span", .whole report.verdict.span),
    ("lower_bound", report.lowerBound.elim .null .whole),
    ("accepted", if report.verdict.bound.isSome then .flag report.accepted.isSome else .null),
    ("proved", (report.accepted.bind (·.proved)).elim .null .whole),
    ("infeasible", .flag (report.accepted.any (·.infeasible))),
    ("certificate_error", report.certificateError.elim .null .text),
    ("failed_gates", texts report.failedGates),
    ("undecided", texts report.undecided),
    ("carried_traffic", report.verdict.traffic.elim .null .ofRat),
    ("carried_at_most", report.carriedAtMost.elim .null .ofRat),
    ("cost", (report.value .cost).elim .null .ofRat),
    ("km", (report.value .km).elim .null .ofRat),
    ("slot_hops", (report.value .slotHops).elim .null .ofRat),
    ("regenerations", report.regenerations.elim .null (.whole ·)),
    ("objective", .object [
      ("name", .text report.verdict.objective.name),
      ("value", (report.value report.verdict.objective).elim .null .ofRat),
      ("bound", (report.boundOn report.verdict.objective).elim .null .ofRat),
      ("optimal", .flag report.optimalInFirst)]),
    ("prices", .list (report.prices.map pricesJson)),
    ("violations", .list (report.verdict.violations.map violation))]

def headline : String :=
  let objective := report.verdict.objective
  let standing := s!"{objective.name} {(report.value objective).getD 0}" ++
    if objective = .span then "" else s!", span {report.verdict.span}"
  if !report.doubts.isEmpty then "UNDECIDED"
  else if report.optimalInFirst then s!"VALID and OPTIMAL: {standing}"
  else if report.valid then s!"VALID: {standing}"
  else "INVALID"

def limits (scope : Scope) (counts : Bool) : String :=
  (if scope.carriedOnly then ", only for the demands that the plan carries" else "") ++
    (if scope.keepRoutes then ", only on the plan's own routes" else "") ++
    if counts then "" else ", which does not count for this plan with these flags"

def priceLines : List String :=
  report.prices.flatMap fun
    | (claim, .ok proved) =>
      let counts := (claim.objective, claim.bound) ∈ report.verdict.bounds
      s!"lower bound {claim.bound} on {claim.objective.name}{limits claim.scope counts}" ::
        if proved.isNone then ["no plan within its scope fits"] else []
    | (_, .error failure) => [s!"a certificate of prices is not accepted: {failure.words}"]

def boundLines : List String :=
  match report.request.certificate, report.accepted with
  | some certificate, some accepted =>
    s!"lower bound {certificate.bound}{limits certificate.scope report.lowerBound.isSome}" ::
      if accepted.infeasible then ["no plan within its scope fits"] else []
  | _, _ => []

def lines : List String :=
  List.map Json.printable <| report.headline :: List.flatten [
    report.verdict.violations.map fun violation => s!"{violation.rule}: {violation.message}",
    report.boundLines,
    report.certificateError.toList.map (s!"the certificate is not accepted: {·}"),
    report.priceLines,
    report.verdict.traffic.toList.map (s!"traffic carried: {·}"),
    report.carriedAtMost.toList.map (s!"no valid plan carries more than {·}"),
    report.failedGates.map (s!"failed: {·}"),
    report.undecided.map (s!"undecided: {·}")]

end Report
