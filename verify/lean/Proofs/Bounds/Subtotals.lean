import Proofs.Bounds.Settlement
import Proofs.Bounds.Charges

/-! Subtotals of groups that have no demand in common add up. -/

variable {inst : Instance} {net : Network inst} {account : Account} {all : List Demand} {floor : Demand → Nat}
  (settled : Settlement inst account all) (floors : ∀ demand ∈ all, floor demand ≤ settled.value demand)

theorem Network.subtotal_bounds {ids : List Name} {time : Time} {atLeast : Nat} {done : Unit}
    (computed : net.subtotal account floor all ids time atLeast = .ok done)
    (_floors : ∀ demand ∈ all, floor demand ≤ settled.value demand) :
    atLeast ≤ sumOver (all.filter (·.id ∈ ids)) settled.value := by
  cases computed

include floors in
theorem Network.addedUp_bounds {scale total : Nat} {subtotals : List Subtotal}
    (computed : net.addedUp account floor all scale subtotals = .ok total) : total ≤ sumOver all settled.value := by
  simp only [Network.addedUp, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, distinct, _, -, _, -, _, shown, rfl⟩ := computed
  have each := sumOver_le fun subtotal (listed : subtotal ∈ subtotals) =>
    (mapM_ok shown listed).elim fun _ shown => net.subtotal_bounds settled shown floors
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
