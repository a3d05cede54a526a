import Proofs.Bounds.Cover
import Proofs.Bounds.Room

/-! A stretch: one lightpath as a bound sees it, with its cores and slots. -/

structure Stretch where
  legs : List (Hop × Nat)
  mode : Option Transceiver
  duplex : Bool
  start : Nat
  width : Nat

namespace Stretch

variable (stretch : Stretch)

def path : Path := stretch.legs.map (·.1)
def segment : Segment := ⟨stretch.path, stretch.mode⟩
def arcs : List Nat := heldNumbers stretch.path stretch.duplex
def spectra : List (Nat × Nat) := _root_.spectra stretch.legs stretch.duplex

def Meets (other : Stretch) : Prop := ∃ spectrum ∈ stretch.spectra, spectrum ∈ other.spectra

/-- If the two meet, one lies below the other with its guard band. -/
def Stacked (guard : Nat) (stretch other : Stretch) : Prop := stretch.Meets other →
  stretch.start + (stretch.width + guard) ≤ other.start ∨ other.start + (other.width + guard) ≤ stretch.start

theorem map_spectra : stretch.spectra.map (·.1) = stretch.arcs := map_fst_spectra

end Stretch

/-- What a stretch obeys by itself, as one of the demand's. It has the least width that its segment needs. -/
structure Instance.Laid (inst : Instance) (demand : Demand) (stretch : Stretch) : Prop where
  duplex : stretch.duplex = demand.duplex
  width : stretch.width = inst.widthOf demand stretch.segment
  coreExists : ∀ leg ∈ stretch.legs, ∀ arc ∈ leg.1.held stretch.duplex, leg.2 < inst.coresOn arc
  sameCore : inst.coreSwitching ∨ ∃ core, ∀ leg ∈ stretch.legs, leg.2 = core
  aligned : inst.alignOf demand ∣ stretch.start
  pinned : ∀ pin ∈ demand.start, stretch.start = pin
  clear : ∀ arc ∈ inst.arcs, arc.number ∈ stretch.arcs →
    Avoids stretch.start (stretch.start + stretch.width) (inst.gaps arc.link)

/-- All that counting room needs to know of a stretch, whatever its demand. -/
structure Instance.Holds (inst : Instance) (stretch : Stretch) : Prop where
  laid : ∃ demand, inst.Laid demand stretch
  known : ∀ hop ∈ stretch.path, hop ∈ inst.hops
  once : stretch.arcs.Nodup
  wide : 0 < stretch.width

namespace Instance.Holds

variable {inst : Instance} {stretch : Stretch} (holds : inst.Holds stretch)
include holds

theorem spectra_nodup : stretch.spectra.Nodup :=
  (List.pairwise_map.mp (stretch.map_spectra ▸ holds.once)).imp (by grind)

/-- Each spectrum that it takes is a core that exists, of an arc of the network. -/
theorem spectrum_known {spectrum : Nat × Nat} (taken : spectrum ∈ stretch.spectra) :
    ∃ arc ∈ inst.arcs, arc.number = spectrum.1 ∧ spectrum.2 < inst.coresOn arc := by
  obtain ⟨leg, onRoute, arc, held, rfl⟩ := mem_spectra.mp taken
  obtain ⟨_, laid⟩ := holds.laid
  exact ⟨arc, inst.held_known (holds.known _ (List.mem_map_of_mem onRoute)) held, rfl,
    laid.coreExists leg onRoute arc held⟩

theorem same_core (fixed : ¬inst.coreSwitching) {one two : Nat × Nat} (first : one ∈ stretch.spectra)
    (second : two ∈ stretch.spectra) : one.2 = two.2 := by
  obtain ⟨_, laid⟩ := holds.laid
  obtain ⟨core, same⟩ := laid.sameCore.resolve_left fixed
  obtain ⟨leg, onRoute, _, _, rfl⟩ := mem_spectra.mp first
  obtain ⟨leg', onRoute', _, _, rfl⟩ := mem_spectra.mp second
  exact (same leg onRoute).trans (same leg' onRoute').symm

theorem clear (arc : KnownArc inst) (taken : arc.val.number ∈ stretch.arcs) :
    Avoids stretch.start (stretch.start + stretch.width) (inst.gaps arc.val.link) :=
  holds.laid.elim fun _ laid => laid.clear _ arc.property taken

end Instance.Holds
