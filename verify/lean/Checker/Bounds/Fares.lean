import Checker.Bounds.Carriers
import Checker.Bounds.Knapsack
import Checker.Bounds.Room
import Checker.Bounds.Tariff

/-! Modes and hops in the whole numbers of the search for carriers. -/

variable {inst : Instance}

/-- What lightpaths pay. Lengths and noise are counted in ticks, so many to the unit. Any numbers of them are sound. -/
structure Fares where
  prices : Prices
  measure : Measure
  tariff : Tariff
  perKm : Nat
  perNoise : Nat

def ticks (per : Nat) (amount : Rat) : Nat := (per * amount).floor.toNat

def denominatorOf (amounts : List Rat) : Nat := amounts.foldl (fun common amount => common.lcm amount.den) 1

/-- Each link has a whole number of ticks, so that nothing is lost by rounding. -/
def Instance.fares (inst : Instance) (prices : Prices) (measure : Measure) (tariff : Tariff) : Fares :=
  ⟨prices, measure, tariff, denominatorOf (inst.links.filterMap (·.km)), denominatorOf (inst.links.filterMap (·.noise))⟩

def Fares.move (fares : Fares) (duplex : Bool) (hop : Hop) : Move where
  hop := hop
  entry := if fares.prices.isHub hop.head then hop.entry duplex else none
  weight := fares.prices.hop duplex hop
  price := fares.tariff.ofHop duplex hop
  length := ticks fares.perKm (hop.km duplex)
  noise := ticks fares.perNoise (hop.noise duplex)

def Fares.lane (fares : Fares) (width : Nat) (cost : Rat) (reachKm maxNoise : Option Rat) : Lane where
  fixed := fares.tariff.ofMode cost
  perHop := fares.tariff.perSlotHop * width
  size := fares.measure.units width
  reach := reachKm.map (ticks fares.perKm)
  noise := maxNoise.map (ticks fares.perNoise)

/-- A demand's whole rate, and each of its modes with its rate. -/
structure Menu where
  whole : Nat
  modes : List (Nat × Lane)

def rateTicks (per : Nat) (rate : Rat) : Nat := (rate * per).ceil.toNat

/-- `hasModesFor`, which depends on the size alone. -/
def Instance.inModes (inst : Instance) (size : Size) : Bool := !inst.transceivers.isEmpty && size matches .gbps _

/-- A demand without transceivers' modes has one carrier, so it needs a rate of 1, which each of its modes has. -/
def Fares.menu (fares : Fares) (inst : Instance) (size : Size) : Menu :=
  if inst.inModes size then
    let per := denominatorOf (size.rate :: inst.transceivers.map (·.gbps))
    ⟨rateTicks per size.rate, inst.transceivers.map fun mode =>
      (rateTicks per mode.gbps, fares.lane (mode.slots + inst.padding) mode.cost mode.reachKm mode.maxNoise)⟩
  else if inst.adaptive size then
    ⟨1, inst.modulations.map fun format =>
      (1, fares.lane (size.slotsWith (some format) + inst.padding) 0 (some format.reachKm) none)⟩
  else ⟨1, [(1, fares.lane (size.slotsWith none + inst.padding) 0 none none)]⟩

def noTighter : Option Nat → Option Nat → Bool
  | none, _ => true
  | some limit, other => other.any (· ≤ limit)

/-- It serves every lightpath that the other does, at no greater price. -/
def Lane.asGood (lane other : Lane) : Bool :=
  lane.fixed ≤ other.fixed ∧ lane.perHop ≤ other.perHop ∧ lane.size ≤ other.size ∧
    noTighter lane.reach other.reach ∧ noTighter lane.noise other.noise

def bestLanes (lanes : List Lane) : List Lane :=
  lanes.foldr (init := []) fun lane best =>
    if best.any (·.asGood lane) then best else lane :: best.filter (!lane.asGood ·)

/-- A rate above the whole need is worth no more than the whole need. -/
def Menu.rates (menu : Menu) : List Nat := distinct (menu.modes.map fun mode => min mode.1 menu.whole)

/-- The lanes of a carrier that has this rate or more. -/
def Menu.lanes (menu : Menu) (rate : Nat) : List Lane :=
  bestLanes ((menu.modes.filter (rate ≤ ·.1)).map (·.2))
