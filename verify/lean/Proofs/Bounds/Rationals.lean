import Spec.Carriers

/-! Sums and least values of lists of rationals. -/

variable {α β : Type} {items : List α} {f g : α → Rat}

theorem sum_le_sum (each : ∀ item ∈ items, f item ≤ g item) : (items.map f).sum ≤ (items.map g).sum := by
  induction items <;> grind

theorem sum_nonneg (each : ∀ item ∈ items, 0 ≤ f item) : 0 ≤ (items.map f).sum := by
  induction items <;> grind

theorem List.Perm.sum_rat {amounts others : List Rat} (same : amounts.Perm others) : amounts.sum = others.sum := by
  induction same <;> grind

theorem List.Sublist.sum_le {some : List α} (part : some.Sublist items) (each : ∀ item ∈ items, 0 ≤ f item) :
    (some.map f).sum ≤ (items.map f).sum := by
  induction part <;> grind

theorem sum_flatMap (items : List α) (parts : α → List β) (amount : β → Rat) :
    ((items.flatMap parts).map amount).sum = (items.map fun item => ((parts item).map amount).sum).sum := by
  induction items <;> simp_all

theorem sum_mul (items : List α) (amount : α → Rat) (times : Rat) :
    (items.map (amount · * times)).sum = (items.map amount).sum * times := by
  induction items <;> simp_all [Rat.add_mul]

theorem natCast_sum (items : List α) (amount : α → Nat) :
    ((items.map amount).sum : Nat) = (items.map fun item => (amount item : Rat)).sum := by
  induction items <;> simp_all [Rat.natCast_add]

theorem floor_toNat_le {amount : Rat} (nonneg : 0 ≤ amount) : (amount.floor.toNat : Rat) ≤ amount := by
  rw [← Rat.intCast_natCast, Int.toNat_of_nonneg (Rat.le_floor_iff.mpr (by simpa using nonneg))]
  exact Rat.floor_le _

theorem le_floor_toNat {n : Nat} {amount : Rat} (below : n ≤ amount) : n ≤ amount.floor.toNat := by
  have := Rat.le_floor_iff (x := n) (a := amount).mpr (by rwa [Rat.intCast_natCast])
  omega

theorem min?_rat {amounts : List Rat} {least : Rat} (found : amounts.min? = some least) :
    least ∈ amounts ∧ ∀ amount ∈ amounts, least ≤ amount := by
  induction amounts generalizing least with
  | nil => cases found
  | cons first rest ih =>
    have : Std.Associative (α := Rat) min := ⟨by grind⟩
    rw [List.min?_cons] at found
    cases later : rest.min? with
    | none => simp_all
    | some other => have := ih later; clear ih; simp only [later, Option.elim_some] at found; grind

theorem rateOf_le {modes : List (Option Transceiver)} {mode : Option Transceiver} (member : mode ∈ modes) :
    rateOf modes ≤ (mode.map (·.gbps)).getD 0 := by
  have listed := List.mem_map_of_mem (f := fun mode : Option Transceiver => (mode.map (·.gbps)).getD 0) member
  obtain ⟨least, found⟩ := Option.isSome_iff_exists.mp (List.isSome_min?_of_mem listed)
  rw [rateOf, found]
  exact (min?_rat found).2 _ listed

theorem rateOf_mem {modes : List (Option Transceiver)} (some : modes ≠ []) :
    ∃ mode ∈ modes, (mode.map (·.gbps)).getD 0 = rateOf modes := by
  obtain ⟨least, found⟩ := Option.isSome_iff_exists.mp (List.isSome_min?_of_mem
    (List.mem_map_of_mem (f := fun mode : Option Transceiver => (mode.map (·.gbps)).getD 0) (List.head_mem some)))
  rw [rateOf, found]
  exact List.mem_map.mp (min?_rat found).1

theorem rateOf_perm {modes others : List (Option Transceiver)} (same : modes.Perm others) :
    rateOf modes = rateOf others := by
  by_cases empty : modes = []
  · subst empty; rw [List.nil_perm.mp same]
  obtain ⟨_, mine, least⟩ := rateOf_mem empty
  obtain ⟨_, theirs, least'⟩ := rateOf_mem (List.ne_nil_of_mem (same.mem_iff.mp mine))
  exact Rat.le_antisymm (least' ▸ rateOf_le (same.mem_iff.mpr theirs)) (least ▸ rateOf_le (same.mem_iff.mp mine))

/-- Grouping by distinct keys takes each item once at most. -/
theorem groups_perm {κ : Type} [DecidableEq κ] (key : α → κ) {keys : List κ} (distinct : keys.Nodup) (items : List α) :
    (keys.flatMap fun wanted => items.filter (key · = wanted)).Perm (items.filter (key · ∈ keys)) := by
  induction keys with
  | nil => simp
  | cons first rest ih =>
    obtain ⟨fresh, distinct⟩ := List.nodup_cons.mp distinct
    refine ((ih distinct).append_left _).trans (.trans (.of_eq ?_) (List.filter_append_perm (key · = first) _))
    simp only [List.filter_filter]
    congr 1 <;> apply List.filter_congr <;> grind
