import Proofs.Bounds.Values
import Checker.Scope

/-! Every valid plan that a scope covers has a scene of the scope's demands. -/

variable {inst : Instance} {net : Network inst} {plan other : Plan} {allowBlocked : Bool} {scope : Scope}
  {layout : Layout inst plan} {demands : List Demand}

theorem Walk.follows {source target : Name} {path : Path} (walk : Walk source path target) :
    Follows path (path.route source).steps := by
  induction path generalizing source with
  | nil => trivial
  | cons hop rest ih => exact ⟨⟨walk.1, rfl, .inr rfl⟩, ih walk.2⟩

theorem Layout.routesOf_takes {demand : Demand} {path : Path} (divided : inst.divides demand)
    (takes : plan.Takes inst demand path) : ∃ route ∈ layout.routesOf demand, Follows path route.steps := by
  obtain ⟨together, serving, carrier, listed, joins⟩ := takes
  refine ⟨_, ?_, joins.2.1.follows⟩
  rw [Layout.routesOf, mem_distinct, if_pos divided, Layout.carrierPaths, layout.placementsOf_eq]
  exact List.mem_filterMap.mpr ⟨some path, List.mem_flatMap.mpr ⟨together, Demand.mem_servingSets.mpr serving,
    List.mem_map.mpr ⟨carrier, listed, Demand.joins_iff.mp joins⟩⟩, rfl⟩

theorem Scope.Covers.serves (covers : scope.Covers inst plan other) (wellFormed : inst.WellFormed)
    (valid : other.Valid inst allowBlocked) : ∀ seen ∈ scope.demands layout, other.Serves inst seen := by
  simp only [Scope.demands, List.forall_mem_map, List.mem_filter, decide_eq_true_eq, layout.lightpathsOf_eq]
  intro demand ⟨known, kept⟩
  have carried := (covers.demands demand known).mpr kept
  refine ⟨demand, known, rfl, carried, ?_, ?_⟩ <;> simp only [Scope.narrow, layout.lightpathsOf_eq]
  · split
    case isFalse => exact valid.keepsTo known carried
    next keeps =>
    constructor
    · rintro whole p member rfl _ ⟨⟩
      obtain ⟨lightpath, own, follows⟩ := covers.routes keeps.1 p member whole keeps.2
      rw [Layout.routesOf, if_neg whole, layout.lightpathsOf_eq]
      exact ⟨_, mem_distinct.mpr (List.mem_map_of_mem own), follows⟩
    · rintro divided path takes _ ⟨⟩
      exact layout.routesOf_takes divided (covers.carrierRoutes keeps.1 demand known divided keeps.2 path takes)
  · refine fun shared carried => decide_eq_true ⟨shared, fun narrowed working backs => ?_⟩
    obtain ⟨_, listed, rfl⟩ := List.mem_map.mp (wellFormed .protects demand known working backs).2
    exact (covers.demands _ listed).mp (carried _ backs) narrowed

theorem Layout.within_scene (computed : layout.within net scope = .ok demands) (wellFormed : inst.WellFormed)
    (valid : other.Valid inst allowBlocked) (covers : scope.Covers inst plan other) (time : Time) :
    ∃ scene : Scene inst demands time, scene.Of other := by
  simp only [Layout.within, bind_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, -, rfl⟩ := computed
  exact valid.scene wellFormed covers.oneSpectrum
    (by rw [Scope.demands, List.map_map]; exact (List.filter_sublist.map _).nodup (wellFormed .demandIds))
    (covers.serves wellFormed valid) time

theorem Plan.Valid.span_le_ceiling (valid : plan.Valid inst allowBlocked) : ∀ ceiling ∈ inst.ceiling, plan.span inst ≤
    ceiling := by
  refine fun ceiling found => maxOf_le (List.forall_mem_map.mpr fun p member => ?_)
  rcases List.mem_append.mp (List.min?_mem found) with capacity | top
  · exact valid.2 .capacity p member ceiling (by simpa using capacity)
  · have top : (inst.bands.map (·.stop)).max? = some ceiling := by simpa using top
    rcases valid.2 .inBand p member with empty | ⟨⟨band, listed, -, within⟩, -⟩
    · simp [empty] at top
    · exact Nat.le_trans within ((List.max?_eq_some_iff.mp top).2 _ (List.mem_map_of_mem listed))

theorem Plan.Valid.carries_iff (valid : plan.Valid inst allowBlocked) {demand : Demand}
    (known : demand ∈ inst.demands) :
    plan.Carries demand.id ↔ demand.id ∉ plan.blocked :=
  ⟨fun carried blocked => valid.1 .blockedOrCarried _ blocked carried, (valid.1 .served demand known).resolve_right⟩

/-- Whatever a plan blocks, the rest has a scene. -/
theorem Plan.Valid.carried_scene (valid : plan.Valid inst allowBlocked) (wellFormed : inst.WellFormed)
    (oneSpectrum : plan.OneSpectrum inst) (time : Time) :
    ∃ scene : Scene inst (inst.demands.filter (·.id ∉ plan.blocked)) time, scene.Of plan := by
  refine valid.scene wellFormed oneSpectrum ((List.filter_sublist.map _).nodup (wellFormed .demandIds))
    (fun demand member => ?_) time
  obtain ⟨known, carried⟩ := List.mem_filter.mp member
  exact valid.serves known ((valid.carries_iff known).mpr (of_decide_eq_true carried))
