import Checker.Carriers

/-! The definition searches lists for arcs and demands. These tables give the same answers at once. -/

open Std

/-- Each field comes with the proof that it is the function of the definition. -/
structure Network (inst : Instance) where
  isNode : Name → Bool
  between : Name → Name → List Arc
  hops : List Hop
  matching : Step → List Hop
  leaving : Name → List Hop
  demand : Name → Option Demand
  isNode_eq : isNode = fun name => decide (name ∈ inst.nodes)
  between_eq : between = inst.between
  hops_eq : hops = inst.hops
  matching_eq : matching = inst.matching
  leaving_eq : leaving = fun node => inst.hops.filter (·.tail = node)
  demand_eq : demand = fun id => inst.demands.find? (·.id = id)

attribute [simp] Network.isNode_eq Network.between_eq Network.hops_eq Network.matching_eq Network.leaving_eq
  Network.demand_eq

def Instance.network (inst : Instance) : Network inst :=
  let nodes := HashSet.ofList inst.nodes
  let arcsByEnds := groupBy (fun arc : Arc => (arc.tail, arc.head)) inst.arcs
  let between tail head := arcsByEnds.getD (tail, head) []
  let hops : List Hop :=
    inst.arcs.map fun arc => ⟨arc, arc.wayBack between, arc.link.id.filter (!nodes.contains ·)⟩
  let hopsByEnds := groupBy (fun hop : Hop => (hop.tail, hop.head)) hops
  let hopsByTail := groupBy (fun hop : Hop => hop.tail) hops
  let demands := groupBy Demand.id inst.demands
  have between_eq : between = inst.between := by funext; simp only [between, arcsByEnds, getD_groupBy]; rfl
  have hops_eq : hops = inst.hops := by simp [hops, between_eq, nodes, Instance.hops]
  { isNode := nodes.contains, between, hops, between_eq, hops_eq
    matching := fun step =>
      let parallel := hopsByEnds.getD (step.tail, step.head) []
      if step.id.isNone then parallel else parallel.filter (step.id = ·.link.id)
    leaving := fun node => hopsByTail.getD node []
    demand := fun id => (demands.getD id []).head?
    isNode_eq := by funext; simp [nodes]
    matching_eq := by
      funext step
      simp only [hopsByEnds, getD_groupBy, hops_eq, Instance.matching, List.filter_filter]
      split <;> apply List.filter_congr <;> grind [Option.isNone_iff_eq_none]
    leaving_eq := by simp [hopsByTail, hops_eq]
    demand_eq := by simp [demands] }

variable {inst : Instance}

def Network.pathOf (net : Network inst) (route : Route) : Option Path :=
  route.steps.mapM fun step => only (net.matching step)

/-- In a large plan most routes come up many times, so each is looked up once. -/
def Network.place (net : Network inst) (paths : Cache net.pathOf) (lightpath : Lightpath) : Option Placement := do
  let demand ← net.demand lightpath.demand
  let path ← paths.get lightpath.route
  inst.placement lightpath demand path

@[simp] theorem Network.pathOf_eq (net : Network inst) : net.pathOf = inst.pathOf := by
  funext; simp [Network.pathOf, Instance.pathOf]

@[simp] theorem Network.place_eq (net : Network inst) (paths : Cache net.pathOf) : net.place paths = inst.place := by
  funext; simp [Network.place, Instance.place]

/-- The name of the first item that lacks a property. -/
@[inline] def culprit {α : Type} (items : List α) (name : α → String) (property : α → Prop)
    [DecidablePred property] : Option String :=
  (items.find? fun item => !decide (property item)).map name

@[inline] def faultUnless (property : Prop) [Decidable property] : Option String := if property then none else some ""

@[simp] theorem culprit_eq_none {α : Type} {items : List α} {name property} [DecidablePred property] :
    culprit items name property = none ↔ ∀ item ∈ items, property item := by simp [culprit]

@[simp] theorem faultUnless_eq_none {property : Prop} [Decidable property] :
    faultUnless property = none ↔ property := by
  simp [faultUnless]
