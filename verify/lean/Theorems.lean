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

/-- The values that are reported are the plan's, for just the objectives that the instance defines. -/
theorem values_eq {objective : Objective} {value : Rat} :
    (objective, value) ∈ verdict.values ↔ inst.defines objective ∧ value = plan.value inst objective := by
  obtain ⟨-, rfl⟩ := judge_eq_ok.mp judged
  exact Layout.mem_values _

/-- The regenerations that are reported are the plan's. -/
theorem regenerations_eq : ∀ count ∈ verdict.regenerations, count = plan.regenerations inst := by
  obtain ⟨-, rfl⟩ := judge_eq_ok.mp judged
  simp +contextual [Network.verdict, Layout.regenerations, Plan.regenerations]

/-- If a certificate on the span is accepted, no valid plan in its scope has a span below its bound, or below the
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

/-- If prices are accepted, no valid plan in their scope has less of their objective than the recomputed bound, which
is at least the claim. If there is no recomputed bound, there is no such plan. -/
theorem prices_sound {claim : PriceClaim} {proved : Option Rat} (replayed : (claim, .ok proved) ∈ verdict.prices)
    {other : Plan} {allowBlocked : Bool} (valid : other.Valid inst allowBlocked)
    (covers : claim.scope.CoversIn inst plan other claim.objective) :
    ∃ least ∈ proved, claim.bound ≤ least ∧ least ≤ other.value inst claim.objective := by
  obtain ⟨wellFormed, rfl⟩ := judge_eq_ok.mp judged
  obtain ⟨_, -, same⟩ := List.mem_map.mp replayed
  obtain ⟨rfl, accepted⟩ := Prod.mk.inj same
  exact Layout.acceptPrices_bounds accepted wellFormed valid covers

/-- Every claim of prices is replayed. -/
theorem prices_replayed : verdict.prices.map (·.1) = request.prices := by
  obtain ⟨-, rfl⟩ := judge_eq_ok.mp judged
  simp [Network.verdict, Function.comp_def]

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

/-- Each bound beside a valid plan, on any objective, holds for the plans that the flags compare it with. -/
theorem bounds_sound {objective : Objective} {bound : Rat} (accepted : verdict.valid)
    (reported : (objective, bound) ∈ verdict.bounds) {other : Plan} {allowBlocked : Bool}
    (valid : other.Valid inst allowBlocked) (covers : request.scope.CoversIn inst plan other objective) :
    bound ≤ other.value inst objective := by
  have own := (valid_iff judged).mp accepted
  obtain ⟨-, rfl⟩ := judge_eq_ok.mp judged
  rcases List.mem_append.mp reported with certified | noneBlocked
  · rcases List.mem_append.mp certified with onSpan | priced
    · obtain ⟨certificate, counted, ⟨⟩⟩ := List.mem_map.mp onSpan
      exact Rat.intCast_le_intCast.mpr ((lowerBound_sound judged accepted
        (congrArg (Option.map _) (Option.mem_toList.mp counted))).2 other _ valid covers)
    · obtain ⟨⟨claim, replay⟩, counted, ⟨⟩⟩ := List.mem_map.mp priced
      simp only [List.mem_filter, Bool.and_eq_true] at counted
      obtain ⟨replayed, ⟨isOk, counts⟩, -⟩ := counted
      obtain _ | proved := replay
      · cases isOk
      obtain ⟨_, -, claimed, reached⟩ :=
        prices_sound judged replayed valid (request.covers_of_countsPrices counts own covers)
      exact Rat.le_trans claimed reached
  · obtain ⟨-, rfl, rfl⟩ : _ ∧ objective = .blocked ∧ bound = 0 := by simpa using noneBlocked
    exact Rat.natCast_nonneg

/-- A plan that is called optimal in an objective is valid, and no valid plan that it is compared with has less. -/
theorem optimalIn_sound {objective : Objective} (optimal : verdict.optimalIn objective) :
    plan.Valid inst request.allowBlocked ∧ ∀ (other : Plan) (allowBlocked : Bool), other.Valid inst allowBlocked →
      request.scope.CoversIn inst plan other objective → plan.value inst objective ≤ other.value inst objective := by
  simp only [Verdict.optimalIn, Bool.and_eq_true, List.any_eq_true, decide_eq_true_eq] at optimal
  obtain ⟨accepted, ⟨_, value⟩, listed, rfl, met⟩ := optimal
  obtain ⟨-, rfl⟩ := (values_eq judged).mp listed
  exact ⟨(valid_iff judged).mp accepted, fun _ _ valid covers => bounds_sound judged accepted met valid covers⟩

/-- The first objective is the one that is named, or else the cost if there is one, or else the span. -/
theorem objective_eq : verdict.objective = request.minimise.getD (if inst.defines .cost then .cost else .span) := by
  obtain ⟨-, rfl⟩ := judge_eq_ok.mp judged
  rfl

/-- Exit code 0 means that the plan is valid, that nothing it claims was rejected or left undecided, and with
`--require-optimal` that it is called optimal in the first objective. -/
theorem holds_sound (holds : verdict.outcome request = .holds) :
    plan.Valid inst request.allowBlocked ∧ verdict.failures = [] ∧
      (request.requireOptimal → verdict.optimalIn verdict.objective) := by
  rw [← valid_iff judged]
  unfold Verdict.outcome at holds
  grind [List.isEmpty_iff]
