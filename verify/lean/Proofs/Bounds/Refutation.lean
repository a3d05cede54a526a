import Proofs.Bounds.Case
import Proofs.Bounds.DemandWeights
import Proofs.Bounds.Stacking
import Proofs.Bounds.Weighing
import Checker.Bounds.Refutation

/-! Refutations. A snapshot within the span is in the first case, each branch passes it on to one of its two cases, and
no leaf closes a case that holds it. -/

variable {inst : Instance} {demands : List Demand} {time : Time}

def Setting.truth (setting : Setting inst) (shot : Snapshot inst demands time) : Truth where
  count := setting.demands.size
  way position := shot.way setting.demands[position]!
  start position := shot.start setting.demands[position]!
  top := setting.top

/-- The snapshot is one that the refutation says cannot exist. -/
structure Setting.Counters (setting : Setting inst) (shot : Snapshot inst demands time) : Prop where
  known : ∀ position < setting.demands.size, setting.demands[position]! ∈ demands
  alive : ∀ position < setting.demands.size, setting.demands[position]!.lifetime.Contains time
  different : ∀ one < setting.demands.size, ∀ other < setting.demands.size, one ≠ other →
    setting.demands[one]!.id ≠ setting.demands[other]!.id
  within : shot.Within setting.span
  keeps : shot.Keeps setting.edges

variable {setting : Setting inst} {shot : Snapshot inst demands time} {case : Case} {one other : Nat}

theorem Setting.working_spec {working : Nat} (found : setting.working one = some working) :
    working < setting.demands.size ∧ setting.demands[one]!.protects = some setting.demands[working]!.id := by
  obtain ⟨listed, backs, -⟩ := Array.findIdx?_eq_some_iff_getElem.mp found
  exact ⟨listed, by rw [getElem!_pos setting.demands working listed]; exact of_decide_eq_true backs⟩

theorem Setting.demandAt_lt {number : Int} (found : setting.demandAt number = .ok one) :
    one < setting.demands.size := by
  simp only [Setting.demandAt, bind_eq_ok, require_eq_ok, pure_eq_ok] at found
  obtain ⟨_, ⟨-, listed⟩, rfl⟩ := found
  exact listed

theorem Setting.weighted_spec {count : Nat} {numbers : List Int} {weights : List (Nat × Nat)}
    (found : Setting.weighted count numbers = .ok weights) :
    weights.Pairwise (·.1 ≠ ·.1) ∧ ∀ entry ∈ weights, entry.1 < count := by
  simp only [Setting.weighted, Setting.positions, bind_eq_ok, require_eq_ok, pure_eq_ok] at found
  obtain ⟨_, -, positions, ⟨_, ⟨-, listed⟩, _, once, same⟩, rfl⟩ := found
  rw [same] at listed once
  have part (numbers : List Nat) : ((positions.zip numbers).map (·.1)).Sublist positions := by
    clear listed once same
    induction positions generalizing numbers <;> cases numbers <;> simp_all
  exact ⟨List.pairwise_map.mp (once.sublist (part _)), fun entry member => listed _ (List.of_mem_zip member).1⟩

namespace Setting.Counters

variable (counters : setting.Counters shot) (holds : case.Holds (setting.truth shot))

section
variable (listed : one < setting.demands.size) (listed' : other < setting.demands.size)
include holds listed

/-! ## Branches -/

theorem after_split (test : Way → Bool) : ∃ next ∈ Setting.split case one test, next.1.Holds (setting.truth shot) := by
  have fits := holds.2 one listed
  refine ⟨_, List.mem_map.mpr ⟨test ((setting.truth shot).way one), by simp, rfl⟩, ?_⟩
  exact holds.set (fits.withWays (List.mem_filter.mpr ⟨fits.way, beq_self_eq_true _⟩))

theorem after_start (slot : Nat) : ∃ next ∈ Setting.start case one slot, next.1.Holds (setting.truth shot) := by
  have fits := holds.2 one listed
  by_cases lower : (setting.truth shot).start one < slot
  · exact ⟨_, .head _, holds.set { fits with limit := Nat.lt_min.mpr ⟨fits.limit, lower⟩ }⟩
  · exact ⟨_, .tail _ (.head _), holds.set { fits with first := Nat.max_le.mpr ⟨fits.first, Nat.not_lt.mp lower⟩ }⟩

include listed' in
theorem after_order (below : shot.start setting.demands[one]! + shot.size setting.demands[one]! ≤
    shot.start setting.demands[other]!) :
    (Setting.order case one other).1.Holds (setting.truth shot) := by
  have fits := holds.2 one listed
  have holds := holds.set (window := { case[one]! with above := other :: case[one]!.above })
    { fits with above := List.forall_mem_cons.mpr ⟨⟨listed', below⟩, fits.above⟩ }
  exact holds.set { holds.2 other listed' with }

include counters

include listed' in
theorem stacked (different : one ≠ other) (unshared : setting.unshared case one other) :
    shot.Stacked setting.demands[one]! setting.demands[other]! := by
  refine fun meet => shot.apart _ (counters.known _ listed) _ (counters.known _ listed')
    (counters.different _ listed _ listed' different) (counters.alive _ listed) (counters.alive _ listed') meet ?_
  rintro ⟨shared, shared', disjoint⟩
  simp only [Setting.unshared, shared, shared', Bool.and_self, Bool.not_true, Bool.false_or, Option.any_eq_true,
    Bool.or_eq_true, decide_eq_true_eq, List.all_eq_true] at unshared
  obtain ⟨mine, found, theirs, found', together⟩ := unshared
  obtain ⟨first, backs⟩ := Setting.working_spec found
  obtain ⟨second, backs'⟩ := Setting.working_spec found'
  have disjoint := disjoint _ (counters.known _ first) _ (counters.known _ second) backs backs'
    (counters.alive _ first) (counters.alive _ second)
  rcases together with rfl | together
  · have taken : _ ∈ bothWays (shot.path setting.demands[mine]!) :=
      List.mem_flatMap.mpr ⟨_, List.head_mem (shot.path_ne_nil (counters.known _ first)), .head _⟩
    exact disjoint.1 _ taken _ taken rfl
  · exact together _ (holds.2 mine first).way _ (holds.2 theirs second).way disjoint

include listed' in
theorem after_below (different : one ≠ other) {opened : List Open}
    (computed : setting.below case one other = .ok opened) :
    ∃ next ∈ opened, next.1.Holds (setting.truth shot) := by
  simp only [Setting.below, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, meet, _, unshared, rfl⟩ := computed
  rcases counters.stacked holds listed listed' different unshared (shot.meet_of_bits (counters.known _ listed)
    (counters.known _ listed') (meet _ (holds.2 one listed).way _ (holds.2 other listed').way)) with below | above
  · exact ⟨_, .head _, after_order holds listed listed' below⟩
  · exact ⟨_, .tail _ (.head _), after_order holds listed' listed above⟩

/-! ## Leaves -/

theorem not_unusable (arc : KnownArc inst) : ¬Setting.unusable case inst one arc.val := by
  intro closes
  obtain ⟨held, gap, barred, high, low⟩ := of_decide_eq_true closes
  have fits := holds.2 one listed
  have := shot.clear _ (counters.known _ listed) arc.val arc.property (held _ fits.way) gap barred
  have : _ ≤ shot.width setting.demands[one]! + inst.guard := fits.size
  have : _ ≤ shot.start setting.demands[one]! := fits.first
  have : shot.start setting.demands[one]! < _ := fits.limit
  omega

theorem not_edge : ¬setting.edge case one := by
  intro closes
  obtain ⟨edge, given, high, low⟩ := of_decide_eq_true closes
  have fits := holds.2 one listed
  have := counters.keeps _ (counters.known _ listed) edge given
  have : _ ≤ shot.width setting.demands[one]! + inst.guard := fits.size
  have : _ ≤ shot.start setting.demands[one]! := fits.first
  have : shot.start setting.demands[one]! < _ := fits.limit
  omega

include listed' in
theorem not_disjoint (different : one ≠ other) : ¬setting.disjoint case one other := by
  intro closes
  simp only [Setting.disjoint, List.all_eq_true, Bool.or_eq_true, List.any_eq_true, decide_eq_true_eq] at closes
  have separated {one other} (first : one < _) (second : other < _) (different : one ≠ other) :=
    shot.separated _ (counters.known _ first) _ (counters.known _ second)
      (counters.different _ first _ second different)
      (counters.alive _ first) (counters.alive _ second)
  rcases closes _ (holds.2 one listed).way _ (holds.2 other listed').way with ⟨_, required, broken⟩ | ⟨_, required,
    broken⟩
  · exact broken (separated listed listed' different _ required)
  · exact broken (separated listed' listed different.symm _ required)

end

include counters holds

theorem not_demandWeights {numbers : List Int} {weights : List (Nat × Nat)}
    (found : Setting.weighted setting.demands.size numbers = .ok weights) :
      setting.demandWeights case weights ≠ .ok true := by
  intro closes
  obtain ⟨once, listed⟩ := Setting.weighted_spec found
  simp only [Setting.demandWeights, bind_eq_ok, require_eq_ok, pure_eq_ok, decide_eq_true_eq] at closes
  obtain ⟨_, unshared, cap, weighed, overfull⟩ := closes
  refine Nat.not_le.mpr overfull (shot.weights_fit (setting.demands[·.1]!) (·.2) (case[·.1]!.ways) _ _
    (case[·.1]!.size) weighed
    (fun entry member => ?_) ((once.and unshared).imp_of_mem fun first second both =>
      counters.stacked holds (listed _ first) (listed _ second) both.1 both.2))
  have fits := holds.2 entry.1 (listed _ member)
  refine ⟨counters.known _ (listed _ member), fits.way, fits.size,
    Nat.le_trans (least_le (List.mem_map.mpr ⟨entry, member, rfl⟩)) fits.first,
    Nat.le_trans ?_ (le_maxOf (List.mem_map.mpr ⟨entry, member, rfl⟩))⟩
  exact Nat.add_le_add_right (Nat.le_sub_one_of_lt fits.limit) _

theorem not_linkWeights (weighing : Weighing inst) : ¬setting.linkWeights case weighing := by
  intro closes
  let unshared := (List.range setting.demands.size).filter (!setting.demands[·]!.shared)
  have each {position} (member : position ∈ unshared) : position < setting.demands.size ∧
    ¬setting.demands[position]!.shared := by
    simpa [unshared] using member
  have crowd : inst.Crowd { guard := inst.guard } setting.span (unshared.map (shot.stretch setting.demands[·]!)) := {
    guard := rfl, step := Nat.one_pos, unit := Nat.one_pos
    stacked := List.pairwise_map.mpr ((List.Pairwise.filter _ List.nodup_range).imp_of_mem fun first second different =>
      counters.stacked holds (each first).1 (each second).1 different
        (by simp only [Setting.unshared, (each first).2]; rfl))
    each := List.forall_mem_map.mpr fun _ member =>
      have known := counters.known _ (each member).1
      ⟨shot.holds known, Nat.one_dvd _, counters.within _ known⟩ }
  refine Nat.not_le.mpr (of_decide_eq_true closes) (Nat.le_trans ?_ (Nat.le_trans
    (sumOver_le fun _ _ => Nat.mul_le_mul_left _ (weighing.ofPath_le none _)) (crowd.takes_fit weighing)))
  rw [sumOver_map, sumOver_filter, holds.1]
  refine sumOver_le fun position member => ?_
  cases setting.demands[position]!.shared
  · simp only [Measure.units, Measure.size, padded_one, Nat.div_one]
    exact least_le (List.mem_map.mpr ⟨_, (holds.2 position (List.mem_range.mp member)).way, rfl⟩)
  · exact Nat.le_refl _

/-! ## The tree -/

theorem after_branch {step : Inference} {opened : List Open} (computed : setting.branch case step = .ok opened) :
    ∃ next ∈ opened, next.1.Holds (setting.truth shot) := by
  unfold Setting.branch at computed
  split at computed <;> simp only [bind_eq_ok, require_eq_ok, pure_eq_ok, reduceCtorEq] at computed
  · obtain ⟨one, found, arc, -, rfl⟩ := computed
    exact after_split holds (demandAt_lt found) _
  · obtain ⟨one, found, arc, -, _, -, rfl⟩ := computed
    exact after_split holds (demandAt_lt found) _
  · obtain ⟨one, found, other, found', _, different, computed⟩ := computed
    exact counters.after_below holds (demandAt_lt found) (demandAt_lt found') different computed
  · obtain ⟨one, found, rfl⟩ := computed
    exact after_start holds (demandAt_lt found) _

theorem not_closes (step : Inference) : setting.closes case step ≠ .ok true := by
  intro closes
  unfold Setting.closes at closes
  split at closes <;> simp only [bind_eq_ok, pure_eq_ok, Bool.and_eq_true, decide_eq_true_eq, reduceCtorEq] at closes
  · obtain ⟨one, found, arc, -, closes⟩ := closes
    exact counters.not_unusable holds (demandAt_lt found) arc closes
  · obtain ⟨one, found, closes⟩ := closes
    exact counters.not_edge holds (demandAt_lt found) closes
  · obtain ⟨one, found, other, found', different, closes⟩ := closes
    exact counters.not_disjoint holds (demandAt_lt found) (demandAt_lt found') different closes
  · obtain ⟨_, found, closes⟩ := closes
    exact counters.not_demandWeights holds found closes
  · obtain ⟨_, found, closes⟩ := closes
    exact counters.not_demandWeights holds found closes
  · obtain ⟨_, -, closes⟩ := closes
    exact counters.not_linkWeights holds _ closes

theorem after_apply {step : Inference} {opened : List (Option Open)}
    (computed : setting.apply (some case) step = .ok opened) :
    ∃ next, some next ∈ opened ∧ next.1.Holds (setting.truth shot) := by
  unfold Setting.apply at computed
  split at computed <;> simp only [bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  · obtain ⟨_, computed, rfl⟩ := computed
    obtain ⟨next, member, holds⟩ := counters.after_branch holds computed
    exact ⟨next, List.mem_map_of_mem member, holds⟩
  · obtain ⟨_, -, _, closes, _, rfl, -⟩ := computed
    exact absurd closes (counters.not_closes holds step)

theorem not_run {number fuel : Nat} {pending : List (Option Open)} {changed : List Nat} {steps : List Inference}
    (member : some (case, changed) ∈ pending) : setting.run number fuel pending steps ≠ .ok () := by
  intro computed
  induction steps generalizing number fuel pending case changed with
  | nil => simp [Setting.run, List.ne_nil_of_mem member] at computed
  | cons step steps ih =>
    obtain _ | ⟨next, pending⟩ := pending
    · cases member
    simp only [Setting.run, bind_eq_ok] at computed
    obtain ⟨⟨_, left⟩, settles, opened, applies, computed⟩ := computed
    rcases List.mem_cons.mp member with rfl | later
    · obtain ⟨settled, rfl, holds⟩ := holds.settle settles
      obtain ⟨next, member, holds⟩ := counters.after_apply holds (step := step) (opened := opened) (by
        unfold Setting.atStep at applies; split at applies; cases applies; exact applies)
      exact ih holds (List.mem_append_left _ member) computed
    · exact ih holds (List.mem_append_right _ later) computed

end Setting.Counters

theorem Network.refutation_shows {net : Network inst} {proof : Refutation} {proved : Proved}
    (computed : net.refutation demands proof = .ok proved) :
    (proof.edges = [] → inst.Shows demands proved) ∧ inst.ShowsInBands demands proved := by
  obtain ⟨span, ids, arcs, steps, edges⟩ := proof
  simp only [Network.refutation, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, atBands, members, -, _, found, _, -, named, -, ⟨⟩, runs, rfl⟩ := computed
  obtain ⟨ways, rfl, complete⟩ := net.everyWay_complete found
  let setting : Setting inst := ⟨members.list.toArray, named.toArray, span.toNat, edges.map (·.toNat)⟩
  have refuted (shot : Snapshot inst members.list members.time) (within : shot.Within span.toNat)
      (keeps : shot.Keeps setting.edges) : False := by
    have entry {position} (listed : position < setting.demands.size) :
      setting.demands[position]! = members.list[position]'listed :=
      getElem!_pos setting.demands position listed
    have known (position) (listed : position < setting.demands.size) : setting.demands[position]! ∈ members.list :=
      entry listed ▸ List.getElem_mem listed
    have counters : setting.Counters shot := ⟨known, fun _ listed => members.alive _ (known _ listed),
      fun one first other second different => by
        have distinct := List.pairwise_iff_getElem.mp (List.pairwise_map.mp members.distinct)
        rw [entry first, entry second]
        rcases Nat.lt_or_gt_of_ne different with before | after
        · exact distinct one other first second before
        · exact (distinct other one second first after).symm, within, keeps⟩
    refine counters.not_run ⟨by simp [Setting.truth, setting], fun position listed => ?_⟩ (.head _) runs
    have member := known position listed
    have own := complete _ member _ (shot.routed _ member)
    have ends : shot.start setting.demands[position]! + (shot.width setting.demands[position]! + inst.guard) ≤
      span.toNat + inst.guard := by
      have := within _ member; omega
    have pinned := shot.pinned _ member
    rw [getElem!_pos _ position (by simpa [Setting.truth, setting] using listed)]
    simp only [Array.getElem_map, List.getElem_toArray, List.getElem_map]
    suffices (inst.window setting.top setting.demands[position]! (ways setting.demands[position]!)).Holds
      (setting.truth shot) position by rwa [entry listed] at this
    refine Window.Holds.withWays ⟨own, Nat.zero_le _, ?_, ?_, shot.aligned _ member, ends, by simp⟩ own <;>
      simp only [Setting.truth, Setting.top, show setting.span = span.toNat from rfl] <;> cases given :
        setting.demands[position]!.start <;>
      simp only [given, Option.mem_def, Option.some.injEq, forall_eq', Option.getD] at pinned ⊢ <;> omega
  suffices shows : ∀ (whole : Snapshot inst demands members.time) (top : Nat), whole.Within top →
    whole.Keeps setting.edges →
      ∃ bound ∈ (if edges = [] ∧ inst.roomForAll (members.list.map fun demand => (demand, ways demand)) ≤
        span + inst.guard
        then none else some (span + 1)), bound ≤ top from
    ⟨fun (empty : edges = []) =>
      ⟨_, fun whole top within => shows whole top within (by simp [Snapshot.Keeps, setting, empty])⟩,
      _, fun whole top within keeps => shows whole top within fun demand member =>
        List.forall_mem_map.mpr fun edge given => by
        obtain ⟨band, listed, rfl⟩ := atBands edge given
        exact keeps demand member _ (List.mem_map_of_mem listed)⟩
  intro whole top within keeps
  let shot := whole.restrict members.list members.known members.distinct
  split
  · next enough =>
    have ⟨lower, within⟩ := shot.restacked (span := span.toNat)
      (base := maxOf ((members.list.map fun demand => (demand, ways demand)).map (·.1.start.getD 0) ++ inst.gapTops))
      (fun demand member => le_maxOf
        (List.mem_append_left _ (by rw [List.map_map]; exact List.mem_map.mpr ⟨demand, member, rfl⟩)))
      (fun _ member => le_maxOf (List.mem_append_right _ member))
      (Nat.le_trans (m := inst.roomForAll _) (Nat.add_le_add_left (by
        rw [sumOver_map]
        exact sumOver_le fun demand member => Nat.add_le_add_right
          (le_maxOf (List.mem_map_of_mem (f := Way.size) (complete _ member _ (shot.routed _ member)))) _) _)
            (by omega))
    exact (refuted lower within (by simp [Snapshot.Keeps, setting, enough.1])).elim
  · refine ⟨_, rfl, Decidable.byContradiction fun _ => refuted shot (fun demand member => ?_)
      fun _ member => keeps _ (members.known _ member)⟩
    exact Nat.le_trans (within demand (members.known _ member)) (by omega)
