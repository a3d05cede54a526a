import Checker.Figures

/-! Each clause of the definition in words, with the name of its rule in docs/model.md. -/

def Objective.name : Objective → String
  | .span => "span"
  | .cost => "cost"
  | .km => "km"
  | .slotHops => "slot-hops"
  | .blocked => "blocked"

def Objective.named (name : String) : Option Objective := Objective.all.find? (·.name = name)

def Requirement.words : Requirement → String
  | .linkEnds => "it joins a node to itself. Remove it."
  | .linkLength => "km is negative. Give a length of 0 or more."
  | .linkCores | .cores => "cores is not positive. Give 1 core or more."
  | .linkRanges => "an unusable range is empty. Write [first, last + 1]."
  | .linkIds => "two links have the same id. Give each its own."
  | .parallelIds => "another link joins the same nodes. List a link once, or give parallel links an id each."
  | .lengthsForReach => "modulations need lengths. Give km for every link."
  | .capacity => "capacity is not positive. Give 1 slot or more, or leave it out."
  | .align | .demandAlign => "align is not positive. Give 1 slot or more."
  | .bandSlots => "slots is not positive. Give 1 slot or more."
  | .bandNames => "two bands have the same name. Give each its own."
  | .bandsApart => "two bands have slots in common. Give each its own."
  | .modulations => "reach_km or gbps_per_slot is not positive. Give numbers above 0."
  | .modulationNames => "two modulations have the same name. Give each its own."
  | .demandIds => "two demands have the same id. Give each its own."
  | .demandEnds => "source and target are the same node. Remove it."
  | .demandNodes => "no link touches one of its ends. Check the spelling, or add a link."
  | .demandSize => "its width or rate is not positive. Give a number above 0."
  | .lifetime => "it departs before it arrives. Is the departure a holding time?"
  | .someRoute => "routes is empty. List a route, or leave routes out to allow any."
  | .routeShape => "a route is no simple path between its ends, or names too few or too many links. Mend it."
  | .routeLinks => "a route has a hop that no link serves. Mend the route, or add the link."
  | .places => "via or avoid names something that is neither a node nor a link's id. Check the spelling."
  | .avoidOneThing => "it avoids a name that is both a node and a link. Rename the link."
  | .maxKm => "max_km is negative. Give a length of 0 or more."
  | .lengthsForMaxKm => "max_km needs lengths. Give km for every link."
  | .protects => "it protects itself, or something that is not a demand. Name its working demand."
  | .shared => "it is shared, but protects nothing. Name its working demand under protects."
  | .groupSize => "it does not list two or more different demands. List each of them once."
  | .groupMembers => "it lists something that is not a demand. Check the spelling."
  | .linkNoise => "noise is negative. Give a ratio, not decibels."
  | .oneTable => "it has both modulations and transceivers. Give one of the two tables."
  | .modes => "its cost is negative, or another of its numbers is not positive. Give numbers above 0."
  | .modeNames => "two transceivers have the same name. Give each its own."
  | .lengthsForModes => "a transceiver has a reach. Give km for every link."
  | .noiseForModes => "a transceiver has a limit on noise. Give noise for every link."
  | .regenerators => "no link touches that node. Check the spelling."

def ServiceRule.words : ServiceRule → String × String
  | .someLightpath => ("lifetime", "has no lightpath for a part of its lifetime")
  | .joined => ("route", "has a carrier whose lightpaths do not join into a simple path between its ends")
  | .listed => ("route", "has a carrier that takes none of its allowed routes")
  | .via => ("route", "has a carrier that does not pass all of via in order")
  | .maxKm => ("route", "has a carrier that is longer than max_km")
  | .rate => ("rate", "has carriers whose rates add up to less than its own")
  | .oneCarrier => ("duplicate", "has several carriers, and is not carried in transceivers' modes")

def PlanRule.words : PlanRule → String × String
  | .knownDemand | .knownBlocked => ("unknown", "is not a demand of the instance")
  | .knownLinks => ("route", "has a hop that names no link, or several")
  | .served => ("missing", "has no lightpath")
  | .mayBlock => ("missing", "the plan blocks demands, which needs --allow-blocked")
  | .notEmpty => ("missing", "the plan is empty")
  | .blockedOnce => ("duplicate", "a demand is listed as blocked twice")
  | .blockedOrCarried => ("duplicate", "is both carried and blocked")
  | .periodsDiffer => ("duplicate", "has two lightpaths for the same period")
  | .tiled => ("lifetime", "has lightpaths that do not tile its lifetime")
  | .overlap => ("overlap", "hold the same slot on one core of an arc at one time")
  | .guard => ("guard", "are closer than the guard band")
  | .disjoint => ("disjoint", "are not disjoint")
  | .protection => ("disjoint", "shares a link or a risk with the demand that it protects")
  | .emptyPeriods => ("lifetime", "has a lightpath for no time, in the midst of another")
  | .serves rule => rule.words

def LightpathRule.words : LightpathRule → String × String
  | .contiguous => ("contiguity", "has a hole in its slots, or lists one twice")
  | .sameSlots => ("continuity", "gives its slots in ways that differ")
  | .slotsForEachHop => ("continuity", "does not give slots for each hop")
  | .coreForEachHop => ("continuity", "does not give a core for each hop")
  | .sameCore => ("continuity", "changes core without core_switching")
  | .linkForEachHop => ("route", "does not name a link for each hop")
  | .joinsEnds => ("route", "does not run from its source to its target")
  | .simple => ("route", "visits a node twice")
  | .wayBack => ("route", "is duplex, and takes a link with no way back")
  | .listed => ("route", "takes none of its allowed routes")
  | .via => ("route", "does not pass all of via in order")
  | .avoid => ("route", "touches what it must avoid")
  | .maxKm => ("route", "is longer than max_km")
  | .wideEnough => ("width", "holds fewer slots than it needs")
  | .namedReach => ("reach", "is longer than its modulation reaches")
  | .someReach => ("reach", "is longer than any modulation reaches")
  | .fromZero => ("range", "has no first slot, or a negative one")
  | .capacity => ("range", "holds a slot past the capacity")
  | .usable => ("range", "holds an unusable slot")
  | .inBand => ("range", "is not within its band")
  | .coreFromZero | .coreExists => ("range", "is on a core that does not exist")
  | .aligned => ("alignment", "does not start at a multiple of align")
  | .pinned => ("pinned", "does not start at its pin")
  | .knownModulation => ("unknown", "names a modulation that the instance lacks")
  | .knownBand => ("unknown", "names a band that the instance lacks")
  | .someHop => ("route", "has a lightpath with no hop")
  | .atRegenerator => ("continuity", "starts a lightpath at a node that has no regenerator")
  | .withinLifetime => ("lifetime", "has a lightpath that runs backwards, or outside its lifetime")
  | .fitsMode => ("width", "holds fewer slots than its mode needs")
  | .someMode => ("reach", "has a lightpath for whose length, noise and slots there is no mode")
  | .modeReach => ("reach", "is longer than its mode reaches")
  | .signal => ("signal", "has more noise than its mode bears")
  | .knownMode => ("unknown", "names a transceiver that the instance lacks")
