import Proofs.Bounds.Charges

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

variable (shot : Snapshot inst demands time)

theorem Snapshot.active_differ (shot : Snapshot inst demands time) : (active demands time).Pairwise (·.id ≠ ·.id) :=
  ((List.pairwise_map.mp shot.distinct).filter _).filter _

theorem Snapshot.crowd {crowd : List Demand} (positive : 0 < unit) (within : shot.Within span)
    (known : ∀ demand ∈ crowd, demand ∈ demands) (stacked : crowd.Pairwise shot.Stacked) :
    shot.Crowd ⟨inst.guard, inst.commonAlignment demands, unit⟩ span crowd :=
  ⟨rfl, shot.wellFormed.commonAlignment_pos, positive, stacked, fun _ member =>
    have known := known _ member
    ⟨known, Nat.dvd_trans (inst.commonAlignment_dvd known (shot.proper _ known).2.1)
      (shot.aligned _ known), within _ known⟩⟩

theorem Snapshot.active_stacked : (active demands time).Pairwise shot.Stacked :=
  shot.stacked (fun _ member => ⟨(mem_active.mp member).1, (mem_active.mp member).2.2⟩)
    (shot.active_differ.imp_of_mem fun first _ different => ⟨different, fun both => (mem_active.mp first).2.1 both.1⟩)

/-! ## Tolls -/

theorem Network.tolls_paid_once {group : Tolls} {ids : List Name} {charges : List Charge}
    (computed : net.tolls (fun id => demands.filter (·.id = id)) group = .ok (ids, charges)) :
    sumOver (active demands time) (fun demand => if demand.id ∈ ids then owed charges (shot.path demand) else 0) ≤
      sumOver charges (·.amount) := by
  simp only [Network.tolls, bind_eq_ok, require_eq_ok, pure_eq_ok, Prod.mk.injEq] at computed
  obtain ⟨_, -, _, disjoint, _, -, _, named, rfl, rfl⟩ := computed
  rename_i charges
  let members := (active demands time).filter (·.id ∈ group.demands)
  have apart {one other : Demand} (first : one ∈ active demands time) (second : other ∈ active demands time)
      (different : one.id ≠ other.id) (required : inst.noCommonLink one other) :
        NoCommonLink (shot.path one) (shot.path other) := by
    obtain ⟨separation, listed, kind⟩ := List.any_eq_true.mp required
    have := shot.separated _ (mem_active.mp first).1 _ (mem_active.mp second).1 different (mem_active.mp first).2.2
      (mem_active.mp second).2.2 separation listed
    cases separation with
    | link => exact this
    | node => exact this.1
    | risk => cases kind
  suffices sumOver members (owed charges <| shot.path ·) ≤
    _ by simpa only [members, sumOver_filter (active ..), decide_eq_true_eq] using this
  unfold owed
  rw [sumOver_comm]
  refine sumOver_le fun charge listed => Nat.le_trans (sumOver_le_of_one _ ?_) (by split <;> omega)
  have isLink : ¬charge.fault.isRisk := by
    obtain ⟨_, made⟩ := of_mapM named listed
    simp only [bind_eq_ok, pure_eq_ok] at made
    obtain ⟨_, -, rfl⟩ := made
    simp [Fault.isRisk]
  refine (shot.active_differ.filter _).imp_of_mem fun {one other} first second different both => ?_
  rw [List.mem_filter, decide_eq_true_eq] at first second
  rcases disjoint one (by simp [first.2, (mem_active.mp first.1).1])
    other (by simp [second.2, (mem_active.mp second.1).1]) with same | required | required
  · exact different same
  · exact Fault.not_both both.1 both.2 (apart first.1 second.1 different required) (absurd · isLink)
  · exact Fault.not_both both.2 both.1 (apart second.1 first.1 different.symm required) (absurd · isLink)

/-! ## Failures -/

/-- The shared backups of a working demand that a fault calls on. -/
def Snapshot.called (fault : Fault) (working : Demand) : List Demand :=
  demands.filter fun backup =>
    fault.hits (shot.path working) ∧ backup.shared ∧ backup.protects = some working.id ∧ backup.livesAsLong working

variable {shot} in
theorem Snapshot.called_spec {fault : Fault} {working backup : Demand} (member : working ∈ active demands time)
    (called : backup ∈ shot.called fault working) : backup ∈ demands ∧ backup.lifetime.Contains time ∧ backup.shared ∧
      backup.protects = some working.id ∧ fault.hits (shot.path working) := by
  simp only [Snapshot.called, Demand.livesAsLong, List.mem_filter, decide_eq_true_eq] at called
  obtain ⟨known, hits, shared, backs, earlier, later⟩ := called
  obtain ⟨arrived, lasts⟩ := (mem_active.mp member).2.2
  exact ⟨known, ⟨Std.le_trans earlier arrived, fun over => lasts (Std.le_trans later over)⟩, shared, backs, hits⟩

/-- One fault hits the working routes of any two backups that it calls on, so they may not share. -/
theorem Snapshot.called_stacked (fault : Fault) :
    ((active demands time).flatMap fun working => working :: shot.called fault working).Pairwise shot.Stacked := by
  have facts {working one : Demand} (member : working ∈ active demands time)
    (among : one ∈ working :: shot.called fault working) :
      one ∈ demands ∧ one.lifetime.Contains time ∧
        if one.shared then one.protects = some working.id ∧ fault.hits (shot.path working) else one = working := by
    rcases List.mem_cons.mp among with rfl | called
    · have := mem_active.mp member; simp_all
    · have := shot.called_spec member called; simp_all
  have stacked {working working' one other : Demand} (first : working ∈ active demands time)
    (second : working' ∈ active demands time)
      (mine : one ∈ working :: shot.called fault working) (theirs : other ∈ working' :: shot.called fault working')
      (different : one ≠ other) : shot.Stacked one other := by
    obtain ⟨known, alive, role⟩ := facts first mine
    obtain ⟨known', alive', role'⟩ := facts second theirs
    refine fun meet => shot.apart _ known _ known' (fun same =>
      different (eq_of_key_eq shot.distinct known known' same))
      alive alive' meet fun ⟨shared, shared', disjoint⟩ => ?_
    rw [if_pos ‹_›] at role role'
    have := disjoint _ (mem_active.mp first).1 _ (mem_active.mp second).1 role.1 role'.1 (mem_active.mp first).2.2
      (mem_active.mp second).2.2
    exact Fault.not_both role.2 role'.2 this.1 fun _ => this.2
  refine List.pairwise_flatMap.mpr ⟨fun working member => ?_, shot.active_differ.imp_of_mem ?_⟩
  · have once : (working :: shot.called fault working).Pairwise (· ≠ ·) := List.pairwise_cons.mpr
      ⟨fun _ called same => (mem_active.mp member).2.1 (same ▸ (shot.called_spec member called).2.2.1),
        ((List.pairwise_map.mp shot.distinct).filter _).imp (mt (congrArg Demand.id))⟩
    exact once.imp_of_mem (stacked member member)
  · refine fun first second different one mine other theirs => stacked first second mine theirs fun same => different ?_
    have role := (facts first mine).2.2
    have role' := (facts second (same ▸ theirs)).2.2
    split at role
    · rw [if_pos ‹_›] at role'; exact Option.some.inj (role.1.symm.trans role'.1)
    · rw [if_neg ‹_›] at role'; rw [← role, ← role']

theorem Network.outage_fits {failure : OutageWeights} {outage : Outage inst} (positive : 0 < unit)
    (within : shot.Within span)
    (computed : net.outage ⟨inst.guard, inst.commonAlignment demands, unit⟩ demands failure = .ok outage) :
    sumOver (active demands time) (fun demand =>
      shot.takes ⟨inst.guard, inst.commonAlignment demands, unit⟩ outage.weighing demand +
        if outage.fault.hits (shot.path demand) then outage.backups demand else 0) ≤
      Measure.weightedRoom ⟨inst.guard, inst.commonAlignment demands, unit⟩ outage.weighing.supply span := by
  simp only [Network.outage, bind_eq_ok, pure_eq_ok] at computed
  obtain ⟨weighing, -, fault, -, costs, priced, rfl⟩ := computed
  obtain ⟨cost, rfl, bounds⟩ := net.price_bounds priced (Measure.cost_mono _)
  refine Nat.le_trans ?_ ((shot.crowd positive within ?_ (shot.called_stacked fault)).takes_fit weighing)
  · rw [sumOver_flatMap]
    refine sumOver_le fun working member => ?_
    rw [sumOver_cons, Nat.add_le_add_iff_left]
    split
    case isFalse => exact Nat.zero_le _
    next hits =>
    simp only [getD_groupBy, sumOver_filter, sumOver_map, Snapshot.called, decide_eq_true_eq]
    refine sumOver_le fun backup known => ?_
    by_cases called : backup ∈ shot.called fault working
    case neg => simp only [Snapshot.called, List.mem_filter, decide_eq_true_eq] at called; clear bounds priced; grind
    obtain ⟨-, alive, shared, backs, -⟩ := shot.called_spec member called
    have conditions := of_decide_eq_true (List.mem_filter.mp called).2
    rw [if_pos conditions, if_pos shared, if_pos backs, if_pos conditions.2.2.2]
    obtain ⟨known', unshared, alive'⟩ := mem_active.mp member
    have separated (separation) (kind : separation ∈ [Separation.link, .risk]) := shot.separated _ known _ known'
      (fun same => unshared (eq_of_key_eq shot.distinct known known' same ▸ shared)) alive alive' separation
      (List.mem_append_right _ (by rwa [if_pos backs]))
    have avoids : ¬fault.hits (shot.path backup) := fun also =>
      Fault.not_both also hits (separated .link (.head _)) fun _ => separated .risk (.tail _ (.head _))
    refine Nat.le_trans (bounds backup (List.mem_filter.mpr ⟨known, shared⟩) _ shot.wellFormed (shot.proper _ known).1
      (shot.permits known)).2 (Nat.mul_le_mul_left _ (Nat.le_trans ?_ (weighing.ofPath_le none _)))
    rw [Prices.ofPath_tolled, Nat.one_mul]
    refine Nat.le_trans (Nat.add_le_add_left (tolls_le_owed (shot.permits known) (by simp [avoids])) _) ?_
    simp [owed, avoids]
  · simp only [List.forall_mem_flatMap, List.forall_mem_cons]
    exact fun working member => ⟨(mem_active.mp member).1, fun _ called => (shot.called_spec member called).1⟩

/-! ## The sum -/

theorem Snapshot.takes_plus (measure : Measure) (base : Weighing inst) (outages : List (Outage inst)) :
    shot.takes measure (base.plus outages) demand =
      shot.takes measure base demand + sumOver outages (shot.takes measure ·.weighing demand) := by
  simp only [Snapshot.takes, sumOver_mul, ← Nat.mul_add]
  simp only [Weighing.itemised, Weighing.plus, sumOver_append, sumOver_flatMap, sumOver_add]
  congr 1; omega

theorem Measure.weightedRoom_plus (measure : Measure) (base : Weighing inst) (outages : List (Outage inst)) :
    measure.weightedRoom (base.plus outages).supply span =
      measure.weightedRoom base.supply span + sumOver outages (measure.weightedRoom ·.weighing.supply span) := by
  simp only [Measure.weightedRoom, Weighing.supply, Weighing.plus, sumOver_append, sumOver_map, sumOver_flatMap,
    sumOver_add]
  omega

omit shot in
theorem Network.protectionWeights_shows {weights junctions tolls failures} {unit : Int} {proved : Proved}
    (computed : net.protectionWeights demands weights junctions tolls failures unit = .ok proved) :
      inst.Shows demands proved := by
  simp only [Network.protectionWeights, bind_eq_ok, require_eq_ok, requireAffordable_eq_ok, getD_groupBy,
    getD_groupByAll _ (fun group : List Name × List Charge => nodup_distinct group.1), mem_distinct] at computed
  obtain ⟨_, positive, base, -, outages, failed, _, -, groups, tolled, _, finished, computed⟩ := computed
  generalize net.pricer _ _ = pricer at finished computed
  generalize (findPeak _).time = time at computed
  let measure : Measure := ⟨inst.guard, inst.commonAlignment demands, unit.toNat⟩
  let charges (demand : Demand) := (groups.filter (demand.id ∈ ·.1)).flatMap (·.2) ++
    outages.map fun outage => Charge.mk outage.fault (outage.backups demand)
  let payment (demand : Demand) := (pricer.payment measure demand ((charges demand).filter (·.amount ≠ 0))).join
  refine ⟨time, fun shot span within => ?_⟩
  have bounds (demand) (member : demand ∈ demands.filter (!·.shared)) : (payment demand).isSome ∧
      (payment demand).getD 0 ≤ shot.takes measure (base.plus outages) demand + owed (charges demand)
        (shot.path demand) := by
    obtain ⟨least, found⟩ := Option.isSome_iff_exists.mp
      (List.all_eq_true.mp finished _ (List.mem_map.mpr ⟨demand, member, rfl⟩))
    have same : payment demand = least := congrArg Option.join found
    refine same ▸ (pricer.payment_bounds shot.toRouting (List.mem_filter.mp member).1).mono
      (Nat.add_le_add (Nat.mul_le_mul_left _ (Weighing.ofPath_le ..)) ?_) least found
    rw [owed, sumOver_filter]
    exact sumOver_le fun _ _ => by split; exact Nat.le_refl _; exact Nat.zero_le _
  rw [if_neg fun unroutable => by
    obtain ⟨_, listed, none⟩ := List.any_eq_true.mp unroutable
    obtain ⟨demand, member, rfl⟩ := List.mem_map.mp listed
    exact Option.isSome_iff_ne_none.mp (bounds demand member).1 (Option.isNone_iff_eq_none.mp none)] at computed
  refine Weighing.spanFor_le computed within fun top within => Nat.sub_le_of_le_add ?_
  have unitPos : 0 < unit.toNat := by omega
  have intact := (shot.crowd unitPos within (fun _ member => (mem_active.mp member).1) shot.active_stacked).takes_fit
    base
  have underFailures := sumOver_le fun outage (listed : outage ∈ outages) =>
    (of_mapM failed listed).elim fun _ made => net.outage_fits shot unitPos within made
  have inTolls := sumOver_le fun group (listed : group ∈ groups) =>
    (of_mapM tolled listed).elim fun _ made => net.tolls_paid_once (ids := group.1) (charges := group.2) shot made
  rw [sumOver_comm] at underFailures inTolls
  rw [Measure.weightedRoom_plus]
  refine Nat.le_trans ?_ (Nat.add_le_add (Nat.add_le_add intact underFailures) inTolls)
  rw [← sumOver_add, ← sumOver_add, active, sumOver_filter (demands.filter _), sumOver_map]
  refine sumOver_le fun demand member => ?_
  simp only [decide_eq_true_eq]
  split
  · refine Nat.le_trans (bounds demand member).2 ?_
    simp only [shot.takes_plus, owed, charges, sumOver_append, sumOver_flatMap, sumOver_filter, sumOver_map,
      sumOver_add,
      decide_eq_true_eq, measure]
    omega
  · exact Nat.le_refl _
