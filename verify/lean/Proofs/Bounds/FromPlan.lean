import Proofs.Bounds.Scene
import Proofs.Bounds.Serving

/-! Every valid plan has a scene at every instant, within its span. -/

variable {inst : Instance} {plan : Plan} {allowBlocked : Bool} {p q : Placement} {time : Time} {demand : Demand}

theorem MayShare.symm {placementsOf : Name → List Placement} (shares : MayShare placementsOf p q time) :
    MayShare placementsOf q p time := by
  obtain ⟨shared, shared', id, working, id', working', carried, carried', disjoint⟩ := shares
  refine ⟨shared', shared, id', working', id, working, carried', carried, fun w' used' w used => ?_⟩
  obtain ⟨links, risks⟩ := disjoint w used w' used'
  exact ⟨fun _ first _ second => (links _ second _ first).symm,
    fun _ first _ risk _ second common => risks _ second _ common _ first risk⟩

theorem mem_inUse {own : List Placement} (member : p ∈ own) (alive : p.period.Contains time) : p ∈ inUse own time := by
  unfold inUse; split <;> simp_all

theorem Plan.carries_of_placements {id : Name} (placed : plan.placementsOf inst id ≠ []) : plan.Carries id := by
  obtain ⟨member, same⟩ := List.mem_filter.mp (List.head_mem placed)
  exact of_decide_eq_true same ▸ Plan.carries_of_mem member

/-- Sets of lightpaths are disjoint if every two of them are. -/
theorem Separation.holds_flatMap {demand other : Demand} {own own' : List Placement} {separation : Separation}
    (some : own ≠ []) (some' : own' ≠ [])
    (each : ∀ p ∈ own, ∀ q ∈ own', separation.Holds demand p.path other q.path) :
    separation.Holds demand (own.flatMap (·.path)) other (own'.flatMap (·.path)) := by
  have links (each : ∀ p ∈ own, ∀ q ∈ own', NoCommonLink p.path q.path) :
      NoCommonLink (own.flatMap (·.path)) (own'.flatMap (·.path)) := by
    simp only [NoCommonLink, bothWays, List.flatMap_assoc, List.forall_mem_flatMap (l := own),
      List.forall_mem_flatMap (l := own')]
    exact fun p mine arc taken q theirs => each p mine q theirs arc taken
  have passes {own : List Placement} (some : own ≠ []) {source node : Name}
      (on : node ∈ source :: (own.flatMap (·.path)).map (·.head)) :
        ∃ p ∈ own, node ∈ source :: p.path.map (·.head) := by
    rcases List.mem_cons.mp on with rfl | later
    · exact ⟨_, List.head_mem some, .head _⟩
    · rw [List.map_flatMap] at later
      exact (List.mem_flatMap.mp later).imp fun _ => And.imp_right (.tail _)
  cases separation with
  | link => exact links each
  | risk =>
    simp only [Separation.Holds, NoCommonRisk, bothWays, List.flatMap_assoc, List.forall_mem_flatMap (l := own),
      List.forall_mem_flatMap (l := own')]
    exact fun p mine arc taken risk named q theirs => each p mine q theirs arc taken risk named
  | node =>
    refine ⟨links fun p mine q theirs => (each p mine q theirs).1, fun node on on' => ?_⟩
    obtain ⟨p, mine, on⟩ := passes some on
    obtain ⟨q, theirs, on'⟩ := passes some' on'
    exact (each p mine q theirs).2 node on on'

/-- The plan carries the demand on routes that it lists. It is shared if the plan lets it share. -/
def Plan.Serves (plan : Plan) (inst : Instance) (seen : Demand) : Prop :=
  ∃ demand ∈ inst.demands, seen = demand.seen seen.routes seen.shared ∧ plan.Carries demand.id ∧
    plan.KeepsTo inst demand seen.routes ∧
    (demand.shared → (∀ working ∈ demand.protects, plan.Carries working) → seen.shared)

theorem Plan.Valid.serves (valid : plan.Valid inst allowBlocked) (known : demand ∈ inst.demands)
    (carried : plan.Carries demand.id) : plan.Serves inst demand :=
  ⟨demand, known, rfl, carried, valid.keepsTo known carried, fun shared _ => shared⟩

/-- A demand is seen at the scene's instant if it is alive then, and otherwise as it arrives. -/
def Period.seenAt (lifetime : Period) (time : Time) : Time := if lifetime.Contains time then time else lifetime.arrives

/-- One of the lightpaths that stand for a demand in the scene. -/
structure Stands (inst : Instance) (plan : Plan) (time : Time) (seen : Demand) (p : Placement) : Prop where
  member : p ∈ plan.placements inst
  same : ∃ routes shared, seen = p.demand.seen routes shared
  shared : p.demand.shared → (∀ working ∈ p.demand.protects, plan.Carries working) → seen.shared
  seenAlive : seen.lifetime.Contains (seen.lifetime.seenAt time) → p.period.Contains (seen.lifetime.seenAt time)

namespace Stands

variable {seen seen' : Demand} (stands : Stands inst plan time seen p) (stands' : Stands inst plan time seen' q)
include stands

theorem id_eq : seen.id = p.demand.id := by obtain ⟨_, _, rfl⟩ := stands.same; rfl
theorem protects_eq : seen.protects = p.demand.protects := by obtain ⟨_, _, rfl⟩ := stands.same; rfl
theorem lifetime_eq : seen.lifetime = p.demand.lifetime := by obtain ⟨_, _, rfl⟩ := stands.same; rfl

theorem own : p ∈ plan.placementsOf inst seen.id := List.mem_filter.mpr ⟨stands.member, by simp [stands.id_eq]⟩

theorem alive (lives : seen.lifetime.Contains time) : p.period.Contains time := by
  simpa [Period.seenAt, lives] using stands.seenAlive

theorem proper (wellFormed : inst.WellFormed) : seen.source ≠ seen.target ∧ 0 < seen.align ∧ seen.size.Positive := by
  obtain ⟨_, _, rfl⟩ := stands.same
  have known := (Plan.mem_placements stands.member).2.1
  exact ⟨wellFormed .demandEnds p.demand known, wellFormed .demandAlign p.demand known,
    wellFormed .demandSize p.demand known⟩

include stands' in
/-- Lightpaths of demands with one lifetime are seen at one instant, unless that lifetime has none. -/
theorem meets (alike : seen.lifetime = seen'.lifetime ∨ ¬seen.lifetime.Meets seen'.lifetime) :
    p.period.Meets q.period ∨ ¬p.demand.lifetime.Meets q.demand.lifetime := by
  rcases alike with alike | never
  case inr => exact .inr (stands.lifetime_eq ▸ stands'.lifetime_eq ▸ never)
  by_cases lives : seen.lifetime.Contains (seen.lifetime.seenAt time)
  · exact .inl ⟨_, stands.seenAlive lives, alike ▸ stands'.seenAlive (alike ▸ lives)⟩
  · refine .inr fun ⟨_, lasts, _⟩ => lives ?_
    rw [← stands.lifetime_eq] at lasts
    unfold Period.seenAt
    split
    · assumption
    · exact ⟨Std.le_refl _, Std.lt_of_le_of_lt lasts.1 lasts.2⟩

variable (valid : plan.Valid inst allowBlocked)
include valid

theorem laid (wellFormed : inst.WellFormed) : inst.Laid seen (p.stretch inst) := by
  obtain ⟨_, _, rfl⟩ := stands.same
  exact { valid.laid stands.member wellFormed with }

include stands'

theorem separated (different : seen.id ≠ seen'.id)
    (together : p.period.Meets q.period ∨ ¬p.demand.lifetime.Meets q.demand.lifetime) {separation : Separation}
    (required : separation ∈ inst.separations seen seen') : separation.Holds seen p.path seen' q.path := by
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
  have := apart p stands.own q stands'.own together
  obtain ⟨_, _, rfl⟩ := stands.same
  obtain ⟨_, _, rfl⟩ := stands'.same
  cases separation <;> exact this

theorem stacked (wellFormed : inst.WellFormed) (oneSpectrum : plan.OneSpectrum inst) (different : seen.id ≠ seen'.id)
    (alive : seen.lifetime.Contains time) (alive' : seen'.lifetime.Contains time)
    (unshared : ¬MayShare (plan.placementsOf inst) p q time) :
    (p.stretch inst).Stacked inst.guard (q.stretch inst) := by
  rcases List.Pairwise.either (List.Pairwise.and (valid.1 .overlap) (valid.1 .guard)) stands.member stands'.member
    fun same => different (by rw [stands.id_eq, stands'.id_eq, same]) with fine | fine
  · exact valid.stacked stands.member wellFormed oneSpectrum stands'.member fine (stands.alive alive)
      (stands'.alive alive') unshared
  · exact fun ⟨spectrum, taken, taken'⟩ => (valid.stacked stands'.member wellFormed oneSpectrum stands.member fine
      (stands'.alive alive') (stands.alive alive) (unshared ·.symm) ⟨spectrum, taken', taken⟩).symm

end Stands

/-- Two lightpaths of one backup are called on by the same failure. -/
theorem Plan.Valid.own_unshared (valid : plan.Valid inst allowBlocked) (wellFormed : inst.WellFormed)
    (same : p.demand = q.demand) : ¬MayShare (plan.placementsOf inst) p q time := by
  rintro ⟨-, -, id, backs, id', backs', carried, -, disjoint⟩
  obtain rfl := Option.mem_unique backs (same ▸ backs')
  have ⟨w, own, used⟩ : ∃ w ∈ plan.placementsOf inst id, w ∈ inUse (plan.placementsOf inst id) time := by
    unfold inUse
    split
    · exact ⟨_, List.head_mem carried, List.head_mem carried⟩
    · next some => exact ⟨_, (List.mem_filter.mp (List.head_mem some)).1, List.head_mem some⟩
  have moves : w.path ≠ [] := (valid.suits (List.mem_filter.mp own).1 wellFormed).moves
  have taken : (w.path.head moves).toArc ∈ bothWays w.path := List.mem_flatMap.mpr ⟨_, List.head_mem moves, .head _⟩
  exact (disjoint w used w used).1 _ taken _ taken rfl

/-- What a scene has from the plan that it was taken from. -/
structure Scene.Of {demands : List Demand} (scene : Scene inst demands time) (plan : Plan) : Prop where
  within : scene.Within (plan.span inst)
  keeps : scene.Keeps (inst.bands.map (·.stop))
  taken : ∀ seen ∈ demands, ∃ together : List Placement, together.Sublist (plan.placementsOf inst seen.id) ∧
    (∀ p ∈ together, Stands inst plan time seen p) ∧ scene.stretches seen = together.map (·.stretch inst)
  /-- A backup shares only if the plan carries its working demand. -/
  unprotected : ∀ seen ∈ demands, ∀ seen' ∈ demands, seen.id ≠ seen'.id → seen.lifetime.Contains time →
    seen'.lifetime.Contains time →
    ¬((∃ working ∈ seen.protects, plan.Carries working) ∧ ∃ working ∈ seen'.protects, plan.Carries working) →
      scene.Stacked seen seen'

theorem Plan.Valid.scene {demands : List Demand} (valid : plan.Valid inst allowBlocked) (wellFormed : inst.WellFormed)
    (oneSpectrum : plan.OneSpectrum inst) (distinct : (demands.map (·.id)).Nodup)
    (served : ∀ demand ∈ demands, plan.Serves inst demand) (time : Time) :
    ∃ scene : Scene inst demands time, scene.Of plan := by
  have each (seen : Demand) : ∃ together : List Placement, seen ∈ demands →
      together.Sublist (plan.placementsOf inst seen.id) ∧ (∀ p ∈ together, Stands inst plan time seen p) ∧
        together ≠ [] ∧ ∃ cover, inst.Cover seen cover ∧ cover.flatten.Perm (together.map (·.segment inst)) := by
    by_cases listed : seen ∈ demands
    case neg => exact ⟨[], (absurd · listed)⟩
    obtain ⟨demand, known, same, carried, keeps, shared⟩ := served seen listed
    generalize seen.routes = routes at same keeps
    generalize seen.shared = isShared at same shared
    subst same
    obtain ⟨together, part, alive, carriers, cover, segments⟩ :=
      valid.serving wellFormed known carried keeps isShared (demand.lifetime.seenAt time)
    refine ⟨together, fun _ => ⟨part, fun p among => ?_, ?_, carriers, cover, segments⟩⟩
    · obtain ⟨member, rfl⟩ := Plan.mem_placementsOf wellFormed known (part.subset among)
      exact ⟨member, ⟨_, _, rfl⟩, shared, (alive · p among)⟩
    · rintro rfl
      exact (cover.each _ (List.head_mem cover.some)).ne_nil (wellFormed .demandEnds demand known)
        (List.flatten_eq_nil_iff.mp segments.eq_nil _ (List.head_mem _))
  obtain ⟨pick, picked⟩ := Classical.skolem.mp each
  have stands {seen p} (listed : seen ∈ demands) (among : p ∈ pick seen) := (picked seen listed).2.1 p among
  have some {seen} (listed : seen ∈ demands) := (picked seen listed).2.2.1
  let scene : Scene inst demands time := {
    stretches := fun seen => (pick seen).map (·.stretch inst)
    hops := fun seen => (pick seen).flatMap (·.path)
    wellFormed, distinct
    hops_eq := fun seen listed => by
      rw [List.flatMap_map, List.flatMap_def, List.flatMap_def,
        List.map_congr_left fun p among => valid.stretch_path (stands listed among).member]
    proper := fun seen listed => (stands listed (List.head_mem (some listed))).proper wellFormed
    covered := fun seen listed => by
      rw [List.map_map, Function.comp_def, List.map_congr_left fun p among =>
        valid.segment_eq (stands listed among).member]
      exact (picked seen listed).2.2.2
    laid := fun seen listed => List.forall_mem_map.mpr fun p among => (stands listed among).laid valid wellFormed
    separated := fun seen listed seen' listed' different alive alive' _ required =>
      Separation.holds_flatMap (some listed) (some listed') fun p mine q theirs =>
        (stands listed mine).separated (stands listed' theirs) valid different
          (.inl ⟨time, (stands listed mine).alive alive, (stands listed' theirs).alive alive'⟩) required
    separatedForLife := fun seen listed seen' listed' different alike _ required =>
      Separation.holds_flatMap (some listed) (some listed') fun p mine q theirs =>
        (stands listed mine).separated (stands listed' theirs) valid different
          ((stands listed mine).meets (stands listed' theirs) alike) required
    ownApart := fun seen listed alive => by
      refine List.pairwise_map.mpr (((List.Pairwise.and (valid.1 .overlap) (valid.1 .guard)).sublist
        ((picked seen listed).1.trans List.filter_sublist)).imp_of_mem fun mine theirs fine => ?_)
      have mine := stands listed mine
      have theirs := stands listed theirs
      exact valid.stacked mine.member wellFormed oneSpectrum theirs.member fine (mine.alive alive) (theirs.alive alive)
        (valid.own_unshared wellFormed (eq_of_key_eq (wellFormed .demandIds) (Plan.mem_placements mine.member).2.1
          (Plan.mem_placements theirs.member).2.1 (mine.id_eq.symm.trans theirs.id_eq)))
    apart := fun seen listed seen' listed' different alive alive' unshared => by
      refine List.forall_mem_map.mpr fun p mine => List.forall_mem_map.mpr fun q theirs => ?_
      have mine := stands listed mine
      have theirs := stands listed' theirs
      refine mine.stacked theirs valid wellFormed oneSpectrum different alive alive' ?_
      rintro ⟨shared, shared', id, backs, id', backs', carried, carried', disjoint⟩
      refine unshared ⟨mine.shared shared ?_, theirs.shared shared' ?_, ?_⟩
      · exact fun _ also => Option.mem_unique backs also ▸ Plan.carries_of_placements carried
      · exact fun _ also => Option.mem_unique backs' also ▸ Plan.carries_of_placements carried'
      intro working first working' second named named' lives lives'
      obtain rfl := Option.mem_unique backs (mine.protects_eq ▸ named)
      obtain rfl := Option.mem_unique backs' (theirs.protects_eq ▸ named')
      have disjoint (w) (used : w ∈ pick working) (w') (used' : w' ∈ pick working') :=
        disjoint _ (mem_inUse (stands first used).own ((stands first used).alive lives))
          _ (mem_inUse (stands second used').own ((stands second used').alive lives'))
      have both := @Separation.holds_flatMap working working' _ _ (some := some first) (some' := some second)
      exact ⟨@both .link (disjoint · · · · |>.1), @both .risk (disjoint · · · · |>.2)⟩ }
  refine ⟨scene, fun seen listed => List.forall_mem_map.mpr fun p among => ?_,
    fun seen listed => List.forall_mem_map.mpr fun p among => List.forall_mem_map.mpr fun band known => ?_,
    fun seen listed => ⟨pick seen, (picked seen listed).1, (picked seen listed).2.1, rfl⟩,
    fun seen listed seen' listed' different alive alive' unprotected =>
      List.forall_mem_map.mpr fun p mine => List.forall_mem_map.mpr fun q theirs => ?_⟩
  · have member := (stands listed among).member
    exact Nat.le_trans (Nat.add_le_add_left (valid.width_le member) _) (Plan.stop_le_span member)
  · have member := (stands listed among).member
    exact (valid.within_band member wellFormed known).imp_left
      (Nat.le_trans (Nat.add_le_add_left (valid.width_le member) _))
  · refine (stands listed mine).stacked (stands listed' theirs) valid wellFormed oneSpectrum different alive alive' ?_
    exact fun ⟨_, _, id, backs, id', backs', carried, carried', _⟩ => unprotected
      ⟨⟨id, (stands listed mine).protects_eq ▸ backs, Plan.carries_of_placements carried⟩,
        id', (stands listed' theirs).protects_eq ▸ backs', Plan.carries_of_placements carried'⟩
