import Proofs.Bounds.Stretch

/-! A snapshot: what cliques, demand weights and refutations know of a plan.

It gives each demand one route and one start, and the least width that the route needs. Only demands that are alive
at its instant must keep apart. The demands of a scene that the instance does not divide have one (`Scene.lean`). -/

/-- The demand may take these hops on these cores. -/
structure Instance.Routed (inst : Instance) (demand : Demand) (legs : List (Hop × Nat)) : Prop where
  permits : inst.Permits demand (legs.map (·.1))
  coreExists : ∀ leg ∈ legs, ∀ arc ∈ leg.1.held demand.duplex, leg.2 < inst.coresOn arc
  sameCore : inst.coreSwitching ∨ ∃ core, ∀ leg ∈ legs, leg.2 = core

/-- Both are shared backups, and nothing here shows that their working demands can fail together. `hops` gives all
the hops that a demand takes. -/
def Demand.MayShare (demands : List Demand) (time : Time) (hops : Demand → Path) (demand other : Demand) : Prop :=
  demand.shared ∧ other.shared ∧ ∀ working ∈ demands, ∀ working' ∈ demands,
    demand.protects = some working.id → other.protects = some working'.id →
    working.lifetime.Contains time → working'.lifetime.Contains time →
      NoCommonLink (hops working) (hops working') ∧ NoCommonRisk (hops working) (hops working')

/-- Who goes where, with no slots yet. -/
structure Routing (inst : Instance) (demands : List Demand) (time : Time) where
  legs : Demand → List (Hop × Nat)
  wellFormed : inst.WellFormed
  distinct : (demands.map (·.id)).Nodup
  proper : ∀ demand ∈ demands, demand.source ≠ demand.target ∧ 0 < demand.align ∧ demand.size.Positive
  routed : ∀ demand ∈ demands, inst.Routed demand (legs demand)
  separated : ∀ demand ∈ demands, ∀ other ∈ demands, demand.id ≠ other.id →
    demand.lifetime.Contains time → other.lifetime.Contains time → ∀ separation ∈ inst.separations demand other,
      separation.Holds demand ((legs demand).map (·.1)) other ((legs other).map (·.1))

variable {inst : Instance} {demands : List Demand} {time : Time} {demand other : Demand}

namespace Routing

variable (routing : Routing inst demands time)

def path (demand : Demand) : Path := (routing.legs demand).map (·.1)
def width (demand : Demand) : Nat := inst.widthOn demand (routing.path demand)
def size (demand : Demand) : Nat := routing.width demand + inst.guard
def arcs (demand : Demand) : List Nat := heldNumbers (routing.path demand) demand.duplex
def spectra (demand : Demand) : List (Nat × Nat) := _root_.spectra (routing.legs demand) demand.duplex

def Meet (demand other : Demand) : Prop := ∃ spectrum ∈ routing.spectra demand, spectrum ∈ routing.spectra other

def MayShare : Demand → Demand → Prop := Demand.MayShare demands time routing.path

theorem permits (member : demand ∈ demands) : inst.Permits demand (routing.path demand) :=
  (routing.routed demand member).permits

theorem width_pos (member : demand ∈ demands) : 0 < routing.width demand :=
  routing.wellFormed.need_pos (routing.proper demand member).2.2

theorem path_ne_nil (member : demand ∈ demands) : routing.path demand ≠ [] :=
  fun empty => (routing.proper demand member).1 (empty ▸ (routing.permits member).walk : Walk _ [] _)

include routing in
theorem align_pos (member : demand ∈ demands) : 0 < inst.alignOf demand :=
  Nat.lcm_pos (routing.wellFormed .align) (routing.proper demand member).2.1

theorem map_spectra : (routing.spectra demand).map (·.1) = routing.arcs demand := map_fst_spectra

/-- Each spectrum that a demand takes is a core that exists, of an arc of the network. -/
theorem spectrum_known (member : demand ∈ demands) {spectrum : Nat × Nat} (taken : spectrum ∈ routing.spectra demand) :
    ∃ arc ∈ inst.arcs, arc.number = spectrum.1 ∧ spectrum.2 < inst.coresOn arc := by
  obtain ⟨leg, onRoute, arc, held, rfl⟩ := mem_spectra.mp taken
  exact ⟨arc, inst.held_known ((routing.permits member).known _ (List.mem_map_of_mem onRoute)) held, rfl,
    (routing.routed demand member).coreExists leg onRoute arc held⟩

theorem same_core (member : demand ∈ demands) (fixed : ¬inst.coreSwitching) {one two : Nat × Nat}
    (first : one ∈ routing.spectra demand) (second : two ∈ routing.spectra demand) : one.2 = two.2 := by
  obtain ⟨core, same⟩ := (routing.routed demand member).sameCore.resolve_left fixed
  obtain ⟨leg, onRoute, _, _, rfl⟩ := mem_spectra.mp first
  obtain ⟨leg', onRoute', _, _, rfl⟩ := mem_spectra.mp second
  exact (same leg onRoute).trans (same leg' onRoute').symm

end Routing

structure Snapshot (inst : Instance) (demands : List Demand) (time : Time) extends Routing inst demands time where
  start : Demand → Nat
  aligned : ∀ demand ∈ demands, inst.alignOf demand ∣ start demand
  pinned : ∀ demand ∈ demands, ∀ pin ∈ demand.start, start demand = pin
  clear : ∀ demand ∈ demands, ∀ arc ∈ inst.arcs, arc.number ∈ toRouting.arcs demand →
    Avoids (start demand) (start demand + toRouting.width demand) (inst.gaps arc.link)
  apart : ∀ demand ∈ demands, ∀ other ∈ demands, demand.id ≠ other.id →
    demand.lifetime.Contains time → other.lifetime.Contains time →
    toRouting.Meet demand other → ¬toRouting.MayShare demand other →
      start demand + toRouting.size demand ≤ start other ∨ start other + toRouting.size other ≤ start demand

namespace Snapshot

variable (shot : Snapshot inst demands time)

def Within (span : Nat) : Prop := ∀ demand ∈ demands, shot.start demand + shot.width demand ≤ span

/-- No lightpath lies across one of these edges. -/
def Keeps (edges : List Nat) : Prop :=
  ∀ demand ∈ demands, ∀ edge ∈ edges, shot.start demand + shot.width demand ≤ edge ∨ edge ≤ shot.start demand

/-- If the two meet, one lies below the other with its guard band. -/
def Stacked (demand other : Demand) : Prop :=
  shot.Meet demand other →
    shot.start demand + shot.size demand ≤ shot.start other ∨ shot.start other + shot.size other ≤ shot.start demand

/-- Demands that are alive together, of which no two are shared backups, are stacked wherever they meet. -/
theorem stacked {crowd : List Demand} (known : ∀ demand ∈ crowd, demand ∈ demands ∧ demand.lifetime.Contains time)
    (unshared : crowd.Pairwise fun demand other => demand.id ≠ other.id ∧ ¬(demand.shared ∧ other.shared)) :
    crowd.Pairwise shot.Stacked :=
  unshared.imp_of_mem fun first second ⟨different, unshared⟩ meet =>
    shot.apart _ (known _ first).1 _ (known _ second).1 different (known _ first).2 (known _ second).2 meet
      fun shares => unshared ⟨shares.1, shares.2.1⟩

def stretch (demand : Demand) : Stretch := ⟨shot.legs demand, none, demand.duplex, shot.start demand, shot.width demand⟩

theorem holds (member : demand ∈ demands) : inst.Holds (shot.stretch demand) :=
  have ⟨permits, coreExists, sameCore⟩ := shot.routed demand member
  ⟨⟨demand, rfl, rfl, coreExists, sameCore, shot.aligned _ member, shot.pinned _ member, shot.clear _ member⟩,
    permits.known, permits.walk.held_nodup permits.known permits.simple, shot.width_pos member⟩

/-- The snapshot of some of the demands. -/
def restrict (members : List Demand) (known : ∀ demand ∈ members, demand ∈ demands)
    (distinct : (members.map (·.id)).Nodup) : Snapshot inst members time where
  legs := shot.legs
  start := shot.start
  wellFormed := shot.wellFormed
  distinct := distinct
  proper demand member := shot.proper demand (known _ member)
  routed demand member := shot.routed demand (known _ member)
  separated _ first _ second := shot.separated _ (known _ first) _ (known _ second)
  aligned demand member := shot.aligned demand (known _ member)
  pinned demand member := shot.pinned demand (known _ member)
  clear demand member := shot.clear demand (known _ member)
  apart _ first _ second different alive alive' meet unshared :=
    shot.apart _ (known _ first) _ (known _ second) different alive alive' meet fun ⟨shared, shared', disjoint⟩ =>
      unshared ⟨shared, shared', fun _ first _ second => disjoint _ (known _ first) _ (known _ second)⟩

end Snapshot

theorem Members.stacked (members : Members demands) (shot : Snapshot inst demands members.time) {done : Unit}
    (oneShared : requireOneShared members.list = .ok done) : members.list.Pairwise shot.Stacked := by
  refine shot.stacked (fun demand member => ⟨members.known _ member, members.alive _ member⟩)
    ((List.pairwise_map.mp members.distinct).and (List.pairwise_iff_forall_sublist.mpr fun pair both => ?_))
  have := pair.countP_le (p := (·.shared))
  simp [both, requireOneShared] at this oneShared
  omega

/-- What a replay shows: at some instant, every snapshot reaches the bound. With `none`, there is no snapshot. -/
def Instance.Shows (inst : Instance) (demands : List Demand) (proved : Proved) : Prop :=
  ∃ time, ∀ (shot : Snapshot inst demands time) (span : Nat), shot.Within span → ∃ bound ∈ proved, bound ≤ span

/-- The same, of the snapshots in which no lightpath crosses from one band into the next. -/
def Instance.ShowsInBands (inst : Instance) (demands : List Demand) (proved : Proved) : Prop :=
  ∃ time, ∀ (shot : Snapshot inst demands time) (span : Nat),
    shot.Within span → shot.Keeps (inst.bands.map (·.stop)) → ∃ bound ∈ proved, bound ≤ span
