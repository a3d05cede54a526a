import Examples.Deciding

/-! For each clause of the definition, a valid plan, and one like it that breaks that clause and no other.

Delete a clause, and its second plan becomes valid, so the theorems below fail. A new clause needs its pair. -/

/-- One instance, with a lightpath that is right and one that is wrong. -/
def paths (inst : Instance) (right wrong : Lightpath) : Example × Example :=
  ({ inst, lightpaths := [right] }, { inst, lightpaths := [wrong] })

def asking (demand : Demand) : Instance := { triangle with demands := [demand] }
def twoCores : Instance := { triangle with cores := 2 }
def banded : Instance := { triangle with bands := [⟨"C", 0, 4⟩, ⟨"L", 4, 4⟩] }
def modulated : Instance := { triangle with modulations := [⟨"near", 1, 100⟩] }

/-- A carrier of the demand may be regenerated at B. -/
def regenerating (demand : Demand := d) : Instance := { asking demand with regenerators := ["B"] }
def toB : Lightpath := { long with route.nodes := ["A", "B"] }
def fromB : Lightpath := { long with route.nodes := ["B", "C"], start := some 5 }

/-- `d` asks for this rate, in these modes. Each link has a noise of 1. -/
def equipped (modes : List Transceiver) (rate : Rat := 100) : Instance :=
  { links := triangle.links.map ({ · with noise := some 1 }), demands := [{ d with size := .gbps rate }]
    transceivers := modes }

/-- One instance, with lightpaths that are right and lightpaths that are wrong. -/
def plans (inst : Instance) (right wrong : List Lightpath) : Example × Example :=
  ({ inst, lightpaths := right }, { inst, lightpaths := wrong })

def LightpathRule.examples : LightpathRule → Example × Example
  | .contiguous => paths triangle { long with slots := some [1, 0] } { long with slots := some [0, 2] }
  | .sameSlots =>
    paths triangle { long with slotsPerLink := some [[0, 1], [0, 1]] }
      { long with slotsPerLink := some [[0, 1], [1, 2]] }
  | .slotsForEachHop =>
    paths triangle { direct with slotsPerLink := some [[0, 1]] } { long with slotsPerLink := some [[0, 1]] }
  | .coreForEachHop =>
    paths twoCores { long with corePerLink := some [1, 1] } { direct with corePerLink := some [1, 1] }
  | .sameCore =>
    ({ inst := { twoCores with coreSwitching := true }, lightpaths := [{ long with corePerLink := some [0, 1] }] },
      { inst := twoCores, lightpaths := [{ long with corePerLink := some [0, 1] }] })
  | .linkForEachHop =>
    paths triangle { long with route.links := some [some "ab", none] }
      { long with route.links := some [some "ab", none, none] }
  | .joinsEnds => paths triangle long { long with route.nodes := ["A", "B"] }
  | .simple => paths triangle direct { long with route.nodes := ["A", "B", "A", "C"] }
  | .wayBack =>
    paths { triangle with links := [ab, bc, { ac with oneWay := true }] }
      { long with duplex := true } { direct with duplex := true }
  | .listed => paths (asking { d with routes := [long.route] }) long direct
  | .via => paths (asking { d with via := ["ab", "B"] }) long direct
  | .avoid => paths (asking { d with avoid := ["ab"] }) direct long
  | .maxKm => paths (asking { d with maxKm := some 1 }) direct long
  | .wideEnough => paths { triangle with padding := 1 } { long with width := some 3 } { long with width := some 2 }
  | .namedReach => paths modulated { direct with modulation := "near" } { long with modulation := "near" }
  | .someReach => paths { modulated with demands := [{ d with size := .gbps 150 }] } direct long
  | .fromZero => paths triangle long { long with start := some (-1) }
  | .capacity => paths { triangle with capacity := some 2 } long { long with start := some 1 }
  | .usable =>
    paths { triangle with links := [ab, { bc with unusable := [⟨2, 3⟩] }] } long { long with start := some 1 }
  | .inBand => paths banded { long with start := some 2, band := "L" } { long with start := some 3 }
  | .coreFromZero => paths twoCores long { long with core := -1 }
  | .coreExists => paths twoCores { long with core := 1 } { long with core := 2 }
  | .aligned =>
    paths { asking { d with align := 3 } with align := 2 } { long with start := some 6 } { long with start := some 3 }
  | .pinned => paths (asking { d with start := some 1 }) { long with start := some 1 } long
  | .knownModulation => paths modulated { direct with modulation := "near" } { direct with modulation := "far" }
  | .knownBand => paths banded { long with band := "C" } { long with band := "S" }
  | .someHop => plans regenerating [toB, fromB] [toB, { long with route.nodes := ["B"] }, fromB]
  | .atRegenerator =>
    ({ inst := regenerating, lightpaths := [toB, fromB] },
      { inst := { triangle with regenerators := ["C"] }, lightpaths := [toB, fromB] })
  | .withinLifetime =>
    paths (regenerating { d with lifetime.departs := .instant 1 }) { long with departs := some 1 }
      { long with departs := some 2 }
  | .fitsMode =>
    paths { triangle with transceivers := [{ slow with slots := 3 }] } { long with transceiver := "slow" }
      { long with transceiver := "slow", width := some 2 }
  | .someMode =>
    let spare := { direct with carrier := 1 }
    plans (equipped [slow]) [long, { spare with width := some 2 }] [long, { spare with width := some 1 }]
  | .modeReach =>
    paths (equipped [{ slow with reachKm := some 1 }]) { direct with transceiver := "slow" }
      { long with transceiver := "slow" }
  | .signal =>
    paths (equipped [{ slow with maxNoise := some 1 }]) { direct with transceiver := "slow" }
      { long with transceiver := "slow" }
  | .knownMode =>
    paths { triangle with transceivers := [slow] } { long with transceiver := "slow" }
      { long with transceiver := "fast" }

def ServiceRule.examples : ServiceRule → Example × Example
  | .someLightpath =>
    plans regenerating [{ long with departs := some 1 }, { direct with arrives := some 1 }]
      [{ long with departs := some 1 }, { direct with arrives := some 2 }]
  | .joined => plans regenerating [fromB, toB] [toB]
  | .listed => plans (regenerating { d with routes := [long.route] }) [toB, fromB] [direct]
  | .via => plans (regenerating { d with via := ["ab", "C"] }) [toB, fromB] [direct]
  | .maxKm => plans (regenerating { d with maxKm := some 1 }) [direct] [toB, fromB]
  | .rate => plans (equipped [slow] 200) [long, { direct with carrier := -1 }] [long]
  | .oneCarrier => plans regenerating [{ long with carrier := 1 }] [long, { direct with carrier := 1 }]

def both : Instance := { triangle with demands := [d, e] }

/-- `d` takes the long way from slot 0, and `e` takes this lightpath. -/
def beside (inst : Instance) (lightpath : Lightpath) : Example :=
  { inst, lightpaths := [long, { lightpath with demand := "e" }] }

def above (slot : Int) : Lightpath := { long with start := some slot }

/-- `d` is moved at time 1, with these lightpaths between. -/
def moved (between : List Lightpath) : Example :=
  { lightpaths := { long with departs := some 1 } :: between ++ [{ direct with arrives := some 1 }] }

def fleeting : Lightpath := { long with arrives := some 1, departs := some 1 }

def PlanRule.examples : PlanRule → Example × Example
  | .knownDemand => (beside both direct, beside triangle direct)
  | .knownBlocked => ({ inst := both, blocked := ["e"] }, { blocked := ["e"] })
  | .knownLinks => paths triangle direct { long with route.nodes := ["A", "X", "C"] }
  | .served => ({ inst := both, blocked := ["e"] }, { inst := both })
  | .mayBlock => ({ allowBlocked := false }, { inst := both, blocked := ["e"], allowBlocked := false })
  | .notEmpty => ({ lightpaths := [], blocked := ["d"] }, { inst := { triangle with demands := [] }, lightpaths := [] })
  | .blockedOnce => ({ inst := both, blocked := ["e"] }, { inst := both, blocked := ["e", "e"] })
  | .blockedOrCarried => ({}, { blocked := ["d"] })
  | .periodsDiffer => (moved [fleeting], moved [fleeting, fleeting])
  | .tiled => (moved [], { lightpaths := [{ long with departs := some 1 }] })
  | .emptyPeriods => plans regenerating (moved [fleeting]).lightpaths [long, fleeting]
  | .serves rule => rule.examples
  | .overlap => (beside both (above 2), beside both (above 1))
  | .guard => (beside { both with guard := 1 } (above 3), beside { both with guard := 1 } (above 2))
  | .disjoint =>
    let inst := { both with disjoint := [{ demands := ["d", "e"] }] }
    (beside inst direct, beside inst (above 2))
  | .protection =>
    let inst := { triangle with demands := [d, { e with protects := "d" }] }
    (beside inst direct, beside inst (above 2))

theorem each_lightpath_rule_matters : ∀ rule : LightpathRule,
    rule.examples.1.Valid ∧ rule.examples.2.BreaksOnly (.inr rule) := by
  decide +kernel

theorem each_plan_rule_matters : ∀ rule : PlanRule,
    rule.examples.1.Valid ∧ rule.examples.2.BreaksOnly (.inl rule) := by
  decide +kernel
