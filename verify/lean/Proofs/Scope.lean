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
  rw [Layout.routesOf, if_pos divided]
  generalize distinct (demand.writtenRoutes _) = written
  by_cases found : ∃ route ∈ written, Follows path route.steps
  · exact found.imp fun _ => And.imp_left (List.mem_append_left _)
  refine ⟨_, List.mem_append_right _ (List.mem_map_of_mem (List.mem_filter.mpr ⟨?_, decide_eq_true found⟩)),
    joins.2.1.follows⟩
  rw [Layout.carrierPaths, layout.placementsOf_eq]
  exact List.mem_flatMap.mpr ⟨together, Demand.mem_servingSets.mpr serving,
    List.mem_filterMap.mpr ⟨carrier, listed, Demand.joins_iff.mp joins⟩⟩

theorem Scope.Admits.serves (covers : scope.Admits inst plan other) (wellFormed : inst.WellFormed)
    (valid : other.Valid inst allowBlocked)
    (among : scope.carriedOnly → ∀ demand ∈ inst.demands, other.Carries demand.id → plan.Carries demand.id) :
    ∀ seen ∈ scope.demands layout, other.Carries seen.id → other.Serves inst seen := by
  simp only [Scope.demands, List.forall_mem_map, List.mem_filter]
  intro demand ⟨known, _⟩ (carried : other.Carries demand.id)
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
    exact among narrowed _ listed (carried _ backs)

theorem Layout.within_eq (computed : layout.within net scope = .ok demands) : demands = scope.demands layout := by
  simp only [Layout.within, bind_eq_ok, pure_eq_ok] at computed
  exact computed.elim fun _ same => same.2.symm

theorem Scope.distinct (wellFormed : inst.WellFormed) : ((scope.demands layout).map (·.id)).Nodup := by
  rw [Scope.demands, List.map_map]
  exact (List.filter_sublist.map _).nodup (wellFormed .demandIds)

theorem Scope.Covers.carries (covers : scope.Covers inst plan other) :
    ∀ seen ∈ scope.demands layout, other.Carries seen.id := by
  simp only [Scope.demands, List.forall_mem_map, List.mem_filter, decide_eq_true_eq, layout.lightpathsOf_eq]
  exact fun demand ⟨known, kept⟩ => (covers.demands demand known).mpr kept

theorem Scope.Covers.serves (covers : scope.Covers inst plan other) (wellFormed : inst.WellFormed)
    (valid : other.Valid inst allowBlocked) : ∀ seen ∈ scope.demands layout, other.Serves inst seen :=
  fun seen listed => covers.toAdmits.serves wellFormed valid
    (fun narrowed demand known carried => (covers.demands demand known).mp carried narrowed) seen listed
    (covers.carries seen listed)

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
