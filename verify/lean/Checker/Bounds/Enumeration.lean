import Checker.Bounds.Choices
import Checker.Bounds.Weighing
import Checker.Periods

/-! The enumeration: a few demands cannot be settled together within a span, or below a value. -/

variable {inst : Instance}

/-- Each demand with the choices that are left to it. -/
abbrev Choices := List (Demand × List Choice)

/-- The amounts of the demands that count add up to no more than the cap. -/
structure Ration where
  counts : Demand → Bool
  amount : Choice → Nat
  cap : Nat

/-- The choices of two demands, known by their ids, have none of the `forbidden` parts in common. -/
structure Parting where
  one : Name
  other : Name
  forbidden : Nat

def Ration.least (ration : Ration) (entry : Demand × List Choice) : Nat :=
  if ration.counts entry.1 then (entry.2.map ration.amount).min?.getD 0 else 0

/-- No choice can need more than is left when all the others take their least. -/
def Choices.rationed (case : Choices) (ration : Ration) : Choices :=
  let total := sumOver case ration.least
  case.map fun entry =>
    let allowed := ration.cap + ration.least entry
    (entry.1, if ration.counts entry.1 then entry.2.filter (ration.amount · + total ≤ allowed) else entry.2)

/-- A choice needs a disjoint one among the other demand's. -/
def Choices.parted (case : Choices) (parting : Parting) : Choices :=
  match case.find? (·.1.id = parting.other) with
  | none => case
  | some partner =>
    let theirs := distinct (partner.2.map (·.parts &&& parting.forbidden))
    case.map fun entry =>
      (entry.1, if entry.1.id = parting.one then entry.2.filter fun choice => theirs.any (choice.parts &&& · = 0)
        else entry.2)

def Choices.size (case : Choices) : Nat := sumOver case (·.2.length)

/-- Cuts in two the list at this position. The choice to block, which is the last, is cut off first. -/
def Choices.halves : Choices → Nat → Choices × Choices
  | [], _ => ([], [])
  | (demand, own) :: rest, 0 =>
    let cut := if own.any (·.blocked) then own.length - 1 else own.length / 2
    ((demand, own.take cut) :: rest, (demand, own.drop cut) :: rest)
  | entry :: rest, position + 1 =>
    let (first, second) := Choices.halves rest position
    (entry :: first, entry :: second)

/-- The first demand that may yet be blocked or carried, or else one with the fewest choices. Shared backups wait,
since who may share is known only from the working demands. Any choice would be sound. -/
def Choices.toSplit (case : Choices) : Nat :=
  let undecided := case.zipIdx.filter (1 < ·.1.2.length)
  let fewest := (undecided.filter (!·.1.1.shared)).minOn? (·.1.2.length) <|> undecided.minOn? (·.1.2.length)
  ((undecided.find? (·.1.2.any (·.blocked)) <|> fewest).map (·.2)).getD 0

def Choices.decided (case : Choices) : List (Demand × Choice) :=
  case.filterMap fun entry => (only entry.2).map (entry.1, ·)

/-- What the choices of a plan pass. `rations` and `fit` are given the demands that have one choice left. `fit` says
whether those can have slots, or `none` past its limit. -/
structure Tests where
  rations : List (Demand × Choice) → List Ration
  partings : List Parting
  fit : List (Demand × Choice) → Option Bool

/-- Strikes choices off until no more can be, or a list is empty. -/
def Tests.narrowed (tests : Tests) : (fuel : Nat) → Choices → Choices
  | 0, case => case
  | fuel + 1, case =>
    let fewer := tests.partings.foldl Choices.parted ((tests.rations case.decided).foldl Choices.rationed case)
    if fewer.size = case.size ∨ fewer.any (·.2.isEmpty) then fewer else tests.narrowed fuel fewer

/-- Whether some case has choices that pass. Each comes with the number of its demands that are known to fit. -/
def Tests.passable (tests : Tests) : (fuel : Nat) → (cases : List (Choices × Nat)) → Option Bool
  | 0, _ => none
  | _ + 1, [] => some false
  | fuel + 1, (wider, knownToFit) :: cases =>
    let case := tests.narrowed (wider.size + 1) wider
    if case.any (·.2.isEmpty) then tests.passable fuel cases else
    let count := case.decided.length
    match if knownToFit < count then tests.fit case.decided else some true with
    | none => none
    | some false => tests.passable fuel cases
    | some true =>
      if count = case.length then some true else
      let halves := case.halves case.toSplit
      tests.passable fuel ((halves.1, count) :: (halves.2, count) :: cases)

namespace Question

variable (question : Question) (inst : Instance)

abbrev Alive (demand : Demand) : Prop := demand.lifetime.Contains question.time

/-- Two shared backups may share, unless a working demand is blocked, or both are alive and fail as one. -/
abbrev LetsShare (failTogether : Nat) (decided : List (Demand × Choice)) (demand other : Demand) : Prop :=
  demand.shared ∧ other.shared ∧
    (∀ working ∈ decided, working.2.blocked →
      demand.protects ≠ some working.1.id ∧ other.protects ≠ some working.1.id) ∧
    ∀ working ∈ decided, demand.protects = some working.1.id →
    ∀ working' ∈ decided, other.protects = some working'.1.id →
      question.Alive working.1 → question.Alive working'.1 → working.2.parts &&& (working'.2.parts &&& failTogether) = 0

/-- What a choice lays on each arc in each unit, and the room that there is. -/
def rooms (top : Nat) : List ((Choice → Nat) × Nat) :=
  (question.units.zipIdx.filter (0 < ·.1)).flatMap fun unit => inst.arcs.attach.map fun arc =>
    ((·.load unit.2 arc.val.number),
      (question.measure inst unit.1).weightedRoom (Weighing.supply { arcs := [(arc, 1)] }) top)

/-- The demands that are alive, but of the shared backups only the `rivals`. -/
def inCrowd (rivals : List Name) (demand : Demand) : Bool :=
  (demand.shared → demand.id ∈ rivals) ∧ question.Alive demand

/-- Lists of rivals whose crowds may not share. Each is grown from one shared backup, and then tested. -/
def rivalries (failTogether : Nat) (members : List Demand) (decided : List (Demand × Choice)) : List (List Name) :=
  let mayShare (demand other : Demand) : Bool := question.LetsShare failTogether decided demand other
  let backups := members.filter fun demand => demand.shared ∧ question.Alive demand
  let grown := backups.map fun first =>
    let rivals := backups.foldl (init := [first]) fun rivals backup =>
      if rivals.any fun rival => rival.id = backup.id || mayShare rival backup then rivals else backup :: rivals
    (backups.map (·.id)).filter (· ∈ rivals.map (·.id))
  (if grown.isEmpty then [[]] else distinct grown).filter fun rivals =>
    (members.filter (question.inCrowd rivals)).Pairwise (mayShare · · = false)

/-- Two demands are seen to be separated if both are alive, or their lifetimes are the same, or do not meet. -/
def partings (members : List Demand) : List Parting :=
  members.flatMap fun demand => members.flatMap fun other =>
    let separations := inst.separations demand other
    if ¬separations.isEmpty ∧ demand.id ≠ other.id ∧ (question.Alive demand ∧ question.Alive other ∨
        demand.lifetime = other.lifetime ∨ ¬demand.lifetime.Meets other.lifetime) then
      let forbidden := inst.partBits fun part => separations.any (·.forbids demand other part)
      [⟨demand.id, other.id, forbidden⟩, ⟨other.id, demand.id, forbidden⟩]
    else []

/-- Each piece is tagged with its demand and the number of its carrier. Those of one carrier never meet. -/
def fit (failTogether : Nat) (decided : List (Demand × Choice)) : Option Bool :=
  let alive := decided.filter (question.Alive ·.1)
  let sharing := alive.flatMap fun mine =>
    (alive.filter fun theirs => mine.1.id ≠ theirs.1.id ∧ question.LetsShare failTogether decided mine.1 theirs.1).map
      (mine.1.id, ·.1.id)
  let lights : Lights (Name × Nat) := alive.flatMap fun entry =>
    entry.2.offers.zipIdx.flatMap fun offer => offer.1.spots.map ((entry.1.id, offer.2), ·)
  allPlaceable (fun tag tag' => tag ≠ tag' ∧ (tag.1, tag'.1) ∉ sharing) (entangled lights)

def tests (members : List Demand) (most : Nat) : Tests :=
  let failTogether := inst.partBits (· matches .link _ | .risk _)
  let rooms := (question.top.map (question.rooms inst)).getD []
  { rations := fun decided => ⟨fun _ => true, (·.value), most⟩ ::
      (question.rivalries failTogether members decided).flatMap fun rivals =>
        rooms.map fun room => ⟨question.inCrowd rivals, room.1, room.2⟩
    partings := question.partings inst members
    fit := question.fit failTogether }

def mostMembers := 64
def mostCases := 2_000_000

/-- Whether the demands can be settled with values that add up to `most` or less. -/
def settles {inst : Instance} (net : Network inst) (members : List Demand) (most : Nat) : Replay Bool := do
  requireAffordable (members.length ≤ mostMembers)
  let floors := sumOver members question.floors
  let case ← members.mapM fun demand =>
    (demand, ·) <$> question.choices net demand (most + question.floors demand - floors)
  withinLimits ((question.tests inst members most).passable mostCases [(case, 0)])

end Question

/-- The demands with these ids, in that order. -/
def listedDemands (demands : List Demand) (ids : List Name) : Replay (List Demand) := do
  let byId := groupBy Demand.id demands
  let members := ids.filterMap fun id => (byId.getD id []).head?
  require (ids ≠ []) "it lists no demands"
  require (members.map (·.id) = ids) "it lists a demand that is not within its scope"
  require ids.Nodup "it lists a demand more than once"
  return members

/-- The certificate `enumeration`: one more than the span that is refuted, or `none` if every span is. -/
def Network.enumeration (net : Network inst) (demands : List Demand) (ids : List Name) (span : Option Int)
    (time : Time) : Replay Proved := do
  let members ← listedDemands demands ids
  let top := ((span.map (·.toNat)).toList ++ inst.ceiling.toList).min?
  let step := inst.commonAlignment demands
  let fit ← Question.settles { time, top, step, units := inst.tellingUnits members top step } net members 0
  require (!fit) "its demands do fit"
  return span.map (· + 1)

/-- An entry of `subtotals`: the members, which are among `demands`, add `atLeast` to the objective. -/
def Network.subtotal (net : Network inst) (tariff : Tariff) (floors : Demand → Nat) (losses : Demand → Option Nat)
    (demands members : List Demand) (time : Time) (atLeast : Nat) : Replay Unit := do
  let step := inst.commonAlignment demands
  let units := inst.tellingUnits members inst.ceiling step
  let question : Question := { tariff, floors, losses, time, top := inst.ceiling, step, units }
  let less ← if atLeast = 0 then pure false else question.settles net members (atLeast - 1)
  require (!less) "the demands of a subtotal can be settled for less"
