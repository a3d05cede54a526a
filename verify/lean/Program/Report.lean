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

def failedGates : List String :=
  (if report.request.requireOptimal && report.valid && !report.optimal then ["not certified optimal"] else []) ++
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
    ("violations", .list (report.verdict.violations.map violation))]

def headline : String :=
  if !report.doubts.isEmpty then "UNDECIDED"
  else if report.optimal then s!"VALID and OPTIMAL: span {report.verdict.span}"
  else if report.valid then s!"VALID: span {report.verdict.span}"
  else "INVALID"

def boundLines : List String :=
  match report.request.certificate, report.accepted with
  | some certificate, some accepted =>
    let limits := (if certificate.scope.carriedOnly then ", only for the demands that the plan carries" else "") ++
      (if certificate.scope.keepRoutes then ", only on the plan's own routes" else "") ++
      if report.lowerBound.isNone then ", which does not count for this plan with these flags" else ""
    s!"lower bound {certificate.bound}{limits}" :: if accepted.infeasible then ["no plan within its scope fits"] else []
  | _, _ => []

def lines : List String :=
  List.map Json.printable <| report.headline :: List.flatten [
    report.verdict.violations.map fun violation => s!"{violation.rule}: {violation.message}",
    report.boundLines,
    report.certificateError.toList.map (s!"the certificate is not accepted: {·}"),
    report.verdict.traffic.toList.map (s!"traffic carried: {·}"),
    report.carriedAtMost.toList.map (s!"no valid plan carries more than {·}"),
    report.failedGates.map (s!"failed: {·}"),
    report.undecided.map (s!"undecided: {·}")]

end Report
