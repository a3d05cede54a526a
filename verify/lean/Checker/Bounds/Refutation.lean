import Checker.Bounds.Case
import Checker.Bounds.DemandWeights
import Checker.Bounds.Weighing

/-! The refutation: a tree of cases. A branch splits a case in two, and a leaf shows that it holds no plan. -/

variable {inst : Instance}

/-- What the steps refer to by position, and the span that they refute. -/
structure Setting (inst : Instance) where
  demands : Array Demand
  arcs : Array (KnownArc inst)
  span : Nat
  /-- Slots that no lightpath holds together with the slot below. -/
  edges : List Nat

/-- A case that is yet to be settled, and the demands that have changed in it. -/
abbrev Open := Case × List Nat

namespace Setting

variable (setting : Setting inst) (case : Case)

def top : Nat := setting.span + inst.guard

def working (backup : Nat) : Option Nat :=
  setting.demands.findIdx? fun demand => setting.demands[backup]!.protects = some demand.id

/-- The two are not both shared backups, or their working demands are sure to fail together. -/
def unshared (one other : Nat) : Bool :=
  !(setting.demands[one]!.shared && setting.demands[other]!.shared) ||
    (setting.working one).any fun mine => (setting.working other).any fun theirs =>
      mine = theirs || case[mine]!.ways.all fun way => case[theirs]!.ways.all fun way' =>
        ¬(NoCommonLink way.path way'.path ∧ NoCommonRisk way.path way'.path)

/-- The demand's way passes the test, or it does not. -/
def split (demand : Nat) (test : Way → Bool) : List Open :=
  let window := case[demand]!
  [true, false].map fun held =>
    (case.set! demand (window.withWays (window.ways.filter (test · == held))), [demand])

def order (lower upper : Nat) : Open :=
  let case := case.set! lower { case[lower]! with above := upper :: case[lower]!.above }
  (case.set! upper { case[upper]! with below := lower :: case[upper]!.below }, [lower, upper])

/-- Of two demands that are sure to share a spectrum, one or the other is the lower. -/
def below (one other : Nat) : Replay (List Open) := do
  require (∀ way ∈ case[one]!.ways, ∀ way' ∈ case[other]!.ways, way.bits &&& way'.bits ≠ 0)
    "orders demands that need not meet"
  require (setting.unshared case one other) "counts backups that may share slots"
  return [order case one other, order case other one]

/-- The demand starts below the slot, or from it on. -/
def start (demand slot : Nat) : List Open :=
  let window := case[demand]!
  [(case.set! demand { window with limit := min window.limit slot }, [demand]),
    (case.set! demand { window with first := max window.first slot }, [demand])]

/-- On an arc that it is sure to hold, the demand meets one gap from its first start to its last. -/
def unusable (inst : Instance) (demand : Nat) (arc : Arc) : Bool :=
  let window := case[demand]!
  (∀ way ∈ window.ways, arc.number ∈ way.arcs) ∧
    ∃ gap ∈ inst.gaps arc.link, window.limit ≤ gap.high ∧ gap.low + inst.guard < window.first + window.size

/-- The demand starts below an edge and ends above it, from its first start to its last. -/
def edge (demand : Nat) : Bool :=
  let window := case[demand]!
  ∃ edge ∈ setting.edges, window.limit ≤ edge ∧ edge + inst.guard < window.first + window.size

/-- Two demands must be disjoint, and no ways that are left to them are. -/
def disjoint (one other : Nat) : Bool :=
  let (demand, demand') := (setting.demands[one]!, setting.demands[other]!)
  let (mine, theirs) := (inst.separations demand demand', inst.separations demand' demand)
  case[one]!.ways.all fun way => case[other]!.ways.all fun way' =>
    mine.any (¬·.Holds demand way.path demand' way'.path) || theirs.any (¬·.Holds demand' way'.path demand way.path)

/-- The bound of that name, within the slots to which the case confines these demands. -/
def demandWeights (weights : List (Nat × Nat)) : Replay Bool := do
  require (weights.Pairwise fun one other => setting.unshared case one.1 other.1) "counts backups that may share slots"
  let low := (weights.map (case[·.1]!.first)).min?.getD 0
  let high := maxOf (weights.map fun (demand, _) => case[demand]!.limit - 1 + case[demand]!.size)
  let cap ← heaviestSlot (weights.map fun (demand, weight) => (weight, case[demand]!.ways))
  return cap * (high - low) < sumOver weights fun (demand, weight) => weight * case[demand]!.size

/-- The bound of that name, over the ways that the case leaves. Shared backups do not count. -/
def linkWeights (weighing : Weighing inst) : Bool :=
  let prices := weighing.prices
  let cheapest (demand : Nat) := case[demand]!.ways.map fun way =>
    way.size * prices.ofPath setting.demands[demand]!.duplex none way.path
  Measure.weightedRoom { guard := inst.guard } weighing.supply setting.span <
    sumOver (List.range case.size) fun demand =>
      if setting.demands[demand]!.shared then 0 else (cheapest demand).min?.getD 0

/-- The numbers as positions in a list of this length, each once. -/
def positions (count : Nat) (numbers : List Int) : Replay (List Nat) := do
  let found := numbers.map (·.toNat)
  require (numbers.all (0 ≤ ·) ∧ ∀ position ∈ found, position < count) "refers to a demand or arc that is not listed"
  require found.Nodup "refers to a demand or arc twice"
  return found

def demandAt (number : Int) : Replay Nat := do
  require (0 ≤ number ∧ number.toNat < setting.demands.size) "refers to a demand that is not listed"
  return number.toNat

def arcAt (number : Int) : Replay (KnownArc inst) :=
  match if 0 ≤ number then setting.arcs[number.toNat]? else none with
  | some arc => .ok arc
  | none => .error (.rejected "refers to an arc that is not listed")

/-- Numbers that alternate between a position and its weight. -/
def weighted (count : Nat) (numbers : List Int) : Replay (List (Nat × Nat)) := do
  let every (parity : Nat) := (numbers.zipIdx.filter (·.2 % 2 = parity)).map (·.1)
  require (numbers ≠ [] ∧ numbers.length % 2 = 0 ∧ (every 1).all (0 < ·)) "needs a positive weight for each entry"
  return (← positions count (every 0)).zip ((every 1).map (·.toNat))

def branch : Inference → Replay (List Open)
  | ⟨"holds", [demand, arc]⟩ => do
    let (demand, arc) := (← setting.demandAt demand, ← setting.arcAt arc)
    return split case demand (arc.val.number ∈ ·.arcs)
  | ⟨"core", [demand, arc, core]⟩ => do
    let (demand, arc) := (← setting.demandAt demand, ← setting.arcAt arc)
    require (0 ≤ core ∧ core < inst.coresOn arc.val) "names a core that the arc lacks"
    return split case demand (·.bits.testBit (arc.val.number + 2 * inst.links.length * core.toNat))
  | ⟨"below", [one, other]⟩ => do
    let (one, other) := (← setting.demandAt one, ← setting.demandAt other)
    require (one ≠ other) "refers to a demand twice"
    setting.below case one other
  | ⟨"start", [demand, slot]⟩ => return start case (← setting.demandAt demand) (slot + 1).toNat
  | _ => .error (.rejected "has too few or too many numbers")

def closes : Inference → Replay Bool
  | ⟨"unusable", [demand, arc]⟩ => return unusable case inst (← setting.demandAt demand) (← setting.arcAt arc).val
  | ⟨"edge", [demand]⟩ => return setting.edge case (← setting.demandAt demand)
  | ⟨"disjoint", [one, other]⟩ => do
    let (one, other) := (← setting.demandAt one, ← setting.demandAt other)
    return one ≠ other && setting.disjoint case one other
  | ⟨"clique", numbers⟩ => do
    setting.demandWeights case (← weighted setting.demands.size (numbers.flatMap ([·, 1])))
  | ⟨"demand-weights", numbers⟩ => do setting.demandWeights case (← weighted setting.demands.size numbers)
  | ⟨"link-weights", numbers⟩ => do
    let weights ← weighted setting.arcs.size numbers
    let arcs := weights.filterMap fun (position, weight) => setting.arcs[position]?.map (·, weight)
    return setting.linkWeights case { arcs }
  | _ => return false

/-- The cases that take the place of this one. An empty case needs no argument. -/
def apply (case : Option Case) (step : Inference) : Replay (List (Option Open)) :=
  if step.rule ∈ ["holds", "core", "below", "start"] then
    match case with
    | some case => return (← setting.branch case step).map some
    | none => do
      require (step.numbers.length = if step.rule = "core" then 3 else 2) "has too few or too many numbers"
      return [none, none]
  else do
    require (step.rule ∈ ["empty", "unusable", "edge", "disjoint", "clique", "demand-weights", "link-weights"])
      "is of no rule that the checker knows"
    require (← case.elim (pure true) (setting.closes · step)) "does not close its case"
    return []

def atStep {α : Type} (number : Nat) : Replay α → Replay α
  | .error (.rejected why) => .error (.rejected s!"steps[{number}] {why}")
  | outcome => outcome

/-- Works through the tree in preorder. Each case that a branch opens costs fuel, which bounds the memory too. -/
def run (number fuel : Nat) : List (Option Open) → List Inference → Replay Unit
  | pending, [] => require (pending = []) "its steps end before every case is closed"
  | [], _ :: _ => atStep number (.error (.rejected "comes after the end of the proof"))
  | next :: pending, step :: steps => do
    let (case, fuel) ← next.elim (pure (none, fuel)) fun (case, changed) => Case.settle setting.top fuel case changed
    let opened ← atStep number (setting.apply case step)
    run (number + 1) (fuel - opened.length * setting.demands.size) (opened ++ pending) steps

end Setting

def refutationFuel := 120_000_000

/-- With the pinned demands left in place, the others fit one above another below this, past all pins and gaps. -/
def Instance.roomForAll (inst : Instance) (ways : List (Demand × List Way)) : Nat :=
  maxOf (ways.map (·.1.start.getD 0) ++ inst.gapTops) +
    sumOver ways fun (demand, ways) => maxOf (ways.map (·.size)) + inst.properAlign demand

/-- With edges, the demands may not fit one above another, so the result is never `none`. -/
def Network.refutation (net : Network inst) (demands : List Demand) (proof : Refutation) : Replay Proved := do
  require (∀ edge ∈ proof.edges, ∃ band ∈ inst.bands, band.stop = edge) "it lists an edge at which no band ends"
  let members ← namedDemands demands proof.demands
  let ways ← net.everyWay members.list
  require proof.arcs.Nodup "it lists an arc more than once"
  let arcs ← proof.arcs.mapM net.namedArc
  let setting : Setting inst := ⟨members.list.toArray, arcs.toArray, proof.span.toNat, proof.edges.map (·.toNat)⟩
  let whole := ways.toArray.map fun (demand, ways) => inst.window setting.top demand ways
  setting.run 0 refutationFuel [some (whole, List.range whole.size)] proof.steps
  return if proof.edges = [] ∧ inst.roomForAll ways ≤ proof.span + inst.guard then none else some (proof.span + 1)
