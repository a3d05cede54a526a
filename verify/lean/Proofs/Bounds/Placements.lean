import Proofs.Bounds.Stretch
import Proofs.Bounds.Rationals
import Proofs.Validity

/-! What each lightpath of a valid plan is to a bound: a stretch. -/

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

theorem Plan.mem_placementsOf (wellFormed : inst.WellFormed) (known : demand ∈ inst.demands)
    (own : p ∈ plan.placementsOf inst demand.id) : p ∈ plan.placements inst ∧ p.demand = demand :=
  have ⟨member, same⟩ := List.mem_filter.mp own
  ⟨member, eq_of_key_eq (wellFormed .demandIds) (Plan.mem_placements member).2.1 known (of_decide_eq_true same)⟩

theorem Instance.modeOf_mem {lightpath size path duplex} {mode : Transceiver}
    (found : inst.modeOf lightpath size path duplex = some mode) : mode ∈ inst.transceivers := by
  unfold Instance.modeOf at found
  split at found
  · cases found
  split at found
  · exact List.mem_of_find?_eq_some found
  · revert mode
    refine List.foldlRecOn
      (motive := fun best : Option Transceiver => ∀ {mode}, best = some mode → mode ∈ inst.transceivers)
      _ _ (by simp) ?_
    intro best known other listed mode
    split
    · exact fun same => Option.some.inj same ▸ (List.mem_filter.mp listed).1
    · exact known
  · cases found

theorem Plan.mode_mem (member : p ∈ plan.placements inst) {mode : Transceiver} (found : p.mode = some mode) :
    mode ∈ inst.transceivers := by
  obtain ⟨lightpath, -, placed⟩ := List.mem_filterMap.mp member
  simp only [Instance.place, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.some.injEq] at placed
  obtain ⟨_, -, _, -, rfl⟩ := placed
  exact inst.modeOf_mem found

theorem noiseOf_mono {path : Path} {duplex duplex' : Bool} (more : duplex → duplex') :
    noiseOf path duplex ≤ noiseOf path duplex' := by
  refine sum_le_sum fun hop _ => ?_
  cases duplex <;> cases duplex' <;> cases back : hop.back <;> simp_all [Hop.noise] <;> grind

/-- A mode that a demand with a width names only adds to its width and its cost, so a bound may forget it. -/
def Placement.segment (p : Placement) (inst : Instance) : Segment :=
  ⟨p.path, if inst.hasModesFor p.demand then p.mode else none⟩

def Placement.stretch (p : Placement) (inst : Instance) : Stretch :=
  ⟨p.legs, (p.segment inst).mode, p.demand.duplex, p.start, inst.widthOf p.demand (p.segment inst)⟩

namespace Plan.Valid

variable (valid : plan.Valid inst allowBlocked)
include valid

theorem placed (wellFormed : inst.WellFormed) (known : demand ∈ inst.demands) {lightpath : Lightpath}
    (own : lightpath ∈ plan.lightpathsOf demand.id) :
    ∃ p ∈ plan.placementsOf inst demand.id, p.period = lightpath.period demand := by
  obtain ⟨listed, named⟩ := List.mem_filter.mp own
  obtain ⟨p, placed⟩ := Option.isSome_iff_exists.mp
    ((inst.place_isSome lightpath).mpr ⟨valid.1 .knownDemand _ listed, valid.1 .knownLinks _ listed⟩)
  have member : p ∈ plan.placements inst := List.mem_filterMap.mpr ⟨lightpath, listed, placed⟩
  simp only [Instance.place, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.some.injEq] at placed
  obtain ⟨found, search, path, -, rfl⟩ := placed
  obtain rfl : found = demand := eq_of_key_eq (wellFormed .demandIds) (List.mem_of_find?_eq_some search) known
    (by have := List.find?_some search; simp_all)
  exact ⟨_, List.mem_filter.mpr ⟨member, decide_eq_true rfl⟩, rfl⟩

/-- An undivided demand that is carried has a lightpath, and one that is in use whenever the demand is alive. -/
theorem in_use (wellFormed : inst.WellFormed) (known : demand ∈ inst.demands) (whole : ¬inst.divides demand)
    (carried : plan.Carries demand.id) :
    ∃ p ∈ plan.placementsOf inst demand.id, demand.lifetime.Contains time → p.period.Contains time := by
  by_cases alive : demand.lifetime.Contains time
  · obtain ⟨_, same, chain⟩ := valid.1 .tiled demand known whole carried
    obtain ⟨period, member, holds⟩ := chain.covers alive.1 alive.2
    obtain ⟨lightpath, own, rfl⟩ := List.mem_map.mp (same.mem_iff.mp member)
    obtain ⟨p, own, period⟩ := valid.placed wellFormed known own
    exact ⟨p, own, fun _ => period ▸ holds⟩
  · obtain ⟨p, own, -⟩ := valid.placed wellFormed known (List.head_mem carried)
    exact ⟨p, own, (absurd · alive)⟩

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

theorem segment_eq : (p.stretch inst).segment = p.segment inst := by
  simp only [Stretch.segment, Stretch.path, Placement.stretch, valid.path_eq member, Placement.segment]

theorem stretch_path : (p.stretch inst).path = p.path := valid.path_eq member

theorem has_mode (inModes : inst.hasModesFor p.demand) : ∃ mode, p.mode = some mode := by
  refine Option.isSome_iff_exists.mp ?_
  cases named : p.lightpath.transceiver with
  | none => exact valid.2 .someMode p member inModes named
  | some name =>
    exact (valid.2 .knownMode p member).resolve_left (fun none => by simp [Instance.hasModesFor, none] at inModes)
      (by simp [named])

theorem width_le : (p.stretch inst).width ≤ p.width := by
  simp only [Placement.stretch, Placement.segment, Instance.widthOf]
  by_cases inModes : inst.hasModesFor p.demand
  · obtain ⟨mode, found⟩ := valid.has_mode member inModes
    have := valid.2 .fitsMode p member mode found
    simp only [inModes, if_true, found]
    unfold Instance.needIn at this
    split at this <;> omega
  · rw [if_neg inModes]
    exact Nat.le_trans (inst.need_mono (lengthKm_mono (Plan.mem_placements member).2.2.2.2) (valid.reached member))
      (valid.2 .wideEnough p member inModes)

theorem suits (wellFormed : inst.WellFormed) : inst.Suits p.demand (p.segment inst) := by
  obtain ⟨-, known, -, -, duplex⟩ := Plan.mem_placements member
  refine ⟨?_, fun inModes => ?_, fun plain => if_neg plain,
    fun adaptive => inst.formats_ne_nil (lengthKm_mono duplex) (valid.reached member adaptive)⟩
  · by_cases divided : inst.divides p.demand
    · exact valid.2 .someHop p member divided
    · exact fun (empty : p.path = []) =>
        wellFormed .demandEnds _ known (empty ▸ valid.2 .joinsEnds p member divided : Walk _ [] _)
  · obtain ⟨mode, found⟩ := valid.has_mode member inModes
    exact ⟨mode, Plan.mode_mem member found, (if_pos inModes).trans found,
      fun _ given => Rat.le_trans (lengthKm_mono duplex) (valid.2 .modeReach p member mode found _ given),
      fun _ given => Rat.le_trans (noiseOf_mono duplex) (valid.2 .signal p member mode found _ given)⟩

omit valid in
theorem held_subset {hop : Hop} : hop.held p.demand.duplex ⊆ hop.held p.duplex := by
  have := (Plan.mem_placements member).2.2.2.2
  intro arc
  grind [Hop.mem_held]

theorem may_take {hop : Hop} (onPath : hop ∈ p.path) : (inst.trip p.demand).mayTake hop := by
  refine Trip.mayTake_iff.mpr
    ⟨fun both => valid.2 .wayBack p member ((Plan.mem_placements member).2.2.2.2 both) hop onPath, ?_⟩
  intro name avoided (touched : name ∈ hop.touched p.demand.duplex)
  refine valid.2 .avoid p member name avoided (.tail _ (List.mem_flatMap.mpr ⟨hop, onPath, ?_⟩))
  simp only [Hop.touched, List.mem_cons, List.mem_filterMap] at touched ⊢
  exact touched.imp_right fun ⟨arc, held, named⟩ => ⟨arc, held_subset member held, named⟩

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

theorem width_pos (wellFormed : inst.WellFormed) : 0 < (p.stretch inst).width :=
  (valid.suits member wellFormed).width_pos wellFormed (wellFormed .demandSize _ (Plan.mem_placements member).2.1)

theorem laid (wellFormed : inst.WellFormed) : inst.Laid p.demand (p.stretch inst) where
  duplex := rfl
  width := by rw [valid.segment_eq member]; rfl
  coreExists leg onRoute arc held := valid.2 .coreExists p member leg onRoute arc (held_subset member held)
  sameCore := (valid.2 .sameCore p member).imp_right fun same => by
    change ∃ core, ∀ leg ∈ p.legs, _
    cases legs : p.legs with
    | nil => exact ⟨0, by simp⟩
    | cons first rest => exact ⟨first.2, legs ▸ same first (by simp [legs])⟩
  aligned := Nat.lcm_dvd (valid.2 .aligned p member).1 (valid.2 .aligned p member).2
  pinned := valid.2 .pinned p member
  clear arc known taken := valid.clear member (valid.width_pos member wellFormed) (valid.width_le member) known
    (by rwa [Stretch.arcs, valid.stretch_path member] at taken)

theorem within_band (wellFormed : inst.WellFormed) {band : Band} (listed : band ∈ inst.bands) :
    p.stop ≤ band.stop ∨ band.stop ≤ p.start := by
  obtain ⟨⟨own, known, above, below⟩, -⟩ := (valid.2 .inBand p member).resolve_left (List.ne_nil_of_mem listed)
  by_cases same : own = band
  · exact .inl (same ▸ below)
  · have := List.Pairwise.either (wellFormed .bandsApart) known listed same
    unfold Band.stop at *
    omega

/-- Two lightpaths that do not clash, and are alive at an instant at which they may not share, are stacked. -/
theorem stacked (wellFormed : inst.WellFormed) (oneSpectrum : plan.OneSpectrum inst)
    (member' : q ∈ plan.placements inst)
    (fine : ¬(Overlap p q ∧ Compete inst (plan.placementsOf inst) p q) ∧
      ¬((Crowds inst.guard p q ∨ Crowds inst.guard q p) ∧ Compete inst (plan.placementsOf inst) p q))
    (alive : p.period.Contains time) (alive' : q.period.Contains time)
    (unshared : ¬MayShare (plan.placementsOf inst) p q time) :
    (p.stretch inst).Stacked inst.guard (q.stretch inst) := by
  have wider {r : Placement} (member : r ∈ plan.placements inst) : (r.stretch inst).spectra ⊆ spectra r.legs r.duplex :=
    fun _ taken =>
      have ⟨leg, onRoute, arc, held, same⟩ := mem_spectra.mp taken
      mem_spectra.mpr ⟨leg, onRoute, arc, held_subset member held, same⟩
  rintro ⟨spectrum, taken, taken'⟩
  obtain ⟨band, inBand⟩ := oneSpectrum
  have compete : Compete inst (plan.placementsOf inst) p q :=
    ⟨(inBand _ (Plan.mem_placements member).1).trans (inBand _ (Plan.mem_placements member').1).symm,
      ⟨spectrum, wider member taken, wider member' taken'⟩, time, alive, alive', unshared⟩
  have := valid.width_le member
  have := valid.width_le member'
  have := valid.width_pos member wellFormed
  have := valid.width_pos member' wellFormed
  simp only [compete, and_true, overlap_iff, Crowds, Placement.stop] at fine
  change p.start + _ ≤ q.start ∨ q.start + _ ≤ p.start
  omega

end Plan.Valid
