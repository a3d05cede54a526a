import Checker.Bounds.Cheapest
import Checker.Bounds.Segment

/-! The cheapest lightpaths that serve a demand together. -/

variable {inst : Instance}

/-- Each demand with the least sum of its lightpaths' values, or with `none` if no lightpaths serve it. -/
def Network.priceCovers (net : Network inst) (prices : Prices) (value : Nat → Nat → Nat) (demands : List Demand) :
    Replay (List (Demand × Option Nat)) := do
  requireAffordable (demands.all (!inst.divides ·))
  net.price prices value demands
