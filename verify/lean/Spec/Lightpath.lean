import Spec.WellFormed

/-! What one lightpath takes, and the rules that it must obey by itself. -/

/-! ## Width -/

/-- The formats that reach this far. A lightpath that names its modulation is held to that one. -/
def Instance.formats (inst : Instance) (named : Option Name) (km : Rat) : List Modulation :=
  inst.modulations.filter fun format => (named = none ∨ named = some format.name) ∧ km ≤ format.reachKm

/-- The slots that a demand needs with a format, before padding. Without a format, a slot carries 50 Gb/s. -/
def Size.slotsWith : Size → Option Modulation → Nat
  | .width slots, _ => slots
  | .gbps rate, format => (rate / (format.map (·.gbpsPerSlot)).getD 50).ceil.toNat

/-- The slots needed with the best format that reaches, and the padding. -/
def Instance.need (inst : Instance) (size : Size) (named : Option Name) (km : Rat) : Nat :=
  let widths := (inst.formats named km).map fun format => size.slotsWith (some format)
  widths.min?.getD (size.slotsWith none) + inst.padding

/-- The width depends on the route's length: it is a rate, and the instance has modulations. -/
def Instance.adaptive (inst : Instance) : Size → Bool
  | .width _ => false
  | .gbps _ => !inst.modulations.isEmpty

/-! ## Modes -/

/-- The demand is carried in transceivers' modes, and so may take several carriers. -/
def Instance.hasModesFor (inst : Instance) (demand : Demand) : Bool :=
  !inst.transceivers.isEmpty && demand.size matches .gbps _

/-- The demand may hold several lightpaths at once: side by side, or end to end. -/
def Instance.divides (inst : Instance) (demand : Demand) : Bool :=
  !inst.regenerators.isEmpty || inst.hasModesFor demand

abbrev Transceiver.Reaches (mode : Transceiver) (km : Rat) : Prop := ∀ most ∈ mode.reachKm, km ≤ most
abbrev Transceiver.Bears (mode : Transceiver) (noise : Rat) : Prop := ∀ most ∈ mode.maxNoise, noise ≤ most

/-- It carries more of the rate; or as much in fewer slots, unless the slots are given; or else it costs less. -/
def Transceiver.beats (mode other : Transceiver) (rate : Rat) (slotsGiven : Bool) : Bool :=
  if min mode.gbps rate ≠ min other.gbps rate then min other.gbps rate < min mode.gbps rate
  else if ¬slotsGiven ∧ mode.slots ≠ other.slots then mode.slots < other.slots
  else mode.cost < other.cost

/-- The first of the best modes that serve this length and noise, and fit in the width if one is stated. -/
def Instance.bestMode (inst : Instance) (rate km noise : Rat) (stated : Option Nat) : Option Transceiver :=
  let candidates := inst.transceivers.filter fun mode =>
    mode.Reaches km ∧ mode.Bears noise ∧ ∀ width ∈ stated, mode.slots + inst.padding ≤ width
  candidates.foldl (fun best mode => if best.all (mode.beats · rate stated.isSome) then some mode else best) none

/-- The slots that a lightpath needs, padding included. A demand's own width holds in any mode. -/
def Instance.needIn (inst : Instance) (size : Size) (mode : Transceiver) : Nat :=
  match size with
  | .width slots => max slots mode.slots + inst.padding
  | .gbps _ => mode.slots + inst.padding

/-! ## Reading a lightpath -/

def Lightpath.slotLists (lightpath : Lightpath) : List (List Int) :=
  lightpath.slots.toList ++ lightpath.slotsPerLink.getD []

/-- The first slot as written, which counts from the start of its band. -/
def Lightpath.first (lightpath : Lightpath) : Option Int :=
  lightpath.start <|> lightpath.slotLists.head?.bind (·.min?)

def Lightpath.statedWidth (lightpath : Lightpath) : Option Nat :=
  lightpath.width.map (·.toNat) <|> lightpath.slotLists.head?.map (·.length)

def Lightpath.cores (lightpath : Lightpath) : List Int :=
  lightpath.corePerLink.getD (lightpath.route.nodes.tail.map fun _ => lightpath.core)

/-- A time that it does not give is its demand's. -/
def Lightpath.period (lightpath : Lightpath) (demand : Demand) : Period where
  arrives := (lightpath.arrives.map .instant).getD demand.lifetime.arrives
  departs := (lightpath.departs.map .instant).getD demand.lifetime.departs

/-- The mode that a lightpath names. One that names none has the best, if its demand has a rate. -/
def Instance.modeOf (inst : Instance) (lightpath : Lightpath) (size : Size) (path : Path) (duplex : Bool) :
    Option Transceiver :=
  if inst.transceivers.isEmpty then none else
  match lightpath.transceiver, size with
  | some name, _ => inst.transceivers.find? (·.name = name)
  | none, .gbps rate => inst.bestMode rate (lengthKm path duplex) (noiseOf path duplex) lightpath.statedWidth
  | none, .width _ => none

/-- A lightpath set on the network. -/
structure Placement where
  lightpath : Lightpath
  demand : Demand
  path : Path
  duplex : Bool
  period : Period
  start : Nat
  width : Nat
  mode : Option Transceiver

def Instance.placement (inst : Instance) (lightpath : Lightpath) (demand : Demand) (path : Path) : Placement :=
  let duplex := lightpath.duplex || demand.duplex
  let band := inst.bands.find? (lightpath.band = some ·.name)
  let mode := inst.modeOf lightpath demand.size path duplex
  { lightpath, demand, path, duplex, mode
    period := lightpath.period demand
    start := (band.map (·.start)).getD 0 + (lightpath.first.getD 0).toNat
    width := match lightpath.statedWidth, mode with
      | some width, _ => width
      | none, some mode => inst.needIn demand.size mode
      | none, none => inst.need demand.size lightpath.modulation (lengthKm path duplex) }

/-- The one item of a list that has just one. -/
def only {α : Type} : List α → Option α
  | [item] => some item
  | _ => none

/-- The path that a route names, if each of its steps names just one hop. -/
def Instance.pathOf (inst : Instance) (route : Route) : Option Path :=
  route.steps.mapM fun step => only (inst.matching step)

def Instance.place (inst : Instance) (lightpath : Lightpath) : Option Placement := do
  let demand ← inst.demands.find? (·.id = lightpath.demand)
  let path ← inst.pathOf lightpath.route
  inst.placement lightpath demand path

def Placement.stop (p : Placement) : Nat := p.start + p.width
def Placement.Holds (p : Placement) (slot : Nat) : Prop := p.start ≤ slot ∧ slot < p.stop
def Placement.km (p : Placement) : Rat := lengthKm p.path p.duplex
def Placement.noise (p : Placement) : Rat := noiseOf p.path p.duplex

/-- It does not start at its demand's source. -/
def Placement.regenerated (p : Placement) : Bool := p.path.head?.any (·.tail ≠ p.demand.source)

/-- Each hop with its core. -/
def Placement.legs (p : Placement) : List (Hop × Nat) := p.path.zip (p.lightpath.cores.map (·.toNat))

/-- The spectra that some legs take slots in, each as the number of an arc and a core. -/
def spectra (legs : List (Hop × Nat)) (duplex : Bool) : List (Nat × Nat) :=
  legs.flatMap fun leg => (leg.1.held duplex).map fun arc => (arc.number, leg.2)

/-! ## The rules -/

/-- No slot twice, and no hole. -/
def Contiguous (slots : List Int) : Prop :=
  slots.Nodup ∧ ∀ least ∈ slots.min?, ∀ slot ∈ slots, slot < least + slots.length

inductive LightpathRule where
  | contiguous | sameSlots | slotsForEachHop | coreForEachHop | sameCore
  | linkForEachHop | joinsEnds | simple | wayBack | listed | via | avoid | maxKm
  | wideEnough | namedReach | someReach
  | fromZero | capacity | usable | inBand | coreFromZero | coreExists
  | aligned | pinned | knownModulation | knownBand
  | someHop | atRegenerator | withinLifetime | fitsMode | someMode | modeReach | signal | knownMode
  deriving DecidableEq

/-- Where the instance divides a demand, its ends, `routes`, `via` and `max_km` hold for each carrier as a whole, and
not for each lightpath: see `Carriers.lean`. -/
def Placement.Obeys (p : Placement) (inst : Instance) : LightpathRule → Prop
  -- contiguity
  | .contiguous => ∀ slots ∈ p.lightpath.slotLists, Contiguous slots
  -- continuity
  | .sameSlots => ∀ slots ∈ p.lightpath.slotLists, slots.min? = p.lightpath.first ∧ slots.length = p.width
  | .slotsForEachHop => ∀ lists ∈ p.lightpath.slotsPerLink, lists.length = p.path.length
  | .coreForEachHop => p.lightpath.cores.length = p.path.length
  | .sameCore => inst.coreSwitching ∨ ∀ first ∈ p.legs.head?, ∀ leg ∈ p.legs, leg.2 = first.2
  | .atRegenerator => inst.divides p.demand → p.regenerated → ∀ first ∈ p.path.head?, first.tail ∈ inst.regenerators
  -- route
  | .linkForEachHop => p.lightpath.route.NamesEachHop
  | .someHop => inst.divides p.demand → p.path ≠ []
  | .joinsEnds => ¬inst.divides p.demand → Walk p.demand.source p.path p.demand.target
  | .simple => ¬inst.divides p.demand → (p.demand.source :: p.path.map (·.head)).Nodup
  | .wayBack => p.duplex → ∀ hop ∈ p.path, hop.back.isSome
  | .listed => ¬inst.divides p.demand → ∀ routes ∈ p.demand.routes, ∃ route ∈ routes, Follows p.path route.steps
  | .via => ¬inst.divides p.demand → p.demand.via.Sublist (p.demand.source :: p.path.flatMap (·.passed))
  | .avoid => ∀ name ∈ p.demand.avoid, name ∉ p.demand.source :: p.path.flatMap (·.touched p.duplex)
  | .maxKm => ¬inst.divides p.demand → ∀ most ∈ p.demand.maxKm, p.km ≤ most
  -- width
  | .wideEnough => ¬inst.hasModesFor p.demand → inst.need p.demand.size p.lightpath.modulation p.km ≤ p.width
  | .fitsMode => ∀ mode ∈ p.mode, inst.needIn p.demand.size mode ≤ p.width
  -- reach
  | .namedReach => ∀ format ∈ inst.modulations, p.lightpath.modulation = some format.name →
      p.km ≤ format.reachKm
  | .someReach => inst.adaptive p.demand.size → inst.formats none p.km ≠ []
  | .modeReach => ∀ mode ∈ p.mode, mode.Reaches p.km
  | .someMode => inst.hasModesFor p.demand → p.lightpath.transceiver = none → p.mode.isSome
  -- signal
  | .signal => ∀ mode ∈ p.mode, mode.Bears p.noise
  -- lifetime
  | .withinLifetime => inst.divides p.demand → p.demand.lifetime.arrives ≤ p.period.arrives ∧
      p.period.arrives ≤ p.period.departs ∧ p.period.departs ≤ p.demand.lifetime.departs
  -- range
  | .fromZero => ∃ first ∈ p.lightpath.first, 0 ≤ first
  | .capacity => ∀ capacity ∈ inst.capacity, p.stop ≤ capacity
  | .usable => ∀ hop ∈ p.path, ∀ arc ∈ hop.held p.duplex, ∀ range ∈ arc.link.unusable,
      p.stop ≤ range.low ∨ range.high ≤ p.start
  | .inBand => inst.bands = [] ∨ (∃ band ∈ inst.bands, band.start ≤ p.start ∧ p.stop ≤ band.stop) ∧
      ∀ band ∈ inst.bands, p.lightpath.band = some band.name → p.stop ≤ band.stop
  | .coreFromZero => ∀ core ∈ p.lightpath.cores, 0 ≤ core
  | .coreExists => ∀ leg ∈ p.legs, ∀ arc ∈ leg.1.held p.duplex, leg.2 < inst.coresOn arc
  -- alignment
  | .aligned => inst.align ∣ p.start ∧ p.demand.align ∣ p.start
  -- pinned
  | .pinned => ∀ pin ∈ p.demand.start, p.start = pin
  -- unknown
  | .knownModulation => inst.modulations = [] ∨
      ∀ name ∈ p.lightpath.modulation, ∃ format ∈ inst.modulations, format.name = name
  | .knownBand => inst.bands = [] ∨ ∀ name ∈ p.lightpath.band, ∃ band ∈ inst.bands, band.name = name
  | .knownMode => inst.transceivers = [] ∨ (p.lightpath.transceiver.isSome → p.mode.isSome)
