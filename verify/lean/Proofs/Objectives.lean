import Proofs.Bounds.Prices
import Proofs.Scope

/-! From settlements back to plans: what prices say of the objectives. -/

variable {inst : Instance} {net : Network inst} {plan : Plan} {allowBlocked : Bool} {all : List Demand}
  {objective : Objective} {scale : Nat}

/-! ## Every valid plan is a settlement -/

theorem Objective.tariff_le {demand : Demand} {segment : Segment} (wellFormed : inst.WellFormed)
    (suits : inst.Suits demand segment) (known : ∀ hop ∈ segment.path, hop ∈ inst.hops) :
    (objective.tariff scale).value inst demand segment ≤ inst.valueOf demand segment objective * scale := by
  have zero : (0 : Rat).floor = 0 := rfl
  have floor {amount : Rat} (nonneg : 0 ≤ amount) : ((scale * amount).floor.toNat : Rat) ≤ amount * scale :=
    Rat.mul_comm amount _ ▸ floor_toNat_le (Rat.mul_nonneg nonneg Rat.natCast_nonneg)
  cases objective <;> simp only [Objective.tariff, Instance.valueOf]
  case span | blocked => simp [Tariff.value_free]
  case cost =>
    refine Rat.le_trans (by simp [Tariff.value, Tariff.ofMode, Tariff.ofHop, zero]) (floor ?_)
    by_cases inModes : inst.hasModesFor demand
    · obtain ⟨mode, listed, same, -⟩ := suits.inMode inModes
      exact same ▸ (wellFormed .modes mode listed).2.2.2.2
    · simp [suits.noMode inModes]
  case km =>
    rw [lengthKm, ← sum_mul]
    refine Rat.le_trans ?_ (sum_le_sum fun hop onPath => floor (wellFormed.km_nonneg (known hop onPath)))
    simp [Tariff.value, Tariff.ofMode, Tariff.ofHop, zero, sumOver_eq, natCast_sum]
  case slotHops =>
    rw [← Rat.natCast_mul, Rat.natCast_le_natCast, Nat.mul_comm, ← Nat.mul_assoc]
    simp [Tariff.value, Tariff.ofMode, Tariff.ofHop, zero]

def Plan.carries (plan : Plan) (id : Name) : Bool := plan.lightpathsOf id ≠ []

theorem Plan.carries_iff {id : Name} : plan.carries id ↔ plan.Carries id := decide_eq_true_iff

/-- A demand that is carried adds what its lightpaths do, and one that is blocked its loss. -/
def Plan.added (plan : Plan) (inst : Instance) (objective : Objective) (scale : Nat) (loss : Demand → Option Nat)
    (demand : Demand) : Nat :=
  if plan.carries demand.id then (plan.valueFor inst objective demand * scale).floor.toNat else (loss demand).getD 0

theorem Plan.Valid.settlement (valid : plan.Valid inst allowBlocked) (wellFormed : inst.WellFormed)
    (oneSpectrum : plan.OneSpectrum inst) (distinct : (all.map (·.id)).Nodup)
    (served : ∀ demand ∈ all, plan.Carries demand.id → plan.Serves inst demand) (objective : Objective) (scale : Nat)
    (loss : Demand → Option Nat) (mayBlock : ∀ demand ∈ all, ¬plan.Carries demand.id → (loss demand).isSome) :
    ∃ settled : Settlement inst ⟨objective.tariff scale, loss⟩ all,
      settled.carries = plan.carries ∧ settled.value = plan.added inst objective scale loss := by
  obtain ⟨scene, taken⟩ := Classical.skolem.mp (valid.scene (demands := all.filter (plan.carries ·.id)) wellFormed
    oneSpectrum ((List.filter_sublist.map _).nodup distinct)
    fun demand member =>
      served demand (List.mem_filter.mp member).1 (Plan.carries_iff.mp (List.mem_filter.mp member).2))
  refine ⟨{
    carries := plan.carries, value := plan.added inst objective scale loss, wellFormed, distinct, scene
    blocked := fun demand listed blocked => ?blocked
    within := fun time ceiling given _ member _ own =>
      Nat.le_trans ((taken time).within _ member _ own) (valid.span_le_ceiling ceiling given)
    keeps := fun time => (taken time).keeps
    charged := fun time demand listed carried => ?charged
    unprotected := fun time _ first _ second carried carried' different alive alive' unprotected =>
      (taken time).unprotected _ (List.mem_filter.mpr ⟨first, carried⟩) _ (List.mem_filter.mpr ⟨second, carried'⟩)
        different alive alive' (by simpa only [Plan.carries_iff] using unprotected) }, rfl, rfl⟩
  case blocked =>
    obtain ⟨_, found⟩ := Option.isSome_iff_exists.mp (mayBlock demand listed (mt Plan.carries_iff.mpr blocked))
    simp [Plan.added, blocked, found]
  case charged =>
    have member : demand ∈ all.filter (plan.carries ·.id) := List.mem_filter.mpr ⟨listed, carried⟩
    rw [Plan.added, if_pos carried]
    refine le_floor_toNat (Rat.le_trans ?_
      (Rat.mul_le_mul_of_nonneg_right ((taken time).valueFor_le valid member) Rat.natCast_nonneg))
    rw [Scene.charged, sumOver_eq, natCast_sum, Scene.valueFor, ← sum_mul]
    exact sum_le_sum fun _ own =>
      Objective.tariff_le wellFormed ((scene time).suits member own) ((scene time).holds member own).known

theorem Plan.added_blocked {loss : Demand → Option Nat} : plan.added inst .blocked scale loss =
    fun demand => if plan.carries demand.id then 0 else (loss demand).getD 0 := by
  have nothing (demand : Demand) : plan.valueFor inst .blocked demand = 0 := by
    unfold Plan.valueFor Placement.value
    induction plan.placementsOf inst demand.id <;> grind
  have zero : (0 : Rat).floor = 0 := rfl
  funext
  simp [Plan.added, nothing, zero]

/-! ## The values that a plan can have -/

/-- The amount, `scale` times over, is a whole multiple of the grain. -/
def OnGrain (scale grain : Nat) (amount : Rat) : Prop := ∃ whole : Nat, grain ∣ whole ∧ amount * scale = whole

theorem OnGrain.zero {grain : Nat} : OnGrain scale grain 0 := ⟨0, Nat.dvd_zero _, by simp⟩

theorem OnGrain.sum {α : Type} {grain : Nat} {items : List α} {amount : α → Rat}
    (each : ∀ item ∈ items, OnGrain scale grain (amount item)) : OnGrain scale grain (items.map amount).sum := by
  induction items with
  | nil => exact .zero
  | cons item rest ih =>
    obtain ⟨⟨first, divides, same⟩, later⟩ := List.forall_mem_cons.mp each
    obtain ⟨others, divides', same'⟩ := ih later
    exact ⟨first + others, Nat.dvd_add divides divides', by simp [Rat.add_mul, same, same', Rat.natCast_add]⟩

theorem Plan.value_onGrain {grain : Nat} (each : ∀ amount ∈ inst.amounts objective, OnGrain scale grain amount) :
    OnGrain scale grain (plan.value inst objective) := by
  have whole (one : OnGrain scale grain 1) (n : Nat) : OnGrain scale grain n :=
    have ⟨step, divides, same⟩ := one
    ⟨n * step, Nat.dvd_trans divides (Nat.dvd_mul_left ..), by rw [Rat.natCast_mul, ← same, Rat.one_mul]⟩
  cases objective with
  | cost =>
    refine OnGrain.sum fun p member => ?_
    cases found : p.mode with
    | none => exact .zero
    | some mode => exact each _ (List.mem_map.mpr ⟨mode, Plan.mode_mem member found, rfl⟩)
  | km =>
    refine OnGrain.sum fun p member => OnGrain.sum fun hop onPath => ?_
    have known := (inst.pathOf_spec (Plan.mem_placements member).2.2.2.1).2 hop onPath
    have length {arc : Arc} (known : arc ∈ inst.arcs) := each _ (List.mem_map.mpr ⟨_, inst.link_of_arc known, rfl⟩)
    unfold Hop.km
    split
    · rw [Rat.max_def]
      split
      · exact length (inst.back_spec known ‹_›).1
      · exact length (inst.arc_of_hop known)
    · exact length (inst.arc_of_hop known)
  | _ => exact whole (each 1 (.head _)) _

/-! ## The bound -/

theorem Plan.sum_added_le (valid : plan.Valid inst allowBlocked) (wellFormed : inst.WellFormed)
    (distinct : (all.map (·.id)).Nodup) (known : ∀ demand ∈ all, demand.id ∈ inst.demandIds) :
    sumOver all (plan.added inst objective scale (objective.account scale).loss) ≤
      plan.value inst objective * scale := by
  by_cases counts : objective = .blocked
  · subst counts
    rw [Plan.value, ← Rat.natCast_mul, Rat.natCast_le_natCast, Plan.added_blocked, Nat.mul_comm]
    have fewer := (((List.filter_sublist (p := fun demand : Demand => !plan.carries demand.id)).map _).nodup
      distinct).length_le_of_subset (l₂ := plan.blocked) <| List.forall_mem_map.mpr fun demand member => by
        obtain ⟨own, isKnown, same⟩ := List.mem_map.mp (known demand (List.mem_filter.mp member).1)
        refine (same ▸ valid.1 .served own isKnown).resolve_left fun carried => ?_
        simpa [Plan.carries_iff.mpr carried] using (List.mem_filter.mp member).2
    refine Nat.le_trans ?_ (Nat.mul_le_mul_left _ fewer)
    rw [List.length_map, ← sumOver_const, sumOver_filter]
    exact sumOver_le fun demand _ => by cases plan.carries demand.id <;> simp [Objective.account]
  · refine Rat.le_trans ?_ (Rat.mul_le_mul_of_nonneg_right
      (Plan.sum_valueFor_le wellFormed distinct) Rat.natCast_nonneg)
    rw [sumOver_eq, natCast_sum, ← sum_mul]
    refine sum_le_sum fun demand _ => ?_
    have nonneg : 0 ≤ plan.valueFor inst objective demand * scale := Rat.mul_nonneg
      (sum_nonneg fun p own => Placement.value_nonneg wellFormed (List.mem_filter.mp own).1) Rat.natCast_nonneg
    unfold Plan.added
    split
    · exact floor_toNat_le nonneg
    · simpa [Objective.account, counts] using nonneg

theorem Network.leastValue_bounds {evidence : PriceList} {proved : Option Rat}
    (computed : net.leastValue objective evidence all = .ok proved) (valid : plan.Valid inst allowBlocked)
    (wellFormed : inst.WellFormed) (oneSpectrum : plan.OneSpectrum inst) (distinct : (all.map (·.id)).Nodup)
    (known : ∀ demand ∈ all, demand.id ∈ inst.demandIds)
    (served : ∀ demand ∈ all, plan.Carries demand.id → plan.Serves inst demand)
    (carried : objective ≠ .blocked → ∀ demand ∈ all, plan.Carries demand.id) :
    ∃ least ∈ proved, least ≤ plan.value inst objective := by
  simp only [Network.leastValue, requireScale, bind_eq_ok, requireAffordable_eq_ok, pure_eq_ok,
    decide_eq_true_eq] at computed
  obtain ⟨⟨weighing, scale⟩, -, _, ⟨positive, whole⟩, priced, computed, rfl⟩ := computed
  obtain ⟨settled, -, values⟩ := valid.settlement wellFormed oneSpectrum distinct served objective scale
    (objective.account scale).loss fun demand listed blocked => by
      simp [Objective.account, Decidable.byContradiction fun other => blocked (carried other demand listed)]
  obtain ⟨-, least, found, below⟩ := net.leastSum_bounds settled computed
  obtain ⟨total, divides, same⟩ := plan.value_onGrain (objective := objective) fun amount listed =>
    ⟨_, gcdOf_dvd (List.mem_map_of_mem (f := scaledUp scale) listed), whole amount listed⟩
  have added := Plan.sum_added_le (objective := objective) (scale := scale) valid wellFormed distinct known
  rw [same, Rat.natCast_le_natCast, ← values] at added
  have below := Nat.le_trans below added
  have bounded := Rat.natCast_le_natCast.mpr (Nat.max_le.mpr ⟨below, padded_le divides below⟩)
  rw [← same] at bounded
  rw [Option.mem_def.mp found]
  exact ⟨_, rfl, Rat.not_lt.mp fun more =>
    Rat.not_lt.mpr bounded ((Rat.lt_div_iff (Rat.natCast_pos.mpr positive)).mp more)⟩
