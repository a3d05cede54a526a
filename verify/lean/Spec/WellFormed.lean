import Spec.Network

/-! What an instance must be like before any plan is judged by it. -/

inductive Requirement where
  | linkEnds | linkLength | linkCores | linkRanges | linkIds | parallelIds | lengthsForReach
  | capacity | align | cores | bandSlots | bandNames | bandsApart | modulations | modulationNames
  | demandIds | demandEnds | demandNodes | demandSize | demandAlign | lifetime
  | someRoute | routeShape | routeLinks | places | avoidOneThing | maxKm | lengthsForMaxKm
  | protects | shared | groupSize | groupMembers
  | linkNoise | oneTable | modes | modeNames | lengthsForModes | noiseForModes | regenerators
  deriving DecidableEq

def Size.Positive : Size → Prop
  | .width slots => 0 < slots
  | .gbps rate => 0 < rate

def Route.IsPathOf (route : Route) (demand : Demand) : Prop :=
  route.nodes.head? = some demand.source ∧ route.nodes.getLast? = some demand.target ∧
    route.nodes.Nodup ∧ route.NamesEachHop

abbrev Transceiver.Proper (mode : Transceiver) : Prop :=
  0 < mode.gbps ∧ 0 < mode.slots ∧ 0 < mode.reachKm.getD 1 ∧ 0 < mode.maxNoise.getD 1 ∧ 0 ≤ mode.cost

def Band.stop (band : Band) : Nat := band.start + band.slots
def Instance.linkIds (inst : Instance) : List Name := inst.links.filterMap (·.id)
def Instance.demandIds (inst : Instance) : List Name := inst.demands.map (·.id)
abbrev Instance.Measured (inst : Instance) : Prop := ∀ link ∈ inst.links, link.km.isSome

def Instance.Meets (inst : Instance) : Requirement → Prop
  | .linkEnds => ∀ link ∈ inst.links, link.source ≠ link.target
  | .linkLength => ∀ link ∈ inst.links, 0 ≤ link.km.getD 0
  | .linkCores => ∀ link ∈ inst.links, link.cores ≠ some 0
  | .linkRanges => ∀ link ∈ inst.links, ∀ range ∈ link.unusable, range.low < range.high
  | .linkIds => inst.linkIds.Nodup
  | .parallelIds => ∀ arc ∈ inst.arcs, arc.link.id = none → (inst.between arc.tail arc.head).length = 1
  | .lengthsForReach => inst.modulations = [] ∨ inst.Measured
  | .capacity => inst.capacity ≠ some 0
  | .align => 0 < inst.align
  | .cores => 0 < inst.cores
  | .bandSlots => ∀ band ∈ inst.bands, 0 < band.slots
  | .bandNames => (inst.bands.map (·.name)).Nodup
  | .bandsApart => inst.bands.Pairwise fun band band' => band.stop ≤ band'.start ∨ band'.stop ≤ band.start
  | .modulations => ∀ format ∈ inst.modulations, 0 < format.reachKm ∧ 0 < format.gbpsPerSlot
  | .modulationNames => (inst.modulations.map (·.name)).Nodup
  | .demandIds => inst.demandIds.Nodup
  | .demandEnds => ∀ demand ∈ inst.demands, demand.source ≠ demand.target
  | .demandNodes => ∀ demand ∈ inst.demands, demand.source ∈ inst.nodes ∧ demand.target ∈ inst.nodes
  | .demandSize => ∀ demand ∈ inst.demands, demand.size.Positive
  | .demandAlign => ∀ demand ∈ inst.demands, 0 < demand.align
  | .lifetime => ∀ demand ∈ inst.demands, demand.lifetime.arrives ≤ demand.lifetime.departs
  | .someRoute => ∀ demand ∈ inst.demands, demand.routes ≠ some []
  | .routeShape => ∀ demand ∈ inst.demands, ∀ route ∈ demand.routes.getD [], route.IsPathOf demand
  | .routeLinks => ∀ demand ∈ inst.demands, ∀ route ∈ demand.routes.getD [],
      ∀ step ∈ route.steps, inst.matching step ≠ []
  | .places => ∀ demand ∈ inst.demands, ∀ name ∈ demand.via ++ demand.avoid,
      name ∈ inst.nodes ∨ name ∈ inst.linkIds
  | .avoidOneThing => ∀ demand ∈ inst.demands, ∀ name ∈ demand.avoid,
      ¬(name ∈ inst.nodes ∧ name ∈ inst.linkIds)
  | .maxKm => ∀ demand ∈ inst.demands, 0 ≤ demand.maxKm.getD 0
  | .lengthsForMaxKm => inst.Measured ∨ ∀ demand ∈ inst.demands, demand.maxKm = none
  | .protects => ∀ demand ∈ inst.demands, ∀ working ∈ demand.protects,
      working ≠ demand.id ∧ working ∈ inst.demandIds
  | .shared => ∀ demand ∈ inst.demands, demand.shared → demand.protects.isSome
  | .groupSize => ∀ group ∈ inst.disjoint, group.demands.Nodup ∧ 1 < group.demands.length
  | .groupMembers => ∀ group ∈ inst.disjoint, ∀ name ∈ group.demands, name ∈ inst.demandIds
  | .linkNoise => ∀ link ∈ inst.links, 0 ≤ link.noise.getD 0
  | .oneTable => inst.modulations = [] ∨ inst.transceivers = []
  | .modes => ∀ mode ∈ inst.transceivers, mode.Proper
  | .modeNames => (inst.transceivers.map (·.name)).Nodup
  | .lengthsForModes => inst.Measured ∨ ∀ mode ∈ inst.transceivers, mode.reachKm = none
  | .noiseForModes => (∀ link ∈ inst.links, link.noise.isSome) ∨ ∀ mode ∈ inst.transceivers, mode.maxNoise = none
  | .regenerators => ∀ site ∈ inst.regenerators, site ∈ inst.nodes

def Instance.WellFormed (inst : Instance) : Prop := ∀ requirement, inst.Meets requirement
