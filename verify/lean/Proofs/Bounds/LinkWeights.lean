import Proofs.Bounds.Weighing
import Proofs.Bounds.Cheapest
import Proofs.Bounds.Grain
import Checker.Bounds.LinkWeights

/-! Link weights, and the most traffic carried. -/

variable {inst : Instance} {net : Network inst} {demands all : List Demand} {weighing : Weighing inst}

/-- The costs of those demands of a snapshot that a peak counts fit in the weighted room. `all` may hold more demands
than the snapshot does. -/
theorem Weighing.costs_fit {unit : Nat} {costs : List (Demand × Option Nat)} (positive : 0 < unit)
    (computed : weighing.costs net ⟨inst.guard, inst.commonAlignment all, unit⟩ all = .ok costs) :
    ∃ cost : Demand → Option Nat, costs = all.map (fun demand => (demand, cost demand)) ∧
      ∀ {demands : List Demand} (peak : Peak) (shot : Snapshot inst demands peak.time), demands ⊆ all →
        (∀ demand ∈ demands, (cost demand).isSome) ∧ ∀ span, shot.Within span →
          sumOver demands (fun demand => if peak.counts demand then (cost demand).getD 0 else 0) ≤
            Measure.weightedRoom ⟨inst.guard, inst.commonAlignment all, unit⟩ weighing.supply span := by
  obtain ⟨cost, rfl, bounds⟩ := net.price_bounds computed fun narrower lighter =>
    Nat.mul_le_mul (Nat.div_le_div_right (padded_mono (Nat.add_le_add_right narrower _))) lighter
  refine ⟨cost, rfl, fun {demands} peak shot part => ?_⟩
  have bounds (demand) (member : demand ∈ demands) :=
    bounds demand (part member) _ shot.wellFormed (shot.proper demand member).1 (shot.permits member)
  refine ⟨fun demand member => (bounds demand member).1, fun span within => ?_⟩
  have counted {demand} (member : demand ∈ demands.filter peak.counts) :=
    (List.mem_filter.mp member).imp_right (of_decide_eq_true (p := _ ∧ _))
  have crowd : shot.Crowd ⟨inst.guard, inst.commonAlignment all, unit⟩ span (demands.filter peak.counts) := {
    guard := rfl
    step := shot.wellFormed.commonAlignment_pos
    unit := positive
    stacked := shot.stacked (fun _ member => ⟨(counted member).1, (counted member).2.1⟩)
      (((List.pairwise_map.mp shot.distinct).filter _).imp_of_mem fun first second different => ⟨different, fun both =>
        different (Option.some.inj (((counted first).2.2 both.1).symm.trans ((counted second).2.2 both.2)))⟩)
    each := fun demand member =>
      have known := (counted member).1
      ⟨known, Nat.dvd_trans (inst.commonAlignment_dvd (part known) (shot.proper _ known).2.1) (shot.aligned _ known), within _ known⟩ }
  rw [← sumOver_filter]
  exact Nat.le_trans (sumOver_le fun demand member => (bounds demand (counted member).1).2) (crowd.prices_fit weighing)

theorem Weighing.leastSpan_shows {unit : Nat} {proved : Proved} (positive : 0 < unit)
    (computed : weighing.leastSpan net demands unit = .ok proved) : inst.Shows demands proved := by
  simp only [Weighing.leastSpan, bind_eq_ok] at computed
  obtain ⟨_, -, costs, priced, computed⟩ := computed
  obtain ⟨cost, rfl, fit⟩ := weighing.costs_fit positive priced
  split at computed
  · next unroutable =>
    refine ⟨.beginning, fun shot _ _ => ?_⟩
    have := (fit ⟨.beginning, none⟩ shot (List.Subset.refl _)).1
    simp only [List.any_map, List.any_eq_true, Function.comp, Option.isNone_iff_eq_none] at unroutable
    obtain ⟨demand, member, none⟩ := unroutable
    simpa [none] using this demand member
  · generalize findPeak _ = peak at computed
    generalize leastEnough _ _ = least at computed
    simp only [bind_eq_ok, requireAffordable_eq_ok, pure_eq_ok, sumOver_map, decide_eq_true_eq] at computed
    obtain ⟨_, short, rfl⟩ := computed
    refine ⟨peak.time, fun shot span within => ⟨_, rfl, ?_⟩⟩
    false_or_by_contra
    have := (fit peak shot (List.Subset.refl _)).2 (least - 1) fun demand member => by
      have := within demand member; omega
    omega

theorem Network.linkWeights_shows {weights junctions unit proved}
    (computed : net.linkWeights demands weights junctions unit = .ok proved) : inst.Shows demands proved := by
  simp only [Network.linkWeights, bind_eq_ok, require_eq_ok] at computed
  obtain ⟨_, positive, _, -, _, -, computed⟩ := computed
  exact Weighing.leastSpan_shows (by omega) computed

/-- What is not carried makes up for all that the peak wants beyond the room. -/
theorem Weighing.mostAmount_bounds {scale per most span : Nat} {amount : Demand → Nat} {carried : Demand → Bool}
    (computed : weighing.mostAmount net scale per amount = .ok most) (positive : 0 < scale)
    (shots : ∀ time, ∃ shot : Snapshot inst (inst.demands.filter carried) time, shot.Within span)
    (below : ∀ ceiling ∈ inst.ceiling, span ≤ ceiling) : sumOver (inst.demands.filter carried) amount ≤ most := by
  simp only [Weighing.mostAmount, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, capped, costs, priced, rfl⟩ := computed
  obtain ⟨cost, rfl, fit⟩ := weighing.costs_fit Nat.one_pos priced
  generalize findPeak _ = peak
  obtain ⟨shot, within⟩ := shots peak.time
  obtain ⟨routable, fit⟩ := fit peak shot List.filter_sublist.subset
  have fit : sumOver (inst.demands.filter carried) (fun demand => if peak.counts demand then (cost demand).getD 0 else 0) ≤
      Measure.weightedRoom ⟨inst.guard, inst.commonAlignment inst.demands, 1⟩ weighing.supply (inst.ceiling.getD 0) := by
    cases ceiling : inst.ceiling with
    | some top => exact fit top fun demand member => Nat.le_trans (within demand member) (below top ceiling)
    | none =>
      have weightless := capped.resolve_left (by simp [ceiling])
      exact Nat.le_trans (fit span within) (sumOver_le fun entry member => by simp [weightless entry member])
  refine le_floor (dvd_sumOver fun demand member => gcdOf_dvd ?_) ((Nat.le_div_iff_mul_le positive).mpr ?_)
  · rw [List.map_map]
    exact List.mem_map.mpr ⟨demand, (List.mem_filter.mp member).1, by simp [routable demand member]⟩
  · let offered (demand : Demand) := if (cost demand).isSome then amount demand else 0
    let wanted (demand : Demand) := if peak.counts demand then min (scale * offered demand) (per * (cost demand).getD 0) else 0
    have each (demand) (member : demand ∈ inst.demands) : scale * (if carried demand then amount demand else 0) ≤ scale * offered demand ∧
        scale * (if carried demand then amount demand else 0) + wanted demand ≤
          scale * offered demand + per * if carried demand then if peak.counts demand then (cost demand).getD 0 else 0 else 0 := by
      by_cases isCarried : carried demand
      · simp only [isCarried, if_true, wanted, offered, routable demand (List.mem_filter.mpr ⟨member, isCarried⟩)]
        split <;> omega
      · simp only [isCarried, wanted, Bool.false_eq_true, if_false]
        split <;> omega
    have first := sumOver_le fun demand member => (each demand member).1
    have second := sumOver_le fun demand member => (each demand member).2
    have fit := Nat.mul_le_mul_left per fit
    simp only [sumOver_add, sumOver_mul, ← sumOver_filter inst.demands carried] at first second
    simp only [sumOver_map]
    change _ * scale ≤ scale * sumOver inst.demands offered - (sumOver inst.demands wanted - _)
    rw [Nat.mul_comm]
    omega

theorem Network.mostCarried_bounds {claim : MostCarried} {most : Rat} {span : Nat} {carried : Demand → Bool}
    (computed : net.mostCarried claim = .ok most)
    (shots : ∀ time, ∃ shot : Snapshot inst (inst.demands.filter carried) time, shot.Within span)
    (below : ∀ ceiling ∈ inst.ceiling, span ≤ ceiling) :
    ((inst.demands.filter carried).map (·.size.traffic inst.allRates)).sum ≤ most ∧ most ≤ claim.atMost := by
  simp only [Network.mostCarried, bind_eq_ok, require_eq_ok, requireAffordable_eq_ok, pure_eq_ok, decide_eq_true_eq] at computed
  generalize inst.demands.foldl _ 1 = per at computed
  obtain ⟨⟨weighing, scale⟩, -, _, ⟨positive, positive', whole⟩, amount, found, _, claimed, rfl⟩ := computed
  refine ⟨?_, claimed⟩
  have bounded := Rat.natCast_le_natCast.mpr (weighing.mostAmount_bounds found positive shots below)
  have scaled (some : List Demand) (part : some ⊆ inst.demands) : (some.map (·.size.traffic inst.allRates)).sum * per =
      (sumOver some fun demand => (demand.size.traffic inst.allRates * per).num.toNat : Nat) := by
    induction some with
    | nil => simp
    | cons demand rest ih =>
      obtain ⟨here, later⟩ := List.cons_subset.mp part
      rw [List.map_cons, List.sum_cons, sumOver_cons, Rat.natCast_add, ← ih later, ← whole demand here, Rat.add_mul]
  rw [← scaled _ List.filter_sublist.subset] at bounded
  exact Rat.not_lt.mp fun more => Rat.not_lt.mpr bounded ((Rat.div_lt_iff (Rat.natCast_pos.mpr positive')).mp more)
