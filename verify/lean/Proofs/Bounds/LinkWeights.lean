import Proofs.Bounds.Weighing
import Proofs.Bounds.Cheapest
import Proofs.Bounds.Grain
import Checker.Bounds.LinkWeights

/-! Link weights. -/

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
  obtain ⟨cost, rfl, bounds⟩ := net.price_bounds computed (Measure.cost_mono _)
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
      ⟨known, Nat.dvd_trans (inst.commonAlignment_dvd (part known) (shot.proper _ known).2.1)
        (shot.aligned _ known), within _ known⟩ }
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
    rw [sumOver_map] at computed
    exact ⟨peak.time, fun shot _ within => Weighing.spanFor_le computed within (fit peak shot (List.Subset.refl _)).2⟩

theorem Network.linkWeights_shows {weights junctions unit proved}
    (computed : net.linkWeights demands weights junctions unit = .ok proved) : inst.Shows demands proved := by
  simp only [Network.linkWeights, bind_eq_ok, require_eq_ok] at computed
  obtain ⟨_, positive, _, -, _, -, computed⟩ := computed
  exact Weighing.leastSpan_shows (by omega) computed
