import Proofs.Bounds.FromPlan
import Proofs.Bounds.MostCarried
import Proofs.Bounds.Protection
import Checker.Judge

/-! From snapshots back to plans: what an accepted certificate says of every plan in its scope. -/

variable {inst : Instance} {net : Network inst} {plan other : Plan} {allowBlocked : Bool} {scope : Scope}

theorem Network.replay_shows {demands : List Demand} {evidence : Evidence} {proved : Proved}
    (computed : net.replay demands evidence = .ok proved) :
    inst.ShowsInBands demands (if evidence.mayRound then proved.map (inst.roundUp demands) else proved) := by
  cases evidence with
  | linkWeights => exact (net.linkWeights_shows computed).roundUp.inBands
  | protectionWeights => exact (net.protectionWeights_shows computed).roundUp.inBands
  | clique => exact (net.clique_shows computed).roundUp.inBands
  | demandWeights => exact (net.demandWeights_shows computed).roundUp.inBands
  | refutation =>
    split
    · exact ((net.refutation_shows computed).1 (List.isEmpty_iff.mp ‹_›)).roundUp.inBands
    · exact (net.refutation_shows computed).2

theorem Scope.Covers.serves (covers : scope.Covers inst plan other) (wellFormed : inst.WellFormed)
    (valid : other.Valid inst allowBlocked) : ∀ seen ∈ scope.demands inst plan.lightpathsOf,
      other.Serves inst seen := by
  simp only [Scope.demands, List.forall_mem_map, List.mem_filter, decide_eq_true_eq]
  refine fun demand ⟨known, kept⟩ => ⟨demand, known, rfl, (covers.demands demand known).mpr kept, ?_, ?_⟩
  · rintro p member rfl routes given
    simp only [Scope.narrow] at given
    split at given
    · next keeps =>
      obtain ⟨lightpath, own, follows⟩ := covers.routes keeps.1 p member keeps.2
      cases given
      exact ⟨_, mem_distinct.mpr (List.mem_map_of_mem own), follows⟩
    · exact valid.2 .listed p member routes given
  · refine fun shared carried => decide_eq_true ⟨shared, fun narrowed working backs => ?_⟩
    obtain ⟨_, listed, rfl⟩ := List.mem_map.mp (wellFormed .protects demand known working backs).2
    exact (covers.demands _ listed).mp (carried _ backs) narrowed

theorem Plan.Valid.span_le_ceiling (valid : plan.Valid inst allowBlocked) : ∀ ceiling ∈ inst.ceiling, plan.span inst ≤
    ceiling := by
  refine fun ceiling found => maxOf_le (List.forall_mem_map.mpr fun p member => ?_)
  rcases List.mem_append.mp (List.min?_mem found) with capacity | top
  · exact valid.2 .capacity p member ceiling (by simpa using capacity)
  · have top : (inst.bands.map (·.stop)).max? = some ceiling := by simpa using top
    rcases valid.2 .inBand p member with empty | ⟨⟨band, listed, -, within⟩, -⟩
    · simp [empty] at top
    · exact Nat.le_trans within ((List.max?_eq_some_iff.mp top).2 _ (List.mem_map_of_mem listed))

theorem Layout.accept_bounds {layout : Layout inst plan} {certificate : Certificate} {accepted : Accepted}
    (computed : layout.accept net certificate = .ok accepted) (wellFormed : inst.WellFormed)
    (valid : other.Valid inst allowBlocked) (covers : certificate.scope.Covers inst plan other) :
    accepted.infeasible = false ∧ ∃ proved ∈ accepted.proved, certificate.bound ≤ proved ∧ proved ≤
      other.span inst := by
  simp only [Layout.accept, bind_eq_ok, require_eq_ok, pure_eq_ok, layout.lightpathsOf_eq] at computed
  obtain ⟨_, -, proved, replayed, _, claimed, rfl⟩ := computed
  obtain ⟨time, shows⟩ := net.replay_shows replayed
  obtain ⟨shot, within, keeps⟩ := valid.snapshot wellFormed covers.oneSpectrum
    (by rw [Scope.demands, List.map_map]; exact (List.filter_sublist.map _).nodup (wellFormed .demandIds))
    (covers.serves wellFormed valid) time
  obtain ⟨bound, found, reached⟩ := shows shot _ within keeps
  rw [Option.mem_def.mp found] at claimed ⊢
  refine ⟨(Option.any_eq_false ..).mpr fun ceiling given => ?_, bound, rfl, of_decide_eq_true claimed, reached⟩
  have := valid.span_le_ceiling ceiling given
  exact decide_eq_false (by omega)

theorem Plan.Valid.carries_iff (valid : plan.Valid inst allowBlocked) {demand : Demand}
    (known : demand ∈ inst.demands) :
    plan.Carries demand.id ↔ demand.id ∉ plan.blocked :=
  ⟨fun carried blocked => valid.1 .blockedOrCarried _ blocked carried, (valid.1 .served demand known).resolve_right⟩

theorem Network.mostCarried_sound {claim : MostCarried} {most : Rat} (computed : net.mostCarried claim = .ok most)
    (wellFormed : inst.WellFormed) (valid : other.Valid inst allowBlocked) (oneSpectrum : other.OneSpectrum inst) :
    other.traffic inst ≤ most ∧ most ≤ claim.atMost := by
  refine net.mostCarried_bounds computed ⟨valid.snapshot wellFormed oneSpectrum
    ((List.filter_sublist.map _).nodup (wellFormed .demandIds)) fun demand member => ?_, valid.span_le_ceiling⟩
  obtain ⟨known, carried⟩ := List.mem_filter.mp member
  exact ⟨demand, known, rfl, (valid.carries_iff known).mpr (of_decide_eq_true carried),
    fun p member same => same ▸ valid.2 .listed p member, fun shared _ => shared⟩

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
    covers.routes (routes keeps)⟩
  have := valid.carries_iff known
  cases narrowed : scope.carriedOnly <;> simp_all [Request.scope]

theorem Plan.Valid.covers_self {request : Request} (valid : plan.Valid inst request.allowBlocked)
    (oneSpectrum : plan.OneSpectrum inst) :
    request.scope.Covers inst plan plan := by
  refine ⟨oneSpectrum, fun demand known => ?_, fun _ p member _ => ?_⟩
  · have := valid.carries_iff known
    rcases valid.1 .mayBlock with allowed | none <;> simp_all [Request.scope]
  · obtain ⟨listed, -, same, found, -⟩ := Plan.mem_placements member
    exact ⟨p.lightpath, List.mem_filter.mpr ⟨listed, decide_eq_true same.symm⟩, (inst.pathOf_spec found).1⟩

theorem judge_eq_ok {request : Request} {verdict : Verdict} :
    judge inst plan request = .ok verdict ↔ inst.WellFormed ∧ inst.network.verdict plan request = verdict := by
  rw [← inst.network.flaw_eq_none]
  unfold judge
  cases flaw : inst.network.flaw <;> simp [flaw]
