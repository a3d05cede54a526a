import Checker.Clashes

/-! Deciding whether a plan is valid. -/

variable {inst : Instance} {plan : Plan}

def Demand.isRegular (demand : Demand) : List Lightpath → Bool
  | [lightpath] =>
    lightpath.arrives.isNone && lightpath.departs.isNone &&
      demand.lifetime.arrives.quickNotAfter demand.lifetime.departs
  | _ => false

/-- A plan set on the network, with tables in place of the definition's searches. -/
structure Layout (inst : Instance) (plan : Plan) where
  placements : List Placement
  groups : List (Array Placement)
  lightpathsOf : Name → List Lightpath
  placementsOf : Name → List Placement
  /-- The demands that lack just one lightpath for their whole life. No other can break a rule on coverage. -/
  irregular : List Demand
  /-- The divided demands that the plan carries, each with the sets of lightpaths that must serve it. -/
  divided : List (Demand × List (List Placement))
  divided_eq : divided = (inst.demands.filter fun demand => inst.divides demand ∧ plan.lightpathsOf demand.id ≠ []).map
    fun demand => (demand, demand.servingSets (plan.placementsOf inst demand.id))
  irregular_eq : irregular = inst.demands.filter fun demand => !demand.isRegular (plan.lightpathsOf demand.id)
  placements_eq : placements = plan.placements inst
  groups_eq : groups = bySpectrum inst (plan.placements inst)
  lightpathsOf_eq : lightpathsOf = plan.lightpathsOf
  placementsOf_eq : placementsOf = plan.placementsOf inst

attribute [simp] Layout.placements_eq Layout.groups_eq Layout.lightpathsOf_eq Layout.placementsOf_eq Layout.irregular_eq

def Network.layout (net : Network inst) (plan : Plan) : Layout inst plan :=
  let placements := plan.lightpaths.filterMap (net.place (.of _ (plan.lightpaths.map (·.route))))
  let lightpaths := groupBy Lightpath.demand plan.lightpaths
  let placed := Thunk.mk fun _ => groupBy (·.demand.id) placements
  have placements_eq : placements = plan.placements inst := by simp [placements, Plan.placements]
  { placements, placements_eq
    irregular := inst.demands.filter fun demand => !demand.isRegular (lightpaths.getD demand.id [])
    irregular_eq := by simp [lightpaths, Plan.lightpathsOf]
    divided := (inst.demands.filter fun demand => inst.divides demand ∧ lightpaths.getD demand.id [] ≠ []).map
      fun demand => (demand, demand.servingSets (placed.get.getD demand.id []))
    divided_eq := by simp [lightpaths, Plan.lightpathsOf, placed, Thunk.get, placements_eq, Plan.placementsOf]
    groups := bySpectrum inst placements
    lightpathsOf := fun id => lightpaths.getD id []
    placementsOf := fun id => placed.get.getD id []
    groups_eq := by rw [placements_eq]
    lightpathsOf_eq := by funext; simp [lightpaths, Plan.lightpathsOf]
    placementsOf_eq := by funext; simp [placed, Thunk.get, placements_eq, Plan.placementsOf] }

/-- Who breaks a rule of the plan as a whole, if anyone does. -/
def Layout.breaks (layout : Layout inst plan) (net : Network inst) (allowBlocked : Bool) :
    PlanRule → Option String
  | .knownDemand =>
      if layout.placements.length = plan.lightpaths.length then none
      else culprit plan.lightpaths (·.demand) fun lightpath => (net.demand lightpath.demand).isSome
  | .knownBlocked => culprit plan.blocked id fun id => (net.demand id).isSome
  | .knownLinks =>
      if layout.placements.length = plan.lightpaths.length then none
      else culprit plan.lightpaths (·.demand) fun lightpath => (net.pathOf lightpath.route).isSome
  | .served =>
      let blocked := Std.HashSet.ofList plan.blocked
      culprit layout.irregular (·.id) fun demand => layout.lightpathsOf demand.id ≠ [] ∨ demand.id ∈ blocked
  | .mayBlock => faultUnless (allowBlocked ∨ plan.blocked = [])
  | .notEmpty => faultUnless (plan.lightpaths ≠ [] ∨ plan.blocked ≠ [])
  | .blockedOnce => faultUnless plan.blocked.Nodup
  | .blockedOrCarried => culprit plan.blocked id fun id => layout.lightpathsOf id = []
  | .periodsDiffer => culprit layout.irregular (·.id) fun demand => ¬inst.divides demand →
      ((layout.lightpathsOf demand.id).map (·.period demand)).Nodup
  | .tiled => culprit layout.irregular (·.id) fun demand => ¬inst.divides demand → layout.lightpathsOf demand.id ≠ [] →
      demand.lifetime.TiledBy ((layout.lightpathsOf demand.id).map (·.period demand))
  | .emptyPeriods => culprit inst.demands (·.id) fun demand => inst.divides demand →
      ∀ p ∈ layout.placementsOf demand.id, p.period.IsEmpty → ∀ q ∈ layout.placementsOf demand.id,
        ¬(q.period.arrives < p.period.arrives ∧ p.period.arrives < q.period.departs)
  | .serves rule => culprit layout.divided (·.1.id) fun entry => ∀ together ∈ entry.2, inst.Serves entry.1 together rule
  | .overlap => firstClash inst layout.placementsOf layout.groups Overlap
  | .guard =>
      if inst.guard = 0 then none
      else firstClash inst layout.placementsOf layout.groups fun p q =>
        Crowds inst.guard p q ∨ Crowds inst.guard q p
  | .disjoint => culprit inst.disjoint (s!"{·.demands}") fun group =>
      ∀ id ∈ group.demands, ∀ id' ∈ group.demands, id ≠ id' →
        KeptApart (layout.placementsOf id) (layout.placementsOf id') group.by
  | .protection => culprit inst.demands (·.id) fun demand =>
      ∀ working ∈ demand.protects, ∀ separation ∈ [Separation.link, .risk],
        KeptApart (layout.placementsOf demand.id) (layout.placementsOf working) separation

def PlanRule.all : List PlanRule :=
  [.knownDemand, .knownBlocked, .knownLinks, .served, .mayBlock, .notEmpty, .blockedOnce, .blockedOrCarried,
    .periodsDiffer, .tiled, .emptyPeriods, .overlap, .guard, .disjoint, .protection] ++
    (List.range 7).map (.serves <| .ofNat ·)

def LightpathRule.all : List LightpathRule := (List.range 34).map .ofNat

/-- A clause that a plan breaks, and the first demands that break it. -/
structure Violation where
  clause : PlanRule ⊕ LightpathRule
  demands : String

def Layout.violations (layout : Layout inst plan) (net : Network inst) (allowBlocked : Bool) : List Violation :=
  let faulty := layout.placements.filter fun p => !LightpathRule.all.all (p.obeys inst)
  (PlanRule.all.filterMap fun rule => (layout.breaks net allowBlocked rule).map (⟨.inl rule, ·⟩)) ++
  LightpathRule.all.filterMap fun rule => (culprit faulty (·.demand.id) (·.Obeys inst rule)).map (⟨.inr rule, ·⟩)

def Layout.span (layout : Layout inst plan) : Nat := layout.placements.foldl (max · ·.stop) 0
