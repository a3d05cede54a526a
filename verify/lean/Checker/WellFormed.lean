import Checker.Network

/-! Deciding whether an instance is well formed. -/

open Std

variable {inst : Instance}

def Link.label (link : Link) : String := s!"the link from {link.source} to {link.target}"
def Demand.label (demand : Demand) : String := s!"the demand {demand.id}"
def Disjoint.label (group : Disjoint) : String := s!"the group {group.demands}"

/-- What fails a requirement, if anything does. The name is empty where the instance as a whole does. -/
def Network.unmet (net : Network inst) : Requirement → Option String
  | .linkEnds => culprit inst.links (·.label) fun link => link.source ≠ link.target
  | .linkLength => culprit inst.links (·.label) fun link => 0 ≤ link.km.getD 0
  | .linkCores => culprit inst.links (·.label) fun link => link.cores ≠ some 0
  | .linkRanges => culprit inst.links (·.label) fun link => ∀ range ∈ link.unusable, range.low < range.high
  | .linkIds => faultUnless inst.linkIds.Nodup
  | .parallelIds => culprit inst.arcs (·.link.label) fun arc =>
      arc.link.id = none → (net.between arc.tail arc.head).length = 1
  | .lengthsForReach => faultUnless (inst.modulations = [] ∨ inst.Measured)
  | .capacity => faultUnless (inst.capacity ≠ some 0)
  | .align => faultUnless (0 < inst.align)
  | .cores => faultUnless (0 < inst.cores)
  | .bandSlots => culprit inst.bands (s!"the band {·.name}") fun band => 0 < band.slots
  | .bandNames => faultUnless (inst.bands.map (·.name)).Nodup
  | .bandsApart =>
      faultUnless (inst.bands.Pairwise fun band band' => band.stop ≤ band'.start ∨ band'.stop ≤ band.start)
  | .modulations => culprit inst.modulations (s!"the modulation {·.name}") fun format =>
      0 < format.reachKm ∧ 0 < format.gbpsPerSlot
  | .modulationNames => faultUnless (inst.modulations.map (·.name)).Nodup
  | .demandIds => faultUnless inst.demandIds.Nodup
  | .demandEnds => culprit inst.demands (·.label) fun demand => demand.source ≠ demand.target
  | .demandNodes => culprit inst.demands (·.label) fun demand =>
      net.isNode demand.source ∧ net.isNode demand.target
  | .demandSize => culprit inst.demands (·.label) fun demand => demand.size.Positive
  | .demandAlign => culprit inst.demands (·.label) fun demand => 0 < demand.align
  | .lifetime => culprit inst.demands (·.label) fun demand => demand.lifetime.arrives ≤ demand.lifetime.departs
  | .someRoute => culprit inst.demands (·.label) fun demand => demand.routes ≠ some []
  | .routeShape => culprit inst.demands (·.label) fun demand =>
      ∀ route ∈ demand.routes.getD [], route.IsPathOf demand
  | .routeLinks => culprit inst.demands (·.label) fun demand =>
      ∀ route ∈ demand.routes.getD [], ∀ step ∈ route.steps, net.matching step ≠ []
  | .places =>
      let links := HashSet.ofList inst.linkIds
      culprit inst.demands (·.label) fun demand =>
        ∀ name ∈ demand.via ++ demand.avoid, net.isNode name ∨ name ∈ links
  | .avoidOneThing =>
      let links := HashSet.ofList inst.linkIds
      culprit inst.demands (·.label) fun demand => ∀ name ∈ demand.avoid, ¬(net.isNode name ∧ name ∈ links)
  | .maxKm => culprit inst.demands (·.label) fun demand => 0 ≤ demand.maxKm.getD 0
  | .lengthsForMaxKm => faultUnless (inst.Measured ∨ ∀ demand ∈ inst.demands, demand.maxKm = none)
  | .protects => culprit inst.demands (·.label) fun demand =>
      ∀ working ∈ demand.protects, working ≠ demand.id ∧ (net.demand working).isSome
  | .shared => culprit inst.demands (·.label) fun demand => demand.shared → demand.protects.isSome
  | .groupSize => culprit inst.disjoint (·.label) fun group => group.demands.Nodup ∧ 1 < group.demands.length
  | .groupMembers => culprit inst.disjoint (·.label) fun group =>
      ∀ name ∈ group.demands, (net.demand name).isSome
  | .linkNoise => culprit inst.links (·.label) fun link => 0 ≤ link.noise.getD 0
  | .oneTable => faultUnless (inst.modulations = [] ∨ inst.transceivers = [])
  | .modes => culprit inst.transceivers (s!"the transceiver {·.name}") (·.Proper)
  | .modeNames => faultUnless (inst.transceivers.map (·.name)).Nodup
  | .lengthsForModes => faultUnless (inst.Measured ∨ ∀ mode ∈ inst.transceivers, mode.reachKm = none)
  | .noiseForModes =>
      faultUnless ((∀ link ∈ inst.links, link.noise.isSome) ∨ ∀ mode ∈ inst.transceivers, mode.maxNoise = none)
  | .regenerators => culprit inst.regenerators (s!"the regenerator {·}") (net.isNode ·)

def Requirement.all : List Requirement := (List.range 39).map .ofNat

/-- The first requirement that the instance fails, with what fails it. -/
def Network.flaw (net : Network inst) : Option (Requirement × String) :=
  Requirement.all.findSome? fun requirement => (net.unmet requirement).map (requirement, ·)
