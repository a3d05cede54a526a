import Checker.Bounds.Certificate

/-! The slots that a link offers, and the spans that a best plan can have. -/

variable (inst : Instance)

/-- Joins each range to the one before it, where the two touch. -/
def joinRanges (ranges : List Slots) : List Slots :=
  List.reverse <| ranges.foldl (init := []) fun
    | last :: earlier, range =>
      if range.low ≤ last.high ∧ last.low ≤ range.high then
        ⟨min last.low range.low, max last.high range.high⟩ :: earlier
      else range :: last :: earlier
    | [], range => [range]

/-- The slots that lie below some band and within none. -/
def Instance.bandGaps : List Slots :=
  let sorted := inst.bands.mergeSort (·.start ≤ ·.start)
  let between := List.zipWith (fun low (band : Band) => Slots.mk low band.start) (0 :: sorted.map (·.stop)) sorted
  between.filter fun gap => gap.low < gap.high ∧ ∀ band ∈ inst.bands, band.stop ≤ gap.low ∨ gap.high ≤ band.start

/-- The ranges in which no lightpath lies on this link, lowest first. -/
def Instance.gaps (link : Link) : List Slots :=
  joinRanges ((link.unusable ++ inst.bandGaps).mergeSort (·.low ≤ ·.low))

def Instance.gapTops : List Nat := inst.links.flatMap fun link => (inst.gaps link).map (·.high)

/-- The greatest span that the capacity and the bands allow. -/
def Instance.ceiling : Option Nat := (inst.capacity.toList ++ (inst.bands.map (·.stop)).max?.toList).min?

/-- How sizes and room are counted: each with a guard band, padded to a `step`, in whole `unit`s. -/
structure Measure where
  guard : Nat
  step : Nat := 1
  unit : Nat := 1

def Measure.size (measure : Measure) (width : Nat) : Nat := padded (width + measure.guard) measure.step
def Measure.units (measure : Measure) (width : Nat) : Nat := measure.size width / measure.unit

def Measure.stretch (measure : Measure) (floor top : Nat) : Nat :=
  if floor < top then measure.units (top - floor) else 0

/-- The units that one core holds from `floor` up to `span`, around the gaps. -/
def Measure.room (measure : Measure) (span : Nat) (floor : Nat) : List Slots → Nat
  | [] => measure.stretch floor span
  | gap :: rest =>
    measure.stretch floor (min gap.low span) + measure.room span (padded gap.high measure.step) rest

def Instance.alignOf (demand : Demand) : Nat := inst.align.lcm demand.align

/-- Every lightpath starts at a multiple of this. -/
def Instance.commonAlignment (demands : List Demand) : Nat :=
  inst.align.lcm (max 1 (gcdOf (demands.map (·.align))))

/-- The widths that a demand without modes may need, on any route. -/
def Instance.widths (demand : Demand) : List Nat :=
  let formats := if inst.modulations.isEmpty then [none] else inst.modulations.map some
  formats.map fun format => demand.size.slotsWith format + inst.padding

/-- The widths that a lightpath of any demand may need. -/
def Instance.lightpathWidths (demand : Demand) : List Nat :=
  if inst.hasModesFor demand then inst.transceivers.map (·.slots + inst.padding) else inst.widths demand

/-- The alignment of a demand, or 0 if it has none. -/
def Instance.properAlign (demand : Demand) : Nat := if 1 < inst.alignOf demand then inst.alignOf demand else 0

/-- It divides every size, pin and alignment, and the top of every gap. -/
def Instance.grain (demands : List Demand) : Nat :=
  gcdOf <| inst.gapTops ++ demands.flatMap fun demand =>
    demand.start.getD 0 :: inst.properAlign demand :: (inst.lightpathWidths demand).map (· + inst.guard)

/-- The least number from `bound` on that leaves this remainder. -/
def nextWith (bound remainder : Int) (modulus : Nat) : Int := bound + (remainder - bound) % modulus

/-- Rounds a bound up to a span that a best plan can have. -/
def Instance.roundUp (demands : List Demand) (bound : Int) : Int :=
  let onGrain := nextWith bound (-inst.guard) (inst.grain demands)
  let step := inst.commonAlignment demands
  ((demands.flatMap inst.lightpathWidths).map fun width : Nat => nextWith onGrain width step).min?.getD bound
