import Checker.Plan
import Checker.Bounds.Certificate

/-! The demands that a scoped certificate speaks of. -/

variable {inst : Instance} {plan : Plan}

def Path.route (path : Path) (source : Name) : Route := ⟨source :: path.map (·.head), some (path.map (·.link.id))⟩

/-- The path of each of a demand's carriers at each time, or `none` where its lightpaths do not join. -/
def Layout.carrierPaths (layout : Layout inst plan) (demand : Demand) : List (Option Path) :=
  (demand.servingSets (layout.placementsOf demand.id)).flatMap fun together => (carriers together).map demand.joined

/-- The routes that the plan gives a demand from end to end. -/
def Layout.routesOf (layout : Layout inst plan) (demand : Demand) : List Route :=
  distinct <| if inst.divides demand then (layout.carrierPaths demand).filterMap (·.map (·.route demand.source))
    else (layout.lightpathsOf demand.id).map (·.route)

/-- A demand as a scoped bound sees it. A backup that has lost its working demand is an ordinary one. -/
def Scope.narrow (scope : Scope) (layout : Layout inst plan) (demand : Demand) : Demand :=
  { demand with
    routes := if scope.keepRoutes ∧ layout.lightpathsOf demand.id ≠ [] then some (layout.routesOf demand)
      else demand.routes
    shared := demand.shared ∧ (scope.carriedOnly → ∀ working ∈ demand.protects, layout.lightpathsOf working ≠ []) }

def Scope.demands (scope : Scope) (layout : Layout inst plan) : List Demand :=
  (inst.demands.filter fun demand => scope.carriedOnly → layout.lightpathsOf demand.id ≠ []).map (scope.narrow layout)

/-- The demands within a scope, if the routes that it rests on are paths. -/
def Layout.within (layout : Layout inst plan) (net : Network inst) (scope : Scope) : Replay (List Demand) := do
  let demands := scope.demands layout
  let joined (demand : Demand) : Bool := inst.divides demand →
    (layout.placementsOf demand.id).length = (layout.lightpathsOf demand.id).length ∧
      (layout.carrierPaths demand).all (·.isSome) ∧ demand.routes ≠ some []
  require (scope.keepRoutes → ∀ demand ∈ demands, joined demand ∧ ∀ route ∈ demand.routes.getD [],
      route.IsPathOf demand ∧ ∀ step ∈ route.steps, net.matching step ≠ [])
    "it rests on the plan's routes, and one of them is no path between its demand's ends"
  return demands
