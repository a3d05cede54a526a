import Proofs.Bounds.Sums
import Checker.Bounds.Room

/-! How much fits on a core of an arc, around its gaps. -/

variable {α : Type}

/-- The slots from `start` up to `stop` lie in none of the ranges. -/
def Avoids (start stop : Nat) (ranges : List Slots) : Prop := ∀ range ∈ ranges, stop ≤ range.low ∨ range.high ≤ start

theorem Avoids.joined {start stop : Nat} {ranges : List Slots} (avoids : Avoids start stop ranges)
    (nonempty : start < stop) : Avoids start stop (joinRanges ranges) := by
  simp only [Avoids, joinRanges, List.mem_reverse]
  apply List.foldlRecOn (motive := Avoids start stop)
  · nofun
  · intro joined before range member
    have := avoids range member
    split
    · obtain ⟨_, earlier⟩ := List.forall_mem_cons.mp before
      split
      · exact List.forall_mem_cons.mpr ⟨by simp only; omega, earlier⟩
      · exact List.forall_mem_cons.mpr ⟨this, before⟩
    · simpa [Avoids]

namespace Measure

variable (measure : Measure) (items : List α) (start width : α → Nat) (cap : Nat)

/-- On every slot, the amounts of the items that cover it add up to at most `cap`. -/
def Carries (amount : α → Nat) : Prop :=
  ∀ slot, sumOver items (fun item =>
    if start item ≤ slot ∧ slot < start item + measure.size (width item) then amount item else 0) ≤ cap

variable {measure items start width cap}

theorem Carries.mono {amount less : α → Nat} (carries : measure.Carries items start width cap amount)
    (smaller : ∀ item, less item ≤ amount item) : measure.Carries items start width cap less :=
  fun slot => Nat.le_trans (sumOver_le fun item _ => by have := smaller item; split <;> omega) (carries slot)

/-- Look only at the last slot of each unit of the stretch. A size covers at least its units of those. -/
theorem stretch_fits {amount : α → Nat} (carries : measure.Carries items start width cap amount)
    (step : 0 < measure.step) (unit : 0 < measure.unit) {floor top : Nat} (aligned : measure.step ∣ floor)
    (inside : ∀ item ∈ items, amount item ≠ 0 →
      0 < width item ∧ measure.step ∣ start item ∧ floor ≤ start item ∧ start item + width item ≤ top) :
    sumOver items (fun item => amount item * measure.units (width item)) ≤ cap * measure.stretch floor top := by
  rw [← Nat.sub_zero (measure.stretch floor top)]
  refine intervals_fit items amount (fun item => (start item - floor) / measure.unit) _ cap 0 _ ?_ fun mark => ?_
  · intro item member counts
    obtain ⟨_, divides, _, _⟩ := inside item member counts
    have := le_padded (top - floor + measure.guard) step
    have fits : measure.size (width item) ≤ measure.size (top - floor) - (start item - floor) :=
      padded_le (Nat.dvd_sub (dvd_padded ..) (Nat.dvd_sub divides aligned)) (by unfold size; omega)
    have := Nat.div_mul_le_self (start item - floor) measure.unit
    have := Nat.div_mul_le_self (measure.size (width item)) measure.unit
    refine ⟨Nat.zero_le _, ?_⟩
    rw [stretch, if_pos (by omega), units, units, Nat.le_div_iff_mul_le unit, Nat.add_mul]
    unfold size at *
    omega
  · refine Nat.le_trans (sumOver_le fun item member => ?_) (carries (floor + mark * measure.unit + measure.unit - 1))
    by_cases counts : amount item = 0
    · simp [counts]
    have := inside item member counts
    split
    · next covers =>
      have below := Nat.mul_le_mul_right measure.unit covers.1
      have above := Nat.mul_le_mul_right measure.unit (Nat.succ_le_of_lt covers.2)
      have := Nat.lt_div_mul_add (a := start item - floor) unit
      have := Nat.div_mul_le_self (start item - floor) measure.unit
      have := Nat.div_mul_le_self (measure.size (width item)) measure.unit
      rw [Nat.succ_mul, Nat.add_mul, units] at above
      rw [if_pos (by omega)]
      exact Nat.le_refl _
    · exact Nat.zero_le _

/-- Each item lies below the first gap or above it, so the room adds up stretch by stretch. -/
theorem room_fits {amount : α → Nat} (carries : measure.Carries items start width cap amount)
    (step : 0 < measure.step) (unit : 0 < measure.unit) {floor span : Nat} {gaps : List Slots}
    (aligned : measure.step ∣ floor)
    (inside : ∀ item ∈ items, amount item ≠ 0 → Avoids (start item) (start item + width item) gaps ∧
      0 < width item ∧ measure.step ∣ start item ∧ floor ≤ start item ∧ start item + width item ≤ span) :
    sumOver items (fun item => amount item * measure.units (width item)) ≤ cap * measure.room span floor gaps := by
  induction gaps generalizing amount floor with
  | nil => exact stretch_fits carries step unit aligned fun item member counts => (inside item member counts).2
  | cons gap rest ih =>
    let lower (item : α) := if start item + width item ≤ gap.low then amount item else 0
    let upper (item : α) := if start item + width item ≤ gap.low then 0 else amount item
    have below := stretch_fits (amount := lower) (top := min gap.low span) (carries.mono (by grind)) step unit aligned
      fun item member counts => by
        obtain ⟨-, _, divides, _, _⟩ := inside item member (by grind)
        exact ⟨‹_›, divides, ‹_›, by grind⟩
    have above := ih (amount := upper) (carries.mono (by grind)) (dvd_padded gap.high _) fun item member counts => by
      obtain ⟨avoids, _, divides, _, _⟩ := inside item member (by grind)
      obtain ⟨first, others⟩ := List.forall_mem_cons.mp avoids
      exact ⟨others, ‹_›, divides, padded_le divides (by grind), ‹_›⟩
    rw [room, Nat.mul_add]
    refine Nat.le_trans ?_ (Nat.add_le_add below above)
    rw [← sumOver_add]
    exact sumOver_le fun item _ => by simp only [lower, upper]; split <;> omega

end Measure
