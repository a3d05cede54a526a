import Proofs.Bounds.Routes
import Checker.Bounds.Case

/-! Settling a case loses none of its plans. -/

/-- A plan as a case sees it: a way and a start for each position, all ending by `top`. -/
structure Truth where
  count : Nat
  way : Nat → Way
  start : Nat → Nat
  top : Nat

structure Window.Holds (window : Window) (truth : Truth) (demand : Nat) : Prop where
  way : truth.way demand ∈ window.ways
  size : window.size ≤ (truth.way demand).size
  first : window.first ≤ truth.start demand
  limit : truth.start demand < window.limit
  align : window.align ∣ truth.start demand
  top : truth.start demand + (truth.way demand).size ≤ truth.top
  above : ∀ upper ∈ window.above, upper < truth.count ∧ truth.start demand + (truth.way demand).size ≤ truth.start upper

/-- The plan is one of those that the case stands for. -/
def Case.Holds (case : Case) (truth : Truth) : Prop :=
  case.size = truth.count ∧ ∀ demand < truth.count, case[demand]!.Holds truth demand

variable {truth : Truth} {case : Case} {window : Window} {demand : Nat}

theorem Case.Holds.set (holds : case.Holds truth) (fits : window.Holds truth demand) :
    Case.Holds (case.set! demand window) truth := by
  refine ⟨by simpa using holds.1, fun other listed => ?_⟩
  have before := holds.2 other listed
  have : other < case.size := holds.1 ▸ listed
  by_cases same : demand = other
  · simpa [same, this] using fits
  · simpa [same, this, Array.getElem_setIfInBounds] using before

theorem Window.Holds.withWays (fits : window.Holds truth demand) {ways : List Way} (listed : truth.way demand ∈ ways) :
    (window.withWays ways).Holds truth demand :=
  { fits with
    way := listed
    size := leastSize_le listed
    limit := by simpa [Window.withWays, List.ne_nil_of_mem listed] using fits.limit }

theorem Window.Holds.narrowed (fits : window.Holds truth demand) (holds : case.Holds truth) :
    (window.narrowed case truth.top).Holds truth demand := by
  refine { fits with first := padded_le fits.align fits.first, limit := ?_ }
  have ceiling : truth.start demand + (truth.way demand).size <
      window.above.foldl (fun least upper => min least case[upper]!.limit) (truth.top + 1) := by
    refine List.foldlRecOn (motive := (_ < ·)) _ _ (Nat.lt_succ_of_le fits.top) fun least below upper listed => ?_
    have ⟨known, under⟩ := fits.above upper listed
    have := (holds.2 upper known).limit
    omega
  have := fits.limit
  have := fits.size
  simp only [Window.narrowed]
  rw [if_neg (by omega)]
  exact Nat.lt_succ_of_le (le_floor fits.align (by omega))

theorem Case.Holds.raise (holds : case.Holds truth) {uppers : List Nat} {first : Nat}
    (above : ∀ upper ∈ uppers, upper < truth.count ∧ first ≤ truth.start upper) :
      (case.raise uppers first).Holds truth :=
  List.foldlRecOn (motive := (Case.Holds · truth)) _ _ holds fun _ holds upper listed =>
    holds.set { holds.2 upper (above upper listed).1 with first := (above upper listed).2 }

theorem Case.Holds.settle (holds : case.Holds truth) {fuel : Nat} {changed : List Nat} {result : Option Case × Nat}
    (computed : Case.settle truth.top fuel case changed = .ok result) : ∃ settled ∈ result.1, settled.Holds truth := by
  induction fuel generalizing case changed with
  | zero => cases computed
  | succ fuel ih =>
    obtain _ | ⟨demand, changed⟩ := changed
    · cases computed; exact ⟨case, rfl, holds⟩
    rw [Case.settle] at computed
    split at computed
    · exact ih holds computed
    have fits := (holds.2 demand (by have := holds.1; omega)).narrowed holds
    have := fits.first
    have := fits.limit
    have := fits.size
    dsimp only at computed
    rw [if_neg (by omega)] at computed
    exact ih ((holds.set fits).raise fun upper listed =>
      (fits.above upper (List.mem_filter.mp listed).1).imp_right (by omega))
      computed
