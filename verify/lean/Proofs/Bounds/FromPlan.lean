import Proofs.Bounds.Snapshot
import Proofs.Validity

/-! Every valid plan has a snapshot at every instant, within its span. -/

variable {inst : Instance} {plan : Plan} {allowBlocked : Bool} {p q : Placement} {time : Time} {demand : Demand}

theorem Plan.mem_placements (member : p ∈ plan.placements inst) : p.lightpath ∈ plan.lightpaths ∧
    p.demand ∈ inst.demands ∧ p.demand.id = p.lightpath.demand ∧ inst.pathOf p.lightpath.route = some p.path ∧
      (p.demand.duplex → p.duplex) := by
  obtain ⟨lightpath, listed, placed⟩ := List.mem_filterMap.mp member
  simp only [Instance.place, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.some.injEq] at placed
  obtain ⟨demand, found, path, routed, rfl⟩ := placed
  exact ⟨listed, List.mem_of_find?_eq_some found, by simpa [Instance.placement] using List.find?_some found, routed,
    by simp_all [Instance.placement]⟩

theorem Instance.pathOf_spec {route : Route} {path : Path} (found : inst.pathOf route = some path) :
    Follows path route.steps ∧ ∀ hop ∈ path, hop ∈ inst.hops := by
  unfold Instance.pathOf at found
  generalize route.steps = steps at found
  induction steps generalizing path with
  | nil => simp at found; simp [found, Follows]
  | cons step rest ih =>
    simp only [List.mapM_cons, Option.bind_eq_bind, Option.bind_eq_some_iff, only_eq_some] at found
    obtain ⟨hop, single, others, later, ⟨⟩⟩ := found
    have := inst.mem_matching.mp (single ▸ List.mem_singleton_self hop)
    exact ⟨⟨this.2, (ih later).1⟩, List.forall_mem_cons.mpr ⟨this.1, (ih later).2⟩⟩

theorem Plan.stop_le_span (member : p ∈ plan.placements inst) : p.stop ≤ plan.span inst :=
  le_maxOf (List.mem_map_of_mem member)

theorem Plan.carries_of_mem (member : p ∈ plan.placements inst) : plan.Carries p.demand.id :=
  have ⟨listed, _, same, _⟩ := Plan.mem_placements member
  List.ne_nil_of_mem (List.mem_filter.mpr ⟨listed, by simp [same]⟩)

theorem Consecutive.covers {start finish : Time} {periods : List Period} (chain : Consecutive start periods finish)
    (begun : start ≤ time) (lasting : time < finish) : ∃ period ∈ periods, period.Contains time := by
  induction periods generalizing start with
  | nil => cases chain; exact absurd begun lasting
  | cons first rest ih =>
    obtain ⟨rfl, -, chain⟩ := chain
    by_cases over : first.departs ≤ time
    · obtain ⟨period, member, holds⟩ := ih chain over
      exact ⟨period, .tail _ member, holds⟩
    · exact ⟨first, .head _, begun, over⟩

namespace Plan.Valid

variable (valid : plan.Valid inst allowBlocked)
include valid

/-- A demand that is carried has a lightpath, and one that is in use whenever the demand is alive. -/
theorem in_use (wellFormed : inst.WellFormed) (known : demand ∈ inst.demands) (carried : plan.Carries demand.id) :
    ∃ p ∈ plan.placements inst, p.demand = demand ∧ (demand.lifetime.Contains time → p.period.Contains time) := by
  have ⟨lightpath, own, alive⟩ : ∃ lightpath ∈ plan.lightpathsOf demand.id,
      demand.lifetime.Contains time → (lightpath.period demand).Contains time := by
    by_cases alive : demand.lifetime.Contains time
    · obtain ⟨_, same, chain⟩ := valid.1 .tiled demand known carried
      obtain ⟨period, member, holds⟩ := chain.covers alive.1 alive.2
      obtain ⟨lightpath, own, rfl⟩ := List.mem_map.mp (same.mem_iff.mp member)
      exact ⟨lightpath, own, fun _ => holds⟩
    · exact ⟨_, List.head_mem carried, (absurd · alive)⟩
  obtain ⟨listed, named⟩ := List.mem_filter.mp own
  obtain ⟨p, placed⟩ := Option.isSome_iff_exists.mp
    ((inst.place_isSome lightpath).mpr ⟨valid.1 .knownDemand _ listed, valid.1 .knownLinks _ listed⟩)
  refine ⟨p, List.mem_filterMap.mpr ⟨lightpath, listed, placed⟩, ?_⟩
  simp only [Instance.place, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.some.injEq] at placed
  obtain ⟨found, search, path, -, rfl⟩ := placed
  obtain rfl : found = demand := eq_of_key_eq (wellFormed .demandIds) (List.mem_of_find?_eq_some search) known
    (by have := List.find?_some search; simp_all)
  exact ⟨rfl, alive⟩

variable (member : p ∈ plan.placements inst)
include member

theorem path_eq : p.legs.map (·.1) = p.path :=
  List.map_fst_zip (by simp [show _ = _ from valid.2 .coreForEachHop p member])

theorem reached (adaptive : inst.adaptive p.demand.size) : inst.formats p.lightpath.modulation p.km ≠ [] := by
  cases named : p.lightpath.modulation with
  | none => exact valid.2 .someReach p member adaptive
  | some name =>
    rcases valid.2 .knownModulation p member with empty | known
    · cases size : p.demand.size <;> simp [Instance.adaptive, size, empty] at adaptive
    · obtain ⟨format, listed, rfl⟩ := known name named
      exact List.ne_nil_of_mem (List.mem_filter.mpr
        ⟨listed, by simpa using valid.2 .namedReach p member format listed named⟩)

theorem width_le : inst.widthOn p.demand p.path ≤ p.width :=
  Nat.le_trans (inst.need_mono (lengthKm_mono (Plan.mem_placements member).2.2.2.2) (valid.reached member))
    (valid.2 .wideEnough p member)

omit valid in
theorem held_subset {hop : Hop} : hop.held p.demand.duplex ⊆ hop.held p.duplex := by
  have := (Plan.mem_placements member).2.2.2.2
  intro arc
  grind [Hop.mem_held]

theorem routed : inst.Routed p.demand p.legs := by
  obtain ⟨-, -, -, found, duplex⟩ := Plan.mem_placements member
  have shorter : lengthKm p.path p.demand.duplex ≤ p.km := lengthKm_mono duplex
  have avoids := valid.2 .avoid p member
  refine ⟨?_, fun leg onRoute arc held => valid.2 .coreExists p member leg onRoute arc (held_subset member held), ?_⟩
  · rw [valid.path_eq member]
    refine ⟨(inst.pathOf_spec found).2, valid.2 .joinsEnds p member, valid.2 .simple p member, valid.2 .listed p member,
      ⟨fun hop onPath => Trip.mayTake_iff.mpr ⟨fun both => valid.2 .wayBack p member (duplex both) hop onPath, ?_⟩,
        fun avoided => avoids _ avoided (.head _), valid.2 .via p member,
        fun most given => Rat.le_trans shorter (valid.2 .maxKm p member most given)⟩,
      fun adaptive => inst.formats_ne_nil shorter (valid.reached member adaptive)⟩
    intro name avoided (touched : name ∈ hop.touched p.demand.duplex)
    refine avoids name avoided (.tail _ (List.mem_flatMap.mpr ⟨hop, onPath, ?_⟩))
    simp only [Hop.touched, List.mem_cons, List.mem_filterMap] at touched ⊢
    exact touched.imp_right fun ⟨arc, held, named⟩ => ⟨arc, held_subset member held, named⟩
  · refine (valid.2 .sameCore p member).imp_right fun same => ?_
    cases legs : p.legs with
    | nil => exact ⟨0, by simp⟩
    | cons first rest => exact ⟨first.2, legs ▸ same first (by simp [legs])⟩

theorem clear {arc : Arc} {width : Nat} (positive : 0 < width) (narrower : width ≤ p.width) (known : arc ∈ inst.arcs)
    (taken : arc.number ∈ heldNumbers p.path p.demand.duplex) :
    Avoids p.start (p.start + width) (inst.gaps arc.link) := by
  obtain ⟨hop, onPath, own, held, same⟩ := mem_heldNumbers.mp taken
  have hopKnown := (inst.pathOf_spec (Plan.mem_placements member).2.2.2.1).2 hop onPath
  obtain rfl := inst.arc_eq (inst.held_known hopKnown held) known same
  unfold Instance.gaps
  refine Avoids.joined (fun range listed => ?_) (by omega)
  rw [List.mem_mergeSort, List.mem_append] at listed
  rcases listed with unusable | outside
  · have := valid.2 .usable p member hop onPath own (held_subset member held) range unusable
    unfold Placement.stop at this; omega
  · rcases valid.2 .inBand p member with empty | ⟨⟨band, listed, within⟩, -⟩
    · simp [Instance.bandGaps, empty] at outside
    · simp only [Instance.bandGaps, List.mem_filter, decide_eq_true_eq] at outside
      have := outside.2.2 band listed
      unfold Placement.stop at within; omega

theorem within_band (wellFormed : inst.WellFormed) {band : Band} (listed : band ∈ inst.bands) :
    p.stop ≤ band.stop ∨ band.stop ≤ p.start := by
  obtain ⟨⟨own, known, above, below⟩, -⟩ := (valid.2 .inBand p member).resolve_left (List.ne_nil_of_mem listed)
  by_cases same : own = band
  · exact .inl (same ▸ below)
  · have := List.Pairwise.either (wellFormed .bandsApart) known listed same
    unfold Band.stop at *
    omega

/-- Two lightpaths that compete are a guard band apart. -/
theorem apart (member' : q ∈ plan.placements inst) (different : p ≠ q) (wide : 0 < p.width) (wide' : 0 < q.width)
    (compete : Compete inst (plan.placementsOf inst) p q) (compete' : Compete inst (plan.placementsOf inst) q p) :
    p.stop + inst.guard ≤ q.start ∨ q.stop + inst.guard ≤ p.start := by
  have := List.Pairwise.either (valid.1 .overlap) member member' different
  have := List.Pairwise.either (valid.1 .guard) member member' different
  simp only [compete, compete', and_true, overlap_iff, Crowds, Placement.stop] at *
  omega

end Plan.Valid

theorem MayShare.symm {placementsOf : Name → List Placement} (shares : MayShare placementsOf p q time) :
    MayShare placementsOf q p time := by
  obtain ⟨shared, shared', id, working, id', working', carried, carried', disjoint⟩ := shares
  refine ⟨shared', shared, id', working', id, working, carried', carried, fun w' used' w used => ?_⟩
  obtain ⟨links, risks⟩ := disjoint w used w' used'
  exact ⟨fun _ first _ second => (links _ second _ first).symm,
    fun _ first _ risk _ second common => risks _ second _ common _ first risk⟩

theorem mem_inUse {own : List Placement} (member : p ∈ own) (alive : p.period.Contains time) : p ∈ inUse own time := by
  unfold inUse; split <;> simp_all

/-- A demand of the plan as a bound sees it: perhaps with other routes listed, and perhaps no longer shared. -/
def Demand.seen (demand : Demand) (routes : Option (List Route)) (shared : Bool) : Demand :=
  { demand with routes, shared }

/-- The plan carries the demand on routes that it lists. It is shared if the plan lets it share. -/
def Plan.Serves (plan : Plan) (inst : Instance) (seen : Demand) : Prop :=
  ∃ demand ∈ inst.demands, seen = demand.seen seen.routes seen.shared ∧ plan.Carries demand.id ∧
    (∀ p ∈ plan.placements inst, p.demand = demand → ∀ routes ∈ seen.routes, ∃ route ∈ routes,
      Follows p.path route.steps) ∧
    (demand.shared → (∀ working ∈ demand.protects, plan.Carries working) → seen.shared)

/-- The lightpath that stands for a demand in the snapshot. -/
structure Stands (inst : Instance) (plan : Plan) (time : Time) (seen : Demand) (p : Placement) : Prop where
  member : p ∈ plan.placements inst
  same : ∃ routes shared, seen = p.demand.seen routes shared
  listed : ∀ routes ∈ seen.routes, ∃ route ∈ routes, Follows p.path route.steps
  shared : p.demand.shared → (∀ working ∈ p.demand.protects, plan.Carries working) → seen.shared
  alive : seen.lifetime.Contains time → p.period.Contains time

namespace Stands

variable {seen seen' : Demand} (stands : Stands inst plan time seen p) (stands' : Stands inst plan time seen' q)
include stands

theorem id_eq : seen.id = p.demand.id := by obtain ⟨_, _, rfl⟩ := stands.same; rfl
theorem protects_eq : seen.protects = p.demand.protects := by obtain ⟨_, _, rfl⟩ := stands.same; rfl

theorem own : p ∈ plan.placementsOf inst seen.id := List.mem_filter.mpr ⟨stands.member, by simp [stands.id_eq]⟩

theorem spectra_subset : spectra p.legs seen.duplex ⊆ spectra p.legs p.duplex := by
  obtain ⟨_, _, rfl⟩ := stands.same
  intro spectrum taken
  obtain ⟨leg, onRoute, arc, held, same⟩ := mem_spectra.mp taken
  exact mem_spectra.mpr ⟨leg, onRoute, arc, Plan.Valid.held_subset stands.member held, same⟩

theorem proper (wellFormed : inst.WellFormed) : seen.source ≠ seen.target ∧ 0 < seen.align ∧ seen.size.Positive := by
  obtain ⟨_, _, rfl⟩ := stands.same
  have known := (Plan.mem_placements stands.member).2.1
  exact ⟨wellFormed .demandEnds p.demand known, wellFormed .demandAlign p.demand known,
    wellFormed .demandSize p.demand known⟩

variable (valid : plan.Valid inst allowBlocked)
include valid

theorem routed : inst.Routed seen p.legs := by
  obtain ⟨_, _, rfl⟩ := stands.same
  have ⟨permits, coreExists, sameCore⟩ := valid.routed stands.member
  exact ⟨⟨permits.known, permits.walk, permits.simple, valid.path_eq stands.member ▸ stands.listed, permits.allowed,
    permits.inReach⟩, coreExists, sameCore⟩

theorem width_le : inst.widthOn seen (p.legs.map (·.1)) ≤ p.width := by
  obtain ⟨_, _, rfl⟩ := stands.same
  exact valid.path_eq stands.member ▸ valid.width_le stands.member

include stands' in
theorem separated (different : seen.id ≠ seen'.id) (alive : seen.lifetime.Contains time)
    (alive' : seen'.lifetime.Contains time) {separation : Separation}
      (required : separation ∈ inst.separations seen seen') :
    separation.Holds seen (p.legs.map (·.1)) seen' (q.legs.map (·.1)) := by
  have apart : KeptApart (plan.placementsOf inst seen.id) (plan.placementsOf inst seen'.id) separation := by
    rcases List.mem_append.mp required with grouped | protects
    · obtain ⟨group, listed, rfl⟩ := List.mem_map.mp grouped
      simp only [List.mem_filter, decide_eq_true_eq] at listed
      exact valid.1 .disjoint group listed.1 _ listed.2.1 _ listed.2.2 different
    · split at protects
      · next backs =>
        exact stands.id_eq ▸ valid.1 .protection p.demand (Plan.mem_placements stands.member).2.1 _
          (stands.protects_eq ▸ backs) separation protects
      · cases protects
  have := apart p stands.own q stands'.own (.inl ⟨time, stands.alive alive, stands'.alive alive'⟩)
  rw [valid.path_eq stands.member, valid.path_eq stands'.member]
  obtain ⟨_, _, rfl⟩ := stands.same
  obtain ⟨_, _, rfl⟩ := stands'.same
  cases separation <;> exact this

end Stands

theorem Plan.carries_of_placements {id : Name} (placed : plan.placementsOf inst id ≠ []) : plan.Carries id := by
  obtain ⟨member, same⟩ := List.mem_filter.mp (List.head_mem placed)
  exact of_decide_eq_true same ▸ Plan.carries_of_mem member

theorem Plan.Valid.snapshot {demands : List Demand} (valid : plan.Valid inst allowBlocked)
    (wellFormed : inst.WellFormed)
    (oneSpectrum : plan.OneSpectrum inst) (distinct : (demands.map (·.id)).Nodup)
    (served : ∀ demand ∈ demands, plan.Serves inst demand) (time : Time) :
    ∃ shot : Snapshot inst demands time, shot.Within (plan.span inst) ∧ shot.Keeps (inst.bands.map (·.stop)) := by
  have each (seen : Demand) : ∃ p, seen ∈ demands → Stands inst plan time seen p := by
    by_cases listed : seen ∈ demands
    · obtain ⟨demand, known, same, carried, follows, shared⟩ := served seen listed
      obtain ⟨p, member, rfl, alive⟩ := valid.in_use (time := time) wellFormed known carried
      exact ⟨p, fun _ => ⟨member, ⟨_, _, same⟩, follows p member rfl, shared, by rw [same]; exact alive⟩⟩
    · exact ⟨inst.placement { demand := "", route := ⟨[], none⟩ } seen [], (absurd · listed)⟩
  obtain ⟨pick, stands⟩ := Classical.skolem.mp each
  let routing : Routing inst demands time := {
    legs := fun seen => (pick seen).legs
    wellFormed, distinct
    proper := fun seen listed => (stands seen listed).proper wellFormed
    routed := fun seen listed => (stands seen listed).routed valid
    separated := fun seen listed seen' listed' different alive alive' _ =>
      (stands seen listed).separated (stands seen' listed') valid different alive alive' }
  have narrower (seen) (listed : seen ∈ demands) : routing.width seen ≤ (pick seen).width :=
    (stands seen listed).width_le valid
  have path_eq (seen) (listed : seen ∈ demands) : routing.path seen = (pick seen).path :=
    valid.path_eq (stands seen listed).member
  refine ⟨⟨routing, fun seen => (pick seen).start, ?aligned, ?pinned, ?clear, ?apart⟩, fun seen listed =>
    Nat.le_trans (Nat.add_le_add_left (narrower seen listed) _) (Plan.stop_le_span (stands seen listed).member), ?keeps⟩
  case keeps =>
    refine fun seen listed => List.forall_mem_map.mpr fun band known => ?_
    exact (valid.within_band (stands seen listed).member wellFormed known).imp_left
      (Nat.le_trans (Nat.add_le_add_left (narrower seen listed) _))
  case aligned =>
    intro seen listed
    obtain ⟨_, _, same⟩ := (stands seen listed).same
    have ⟨common, own⟩ := valid.2 .aligned _ (stands seen listed).member
    exact Nat.lcm_dvd common (congrArg Demand.align same ▸ own)
  case pinned =>
    intro seen listed
    obtain ⟨_, _, same⟩ := (stands seen listed).same
    exact congrArg Demand.start same ▸ valid.2 .pinned _ (stands seen listed).member
  case clear =>
    intro seen listed arc known taken
    obtain ⟨_, _, same⟩ := (stands seen listed).same
    rw [Routing.arcs, path_eq seen listed, congrArg Demand.duplex same] at taken
    exact valid.clear (stands seen listed).member (routing.width_pos listed) (narrower seen listed) known taken
  case apart =>
    intro seen listed seen' listed' different alive alive' ⟨spectrum, taken, taken'⟩ unshared
    have mine := stands seen listed
    have theirs := stands seen' listed'
    have unshared : ¬MayShare (plan.placementsOf inst) (pick seen) (pick seen') time := by
      rintro ⟨shared, shared', id, backs, id', backs', carried, carried', disjoint⟩
      refine unshared ⟨mine.shared shared ?_, theirs.shared shared' ?_, ?_⟩
      · exact fun _ also => Option.mem_unique backs also ▸ Plan.carries_of_placements carried
      · exact fun _ also => Option.mem_unique backs' also ▸ Plan.carries_of_placements carried'
      · intro working first working' second named named' lives lives'
        obtain rfl := Option.mem_unique backs (mine.protects_eq ▸ named)
        obtain rfl := Option.mem_unique backs' (theirs.protects_eq ▸ named')
        rw [path_eq _ first, path_eq _ second]
        exact disjoint _ (mem_inUse (stands _ first).own ((stands _ first).alive lives))
          _ (mem_inUse (stands _ second).own ((stands _ second).alive lives'))
    obtain ⟨band, inBand⟩ := oneSpectrum
    have sameBand := (inBand _ (Plan.mem_placements mine.member).1).trans
      (inBand _ (Plan.mem_placements theirs.member).1).symm
    have := narrower seen listed
    have := narrower seen' listed'
    have := routing.width_pos listed
    have := routing.width_pos listed'
    have := valid.apart mine.member theirs.member (fun same => different (by rw [mine.id_eq, theirs.id_eq, same]))
      (by omega) (by omega)
      ⟨sameBand, ⟨spectrum, mine.spectra_subset taken, theirs.spectra_subset taken'⟩,
        time, mine.alive alive, theirs.alive alive', unshared⟩
      ⟨sameBand.symm, ⟨spectrum, theirs.spectra_subset taken', mine.spectra_subset taken⟩,
        time, theirs.alive alive', mine.alive alive, (unshared ·.symm)⟩
    simp only [Placement.stop, Routing.size] at *
    omega
