import Proofs.Bounds.Settlement
import Proofs.Bounds.Charges
import Proofs.Bounds.Enumeration

/-! Subtotals of groups that have no demand in common add up. -/

variable {inst : Instance} {net : Network inst} {account : Account} {all : List Demand} {floor : Demand → Nat}
  (settled : Settlement inst account all) (floors : ∀ demand ∈ all, floor demand ≤ settled.value demand)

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

theorem Network.addedUp_bounds {scale total : Nat} {subtotals : List Subtotal}
    (computed : net.addedUp account floor all scale subtotals = .ok total) : total ≤ sumOver all settled.value := by
  simp only [Network.addedUp, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, distinct, _, shown, rfl⟩ := computed
  have each := sumOver_le fun subtotal (listed : subtotal ∈ subtotals) =>
    (mapM_ok shown listed).elim fun _ shown => (bind_eq_ok.mp shown).elim fun _ shown =>
      net.subtotal_bounds settled floors shown.1 shown.2
  refine Nat.le_trans (Nat.add_le_add_right each _) ?_
  simp only [sumOver_filter]
  rw [sumOver_comm, ← sumOver_add]
  refine sumOver_le fun demand member => Nat.le_trans (Nat.add_le_add_right (sumOver_le_of_one _ ?_) _) ?_
  · exact (List.pairwise_flatMap.mp distinct).2.imp fun apart both =>
      apart _ (of_decide_eq_true both.1) _ (of_decide_eq_true both.2) rfl
  · have := floors demand member
    have same : subtotals.any (demand.id ∈ ·.demands) ↔ demand.id ∈ Std.HashSet.ofList (subtotals.flatMap (·.demands)) := by
      simp
    simp only [same, decide_eq_true_eq]
    split <;> omega
