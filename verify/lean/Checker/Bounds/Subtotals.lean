import Checker.Bounds.Enumeration

/-! Subtotals: each group of demands adds what it is shown to, and each other demand its floor. -/

variable {inst : Instance}

/-- An objective that adds up over the demands, in whole numbers. -/
structure Account where
  tariff : Tariff
  /-- What a demand adds if it is blocked, where that is allowed. -/
  loss : Demand → Option Nat

def Subtotal.scaled (subtotal : Subtotal) (scale : Nat) : Nat := (subtotal.atLeast * scale).ceil.toNat

/-- The least loss of a set of these demands that includes one of each conflict, or `all` if there is none. -/
def leastBlocked (all : Nat) : List (Name × Nat) → List (List Name) → Nat
  | _, [] => 0
  | [], _ => all
  | (id, loss) :: rest, conflicts =>
    min (loss + leastBlocked all rest (conflicts.filter (id ∉ ·))) (leastBlocked all rest conflicts)

def mostInConflict := 16

/-- Shows each subtotal by itself. -/
def Network.eachSubtotal (net : Network inst) (account : Account) (floor : Demand → Nat) (demands : List Demand)
    (scale : Nat) (subtotals : List Subtotal) : Replay (List Unit) :=
  subtotals.mapM fun subtotal => do
    let members ← listedDemands demands subtotal.demands
    net.subtotal account.tariff floor account.loss demands members subtotal.time (subtotal.scaled scale)

/-- What the demands add that are in some group. Groups may overlap if only blocking is charged for, and then each
group with a subtotal above 0 has a blocked member. -/
def Network.ofGroups (net : Network inst) (account : Account) (floor : Demand → Nat) (demands : List Demand)
    (scale : Nat) (subtotals : List Subtotal) : Replay Nat := do
  if (subtotals.flatMap (·.demands)).Nodup then
    let _ ← net.eachSubtotal account floor demands scale subtotals
    return sumOver subtotals (·.scaled scale)
  else
    require (account.tariff = {}) "its subtotals list a demand more than once"
    let _ ← net.eachSubtotal account (fun _ => 0) demands scale subtotals
    let conflicts := (subtotals.filter (0 < ·.scaled scale)).map (·.demands)
    let named := demands.filter fun demand => conflicts.any (demand.id ∈ ·)
    requireAffordable (named.length ≤ mostInConflict)
    let loss (demand : Demand) := (account.loss demand).getD 0
    return leastBlocked (sumOver named loss) (named.map fun demand => (demand.id, loss demand)) conflicts

def Network.addedUp (net : Network inst) (account : Account) (floor : Demand → Nat) (demands : List Demand)
    (scale : Nat) (subtotals : List Subtotal) : Replay Nat := do
  let named := Std.HashSet.ofList (subtotals.flatMap (·.demands))
  return (← net.ofGroups account floor demands scale subtotals) + sumOver (demands.filter (·.id ∉ named)) floor
