import Checker.Bounds.Segment

/-! What an objective charges for a lightpath, in whole numbers. To round a charge down is always sound. -/

structure Tariff where
  /-- For each unit of its mode's cost. -/
  perCost : Nat := 0
  /-- For each km of its length. -/
  perKm : Nat := 0
  /-- For each slot that it holds on each hop. -/
  perSlotHop : Nat := 0
  deriving DecidableEq

def Tariff.ofMode (tariff : Tariff) (cost : Rat) : Nat := (tariff.perCost * cost).floor.toNat
def Tariff.ofHop (tariff : Tariff) (duplex : Bool) (hop : Hop) : Nat := (tariff.perKm * hop.km duplex).floor.toNat

def Tariff.value (tariff : Tariff) (inst : Instance) (demand : Demand) (segment : Segment) : Nat :=
  tariff.ofMode ((segment.mode.map (·.cost)).getD 0) +
    sumOver segment.path fun hop => tariff.ofHop demand.duplex hop + tariff.perSlotHop * inst.widthOf demand segment

/-- The tariff that charges an objective `scale` times over. -/
def Objective.tariff (scale : Nat) : Objective → Tariff
  | .cost => { perCost := scale }
  | .km => { perKm := scale }
  | .slotHops => { perSlotHop := scale }
  | .span | .blocked => {}
