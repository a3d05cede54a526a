import Spec.Plan
import Checker.Periods
import Checker.Tables

/-! The parts of the definition that concern one or two lightpaths are run just as they are written. -/

instance (priority := high) {α : Type} (items : List α) : Decidable (items = []) :=
  decidable_of_iff items.isEmpty List.isEmpty_iff

instance decideWalk : ∀ source path target, Decidable (Walk source path target)
  | _, [], _ => inferInstanceAs (Decidable (_ = _))
  | source, hop :: rest, target =>
    if joins : hop.tail = source then
      have := decideWalk hop.head rest target
      decidable_of_iff (Walk hop.head rest target) (by simp [Walk, joins])
    else isFalse (joins ·.1)

instance decideFollows : ∀ path steps, Decidable (Follows path steps)
  | [], [] => isTrue trivial
  | [], _ :: _ | _ :: _, [] => isFalse id
  | hop :: path, step :: steps =>
    if fits : hop.Fits step then
      have := decideFollows path steps
      decidable_of_iff (Follows path steps) ⟨(⟨fits, ·⟩), (·.2)⟩
    else isFalse (fits ·.1)

instance (demand path demand' path') (separation : Separation) :
    Decidable (separation.Holds demand path demand' path') := by
  cases separation <;> unfold Separation.Holds <;> infer_instance

instance (size : Size) : Decidable size.Positive := by
  cases size <;> unfold Size.Positive <;> infer_instance

instance (route : Route) (demand : Demand) : Decidable (route.IsPathOf demand) := by
  unfold Route.IsPathOf; infer_instance

instance (slots : List Int) : Decidable (Contiguous slots) := by unfold Contiguous; infer_instance

instance (p : Placement) (inst : Instance) (rule : LightpathRule) : Decidable (p.Obeys inst rule) := by
  cases rule <;> unfold Placement.Obeys <;> infer_instance

theorem Instance.need_fixed {inst : Instance} {size : Size} {named : Option Name} {km : Rat}
    (fixed : ¬inst.adaptive size) :
    inst.need size named km = size.slotsWith none + inst.padding := by
  cases size with
  | gbps rate => simp_all [Instance.adaptive, Instance.need, Instance.formats]
  | width slots =>
    simp only [Instance.need, Size.slotsWith, List.map_const', List.min?_replicate]
    split <;> rfl

theorem Placement.leg_of_one_core (p : Placement) (oneCore : p.lightpath.corePerLink = none) {leg : Hop × Nat}
    (onRoute : leg ∈ p.legs) : leg.1 ∈ p.path ∧ leg.2 = p.lightpath.core.toNat := by
  obtain ⟨onPath, core⟩ := List.of_mem_zip onRoute
  simp only [Lightpath.cores, oneCore, Option.getD_none, List.map_map, List.mem_map] at core
  exact ⟨onPath, core.elim fun _ same => same.2.symm⟩

def isSimple (source : @& Name) : @& Path → Bool
  | [] => true
  | path@(hop :: rest) => path.all (·.head != source) && isSimple hop.head rest

theorem isSimple_spec {source : Name} {path : Path} (simple : isSimple source path) :
    (source :: path.map (·.head)).Nodup := by
  induction path generalizing source with
  | nil => simp
  | cons hop rest ih =>
    simp only [isSimple, Bool.and_eq_true, List.all_eq_true, bne_iff_ne] at simple
    exact List.nodup_cons.mpr
      ⟨fun again => (List.mem_map.mp again).elim fun _ same => simple.1 _ same.1 same.2, ih simple.2⟩

/-- Reasons why a rule holds that build no list and add no lengths. Most lightpaths have them. -/
@[inline] def Placement.plainlyObeys (p : Placement) (inst : Instance) : LightpathRule → Bool
  | .coreForEachHop => p.lightpath.corePerLink.isNone ∧ p.lightpath.route.nodes.length = p.path.length + 1
  | .sameCore => p.lightpath.corePerLink.isNone
  | .coreFromZero => p.lightpath.corePerLink.isNone ∧ p.lightpath.core = 0
  | .coreExists => p.lightpath.corePerLink.isNone ∧ ¬p.duplex ∧
    p.path.all (p.lightpath.core.toNat < inst.coresOn ·.toArc)
  | .usable => ¬p.duplex ∧ p.path.all (·.link.unusable.isEmpty)
  | .via => p.demand.via.isEmpty
  | .someHop | .atRegenerator | .withinLifetime => !inst.divides p.demand
  | .fitsMode | .modeReach | .signal => p.mode.isNone
  | .someMode | .knownMode => inst.transceivers.isEmpty
  | .wideEnough => ¬inst.adaptive p.demand.size ∧ p.demand.size.slotsWith none + inst.padding ≤ p.width
  | .contiguous | .sameSlots | .slotsForEachHop => p.lightpath.slots.isNone ∧ p.lightpath.slotsPerLink.isNone
  | .linkForEachHop => p.lightpath.route.links.isNone
  | .listed => p.demand.routes.isNone
  | .avoid => p.demand.avoid.isEmpty
  | .maxKm => p.demand.maxKm.isNone
  | .namedReach => p.lightpath.modulation.isNone
  | .simple => p.path.length ≤ 16 ∧ isSimple p.demand.source p.path
  | .wayBack => !p.duplex
  | .someReach => !inst.adaptive p.demand.size
  | .inBand | .knownBand => inst.bands.isEmpty
  | .knownModulation => p.lightpath.modulation.isNone
  | .pinned => p.demand.start.isNone
  | _ => false

def Placement.obeys (p : Placement) (inst : Instance) (rule : LightpathRule) : Bool :=
  p.plainlyObeys inst rule || p.Obeys inst rule

theorem Placement.obeys_iff {p : Placement} {inst : Instance} {rule : LightpathRule} :
    p.obeys inst rule ↔ p.Obeys inst rule := by
  suffices p.plainlyObeys inst rule → p.Obeys inst rule by simpa [Placement.obeys]
  intro plain
  cases rule <;> simp only [Placement.plainlyObeys, decide_eq_true_eq, Bool.false_eq_true,
    Option.isNone_iff_eq_none] at plain
  case sameCore =>
    exact .inr fun first head leg onRoute =>
      (p.leg_of_one_core plain onRoute).2.trans (p.leg_of_one_core plain (List.mem_of_head? head)).2.symm
  case coreExists =>
    intro leg onRoute
    have := p.leg_of_one_core plain.1 onRoute
    simp_all [Hop.held]
  case coreFromZero => simp [Placement.Obeys, Lightpath.cores, plain, -List.map_tail]
  case simple => exact fun _ => isSimple_spec plain.2
  case wideEnough => exact fun _ => Nat.le_trans (Nat.le_of_eq (inst.need_fixed plain.1)) plain.2
  all_goals simp_all [Placement.Obeys, Lightpath.cores, Lightpath.slotLists, Route.NamesEachHop, Hop.held,
    Instance.hasModesFor]

theorem overlap_iff {p q : Placement} : Overlap p q ↔ max p.start q.start < min p.stop q.stop := by
  refine ⟨fun ⟨_, _⟩ => ?_, fun _ => ⟨max p.start q.start, ?_⟩⟩ <;> grind [Placement.Holds]

instance (p q : Placement) : Decidable (Overlap p q) := decidable_of_iff' _ overlap_iff

instance (own own' separation) : Decidable (KeptApart own own' separation) := by
  unfold KeptApart; infer_instance

set_option synthInstance.maxSize 512 in
instance (placementsOf p q time) : Decidable (MayShare placementsOf p q time) := by
  unfold MayShare; infer_instance

/-- The periods on which it depends whether two lightpaths compete at an instant. -/
def periodsAtStake (placementsOf : Name → List Placement) (p q : Placement) : List Period :=
  let working := (p.demand.protects.toList ++ q.demand.protects.toList).flatMap placementsOf
  p.period :: q.period :: working.map (·.period)

theorem unshared_iff {placementsOf : Name → List Placement} {p q : Placement} :
    (∃ time, p.period.Contains time ∧ q.period.Contains time ∧ ¬MayShare placementsOf p q time) ↔
      p.period.Meets q.period ∧ ∃ time ∈ changes (periodsAtStake placementsOf p q),
        p.period.Contains time ∧ q.period.Contains time ∧ ¬MayShare placementsOf p q time := by
  refine ⟨fun ⟨time, mine, theirs, unshared⟩ => ⟨⟨time, mine, theirs⟩, ?_⟩, fun ⟨_, time, _, found⟩ => ⟨time, found⟩⟩
  obtain ⟨change, member, alike⟩ := last_change (periodsAtStake placementsOf p q) time
  have same (id) (working : id ∈ p.demand.protects ∨ id ∈ q.demand.protects) :
      inUse (placementsOf id) change = inUse (placementsOf id) time := by
    have atStake (w) (own : w ∈ placementsOf id) : w.period ∈ periodsAtStake placementsOf p q :=
      .tail _ (.tail _ (List.mem_map_of_mem (List.mem_flatMap.mpr ⟨id, by simpa using working, own⟩)))
    unfold inUse
    rw [List.filter_congr fun w own => decide_eq_decide.mpr (alike w.period (atStake w own))]
  refine ⟨change, member, (alike _ (.head _)).mpr mine, (alike _ (.tail _ (.head _))).mpr theirs, ?_⟩
  rintro ⟨shared, shared', id, working, id', working', apart⟩
  rw [same id (.inl working), same id' (.inr working')] at apart
  exact unshared ⟨shared, shared', id, working, id', working', apart⟩

instance (inst placementsOf p q) : Decidable (Compete inst placementsOf p q) :=
  decidable_of_iff' _ (by unfold Compete; rw [unshared_iff, and_comm, and_comm (a := ∃ _ ∈ _, _), and_assoc])
