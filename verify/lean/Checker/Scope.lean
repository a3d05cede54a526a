import Checker.Plan
import Checker.Bounds.Certificate

/-! The demands that a scoped certificate speaks of. -/

variable {inst : Instance} {plan : Plan}

def Path.route (path : Path) (source : Name) : Route := ⟨source :: path.map (·.head), some (path.map (·.link.id))⟩

/-- The lightpaths in the order in which each starts where the one before it ends, as far as that goes. -/
def lineFrom (carrier : List Lightpath) : (fuel : Nat) → Option Name → List Lightpath
  | 0, _ => []
  | fuel + 1, node =>
    match pickOut (·.route.nodes.head? = node) carrier with
    | some (next, others) => next :: lineFrom others fuel next.route.nodes.getLast?
    | none => []

/-- The route of a carrier from end to end, or that of each of its lightpaths if they form no line. -/
def Demand.lineRoutes (demand : Demand) (carrier : List Lightpath) : List Route :=
  let routes := (lineFrom carrier carrier.length demand.source).map (·.route)
  if 1 < carrier.length ∧ routes.length = carrier.length ∧ (routes.map (·.nodes.head?)).Nodup then
    let links := routes.flatMap fun route => (route.links.filter (· ≠ [])).getD (route.nodes.tail.map fun _ => none)
    [⟨demand.source :: routes.flatMap (·.nodes.tail), if links.any (·.isSome) then some links else none⟩]
  else carrier.map (·.route)

/-- The routes of a demand's carriers as they are written, which even a plan that is not valid has. -/
def Demand.writtenRoutes (demand : Demand) (own : List Lightpath) : List Route :=
  let periods := distinct (own.map (·.period demand))
  let stages := periods.map fun period => own.filter fun lightpath =>
    if period.arrives < period.departs then (lightpath.period demand).Contains period.arrives
    else lightpath.period demand = period
  let afterwards := periods.map fun period => own.filter (·.period demand |>.Contains period.departs)
  (stages ++ afterwards).flatMap fun stage =>
    (distinct (stage.map (·.carrier))).flatMap fun number => demand.lineRoutes (stage.filter (·.carrier = number))

/-- The paths that a demand's carriers take. -/
def Layout.carrierPaths (layout : Layout inst plan) (demand : Demand) : List Path :=
  (demand.servingSets (layout.placementsOf demand.id)).flatMap fun together =>
    (carriers together).filterMap demand.joined

/-- The routes that the plan gives a demand from end to end. Those that are written are only a hint, which spares
the proof: any path that they miss is added. -/
def Layout.routesOf (layout : Layout inst plan) (demand : Demand) : List Route :=
  let own := layout.lightpathsOf demand.id
  if inst.divides demand then
    let written := distinct (demand.writtenRoutes own)
    let missed := (layout.carrierPaths demand).filter fun path => ¬∃ route ∈ written, Follows path route.steps
    written ++ missed.map (·.route demand.source)
  else distinct (own.map (·.route))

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
  require (scope.keepRoutes → ∀ demand ∈ demands, ∀ route ∈ demand.routes.getD [],
      route.IsPathOf demand ∧ ∀ step ∈ route.steps, net.matching step ≠ [])
    "it rests on the plan's routes, and one of them is no path between its demand's ends"
  return demands
