import Proofs.Bounds.Cheapest
import Proofs.Bounds.Cover
import Checker.Bounds.Covers

/-! No cover of a demand is cheaper than the pricer says. -/

variable {inst : Instance} {net : Network inst} {prices : Prices}

/-- The values of a cover's segments, added up. -/
def Instance.coverValue (inst : Instance) (prices : Prices) (value : Nat → Nat → Nat) (demand : Demand)
    (carriers : List (List Segment)) : Nat :=
  sumOver carriers.flatten fun segment =>
    value (inst.widthOf demand segment) (prices.ofPath demand.duplex none segment.path)

theorem Network.priceCovers_bounds {value : Nat → Nat → Nat} {demands : List Demand}
    {priced : List (Demand × Option Nat)} (computed : net.priceCovers prices value demands = .ok priced)
    (mono : Monotone₂ value) :
    ∃ least : Demand → Option Nat, priced = demands.map (fun demand => (demand, least demand)) ∧
      ∀ demand ∈ demands, ∀ carriers, inst.WellFormed → demand.source ≠ demand.target → inst.Cover demand carriers →
        (least demand).isSome ∧ (least demand).getD 0 ≤ inst.coverValue prices value demand carriers := by
  simp only [Network.priceCovers, bind_eq_ok, requireAffordable_eq_ok, List.all_eq_true] at computed
  obtain ⟨_, whole, computed⟩ := computed
  obtain ⟨least, same, bounds⟩ := net.price_bounds computed mono
  refine ⟨least, same, fun demand member carriers wellFormed moves cover => ?_⟩
  obtain ⟨path, rfl, permits⟩ := cover.undivided (by simpa using whole demand member) moves
  simpa [Instance.coverValue, Instance.widthOf] using bounds demand member path wellFormed moves permits
