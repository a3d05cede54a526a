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
  | .time cut, p => p.period.arrives.isBefore cut

/-- The lightpath, with its guard band, goes on past the cut. -/
@[inline] def Cut.after (guard : Nat) : Cut → Placement → Bool
  | .slot cut, p => cut < p.stop + guard || cut ≤ p.start
  | .time cut, p => cut.isBefore p.period.departs

/-- A cut that halves a sample well: at its median slot or arrival, or near one of those. -/
def chooseCut (guard : Nat) (group : Array Placement) (seed samples : Nat) : Cut :=
  let sample := (List.range samples).filterMap fun n => group[(n + seed * samples) * 2654435761 % group.size]?
  let work (cut : Cut) := (sample.countP cut.before) ^ 2 + (sample.countP (cut.after guard)) ^ 2
  let slots := (sample.map (·.start)).mergeSort
  let median := Cut.slot slots[samples / 2]!
  if 8 * work median ≤ 5 * samples ^ 2 then median else
  let times := (sample.map (·.period.arrives)).mergeSort Time.quickNotAfter
  let cuts := [4, 3, 5].flatMap fun eighths =>
    [Cut.time times[eighths * samples / 8]!, .slot slots[eighths * samples / 8]!]
  (cuts.find? (8 * work · ≤ 5 * samples ^ 2) <|> cuts.minOn? work).getD median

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
    if group.size ≤ 32 then firstPair clash group.toList else
    let cut := chooseCut guard group depth (if group.size < 512 then 7 else if group.size < 8192 then 31 else 127)
    let before := group.filter cut.before
    let after := group.filter (cut.after guard)
    if before.size ^ 2 + after.size ^ 2 < group.size ^ 2 then
      findClash guard clash depth before <|> findClash guard clash depth after
    else if depth % 8 = 0 then firstPair clash group.toList
    else findClash guard clash depth group

/-- A number for a core of an arc in a band. If two of those share a number, that only costs time. -/
@[inline] def spectrumKey (band : Nat) (spectrum : Nat × Nat) : Nat := spectrum.1 + 1_000_003 * (spectrum.2 + band)

def bandKey (band : Option Name) : Nat := (band.map fun name => 1009 * (name.hash.toNat % 2 ^ 24)).getD 0

/-- The keys of all the spectra that a lightpath takes, each once. Most lie on one core, which needs no list of legs. -/
def Placement.keys (p : Placement) (inst : Instance) : List Nat :=
  let band := bandKey (inst.ownBand p.lightpath)
  distinct <| match p.lightpath.corePerLink, p.duplex with
    | none, false => p.path.map fun hop => spectrumKey band (hop.number, p.lightpath.core.toNat)
    | _, _ => (spectra p.legs p.duplex).map (spectrumKey band)

/-- For each core of each arc in each band, the lightpaths on it. -/
def bySpectrum (inst : Instance) (placements : List Placement) : List (Array Placement) :=
  (groupByAll (·.keys inst) placements).toList.map fun (_, group) => group.foldl Array.push #[]

/-- Two lightpaths whose slots are `close`, and which compete for them. -/
@[inline] def firstClash (inst : Instance) (placementsOf : Name → List Placement)
    (groups : List (Array Placement)) (close : Placement → Placement → Prop) [DecidableRel close] : Option String :=
  let clash (p q : Placement) : Bool := close p q ∧ p.period.Meets q.period ∧ Compete inst placementsOf p q
  (groups.findSome? (findClash inst.guard clash 400)).map fun (p, q) => s!"{p.demand.id} and {q.demand.id}"
