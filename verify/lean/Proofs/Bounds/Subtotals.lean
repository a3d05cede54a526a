import Proofs.Bounds.Settlement
import Proofs.Bounds.Charges
import Proofs.Bounds.Enumeration

/-! Subtotals of groups that have no demand in common add up, and those of other groups are conflicts. -/

theorem leastBlocked_le {carried : Demand → Bool} {all : Nat} (loss : Demand → Nat) {demands : List Demand}
    {conflicts : List (List Name)}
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

variable {inst : Instance} {net : Network inst} {account : Account} {all : List Demand} {floor : Demand → Nat}
  (settled : Settlement inst account all) (floors : ∀ demand ∈ all, floor demand ≤ settled.value demand)

/-- Where only blocking is charged for, a carried demand may be taken to add nothing. -/
def Settlement.lossesAlone (free : account.tariff = {}) : Settlement inst account all :=
  { settled with
    value := fun demand => if settled.carries demand.id then 0 else settled.value demand
    blocked := fun demand member out => by rw [if_neg out]; exact settled.blocked demand member out
    charged := fun _ _ _ _ => by
      simp [Scene.charged, free, Tariff.value, Tariff.ofMode, Tariff.ofHop, show (0 : Rat).floor = 0 from rfl] }

include floors

theorem Network.subtotal_bounds {ids : List Name} {members : List Demand} {time : Time} {atLeast : Nat} {done : Unit}
    (listed : listedDemands all ids = .ok members)
    (computed : net.subtotal account.tariff floor account.loss all members time atLeast = .ok done) :
    atLeast ≤ sumOver (all.filter (·.id ∈ ids)) settled.value := by
  obtain ⟨known, rfl, distinct⟩ := listedDemands_ok listed
  have once {demands : List Demand} (distinct : (demands.map (·.id)).Nodup) : demands.Nodup :=
    (List.pairwise_map.mp distinct).imp (mt (congrArg Demand.id))
  have same : members.Perm (all.filter (·.id ∈ members.map (·.id))) :=
    (List.perm_ext_iff_of_nodup (once distinct) ((once settled.distinct).filter _)).mpr fun demand => by
      simp only [List.mem_filter, decide_eq_true_eq, List.mem_map]
      exact ⟨fun member => ⟨known member, _, member, rfl⟩,
        fun ⟨among, _, member, same⟩ => eq_of_key_eq settled.distinct (known member) among same ▸ member⟩
  rw [sumOver_eq, ← (same.map _).sum_nat, ← sumOver_eq]
  refine net.subtotal_le (value := settled.value) computed distinct (settled.scene time) List.filter_sublist.subset
    (settled.within time) (settled.keeps time) ?unprotected ?served ?blocked ?above
  case served =>
    exact fun demand member carried => settled.charged time demand (known member) (List.mem_filter.mp carried).2
  case blocked =>
    exact fun demand member blocked => ⟨settled.value demand,
      settled.blocked demand (known member) fun carried => blocked (List.mem_filter.mpr ⟨known member, carried⟩),
      Nat.le_refl _⟩
  case above => exact fun demand member => floors demand (known member)
  intro demand first other second different alive alive' working member blocked backs
  rw [List.mem_filter] at first second blocked
  refine settled.unprotected time _ first.1 _ second.1 first.2 second.2 different alive alive' ?_
  rintro ⟨⟨_, named, carried⟩, _, named', carried'⟩
  rcases backs with backs | backs
  · exact blocked ⟨known member, Option.mem_unique named backs ▸ carried⟩
  · exact blocked ⟨known member, Option.mem_unique named' backs ▸ carried'⟩

theorem Network.eachSubtotal_bounds {scale : Nat} {subtotals : List Subtotal} {done : List Unit}
    (computed : net.eachSubtotal account floor all scale subtotals = .ok done) (subtotal : Subtotal)
    (listed : subtotal ∈ subtotals) :
    subtotal.scaled scale ≤ sumOver (all.filter (·.id ∈ subtotal.demands)) settled.value :=
  (mapM_ok computed listed).elim fun _ shown => (bind_eq_ok.mp shown).elim fun _ shown =>
    net.subtotal_bounds settled floors shown.1 shown.2

theorem Network.ofGroups_bounds {scale total : Nat} {subtotals : List Subtotal}
    (computed : net.ofGroups account floor all scale subtotals = .ok total) :
    total ≤ sumOver all fun demand => if subtotals.any (demand.id ∈ ·.demands) then settled.value demand else 0 := by
  unfold Network.ofGroups at computed
  split at computed <;> simp only [bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  · next distinct =>
    obtain ⟨_, shown, rfl⟩ := computed
    refine Nat.le_trans (sumOver_le (net.eachSubtotal_bounds settled floors shown)) ?_
    simp only [sumOver_filter]
    rw [sumOver_comm]
    refine sumOver_le fun demand _ => sumOver_le_of_one _ ?_
    exact (List.pairwise_flatMap.mp distinct).2.imp fun apart both =>
      apart _ (of_decide_eq_true both.1) _ (of_decide_eq_true both.2) rfl
  obtain ⟨_, free, _, shown, _, -, rfl⟩ := computed
  refine Nat.le_trans (leastBlocked_le (carried := (settled.carries ·.id)) _ fun ids conflict => ?_) ?_
  · obtain ⟨subtotal, kept, rfl⟩ := List.mem_map.mp conflict
    obtain ⟨listed, positive⟩ := List.mem_filter.mp kept
    have adds := net.eachSubtotal_bounds (settled.lossesAlone free) (fun _ _ => Nat.zero_le _) shown _ listed
    refine Classical.byContradiction fun allCarried => Nat.not_le.mpr (of_decide_eq_true positive)
      (Nat.le_trans adds (Nat.le_trans (sumOver_le (g := fun _ => 0) fun demand among => ?_) (by simp)))
    obtain ⟨member, own⟩ := List.mem_filter.mp among
    exact Nat.le_of_eq (if_pos (Classical.byContradiction fun out => allCarried
      ⟨demand, List.mem_filter.mpr ⟨member, List.any_eq_true.mpr ⟨_, conflict, own⟩⟩, of_decide_eq_true own, out⟩))
  rw [sumOver_filter]
  refine sumOver_le fun demand member => ?_
  split
  case isFalse => exact Nat.zero_le _
  next named =>
  obtain ⟨_, conflict, own⟩ := List.any_eq_true.mp named
  obtain ⟨subtotal, kept, rfl⟩ := List.mem_map.mp conflict
  rw [if_pos (List.any_eq_true.mpr ⟨subtotal, (List.mem_filter.mp kept).1, own⟩)]
  split
  · exact Nat.zero_le _
  · simp [settled.blocked demand member ‹_›]

theorem Network.addedUp_bounds {scale total : Nat} {subtotals : List Subtotal}
    (computed : net.addedUp account floor all scale subtotals = .ok total) : total ≤ sumOver all settled.value := by
  simp only [Network.addedUp, bind_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, grouped, rfl⟩ := computed
  refine Nat.le_trans (Nat.add_le_add_right (net.ofGroups_bounds settled floors grouped) _) ?_
  rw [sumOver_filter, ← sumOver_add]
  refine sumOver_le fun demand member => ?_
  have := floors demand member
  have same : subtotals.any (demand.id ∈ ·.demands) ↔
      demand.id ∈ Std.HashSet.ofList (subtotals.flatMap (·.demands)) := by
    simp
  simp only [same, decide_eq_true_eq]
  split <;> simp_all
