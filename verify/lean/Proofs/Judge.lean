import Proofs.Scope
import Proofs.Bounds.MostCarried
import Proofs.Bounds.Protection
import Checker.Judge

/-! From scenes back to plans: what an accepted certificate says of every plan in its scope. -/

variable {inst : Instance} {net : Network inst} {plan other : Plan} {allowBlocked : Bool} {scope : Scope}

theorem Network.replay_forces {demands : List Demand} {evidence : Evidence} {proved : Proved}
    (computed : net.replay demands evidence = .ok proved) :
    inst.ForcesInBands demands (if evidence.mayRound then proved.map (inst.roundUp demands) else proved) := by
  cases evidence with
  | linkWeights => exact (net.linkWeights_forces computed).roundUp.inBands
  | protectionWeights => exact (net.protectionWeights_forces computed).roundUp.inBands
  | clique => exact (net.clique_shows (bind_eq_ok.mp computed).choose_spec.2).forces.roundUp.inBands
  | demandWeights => exact (net.demandWeights_shows (bind_eq_ok.mp computed).choose_spec.2).forces.roundUp.inBands
  | refutation =>
    have shows := net.refutation_shows (bind_eq_ok.mp computed).choose_spec.2
    split
    · exact (shows.1 (List.isEmpty_iff.mp ‹_›)).forces.roundUp.inBands
    · exact shows.2.forces

theorem Layout.accept_bounds {layout : Layout inst plan} {certificate : Certificate} {accepted : Accepted}
    (computed : layout.accept net certificate = .ok accepted) (wellFormed : inst.WellFormed)
    (valid : other.Valid inst allowBlocked) (covers : certificate.scope.Covers inst plan other) :
    accepted.infeasible = false ∧ ∃ proved ∈ accepted.proved, certificate.bound ≤ proved ∧ proved ≤
      other.span inst := by
  simp only [Layout.accept, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨demands, narrowed, proved, replayed, _, claimed, rfl⟩ := computed
  obtain ⟨time, forces⟩ := net.replay_forces replayed
  obtain ⟨scene, taken⟩ := layout.within_scene narrowed wellFormed valid covers time
  obtain ⟨bound, found, reached⟩ := forces scene _ taken.within taken.keeps
  rw [Option.mem_def.mp found] at claimed ⊢
  refine ⟨(Option.any_eq_false ..).mpr fun ceiling given => ?_, bound, rfl, of_decide_eq_true claimed, reached⟩
  have := valid.span_le_ceiling ceiling given
  exact decide_eq_false (by omega)

theorem Network.mostCarried_sound {claim : MostCarried} {most : Rat} (computed : net.mostCarried claim = .ok most)
    (wellFormed : inst.WellFormed) (valid : other.Valid inst allowBlocked) (oneSpectrum : other.OneSpectrum inst) :
    other.traffic inst ≤ most ∧ most ≤ claim.atMost :=
  net.mostCarried_bounds computed ⟨fun time =>
    (valid.carried_scene wellFormed oneSpectrum time).imp fun _ taken => ⟨taken.within, taken.keeps⟩, valid.span_le_ceiling⟩

theorem Plan.oneSpectrum_spec (tested : plan.oneSpectrum inst) : plan.OneSpectrum inst := by
  unfold Plan.oneSpectrum at tested
  cases first : plan.lightpaths.head? with
  | none => exact ⟨none, by simp_all⟩
  | some lightpath => exact ⟨inst.ownBand lightpath, by simpa [first] using tested⟩

theorem Plan.carriedTraffic_eq : plan.carriedTraffic inst = plan.traffic inst := by
  have whole (a : Rat) (one : a.den = 1) : (a.num : Rat) = a := Rat.ext rfl one.symm
  have : quickAdd = (· + ·) := by
    funext a b
    unfold quickAdd
    split
    · next both => rw [Rat.intCast_add, whole a both.1, whole b both.2]
    · rfl
  simp [Plan.carriedTraffic, Plan.traffic, List.sum_eq_foldl, this]

theorem Request.covers_of_counts {request : Request} (counts : request.counts plan scope)
    (valid : plan.Valid inst request.allowBlocked) (covers : request.scope.Covers inst plan other) :
    scope.Covers inst plan other := by
  obtain ⟨routes, demands⟩ := of_decide_eq_true counts
  refine ⟨covers.oneSpectrum, fun demand known => (covers.demands demand known).trans ?_, fun keeps =>
    covers.routes (routes keeps), fun keeps => covers.carrierRoutes (routes keeps)⟩
  have := valid.carries_iff known
  cases narrowed : scope.carriedOnly <;> simp_all [Request.scope]

theorem Plan.Valid.covers_self {request : Request} (valid : plan.Valid inst request.allowBlocked)
    (oneSpectrum : plan.OneSpectrum inst) :
    request.scope.Covers inst plan plan := by
  refine ⟨oneSpectrum, fun demand known => ?_, fun _ p member _ _ => ?_, fun _ _ _ _ _ _ => id⟩
  · have := valid.carries_iff known
    rcases valid.1 .mayBlock with allowed | none <;> simp_all [Request.scope]
  · obtain ⟨listed, -, same, found, -⟩ := Plan.mem_placements member
    exact ⟨p.lightpath, List.mem_filter.mpr ⟨listed, decide_eq_true same.symm⟩, (inst.pathOf_spec found).1⟩

theorem judge_eq_ok {request : Request} {verdict : Verdict} :
    judge inst plan request = .ok verdict ↔ inst.WellFormed ∧ inst.network.verdict plan request = verdict := by
  rw [← inst.network.flaw_eq_none]
  unfold judge
  cases flaw : inst.network.flaw <;> simp [flaw]
