import Spec.Data

/-! Arcs and routes. -/

/-- One direction of the link at this position in the instance's list. -/
structure Arc where
  link : Link
  position : Nat
  reversed : Bool
  deriving Inhabited

def Arc.tail (arc : Arc) : Name := if arc.reversed then arc.link.target else arc.link.source
def Arc.head (arc : Arc) : Name := if arc.reversed then arc.link.source else arc.link.target

/-- Each arc has a number of its own. -/
def Arc.number (arc : Arc) : Nat := 2 * arc.position + arc.reversed.toNat

def Instance.nodes (inst : Instance) : List Name :=
  inst.links.flatMap fun link => [link.source, link.target]

def Instance.arcs (inst : Instance) : List Arc :=
  inst.links.zipIdx.flatMap fun (link, position) =>
    ⟨link, position, false⟩ :: if link.oneWay then [] else [⟨link, position, true⟩]

def Instance.coresOn (inst : Instance) (arc : Arc) : Nat := arc.link.cores.getD inst.cores

def Instance.between (inst : Instance) (tail head : Name) : List Arc :=
  inst.arcs.filter fun arc => (arc.tail, arc.head) = (tail, head)

/-- The other arc of a fibre pair. Two one-way links pair up where no other link joins their ends. -/
def Arc.wayBack (arc : Arc) (between : Name → Name → List Arc) : Option Arc :=
  if arc.link.oneWay then
    match between arc.tail arc.head, between arc.head arc.tail with
    | [_], [opposite] => some opposite
    | _, _ => none
  else some { arc with reversed := !arc.reversed }

/-- An arc as a route takes it. -/
structure Hop extends Arc where
  back : Option Arc
  /-- The name by which `via` knows the link: its id, unless that is also a node's name. -/
  waypoint : Option Name
  deriving Inhabited

def Instance.hops (inst : Instance) : List Hop :=
  inst.arcs.map fun arc => ⟨arc, arc.wayBack inst.between, arc.link.id.filter (· ∉ inst.nodes)⟩

/-- The arcs on which a hop takes spectrum. -/
def Hop.held (hop : Hop) (duplex : Bool) : List Arc :=
  hop.toArc :: if duplex then hop.back.toList else []

/-- A duplex hop over two one-way links counts as the longer of them. -/
def Hop.km (hop : Hop) (duplex : Bool) : Rat :=
  match duplex, hop.back with
  | true, some back => max (hop.link.km.getD 0) (back.link.km.getD 0)
  | _, _ => hop.link.km.getD 0

/-- A duplex hop over two one-way links counts as the noisier of them. -/
def Hop.noise (hop : Hop) (duplex : Bool) : Rat :=
  match duplex, hop.back with
  | true, some back => max (hop.link.noise.getD 0) (back.link.noise.getD 0)
  | _, _ => hop.link.noise.getD 0

/-- What a hop touches, for `avoid`: the node that it leads to, and the links that it holds. -/
def Hop.touched (hop : Hop) (duplex : Bool) : List Name :=
  hop.head :: (hop.held duplex).filterMap (·.link.id)

/-- What a hop passes, for `via`, in order. -/
def Hop.passed (hop : Hop) : List Name := hop.waypoint.toList ++ [hop.head]

/-! ## From names to hops -/

/-- A hop as a file names it. -/
structure Step where
  tail : Name
  head : Name
  id : Option Name := none
  deriving DecidableEq, Hashable

def Route.steps (route : Route) : List Step :=
  let ids := route.links.getD (route.nodes.map fun _ => none)
  ((route.nodes.zip route.nodes.tail).zip ids).map fun ((tail, head), id) => ⟨tail, head, id⟩

abbrev Route.NamesEachHop (route : Route) : Prop :=
  ∀ ids ∈ route.links, ids.length + 1 = route.nodes.length

abbrev Hop.Fits (hop : Hop) (step : Step) : Prop :=
  hop.tail = step.tail ∧ hop.head = step.head ∧ (step.id = none ∨ step.id = hop.link.id)

def Instance.matching (inst : Instance) (step : Step) : List Hop := inst.hops.filter (·.Fits step)

/-! ## Paths -/

abbrev Path := List Hop

def Walk : Name → Path → Name → Prop
  | source, [], target => source = target
  | source, hop :: rest, target => hop.tail = source ∧ Walk hop.head rest target

def Follows : Path → List Step → Prop
  | [], [] => True
  | hop :: path, step :: steps => hop.Fits step ∧ Follows path steps
  | _, _ => False

def lengthKm (path : Path) (duplex : Bool) : Rat := (path.map (·.km duplex)).sum
def noiseOf (path : Path) (duplex : Bool) : Rat := (path.map (·.noise duplex)).sum

/-- Both directions of a link fail as one. -/
def bothWays (path : Path) : List Arc := path.flatMap (·.held true)

abbrev Demand.EndsAt (demand : Demand) (node : Name) : Prop := node = demand.source ∨ node = demand.target

abbrev NoCommonLink (path path' : Path) : Prop :=
  ∀ arc ∈ bothWays path, ∀ arc' ∈ bothWays path', arc.number ≠ arc'.number

abbrev NoCommonRisk (path path' : Path) : Prop :=
  ∀ arc ∈ bothWays path, ∀ risk ∈ arc.link.risks, ∀ arc' ∈ bothWays path', risk ∉ arc'.link.risks

/-- The paths of two demands are disjoint by link, by node or by risk. -/
def Separation.Holds (demand : Demand) (path : Path) (demand' : Demand) (path' : Path) : Separation → Prop
  | .link => NoCommonLink path path'
  | .risk => NoCommonRisk path path'
  | .node => NoCommonLink path path' ∧
      ∀ node ∈ demand.source :: path.map (·.head), node ∈ demand'.source :: path'.map (·.head) →
        demand.EndsAt node ∧ demand'.EndsAt node
