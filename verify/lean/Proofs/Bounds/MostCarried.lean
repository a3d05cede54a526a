import Proofs.Bounds.Prices
import Proofs.Bounds.Rationals
import Proofs.Bounds.Refutation
import Checker.Bounds.MostCarried

/-! The most traffic carried. -/

variable {inst : Instance} {net : Network inst} {carried : Demand → Bool}

theorem Network.conflict_blocks {certificate : Certificate} {ids : List Name} {account : Account}
    (computed : net.conflict certificate = .ok ids) (settled : Settlement inst account inst.demands) :
    ∃ demand ∈ inst.demands, demand.id ∈ ids ∧ ¬settled.carries demand.id := by
  unfold Network.conflict at computed
  split at computed
  case h_2 => cases computed
  simp only [bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, -, _, -, proved, refuted, _, overfull, _, -, same⟩ := computed
  obtain ⟨time, shows⟩ := (net.refutation_shows refuted).2
  rw [same] at shows
  false_or_by_contra
  have part (demand) (member : demand ∈ inst.undivided (inst.demands.filter (·.id ∈ ids))) :
    demand ∈ inst.demands.filter (settled.carries ·.id) ∧ ¬inst.divides demand := by
    unfold Instance.undivided at member; grind
  obtain ⟨shot, low, inBands⟩ := (settled.scene time).snapshot part
    (((List.filter_sublist.trans List.filter_sublist).map _).nodup settled.distinct)
  have reaches (span) (within : shot.Within span) := shows shot span within (inBands _ (settled.keeps time))
  obtain ⟨bound, found, -⟩ :=
    reaches (maxOf ((inst.undivided _).map fun demand => shot.start demand + shot.width demand))
    fun _ member => le_maxOf (List.mem_map.mpr ⟨_, member, rfl⟩)
  obtain ⟨ceiling, given, above⟩ := overfull bound found
  obtain ⟨_, also, reached⟩ := reaches ceiling (low _ (settled.within time ceiling given))
  cases Option.mem_unique found also
  omega

theorem mostAmount_bounds {demands : List Demand} {lost most : Nat} {amount : Demand → Nat} {routable : Demand → Bool}
    {conflicts : List (List Name)} (computed : mostAmount demands amount lost routable conflicts = .ok most)
    (loses : lost ≤ sumOver demands fun demand => if carried demand then 0 else amount demand)
    (routed : ∀ demand ∈ demands, carried demand → routable demand)
    (blocks : ∀ ids ∈ conflicts, ∃ demand ∈ demands, demand.id ∈ ids ∧ ¬carried demand) :
    sumOver (demands.filter carried) amount ≤ most := by
  simp only [mostAmount, bind_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, -, rfl⟩ := computed
  refine le_floor (dvd_sumOver fun demand member => gcdOf_dvd ?_)
    (Nat.le_min.mpr ⟨Nat.le_sub_of_add_le (Nat.le_trans (Nat.add_le_add_left loses _) ?_), Nat.le_sub_of_add_le
      (Nat.le_trans (Nat.add_le_add_left (leastBlocked_le (carried := carried) _ fun ids listed => ?_) _) ?_)⟩)
  · obtain ⟨known, isCarried⟩ := List.mem_filter.mp member
    exact List.mem_map.mpr ⟨demand, known, if_pos (routed demand known isCarried)⟩
  · rw [sumOver_filter, ← sumOver_add]
    exact sumOver_le fun demand _ => by split <;> omega
  · obtain ⟨demand, known, named, blocked⟩ := blocks ids listed
    exact ⟨demand, List.mem_filter.mpr ⟨known, List.any_eq_true.mpr ⟨ids, listed, decide_eq_true named⟩⟩, named,
      blocked⟩
  · rw [sumOver_filter, sumOver_filter, ← sumOver_add]
    refine sumOver_le fun demand member => ?_
    by_cases isCarried : carried demand
    · simp [isCarried, routed demand member isCarried]
    · simp only [isCarried, Bool.false_eq_true, if_false]
      split <;> omega

/-- `settle` says that the plan is a settlement for any losses, in which only what is blocked adds anything. -/
theorem Network.mostCarried_bounds {claim : MostCarried} {most : Rat} {carries : Name → Bool}
    (computed : net.mostCarried claim = .ok most)
    (settle : ∀ loss : Demand → Nat, ∃ settled : Settlement inst ⟨{}, (loss ·)⟩ inst.demands,
      settled.carries = carries ∧ settled.value = fun demand => if carries demand.id then 0 else loss demand) :
    ((inst.demands.filter (carries ·.id)).map (·.size.traffic inst.allRates)).sum ≤ most ∧ most ≤ claim.atMost := by
  simp only [Network.mostCarried, requireScale, bind_eq_ok, require_eq_ok, requireAffordable_eq_ok, pure_eq_ok,
    decide_eq_true_eq, List.forall_mem_map] at computed
  obtain ⟨⟨weighing, scale⟩, -, _, ⟨positive, whole⟩, lost, priced, conflicts, listed, amount, found, _, claimed,
    rfl⟩ :=
    computed
  refine ⟨?_, claimed⟩
  obtain ⟨settled, rfl, values⟩ := settle fun demand => scaledUp scale (demand.size.traffic inst.allRates)
  obtain ⟨routed, least, given, loses⟩ := net.leastSum_bounds settled priced
  rw [Option.mem_def.mp given] at found
  have bounded :=
    Rat.natCast_le_natCast.mpr (mostAmount_bounds (carried := (settled.carries ·.id)) found (values ▸ loses)
    routed fun _ member => (of_mapM listed member).elim fun _ shown => net.conflict_blocks shown settled)
  rw [sumOver_eq, natCast_sum, ← List.map_congr_left fun demand member => whole demand (List.mem_filter.mp member).1,
    sum_mul] at bounded
  exact Rat.not_lt.mp fun more => Rat.not_lt.mpr bounded ((Rat.div_lt_iff (Rat.natCast_pos.mpr positive)).mp more)
