import Spec.Time

/-! Deciding statements about all instants by looking at a few. -/

instance : Std.IsLinearOrder Time where
  le_refl a := by cases a <;> simp [LE.le, Time.notAfter]; exact Rat.le_refl
  le_trans a b c := by
    change a.notAfter b → b.notAfter c → a.notAfter c
    cases a <;> cases b <;> cases c <;> grind [Time.notAfter]
  le_antisymm a b := by
    change a.notAfter b → b.notAfter a → _
    cases a <;> cases b <;> grind [Time.notAfter]
  le_total a b := by
    change a.notAfter b ∨ b.notAfter a
    cases a <;> cases b <;> grind [Time.notAfter]

instance : Std.LawfulOrderLT Time where
  lt_iff a b := by
    have := Std.IsLinearOrder.le_total a b
    change ¬b ≤ a ↔ _
    grind

/-- Lean's integers leave the machine word at 32 bits and its naturals at 63, so this compares in naturals. -/
def Time.quickNotAfter : @& Time → @& Time → Bool
  | .instant ⟨.ofNat above, below, _, _⟩, .instant ⟨.ofNat above', below', _, _⟩ => above * below' ≤ above' * below
  | first, second => first.notAfter second

theorem Time.quickNotAfter_iff {first second : Time} : first.quickNotAfter second ↔ first ≤ second := by
  change _ ↔ first.notAfter second
  unfold quickNotAfter
  split
  · simp only [notAfter, decide_eq_true_eq, Rat.le_iff, Int.ofNat_eq_natCast, ← Int.natCast_mul, Int.ofNat_le]
  · rfl

@[inline] def Time.isBefore (first second : Time) : Bool := !second.quickNotAfter first

@[simp] theorem Time.isBefore_iff {first second : Time} : first.isBefore second ↔ first < second := by
  change _ ↔ ¬second ≤ first
  simp [isBefore, ← quickNotAfter_iff]

deriving instance Hashable for Time, Period

theorem Period.meets_iff {p q : Period} : p.Meets q ↔ p.Contains q.arrives ∧ q.Contains q.arrives ∨
    p.Contains p.arrives ∧ q.Contains p.arrives := by
  refine ⟨fun ⟨time, both⟩ => ?_, fun either => either.elim (⟨_, ·⟩) (⟨_, ·⟩)⟩
  grind [Period.Contains]

instance (p q : Period) : Decidable (p.Meets q) :=
  decidable_of_iff (p.arrives.isBefore q.departs ∧ q.arrives.isBefore p.departs ∧
    p.arrives.isBefore p.departs ∧ q.arrives.isBefore q.departs)
    (by simp only [Period.meets_iff, Time.isBefore_iff, Period.Contains]; grind)

/-- The instants at which one of the periods may begin or cease to hold. -/
def changes (periods : List Period) : List Time :=
  .beginning :: periods.flatMap fun period => [period.arrives, period.departs]

/-- Nothing happens between an instant and the last change before it. -/
theorem last_change (periods : List Period) (time : Time) :
    ∃ change ∈ changes periods, ∀ period ∈ periods, period.Contains change ↔ period.Contains time := by
  have latest (times : List Time) : ∃ change ∈ .beginning :: times, change ≤ time ∧
      ∀ other ∈ times, other ≤ time → other ≤ change := by
    induction times with
    | nil => exact ⟨.beginning, by simp, by cases time <;> rfl, by simp⟩
    | cons first rest ih =>
      obtain ⟨change, _, _, _⟩ := ih
      by_cases change ≤ first ∧ first ≤ time
      · exact ⟨first, by grind⟩
      · exact ⟨change, by grind⟩
  obtain ⟨change, member, before, last⟩ := latest (periods.flatMap fun period => [period.arrives, period.departs])
  refine ⟨change, member, fun period listed => ?_⟩
  have := last period.arrives (List.mem_flatMap.mpr ⟨period, listed, by simp⟩)
  have := last period.departs (List.mem_flatMap.mpr ⟨period, listed, by simp⟩)
  clear last latest member
  grind [Period.Contains]

instance decideConsecutive : ∀ start periods finish, Decidable (Consecutive start periods finish)
  | _, [], _ => inferInstanceAs (Decidable (_ = _))
  | start, period :: rest, finish =>
    if fits : period.arrives = start ∧ start ≤ period.departs then
      have := decideConsecutive period.departs rest finish
      decidable_of_iff (Consecutive period.departs rest finish) (by simp [Consecutive, fits])
    else isFalse fun ⟨first, second, _⟩ => fits ⟨first, second⟩

def Period.notAfter (p q : Period) : Bool :=
  p.arrives < q.arrives ∨ p.arrives = q.arrives ∧ p.departs ≤ q.departs

theorem Consecutive.sorted {start periods finish} (chain : Consecutive start periods finish) :
    periods.Pairwise (·.notAfter ·) ∧ ∀ period ∈ periods, start ≤ period.arrives ∧ start ≤ period.departs := by
  induction periods generalizing start with
  | nil => simp
  | cons first rest ih =>
    obtain ⟨rfl, forwards, chain⟩ := chain
    obtain ⟨sorted, later⟩ := ih chain
    refine ⟨List.pairwise_cons.mpr ⟨fun other member => ?_, sorted⟩, by grind⟩
    have := later other member
    grind [Period.notAfter]

theorem Period.tiledBy_iff {whole : Period} {parts : List Period} : whole.TiledBy parts ↔
    Consecutive whole.arrives parts whole.departs ∨
      Consecutive whole.arrives (parts.mergeSort Period.notAfter) whole.departs := by
  refine ⟨fun ⟨inOrder, same, chain⟩ => .inr ?_,
    fun either => either.elim (⟨_, .refl _, ·⟩) (⟨_, List.mergeSort_perm .., ·⟩)⟩
  have sorted := List.pairwise_mergeSort (le := Period.notAfter) (by grind [notAfter]) (by grind [notAfter]) parts
  rwa [← (same.trans (List.mergeSort_perm ..).symm).eq_of_pairwise ?_ chain.sorted.1 sorted]
  rintro ⟨_, _⟩ ⟨_, _⟩ - -
  grind [notAfter]

instance (whole : Period) (parts : List Period) : Decidable (whole.TiledBy parts) :=
  decidable_of_iff' _ Period.tiledBy_iff
