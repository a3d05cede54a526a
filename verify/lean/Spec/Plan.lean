import Spec.Carriers

/-! What a valid plan is, its span, and the traffic that it carries. -/

def Plan.lightpathsOf (plan : Plan) (id : Name) : List Lightpath := plan.lightpaths.filter (·.demand = id)
def Plan.Carries (plan : Plan) (id : Name) : Prop := plan.lightpathsOf id ≠ []

/-- The rules `knownDemand` and `knownLinks` see to it that this leaves no lightpath out. -/
def Plan.placements (plan : Plan) (inst : Instance) : List Placement := plan.lightpaths.filterMap inst.place

def Plan.placementsOf (plan : Plan) (inst : Instance) (id : Name) : List Placement :=
  (plan.placements inst).filter (·.demand.id = id)

/-! ## Lightpaths that compete for slots -/

/-- Of one demand's lightpaths, those in use at an instant, or all where the demand is not alive then. -/
def inUse (own : List Placement) (time : Time) : List Placement :=
  match own.filter (·.period.Contains time) with
  | [] => own
  | alive => alive

/-- Both are shared backups, their working demands are carried, and no one link or risk fails both. -/
def MayShare (placementsOf : Name → List Placement) (p q : Placement) (time : Time) : Prop :=
  p.demand.shared ∧ q.demand.shared ∧ ∃ working ∈ p.demand.protects, ∃ working' ∈ q.demand.protects,
    placementsOf working ≠ [] ∧ placementsOf working' ≠ [] ∧
    ∀ w ∈ inUse (placementsOf working) time, ∀ w' ∈ inUse (placementsOf working') time,
      NoCommonLink w.path w'.path ∧ NoCommonRisk w.path w'.path

/-- Where the instance lists no bands, each band that a plan names is a spectrum of its own. -/
def Instance.ownBand (inst : Instance) (lightpath : Lightpath) : Option Name :=
  if inst.bands.isEmpty then lightpath.band else none

/-- They are on one core of one arc, in one band, at an instant at which they may not share. -/
def Compete (inst : Instance) (placementsOf : Name → List Placement) (p q : Placement) : Prop :=
  inst.ownBand p.lightpath = inst.ownBand q.lightpath ∧
  (∃ spectrum ∈ spectra p.legs p.duplex, spectrum ∈ spectra q.legs q.duplex) ∧
  ∃ time, p.period.Contains time ∧ q.period.Contains time ∧ ¬MayShare placementsOf p q time

def Overlap (p q : Placement) : Prop := ∃ slot, p.Holds slot ∧ q.Holds slot

/-- `q` lies above `p`, with fewer than `guard` free slots between them. -/
abbrev Crowds (guard : Nat) (p q : Placement) : Prop := p.stop ≤ q.start ∧ q.start < p.stop + guard

/-- The routes of two demands are disjoint while they are held together. If the demands are never alive
together, all their routes are. -/
def KeptApart (own own' : List Placement) (separation : Separation) : Prop :=
  ∀ p ∈ own, ∀ q ∈ own', p.period.Meets q.period ∨ ¬p.demand.lifetime.Meets q.demand.lifetime →
    separation.Holds p.demand p.path q.demand q.path

/-! ## The rules -/

inductive PlanRule where
  | knownDemand | knownBlocked | knownLinks | served | mayBlock | notEmpty
  | blockedOnce | blockedOrCarried | periodsDiffer | tiled | overlap | guard | disjoint | protection
  | emptyPeriods | serves (rule : ServiceRule)
  deriving DecidableEq

def Plan.Obeys (plan : Plan) (inst : Instance) (allowBlocked : Bool) : PlanRule → Prop
  -- unknown
  | .knownDemand => ∀ lightpath ∈ plan.lightpaths, lightpath.demand ∈ inst.demandIds
  | .knownBlocked => ∀ id ∈ plan.blocked, id ∈ inst.demandIds
  -- route
  | .knownLinks => ∀ lightpath ∈ plan.lightpaths, (inst.pathOf lightpath.route).isSome
  -- missing
  | .served => ∀ demand ∈ inst.demands, plan.Carries demand.id ∨ demand.id ∈ plan.blocked
  | .mayBlock => allowBlocked ∨ plan.blocked = []
  | .notEmpty => plan.lightpaths ≠ [] ∨ plan.blocked ≠ []
  -- duplicate
  | .blockedOnce => plan.blocked.Nodup
  | .blockedOrCarried => ∀ id ∈ plan.blocked, ¬plan.Carries id
  | .periodsDiffer => ∀ demand ∈ inst.demands, ¬inst.divides demand →
      ((plan.lightpathsOf demand.id).map (·.period demand)).Nodup
  -- lifetime
  | .tiled => ∀ demand ∈ inst.demands, ¬inst.divides demand → plan.Carries demand.id →
      demand.lifetime.TiledBy ((plan.lightpathsOf demand.id).map (·.period demand))
  | .emptyPeriods => ∀ demand ∈ inst.demands, inst.divides demand →
      ∀ p ∈ plan.placementsOf inst demand.id, p.period.IsEmpty → ∀ q ∈ plan.placementsOf inst demand.id,
        ¬(q.period.arrives < p.period.arrives ∧ p.period.arrives < q.period.departs)
  -- lifetime, route, rate and duplicate, for a demand that the instance divides
  | .serves rule => ∀ demand ∈ inst.demands, inst.divides demand → plan.Carries demand.id →
      ∀ together, demand.Together (plan.placementsOf inst demand.id) together → inst.Serves demand together rule
  -- overlap
  | .overlap => (plan.placements inst).Pairwise fun p q =>
      ¬(Overlap p q ∧ Compete inst (plan.placementsOf inst) p q)
  -- guard
  | .guard => (plan.placements inst).Pairwise fun p q =>
      ¬((Crowds inst.guard p q ∨ Crowds inst.guard q p) ∧ Compete inst (plan.placementsOf inst) p q)
  -- disjoint
  | .disjoint => ∀ group ∈ inst.disjoint, ∀ id ∈ group.demands, ∀ id' ∈ group.demands, id ≠ id' →
      KeptApart (plan.placementsOf inst id) (plan.placementsOf inst id') group.by
  | .protection => ∀ demand ∈ inst.demands, ∀ working ∈ demand.protects, ∀ separation ∈ [.link, .risk],
      KeptApart (plan.placementsOf inst demand.id) (plan.placementsOf inst working) separation

def Plan.Valid (plan : Plan) (inst : Instance) (allowBlocked : Bool) : Prop :=
  (∀ rule, plan.Obeys inst allowBlocked rule) ∧ ∀ rule, ∀ p ∈ plan.placements inst, p.Obeys inst rule

/-! ## Span and traffic -/

/-- The highest slot ever used, on any core, plus one. -/
def Plan.span (plan : Plan) (inst : Instance) : Nat := ((plan.placements inst).map (·.stop)).max?.getD 0

def Instance.allRates (inst : Instance) : Bool := inst.demands.all (·.size matches .gbps _)

/-- In Gb/s where every demand has a rate, and otherwise in slots, without padding. -/
def Size.traffic (size : Size) (allRates : Bool) : Rat :=
  match allRates, size with
  | true, .gbps rate => rate
  | _, _ => size.slotsWith none

/-- A backup counts like any other demand. -/
def Plan.traffic (plan : Plan) (inst : Instance) : Rat :=
  ((inst.demands.filter (·.id ∉ plan.blocked)).map (·.size.traffic inst.allRates)).sum

/-! ## Figures and objectives

Each is a sum over all lightpaths, moved ones too. A duplex lightpath counts once. -/

def Plan.cost (plan : Plan) (inst : Instance) : Rat :=
  ((plan.placements inst).map fun p => (p.mode.map (·.cost)).getD 0).sum

def Plan.km (plan : Plan) (inst : Instance) : Rat := ((plan.placements inst).map (·.km)).sum

def Plan.slotHops (plan : Plan) (inst : Instance) : Nat :=
  ((plan.placements inst).map fun p => p.width * p.path.length).sum

def Plan.regenerations (plan : Plan) (inst : Instance) : Nat := (plan.placements inst).countP (·.regenerated)

inductive Objective where
  | span | cost | km | slotHops | blocked
  deriving DecidableEq

def Instance.defines (inst : Instance) : Objective → Bool
  | .cost => !inst.transceivers.isEmpty
  | .km => !inst.links.isEmpty && inst.links.all (·.km.isSome)
  | _ => true

def Plan.value (plan : Plan) (inst : Instance) : Objective → Rat
  | .span => plan.span inst
  | .cost => plan.cost inst
  | .km => plan.km inst
  | .slotHops => plan.slotHops inst
  | .blocked => plan.blocked.length

/-! ## The plans that a bound speaks of -/

/-- At some time, a carrier of the demand takes this path from end to end. -/
def Plan.Takes (plan : Plan) (inst : Instance) (demand : Demand) (path : Path) : Prop :=
  ∃ together, demand.Together (plan.placementsOf inst demand.id) together ∧
    ∃ carrier ∈ carriers together, demand.Joins carrier path

/-- Bands that the instance does not place multiply the spectrum, so no bound covers a plan with several. -/
def Plan.OneSpectrum (plan : Plan) (inst : Instance) : Prop :=
  ∃ band, ∀ lightpath ∈ plan.lightpaths, inst.ownBand lightpath = band

/-- A certificate's two flags. -/
structure Scope where
  keepRoutes : Bool := false
  carriedOnly : Bool := false

/-- The plan `other` is on one spectrum, and keeps to the routes of the plan `given` if the scope asks for that. -/
structure Scope.Admits (scope : Scope) (inst : Instance) (given other : Plan) : Prop where
  oneSpectrum : other.OneSpectrum inst
  /-- With `keepRoutes`, a demand that `given` carries takes only routes that it takes there. -/
  routes : scope.keepRoutes → ∀ p ∈ other.placements inst, ¬inst.divides p.demand → given.Carries p.demand.id →
    ∃ kept ∈ given.lightpathsOf p.demand.id, Follows p.path kept.route.steps
  /-- For a demand that the instance divides, that holds for whole carriers. Their number, joints and modes are free. -/
  carrierRoutes : scope.keepRoutes → ∀ demand ∈ inst.demands, inst.divides demand → given.Carries demand.id →
    ∀ path, other.Takes inst demand path → given.Takes inst demand path

/-- The bound of a certificate that comes with the plan `given` speaks of the plan `other`. -/
structure Scope.Covers (scope : Scope) (inst : Instance) (given other : Plan) : Prop
    extends scope.Admits inst given other where
  /-- It carries every demand, or with `carriedOnly` just those that `given` carries. -/
  demands : ∀ demand ∈ inst.demands, other.Carries demand.id ↔ (scope.carriedOnly → given.Carries demand.id)

/-- The same for a bound on any objective. One on the demands blocked speaks of a plan whatever it blocks. -/
def Scope.CoversIn (scope : Scope) (inst : Instance) (given other : Plan) : Objective → Prop
  | .blocked => scope.Admits inst given other
  | _ => scope.Covers inst given other
