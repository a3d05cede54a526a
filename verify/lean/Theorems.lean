import Proofs.Judge

/-! What the proofs add up to.

`judge` is the function that the program runs. The statements hold for all instances, plans and certificates. To
believe them, read `Spec/` and this page: the other names here are the inputs and the fields of a verdict. -/

variable {inst : Instance} {plan : Plan} {request : Request} {verdict : Verdict}

/-- An instance gets a verdict if and only if it is well formed. -/
theorem judged_iff_wellFormed : (∃ verdict, judge inst plan request = .ok verdict) ↔ inst.WellFormed := by
  simp [judge_eq_ok]

variable (judged : judge inst plan request = .ok verdict)
include judged

/-- A plan is accepted if and only if it is valid. -/
theorem valid_iff : verdict.valid ↔ plan.Valid inst request.allowBlocked := by
  obtain ⟨-, rfl⟩ := judge_eq_ok.mp judged
  exact List.isEmpty_iff.trans (Layout.violations_eq_nil ..)

/-- The span that is reported is the plan's. -/
theorem span_eq : verdict.span = plan.span inst := by
  obtain ⟨-, rfl⟩ := judge_eq_ok.mp judged
  exact Layout.span_eq _

/-- The traffic that is reported is the plan's. -/
theorem traffic_eq : ∀ traffic ∈ verdict.traffic, traffic = plan.traffic inst := by
  obtain ⟨-, rfl⟩ := judge_eq_ok.mp judged
  simp +contextual [Network.verdict, Plan.carriedTraffic_eq]

/-- If a certificate of any kind is accepted, no valid plan in its scope has a span below its bound, or below the
recomputed one. -/
theorem bound_sound {certificate : Certificate} {accepted : Accepted} (given : request.certificate = some certificate)
    (replayed : verdict.bound = some (.ok accepted)) {other : Plan} {allowBlocked : Bool}
    (valid : other.Valid inst allowBlocked) (covers : certificate.scope.Covers inst plan other) :
    certificate.bound ≤ other.span inst ∧ ∀ proved ∈ accepted.proved, proved ≤ other.span inst := by
  obtain ⟨wellFormed, rfl⟩ := judge_eq_ok.mp judged
  simp only [Network.verdict, given, Option.map_some, Option.some.injEq] at replayed
  obtain ⟨-, proved, found, claimed, reached⟩ := Layout.accept_bounds replayed wellFormed valid covers
  exact ⟨Int.le_trans claimed reached, fun _ also => Option.mem_unique found also ▸ reached⟩

/-- If an accepted certificate is said to show that no plan fits, then no plan in its scope is valid. -/
theorem infeasible_sound {certificate : Certificate} {accepted : Accepted}
    (given : request.certificate = some certificate)
    (replayed : verdict.bound = some (.ok accepted)) (infeasible : accepted.infeasible) {other : Plan}
    {allowBlocked : Bool} (covers : certificate.scope.Covers inst plan other) : ¬other.Valid inst allowBlocked := by
  obtain ⟨wellFormed, rfl⟩ := judge_eq_ok.mp judged
  simp only [Network.verdict, given, Option.map_some, Option.some.injEq] at replayed
  exact fun valid => by simp [(Layout.accept_bounds replayed wellFormed valid covers).1] at infeasible

/-- If a claim on the most traffic is accepted, no valid plan carries more than the recomputed figure, which is within
the claim. -/
theorem mostCarried_sound {claim : MostCarried} {most : Rat} (given : request.mostCarried = some claim)
    (replayed : verdict.mostCarried = some (.ok most)) {other : Plan} {allowBlocked : Bool}
    (valid : other.Valid inst allowBlocked) (oneSpectrum : other.OneSpectrum inst) :
    other.traffic inst ≤ most ∧ most ≤ claim.atMost := by
  obtain ⟨wellFormed, rfl⟩ := judge_eq_ok.mp judged
  simp only [Network.verdict, given, Option.map_some, Option.ite_none_right_eq_some, Option.some.injEq] at replayed
  exact Network.mostCarried_sound replayed.2 wellFormed valid oneSpectrum

/-- The lower bound beside a valid plan holds for the plans that the flags compare it with, and the plan is one of
them. Without flags, those are all the plans on one spectrum that carry every demand. -/
theorem lowerBound_sound {bound : Int} (accepted : verdict.valid) (reported : verdict.lowerBound = some bound) :
    request.scope.Covers inst plan plan ∧ ∀ (other : Plan) (allowBlocked : Bool),
      other.Valid inst allowBlocked → request.scope.Covers inst plan other → bound ≤ other.span inst := by
  have valid := (valid_iff judged).mp accepted
  obtain ⟨wellFormed, rfl⟩ := judge_eq_ok.mp judged
  simp only [Network.verdict, Option.map_eq_some_iff, Option.filter_eq_some_iff, Bool.and_eq_true] at reported
  obtain ⟨certificate, ⟨given, ⟨replayed, counts⟩, oneSpectrum⟩, rfl⟩ := reported
  refine ⟨valid.covers_self (Plan.oneSpectrum_spec oneSpectrum), fun other _ valid' covers => ?_⟩
  cases outcome : (inst.network.layout plan).accept inst.network certificate with
  | error => simp [given, outcome, Except.isOk, Except.toBool] at replayed
  | ok =>
    exact (bound_sound judged given (by simp [Network.verdict, given, outcome]; rfl) valid'
      (request.covers_of_counts counts valid covers)).1

/-- A plan that is called optimal is valid, and no valid plan that it is compared with has a smaller span. -/
theorem optimal_sound (optimal : verdict.optimal) :
    plan.Valid inst request.allowBlocked ∧ request.scope.Covers inst plan plan ∧ ∀ (other : Plan) (allowBlocked : Bool),
      other.Valid inst allowBlocked → request.scope.Covers inst plan other → plan.span inst ≤ other.span inst := by
  simp only [Verdict.optimal, Bool.and_eq_true, decide_eq_true_eq, span_eq judged] at optimal
  obtain ⟨own, others⟩ := lowerBound_sound judged optimal.1 optimal.2
  exact ⟨(valid_iff judged).mp optimal.1, own, fun other _ valid covers =>
    Int.ofNat_le.mp (others other _ valid covers)⟩

/-- Exit code 0 means that the plan is valid, that nothing it claims was rejected or left undecided, and with
`--require-optimal` that it is called optimal. -/
theorem holds_sound (holds : verdict.outcome request = .holds) :
    plan.Valid inst request.allowBlocked ∧ verdict.failures = [] ∧ (request.requireOptimal → verdict.optimal) := by
  rw [← valid_iff judged]
  unfold Verdict.outcome at holds
  grind [List.isEmpty_iff]
