import Proofs.Bounds.LinkWeights
import Checker.Bounds.Protection

/-! Tolls and failures.

At one instant, the unshared demands fit in the room under any weights. Under a failure, so do they and the shared
backups that it calls on. A group pays each of its tolls once at most. The bound is the sum of these. -/

variable {inst : Instance} {net : Network inst} {demands : List Demand} {time : Time} {demand : Demand}
    {span unit : Nat}

/-- The demands that are alive and are no shared backups. -/
def active (demands : List Demand) (time : Time) : List Demand :=
  (demands.filter (!·.shared)).filter (·.lifetime.Contains time)

theorem mem_active : demand ∈ active demands time ↔ demand ∈ demands ∧ ¬demand.shared ∧
    demand.lifetime.Contains time := by
  simp only [active, List.mem_filter, and_assoc, Bool.not_eq_true', Bool.not_eq_true, decide_eq_true_eq]

variable (scene : Scene inst demands time)

theorem Scene.active_differ (scene : Scene inst demands time) : (active demands time).Pairwise (·.id ≠ ·.id) :=
  ((List.pairwise_map.mp scene.distinct).filter _).filter _

theorem Scene.active_stacked : (active demands time).Pairwise scene.Stacked :=
  scene.stacked (fun _ member => ⟨(mem_active.mp member).1, (mem_active.mp member).2.2⟩)
    (scene.active_differ.imp_of_mem fun first _ different => ⟨different, fun both => (mem_active.mp first).2.1 both.1⟩)

/-! ## Tolls -/

/-- A group with tolls pays each once at most, among demands that are separated where the instance asks for it. -/
theorem Network.tolls_paid_once {all crowd : List Demand} {scale : Nat} {group : Tolls} {ids : List Name}
    {charges : List Charge} (computed : net.tolls (fun id => all.filter (·.id = id)) scale group = .ok (ids, charges))
    (part : crowd ⊆ all) (differ : crowd.Pairwise (·.id ≠ ·.id))
    (separated : ∀ one ∈ crowd, ∀ other ∈ crowd, one.id ∈ ids → other.id ∈ ids → one.id ≠ other.id →
      ∀ separation ∈ inst.separations one other, separation.Holds one (scene.hops one) other (scene.hops other)) :
    sumOver crowd (fun demand => if demand.id ∈ ids then owed charges (scene.hops demand) else 0) ≤
      sumOver charges (·.amount) := by
  simp only [Network.tolls, bind_eq_ok, require_eq_ok, pure_eq_ok, Prod.mk.injEq] at computed
  obtain ⟨_, -, _, disjoint, _, named, rfl, rfl⟩ := computed
  rename_i charges
  let members := crowd.filter (·.id ∈ group.demands)
  have apart {one other : Demand} (first : one ∈ crowd ∧ one.id ∈ group.demands)
      (second : other ∈ crowd ∧ other.id ∈ group.demands) (different : one.id ≠ other.id)
      (required : inst.noCommonLink one other) : NoCommonLink (scene.hops one) (scene.hops other) := by
    obtain ⟨separation, listed, kind⟩ := List.any_eq_true.mp required
    have := separated _ first.1 _ second.1 first.2 second.2 different separation listed
    cases separation with
    | link => exact this
    | node => exact this.1
    | risk => cases kind
  suffices sumOver members (owed charges <| scene.hops ·) ≤ _ by
    simpa only [members, sumOver_filter crowd, decide_eq_true_eq] using this
  unfold owed
  rw [sumOver_comm]
  refine sumOver_le fun charge listed => Nat.le_trans (sumOver_le_of_one _ ?_) (by split <;> omega)
  have isLink : ¬charge.fault.isRisk := by
    obtain ⟨_, made⟩ := of_mapM named listed
    simp only [bind_eq_ok, pure_eq_ok] at made
    obtain ⟨_, -, rfl⟩ := made
    simp [Fault.isRisk]
  refine (differ.filter _).imp_of_mem fun {one other} first second different both => ?_
  rw [List.mem_filter, decide_eq_true_eq] at first second
  rcases disjoint one (by simp [first.2, part first.1]) other (by simp [second.2, part second.1])
    with same | required | required
  · exact different same
  · exact Fault.not_both both.1 both.2 (apart first second different required) (absurd · isLink)
  · exact Fault.not_both both.2 both.1 (apart second first different.symm required) (absurd · isLink)

/-! ## Failures -/

/-- The shared backups of a working demand that a fault calls on. -/
def Scene.called (fault : Fault) (working : Demand) : List Demand :=
  demands.filter fun backup =>
    fault.hits (scene.hops working) ∧ backup.shared ∧ backup.protects = some working.id ∧ backup.livesAsLong working

variable {scene} in
theorem Scene.called_spec {fault : Fault} {working backup : Demand} (member : working ∈ active demands time)
    (called : backup ∈ scene.called fault working) : backup ∈ demands ∧ backup.lifetime.Contains time ∧ backup.shared ∧
      backup.protects = some working.id ∧ fault.hits (scene.hops working) := by
  simp only [Scene.called, Demand.livesAsLong, List.mem_filter, decide_eq_true_eq] at called
  obtain ⟨known, hits, shared, backs, earlier, later⟩ := called
  obtain ⟨arrived, lasts⟩ := (mem_active.mp member).2.2
  exact ⟨known, ⟨Std.le_trans earlier arrived, fun over => lasts (Std.le_trans later over)⟩, shared, backs, hits⟩

/-- One fault hits the working routes of any two backups that it calls on, so they may not share. -/
theorem Scene.called_stacked (fault : Fault) :
    ((active demands time).flatMap fun working => working :: scene.called fault working).Pairwise scene.Stacked := by
  have facts {working one : Demand} (member : working ∈ active demands time)
    (among : one ∈ working :: scene.called fault working) :
      one ∈ demands ∧ one.lifetime.Contains time ∧
        if one.shared then one.protects = some working.id ∧ fault.hits (scene.hops working) else one = working := by
    rcases List.mem_cons.mp among with rfl | called
    · have := mem_active.mp member; simp_all
    · have := scene.called_spec member called; simp_all
  have stacked {working working' one other : Demand} (first : working ∈ active demands time)
    (second : working' ∈ active demands time)
      (mine : one ∈ working :: scene.called fault working) (theirs : other ∈ working' :: scene.called fault working')
      (different : one ≠ other) : scene.Stacked one other := by
    obtain ⟨known, alive, role⟩ := facts first mine
    obtain ⟨known', alive', role'⟩ := facts second theirs
    refine scene.apart _ known _ known' (fun same =>
      different (eq_of_key_eq scene.distinct known known' same))
      alive alive' fun ⟨shared, shared', disjoint⟩ => ?_
    rw [if_pos ‹_›] at role role'
    have := disjoint _ (mem_active.mp first).1 _ (mem_active.mp second).1 role.1 role'.1 (mem_active.mp first).2.2
      (mem_active.mp second).2.2
    exact Fault.not_both role.2 role'.2 this.1 fun _ => this.2
  refine List.pairwise_flatMap.mpr ⟨fun working member => ?_, scene.active_differ.imp_of_mem ?_⟩
  · have once : (working :: scene.called fault working).Pairwise (· ≠ ·) := List.pairwise_cons.mpr
      ⟨fun _ called same => (mem_active.mp member).2.1 (same ▸ (scene.called_spec member called).2.2.1),
        ((List.pairwise_map.mp scene.distinct).filter _).imp (mt (congrArg Demand.id))⟩
    exact once.imp_of_mem (stacked member member)
  · refine fun first second different one mine other theirs => stacked first second mine theirs fun same => different ?_
    have role := (facts first mine).2.2
    have role' := (facts second (same ▸ theirs)).2.2
    split at role
    · rw [if_pos ‹_›] at role'; exact Option.some.inj (role.1.symm.trans role'.1)
    · rw [if_neg ‹_›] at role'; rw [← role, ← role']

theorem Network.outage_fits {failure : OutageWeights} {outage : Outage inst} (positive : 0 < unit)
    (within : scene.Within span)
    (computed : net.outage ⟨inst.guard, inst.commonAlignment demands, unit⟩ demands failure = .ok outage) :
    sumOver (active demands time) (fun demand =>
      scene.takes ⟨inst.guard, inst.commonAlignment demands, unit⟩ outage.weighing demand +
        if outage.fault.hits (scene.hops demand) then outage.backups demand else 0) ≤
      Measure.weightedRoom ⟨inst.guard, inst.commonAlignment demands, unit⟩ outage.weighing.supply span := by
  simp only [Network.outage, bind_eq_ok, pure_eq_ok] at computed
  obtain ⟨weighing, -, fault, -, costs, priced, rfl⟩ := computed
  obtain ⟨cost, rfl, bounds⟩ := net.charged_pays priced
  refine Nat.le_trans ?_ (scene.takes_fit positive (List.Subset.refl _) within ?_ (scene.called_stacked fault) weighing)
  · rw [sumOver_flatMap]
    refine sumOver_le fun working member => ?_
    rw [sumOver_cons, Nat.add_le_add_iff_left]
    split
    case isFalse => exact Nat.zero_le _
    next hits =>
    simp only [getD_groupBy, sumOver_filter, sumOver_map, Scene.called, decide_eq_true_eq]
    refine sumOver_le fun backup known => ?_
    by_cases called : backup ∈ scene.called fault working
    case neg => simp only [Scene.called, List.mem_filter, decide_eq_true_eq] at called; clear bounds priced; grind
    obtain ⟨-, alive, shared, backs, -⟩ := scene.called_spec member called
    have conditions := of_decide_eq_true (List.mem_filter.mp called).2
    rw [if_pos conditions, if_pos shared, if_pos backs, if_pos conditions.2.2.2]
    obtain ⟨known', unshared, alive'⟩ := mem_active.mp member
    have separated (separation) (kind : separation ∈ [Separation.link, .risk]) := scene.separated _ known _ known'
      (fun same => unshared (eq_of_key_eq scene.distinct known known' same ▸ shared)) alive alive' separation
      (List.mem_append_right _ (by rwa [if_pos backs]))
    have avoids : ¬fault.hits (scene.hops backup) := fun also =>
      Fault.not_both also hits (separated .link (.head _)) fun _ => separated .risk (.tail _ (.head _))
    refine Nat.le_trans (bounds scene backup known (List.mem_filter.mpr ⟨known, shared⟩)).2
      (sumOver_le fun stretch own => Nat.mul_le_mul_left _ (Nat.le_trans ?_ (weighing.ofPath_le none _)))
    rw [Prices.ofPath_tolled, Nat.one_mul]
    refine Nat.add_le_add_left (k := _) (m := 0)
      (Nat.le_trans (sumOver_le (g := fun _ => 0) fun hop onPath => ?_) (by simp))
    have : ¬fault.cuts hop := fun cuts =>
      avoids (List.any_eq_true.mpr ⟨hop, scene.hops_eq _ known ▸ List.mem_flatMap.mpr ⟨stretch, own, onPath⟩, cuts⟩)
    simp [tollOf, this]
  · simp only [List.forall_mem_flatMap, List.forall_mem_cons]
    exact fun working member => ⟨(mem_active.mp member).imp_right (·.2),
      fun _ called => (scene.called_spec member called).imp_right (·.1)⟩

/-! ## The sum -/

theorem Scene.takes_plus (measure : Measure) (base : Weighing inst) (outages : List (Outage inst)) :
    scene.takes measure (base.plus outages) demand =
      scene.takes measure base demand + sumOver outages (scene.takes measure ·.weighing demand) := by
  unfold Scene.takes
  rw [sumOver_comm, ← sumOver_add]
  refine congrArg _ (funext fun stretch => ?_)
  simp only [Stretch.takes, sumOver_mul, ← Nat.mul_add]
  simp only [Weighing.itemised, Weighing.plus, sumOver_append, sumOver_flatMap, sumOver_add]
  congr 1; omega

theorem Measure.weightedRoom_plus (measure : Measure) (base : Weighing inst) (outages : List (Outage inst)) :
    measure.weightedRoom (base.plus outages).supply span =
      measure.weightedRoom base.supply span + sumOver outages (measure.weightedRoom ·.weighing.supply span) := by
  simp only [Measure.weightedRoom, Weighing.supply, Weighing.plus, sumOver_append, sumOver_map, sumOver_flatMap,
    sumOver_add]
  omega

omit scene in
theorem Network.protectionWeights_forces {weights junctions tolls failures} {unit : Int} {proved : Proved}
    (computed : net.protectionWeights demands weights junctions tolls failures unit = .ok proved) :
      inst.Forces demands proved := by
  simp only [Network.protectionWeights, bind_eq_ok, require_eq_ok, getD_groupBy,
    getD_groupByAll _ (fun group : List Name × List Charge => nodup_distinct group.1), mem_distinct] at computed
  obtain ⟨_, positive, base, -, outages, failed, _, -, _, -, groups, tolled, _, priced, computed⟩ := computed
  obtain ⟨payment, rfl, cheapest⟩ := net.charged_bounds priced
  generalize (findPeak _).time = time at computed
  let measure : Measure := ⟨inst.guard, inst.commonAlignment demands, unit.toNat⟩
  let charges (demand : Demand) := (groups.filter (demand.id ∈ ·.1)).flatMap (·.2) ++
    outages.map fun outage => Charge.mk outage.fault (outage.backups demand)
  refine ⟨time, fun scene span within => ?_⟩
  have bounds (demand) (member : demand ∈ demands.filter (!·.shared)) : (payment demand).isSome ∧
      (payment demand).getD 0 ≤ scene.takes measure (base.plus outages) demand + owed (charges demand)
        (scene.hops demand) := by
    refine (cheapest scene demand (List.mem_filter.mp member).1 member).imp_right fun paid => Nat.le_trans paid ?_
    rw [scene.charged_free, Nat.zero_add]
    refine Nat.add_le_add (scene.pays_le ..) ?_
    rw [owed, sumOver_filter]
    exact sumOver_le fun _ _ => by split; exact Nat.le_refl _; exact Nat.zero_le _
  rw [if_neg fun unroutable => by
    obtain ⟨_, listed, none⟩ := List.any_eq_true.mp unroutable
    obtain ⟨demand, member, rfl⟩ := List.mem_map.mp listed
    exact Option.isSome_iff_ne_none.mp (bounds demand member).1 (Option.isNone_iff_eq_none.mp none)] at computed
  refine Weighing.spanFor_le computed within fun top within => Nat.sub_le_of_le_add ?_
  have unitPos : 0 < unit.toNat := by omega
  have intact := scene.takes_fit unitPos (List.Subset.refl _) within
    (fun _ member => (mem_active.mp member).imp_right (·.2)) scene.active_stacked base
  have underFailures := sumOver_le fun outage (listed : outage ∈ outages) =>
    (of_mapM failed listed).elim fun _ made => net.outage_fits scene unitPos within made
  have inTolls := sumOver_le fun group (listed : group ∈ groups) =>
    (of_mapM tolled listed).elim fun _ made => net.tolls_paid_once (ids := group.1) (charges := group.2) scene made
      (fun _ member => (mem_active.mp member).1) scene.active_differ fun _ first _ second _ _ different =>
        scene.separated _ (mem_active.mp first).1 _ (mem_active.mp second).1 different (mem_active.mp first).2.2
          (mem_active.mp second).2.2
  rw [sumOver_comm] at underFailures inTolls
  rw [Measure.weightedRoom_plus]
  refine Nat.le_trans ?_ (Nat.add_le_add (Nat.add_le_add intact underFailures) inTolls)
  rw [← sumOver_add, ← sumOver_add, active, sumOver_filter (demands.filter _), sumOver_map]
  refine sumOver_le fun demand member => ?_
  simp only [decide_eq_true_eq]
  split
  · refine Nat.le_trans (bounds demand member).2 ?_
    simp only [scene.takes_plus, owed, charges, sumOver_append, sumOver_flatMap, sumOver_filter, sumOver_map,
      sumOver_add,
      decide_eq_true_eq, measure]
    omega
  · exact Nat.le_refl _
