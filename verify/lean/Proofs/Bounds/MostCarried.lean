import Proofs.Bounds.LinkWeights
import Proofs.Bounds.Refutation
import Checker.Bounds.MostCarried

/-! The most traffic carried. -/

variable {inst : Instance} {net : Network inst} {weighing : Weighing inst} {carried : Demand → Bool} {span : Nat}

/-- All that this bound knows of a plan: what it carries has a scene at every instant, within the capacity. -/
structure Instance.Fits (inst : Instance) (carried : Demand → Bool) (span : Nat) : Prop where
  scenes : ∀ time, ∃ scene : Scene inst (inst.demands.filter carried) time,
    scene.Within span ∧ scene.Keeps (inst.bands.map (·.stop))
  below : ∀ ceiling ∈ inst.ceiling, span ≤ ceiling

theorem Network.conflict_blocks {certificate : Certificate} {ids : List Name}
    (computed : net.conflict certificate = .ok ids)
    (fits : inst.Fits carried span) : ∃ demand ∈ inst.demands, demand.id ∈ ids ∧ ¬carried demand := by
  unfold Network.conflict at computed
  split at computed
  case h_2 => cases computed
  simp only [bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, -, _, -, proved, refuted, _, overfull, _, -, same⟩ := computed
  obtain ⟨time, shows⟩ := (net.refutation_shows refuted).2
  obtain ⟨scene, within, keeps⟩ := fits.scenes time
  rw [same] at shows
  false_or_by_contra
  have part (demand) (member : demand ∈ inst.undivided (inst.demands.filter (·.id ∈ ids))) :
    demand ∈ inst.demands.filter carried ∧ ¬inst.divides demand := by unfold Instance.undivided at member; grind
  obtain ⟨shot, low, inBands⟩ := scene.snapshot part
    (((List.filter_sublist.trans List.filter_sublist).map _).nodup (scene.wellFormed .demandIds))
  obtain ⟨bound, found, reached⟩ := shows shot span (low _ within) (inBands _ keeps)
  obtain ⟨ceiling, given, above⟩ := overfull bound found
  have := fits.below ceiling given
  omega

theorem leastBlocked_le {all : Nat} (loss : Demand → Nat) {demands : List Demand} {conflicts : List (List Name)}
    (blocks : ∀ ids ∈ conflicts, ∃ demand ∈ demands, demand.id ∈ ids ∧ ¬carried demand) :
    leastBlocked all (demands.map fun demand => (demand.id, loss demand)) conflicts ≤
      sumOver demands fun demand => if carried demand then 0 else loss demand := by
  induction demands generalizing conflicts with
  | nil => cases conflicts; simp [leastBlocked]; simpa using blocks _ (.head _)
  | cons demand rest ih =>
    by_cases empty : conflicts = []
    · simp [empty, leastBlocked]
    rw [List.map_cons, leastBlocked, sumOver_cons]
    · split
      · have := ih (conflicts := conflicts) (by clear ih; grind)
        omega
      · have := ih (conflicts := conflicts.filter (demand.id ∉ ·)) (by clear ih; grind)
        omega
    · exact empty

/-- What is not carried makes up for all that the peak wants beyond the room. -/
theorem Weighing.mostAmount_bounds {scale per most : Nat} {amount : Demand → Nat} {conflicts : List (List Name)}
    (computed : weighing.mostAmount net scale per amount conflicts = .ok most) (positive : 0 < scale)
    (fits : inst.Fits carried span) (blocks : ∀ ids ∈ conflicts, ∃ demand ∈ inst.demands, demand.id ∈ ids ∧
      ¬carried demand) :
    sumOver (inst.demands.filter carried) amount ≤ most := by
  simp only [Weighing.mostAmount, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, capped, costs, priced, _, -, rfl⟩ := computed
  obtain ⟨cost, rfl, fit⟩ := weighing.costs_fit Nat.one_pos priced
  generalize findPeak _ = peak
  obtain ⟨scene, within, -⟩ := fits.scenes peak.time
  obtain ⟨routable, fit⟩ := fit peak scene List.filter_sublist.subset
  have fit : sumOver (inst.demands.filter carried) (fun demand => if peak.counts demand then (cost demand).getD 0
    else 0) ≤
      Measure.weightedRoom ⟨inst.guard, inst.commonAlignment inst.demands, 1⟩ weighing.supply
        (inst.ceiling.getD 0) := by
    cases ceiling : inst.ceiling with
    | some top =>
      exact fit top fun demand member _ own => Nat.le_trans (within demand member _ own) (fits.below top ceiling)
    | none =>
      have weightless := capped.resolve_left (by simp [ceiling])
      exact Nat.le_trans (fit span within) (sumOver_le fun entry member => by simp [weightless entry member])
  refine le_floor (dvd_sumOver fun demand member => gcdOf_dvd ?_)
    (Nat.le_min.mpr ⟨(Nat.le_div_iff_mul_le positive).mpr ?_, ?_⟩)
  · rw [List.map_map]
    exact List.mem_map.mpr ⟨demand, (List.mem_filter.mp member).1, by simp [routable demand member]⟩
  · let offered (demand : Demand) := if (cost demand).isSome then amount demand else 0
    let wanted (demand : Demand) := if peak.counts demand then min (scale * offered demand) (per * (cost demand).getD 0)
      else 0
    have each (demand) (member : demand ∈ inst.demands) : scale * (if carried demand then amount demand else 0) ≤
      scale * offered demand ∧
        scale * (if carried demand then amount demand else 0) + wanted demand ≤
          scale * offered demand + per * if carried demand then if peak.counts demand then (cost demand).getD 0 else 0
            else 0 := by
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
  · let offered (demand : Demand) := if (cost demand).isSome then amount demand else 0
    simp only [List.filter_map, List.map_map, sumOver_map]
    refine Nat.le_sub_of_add_le
      (Nat.le_trans (Nat.add_le_add_left (leastBlocked_le (carried := carried) offered ?_) _) ?_)
    · intro ids listed
      obtain ⟨demand, known, named, blocked⟩ := blocks ids listed
      exact ⟨demand, List.mem_filter.mpr ⟨known, List.any_eq_true.mpr ⟨ids, listed, decide_eq_true named⟩⟩, named,
        blocked⟩
    rw [sumOver_filter, sumOver_filter, ← sumOver_add]
    refine sumOver_le fun demand member => ?_
    by_cases isCarried : carried demand
    · simp [isCarried, routable demand (List.mem_filter.mpr ⟨member, isCarried⟩)]
    · simp only [isCarried, Bool.false_eq_true, if_false, offered]
      split <;> omega

theorem Network.mostCarried_bounds {claim : MostCarried} {most : Rat}
    (computed : net.mostCarried claim = .ok most)
    (fits : inst.Fits carried span) :
    ((inst.demands.filter carried).map (·.size.traffic inst.allRates)).sum ≤ most ∧ most ≤ claim.atMost := by
  simp only [Network.mostCarried, bind_eq_ok, require_eq_ok, requireAffordable_eq_ok, pure_eq_ok,
    decide_eq_true_eq] at computed
  generalize inst.demands.foldl _ 1 = per at computed
  obtain ⟨⟨weighing, scale⟩, -, conflicts, listed, _, ⟨positive, positive', whole⟩, amount, found, _, claimed, rfl⟩ :=
    computed
  refine ⟨?_, claimed⟩
  have bounded := Rat.natCast_le_natCast.mpr (weighing.mostAmount_bounds found positive fits fun _ member =>
    (of_mapM listed member).elim fun _ shown => net.conflict_blocks shown fits)
  have scaled (some : List Demand) (part : some ⊆ inst.demands) : (some.map (·.size.traffic inst.allRates)).sum * per =
      (sumOver some fun demand => (demand.size.traffic inst.allRates * per).num.toNat : Nat) := by
    induction some with
    | nil => simp
    | cons demand rest ih =>
      obtain ⟨here, later⟩ := List.cons_subset.mp part
      rw [List.map_cons, List.sum_cons, sumOver_cons, Rat.natCast_add, ← ih later, ← whole demand here, Rat.add_mul]
  rw [← scaled _ List.filter_sublist.subset] at bounded
  exact Rat.not_lt.mp fun more => Rat.not_lt.mpr bounded ((Rat.div_lt_iff (Rat.natCast_pos.mpr positive')).mp more)
