import Proofs.Bounds.Sums
import Checker.Bounds.Knapsack

/-! No carriers that meet a need are cheaper than the knapsack says.

Each carrier pays its own price, and of some `toll` the share that it meets of the whole need. The shares of the
carriers that cover a need add up to that need's. Everything is multiplied by `whole`, to avoid fractions. -/

variable {α : Type} {rates : List Nat} {carrier : Nat → Nat → Option Nat} {whole toll : Nat} {rate pays : α → Nat}
  {good : α → Prop}

theorem cheapestRates_bounds (positive : 0 < whole) (needs : List Nat)
    (priced : ∀ item, good item → min (rate item) whole ∈ rates ∧ ∀ met, ∃ price ∈ carrier (min (rate item) whole) met,
      price * whole ≤ pays item * whole + met * toll)
    {items : List α} (fine : ∀ item ∈ items, good item) (enough : whole ≤ sumOver items rate) :
    ∃ least ∈ cheapestRates rates needs carrier whole, least ≤ sumOver items pays + toll := by
  let Bounds (need price : Nat) := need ≤ whole → ∀ items : List α, (∀ item ∈ items, good item) →
    need ≤ sumOver items rate → price * whole ≤ sumOver items pays * whole + need * toll
  have step {table : Std.HashMap Nat Nat} (sound : ∀ need, Bounds need (table.getD need 0)) {need : Nat}
    {items : List α}
      (some : 0 < need) (part : need ≤ whole) (fine : ∀ item ∈ items, good item) (enough : need ≤ sumOver items rate) :
      ∃ least ∈ cheapestFirst rates carrier table need, least * whole ≤ sumOver items pays * whole + need * toll := by
    obtain _ | ⟨item, rest⟩ := items
    · simp at enough; omega
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp fine
    obtain ⟨listed, prices⟩ := priced item here
    obtain ⟨price, found, first⟩ := prices (min (min (rate item) whole) need)
    rw [sumOver_cons] at enough
    have others := sound (need - min (rate item) whole) (by omega) rest later (by omega)
    have tried : price + table.getD (need - min (rate item) whole) 0 ∈
        rates.filterMap fun rate => (carrier rate (min rate need)).map (· + table.getD (need - rate) 0) :=
      List.mem_filterMap.mpr ⟨_, listed, congrArg (Option.map _) found⟩
    obtain ⟨least, smallest⟩ := Option.isSome_iff_exists.mp (List.isSome_min?_of_mem tried)
    refine ⟨least, smallest, Nat.le_trans (Nat.mul_le_mul_right _ ((List.min?_eq_some_iff.mp smallest).2 _ tried)) ?_⟩
    have shares : min (min (rate item) whole) need * toll + (need - min (rate item) whole) * toll = need * toll := by
      rw [← Nat.add_mul]; congr 1; omega
    rw [sumOver_cons, Nat.add_mul, Nat.add_mul]
    omega
  refine (step (table := needs.foldl _ ∅) ?_ positive (Nat.le_refl _) fine enough).imp fun least =>
    And.imp_right fun bound => Nat.le_of_mul_le_mul_right (by rwa [Nat.add_mul, Nat.mul_comm toll]) positive
  refine List.foldlRecOn (motive := fun table : Std.HashMap Nat Nat => ∀ need, Bounds need (table.getD need 0)) _ _
    (by simp [Bounds]) fun table sound added _ need => ?_
  split
  · exact sound need
  rw [Std.HashMap.getD_insert]
  split
  case isFalse => exact sound need
  next same =>
  obtain rfl := eq_of_beq same
  intro part items fine enough
  obtain ⟨least, found, bound⟩ := step sound (Nat.pos_of_ne_zero ‹_›) part fine enough
  rwa [Option.mem_def.mp found]
