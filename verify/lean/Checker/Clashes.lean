import Checker.Network

/-! Finding two lightpaths that clash, without comparing every pair.

Lightpaths on one spectrum are rectangles of slots by time. Two that clash are both on one side of any cut, or
both reach across it. So the search cuts the set in two, with those that reach across in both halves, until the
sets are small. Where to cut is a guess, on which only the speed depends. -/

inductive Cut where
  | slot (slot : Nat)
  | time (time : Time)

/-- The lightpath begins before the cut. -/
@[inline] def Cut.before : Cut → Placement → Bool
  | .slot cut, p => p.start < cut
  | .time cut, p => p.period.arrives < cut

/-- The lightpath, with its guard band, goes on past the cut. -/
@[inline] def Cut.after (guard : Nat) : Cut → Placement → Bool
  | .slot cut, p => cut < p.stop + guard || cut ≤ p.start
  | .time cut, p => cut < p.period.departs

/-- The cut that halves a sample best, of those at the median slot, the median arrival and a few others. -/
def chooseCut (guard : Nat) (group : Array Placement) (seed samples : Nat) : Cut :=
  let sample := (List.range samples).filterMap fun n => group[(n + seed * samples) * 2654435761 % group.size]?
  let slots := ((sample.map (·.start)).mergeSort).toArray
  let times := ((sample.map (·.period.arrives)).mergeSort).toArray
  let cuts := [4, 3, 5, 2, 6].flatMap fun eighths =>
    [Cut.slot slots[eighths * slots.size / 8]!, Cut.time times[eighths * times.size / 8]!]
  let work (cut : Cut) := (sample.countP cut.before) ^ 2 + (sample.countP (cut.after guard)) ^ 2
  let even (cut : Cut) := 8 * work cut ≤ 5 * samples ^ 2
  (cuts.find? even <|> cuts.minOn? work).getD (.slot 0)

/-- The first pair that clashes, by comparing every two. -/
@[specialize] def firstPair {α : Type} (clash : α → α → Bool) : List α → Option (α × α)
  | [] => none
  | item :: rest =>
    match rest.find? (clash item) with
    | some other => some (item, other)
    | none => firstPair clash rest

/-- A cut is made only if it leaves fewer pairs to compare, so no input takes more than quadratic time.
A sample that gives no such cut is drawn again, up to seven times. -/
@[specialize] def findClash (guard : Nat) (clash : Placement → Placement → Bool) :
    Nat → Array Placement → Option (Placement × Placement)
  | 0, group => firstPair clash group.toList
  | depth + 1, group =>
    if group.size ≤ 24 then firstPair clash group.toList else
    let cut := chooseCut guard group depth (if group.size < 256 then 9 else if group.size < 4096 then 31 else 127)
    let before := group.filter cut.before
    let after := group.filter (cut.after guard)
    if before.size ^ 2 + after.size ^ 2 < group.size ^ 2 then
      findClash guard clash depth before <|> findClash guard clash depth after
    else if depth % 8 = 0 then firstPair clash group.toList
    else findClash guard clash depth group

/-- For each core of each arc in each band, the lightpaths on it. -/
def bySpectrum (inst : Instance) (placements : List Placement) : List (Array Placement) :=
  let keys (p : Placement) := distinct ((spectra p.legs p.duplex).map (·, inst.ownBand p.lightpath))
  (groupByAll keys placements).toList.map (·.2.toArray)

/-- Two lightpaths whose slots are `close`, and which compete for them. -/
@[inline] def firstClash (inst : Instance) (placementsOf : Name → List Placement)
    (groups : List (Array Placement)) (close : Placement → Placement → Prop) [DecidableRel close] : Option String :=
  let clash (p q : Placement) : Bool := close p q ∧ p.period.Meets q.period ∧ Compete inst placementsOf p q
  (groups.findSome? (findClash inst.guard clash 400)).map fun (p, q) => s!"{p.demand.id} and {q.demand.id}"
