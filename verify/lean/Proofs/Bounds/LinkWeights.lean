import Proofs.Bounds.Charges
import Checker.Bounds.LinkWeights

/-! Link weights. -/

variable {inst : Instance} {net : Network inst} {demands all : List Demand} {weighing : Weighing inst}

/-- No demand of a scene pays less than its price. -/
theorem Network.charged_pays {prices : Prices} {measure : Measure} {costs : List (Demand × Option Nat)}
    (computed : net.charged prices measure {} (fun _ => []) all = .ok costs) :
    ∃ cost : Demand → Option Nat, costs = all.map (fun demand => (demand, cost demand)) ∧
      ∀ {demands time} (scene : Scene inst demands time), ∀ demand ∈ demands, demand ∈ all →
        (cost demand).isSome ∧ (cost demand).getD 0 ≤ scene.pays measure prices demand := by
  simpa [Scene.charged_free, owed] using net.charged_bounds computed

/-- The demands of a scene that a peak counts fit in the weighted room. `all` may hold more demands than the scene. -/
theorem Scene.peak_fits {unit span : Nat} {peak : Peak} (scene : Scene inst demands peak.time) (positive : 0 < unit)
    (part : demands ⊆ all) (within : scene.Within span) (weighing : Weighing inst) :
    sumOver (demands.filter peak.counts) (scene.pays ⟨inst.guard, inst.commonAlignment all, unit⟩ weighing.prices) ≤
      Measure.weightedRoom ⟨inst.guard, inst.commonAlignment all, unit⟩ weighing.supply span := by
  have counted {demand} (member : demand ∈ demands.filter peak.counts) :=
    (List.mem_filter.mp member).imp_right (of_decide_eq_true (p := _ ∧ _))
  have alive (demand) (member : demand ∈ demands.filter peak.counts) :=
    And.intro (counted member).1 (counted member).2.1
  refine Nat.le_trans (sumOver_le fun _ _ => scene.pays_le ..) (scene.takes_fit positive part within alive ?_ weighing)
  exact scene.stacked alive
    (((List.pairwise_map.mp scene.distinct).filter _).imp_of_mem fun first second different => ⟨different, fun both =>
      different (Option.some.inj (((counted first).2.2 both.1).symm.trans ((counted second).2.2 both.2)))⟩)

/-- So do their costs. -/
theorem Weighing.costs_fit {unit : Nat} {costs : List (Demand × Option Nat)} (positive : 0 < unit)
    (computed : weighing.costs net ⟨inst.guard, inst.commonAlignment all, unit⟩ all = .ok costs) :
    ∃ cost : Demand → Option Nat, costs = all.map (fun demand => (demand, cost demand)) ∧
      ∀ {demands : List Demand} (peak : Peak) (scene : Scene inst demands peak.time), demands ⊆ all →
        (∀ demand ∈ demands, (cost demand).isSome) ∧ ∀ span, scene.Within span →
          sumOver demands (fun demand => if peak.counts demand then (cost demand).getD 0 else 0) ≤
            Measure.weightedRoom ⟨inst.guard, inst.commonAlignment all, unit⟩ weighing.supply span := by
  obtain ⟨cost, rfl, bounds⟩ := net.charged_pays computed
  refine ⟨cost, rfl, fun {demands} peak scene part => ?_⟩
  have bounds (demand) (member : demand ∈ demands) := bounds scene demand member (part member)
  refine ⟨fun demand member => (bounds demand member).1, fun span within => ?_⟩
  rw [← sumOver_filter]
  exact Nat.le_trans (sumOver_le fun demand member => (bounds demand (List.mem_filter.mp member).1).2)
    (scene.peak_fits positive part within weighing)

theorem Weighing.leastSpan_forces {unit : Nat} {proved : Proved} (positive : 0 < unit)
    (computed : weighing.leastSpan net demands unit = .ok proved) : inst.Forces demands proved := by
  simp only [Weighing.leastSpan, bind_eq_ok] at computed
  obtain ⟨_, -, costs, priced, computed⟩ := computed
  obtain ⟨cost, rfl, fit⟩ := weighing.costs_fit positive priced
  split at computed
  · next unroutable =>
    refine ⟨.beginning, fun scene _ _ => ?_⟩
    have := (fit ⟨.beginning, none⟩ scene (List.Subset.refl _)).1
    simp only [List.any_map, List.any_eq_true, Function.comp, Option.isNone_iff_eq_none] at unroutable
    obtain ⟨demand, member, none⟩ := unroutable
    simpa [none] using this demand member
  · generalize findPeak _ = peak at computed
    rw [sumOver_map] at computed
    exact ⟨peak.time, fun scene _ within => Weighing.spanFor_le computed within (fit peak scene (List.Subset.refl _)).2⟩

theorem Network.linkWeights_forces {weights junctions unit proved}
    (computed : net.linkWeights demands weights junctions unit = .ok proved) : inst.Forces demands proved := by
  simp only [Network.linkWeights, bind_eq_ok, require_eq_ok] at computed
  obtain ⟨_, positive, _, -, _, -, computed⟩ := computed
  exact Weighing.leastSpan_forces (by omega) computed
