import Proofs.Bounds.Snapshot
import Checker.Bounds.Tariff

/-! A scene: what every bound knows of a plan.

It gives each demand a set of lightpaths that serves it. Only demands that are alive at its instant must keep apart.
Every valid plan has a scene at every instant (`FromPlan.lean`), so it is enough to bound scenes. A new key of the
model changes that one step, and no bound that ignores the key. -/

structure Scene (inst : Instance) (demands : List Demand) (time : Time) where
  stretches : Demand → List Stretch
  /-- The hops of all the demand's stretches. -/
  hops : Demand → Path
  hops_eq : ∀ demand ∈ demands, hops demand = (stretches demand).flatMap (·.path)
  wellFormed : inst.WellFormed
  distinct : (demands.map (·.id)).Nodup
  proper : ∀ demand ∈ demands, demand.source ≠ demand.target ∧ 0 < demand.align ∧ demand.size.Positive
  covered : ∀ demand ∈ demands, ∃ carriers, inst.Cover demand carriers ∧
    carriers.flatten.Perm ((stretches demand).map (·.segment))
  laid : ∀ demand ∈ demands, ∀ stretch ∈ stretches demand, inst.Laid demand stretch
  separated : ∀ demand ∈ demands, ∀ other ∈ demands, demand.id ≠ other.id →
    demand.lifetime.Contains time → other.lifetime.Contains time → ∀ separation ∈ inst.separations demand other,
      separation.Holds demand (hops demand) other (hops other)
  /-- A demand that is not alive is seen as it arrives. So demands with one lifetime are separated at any instant, as
  are those that are never alive together. -/
  separatedForLife : ∀ demand ∈ demands, ∀ other ∈ demands, demand.id ≠ other.id →
    demand.lifetime = other.lifetime ∨ ¬demand.lifetime.Meets other.lifetime →
    ∀ separation ∈ inst.separations demand other, separation.Holds demand (hops demand) other (hops other)
  ownApart : ∀ demand ∈ demands, demand.lifetime.Contains time →
    (stretches demand).Pairwise (Stretch.Stacked inst.guard)
  apart : ∀ demand ∈ demands, ∀ other ∈ demands, demand.id ≠ other.id →
    demand.lifetime.Contains time → other.lifetime.Contains time → ¬demand.MayShare demands time hops other →
      ∀ mine ∈ stretches demand, ∀ theirs ∈ stretches other, mine.Stacked inst.guard theirs

variable {inst : Instance} {demands : List Demand} {time : Time} {demand : Demand} {stretch : Stretch}

namespace Scene

variable (scene : Scene inst demands time)

def Within (span : Nat) : Prop :=
  ∀ demand ∈ demands, ∀ stretch ∈ scene.stretches demand, stretch.start + stretch.width ≤ span

/-- No lightpath lies across one of these edges. -/
def Keeps (edges : List Nat) : Prop := ∀ demand ∈ demands, ∀ stretch ∈ scene.stretches demand,
  ∀ edge ∈ edges, stretch.start + stretch.width ≤ edge ∨ edge ≤ stretch.start

/-- Wherever a lightpath of the one meets a lightpath of the other, they are stacked. -/
def Stacked (demand other : Demand) : Prop :=
  ∀ mine ∈ scene.stretches demand, ∀ theirs ∈ scene.stretches other, mine.Stacked inst.guard theirs

/-- What a tariff charges for the lightpaths of a demand. -/
def charged (tariff : Tariff) (demand : Demand) : Nat :=
  sumOver (scene.stretches demand) fun stretch => tariff.value inst demand stretch.segment

theorem in_carrier (member : demand ∈ demands) (own : stretch ∈ scene.stretches demand) :
    ∃ segments, inst.Carrier demand segments ∧ stretch.segment ∈ segments := by
  obtain ⟨carriers, cover, same⟩ := scene.covered demand member
  obtain ⟨segments, listed, within⟩ := List.mem_flatten.mp (same.mem_iff.mpr (List.mem_map_of_mem own))
  exact ⟨segments, cover.each _ listed, within⟩

theorem suits (member : demand ∈ demands) (own : stretch ∈ scene.stretches demand) :
    inst.Suits demand stretch.segment :=
  (scene.in_carrier member own).elim fun _ found => found.1.suits _ found.2

theorem holds (member : demand ∈ demands) (own : stretch ∈ scene.stretches demand) : inst.Holds stretch := by
  obtain ⟨segments, carrier, within⟩ := scene.in_carrier member own
  have laid := scene.laid demand member stretch own
  exact ⟨⟨demand, laid⟩, fun hop onPath => carrier.known hop (List.mem_flatMap.mpr ⟨_, within, onPath⟩),
    carrier.held_nodup within _,
    laid.width ▸ (carrier.suits _ within).width_pos scene.wellFormed (scene.proper _ member).2.2⟩

theorem stretches_ne_nil (member : demand ∈ demands) : scene.stretches demand ≠ [] := by
  obtain ⟨carriers, cover, same⟩ := scene.covered demand member
  intro empty
  rw [empty, List.map_nil, List.perm_nil, List.flatten_eq_nil_iff] at same
  exact (cover.each _ (List.head_mem cover.some)).ne_nil (scene.proper _ member).1 (same _ (List.head_mem _))

/-- Demands that are alive together, of which no two are shared backups, are stacked. -/
theorem stacked {crowd : List Demand} (known : ∀ demand ∈ crowd, demand ∈ demands ∧ demand.lifetime.Contains time)
    (unshared : crowd.Pairwise fun demand other => demand.id ≠ other.id ∧ ¬(demand.shared ∧ other.shared)) :
    crowd.Pairwise scene.Stacked :=
  unshared.imp_of_mem fun first second ⟨different, unshared⟩ =>
    scene.apart _ (known _ first).1 _ (known _ second).1 different (known _ first).2 (known _ second).2
      fun shares => unshared ⟨shares.1, shares.2.1⟩

theorem single (member : demand ∈ demands) (whole : ¬inst.divides demand) : ∃ stretch,
    scene.stretches demand = [stretch] ∧ inst.Permits demand stretch.path ∧ scene.hops demand = stretch.path ∧
      stretch.width = inst.widthOn demand stretch.path := by
  obtain ⟨carriers, cover, same⟩ := scene.covered demand member
  obtain ⟨path, rfl, permits⟩ := cover.undivided whole (scene.proper _ member).1
  obtain ⟨stretch, one, segment⟩ := List.map_eq_singleton_iff.mp (List.perm_singleton.mp same.symm)
  obtain rfl : stretch.path = path := congrArg Segment.path segment
  refine ⟨stretch, one, permits, by simp [scene.hops_eq _ member, one], ?_⟩
  rw [(scene.laid _ member stretch (by simp [one])).width, segment]
  rfl

/-- Demands that the instance does not divide have a snapshot. -/
theorem snapshot {members : List Demand} (known : ∀ demand ∈ members, demand ∈ demands ∧ ¬inst.divides demand)
    (distinct : (members.map (·.id)).Nodup) : ∃ shot : Snapshot inst members time,
      (∀ span, scene.Within span → shot.Within span) ∧ ∀ edges, scene.Keeps edges → shot.Keeps edges := by
  have each (demand : Demand) : ∃ stretch : Stretch, demand ∈ members → stretch ∈ scene.stretches demand ∧
      inst.Permits demand stretch.path ∧ scene.hops demand = stretch.path ∧
        stretch.width = inst.widthOn demand stretch.path := by
    by_cases member : demand ∈ members
    · obtain ⟨stretch, one, facts⟩ := scene.single (known _ member).1 (known _ member).2
      exact ⟨stretch, fun _ => ⟨by simp [one], facts⟩⟩
    · exact ⟨⟨[], none, false, 0, 0⟩, (absurd · member)⟩
  obtain ⟨pick, picked⟩ := Classical.skolem.mp each
  have laid (demand) (member : demand ∈ members) := scene.laid _ (known _ member).1 _ (picked _ member).1
  let routing : Routing inst members time := {
    legs := fun demand => (pick demand).legs
    wellFormed := scene.wellFormed
    distinct
    proper := fun _ member => scene.proper _ (known _ member).1
    routed := fun _ member =>
      ⟨(picked _ member).2.1, (laid _ member).duplex ▸ (laid _ member).coreExists, (laid _ member).sameCore⟩
    separated := fun _ first _ second different alive alive' separation required => by
      have := scene.separated _ (known _ first).1 _ (known _ second).1 different alive alive' separation required
      rwa [(picked _ first).2.2.1, (picked _ second).2.2.1] at this }
  have width (demand) (member : demand ∈ members) : routing.width demand = (pick demand).width :=
    (picked _ member).2.2.2.symm
  refine ⟨⟨routing, fun demand => (pick demand).start, fun _ member => (laid _ member).aligned,
    fun _ member => (laid _ member).pinned, fun demand member arc isArc taken => ?clear, ?apart⟩,
    fun span within demand member => width _ member ▸ within _ (known _ member).1 _ (picked _ member).1,
    fun edges keeps demand member => width _ member ▸ keeps _ (known _ member).1 _ (picked _ member).1⟩
  case clear =>
    rw [width _ member]
    exact (laid _ member).clear arc isArc (by rwa [Stretch.arcs, (laid _ member).duplex])
  case apart =>
    intro demand first other second different alive alive' meet unshared
    rw [Routing.size, Routing.size, width _ first, width _ second]
    refine scene.apart _ (known _ first).1 _ (known _ second).1 different alive alive' ?_
      _ (picked _ first).1 _ (picked _ second).1 ?_
    · refine fun ⟨shared, shared', disjoint⟩ => unshared ⟨shared, shared', fun _ first _ second => ?_⟩
      have := disjoint _ (known _ first).1 _ (known _ second).1
      rwa [(picked _ first).2.2.1, (picked _ second).2.2.1] at this
    · rwa [Stretch.Meets, Stretch.spectra, Stretch.spectra, (laid _ first).duplex, (laid _ second).duplex]

end Scene

/-- At some instant, every scene reaches the bound. With `none`, there is no scene. -/
def Instance.Forces (inst : Instance) (demands : List Demand) (proved : Proved) : Prop :=
  ∃ time, ∀ (scene : Scene inst demands time) (span : Nat), scene.Within span → ∃ bound ∈ proved, bound ≤ span

/-- The same, of the scenes that keep within the capacity, and in which no lightpath crosses from one band into
the next. -/
def Instance.ForcesInBands (inst : Instance) (demands : List Demand) (proved : Proved) : Prop :=
  ∃ time, ∀ (scene : Scene inst demands time) (span : Nat),
    scene.Within span → scene.Keeps (inst.bands.map (·.stop)) → (∀ ceiling ∈ inst.ceiling, scene.Within ceiling) →
      ∃ bound ∈ proved, bound ≤ span

variable {proved : Proved}

theorem Instance.Forces.inBands (forces : inst.Forces demands proved) : inst.ForcesInBands demands proved :=
  forces.imp fun _ forces scene span within _ _ => forces scene span within

theorem Scene.undivided (scene : Scene inst demands time) : ∃ shot : Snapshot inst (inst.undivided demands) time,
    (∀ span, scene.Within span → shot.Within span) ∧ ∀ edges, scene.Keeps edges → shot.Keeps edges :=
  scene.snapshot (by simp [Instance.undivided]) ((List.filter_sublist.map _).nodup scene.distinct)

theorem Instance.Shows.forces (shows : inst.Shows (inst.undivided demands) proved) : inst.Forces demands proved :=
  shows.imp fun _ shows scene span within => scene.undivided.elim fun shot alike => shows shot span (alike.1 _ within)

theorem Instance.ShowsInBands.forces (shows : inst.ShowsInBands (inst.undivided demands) proved) :
    inst.ForcesInBands demands proved :=
  shows.imp fun _ shows scene span within keeps _ =>
    scene.undivided.elim fun shot alike => shows shot span (alike.1 _ within) (alike.2 _ keeps)
