import Checker.Plan

/-! A plan's sums, added up with no stack and few divisions. -/

variable {inst : Instance} {plan : Plan}

/-- Most amounts are whole, and their sum needs no common divisor. -/
def quickAdd (a b : Rat) : Rat := if a.den = 1 ∧ b.den = 1 then (a.num + b.num : Int) else a + b

@[specialize] def quickSum {α : Type} (items : List α) (amount : α → Rat) : Rat :=
  items.foldl (fun total item => quickAdd total (amount item)) 0

def Plan.carriedTraffic (plan : Plan) (inst : Instance) : Rat :=
  let blocked := Std.HashSet.ofList plan.blocked
  let allRates := inst.allRates
  quickSum (inst.demands.filter (·.id ∉ blocked)) (·.size.traffic allRates)

def Layout.value (layout : Layout inst plan) : Objective → Rat
  | .span => layout.span
  | .cost => quickSum layout.placements fun p => (p.mode.map (·.cost)).getD 0
  | .km => quickSum layout.placements fun p => quickSum p.path (·.km p.duplex)
  | .slotHops => (layout.placements.foldl (fun total p => total + p.width * p.path.length) 0 : Nat)
  | .blocked => plan.blocked.length

def Objective.all : List Objective := [.span, .cost, .km, .slotHops, .blocked]

/-- The plan's value in each objective that the instance defines. -/
def Layout.values (layout : Layout inst plan) : List (Objective × Rat) :=
  (Objective.all.filter inst.defines).map fun objective => (objective, layout.value objective)

def Layout.regenerations (layout : Layout inst plan) : Option Nat :=
  if inst.transceivers.isEmpty && inst.regenerators.isEmpty then none else layout.placements.countP (·.regenerated)
