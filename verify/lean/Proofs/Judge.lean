import Proofs.Objectives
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
  | enumeration =>
    exact ⟨_, fun scene _ within keeps capped => net.enumeration_forces computed scene within capped keeps⟩

theorem Layout.accept_bounds {layout : Layout inst plan} {certificate : Certificate} {accepted : Accepted}
    (computed : layout.accept net certificate = .ok accepted) (wellFormed : inst.WellFormed)
    (valid : other.Valid inst allowBlocked) (covers : certificate.scope.Covers inst plan other) :
    accepted.infeasible = false ∧ ∃ proved ∈ accepted.proved, certificate.bound ≤ proved ∧ proved ≤
      other.span inst := by
  simp only [Layout.accept, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨demands, narrowed, proved, replayed, _, claimed, rfl⟩ := computed
  obtain ⟨time, forces⟩ := net.replay_forces replayed
  obtain rfl := layout.within_eq narrowed
  obtain ⟨scene, taken⟩ :=
    valid.scene wellFormed covers.oneSpectrum (Scope.distinct (layout := layout) wellFormed)
      (covers.serves wellFormed valid) time
  obtain ⟨bound, found, reached⟩ := forces scene _ taken.within taken.keeps fun ceiling given _ member _ own =>
    Nat.le_trans (taken.within _ member _ own) (valid.span_le_ceiling ceiling given)
  rw [Option.mem_def.mp found] at claimed ⊢
  refine ⟨(Option.any_eq_false ..).mpr fun ceiling given => ?_, bound, rfl, of_decide_eq_true claimed, reached⟩
  have := valid.span_le_ceiling ceiling given
  exact decide_eq_false (by omega)

theorem Scope.CoversIn.admits {objective : Objective} (covers : scope.CoversIn inst plan other objective) :
    scope.Admits inst plan other := by
  cases objective <;> first | exact covers | exact covers.toAdmits

theorem Scope.coversIn_iff {objective : Objective} (carried : objective ≠ .blocked) :
    scope.CoversIn inst plan other objective ↔ scope.Covers inst plan other := by
  cases objective <;> first | rfl | exact absurd rfl carried

theorem Layout.acceptPrices_bounds {layout : Layout inst plan} {claim : PriceClaim} {proved : Option Rat}
    (computed : layout.acceptPrices net claim = .ok proved) (wellFormed : inst.WellFormed)
    (valid : other.Valid inst allowBlocked) (covers : claim.scope.CoversIn inst plan other claim.objective) :
    ∃ least ∈ proved, claim.bound ≤ least ∧ least ≤ other.value inst claim.objective := by
  simp only [Layout.acceptPrices, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, -, _, -, _, whole, demands, narrowed, proved, replayed, _, claimed, rfl⟩ := computed
  obtain rfl := layout.within_eq narrowed
  obtain ⟨least, found, reached⟩ := net.leastValue_bounds replayed valid wellFormed covers.admits.oneSpectrum
    (Scope.distinct wellFormed)
    (List.forall_mem_map.mpr fun demand member => List.mem_map.mpr ⟨demand, (List.mem_filter.mp member).1, rfl⟩)
    (covers.admits.serves wellFormed valid fun narrowed demand known carried =>
      (((Scope.coversIn_iff (whole · narrowed)).mp covers).demands demand known).mp carried narrowed)
    fun carried => ((Scope.coversIn_iff carried).mp covers).carries
  exact ⟨least, found, claimed least found, reached⟩

theorem Network.mostCarried_sound {claim : MostCarried} {most : Rat} (computed : net.mostCarried claim = .ok most)
    (wellFormed : inst.WellFormed) (valid : other.Valid inst allowBlocked) (oneSpectrum : other.OneSpectrum inst) :
    other.traffic inst ≤ most ∧ most ≤ claim.atMost := by
  have same : inst.demands.filter (·.id ∉ other.blocked) = inst.demands.filter (other.carries ·.id) :=
    List.filter_congr fun _ known => decide_eq_decide.mpr (valid.carries_iff known).symm
  rw [Plan.traffic, same]
  refine net.mostCarried_bounds computed fun loss => ?_
  obtain ⟨settled, carries, values⟩ := valid.settlement wellFormed oneSpectrum (wellFormed .demandIds)
    (fun _ => valid.serves) .blocked 1 (loss ·) fun _ _ _ => rfl
  exact ⟨settled, carries, values.trans Plan.added_blocked⟩

theorem Plan.oneSpectrum_spec (tested : plan.oneSpectrum inst) : plan.OneSpectrum inst := by
  unfold Plan.oneSpectrum at tested
  cases first : plan.lightpaths.head? with
  | none => exact ⟨none, by simp_all⟩
  | some lightpath => exact ⟨inst.ownBand lightpath, by simpa [first] using tested⟩

theorem quickSum_eq {α : Type} (items : List α) (amount : α → Rat) :
    quickSum items amount = (items.map amount).sum := by
  have whole (a : Rat) (one : a.den = 1) : (a.num : Rat) = a := Rat.ext rfl one.symm
  have : quickAdd = (· + ·) := by
    funext a b
    unfold quickAdd
    split
    · next both => rw [Rat.intCast_add, whole a both.1, whole b both.2]
    · rfl
  simp [quickSum, List.sum_eq_foldl, List.foldl_map, this]

theorem Plan.carriedTraffic_eq : plan.carriedTraffic inst = plan.traffic inst := by
  simp [Plan.carriedTraffic, Plan.traffic, quickSum_eq]

theorem Layout.value_eq (layout : Layout inst plan) (objective : Objective) :
    layout.value objective = plan.value inst objective := by
  cases objective <;> simp only [Layout.value, Plan.value, quickSum_eq, layout.placements_eq, layout.span_eq]
  case slotHops => rw [Plan.slotHops, List.sum_eq_foldl_nat, List.foldl_map]
  all_goals rfl

theorem Layout.mem_values (layout : Layout inst plan) {objective : Objective} {value : Rat} :
    (objective, value) ∈ layout.values ↔ inst.defines objective ∧ value = plan.value inst objective := by
  have : objective ∈ Objective.all := by cases objective <;> decide
  simp only [Layout.values, List.mem_map, List.mem_filter, layout.value_eq, Prod.mk.injEq]
  exact ⟨fun ⟨_, ⟨_, defined⟩, same, equal⟩ => same ▸ ⟨defined, equal.symm⟩,
    fun ⟨defined, equal⟩ => ⟨_, ⟨this, defined⟩, rfl, equal.symm⟩⟩

theorem Scope.Admits.loosened {looser : Scope} (admits : scope.Admits inst plan other)
    (routes : looser.keepRoutes → scope.keepRoutes) : looser.Admits inst plan other :=
  ⟨admits.oneSpectrum, fun keeps => admits.routes (routes keeps), fun keeps => admits.carrierRoutes (routes keeps)⟩

theorem Request.covers_of_counts {request : Request} (counts : request.counts plan scope)
    (valid : plan.Valid inst request.allowBlocked) (covers : request.scope.Covers inst plan other) :
    scope.Covers inst plan other := by
  obtain ⟨routes, demands⟩ := of_decide_eq_true counts
  refine ⟨covers.toAdmits.loosened routes, fun demand known => (covers.demands demand known).trans ?_⟩
  have := valid.carries_iff known
  cases narrowed : scope.carriedOnly <;> simp_all [Request.scope]

theorem Request.covers_of_countsPrices {request : Request} {claim : PriceClaim}
    (counts : request.countsPrices plan claim)
    (valid : plan.Valid inst request.allowBlocked) (covers : request.scope.CoversIn inst plan other claim.objective) :
    claim.scope.CoversIn inst plan other claim.objective := by
  unfold Request.countsPrices at counts
  split at counts
  · next blocked => exact blocked ▸ covers.admits.loosened (of_decide_eq_true counts)
  · next carried =>
    exact (Scope.coversIn_iff carried).mpr
      (request.covers_of_counts counts valid ((Scope.coversIn_iff carried).mp covers))

theorem Plan.Valid.covers_self {request : Request} (valid : plan.Valid inst request.allowBlocked)
    (oneSpectrum : plan.OneSpectrum inst) :
    request.scope.Covers inst plan plan := by
  refine ⟨⟨oneSpectrum, fun _ p member _ _ => ?_, fun _ _ _ _ _ _ => id⟩, fun demand known => ?_⟩
  · obtain ⟨listed, -, same, found, -⟩ := Plan.mem_placements member
    exact ⟨p.lightpath, List.mem_filter.mpr ⟨listed, decide_eq_true same.symm⟩, (inst.pathOf_spec found).1⟩
  · have := valid.carries_iff known
    rcases valid.1 .mayBlock with allowed | none <;> simp_all [Request.scope]

theorem judge_eq_ok {request : Request} {verdict : Verdict} :
    judge inst plan request = .ok verdict ↔ inst.WellFormed ∧ inst.network.verdict plan request = verdict := by
  rw [← inst.network.flaw_eq_none]
  unfold judge
  cases flaw : inst.network.flaw <;> simp [flaw]
