import Checker.Bounds.Protection
import Checker.Bounds.Tariff

/-! The least that each demand pays under a tariff, weights and tolls together. -/

variable {inst : Instance}

/-- It is `none` for a demand that no lightpaths serve. -/
def Network.charged (net : Network inst) (prices : Prices) (measure : Measure) (tariff : Tariff)
    (tolls : Demand → List Charge) (demands : List Demand) : Replay (List (Demand × Option Nat)) := do
  requireAffordable (tariff = {} ∧ ∀ demand ∈ demands, tolls demand = [])
  net.priceCovers prices (fun width weight => measure.units width * weight) demands
