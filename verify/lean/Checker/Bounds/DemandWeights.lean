import Checker.Bounds.Clique

/-! The demand-weights bound: no slot carries more than the cap, and the slots together carry every demand. -/

variable {inst : Instance}

/-- A demand's weight and its ways, and the spectra worth remembering after it. Any `remember` is sound, since
forgetting a spectrum only lets more demands in. -/
structure Contender where
  weight : Nat
  ways : List Way
  remember : Nat := 0

/-- For each set of spectra, only the greatest weight. The hash of a large number sees just its low bits, so the
key includes a remainder too. -/
def heaviestOfEach (table : List (Nat × Nat)) : List (Nat × Nat) :=
  (groupBy (fun entry => (entry.1 % 1_000_000_007, entry.1)) table).toList.map fun (key, entries) =>
    (key.2, maxOf (entries.map (·.2)))

/-- Each entry is a set of spectra taken so far, and their weight. The demand stays out, or takes a free way. -/
def Contender.extend (contender : Contender) (table : List (Nat × Nat)) : List (Nat × Nat) :=
  heaviestOfEach <| table.flatMap fun (taken, total) =>
    (taken &&& contender.remember, total) :: contender.ways.filterMap fun way =>
      if taken &&& way.bits = 0 then some ((taken ||| way.bits) &&& contender.remember, total + contender.weight)
      else none

def mostEntries := 500_000
def mostExtensions := 70_000_000

def heaviestFrom (table : List (Nat × Nat)) : List Contender → Option Nat
  | [] => some (maxOf (table.map (·.2)))
  | contender :: rest =>
    if mostEntries < table.length ∨ mostExtensions < table.length * contender.ways.length then none
    else heaviestFrom (contender.extend table) rest

/-- Each remembers the spectra that a later one could use. -/
def contenders : List (Nat × List Way) → List Contender
  | [] => []
  | (weight, ways) :: rest =>
    let later := contenders rest
    ⟨weight, ways, (later.head?.map fun next => next.ways.foldl (· ||| ·.bits) next.remember).getD 0⟩ :: later

/-- The greatest weight of demands that can each take one of their ways, with no spectrum in common. -/
def heaviestSlot (weighted : List (Nat × List Way)) : Replay Nat :=
  withinLimits (heaviestFrom [(0, 0)] (contenders weighted))

def Network.demandWeights (net : Network inst) (demands : List Demand) (weights : List (Name × Int)) (cap : Int) :
    Replay Proved := do
  let members ← namedDemands demands (weights.map (·.1))
  requireOneShared members.list
  let ways ← net.everyWay members.list
  if ways.any (·.2 = []) then return none
  require (∀ entry ∈ weights, 0 < entry.2) "the weight of a demand is not positive"
  let weighted := ways.zip (weights.map (·.2.toNat))
  let heaviest ← heaviestSlot (weighted.map fun entry => (entry.2, entry.1.2))
  require (heaviest ≤ cap) s!"its cap is {cap}, but a weight of {heaviest} may share one slot"
  let needed := sumOver weighted fun entry => entry.2 * leastSize entry.1.2
  return some ((ceilDiv needed cap.toNat : Nat) - inst.guard)
