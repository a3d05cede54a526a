import Checker.Bounds.Labels
import Checker.Bounds.Queue

/-! Searches whose results are only hints. Proved code tests each one before it counts. -/

open Std

variable {inst : Instance}

def mostLabels := 20_000_000

/-- Dijkstra's search, which keeps every label that those before it do not cover. -/
def searchLabels (net : Network inst) (prices : Prices) (trip : Trip) : List Label := Id.run do
  let before (label other : Label) := label.cost.lighter other.cost
  let mut queue := Queue.node 1 trip.firstLabel .empty .empty
  let mut kept : HashMap Position (List Label) := ∅
  let mut found := []
  let mut work := 0
  for _ in [0:mostLabels] do
    let .node _ label left right := queue | break
    queue := left.merge before right
    let rivals := kept.getD label.position []
    work := work + 1 + rivals.length / 16
    if mostLabels < work then break
    if label.coveredBy rivals then continue
    kept := kept.insert label.position (label :: rivals)
    found := label :: found
    for hop in net.leaving label.position.node do
      if let some next := label.next inst prices trip hop then
        unless next.coveredBy (kept.getD next.position []) do
          queue := queue.push before next
  return found

/-- For each node that a demand can reach without one arc, the path there, last hop first. -/
def reachable (net : Network inst) (source : Name) (duplex : Bool) (without : Option Nat) : HashMap Name Path :=
  Id.run do
    let mut paths : HashMap Name Path := {(source, [])}
    let mut queue := #[source]
    for next in [0:net.hops.length + 1] do
      let some node := queue[next]? | break
      for hop in net.leaving node do
        if some hop.number ≠ without ∧ (duplex → hop.back.isSome) ∧ hop.head ∉ paths then
          paths := paths.insert hop.head (hop :: paths.getD node [])
          queue := queue.push hop.head
    return paths

/-- The least number up to `high` that is `enough`, if all above it are too. -/
def leastEnough (enough : Nat → Bool) (high : Nat) : Nat := Id.run do
  let mut (low, high) := (0, high)
  for _ in [0:high.log2 + 2] do
    let middle := (low + high) / 2
    if high ≤ low then break
    if enough middle then high := middle else low := middle + 1
  return low

/-- The demands that a bound on weighted room counts: those alive at `time`, but of shared backups only one. -/
structure Peak where
  time : Time
  backup : Option Name

def Peak.counts (peak : Peak) (demand : Demand) : Bool :=
  demand.lifetime.Contains peak.time ∧ (demand.shared → peak.backup = some demand.id)

/-- The costliest shared backup, and the instant at which it and the unshared demands cost most. -/
def findPeak (costs : List (Demand × Nat)) : Peak := Id.run do
  let backup := ((costs.filter (·.1.shared)).maxOn? (·.2)).map (·.1.id)
  let mut changes : HashMap Time Int := ∅
  for (demand, cost) in costs do
    if !demand.shared || backup = some demand.id then
      changes := changes.alter demand.lifetime.arrives fun change => some (change.getD 0 + cost)
      changes := changes.alter demand.lifetime.departs fun change => some (change.getD 0 - cost)
  let mut (total, most, time) := ((0 : Int), (0 : Int), Time.beginning)
  for (instant, change) in changes.toList.mergeSort (·.1 ≤ ·.1) do
    total := total + change
    if most < total then (most, time) := (total, instant)
  return ⟨time, backup⟩
