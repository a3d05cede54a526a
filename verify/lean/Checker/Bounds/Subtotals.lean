import Checker.Bounds.Tariff

/-! Subtotals: each group of demands adds what it is shown to, and each other demand its floor. -/

variable {inst : Instance}

/-- An objective that adds up over the demands, in whole numbers. -/
structure Account where
  tariff : Tariff
  /-- What a demand adds if it is blocked, where that is allowed. -/
  loss : Demand → Option Nat

/-- Shows that these demands add at least so much. No demand adds less than its floor. -/
def Network.subtotal (_net : Network inst) (_account : Account) (_floor : Demand → Nat) (_demands : List Demand)
    (_ids : List Name) (_time : Time) (_atLeast : Nat) : Replay Unit :=
  .error .undecided

def Subtotal.scaled (subtotal : Subtotal) (scale : Nat) : Nat := (subtotal.atLeast * scale).ceil.toNat

def Network.addedUp (net : Network inst) (account : Account) (floor : Demand → Nat) (demands : List Demand)
    (scale : Nat) (subtotals : List Subtotal) : Replay Nat := do
  let ids := subtotals.flatMap (·.demands)
  let known := Std.HashSet.ofList (demands.map (·.id))
  require ids.Nodup "its subtotals list a demand more than once"
  require (∀ subtotal ∈ subtotals, subtotal.demands ≠ []) "a subtotal lists no demands"
  require (∀ id ∈ ids, id ∈ known) "it lists a demand that is not within its scope"
  let _ ← subtotals.mapM fun subtotal =>
    net.subtotal account floor demands subtotal.demands subtotal.time (subtotal.scaled scale)
  let named := Std.HashSet.ofList ids
  return sumOver subtotals (·.scaled scale) + sumOver (demands.filter (·.id ∉ named)) floor
