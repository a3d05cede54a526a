import Checker.Bounds.Routes

/-! A lightpath as a bound sees it, before it has cores or slots. -/

/-- A whole carrier, or its part between two joints. It has a mode only if its demand is carried in modes. -/
structure Segment where
  path : Path
  mode : Option Transceiver

/-- The fewest slots that a lightpath of the demand holds on this segment. -/
def Instance.widthOf (inst : Instance) (demand : Demand) (segment : Segment) : Nat :=
  match segment.mode with
  | some mode => mode.slots + inst.padding
  | none => inst.widthOn demand segment.path

/-- The least that such a lightpath adds to an objective. -/
def Instance.valueOf (inst : Instance) (demand : Demand) (segment : Segment) : Objective → Rat
  | .cost => (segment.mode.map (·.cost)).getD 0
  | .km => lengthKm segment.path demand.duplex
  | .slotHops => (inst.widthOf demand segment * segment.path.length : Nat)
  | .span | .blocked => 0
