import Proofs.Bounds.Charges
import Checker.Bounds.Charging

/-! No cover of a demand pays less than `Network.charged` says. -/

variable {inst : Instance} {net : Network inst} {prices : Prices} {measure : Measure} {tariff : Tariff}
  {tolls : Demand → List Charge} {demands : List Demand}

theorem Network.charged_bounds {priced : List (Demand × Option Nat)}
    (computed : net.charged prices measure tariff tolls demands = .ok priced) :
    ∃ least : Demand → Option Nat, priced = demands.map (fun demand => (demand, least demand)) ∧
      ∀ demand ∈ demands, ∀ carriers, inst.WellFormed → demand.source ≠ demand.target → inst.Cover demand carriers →
        (least demand).isSome ∧ (least demand).getD 0 ≤ sumOver carriers.flatten (tariff.value inst demand) +
          inst.coverValue prices (fun width weight => measure.units width * weight) demand carriers +
            owed (tolls demand) (joinedPath carriers.flatten) := by
  obtain ⟨_, -, computed⟩ := bind_eq_ok.mp computed
  obtain ⟨least, same, bounds⟩ := net.priceCovers_bounds computed (Measure.cost_mono _)
  exact ⟨least, same, fun demand member carriers wellFormed moves cover =>
    (bounds demand member carriers wellFormed moves cover).imp_right (by omega)⟩
