import Checker.Bounds.Search

/-! Walkers that bound the price of every carrier from a source.

A walker stands for the beginnings of carriers that are where it is, in its mode, and have no less price and wear. The
test `Terrain.closed` is proved, and the search that fills its table is not. All amounts are whole numbers. -/

open Std

/-- A mode as the search sees it. -/
structure Lane where
  /-- What each lightpath pays. -/
  fixed : Nat
  /-- What it pays for each hop. -/
  perHop : Nat
  /-- What it pays for each unit of weight on its hops and turns. -/
  size : Nat
  reach : Option Nat
  noise : Option Nat
  deriving DecidableEq, Hashable

/-- A hop as the search sees it. -/
structure Move where
  hop : Hop
  /-- The link by which it comes in, if turns are looked at there. -/
  entry : Option Nat
  weight : Nat
  /-- What it costs in any mode. -/
  price : Nat
  length : Nat
  noise : Nat

/-- A walker's node, what is left of `via`, the mode of its current lightpath, and the link by which that came in. -/
structure Stance where
  node : Name
  ahead : List Name
  lane : Lane
  entry : Option Nat
  deriving DecidableEq, Hashable

/-- `length` and `noise` are those of the current lightpath, and `total` is the length of the whole carrier. -/
structure Walker where
  stance : Stance
  price : Nat
  length : Nat
  noise : Nat
  total : Nat

def Walker.atMost (walker other : Walker) : Bool :=
  walker.price ≤ other.price ∧ walker.length ≤ other.length ∧ walker.noise ≤ other.noise ∧ walker.total ≤ other.total

/-- Where the carriers of a demand may go. -/
structure Terrain where
  source : Name
  via : List Name
  onward : Name → List Move
  turn : Nat → Nat → Nat
  isSite : Name → Bool
  lanes : List Lane
  longest : Option Nat

namespace Terrain

variable (terrain : Terrain)

/-- A new lightpath in each mode. -/
def begun (node : Name) (ahead : List Name) (price total : Nat) : List Walker :=
  terrain.lanes.map fun lane => ⟨⟨node, ahead, lane, none⟩, price + lane.fixed, 0, 0, total⟩

def first : List Walker := terrain.begun terrain.source (pass terrain.via terrain.source) 0 0

def after (walker : Walker) (move : Move) : Walker :=
  let lane := walker.stance.lane
  let turn := (walker.stance.entry.map (terrain.turn · move.hop.number)).getD 0
  { stance := ⟨move.hop.head, move.hop.passed.foldl pass walker.stance.ahead, lane, move.entry⟩
    price := walker.price + (lane.perHop + move.price) + lane.size * (move.weight + turn)
    length := walker.length + move.length
    noise := walker.noise + move.noise
    total := walker.total + move.length }

def allows (walker : Walker) : Bool :=
  walker.stance.lane.reach.all (walker.length ≤ ·) && walker.stance.lane.noise.all (walker.noise ≤ ·) &&
    terrain.longest.all (walker.total ≤ ·)

/-- Wear on which there is no limit is left at 0, so that fewer walkers are needed. -/
def trimmed (walker : Walker) : Walker :=
  { walker with
    length := if walker.stance.lane.reach.isSome then walker.length else 0
    noise := if walker.stance.lane.noise.isSome then walker.noise else 0
    total := if terrain.longest.isSome then walker.total else 0 }

/-- The walker after one more hop, or after it is regenerated. -/
def next (walker : Walker) : List Walker :=
  let stance := walker.stance
  (((terrain.onward stance.node).map (terrain.after walker)).filter terrain.allows).map terrain.trimmed ++
    if terrain.isSite stance.node then terrain.begun stance.node stance.ahead walker.price walker.total else []

/-- The walkers cover each first lightpath, and every way in which one of them can go on. -/
def closed (walkers : List Walker) : Bool :=
  let byStance := groupBy Walker.stance walkers
  let covered (walker : Walker) := (byStance.getD walker.stance []).any (·.atMost walker)
  terrain.first.all covered && walkers.all fun walker => (terrain.next walker).all covered

/-- Dijkstra's search, which keeps every walker that none before it covers. -/
def search : List Walker := Id.run do
  let before (walker other : Walker) : Bool := walker.price < other.price ∨
    walker.price = other.price ∧ walker.length + walker.noise + walker.total ≤ other.length + other.noise + other.total
  let mut queue := terrain.first.foldl (Queue.push before) .empty
  let mut kept : HashMap Stance (List Walker) := ∅
  let mut found := []
  let mut work := 0
  for _ in [0:mostLabels] do
    let .node _ walker left right := queue | break
    queue := left.merge before right
    let rivals := kept.getD walker.stance []
    if rivals.any (·.atMost walker) then continue
    kept := kept.insert walker.stance (walker :: rivals)
    found := walker :: found
    let onward := terrain.next walker
    work := work + onward.length * (1 + rivals.length / 16)
    if mostLabels < work then return []
    for next in onward do
      unless (kept.getD next.stance []).any (·.atMost next) do
        queue := queue.push before next
  return found

/-- For each node, the least price of a walker that has arrived there past all of `via`.
It is `none` past the limit on work. -/
def arrivals : Option (HashMap Name (Option Nat)) :=
  let walkers := terrain.search
  if terrain.closed walkers then
    some ((groupBy (·.stance.node) (walkers.filter (·.stance.ahead = []))).map fun _ arrived =>
      (arrived.map (·.price)).min?)
  else none

end Terrain
