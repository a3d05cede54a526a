import Checker.Bounds.Enumeration

/-! Subtotals: each group of demands adds what it is shown to, and each other demand its floor. -/

variable {inst : Instance}

/-- An objective that adds up over the demands, in whole numbers. -/
structure Account where
  tariff : Tariff
  /-- What a demand adds if it is blocked, where that is allowed. -/
  loss : Demand → Option Nat

def Subtotal.scaled (subtotal : Subtotal) (scale : Nat) : Nat := (subtotal.atLeast * scale).ceil.toNat

def Network.addedUp (net : Network inst) (account : Account) (floor : Demand → Nat) (demands : List Demand)
    (scale : Nat) (subtotals : List Subtotal) : Replay Nat := do
  let ids := subtotals.flatMap (·.demands)
  require ids.Nodup "its subtotals list a demand more than once"
  let _ ← subtotals.mapM fun subtotal => do
    let members ← listedDemands demands subtotal.demands
    net.subtotal account.tariff floor account.loss demands members subtotal.time (subtotal.scaled scale)
  let named := Std.HashSet.ofList ids
  return sumOver subtotals (·.scaled scale) + sumOver (demands.filter (·.id ∉ named)) floor
