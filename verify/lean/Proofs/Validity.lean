import Checker.Plan
import Checker.WellFormed

/-! The checker's answers on instances and plans are those of the definition, clause by clause. -/

variable {inst : Instance} {plan : Plan}

theorem Requirement.mem_all (requirement : Requirement) : requirement ∈ all := by cases requirement <;> decide
theorem PlanRule.mem_all (rule : PlanRule) : rule ∈ all := by
  cases rule with
  | serves rule => cases rule <;> decide
  | _ => decide

theorem LightpathRule.mem_all (rule : LightpathRule) : rule ∈ all := by cases rule <;> decide

theorem Network.unmet_eq_none (net : Network inst) (requirement : Requirement) :
    net.unmet requirement = none ↔ inst.Meets requirement := by
  cases requirement <;> simp only [Network.unmet, Instance.Meets, faultUnless_eq_none, culprit_eq_none] <;>
    simp [Instance.demandIds]

theorem Network.flaw_eq_none (net : Network inst) : net.flaw = none ↔ inst.WellFormed := by
  simp [Network.flaw, Instance.WellFormed, Network.unmet_eq_none, Requirement.mem_all]

/-! ## The search for clashes -/

theorem firstPair_eq_none {α : Type} (clash : α → α → Bool) (items : List α) :
    firstPair clash items = none ↔ items.Pairwise (¬clash · ·) := by
  induction items with
  | nil => simp [firstPair]
  | cons item rest ih => rw [firstPair, List.pairwise_cons]; split <;> grind [List.mem_of_find?_eq_some]

/-- Where every pair that is not `fine` lies within some class, it is enough to look within each class. -/
theorem pairwise_by_classes {α κ : Type} {fine : α → α → Prop} (within : κ → α → Bool)
    (together : ∀ a b, ¬fine a b → ∃ key, within key a ∧ within key b) (items : List α) :
    items.Pairwise fine ↔ ∀ key, (items.filter (within key)).Pairwise fine := by
  refine ⟨fun all _ => all.filter _, fun each => List.pairwise_iff_forall_sublist.mpr fun {a b} pair => ?_⟩
  false_or_by_contra
  obtain ⟨key, first, second⟩ := together a b ‹_›
  exact absurd (List.pairwise_iff_forall_sublist.mp (List.pairwise_filter.mp (each key)) pair first second) ‹_›

/-- The two rectangles, each with a guard band above it, have a point in common. -/
def Near (guard : Nat) (p q : Placement) : Prop :=
  p.start < q.stop + guard ∧ q.start < p.stop + guard ∧ p.period.Meets q.period

theorem Cut.same_side {guard : Nat} {p q : Placement} (cut : Cut) (near : Near guard p q) :
    cut.before p ∧ cut.before q ∨ cut.after guard p ∧ cut.after guard q := by
  obtain ⟨_, _, _, _⟩ := near
  cases cut <;> simp only [Cut.before, Cut.after, Time.isBefore_iff] <;> grind [Period.Contains]

theorem findClash_eq_none {guard : Nat} {clash : Placement → Placement → Bool}
    (near : ∀ p q, clash p q → Near guard p q) (depth : Nat) (group : Array Placement) :
    findClash guard clash depth group = none ↔ group.toList.Pairwise (¬clash · ·) := by
  fun_induction findClash guard clash depth group with
  | case3 depth group _ cut before after _ ih ih' =>
    rw [pairwise_by_classes (fun side : Bool => if side then cut.before else cut.after guard) _ group.toList]
    · simp [ih, ih', before, after, and_comm]
    · intro p q clashing
      rcases cut.same_side (near p q (by simpa using clashing)) with side | side
      · exact ⟨true, side⟩
      · exact ⟨false, side⟩
  | case5 => assumption
  | _ => exact firstPair_eq_none ..

theorem Placement.mem_keys (p : Placement) {spectrum : Nat × Nat} (taken : spectrum ∈ spectra p.legs p.duplex) :
    spectrumKey (bandKey (inst.ownBand p.lightpath)) spectrum ∈ p.keys inst := by
  rw [Placement.keys, mem_distinct]
  split
  · next oneCore oneWay =>
    obtain ⟨leg, onRoute, held⟩ := List.mem_flatMap.mp taken
    obtain ⟨onPath, same⟩ := p.leg_of_one_core oneCore onRoute
    exact List.mem_map.mpr ⟨leg.1, onPath, by simp_all [Hop.held]⟩
  · exact List.mem_map_of_mem taken

theorem firstClash_eq_none {placementsOf : Name → List Placement} {close : Placement → Placement → Prop}
    [DecidableRel close] (near : ∀ p q, close p q → p.start < q.stop + inst.guard ∧ q.start < p.stop + inst.guard)
    (placements : List Placement) : firstClash inst placementsOf (bySpectrum inst placements) close = none ↔
      placements.Pairwise fun p q => ¬(close p q ∧ Compete inst placementsOf p q) := by
  let keys (p : Placement) := p.keys inst
  have meets (p q) : p.period.Meets q.period ∧ Compete inst placementsOf p q ↔ Compete inst placementsOf p q :=
    and_iff_right_of_imp fun ⟨_, _, time, mine, theirs, _⟩ => ⟨time, mine, theirs⟩
  have grouped := getD_groupByAll keys (fun _ => nodup_distinct _) placements
  have search := findClash_eq_none (guard := inst.guard)
    (clash := fun p q => close p q ∧ p.period.Meets q.period ∧ Compete inst placementsOf p q)
    (by grind [Near])
  simp only [firstClash, Option.map_eq_none_iff, List.findSome?_eq_none_iff, search]
  simp only [meets, decide_eq_true_eq, bySpectrum, List.forall_mem_map, List.foldl_push_eq_append',
    Array.empty_append]
  constructor
  · intro each
    rw [pairwise_by_classes (fun key p => key ∈ keys p)]
    · intro key
      rw [← grouped]
      match found : (groupByAll keys placements).getD key [] with
      | [] => exact .nil
      | p :: _ => exact found ▸ each _ (getD_mem_toList (item := p) (found ▸ .head _))
    · intro p q clashing
      obtain ⟨-, band, ⟨spectrum, mine, theirs⟩, -⟩ := Classical.not_not.mp clashing
      exact ⟨_, decide_eq_true (p.mem_keys mine), decide_eq_true (band ▸ q.mem_keys theirs)⟩
  · rintro all ⟨key, group⟩ listed
    have found : (groupByAll keys placements)[key]? = some group :=
      Std.HashMap.mem_toList_iff_getElem?_eq_some.mp listed
    have := grouped key
    rw [Std.HashMap.getD_eq_getD_getElem?, found, Option.getD_some] at this
    exact this ▸ all.filter _

/-! ## The plan -/

theorem Instance.place_isSome (lightpath : Lightpath) :
    (inst.place lightpath).isSome ↔ lightpath.demand ∈ inst.demandIds ∧ (inst.pathOf lightpath.route).isSome := by
  have : lightpath.demand ∈ inst.demandIds ↔ (inst.demands.find? (·.id = lightpath.demand)).isSome := by
    simp [Instance.demandIds]
  rw [this, Instance.place]
  cases inst.demands.find? _ <;> cases inst.pathOf _ <;> simp

theorem Demand.regular_spec {demand : Demand} {own : List Lightpath} (regular : demand.isRegular own) :
    ∃ lightpath, own = [lightpath] ∧ demand.lifetime.TiledBy [lightpath.period demand] := by
  unfold Demand.isRegular at regular
  split at regular
  · exact ⟨_, rfl, _, .refl _, by simp_all [Consecutive, Lightpath.period, Time.quickNotAfter_iff]⟩
  · cases regular

theorem Layout.breaks_eq_none (layout : Layout inst plan) (net : Network inst) (allowBlocked : Bool)
    (rule : PlanRule) : layout.breaks net allowBlocked rule = none ↔ plan.Obeys inst allowBlocked rule := by
  have placed (same : (plan.placements inst).length = plan.lightpaths.length) (lightpath) (member) :=
    (inst.place_isSome lightpath).mp (List.filterMap_length_eq_length.mp same lightpath member)
  cases rule <;> simp only [Layout.breaks, Plan.Obeys]
  case knownDemand | knownLinks => split <;> simp_all [Instance.demandIds]
  case served | periodsDiffer | tiled =>
    simp only [culprit_eq_none, layout.irregular_eq, layout.lightpathsOf_eq, List.mem_filter, and_imp, Plan.Carries,
      Std.HashSet.mem_ofList, List.contains_iff_mem]
    refine ⟨fun others demand known => ?_, fun all demand known _ => all demand known⟩
    cases regular : demand.isRegular (plan.lightpathsOf demand.id)
    · exact others demand known (by simp [regular])
    · obtain ⟨lightpath, single, tiled⟩ := Demand.regular_spec regular
      simp [single, tiled]
  case emptyPeriods => simp only [culprit_eq_none, layout.placementsOf_eq]
  case serves =>
    simp only [culprit_eq_none, layout.divided_eq, List.forall_mem_map, List.mem_filter, decide_eq_true_eq, and_imp,
      Demand.mem_servingSets, Plan.Carries]
  case overlap =>
    rw [layout.groups_eq, layout.placementsOf_eq]
    exact firstClash_eq_none (by simp only [overlap_iff]; omega) _
  case guard =>
    split
    · exact iff_of_true rfl (List.pairwise_of_forall (by grind))
    · rw [layout.groups_eq, layout.placementsOf_eq]
      exact firstClash_eq_none (by grind [Placement.stop]) _
  all_goals simp [Plan.Carries, Instance.demandIds]

theorem Layout.violations_eq_nil (layout : Layout inst plan) (net : Network inst) (allowBlocked : Bool) :
    layout.violations net allowBlocked = [] ↔ plan.Valid inst allowBlocked := by
  simp only [Layout.violations, Plan.Valid, List.append_eq_nil_iff, List.filterMap_eq_nil_iff,
    Option.map_eq_none_iff, Layout.breaks_eq_none, culprit_eq_none, PlanRule.mem_all, LightpathRule.mem_all]
  simp [LightpathRule.mem_all, Placement.obeys_iff]
  grind

theorem Layout.span_eq (layout : Layout inst plan) : layout.span = plan.span inst := by
  rw [Layout.span, Plan.span, layout.placements_eq, ← List.foldl_map (f := Placement.stop) (g := max), List.foldl_max]
  simp
